/* A table from names to pointers, which lives in an arena. */
#ifndef SPANIEL_FRONTEND_NAMES_H
#define SPANIEL_FRONTEND_NAMES_H

#include "frontend/arena.h"
#include "runtime/core/memory/hash.h"

typedef struct name_entry {
    const char *name;
    void *value;
} name_entry;

/* A zeroed table is empty. */
typedef struct name_table {
    LIST(name_entry) entries; /* In the order in which they were added. */
    sp_hash_table index;
} name_table;

/* NULL if the name is absent. */
void *names_find(const name_table *table, const char *name);
void *names_find_slice(const name_table *table, sp_slice name);
/* The name must be absent, and is not copied. */
void names_add(arena *memory, name_table *table, const char *name, void *value);

/* For a table that is used as a set. Adds the name, and gives false if it was there already. */
bool names_include(arena *memory, name_table *table, const char *name);

#endif
