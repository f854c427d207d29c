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

/* Always gives a tree, so that later passes can add their own errors to the same run. */
program *frontend_load(diagnostics *report, const char *path, const embedded_file *standard_files);

#endif
