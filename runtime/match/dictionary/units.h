/* Units with their hashes, which are the same for all spellings that any option takes for equal. */
#ifndef SPANIEL_MATCH_DICTIONARY_UNITS_H
#define SPANIEL_MATCH_DICTIONARY_UNITS_H

#include "runtime/core/bits.h"
#include "runtime/match/dictionary/words.h"

/* The lowest bit of a unit's hash says that white space comes before it. */
enum { SP_UNIT_SPACED = 1 };

typedef struct sp_unit {
    uint64_t hash;
    uint32_t begin, end; /* Bytes from the start of the cutter's text. */
} sp_unit;

/* A cache of the loosest forms of the letters that take up to two bytes, which are those of most
 * alphabets. An entry holds the form's one or two bytes, and is 0 until it has been worked out. */
typedef struct sp_letter_forms {
    uint16_t of[0x800];
} sp_letter_forms;

typedef struct sp_cutter {
    const char *text, *at, *end;
    sp_buffer *work;          /* If this has failed afterwards, hashes may be wrong. */
    sp_letter_forms *letters; /* May be NULL. */
} sp_cutter;

/* Cuts the next units, and says how many: fewer than `room` only at the end of the text. */
SP_API size_t sp_cut_units(sp_cutter *cutter, sp_unit *units, size_t room);

/* Adds a word of data to a hash. This is part of an image's format, so it is not sp_hash_mix. */
static inline uint64_t sp_hash_step(uint64_t hash, uint64_t word) {
    hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
    return hash ^ hash >> 29;
}

/* The hash of a run of one unit, whatever comes before it. sp_hash_step adds each further unit. */
static inline uint64_t sp_hash_first_unit(uint64_t unit_hash) {
    return sp_hash_step(0, unit_hash | SP_UNIT_SPACED);
}

/* ASCII is handled in chunks of eight bytes, in an ordinary 64-bit register. */

/* The next eight bytes, with zeros for those past the end. */
static inline uint64_t sp_chunk_load(const char *at, const char *end) {
    if (SP_LIKELY(end - at >= 8))
        return sp_load_64(at);
    uint64_t chunk = 0;
    while (end > at)
        chunk = chunk << 8 | (unsigned char)*--end;
    return chunk;
}

/* Sets the top bit of each byte that lies in the range, given bytes below 128. */
static inline uint64_t sp_chunk_in_range(uint64_t chunk, unsigned least, unsigned most) {
    return (chunk + SP_IN_EACH_BYTE(128 - least)) & ~(chunk + SP_IN_EACH_BYTE(127 - most));
}

/* The top bit of each byte that is no ASCII word character. */
static inline uint64_t sp_chunk_stops(uint64_t chunk) {
    uint64_t low = chunk & SP_IN_EACH_BYTE(0x7F);
    uint64_t word = sp_chunk_in_range(low | SP_IN_EACH_BYTE(0x20), 'a', 'z') |
                    sp_chunk_in_range(low, '0', '9') | sp_chunk_in_range(low, '_', '_');
    return (~word | chunk) & SP_IN_EACH_BYTE(0x80);
}

/* Setting one bit folds ASCII letters. It also confuses a few other bytes, which a hash may do. */
static inline uint64_t sp_chunk_hash(uint64_t hash, uint64_t chunk, uint64_t wanted_bits) {
    return sp_hash_step(hash, (chunk | SP_IN_EACH_BYTE(0x20)) & wanted_bits);
}

/* Gives the end of the ASCII word characters at `at`, and their hash. */
static inline const char *sp_cut_ascii_word(const char *at, const char *end, uint64_t *hash) {
    for (*hash = 0;; at += 8) {
        uint64_t chunk = sp_chunk_load(at, end);
        uint64_t stops = sp_chunk_stops(chunk);
        if (stops != 0) {
            uint64_t before_stop = ((stops & -stops) >> 7) - 1; /* A mask of whole bytes. */
            *hash = sp_chunk_hash(*hash, chunk, before_stop);
            /* The multiplication adds up a 1 for each of those bytes, in the top byte. */
            return at + ((before_stop & SP_IN_EACH_BYTE(1)) * SP_IN_EACH_BYTE(1) >> 56);
        }
        *hash = sp_chunk_hash(*hash, chunk, UINT64_MAX);
    }
}

#endif
