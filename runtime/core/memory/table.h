/* A table from names to values of any one type, which start zeroed. A zeroed table is empty. */
#ifndef SPANIEL_CORE_TABLE_H
#define SPANIEL_CORE_TABLE_H

#include "runtime/core/memory/buffer.h"
#include "runtime/core/memory/hash.h"

typedef struct sp_table_entry {
    sp_slice name; /* A NUL follows it. */
    uint64_t value[];
} sp_table_entry;

typedef struct sp_table {
    sp_table_entry **entries; /* In order of arrival, until they are sorted. */
    size_t count;
    sp_hash_table index;
    bool failed; /* A name is missing, because there was no memory for it. */
} sp_table;

/* The name's value, which never moves; NULL if it is not there. */
SP_API void *sp_table_find(const sp_table *table, const void *name, size_t size);
/* The same, adding the name if it is new; NULL if there is no memory. */
SP_API void *sp_table_add(sp_table *table, const void *name, size_t size, size_t value_size);
/* For a table whose values are of the type uint64_t: adds to one count, or all those of `from`. */
SP_API void sp_table_add_count(sp_table *table, const char *name, size_t size, uint64_t count);
SP_API void sp_table_add_counts(sp_table *table, const sp_table *from);
/* Orders `entries` by the bytes of their names. */
SP_API void sp_table_sort(sp_table *table);
/* Leaves the table empty. */
SP_API void sp_table_free(sp_table *table);

#endif
