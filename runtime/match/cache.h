/* The cache of patterns that a program computes while it runs. Each pattern language has one, in a
 * slot of the machine. When it is full, the pattern that has gone unused for longest is dropped. */
#ifndef SPANIEL_MATCH_CACHE_H
#define SPANIEL_MATCH_CACHE_H

#include "runtime/core/vm.h"

/* How many patterns one cache keeps compiled, and how many bytes of source they may add up to. */
#define SP_MAX_CACHED_PATTERNS 4096
#define SP_MAX_CACHED_SOURCE (1 << 20)

typedef struct sp_cache_kind {
    /* Never gives NULL: a bad pattern makes it fail. */
    void *(*compile)(sp_vm *vm, const sp_string *source);
    void (*release)(void *pattern);
} sp_cache_kind;

/* The compiled form of `source`, which lasts until the next call with this slot. */
SP_API void *sp_cache_get(sp_vm *vm, sp_slot *slot, const sp_cache_kind *kind,
                          const sp_string *source);

#endif
