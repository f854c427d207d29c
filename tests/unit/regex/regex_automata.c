/* Automata and needles must find what PCRE2 does: random patterns, subjects and span edges. */
#include "codegen/automaton/traits.h"
#include "tests/unit/bare_machine.h"
#include "tests/unit/regex/regex_oracle.h"
#include "tests/unit/regex/regex_random.h"

enum { SUBJECTS_PER_PATTERN = 12, MICROSECONDS_PER_SUBJECT = 50000 };

static struct { long with_automaton, with_needle_alone, out_of_time, without_runs; } seen;

typedef struct trial {
    const regex_pair *pair;
    char *bytes; /* A block of its own, so that a sanitizer sees any read beyond its edges. */
    size_t size;
} trial;

static void compare(sp_vm *vm, void *context) {
    const trial *test = context;
    const char *difference = regex_pair_differs(vm, test->pair, test->bytes, test->size,
                                                random_place(test->bytes, test->size));
    CHECK_THAT(!difference, "/%s/ on \"%.*s\": %s", test->pair->job.source, (int)test->size,
               test->bytes, difference);
}

static void try_subjects(sp_vm *vm, const regex_pair *pair) {
    sp_buffer text = {0};
    for (int i = 0; i < SUBJECTS_PER_PATTERN; i++) {
        if (i % 2 == 0) {
            sp_buffer_clear(&text);
            add_subject(&text);
        }
        size_t begin = i % 2 ? random_place(sp_buffer_text(&text), text.size) : 0;
        size_t end = sp_utf8_skip(sp_buffer_text(&text), text.size,
                                  i % 2 ? 4 + check_random(60) : text.size);
        trial test = {pair, malloc(end - begin + (end == begin)), end - begin};
        memcpy(test.bytes, sp_buffer_text(&text) + begin, test.size);
        regex_set_timer(vm, MICROSECONDS_PER_SUBJECT);
        if (!sp_protect(vm, compare, &test) && !vm->stop_reason)
            CHECK_THAT(strstr(sp_buffer_text(&vm->error), "match limit"), "%s", vm->error.bytes);
        regex_set_timer(vm, 0);
        seen.out_of_time += vm->stop_reason != NULL;
        vm->stop_reason = NULL;
        free(test.bytes);
    }
    sp_buffer_free(&text);
}

static void try_pattern(sp_vm *vm, void *memo) {
    sp_buffer source = {0};
    if (check_random(12) == 0)
        sp_buffer_add_text(&source, check_random(2) ? "(?m)^" : "(?<=“|a)");
    if (check_random(12) == 0) {
        sp_buffer_add_text(&source, check_random(2) ? "(?<=" : "\\b(?<=@");
        add_choice(&source, (int)check_random(2));
        sp_buffer_add_text(&source, ")");
    }
    add_choice(&source, (int)check_random(3));
    regex_pair pair = {.job.memo = memo};
    if (regex_pair_open(vm, &pair, sp_buffer_text(&source), source.size) && pair.prepared->image) {
        sp_dfa *dfa = pair.prepared->dfa;
        *(dfa ? &seen.with_automaton : &seen.with_needle_alone) += 1;
        if (check_random(4) == 0)
            pair.prepared->find_needle = sp_needle_find_portably;
        if (dfa && check_random(6) == 0) /* Its states are then dropped again and again. */
            dfa->memory_limit = check_random(4000);
        if (dfa && check_random(8) == 0)
            pair.prepared->attempts = SP_ATTEMPTS_SINGLY;
        try_subjects(vm, &pair);
        if (dfa && !automaton_may_run(dfa->image)) {
            seen.without_runs++;
            CHECK_THAT(dfa->store.runs.size == 0, "%s has a run", sp_buffer_text(&source));
        }
    }
    regex_pair_close(vm, &pair);
    sp_buffer_free(&source);
}

int main(int count, char **arguments) {
    long rounds = check_rounds(count, arguments, 2000);
    sp_buffer memo = {0};
    bare_machine_repeat(rounds, try_pattern, &memo);
    sp_buffer_free(&memo);
    CHECK_THAT(seen.with_automaton > rounds / 2 && seen.with_needle_alone > rounds / 200,
               "only %ld patterns had an automaton, and %ld a needle alone", seen.with_automaton,
               seen.with_needle_alone);
    CHECK_THAT(seen.without_runs > rounds / 50, "only %ld had no runs", seen.without_runs);
    CHECK_THAT(seen.out_of_time < rounds / 10, "%ld subjects took too long", seen.out_of_time);
    return check_finish();
}
