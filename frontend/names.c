/* An open-addressed hash table of names, and the edit distance between two names. */
#include "frontend/names.h"

#include <ctype.h>

/* Longer names get no suggestion. */
enum { LONGEST_COMPARED = 64 };

struct name_entry {
    const char *name;
    void *value;
};

static struct name_entry *find_entry(const name_table *table, const char *name) {
    uint64_t hash = 0xCBF29CE484222325U; /* FNV-1a. */
    for (const char *at = name; *at; at++)
        hash = (hash ^ (unsigned char)*at) * 0x100000001B3U;
    for (size_t slot = hash ^ (hash >> 32);; slot++) {
        struct name_entry *entry = &table->entries[slot & (table->capacity - 1)];
        if (!entry->name || strcmp(entry->name, name) == 0)
            return entry;
    }
}

void *names_find(const name_table *table, const char *name) {
    return table->count > 0 ? find_entry(table, name)->value : NULL;
}

static void grow(arena *memory, name_table *table) {
    name_table old = *table;
    table->capacity = old.capacity > 0 ? 2 * old.capacity : 8;
    table->entries = arena_allocate(memory, table->capacity, sizeof *table->entries);
    for (size_t i = 0; i < old.capacity; i++)
        if (old.entries[i].name)
            *find_entry(table, old.entries[i].name) = old.entries[i];
}

void names_add(arena *memory, name_table *table, const char *name, void *value) {
    if (2 * table->count >= table->capacity)
        grow(memory, table);
    *find_entry(table, name) = (struct name_entry){name, value};
    table->count++;
}

static size_t least(size_t a, size_t b) {
    return a < b ? a : b;
}

static bool same_letter(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* Insertions, deletions, substitutions and swaps of neighbours count one each; case is free. */
static size_t edit_distance(const char *a, size_t a_size, const char *b, size_t b_size) {
    size_t rows[3][LONGEST_COMPARED + 1] = {{0}};
    for (size_t j = 0; j <= b_size; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_size; i++) {
        size_t *row = rows[i % 3], *above = rows[(i + 2) % 3], *higher = rows[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= b_size; j++) {
            row[j] = least(above[j - 1] + !same_letter(a[i - 1], b[j - 1]),
                           least(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && same_letter(a[i - 1], b[j - 2]) &&
                same_letter(a[i - 2], b[j - 1]))
                row[j] = least(row[j], higher[j - 2] + 1);
        }
    }
    return rows[a_size % 3][b_size];
}

void nearest_consider(nearest_name *search, const char *candidate) {
    size_t wanted_size = strnlen(search->wanted, LONGEST_COMPARED + 1);
    size_t candidate_size = strnlen(candidate, LONGEST_COMPARED + 1);
    if (wanted_size > LONGEST_COMPARED || candidate_size > LONGEST_COMPARED ||
        strcmp(search->wanted, candidate) == 0)
        return;
    size_t distance = edit_distance(search->wanted, wanted_size, candidate, candidate_size);
    size_t longer = wanted_size > candidate_size ? wanted_size : candidate_size;
    if (distance <= least(longer / 3, 3) && (!search->best || distance < search->distance)) {
        search->best = candidate;
        search->distance = distance;
    }
}

const char *nearest_advice(arena *memory, const nearest_name *search) {
    return search->best ? arena_format(memory, "; did you mean '%s'?", search->best) : "";
}
