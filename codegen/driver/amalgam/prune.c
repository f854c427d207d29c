/* Cuts the branches that wait for something which the program never sets. It is what rapid type
 * analysis does for virtual calls, applied to the members and enumerators of SP_SPARSE types.
 *
 * Only the format gzip sets the member `compression`, and only a program that makes a Map produces
 * SP_TAG_MAP. In any other annotator the marked lines go, and the functions that they call are
 * then not reached:
 *
 *     -   if (format->compression != NULL && size > 0)
 *     -       return inflate(format, bytes, size);
 *         switch (SP_TAG(value)) {
 *         case SP_TAG_SPAN: add_span(out, value); break;
 *     -   case SP_TAG_MAP: add_map(out, value); break;
 *         }
 *
 * A branch is cut only if its guard comes first in its condition, so no side effect is lost. Code
 * in any other shape stays as it is. */
#include "codegen/driver/amalgam/prune.h"

typedef struct pruner {
    const sparse_names *names;
    sp_buffer *out;   /* NULL until something is cut. */
    const char *done; /* The text before this has been copied or cut. */
} pruner;

/* The tokens from `first` up to, but without, `end`. */
typedef struct token_range {
    const c_token *first, *end;
} token_range;

static bool is_word(const c_token *token, const char *word) {
    return token->kind == C_WORD && c_token_is(*token, word);
}

/* The token after this one, or after the brackets that it opens. */
static const c_token *skip(const c_token *token) {
    return c_token_partner(token) + 1;
}

/* The first token of that kind outside brackets, or the range's end. */
static const c_token *find_outside_brackets(token_range range, int kind) {
    const c_token *token = range.first;
    while (token < range.end && token->kind != kind)
        token = skip(token);
    return token < range.end ? token : range.end;
}

/* ---- Conditions ---- */

/* Whether the range is a name and its members, such as `run->sink.format` or `SP_TAG(value)`. */
static bool is_path(token_range range) {
    if (range.first == range.end || range.first->kind != C_WORD)
        return false;
    const c_token *token = range.first + 1;
    if (token < range.end && token->kind == '(' && is_word(range.first, "SP_TAG")) {
        if (!is_path((token_range){token + 1, c_token_partner(token)}))
            return false;
        token = skip(token);
    }
    while (token < range.end && token->kind == C_MEMBER)
        token++;
    return token == range.end;
}

static bool is_never_set(const pruner *job, const c_token *token) {
    const sparse_name *name = sparse_find(job->names, token);
    return name && !name->may_be_set && name->is_enumerator == (token->kind == C_WORD);
}

/* Whether the range is a path to a member that is never set, or to a part of such a member. */
static bool is_unset_place(const pruner *job, token_range range) {
    if (!is_path(range))
        return false;
    const c_token *member = range.end - 1;
    while (c_token_is_dotted(member) && !is_never_set(job, member))
        member--;
    return member->kind == C_MEMBER && is_never_set(job, member);
}

/* Whether the expression is sure to be zero, and to do nothing. */
static bool is_zero(const pruner *job, token_range range) {
    const c_token *first = range.first, *last = range.end - 1;
    if (first == range.end || find_outside_brackets(range, C_OR) != range.end ||
        find_outside_brackets(range, '?') != range.end ||
        find_outside_brackets(range, ',') != range.end)
        return false;
    const c_token *conjunction = find_outside_brackets(range, C_AND);
    if (conjunction != range.end)
        return is_zero(job, (token_range){first, conjunction});

    bool is_wrapper = is_word(first, "SP_UNLIKELY") || is_word(first, "SP_SHARED_LOAD");
    const c_token *bracket = is_wrapper ? first + 1 : first;
    if (bracket->kind == '(' && c_token_partner(bracket) == last)
        return is_zero(job, (token_range){bracket + 1, last});
    if (last->kind == C_MEMBER)
        return is_unset_place(job, range);
    if (last - first < 2)
        return false;

    token_range left = {first, last - 1};
    int sign = last[-1].kind;
    if (sparse_is_zero(last)) {
        bool is_one_operand = find_outside_brackets(left, '&') == left.end &&
                              find_outside_brackets(left, C_EQUAL) == left.end;
        return (sign == C_NOT_EQUAL || sign == '>') && is_one_operand && is_zero(job, left);
    }
    return (sign == C_EQUAL || sign == '&') && is_path(left) && is_never_set(job, last);
}

/* ---- Statements ---- */

static const c_token *skip_statement(const c_token *token) {
    if (token->kind == '{')
        return skip(token);
    if (is_word(token, "for") || is_word(token, "while") || is_word(token, "switch"))
        return skip_statement(skip(token + 1));
    if (is_word(token, "if")) {
        token = skip_statement(skip(token + 1));
        return is_word(token, "else") ? skip_statement(token + 1) : token;
    }
    if (is_word(token, "do"))
        token = skip_statement(token + 1);
    while (token->kind != ';' && token->kind != '}' && token->kind != C_END)
        token = skip(token);
    return token->kind == ';' ? token + 1 : token;
}

static bool follows_statement(const c_token *token) {
    return token[-1].kind == ';' || token[-1].kind == '{' || token[-1].kind == '}';
}

/* ---- Cutting ---- */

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

/* Cuts the lines of a range and the comments above them, if the range shares no line. The blank
 * line before a paragraph stays for as long as some of the paragraph does. */
static bool cut_lines(pruner *job, token_range range) {
    const char *begin = line_after(range.first - 1), *end = line_after(range.end - 1);
    if (!begin || !end)
        return false;
    if (*begin == '\n')
        begin++;
    cut(job, begin, end);
    sp_buffer *out = job->out;
    bool follows_blank = out->size >= 2 && memcmp(out->bytes + out->size - 2, "\n\n", 2) == 0;
    bool follows_brace = out->size >= 2 && memcmp(out->bytes + out->size - 2, "{\n", 2) == 0;
    if (follows_blank && (*end == '\n' || range.end->kind == '}'))
        out->size--;
    else if (follows_brace && *end == '\n')
        job->done++;
    return true;
}

static bool has_directive(token_range range) {
    for (const c_token *token = range.first; token < range.end; token++)
        if (token->kind == '#')
            return true;
    return false;
}

/* Each of these three gives the token after what it has cut, or NULL if it has cut nothing. */

static const c_token *cut_if(pruner *job, const c_token *keyword) {
    const c_token *condition = keyword + 1, *body = skip(condition);
    if (!is_zero(job, (token_range){condition + 1, body - 1}))
        return NULL;
    const c_token *end = skip_statement(body);
    if (has_directive((token_range){keyword, end}))
        return NULL;
    if (is_word(keyword - 1, "else")) {
        cut(job, end_of(keyword - 2), end_of(end - 1));
        return end;
    }
    if (!follows_statement(keyword))
        return NULL;
    if (!is_word(end, "else"))
        return cut_lines(job, (token_range){keyword, end}) ? end : NULL;
    /* The next arm of a ladder may be cut too, and then it needs this one to be there. */
    if (is_word(end + 1, "if"))
        return NULL;
    cut(job, keyword->text.bytes, end[1].text.bytes);
    return end + 1;
}

static bool is_label(const c_token *token) {
    return is_word(token, "case") || is_word(token, "default");
}

/* No case of the runtime falls through into another, but for labels that share their statements. */
static const c_token *cut_case(pruner *job, const c_token *keyword) {
    if (keyword[2].kind != ':' || !is_never_set(job, keyword + 1) || !follows_statement(keyword))
        return NULL;
    const c_token *end = keyword + 3;
    while (!is_label(end) && end->kind != '}' && end->kind != C_END)
        end = skip_statement(end);
    token_range range = {keyword, end};
    return !has_directive(range) && cut_lines(job, range) ? end : NULL;
}

static bool has_suffix(const c_token *token, const char *suffix) {
    size_t size = strlen(suffix);
    return token->text.size > size && memcmp(end_of(token) - size, suffix, size) == 0;
}

/* The place that a statement such as `place = NULL;` or `sp_buffer_free(&place);` empties. All of
 * the runtime's types are empty when they are zero. */
static token_range emptied_place(token_range statement) {
    const c_token *first = statement.first, *last = statement.end - 2;
    if (last - first >= 2 && last[-1].kind == '=' && sparse_is_zero(last))
        return (token_range){first, last - 1};
    bool empties = has_suffix(first, "_free") || has_suffix(first, "_clear");
    if (empties && first[1].kind == '(' && c_token_partner(first + 1) == last)
        return (token_range){first + (first[2].kind == '&' ? 3 : 2), last};
    return (token_range){first, first};
}

static const c_token *cut_emptying(pruner *job, const c_token *first) {
    token_range statement = {first, skip_statement(first)};
    bool does_nothing = is_unset_place(job, emptied_place(statement));
    return does_nothing && cut_lines(job, statement) ? statement.end : NULL;
}

/* One declaration may have several members, and stays if any of them is mentioned. */
static bool cut_members(pruner *job, token_range declaration) {
    const c_token *name = declaration.first;
    while ((name = sparse_next_declarator(name)) < declaration.end)
        if (sparse_find(job->names, name)->is_mentioned)
            return false;
    return cut_lines(job, declaration);
}

/* C has no empty structs, so the last member stays if all the others have gone. */
static void prune_struct(pruner *job, const c_token *body) {
    const c_token *end = c_token_partner(body);
    bool is_empty = true;
    for (const c_token *member = body + 1, *next; member < end; member = next) {
        next = skip_statement(member);
        if ((is_empty && next == end) || !cut_members(job, (token_range){member, next}))
            is_empty = false;
    }
}

static void prune_statements(pruner *job, const c_token *token) {
    while (token->kind != C_END) {
        const c_token *next = NULL;
        if (is_word(token, "if"))
            next = cut_if(job, token);
        else if (is_word(token, "case"))
            next = cut_case(job, token);
        else if (token->kind == C_WORD && follows_statement(token))
            next = cut_emptying(job, token);
        token = next ? next : token + 1;
    }
}

/* The mark has done its work, and would only bring its macro along. Enumerators all stay, so that
 * each keeps its value. */
static void prune_type(pruner *job, const c_token *tokens) {
    const c_token *mark = tokens;
    while (!is_word(mark, SPARSE_MARK))
        mark++;
    cut(job, mark->text.bytes, mark[1].text.bytes);
    if (!sparse_is_enum(tokens))
        prune_struct(job, sparse_body(tokens));
}

sp_slice prune(const sparse_names *names, sp_slice text) {
    pruner job = {.names = names, .done = text.bytes};
    const c_token *tokens = c_lexer_split(names->memory, text);
    if (sparse_is_marked(text))
        prune_type(&job, tokens);
    else
        prune_statements(&job, tokens);
    if (!job.out)
        return text;
    sp_buffer_add(job.out, job.done, (size_t)(text.bytes + text.size - job.done));
    if (job.out->failed)
        arena_give_up(names->memory);
    return (sp_slice){sp_buffer_text(job.out), job.out->size};
}
