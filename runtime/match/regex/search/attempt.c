/* Runs an automaton for one answer: the match at a given place, its groups, whether there is any
 * match, or where a match begins. These loops serve short subjects, such as one token, so what
 * counts is how little they have to set up. */
#include "runtime/match/regex/regex_object.h"

/* Inlined for each kind, so that only the tagged loop pays for the registers. */
static inline sp_step attempt_run(sp_vm *vm, sp_dfa *dfa, sp_dfa_kind kind, const sp_slice *subject,
                                  uint32_t from, uint32_t *end, uint32_t *reached) {
    uint32_t tail = sp_dfa_tail(dfa, subject);
    sp_step step = {sp_dfa_start(vm, dfa, kind, sp_dfa_class_before(vm, dfa, subject, from)), 0};
    uint32_t matched_to = from;
    uint32_t at = from;
    while (!(step.info & (SP_STEP_DONE | SP_STEP_NEVER))) {
        uint32_t here = at;
        step = sp_dfa_take_step(vm, dfa, step.next, sp_dfa_read(vm, dfa, subject, tail, &at));
        matched_to = step.info & SP_STEP_MATCH ? here : matched_to;
        if (kind == SP_DFA_TAGGED_ANCHORED)
            ((uint32_t *)(void *)dfa->registers.bytes)[step.info >> SP_STEP_VALUE_SHIFT] = here;
    }
    *end = matched_to;
    *reached = at;
    return step;
}

bool sp_dfa_match_at(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject, uint32_t from,
                     sp_regex_match *match, uint32_t *reached) {
    uint32_t end = 0;
    sp_step last = attempt_run(vm, dfa, SP_DFA_ANCHORED, subject, from, &end, reached);
    *match = (sp_regex_match){from, end, last.info >> SP_STEP_VALUE_SHIFT};
    return last.info & SP_STEP_DONE;
}

bool sp_dfa_match_whole(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject) {
    uint32_t end = 0, reached = 0;
    return attempt_run(vm, dfa, SP_DFA_WHOLE, subject, 0, &end, &reached).info & SP_STEP_DONE;
}

bool sp_dfa_groups_at(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject, uint32_t from,
                      uint32_t *bounds) {
    uint32_t reached = 0;
    bounds[0] = from;
    sp_step last =
        attempt_run(vm, dfa, SP_DFA_TAGGED_ANCHORED, subject, from, &bounds[1], &reached);
    if (!(last.info & SP_STEP_DONE))
        return false;
    sp_dfa_read_groups(dfa, last.next, bounds);
    return true;
}

bool sp_dfa_occurs(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject) {
    uint32_t tail = sp_dfa_tail(dfa, subject);
    sp_step step = {sp_dfa_start(vm, dfa, SP_DFA_SEARCH, SP_CLASS_EDGE), 0};
    for (uint32_t at = 0; !(step.info & (SP_STEP_EMIT | SP_STEP_MATCH | SP_STEP_NEVER));)
        step = sp_dfa_take_step(vm, dfa, step.next, sp_dfa_read(vm, dfa, subject, tail, &at));
    return step.info & (SP_STEP_EMIT | SP_STEP_MATCH);
}

uint32_t sp_dfa_find_start(sp_vm *vm, sp_dfa *dfa, sp_dfa_kind kind, const sp_slice *subject,
                           uint32_t lowest, uint32_t from) {
    uint32_t tail = sp_dfa_tail(dfa, subject);
    uint32_t after = from;
    uint32_t state = sp_dfa_start(vm, dfa, kind, sp_dfa_read(vm, dfa, subject, tail, &after));
    uint32_t start = from;
    for (uint32_t at = from;;) {
        uint32_t before = at;
        uint8_t ahead = SP_CLASS_EDGE;
        if (at > 0) {
            do
                before--;
            while (sp_utf8_continues(subject->bytes[before]));
            after = before;
            ahead = sp_dfa_read(vm, dfa, subject, tail, &after);
        }
        sp_step step = sp_dfa_take_step(vm, dfa, state, ahead);
        start = step.info & SP_STEP_MATCH ? at : start;
        if (step.info & SP_STEP_NEVER)
            return start;
        if (at == lowest) /* An attempt that began even earlier may still be under way. */
            return kind == SP_DFA_REVERSE_FROM_CUT ? lowest : start;
        state = step.next;
        at = before;
    }
}
