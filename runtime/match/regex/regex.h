/* Regular expressions over any run of valid UTF-8, for the other parts of the runtime.
 *
 * The subject is all that a pattern sees: anchors hold at its edges, and look-arounds stop there.
 * A regex holds working memory, so only one thread may use it at a time. The functions that
 * match fail if they hit a limit of the engine or the document is told to stop. */
#ifndef SPANIEL_MATCH_REGEX_H
#define SPANIEL_MATCH_REGEX_H

#include "runtime/core/memory/buffer.h"
#include "runtime/match/regex/matching.h"

typedef struct sp_regex_error {
    char message[160]; /* The cause alone, such as "missing closing parenthesis". */
    size_t offset;     /* Bytes into the source. */
    bool out_of_memory;
} sp_regex_error;

typedef struct sp_regex_match {
    uint32_t begin, end; /* Bytes into the subject. */
    uint32_t group;      /* The lowest capturing group that took part, or 0. */
} sp_regex_match;

/* Copies `source`. Gives NULL, and fills in `error`, for a bad pattern or for want of memory. */
SP_API sp_regex *sp_regex_new(const char *source, size_t size, sp_regex_error *error);
/* Compiling recurses, also inside PCRE2, so this comes first. Fails if the thread's stack is too
 * small for the depth to which the source nests. */
SP_API void sp_regex_check_stack(sp_vm *vm, const char *source, size_t size);
/* For an image that has an automaton, and that outlasts the regex. NULL if there is no memory. */
SP_API sp_regex *sp_regex_from_image(const void *image);
/* Takes NULL too. */
SP_API void sp_regex_free(sp_regex *regex);

/* The first match that starts at byte `from` or later. */
SP_API bool sp_regex_search(sp_vm *vm, sp_regex *regex, const char *subject, size_t size,
                            size_t from, sp_regex_match *match);
/* Whether there is any match. */
SP_API bool sp_regex_occurs(sp_vm *vm, sp_regex *regex, const char *subject, size_t size);
/* The match that starts exactly at byte `at`. */
SP_API bool sp_regex_match_at(sp_vm *vm, sp_regex *regex, const char *subject, size_t size,
                              size_t at, sp_regex_match *match);
/* Whether the pattern can match the whole subject. */
SP_API bool sp_regex_match_whole(sp_vm *vm, sp_regex *regex, const char *subject, size_t size);

typedef struct sp_group_name {
    sp_slice name; /* A NUL follows it. It lasts as long as the regex. */
    uint32_t number;
    size_t next; /* Where the following name is stored. */
} sp_group_name;

/* Steps through the named groups in the order of the source, from a zeroed `group`. Under the
 * option `J`, or in a `(?|` group, a name may come more than once. */
SP_API bool sp_regex_next_name(const sp_regex *regex, sp_group_name *group);
/* The start and end of each group from 0 on, in the match that sp_regex_match_at finds at byte
 * `at`, or NULL if there is none. Both are UINT32_MAX for a group that took no part. They last
 * until the regex is next asked for groups. */
SP_API const uint32_t *sp_regex_groups_at(sp_vm *vm, sp_regex *regex, const char *subject,
                                          size_t size, size_t at);
/* The number of the group with this name, or -1. If several have it, that is the first which took
 * part in the latest match whose groups were asked for. */
SP_API int32_t sp_regex_group_number(const sp_regex *regex, sp_slice name);

#endif
