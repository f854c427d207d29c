/* What a regex is made of, for the files that implement matching.h and regex.h.
 *
 * A regex runs on one of two engines: the automaton in its image, or else PCRE2. PCRE2 is reached
 * only through an sp_backtracker, so a program whose patterns are all regular never names it. */
#ifndef SPANIEL_MATCH_REGEX_OBJECT_H
#define SPANIEL_MATCH_REGEX_OBJECT_H

#include "runtime/match/regex/automaton/dfa.h"
#include "runtime/match/regex/automaton/prefilter.h"
#include "runtime/match/regex/regex.h"

struct sp_engine;

typedef struct sp_backtracker {
    /* Compiles the source, and sets the regex's `group_count`, `names` and `needs_origin`. */
    void (*compile)(sp_vm *vm, sp_regex *regex);
    /* These three are as sp_regex_find, sp_regex_match_at and sp_regex_match_whole. */
    uint32_t (*find)(sp_vm *vm, sp_regex *regex, const sp_slice *subject, sp_regex_cursor *cursor,
                     sp_regex_match *found, uint32_t room);
    bool (*match_at)(sp_vm *vm, sp_regex *regex, const sp_slice *subject, uint32_t at,
                     sp_regex_match *match);
    bool (*match_whole)(sp_vm *vm, sp_regex *regex, const sp_slice *subject);
    /* Copies the groups of the latest match to the regex's `groups`. */
    void (*read_groups)(sp_regex *regex);
    void (*release)(struct sp_engine *engine);
} sp_backtracker;

/* How a search makes its attempts: see scan.c. */
typedef enum SP_SPARSE sp_attempts {
    SP_ATTEMPTS_TOGETHER,
    SP_ATTEMPTS_SINGLY,
    SP_ATTEMPTS_ALWAYS_TOGETHER
} sp_attempts;

/* A search that has read far ahead in the document: see memo.c. */
typedef struct sp_regex_memo {
    uint64_t text_serial;
    sp_slice subject;
    sp_regex_cursor cursor;
    /* The first match from `from` on. If there is none, it begins past the end of the subject. */
    uint32_t from;
    sp_regex_match match;
    uint32_t read_to; /* Attempts that begin before here would read the same text again. */
} sp_regex_memo;

/* An attempt that has made a very long match in the document: see long_match.c. */
typedef struct sp_long_match {
    uint64_t text_serial;
    sp_slice subject;
    sp_regex_match match;
    uint32_t at, state, generation; /* Where it has been followed to again, and its state there. */
} sp_long_match;

/* A stretch of the document, in code points, in which the needle finds nothing: see barren.c. */
typedef struct sp_regex_barren {
    uint64_t text_serial;
    int32_t begin, end;
    sp_backoff backoff;
} sp_regex_barren;

struct SP_SPARSE sp_regex {
    const sp_automaton *image;         /* Or NULL. */
    sp_dfa *dfa;                       /* NULL if PCRE2 does the matching. */
    const sp_backtracker *backtracker; /* NULL if the automaton does. */
    struct sp_engine *pcre2;           /* The backtracker's own, or NULL until it is needed. */
    sp_needle_finder find_needle;

    /* What the scanner has learnt about its methods. The numbers count bytes. */
    sp_backoff skip_backoff, run_backoff;
    int32_t run_credit; /* While it is positive, runs have done better than traces would. */
    sp_attempts attempts;
    int64_t reads_owed; /* By attempts that were made singly. */
    uint64_t read_in_all,
        read_at_drop; /* The second is from when the DFA last dropped its states. */
    sp_regex_memo memo;
    sp_long_match long_match;
    sp_regex_barren barren;

    uint32_t group_count;
    sp_slice group_names; /* As in sp_pattern. */
    bool needs_origin;    /* To find a match again, the search must start where it did before. */
    /* The start and end of each group from 0 on, in the latest match whose groups were asked for.
     * Both are SP_NO_POSITION for a group that took no part. NULL until it is needed. */
    uint32_t *groups;

    /* These are for matching.c, which explains them. */
    sp_held_groups held;
    sp_group_name recent_names[32];
    uint8_t character_answers[128]; /* Whether it matches in each subject of one ASCII character. */
    /* What finds this regex again: a literal's slot as an Integer, or the String that a computed
     * one was last asked for by. */
    sp_value handle;
    sp_slice source;
};

/* ---- regex.c ---- */

/* A regex with a copy of `source` and no engine yet, or NULL if there is no memory. */
SP_API sp_regex *sp_regex_allocate(const char *source, size_t size);
SP_API sp_regex *sp_regex_by_handle(sp_vm *vm, sp_value handle);
/* Finds the successive matches from the cursor on, at most `room` of them, and says how many. It
 * gives 0 only if none is left. */
SP_API uint32_t sp_regex_find(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                              sp_regex_cursor *cursor, sp_regex_match *found, uint32_t room);
/* Finds the next match, and fills in `groups`. */
SP_API bool sp_regex_find_groups(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                                 sp_regex_cursor *cursor, sp_regex_match *match);
/* Fills in `groups` for a match that was found earlier. `from` is its start or, for a regex that
 * `needs_origin`, the cursor's `origin`. */
SP_API void sp_regex_recover_groups(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                                    uint32_t from);

static inline bool sp_group_has_name(const sp_group_name *group, sp_slice name) {
    return sp_slice_equal(group->name, name);
}

static inline void sp_regex_forget_groups(sp_regex *regex) {
    regex->held.receipt = NULL;
    regex->held.ascii_count = 0;
}

/* The `_group` of the match in `groups`. */
static inline uint32_t sp_regex_lowest_group(const sp_regex *regex) {
    for (size_t group = 1; group <= regex->group_count; group++)
        if (regex->groups[2 * group] != SP_NO_POSITION)
            return (uint32_t)group;
    return 0;
}

/* The place after the character at `at`, or one past the end of the subject. */
static inline uint32_t sp_position_after(const sp_slice *subject, uint32_t at) {
    do
        at++;
    while (at < subject->size && sp_utf8_continues(subject->bytes[at]));
    return at;
}

/* After an empty match, the next search starts one character on. */
static inline void sp_regex_move_past(sp_regex_cursor *cursor, const sp_slice *subject,
                                      const sp_regex_match *match) {
    cursor->after_empty = match->begin == match->end;
    cursor->position = cursor->after_empty ? sp_position_after(subject, match->end) : match->end;
}

/* ---- scan.c ---- */

/* As sp_regex_find, for a cursor within the subject. A tagged search has room for one
 * match, and fills in `groups`. */
SP_API uint32_t sp_dfa_find(sp_vm *vm, sp_regex *regex, sp_dfa_kind kind, const sp_slice *subject,
                            sp_regex_cursor *cursor, sp_regex_match *found, uint32_t room);

/* ---- memo.c ---- */

/* The first two are sp_regex_search and sp_regex_match_at, for an automaton. */
SP_API bool sp_memo_search(sp_vm *vm, sp_regex *regex, const sp_slice *subject, uint32_t from,
                           sp_regex_match *match);
SP_API bool sp_memo_match_at(sp_vm *vm, sp_regex *regex, const sp_slice *subject, uint32_t at,
                             sp_regex_match *match);
/* Keeps a cursor that has doomed threads, and hands them to a new cursor if that one's subject is
 * what the old one had left. */
SP_API void sp_memo_keep_cursor(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                                const sp_regex_cursor *cursor);
SP_API void sp_memo_resume(sp_vm *vm, const sp_regex *regex, const sp_slice *subject,
                           sp_regex_cursor *cursor);

/* ---- long_match.c ---- */

/* The subject is part of the document. */
SP_API void sp_long_match_keep(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                               const sp_regex_match *match);
/* Whether `at` lies inside the match that is kept, and far from its end. */
SP_API bool sp_long_match_covers(const sp_vm *vm, const sp_regex *regex, const sp_slice *subject,
                                 uint32_t at);
/* For such a place. True if the match from there is known to end with the kept one. */
SP_API bool sp_long_match_joins(sp_vm *vm, sp_regex *regex, uint32_t at);

/* ---- barren.c ---- */

/* True if the subject is barren. It starts at the document's code point `begin`, and is
 * not empty. The regex has a needle. */
SP_API bool sp_barren_look_ahead(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                                 int32_t begin);

/* ---- attempt.c ---- */

/* `*reached` gets the place up to which it has read. */
SP_API bool sp_dfa_match_at(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject, uint32_t from,
                            sp_regex_match *match, uint32_t *reached);
SP_API bool sp_dfa_match_whole(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject);
SP_API bool sp_dfa_occurs(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject);
/* The match at `from`, as the bounds of its groups. The pattern must have a group. */
SP_API bool sp_dfa_groups_at(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject, uint32_t from,
                             uint32_t *bounds);
/* Searches backwards from `from`, and gives the earliest start that is not before `lowest`. */
SP_API uint32_t sp_dfa_find_start(sp_vm *vm, sp_dfa *dfa, sp_dfa_kind kind, const sp_slice *subject,
                                  uint32_t lowest, uint32_t from);

#endif
