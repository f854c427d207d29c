/* Takes a scanner's steps, in whichever of three ways is quickest where it stands: a plain walk, a
 * trace (see trace.h), or a run through a state that lasts. */
#include "runtime/core/vm.h"
#include "runtime/match/regex/search/scan.h"
#include "runtime/match/regex/search/trace.h"

/* All of these count bytes. */
enum {
    WALK_STRETCH = 1 << 20,    /* Between looks for a request to stop. */
    WALK_RUN_COST = 7,         /* What a plain walk reads in the time of one run. */
    WALK_TRACED_RUN_COST = 48, /* What a trace reads in that time. */
    /* A trace needs a pause in skipping of this length. A search for one match may end at any
     * moment, so it must also have read this much already. */
    WALK_LONG = 768,
    WALK_MOST_CREDIT = 2048
};

enum {
    /* A DFA thrashes if it has filled its memory with this many bytes of states for each byte of
     * text. Long before that, it shows in a new state for every few bytes. */
    WALK_STATE_BYTES_PER_BYTE = 4,
    WALK_BYTES_PER_STATE = 16,
    /* Only combinations of attempts give a DFA this many states, plus this many for each node. */
    WALK_MANY_STATES = 4096,
    WALK_STATES_PER_NODE = 4
};

/* Takes the step for the character at `here`. Without tags it always writes a match, but keeps it
 * only if the step says so. */
static inline void scanner_apply(sp_scan_progress *now, sp_step step, uint32_t here,
                                 uint32_t *registers, bool tagged) {
    uint32_t value = step.info >> SP_STEP_VALUE_SHIFT;
    if (tagged) {
        registers[value] = here;
    } else {
        *now->out = (sp_regex_match){now->begin, here, value};
        now->out += step.info & SP_STEP_EMIT;
    }
    now->state = step.next;
    now->end = step.info & SP_STEP_MATCH ? here : now->end;
    now->match_state = step.info & SP_STEP_MATCH ? step.next : now->match_state;
    now->begin = step.info & SP_STEP_FRESH ? here : now->begin;
}

static inline void scanner_take(sp_scanner *scan, sp_step step, uint32_t here) {
    scanner_apply(&scan->now, step, here, (uint32_t *)(void *)scan->dfa->registers.bytes,
                  scan->kind == SP_DFA_TAGGED_SEARCH);
}

/* The plain walk. It steps up to `stop`, through a step with a `heeded` flag, or until the batch is
 * full, and gives the last step's `info`. It calls nothing, so that all it needs stays in
 * registers. So it stops in front of an unknown step or character, and then gives UNKNOWN. */
static inline uint32_t scanner_walk(sp_scanner *scan, size_t stop, unsigned heeded, bool tagged) {
    const char *bytes = scan->subject->bytes;
    const sp_dfa *dfa = scan->dfa;
    uint32_t *registers = (uint32_t *)(void *)dfa->registers.bytes;
    sp_scan_progress now = scan->now;
    size_t at = now.at;
    uint32_t info = 0;
    do {
        uint32_t here = (uint32_t)at;
        uint8_t byte = (uint8_t)bytes[at];
        const char *column = NULL;
        if (SP_LIKELY(byte < 0x80)) {
            column = dfa->columns[byte];
            at++;
        } else {
            const char *next = bytes + at;
            uint8_t known = sp_dfa_known_class(dfa, sp_utf8_next(&next));
            if (!known) {
                info = SP_STEP_UNKNOWN;
                break;
            }
            column = dfa->store.steps.bytes + known * sizeof(sp_step);
            at = (size_t)(next - bytes);
        }
        const sp_step *step = (const sp_step *)(const void *)(column + now.state);
        info = step->info;
        scanner_apply(&now, (sp_step){step->next, info}, here, registers, tagged);
        if (SP_UNLIKELY(info & heeded) &&
            ((info & heeded) != SP_STEP_FRESH || here >= scan->needle_at)) {
            at = info & SP_STEP_UNKNOWN ? here : at;
            break;
        }
    } while (at < stop && (tagged || now.out < scan->out_end));
    now.at = (uint32_t)at;
    scan->now = now;
    return info;
}

static SP_NOINLINE uint32_t scanner_walk_plain(sp_scanner *scan, size_t stop, unsigned heeded) {
    return scanner_walk(scan, stop, heeded, false);
}

static SP_NOINLINE uint32_t scanner_walk_tagged(sp_scanner *scan, size_t stop, unsigned heeded) {
    return scanner_walk(scan, stop, heeded, true);
}

/* A DFA that has made many states for little text will only go on doing so. */
static void scanner_note_growth(sp_scanner *scan, bool has_dropped) {
    sp_regex *regex = scan->regex;
    uint32_t many = WALK_MANY_STATES + WALK_STATES_PER_NODE * scan->dfa->image->node_count;
    if (!has_dropped && scan->dfa->store.state_index.count <= many)
        return;
    uint64_t has_read = regex->read_in_all + scan->now.at - scan->entry;
    uint64_t too_little = has_dropped
                              ? scan->dfa->memory_limit / WALK_STATE_BYTES_PER_BYTE
                              : (uint64_t)scan->dfa->store.state_index.count * WALK_BYTES_PER_STATE;
    if (regex->attempts == SP_ATTEMPTS_TOGETHER && has_read - regex->read_at_drop < too_little)
        regex->attempts = SP_ATTEMPTS_SINGLY;
    if (has_dropped)
        regex->read_at_drop = has_read;
}

/* Takes one step of any kind, working it out if need be. */
static uint32_t scanner_step(sp_scanner *scan) {
    uint32_t here = scan->now.at;
    uint32_t generation = scan->dfa->generation;
    uint8_t ahead = sp_dfa_read(scan->vm, scan->dfa, scan->subject, scan->tail, &scan->now.at);
    sp_step step = sp_dfa_take_step(scan->vm, scan->dfa, scan->now.state, ahead);
    bool has_dropped = scan->dfa->generation != generation;
    if (has_dropped)
        scan->now.match_state = SP_DEAD_STATE;
    if (scan->dfa->may_thrash)
        scanner_note_growth(scan, has_dropped);
    scanner_take(scan, step, here);
    return step.info;
}

static inline uint32_t scanner_sooner(uint32_t stop, uint32_t at, uint32_t place) {
    return place > at && place < stop ? place : stop;
}

/* Writes the matches of the steps from `index` on that are `wanted`. If the batch fills up, it
 * gives the steps up to the last match, and otherwise all that were wanted. */
static inline uint64_t scanner_replay_matches(sp_scanner *scan, const sp_dfa_trace *trace,
                                              uint32_t index, uint64_t wanted, uint64_t fresh) {
    uint64_t emits = sp_trace_mask(trace->flags + index, SP_STEP_EMIT) & wanted;
    if (emits == 0)
        return wanted;
    /* A step that emits is FRESH too, so only the first match can have begun before these steps. */
    bool began_earlier = (fresh & (emits ^ (emits - 1)) >> 1) == 0;
    uint32_t base = trace->begin + index;
    const uint64_t *steps = trace->steps + index;
    sp_regex_match *out = scan->now.out;
    const sp_regex_match *out_end = scan->out_end;
    for (; emits != 0 && out < out_end; out++) {
        size_t bit = sp_lowest_bit(emits);
        uint64_t before = (emits - 1) & ~emits;
        out->begin = base + sp_highest_bit((fresh & before) | 1);
        out->end = base + (uint32_t)bit;
        out->group = (uint32_t)(steps[bit] >> (32 + SP_STEP_VALUE_SHIFT));
        emits &= emits - 1;
    }
    if (began_earlier)
        scan->now.out->begin = scan->now.begin;
    if (out == out_end)
        wanted = UINT64_MAX >> (63 - (out[-1].end - base));
    scan->now.out = out;
    return wanted;
}

static inline void scanner_replay_stores(sp_scanner *scan, const sp_dfa_trace *trace,
                                         uint32_t index, uint64_t wanted) {
    uint32_t *registers = (uint32_t *)(void *)scan->dfa->registers.bytes;
    uint32_t base = trace->begin + index;
    for (uint64_t stores = sp_trace_mask(trace->flags + index, SP_STEP_STORE) & wanted; stores != 0;
         stores &= stores - 1) {
        size_t bit = sp_lowest_bit(stores);
        registers[sp_trace_step(trace, (size_t)index + bit).info >> SP_STEP_VALUE_SHIFT] =
            base + (uint32_t)bit;
    }
}

/* Does what a plain walk would, from a trace, up to its end or through its first break. */
static SP_NOINLINE uint32_t scanner_replay(sp_scanner *scan) {
    sp_scan_progress *now = &scan->now;
    const sp_dfa_trace *trace = sp_trace_from(scan->vm, scan->dfa, scan->subject, scan->tail,
                                              now->at, now->state, &scan->cursor->ticket);
    uint32_t index = now->at - trace->begin;
    for (bool stops = false; !stops && index < trace->size;) {
        uint64_t breaks = sp_trace_mask(trace->flags + index, SP_TRACE_BREAKS);
        uint64_t fresh = sp_trace_mask(trace->flags + index, SP_STEP_FRESH);
        uint64_t taken = breaks ^ (breaks - 1); /* All 64 if there is no break. */
        if (scan->kind == SP_DFA_SEARCH)
            taken = scanner_replay_matches(scan, trace, index, taken, fresh);
        else
            scanner_replay_stores(scan, trace, index, taken);
        if (fresh & taken)
            now->begin = trace->begin + index + sp_highest_bit(fresh & taken);
        uint64_t matches = sp_trace_mask(trace->flags + index, SP_STEP_MATCH) & taken;
        if (matches) {
            now->end = trace->begin + index + sp_highest_bit(matches);
            now->match_state = sp_trace_step(trace, now->end - trace->begin).next;
        }
        stops = breaks != 0 || now->out == scan->out_end;
        index += sp_highest_bit(taken) + 1;
    }
    uint32_t last = (index < trace->size ? index : trace->size) - 1;
    while (trace->columns[last] == SP_COLUMN_OF_NO_STEP)
        last--;
    sp_step step = sp_trace_step(trace, last);
    now->state = step.next;
    now->at = trace->begin + last;
    if (!(step.info & SP_STEP_UNKNOWN))
        now->at = sp_position_after(scan->subject, now->at);
    return step.info;
}

bool sp_scanner_may_trace(const sp_scanner *scan) {
    uint32_t at = scan->now.at;
    bool goes_on =
        scan->is_batch || (uint64_t)scan->cursor->has_read + at >= scan->entry + WALK_LONG;
    return at + SP_TRACE_LEAST_TEXT <= scan->tail && goes_on && sp_trace_is_possible(scan->dfa);
}

static inline uint32_t scanner_walk_on(sp_scanner *scan) {
    uint32_t at = scan->now.at;
    bool is_paused = scan->skip_from >= at + WALK_LONG;
    bool could_trace = is_paused && sp_scanner_may_trace(scan);
    if (could_trace && scan->regex->run_credit <= 0)
        return scanner_replay(scan);
    /* While a trace may soon be better, the walk comes back often to find out. */
    uint32_t stop = at + (is_paused ? WALK_LONG : WALK_STRETCH);
    stop = scanner_sooner(stop, at, scan->tail);
    stop = scanner_sooner(stop, at, scan->skip_from);
    stop = scanner_sooner(stop, at, scan->runs_from);
    unsigned heeded = SP_TRACE_BREAKS;
    heeded |= at >= scan->skip_from ? SP_STEP_FRESH : 0;
    heeded |= at >= scan->runs_from ? SP_STEP_RUN : 0;
    uint32_t info = scan->kind == SP_DFA_SEARCH ? scanner_walk_plain(scan, stop, heeded)
                                                : scanner_walk_tagged(scan, stop, heeded);
    if (could_trace) /* A trace would have taken about a third of the time. */
        scan->regex->run_credit -= 2 * (int32_t)(scan->now.at - at);
    return info;
}

uint32_t sp_scanner_advance(sp_scanner *scan) {
    if (scan->now.at >= scan->tail)
        return scanner_step(scan);
    bool is_traced = sp_trace_covers(scan->dfa, scan->cursor->ticket, scan->now.at);
    uint32_t info = is_traced ? scanner_replay(scan) : scanner_walk_on(scan);
    sp_check_stop(scan->vm);
    return info & SP_STEP_UNKNOWN ? scanner_step(scan) : info;
}

/* Only the last character of a run needs its step. */
void sp_scanner_run(sp_scanner *scan) {
    const char *bytes = scan->subject->bytes;
    uint32_t at = scan->now.at;
    if (at >= scan->tail || at < scan->runs_from)
        return;
    const sp_dfa_run *runs = (const sp_dfa_run *)(const void *)scan->dfa->store.runs.bytes;
    const sp_dfa_run *run = &runs[sp_dfa_state(scan->dfa, scan->now.state)->run - 1];
    uint32_t end =
        (uint32_t)scan->regex->find_needle(&run->needle, (const uint8_t *)bytes, at, scan->tail);
    if (end > at) {
        const char *last = bytes + end;
        sp_utf8_previous(&last);
        scanner_take(scan, run->step, (uint32_t)(last - bytes));
    }
    scan->runs_from = end + sp_backoff_note(&scan->regex->run_backoff, end - at, WALK_RUN_COST);
    int64_t credit = (int64_t)scan->regex->run_credit + (end - at) - WALK_TRACED_RUN_COST;
    scan->regex->run_credit = credit < 0                  ? 0
                              : credit < WALK_MOST_CREDIT ? credit
                                                          : WALK_MOST_CREDIT;
    scan->now.at = end;
}
