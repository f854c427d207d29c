/* The patterns of the phone sample, on PCRE2's JIT. */
#include "tests/bench/peers/jit.h"
#include "tests/bench/peers/pipeline.h"

static regex token, number, from, to;

static void prepare_patterns(void) {
    token = compile("(\\p{L}+)|(\\d+)|([.,;:!?])");
    number = compile("(?:\\(\\d{3}\\) |\\b\\d{3}-)\\d{3}-\\d{4}\\b");
    from = compile("\\b[Ff]rom\\b");
    to = compile("\\bto\\b");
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
