/* Takes a caller's document and gives a machine that is ready to run, and the other way round. */
#include "runtime/embed/transfer.h"

#include "runtime/core/annotations/store.h"
#include "runtime/core/text/decode.h"
#include "runtime/core/values/map.h"
#include "runtime/core/values/print.h"
#include "runtime/core/values/strings.h"
#include "runtime/host/formats/fields.h"

/* A hidden field that holds a span's index in the input. Its address would not do, since a span
 * that the program drops may be collected, and its place taken by another. */
#define TRANSFER_ORIGIN "origin"

typedef struct transfer_reader {
    sp_vm *vm;
    sp_span **spans;
    size_t count;
} transfer_reader;

typedef struct transfer_writer {
    sp_vm *vm;
    sp_selection selection;
    bool knows_maps; /* The caller knows SPANIEL_MAP. */
    bool from_input; /* The field that is being written is still as the caller gave it. */
    sp_symbol origin;
    const char **names; /* By symbol, each made when it is first needed. */
} transfer_writer;

static void transfer_check_array(sp_vm *vm, const void *items, size_t count, const char *what) {
    if (!items && count > 0)
        sp_fail(vm, "%s is NULL, but its size is %zu", what, count);
}

void sp_transfer_check_text(sp_vm *vm, const char *bytes, size_t size, const char *what) {
    transfer_check_array(vm, bytes, size, what);
    size_t valid = size > 0 ? sp_utf8_valid_size(bytes, size) : 0;
    if (valid < size)
        sp_fail(vm, "%s is not UTF-8 at byte %zu", what, valid);
}

static sp_symbol transfer_read_name(sp_vm *vm, const char *name, const char *what) {
    if (!name)
        sp_fail(vm, "%s is NULL", what);
    sp_transfer_check_text(vm, name, strlen(name), what);
    return sp_intern(vm, name, strlen(name));
}

static sp_value transfer_read_value(const transfer_reader *in, const spaniel_value *value,
                                    int depth);

static void transfer_check_depth(sp_vm *vm, int depth, const char *what) {
    if (depth == SP_MAX_VALUE_DEPTH)
        sp_fail(vm, "a field holds %s nested more than %d deep", what, SP_MAX_VALUE_DEPTH);
    sp_check_stack(vm);
    sp_check_stop(vm);
}

static sp_value transfer_read_map(const transfer_reader *in, const spaniel_value *value,
                                  int depth) {
    transfer_check_depth(in->vm, depth, "Maps");
    transfer_check_array(in->vm, value->as.pairs, value->size, "a Map");
    sp_map *map = sp_map_new(in->vm);
    for (size_t i = 0; i < value->size; i++) {
        const spaniel_pair *pair = &value->as.pairs[i];
        sp_value key = transfer_read_value(in, &pair->key, depth + 1);
        sp_map_set(in->vm, map, key, transfer_read_value(in, &pair->value, depth + 1));
    }
    return SP_MAP(map);
}

static sp_value transfer_read_sequence(const transfer_reader *in, const spaniel_value *value,
                                       int depth) {
    transfer_check_depth(in->vm, depth, "sequences");
    transfer_check_array(in->vm, value->as.items, value->size, "a sequence");
    sp_value sequence = SP_EMPTY;
    for (size_t i = 0; i < value->size; i++) {
        sp_value item = transfer_read_value(in, &value->as.items[i], depth + 1);
        sequence = sp_push(in->vm, sequence, item);
    }
    return sequence;
}

static sp_value transfer_read_value(const transfer_reader *in, const spaniel_value *value,
                                    int depth) {
    switch (value->kind) {
    case SPANIEL_NULL: return SP_NULL;
    case SPANIEL_BOOLEAN: return SP_BOOLEAN(value->as.boolean);
    case SPANIEL_INTEGER: return SP_INTEGER(value->as.integer);
    case SPANIEL_FLOAT: return sp_float_new(in->vm, value->as.number);
    case SPANIEL_STRING:
        sp_transfer_check_text(in->vm, value->as.string, value->size, "a field's string");
        return SP_STRING(sp_string_new(in->vm, value->size ? value->as.string : "", value->size));
    case SPANIEL_SPAN:
        if (value->as.span >= in->count)
            sp_fail(in->vm, "a field refers to span %zu, but the document has %zu spans",
                    value->as.span, in->count);
        return SP_SPAN(in->spans[value->as.span]);
    case SPANIEL_SEQUENCE: return transfer_read_sequence(in, value, depth);
    case SPANIEL_MAP: return transfer_read_map(in, value, depth);
    }
    sp_fail(in->vm, "a field's value has the unknown kind %d", (int)value->kind);
}

static void transfer_read_fields(const transfer_reader *in, sp_span *span,
                                 const spaniel_field *fields, size_t count) {
    transfer_check_array(in->vm, fields, count, "a list of fields");
    for (size_t i = 0; i < count; i++) {
        transfer_read_name(in->vm, fields[i].name, "a field's name");
        sp_symbol name = sp_field_named(in->vm, fields[i].name, strlen(fields[i].name), "");
        sp_span_set_input(in->vm, span, name, transfer_read_value(in, &fields[i].value, 0));
    }
}

static sp_span *transfer_read_span(sp_vm *vm, const spaniel_span *given, size_t index,
                                   bool posted) {
    sp_span *span = sp_span_new(vm, given->begin, given->end);
    if (!posted) {
        if (given->type)
            span->type = transfer_read_name(vm, given->type, "a span's type");
        return span;
    }
    if (given->begin < 0 || given->begin > given->end || given->end > vm->text.length)
        sp_fail(vm, "annotation %zu is [%d, %d], but the text has %d characters", index,
                (int)given->begin, (int)given->end, (int)vm->text.length);
    span->type = transfer_read_name(vm, given->type, "an annotation's type");
    sp_post_valid(vm, span);
    return span;
}

void sp_transfer_in(sp_vm *vm, const spaniel_document *input) {
    if (!input)
        sp_fail(vm, "the document is NULL");
    sp_transfer_check_text(vm, input->text, input->size, "the text");
    sp_vm_set_text(vm, input->text ? input->text : "", input->size);

    transfer_reader in = {vm, NULL, input->annotation_count + input->reference_count};
    transfer_check_array(vm, input->spans, in.count, "the list of spans");
    if (in.count > 0)
        in.spans = sp_scratch(vm, in.count, sizeof(sp_span *));
    for (size_t i = 0; i < in.count; i++)
        in.spans[i] = transfer_read_span(vm, &input->spans[i], i, i < input->annotation_count);
    sp_symbol origin = sp_intern_hidden(vm, TRANSFER_ORIGIN);
    for (size_t i = 0; i < in.count; i++) {
        transfer_read_fields(&in, in.spans[i], input->spans[i].fields, input->spans[i].field_count);
        sp_span_set_hidden(vm, in.spans[i], origin, SP_INTEGER(i));
    }
    transfer_read_fields(&in, vm->document, input->fields, input->field_count);
}

static const char *transfer_write_name(sp_vm *vm, sp_slice name) {
    const char *copy = sp_string_new_terminated(vm, name.bytes, name.size)->bytes;
    if (strlen(copy) < name.size)
        sp_fail(vm, "the name that starts '%s' holds a NUL, so it cannot be given to C", copy);
    return copy;
}

static const char *transfer_write_type(const transfer_writer *out, sp_symbol type) {
    if (type != SP_NO_SYMBOL && !out->names[type]) {
        const sp_string *name = sp_symbol_name(out->vm, type);
        out->names[type] = transfer_write_name(out->vm, (sp_slice){name->bytes, name->size});
    }
    return out->names[type];
}

static void transfer_write_value(const transfer_writer *out, sp_value value, spaniel_value *to,
                                 int depth);

static void transfer_write_sequence(const transfer_writer *out, sp_value value, spaniel_value *to,
                                    int depth) {
    sp_check_nesting(out->vm, depth, "write");
    size_t count = SP_LENGTH(value);
    spaniel_value *items = count > 0 ? sp_scratch(out->vm, count, sizeof *items) : NULL;
    for (size_t i = 0; i < count; i++)
        transfer_write_value(out, SP_ELEMENT(value, i), &items[i], depth + 1);
    *to = (spaniel_value){SPANIEL_SEQUENCE, count, {.items = items}};
}

/* A caller walks a result as a tree, so a Map that holds itself fails here, as too deep. */
static void transfer_write_map(const transfer_writer *out, const sp_map *map, spaniel_value *to,
                               int depth) {
    sp_check_nesting(out->vm, depth, "write");
    size_t count = sp_map_count(map);
    spaniel_pair *pairs = count > 0 ? sp_scratch(out->vm, count, sizeof *pairs) : NULL;
    sp_map_entry entry;
    uint32_t position = 0;
    for (size_t i = 0; i < count && sp_map_next(map, &position, &entry); i++) {
        transfer_write_value(out, entry.key, &pairs[i].key, depth + 1);
        transfer_write_value(out, entry.value, &pairs[i].value, depth + 1);
    }
    *to = (spaniel_value){SPANIEL_MAP, count, {.pairs = pairs}};
    if (out->knows_maps)
        return;
    /* A pair is laid out like a sequence of two items. */
    spaniel_value *items = count > 0 ? sp_scratch(out->vm, count, sizeof *items) : NULL;
    for (size_t i = 0; i < count; i++)
        items[i] = (spaniel_value){SPANIEL_SEQUENCE, 2, {.items = &pairs[i].key}};
    *to = (spaniel_value){SPANIEL_SEQUENCE, count, {.items = items}};
}

static void transfer_write_value(const transfer_writer *out, sp_value value, spaniel_value *to,
                                 int depth) {
    if (!out->from_input)
        value = sp_unwrap(value);
    switch (SP_IS_SEQUENCE(value) ? SP_TAG_SEQUENCE : SP_TAG(value)) {
    case SP_TAG_NULL: *to = (spaniel_value){.kind = SPANIEL_NULL}; break;
    case SP_TAG_BOOLEAN:
        *to = (spaniel_value){.kind = SPANIEL_BOOLEAN, .as.boolean = SP_AS_BOOLEAN(value)};
        break;
    case SP_TAG_INTEGER:
        *to = (spaniel_value){.kind = SPANIEL_INTEGER, .as.integer = SP_AS_INTEGER(value)};
        break;
    case SP_TAG_FLOAT:
        *to = (spaniel_value){.kind = SPANIEL_FLOAT, .as.number = SP_AS_FLOAT(value)};
        break;
    case SP_TAG_STRING:
        *to = (spaniel_value){.kind = SPANIEL_STRING, .size = SP_AS_STRING(value)->size};
        to->as.string =
            sp_string_new_terminated(out->vm, SP_AS_STRING(value)->bytes, to->size)->bytes;
        break;
    case SP_TAG_SPAN:
        *to = (spaniel_value){.kind = SPANIEL_SPAN};
        to->as.span = sp_reference_number(&out->selection, SP_AS_SPAN(value)) - 1;
        break;
    case SP_TAG_MAP: transfer_write_map(out, SP_AS_MAP(value), to, depth); break;
    default: transfer_write_sequence(out, value, to, depth);
    }
}

static const spaniel_field *transfer_write_fields(transfer_writer *out, const sp_span *span,
                                                  size_t *count) {
    sp_field_entry only;
    uint32_t entry_count;
    const sp_field_entry *entries = sp_span_entries(span, &only, &entry_count);
    spaniel_field *fields = NULL;
    *count = 0;
    for (uint32_t i = 0; i < entry_count; i++) {
        sp_field field;
        if (!sp_entry_is_written(out->vm, entries[i], &field))
            continue;
        if (!fields)
            fields = sp_scratch(out->vm, entry_count - i, sizeof *fields);
        spaniel_field *to = &fields[(*count)++];
        to->name = transfer_write_name(out->vm, sp_field_spelling(out->vm, field.name, ""));
        out->from_input = field.from_input;
        transfer_write_value(out, field.value, &to->value, 0);
    }
    return fields;
}

static void transfer_write_span(transfer_writer *out, const sp_span *span, spaniel_span *to) {
    const sp_document_text *text = &out->vm->text;
    sp_value origin = sp_span_get(out->vm, span, out->origin);
    *to = (spaniel_span){.type = transfer_write_type(out, span->type),
                         .begin = span->begin,
                         .end = span->end,
                         .origin = origin == SP_NULL ? -1 : SP_AS_INTEGER(origin)};
    to->fields = transfer_write_fields(out, span, &to->field_count);
    if (span->begin >= 0 && span->begin <= span->end && span->end <= text->length) {
        uint32_t first = sp_text_byte(text, span->begin);
        to->text = text->bytes + first;
        to->size = sp_text_byte(text, span->end) - first;
    }
}

void sp_transfer_out(sp_vm *vm, int version, spaniel_document *output) {
    transfer_writer out = {
        .vm = vm, .knows_maps = version >= 2, .origin = sp_intern_hidden(vm, TRANSFER_ORIGIN)};
    out.names = sp_scratch_zeroed(vm, vm->symbols.count, sizeof *out.names);
    sp_select_all(vm, &out.selection);

    size_t count = out.selection.count;
    spaniel_span *spans = count > 0 ? sp_scratch(vm, count, sizeof *spans) : NULL;
    for (size_t i = 0; i < count; i++)
        transfer_write_span(&out, out.selection.spans[i], &spans[i]);
    *output = (spaniel_document){.text = vm->text.bytes,
                                 .size = vm->text.size,
                                 .spans = spans,
                                 .annotation_count = out.selection.posted,
                                 .reference_count = count - out.selection.posted};
    output->fields = transfer_write_fields(&out, vm->document, &output->field_count);
}
