/* Keeps a copy of each name beside its value, and finds it through a hash table. */
#include "runtime/core/memory/table.h"

#include "runtime/core/memory/memory.h"

#include <stdlib.h>

void *sp_table_find(const sp_table *table, const void *name, size_t size) {
    sp_hash_search search = sp_hash_find(&table->index, sp_hash(name, size));
    while (sp_hash_next(&search)) {
        sp_table_entry *entry = table->entries[search.item];
        if (entry->name.size == size && memcmp(entry->name.bytes, name, size) == 0)
            return entry->value;
    }
    return NULL;
}

/* Adds the entry with this number to the index. */
static bool table_index(sp_table *table, size_t number) {
    sp_slice name = table->entries[number]->name;
    return sp_hash_add(&table->index, sp_hash(name.bytes, name.size), (uint32_t)number);
}

/* The list of entries grows when the index does, to the number of items that the index can hold. */
static bool table_append(sp_table *table, sp_table_entry *entry) {
    if (sp_hash_is_full(&table->index)) {
        size_t room = sp_hash_capacity_for(table->count + 1) / 2;
        sp_table_entry **entries = sp_reallocate(table->entries, room * sizeof(sp_table_entry *));
        if (entries == NULL)
            return false;
        table->entries = entries;
    }
    table->entries[table->count] = entry;
    if (!table_index(table, table->count))
        return false;
    table->count++;
    return true;
}

void *sp_table_add(sp_table *table, const void *name, size_t size, size_t value_size) {
    void *known = sp_table_find(table, name, size);
    if (known != NULL)
        return known;
    sp_table_entry *entry = sp_allocate(1, sizeof *entry + value_size + size + 1);
    if (entry != NULL) {
        entry->name = (sp_slice){memcpy((char *)entry->value + value_size, name, size), size};
        if (table_append(table, entry))
            return entry->value;
    }
    sp_free(entry);
    table->failed = true;
    return NULL;
}

static int table_compare(const void *left_entry, const void *right_entry) {
    sp_slice left = (*(sp_table_entry *const *)left_entry)->name;
    sp_slice right = (*(sp_table_entry *const *)right_entry)->name;
    int order = memcmp(left.bytes, right.bytes, left.size < right.size ? left.size : right.size);
    return order != 0 ? order : (left.size > right.size) - (left.size < right.size);
}

void sp_table_sort(sp_table *table) {
    if (table->count < 2)
        return;
    qsort(table->entries, table->count, sizeof(sp_table_entry *), table_compare);
    sp_hash_clear(&table->index);
    for (size_t i = 0; i < table->count; i++)
        table_index(table, i); /* It cannot fail, since the index had room for them all. */
}

void sp_table_add_count(sp_table *table, const char *name, size_t size, uint64_t count) {
    uint64_t *sum = sp_table_add(table, name, size, sizeof *sum);
    if (sum != NULL)
        *sum += count;
}

void sp_table_add_counts(sp_table *table, const sp_table *from) {
    for (size_t i = 0; i < from->count; i++) {
        const sp_table_entry *entry = from->entries[i];
        sp_table_add_count(table, entry->name.bytes, entry->name.size, entry->value[0]);
    }
}

void sp_table_free(sp_table *table) {
    for (size_t i = 0; i < table->count; i++)
        sp_free(table->entries[i]);
    sp_free(table->entries);
    sp_hash_free(&table->index);
    *table = (sp_table){0};
}
