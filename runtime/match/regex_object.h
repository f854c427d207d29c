/* What a regex is made of, for the files that implement matching.h and regex.h. */
#ifndef SPANIEL_MATCH_REGEX_OBJECT_H
#define SPANIEL_MATCH_REGEX_OBJECT_H

#include "runtime/match/regex_engine.h"

/* How many computed patterns a machine keeps compiled. */
#define SP_MAX_CACHED_PATTERNS 256

struct sp_regex {
    sp_engine *engine; /* Reach it through sp_regex_engine. */
    uint32_t group_count;
    bool needs_origin; /* As in sp_pattern. */
    /* What finds this regex again: a literal's slot as an Integer, or the String that a computed
     * one was last asked for by. */
    sp_value handle;
    size_t size;
    char source[];
};

SP_API sp_engine *sp_regex_engine(sp_vm *vm, sp_regex *regex);
SP_API sp_regex *sp_regex_by_handle(sp_vm *vm, sp_value handle);

/* Finds the successive matches from `*position` on, at most `room` of them, and says how many: none
 * only if none is left. Moves `*position` to where the next search starts, which may be past the
 * end of the subject. */
SP_API uint32_t sp_regex_find(sp_vm *vm, sp_regex *regex, const sp_subject *subject,
                              uint32_t *position, sp_regex_match *found, uint32_t room);

/* Repeats a search that is known to succeed, for the sake of the groups, which the engine keeps. */
SP_API const sp_engine *sp_regex_capture(sp_vm *vm, sp_regex *regex, const sp_subject *subject,
                                         uint32_t from);

#endif
