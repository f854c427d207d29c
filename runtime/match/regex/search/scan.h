/* What scan.c and walk.c share: a search in progress. */
#ifndef SPANIEL_MATCH_SCAN_H
#define SPANIEL_MATCH_SCAN_H

#include "runtime/match/regex/regex_object.h"

/* What the steps change. Places are bytes into the subject. */
typedef struct sp_scan_progress {
    uint32_t at, state;
    uint32_t begin;       /* Of the oldest attempt. No match can start before it. */
    uint32_t end;         /* Of the latest match. */
    uint32_t match_state; /* Where the step that found that match led. */
    sp_regex_match *out;
} sp_scan_progress;

typedef struct sp_scanner {
    sp_scan_progress now;
    sp_vm *vm;
    sp_regex *regex;
    sp_dfa *dfa;
    sp_dfa_kind kind;
    const sp_slice *subject;
    sp_regex_cursor *cursor;
    const sp_regex_match *out_end;
    bool is_batch;  /* It has room for many matches. */
    uint32_t entry; /* Where this call began. */
    uint32_t tail;
    uint32_t needle_at;            /* Attempts that begin before here have a needle in reach. */
    uint32_t skipped_to;           /* Where the latest skip, or the pause after it, ended. */
    uint32_t skip_from, runs_from; /* Skips and runs are paused until these places. */
} sp_scanner;

/* walk.c: takes at least one step, and stops when the batch is full or a step needs the scanner.
 * Gives the last step's `info`. */
SP_API uint32_t sp_scanner_advance(sp_scanner *scan);
/* Moves past the characters that keep a state with a run as it is. */
SP_API void sp_scanner_run(sp_scanner *scan);
/* Whether the search has gone on for long enough, and has enough text left, to make traces. */
SP_API bool sp_scanner_may_trace(const sp_scanner *scan);

#endif
