/* Takes a set and a subject, and gives the hits, a batch at a time.
 *
 * A batch holds the hits that start in one block of the subject. Each step of a DFA must wait for
 * the one before it to be loaded, so a long block is cut into lanes, which are walked side by side.
 * A lane answers for the attempts that begin in it. It therefore starts with none under way, and
 * reads past its end until the last of them is over, which takes SP_SET_DEPTH characters at most.
 *
 *     text       no  history of  pain,  or  history of  falls
 *     lane 1     |=========|-----                                = its own text
 *     lane 2               |==================|---------         - read to finish an attempt
 */
#include "runtime/core/vm.h"
#include "runtime/match/regex/automaton/set_dfa.h"
#include "runtime/match/regex/search/trace.h"

enum {
    SET_LANES = 8,
    SET_LANE_SIZE = 512, /* The others count bytes. */
    SET_SHORTEST_LANE = 32,
    SET_LONGEST_BLOCK = SET_LANES * SET_LANE_SIZE,
    SET_SHORTEST_BLOCK = 16
};

_Static_assert(SET_LANES *(SP_SET_DEPTH + 4) < SP_SET_SPARE_STATES, "every lane can finish");

typedef struct set_lane {
    uint32_t at, end;
    uint32_t state;
} set_lane;

typedef struct set_block {
    sp_vm *vm;
    sp_set_scan *scan;
    sp_regex_set *set;
    sp_slice subject;
    uint32_t tail;
    sp_set_hit limit;    /* The hits from this one on are left to the next batch. */
    uint32_t joint_size; /* How far the lanes are walked side by side. */
} set_block;

void sp_regex_set_start(sp_set_scan *scan, sp_regex_set *set, const char *subject, size_t size) {
    scan->set = set;
    scan->subject = subject;
    scan->size = (uint32_t)size;
    scan->next = scan->count = 0;
    scan->block_size = SET_LONGEST_BLOCK;
    scan->wanted = (sp_set_hit){0, 0};
}

static bool set_precedes(sp_set_hit left, sp_set_hit right) {
    return left.start != right.start ? left.start < right.start : left.pattern < right.pattern;
}

/* Ends the batch early, since it has no more room for hits, or the set has none for states. */
static void set_lower_limit(set_block *block, sp_set_hit limit) {
    sp_set_scan *scan = block->scan;
    if (set_precedes(limit, block->limit))
        block->limit = limit;
    while (scan->count > 0 && !set_precedes(scan->hits[scan->count - 1], block->limit))
        scan->count--;
    block->joint_size = 0;
}

static void set_add_hit(set_block *block, sp_set_hit hit) {
    sp_set_scan *scan = block->scan;
    if (set_precedes(hit, scan->wanted) || !set_precedes(hit, block->limit))
        return;
    uint32_t place = scan->count++;
    for (; place > 0 && set_precedes(hit, scan->hits[place - 1]); place--)
        scan->hits[place] = scan->hits[place - 1];
    scan->hits[place] = hit;
    if (scan->count == SP_SET_BATCH)
        set_lower_limit(block, scan->hits[SP_SET_BATCH - 1]);
}

/* An attempt that has gone as deep as it can fires for all its threads, not only the accepted. */
static void set_add_attempt(set_block *block, uint32_t attempt, uint32_t start, bool is_deepest) {
    const sp_dfa *lower = block->set->lower;
    const sp_state *state = sp_dfa_state(lower, attempt);
    const sp_thread *threads = sp_dfa_threads(lower, state);
    uint32_t previous = 0;
    for (uint32_t i = is_deepest ? 0 : state->key.leading_end; i < state->key.count; i++) {
        uint32_t pattern = lower->nodes[threads[i].node].pattern;
        if (pattern != previous)
            set_add_hit(block, (sp_set_hit){start, pattern - 1});
        previous = pattern;
    }
}

/* Adds a lane's own attempts that have fired in the step over the character at `here`. */
static void set_add_fired(set_block *block, const set_lane *lane, uint32_t here) {
    const sp_set_state *state = sp_set_state_at(block->set, lane->state);
    uint32_t start = here;
    for (uint32_t age = 1; state->fired >> age != 0; age++) {
        do
            start--;
        while (sp_utf8_continues(block->subject.bytes[start]));
        if (state->fired >> age & 1 && start < lane->end)
            set_add_attempt(block, state->attempts[age + 1], start, age + 1 == SP_SET_DEPTH);
    }
}

/* Takes one step of any kind. */
static void set_step(set_block *block, set_lane *lane) {
    sp_regex_set *set = block->set;
    uint32_t here = lane->at;
    uint8_t ahead = sp_dfa_read(block->vm, set->lower, &block->subject, block->tail, &lane->at);
    uint32_t step = sp_set_column(set, ahead)[lane->state];
    if (step == SP_SET_UNKNOWN) {
        step = sp_set_fill_step(block->vm, set, lane->state, ahead);
        if (set->is_full)
            set_lower_limit(block, (sp_set_hit){lane->at, 0});
    }
    lane->state = step & ~(uint32_t)SP_SET_FIRES;
    if (step & SP_SET_FIRES)
        set_add_fired(block, lane, here);
}

/* Moves over ASCII for as long as the steps are known and fire nothing. */
static inline void set_walk(const set_block *block, set_lane *lane, size_t stop) {
    const uint8_t *bytes = (const uint8_t *)block->subject.bytes;
    size_t at = lane->at, state = lane->state;
    for (; at < stop && bytes[at] < 0x80; at++) {
        size_t step = block->set->columns[bytes[at]][state];
        if (SP_UNLIKELY(step & SP_SET_FIRES))
            break;
        state = step;
    }
    lane->at = (uint32_t)at;
    lane->state = (uint32_t)state;
}

/* The end of a lane, or an earlier place from which on no hit is wanted. */
static uint32_t set_last_start(const set_block *block, const set_lane *lane) {
    uint32_t limit = block->limit.start + (block->limit.pattern > 0);
    return limit < lane->end ? limit : lane->end;
}

static void set_finish_lane(set_block *block, set_lane *lane) {
    for (uint32_t end; lane->at < (end = set_last_start(block, lane));) {
        set_walk(block, lane, end < block->tail ? end : block->tail);
        if (lane->at < end)
            set_step(block, lane);
    }
    for (uint32_t past = 0; sp_set_state_at(block->set, lane->state)->oldest > past; past++)
        set_step(block, lane);
}

static set_lane set_open_lane(const set_block *block, uint32_t at, uint32_t end) {
    uint8_t context = sp_dfa_class_before(block->vm, block->set->lower, &block->subject, at);
    return (set_lane){at, end, sp_set_idle_state(block->vm, block->set, context)};
}

/* The start of the character that has the byte at `at`, or the end. */
static uint32_t set_character_start(const set_block *block, uint32_t at) {
    while (at < block->subject.size && sp_utf8_continues(block->subject.bytes[at]))
        at--;
    return at;
}

/* The step of a lane that is `offset` bytes into its text, for a step with a flag. */
static SP_NOINLINE size_t set_step_aside(set_block *block, const set_lane *lane, size_t offset,
                                         size_t state) {
    set_lane moved = {lane->at + (uint32_t)offset, lane->end, (uint32_t)state};
    set_step(block, &moved);
    return moved.state;
}

/* Walks the lanes side by side, up to the end of the shortest. */
static SP_NOINLINE void set_walk_lanes(set_block *block, set_lane *lanes) {
    uint8_t columns[SET_LANES][SET_LANE_SIZE + SP_COLUMNS_PADDING];
    size_t states[SET_LANES];
    for (size_t i = 0; i < SET_LANES; i++) {
        uint32_t size = block->joint_size;
        while (lanes[i].at + size < lanes[i].end &&
               sp_utf8_continues(block->subject.bytes[lanes[i].at + size]))
            size++;
        sp_trace_find_columns(block->vm, block->set->lower, block->subject.bytes + lanes[i].at,
                              size, columns[i]);
        states[i] = lanes[i].state;
    }
    const sp_regex_set *set = block->set;
    size_t offset = 0;
    for (; offset < block->joint_size; offset++) {
#pragma GCC unroll 8
        for (size_t i = 0; i < SET_LANES; i++) {
            size_t step = set->columns[columns[i][offset]][states[i]];
            if (SP_UNLIKELY(step & SP_SET_FIRES))
                step = set_step_aside(block, &lanes[i], offset, states[i]);
            states[i] = step;
        }
    }
    for (size_t i = 0; i < SET_LANES; i++) {
        lanes[i].state = (uint32_t)states[i];
        lanes[i].at += (uint32_t)offset;
        while (lanes[i].at < lanes[i].end && sp_utf8_continues(block->subject.bytes[lanes[i].at]))
            lanes[i].at++;
    }
}

static void set_search_block(set_block *block, uint32_t begin, uint32_t end) {
    uint32_t lane_size = (end - begin) / SET_LANES;
    if (lane_size < SET_SHORTEST_LANE || !sp_trace_is_possible(block->set->lower)) {
        set_lane only = set_open_lane(block, begin, end);
        set_finish_lane(block, &only);
        return;
    }
    set_lane lanes[SET_LANES];
    for (uint32_t i = 0, at = begin; i < SET_LANES; at = lanes[i++].end) {
        bool is_last = i + 1 == SET_LANES;
        uint32_t next = is_last ? end : set_character_start(block, begin + (i + 1) * lane_size);
        lanes[i] = set_open_lane(block, at, next);
    }
    /* A lane can lose three bytes to a character, and the last one two to the subject's tail. */
    block->joint_size = lane_size - 3;
    set_walk_lanes(block, lanes);
    for (uint32_t i = 0; i < SET_LANES; i++)
        set_finish_lane(block, &lanes[i]);
}

/* Blocks shrink where the hits are dense, so that few are found only to be left out. */
static SP_NOINLINE void set_refill(sp_vm *vm, sp_set_scan *scan) {
    sp_check_stop(vm);
    if (scan->set->is_full)
        sp_set_drop_states(vm, scan->set);
    set_block block = {vm, scan, scan->set, {scan->subject, scan->size}, 0, {0, 0}, 0};
    block.tail = sp_dfa_tail(scan->set->lower, &block.subject);
    uint32_t begin = scan->wanted.start;
    uint32_t end = scan->size - begin > scan->block_size ? begin + scan->block_size : scan->size;
    end = block.limit.start = set_character_start(&block, end);
    scan->next = scan->count = 0;
    set_search_block(&block, begin, end);
    scan->wanted = block.limit;
    if (block.limit.start < end && scan->block_size > SET_SHORTEST_BLOCK)
        scan->block_size /= 2;
    else if (scan->count < SP_SET_BATCH / 4 && scan->block_size < SET_LONGEST_BLOCK)
        scan->block_size *= 2;
}

bool sp_regex_set_next(sp_vm *vm, sp_set_scan *scan, sp_set_hit *hit) {
    while (scan->next == scan->count && scan->wanted.start < scan->size)
        set_refill(vm, scan);
    if (scan->next == scan->count)
        return false;
    *hit = scan->hits[scan->next++];
    return true;
}

void sp_regex_set_skip(sp_set_scan *scan, size_t byte) {
    while (scan->next < scan->count && scan->hits[scan->next].start < byte)
        scan->next++;
    if (scan->wanted.start < byte)
        scan->wanted = (sp_set_hit){(uint32_t)byte, 0};
}
