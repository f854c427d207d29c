/* Reads the XML of the i2b2 and n2c2 clinical corpora, which is that of the editor MAE:
 *
 *     <deIdi2b2>
 *       <TEXT><![CDATA[Seen by Lee.]]></TEXT>
 *       <TAGS><NAME id="P0" start="8" end="11" text="Lee" TYPE="DOCTOR"/></TAGS>
 *     </deIdi2b2>
 *
 * Each task names the root after itself. A tag with no offsets describes the whole document or
 * links other tags, and is listed in `doc.tags`. */
#include "runtime/host/formats/standoff/standoff.h"

typedef struct i2b2_reader {
    sp_document *document;
    sp_vm *vm;
    sp_standoff_list annotations;
    sp_ids ids;
} i2b2_reader;

static bool i2b2_claims(sp_slice start) {
    sp_xml_token token = sp_xml_first_content(start);
    if (token.kind != SP_XML_START_TAG)
        return false;
    if (sp_slice_is(sp_xml_tag_name(token), "deIdi2b2"))
        return true;
    token = sp_xml_content_after(start, token);
    if (token.kind != SP_XML_START_TAG || !sp_slice_is(sp_xml_tag_name(token), "TEXT"))
        return false;
    do
        token = sp_xml_content_after(start, token);
    while (token.kind == SP_XML_TEXT);
    if (token.kind != SP_XML_END_TAG)
        return false;
    /* Text inside <TAGS>, such as a list of keywords, would show that this is inline XML. */
    token = sp_xml_content_after(start, token);
    return sp_slice_is(sp_xml_tag_name(token), "TAGS") &&
           sp_xml_content_after(start, token).kind != SP_XML_TEXT;
}

/* Reads `spans="8~11,14~16"`, which later versions of MAE write in place of `start` and `end`. */
static void i2b2_add_ranges(i2b2_reader *reader, sp_slice ranges) {
    while (ranges.size > 0) {
        sp_slice range = sp_word_until(&ranges, ',');
        int32_t begin, end;
        if (!sp_word_number(sp_word_trim(sp_word_until(&range, '~')), &begin) ||
            !sp_word_number(sp_word_trim(range), &end))
            sp_fail(reader->vm, "the attribute 'spans' must list offsets, as in 8~11,14~16");
        sp_standoff_add_range(reader->vm, &reader->annotations, begin, end);
    }
}

/* MAE gives the offset -1 to a tag that covers no text. */
static bool i2b2_is_offset(const char *value) {
    return value != NULL && *value != '\0' && strcmp(value, "-1") != 0 &&
           strcmp(value, "-1~-1") != 0;
}

/* Gives whether the tag covers text, and so will be an annotation. */
static bool i2b2_place(i2b2_reader *reader, const sp_xml_element *tag, sp_span *span) {
    const char *start = sp_xml_attribute_value(tag->attributes, "start");
    const char *ranges = sp_xml_attribute_value(tag->attributes, "spans");
    const char *quoted = sp_xml_attribute_value(tag->attributes, "text");
    if (!i2b2_is_offset(start) && !i2b2_is_offset(ranges))
        return false;
    sp_standoff_add(reader->document, &reader->annotations, span,
                    sp_slice_of(quoted != NULL ? quoted : ""));
    if (!i2b2_is_offset(start)) {
        i2b2_add_ranges(reader, sp_slice_of(ranges));
        return true;
    }
    int32_t begin = sp_xml_need_integer(reader->vm, "start", start);
    int32_t end =
        sp_xml_need_integer(reader->vm, "end", sp_xml_attribute_value(tag->attributes, "end"));
    sp_standoff_add_range(reader->vm, &reader->annotations, begin, end);
    return true;
}

/* A link names its ends in attributes such as `fromID`. */
static sp_value i2b2_value(const i2b2_reader *reader, sp_slice name, sp_slice value) {
    bool names_tag = name.size > 2 && sp_slice_is(sp_xml_after(name, name.size - 2), "ID");
    sp_span *target = names_tag ? sp_id_find(&reader->ids, value.bytes, value.size) : NULL;
    return target != NULL ? SP_SPAN(target) : sp_element_string(reader->vm, value);
}

static void i2b2_set_fields(const i2b2_reader *reader, const sp_xml_element *element, sp_span *span,
                            const char *left_out) {
    for (const char *const *pair = element->attributes; *pair != NULL; pair += 2) {
        sp_slice name = sp_slice_of(pair[0]);
        if (!sp_name_is_reserved(name, left_out))
            sp_element_set_field(reader->vm, span, name,
                                 i2b2_value(reader, name, sp_slice_of(pair[1])));
    }
}

/* Steps through the tags at any depth. The corpus of heart disease risks nests its evidence. */
static const sp_xml_element *i2b2_next_tag(const sp_xml_element *tags, const sp_xml_element *tag) {
    if (tag->children != NULL)
        return tag->children;
    while (tag != tags && tag->next == NULL)
        tag = tag->parent;
    return tag != tags ? tag->next : NULL;
}

/* A link may come before its ends, so all the spans are made before any gets its fields. */
static void i2b2_read_tags(i2b2_reader *reader, const sp_xml_element *tags) {
    sp_vm *vm = reader->vm;
    sp_span **spans = NULL;
    size_t count = 0, capacity = 0;
    for (const sp_xml_element *tag = tags; (tag = i2b2_next_tag(tags, tag)) != NULL; count++) {
        spans = sp_scratch_grow(vm, spans, count, &capacity, sizeof(sp_span *));
        spans[count] = sp_span_new(vm, 0, 0);
        spans[count]->type = tag->name;
        const char *id = sp_xml_attribute_value(tag->attributes, "id");
        if (id != NULL)
            sp_id_bind(vm, &reader->ids, id, strlen(id), spans[count]);
    }
    sp_value unplaced = SP_EMPTY;
    const sp_xml_element *tag = tags;
    for (size_t i = 0; i < count; i++) {
        tag = i2b2_next_tag(tags, tag);
        reader->document->line = tag->line;
        bool is_placed = i2b2_place(reader, tag, spans[i]);
        i2b2_set_fields(reader, tag, spans[i],
                        is_placed ? "start end spans text" : "start end spans");
        if (!sp_xml_is_blank(tag->text))
            sp_element_set_field(vm, spans[i], SP_WORD("content"),
                                 sp_element_string(vm, tag->text));
        if (!is_placed)
            unplaced = sp_push(vm, unplaced, SP_SPAN(spans[i]));
    }
    if (unplaced != SP_EMPTY)
        sp_element_set_field(vm, vm->document, SP_WORD("tags"), unplaced);
}

static void i2b2_read(sp_document *document) {
    sp_vm *vm = document->vm;
    const sp_xml_element *root = sp_xml_read_standoff_tree(document, NULL);
    sp_xml_gather_text(document, sp_element_need_child(document, root, "TEXT")->text);
    if (sp_element_need_child(document, root, "TEXT")->children != NULL)
        sp_fail(vm, "<TEXT> holds elements, so this is inline XML; read it with --from xml");
    sp_vm_set_text(vm, sp_buffer_text(&document->text), document->text.size);

    i2b2_reader reader = {.document = document, .vm = vm};
    i2b2_set_fields(&reader, root, vm->document, NULL);
    sp_element_tally_unknown(document, root, "TEXT TAGS");
    for (const sp_xml_element *tags = NULL; sp_next_child(vm, root, "TAGS", &tags);)
        i2b2_read_tags(&reader, tags);
    sp_standoff_post(document, &reader.annotations);
}

const sp_format sp_i2b2_format = {
    .name = "i2b2",
    .find_encoding = sp_xml_find_encoding,
    .claims = i2b2_claims,
    .read = i2b2_read,
};
