/* Finding annotations by type and position, as sequences or one at a time. */
#include "runtime/core/annotations/store.h"
#include "runtime/core/fast_paths.h"
#include "runtime/core/vm.h"

/* A loop copies at least this many annotations at a change, to pay for finding its place again. */
enum { QUERY_LEAST_COPIED = 16 };

/* One type's annotations, as they are merged with the others. */
typedef struct query_stream {
    sp_span *span;
    sp_cursor cursor;
} query_stream;

static inline bool query_precedes(const sp_span *left, const sp_span *right, bool by_end) {
    uint64_t left_place = sp_span_place(left, by_end);
    uint64_t right_place = sp_span_place(right, by_end);
    return left_place < right_place || (left_place == right_place && left->serial < right->serial);
}

/* Sifts an entry down a binary min-heap. */
static void query_sift(query_stream *heap, size_t count, size_t at) {
    for (size_t child = 2 * at + 1; child < count; at = child, child = 2 * at + 1) {
        if (child + 1 < count && query_precedes(heap[child + 1].span, heap[child].span, false))
            child++;
        if (query_precedes(heap[at].span, heap[child].span, false))
            return;
        query_stream earlier = heap[child];
        heap[child] = heap[at];
        heap[at] = earlier;
    }
}

/* A k-way merge of the indexes of all types. */
sp_span **sp_annotations(sp_vm *vm, size_t *count) {
    const sp_store *store = &vm->store;
    sp_span **spans = sp_scratch(vm, store->count, sizeof(sp_span *));
    query_stream *heap = sp_scratch(vm, store->type_count, sizeof *heap);
    size_t streams = 0;
    sp_symbol type = store->newest;
    for (uint32_t i = 0; i < store->type_count; i++, type = store->by_type[type].previous) {
        sp_cursor cursor = sp_index_first(&store->by_type[type].by_begin);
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
    sp_symbol type;
    for (uint32_t position = 0; sp_store_next_type(vm, &position, &type);)
        vm->store.by_type[type].can_append = false;
}

static void query_index_by_end(sp_vm *vm, sp_type_indexes *of_type) {
    of_type->by_end.by_end = true;
    for (sp_cursor cursor = sp_index_first(&of_type->by_begin); cursor.leaf;
         sp_cursor_advance(&cursor))
        query_add(vm, &of_type->by_end, cursor.leaf->spans[cursor.at]);
    of_type->by_end.in_use = true;
    of_type->can_append = false;
}

/* NULL if the document has never had the type. */
static sp_type_indexes *query_indexes(sp_vm *vm, sp_symbol type) {
    sp_store *store = &vm->store;
    if (type != SP_EVERY_TYPE)
        return type < store->capacity && store->by_type[type].by_begin.in_use
                   ? &store->by_type[type]
                   : NULL;
    if (!store->every_type.by_begin.in_use)
        query_index_every_type(vm, &store->every_type.by_begin);
    return &store->every_type;
}

sp_index *sp_store_index(sp_vm *vm, sp_symbol type) {
    sp_type_indexes *of_type = query_indexes(vm, type);
    return of_type ? &of_type->by_begin : NULL;
}

/* Walking backwards, a cursor stands after the next span to yield. */
static sp_cursor query_seek_back(sp_vm *vm, sp_type_indexes *of_type, int32_t offset) {
    if (!of_type->by_end.in_use)
        query_index_by_end(vm, of_type);
    sp_cursor cursor = {0};
    if (offset < INT32_MAX)
        cursor = sp_index_seek(&of_type->by_end, sp_index_place(offset + 1, INT32_MIN));
    const sp_leaf *last = of_type->by_end.last;
    return cursor.leaf || !last ? cursor : (sp_cursor){last, last->count};
}

static void query_open(sp_vm *vm, sp_query *query, sp_query_kind kind, sp_symbol type,
                       int32_t begin, int32_t end) {
    sp_type_indexes *of_type = query_indexes(vm, type);
    sp_cursor cursor = {0};
    if (of_type && kind == SP_PRECEDING)
        cursor = query_seek_back(vm, of_type, begin);
    else if (of_type)
        cursor = sp_index_seek(&of_type->by_begin,
                               sp_index_place(kind == SP_WITHIN ? begin : end, INT32_MIN));
    *query = (sp_query){.kind = kind,
                        .type = type,
                        .end = kind == SP_WITHIN ? end : INT32_MAX,
                        .next = cursor.at,
                        .leaf = cursor.leaf,
                        .copy = SP_EMPTY};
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

static sp_span *query_step(sp_query *query) {
    return query->kind == SP_PRECEDING ? query_step_back(query) : query_step_forward(query);
}

/* Goes back from the copy to the store, at the annotation `resume`. */
static SP_NOINLINE void query_resume(sp_vm *vm, sp_query *query) {
    const sp_type_indexes *of_type = query_indexes(vm, query->type);
    bool backwards = query->kind == SP_PRECEDING;
    sp_cursor cursor =
        sp_index_find(backwards ? &of_type->by_end : &of_type->by_begin, query->resume);
    query->leaf = cursor.leaf;
    query->next = cursor.at + backwards;
    query->copy = SP_EMPTY;
    query->resume = NULL;
}

sp_span *sp_query_next(sp_vm *vm, sp_query *query) {
    if (query->leaf)
        return query_step(query);
    if (query->next < SP_LENGTH(query->copy)) {
        uint32_t at = query->next++;
        return SP_AS_SPAN(SP_ELEMENT(query->copy, at));
    }
    if (!query->resume)
        return NULL;
    query_resume(vm, query);
    return query_step(query);
}

static bool query_reads_store(const sp_query *query) {
    return query->leaf || query->resume;
}

/* Whether the loop would come to `span` only after the place of `other`. */
static bool query_is_beyond(const sp_query *query, const sp_span *span, const sp_span *other) {
    return query->kind == SP_PRECEDING ? query_precedes(span, other, true)
                                       : query_precedes(other, span, false);
}

/* Copies the annotations that the loop has yet to see, up to a place beyond `changing`. The rest of
 * the store is as the loop first saw it, so the loop can go on there from `resume`. */
static void query_copy_past(sp_vm *vm, sp_query *query, const sp_span *changing) {
    sp_query ahead = *query;
    if (query->leaf)
        query->next = 0;
    else
        query_resume(vm, &ahead);
    query->leaf = NULL;
    for (uint32_t copied = 0; (query->resume = query_step(&ahead)) != NULL; copied++) {
        if (copied >= QUERY_LEAST_COPIED && query_is_beyond(query, query->resume, changing))
            return;
        query->copy = sp_push(vm, query->copy, SP_SPAN(query->resume));
    }
}

static void query_warn_loops(sp_vm *vm, sp_type_indexes *of_type, sp_symbol type,
                             const sp_span *span) {
    uint32_t left = of_type->open_loops;
    for (sp_query *query = vm->store.queries; query && left > 0; query = query->outer) {
        if (query->type != type || !query_reads_store(query))
            continue;
        left--;
        query_copy_past(vm, query, span);
        if (!query_reads_store(query))
            of_type->open_loops--;
    }
}

void sp_query_warn_loops(sp_vm *vm, const sp_span *span) {
    sp_store *store = &vm->store;
    if (span->type < store->capacity && store->by_type[span->type].open_loops > 0)
        query_warn_loops(vm, &store->by_type[span->type], span->type, span);
    if (store->every_type.open_loops > 0)
        query_warn_loops(vm, &store->every_type, SP_EVERY_TYPE, span);
}

void sp_query_start(sp_vm *vm, sp_query *query, sp_query_kind kind, sp_symbol type, int32_t begin,
                    int32_t end) {
    query_open(vm, query, kind, type, begin, end);
    query->outer = vm->store.queries;
    vm->store.queries = query;
    if (!query->leaf)
        return;
    sp_type_indexes *of_type = query_indexes(vm, type);
    of_type->open_loops++;
    of_type->can_append = false;
}

void sp_query_stop(sp_vm *vm, const sp_query *query) {
    vm->store.queries = query->outer;
    if (query_reads_store(query))
        query_indexes(vm, query->type)->open_loops--;
}

static sp_value query_run(sp_vm *vm, sp_query_kind kind, sp_symbol type, int32_t begin, int32_t end,
                          uint32_t limit) {
    sp_query query;
    query_open(vm, &query, kind, type, begin, end);
    sp_value found = SP_EMPTY;
    for (sp_span *span; query.leaf && limit > 0 && (span = query_step(&query)) != NULL; limit--)
        found = sp_push_inline(vm, found, SP_SPAN(span));
    return found;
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

typedef struct query_results {
    sp_vm *vm;
    uint32_t wanted;
    bool skips_empty;
    sp_value found;
} query_results;

static bool query_gather(sp_span *span, void *context) {
    query_results *results = context;
    if (results->skips_empty && span->begin >= span->end)
        return true;
    results->found = sp_push(results->vm, results->found, SP_SPAN(span));
    return --results->wanted > 0;
}

static sp_value query_stab(query_results results, sp_symbol type, int32_t begin, int32_t end) {
    sp_type_indexes *of_type = query_indexes(results.vm, type);
    if (of_type)
        sp_index_stab(&of_type->by_begin, begin, end, query_gather, &results);
    return results.found;
}

sp_value sp_covering(sp_vm *vm, sp_symbol type, int32_t begin, int32_t end, uint32_t limit) {
    return query_stab((query_results){vm, limit, false, SP_EMPTY}, type, begin, end);
}

sp_value sp_overlapping(sp_vm *vm, sp_symbol type, int32_t begin, int32_t end, uint32_t limit) {
    if (begin >= end)
        return SP_EMPTY;
    return query_stab((query_results){vm, limit, true, SP_EMPTY}, type, end - 1, begin + 1);
}
