/* Errors and warnings: collected from every pass, and then shown in source order with a caret. */
#ifndef SPANIEL_FRONTEND_DIAGNOSTICS_H
#define SPANIEL_FRONTEND_DIAGNOSTICS_H

#include "frontend/ast.h"
#include "runtime/core/memory/buffer.h"
#include "runtime/core/text/spelling.h"

typedef enum fix_kind {
    FIX_NONE,
    FIX_REPLACE, /* `text` takes the place of the `size` bytes at `at`. */
    FIX_IMPORT   /* The file needs an import of the module that `text` names. */
} fix_kind;

/* An edit that mends what a message complains of, for an editor to offer. */
typedef struct quick_fix {
    fix_kind kind;
    position at;
    size_t size;
    const char *text;
} quick_fix;

typedef struct diagnostic {
    position at;
    bool is_error;
    const char *message;
    quick_fix fix;
} diagnostic;

/* Starts zeroed, but for `memory`. */
typedef struct diagnostics {
    arena *memory;
    LIST(diagnostic *) entries;
    LIST(const char *) missing_files; /* The source files that could not be read. */
    LIST(const char *) other_paths;   /* Further paths by which a source file was imported. */
    bool hides_warnings;
    size_t error_count;
    bool text_skipped; /* After a syntax error. Warnings would be guesses, so none is shown. */
} diagnostics;

/* The same message at the same place is kept once. Each gives the new entry, which has no fix. */
diagnostic *diagnose_error(diagnostics *report, position at, const char *format, ...)
    SP_PRINTF(3, 4);
diagnostic *diagnose_warning(diagnostics *report, position at, const char *format, ...)
    SP_PRINTF(3, 4);

/* The end of a message: "; did you mean 'best'?", or nothing. */
const char *diagnostics_did_you_mean(arena *memory, const sp_suggestion *suggestion);

/* The end of a message, as in "; did you mean 'best'?", and the edit that it proposes, if any. */
typedef struct hint {
    const char *text;
    quick_fix fix;
} hint;

/* Replaces `word`, which is at `at` or after a quote, a backtick or an `@` there. There is no fix
 * if the source spells the word in another way, as with character codes. */
quick_fix diagnostics_replace_word(position at, const char *word, const char *replacement);
/* The text of diagnostics_did_you_mean, with the fix for the wanted word at `at`. */
hint diagnostics_suggest(arena *memory, position at, const sp_suggestion *suggestion);

/* Looking for a near name takes time in proportion to the number of names, so it is done only for
 * this many messages. */
enum { DIAGNOSTICS_MAX_SUGGESTIONS = 100 };

static inline bool diagnostics_may_suggest(const diagnostics *report) {
    return report->entries.count < DIAGNOSTICS_MAX_SUGGESTIONS;
}

/* Puts the entries in order, and drops the repeats and the warnings that are not to be shown. */
void diagnostics_settle(diagnostics *report);
/* Settles the entries, and adds their text. */
void diagnostics_render(diagnostics *report, bool color, sp_buffer *out);

#endif
