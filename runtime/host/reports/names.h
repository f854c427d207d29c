/* The names of types and fields: those that documents have had, and those of the program. */
#ifndef SPANIEL_HOST_NAMES_H
#define SPANIEL_HOST_NAMES_H

#include "runtime/core/memory/table.h"
#include "runtime/core/vm.h"

/* Each name has a uint64_t, which for a type is the number of its annotations. */
typedef struct sp_names {
    sp_table types, fields;
} sp_names;

/* As sp_table_add, for the name of a symbol. It fails if there is no memory. */
SP_API void *sp_table_add_symbol(sp_vm *vm, sp_table *table, sp_symbol symbol, size_t value_size);

/* A type counts even if all its annotations have been removed again. */
SP_API void sp_names_note_types(sp_names *names, sp_vm *vm);
SP_API void sp_names_note_fields(sp_names *names, sp_vm *vm);
SP_API void sp_names_merge(sp_names *into, const sp_names *from);
SP_API void sp_names_free(sp_names *names);

/* The spelling of one of the program's symbols. */
SP_API const char *sp_program_name(const sp_program *program, sp_symbol symbol);
/* Whether the program can post the type. If not, `*meant` is the nearest that it can, or NULL. */
SP_API bool sp_program_posts(const sp_program *program, const char *type, const char **meant);

#endif
