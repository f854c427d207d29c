/* Cuts the code that waits for something which the program never sets. It is what rapid type
 * analysis does for virtual calls, applied to the members and enumerators of SP_SPARSE types.
 *
 * Only the XMI format sets the member `summarize`, and only a program that makes a Map produces
 * SP_TAG_MAP. In any other annotator the marked lines go, and the functions that they call are
 * then not reached:
 *
 *     -   if (format->summarize != NULL && count > 0)
 *     -       write_summary(run);
 *         switch (SP_TAG(value)) {
 *         case SP_TAG_SPAN: add_span(out, value); break;
 *     -   case SP_TAG_MAP: add_map(out, value); break;
 *         }
 *
 * Once nothing mentions `summarize`, it leaves its struct too. dead.c says which expressions are
 * dead, and this file finds the text around them that can go. Code in any other shape stays. */
#include "codegen/driver/amalgam/prune/prune.h"

#include "codegen/driver/amalgam/prune/dead.h"

typedef struct pruner {
    sparse_names *names;
    sp_buffer *out;   /* NULL until something is cut. */
    const char *done; /* The text before this has been copied or cut. */
} pruner;

/* ---- Cutting text ---- */

static const char *end_of(const c_token *token) {
    return token->text.bytes + token->text.size;
}

static void cut(pruner *job, const char *begin, const char *end) {
    if (!job->out)
        job->out = arena_buffer(job->names->memory);
    if (begin > job->done)
        sp_buffer_add(job->out, job->done, (size_t)(begin - job->done));
    job->done = end;
}

/* The start of the line after a token's, or NULL if more code follows the token in its line. */
static const char *line_after(const c_token *token) {
    const char *cursor = end_of(token);
    int kind = c_lexer_next(&cursor).kind;
    while (kind == C_COMMENT)
        kind = c_lexer_next(&cursor).kind;
    return kind == '\n' ? cursor : NULL;
}

static bool ends_with(const sp_buffer *text, const char *two_bytes) {
    return text->size >= 2 && memcmp(text->bytes + text->size - 2, two_bytes, 2) == 0;
}

static bool has_directive(c_range range) {
    for (const c_token *token = range.first; token < range.end; token++)
        if (token->kind == '#')
            return true;
    return false;
}

/* Cuts the lines of a range and the comments above them, unless the range shares a line. The blank
 * line before a paragraph stays for as long as some of the paragraph does. */
static bool cut_lines(pruner *job, c_range range) {
    const char *begin = line_after(range.first - 1), *end = line_after(range.end - 1);
    if (!begin || !end || has_directive(range))
        return false;
    cut(job, *begin == '\n' ? begin + 1 : begin, end);
    if (ends_with(job->out, "\n\n") && (*end == '\n' || range.end->kind == '}'))
        job->out->size--;
    else if (ends_with(job->out, "{\n") && *end == '\n')
        job->done++;
    return true;
}

/* ---- Statements ---- */

/* The first `separator` or closing brace from the token on, outside brackets. */
static const c_token *find_end(const c_token *token, int separator) {
    while (token->kind != separator && token->kind != '}' && token->kind != C_END)
        token = c_token_after(token);
    return token;
}

static const c_token *skip_statement(const c_token *token) {
    if (token->kind == '{')
        return c_token_after(token);
    if (c_token_is(*token, "for") || c_token_is(*token, "while") || c_token_is(*token, "switch"))
        return skip_statement(c_token_after(token + 1));
    if (c_token_is(*token, "if")) {
        token = skip_statement(c_token_after(token + 1));
        return c_token_is(*token, "else") ? skip_statement(token + 1) : token;
    }
    if (c_token_is(*token, "do"))
        token = skip_statement(token + 1);
    token = find_end(token, ';');
    return token->kind == ';' ? token + 1 : token;
}

/* Whether a statement that starts here is one of a block's, and not the body of another. */
static bool is_in_block(const c_token *token) {
    return token[-1].kind == ';' || token[-1].kind == '{' || token[-1].kind == '}';
}

/* Each of the next three gives the token after what it has cut, or NULL if it has cut nothing. */

static const c_token *cut_if(pruner *job, const c_token *keyword) {
    const c_token *body = c_token_after(keyword + 1);
    if (!dead_condition(job->names, (c_range){keyword + 2, body - 1}))
        return NULL;
    const c_token *end = skip_statement(body);
    if (has_directive((c_range){keyword, end}))
        return NULL;
    if (c_token_is(keyword[-1], "else")) {
        cut(job, end_of(keyword - 2), end_of(end - 1));
        return end;
    }
    if (!is_in_block(keyword))
        return NULL;
    if (!c_token_is(*end, "else"))
        return cut_lines(job, (c_range){keyword, end}) ? end : NULL;
    /* The next arm of a ladder may be cut too, and then it needs this one to be there. */
    if (c_token_is(end[1], "if"))
        return NULL;
    cut(job, keyword->text.bytes, end[1].text.bytes);
    return end + 1;
}

/* No case of the runtime falls through into another, but for labels that share their statements. */
static const c_token *cut_case(pruner *job, const c_token *keyword) {
    if (!is_in_block(keyword) || !sparse_lacks(job->names, keyword + 1, SPARSE_SET) ||
        keyword[2].kind != ':')
        return NULL;
    const c_token *end = keyword + 3;
    while (!c_token_is(*end, "case") && !c_token_is(*end, "default") && end->kind != '}')
        end = skip_statement(end);
    return cut_lines(job, (c_range){keyword, end}) ? end : NULL;
}

/* Takes a statement that ends with `;`, or an item of an initialiser that ends with `,`. */
static const c_token *cut_effect(pruner *job, const c_token *first, int separator) {
    const c_token *end = find_end(first, separator);
    if (end->kind != separator || !dead_effect(job->names, (c_range){first, end}))
        return NULL;
    return cut_lines(job, (c_range){first, end + 1}) ? end + 1 : NULL;
}

static void prune_code(pruner *job, const c_token *token) {
    while (token->kind != C_END) {
        const c_token *next = NULL;
        if (c_token_is(*token, "if"))
            next = cut_if(job, token);
        else if (c_token_is(*token, "case"))
            next = cut_case(job, token);
        else if (token->kind == C_WORD && is_in_block(token))
            next = cut_effect(job, token, ';');
        else if (c_token_is_dotted(token) && token[-1].kind == ',')
            next = cut_effect(job, token, ',');
        token = next ? next : token + 1;
    }
}

/* ---- Types ---- */

/* One declaration may have several members. */
static bool is_unmentioned(const pruner *job, c_range declaration) {
    const c_token *name = declaration.first - 1;
    while ((name = sparse_next_declarator(name)) < declaration.end && name->kind != '}')
        if (!sparse_lacks(job->names, name, SPARSE_MENTIONED))
            return false;
    return true;
}

/* C has no empty structs or enums, so the last member stays if all the others have gone. So does
 * the enumerator that is zero. The mark has done its work, and would only bring its macro along. */
static void prune_type(pruner *job, const c_token *tokens) {
    const c_token *mark = tokens;
    while (!c_token_is(*mark, SPARSE_MARK))
        mark++;
    cut(job, mark->text.bytes, mark[1].text.bytes);
    bool is_enum = sparse_is_enum(tokens), is_empty = true;
    for (const c_token *first = sparse_body(tokens) + 1, *next; first->kind != '}'; first = next) {
        next = find_end(first, is_enum ? ',' : ';');
        next += next->kind != '}';
        bool is_zero = is_enum && first[-1].kind == '{' && first[1].kind != '=';
        bool may_go = !is_zero && !(is_empty && next->kind == '}');
        c_range member = {first, next};
        if (!may_go || !is_unmentioned(job, member) || !cut_lines(job, member))
            is_empty = false;
    }
}

sp_slice prune(sparse_names *names, sp_slice text) {
    pruner job = {.names = names, .done = text.bytes};
    const c_token *tokens = c_lexer_split(names->memory, text);
    if (sparse_is_marked(text))
        prune_type(&job, tokens);
    else
        prune_code(&job, tokens);
    if (!job.out)
        return text;
    sp_buffer_add(job.out, job.done, (size_t)(text.bytes + text.size - job.done));
    return (sp_slice){arena_text(names->memory, job.out), job.out->size};
}
