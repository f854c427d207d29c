/* From a program's file to a checked syntax tree of it and all that it imports. */
#ifndef SPANIEL_FRONTEND_FRONTEND_H
#define SPANIEL_FRONTEND_FRONTEND_H

#include "frontend/diagnostics.h"

/* A file that ships inside the compiler, as `std/tokens.spl`. A list ends with a NULL name. */
typedef struct embedded_file {
    const char *name;
    const char *bytes; /* With a final NUL that `size` does not count. */
    size_t size;
} embedded_file;

/* NULL if the list, which may be NULL, has no file of that name. */
const embedded_file *embedded_file_named(const embedded_file *files, const char *name);

/* The first file of a program. */
typedef struct program_root {
    /* Its path. If there is no such file, this may name a standard module, as `std/tokens`. */
    const char *path;
    const char *text;   /* Valid UTF-8 to take in place of the file's contents, or NULL. */
    bool may_be_module; /* It need not have a `main`. */
    /* Files of valid UTF-8 that stand in for those on the disk with exactly these paths, or NULL.
     * Two with the same `bytes` are one file. */
    const embedded_file *copies;
    /* An editor's texts, or NULL. Each stands in for a source file by whatever path it is reached.
     */
    const embedded_file *unsaved;
    /* An import or a word list that is a pipe, a device or a folder is an error, and is never
     * opened. The language server asks for this, because it must not block. */
    bool regular_files_only;
} program_root;

/* Always gives a tree, so that later passes can add their own errors to the same run. */
program *frontend_load_root(diagnostics *report, program_root root,
                            const embedded_file *standard_files);

#endif
