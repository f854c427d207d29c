/* The pipeline's searches on PCRE2's JIT. The file that includes this one defines the patterns. */
#ifndef SPANIEL_BENCH_PIPELINE_JIT_H
#define SPANIEL_BENCH_PIPELINE_JIT_H

#include "tests/bench/peers/c/jit.h"
#include "tests/bench/peers/c/pipeline.h"

static regex token, number, from, to;

static void prepare_patterns(void) {
    token = compile(TOKEN_PATTERN);
    number = compile(NUMBER_PATTERN);
    from = compile(FROM_PATTERN);
    to = compile(TO_PATTERN);
}

static void find_tokens(text document, span_list *tokens) {
    int groups = 0;
    for (size_t at = 0; (groups = search(&token, document, at)); at = token.bounds[1])
        add(tokens, token.bounds[0], token.bounds[1], (size_t)groups - 2);
}

static void find_numbers(text subject, uint32_t origin, span_list *numbers) {
    for (size_t at = 0; search(&number, subject, at); at = number.bounds[1])
        add(numbers, origin + number.bounds[0], origin + number.bounds[1], 0);
}

static bool says_from(text subject) {
    return search(&from, subject, 0);
}

static bool says_to(text subject) {
    return search(&to, subject, 0);
}

#endif
