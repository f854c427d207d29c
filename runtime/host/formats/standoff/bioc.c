/* Reads BioC, the XML of PubMed's annotated corpora, one <document> at a time:
 *
 *     <collection><source>PubMed</source><date/><key/>
 *       <document><id>7</id>
 *         <passage><offset>0</offset><text>Aspirin helps.</text>
 *           <annotation id="1"><infon key="type">Drug</infon>
 *             <location offset="0" length="7"/><text>Aspirin</text></annotation>
 *
 * A document has no text of its own. Its passages, or their sentences, each have a text and an
 * offset, and the gaps between them are filled with white space. BioC's DTD asks for offsets in
 * bytes, yet most corpora count characters. The size of a gap depends on that unit, so the text is
 * laid out in one unit after another until the annotations fit it. */
#include "runtime/core/text/utf8.h"
#include "runtime/host/formats/standoff/standoff.h"

#define BIOC_ROOT "collection"
/* How much white space may fill the gaps of one document. */
#define SP_MAX_BIOC_PADDING (1 << 20)

typedef enum bioc_kind { BIOC_DOCUMENT, BIOC_PASSAGE, BIOC_SENTENCE } bioc_kind;

/* The document, a passage or a sentence. Each may hold annotations and relations. */
typedef struct bioc_part {
    bioc_kind kind;
    const sp_xml_element *element;
    sp_span *span;
    size_t first_child; /* The parts inside it come just before it. */
    int32_t offset;
    bool is_laid_out;
    int64_t shift; /* What moves its offsets to where it was laid out; nearly always 0. */
} bioc_part;

/* An annotation or a relation. */
typedef struct bioc_item {
    const sp_xml_element *element;
    const bioc_part *part;
    sp_span *span;
    bool is_relation;
} bioc_item;

typedef struct bioc_reader {
    sp_document *document;
    sp_vm *vm;
    bioc_part *parts;
    bioc_item *items;
    size_t part_count, part_capacity, item_count, item_capacity;
    sp_ids ids;

    /* The layout that is being tried. */
    sp_offset_scheme unit;
    int64_t position; /* The length of the text so far, in that unit. */
    int32_t length;   /* The same in code points. */
    int64_t padding;
    sp_standoff_list annotations;
    sp_offset_map map;
} bioc_reader;

/* Other formats have a root of this name too, but not these elements in it. */
static bool bioc_claims(sp_slice start) {
    sp_xml_token token = sp_xml_first_content(start);
    if (token.kind != SP_XML_START_TAG || !sp_slice_is(sp_xml_tag_name(token), BIOC_ROOT))
        return false;
    bool has_key = false;
    while (token.kind != SP_XML_CUT_SHORT) {
        token = sp_xml_content_after(start, token);
        sp_slice name = sp_xml_tag_name(token);
        if (sp_slice_is(name, "offset") || sp_slice_is(name, BIOC_ROOT))
            return has_key || sp_slice_is(name, "offset");
        if (name.size > 0 &&
            !sp_name_is_reserved(name, "source date key infon document id passage"))
            return false;
        has_key |= sp_slice_is(name, "key");
    }
    return false;
}

static bool bioc_split(sp_input *input, SP_UNUSED const sp_format_options *options) {
    static const sp_xml_collection collection = {
        .root = BIOC_ROOT, .member = "document", .has_preamble = true};
    return sp_xml_split_collection(input, &collection);
}

static int32_t bioc_number(bioc_reader *reader, const char *what, sp_slice text) {
    sp_slice word;
    int32_t number;
    if (!sp_xml_next_word(&text, &word) || !sp_xml_is_blank(text) || !sp_word_number(word, &number))
        sp_fail(reader->vm, "%s must be a whole number from 0 to %d", what, INT32_MAX);
    return number;
}

/* Makes fields of the infons. If the span has no type yet, the infon `type` gives it. */
static void bioc_read_infons(bioc_reader *reader, const sp_xml_element *owner, sp_span *span) {
    sp_vm *vm = reader->vm;
    for (const sp_xml_element *infon = NULL; sp_next_child(vm, owner, "infon", &infon);) {
        sp_slice key = sp_slice_of(sp_element_need_attribute(reader->document, infon, "key"));
        bool needs_type = span != vm->document && span->type == SP_NO_SYMBOL;
        if (needs_type && sp_slice_is(key, "type") && infon->text.size > 0)
            span->type = sp_intern(vm, infon->text.bytes, infon->text.size);
        else
            sp_element_set_field(vm, span, key, sp_element_string(vm, infon->text));
    }
}

static void bioc_add_part(bioc_reader *reader, bioc_part part) {
    reader->parts = sp_scratch_grow(reader->vm, reader->parts, reader->part_count,
                                    &reader->part_capacity, sizeof part);
    reader->parts[reader->part_count++] = part;
}

static bioc_part bioc_open_part(bioc_reader *reader, const sp_xml_element *element,
                                bioc_kind kind) {
    sp_span *span = sp_span_new(reader->vm, 0, 0);
    span->type = sp_xml_symbol(reader->vm, kind == BIOC_PASSAGE ? "Passage" : "Sentence");
    bioc_read_infons(reader, element, span);
    sp_slice offset = sp_element_need_child(reader->document, element, "offset")->text;
    return (bioc_part){.kind = kind,
                       .element = element,
                       .span = span,
                       .first_child = reader->part_count,
                       .offset = bioc_number(reader, "<offset>", offset)};
}

/* Lists the parts, each after those inside it. So the document is the last. */
static void bioc_list_parts(bioc_reader *reader, const sp_xml_element *whole) {
    sp_document *document = reader->document;
    sp_element_tally_unknown(document, whole, "id infon passage annotation relation");
    for (const sp_xml_element *passage = NULL;
         sp_next_child(reader->vm, whole, "passage", &passage);) {
        sp_element_tally_unknown(document, passage,
                                 "infon offset text sentence annotation relation");
        bioc_part part = bioc_open_part(reader, passage, BIOC_PASSAGE);
        for (const sp_xml_element *sentence = NULL;
             sp_next_child(reader->vm, passage, "sentence", &sentence);) {
            sp_element_tally_unknown(document, sentence, "infon offset text annotation relation");
            bioc_add_part(reader, bioc_open_part(reader, sentence, BIOC_SENTENCE));
        }
        bioc_add_part(reader, part);
    }
    bioc_add_part(reader, (bioc_part){.kind = BIOC_DOCUMENT, .element = whole});
}

static void bioc_bind(bioc_reader *reader, const bioc_item *item) {
    const char *id = sp_xml_attribute_value(item->element->attributes, "id");
    if (id != NULL)
        sp_id_bind(reader->vm, &reader->ids, id, strlen(id), item->span);
}

static void bioc_list_items(bioc_reader *reader, const bioc_part *part, bool are_relations) {
    sp_vm *vm = reader->vm;
    for (const sp_xml_element *element = NULL;
         sp_next_child(vm, part->element, are_relations ? "relation" : "annotation", &element);) {
        sp_element_tally_unknown(reader->document, element,
                                 are_relations ? "infon node" : "infon location text");
        bioc_item item = {element, part, sp_span_new(vm, 0, 0), are_relations};
        const char *id = sp_xml_attribute_value(element->attributes, "id");
        if (id != NULL)
            sp_element_set_field(vm, item.span, SP_WORD("id"),
                                 sp_element_string(vm, sp_slice_of(id)));
        bioc_read_infons(reader, element, item.span);
        if (item.span->type == SP_NO_SYMBOL)
            item.span->type = sp_xml_symbol(vm, are_relations ? "Relation" : "Annotation");
        bioc_bind(reader, &item);
        reader->items = sp_scratch_grow(vm, reader->items, reader->item_count,
                                        &reader->item_capacity, sizeof item);
        reader->items[reader->item_count++] = item;
    }
}

static sp_slice bioc_text_of(const bioc_reader *reader, const sp_xml_element *element) {
    const sp_xml_element *text = sp_element_named(reader->vm, element->children, "text");
    return text != NULL ? text->text : SP_WORD("");
}

/* The length of a text in the unit that is being tried. */
static int64_t bioc_measure(const bioc_reader *reader, sp_slice text) {
    if (reader->unit == SP_OFFSETS_BYTES)
        return (int64_t)text.size;
    int64_t length = (int64_t)sp_utf8_length(text.bytes, text.size);
    /* A character of four bytes takes two units of UTF-16. */
    for (size_t i = 0; reader->unit == SP_OFFSETS_UTF16 && i < text.size; i++)
        length += (uint8_t)text.bytes[i] >= 0xF0;
    return length;
}

static void bioc_append(bioc_reader *reader, sp_slice text) {
    sp_xml_gather_text(reader->document, text);
    reader->length += (int32_t)sp_utf8_length(text.bytes, text.size);
    reader->position += bioc_measure(reader, text);
}

static void bioc_add_annotation(bioc_reader *reader, const sp_xml_element *element, sp_span *span) {
    reader->document->line = element->line;
    sp_standoff_add(reader->document, &reader->annotations, span, bioc_text_of(reader, element));
}

static void bioc_add_range(bioc_reader *reader, int64_t begin, int64_t length) {
    if (begin + length > INT32_MAX)
        sp_fail(reader->vm, "an annotation ends past the end of the text");
    sp_standoff_add_range(reader->vm, &reader->annotations, (int32_t)begin,
                          (int32_t)(begin + length));
}

/* Fills the gap before a part and adds its text. A part that would overlap the text so far, or
 * that lies too far beyond it, comes after a single filler instead. */
static void bioc_lay_out_part(bioc_reader *reader, bioc_part *part, int64_t outer_shift) {
    int64_t gap = part->offset + outer_shift - reader->position;
    if (gap < 0 || reader->padding + gap > SP_MAX_BIOC_PADDING)
        gap = reader->position > 0 ? 1 : 0;
    reader->padding += gap;
    for (int64_t i = 0; i < gap; i++)
        bioc_append(reader, part->kind == BIOC_PASSAGE ? SP_WORD("\n") : SP_WORD(" "));
    part->is_laid_out = true;
    part->shift = reader->position - part->offset;
    part->span->begin = reader->length;
    bioc_append(reader, bioc_text_of(reader, part->element));
    part->span->end = reader->length;
}

/* A passage with both a text and sentences breaks the DTD, but some tools write it. Its sentences
 * are then placed as annotations are. */
static void bioc_lay_out_passage(bioc_reader *reader, bioc_part *passage) {
    bioc_lay_out_part(reader, passage, 0);
    bool has_text = passage->span->end > passage->span->begin;
    for (bioc_part *sentence = reader->parts + passage->first_child; sentence < passage;
         sentence++) {
        sp_slice text = bioc_text_of(reader, sentence->element);
        if (!has_text) {
            bioc_lay_out_part(reader, sentence, passage->shift);
            continue;
        }
        sentence->shift = passage->shift;
        bioc_add_annotation(reader, sentence->element, sentence->span);
        bioc_add_range(reader, sentence->offset + sentence->shift, bioc_measure(reader, text));
    }
    passage->span->end = reader->length;
}

static void bioc_add_locations(bioc_reader *reader, const bioc_item *item) {
    sp_document *document = reader->document;
    bioc_add_annotation(reader, item->element, item->span);
    for (const sp_xml_element *location = NULL;
         sp_next_child(reader->vm, item->element, "location", &location);) {
        sp_slice offset = sp_slice_of(sp_element_need_attribute(document, location, "offset"));
        sp_slice length = sp_slice_of(sp_element_need_attribute(document, location, "length"));
        int64_t begin = bioc_number(reader, "a location's offset", offset) + item->part->shift;
        bioc_add_range(reader, begin, bioc_number(reader, "a location's length", length));
    }
}

static bool bioc_is_located(const bioc_reader *reader, const bioc_item *item) {
    return !item->is_relation &&
           sp_element_named(reader->vm, item->element->children, "location") != NULL;
}

/* Sets the text as it is if the offsets count that unit. Gives whether the annotations fit it. */
static bool bioc_try_unit(bioc_reader *reader, sp_offset_scheme unit) {
    sp_document *document = reader->document;
    reader->unit = unit;
    reader->position = reader->length = 0;
    reader->padding = 0;
    reader->annotations.count = reader->annotations.range_count = 0;
    sp_buffer_clear(&document->text);
    for (size_t i = 0; i < reader->part_count; i++)
        if (reader->parts[i].kind == BIOC_PASSAGE)
            bioc_lay_out_passage(reader, &reader->parts[i]);
    sp_vm_set_text(reader->vm, sp_buffer_text(&document->text), document->text.size);
    for (size_t i = 0; i < reader->item_count; i++)
        if (bioc_is_located(reader, &reader->items[i]))
            bioc_add_locations(reader, &reader->items[i]);
    sp_offset_map_set(reader->vm, &reader->map, unit);
    return sp_standoff_find_misfit(reader->vm, &reader->annotations, &reader->map) == NULL;
}

static void bioc_post(bioc_reader *reader) {
    if (!bioc_try_unit(reader, SP_OFFSETS_CODE_POINTS) &&
        !bioc_try_unit(reader, SP_OFFSETS_BYTES) && !bioc_try_unit(reader, SP_OFFSETS_UTF16))
        bioc_try_unit(reader, SP_OFFSETS_CODE_POINTS);
    for (size_t i = 0; i < reader->part_count; i++) {
        const bioc_part *part = &reader->parts[i];
        if (part->is_laid_out)
            sp_post(reader->vm, part->span, part->span->type);
        if (part->is_laid_out && part->shift != 0)
            sp_document_tally(reader->document,
                              "BioC passages or sentences overlap, or lie far apart; moved with "
                              "their annotations",
                              1);
    }
    sp_standoff_post_as(reader->document, &reader->annotations, &reader->map);
}

/* Each node becomes a field that is named after its role. Some corpora put a concept's identifier
 * in `refid`, and that stays a String. */
static void bioc_read_nodes(bioc_reader *reader, const bioc_item *relation) {
    sp_vm *vm = reader->vm;
    for (const sp_xml_element *node = NULL; sp_next_child(vm, relation->element, "node", &node);) {
        sp_slice id = sp_slice_of(sp_element_need_attribute(reader->document, node, "refid"));
        const char *role = sp_xml_attribute_value(node->attributes, "role");
        sp_span *target = sp_id_find(&reader->ids, id.bytes, id.size);
        sp_element_set_field(vm, relation->span,
                             sp_slice_of(role != NULL && *role != '\0' ? role : "node"),
                             target != NULL ? SP_SPAN(target) : sp_element_string(vm, id));
    }
}

/* Lists in the document's fields what covers no text. An id need only be unique in the part that
 * has the relation, so each is bound again in turn, and the latest one before a relation holds. */
static void bioc_read_unlocated(bioc_reader *reader) {
    sp_vm *vm = reader->vm;
    sp_value relations = SP_EMPTY, annotations = SP_EMPTY;
    for (size_t i = 0; i < reader->item_count; i++) {
        const bioc_item *item = &reader->items[i];
        bioc_bind(reader, item);
        if (item->is_relation) {
            bioc_read_nodes(reader, item);
            relations = sp_push(vm, relations, SP_SPAN(item->span));
        } else if (!bioc_is_located(reader, item)) {
            sp_element_set_field(vm, item->span, SP_WORD("text"),
                                 sp_element_string(vm, bioc_text_of(reader, item->element)));
            annotations = sp_push(vm, annotations, SP_SPAN(item->span));
        }
    }
    if (relations != SP_EMPTY)
        sp_span_set_input(vm, vm->document, sp_xml_symbol(vm, "relations"), relations);
    if (annotations != SP_EMPTY)
        sp_span_set_input(vm, vm->document, sp_xml_symbol(vm, "unlocated"), annotations);
}

static void bioc_read_field(sp_vm *vm, const sp_xml_element *parent, const char *name) {
    const sp_xml_element *element = sp_element_named(vm, parent->children, name);
    if (element != NULL && !sp_xml_is_blank(element->text))
        sp_element_set_field(vm, vm->document, sp_slice_of(name),
                             sp_element_string(vm, element->text));
}

static void bioc_read(sp_document *document) {
    sp_vm *vm = document->vm;
    const sp_xml_element *root = sp_xml_read_standoff_tree(document, NULL);
    sp_element_need_root(document, root, BIOC_ROOT);
    sp_element_tally_unknown(document, root, "source date key infon document");
    const sp_xml_element *whole = sp_element_need_child(document, root, "document");

    bioc_reader reader = {.document = document, .vm = vm};
    bioc_list_parts(&reader, whole);
    for (size_t i = 0; i < reader.part_count; i++) {
        bioc_list_items(&reader, &reader.parts[i], false);
        bioc_list_items(&reader, &reader.parts[i], true);
    }
    bioc_post(&reader);
    bioc_read_field(vm, whole, "id");
    bioc_read_field(vm, root, "source");
    bioc_read_field(vm, root, "date");
    bioc_read_field(vm, root, "key");
    bioc_read_infons(&reader, root, vm->document);
    bioc_read_infons(&reader, whole, vm->document);
    bioc_read_unlocated(&reader);
}

const sp_format sp_bioc_format = {
    .name = "bioc",
    .find_encoding = sp_xml_find_encoding,
    .claims = bioc_claims,
    .split = bioc_split,
    .read = bioc_read,
};
