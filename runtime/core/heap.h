/* A document's heap: cells of a few sizes, cut from pages that the next document uses again. */
#ifndef SPANIEL_CORE_HEAP_H
#define SPANIEL_CORE_HEAP_H

#include "runtime/core/value.h"

typedef struct sp_heap {
    size_t size; /* Bytes that the document holds now. */
} sp_heap;

/* Uninitialised memory, aligned to 8, that nobody frees. It lasts until the runtime returns to the
 * program, or, outside a run, until the next run or reset. It counts against the memory limit. */
SP_API void *sp_scratch(sp_vm *vm, size_t count, size_t item_size);
/* Makes room for item number `count` in a scratch array that may start as NULL with no capacity,
 * and gives its new address. */
SP_API void *sp_scratch_grow(sp_vm *vm, void *items, size_t count, size_t *capacity,
                             size_t item_size);

#endif
