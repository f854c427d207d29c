/* UTF-8 that is known to be valid. Input is checked where it enters: see formats/. */
#ifndef SPANIEL_CORE_UTF8_H
#define SPANIEL_CORE_UTF8_H

#include "runtime/core/base.h"

static inline bool sp_utf8_continues(char byte) {
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/* The code point at `*at`, which moves past it. */
static inline uint32_t sp_utf8_next(const char **at) {
    const unsigned char *bytes = (const unsigned char *)*at;
    if (bytes[0] < 0x80) {
        *at += 1;
        return bytes[0];
    }
    int size = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t code_point = bytes[0] & (0x7FU >> size);
    for (int i = 1; i < size; i++)
        code_point = code_point << 6 | (bytes[i] & 0x3FU);
    *at += size;
    return code_point;
}

/* The code point before `*at`, which moves back to its start. */
static inline uint32_t sp_utf8_previous(const char **at) {
    do
        --*at;
    while (sp_utf8_continues(**at));
    const char *start = *at;
    return sp_utf8_next(&start);
}

/* Writes one to four bytes, and says how many. */
SP_API size_t sp_utf8_encode(char *out, uint32_t code_point);
/* The number of code points. */
SP_API size_t sp_utf8_length(const char *bytes, size_t size);
/* The size in bytes of the first `count` code points, or `size` if there are fewer. */
SP_API size_t sp_utf8_skip(const char *bytes, size_t size, size_t count);

#endif
