/* Posting, changing and removing annotations, so that every index stays in order. */
#include "runtime/core/annotations/store.h"

#include "runtime/core/memory/memory.h"
#include "runtime/core/values/span.h"
#include "runtime/core/vm.h"

/* The hidden field that holds the site where an annotation became invalid. */
#define STORE_INVALID_SINCE "invalid since"

static void store_grow(sp_vm *vm) {
    sp_store *store = &vm->store;
    uint32_t capacity = vm->symbols.capacity;
    sp_type_indexes *by_type = sp_reallocate(store->by_type, capacity * sizeof *by_type);
    if (!by_type)
        sp_fail_memory(vm);
    memset(by_type + store->capacity, 0, (capacity - store->capacity) * sizeof *by_type);
    store->by_type = by_type;
    store->capacity = capacity;
}

/* The indexes of a type, which comes into use if it is new. */
static sp_type_indexes *store_indexes_of(sp_vm *vm, sp_symbol type) {
    sp_store *store = &vm->store;
    if (type >= store->capacity)
        store_grow(vm);
    sp_type_indexes *of_type = &store->by_type[type];
    if (!of_type->by_begin.in_use) {
        of_type->by_begin.in_use = true;
        of_type->previous = store->newest;
        store->newest = type;
        store->type_count++;
    }
    return of_type;
}

static void store_insert(sp_vm *vm, sp_span *span) {
    sp_type_indexes *of_type = store_indexes_of(vm, span->type);
    sp_index *indexes[] = {&of_type->by_begin, &of_type->by_end, &vm->store.every_type.by_begin};
    bool is_newest = span->serial == vm->store.serial;
    for (size_t i = 0; i < SP_COUNT(indexes); i++) {
        sp_index *index = indexes[i];
        if (index->in_use &&
            !(is_newest && sp_index_append(index, span, sp_span_place(span, index->by_end))))
            sp_index_insert(vm, index, span);
    }
    vm->store.count++;
}

static void store_remove(sp_vm *vm, const sp_span *span) {
    if (vm->store.queries)
        sp_query_warn_loops(vm, span);
    sp_type_indexes *of_type = store_indexes_of(vm, span->type);
    sp_index *indexes[] = {&of_type->by_begin, &of_type->by_end, &vm->store.every_type.by_begin};
    for (size_t i = 0; i < SP_COUNT(indexes); i++)
        if (indexes[i]->in_use)
            sp_index_remove(indexes[i], span);
    vm->store.count--;
}

static bool store_is_valid(const sp_vm *vm, const sp_span *span) {
    return span->type != SP_NO_SYMBOL && span->begin >= 0 && span->begin <= span->end &&
           span->end <= vm->text.length;
}

/* A posted span leaves its indexes while it changes. Gives whether it has moved in them. */
static bool store_change(sp_vm *vm, sp_span *span, int32_t begin, int32_t end, sp_symbol type) {
    bool moves =
        span->serial != 0 && (span->begin != begin || span->end != end || span->type != type);
    if (moves)
        store_remove(vm, span);
    span->begin = begin;
    span->end = end;
    span->type = type;
    if (moves) {
        if (vm->store.queries)
            sp_query_warn_loops(vm, span);
        store_insert(vm, span);
    }
    return moves;
}

/* An annotation may be invalid for a while, so it is only noted here, and checked at the end. */
static void store_note_if_invalid(sp_vm *vm, sp_span *span) {
    if (store_is_valid(vm, span))
        return;
    vm->store.may_be_invalid = true;
    if (vm->running)
        sp_span_set_hidden(vm, span, sp_intern_hidden(vm, STORE_INVALID_SINCE),
                           SP_INTEGER(vm->registers.at));
}

void sp_span_move(sp_vm *vm, sp_span *span, int32_t begin, int32_t end) {
    if (store_change(vm, span, begin, end, span->type))
        store_note_if_invalid(vm, span);
}

void sp_span_relabel(sp_vm *vm, sp_span *span, sp_symbol type) {
    if (store_change(vm, span, span->begin, span->end, type))
        store_note_if_invalid(vm, span);
}

static void store_assign_serial(sp_vm *vm, sp_span *span) {
    if (vm->store.serial == SP_MAX_ANNOTATIONS)
        sp_fail(vm, "more than %u annotations were posted to one document", SP_MAX_ANNOTATIONS);
    span->serial = ++vm->store.serial;
}

static void store_post(sp_vm *vm, sp_span *span, sp_symbol type) {
    store_change(vm, span, span->begin, span->end, type);
    if (span->serial != 0)
        return;
    store_assign_serial(vm, span);
    if (vm->store.queries)
        sp_query_warn_loops(vm, span);
    store_insert(vm, span);
}

void sp_post_valid(sp_vm *vm, sp_span *span) {
    store_assign_serial(vm, span);
    store_insert(vm, span);
}

void sp_post(sp_vm *vm, sp_span *span, sp_symbol type) {
    vm->store.may_be_invalid = true;
    sp_span_relabel(vm, span, type);
    store_post(vm, span, type);
}

static void store_explain(sp_vm *vm, sp_span *span) {
    const sp_line *line = &vm->program->lines[sp_vm_site(vm)->line];
    sp_buffer_clear(&vm->work);
    sp_buffer_format(&vm->work, "%s:%u", line->file, line->number);
    if (vm->work.failed)
        sp_fail_memory(vm);
    sp_symbol place = sp_intern(vm, vm->work.bytes, vm->work.size);
    sp_span_set_field(vm, span, SP_SYMBOL_POSTED_BY, SP_STRING(sp_symbol_name(vm, place)));
}

static sp_symbol store_line_field(sp_vm *vm) {
    return sp_intern_hidden(vm, "posting line");
}

int32_t sp_posting_line(sp_vm *vm, const sp_span *span) {
    sp_value line = sp_span_get(vm, span, store_line_field(vm));
    return line == SP_NULL ? -1 : SP_AS_INTEGER(line);
}

static SP_NOINLINE sp_span *store_annotate(sp_vm *vm, sp_span *span, sp_symbol type) {
    sp_check_range(vm, span->begin, span->end, "annotate");
    store_post(vm, span, type);
    if (vm->settings.explain)
        store_explain(vm, span);
    if (vm->settings.note_lines)
        sp_span_set_hidden(vm, span, store_line_field(vm), SP_INTEGER(sp_vm_site(vm)->line));
    sp_type_indexes *of_type = &vm->store.by_type[type];
    of_type->can_append = of_type->open_loops == 0 && !of_type->by_end.in_use &&
                          !vm->store.every_type.by_begin.in_use && !vm->settings.explain &&
                          !vm->settings.note_lines;
    return span;
}

/* Most annotations are new, come in order, and have only one index to enter. */
sp_span *sp_annotate(sp_vm *vm, sp_span *span, sp_symbol type) {
    sp_store *store = &vm->store;
    if (span->serial != 0 || type >= store->capacity || store->serial == SP_MAX_ANNOTATIONS ||
        (uint32_t)span->begin > (uint32_t)span->end ||
        (uint32_t)span->end > (uint32_t)vm->text.length)
        return store_annotate(vm, span, type);
    sp_type_indexes *of_type = &store->by_type[type];
    if (!of_type->can_append ||
        !sp_index_append(&of_type->by_begin, span, sp_span_place(span, false)))
        return store_annotate(vm, span, type);
    span->type = type;
    span->serial = ++store->serial;
    store->count++;
    return span;
}

void sp_unannotate(sp_vm *vm, sp_span *span) {
    if (span->serial != 0)
        store_remove(vm, span);
    span->serial = 0;
}

bool sp_store_next_type(const sp_vm *vm, uint32_t *position, sp_symbol *type) {
    const sp_store *store = &vm->store;
    if (*position == store->type_count)
        return false;
    *type = *position == 0 ? store->newest : store->by_type[*type].previous;
    ++*position;
    return true;
}

size_t sp_annotation_count_of(const sp_vm *vm, sp_symbol type) {
    return type < vm->store.capacity ? vm->store.by_type[type].by_begin.count : 0;
}

static SP_NORETURN void store_reject(sp_vm *vm, const sp_span *span) {
    sp_value site = sp_span_get(vm, span, sp_intern_hidden(vm, STORE_INVALID_SINCE));
    vm->running = site != SP_NULL;
    SP_SHARED_STORE(vm->registers.at, (uint32_t)SP_AS_INTEGER(site));
    if (span->type == SP_NO_SYMBOL)
        sp_fail(vm, "the annotation [%d, %d] is left without a type", span->begin, span->end);
    const sp_string *type = sp_symbol_name(vm, span->type);
    sp_fail(vm,
            "the %.*s annotation is left at [%d, %d], which is no range of the document, [0, %d]",
            (int)type->size, type->bytes, span->begin, span->end, vm->text.length);
}

void sp_store_check(sp_vm *vm) {
    const sp_store *store = &vm->store;
    sp_symbol type = store->newest;
    for (uint32_t i = 0; i < store->type_count; i++, type = store->by_type[type].previous)
        for (sp_cursor cursor = sp_index_first(&store->by_type[type].by_begin); cursor.leaf;
             sp_cursor_advance(&cursor))
            if (!store_is_valid(vm, cursor.leaf->spans[cursor.at]))
                store_reject(vm, cursor.leaf->spans[cursor.at]);
}

void sp_store_reset(sp_store *store) {
    for (; store->type_count > 0; store->type_count--) {
        sp_type_indexes *of_type = &store->by_type[store->newest];
        store->newest = of_type->previous;
        *of_type = (sp_type_indexes){0};
    }
    *store = (sp_store){.by_type = store->by_type, .capacity = store->capacity};
}
