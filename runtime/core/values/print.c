/* The printed form of values, and the built-in procedures that print. */
#include "runtime/core/values/print.h"

#include "runtime/core/values/builtins.h"
#include "runtime/core/values/map.h"
#include "runtime/core/values/span.h"
#include "runtime/core/values/strings.h"
#include "runtime/core/vm.h"

#include <stdlib.h>

/* Printed text is offered to the machine's owner in pieces of about this size. */
enum { PRINT_DRAIN_SIZE = 64 << 10 };

typedef struct print_field {
    const sp_string *name;
    sp_value value;
} print_field;

typedef struct print_walk {
    sp_vm *vm;
    sp_buffer *out;
    size_t most_links; /* For one element of the value: see SP_MAX_PRINTED_LINKS. */
    size_t links;
} print_walk;

void sp_check_nesting(sp_vm *vm, int depth, const char *action) {
    if (depth >= SP_MAX_VALUE_DEPTH)
        sp_fail(vm, "cannot %s a value that nests more than %d deep", action, SP_MAX_VALUE_DEPTH);
    sp_check_stack(vm);
    sp_check_stop(vm);
}

static void print_value(print_walk *walk, sp_value value, int depth);

/* Checks the limits on the way into a span, a Map or a sequence. */
static void print_descend(print_walk *walk, int depth) {
    sp_check_nesting(walk->vm, depth, "print");
    if (++walk->links > walk->most_links)
        sp_fail(walk->vm,
                "cannot print a value whose parts link to each other by more than %d paths; "
                "print the fields that you need",
                SP_MAX_PRINTED_LINKS);
}

static int print_compare_fields(const void *left, const void *right) {
    return sp_string_compare(((const print_field *)left)->name, ((const print_field *)right)->name);
}

/* `type` and the fields that are not null, by name. */
static print_field *print_sorted_fields(sp_vm *vm, const sp_span *span, size_t *count) {
    size_t capacity = 0;
    print_field *fields = NULL;
    sp_field field = {SP_SYMBOL_TYPE, false, sp_span_get(vm, span, SP_SYMBOL_TYPE)};
    uint32_t position = 0;
    do {
        if (sp_unwrap(field.value) == SP_NULL && field.name != SP_SYMBOL_TYPE)
            continue;
        fields = sp_scratch_grow(vm, fields, *count, &capacity, sizeof *fields);
        fields[(*count)++] = (print_field){sp_symbol_name(vm, field.name), field.value};
    } while (sp_span_next_field(vm, span, &position, &field));
    qsort(fields, *count, sizeof *fields, print_compare_fields);
    return fields;
}

static void print_span(print_walk *walk, sp_span *span, int depth) {
    sp_buffer *out = walk->out;
    if (span->object.flags & SP_SPAN_VISITING) {
        sp_buffer_add_text(out, "[...]");
        return;
    }
    print_descend(walk, depth);
    size_t count = 0;
    const print_field *fields = print_sorted_fields(walk->vm, span, &count);
    span->object.flags |= SP_SPAN_VISITING;
    sp_buffer_format(out, "[begin=%d,end=%d", span->begin, span->end);
    for (size_t i = 0; i < count; i++) {
        sp_buffer_add_byte(out, ',');
        sp_buffer_add(out, fields[i].name->bytes, fields[i].name->size);
        sp_buffer_add_byte(out, '=');
        print_value(walk, fields[i].value, depth + 1);
    }
    sp_buffer_add_byte(out, ']');
    span->object.flags &= (uint8_t)~SP_SPAN_VISITING;
}

static void print_map(print_walk *walk, sp_map *map, int depth) {
    if (!sp_map_enter(map)) {
        sp_buffer_add_text(walk->out, "{...}");
        return;
    }
    print_descend(walk, depth);
    sp_buffer_add_byte(walk->out, '{');
    const char *separator = "";
    sp_map_entry entry;
    for (uint32_t position = 0; sp_map_next(map, &position, &entry); separator = ", ") {
        sp_buffer_add_text(walk->out, separator);
        print_value(walk, entry.key, depth + 1);
        sp_buffer_add_text(walk->out, ": ");
        print_value(walk, entry.value, depth + 1);
    }
    sp_buffer_add_byte(walk->out, '}');
    sp_map_leave(map);
}

static void print_sequence(print_walk *walk, const sp_sequence *sequence, int depth) {
    print_descend(walk, depth);
    for (uint32_t i = 0; i < sequence->count; i++) {
        if (depth == 0)
            walk->links = 0;
        sp_buffer_add_text(walk->out, i == 0 ? "[" : ", ");
        print_value(walk, sequence->items[i], depth + 1);
    }
    sp_buffer_add_byte(walk->out, ']');
}

static void print_value(print_walk *walk, sp_value value, int depth) {
    sp_buffer *out = walk->out;
    value = sp_unwrap(value);
    switch (SP_TAG(value)) {
    case SP_TAG_NULL: sp_buffer_add_text(out, "null"); break;
    case SP_TAG_BOOLEAN: sp_buffer_add_text(out, SP_AS_BOOLEAN(value) ? "true" : "false"); break;
    case SP_TAG_INTEGER: sp_buffer_add_integer(out, SP_AS_INTEGER(value)); break;
    case SP_TAG_EMPTY: sp_buffer_add_text(out, "[]"); break;
    case SP_TAG_FLOAT: sp_format_float(out, SP_AS_FLOAT(value)); break;
    case SP_TAG_STRING:
        sp_buffer_add(out, SP_AS_STRING(value)->bytes, SP_AS_STRING(value)->size);
        break;
    case SP_TAG_SPAN: print_span(walk, SP_AS_SPAN(value), depth); break;
    case SP_TAG_SEQUENCE: print_sequence(walk, SP_AS_SEQUENCE(value), depth); break;
    case SP_TAG_MAP: print_map(walk, SP_AS_MAP(value), depth); break;
    }
    if (out->failed)
        sp_fail_memory(walk->vm);
    sp_check_memory(walk->vm, out == &walk->vm->printed ? 0 : out->size);
}

void sp_format_value(sp_vm *vm, sp_buffer *out, sp_value value) {
    size_t most_links = SP_MAX_PRINTED_LINKS + vm->heap.size / sizeof(sp_value);
    print_value(&(print_walk){vm, out, most_links, 0}, value, 0);
}

void sp_describe_value(sp_buffer *out, sp_value value) {
    value = sp_unwrap(value);
    if (value == SP_NULL)
        sp_buffer_add_text(out, "null");
    else if (value == SP_EMPTY)
        sp_buffer_add_text(out, "an empty Sequence");
    else if (SP_TAG(value) == SP_TAG_SEQUENCE)
        sp_buffer_format(out, "a Sequence of %u elements", SP_AS_SEQUENCE(value)->count);
    else
        sp_buffer_format(out, "%s %s", SP_TAG(value) == SP_TAG_INTEGER ? "an" : "a",
                         sp_type_name(value));
}

static void print_finish(sp_vm *vm, bool ends_line) {
    if (ends_line)
        sp_buffer_add_byte(&vm->printed, '\n');
    if (vm->printed.failed)
        sp_fail_memory(vm);
    if (vm->settings.drain_printed &&
        (vm->printed.size >= PRINT_DRAIN_SIZE || vm->settings.prints_at_once))
        vm->settings.drain_printed(vm, vm->settings.context);
}

void sp_print(sp_vm *vm, sp_value value) {
    sp_format_value(vm, &vm->printed, value);
    print_finish(vm, false);
}

void sp_println(sp_vm *vm, sp_value value) {
    sp_format_value(vm, &vm->printed, value);
    print_finish(vm, true);
}

void sp_print_string(sp_vm *vm, const sp_string *string, bool ends_line) {
    sp_buffer_add(&vm->printed, string->bytes, string->size);
    sp_check_memory(vm, 0);
    print_finish(vm, ends_line);
}

const sp_string *sp_to_string(sp_vm *vm, sp_value value) {
    if (SP_TAG(value) == SP_TAG_STRING)
        return SP_AS_STRING(value);
    sp_buffer_clear(&vm->work);
    sp_format_value(vm, &vm->work, value);
    return sp_string_from_buffer(vm, &vm->work);
}

const sp_string *sp_as_text(sp_vm *vm, sp_value value) {
    value = sp_unwrap(value);
    if (SP_TAG(value) == SP_TAG_SPAN)
        return sp_text(vm, SP_AS_SPAN(value)->begin, SP_AS_SPAN(value)->end);
    return sp_to_string(vm, value);
}
