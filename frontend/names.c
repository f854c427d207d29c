/* Keeps names in a list, and finds them through the runtime's hash table. */
#include "frontend/names.h"

void *names_find_slice(const name_table *table, sp_slice name) {
    sp_hash_search search = sp_hash_find(&table->index, sp_hash(name.bytes, name.size));
    while (sp_hash_next(&search)) {
        const name_entry *entry = &table->entries.items[search.item];
        if (strlen(entry->name) == name.size && memcmp(entry->name, name.bytes, name.size) == 0)
            return entry->value;
    }
    return NULL;
}

void *names_find(const name_table *table, const char *name) {
    return names_find_slice(table, sp_slice_of(name));
}

void names_add(arena *memory, name_table *table, const char *name, void *value) {
    /* The buckets come from the arena, so that sp_hash_add has no need to allocate. */
    if (sp_hash_is_full(&table->index)) {
        size_t capacity = sp_hash_capacity_for(table->entries.count + 1);
        sp_hash_move(&table->index, arena_allocate(memory, capacity, sizeof(sp_hash_bucket)),
                     capacity);
    }
    (void)sp_hash_add(&table->index, sp_hash(name, strlen(name)), (uint32_t)table->entries.count);
    LIST_ADD(memory, table->entries, ((name_entry){name, value}));
}

bool names_include(arena *memory, name_table *table, const char *name) {
    if (names_find(table, name))
        return false;
    names_add(memory, table, name, table);
    return true;
}
