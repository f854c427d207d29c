/* Reads one token at a time. Code and patterns have different tokens, and lexer.c says which of the
 * two to read. */
#ifndef SPANIEL_FRONTEND_SCANNER_H
#define SPANIEL_FRONTEND_SCANNER_H

#include "frontend/lexer/token.h"

typedef struct scanner {
    arena *memory;
    const unsigned char *start; /* Of what was read last, which ends at `cursor`. */
    const unsigned char *cursor, *limit;
    const char *problem;     /* With what was read last, or NULL. */
    const char *replacement; /* See token.h. */
    uint32_t problem_offset;
    /* A search for the end of a regular expression got this far in vain, and need not be redone. */
    const unsigned char *searched_to;
} scanner;

typedef enum space_kind {
    SPACE_NONE, /* A token is next. */
    SPACE_BLANKS,
    SPACE_LINE_END,
    SPACE_COMMENT,
    SPACE_UNCLOSED_COMMENT
} space_kind;

space_kind scan_space(scanner *in);

/* Each reads the token at the cursor, and gives its kind. */
int scan_code(scanner *in);
int scan_pattern(scanner *in);

/* If the text from `in.start` on looks like the start of a declaration, as `const x =` does, this
 * gives the kind of its keyword. Otherwise it gives TOKEN_NAME. */
int scan_declaration(scanner in);

#endif
