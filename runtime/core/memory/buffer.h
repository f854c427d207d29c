/* A growing run of bytes. A zeroed buffer is empty. If memory runs out, what does not fit is
 * dropped and `failed` stays set, so a writer need only check once, at the end. */
#ifndef SPANIEL_CORE_BUFFER_H
#define SPANIEL_CORE_BUFFER_H

#include "runtime/core/base.h"

#include <stdarg.h>
#include <string.h>

/* Text that someone else owns. */
typedef struct sp_slice {
    const char *bytes;
    size_t size;
} sp_slice;

static inline sp_slice sp_slice_of(const char *text) {
    return (sp_slice){text, strlen(text)};
}

static inline bool sp_slice_equal(sp_slice left, sp_slice right) {
    return left.size == right.size &&
           (left.size == 0 || memcmp(left.bytes, right.bytes, left.size) == 0);
}

static inline bool sp_slice_is(sp_slice text, const char *word) {
    return sp_slice_equal(text, sp_slice_of(word));
}

typedef struct sp_buffer {
    char *bytes;
    size_t size, capacity;
    bool failed;
} sp_buffer;

SP_API bool sp_buffer_grow(sp_buffer *buffer, size_t more);

/* Makes room for `more` bytes, and a NUL, at `bytes + size`. The caller then advances `size`. */
static inline bool sp_buffer_reserve(sp_buffer *buffer, size_t more) {
    return buffer->capacity - buffer->size > more || sp_buffer_grow(buffer, more);
}

static inline void sp_buffer_add(sp_buffer *buffer, const void *bytes, size_t size) {
    if (size > 0 && sp_buffer_reserve(buffer, size)) {
        memcpy(buffer->bytes + buffer->size, bytes, size);
        buffer->size += size;
    }
}

static inline void sp_buffer_add_byte(sp_buffer *buffer, char byte) {
    if (sp_buffer_reserve(buffer, 1))
        buffer->bytes[buffer->size++] = byte;
}

static inline void sp_buffer_add_text(sp_buffer *buffer, const char *text) {
    sp_buffer_add(buffer, text, strlen(text));
}

SP_API void sp_buffer_add_integer(sp_buffer *buffer, int64_t number);
SP_API void sp_buffer_add_code_point(sp_buffer *buffer, uint32_t code_point);
SP_API void sp_buffer_format(sp_buffer *buffer, const char *format, ...) SP_PRINTF(2, 3);
SP_API void sp_buffer_vformat(sp_buffer *buffer, const char *format, va_list arguments)
    SP_PRINTF(2, 0);

/* The contents with a final NUL, until the buffer next changes. Never NULL. */
SP_API const char *sp_buffer_text(sp_buffer *buffer);

/* Empties the buffer and forgets a failure, but keeps the memory. */
SP_API void sp_buffer_clear(sp_buffer *buffer);
SP_API void sp_buffer_free(sp_buffer *buffer);

#endif
