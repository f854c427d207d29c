/* A hash table of names, probed linearly. */
#include "runtime/host/table.h"

#include "runtime/core/memory.h"
#include "runtime/core/symbol.h"

#include <stdlib.h>

#define TABLE_FIRST_CAPACITY 8

/* The name's bucket, or the empty one where it belongs. */
static sp_table_entry **table_bucket(const sp_table *table, const char *name, size_t size) {
    for (uint64_t at = sp_hash(name, size);; at++) {
        sp_table_entry **bucket = &table->buckets[at & (2 * table->capacity - 1)];
        if (*bucket == NULL ||
            ((*bucket)->name.size == size && memcmp((*bucket)->name.bytes, name, size) == 0))
            return bucket;
    }
}

static bool table_grow(sp_table *table) {
    size_t capacity = table->capacity == 0 ? TABLE_FIRST_CAPACITY : 2 * table->capacity;
    sp_table_entry **entries = sp_allocate(3 * capacity, sizeof(sp_table_entry *));
    if (entries == NULL)
        return false;
    sp_table old = *table;
    *table = (sp_table){entries, old.count, entries + capacity, capacity, old.failed};
    for (size_t i = 0; i < old.count; i++) {
        entries[i] = old.entries[i];
        *table_bucket(table, entries[i]->name.bytes, entries[i]->name.size) = entries[i];
    }
    sp_free(old.entries);
    return true;
}

void *sp_table_find(const sp_table *table, const void *name, size_t size) {
    sp_table_entry *entry = table->count > 0 ? *table_bucket(table, name, size) : NULL;
    return entry != NULL ? entry->value : NULL;
}

void *sp_table_add(sp_table *table, const void *name, size_t size, size_t value_size) {
    void *known = sp_table_find(table, name, size);
    if (known != NULL)
        return known;
    bool has_room = table->count < table->capacity || table_grow(table);
    sp_table_entry *entry = has_room ? sp_allocate(1, sizeof *entry + value_size + size + 1) : NULL;
    if (entry == NULL) {
        table->failed = true;
        return NULL;
    }
    entry->name = (sp_slice){memcpy((char *)entry->value + value_size, name, size), size};
    table->entries[table->count++] = *table_bucket(table, name, size) = entry;
    return entry->value;
}

static int table_compare(const void *left_entry, const void *right_entry) {
    sp_slice left = (*(sp_table_entry *const *)left_entry)->name;
    sp_slice right = (*(sp_table_entry *const *)right_entry)->name;
    int order = memcmp(left.bytes, right.bytes, left.size < right.size ? left.size : right.size);
    return order != 0 ? order : (left.size > right.size) - (left.size < right.size);
}

void sp_table_sort(sp_table *table) {
    if (table->count > 1)
        qsort(table->entries, table->count, sizeof(sp_table_entry *), table_compare);
}

void sp_table_free(sp_table *table) {
    for (size_t i = 0; i < table->count; i++)
        sp_free(table->entries[i]);
    sp_free(table->entries);
    *table = (sp_table){0};
}
