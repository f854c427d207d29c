/* Takes a needle and a text, and gives the first place that passes: with AVX2, with NEON, with
 * memchr or a byte at a time. */
#include "runtime/match/regex/automaton/needle.h"

#include "runtime/core/bits.h"

#include <string.h>

static unsigned needle_buckets(const sp_needle *needle, size_t probe, uint8_t byte) {
    return needle->low[probe][byte & 15] & needle->high[probe][byte >> 4];
}

static inline bool needle_passes(const sp_needle *needle, const uint8_t *text, size_t at,
                                 size_t size) {
    unsigned buckets = needle_buckets(needle, 0, text[at]);
    for (size_t i = 1; buckets && i < needle->width; i++) {
        size_t probed = at + needle->offsets[i];
        buckets &= needle_buckets(needle, i, probed < size ? text[probed] : 0);
    }
    return buckets != 0;
}

static size_t needle_find_by_byte(const sp_needle *needle, const uint8_t *text, size_t at,
                                  size_t size) {
    while (at < size && !needle_passes(needle, text, at, size))
        at++;
    return at;
}

size_t sp_needle_find_portably(const sp_needle *needle, const uint8_t *text, size_t from,
                               size_t size) {
    if (!needle->has_marks)
        return needle_find_by_byte(needle, text, from, size);
    size_t offset = needle->mark_offsets[0];
    for (size_t at = from; at + offset < size; at++) {
        const uint8_t *mark = memchr(text + at + offset, needle->marks[0], size - at - offset);
        if (!mark)
            break;
        at = (size_t)(mark - text) - offset;
        if (needle_passes(needle, text, at, size))
            return at;
    }
    return size;
}

/* Each processor defines needle_block, which tests NEEDLE_BLOCK places and gives NEEDLE_BITS bits
 * for each, and needle_is_marked, which says whether any place in two blocks has both marks. */
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__TINYC__)
#include <immintrin.h>

#define NEEDLE_TARGET __attribute__((target("avx2")))
#define NEEDLE_SUPPORTED __builtin_cpu_supports("avx2")
enum { NEEDLE_BLOCK = 32, NEEDLE_BITS = 1 };

NEEDLE_TARGET static inline __m256i needle_look_up(const uint8_t *table, __m256i halves) {
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table)),
                               _mm256_and_si256(halves, _mm256_set1_epi8(15)));
}

NEEDLE_TARGET static inline uint64_t needle_block(const sp_needle *needle, int width,
                                                  const uint8_t *text) {
    __m256i buckets = _mm256_set1_epi8(-1);
#pragma GCC unroll 4
    for (int i = 0; i < width; i++) {
        __m256i bytes = _mm256_loadu_si256((const void *)(text + needle->offsets[i]));
        buckets &= needle_look_up(needle->low[i], bytes) &
                   needle_look_up(needle->high[i], _mm256_srli_epi16(bytes, 4));
    }
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256()));
}

NEEDLE_TARGET static inline __m256i needle_mark(const sp_needle *needle, int which,
                                                const uint8_t *text) {
    return _mm256_cmpeq_epi8(_mm256_loadu_si256((const void *)(text + needle->mark_offsets[which])),
                             _mm256_set1_epi8((char)needle->marks[which]));
}

NEEDLE_TARGET static inline bool needle_is_marked(const sp_needle *needle, const uint8_t *text) {
    const uint8_t *next = text + NEEDLE_BLOCK;
    return _mm256_movemask_epi8((needle_mark(needle, 0, text) & needle_mark(needle, 1, text)) |
                                (needle_mark(needle, 0, next) & needle_mark(needle, 1, next)));
}
#elif defined(__AARCH64EL__) && defined(__ARM_NEON) && defined(__GNUC__) && !defined(__TINYC__)
#include <arm_neon.h>

#define NEEDLE_TARGET
#define NEEDLE_SUPPORTED true
enum { NEEDLE_BLOCK = 16, NEEDLE_BITS = 4 };

static inline uint64_t needle_block(const sp_needle *needle, int width, const uint8_t *text) {
    uint8x16_t buckets = vdupq_n_u8(0xFF);
#pragma GCC unroll 4
    for (int i = 0; i < width; i++) {
        uint8x16_t bytes = vld1q_u8(text + needle->offsets[i]);
        buckets &= vqtbl1q_u8(vld1q_u8(needle->low[i]), bytes & vdupq_n_u8(15)) &
                   vqtbl1q_u8(vld1q_u8(needle->high[i]), vshrq_n_u8(bytes, 4));
    }
    uint8x8_t halves = vshrn_n_u16(vreinterpretq_u16_u8(vtstq_u8(buckets, buckets)), 4);
    return vget_lane_u64(vreinterpret_u64_u8(halves), 0);
}

static inline uint8x16_t needle_mark(const sp_needle *needle, int which, const uint8_t *text) {
    return vceqq_u8(vld1q_u8(text + needle->mark_offsets[which]), vdupq_n_u8(needle->marks[which]));
}

static inline bool needle_is_marked(const sp_needle *needle, const uint8_t *text) {
    const uint8_t *next = text + NEEDLE_BLOCK;
    return vmaxvq_u8((needle_mark(needle, 0, text) & needle_mark(needle, 1, text)) |
                     (needle_mark(needle, 0, next) & needle_mark(needle, 1, next)));
}
#endif

#ifdef NEEDLE_TARGET
static inline size_t needle_first_of_two(uint64_t first, uint64_t second) {
    uint64_t in_second = -(uint64_t)(first == 0);
    return (size_t)sp_lowest_bit(first | (second & in_second)) / NEEDLE_BITS +
           (NEEDLE_BLOCK & in_second);
}

/* Inlined where `width` or `marked` is a constant. */
NEEDLE_TARGET __attribute__((always_inline)) static inline size_t
needle_find_blocks(const sp_needle *needle, int width, bool marked, const uint8_t *text, size_t at,
                   size_t size) {
    size_t reach = NEEDLE_BLOCK + (size_t)needle->offsets[width - 1];
    if (size < reach)
        return needle_find_by_byte(needle, text, at, size);
    size_t last = size - reach;
    /* Two blocks at a time, for half as many branches that cannot be predicted. */
    for (; at + NEEDLE_BLOCK <= last; at += 2 * (size_t)NEEDLE_BLOCK) {
        if (marked && SP_LIKELY(!needle_is_marked(needle, text + at)))
            continue;
        uint64_t first = needle_block(needle, width, text + at);
        uint64_t second = needle_block(needle, width, text + at + NEEDLE_BLOCK);
        if (first | second)
            return at + needle_first_of_two(first, second);
    }
    while (at < last + NEEDLE_BLOCK) {
        size_t start = at < last ? at : last;
        uint64_t places = needle_block(needle, width, text + start) >> (at - start) * NEEDLE_BITS;
        if (places)
            return at + (size_t)sp_lowest_bit(places) / NEEDLE_BITS;
        at = start + NEEDLE_BLOCK;
    }
    return needle_find_by_byte(needle, text, at, size);
}

NEEDLE_TARGET static size_t needle_find_by_vector(const sp_needle *needle, const uint8_t *text,
                                                  size_t from, size_t size) {
    if (needle->has_marks)
        return needle_find_blocks(needle, needle->width, true, text, from, size);
    switch (needle->width) {
    case 1: return needle_find_blocks(needle, 1, false, text, from, size);
    case 2: return needle_find_blocks(needle, 2, false, text, from, size);
    case 3: return needle_find_blocks(needle, 3, false, text, from, size);
    default: return needle_find_blocks(needle, 4, false, text, from, size);
    }
}
#endif

sp_needle_finder sp_needle_best_finder(void) {
#ifdef NEEDLE_TARGET
    if (NEEDLE_SUPPORTED)
        return needle_find_by_vector;
#endif
    return sp_needle_find_portably;
}
