/* Takes one JSON document, as we, Prodigy, doccano or spaCy write it, and gives its text, spans and
 * fields. */
#include "runtime/host/formats/json/jsonl_record.h"

#define JSONL_NO_LABEL "\"Span\""

static SP_NORETURN void jsonl_fail_span(const sp_jsonl_reader *reader, const char *problem) {
    sp_fail(reader->values.vm, "span number %zu %s", reader->span_number, problem);
}

/* `parts` are the start, end and label as they are spelt, or empty where they are missing. */
static void jsonl_place(sp_jsonl_reader *reader, sp_span *span, const sp_slice parts[3],
                        bool post) {
    sp_vm *vm = reader->values.vm;
    if (!sp_jsonl_offset(parts[0], &span->begin) || !sp_jsonl_offset(parts[1], &span->end))
        jsonl_fail_span(reader, "needs whole numbers as its start and end");
    sp_slice label = parts[2];
    int32_t number;
    if (label.size > 0 && label.bytes[0] == '"')
        label = sp_json_read_text(&reader->values, label);
    else if (!post)
        return;
    else if (label.size == 0 || !sp_json_integer(label, &number))
        jsonl_fail_span(reader, "needs a string as its label");
    span->type = sp_intern(vm, label.bytes, label.size);
    if (!post)
        return;
    if (span->begin < 0 || span->begin > span->end || span->end > vm->text.length)
        sp_fail(vm, "span number %zu, [%d, %d], is no range of the text, which has %d characters",
                reader->span_number, span->begin, span->end, vm->text.length);
    sp_post_valid(vm, span);
}

static void jsonl_read_triple(sp_jsonl_reader *reader, sp_json *json, bool post) {
    sp_slice parts[3] = {{0}};
    for (size_t i = 0; sp_json_next_element(json); i++) {
        if (i == SP_COUNT(parts))
            jsonl_fail_span(reader, "has more than a start, an end and a label");
        parts[i] = sp_json_skip(json);
    }
    jsonl_place(reader, sp_span_new(reader->values.vm, 0, 0), parts, post);
}

static inline uint32_t jsonl_field_count(const sp_span *span) {
    sp_field_entry only;
    uint32_t count;
    sp_span_entries(span, &only, &count);
    return count;
}

static void jsonl_set_field(sp_jsonl_reader *reader, sp_span *span, const sp_jsonl_member *member,
                            const char *reserved) {
    sp_vm *vm = reader->values.vm;
    sp_slice name = member->name;
    /* A reserved key that gets here was not written by us, so its name is kept as it is. It gains
     * an underscore when it is written. */
    if (name.size > 0 && name.bytes[name.size - 1] != '_')
        reserved = NULL;
    uint32_t count = jsonl_field_count(span);
    sp_span_set_input(vm, span, sp_field_named(vm, name.bytes, name.size, reserved),
                      sp_json_read(&reader->values, member->spelling.value));
    if (jsonl_field_count(span) == count)
        sp_document_tally(reader->document,
                          "a JSON object has a key twice; earlier values left out", 1);
}

/* Takes the member out of the object, and gives its value; an empty one if there is none. */
static inline sp_slice jsonl_extract(sp_jsonl_object *object, const char *key,
                                     const char *other_key) {
    sp_jsonl_member *member = sp_jsonl_find(object, key);
    if (member == NULL && other_key != NULL)
        member = sp_jsonl_find(object, other_key);
    if (member == NULL)
        return (sp_slice){"", 0};
    member->spelling.key.size = 0;
    return member->spelling.value;
}

static bool jsonl_covers(sp_jsonl_reader *reader, const sp_span *span, sp_slice spelling) {
    const sp_document_text *whole = &reader->values.vm->text;
    sp_slice text = sp_json_read_text(&reader->values, spelling);
    uint32_t start = sp_text_byte(whole, span->begin);
    return sp_text_byte(whole, span->end) - start == text.size &&
           memcmp(whole->bytes + start, text.bytes, text.size) == 0;
}

static void jsonl_read_span(sp_jsonl_reader *reader, sp_json *json, bool post) {
    sp_vm *vm = reader->values.vm;
    sp_jsonl_object object;
    sp_jsonl_gather(reader, json, &object);
    sp_slice id = jsonl_extract(&object, "$id", NULL);
    sp_span *span =
        id.size > 0 ? sp_id_define(vm, &reader->ids, id.bytes, id.size) : sp_span_new(vm, 0, 0);
    if (span == NULL)
        jsonl_fail_span(reader, "has the \"$id\" of another");
    sp_slice parts[3] = {jsonl_extract(&object, "start", "start_offset"),
                         jsonl_extract(&object, "end", "end_offset"),
                         jsonl_extract(&object, "label", NULL)};
    /* Prodigy gives no label to a span that it only highlights. */
    if (post && (parts[2].size == 0 || parts[2].bytes[0] == 'n')) {
        parts[2] = (sp_slice){JSONL_NO_LABEL, strlen(JSONL_NO_LABEL)};
        sp_document_tally(reader->document, "spans with no label, given the type " JSONL_NO_LABEL,
                          1);
    }
    jsonl_place(reader, span, parts, post);
    for (size_t i = 0; i < object.count; i++) {
        const sp_jsonl_member *member = &object.members[i];
        if (post && sp_slice_is(member->name, "text") && member->spelling.value.bytes[0] == '"') {
            if (jsonl_covers(reader, span, member->spelling.value))
                continue;
            reader->mismatches++;
        }
        if (member->spelling.key.size > 0)
            jsonl_set_field(reader, span, member, SP_JSONL_SPAN_KEYS);
    }
}

static void jsonl_read_list(sp_jsonl_reader *reader, sp_slice list, bool post) {
    sp_json json = sp_json_over(list);
    sp_json_open(&json, '[');
    for (reader->span_number = 1; sp_json_next_element(&json); reader->span_number++) {
        if (sp_json_open(&json, '{'))
            jsonl_read_span(reader, &json, post);
        else if (sp_json_open(&json, '['))
            jsonl_read_triple(reader, &json, post);
        else
            jsonl_fail_span(reader, "is neither an object nor a list [start, end, label]");
    }
}

void sp_jsonl_set_text(sp_jsonl_reader *reader) {
    sp_slice text = {reader->text.bytes + 1, reader->text.size - 2};
    sp_buffer *buffer = &reader->document->text;
    if (memchr(text.bytes, '\\', text.size) != NULL) {
        if (!sp_buffer_reserve(buffer, reader->text.size))
            sp_fail_memory(reader->values.vm);
        buffer->size =
            sp_json_unescape(reader->text, buffer->bytes, &reader->values.lone_surrogates);
        text = (sp_slice){buffer->bytes, buffer->size};
    }
    sp_vm_set_text(reader->values.vm, text.bytes, text.size);
}

static void jsonl_read_member(sp_jsonl_reader *reader, const sp_jsonl_member *member) {
    sp_slice value = member->spelling.value;
    bool is_spans = sp_slice_is(member->name, "spans");
    if (value.bytes == reader->text.bytes || member->spelling.key.size == 0 ||
        (is_spans && value.bytes[0] == 'n'))
        return;
    if (value.bytes[0] == '[' && sp_slice_is(member->name, "$spans"))
        jsonl_read_list(reader, value, false);
    else if (value.bytes[0] == '[' &&
             (is_spans || (!reader->has_own_spans && sp_jsonl_is_foreign_list(member))))
        jsonl_read_list(reader, value, true);
    else if (is_spans && value.bytes[0] != '{')
        sp_fail(reader->values.vm, "the value of \"spans\" is not a list");
    else
        jsonl_set_field(reader, reader->values.vm->document, member, SP_JSONL_DOCUMENT_KEYS);
}

void sp_jsonl_finish(sp_jsonl_reader *reader) {
    sp_json_resolve_ids(reader->values.vm, &reader->ids);
    if (reader->values.lone_surrogates > 0)
        sp_document_warn(reader->document,
                         "an escape that is half of a surrogate pair was read as U+FFFD");
}

void sp_jsonl_read(sp_document *document) {
    sp_vm *vm = document->vm;
    sp_jsonl_reader reader;
    sp_jsonl_open(&reader, document);
    sp_jsonl_set_text(&reader);
    const sp_jsonl_member *id = sp_jsonl_find(&reader.top, "$id");
    int32_t number;
    if (id != NULL && sp_json_integer(id->spelling.value, &number)) {
        sp_slice spelling = jsonl_extract(&reader.top, "$id", NULL);
        sp_id_bind(vm, &reader.ids, spelling.bytes, spelling.size, vm->document);
    }
    for (size_t i = 0; i < reader.top.count; i++)
        jsonl_read_member(&reader, &reader.top.members[i]);
    sp_jsonl_finish(&reader);
    if (reader.mismatches > 0)
        sp_document_warn(document,
                         "a span's \"text\" is not what its offsets cover, counted in code "
                         "points; the offsets hold, and the other text is kept as a field");
}
