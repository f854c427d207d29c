/* The form that the compiler's and the runtime's messages share:
 *
 *     file:line:column: error: what
 *     the source line
 *         ^
 */
#ifndef SPANIEL_CORE_MESSAGE_H
#define SPANIEL_CORE_MESSAGE_H

#include "runtime/core/memory/buffer.h"
#include "runtime/core/program.h"

typedef struct SP_SPARSE sp_message {
    const char *file;
    uint64_t line;      /* From 1. Line 0 means the whole file. */
    uint32_t column;    /* In code points, from 1. Column 0 means the whole line. */
    const char *source; /* The line, as valid UTF-8 without its end; NULL to show none. */
    size_t source_size;
    const char *caret; /* Where the column is in `source`. It may lie past the end. */
    bool is_warning, color;
    /* A character's terminal cells. NULL guesses them, as an annotator may have no locale. */
    int (*width)(uint32_t character);
} sp_message;

/* An error at a place in the program. */
SP_API sp_message sp_message_at(const sp_line *line, uint32_t column);

/* Adds whole lines. A long source line is cut down to the part around the caret, and control
 * characters never reach the terminal. */
SP_API void sp_format_message(sp_buffer *out, const sp_message *message, const char *what);
/* Adds any bytes, with what a terminal would obey spelt as in <U+001B>, and a stray one as <FF>. */
SP_API void sp_add_visible(sp_buffer *out, const char *text, size_t size);

#endif
