/* Makes and repairs traces, which trace.h explains. */
#include "runtime/match/regex/search/trace.h"

#include "runtime/core/memory/memory.h"
#include "runtime/core/vm.h"

/* A byte of ASCII is its own column. A longer character takes its class's column, and then the
 * column that makes no step for each of its other bytes. */
void sp_trace_find_columns(sp_vm *vm, sp_dfa *dfa, const char *bytes, uint32_t size,
                           uint8_t *columns) {
    memcpy(columns, bytes, size);
    memset(columns + size, 0, SP_COLUMNS_PADDING);
    for (uint32_t index = 0; index < size; index += 64) {
        /* A character that began in the previous 64 bytes has already changed some of these. */
        uint64_t wide = sp_trace_mask(columns + index, 0x80);
        while (wide != 0) {
            uint32_t at = index + sp_lowest_bit(wide);
            wide &= wide - 1;
            const char *next = bytes + at;
            if (sp_utf8_continues(*next))
                continue;
            uint8_t class_number = sp_dfa_class_of(vm, dfa, sp_utf8_next(&next));
            columns[at] = SP_FIRST_CLASS_COLUMN + class_number;
            while (bytes + ++at < next) {
                columns[at] = SP_COLUMN_OF_NO_STEP;
                wide &= wide - 1;
            }
        }
    }
}

static inline uint32_t trace_note(const sp_dfa *dfa, sp_dfa_trace *trace, size_t index,
                                  uint32_t state) {
    const sp_step *step = (const void *)(dfa->columns[trace->columns[index]] + state);
    uint64_t packed = step->next | (uint64_t)step->info << 32;
    trace->steps[index] = packed;
    trace->flags[index] = (uint8_t)(packed >> 32);
    return (uint32_t)packed;
}

/* Inlined for the usual `size`, which makes every address a constant offset. */
static inline void trace_walk_lanes(const sp_dfa *dfa, sp_dfa_trace *trace, size_t size,
                                    uint32_t state, uint32_t guess) {
    size_t lane_size = size / SP_TRACE_LANES;
    uint32_t second = guess, third = guess, fourth = guess;
    for (size_t i = 0; i < lane_size; i++) {
        state = trace_note(dfa, trace, i, state);
        second = trace_note(dfa, trace, i + lane_size, second);
        third = trace_note(dfa, trace, i + 2 * lane_size, third);
        fourth = trace_note(dfa, trace, i + 3 * lane_size, fourth);
    }
    for (size_t i = SP_TRACE_LANES * lane_size; i < size; i++)
        fourth = trace_note(dfa, trace, i, fourth);
}

/* A guess can lead to a step that the right way through a text never takes. The lane is lost from
 * there on, so the step is worked out for the next time. */
static SP_NOINLINE void trace_learn(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint8_t column) {
    if (state != SP_DEAD_STATE && !sp_dfa_is_full(dfa))
        sp_dfa_need_step(vm, dfa, state, (uint32_t)sp_column_class(dfa->image, column));
}

static inline void trace_repair(sp_vm *vm, sp_dfa *dfa, sp_dfa_trace *trace, uint32_t index,
                                uint32_t state) {
    bool has_learnt = false;
    for (; index < trace->size; index++) {
        sp_step old = sp_trace_step(trace, index);
        state = trace_note(dfa, trace, index, state);
        uint32_t info = sp_trace_step(trace, index).info;
        /* Inside a character, the old step may be left over from before a break. */
        bool agrees =
            state == old.next && info == old.info && trace->columns[index] != SP_COLUMN_OF_NO_STEP;
        if (agrees || info & SP_TRACE_BREAKS)
            return;
        if (SP_UNLIKELY(old.info & SP_STEP_UNKNOWN) && !has_learnt) {
            trace_learn(vm, dfa, old.next, trace->columns[index]);
            has_learnt = true;
        }
    }
}

static SP_NOINLINE void trace_make(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject, uint32_t tail,
                                   uint32_t at, uint32_t state) {
    if (!dfa->trace)
        dfa->trace = sp_allocate(1, sizeof *dfa->trace);
    if (!dfa->trace)
        sp_fail_memory(vm);
    sp_dfa_trace *trace = dfa->trace;
    uint32_t size = tail - at < SP_TRACE_SIZE ? tail - at : SP_TRACE_SIZE;
    while (at + size < tail && sp_utf8_continues(subject->bytes[at + size]))
        size--;
    trace->ticket++;
    trace->generation = dfa->generation;
    trace->begin = at;
    trace->size = size;
    sp_trace_find_columns(vm, dfa, subject->bytes + at, size, trace->columns);
    memset(trace->flags + size, 0, 64);

    sp_dfa_kind kind = sp_dfa_state(dfa, state)->key.kind;
    uint32_t guess = sp_dfa_start(vm, dfa, kind, dfa->image->ascii_classes[' ']);
    uint32_t lane_size = size / SP_TRACE_LANES;
    if (size == SP_TRACE_SIZE)
        trace_walk_lanes(dfa, trace, SP_TRACE_SIZE, state, guess);
    else
        trace_walk_lanes(dfa, trace, size, state, guess);
    /* From the last lane to the first, so that a repair which runs on finds the rest consistent. */
    for (uint32_t lane = SP_TRACE_LANES - 1; lane > 0 && lane_size > 0; lane--)
        trace_repair(vm, dfa, trace, lane * lane_size,
                     sp_trace_step(trace, lane * lane_size - 1).next);
}

const sp_dfa_trace *sp_trace_from(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject, uint32_t tail,
                                  uint32_t at, uint32_t state, uint64_t *ticket) {
    if (sp_trace_covers(dfa, *ticket, at)) {
        trace_repair(vm, dfa, dfa->trace, at - dfa->trace->begin, state);
    } else {
        trace_make(vm, dfa, subject, tail, at, state);
        *ticket = dfa->trace->ticket;
    }
    return dfa->trace;
}
