/* Names: a table that finds one exactly, and a search for the one that was probably meant. */
#ifndef SPANIEL_FRONTEND_NAMES_H
#define SPANIEL_FRONTEND_NAMES_H

#include "frontend/arena.h"

/* A zeroed table is empty. */
typedef struct name_table {
    struct name_entry *entries;
    size_t count, capacity;
} name_table;

/* NULL if the name is absent. */
void *names_find(const name_table *table, const char *name);
/* The name must be absent, and is not copied. */
void names_add(arena *memory, name_table *table, const char *name, void *value);

/* Start with `wanted` alone. `best` stays NULL until a candidate is near enough. */
typedef struct nearest_name {
    const char *wanted;
    const char *best;
    size_t distance;
} nearest_name;

void nearest_consider(nearest_name *search, const char *candidate);
/* The end of a message: "; did you mean 'best'?", or nothing. */
const char *nearest_advice(arena *memory, const nearest_name *search);

#endif
