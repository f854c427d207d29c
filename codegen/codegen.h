/* From a program's file to C. */
#ifndef SPANIEL_CODEGEN_CODEGEN_H
#define SPANIEL_CODEGEN_CODEGEN_H

#include "codegen/emit/objects.h"
#include "codegen/prepared.h"
#include "frontend/frontend.h"

typedef struct codegen_options {
    /* The compiler works in this arena, and the lists in its result last as long. If it is NULL,
     * the compiler has an arena of its own, and those lists are left empty. */
    arena *memory;
    const embedded_file *standard_files;
    const embedded_file *copies;  /* Stand-ins for imports and word lists: see program_root. */
    const embedded_file *unsaved; /* An editor's texts: see program_root. */
    prepared_table prepared;      /* Literals that need not be prepared again. It may be empty. */
    const char *text;             /* Valid UTF-8 to take in place of the program's file, or NULL. */
    bool may_be_module;           /* With `check_only`: the file need not have a `main`. */
    bool regular_files_only;      /* See program_root. */
    bool hides_warnings;
    bool in_memory;  /* The code will run in this process, so it can be given `tables`. */
    bool color;      /* In messages. */
    bool check_only; /* Messages, and no code. */
    bool with_tests; /* Puts the main file's tests into the sp_program. */
    bool plain;      /* No optimisation: the reference that differential tests compare with. */
} codegen_options;

typedef struct codegen_result {
    sp_buffer messages; /* Errors and warnings, ready to show. */
    /* The same as a list. NULL if the options have no arena, or if memory ran out. */
    diagnostics *report;
    /* C that defines `static const sp_program spaniel_program`. It expects spaniel.h before it, and
     * a declaration of each of the `images`, whose addresses are all that it uses. */
    sp_buffer code;
    /* The bytes of `code` that define the functions which gain little from being optimised. Only a
     * large program has any. */
    size_t glue_start, glue_end;
    object_list images; /* The automata, dictionaries and rules. */
    object_list tables; /* With `in_memory`: what the code declares `extern`, ready for use. */
    LIST(prepared_literal) literals; /* Those that the code uses, and standard blocks of rules. */
    sp_buffer c_functions; /* Those that `ccall` names, a line each: `name file:line:column`. */
    /* The program, its imports and its word lists, even those that could not be read. Each path is
     * followed by a NUL. */
    sp_buffer files;
    bool calls_java;
} codegen_result;

/* False if the program has errors. `result` starts zeroed, and is freed either way. */
bool codegen_compile(const char *path, const codegen_options *options, codegen_result *result);
void codegen_result_free(codegen_result *result);

#endif
