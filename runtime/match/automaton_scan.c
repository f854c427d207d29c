/* Takes an automaton and a subject, and gives a batch of successive matches.
 *
 * One inner loop reads characters and writes matches, with no branch on either. It leaves that to
 * skip to the needle, to run through a lasting state, or for one of the rare steps that need care.
 */
#include "runtime/core/vm.h"
#include "runtime/match/automaton_read.h"

enum {
    SCAN_STRETCH = 1 << 20, /* Bytes between looks for a request to stop. */
    SCAN_SKIP_COST = 10,    /* The bytes that the inner loop reads in the time of a skip, */
    SCAN_RUN_COST = 7,      /* and of a run. */
    /* Trying each start in turn may read this much for each, and once this much more. */
    SCAN_RETRY_PER_BYTE = 32,
    SCAN_RETRY_SLACK = 256,
    SCAN_ALWAYS_HEEDED = SP_STEP_DONE | SP_STEP_LOST | SP_STEP_NEVER
};

/* All places are bytes into the subject. */
typedef struct scanner {
    sp_vm *vm;
    sp_regex *regex;
    const sp_subject *subject;
    uint32_t tail;
    uint32_t at, state;
    uint32_t begin;  /* Of the oldest attempt. Nothing before it is still in question. */
    uint64_t ending; /* Of the latest match: its end, and its group in the upper half. */
    sp_regex_match *out, *out_end;
    uint32_t needle_at;            /* Where the needle was last found, plus one. */
    uint32_t skip_from, runs_from; /* Until these places, the needles rest. */
} scanner;

static inline void scanner_restart(scanner *scan, uint32_t at) {
    scan->at = scan->begin = at;
    scan->state = sp_start_state(scan->vm, scan->regex, scan->subject, at);
}

/* Takes the step for the character at `here`, and gives its flags. */
static inline unsigned scanner_step(scanner *scan, const sp_step *column, uint32_t here) {
    const sp_step *step = &column[scan->state];
    unsigned flags = step->flags;
    uint64_t ending = (uint64_t)step->group << 32 | here;
    scan->state = step->next;
    scan->ending = flags & SP_STEP_MATCH ? ending : scan->ending;
    *scan->out = (sp_regex_match){scan->begin, here, step->group};
    scan->out += (flags & SP_STEP_EMIT) != 0;
    scan->begin = flags & SP_STEP_FRESH ? here : scan->begin;
    return flags;
}

/* Steps up to `stop`, or until the batch is full, or through a step with a `heeded` flag. */
static inline unsigned scanner_walk(scanner *scan, uint32_t stop, unsigned heeded) {
    const char *bytes = scan->subject->bytes;
    const uint8_t *classes = scan->regex->automaton->ascii_classes;
    const sp_step *steps = scan->regex->steps;
    unsigned flags = 0;
    do {
        uint32_t here = scan->at++;
        uint8_t byte = (uint8_t)bytes[here];
        uint8_t class_number = 0;
        if (SP_LIKELY(byte < 0x80)) {
            class_number = classes[byte];
        } else {
            const char *next = bytes + here;
            class_number = sp_class_of_wide(scan->vm, scan->regex, sp_utf8_next(&next));
            scan->at = (uint32_t)(next - bytes);
        }
        flags = scanner_step(scan, steps + class_number, here) & heeded;
    } while (!flags && scan->at < stop && scan->out < scan->out_end);
    return flags;
}

static inline uint32_t scanner_sooner(uint32_t stop, uint32_t at, uint32_t place) {
    return place > at && place < stop ? place : stop;
}

static inline unsigned scanner_advance(scanner *scan) {
    uint32_t at = scan->at;
    if (at >= scan->tail) {
        uint8_t last = sp_read_class(scan->vm, scan->regex, scan->subject, scan->tail, &scan->at);
        return scanner_step(scan, scan->regex->steps + last, at) & SCAN_ALWAYS_HEEDED;
    }
    sp_check_stop(scan->vm);
    uint32_t stop = scanner_sooner(scan->tail, at, at + SCAN_STRETCH);
    stop = scanner_sooner(scanner_sooner(stop, at, scan->skip_from), at, scan->runs_from);
    return scanner_walk(scan, stop,
                        SCAN_ALWAYS_HEEDED | (at >= scan->skip_from ? SP_STEP_FRESH : 0) |
                            (at >= scan->runs_from ? SP_STEP_RUN : 0));
}

/* Moves on to where the next match can start. False if there is none. */
static inline bool scanner_skip(scanner *scan) {
    sp_regex *regex = scan->regex;
    const char *bytes = scan->subject->bytes;
    uint32_t size = (uint32_t)scan->subject->size;
    if (scan->at < scan->skip_from || scan->begin < scan->needle_at ||
        scan->begin + SP_NEEDLE_LEAST_TEXT > size)
        return true;
    uint32_t found = sp_find_character(regex, &regex->automaton->needle, bytes, scan->begin, size);
    if (found == size)
        return false;
    scan->needle_at = found + 1;
    uint32_t start = sp_back_up(regex->automaton, bytes, scan->at, found);
    uint32_t gain = start > scan->at ? start - scan->at : 0;
    if (gain > 0)
        scanner_restart(scan, start);
    scan->skip_from = scan->at + sp_pace_note(&regex->skip_pace, gain, SCAN_SKIP_COST);
    return true;
}

/* Moves past the characters that keep the state as it is. */
static inline void scanner_run(scanner *scan) {
    sp_regex *regex = scan->regex;
    if (scan->at >= scan->tail)
        return;
    const sp_step *run = &regex->steps[scan->state + regex->automaton->class_count];
    const sp_needle *needles = sp_automaton_part(regex->automaton, regex->automaton->runs_at);
    const char *bytes = scan->subject->bytes;
    uint32_t end = sp_find_character(regex, &needles[run->next], bytes, scan->at, scan->tail);
    if (end > scan->at && run->flags & SP_STEP_MATCH) {
        const char *last = bytes + end;
        sp_utf8_previous(&last);
        scan->ending = (uint64_t)run->group << 32 | (uint32_t)(last - bytes);
    }
    scan->runs_from = end + sp_pace_note(&regex->run_pace, end - scan->at, SCAN_RUN_COST);
    scan->at = end;
}

/* Tries each start from `*from` until `limit`. Leaves `*from` at the first still in question. */
static SP_NOINLINE sp_verdict scanner_retry(sp_vm *vm, sp_regex *regex, const sp_subject *subject,
                                            uint32_t *from, uint32_t limit, sp_regex_match *match) {
    int64_t allowance = SCAN_RETRY_SLACK;
    while (*from < limit) {
        uint32_t reached = 0;
        sp_verdict verdict = sp_automaton_attempt(vm, regex, subject, *from, match, &reached);
        if (verdict == SP_VERDICT_YES)
            *from = sp_position_after(subject, match);
        if (verdict != SP_VERDICT_NO)
            return verdict;
        allowance += SCAN_RETRY_PER_BYTE - (int64_t)(reached - *from);
        if (allowance < 0)
            return SP_VERDICT_ASK_ENGINE;
        *from = sp_position_after(subject, &(sp_regex_match){*from, *from, 0});
    }
    return SP_VERDICT_NO;
}

/* Deals with a step that is DONE or LOST. False if the scan cannot go on from `begin`. */
static inline bool scanner_recover(scanner *scan, unsigned flags) {
    if ((flags & SP_STEP_GIVE_UP) == SP_STEP_GIVE_UP)
        return false;
    sp_verdict verdict = SP_VERDICT_YES;
    uint32_t from = scan->begin;
    if (flags & SP_STEP_DONE) {
        from = (uint32_t)scan->ending;
        *scan->out = (sp_regex_match){scan->begin, from, (uint32_t)(scan->ending >> 32)};
    } else {
        verdict = scanner_retry(scan->vm, scan->regex, scan->subject, &from, scan->at, scan->out);
    }
    scan->out += verdict == SP_VERDICT_YES;
    scan->begin = from;
    if (verdict == SP_VERDICT_ASK_ENGINE || from > scan->subject->size)
        return false;
    scanner_restart(scan, from);
    return true;
}

/* Gives the place to go on from. */
static inline uint32_t scanner_fill(scanner *scan) {
    uint32_t none_left = (uint32_t)scan->subject->size + 1;
    for (unsigned flags = SP_STEP_FRESH;;) {
        if (flags & SP_STEP_GIVE_UP && !scanner_recover(scan, flags))
            return scan->begin;
        if (flags & SP_STEP_NEVER)
            return none_left;
        if (scan->out == scan->out_end)
            return scan->begin;
        uint32_t at = scan->at;
        if (flags & (SP_STEP_FRESH | SP_STEP_GIVE_UP) && !scanner_skip(scan))
            return none_left;
        if (flags & SP_STEP_RUN && scan->at == at)
            scanner_run(scan);
        flags = scanner_advance(scan);
    }
}

static uint32_t scanner_rest_left(uint32_t until, uint32_t at) {
    return until > at ? until - at : 0;
}

uint32_t sp_automaton_find(sp_vm *vm, sp_regex *regex, const sp_subject *subject,
                           uint32_t *position, sp_regex_match *found, uint32_t room) {
    bool skips = regex->automaton->needle.width > 0;
    scanner scan = {.vm = vm,
                    .regex = regex,
                    .subject = subject,
                    .tail = sp_subject_tail(regex, subject),
                    .out = found,
                    .out_end = found + room,
                    .skip_from = skips ? *position + regex->skip_pace.rest : UINT32_MAX,
                    .runs_from = *position + regex->run_pace.rest};
    scanner_restart(&scan, *position);
    *position = scanner_fill(&scan);
    regex->skip_pace.rest = scanner_rest_left(scan.skip_from, scan.at);
    regex->run_pace.rest = scanner_rest_left(scan.runs_from, scan.at);
    return (uint32_t)(scan.out - found);
}
