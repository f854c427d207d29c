/* Takes C text, and finds which members it can set or read, and which enumerators it can produce.
 *
 * There is no parser and there are no types. So a mention of a name counts as both setting and
 * reading it, unless the token beside it rules one out:
 *
 *     format->claims != NULL     read         .claims = bioc_claims      set
 *     format->claims(sample)     read         use(&format->claims)       both
 *     case SP_TAG_MAP:           read         address + SP_TAG_MAP       both
 *
 * A variable with the same name counts as both, and so does the declaration of such a member in a
 * struct without the mark. That can only keep more code, never less. */
#include "codegen/driver/amalgam/prune/sparse.h"

static sparse_name *find(const sparse_names *names, const c_token *token) {
    if (token->kind != C_WORD && token->kind != C_MEMBER)
        return NULL;
    size_t sign_size = strspn(token->text.bytes, ".->");
    sp_slice name = {token->text.bytes + sign_size, token->text.size - sign_size};
    return names_find_slice(&names->table, name);
}

bool sparse_lacks(const sparse_names *names, const c_token *token, unsigned use) {
    const sparse_name *name = find(names, token);
    if (!name || (name->uses & use))
        return false;
    return use == SPARSE_MENTIONED || name->is_enumerator == (token->kind == C_WORD);
}

/* ---- Declarations ---- */

bool sparse_is_marked(sp_slice declaration) {
    const char *cursor = declaration.bytes;
    for (;;) {
        c_token token = c_lexer_next(&cursor);
        if (token.kind != C_WORD && token.kind != C_COMMENT && token.kind != '\n')
            return false;
        if (c_token_is(token, SPARSE_MARK))
            return true;
    }
}

const c_token *sparse_body(const c_token *tokens) {
    while (tokens->kind != '{')
        tokens++;
    return tokens;
}

bool sparse_is_enum(const c_token *tokens) {
    return c_token_is(tokens[0], "enum") || c_token_is(tokens[1], "enum");
}

static bool is_declarator(const c_token *token) {
    if (token->kind != C_WORD || token[-1].kind == '=')
        return false;
    bool names_function_pointer = token[-2].kind == '(' && token[-1].kind == '*';
    return names_function_pointer || (token[1].kind < C_WORD && strchr(",;[=}", token[1].kind));
}

const c_token *sparse_next_declarator(const c_token *token) {
    do {
        bool opens_parameters = token->kind == '(' && token[-1].kind == ')';
        token = opens_parameters ? c_token_after(token) : token + 1;
    } while (token->kind != '}' && !is_declarator(token));
    return token;
}

void sparse_declare(sparse_names *names, sp_slice declaration) {
    if (!sparse_is_marked(declaration))
        return;
    const c_token *tokens = c_lexer_split(names->memory, declaration);
    const c_token *body = sparse_body(tokens);
    for (const c_token *token = body; (token = sparse_next_declarator(token))->kind != '}';) {
        sparse_name *name = find(names, token);
        if (!name) {
            name = ARENA_NEW(names->memory, sparse_name);
            names_add(names->memory, &names->table,
                      arena_copy(names->memory, token->text.bytes, token->text.size), name);
        }
        name->is_enumerator = sparse_is_enum(tokens);
        /* An array can be set through any pointer that it has decayed to. */
        if (token[1].kind == '[')
            name->uses |= SPARSE_SET | SPARSE_READ;
        /* Zeroed memory holds the first enumerator, unless that has a value of its own. */
        if (name->is_enumerator && token == body + 1 && token[1].kind != '=')
            name->uses |= SPARSE_SET;
    }
}

/* ---- Uses ---- */

bool sparse_is_zero(const c_token *token) {
    return c_token_is(*token, "0") || c_token_is(*token, "NULL") || c_token_is(*token, "false") ||
           c_token_is(*token, "SP_NULL");
}

static bool is_comparison(const c_token *token) {
    return token->kind == C_EQUAL || token->kind == C_NOT_EQUAL;
}

/* The token before `a.b->c`, given one of its members; NULL if it starts with more than a name. */
static const c_token *before_path(const c_token *token) {
    while (token->kind == C_MEMBER)
        token--;
    if (token->kind == '{' || token->kind == ',') /* It is a designator. */
        return token;
    return token->kind == C_WORD ? token - 1 : NULL;
}

/* What is done to a part of a member, as in `vm->bookmark.bytes = NULL`, is done to the member. */
static unsigned uses_of_member(const c_token *member) {
    const c_token *next = member + 1;
    while (c_token_is_dotted(next))
        next++;
    const c_token *previous = before_path(member);
    if (previous && previous->kind == '=' && next == member + 1 && next->kind == ';')
        return SPARSE_READ;
    if (previous && previous->kind != '*' && next->kind == '=') {
        bool clears = sparse_is_zero(next + 1) && (next[2].kind == ';' || next[2].kind == ',');
        return clears ? 0 : SPARSE_SET;
    }
    bool is_tested = is_comparison(next) || next->kind == '<' || next->kind == '>' ||
                     next->kind == '?' || next->kind == C_AND || next->kind == C_OR;
    bool is_followed = next->kind == C_MEMBER || next->kind == '(';
    return is_tested || is_followed ? SPARSE_READ : SPARSE_READ | SPARSE_SET;
}

static unsigned uses_of_word(const c_token *word, bool is_enumerator) {
    const c_token *previous = word - 1;
    bool is_tested =
        is_comparison(previous) || previous->kind == '&' || c_token_is(*previous, "case");
    return is_enumerator && is_tested ? SPARSE_READ : SPARSE_READ | SPARSE_SET;
}

void sparse_note_use(sparse_names *names, const c_token *token, unsigned uses) {
    sparse_name *name = find(names, token);
    if (name && (uses & ~name->uses)) {
        name->uses |= uses;
        names->changes++;
    }
}

void sparse_note_uses(sparse_names *names, sp_slice text) {
    for (const c_token *token = c_lexer_split(names->memory, text); token->kind != C_END; token++) {
        const sparse_name *name = find(names, token);
        if (!name)
            continue;
        unsigned uses = token->kind == C_MEMBER ? uses_of_member(token)
                                                : uses_of_word(token, name->is_enumerator);
        sparse_note_use(names, token, uses | SPARSE_MENTIONED);
    }
}
