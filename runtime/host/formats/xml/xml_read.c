/* Reads inline XML: the text without its tags, and an annotation for each element. */
#include "runtime/host/formats/xml/xml.h"

#include "runtime/core/text/utf8.h"
#include "runtime/host/formats/json/json_value.h"
#include "runtime/host/formats/xml/xml_parse.h"

typedef struct xml_reader {
    sp_document *document;
    sp_vm *vm;
    bool has_root;
    bool is_ours; /* Under a <Document>, where the names in xml.h have their meaning. */
    int32_t offset;
    sp_ids ids;
    sp_map *strings; /* A set of the fields whose values are Strings, however they are spelled. */
    sp_map *copies;  /* A set of the attributes of <Document> that are none of its fields. */
    sp_span **open;  /* The span that each open element's end tag ends, or NULL. */
    size_t depth, open_capacity;
    sp_span **posted; /* They are posted once their ends are known, in the order of their tags. */
    size_t posted_count, posted_capacity;
} xml_reader;

static sp_symbol xml_field_named(const xml_reader *reader, sp_slice spelling) {
    sp_slice name = sp_xml_unescape_name(reader->vm, spelling, SP_XML_LOCAL_NAME);
    return sp_field_named(reader->vm, name.bytes, name.size,
                          reader->is_ours ? SP_XML_RESERVED_FIELDS : NULL);
}

static sp_symbol xml_type_named(sp_vm *vm, sp_slice spelling, const char *reserved) {
    return sp_xml_type_named(vm, sp_xml_unescape_name(vm, spelling, SP_XML_LOCAL_NAME), reserved);
}

static void xml_read_field(xml_reader *reader, sp_span *span, sp_slice name, sp_slice text) {
    sp_vm *vm = reader->vm;
    bool is_reference = reader->is_ours && sp_xml_starts(name, SP_XML_REFERENCE);
    bool is_json = reader->is_ours && sp_xml_starts(name, SP_XML_JSON);
    if (is_json && !sp_json_is_value(text))
        sp_fail(vm, "the attribute '%.*s' must hold JSON", SP_XML_ARGUMENT(name));
    size_t prefix = 0;
    if (is_reference || is_json)
        prefix = strlen(is_reference ? SP_XML_REFERENCE : SP_XML_JSON);
    sp_symbol field = xml_field_named(reader, sp_xml_after(name, prefix));
    if (span == vm->document && prefix == 0 &&
        sp_get_by_symbol(vm, reader->copies, field) != SP_NULL)
        return;
    sp_value value;
    if (is_reference)
        value = SP_SPAN(sp_id_mention(vm, &reader->ids, text.bytes, text.size));
    else if (is_json || (reader->is_ours && sp_xml_is_literal(text) &&
                         sp_get_by_symbol(vm, reader->strings, field) == SP_NULL))
        value = sp_json_value(vm, &reader->ids, text);
    else
        value = SP_STRING(sp_string_new(vm, text.bytes, text.size));
    sp_span_set_input(vm, span, field, value);
}

static void xml_read_fields(xml_reader *reader, sp_span *span, const char *const *attributes) {
    for (; *attributes; attributes += 2) {
        sp_slice name = sp_slice_of(attributes[0]);
        bool is_mark = reader->is_ours && name.bytes[0] == '_' &&
                       name.bytes[name.size - 1] != '_' &&
                       sp_name_is_reserved(name, SP_XML_RESERVED_FIELDS);
        if (!is_mark)
            xml_read_field(reader, span, name, sp_slice_of(attributes[1]));
    }
}

/* A span with the element's fields, which others may already refer to. */
static sp_span *xml_read_span(xml_reader *reader, const char *const *attributes) {
    const char *id = reader->is_ours ? sp_xml_attribute_value(attributes, "_id") : NULL;
    sp_span *span =
        id ? sp_id_define(reader->vm, &reader->ids, id, strlen(id)) : sp_span_new(reader->vm, 0, 0);
    if (!span)
        sp_fail(reader->vm, "two elements have the _id '%s'", id);
    xml_read_fields(reader, span, attributes);
    return span;
}

static void xml_post_later(xml_reader *reader, sp_span *span) {
    reader->posted = sp_scratch_grow(reader->vm, reader->posted, reader->posted_count,
                                     &reader->posted_capacity, sizeof(sp_span *));
    reader->posted[reader->posted_count++] = span;
}

static void xml_read_standoff(xml_reader *reader, const char *const *attributes) {
    sp_vm *vm = reader->vm;
    sp_span *span = xml_read_span(reader, attributes);
    span->begin = sp_xml_need_integer(vm, "_begin", sp_xml_attribute_value(attributes, "_begin"));
    span->end = sp_xml_need_integer(vm, "_end", sp_xml_attribute_value(attributes, "_end"));
    const char *type = sp_xml_attribute_value(attributes, "_type");
    if (type)
        span->type = xml_type_named(vm, sp_slice_of(type), NULL);
    if (sp_xml_attribute_value(attributes, "_posted"))
        xml_post_later(reader, span);
}

/* An edit may have moved the parts apart or removed the first, and so changed what is covered. */
static sp_span *xml_read_part(xml_reader *reader, sp_symbol type, const char *id) {
    sp_span *span = sp_id_find(&reader->ids, id, strlen(id));
    if (!span || span == reader->vm->document || span->type != type || span->end != reader->offset)
        sp_fail(reader->vm, "no element of this type with the _id '%s' ends where this part begins",
                id);
    return span;
}

static sp_span *xml_read_annotation(xml_reader *reader, sp_slice name,
                                    const char *const *attributes) {
    sp_symbol type =
        xml_type_named(reader->vm, name, reader->is_ours ? SP_XML_RESERVED_TYPES : NULL);
    const char *id = reader->is_ours ? sp_xml_attribute_value(attributes, "_continues") : NULL;
    if (id) {
        sp_span *span = xml_read_part(reader, type, id);
        xml_read_fields(reader, span, attributes);
        return span;
    }
    sp_span *span = xml_read_span(reader, attributes);
    span->type = type;
    span->begin = reader->offset;
    xml_post_later(reader, span);
    return span;
}

static void xml_read_root(xml_reader *reader, const char *const *attributes) {
    const char *id = sp_xml_attribute_value(attributes, "_id");
    reader->is_ours = true;
    if (id)
        sp_id_bind(reader->vm, &reader->ids, id, strlen(id), reader->vm->document);
    xml_read_fields(reader, reader->vm->document, attributes);
}

static bool xml_is_between_documents(const xml_reader *reader) {
    return reader->depth == 1 && reader->document->record->header.size > 0;
}

static SP_NORETURN void xml_fail_between_documents(const xml_reader *reader) {
    sp_fail(reader->vm, "a <" SP_XML_CORPUS "> may hold only <" SP_XML_DOCUMENT "> elements");
}

static void xml_read_start(void *state, sp_symbol symbol, const char *const *attributes) {
    xml_reader *reader = state;
    sp_slice name = sp_xml_name(reader->vm, symbol);
    bool in_corpus = reader->document->record->header.size > 0;
    sp_span *span = NULL;
    if (in_corpus && reader->depth == 0)
        xml_read_fields(reader, reader->vm->document, attributes);
    else if (reader->has_root && reader->depth == in_corpus && sp_slice_is(name, SP_XML_DOCUMENT))
        xml_read_root(reader, attributes);
    else if (xml_is_between_documents(reader))
        xml_fail_between_documents(reader);
    else if (reader->is_ours && sp_slice_is(name, "_span"))
        xml_read_standoff(reader, attributes);
    else
        span = xml_read_annotation(reader, name, attributes);
    reader->open = sp_scratch_grow(reader->vm, reader->open, reader->depth, &reader->open_capacity,
                                   sizeof(sp_span *));
    reader->open[reader->depth++] = span;
}

static void xml_read_end(void *state, sp_symbol name) {
    (void)name;
    xml_reader *reader = state;
    sp_span *span = reader->open[--reader->depth];
    if (span)
        span->end = reader->offset;
}

static void xml_read_text(void *state, sp_slice text) {
    xml_reader *reader = state;
    if (xml_is_between_documents(reader)) {
        if (!sp_xml_is_blank(text))
            xml_fail_between_documents(reader);
        return;
    }
    sp_xml_gather_text(reader->document, text);
    reader->offset += (int32_t)sp_utf8_length(text.bytes, text.size);
}

static void xml_read_instruction(void *state, sp_slice text) {
    xml_reader *reader = state;
    sp_slice word;
    if (!sp_xml_next_word(&text, &word) ||
        !(sp_slice_is(word, "strings") || sp_slice_is(word, "copies")))
        return;
    sp_map *set = sp_slice_is(word, "strings") ? reader->strings : reader->copies;
    while (sp_xml_next_word(&text, &word)) {
        word = sp_xml_unescape_name(reader->vm, word, SP_XML_LOCAL_NAME);
        sp_symbol field = sp_field_named(reader->vm, word.bytes, word.size, SP_XML_RESERVED_FIELDS);
        sp_set_by_symbol(reader->vm, set, field, SP_BOOLEAN(true));
    }
}

void sp_xml_read(sp_document *document) {
    sp_vm *vm = document->vm;
    const sp_record *record = document->record;
    bool has_root =
        record->header.size > 0 || (!document->is_quoted && sp_xml_has_root(record->content));
    xml_reader reader = {.document = document,
                         .vm = vm,
                         .has_root = has_root,
                         .strings = sp_map_new(vm),
                         .copies = sp_map_new(vm)};
    const sp_xml_handler handler = {&reader,       xml_read_start,       xml_read_end,
                                    xml_read_text, xml_read_instruction, false};
    sp_xml_parse(document, record, reader.has_root, &handler);
    document->line = record->line;
    sp_json_resolve_ids(vm, &reader.ids);
    sp_vm_set_text(vm, sp_buffer_text(&document->text), document->text.size);
    for (size_t i = 0; i < reader.posted_count; i++)
        sp_post(vm, reader.posted[i], reader.posted[i]->type);
}
