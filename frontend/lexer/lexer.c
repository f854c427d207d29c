/* Turns a file into tokens, before the parser sees any of them.
 *
 * The same characters mean different things in code and in patterns: `/` divides or starts a
 * regular expression, and `{` opens a block, a Map or a count. So the lexer follows the outline of
 * the file with a small state machine, whose mode says which scanner to call:
 *
 *     rules doses(s) {   n:/\d+/ 'mg'   if (toInt(n) > 0) ->   Dose   (n = toInt(n))   ;   }
 *     HEADING            PATTERN        GUARD                  RESULT  FIELDS
 *
 * The words that start declarations are names anywhere else, and are told apart here too. */
#include "frontend/lexer/lexer.h"

#include "frontend/lexer/scanner.h"

typedef struct lexer {
    scanner scan;
    const source_file *file;
    lexed_file out;
    lexer_mode mode;
    size_t open_blocks;      /* In MODE_BLOCK, only those of the result. */
    size_t open_parentheses; /* In MODE_FIELDS. */
    size_t open_maps;
    size_t outer_map;    /* The token that opens the outermost of those. */
    bool map_is_broken;  /* A `;` has come since, so the Map may never be closed. */
    bool rule_has_ended; /* The next token starts a rule. */
    size_t rule;         /* The first token of the rule being read. */
    size_t line;         /* The first token of the line being read. */
} lexer;

static const token no_token = {.kind = TOKEN_END};

static const token *previous_token(const lexer *in) {
    return in->out.tokens.count > 0 ? &in->out.tokens.items[in->out.tokens.count - 1] : &no_token;
}

static position position_of(const lexer *in, const unsigned char *at) {
    return (position){in->file, (uint32_t)((const char *)at - in->file->text)};
}

static size_t bytes_into_line(const token *word) {
    const char *text = word->at.file->text;
    size_t start = word->at.offset;
    while (start > 0 && text[start - 1] != '\n' && text[start - 1] != '\r')
        start--;
    return word->at.offset - start;
}

/* Modes */

static void enter(lexer *in, lexer_mode mode) {
    in->mode = mode;
    in->open_blocks = mode == MODE_BLOCK;
    in->open_parentheses = mode == MODE_FIELDS;
    in->open_maps = 0;
}

static void end_rule(lexer *in) {
    enter(in, MODE_PATTERN);
    in->rule_has_ended = true;
}

static bool reads_pattern(const lexer *in) {
    if (in->mode == MODE_RESULT)
        return *in->scan.cursor != '{';
    return in->mode == MODE_PATTERN || in->mode == MODE_DEFINITION;
}

/* For a token in any part of a rule but its block. */
static void follow_rule(lexer *in, int kind) {
    if (kind == TOKEN_SEMICOLON)
        end_rule(in);
    else if (kind == TOKEN_ARROW && in->mode != MODE_FIELDS)
        enter(in, MODE_RESULT);
    else if (kind == TOKEN_LEFT_BRACE)
        enter(in, MODE_BLOCK);
    else if (kind == TOKEN_RIGHT_BRACE)
        enter(in, MODE_CODE);
    else if (kind == TOKEN_IF && in->mode == MODE_PATTERN)
        enter(in, MODE_GUARD);
    else if (kind == TOKEN_LEFT_PAREN && in->mode == MODE_RESULT)
        enter(in, MODE_FIELDS);
    else if (kind == TOKEN_LEFT_PAREN && in->mode == MODE_FIELDS)
        in->open_parentheses++;
    else if (kind == TOKEN_RIGHT_PAREN && in->mode == MODE_FIELDS && --in->open_parentheses == 0)
        enter(in, MODE_RESULT);
}

static void follow_blocks(lexer *in, int kind) {
    if (kind == TOKEN_LEFT_BRACE)
        in->open_blocks++;
    if (kind == TOKEN_RIGHT_BRACE && in->open_blocks > 0)
        in->open_blocks--;
    if (in->mode == MODE_BLOCK && in->open_blocks == 0)
        end_rule(in);
}

/* Sets the mode for the token after one of this kind. */
static void follow(lexer *in, int kind) {
    int previous = previous_token(in)->kind;
    if (kind == TOKEN_RULES) {
        enter(in, MODE_HEADING);
    } else if (kind == TOKEN_NAME && previous == TOKEN_PATTERN) {
        enter(in, MODE_DEFINITION);
    } else if (kind == TOKEN_PATTERN || kind == TOKEN_CONST || kind == TOKEN_TEST ||
               kind == TOKEN_IMPORT || (kind == TOKEN_NAME && previous == TOKEN_PROC)) {
        enter(in, MODE_CODE);
    } else if (in->mode == MODE_CODE || in->mode == MODE_BLOCK) {
        follow_blocks(in, kind);
    } else if (in->mode == MODE_HEADING && kind == TOKEN_LEFT_BRACE) {
        end_rule(in);
    } else if (in->mode == MODE_HEADING || in->mode == MODE_DEFINITION) {
        if (kind == TOKEN_SEMICOLON || kind == TOKEN_PROC)
            enter(in, MODE_CODE);
    } else if (kind == TOKEN_PROC) {
        enter(in, MODE_CODE);
    } else {
        follow_rule(in, kind);
    }
}

/* Declarations */

static int declaration_keyword(const token *word) {
    if (token_is(word, "rules"))
        return TOKEN_RULES;
    if (token_is(word, "pattern"))
        return TOKEN_PATTERN;
    if (token_is(word, "const"))
        return TOKEN_CONST;
    return token_is(word, "test") ? TOKEN_TEST : TOKEN_NAME;
}

/* Between declarations no name can stand, so the word alone decides. Elsewhere a `}` or a `;` must
 * be missing, and only what clearly reads as a declaration is taken for one. */
static int classify_name(const lexer *in, const token *word) {
    int previous = previous_token(in)->kind;
    bool after_end =
        previous == TOKEN_END || previous == TOKEN_SEMICOLON || previous == TOKEN_RIGHT_BRACE;
    if (in->mode == MODE_CODE && in->open_blocks == 0 && after_end)
        return declaration_keyword(word);
    if (!word->starts_line)
        return TOKEN_NAME;
    int keyword = scan_declaration(in->scan);
    if (keyword == TOKEN_NAME || (keyword == TOKEN_IMPORT && !reads_pattern(in)))
        return TOKEN_NAME;
    bool at_top_level = in->mode == MODE_CODE && in->open_blocks == 0;
    bool is_nested_rules = in->mode == MODE_CODE && keyword == TOKEN_RULES;
    bool ends_definition = in->mode == MODE_DEFINITION && keyword == TOKEN_PATTERN;
    if (at_top_level || is_nested_rules || ends_definition || bytes_into_line(word) == 0)
        return keyword;
    return TOKEN_NAME;
}

/* Maps */

static bool expects_operand(const token *previous) {
    switch (previous->kind) {
    case TOKEN_ASSIGN:
    case TOKEN_COMPOUND_ASSIGN:
    case TOKEN_LEFT_PAREN:
    case TOKEN_LEFT_BRACKET:
    case TOKEN_MAP_OPEN:
    case TOKEN_COMMA:
    case TOKEN_COLON:
    case TOKEN_QUESTION:
    case TOKEN_OR:
    case TOKEN_AND:
    case TOKEN_COMPARISON:
    case TOKEN_ADDITIVE:
    case TOKEN_MULTIPLICATIVE:
    case TOKEN_PREFIX:
    case TOKEN_ELLIPSIS:
    case TOKEN_EMIT: return true;
    default: return previous->kind == TOKEN_NAME && token_is(previous, "return");
    }
}

/* After a `;` within a Map, a `}` closes the Map only if an expression seems to end there. */
static bool closes_map(const lexer *in) {
    if (in->open_maps == 0)
        return false;
    return !in->map_is_broken || (*in->scan.cursor && strchr(";),]", *in->scan.cursor));
}

/* The braces of a Map get kinds of their own, so that recovery never takes them for a block's. */
static int classify_brace(lexer *in, int kind) {
    if (kind == TOKEN_LEFT_BRACE && in->mode != MODE_HEADING && in->mode != MODE_RESULT &&
        expects_operand(previous_token(in))) {
        if (in->open_maps++ == 0) {
            in->outer_map = in->out.tokens.count;
            in->map_is_broken = false;
        }
        return TOKEN_MAP_OPEN;
    }
    if (kind == TOKEN_RIGHT_BRACE && closes_map(in)) {
        if (--in->open_maps == 0)
            for (size_t i = in->outer_map; i < in->out.tokens.count; i++)
                in->out.tokens.items[i].enclosed = true;
        return TOKEN_MAP_CLOSE;
    }
    in->open_maps = 0;
    return kind;
}

/* Rules that lack their end */

/* A result that is complete, and is followed by something else on a new line, lacks its `;`. */
static bool lacks_semicolon(const lexer *in, const token *next) {
    int previous = previous_token(in)->kind;
    return in->mode == MODE_RESULT && next->starts_line &&
           (previous == TOKEN_NAME || previous == TOKEN_RIGHT_PAREN) &&
           !strchr(";,:(", *in->scan.cursor);
}

/* Code has no arrows. If one turns up on a later line that is indented no more than the rule, that
 * line is the next rule, and this one lacks a `}` or a `)`. */
static bool has_run_into_rule(const lexer *in, const token *next) {
    if (next->kind != TOKEN_ARROW || (in->mode != MODE_BLOCK && in->mode != MODE_FIELDS) ||
        next->starts_line || in->line <= in->rule)
        return false;
    const token *line = &in->out.tokens.items[in->line], *rule = &in->out.tokens.items[in->rule];
    return rule->starts_line && bytes_into_line(line) <= bytes_into_line(rule);
}

static void read_line_again_as_rule(lexer *in) {
    uint32_t offset = in->out.tokens.items[in->line].at.offset;
    in->out.tokens.count = in->line;
    while (in->out.comments.count > 0 &&
           in->out.comments.items[in->out.comments.count - 1].begin.offset > offset)
        in->out.comments.count--;
    in->scan.cursor = (const unsigned char *)in->file->text + offset;
    end_rule(in);
}

/* Tokens */

/* Skips to the next token, and notes in it what was passed. False at a comment with no end. */
static bool skip_space(lexer *in, token *next) {
    space_kind space;
    while ((space = scan_space(&in->scan)) != SPACE_NONE && space != SPACE_UNCLOSED_COMMENT) {
        next->starts_line |= space == SPACE_LINE_END;
        if (space == SPACE_COMMENT) {
            extent comment = {position_of(in, in->scan.start), position_of(in, in->scan.cursor)};
            LIST_ADD(in->scan.memory, in->out.comments, comment);
        }
    }
    next->at = position_of(in, in->scan.start);
    return space == SPACE_NONE;
}

static token read_token(lexer *in, bool starts_line) {
    token next = {.is_first = in->out.tokens.count == 0, .starts_line = starts_line};
    if (!skip_space(in, &next)) {
        next.problem = "this comment is never closed";
        return next;
    }
    if (lacks_semicolon(in, &next))
        end_rule(in);
    next.starts_rule = in->rule_has_ended;
    next.mode = (uint8_t)in->mode;
    in->rule_has_ended = false;

    bool in_pattern = reads_pattern(in);
    in->scan.problem = NULL;
    in->scan.problem_offset = 0;
    int kind = in_pattern ? scan_pattern(&in->scan) : scan_code(&in->scan);
    next.size = (uint32_t)(in->scan.cursor - in->scan.start);
    next.problem = in->scan.problem;
    next.replacement = next.problem ? in->scan.replacement : NULL;
    next.problem_offset = in->scan.problem_offset;

    if (kind == TOKEN_NAME)
        kind = classify_name(in, &next);
    else if (!in_pattern && (kind == TOKEN_LEFT_BRACE || kind == TOKEN_RIGHT_BRACE))
        kind = classify_brace(in, kind);
    in->map_is_broken |= kind == TOKEN_SEMICOLON;
    if (in->map_is_broken && kind == TOKEN_ASSIGN)
        in->open_maps = 0; /* This is the next statement. */
    if (next.starts_rule && kind == TOKEN_STRAY && *in->scan.start == '#')
        in->rule_has_ended = true; /* It was meant for a comment, so the rule is still to come. */
    next.kind = (uint8_t)kind;
    return next;
}

/* `else if` is one token, so that a ladder of any length is a list to the grammar. */
static void add_token(lexer *in, token next) {
    size_t count = in->out.tokens.count;
    if (next.kind == TOKEN_IF && previous_token(in)->kind == TOKEN_ELSE) {
        token *last = &in->out.tokens.items[count - 1];
        last->kind = TOKEN_ELSE_IF;
        last->size = next.at.offset + next.size - last->at.offset;
        return;
    }
    if (next.starts_line)
        in->line = count;
    if (next.starts_rule)
        in->rule = count;
    LIST_ADD(in->scan.memory, in->out.tokens, next);
}

/* This keeps the `;` in `for (a; b; c)` from being taken for the end of a statement. */
static void mark_enclosed(token *tokens, size_t count) {
    size_t depth = 0, opening = 0;
    for (size_t i = 0; i < count; i++) {
        if (tokens[i].starts_line)
            depth = 0;
        if (tokens[i].kind == TOKEN_LEFT_PAREN) {
            if (depth == 0)
                opening = i;
            depth++;
        } else if (tokens[i].kind == TOKEN_RIGHT_PAREN && depth > 0) {
            depth--;
            for (size_t inner = opening + 1; depth == 0 && inner < i; inner++)
                tokens[inner].enclosed = true;
        }
    }
}

lexed_file lexer_scan(arena *memory, const source_file *file) {
    const unsigned char *text = (const unsigned char *)file->text;
    lexer in = {.file = file};
    in.scan = (scanner){
        .memory = memory, .cursor = text, .limit = text + file->size, .searched_to = text};
    for (bool starts_line = true;;) {
        token next = read_token(&in, starts_line);
        starts_line = has_run_into_rule(&in, &next);
        if (starts_line) {
            read_line_again_as_rule(&in);
            continue;
        }
        follow(&in, next.kind);
        add_token(&in, next);
        if (next.kind == TOKEN_END)
            break;
    }
    mark_enclosed(in.out.tokens.items, in.out.tokens.count);
    return in.out;
}
