/* Skips text in which no term can start, without cutting most of it into units.
 *
 * The image records how many bytes the shortest first word of any term takes. Text is classified 64
 * bytes at a time into a bit mask, and shifts of the mask find the runs of letters that are long
 * enough. If that length is 6:
 *
 *     text        she takes metformin, daily
 *     letters     11101111101111111110011111
 *     6 letters   00000000001111000000000000     from here on
 *     starts      10001000001000000000010000
 *     both        00000000001000000000000000
 *
 * Only those words are hashed and put to the image's filter. A byte outside ASCII counts as a
 * letter here, so a run that holds one may be several units, and it is cut in the ordinary way. */
#include "runtime/match/dictionary/dictionary.h"

#include "runtime/core/text/utf8.h"

enum { PREFILTER_BLOCK = 64 };

/* A bit for each byte of a block. */
typedef struct prefilter_masks {
    uint64_t ascii; /* Its word characters. */
    uint64_t other; /* The bytes outside ASCII. */
} prefilter_masks;

#if defined(__SSE2__) && !defined(__TINYC__)
#include <emmintrin.h>

/* The comparison is signed, so the range is first moved down to start at -128. */
static inline __m128i prefilter_in_range(__m128i bytes, char least, char most) {
    __m128i moved = _mm_add_epi8(bytes, _mm_set1_epi8((char)(128 - least)));
    return _mm_cmplt_epi8(moved, _mm_set1_epi8((char)(most - least - 127)));
}

static inline prefilter_masks prefilter_classify(const char *block) {
    prefilter_masks masks = {0, 0};
#pragma GCC unroll 4
    for (int at = 0; at < PREFILTER_BLOCK; at += 16) {
        __m128i bytes = _mm_loadu_si128((const void *)(block + at));
        __m128i letters = prefilter_in_range(_mm_or_si128(bytes, _mm_set1_epi8(0x20)), 'a', 'z');
        __m128i others = _mm_or_si128(prefilter_in_range(bytes, '0', '9'),
                                      _mm_cmpeq_epi8(bytes, _mm_set1_epi8('_')));
        masks.ascii |= (uint64_t)_mm_movemask_epi8(_mm_or_si128(letters, others)) << at;
        masks.other |= (uint64_t)_mm_movemask_epi8(bytes) << at;
    }
    return masks;
}
#else
/* The multiplication gathers the top bits of the eight bytes in the top byte. */
static inline uint64_t prefilter_gather(uint64_t chunk) {
    return (chunk & SP_IN_EACH_BYTE(0x80)) * 0x0002040810204081U >> 56;
}

static inline prefilter_masks prefilter_classify(const char *block) {
    prefilter_masks masks = {0, 0};
    for (int at = 0; at < PREFILTER_BLOCK; at += 8) {
        uint64_t chunk = sp_load_64(block + at);
        masks.ascii |= prefilter_gather(~sp_chunk_stops(chunk)) << at;
        masks.other |= prefilter_gather(chunk) << at;
    }
    return masks;
}
#endif

typedef struct prefilter_search {
    sp_dictionary *dictionary;
    const char *first, *limit;
    bool digits_matter; /* A term may end inside a word, so any word with a digit may hold one. */
} prefilter_search;

static inline bool prefilter_may_start(const prefilter_search *search, const char *start,
                                       const char *end, uint64_t unit_hash) {
    uint64_t hash = sp_hash_first_unit(unit_hash);
    uint64_t missing = ~sp_load_64(sp_dictionary_filter_word(search->dictionary, hash));
    uint64_t bits = sp_image_prefix_bits(hash);
    if ((missing & bits) == 0 || (missing & sp_image_term_bits(bits)) == 0)
        return true;
    for (const char *at = start; search->digits_matter && at < end;)
        if (sp_unicode_digit(sp_utf8_next(&at)) >= 0)
            return true;
    return false;
}

/* Tries each unit that the cutter has before `stop`. Gives the first that may start a term. */
static const char *prefilter_try_units(const prefilter_search *search, sp_cutter *cutter,
                                       const char *stop) {
    for (sp_unit unit; cutter->at < stop && sp_cut_units(cutter, &unit, 1);) {
        const char *start = cutter->text + unit.begin;
        if (prefilter_may_start(search, start, cutter->text + unit.end, unit.hash))
            return start;
    }
    return NULL;
}

/* Where to start cutting a run. One that opens with an accent belongs to the symbol before it. */
static const char *prefilter_unit_start(const prefilter_search *search, const char *run) {
    if (sp_is_word_edge(search->first, run, search->limit))
        return run;
    sp_utf8_previous(&run);
    return run;
}

/* Tries a run that is not all ASCII. */
static SP_NOINLINE const char *prefilter_try_any(const prefilter_search *search, const char *run,
                                                 const char *end) {
    const char *start = prefilter_unit_start(search, run);
    sp_cutter cutter = sp_dictionary_cutter(search->dictionary, start, start, end);
    return prefilter_try_units(search, &cutter, end);
}

/* English has many dashes and curly quotes. They lie from U+2000 to U+203F, where no character is
 * part of a word, so taking them out of the mask keeps their neighbours on the fast path. */
static inline uint64_t prefilter_without_punctuation(const char *block, uint64_t other) {
    for (uint64_t runs = other & ~(other << 1); runs != 0;) {
        unsigned at = sp_lowest_bit(runs);
        if (at > PREFILTER_BLOCK - 3 || memcmp(block + at, "\xE2\x80", 2) != 0)
            break;
        other &= ~((uint64_t)7 << at);
        runs = other & ~(other << 1);
    }
    return other;
}

/* The bits that start a run of at least `length` ones. */
static inline uint64_t prefilter_long_runs(uint64_t letters, uint32_t length) {
    uint64_t long_enough = letters;
    uint32_t covered = 1;
    for (; 2 * covered <= length; covered *= 2)
        long_enough &= long_enough >> covered;
    long_enough &= long_enough >> (length - covered);
    return long_enough & ~(letters << 1);
}

/* Tries the long runs of the block at `at` that end within its first `size` bytes. */
static inline const char *prefilter_try_block(const prefilter_search *search, const char *at,
                                              prefilter_masks masks, unsigned size) {
    uint64_t letters = (masks.ascii | masks.other) & UINT64_MAX >> (PREFILTER_BLOCK - size);
    uint32_t shortest = search->dictionary->header[SP_IMAGE_SHORTEST_OPENING];
    for (uint64_t runs = prefilter_long_runs(letters, shortest); runs != 0; runs &= runs - 1) {
        unsigned offset = sp_lowest_bit(runs);
        unsigned length = sp_lowest_bit(~(letters >> offset));
        const char *start = at + offset;
        if (SP_UNLIKELY(masks.other >> offset << (64 - length) != 0)) {
            const char *found = prefilter_try_any(search, start, start + length);
            if (found)
                return found;
            continue;
        }
        uint64_t hash = 0;
        sp_cut_ascii_word(start, search->limit, &hash);
        if (prefilter_may_start(search, start, start + length, hash))
            return start;
    }
    return NULL;
}

/* Each block starts at the edge of a unit. A run that reaches the end of one starts the next. */
static const char *prefilter_search_blocks(const prefilter_search *search) {
    char padded[PREFILTER_BLOCK];
    for (const char *at = search->first; at < search->limit;) {
        const char *block = at;
        size_t left = (size_t)(search->limit - at);
        if (left < PREFILTER_BLOCK) {
            memset(padded, 0, sizeof padded);
            block = memcpy(padded, at, left);
        }
        prefilter_masks masks = prefilter_classify(block);
        if (masks.other != 0)
            masks.other = prefilter_without_punctuation(block, masks.other);
        uint64_t gaps = ~(masks.ascii | masks.other);
        if (SP_LIKELY(gaps != 0)) {
            unsigned size = sp_highest_bit(gaps) + 1;
            const char *found = prefilter_try_block(search, at, masks, size);
            if (found || size >= left)
                return found;
            at += size;
        } else {
            const char *start = prefilter_unit_start(search, at);
            sp_cutter cutter =
                sp_dictionary_cutter(search->dictionary, start, start, search->limit);
            const char *found = prefilter_try_units(search, &cutter, at + PREFILTER_BLOCK);
            if (found)
                return found;
            at = cutter.at;
        }
    }
    return NULL;
}

uint32_t sp_dictionary_next_start(sp_vm *vm, sp_dictionary *dictionary, uint32_t from,
                                  uint32_t limit, sp_term_ends ends) {
    const char *text = vm->text.bytes;
    prefilter_search search = {dictionary, text + from, text + limit, ends != SP_ENDS_AT_WORD_EDGE};
    sp_cutter cutter = sp_dictionary_cutter(dictionary, text, search.first, search.limit);
    dictionary->work.failed = false;
    const char *found = dictionary->header[SP_IMAGE_SHORTEST_OPENING] > 0
                            ? prefilter_search_blocks(&search)
                            : prefilter_try_units(&search, &cutter, search.limit);
    if (dictionary->work.failed)
        sp_fail_memory(vm);
    return found ? (uint32_t)(found - text) : limit;
}
