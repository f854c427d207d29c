/* The types and fields that a program's patterns name, and that nothing has supplied. A pattern
 * with a misspelt name matches nothing, and would do so in silence.
 *
 * The compiler knows the names that the program posts and sets, but an input can bring any other.
 * So while a name is unknown, the names of each document are noted. Usually the first document
 * supplies it, and then the noting stops. */
#ifndef SPANIEL_HOST_UNKNOWN_NAMES_H
#define SPANIEL_HOST_UNKNOWN_NAMES_H

#include "runtime/host/reports/names.h"

typedef struct sp_unknown_names {
    const sp_program *program;
    sp_pattern_name *items; /* Each name once, at its first use. */
    size_t count;
    sp_names *seen;
    /* Whether any of the items is of that kind. Any thread may read these with SP_SHARED_LOAD. */
    bool has_types, has_fields;
} sp_unknown_names;

/* False if there is no memory. The list needs freeing in any case. */
SP_API bool sp_unknown_names_open(sp_unknown_names *unknown, const sp_program *program,
                                  sp_names *seen);
/* Takes the names of the machine's document off the list. Call it before the program and after. */
SP_API void sp_unknown_names_note(sp_unknown_names *unknown, sp_vm *vm);
/* Takes the names in `seen` off the list, once those of another thread have been merged in. */
SP_API void sp_unknown_names_update(sp_unknown_names *unknown);
/* Adds a warning for each name that is left, with the nearest that is known. */
SP_API void sp_unknown_names_warn(const sp_unknown_names *unknown, bool color, sp_buffer *out);
SP_API void sp_unknown_names_free(sp_unknown_names *unknown);

/* How to get annotations of a type that a standard module posts, or NULL. */
SP_API const char *sp_advice_for_type(const char *type);

#endif
