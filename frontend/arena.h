/* Memory that lasts as long as one compilation, and is freed all at once. */
#ifndef SPANIEL_FRONTEND_ARENA_H
#define SPANIEL_FRONTEND_ARENA_H

#include "runtime/core/memory/buffer.h"

#include <setjmp.h>
#include <stdarg.h>

/* Starts zeroed, but for `on_exhaustion`, where it jumps when there is no memory. */
typedef struct arena {
    struct arena_chunk *chunks;
    char *next, *limit;
    jmp_buf *on_exhaustion;
    struct arena_buffer *buffers;
} arena;

/* Zeroed, and aligned for any type. */
void *arena_allocate(arena *memory, size_t count, size_t item_size);
#define ARENA_NEW(memory, type) ((type *)arena_allocate(memory, 1, sizeof(type)))

/* Each gives text with a final NUL. */
char *arena_copy(arena *memory, const char *bytes, size_t size);
char *arena_format(arena *memory, const char *format, ...) SP_PRINTF(2, 3);
char *arena_vformat(arena *memory, const char *format, va_list arguments) SP_PRINTF(2, 0);

/* An empty buffer that is freed with the arena, so that giving up leaks nothing. */
sp_buffer *arena_buffer(arena *memory);
/* The text of such a buffer. The arena gives up if the buffer has lacked memory. */
const char *arena_text(arena *memory, sp_buffer *buffer);

SP_NORETURN void arena_give_up(arena *memory);
void arena_free(arena *memory);

/* A growing array in an arena. A zeroed one is empty. Items move as it grows. */
#define LIST(type)    \
    struct {          \
        type *items;  \
        size_t count; \
    }
#define LIST_ADD(memory, list, item)                                                           \
    ((list).items = arena_make_room(memory, (list).items, (list).count, sizeof *(list).items), \
     (list).items[(list).count] = (item), (void)(list).count++)

/* Room for item number `count`. The capacity is implied: the next power of two. */
void *arena_make_room(arena *memory, void *items, size_t count, size_t item_size);

#endif
