/* A set of names, each with a zeroed value of the caller's. Starts as zero. */
#ifndef SPANIEL_HOST_TABLE_H
#define SPANIEL_HOST_TABLE_H

#include "runtime/formats/input.h"

typedef struct sp_table_entry {
    sp_slice name; /* A NUL follows it. */
    uint64_t value[];
} sp_table_entry;

typedef struct sp_table {
    sp_table_entry **entries; /* In order of arrival, until they are sorted. */
    size_t count;
    sp_table_entry **buckets;
    size_t capacity; /* Of `entries`; there are twice as many buckets. */
    bool failed;     /* For want of memory, a name is missing. */
} sp_table;

/* The name's value, which never moves; NULL if it is not there. */
SP_API void *sp_table_find(const sp_table *table, const void *name, size_t size);
/* The same, adding the name if it is new; NULL if there is no memory. */
SP_API void *sp_table_add(sp_table *table, const void *name, size_t size, size_t value_size);
/* Orders `entries` by the bytes of their names. */
SP_API void sp_table_sort(sp_table *table);
/* Leaves the table as zero. */
SP_API void sp_table_free(sp_table *table);

#endif
