/* Source files, and the lines and columns of positions in them. */
#ifndef SPANIEL_FRONTEND_SOURCE_H
#define SPANIEL_FRONTEND_SOURCE_H

#include "frontend/ast.h"

typedef struct location {
    uint32_t line, column; /* From 1; the column counts code points. */
    const char *text;      /* The line, without its end. */
    size_t size;
} location;

location source_locate(position at);

/* Where byte `offset` of a string literal's value is spelt in the source. */
position source_within_string(const expression *literal, size_t offset);

/* `path` as seen from the folder that holds `file`. */
const char *source_relative_path(arena *memory, const source_file *file, const char *path);

#endif
