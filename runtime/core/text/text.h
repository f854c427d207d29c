/* A document's text, and the conversion between its byte offsets and its code-point offsets.
 *
 * In ASCII text the two are equal. Other text gets a rank and select index, with one bit for each
 * byte that says whether the byte continues a character:
 *
 *     text            c  a  f  é     s
 *     byte            0  1  2  3  4  5
 *     continuation    0  0  0  0  1  0
 *
 * Byte 5 has one set bit before it, so it is code point 4 (rank). The other way, code point 4 is at
 * the fifth clear bit (select). Both take constant time.
 *
 * A search for something rare needs few offsets, and building the index would take longer than the
 * search. So a long text starts with only a count of characters for each page of its bytes, and
 * gets the index once its conversions have cost as much as building it would. */
#ifndef SPANIEL_CORE_TEXT_H
#define SPANIEL_CORE_TEXT_H

#include "runtime/core/bits.h"
#include "runtime/core/memory/buffer.h"

/* Offsets are Integers. */
#define SP_MAX_TEXT_SIZE 0x7FFFFF00

/* 64 bytes of text. */
typedef struct sp_text_block {
    uint64_t continuations;
    uint32_t start; /* The number of characters that start before the block. */
} sp_text_block;

typedef struct sp_document_text {
    const char *bytes; /* Valid UTF-8. Nothing may be read past `size`. */
    uint32_t size;
    int32_t length;              /* Code points; equal to `size` for ASCII. */
    const sp_text_block *blocks; /* NULL in ASCII text, and until the index is built. */
    const uint32_t *landmarks;   /* The byte offset of every 64th character. */
    sp_buffer tables;            /* Holds the counts of the pages, and the two arrays above. */
    uint32_t unindexed_left;     /* How many more conversions go by the pages alone. */
} sp_document_text;

/* False if there is no memory. */
SP_API bool sp_text_index(sp_document_text *text, const char *bytes, size_t size);
/* The slow paths of sp_text_offset and sp_text_byte, for text that is not ASCII. They may build the
 * index, which changes no result, so callers can go on treating the text as constant. */
SP_API int32_t sp_text_rank(const sp_document_text *text, uint32_t byte);
SP_API uint32_t sp_text_select(const sp_document_text *text, int32_t offset);

/* The code-point offset of a byte that starts a character, or of the end. */
static inline int32_t sp_text_offset(const sp_document_text *text, uint32_t byte) {
    if (text->size == (uint32_t)text->length)
        return (int32_t)byte;
    if (SP_UNLIKELY(!text->blocks))
        return sp_text_rank(text, byte);
    const sp_text_block *block = &text->blocks[byte / 64];
    uint64_t before = block->continuations & (((uint64_t)1 << byte % 64) - 1);
    return (int32_t)(block->start + byte % 64 - sp_count_bits(before));
}

/* How many bytes from `byte` on are known at a glance to be ASCII, in a text that is not all ASCII.
 * It is at most 63, and may reach past the end. `byte` starts a character, or is the end. */
static inline uint32_t sp_text_ascii_ahead(const sp_document_text *text, uint32_t byte) {
    if (!text->blocks)
        return 0;
    const sp_text_block *block = &text->blocks[byte / 64];
    uint32_t shift = byte % 64;
    uint64_t next_block = block[1].continuations << 1 << (63 - shift);
    uint64_t ahead = block[0].continuations >> shift | next_block;
    /* The first continuation byte follows the lead byte that ends the run. */
    return ahead ? sp_count_bits(~ahead & (ahead - 1)) - 1 : 63;
}

/* The byte offset of a code-point offset from 0 to `length`. */
static inline uint32_t sp_text_byte(const sp_document_text *text, int32_t offset) {
    if (text->size == (uint32_t)text->length)
        return (uint32_t)offset;
    if (SP_UNLIKELY(!text->blocks))
        return sp_text_select(text, offset);
    const uint32_t *landmark = &text->landmarks[(uint32_t)offset / 64];
    if (landmark[1] - landmark[0] == 64)
        return landmark[0] + (uint32_t)offset % 64;
    return sp_text_select(text, offset);
}

static inline sp_slice sp_text_between(const sp_document_text *text, int32_t begin, int32_t end) {
    uint32_t from = sp_text_byte(text, begin);
    return (sp_slice){text->bytes + from, sp_text_byte(text, end) - from};
}

#endif
