/* What the runtime knows of Unicode: classes of characters, letter case and canonical equivalence.
 * The tables behind it are made from the Unicode Character Database by generator/tables.c. */
#ifndef SPANIEL_UNICODE_UNICODE_H
#define SPANIEL_UNICODE_UNICODE_H

#include "runtime/core/memory/buffer.h"

/* The classes that a character is in, as a set of bits. */
enum {
    SP_UNICODE_WORD = 1, /* A letter, a number, a mark or `_`: what `\w` matches. */
    SP_UNICODE_SPACE = 2,
    SP_UNICODE_MARK = 4,
    SP_UNICODE_UNSPACED = 8, /* A letter of a script that puts no spaces between words. */
    SP_UNICODE_DECOMPOSES = 16
};

/* The first three are positions in the tables. */
typedef enum SP_SPARSE sp_case {
    SP_CASE_LOWER = 0,
    SP_CASE_UPPER = 1,
    SP_CASE_FOLD = 2,
    SP_CASE_KEEP = 3
} sp_case;

SP_API unsigned sp_unicode_classes(uint32_t code_point);
/* The value of a decimal digit in any script, or -1. */
SP_API int sp_unicode_digit(uint32_t code_point);

/* The same as the class SP_UNICODE_SPACE, but from a small table. */
SP_API bool sp_unicode_is_space(uint32_t code_point);

static inline bool sp_is_white_space(uint32_t code_point) {
    if (code_point < 0x80)
        return code_point == ' ' || code_point - '\t' <= '\r' - '\t';
    return sp_unicode_is_space(code_point);
}

static inline bool sp_is_word_character(uint32_t code_point) {
    if (code_point < 0x80)
        return (code_point | 0x20) - 'a' < 26 || code_point - '0' < 10 || code_point == '_';
    return sp_unicode_classes(code_point) & SP_UNICODE_WORD;
}

/* The functions below take valid UTF-8, which must not lie in `out`. */

/* Moves `*bytes` and `*size` past the white space at both ends. */
SP_API void sp_unicode_trim(const char **bytes, size_t *size);

/* Appends the text in another case, by the full mappings that hold in every language: `ß` has the
 * upper case `SS`, and a `Σ` that ends a word has the lower case `ς`. */
SP_API void sp_unicode_add_case(sp_buffer *out, const char *bytes, size_t size, sp_case wanted);

/* Appends the text's canonical decomposition (NFD), in the `wanted` case: SP_CASE_KEEP or
 * SP_CASE_FOLD. Texts that differ only in how accents are composed, or in case, come out equal. */
SP_API void sp_unicode_add_normal(sp_buffer *out, const char *bytes, size_t size, sp_case wanted);

#endif
