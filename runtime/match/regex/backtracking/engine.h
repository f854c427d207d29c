/* A pattern as PCRE2 runs it: with the JIT where there is one, within limits that end in an error,
 * and in steps short enough for a document to be stopped. */
#ifndef SPANIEL_MATCH_REGEX_ENGINE_H
#define SPANIEL_MATCH_REGEX_ENGINE_H

#include "runtime/match/regex/automaton/dfa.h"
#include "runtime/match/regex/syntax/pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

/* The backtracking steps of a match at one position: this many, and more for each byte ahead. */
#define SP_MAX_MATCH_STEPS 10000000
#define SP_MAX_MATCH_STEPS_PER_BYTE 100
/* The steps after which a match starts again in a form that can be stopped. */
#define SP_ENGINE_QUICK_STEPS 5000
/* Bytes that one match may keep to backtrack with, unless the document's limit is lower. */
#define SP_MAX_MATCH_MEMORY ((size_t)1 << 30)

typedef enum sp_engine_mode {
    SP_ENGINE_SEARCH,
    SP_ENGINE_ANCHORED,
    SP_ENGINE_WHOLE,
    SP_ENGINE_MODES
} sp_engine_mode;

typedef struct sp_engine_code {
    pcre2_code *code;
    bool native; /* The JIT has compiled it. */
    bool tried;
} sp_engine_code;

typedef struct sp_engine {
    sp_buffer text; /* The pattern in PCRE2's own syntax. */
    /* Or empty. It stands in for `text` where callouts stop PCRE2 from passing over a run. */
    sp_buffer guarded_text;
    sp_buffer names; /* As in sp_pattern. */
    uint32_t options, group_count;
    bool reads_far, needs_origin; /* As in sp_pattern. */
    bool anchored;
    sp_engine_code plain[SP_ENGINE_MODES];
    sp_engine_code stoppable[SP_ENGINE_MODES]; /* These make a callout at every step. */
    pcre2_match_context *context;
    pcre2_match_data *data;
    const size_t *groups; /* Of the latest match: a pair of byte offsets each, or PCRE2_UNSET. */
    pcre2_jit_stack *stack;
    size_t stack_size;
} sp_engine;

/* Compiles text in PCRE2's syntax as every pattern is. `failure` is one of PCRE2's codes. */
SP_API pcre2_code *sp_engine_compile(const char *text, size_t size, uint32_t options, int *failure,
                                     size_t *offset);

/* `source` is what the pattern was parsed from. Gives NULL and fills in `error`, or an engine. */
SP_API sp_engine *sp_engine_new(const sp_pattern *pattern, const char *source, size_t size,
                                sp_regex_error *error);
SP_API void sp_engine_free(sp_engine *engine);
/* Readies `mode` for a match, or fails. */
SP_API const sp_engine_code *sp_engine_prepare(sp_vm *vm, sp_engine *engine, sp_engine_mode mode,
                                               bool stoppable);

/* The match that starts at `from`, in the mode ANCHORED or WHOLE. */
SP_API bool sp_engine_match(sp_vm *vm, sp_engine *engine, sp_engine_mode mode,
                            const sp_slice *subject, size_t from, sp_regex_match *match);
/* The first match that starts at `from` or later. It need not try any start after `last`. */
SP_API bool sp_engine_search(sp_vm *vm, sp_engine *engine, const sp_slice *subject, size_t from,
                             size_t last, sp_regex_match *match);

#endif
