/* Takes C text, and finds which members it can set and which enumerators it can produce.
 *
 * There is no parser and there are no types, so every mention of a name counts as setting it,
 * unless the token beside it shows that it is only read, or cleared:
 *
 *     format->claims != NULL      read         .claims = bioc_claims        may be set
 *     format->claims(sample)      read         use(&format->claims)         may be set
 *     case SP_TAG_MAP:            read         address + SP_TAG_MAP         may be set
 *
 * A variable with the same name counts too, and so does the declaration of such a member in another
 * struct. That can only keep more code, never less. */
#include "codegen/driver/amalgam/sparse.h"

static sparse_name *find(const sparse_names *names, const c_token *token) {
    if (token->kind != C_WORD && token->kind != C_MEMBER)
        return NULL;
    size_t sign_size = strspn(token->text.bytes, ".->");
    return names_find_slice(
        &names->table, (sp_slice){token->text.bytes + sign_size, token->text.size - sign_size});
}

const sparse_name *sparse_find(const sparse_names *names, const c_token *token) {
    return find(names, token);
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
        token = opens_parameters ? c_token_partner(token) + 1 : token + 1;
    } while (token->kind != '}' && !is_declarator(token));
    return token;
}

void sparse_declare(sparse_names *names, sp_slice declaration) {
    if (!sparse_is_marked(declaration))
        return;
    const c_token *tokens = c_lexer_split(names->memory, declaration);
    const c_token *body = sparse_body(tokens);
    bool is_enum = sparse_is_enum(tokens);
    for (const c_token *token = body; (token = sparse_next_declarator(token))->kind != '}';) {
        sparse_name *name = find(names, token);
        if (!name) {
            name = ARENA_NEW(names->memory, sparse_name);
            names_add(names->memory, &names->table,
                      arena_copy(names->memory, token->text.bytes, token->text.size), name);
        }
        name->is_enumerator = is_enum;
        /* Zeroed memory holds the first enumerator, unless that has a value of its own. */
        name->may_be_set |= is_enum && token == body + 1 && token[1].kind != '=';
    }
}

/* ---- Uses ---- */

static bool is_comparison(const c_token *token) {
    return token->kind == C_EQUAL || token->kind == C_NOT_EQUAL;
}

bool sparse_is_zero(const c_token *token) {
    return c_token_is(*token, "0") || c_token_is(*token, "NULL") || c_token_is(*token, "false") ||
           c_token_is(*token, "SP_NULL");
}

static bool leaves_member_zero(const c_token *member) {
    const c_token *next = member + 1;
    while (c_token_is_dotted(next))
        next++;
    if (next->kind == '=' && next[1].kind != C_END)
        return sparse_is_zero(next + 1) && (next[2].kind == ';' || next[2].kind == ',');
    return next->kind == C_MEMBER || is_comparison(next) || next->kind == '(' ||
           next->kind == '?' || next->kind == C_AND || next->kind == C_OR;
}

static bool only_reads_enumerator(const c_token *word) {
    const c_token *previous = word - 1;
    return is_comparison(previous) || previous->kind == '&' || c_token_is(*previous, "case");
}

void sparse_note_uses(sparse_names *names, sp_slice text) {
    for (const c_token *token = c_lexer_split(names->memory, text); token->kind != C_END; token++) {
        sparse_name *name = find(names, token);
        if (!name)
            continue;
        bool is_read = token->kind == C_MEMBER
                           ? leaves_member_zero(token)
                           : name->is_enumerator && only_reads_enumerator(token);
        name->is_mentioned = true;
        name->may_be_set |= !is_read;
    }
}
