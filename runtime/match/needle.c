/* Takes a needle and a text, and gives the first place that passes: with AVX2, with NEON, or a byte
 * at a time. */
#include "runtime/match/needle.h"

static unsigned needle_buckets(const sp_needle *needle, size_t offset, uint8_t byte) {
    return needle->low[offset][byte & 15] & needle->high[offset][byte >> 4];
}

size_t sp_needle_find_portably(const sp_needle *needle, const uint8_t *text, size_t from,
                               size_t size) {
    for (size_t at = from; at < size; at++) {
        unsigned buckets = needle_buckets(needle, 0, text[at]);
        for (size_t i = 1; buckets && i < needle->width; i++)
            buckets &= needle_buckets(needle, i, at + i < size ? text[at + i] : 0);
        if (buckets)
            return at;
    }
    return size;
}

/* Each processor defines needle_block, which tests NEEDLE_BLOCK places and gives NEEDLE_BITS bits
 * for each. */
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
        __m256i bytes = _mm256_loadu_si256((const void *)(text + i));
        buckets &= needle_look_up(needle->low[i], bytes) &
                   needle_look_up(needle->high[i], _mm256_srli_epi16(bytes, 4));
    }
    return ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(buckets, _mm256_setzero_si256()));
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
        uint8x16_t bytes = vld1q_u8(text + i);
        buckets &= vqtbl1q_u8(vld1q_u8(needle->low[i]), bytes & vdupq_n_u8(15)) &
                   vqtbl1q_u8(vld1q_u8(needle->high[i]), vshrq_n_u8(bytes, 4));
    }
    uint8x8_t halves = vshrn_n_u16(vreinterpretq_u16_u8(vtstq_u8(buckets, buckets)), 4);
    return vget_lane_u64(vreinterpret_u64_u8(halves), 0);
}
#endif

#ifdef NEEDLE_TARGET
/* `width` is a constant wherever this is inlined. */
NEEDLE_TARGET __attribute__((always_inline)) static inline size_t
needle_find_blocks(const sp_needle *needle, int width, const uint8_t *text, size_t at,
                   size_t size) {
    size_t reach = NEEDLE_BLOCK + (size_t)width - 1;
    if (size < reach)
        return sp_needle_find_portably(needle, text, at, size);
    size_t last = size - reach;
    for (; at <= last; at += NEEDLE_BLOCK) {
        uint64_t places = needle_block(needle, width, text + at);
        if (places)
            return at + (size_t)__builtin_ctzll(places) / NEEDLE_BITS;
    }
    if (at < last + NEEDLE_BLOCK) {
        uint64_t places = needle_block(needle, width, text + last) >> (at - last) * NEEDLE_BITS;
        if (places)
            return at + (size_t)__builtin_ctzll(places) / NEEDLE_BITS;
        at = last + NEEDLE_BLOCK;
    }
    return sp_needle_find_portably(needle, text, at, size);
}

NEEDLE_TARGET static size_t needle_find_by_vector(const sp_needle *needle, const uint8_t *text,
                                                  size_t from, size_t size) {
    switch (needle->width) {
    case 1: return needle_find_blocks(needle, 1, text, from, size);
    case 2: return needle_find_blocks(needle, 2, text, from, size);
    case 3: return needle_find_blocks(needle, 3, text, from, size);
    default: return needle_find_blocks(needle, 4, text, from, size);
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
