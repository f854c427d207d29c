/* Takes JSON text that has been checked, and gives values, as json_value.h describes. */
#include "runtime/host/formats/json/json_value.h"

#include "runtime/core/values/print.h"
#include "runtime/core/values/strings.h"
#include "runtime/host/formats/json/json_scan.h"

#include <math.h>

bool sp_json_is_nonfinite(sp_slice text, double *number) {
    if (sp_slice_is(text, "NaN"))
        *number = NAN;
    else if (sp_slice_is(text, "Infinity"))
        *number = INFINITY;
    else if (sp_slice_is(text, "-Infinity"))
        *number = -INFINITY;
    else
        return false;
    return true;
}

bool sp_json_is_value(sp_slice text) {
    sp_json json = sp_json_over(text);
    double number;
    return !sp_json_is_nonfinite(sp_json_skip(&json), &number) && sp_json_finish(&json);
}

static sp_slice json_inside(sp_slice string) {
    return (sp_slice){string.bytes + 1, string.size - 2};
}

sp_slice sp_json_read_text(sp_json_reader *reader, sp_slice string) {
    if (memchr(string.bytes, '\\', string.size) == NULL)
        return json_inside(string);
    char *text = sp_scratch(reader->vm, string.size, 1);
    return (sp_slice){text, sp_json_unescape(string, text, &reader->lone_surrogates)};
}

/* A new String, which borrows `text` if that is a part of the record. */
static sp_string *json_keep(const sp_json_reader *reader, sp_slice text, bool is_in_source) {
    if (is_in_source && reader->reads_record)
        return sp_string_borrow(reader->vm, text.bytes, text.size);
    return (sp_string *)sp_string_new(reader->vm, text.bytes, text.size);
}

static sp_value json_read_object(sp_json_reader *reader, sp_slice text) {
    sp_json json = sp_json_over(text);
    sp_json_member only;
    sp_json_open(&json, '{');
    if (sp_json_peek(&json) == '"' && json.at[1] == '$' && sp_json_next_member(&json, &only) &&
        sp_json_peek(&json) == '}') {
        bool is_string = only.value.bytes[0] == '"';
        sp_slice name = is_string ? json_inside(only.value) : only.value;
        int32_t id;
        double number;
        if (sp_slice_is(only.key, SP_JSON_FLOAT_KEY) && sp_json_is_nonfinite(name, &number))
            return sp_float_new(reader->vm, number);
        if (sp_slice_is(only.key, SP_JSON_REFERENCE_KEY) &&
            (is_string ? !reader->reads_record : sp_json_integer(name, &id)))
            return SP_SPAN(sp_id_mention(reader->vm, reader->ids, name.bytes, name.size));
    }
    sp_string *string = json_keep(reader, text, true);
    string->object.flags |= SP_STRING_IS_STRUCTURED;
    if (sp_json_mentions(text, SP_JSON_REFERENCE_KEY)) {
        sp_value *objects = &reader->ids->json_objects;
        *objects =
            sp_push(reader->vm, *objects == SP_NULL ? SP_EMPTY : *objects, SP_STRING(string));
    }
    return SP_STRING(string);
}

static sp_value json_read_number(sp_json_reader *reader, sp_slice text) {
    int32_t integer;
    double number;
    if (sp_json_integer(text, &integer))
        return SP_INTEGER(integer);
    if (sp_json_is_nonfinite(text, &number))
        return sp_float_new(reader->vm, number);
    sp_parse_float(text.bytes, text.size, &number);
    sp_value value = sp_float_new(reader->vm, number);
    ((sp_float *)SP_AS_OBJECT(value))->spelling = json_keep(reader, text, true);
    return value;
}

static sp_value json_read_next(sp_json_reader *reader, sp_json *json) {
    if (!sp_json_open(json, '['))
        return sp_json_read(reader, sp_json_skip(json));
    sp_value sequence = SP_EMPTY;
    while (sp_json_next_element(json))
        sequence = sp_push(reader->vm, sequence, json_read_next(reader, json));
    return sequence;
}

sp_value sp_json_read(sp_json_reader *reader, sp_slice text) {
    sp_json json = sp_json_over(text);
    sp_slice string;
    switch (text.bytes[0]) {
    case '"':
        string = sp_json_read_text(reader, text);
        return SP_STRING(json_keep(reader, string, string.bytes == text.bytes + 1));
    case '[': return json_read_next(reader, &json);
    case '{': return json_read_object(reader, text);
    case 't': return SP_BOOLEAN(true);
    case 'f': return SP_BOOLEAN(false);
    case 'n': return SP_NULL;
    default: return json_read_number(reader, text);
    }
}

sp_value sp_json_value(sp_vm *vm, sp_ids *ids, sp_slice text) {
    sp_json json = sp_json_over(text);
    return json_read_next(&(sp_json_reader){.vm = vm, .ids = ids}, &json);
}

/* The span for each reference in the text, or null where no span has that id. */
static sp_value json_find_references(sp_vm *vm, const sp_ids *ids, sp_slice text) {
    sp_value spans = SP_EMPTY;
    sp_json json = sp_json_over(text);
    while (sp_json_peek(&json) != '\0') {
        sp_slice id;
        if (sp_json_skip_reference(&json, &id)) {
            sp_span *span = sp_id_find(ids, id.bytes, id.size);
            spans = sp_push(vm, spans, span != NULL ? SP_SPAN(span) : SP_NULL);
        } else {
            sp_json_next_token(&json);
        }
    }
    return spans;
}

void sp_json_resolve_ids(sp_vm *vm, const sp_ids *ids) {
    sp_ids_check(vm, ids);
    if (ids->json_objects == SP_NULL || ids->index.count == 0)
        return;
    sp_value references = SP_EMPTY;
    for (uint32_t i = 0; i < SP_LENGTH(ids->json_objects); i++) {
        sp_value object = SP_ELEMENT(ids->json_objects, i);
        sp_slice text = {SP_AS_STRING(object)->bytes, SP_AS_STRING(object)->size};
        references = sp_push(vm, references, object);
        references = sp_push(vm, references, json_find_references(vm, ids, text));
    }
    sp_span_set_hidden(vm, vm->document, sp_intern_hidden(vm, SP_JSON_REFERENCES_FIELD),
                       references);
}
