/* Counts and finds the set bits of a word. */
#ifndef SPANIEL_CORE_BITS_H
#define SPANIEL_CORE_BITS_H

#include "runtime/core/base.h"

#define SP_IN_EACH_BYTE(byte) (0x0101010101010101U * (byte))

static inline uint64_t sp_count_bits_by_byte(uint64_t bits) {
    bits -= bits >> 1 & 0x5555555555555555U;
    bits = (bits & 0x3333333333333333U) + (bits >> 2 & 0x3333333333333333U);
    return (bits + (bits >> 4)) & 0x0F0F0F0F0F0F0F0FU;
}

static inline uint32_t sp_count_bits(uint64_t bits) {
    return (uint32_t)(sp_count_bits_by_byte(bits) * 0x0101010101010101U >> 56);
}

/* The position of the lowest set bit. There must be one. */
static inline uint32_t sp_lowest_bit(uint64_t bits) {
#if defined(__GNUC__) && !defined(__TINYC__)
    return (uint32_t)__builtin_ctzll(bits);
#else
    return sp_count_bits((bits - 1) & ~bits);
#endif
}

/* The position of the highest set bit. There must be one. */
static inline uint32_t sp_highest_bit(uint64_t bits) {
#if defined(__GNUC__) && !defined(__TINYC__)
    return 63 - (uint32_t)__builtin_clzll(bits);
#else
    for (int shift = 1; shift < 64; shift *= 2)
        bits |= bits >> shift;
    return sp_count_bits(bits) - 1;
#endif
}

#endif
