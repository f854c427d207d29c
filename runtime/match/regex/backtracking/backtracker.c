/* Puts PCRE2 behind a regex, for a pattern that is computed or is not regular. */
#include "runtime/core/vm.h"
#include "runtime/match/regex/backtracking/engine.h"
#include "runtime/match/regex/regex_object.h"

/* The bytes that PCRE2 searches in the time that one more call of it takes. */
enum { BACKTRACKER_CALL_COST = 8 };
/* The stack that compiling may take for each group or set around a term. */
enum { BACKTRACKER_STACK_PER_LEVEL = 1024 };

void sp_regex_check_stack(sp_vm *vm, const char *source, size_t size) {
    size_t groups = 0, sets = 0, deepest = 0;
    for (size_t at = 0; at < size && deepest < SP_MAX_PATTERN_DEPTH; at++) {
        switch (source[at]) {
        case '\\': at++; break;
        case '[': sets++; break;
        case ']': sets -= sets > 0; break;
        case '(': groups++; break;
        case ')': groups -= groups > 0; break;
        default: break;
        }
        deepest = groups + sets > deepest ? groups + sets : deepest;
    }
    size_t needed = deepest * BACKTRACKER_STACK_PER_LEVEL;
    if ((uintptr_t)__builtin_frame_address(0) < vm->stack_limit + needed)
        sp_fail(vm, "too little of this thread's stack is left to compile the pattern");
}

static bool backtracker_try_compile(sp_regex *regex, sp_regex_error *error) {
    sp_pattern pattern;
    if (!sp_pattern_parse(&pattern, regex->source.bytes, regex->source.size, error))
        return false;
    sp_engine *engine = sp_engine_new(&pattern, regex->source.bytes, regex->source.size, error);
    if (engine) {
        regex->pcre2 = engine;
        regex->needs_origin = pattern.needs_origin || pattern.moves_start;
        regex->group_count = pattern.group_count;
        if (!regex->image)
            regex->group_names = (sp_slice){engine->names.bytes, engine->names.size};
    }
    sp_pattern_free(&pattern);
    return engine != NULL;
}

sp_regex *sp_regex_new(const char *source, size_t size, sp_regex_error *error) {
    sp_regex *regex = sp_regex_allocate(source, size);
    if (!regex) {
        sp_regex_lack_memory(error);
        return NULL;
    }
    regex->backtracker = sp_pcre2_backtracker();
    if (backtracker_try_compile(regex, error))
        return regex;
    sp_regex_free(regex);
    return NULL;
}

/* The compiler has checked the pattern, but perhaps with another version of PCRE2. */
static void backtracker_compile(sp_vm *vm, sp_regex *regex) {
    if (SP_LIKELY(regex->pcre2 != NULL))
        return;
    sp_regex_error error;
    sp_regex_check_stack(vm, regex->source.bytes, regex->source.size);
    if (backtracker_try_compile(regex, &error))
        return;
    if (error.out_of_memory)
        sp_fail_memory(vm);
    sp_fail(vm, "bad pattern: %s", error.message);
}

/* Compiling waits for the first use, which a prefilter may put off for ever. */
static sp_engine *backtracker_engine(sp_vm *vm, sp_regex *regex) {
    backtracker_compile(vm, regex);
    return regex->pcre2;
}

/* Moves `*from` and `*last` to the next starts that have the needle in reach, if there are any. */
static bool backtracker_skip(sp_regex *regex, const sp_slice *subject, uint32_t *from,
                             uint32_t *last) {
    const sp_prefilter *prefilter = &regex->image->prefilter;
    uint32_t size = (uint32_t)subject->size;
    if (*from < prefilter->lead) {
        *last = prefilter->lead;
        return true;
    }
    uint32_t found = (uint32_t)regex->find_needle(
        &prefilter->needle, (const uint8_t *)subject->bytes, *from - prefilter->lead, size);
    if (found == size)
        return false;
    *last = found + prefilter->lead;
    uint32_t cut = sp_prefilter_cut(prefilter, subject->bytes, size, *from, found);
    uint32_t start = sp_prefilter_back_up(prefilter, subject->bytes, *from, cut);
    regex->skip_backoff.pause =
        sp_backoff_note(&regex->skip_backoff, start - *from, BACKTRACKER_CALL_COST);
    *from = start;
    return true;
}

/* Has PCRE2 try only the starts from which the needle is in reach. */
static bool backtracker_search_near_needles(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                                            uint32_t from, sp_regex_match *match) {
    sp_backoff *backoff = &regex->skip_backoff;
    while (from <= subject->size) {
        uint32_t last = from + backoff->pause;
        if (backoff->pause == 0 && !backtracker_skip(regex, subject, &from, &last))
            return false;
        bool found =
            sp_engine_search(vm, backtracker_engine(vm, regex), subject, from, last, match);
        uint32_t next = found ? match->end : sp_position_after(subject, last);
        backoff->pause -= next - from < backoff->pause ? next - from : backoff->pause;
        if (found)
            return true;
        from = next;
    }
    return false;
}

/* `\K` can leave a match empty although its attempt has read text. The next search then starts at
 * that match, and must not report the same empty match again. */
static bool backtracker_next(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                             sp_regex_cursor *cursor, sp_regex_match *match) {
    bool has_needle = regex->image && regex->image->prefilter.needle.width > 0;
    while (cursor->position <= subject->size) {
        uint32_t from = cursor->origin = cursor->position;
        bool found = has_needle ? backtracker_search_near_needles(vm, regex, subject, from, match)
                                : sp_engine_search(vm, backtracker_engine(vm, regex), subject, from,
                                                   subject->size, match);
        if (!found)
            break;
        bool repeats = cursor->at_empty && match->end == from;
        sp_regex_move_past(cursor, subject, match);
        cursor->at_empty = cursor->after_empty && regex->needs_origin &&
                           pcre2_get_startchar(regex->pcre2->data) < match->end;
        if (cursor->at_empty)
            cursor->position = match->end;
        if (!repeats)
            return true;
    }
    cursor->position = (uint32_t)subject->size + 1;
    return false;
}

static uint32_t backtracker_find(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                                 sp_regex_cursor *cursor, sp_regex_match *found, uint32_t room) {
    uint32_t count = 0;
    while (count < room && backtracker_next(vm, regex, subject, cursor, &found[count])) {
        count++;
        if (regex->needs_origin) /* The cursor remembers where only one search began. */
            break;
    }
    return count;
}

static bool backtracker_match_at(sp_vm *vm, sp_regex *regex, const sp_slice *subject, uint32_t at,
                                 sp_regex_match *match) {
    sp_engine *engine = backtracker_engine(vm, regex);
    return sp_engine_match(vm, engine, SP_ENGINE_ANCHORED, subject, at, match);
}

static bool backtracker_match_whole(sp_vm *vm, sp_regex *regex, const sp_slice *subject) {
    sp_regex_match match;
    return sp_engine_match(vm, backtracker_engine(vm, regex), SP_ENGINE_WHOLE, subject, 0, &match);
}

static void backtracker_read_groups(sp_regex *regex) {
    const size_t *bounds = regex->pcre2->groups;
    for (size_t i = 0; i < 2 * ((size_t)regex->group_count + 1); i++)
        regex->groups[i] = bounds[i] == PCRE2_UNSET ? SP_NO_POSITION : (uint32_t)bounds[i];
}

const sp_backtracker *sp_pcre2_backtracker(void) {
    static const sp_backtracker backtracker = {.compile = backtracker_compile,
                                               .find = backtracker_find,
                                               .match_at = backtracker_match_at,
                                               .match_whole = backtracker_match_whole,
                                               .read_groups = backtracker_read_groups,
                                               .release = sp_engine_free};
    return &backtracker;
}
