/* Keeps separate searches in one document from reading the same text again and again.
 *
 * A loop over matches stays linear because its cursor carries doomed threads (see scan.c). A loop
 * of `reMatch`, or a rule that is tried at one start after another, has no such cursor. So when a
 * search or an attempt has read far past its result, the regex keeps the cursor, and answers the
 * next questions about that subject from it. Only the document's text is known not to change
 * between calls, so no other subject is remembered. */
#include "runtime/core/vm.h"
#include "runtime/match/regex/regex_object.h"

/* An attempt that reads this many bytes past its result is remembered, and so is a match of this
 * size. */
enum { MEMO_FAR = 256 };

static bool memo_in_document(const sp_vm *vm, const sp_slice *subject) {
    return (uintptr_t)subject->bytes - (uintptr_t)vm->text.bytes < vm->text.size;
}

static bool memo_applies(const sp_vm *vm, const sp_regex_memo *memo, const sp_slice *subject,
                         uint32_t at) {
    return at < memo->read_to && at >= memo->from && memo->subject.bytes == subject->bytes &&
           memo->subject.size == subject->size && memo->text_serial == vm->text_serial;
}

/* A failure leaves `read_to` at 0, so that nothing half done is believed. */
static void memo_find_next(sp_vm *vm, sp_regex *regex) {
    sp_regex_memo *memo = &regex->memo;
    uint32_t read_to = memo->read_to;
    memo->read_to = 0;
    memo->from = memo->cursor.position;
    if (sp_regex_find(vm, regex, &memo->subject, &memo->cursor, &memo->match, 1) == 0)
        memo->match.begin = (uint32_t)memo->subject.size + 1;
    if (read_to < memo->match.begin)
        read_to = memo->match.begin;
    memo->read_to = read_to > memo->cursor.doomed_until ? read_to : memo->cursor.doomed_until;
}

/* Moves the memo on to the first match that starts at `at` or later. */
static SP_NOINLINE const sp_regex_match *memo_match_from(sp_vm *vm, sp_regex *regex, uint32_t at) {
    sp_regex_memo *memo = &regex->memo;
    while (memo->match.begin < at) {
        if (memo->cursor.position > at) /* The place lies inside a match, and was not tried. */
            memo->cursor = (sp_regex_cursor){.position = at};
        memo_find_next(vm, regex);
    }
    return &memo->match;
}

static void memo_keep(sp_vm *vm, sp_regex *regex, const sp_slice *subject, sp_regex_memo memo) {
    if (memo_in_document(vm, subject)) {
        regex->memo = memo;
        regex->memo.text_serial = vm->text_serial;
        regex->memo.subject = *subject;
    }
}

static void memo_note_match(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                            const sp_regex_match *match) {
    if (SP_UNLIKELY(match->end - match->begin > MEMO_FAR) && memo_in_document(vm, subject))
        sp_long_match_keep(vm, regex, subject, match);
}

/* A test in line, since nearly every regex has no long match. */
static inline bool memo_in_long_match(const sp_vm *vm, const sp_regex *regex,
                                      const sp_slice *subject, uint32_t at) {
    return SP_UNLIKELY(at < regex->long_match.match.end) &&
           sp_long_match_covers(vm, regex, subject, at);
}

bool sp_memo_search(sp_vm *vm, sp_regex *regex, const sp_slice *subject, uint32_t from,
                    sp_regex_match *match) {
    for (; memo_in_long_match(vm, regex, subject, from); from = sp_position_after(subject, from))
        if (sp_memo_match_at(vm, regex, subject, from, match))
            return true;
    if (SP_UNLIKELY(memo_applies(vm, &regex->memo, subject, from))) {
        *match = *memo_match_from(vm, regex, from);
        return match->begin <= subject->size;
    }
    sp_regex_cursor cursor = {.position = from};
    if (sp_regex_find(vm, regex, subject, &cursor, match, 1) == 0)
        return false;
    memo_note_match(vm, regex, subject, match);
    if (SP_UNLIKELY(cursor.doomed != SP_DEAD_STATE))
        memo_keep(
            vm, regex, subject,
            (sp_regex_memo){
                .cursor = cursor, .from = from, .match = *match, .read_to = cursor.doomed_until});
    return true;
}

bool sp_memo_match_at(sp_vm *vm, sp_regex *regex, const sp_slice *subject, uint32_t at,
                      sp_regex_match *match) {
    if (memo_in_long_match(vm, regex, subject, at) && sp_long_match_joins(vm, regex, at)) {
        *match = regex->long_match.match;
        match->begin = at;
        return true;
    }
    if (SP_UNLIKELY(memo_applies(vm, &regex->memo, subject, at))) {
        *match = *memo_match_from(vm, regex, at);
        return match->begin == at;
    }
    uint32_t reached = 0;
    bool matched = sp_dfa_match_at(vm, regex->dfa, subject, at, match, &reached);
    if (matched)
        memo_note_match(vm, regex, subject, match);
    if (SP_UNLIKELY(reached - match->end > MEMO_FAR)) {
        /* It says nothing yet but where the next search should start. */
        uint32_t next = sp_position_after(subject, at);
        memo_keep(vm, regex, subject,
                  (sp_regex_memo){.cursor.position = next, .from = next, .read_to = reached});
    }
    return matched;
}

void sp_memo_keep_cursor(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                         const sp_regex_cursor *cursor) {
    memo_keep(vm, regex, subject, (sp_regex_memo){.cursor = *cursor});
}

/* The doomed threads have already read the new subject's first character. So it does not matter
 * that they saw text before it, where the new search sees an edge. */
void sp_memo_resume(sp_vm *vm, const sp_regex *regex, const sp_slice *subject,
                    sp_regex_cursor *cursor) {
    const sp_regex_memo *memo = &regex->memo;
    const sp_regex_cursor *old = &memo->cursor;
    if (old->doomed == SP_DEAD_STATE || old->after_empty || memo->text_serial != vm->text_serial ||
        memo->subject.bytes + old->doomed_at != subject->bytes ||
        memo->subject.size - old->doomed_at != subject->size)
        return;
    cursor->doomed = old->doomed;
    cursor->doomed_until = old->doomed_until - old->doomed_at;
    cursor->generation = old->generation;
}
