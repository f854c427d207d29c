/* Records how some C text uses the members and enumerators of the runtime's SP_SPARSE types. */
#ifndef SPANIEL_DRIVER_SPARSE_H
#define SPANIEL_DRIVER_SPARSE_H

#include "codegen/driver/amalgam/c_lexer.h"
#include "frontend/names.h"

#define SPARSE_MARK "SP_SPARSE"

enum {
    SPARSE_MENTIONED = 1,
    SPARSE_SET = 2, /* Some object may have this member non-zero, or may hold this enumerator. */
    SPARSE_READ = 4 /* Something depends on the member's value. */
};

typedef struct sparse_name {
    bool is_enumerator; /* Otherwise it is a member. */
    unsigned uses;
} sparse_name;

/* Starts zeroed, but for `memory`. */
typedef struct sparse_names {
    arena *memory;
    name_table table;
    size_t changes; /* How often a name has gained a use. */
} sparse_names;

/* Whether this is the definition of a type that has the mark. */
bool sparse_is_marked(sp_slice declaration);
/* Enters the members or enumerators of a declaration, if it is such a definition. */
void sparse_declare(sparse_names *names, sp_slice declaration);

/* Given the tokens of such a definition: the `{` that opens its body, and whether it is an enum. */
const c_token *sparse_body(const c_token *tokens);
bool sparse_is_enum(const c_token *tokens);
/* In that body, the next name after this token that is being declared, or the closing `}`. */
const c_token *sparse_next_declarator(const c_token *token);

/* Notes the uses in text that will be compiled, other than such a definition. */
void sparse_note_uses(sparse_names *names, sp_slice text);
void sparse_note_use(sparse_names *names, const c_token *token, unsigned uses);

/* Whether the token names a member or an enumerator that has not had this use. A word can only name
 * an enumerator, unless the use is SPARSE_MENTIONED. */
bool sparse_lacks(const sparse_names *names, const c_token *token, unsigned use);

/* Whether the token spells the value that a member has until it is set. */
bool sparse_is_zero(const c_token *token);

#endif
