/* Records which members and enumerators of the runtime's SP_SPARSE types some C text uses. */
#ifndef SPANIEL_DRIVER_SPARSE_H
#define SPANIEL_DRIVER_SPARSE_H

#include "codegen/driver/amalgam/c_lexer.h"
#include "frontend/names.h"

#define SPARSE_MARK "SP_SPARSE"

typedef struct sparse_name {
    bool is_enumerator; /* Otherwise it is a member. */
    bool is_mentioned;
    bool may_be_set; /* Some object may have this member non-zero, or hold this enumerator. */
} sparse_name;

/* Starts zeroed, but for `memory`. */
typedef struct sparse_names {
    arena *memory;
    name_table table;
} sparse_names;

/* Enters the members or enumerators of a declaration, if it has the mark. */
void sparse_declare(sparse_names *names, sp_slice declaration);

/* Notes the uses in text that will be compiled, other than such a definition. */
void sparse_note_uses(sparse_names *names, sp_slice text);

/* The member or enumerator that a token names, or NULL. */
const sparse_name *sparse_find(const sparse_names *names, const c_token *token);

/* Whether the token spells the value that a member has until it is set. */
bool sparse_is_zero(const c_token *token);

/* Whether this is the definition of a type that has the mark. */
bool sparse_is_marked(sp_slice declaration);
/* Given the tokens of such a definition: the `{` that opens its body, and whether it is an enum. */
const c_token *sparse_body(const c_token *tokens);
bool sparse_is_enum(const c_token *tokens);
/* In such a body, the next name after this token that is being declared, or the closing `}`. */
const c_token *sparse_next_declarator(const c_token *token);

#endif
