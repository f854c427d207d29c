/* Takes an automaton and a subject, and gives a batch of successive matches.
 *
 * The loops of walk.c take the DFA's steps and write the matches. They come back here only for a
 * step with a flag that needs more. For `(\w+)@(\w+)` on "Write to ann@example now":
 *
 *     skip   The prefilter finds the `@`, and backs up over `ann`, which can precede it.
 *     walk   The steps read "ann@example ". The last one writes the match, and is FRESH.
 *     skip   There is no other `@`, so the scan is over.
 *
 * Finding all the matches takes linear time, which needs one more idea. In a long word of `y`s,
 * `\w+x|y` reads to the end of the word before it settles for the first `y`, and would do so again
 * for each of the others. But the threads that were alive after that `y` have now been seen to
 * fail. The next search carries them along as doomed threads, and drops any thread of its own that
 * meets one. So no node is tried twice at one place, and each later `y` is final at once. */
#include "runtime/match/regex/search/scan.h"

#include "runtime/core/vm.h"

/* All of these count bytes. */
enum {
    SCAN_SKIP_COST = 10,        /* What a plain walk reads in the time of one skip. */
    SCAN_TRACED_SKIP_COST = 48, /* What a trace reads in that time. */
    SCAN_SHORT_REREAD = 32,     /* Reading this much again is cheaper than dooming threads. */
    SCAN_SHORT_BACK_UP = 24,    /* Backing up further than this is left to a reverse search. */
    SCAN_LONGEST_CHARACTER = 4
};

/* Attempts that are made singly may read this many bytes for each start, and save up this many. */
enum { SCAN_READS_PER_START = 100, SCAN_MOST_SAVED_READS = 1 << 20 };

static uint32_t scanner_distance(uint32_t from, uint32_t to) {
    return to > from ? to - from : 0;
}

static inline void scanner_restart(sp_scanner *scan, uint32_t at) {
    uint8_t context = sp_dfa_class_before(scan->vm, scan->dfa, scan->subject, at);
    scan->now.at = scan->now.begin = at;
    scan->now.state = sp_dfa_start(scan->vm, scan->dfa, scan->kind, context);
}

/* The earliest place where a match can start, if the needle's next place is `found`. Going by the
 * bytes alone is quick, but for a pattern like `\w+\s+Holmes` it would go back a long way. */
static inline uint32_t scanner_back_up(sp_scanner *scan, uint32_t found) {
    const sp_prefilter *prefilter = &scan->dfa->image->prefilter;
    const sp_slice *subject = scan->subject;
    uint32_t at = scan->now.at;
    uint32_t cut = sp_prefilter_cut(prefilter, subject->bytes, (uint32_t)subject->size, at, found);
    uint32_t near = cut - at > SCAN_SHORT_BACK_UP ? cut - SCAN_SHORT_BACK_UP : at;
    uint32_t start = sp_prefilter_back_up(prefilter, subject->bytes, near, cut);
    if (near == at || start >= near + SCAN_LONGEST_CHARACTER)
        return start;
    uint32_t generation = scan->dfa->generation;
    start = sp_dfa_find_start(scan->vm, scan->dfa, SP_DFA_REVERSE_FROM_CUT, subject, at, cut);
    if (scan->dfa->generation != generation && start == at) {
        scanner_restart(scan, scan->now.begin); /* Its state has been dropped. */
        return scan->now.at;
    }
    return start;
}

/* Moves on to where the next match can start. False if there is none. */
static inline bool scanner_skip(sp_scanner *scan) {
    sp_regex *regex = scan->regex;
    const sp_prefilter *prefilter = &scan->dfa->image->prefilter;
    uint32_t size = (uint32_t)scan->subject->size;
    if (scan->now.at < scan->skip_from || scan->now.begin < scan->needle_at ||
        scan->now.begin + SP_NEEDLE_LEAST_TEXT > size)
        return true;
    uint32_t found =
        (uint32_t)regex->find_needle(&prefilter->needle, (const uint8_t *)scan->subject->bytes,
                                     scan->now.begin - prefilter->lead, size);
    if (found == size)
        return false;
    scan->needle_at = found + 1 + prefilter->lead;
    uint32_t start = scanner_back_up(scan, found);
    uint32_t gain = start - scan->now.at;
    uint32_t walked = scanner_distance(scan->skipped_to, scan->now.at);
    if (gain > 0)
        scanner_restart(scan, start);
    /* Where traces are the alternative, the slower walk between two skips is a cost too. */
    uint32_t cost = SCAN_SKIP_COST;
    if (sp_scanner_may_trace(scan) && regex->run_credit <= 0)
        cost = SCAN_TRACED_SKIP_COST + 2 * (walked < UINT16_MAX ? walked : UINT16_MAX);
    scan->skip_from = scan->skipped_to = start + sp_backoff_note(&regex->skip_backoff, gain, cost);
    return true;
}

/* Starts a search at the cursor, with the doomed threads that the previous match has left. Skipping
 * would lose them, so it pauses for as long as they can live. */
static inline void scanner_resume(sp_scanner *scan) {
    const sp_regex_cursor *cursor = scan->cursor;
    scanner_restart(scan, cursor->position);
    if (SP_LIKELY(cursor->doomed_at != cursor->position || cursor->doomed == SP_DEAD_STATE))
        return;
    sp_dfa *dfa = scan->dfa;
    if (cursor->generation != dfa->generation)
        return;
    const sp_state *doomed = sp_dfa_state(dfa, cursor->doomed);
    const sp_thread *threads = sp_dfa_threads(dfa, doomed);
    sp_state_key key = sp_dfa_state(dfa, scan->now.state)->key;
    key.doomed_end = key.leading_end = key.count = doomed->key.count;
    key.doomed_are_ahead = key.count > 0 && !cursor->after_empty;
    for (uint32_t i = 0; i < key.count; i++)
        dfa->new_threads[i] = (sp_thread){.node = threads[i].node};
    scan->now.state = sp_dfa_intern(scan->vm, dfa, key);
    if (scan->skip_from < cursor->doomed_until)
        scan->skip_from = cursor->doomed_until;
}

/* Writes the match that a DONE step has made final, and moves the cursor past it. */
static inline void scanner_finish_match(sp_scanner *scan, uint32_t info) {
    sp_scan_progress *now = &scan->now;
    sp_regex_cursor *cursor = scan->cursor;
    sp_regex_match match = {now->begin, now->end, info >> SP_STEP_VALUE_SHIFT};
    if (now->at - now->end > SCAN_SHORT_REREAD && now->at > cursor->doomed_until)
        cursor->doomed_until = now->at;
    cursor->doomed = now->end < cursor->doomed_until ? now->match_state : SP_DEAD_STATE;
    cursor->generation = scan->dfa->generation;

    if (info & SP_STEP_LOST)
        match.begin = sp_dfa_find_start(scan->vm, scan->dfa, SP_DFA_REVERSE, scan->subject,
                                        now->begin, now->end);
    if (scan->kind == SP_DFA_TAGGED_SEARCH) {
        uint32_t *bounds = scan->regex->groups;
        if (info & SP_STEP_LOST)
            sp_dfa_groups_at(scan->vm, scan->dfa, scan->subject, match.begin, bounds);
        else
            sp_dfa_read_groups(scan->dfa, now->state, bounds);
        bounds[0] = match.begin;
        bounds[1] = match.end;
        match.group = sp_regex_lowest_group(scan->regex);
    }
    *now->out++ = match;
    sp_regex_move_past(cursor, scan->subject, &match);
    cursor->doomed_at = cursor->position;
}

static inline void scanner_fill(sp_scanner *scan) {
    uint32_t size = (uint32_t)scan->subject->size;
    scanner_resume(scan);
    for (uint32_t info = SP_STEP_FRESH;; info = sp_scanner_advance(scan)) {
        if (info & SP_STEP_DONE) {
            scanner_finish_match(scan, info);
            if (scan->now.out == scan->out_end || scan->cursor->position > size)
                return;
            scanner_resume(scan);
            info = SP_STEP_FRESH;
        }
        if (info & SP_STEP_NEVER)
            break;
        if (scan->now.out == scan->out_end || scan->regex->attempts == SP_ATTEMPTS_SINGLY) {
            scan->cursor->position = scan->now.begin;
            return;
        }
        uint32_t at = scan->now.at;
        if (info & SP_STEP_FRESH && !scanner_skip(scan))
            break;
        if (scan->dfa->may_run && info & SP_STEP_RUN && scan->now.at == at)
            sp_scanner_run(scan);
    }
    scan->cursor->position = size + 1;
}

/* A window of up to `least_length` characters that slides over the subject. */
typedef struct scanner_window {
    uint32_t begin, end, length;
    uint64_t fits; /* Bit n says that its last n + 1 characters could begin a match. */
} scanner_window;

/* The first place from `from` on where each character fits its position in a match, or one past the
 * end of the subject. This is the Shift-And algorithm, which tests all the places in one word. */
static uint32_t scanner_slide(sp_scanner *scan, scanner_window *kept, uint32_t from) {
    uint32_t length = scan->dfa->image->least_length;
    if (length == 0)
        return from;
    const sp_class_facts *classes = sp_dfa_class_facts(scan->dfa, 0);
    scanner_window window = kept->end > from ? *kept : (scanner_window){from, from, 0, 0};
    while (!(window.fits >> (length - 1) & 1) || window.begin < from) {
        if (window.end == scan->subject->size)
            return window.end + 1;
        if (window.length == length)
            window.begin = sp_position_after(scan->subject, window.begin);
        else
            window.length++;
        uint8_t next = sp_dfa_read(scan->vm, scan->dfa, scan->subject, scan->tail, &window.end);
        window.fits = (window.fits << 1 | 1) & classes[next].positions;
    }
    *kept = window;
    return window.begin;
}

/* Some patterns, such as `a.{25}b`, have so many combinations of attempts that nearly every
 * character needs a new state. Then one attempt is made at a time, which needs few states. That
 * reads text again, so it is given up for good once it reads too much. */
static SP_NOINLINE void scanner_fill_singly(sp_scanner *scan) {
    sp_regex *regex = scan->regex;
    sp_scan_progress *now = &scan->now;
    sp_regex_cursor *cursor = scan->cursor;
    uint32_t size = (uint32_t)scan->subject->size;
    scanner_window window = {0};
    while (cursor->position <= size && now->out < scan->out_end) {
        uint32_t position = now->at = now->begin = cursor->position;
        uint32_t from = scanner_skip(scan) ? scanner_slide(scan, &window, now->at) : size + 1;
        if (from > size) {
            cursor->position = from;
            return;
        }
        sp_check_stop(scan->vm);
        if (sp_dfa_match_at(scan->vm, scan->dfa, scan->subject, from, now->out, &now->at)) {
            if (scan->kind == SP_DFA_TAGGED_SEARCH)
                sp_dfa_groups_at(scan->vm, scan->dfa, scan->subject, from, regex->groups);
            sp_regex_move_past(cursor, scan->subject, now->out++);
        } else {
            cursor->position = sp_position_after(scan->subject, from);
        }
        regex->reads_owed += (int64_t)(now->at - from) -
                             (int64_t)SCAN_READS_PER_START * (cursor->position - position);
        if (regex->reads_owed < 0)
            regex->reads_owed = 0;
        if (regex->reads_owed > SCAN_MOST_SAVED_READS) {
            regex->attempts = SP_ATTEMPTS_ALWAYS_TOGETHER;
            return;
        }
    }
}

uint32_t sp_dfa_find(sp_vm *vm, sp_regex *regex, sp_dfa_kind kind, const sp_slice *subject,
                     sp_regex_cursor *cursor, sp_regex_match *found, uint32_t room) {
    const sp_prefilter *prefilter = &regex->dfa->image->prefilter;
    bool skips = prefilter->needle.width > 0;
    /* Every member is named, since zeroing the rest would take as long as a short search. */
    sp_scanner scan = {.now = {0, SP_DEAD_STATE, 0, 0, SP_DEAD_STATE, found},
                       .vm = vm,
                       .regex = regex,
                       .dfa = regex->dfa,
                       .kind = kind,
                       .subject = subject,
                       .cursor = cursor,
                       .out_end = found + room,
                       .is_batch = room > 1,
                       .entry = cursor->position,
                       .skipped_to = cursor->position + regex->skip_backoff.pause,
                       .tail = sp_dfa_tail(regex->dfa, subject),
                       .needle_at = prefilter->lead,
                       .skip_from =
                           skips ? cursor->position + regex->skip_backoff.pause : UINT32_MAX,
                       .runs_from = cursor->position + regex->run_backoff.pause};
    do { /* A change of method ends a fill early. */
        if (SP_UNLIKELY(regex->attempts == SP_ATTEMPTS_SINGLY))
            scanner_fill_singly(&scan);
        else
            scanner_fill(&scan);
    } while (scan.now.out == found && cursor->position <= subject->size);
    uint32_t read = scanner_distance(scan.entry, scan.now.at);
    cursor->has_read += read;
    regex->read_in_all += read;
    if (skips && scan.skip_from > cursor->doomed_until)
        regex->skip_backoff.pause = scanner_distance(scan.now.at, scan.skip_from);
    regex->run_backoff.pause = scanner_distance(scan.now.at, scan.runs_from);
    return (uint32_t)(scan.now.out - found);
}
