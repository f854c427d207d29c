/* Unions and sets of random patterns must agree with each pattern on PCRE2 alone. */
#include "codegen/automaton/automaton.h"
#include "runtime/match/regex/automaton/set_dfa.h"
#include "tests/unit/bare_machine.h"
#include "tests/unit/regex/regex_oracle.h"
#include "tests/unit/regex/regex_random.h"

enum { MOST_PATTERNS = 40, SUBJECTS = 6, MICROSECONDS_PER_SUBJECT = 100000 };

typedef struct trial {
    size_t count;
    sp_buffer sources[MOST_PATTERNS];
    sp_slice slices[MOST_PATTERNS];
    sp_regex *oracles[MOST_PATTERNS];
    bool covered[MOST_PATTERNS];
    sp_buffer image, text;
    sp_regex *lexer;
    sp_regex_set *set;
} trial;

static struct { long lexer_matches, set_matches; } seen;

static void make_patterns(trial *test, size_t count) {
    while (test->count < count) {
        sp_buffer *source = &test->sources[test->count];
        sp_buffer_clear(source);
        add_choice(source, (int)check_random(2));
        sp_slice slice = test->slices[test->count] =
            (sp_slice){sp_buffer_text(source), source->size};
        sp_regex_error error;
        if (regex_is_regular(slice))
            test->oracles[test->count] = sp_regex_new(slice.bytes, slice.size, &error);
        test->count += test->oracles[test->count] != NULL;
    }
}

static bool longest_at(sp_vm *vm, trial *test, const sp_slice *subject, uint32_t at,
                       sp_regex_match *best) {
    bool found = false;
    for (uint32_t i = 0; i < test->count; i++) {
        sp_regex_match match;
        if (sp_regex_match_at(vm, test->oracles[i], subject->bytes, subject->size, at, &match) &&
            (!found || match.end > best->end)) {
            *best = (sp_regex_match){at, match.end, i};
            found = true;
        }
    }
    return found;
}

static void compare_union(sp_vm *vm, void *context) {
    trial *test = context;
    sp_slice subject = {sp_buffer_text(&test->text), test->text.size};
    sp_regex_cursor cursor = {0};
    sp_regex_match expected, found;
    for (uint32_t at = 0; at <= subject.size;) {
        bool matches = longest_at(vm, test, &subject, at, &expected);
        if (matches &&
            !CHECK_THAT(sp_regex_find(vm, test->lexer, &subject, &cursor, &found, 1) == 1 &&
                            memcmp(&found, &expected, sizeof found) == 0,
                        "a union misses /%s/ at %u of \"%s\"", test->slices[expected.group].bytes,
                        at, subject.bytes))
            return;
        seen.lexer_matches += matches;
        at = matches && expected.end > at ? expected.end : sp_position_after(&subject, at);
    }
    CHECK(sp_regex_find(vm, test->lexer, &subject, &cursor, &found, 1) == 0);
}

/* Going through every place and pattern in order must use up the hits, so they are in order too. */
static void compare_set(sp_vm *vm, void *context) {
    trial *test = context;
    sp_slice subject = {sp_buffer_text(&test->text), test->text.size};
    sp_set_scan scan;
    sp_set_hit hit;
    sp_regex_set_start(&scan, test->set, subject.bytes, subject.size);
    bool has_hit = sp_regex_set_next(vm, &scan, &hit);
    for (uint32_t at = 0; at <= subject.size; at = sp_position_after(&subject, at)) {
        if (has_hit && hit.start == at && check_random(20) == 0) {
            sp_regex_set_skip(&scan, sp_position_after(&subject, at));
            has_hit = sp_regex_set_next(vm, &scan, &hit);
            continue;
        }
        for (uint32_t i = 0; i < test->count; i++) {
            sp_regex_match match;
            if (has_hit && hit.start == at && hit.pattern == i) {
                seen.set_matches++;
                has_hit = sp_regex_set_next(vm, &scan, &hit);
            } else if (test->covered[i] && sp_regex_match_at(vm, test->oracles[i], subject.bytes,
                                                             subject.size, at, &match)) {
                CHECK_THAT(false, "a set misses /%s/ at %u of \"%s\"", test->slices[i].bytes, at,
                           subject.bytes);
            }
        }
    }
    CHECK(!has_hit);
}

static void try_subjects(sp_vm *vm, trial *test, void (*compare)(sp_vm *vm, void *context)) {
    for (int i = 0; i < SUBJECTS; i++) {
        sp_buffer_clear(&test->text);
        add_subject(&test->text);
        regex_set_timer(vm, MICROSECONDS_PER_SUBJECT);
        if (!sp_protect(vm, compare, test) && !vm->stop_reason)
            CHECK_THAT(strstr(sp_buffer_text(&vm->error), "match limit"), "%s", vm->error.bytes);
        regex_set_timer(vm, 0);
        vm->stop_reason = NULL;
    }
}

static void trial_close(trial *test) {
    for (size_t i = 0; i < MOST_PATTERNS; i++) {
        sp_buffer_free(&test->sources[i]);
        sp_regex_free(test->oracles[i]);
    }
    sp_regex_free(test->lexer);
    sp_regex_set_free(test->set);
    sp_buffer_free(&test->image);
    sp_buffer_free(&test->text);
}

static void try_union(sp_vm *vm, SP_UNUSED void *context) {
    trial test = {0};
    make_patterns(&test, 1 + check_random(5));
    if (CHECK(prepare_regex_union(test.slices, test.count, &test.image))) {
        test.lexer = sp_regex_from_image(test.image.bytes);
        try_subjects(vm, &test, compare_union);
    }
    trial_close(&test);
}

static void try_set(sp_vm *vm, SP_UNUSED void *context) {
    trial test = {0};
    make_patterns(&test, MOST_PATTERNS);
    if (prepare_regex_set(test.slices, test.count, &test.image, test.covered)) {
        test.set = sp_regex_set_new(test.image.bytes);
        if (check_random(3) == 0) /* Then its states are dropped again and again. */
            test.set->lower->memory_limit = check_random(100000);
        try_subjects(vm, &test, compare_set);
    }
    trial_close(&test);
}

int main(int count, char **arguments) {
    long rounds = check_rounds(count, arguments, 400);
    bare_machine_repeat(rounds, try_union, NULL);
    bare_machine_repeat(rounds / 10, try_set, NULL);
    CHECK(seen.lexer_matches > rounds && seen.set_matches > rounds);
    return check_finish();
}
