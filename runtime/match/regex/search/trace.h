/* A trace is the DFA's steps over a block of text, worked out ahead of need.
 *
 * A plain walk is slow because each step must wait for the one before it to be loaded. A trace cuts
 * its block into lanes and walks them side by side, so that the processor has several loads under
 * way. Only the first lane knows its state. The others guess that no attempt is under way, and are
 * repaired afterwards: the right steps replace the guessed ones until the two agree, which seldom
 * takes more than a word. For `\w+`, with a lane that starts at the `|`:
 *
 *     text       t  h  e  _  o |l  d  _  m  i  l  l
 *     guessed    F  M  M  E  F |F  M  E  F  M  M  M        F fresh, M match, E emit
 *     repaired                 |M  M                       the second step agrees
 *
 * The same repair lets a scanner come back to a trace after it has had to leave it. The flags are
 * then read 64 at a time, as masks, so a stretch of text where nothing happens costs very little.
 */
#ifndef SPANIEL_MATCH_TRACE_H
#define SPANIEL_MATCH_TRACE_H

#include "runtime/core/text/text.h"
#include "runtime/match/regex/automaton/dfa.h"

#if defined(__SSE2__) && !defined(__TINYC__)
#include <emmintrin.h>
#endif

enum {
    SP_TRACE_LANES = 4,
    /* Bytes. With lanes of a power of two, their stores would compete for one line of the cache. */
    SP_TRACE_SIZE = SP_TRACE_LANES * 520,
    SP_TRACE_LEAST_TEXT = 256, /* A trace is not worth making with fewer bytes ahead. */
    SP_COLUMNS_PADDING = 64,
    /* After a step with one of these flags, a trace holds only once it has been repaired. */
    SP_TRACE_BREAKS = SP_STEP_DONE | SP_STEP_NEVER | SP_STEP_UNKNOWN
};

/* The arrays have an item for each byte of the block. A character's step is at its first byte. */
typedef struct sp_dfa_trace {
    uint32_t begin, size; /* Of the block, in the subject. */
    uint32_t generation;
    uint64_t ticket;               /* Counts the traces that have been made here. */
    uint64_t steps[SP_TRACE_SIZE]; /* Each is packed into a word, to be moved at once. */
    /* These two are followed by zeros, so that 64 items can be read from any place. */
    uint8_t flags[SP_TRACE_SIZE + 64];
    uint8_t columns[SP_TRACE_SIZE + SP_COLUMNS_PADDING]; /* Indexes into the DFA's `columns`. */
} sp_dfa_trace;

static inline sp_step sp_trace_step(const sp_dfa_trace *trace, size_t index) {
    return (sp_step){(uint32_t)trace->steps[index], (uint32_t)(trace->steps[index] >> 32)};
}

/* Whether `at` lies in the trace that was last made with this ticket, which starts as 0. */
static inline bool sp_trace_covers(const sp_dfa *dfa, uint64_t ticket, uint32_t at) {
    const sp_dfa_trace *trace = dfa->trace;
    return trace && trace->ticket == ticket && trace->generation == dfa->generation &&
           at - trace->begin < trace->size;
}

/* Whether the automaton's classes fit into its `columns`. */
static inline bool sp_trace_is_possible(const sp_dfa *dfa) {
    return dfa->image->class_count <= SP_COLUMN_OF_NO_STEP - SP_FIRST_CLASS_COLUMN;
}

/* Writes the column of each byte of some whole characters, and then SP_COLUMNS_PADDING zeros. */
SP_API void sp_trace_find_columns(sp_vm *vm, sp_dfa *dfa, const char *bytes, uint32_t size,
                                  uint8_t *columns);

/* Gives a trace that is right from `state` at `at` on, up to its first break. It ends at `tail` or
 * earlier. The ticket's trace is used again if it covers that place. */
SP_API const sp_dfa_trace *sp_trace_from(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject,
                                         uint32_t tail, uint32_t at, uint32_t state,
                                         uint64_t *ticket);

/* A bit for each of 64 bytes, which is set if the byte has one of `flags`. */
static inline uint64_t sp_trace_mask(const uint8_t *bytes, uint8_t flags) {
    uint64_t mask = 0;
#if defined(__SSE2__) && !defined(__TINYC__)
#pragma GCC unroll 4
    for (int i = 0; i < 64; i += 16) {
        __m128i some = _mm_loadu_si128((const void *)(bytes + i));
        /* Either way, the top bit of each byte ends up saying whether it had a flag. */
        if ((flags & (flags - 1)) == 0)
            some = _mm_slli_epi16(some, 7 - __builtin_ctz(flags));
        else
            some =
                _mm_adds_epu8(_mm_and_si128(some, _mm_set1_epi8((char)flags)), _mm_set1_epi8(127));
        mask |= (uint64_t)(uint32_t)_mm_movemask_epi8(some) << i;
    }
    return mask;
#else
    const uint64_t ones = 0x0101010101010101U;
    for (int i = 0; i < 64; i += 8) {
        uint64_t some = 0;
        for (int j = 0; j < 8; j++) /* Compilers make one load of this. */
            some |= (uint64_t)bytes[i + j] << 8 * j;
        some &= ones * flags;
        /* The addition sets the top bit of each byte that is not 0, and the product gathers them.
         */
        some = (((some & ones * 0x7F) + ones * 0x7F) | some) >> 7 & ones;
        mask |= (some * 0x0102040810204080U >> 56) << i;
    }
    return mask;
#endif
}

#endif
