/* Searching and changing an index. Nodes split when they are full and go when they are empty; they
 * are never merged, which costs little since spans are seldom removed. */
#include "runtime/core/annotations/index.h"

#include "runtime/core/memory/heap.h"

#include <string.h>

typedef struct index_key {
    uint64_t place;
    uint32_t serial;
} index_key;

static index_key index_key_of(const sp_index *index, const sp_span *span) {
    return (index_key){sp_span_place(span, index->by_end), span->serial};
}

static bool index_precedes(index_key left, index_key right) {
    return left.place < right.place || (left.place == right.place && left.serial < right.serial);
}

/* The number of spans in the leaf that come before `key`. */
static uint32_t index_search_leaf(const sp_index *index, const sp_leaf *leaf, index_key key) {
    uint32_t low = 0;
    for (uint32_t high = leaf->count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (index_precedes(index_key_of(index, leaf->spans[middle]), key))
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The child that `key` belongs under. */
static uint32_t index_search_branch(const sp_branch *branch, index_key key) {
    uint32_t low = 1;
    for (uint32_t high = branch->count; low < high;) {
        uint32_t middle = (low + high) / 2;
        const sp_child *child = &branch->children[middle];
        if (index_precedes(key, (index_key){child->place, child->serial}))
            high = middle;
        else
            low = middle + 1;
    }
    return low - 1;
}

static int32_t index_greater(int32_t left, int32_t right) {
    return left > right ? left : right;
}

static int32_t index_max_end(const sp_object *node) {
    int32_t max_end = INT32_MIN;
    const sp_leaf *leaf = (const sp_leaf *)node;
    const sp_branch *branch = (const sp_branch *)node;
    if (node->kind == SP_OBJECT_LEAF)
        for (uint32_t i = 0; i < leaf->count; i++)
            max_end = index_greater(max_end, leaf->spans[i]->end);
    else
        for (uint32_t i = 0; i < branch->count; i++)
            max_end = index_greater(max_end, branch->children[i].max_end);
    return max_end;
}

/* Updates `max_end` in the branches above the last leaf, for the spans appended to that leaf. */
static void index_flush_appends(sp_index *index) {
    for (sp_object *node = index->root; node && node->kind == SP_OBJECT_BRANCH;) {
        sp_branch *branch = (sp_branch *)node;
        sp_child *child = &branch->children[branch->count - 1];
        child->max_end = index_greater(child->max_end, index->appended_end);
        node = child->node;
    }
    index->appended_end = INT32_MIN;
}

static sp_leaf *index_new_leaf(sp_vm *vm, sp_index *index, sp_leaf *previous) {
    sp_leaf *leaf = sp_heap_allocate(vm, SP_OBJECT_LEAF, sizeof *leaf);
    leaf->count = 0;
    leaf->previous = previous;
    leaf->next = previous ? previous->next : NULL;
    if (previous)
        previous->next = leaf;
    if (leaf->next)
        leaf->next->previous = leaf;
    else
        index->last = leaf;
    return leaf;
}

/* Each of these insertions gives the new right sibling if the node has split. Otherwise the `node`
 * of the result is NULL. */
static sp_child index_insert_in_leaf(sp_vm *vm, sp_index *index, sp_leaf *leaf, sp_span *span) {
    index_key key = index_key_of(index, span);
    bool is_last = !leaf->next && key.place > index->last_place;
    uint32_t at = is_last ? leaf->count : index_search_leaf(index, leaf, key);
    sp_leaf *right = NULL;
    if (leaf->count == SP_LEAF_SPANS) {
        right = index_new_leaf(vm, index, leaf);
        /* Spans that arrive in order leave full leaves behind. Otherwise the leaf is halved. */
        bool is_append = !right->next && at == SP_LEAF_SPANS;
        leaf->count = is_append ? SP_LEAF_SPANS : SP_LEAF_SPANS / 2;
        right->count = SP_LEAF_SPANS - leaf->count;
        memcpy(right->spans, leaf->spans + leaf->count, right->count * sizeof(sp_span *));
        if (at >= leaf->count) {
            at -= leaf->count;
            leaf = right;
        }
    }
    memmove(leaf->spans + at + 1, leaf->spans + at, (leaf->count - at) * sizeof(sp_span *));
    leaf->spans[at] = span;
    leaf->count++;
    if (!right)
        return (sp_child){0};
    key = index_key_of(index, right->spans[0]);
    return (sp_child){key.place, key.serial, index_max_end(&right->object), &right->object};
}

static sp_child index_insert_child(sp_vm *vm, sp_branch *branch, uint32_t at, sp_child child) {
    sp_branch *right = NULL;
    if (branch->count == SP_BRANCH_CHILDREN) {
        right = sp_heap_allocate(vm, SP_OBJECT_BRANCH, sizeof *right);
        branch->count = SP_BRANCH_CHILDREN / 2;
        right->count = SP_BRANCH_CHILDREN - branch->count;
        memcpy(right->children, branch->children + branch->count, right->count * sizeof child);
        if (at > branch->count) {
            at -= branch->count;
            branch = right;
        }
    }
    memmove(branch->children + at + 1, branch->children + at, (branch->count - at) * sizeof child);
    branch->children[at] = child;
    branch->count++;
    if (!right)
        return (sp_child){0};
    const sp_child *first = right->children;
    return (sp_child){first->place, first->serial, index_max_end(&right->object), &right->object};
}

static sp_child index_insert_under(sp_vm *vm, sp_index *index, sp_object *node, sp_span *span) {
    if (node->kind == SP_OBJECT_LEAF)
        return index_insert_in_leaf(vm, index, (sp_leaf *)node, span);
    sp_branch *branch = (sp_branch *)node;
    index_key key = index_key_of(index, span);
    uint32_t at =
        key.place > index->last_place ? branch->count - 1 : index_search_branch(branch, key);
    sp_child *child = &branch->children[at];
    sp_child sibling = index_insert_under(vm, index, child->node, span);
    if (!sibling.node) {
        child->max_end = index_greater(child->max_end, span->end);
        return sibling;
    }
    /* A leaf that is still full has given the sibling none of its spans. */
    if (child->node->kind != SP_OBJECT_LEAF || ((sp_leaf *)child->node)->count < SP_LEAF_SPANS)
        child->max_end = index_max_end(child->node);
    return index_insert_child(vm, branch, at + 1, sibling);
}

void sp_index_insert(sp_vm *vm, sp_index *index, sp_span *span) {
    index_flush_appends(index);
    if (!index->root)
        index->root = &index_new_leaf(vm, index, NULL)->object;
    sp_child sibling = index_insert_under(vm, index, index->root, span);
    if (sibling.node) {
        sp_branch *root = sp_heap_allocate(vm, SP_OBJECT_BRANCH, sizeof *root);
        root->count = 2;
        root->children[0] = (sp_child){0, 0, index_max_end(index->root), index->root};
        root->children[1] = sibling;
        index->root = &root->object;
    }
    uint64_t place = sp_span_place(span, index->by_end);
    index->last_place = place > index->last_place ? place : index->last_place;
    index->count++;
}

/* The removals give true if the node is now empty. */
static bool index_remove_in_leaf(sp_index *index, sp_leaf *leaf, const sp_span *span) {
    uint32_t at = index_search_leaf(index, leaf, index_key_of(index, span));
    leaf->count--;
    memmove(leaf->spans + at, leaf->spans + at + 1, (leaf->count - at) * sizeof(sp_span *));
    if (leaf->count > 0)
        return false;
    if (leaf->previous)
        leaf->previous->next = leaf->next;
    if (leaf->next)
        leaf->next->previous = leaf->previous;
    else
        index->last = leaf->previous;
    index->recent = NULL;
    return true;
}

static bool index_remove_under(sp_index *index, sp_object *node, const sp_span *span) {
    if (node->kind == SP_OBJECT_LEAF)
        return index_remove_in_leaf(index, (sp_leaf *)node, span);
    sp_branch *branch = (sp_branch *)node;
    uint32_t at = index_search_branch(branch, index_key_of(index, span));
    sp_child *child = &branch->children[at];
    if (index_remove_under(index, child->node, span)) {
        branch->count--;
        memmove(child, child + 1, (branch->count - at) * sizeof *child);
    } else if (child->max_end == span->end) {
        child->max_end = index_max_end(child->node);
    }
    return branch->count == 0;
}

void sp_index_remove(sp_index *index, const sp_span *span) {
    index_flush_appends(index);
    if (index_remove_under(index, index->root, span))
        index->root = NULL;
    index->count--;
}

sp_cursor sp_index_first(const sp_index *index) {
    const sp_object *node = index->root;
    while (node && node->kind == SP_OBJECT_BRANCH)
        node = ((const sp_branch *)node)->children[0].node;
    return (sp_cursor){(const sp_leaf *)node, 0};
}

static bool index_holds(const sp_index *index, const sp_leaf *leaf, uint64_t place) {
    return leaf && sp_span_place(leaf->spans[0], index->by_end) < place &&
           place <= sp_span_place(leaf->spans[leaf->count - 1], index->by_end);
}

static const sp_leaf *index_leaf_for(const sp_index *index, index_key key) {
    const sp_object *node = index->root;
    while (node->kind == SP_OBJECT_BRANCH) {
        const sp_branch *branch = (const sp_branch *)node;
        node = branch->children[index_search_branch(branch, key)].node;
    }
    return (const sp_leaf *)node;
}

sp_cursor sp_index_find(const sp_index *index, const sp_span *span) {
    index_key key = index_key_of(index, span);
    const sp_leaf *leaf = index_leaf_for(index, key);
    return (sp_cursor){leaf, index_search_leaf(index, leaf, key)};
}

sp_cursor sp_index_seek(sp_index *index, uint64_t place) {
    if (!index->root || place > index->last_place)
        return (sp_cursor){0};
    index_key key = {place, 0};
    if (!index_holds(index, index->recent, place))
        index->recent = index_leaf_for(index, key);
    const sp_leaf *leaf = index->recent;
    uint32_t at = index_search_leaf(index, leaf, key);
    return at < leaf->count ? (sp_cursor){leaf, at} : (sp_cursor){leaf->next, 0};
}

typedef struct index_stabbing {
    int32_t begin, end;
    bool (*visit)(sp_span *span, void *context);
    void *context;
} index_stabbing;

/* False once there is nothing more to find. */
static bool index_stab_under(const sp_object *node, const index_stabbing *search) {
    if (node->kind == SP_OBJECT_LEAF) {
        const sp_leaf *leaf = (const sp_leaf *)node;
        for (uint32_t i = 0; i < leaf->count; i++) {
            sp_span *span = leaf->spans[i];
            if (span->begin > search->begin ||
                (span->end >= search->end && !search->visit(span, search->context)))
                return false;
        }
        return true;
    }
    const sp_branch *branch = (const sp_branch *)node;
    for (const sp_child *child = branch->children; child < branch->children + branch->count;
         child++)
        if (child->max_end >= search->end && !index_stab_under(child->node, search))
            return false;
    return true;
}

void sp_index_stab(sp_index *index, int32_t begin, int32_t end,
                   bool (*visit)(sp_span *span, void *context), void *context) {
    index_flush_appends(index);
    if (index->root)
        index_stab_under(index->root, &(index_stabbing){begin, end, visit, context});
}
