/* From a program's file to whole C files: its code, wrapped in templates/, with the runtime. */
#ifndef SPANIEL_DRIVER_TRANSLATION_H
#define SPANIEL_DRIVER_TRANSLATION_H

#include "codegen/driver/request.h"

/* A function that the program names in `ccall`. */
typedef struct c_function {
    const char *name;
    const char *symbol;
    const char *place; /* `file:line:column` */
} c_function;

/* Lives in the request's arena, as does every text that is made from it. */
typedef struct translation {
    arena *memory;
    const char *name; /* Letters, digits and `_` only, so that it is safe anywhere in C. */
    const char *code;
    LIST(c_function) c_functions;
    bool calls_java;
    bool is_library;
} translation;

/* Each shows the errors and warnings, and gives false if there are errors. */
bool translation_check(const char *path);
bool translation_make(const request *asked, translation *made);

/* For libtcc: the code with the header before it, and `spaniel_exported` to find it by. */
const char *translation_bare(const translation *made);
/* For a C compiler: an annotator or a library, with or without the runtime. */
const char *translation_file(const translation *made, bool with_runtime);
/* What a library's user includes. */
const char *translation_header(const translation *made);
/* spaniel.h, as one file. */
const char *translation_runtime_header(arena *memory);

void translation_report_missing(const c_function *function);

#endif
