/* Finding annotations by type and position, as sequences or one at a time. */
#include "runtime/core/store.h"
#include "runtime/core/vm.h"

/* One type's annotations, as they are merged with the others. */
typedef struct query_stream {
    sp_span *span;
    sp_cursor cursor;
} query_stream;

static bool query_precedes(const sp_span *left, const sp_span *right) {
    uint64_t left_place = sp_span_place(left, false);
    uint64_t right_place = sp_span_place(right, false);
    return left_place < right_place || (left_place == right_place && left->serial < right->serial);
}

/* Restores a binary heap whose entry `at` may be too late for its position. */
static void query_sift(query_stream *heap, size_t count, size_t at) {
    for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        child += child + 1 < count && query_precedes(heap[child + 1].span, heap[child].span);
        if (query_precedes(heap[at].span, heap[child].span))
            return;
        query_stream earlier = heap[child];
        heap[child] = heap[at];
        heap[at] = earlier;
    }
}

sp_span **sp_annotations(sp_vm *vm, size_t *count) {
    const sp_store *store = &vm->store;
    sp_span **spans = sp_scratch(vm, store->count, sizeof(sp_span *));
    query_stream *heap = sp_scratch(vm, store->shelf_count, sizeof *heap);
    size_t streams = 0;
    sp_symbol type = store->newest;
    for (uint32_t i = 0; i < store->shelf_count; i++, type = store->shelves[type].previous) {
        sp_cursor cursor = sp_index_seek(&store->shelves[type].by_begin, 0);
        if (cursor.leaf)
            heap[streams++] = (query_stream){cursor.leaf->spans[cursor.at], cursor};
    }
    for (size_t at = streams / 2; at-- > 0;)
        query_sift(heap, streams, at);
    for (sp_span **out = spans; streams > 0; query_sift(heap, streams, 0)) {
        *out++ = heap->span;
        sp_cursor_advance(&heap->cursor);
        if (heap->cursor.leaf)
            heap->span = heap->cursor.leaf->spans[heap->cursor.at];
        else
            *heap = heap[--streams];
    }
    *count = store->count;
    return spans;
}

static void query_add(sp_vm *vm, sp_index *index, sp_span *span) {
    uint64_t place = sp_span_place(span, index->by_end);
    if (place == index->last_place || !sp_index_append(index, span, place))
        sp_index_insert(vm, index, span);
}

static void query_index_every_type(sp_vm *vm, sp_index *index) {
    size_t count;
    sp_span **spans = sp_annotations(vm, &count);
    for (size_t i = 0; i < count; i++)
        query_add(vm, index, spans[i]);
    index->in_use = true;
}

static void query_index_by_end(sp_vm *vm, sp_shelf *shelf) {
    shelf->by_end.by_end = true;
    for (sp_cursor cursor = sp_index_seek(&shelf->by_begin, 0); cursor.leaf;
         sp_cursor_advance(&cursor))
        query_add(vm, &shelf->by_end, cursor.leaf->spans[cursor.at]);
    shelf->by_end.in_use = true;
}

/* NULL if the document has never had the type. */
static sp_shelf *query_shelf(sp_vm *vm, sp_symbol type) {
    sp_store *store = &vm->store;
    if (type != SP_EVERY_TYPE)
        return type < store->capacity && store->shelves[type].by_begin.in_use
                   ? &store->shelves[type]
                   : NULL;
    if (!store->every_type.by_begin.in_use)
        query_index_every_type(vm, &store->every_type.by_begin);
    return &store->every_type;
}

sp_index *sp_store_index(sp_vm *vm, sp_symbol type) {
    sp_shelf *shelf = query_shelf(vm, type);
    return shelf ? &shelf->by_begin : NULL;
}

/* Walking backwards, a cursor stands after the next span to yield. */
static sp_cursor query_seek_back(sp_vm *vm, sp_shelf *shelf, int32_t offset) {
    if (!shelf->by_end.in_use)
        query_index_by_end(vm, shelf);
    sp_cursor cursor = {0};
    if (offset < INT32_MAX)
        cursor = sp_index_seek(&shelf->by_end, sp_index_place(offset + 1, INT32_MIN));
    const sp_leaf *last = shelf->by_end.last;
    return cursor.leaf || !last ? cursor : (sp_cursor){last, last->count};
}

static void query_open(sp_vm *vm, sp_query *query, sp_query_kind kind, sp_symbol type,
                       int32_t begin, int32_t end) {
    sp_shelf *shelf = query_shelf(vm, type);
    sp_cursor cursor = {0};
    if (shelf && kind == SP_PRECEDING)
        cursor = query_seek_back(vm, shelf, begin);
    else if (shelf)
        cursor = sp_index_seek(&shelf->by_begin,
                               sp_index_place(kind == SP_WITHIN ? begin : end, INT32_MIN));
    *query = (sp_query){NULL,      kind,        type,    kind == SP_WITHIN ? end : INT32_MAX,
                        cursor.at, cursor.leaf, SP_EMPTY};
}

static sp_span *query_step_back(sp_query *query) {
    if (query->next == 0) {
        if (!query->leaf->previous)
            return NULL;
        query->leaf = query->leaf->previous;
        query->next = query->leaf->count;
    }
    return query->leaf->spans[--query->next];
}

static sp_span *query_step_forward(sp_query *query) {
    for (;;) {
        if (query->next == query->leaf->count) {
            if (!query->leaf->next)
                return NULL;
            query->leaf = query->leaf->next;
            query->next = 0;
        }
        sp_span *span = query->leaf->spans[query->next++];
        if (span->end <= query->end)
            return span;
        if (span->begin > query->end)
            return NULL;
    }
}

sp_span *sp_query_next(sp_query *query) {
    if (query->leaf)
        return query->kind == SP_PRECEDING ? query_step_back(query) : query_step_forward(query);
    if (query->next >= SP_LENGTH(query->copy))
        return NULL;
    uint32_t at = query->next++;
    return SP_AS_SPAN(SP_ELEMENT(query->copy, at));
}

static sp_value query_take(sp_vm *vm, sp_query *query, uint32_t limit) {
    sp_value found = SP_EMPTY;
    for (sp_span *span; limit > 0 && (span = sp_query_next(query)) != NULL; limit--)
        found = sp_push(vm, found, SP_SPAN(span));
    return found;
}

void sp_query_start(sp_vm *vm, sp_query *query, sp_query_kind kind, sp_symbol type, int32_t begin,
                    int32_t end) {
    query_open(vm, query, kind, type, begin, end);
    query->outer = vm->store.queries;
    vm->store.queries = query;
    if (query->leaf)
        query_shelf(vm, type)->watchers++;
}

void sp_query_stop(sp_vm *vm, const sp_query *query) {
    vm->store.queries = query->outer;
    if (query->leaf)
        query_shelf(vm, query->type)->watchers--;
}

void sp_queries_detach(sp_vm *vm, sp_symbol type) {
    sp_shelf *shelf = query_shelf(vm, type);
    for (sp_query *query = vm->store.queries; query && shelf->watchers > 0; query = query->outer) {
        if (!query->leaf || query->type != type)
            continue;
        query->copy = query_take(vm, query, SP_ALL);
        query->leaf = NULL;
        query->next = 0;
        shelf->watchers--;
    }
}

static sp_value query_run(sp_vm *vm, sp_query_kind kind, sp_symbol type, int32_t begin, int32_t end,
                          uint32_t limit) {
    sp_query query;
    query_open(vm, &query, kind, type, begin, end);
    return query_take(vm, &query, limit);
}

sp_value sp_subspans(sp_vm *vm, int32_t begin, int32_t end, uint32_t limit) {
    return query_run(vm, SP_WITHIN, SP_EVERY_TYPE, begin, end, limit);
}

sp_value sp_instances_of(sp_vm *vm, sp_symbol type, int32_t begin, int32_t end, uint32_t limit) {
    return query_run(vm, SP_WITHIN, type, begin, end, limit);
}

sp_value sp_following(sp_vm *vm, sp_symbol type, int32_t begin, int32_t end, uint32_t limit) {
    return query_run(vm, SP_FOLLOWING, type, begin, end, limit);
}

sp_value sp_preceding(sp_vm *vm, sp_symbol type, int32_t begin, int32_t end, uint32_t limit) {
    return query_run(vm, SP_PRECEDING, type, begin, end, limit);
}

typedef struct query_harvest {
    sp_vm *vm;
    uint32_t wanted;
    bool skips_empty;
    sp_value found;
} query_harvest;

static bool query_gather(sp_span *span, void *context) {
    query_harvest *harvest = context;
    if (harvest->skips_empty && span->begin >= span->end)
        return true;
    harvest->found = sp_push(harvest->vm, harvest->found, SP_SPAN(span));
    return --harvest->wanted > 0;
}

static sp_value query_stab(query_harvest harvest, sp_symbol type, int32_t begin, int32_t end) {
    sp_shelf *shelf = query_shelf(harvest.vm, type);
    if (shelf)
        sp_index_stab(&shelf->by_begin, begin, end, query_gather, &harvest);
    return harvest.found;
}

sp_value sp_covering(sp_vm *vm, sp_symbol type, int32_t begin, int32_t end, uint32_t limit) {
    return query_stab((query_harvest){vm, limit, false, SP_EMPTY}, type, begin, end);
}

sp_value sp_overlapping(sp_vm *vm, sp_symbol type, int32_t begin, int32_t end, uint32_t limit) {
    if (begin >= end)
        return SP_EMPTY;
    return query_stab((query_harvest){vm, limit, true, SP_EMPTY}, type, end - 1, begin + 1);
}
