/* An index keeps spans in order. It is a B+ tree that is also an interval tree: each branch
 * records, for each child, the greatest end of any span beneath it.
 *
 *                     branch   | max_end 30 | from [12, 15], max_end 22 |
 *                                   /                  \
 *     leaves     [0, 30] [4, 9] [10, 11]   <->   [12, 15] [16, 22]
 *
 * A query by range, such as "the spans within [4, 15]", descends to the first leaf that can hold
 * one and then walks along the linked leaves. A stabbing query, such as "the spans that cover
 * [24, 26]", skips each child whose `max_end` is too small. Here it reads the first leaf alone, and
 * finds [0, 30].
 *
 * Spans mostly arrive in order, and then adding one is a store into the last leaf. Any other change
 * takes logarithmic time. A span's offsets must not change while it is in an index. */
#ifndef SPANIEL_CORE_INDEX_H
#define SPANIEL_CORE_INDEX_H

#include "runtime/core/values/value.h"

/* Each kind of node fills a cell of the heap. */
enum { SP_LEAF_SPANS = 61, SP_BRANCH_CHILDREN = 42 };

typedef struct sp_leaf {
    sp_object object;
    uint32_t count; /* Never 0. */
    struct sp_leaf *previous, *next;
    sp_span *spans[SP_LEAF_SPANS];
} sp_leaf;

typedef struct sp_child {
    /* The separator key: no span beneath this child sorts before it. A first child has none. */
    uint64_t place;
    uint32_t serial;
    int32_t max_end; /* The greatest end of the spans beneath. */
    sp_object *node;
} sp_child;

typedef struct sp_branch {
    sp_object object;
    uint32_t count;
    sp_child children[SP_BRANCH_CHILDREN];
} sp_branch;

typedef struct SP_SPARSE sp_index {
    sp_object *root;
    sp_leaf *last;
    const sp_leaf *recent; /* The leaf of the last search, which the next one tries first. */
    uint64_t last_place;   /* The greatest place that any span has had. */
    int32_t
        appended_end; /* The greatest end of the spans appended since the branches were updated. */
    uint32_t count;
    bool in_use;
    /* The order is by end and then by begin, in place of document order. Spans with the same range
     * go by `serial`. */
    bool by_end;
} sp_index;

/* A position in an index. `leaf` is NULL past either end. */
typedef struct sp_cursor {
    const sp_leaf *leaf;
    uint32_t at;
} sp_cursor;

/* A span's place is its sort key: two offsets in one number, which orders by the first and then by
 * the second. Flipping the sign bits makes the unsigned order agree with the signed one. */
static inline uint64_t sp_index_place(int32_t first, int32_t second) {
    return ((uint64_t)(uint32_t)first << 32 | (uint32_t)second) ^ 0x8000000080000000U;
}

static inline uint64_t sp_span_place(const sp_span *span, bool by_end) {
    return by_end ? sp_index_place(span->end, span->begin)
                  : sp_index_place(span->begin, ~span->end);
}

/* Adds the span that was posted last, if it can simply be appended. */
static inline bool sp_index_append(sp_index *index, sp_span *span, uint64_t place) {
    sp_leaf *leaf = index->last;
    if (!leaf || leaf->count == SP_LEAF_SPANS || place < index->last_place)
        return false;
    leaf->spans[leaf->count++] = span;
    index->last_place = place;
    index->appended_end = span->end > index->appended_end ? span->end : index->appended_end;
    index->count++;
    return true;
}

static inline void sp_cursor_advance(sp_cursor *cursor) {
    if (++cursor->at == cursor->leaf->count)
        *cursor = (sp_cursor){cursor->leaf->next, 0};
}

SP_API void sp_index_insert(sp_vm *vm, sp_index *index, sp_span *span);
SP_API void sp_index_remove(sp_index *index, const sp_span *span);

SP_API sp_cursor sp_index_first(const sp_index *index);
/* The first span at `place` or after it. */
SP_API sp_cursor sp_index_seek(sp_index *index, uint64_t place);
/* The position of a span that is in the index. */
SP_API sp_cursor sp_index_find(const sp_index *index, const sp_span *span);

/* A stabbing query: calls `visit` for each span that begins no later than `begin` and ends no
 * sooner than `end`. It goes in order, and stops when `visit` gives false. */
SP_API void sp_index_stab(sp_index *index, int32_t begin, int32_t end,
                          bool (*visit)(sp_span *span, void *context), void *context);

#endif
