/* Takes the source of a computed pattern, and gives its compiled form. */
#include "runtime/match/cache.h"

#include "runtime/core/memory/hash.h"
#include "runtime/core/memory/memory.h"

typedef struct cache_entry {
    char *source;
    size_t size;
    uint64_t hash, last_use;
    void *pattern;
} cache_entry;

typedef struct pattern_cache {
    const sp_cache_kind *kind;
    sp_hash_table index;
    uint64_t clock;     /* Counts the look-ups. */
    size_t source_size; /* Of all the entries together. */
    uint32_t count;
    cache_entry entries[SP_MAX_CACHED_PATTERNS];
} pattern_cache;

static void cache_release(void *state) {
    pattern_cache *cache = state;
    for (uint32_t i = 0; i < cache->count; i++) {
        cache->kind->release(cache->entries[i].pattern);
        sp_free(cache->entries[i].source);
    }
    sp_hash_free(&cache->index);
    sp_free(cache);
}

/* A search through all the entries takes far less time than compiling the pattern that needs the
 * room. The last entry moves into the gap. */
static void cache_drop_oldest(pattern_cache *cache) {
    cache_entry *entries = cache->entries;
    uint32_t oldest = 0;
    for (uint32_t i = 1; i < cache->count; i++)
        if (entries[i].last_use < entries[oldest].last_use)
            oldest = i;
    sp_hash_remove(&cache->index, entries[oldest].hash, oldest);
    cache->kind->release(entries[oldest].pattern);
    sp_free(entries[oldest].source);
    cache->source_size -= entries[oldest].size;

    uint32_t last = --cache->count;
    if (oldest != last) {
        sp_hash_remove(&cache->index, entries[last].hash, last);
        sp_hash_insert(&cache->index, entries[last].hash, oldest);
        entries[oldest] = entries[last];
    }
}

static bool cache_has_room(const pattern_cache *cache, size_t size) {
    return cache->count < SP_MAX_CACHED_PATTERNS &&
           cache->source_size + size <= SP_MAX_CACHED_SOURCE;
}

static void *cache_add(sp_vm *vm, pattern_cache *cache, const sp_string *source, uint64_t hash) {
    void *pattern = cache->kind->compile(vm, source);
    while (cache->count > 0 && !cache_has_room(cache, source->size))
        cache_drop_oldest(cache);
    char *copy = sp_reallocate(NULL, (size_t)source->size + 1);
    if (!copy || !sp_hash_add(&cache->index, hash, cache->count)) {
        sp_free(copy);
        cache->kind->release(pattern);
        sp_fail_memory(vm);
    }
    if (source->size > 0)
        memcpy(copy, source->bytes, source->size);
    cache->entries[cache->count++] =
        (cache_entry){copy, source->size, hash, ++cache->clock, pattern};
    cache->source_size += source->size;
    return pattern;
}

static void *cache_get(sp_vm *vm, pattern_cache *cache, const sp_string *source) {
    uint64_t hash = sp_hash(source->bytes, source->size);
    for (sp_hash_search search = sp_hash_find(&cache->index, hash); sp_hash_next(&search);) {
        cache_entry *entry = &cache->entries[search.item];
        if (entry->size == source->size &&
            (entry->size == 0 || memcmp(entry->source, source->bytes, entry->size) == 0)) {
            entry->last_use = ++cache->clock;
            return entry->pattern;
        }
    }
    return cache_add(vm, cache, source, hash);
}

void *sp_cache_get(sp_vm *vm, sp_slot *slot, const sp_cache_kind *kind, const sp_string *source) {
    if (!slot->state) {
        pattern_cache *cache = sp_allocate(1, sizeof *cache);
        if (!cache)
            sp_fail_memory(vm);
        cache->kind = kind;
        *slot = (sp_slot){cache, cache_release};
    }
    return cache_get(vm, slot->state, source);
}
