/* A document's heap: cells of a few sizes, cut from pages that the next document uses again.
 * Allocation moves a pointer through a run of free cells. */
#ifndef SPANIEL_CORE_HEAP_H
#define SPANIEL_CORE_HEAP_H

#include "runtime/core/memory/cell.h"
#include "runtime/core/memory/hash.h"

typedef struct SP_SPARSE sp_heap {
    sp_size_class classes[SP_SIZE_CLASSES];
    struct heap_page *pages, *spare_pages;
    struct heap_chunk *chunks; /* The newest has room from `fresh` on. */
    char *fresh;
    struct heap_large *large; /* Objects too large for a cell. */
    size_t size;              /* Bytes that the document holds now. */
    size_t survived;          /* The same after the last collection, */
    size_t survived_posted;   /* and how much of that was annotations. */
    bool wants_collection;
} sp_heap;

/* Uninitialised memory, aligned to 16, that nobody frees. It lasts until the runtime returns to the
 * program, or, outside a run, until the next run or reset. It counts against the memory limit. */
SP_API void *sp_scratch(sp_vm *vm, size_t count, size_t item_size);
SP_API void *sp_scratch_zeroed(sp_vm *vm, size_t count, size_t item_size);
/* Makes room for item number `count` in a scratch array that may start as NULL with no capacity,
 * and gives its new address. */
SP_API void *sp_scratch_grow(sp_vm *vm, void *items, size_t count, size_t *capacity,
                             size_t item_size);

/* Makes room for one more item in a hash table whose buckets are scratch memory. */
SP_API void sp_heap_reserve_bucket(sp_vm *vm, sp_hash_table *table);

/* Room for an object, of which only the header is set. */
SP_API void *sp_heap_allocate(sp_vm *vm, sp_object_kind kind, size_t size);
/* An empty block with room for `count` items or more. */
SP_API sp_block *sp_block_new(sp_vm *vm, sp_object_kind kind, size_t count, size_t item_size);
/* Doubles a block that nothing else points to, and gives its new address. */
SP_API sp_block *sp_block_grow(sp_vm *vm, sp_block *block, size_t item_size);

static inline void *sp_block_items(const sp_block *block) {
    return (void *)(block + 1);
}

/* The quick way to a smallest cell. A heap's machine is passed too, for when the run is used up. */
static inline void *sp_heap_cell(sp_vm *vm, sp_heap *heap, sp_object_kind kind) {
    sp_size_class *cells = &heap->classes[0];
    if (SP_UNLIKELY(cells->next == cells->limit))
        return sp_heap_allocate(vm, kind, SP_CELL_SIZE);
    sp_object *object = (void *)cells->next;
    cells->next += SP_CELL_SIZE;
    *object = (sp_object){(uint8_t)kind, 0, 0};
    return object;
}

/* Frees all that the program can no longer reach. */
SP_API void sp_collect(sp_vm *vm);
/* Frees the objects that are not marked, and unmarks the others. */
SP_API void sp_heap_sweep(sp_vm *vm);
SP_API void sp_heap_reset(sp_heap *heap);
SP_API void sp_heap_close(sp_heap *heap);

#endif
