/* Source files, and the lines and columns of positions in them. */
#ifndef SPANIEL_FRONTEND_SOURCE_H
#define SPANIEL_FRONTEND_SOURCE_H

#include "frontend/ast.h"

/* The size of one source file, in bytes. Long word lists belong in a dictionary. */
#define SOURCE_MAX_SIZE (16 << 20)

/* `text` is valid UTF-8 with a final NUL, and must last as long as the arena. */
source_file *source_create(arena *memory, const char *name, const char *text, size_t size);

typedef struct location {
    uint32_t line, column; /* From 1; the column counts code points. */
    const char *text;      /* The line, without its end. */
    size_t size;
} location;

location source_locate(position at);

/* Reads the code such as `#E9` that starts `text`, and gives its size. */
size_t source_character_code(const char *text, uint32_t *code_point);

/* Where byte `offset` of a string literal's value is spelt in the source. */
position source_within_string(const expression *literal, size_t offset);

/* `path` as seen from the folder that holds `file`. */
const char *source_relative_path(arena *memory, const source_file *file, const char *path);

/* Why an editor must not open `path`, as in "it is a pipe, and ..."; NULL if that is a regular file
 * or does not exist. Opening or reading a pipe or a device can block for ever. */
const char *source_irregular_cause(const char *path);

#endif
