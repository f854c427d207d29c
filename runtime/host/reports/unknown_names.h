/* The types and fields that a program's patterns name, and that nothing has supplied. A pattern
 * with a misspelt name matches nothing, and would do so in silence.
 *
 * The compiler knows the names that the program posts and sets, but an input can bring any other.
 * So while a name is unknown, the names of each document are noted. Usually the first document
 * supplies it, and then the noting stops. */
#ifndef SPANIEL_HOST_UNKNOWN_NAMES_H
#define SPANIEL_HOST_UNKNOWN_NAMES_H

#include "runtime/core/memory/table.h"
#include "runtime/core/vm.h"

/* The types and fields that documents have had. Each name has a uint64_t, which for a type is the
 * number of its annotations. */
typedef struct sp_names {
    sp_table types, fields;
} sp_names;

/* A type counts even if all its annotations have been removed again. */
SP_API void sp_names_note_types(sp_names *names, sp_vm *vm);
SP_API void sp_names_note_fields(sp_names *names, sp_vm *vm);
SP_API void sp_names_merge(sp_names *into, const sp_names *from);
SP_API void sp_names_free(sp_names *names);

typedef struct SP_SPARSE sp_unknown_names {
    const sp_program *program;
    sp_pattern_name *items; /* Each name once, at its first use. */
    size_t count;
    sp_names seen;
    /* Whether any of the items is of that kind. Any thread may read these with SP_SHARED_LOAD. */
    bool has_types, has_fields;
} sp_unknown_names;

/* False if there is no memory. The list needs freeing in any case. */
SP_API bool sp_unknown_names_open(sp_unknown_names *unknown, const sp_program *program);
/* Takes the names of the machine's document off the list. Call it before the program and after. */
SP_API void sp_unknown_names_note(sp_unknown_names *unknown, sp_vm *vm);
/* Takes the names in `seen` off the list, once those of another thread have been merged in. */
SP_API void sp_unknown_names_update(sp_unknown_names *unknown);
/* Adds a warning for each name that is left, with the nearest that is known. */
SP_API void sp_unknown_names_warn(const sp_unknown_names *unknown, bool color, sp_buffer *out);
SP_API void sp_unknown_names_free(sp_unknown_names *unknown);

/* The spelling of one of the program's symbols. */
SP_API const char *sp_program_name(const sp_program *program, sp_symbol symbol);
/* Whether the program can post the type. If not, `*meant` is the nearest that it can, or NULL. */
SP_API bool sp_program_posts(const sp_program *program, const char *type, const char **meant);
/* How to get annotations of a type that a standard module posts, or NULL. */
SP_API const char *sp_advice_for_type(const char *type);

#endif
