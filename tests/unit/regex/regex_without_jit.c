/* Where PCRE2 has no JIT, patterns must find the same matches, and fail as clearly. */
#include "runtime/match/regex/backtracking/engine.h"
#include "runtime/match/regex/regex_object.h"
#include "tests/unit/bare_machine.h"

static long refusals;

/* Takes the place of the library's. */
int pcre2_jit_compile(SP_UNUSED pcre2_code *code, SP_UNUSED uint32_t options) {
    refusals++;
    return PCRE2_ERROR_JIT_BADOPTION;
}

/* The subject is `piece` that many times, and then `ending`. */
typedef struct trial {
    const char *pattern, *piece;
    size_t pieces;
    const char *ending;
    size_t max_memory;
    uint32_t matches;
    const char *error;
    sp_buffer text;
} trial;

static void count_matches(sp_vm *vm, void *context) {
    const trial *test = context;
    sp_regex *regex =
        sp_regex_computed(vm, sp_string_new(vm, test->pattern, strlen(test->pattern)));
    sp_slice subject = {test->text.bytes, test->text.size};
    sp_regex_match match;
    uint32_t count = 0;
    for (sp_regex_cursor cursor = {0}; sp_regex_find(vm, regex, &subject, &cursor, &match, 1);)
        count++;
    CHECK_THAT(count == test->matches && !test->error, "%.40s has %u matches", test->pattern,
               count);
}

static void run_trial(sp_vm *vm, void *context) {
    trial *test = context;
    for (size_t i = 0; i <= test->pieces; i++)
        sp_buffer_add_text(&test->text, i < test->pieces ? test->piece : test->ending);
    vm->settings.max_memory = test->max_memory;
    if (!sp_protect(vm, count_matches, test))
        CHECK_THAT(test->error && strstr(sp_buffer_text(&vm->error), test->error), "%.40s: %s",
                   test->pattern, vm->error.bytes);
    sp_buffer_free(&test->text);
}

int main(void) {
    sp_buffer words = {0};
    for (int i = 0; i < 700; i++)
        sp_buffer_format(&words, "%sa%c%c", i > 0 ? "|" : "", 'b' + i / 25 % 25, 'b' + i % 25);
    trial trials[] = {
        {"\\w+", "é word ", 20000, "", .matches = 40000},
        {"(\\w)\\1", "é word ", 20000, "oo", .matches = 1},
        {"(?:\\w|\\s)+", "é word ", 10000, "", .matches = 1},
        {sp_buffer_text(&words), "a", 17000, "bc", .matches = 1},
        {"(?:\\w|\\s)+", "é word ", 10000, "", 1 << 20, .error = "memory for backtracking"},
        {"^(a+)+$", "a", 50, "!", .error = "backtracks too much"},
    };
    for (size_t i = 0; i < SP_COUNT(trials); i++)
        bare_machine_repeat(1, run_trial, &trials[i]);
    sp_buffer_free(&words);
    CHECK(refusals > 0);
    return check_finish();
}
