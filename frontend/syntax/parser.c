/* Feeds a file's tokens to the grammar, and recovers from syntax errors.
 *
 * At a token that does not fit, the parser reports one error, drops what it has of that statement,
 * rule or declaration, and goes on from the next. So one run finds every error. To keep one error
 * from causing others, it feeds the grammar tokens that the source lacks. After
 *
 *     while (x +) { break; }
 *
 * it supplies `while (INVALID)`, so that the block is still checked and `break` is in a loop. */
#include "frontend/lexer/lexer.h"
#include "frontend/source.h"
#include "frontend/syntax/outline.h"
#include "frontend/syntax/syntax_error.h"

typedef struct parser {
    builder tree;
    engine *automaton;
    const token *next;
    const token *start;   /* Of the statement, rule or declaration being read. */
    const token *heading; /* The first token of the declaration being read. */
    const token *refused; /* Where the last statement or declaration was given up. */
    size_t open_braces;   /* As the automaton sees them. */
    bool closed_early;    /* Braces were closed for the writer, who may yet close them later. */
    bool quiet;           /* Errors follow from the last one, until the next line or statement. */
} parser;

/* Some words are keywords only where a name would be an error. */
static uint8_t kind_in_context(const parser *in, const token *word) {
    if (word->kind != TOKEN_NAME)
        return word->kind;
    uint8_t keyword = outline_keyword(word);
    if (keyword == TOKEN_NAME || !engine_accepts(in->automaton, keyword))
        return TOKEN_NAME;
    return keyword == TOKEN_RETURN && outline_return_is_name(word) ? TOKEN_NAME : keyword;
}

static bool at_top_level(const parser *in) {
    return engine_accepts(in->automaton, TOKEN_PROC);
}

static bool at_statement_start(const parser *in) {
    return engine_accepts(in->automaton, TOKEN_WHILE);
}

static bool at_rule_start(const parser *in) {
    return engine_accepts(in->automaton, TOKEN_RIGHT_BRACE) &&
           engine_accepts(in->automaton, TOKEN_REGEX);
}

static bool in_rules(const parser *in) {
    return in->heading->kind == TOKEN_RULES && in->open_braces > 0;
}

static void feed(parser *in, uint8_t kind, const token *word) {
    in->open_braces += kind == TOKEN_LEFT_BRACE;
    in->open_braces -= kind == TOKEN_RIGHT_BRACE;
    engine_feed(in->automaton, kind, word);
}

/* Feeds a token that is not in the source. */
static void supply(parser *in, uint8_t kind) {
    token *made = ARENA_NEW(in->tree.memory, token);
    *made = (token){.at = in->start->at, .kind = kind};
    feed(in, kind, made);
}

/* Closes blocks until this many are open. A heading that still waits for its body gets an empty
 * one. */
static void close_blocks(parser *in, size_t left_open) {
    while (in->open_braces > left_open)
        supply(in, engine_accepts(in->automaton, TOKEN_RIGHT_BRACE) ? TOKEN_RIGHT_BRACE
                                                                    : TOKEN_SEMICOLON);
}

static bool ends_procedure(const token *word) {
    return word->kind != TOKEN_NAME && outline_starts_declaration(word);
}

/* Whether the text from `word` on would parse as far as its first `;` or brace. */
static bool would_parse(const parser *in, const token *word) {
    uint8_t kinds[ENGINE_MAX_LOOKAHEAD];
    size_t count = 0;
    for (bool is_last = false; !is_last && count < SP_COUNT(kinds); word++) {
        kinds[count++] = kind_in_context(in, word);
        is_last = word->kind == TOKEN_END || outline_is_boundary(word);
    }
    return engine_accepts_all(in->automaton, kinds, count);
}

static bool supply_missing_semicolon(parser *in) {
    const token *found = in->next;
    bool plausible = found->starts_line || found->kind == TOKEN_RIGHT_BRACE ||
                     found->kind == TOKEN_ELSE || found->kind == TOKEN_END;
    if (!plausible || found->problem || at_statement_start(in) || at_rule_start(in) ||
        !engine_accepts(in->automaton, TOKEN_SEMICOLON))
        return false;
    if (!in->quiet)
        diagnose_error(in->tree.report, token_end(found - 1), "expected ';' here");
    supply(in, TOKEN_SEMICOLON);
    return true;
}

/* The end of the message for a `}` that is missing before the next token. */
static const char *name_open_brace(const parser *in, const token *start) {
    const token *brace = outline_unclosed_brace(start, in->next);
    if (!brace)
        return "";
    return arena_format(in->tree.memory, "; the '{' on line %u is still open",
                        source_locate(brace->at).line);
}

/* The next declaration, or the end of the file, has come within a procedure. */
static void close_procedure(parser *in) {
    const token *found = in->next;
    const char *advice = name_open_brace(in, in->heading);
    bool nested = source_locate(found->at).column > 1;
    if (found->kind != TOKEN_END && found != in->refused)
        diagnose_error(in->tree.report, found->at, "expected '}' before '%.*s'%s", (int)found->size,
                       token_text(found), nested ? "; procedures do not nest" : advice);
    else if (found->kind == TOKEN_END && !found->problem && !in->quiet)
        diagnose_error(in->tree.report, token_end(found - 1),
                       "expected '}', but found the end of the file%s", advice);
    in->closed_early |= nested || found->kind == TOKEN_CONST;
    close_blocks(in, 0);
}

/* Stands in for a broken `if` or loop heading, so that a `break` or `else` after it is in place. */
static void supply_heading(parser *in, uint8_t keyword) {
    supply(in, keyword);
    supply(in, TOKEN_LEFT_PAREN);
    supply(in, TOKEN_INVALID);
    supply(in, TOKEN_RIGHT_PAREN);
}

/* A new line is a new statement if it would parse as one, or if all before it was a stray token. */
static bool starts_new_statement(const parser *in) {
    bool after_stray = in->next == in->start + 1 && in->start->kind == TOKEN_STRAY;
    return in->next->starts_line && (after_stray || would_parse(in, in->next));
}

static bool ends_statement(const parser *in) {
    return outline_is_boundary(in->next) || in->next->starts_rule || ends_procedure(in->next) ||
           starts_new_statement(in);
}

/* An error on an earlier line cannot have caused a faulty token, so the first one on each later
 * line is reported. */
static void skip_to_next_statement(parser *in) {
    bool line_reported = true;
    for (; !ends_statement(in); in->next++) {
        if (in->next->starts_line)
            line_reported = false;
        if (in->next->problem && !line_reported) {
            syntax_error_in_token(in->tree.report, in->next);
            line_reported = true;
        }
    }
}

/* An `if`, or a name and parentheses with more after them, as in `If (test) x = 1;`. */
static bool looks_like_choice(const token *start, const token *refused) {
    return start->kind == TOKEN_IF || start->kind == TOKEN_ELSE_IF ||
           (start->kind == TOKEN_NAME && start[1].kind == TOKEN_LEFT_PAREN &&
            refused[-1].kind == TOKEN_RIGHT_PAREN && refused->kind != TOKEN_LEFT_BRACE);
}

static bool skipped_inner_choice(const parser *in) {
    for (const token *word = in->start + 1; word < in->next; word++)
        if (word->kind == TOKEN_IF)
            return true;
    return false;
}

/* Skips the rest of a broken statement. If that may have been a loop or an `if`, headings are
 * supplied in its place, so that a `break` in its body or an `else` after it draws no error. */
static void skip_statement(parser *in) {
    while (!at_statement_start(in))
        engine_pop(in->automaton);
    if (in->next == in->start && in->next->kind != TOKEN_RIGHT_BRACE && !ends_procedure(in->next))
        in->next++;
    skip_to_next_statement(in);
    bool is_choice = looks_like_choice(in->start, in->refused);
    bool is_loop = in->start->kind == TOKEN_WHILE || in->start->kind == TOKEN_FOR_ALL;
    bool has_body = in->next->kind == TOKEN_LEFT_BRACE;
    if (is_loop || (has_body && !is_choice))
        supply_heading(in, TOKEN_WHILE);
    if (is_choice || has_body)
        supply_heading(in, TOKEN_IF);
    if (skipped_inner_choice(in))
        supply_heading(in, TOKEN_IF);
    bool body_follows = has_body || is_choice || is_loop;
    if (in->next->kind != TOKEN_SEMICOLON && !(body_follows && would_parse(in, in->next)))
        supply(in, TOKEN_SEMICOLON);
}

/* The lexer has marked where the next rule starts. */
static void skip_rule(parser *in) {
    while (!at_rule_start(in))
        engine_pop(in->automaton);
    if (in->next == in->start && !ends_procedure(in->next))
        in->next++;
    for (size_t depth = 0; !in->next->starts_rule && !ends_procedure(in->next); in->next++) {
        if (in->next->kind == TOKEN_RIGHT_BRACE && depth == 0)
            break;
        depth += in->next->kind == TOKEN_LEFT_BRACE;
        depth -= in->next->kind == TOKEN_RIGHT_BRACE;
    }
}

/* The next rule has started within the block of this one. */
static void close_result(parser *in) {
    in->tree.report->text_skipped = true;
    const token *first = in->next - 1;
    while (!first->starts_rule && first > in->heading)
        first--;
    if (!at_statement_start(in)) {
        if (!in->quiet)
            syntax_error_report(in->tree.report, in->automaton, in->start, in->next);
        while (!at_statement_start(in))
            engine_pop(in->automaton);
    } else if (in->next != in->refused) {
        diagnose_error(in->tree.report, in->next->at, "expected '}' before this rule%s",
                       name_open_brace(in, first));
    }
    close_blocks(in, 1);
}

/* Keeps the name of a broken constant or pattern, so that its uses cause no further errors. */
static void keep_definition(parser *in) {
    const token *keyword = in->heading;
    if ((keyword->kind != TOKEN_CONST && keyword->kind != TOKEN_PATTERN) ||
        keyword[1].kind != TOKEN_NAME)
        return;
    feed(in, keyword->kind, keyword);
    feed(in, TOKEN_NAME, keyword + 1);
    supply(in, TOKEN_ASSIGN);
    supply(in, TOKEN_INVALID);
    supply(in, TOKEN_SEMICOLON);
}

/* A constant, a named pattern or a test ends with a `;` that is the last on its line. */
static bool has_passed_definition(const parser *in) {
    uint8_t keyword = in->heading->kind;
    return (keyword == TOKEN_CONST || keyword == TOKEN_PATTERN || keyword == TOKEN_TEST) &&
           in->next->starts_line && in->next[-1].kind == TOKEN_SEMICOLON && !in->next[-1].enclosed;
}

/* Keeps the name of a procedure whose heading is broken, and its body if one can be found. */
static void skip_declaration(parser *in, bool keep_body) {
    while (!at_top_level(in))
        engine_pop(in->automaton);
    in->open_braces = 0;
    const token *name = outline_procedure_name(in->heading);
    if (in->next == in->heading)
        in->next++;
    for (; !outline_starts_declaration(in->next) && !has_passed_definition(in); in->next++) {
        if (name && keep_body && outline_is_boundary(in->next))
            break;
        if (in->next->kind == TOKEN_LEFT_BRACE || token_is(in->next, "main"))
            in->tree.unit->lost_text = true;
    }
    in->tree.unit->lost_import |= token_is(in->heading, "import");
    keep_definition(in);
    if (!name)
        return;
    supply(in, in->heading->kind == TOKEN_RULES ? TOKEN_RULES : TOKEN_PROC);
    feed(in, TOKEN_NAME, name);
    supply(in, TOKEN_INVALID);
    if (in->next->kind == TOKEN_LEFT_BRACE)
        return;
    supply(in, TOKEN_LEFT_BRACE);
    supply(in, TOKEN_RIGHT_BRACE);
    while (!outline_starts_declaration(in->next))
        in->next++;
}

/* Whether the text up to the next declaration ends a procedure that had another inside it. */
static bool is_rest_of_procedure(const parser *in) {
    if (!in->closed_early || !at_top_level(in))
        return false;
    int depth = 0;
    for (const token *word = in->next; depth >= 0 && !outline_starts_declaration(word); word++)
        depth += (word->kind == TOKEN_LEFT_BRACE) - (word->kind == TOKEN_RIGHT_BRACE);
    return depth < 0;
}

static void recover(parser *in) {
    in->tree.report->text_skipped = true;
    if (supply_missing_semicolon(in))
        return;
    if (ends_procedure(in->next) && engine_accepts(in->automaton, TOKEN_RIGHT_BRACE)) {
        close_procedure(in);
        return;
    }
    if (!in->quiet && !is_rest_of_procedure(in))
        syntax_error_report(in->tree.report, in->automaton, in->start, in->next);
    in->refused = in->next;
    if (in_rules(in) && in->open_braces == 1)
        skip_rule(in);
    else if (in->open_braces > 0)
        skip_statement(in);
    else
        skip_declaration(in, true);
    in->quiet = !in->next->starts_line || in->next->kind == TOKEN_END;
}

static void advance(parser *in, uint8_t kind) {
    const token *word = in->next++;
    if (word->problem) {
        syntax_error_in_token(in->tree.report, word);
        in->tree.report->text_skipped = true;
    }
    feed(in, kind, word);
    if (kind == TOKEN_SEMICOLON || kind == TOKEN_PROC || in->next->starts_line)
        in->quiet = false;
    if (engine_is_full(in->automaton)) {
        syntax_error_too_deep(in->tree.report, word->at);
        skip_declaration(in, false);
    }
}

void module_parse(diagnostics *report, module *unit) {
    parser in = {.tree = {.memory = report->memory, .report = report, .unit = unit}};
    in.automaton = engine_create(&in.tree);
    in.start = in.heading = in.next = lexer_scan(report->memory, unit->file).tokens.items;
    while (in.next->kind != TOKEN_END || !at_top_level(&in)) {
        if (at_top_level(&in))
            in.start = in.heading = in.next;
        else if (at_statement_start(&in) || at_rule_start(&in))
            in.start = in.next;
        if (in.next->starts_rule && in_rules(&in) && in.open_braces > 1) {
            close_result(&in);
            continue;
        }
        uint8_t kind = kind_in_context(&in, in.next);
        /* A rule that lacks its end must not take the start of the next for its own. */
        bool interrupts = in.next->starts_rule && in_rules(&in) && in.next != in.start;
        if (!interrupts && engine_accepts(in.automaton, kind))
            advance(&in, kind);
        else
            recover(&in);
    }
    feed(&in, TOKEN_END, in.next);
    if (in.next->problem) {
        syntax_error_in_token(in.tree.report, in.next);
        unit->lost_text = true;
    }
}
