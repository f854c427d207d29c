/* Takes an engine and a subject, and gives PCRE2's match, in calls that each end soon.
 *
 * Nothing can interrupt PCRE2 but a callout, and those would slow every match. So a search tries
 * a window of starting positions at a time, each with few steps, and looks for a request to stop
 * between windows. Only a window that runs out of steps is tried again with callouts. */
#include "runtime/match/regex/backtracking/engine.h"

#include "runtime/core/text/utf8.h"
#include "runtime/core/vm.h"

#include <time.h>

#define ENGINE_WIDEST_WINDOW 16384
#define ENGINE_NARROWEST_WINDOW 256
/* Bytes that a window may read if the attempt at each of its positions reads all that is left. */
#define ENGINE_WINDOW_WORK ((size_t)1 << 29)
#define ENGINE_WINDOWS_PER_CLOCK 16
#define ENGINE_FIRST_STACK_SIZE ((size_t)1 << 20)

static int engine_callout(SP_UNUSED pcre2_callout_block *block, void *machine) {
    sp_vm *vm = machine;
    return SP_SHARED_LOAD(vm->stop_reason) ? PCRE2_ERROR_CALLOUT : 0;
}

static size_t engine_memory_limit(const sp_vm *vm) {
    size_t limit = vm->settings.max_memory;
    return limit > 0 && limit < SP_MAX_MATCH_MEMORY ? limit : SP_MAX_MATCH_MEMORY;
}

static SP_NOINLINE bool engine_grow_stack(sp_vm *vm, sp_engine *engine) {
    size_t limit = engine_memory_limit(vm);
    if (engine->stack_size >= limit)
        return false;
    size_t size = engine->stack ? 8 * engine->stack_size : ENGINE_FIRST_STACK_SIZE;
    size = size < limit ? size : limit;
    pcre2_jit_stack *stack = pcre2_jit_stack_create(size, size, NULL);
    if (!stack)
        sp_fail_memory(vm);
    pcre2_jit_stack_free(engine->stack);
    engine->stack = stack;
    engine->stack_size = size;
    pcre2_jit_stack_assign(engine->context, NULL, stack);
    return true;
}

static inline int engine_call(sp_vm *vm, sp_engine *engine, const sp_engine_code *variant,
                              const sp_slice *subject, size_t from) {
    PCRE2_SPTR bytes = (PCRE2_SPTR)(subject->size > 0 ? subject->bytes : "");
    if (!variant->native) {
        pcre2_set_heap_limit(engine->context, (uint32_t)(engine_memory_limit(vm) / 1024));
        pcre2_set_depth_limit(engine->context, UINT32_MAX);
    }
    /* The JIT's own entry is quicker, but ignores the verbs that set options, such as (*NOTEMPTY).
     * The general entry heeds them, and still uses the JIT. */
    bool direct = variant->native && !engine->needs_origin;
    int result = 0;
    do
        result = (direct ? pcre2_jit_match : pcre2_match)(variant->code, bytes, subject->size, from,
                                                          PCRE2_NO_UTF_CHECK, engine->data,
                                                          engine->context);
    while (result == PCRE2_ERROR_JIT_STACKLIMIT && engine_grow_stack(vm, engine));
    return result;
}

static SP_NORETURN void engine_fail(sp_vm *vm, int result) {
    sp_check_stop(vm);
    if (result == PCRE2_ERROR_NOMEMORY)
        sp_fail_memory(vm);
    if (result == PCRE2_ERROR_MATCHLIMIT)
        sp_fail(vm, "the pattern hit the match limit: it backtracks too much on this text");
    if (result == PCRE2_ERROR_JIT_STACKLIMIT || result == PCRE2_ERROR_HEAPLIMIT)
        sp_fail(vm, "the pattern hit the limit on memory for backtracking");
    char message[128];
    pcre2_get_error_message(result, (PCRE2_UCHAR *)message, sizeof message);
    sp_fail(vm, "the pattern could not be matched: %s", message);
}

static SP_NOINLINE int engine_call_stoppable(sp_vm *vm, sp_engine *engine, sp_engine_mode mode,
                                             const sp_slice *subject, size_t from) {
    const sp_engine_code *variant = sp_engine_prepare(vm, engine, mode, true);
    uint64_t steps =
        SP_MAX_MATCH_STEPS + (uint64_t)SP_MAX_MATCH_STEPS_PER_BYTE * (subject->size - from);
    /* The JIT counts afresh at each start. Without it, every start may try the whole pattern. */
    if (!variant->native && mode == SP_ENGINE_SEARCH && !engine->anchored)
        steps += (uint64_t)engine->text.size * ENGINE_WIDEST_WINDOW;
    pcre2_set_match_limit(engine->context, steps < UINT32_MAX ? (uint32_t)steps : UINT32_MAX);
    pcre2_set_callout(engine->context, engine_callout, vm);
    int result = engine_call(vm, engine, variant, subject, from);
    pcre2_set_match_limit(engine->context, SP_ENGINE_QUICK_STEPS);
    return result;
}

/* Tries the positions from `from` to `last`, which is PCRE2_UNSET for all. */
static inline bool engine_try(sp_vm *vm, sp_engine *engine, sp_engine_mode mode,
                              const sp_slice *subject, size_t from, size_t last) {
    sp_check_stop(vm);
    const sp_engine_code *variant = &engine->plain[mode];
    if (SP_UNLIKELY(!variant->tried))
        sp_engine_prepare(vm, engine, mode, false);
    pcre2_set_offset_limit(engine->context, last);
    /* Such a search cannot be cut into windows, so only callouts can stop it. */
    bool must_be_one_call = engine->needs_origin && !engine->anchored && mode == SP_ENGINE_SEARCH &&
                            subject->size - from > ENGINE_WIDEST_WINDOW;
    int result =
        must_be_one_call ? PCRE2_ERROR_MATCHLIMIT : engine_call(vm, engine, variant, subject, from);
    if (SP_UNLIKELY(result == PCRE2_ERROR_MATCHLIMIT))
        result = engine_call_stoppable(vm, engine, mode, subject, from);
    if (SP_UNLIKELY(result < PCRE2_ERROR_NOMATCH))
        engine_fail(vm, result);
    return result >= 0;
}

static size_t engine_window(const sp_engine *engine, size_t ahead) {
    if (!engine->reads_far || ahead <= ENGINE_WINDOW_WORK / ENGINE_WIDEST_WINDOW)
        return ENGINE_WIDEST_WINDOW;
    if (ahead >= ENGINE_WINDOW_WORK / ENGINE_NARROWEST_WINDOW)
        return ENGINE_NARROWEST_WINDOW;
    return (uint32_t)ENGINE_WINDOW_WORK / (uint32_t)ahead;
}

/* Within one call PCRE2 remembers where a repeat has failed, which can make a long run of text
 * linear. Windows that are slow, though not too slow to stop, therefore grow. */
static SP_NOINLINE size_t engine_adapt_window(size_t window, size_t usual, double *since) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    double seconds = (double)now.tv_sec + (double)now.tv_nsec / 1e9;
    double each = (seconds - *since) / ENGINE_WINDOWS_PER_CLOCK;
    bool first = *since == 0;
    *since = seconds;
    if (first || each < 2e-4)
        return usual;
    return each < 0.05 ? 4 * window : window;
}

static bool engine_search(sp_vm *vm, sp_engine *engine, const sp_slice *subject, size_t from,
                          size_t limit) {
    size_t usual = engine_window(engine, subject->size - from);
    size_t window = usual;
    double since = 0;
    for (unsigned count = 1;; count++) {
        size_t last = from + window < limit ? from + window : limit;
        while (last < subject->size && sp_utf8_continues(subject->bytes[last]))
            last++;
        bool final = last >= subject->size;
        if (engine_try(vm, engine, SP_ENGINE_SEARCH, subject, from, final ? PCRE2_UNSET : last))
            return true;
        if (final || last >= limit)
            return false;
        from = last;
        if (count % ENGINE_WINDOWS_PER_CLOCK == 0)
            window = engine_adapt_window(window, usual, &since);
    }
}

/* PCRE2 refuses a `\K` inside a look-around, but not one that a look-around reaches by a call. */
static void engine_report(sp_vm *vm, const sp_engine *engine, size_t from, sp_regex_match *match) {
    if (engine->groups[0] < from || engine->groups[0] > engine->groups[1])
        sp_fail(vm, "the pattern used \\K inside a look-around");
    uint32_t group = 1;
    while (group <= engine->group_count && engine->groups[2 * (size_t)group] == PCRE2_UNSET)
        group++;
    *match = (sp_regex_match){(uint32_t)engine->groups[0], (uint32_t)engine->groups[1],
                              group <= engine->group_count ? group : 0};
}

bool sp_engine_match(sp_vm *vm, sp_engine *engine, sp_engine_mode mode, const sp_slice *subject,
                     size_t from, sp_regex_match *match) {
    if (!engine_try(vm, engine, mode, subject, from, PCRE2_UNSET))
        return false;
    engine_report(vm, engine, from, match);
    return true;
}

bool sp_engine_search(sp_vm *vm, sp_engine *engine, const sp_slice *subject, size_t from,
                      size_t last, sp_regex_match *match) {
    if (engine->anchored || engine->needs_origin)
        return sp_engine_match(vm, engine, SP_ENGINE_SEARCH, subject, from, match);
    if (!engine_search(vm, engine, subject, from, last))
        return false;
    engine_report(vm, engine, from, match);
    return true;
}
