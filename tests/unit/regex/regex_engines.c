/* Which engine a literal pattern gets, and what holds at the edges of an automaton's limits. */
#include "codegen/automaton/alphabet.h"
#include "tests/unit/bare_machine.h"
#include "tests/unit/regex/regex_oracle.h"

static const struct {
    const char *pattern, *engine;
} choices[] = {
    {"(\\w+) (\\d+) ?mg\\b", "automaton with a prefilter"},
    {"(?i)sherlock holmes", "automaton with a prefilter"},
    {"\\d{3}-\\d{4}", "automaton with a prefilter"},
    {"\\w+\\s+Holmes", "automaton with a prefilter"},
    {"(?i)шерлок|ватсон", "automaton with a prefilter"},
    {"\\w+", "automaton"},
    {"(a*)*b?(?<!c)", "automaton"},
    {"^\\p{Ogham}++$", "automaton"},
    {"a(?=bc)", "PCRE2, for a look-around of more than one character"},
    {"(?>a|ab)c", "PCRE2, for an atomic or possessive group"},
    {"(a)\\1", "PCRE2, for a reference to a group"},
    {"a\\Kb", "PCRE2, for a condition, a call, \\K or \\X"},
    {"\\Ga", "PCRE2, for \\G or a verb"},
    /* One node accepts, and the others read a character each. */
    {"^\\w{65533}", "automaton"},
    {"^\\w{65534}", "PCRE2, as it is too large for an automaton"},
};

static const char *const classes[] = {
    "\\w",          "\\d",          "\\S",        "\\h",         "\\v",
    "[[:punct:]]",  "[[:^alpha:]]", "\\p{Lu}",    "\\p{Greek}",  "\\p{Alphabetic}",
    "[^\\p{L}\\d]", "(?i)[k-sß-ӿ]", "(?i)[^ǅθ𐐀]", "(?i)\\p{Ll}", "[\\w&&[^\\p{Han}_]]",
};

static void check_engine(sp_vm *vm, const char *pattern, const char *engine) {
    regex_pair pair = {0};
    if (CHECK_THAT(regex_pair_open(vm, &pair, pattern, strlen(pattern)), "%.40s", pattern)) {
        CHECK_THAT(strcmp(pair.job.engine, engine) == 0, "%.40s: %s", pattern, pair.job.engine);
        CHECK((pair.prepared->dfa == NULL) == (strncmp(engine, "PCRE2", 5) == 0));
    }
    regex_pair_close(vm, &pair);
}

static void check_choices(sp_vm *vm, SP_UNUSED void *context) {
    for (size_t i = 0; i < SP_COUNT(choices); i++)
        check_engine(vm, choices[i].pattern, choices[i].engine);
    /* Each character is a class, and so are all the others together. */
    sp_buffer pattern = {0};
    sp_buffer_add_text(&pattern, "^");
    for (uint32_t i = SP_FIRST_PLAIN_CLASS + 1; i < SP_MAX_AUTOMATON_CLASSES; i++)
        sp_buffer_add_code_point(&pattern, 0x4E00 + i);
    check_engine(vm, sp_buffer_text(&pattern), "automaton");
    sp_buffer_add_text(&pattern, "a");
    check_engine(vm, sp_buffer_text(&pattern), "PCRE2, as it is too large for an automaton");
    sp_buffer_free(&pattern);
}

static void check_classes(sp_vm *vm, SP_UNUSED void *context) {
    sp_buffer text = {0}, pattern = {0};
    for (uint32_t code_point = 0; code_point < 0x110000;
         code_point += code_point < 0x20000 ? 1 : 61)
        if (code_point < 0xD800 || code_point > 0xDFFF)
            sp_buffer_add_code_point(&text, code_point);
    for (size_t i = 0; i < SP_COUNT(classes); i++) {
        sp_buffer_clear(&pattern);
        sp_buffer_format(&pattern, "%s{1,50}", classes[i]);
        regex_pair pair = {0};
        CHECK_THAT(regex_pair_open(vm, &pair, sp_buffer_text(&pattern), pattern.size) &&
                       pair.prepared->dfa &&
                       regex_same_matches(vm, &pair, &(sp_slice){text.bytes, text.size}, 1),
                   "%s", classes[i]);
        regex_pair_close(vm, &pair);
    }
    sp_buffer_free(&text);
    sp_buffer_free(&pattern);
}

/* Random letters lead this pattern to a new state at almost every step. */
static void check_memory_limit(sp_vm *vm, SP_UNUSED void *context) {
    static const char pattern[] = "a[ab]{40}ab{3}";
    static char text[200000];
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = "ab"[check_random(2)];
    regex_pair pair = {0};
    if (CHECK(regex_pair_open(vm, &pair, pattern, strlen(pattern)))) {
        CHECK(regex_same_matches(vm, &pair, &(sp_slice){text, sizeof text}, SP_SCAN_BATCH));
        const sp_dfa *dfa = pair.prepared->dfa;
        CHECK(dfa->generation == 0 && pair.prepared->attempts == SP_ATTEMPTS_SINGLY);
        pair.prepared->attempts = SP_ATTEMPTS_ALWAYS_TOGETHER;
        CHECK(regex_same_matches(vm, &pair, &(sp_slice){text, sizeof text}, SP_SCAN_BATCH));
        CHECK(dfa->memory_limit == SP_MAX_AUTOMATON_MEMORY && dfa->generation > 0);
        CHECK(!sp_dfa_is_full(dfa));
    }
    regex_pair_close(vm, &pair);
}

/* Asking about one place after another must give what PCRE2 does, also from the regex's memo. */
static void check_each_place(sp_vm *vm, void *pattern) {
    static char text[1500];
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = check_random(400) ? "aay"[check_random(3)] : "x "[check_random(2)];
    sp_vm_set_text(vm, text, sizeof text);
    regex_pair pair = {0};
    bool is_open = CHECK(regex_pair_open(vm, &pair, pattern, strlen(pattern)));
    for (size_t at = 0; is_open && at <= sizeof text; at += check_random(4)) {
        bool (*ask)(sp_vm *, sp_regex *, const char *, size_t, size_t, sp_regex_match *) =
            check_random(4) ? sp_regex_match_at : sp_regex_search;
        sp_regex_match found, expected;
        bool matches = ask(vm, pair.oracle, text, sizeof text, at, &expected);
        CHECK_THAT(ask(vm, pair.prepared, text, sizeof text, at, &found) == matches &&
                       (!matches || memcmp(&found, &expected, sizeof found) == 0),
                   "%s at %zu", (const char *)pattern, at);
    }
    regex_pair_close(vm, &pair);
}

/* A pattern that is tried at every place of a long text, which repeats `unit`. */
typedef struct linear_case {
    const char *pattern, *unit;
    size_t size;
    bool (*finds)(sp_vm *vm, sp_regex *regex, const char *text, size_t size, size_t at);
    size_t expected; /* The number of places at which `finds` is true. */
} linear_case;

static bool matches_here(sp_vm *vm, sp_regex *regex, const char *text, size_t size, size_t at) {
    sp_regex_match match;
    return sp_regex_match_at(vm, regex, text, size, at, &match);
}

static bool matches_to_end(sp_vm *vm, sp_regex *regex, const char *text, size_t size, size_t at) {
    sp_regex_match match;
    return sp_regex_search(vm, regex, text, size, at, &match) && match.end == size;
}

enum { LONG_TEXT = 2000000 };

/* Each case would take hours if every attempt read to the end. */
static void check_linear_time(sp_vm *vm, void *context) {
    const linear_case *trial = context;
    static char text[LONG_TEXT];
    size_t period = strlen(trial->unit), count = 0;
    for (size_t i = 0; i < trial->size; i++)
        text[i] = trial->unit[i % period];
    sp_vm_set_text(vm, text, trial->size);
    regex_pair pair = {0};
    if (CHECK(regex_pair_open(vm, &pair, trial->pattern, strlen(trial->pattern))))
        for (size_t at = 0; at < trial->size; at++)
            count += trial->finds(vm, pair.prepared, text, trial->size, at);
    CHECK_THAT(count == trial->expected, "%s at %zu places", trial->pattern, count);
    regex_pair_close(vm, &pair);
}

int main(void) {
    bare_machine_repeat(1, check_choices, NULL);
    bare_machine_repeat(1, check_classes, NULL);
    bare_machine_repeat(1, check_memory_limit, NULL);
    linear_case trials[] = {{"\\w+x|y", "aay", LONG_TEXT / 2, matches_here, LONG_TEXT / 2 / 3},
                            {"\\w+(?:-\\w+)*", "a-bc", LONG_TEXT, matches_to_end, LONG_TEXT}};
    for (size_t i = 0; i < SP_COUNT(trials); i++)
        bare_machine_repeat(1, check_linear_time, &trials[i]);
    char patterns[][24] = {
        "\\w+x|y",      "a\\w*x|(ya?)",         "[ay]+ |", "y\\w+x", "(a[ay]+)|(y\\w+)",
        "(?:[ay]{2})+", "y\\w*y\\b|a\\w{0,300}"};
    for (size_t i = 0; i < SP_COUNT(patterns); i++)
        bare_machine_repeat(3, check_each_place, patterns[i]);
    return check_finish();
}
