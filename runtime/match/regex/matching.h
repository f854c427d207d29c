/* Regular expressions, as generated code calls them. */
#ifndef SPANIEL_MATCH_MATCHING_H
#define SPANIEL_MATCH_MATCHING_H

#include "runtime/core/program.h"

typedef struct sp_regex sp_regex;

/* Generated code names this in the sp_literal of a pattern that needs PCRE2. */
SP_API const struct sp_backtracker *sp_pcre2_backtracker(void);

/* Lasts as long as the machine. */
SP_API sp_regex *sp_regex_literal(sp_vm *vm, const sp_literal *literal);
/* From a bounded cache: lasts until the next call of this function. Fails on a bad pattern. */
SP_API sp_regex *sp_regex_computed(sp_vm *vm, const sp_string *source);

SP_API sp_value sp_re_match(sp_vm *vm, sp_regex *regex, int32_t begin, int32_t end);
SP_API sp_value sp_matching(sp_vm *vm, sp_regex *regex, int32_t begin, int32_t end, uint32_t limit);
/* Whether either of the two would yield anything. Makes no span. */
SP_API bool sp_has_match(sp_vm *vm, sp_regex *regex, int32_t begin, int32_t end);

/* `which` is a plain value: an Integer or a String. */
SP_API sp_value sp_group(sp_vm *vm, sp_span *match, sp_value which);

/* What a regex knows of the one match whose groups it holds. */
typedef struct sp_held_groups {
    const sp_span *receipt; /* Stands for that match: see matching.c. */
    /* In a match of ASCII alone, a group's offsets are its `bytes` plus `shift`. Otherwise, and
     * when no match is held, `ascii_count` is 0. */
    const uint32_t *bytes;
    int32_t shift;
    uint32_t ascii_count;
    uint32_t demand; /* For how many more matches a search finds the groups at once. */
} sp_held_groups;

#define SP_NO_POSITION 0xFFFFFFFFU
enum { SP_GROUP_DEMAND = 4 };

/* These three are `group` for a program that needs no object. Each writes the group's bounds, or
 * gives false if it took no part. `*held` starts as NULL, and keeps the groups of the literal
 * pattern that was last asked, so that the usual call is made in line. */
SP_API bool sp_find_group(sp_vm *vm, sp_span *match, sp_value which, sp_bounds *group);
SP_API bool sp_find_numbered_group(sp_vm *vm, sp_span *match, int32_t number, sp_held_groups **held,
                                   sp_bounds *group);

static inline bool sp_numbered_group(sp_vm *vm, sp_span *match, int32_t number,
                                     sp_held_groups **held, sp_bounds *group) {
    sp_held_groups *groups = *held;
    if (SP_UNLIKELY(!groups || (uint32_t)number - 1 >= groups->ascii_count ||
                    SP_GET(match, SP_SYMBOL_MATCH) != SP_SPAN(groups->receipt)))
        return sp_find_numbered_group(vm, match, number, held, group);
    groups->demand = SP_GROUP_DEMAND;
    const uint32_t *bytes = &groups->bytes[2 * (size_t)number];
    group->begin = (int32_t)(bytes[0] + (uint32_t)groups->shift);
    group->end = (int32_t)(bytes[1] + (uint32_t)groups->shift);
    return bytes[0] != SP_NO_POSITION;
}

SP_API bool sp_matches(sp_vm *vm, const sp_string *text, sp_regex *regex);
SP_API sp_value sp_split(sp_vm *vm, const sp_string *text, sp_regex *regex);
SP_API const sp_string *sp_replace(sp_vm *vm, const sp_string *text, sp_regex *regex,
                                   const sp_string *with);

/* How far a loop over the matches in one subject has got. All its members start at zero, unless
 * the first search is to start at a later `position`. Places are bytes into the subject. */
typedef struct SP_SPARSE sp_regex_cursor {
    uint32_t position; /* Where the next search starts. Past the end, once there is none. */
    uint32_t origin;   /* Where PCRE2 began the search that found the latest match. */
    bool after_empty;  /* That match was empty. */
    bool at_empty;     /* It was empty only because of `\K`, and lies at `position`. */
    /* For a search from `doomed_at`: a state whose threads are known to fail before the place
     * `doomed_until`. It holds only in this generation of the DFA. See search/scan.c. */
    uint32_t doomed, doomed_at, doomed_until, generation;
    uint32_t has_read; /* The bytes that its searches have been through. */
    uint64_t ticket;   /* Of its latest trace. See search/trace.h. */
} sp_regex_cursor;

#define SP_SCAN_BATCH 64

/* A loop over the matches of a literal pattern. It lives on the C stack and needs no clean-up:
 *
 *     sp_scan_start(vm, &scan, regex, begin, end, eager);
 *     while (scan.next < scan.count || sp_scan_refill(vm, &scan))
 *         use(&scan.found[scan.next++]);
 */
typedef struct SP_SPARSE sp_scan {
    uint32_t next, count;
    sp_regex *regex;
    uint32_t begin, end; /* Bytes into the document. */
    sp_regex_cursor cursor;
    bool eager;
    bool is_repeated;               /* Another loop may go on where this one stops. */
    bool is_over;                   /* No match is left but those in `found`. */
    bool has_groups;                /* The groups of the one match in `found` were found with it. */
    sp_bounds found[SP_SCAN_BATCH]; /* Code points. */
} sp_scan;

/* An `eager` loop always runs to its end, so matches may be found ahead of need. */
SP_API void sp_scan_start(sp_vm *vm, sp_scan *scan, sp_regex *regex, int32_t begin, int32_t end,
                          bool eager);
/* The same for a loop that runs once for a document, and so need not learn for a next time. */
SP_API void sp_scan_start_once(sp_vm *vm, sp_scan *scan, sp_regex *regex, int32_t begin,
                               int32_t end, bool eager);
/* Finds one match or more and sets `next` to 0, or gives false. */
SP_API bool sp_scan_refill(sp_vm *vm, sp_scan *scan);
#define SP_SCAN_HAS_MORE(scan, site) \
    ((scan).next < (scan).count || (!(scan).is_over && (SP_AT(site), sp_scan_refill(vm, &(scan)))))
/* The object for `found[next++]`. */
SP_API sp_span *sp_scan_take(sp_vm *vm, sp_scan *scan);

#endif
