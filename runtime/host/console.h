/* Standard output and standard error as a person sees them: printed text, messages, and a line of
 * progress that gets out of their way. Any thread may call these functions. */
#ifndef SPANIEL_HOST_CONSOLE_H
#define SPANIEL_HOST_CONSOLE_H

#include "runtime/core/memory/buffer.h"

#include <pthread.h>

typedef enum sp_color_choice { SP_COLOR_AUTO, SP_COLOR_ALWAYS, SP_COLOR_NEVER } sp_color_choice;

typedef struct SP_SPARSE sp_console {
    const char *name; /* Starts a message that is about no file. */
    bool is_terminal, color;
    bool quiet; /* Shows no warnings and no progress. */
    bool muted; /* Says nothing at all. */

    pthread_mutex_t lock;
    sp_buffer pending; /* Not yet written to `descriptor`. */
    int descriptor;
    bool shows_progress;
    bool in_line; /* The terminal's last line is unfinished, so progress would overwrite it. */
    int error;    /* Why text for standard output was lost, or 0. */
    bool lacked_memory; /* "out of memory" has been said in the place of another message. */
} sp_console;

typedef enum sp_severity { SP_SEVERITY_WARNING, SP_SEVERITY_ERROR } sp_severity;

SP_API void sp_console_open(sp_console *console, const char *name);
SP_API void sp_console_close(sp_console *console);
/* Whether a stream is a terminal that takes control sequences. */
SP_API bool sp_is_terminal(int descriptor);
/* Whether text for a standard stream should be in colour. */
SP_API bool sp_wants_color(sp_color_choice choice, int descriptor);

/* Queues text for standard output or standard error. */
SP_API void sp_console_add(sp_console *console, int descriptor, const char *bytes, size_t size);
/* Writes what is queued. Gives `error`. */
SP_API int sp_console_flush(sp_console *console);
/* Writes a document's bytes to standard output, after what is queued. Gives `error`. */
SP_API int sp_console_write(sp_console *console, const char *bytes, size_t size);
/* Writes the line `name: error: ...` to standard error. */
SP_API void sp_console_say(sp_console *console, sp_severity severity, const char *format, ...)
    SP_PRINTF(3, 4);
/* Adds the line `place:line: error: what` to `out`. Line 0 is left out. */
SP_API void sp_console_format(const sp_console *console, sp_buffer *out, sp_severity severity,
                              const char *place, uint64_t line, const char *what);
/* Replaces the line of progress, or with "" erases it. Never waits for another thread. */
SP_API void sp_console_progress(sp_console *console, const char *text);

/* Writes all the bytes. Gives 0 or an error number. */
SP_API int sp_write_all(int descriptor, const char *bytes, size_t size);
/* Adds any bytes as valid UTF-8 with no control characters: white space becomes a space, and what
 * else is unfit U+FFFD. */
SP_API void sp_add_printable(sp_buffer *out, const char *bytes, size_t size);

#endif
