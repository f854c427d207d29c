/* Splits C source into tokens, only as finely as it takes to find names and balance brackets. */
#ifndef SPANIEL_DRIVER_C_LEXER_H
#define SPANIEL_DRIVER_C_LEXER_H

#include "frontend/arena.h"

/* Any other character is a token by itself, and its kind is that character. So is a newline. */
enum {
    C_END = 0,
    C_WORD = 256,
    C_LITERAL,
    C_COMMENT,
    C_MEMBER, /* `.name` or `->name` */
    C_AND,
    C_OR,
    C_EQUAL,
    C_NOT_EQUAL
};

typedef struct c_token {
    int kind;
    sp_slice text;
} c_token;

/* Reads the token at `*cursor`, in text that ends with a NUL, and moves past it. Spaces are
 * skipped, and so is a backslash with the newline that it escapes. */
c_token c_lexer_next(const char **cursor);

/* All the tokens of a part of such text, but for comments and newlines. One of the kind C_END
 * stands before the first, and another after the last. */
const c_token *c_lexer_split(arena *memory, sp_slice text);

/* In such an array: the next token, or the one after the brackets that this token opens. */
const c_token *c_token_after(const c_token *token);

/* The tokens from `first` up to, but without, `end`. */
typedef struct c_range {
    const c_token *first, *end;
} c_range;

/* The first token of that kind outside brackets, or the range's end. */
const c_token *c_range_find(c_range range, int kind);

/* Whether the token is `.name`, which selects a part of the object before it. */
static inline bool c_token_is_dotted(const c_token *token) {
    return token->kind == C_MEMBER && token->text.bytes[0] == '.';
}

static inline bool c_token_is(c_token token, const char *text) {
    return token.text.size == strlen(text) && memcmp(token.text.bytes, text, token.text.size) == 0;
}

#endif
