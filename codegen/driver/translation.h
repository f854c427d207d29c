/* Runs the compiler proper on a program's file, shows its messages, and keeps the C. */
#ifndef SPANIEL_DRIVER_TRANSLATION_H
#define SPANIEL_DRIVER_TRANSLATION_H

#include "codegen/driver/request.h"
#include "codegen/emit/objects.h"

/* A function that the program names in `ccall`. */
typedef struct c_function {
    const char *name;
    const char *symbol;
    const char *place; /* `file:line:column` */
} c_function;

/* It lives in the request's arena, as does every text that is made from it. */
typedef struct translation {
    arena *memory;
    const char *name; /* It has only letters, digits and `_`, so it is safe anywhere in C. */
    const char *code;
    size_t glue_start, glue_end; /* See codegen.h. */
    object_list images, tables;  /* What the code does not define itself: see codegen.h. */
    const char *format_table;    /* The C for --formats, or NULL to have every format. */
    words files;                 /* The program, its imports and its word lists. */
    LIST(c_function) c_functions;
    bool calls_java;
    bool is_library;
} translation;

typedef struct translation_survey {
    struct diagnostics *report;
    words files; /* As in a translation, but with those that could not be read. */
} translation_survey;

/* Only looks at the request's first program, and shows nothing. */
translation_survey translation_check(const request *asked);

/* Shows the errors and warnings of the request's first program, and returns false after an error.
 */
bool translation_make(const request *asked, bool in_memory, translation *made);

void translation_report_missing(const c_function *function);

#endif
