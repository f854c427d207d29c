/* Encoding and counting code points. */
#include "runtime/core/text/utf8.h"

#include <string.h>

size_t sp_utf8_encode(char *out, uint32_t code_point) {
    if (code_point < 0x80) {
        out[0] = (char)code_point;
        return 1;
    }
    size_t size = code_point < 0x800 ? 2 : code_point < 0x10000 ? 3 : 4;
    for (size_t i = size - 1; i > 0; i--, code_point >>= 6)
        out[i] = (char)(0x80 | (code_point & 0x3F));
    out[0] = (char)(0xFF00U >> size | code_point);
    return size;
}

/* How many of eight bytes start a character. */
static size_t utf8_starts_in_word(const char *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    uint64_t continuations = (word & ~(word << 1)) >> 7 & 0x0101010101010101U;
    return 8 - (size_t)(continuations * 0x0101010101010101U >> 56);
}

/* A loop of fixed length whose sum fits in a byte, which compilers turn into vector code. */
enum { UTF8_COUNTED_AT_ONCE = 128 };

static size_t utf8_starts_in_stretch(const char *bytes) {
    uint8_t continuations = 0;
#pragma GCC unroll 8
    for (size_t i = 0; i < UTF8_COUNTED_AT_ONCE; i++)
        continuations += (int8_t)bytes[i] < -64;
    return (size_t)UTF8_COUNTED_AT_ONCE - continuations;
}

size_t sp_utf8_length(const char *bytes, size_t size) {
    size_t length = 0;
    size_t at = 0;
    for (; size - at >= UTF8_COUNTED_AT_ONCE; at += UTF8_COUNTED_AT_ONCE)
        length += utf8_starts_in_stretch(bytes + at);
    for (; size - at >= 8; at += 8)
        length += utf8_starts_in_word(bytes + at);
    for (; at < size; at++)
        length += !sp_utf8_continues(bytes[at]);
    return length;
}

size_t sp_utf8_skip(const char *bytes, size_t size, size_t count) {
    size_t at = 0;
    for (; count >= UTF8_COUNTED_AT_ONCE && size - at >= UTF8_COUNTED_AT_ONCE;
         at += UTF8_COUNTED_AT_ONCE)
        count -= utf8_starts_in_stretch(bytes + at);
    for (; count >= 8 && size - at >= 8; at += 8)
        count -= utf8_starts_in_word(bytes + at);
    for (; at < size; at++)
        if (!sp_utf8_continues(bytes[at]) && count-- == 0)
            break;
    return at;
}
