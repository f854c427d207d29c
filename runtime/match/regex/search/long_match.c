/* Keeps the attempts from inside one very long match from each reading to its end.
 *
 * The rule `/\d+(?:\.\d+)?/ 'mg'` is tried at every digit of a number that no `mg` follows. But two
 * attempts that are in one state at one place have the same future. So a new attempt is followed
 * for a few characters only, and so is the long one, from wherever it was left:
 *
 *     text       3 1 4 1 5 9 2 6 5 3 5 8 9 7 9 3 2 3 8 4 6
 *     long       |-------------------.....................|
 *     new                |-----------= the same state, so the same end */
#include "runtime/core/vm.h"
#include "runtime/match/regex/regex_object.h"

/* Both count bytes. */
enum { LONG_MATCH_HEAD_START = 32, LONG_MATCH_LEAST_LEFT = 128 };

static uint32_t long_match_start(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject, uint32_t at) {
    return sp_dfa_start(vm, dfa, SP_DFA_ANCHORED, sp_dfa_class_before(vm, dfa, subject, at));
}

void sp_long_match_keep(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                        const sp_regex_match *match) {
    uint32_t state = long_match_start(vm, regex->dfa, subject, match->begin);
    regex->long_match = (sp_long_match){vm->text_serial, *subject, *match,
                                        match->begin,    state,    regex->dfa->generation};
}

bool sp_long_match_covers(const sp_vm *vm, const sp_regex *regex, const sp_slice *subject,
                          uint32_t at) {
    const sp_long_match *kept = &regex->long_match;
    return at + LONG_MATCH_LEAST_LEFT < kept->match.end && at >= kept->match.begin &&
           kept->subject.bytes == subject->bytes && kept->subject.size == subject->size &&
           kept->text_serial == vm->text_serial && kept->generation == regex->dfa->generation;
}

/* The state of an attempt once it has reached `stop`, or SP_DEAD_STATE if it ends sooner. */
static uint32_t long_match_follow(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject, uint32_t state,
                                  uint32_t at, uint32_t stop) {
    uint32_t tail = sp_dfa_tail(dfa, subject);
    while (at < stop) {
        sp_step step = sp_dfa_take_step(vm, dfa, state, sp_dfa_read(vm, dfa, subject, tail, &at));
        if (step.info & (SP_STEP_DONE | SP_STEP_NEVER))
            return SP_DEAD_STATE;
        state = step.next;
    }
    return state;
}

bool sp_long_match_joins(sp_vm *vm, sp_regex *regex, uint32_t at) {
    sp_long_match *kept = &regex->long_match;
    sp_dfa *dfa = regex->dfa;
    uint32_t stop = sp_position_after(&kept->subject, at + LONG_MATCH_HEAD_START);
    if (stop < kept->at)
        stop = kept->at;
    kept->state = long_match_follow(vm, dfa, &kept->subject, kept->state, kept->at, stop);
    kept->at = stop;
    uint32_t start = long_match_start(vm, dfa, &kept->subject, at);
    uint32_t state = long_match_follow(vm, dfa, &kept->subject, start, at, stop);
    return state == kept->state && kept->generation == dfa->generation;
}
