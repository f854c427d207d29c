/* The phone sample, on PCRE2's JIT. */
#define TOKEN_PATTERN "(\\p{L}+)|(\\d+)|([.,;:!?])"
#define NUMBER_PATTERN "(?:\\(\\d{3}\\) |\\b\\d{3}-)\\d{3}-\\d{4}\\b"
#define FROM_PATTERN "\\b[Ff]rom\\b"
#define TO_PATTERN "\\bto\\b"
#include "tests/bench/peers/c/pipeline_jit.h"
