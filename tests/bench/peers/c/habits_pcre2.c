/* programs/habits.spl, on PCRE2's JIT. Its digits are ASCII, which is the faster choice. */
#define TOKEN_PATTERN "([A-Za-z]+)|([0-9]+)|([.,;:!?])"
#define NUMBER_PATTERN "(\\([0-9]{3}\\) |[0-9]{3}-)[0-9]{3}-[0-9]{4}"
#define FROM_PATTERN "from"
#define TO_PATTERN "to"
#include "tests/bench/peers/c/pipeline_jit.h"
