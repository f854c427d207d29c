/* Takes the text of one JSON document, and gives its members, or the place of its first error. */
#include "runtime/host/formats/json/jsonl_record.h"

#include "runtime/core/text/utf8.h"

void sp_jsonl_gather(sp_jsonl_reader *reader, sp_json *json, sp_jsonl_object *object) {
    object->members = object->few;
    object->count = 0;
    object->capacity = SP_JSONL_FEW_MEMBERS;
    for (sp_json_member spelling; sp_json_next_member(json, &spelling);) {
        if (object->count == object->capacity) {
            object->capacity *= 2;
            sp_jsonl_member *more = sp_scratch(reader->values.vm, object->capacity, sizeof *more);
            object->members = memcpy(more, object->members, object->count * sizeof *more);
        }
        object->members[object->count++] =
            (sp_jsonl_member){sp_json_read_text(&reader->values, spelling.key), spelling};
    }
}

static SP_NORETURN void jsonl_fail_syntax(sp_jsonl_reader *reader, const sp_json *json) {
    sp_slice content = reader->document->record->content;
    const char *at = json->at;
    /* A document that is cut short is wrong where its last line ends, not on the line after. */
    bool is_cut_short = at == content.bytes + content.size;
    while (is_cut_short && at > content.bytes && sp_json_is_space(at[-1]))
        at--;
    const char *start = at;
    while (start > content.bytes && start[-1] != '\n' && start[-1] != '\r')
        start--;
    reader->document->line += sp_count_lines(content.bytes, (size_t)(start - content.bytes));
    /* An array's element may start anywhere in its line. */
    bool is_in_element = reader->document->record->state != 0 && start == content.bytes;
    sp_fail(reader->values.vm, "this is not JSON: at column %zu%s, %s",
            sp_utf8_length(start, (size_t)(at - start)) + 1,
            is_in_element ? " of the document" : "", json->problem);
}

bool sp_jsonl_gather_value(sp_jsonl_reader *reader, sp_slice value, sp_jsonl_object *object) {
    sp_json json = sp_json_over(value);
    bool is_object = sp_json_open(&json, '{');
    if (is_object)
        sp_jsonl_gather(reader, &json, object);
    return is_object;
}

/* A second copy of the text would escape redaction, so a key on its path must be unique. */
static sp_slice jsonl_unique_value(const sp_jsonl_reader *reader, const sp_jsonl_object *object,
                                   sp_slice key) {
    sp_slice found = {"", 0};
    for (size_t i = 0; i < object->count; i++) {
        if (!sp_slice_equal(object->members[i].name, key))
            continue;
        if (found.size > 0)
            sp_fail(reader->values.vm, "the key \"%.*s\" is there twice", (int)key.size, key.bytes);
        found = object->members[i].spelling.value;
    }
    return found;
}

/* The element of an array that a step of a path numbers from 0, or no bytes. */
static sp_slice jsonl_element(sp_slice array, sp_slice step) {
    sp_json json = sp_json_over(array);
    int32_t index;
    if (step.size > 0 && sp_json_integer(step, &index) && sp_json_open(&json, '['))
        for (; index >= 0 && sp_json_next_element(&json); index--) {
            sp_slice element = sp_json_skip(&json);
            if (index == 0)
                return element;
        }
    return (sp_slice){"", 0};
}

sp_slice sp_jsonl_find_path(sp_jsonl_reader *reader, const sp_jsonl_object *object,
                            const char *path) {
    sp_jsonl_object inner;
    sp_slice value = {"", 0};
    for (;;) {
        sp_slice step = {path, strcspn(path, ".")};
        sp_slice whole = {"", 0};
        if (object != NULL)
            whole = jsonl_unique_value(reader, object, sp_slice_of(path));
        if (whole.size > 0)
            return whole;
        value =
            object != NULL ? jsonl_unique_value(reader, object, step) : jsonl_element(value, step);
        if (value.size == 0 || path[step.size] == '\0')
            return value;
        path += step.size + 1;
        object = sp_jsonl_gather_value(reader, value, &inner) ? &inner : NULL;
    }
}

void sp_jsonl_check_text(const sp_jsonl_reader *reader) {
    sp_vm *vm = reader->values.vm;
    if (reader->text.size == 0)
        sp_fail(vm, "there is no key \"%s\"; name the key of the text with --text-field",
                reader->text_key);
    if (reader->text.bytes[0] != '"')
        sp_fail(vm, "the value of \"%s\" is not a string", reader->text_key);
}

/* `["text", {"entities": [...]}]`. Gives false for any other array. */
static bool jsonl_open_pair(sp_jsonl_reader *reader, sp_json *json) {
    if (!sp_json_open(json, '[') || !sp_json_next_element(json) || sp_json_peek(json) != '"')
        return false;
    reader->text = sp_json_skip(json);
    if (!sp_json_next_element(json) || !sp_json_open(json, '{'))
        return false;
    sp_jsonl_gather(reader, json, &reader->top);
    return !sp_json_next_element(json);
}

bool sp_jsonl_is_empty_list(sp_slice value) {
    sp_json json = sp_json_over(value);
    return sp_json_open(&json, '[') && sp_json_peek(&json) == ']';
}

bool sp_jsonl_parse(sp_jsonl_reader *reader, sp_document *document) {
    reader->document = document;
    reader->ids = (sp_ids){0};
    reader->values =
        (sp_json_reader){.vm = document->vm, .ids = &reader->ids, .reads_record = true};
    reader->text_key = NULL;
    reader->mismatches = 0;
    sp_json json = sp_json_over(document->record->content);
    bool is_object = sp_json_open(&json, '{');
    if (is_object) {
        sp_jsonl_gather(reader, &json, &reader->top);
    } else if (!jsonl_open_pair(reader, &json)) {
        json = sp_json_over(document->record->content);
        sp_json_skip(&json);
        if (sp_json_finish(&json))
            sp_fail(document->vm, "a document must be an object, such as {\"text\":\"...\"}");
        jsonl_fail_syntax(reader, &json);
    }
    if (!sp_json_finish(&json))
        jsonl_fail_syntax(reader, &json);
    return is_object;
}

void sp_jsonl_open(sp_jsonl_reader *reader, sp_document *document) {
    if (sp_jsonl_parse(reader, document)) {
        reader->text_key = sp_text_field(document->options);
        reader->text = sp_jsonl_find_path(reader, &reader->top, reader->text_key);
        sp_jsonl_check_text(reader);
    }
    const sp_jsonl_member *spans = sp_jsonl_find(&reader->top, "spans");
    reader->has_own_spans = spans != NULL && spans->spelling.value.bytes[0] == '[' &&
                            !sp_jsonl_is_empty_list(spans->spelling.value);
}

bool sp_jsonl_offset(sp_slice value, int32_t *offset) {
    if (value.size > 2 && value.bytes[0] == '"')
        value = (sp_slice){value.bytes + 1, value.size - 2};
    else if (value.size > 2 && memcmp(value.bytes + value.size - 2, ".0", 2) == 0)
        value.size -= 2;
    return value.size > 0 && sp_json_integer(value, offset);
}

bool sp_jsonl_is_foreign_list(const sp_jsonl_member *member) {
    sp_json json = sp_json_over(member->spelling.value);
    sp_slice name = member->name;
    if (!sp_json_open(&json, '[') || !(sp_slice_is(name, "entities") || sp_slice_is(name, "ents") ||
                                       sp_slice_is(name, "label") || sp_slice_is(name, "labels") ||
                                       sp_slice_is(name, "annotations")))
        return false;
    int32_t start;
    if (sp_json_open(&json, '['))
        return sp_json_next_element(&json) && sp_json_peek(&json) != '"' &&
               sp_jsonl_offset(sp_json_skip(&json), &start);
    bool has_start = false;
    bool has_label = false;
    sp_json_member inner;
    for (bool is_object = sp_json_open(&json, '{');
         is_object && sp_json_next_member(&json, &inner);) {
        has_start |=
            sp_slice_is(inner.key, "\"start\"") || sp_slice_is(inner.key, "\"start_offset\"");
        has_label |= sp_slice_is(inner.key, "\"label\"");
    }
    return has_start && has_label;
}
