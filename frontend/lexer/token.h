/* A token: its kind, its place in the source, and what the parser needs to recover from errors. */
#ifndef SPANIEL_FRONTEND_TOKEN_H
#define SPANIEL_FRONTEND_TOKEN_H

#include "frontend/ast.h"
#include "frontend/syntax/grammar.h" /* TOKEN_NAME and the rest, as lemon numbers them. */

#define TOKEN_END 0

/* The part of a file that a token stands in. lexer.c has an example. */
typedef enum lexer_mode {
    MODE_CODE,       /* Anything outside a `rules` procedure or a named pattern. */
    MODE_DEFINITION, /* After `pattern Name`, up to the `;`. */
    MODE_HEADING,    /* After `rules`, up to the `{`. */
    MODE_PATTERN,
    MODE_GUARD,
    MODE_RESULT, /* After `->`, where types are named as they are in patterns. */
    MODE_FIELDS, /* In the parentheses of a result. */
    MODE_BLOCK   /* In a result that is a block. */
} lexer_mode;

typedef struct token {
    position at;
    /* What is wrong with the token, or NULL. The parser reports it only if it reaches the token,
     * because a fault in text that it skips is usually caused by an earlier one. */
    const char *problem;
    const char *replacement; /* With a problem: the spelling that was probably meant, or NULL. */
    uint32_t problem_offset; /* Bytes from the start of the token to the fault. */
    uint32_t size;           /* Bytes. */
    uint8_t kind;
    uint8_t mode;  /* A lexer_mode. */
    bool is_first; /* In its file. */
    bool starts_line;
    bool starts_rule; /* It follows a rule, or the `{` of a block of rules. */
    bool enclosed;    /* It is inside a Map, or in parentheses that open and close on its line. */
} token;

static inline const char *token_text(const token *word) {
    return word->at.file->text + word->at.offset;
}

static inline position token_end(const token *word) {
    return (position){word->at.file, word->at.offset + word->size};
}

static inline position token_problem_at(const token *word) {
    return (position){word->at.file, word->at.offset + word->problem_offset};
}

static inline bool token_is(const token *word, const char *text) {
    return word->size == strlen(text) && memcmp(token_text(word), text, word->size) == 0;
}

#endif
