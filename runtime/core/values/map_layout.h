/* How a Map lies in memory, for the collector and for the code that builds constants.
 *
 * The entries stand in one block in order of arrival, and a hash table finds them by number. A
 * removed entry becomes a pair of nulls, so that the others keep their numbers, until half of the
 * entries are such gaps and the block is compacted. */
#ifndef SPANIEL_CORE_MAP_LAYOUT_H
#define SPANIEL_CORE_MAP_LAYOUT_H

#include "runtime/core/memory/hash.h"
#include "runtime/core/memory/heap.h"
#include "runtime/core/values/map.h"

struct sp_map {
    SP_OBJECT_ALIGNED sp_object object;
    sp_block *entries;   /* A block of values, each key before its value; NULL until needed. */
    sp_hash_table index; /* Its buckets are the items of a block of bytes. */
};

/* NULL while the Map has never had a key. */
static inline sp_block *sp_map_bucket_block(const sp_map *map) {
    return map->index.buckets ? (sp_block *)(void *)map->index.buckets - 1 : NULL;
}

/* Appends an entry to a Map that has room for it, and lacks its key. */
SP_API void sp_map_append(sp_map *map, sp_map_entry entry);

#endif
