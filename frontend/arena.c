/* Hands out pieces of large chunks, and frees only the chunks. */
#include "frontend/arena.h"

#include "runtime/core/memory/memory.h"

#include <stdio.h>

enum { CHUNK_SIZE = 64 << 10, ALIGNMENT = _Alignof(max_align_t) };
enum { SHORT_TEXT = 256, DIGITS = 20 };

struct arena_chunk {
    struct arena_chunk *previous;
    max_align_t bytes[];
};

struct arena_buffer {
    struct arena_buffer *previous;
    sp_buffer buffer;
};

static char *add_chunk(arena *memory, size_t size) {
    struct arena_chunk *chunk = sp_allocate(1, sizeof *chunk + size);
    if (!chunk)
        arena_give_up(memory);
    chunk->previous = memory->chunks;
    memory->chunks = chunk;
    return (char *)chunk->bytes;
}

void *arena_allocate(arena *memory, size_t count, size_t item_size) {
    if (item_size > 0 && count > SIZE_MAX / 2 / item_size)
        arena_give_up(memory);
    size_t size = (count * item_size + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (size > CHUNK_SIZE / 4)
        return add_chunk(memory, size);
    if (!memory->next || size > (size_t)(memory->limit - memory->next)) {
        memory->next = add_chunk(memory, CHUNK_SIZE);
        memory->limit = memory->next + CHUNK_SIZE;
    }
    memory->next += size;
    return memory->next - size;
}

char *arena_copy(arena *memory, const char *bytes, size_t size) {
    char *copy = arena_allocate(memory, size + 1, 1);
    if (size > 0)
        memcpy(copy, bytes, size);
    return copy;
}

/* Gives what one conversion of a format stands for, if it is `%s` or `%zu`, and moves past it. */
static bool convert_quickly(const char **format, va_list *arguments, char digits[static DIGITS],
                            sp_slice *text) {
    const char *conversion = *format + 1;
    if (conversion[0] == 's') {
        text->bytes = va_arg(*arguments, const char *);
        text->size = strlen(text->bytes);
        *format = conversion + 1;
        return true;
    }
    if (conversion[0] != 'z' || conversion[1] != 'u')
        return false;
    size_t number = va_arg(*arguments, size_t);
    char *start = digits + DIGITS;
    do
        *--start = (char)('0' + number % 10);
    while ((number /= 10) > 0);
    *text = (sp_slice){start, (size_t)(digits + DIGITS - start)};
    *format = conversion + 2;
    return true;
}

/* The code generator formats tens of thousands of short texts, nearly all with only `%s` and `%zu`.
 * This makes those several times faster than vsnprintf does, and gives NULL for any other. */
static char *format_quickly(arena *memory, const char *format, va_list *arguments) {
    char text[SHORT_TEXT], digits[DIGITS];
    size_t size = 0;
    while (*format && size < sizeof text) {
        sp_slice part;
        if (*format != '%') {
            text[size++] = *format++;
        } else if (convert_quickly(&format, arguments, digits, &part) &&
                   part.size <= sizeof text - size) {
            memcpy(text + size, part.bytes, part.size);
            size += part.size;
        } else {
            return NULL;
        }
    }
    return *format ? NULL : arena_copy(memory, text, size);
}

char *arena_vformat(arena *memory, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    char *quick = format_quickly(memory, format, &again);
    va_end(again);
    if (quick)
        return quick;
    va_copy(again, arguments);
    char attempt[SHORT_TEXT];
    int size = vsnprintf(attempt, sizeof attempt, format, again);
    va_end(again);
    if (size < 0)
        arena_give_up(memory);
    if ((size_t)size < sizeof attempt)
        return arena_copy(memory, attempt, (size_t)size);
    char *text = arena_allocate(memory, (size_t)size + 1, 1);
    vsnprintf(text, (size_t)size + 1, format, arguments);
    return text;
}

char *arena_format(arena *memory, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(memory, format, arguments);
    va_end(arguments);
    return text;
}

void *arena_make_room(arena *memory, void *items, size_t count, size_t item_size) {
    if ((count & (count - 1)) != 0)
        return items;
    void *larger = arena_allocate(memory, count > 0 ? 2 * count : 1, item_size);
    if (count > 0)
        memcpy(larger, items, count * item_size);
    return larger;
}

sp_buffer *arena_buffer(arena *memory) {
    struct arena_buffer *owned = ARENA_NEW(memory, struct arena_buffer);
    owned->previous = memory->buffers;
    memory->buffers = owned;
    return &owned->buffer;
}

void arena_give_up(arena *memory) {
    longjmp(*memory->on_exhaustion, 1);
}

void arena_free(arena *memory) {
    for (struct arena_buffer *owned = memory->buffers; owned; owned = owned->previous)
        sp_buffer_free(&owned->buffer);
    while (memory->chunks) {
        struct arena_chunk *chunk = memory->chunks;
        memory->chunks = chunk->previous;
        sp_free(chunk);
    }
    *memory = (arena){.on_exhaustion = memory->on_exhaustion};
}

const char *arena_text(arena *memory, sp_buffer *buffer) {
    if (buffer->failed)
        arena_give_up(memory);
    return sp_buffer_text(buffer);
}
