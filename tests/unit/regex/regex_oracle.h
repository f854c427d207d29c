/* Compares a pattern as the compiler prepares it with the same pattern on PCRE2 alone. */
#ifndef SPANIEL_TESTS_REGEX_ORACLE_H
#define SPANIEL_TESTS_REGEX_ORACLE_H

#include "codegen/prepare.h"
#include "runtime/core/vm.h"
#include "runtime/match/regex/regex_object.h"

#include <signal.h>
#include <sys/time.h>

static sp_vm *regex_timed_machine;

static inline void regex_stop_machine(SP_UNUSED int signal_number) {
    regex_timed_machine->stop_reason = "out of time";
}

/* PCRE2 may backtrack for hours on a random pattern. This makes the machine fail once it has had so
 * much processor time, and 0 cancels that. */
static inline void regex_set_timer(sp_vm *vm, long microseconds) {
    regex_timed_machine = vm;
    struct sigaction action = {.sa_handler = regex_stop_machine, .sa_flags = SA_ONSTACK};
    sigaction(SIGVTALRM, &action, NULL);
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = microseconds}, NULL);
}

typedef struct regex_pair {
    preparation job;
    sp_regex *prepared, *oracle;
} regex_pair;

/* The pair must start zeroed, but for the job's memo, and be closed even if this gives false for a
 * bad pattern. It takes the first literal slot. */
static inline bool regex_pair_open(sp_vm *vm, regex_pair *pair, const char *source, size_t size) {
    pair->job =
        (preparation){.source = source, .size = size, .wants_image = true, .memo = pair->job.memo};
    if (!prepare_regex(&pair->job))
        return false;
    const sp_buffer *image = &pair->job.image;
    sp_literal literal = {.source = sp_string_new(vm, source, size),
                          .image = image->size ? image->bytes : NULL,
                          .image_size = image->size,
                          .may_thrash = true,
                          .may_run = true,
                          .backtracker = pair->job.backtracker ? sp_pcre2_backtracker : NULL};
    pair->prepared = sp_regex_literal(vm, &literal);
    pair->oracle = sp_regex_computed(vm, literal.source);
    return true;
}

static inline void regex_pair_close(sp_vm *vm, regex_pair *pair) {
    sp_regex_free(vm->slots[SP_FIRST_LITERAL_SLOT].state);
    vm->slots[SP_FIRST_LITERAL_SLOT].state = NULL;
    sp_buffer_free(&pair->job.image);
    sp_buffer_free(&pair->job.error);
}

static inline bool regex_same_groups(const regex_pair *pair) {
    size_t size = 2 * ((size_t)pair->oracle->group_count + 1) * sizeof(uint32_t);
    return memcmp(pair->prepared->groups, pair->oracle->groups, size) == 0;
}

/* A `room` of 0 asks for each match with its groups. */
static inline bool regex_same_matches(sp_vm *vm, const regex_pair *pair, const sp_slice *subject,
                                      uint32_t room) {
    sp_regex_match found[SP_SCAN_BATCH];
    sp_regex_match expected;
    sp_regex_cursor cursor = {0}, oracle_cursor = {0};
    for (;;) {
        uint32_t count = room > 0
                             ? sp_regex_find(vm, pair->prepared, subject, &cursor, found, room)
                             : sp_regex_find_groups(vm, pair->prepared, subject, &cursor, found);
        if (count == 0)
            return !sp_regex_find(vm, pair->oracle, subject, &oracle_cursor, &expected, 1);
        for (uint32_t i = 0; i < count; i++)
            if (!sp_regex_find_groups(vm, pair->oracle, subject, &oracle_cursor, &expected) ||
                memcmp(&found[i], &expected, sizeof expected) != 0)
                return false;
        if (room == 0 && !regex_same_groups(pair))
            return false;
    }
}

/* The first operation on which the two differ, or NULL. `at` is the start of a character. */
static inline const char *regex_pair_differs(sp_vm *vm, const regex_pair *pair, const char *bytes,
                                             size_t size, size_t at) {
    sp_regex *sides[] = {pair->prepared, pair->oracle};
    bool occurs[2];
    bool whole[2];
    sp_regex_match anchored[2];
    bool has_groups[2];
    for (int i = 0; i < 2; i++) {
        occurs[i] = sp_regex_occurs(vm, sides[i], bytes, size);
        whole[i] = sp_regex_match_whole(vm, sides[i], bytes, size);
        if (!sp_regex_match_at(vm, sides[i], bytes, size, at, &anchored[i]))
            anchored[i] = (sp_regex_match){1, 0, 0};
        has_groups[i] = sp_regex_groups_at(vm, sides[i], bytes, size, at) != NULL;
    }
    if (has_groups[0] != has_groups[1] || (has_groups[0] && !regex_same_groups(pair)))
        return "the groups at one place";
    if (!regex_same_matches(vm, pair, &(sp_slice){bytes, size}, 0))
        return "matches with their groups";
    if (!regex_same_matches(vm, pair, &(sp_slice){bytes, size}, SP_SCAN_BATCH))
        return "matches in batches";
    if (!regex_same_matches(vm, pair, &(sp_slice){bytes, size}, 1))
        return "matches one by one";
    if (memcmp(&anchored[0], &anchored[1], sizeof *anchored) != 0)
        return "the match at one place";
    if (occurs[0] != occurs[1])
        return "whether there is a match";
    return whole[0] != whole[1] ? "whether the whole matches" : NULL;
}

#endif
