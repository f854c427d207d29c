/* The classes of characters that a pattern can tell apart.
 *
 * They are found among samples: all characters of one or two bytes, general punctuation, those that
 * the pattern names, and a few of every other kind. One that turns out to be like no sample is left
 * to PCRE2 when it is met. */
#ifndef SPANIEL_CODEGEN_AUTOMATON_ALPHABET_H
#define SPANIEL_CODEGEN_AUTOMATON_ALPHABET_H

#include "codegen/automaton/nfa.h"

enum {
    ALPHABET_MAX_SAMPLES = 4096,
    /* The sample after ASCII, which stands for every character that is not a sample. */
    ALPHABET_OTHER = 128
};

typedef struct alphabet {
    uint32_t sample_count, class_count;
    /* A set is closed if it treats all characters that are not samples as ALPHABET_OTHER. */
    bool closed[SP_AUTOMATON_MAX_SETS], all_closed;
    sp_signature signatures[SP_AUTOMATON_MAX_CLASSES];
    uint8_t classes[ALPHABET_MAX_SAMPLES];
    uint32_t samples[ALPHABET_MAX_SAMPLES];
} alphabet;

/* False if there are too many classes, or no memory. */
bool alphabet_build(alphabet *letters, const nfa *graph, sp_buffer *memo);

static inline bool alphabet_always_samples(uint32_t code_point) {
    return code_point < 0x800 || (code_point >= 0x2000 && code_point < 0x2080);
}

static inline bool alphabet_has(const alphabet *letters, uint32_t class_number, uint32_t set) {
    return letters->signatures[class_number].words[set / 64] >> set % 64 & 1;
}

#endif
