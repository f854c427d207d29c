/* PCRE2 at its fastest: compiled once, and called through the JIT's own entry, with no checks. */
#ifndef SPANIEL_BENCH_JIT_H
#define SPANIEL_BENCH_JIT_H

#include "tests/bench/peers/c/peer.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

typedef struct regex {
    pcre2_code *code;
    pcre2_match_data *match;
    const size_t *bounds; /* Of the last match. */
} regex;

static inline regex compile(const char *source) {
    int error = 0;
    size_t offset = 0;
    pcre2_code *code = pcre2_compile((PCRE2_SPTR)source, PCRE2_ZERO_TERMINATED,
                                     PCRE2_UTF | PCRE2_UCP, &error, &offset, NULL);
    require(code && pcre2_jit_compile(code, PCRE2_JIT_COMPLETE) == 0, "cannot compile a pattern");
    pcre2_match_data *match = pcre2_match_data_create_from_pattern(code, NULL);
    require(match != NULL, "out of memory");
    return (regex){code, match, pcre2_get_ovector_pointer(match)};
}

/* One more than the highest group that took part in the next match, or 0 if there is none. */
static inline int search(const regex *pattern, text subject, size_t from) {
    int result =
        pcre2_jit_match(pattern->code, subject.bytes, subject.size, from, 0, pattern->match, NULL);
    require(result >= PCRE2_ERROR_NOMATCH, "a match failed");
    return result > 0 ? result : 0;
}

#endif
