/* Says what was expected and what was found, and recognises habits from other languages. */
#include "frontend/syntax/syntax_error.h"

#include "frontend/source.h"
#include "frontend/syntax/outline.h"
#include "frontend/syntax/rule_advice.h"
#include "runtime/core/text/utf8.h"

#include <ctype.h>

enum { LONGEST_QUOTED_TOKEN = 40 };

#define STATEMENT_START                                                                \
    (BIT(LEFT_BRACE) | BIT(SEMICOLON) | BIT(NAME) | BIT(EMIT) | BIT(BREAK) | BIT(IF) | \
     BIT(WHILE) | BIT(FOR_ALL))
#define EXPRESSION_START                                                            \
    (BIT(NAME) | BIT(STRING) | BIT(INTEGER) | BIT(LEFT_PAREN) | BIT(LEFT_BRACKET) | \
     BIT(ADDITIVE) | BIT(PREFIX))
#define PATTERN_START (BIT(NAME) | BIT(WORDS) | BIT(REGEX) | BIT(GAP) | BIT(LEFT_PAREN))
#define KEYWORDS                                                                            \
    (BIT(BREAK) | BIT(ELSE) | BIT(EMIT) | BIT(FOR_ALL) | BIT(IF) | BIT(PROC) | BIT(WHILE) | \
     BIT(BOOLEAN) | BIT(NULL))

/* A phrase is used when all of its tokens are expected, and then stands for them. */
static const struct {
    uint64_t tokens;
    const char *phrase;
} expectations[] = {
    {STATEMENT_START, "a statement"},
    {EXPRESSION_START, "an expression"},
    {PATTERN_START | BIT(SEMICOLON) | BIT(RIGHT_BRACE), "a rule or '}'"},
    {PATTERN_START, "a pattern"},
    {BIT(WORDS) | BIT(FLOAT) | BIT(NAME), "a value"},
    {BIT(NAME) | BIT(WITHIN), "a test"},
    {BIT(NAME), "a name"},
    {BIT(ARROW), "'->'"},
    {BIT(WITH), "'with'"},
    {BIT(RELATION) | BIT(ASSIGN) | BIT(DOT), "one of = != < <= > >= ~ !~ in"},
    {BIT(WITHIN), "'within'"},
    {BIT(STRING), "a string"},
    {BIT(SEMICOLON), "';'"},
    {BIT(COMMA), "','"},
    {BIT(COLON), "':'"},
    {BIT(RIGHT_PAREN), "')'"},
    {BIT(RIGHT_BRACKET), "']'"},
    {BIT(LEFT_BRACE), "'{'"},
    {BIT(RIGHT_BRACE), "'}'"},
    {BIT(MAP_CLOSE), "'}'"},
    {BIT(ELSE), "'else'"},
    {BIT(ASSIGN), "'='"},
    {BIT(DOT), "'.'"},
    {BIT(LEFT_PAREN), "'('"},
    {BIT(OR), "an operator"},
    {BIT(BAR), "more of the pattern"},
    {BIT(PROC), "'proc', 'rules' or another declaration"},
};

typedef struct habit {
    const char *words; /* With a space on either side of each. */
    const char *advice;
} habit;

/* By the first word of the statement. */
static const habit opening_habits[] = {
    {" for foreach forEach do loop ", "the loops are forAll (x : sequence) and while (test)"},
    {" yield ", "a procedure gives values with 'emit'"},
    {" const pattern ", "constants and patterns are declared outside any procedure"},
    {" test ", "a test is declared outside any procedure"},
    {" rule ", "a procedure of rules starts with 'rules'"},
    {" var let int float double bool boolean string String ",
     "variables are not declared: assign to one, as in x = 1;"},
    {" elif elsif elseif switch case ", "to choose among branches, write 'else if'"},
    {" def function func fn fun sub void procedure ", "a procedure starts with 'proc'"},
    {" class public private static package ",
     "there are no classes: a program is procedures, and starts at proc main(doc)"},
    {" try catch except finally throw raise ",
     "there are no exceptions: error(message) fails the document"},
    {" pass ", "the empty statement is ';'"},
    {" import from include require using ", "write import \"std/tokens\"; outside any procedure"},
    {NULL, NULL},
};

/* By the first word of the statement, if nothing after it fits. */
static const habit call_habits[] = {
    {" print println ", "a call needs parentheses"},
    {NULL, NULL},
};

/* By the word that was refused, or the one before it. */
static const habit refused_habits[] = {
    {" and or not ", "the logical operators are &&, || and !"},
    {" in ", "to search a sequence, call contains(q, v); a string, indexOf(x, part)"},
    {" is ", "the comparisons are == and !="},
    {" new ", "there is no 'new': [begin, end] makes a span"},
    {" with ", "only a procedure that starts with 'rules' takes options"},
    {" then ", "an 'if' needs no 'then'"},
    {NULL, NULL},
};

static uint64_t expected_tokens(const engine *automaton) {
    uint64_t expected = 0;
    for (uint8_t kind = 0; kind < engine_token_count(); kind++)
        expected |= (uint64_t)engine_accepts(automaton, kind) << kind;
    return expected;
}

static const char *list_expected(arena *memory, uint64_t expected) {
    const char *list = NULL, *last = NULL;
    /* To a reader these are operators too. */
    if (expected & BIT(OR))
        expected &= ~(BIT(ASSIGN) | BIT(DOT) | BIT(LEFT_PAREN));
    if (expected & BIT(BAR))
        expected &= ~(PATTERN_START | BIT(COLON));
    /* A parameter is seldom meant to go on with `= null`. */
    if (expected == (BIT(COMMA) | BIT(RIGHT_PAREN) | BIT(ASSIGN)))
        expected &= ~BIT(ASSIGN);
    if (expected == BIT(NULL))
        return "'null'";
    /* A call is a whole statement, and is seldom meant to go on with a field. */
    if (expected & BIT(SEMICOLON))
        expected &= ~BIT(DOT);
    for (size_t i = 0; i < SP_COUNT(expectations); i++) {
        if ((expected & expectations[i].tokens) != expectations[i].tokens)
            continue;
        expected &= ~expectations[i].tokens;
        if (last)
            list = list ? arena_format(memory, "%s, %s", list, last) : last;
        last = expectations[i].phrase;
    }
    if (!last)
        return "'in'"; /* It alone can follow `not`. */
    return list ? arena_format(memory, "%s or %s", list, last) : last;
}

static const char *describe(arena *memory, const token *found) {
    if (found->kind == TOKEN_END)
        return "the end of the file";
    if (found->kind == TOKEN_STRING)
        return "a string";
    if (found->kind == TOKEN_WORDS)
        return "quoted words";
    if (found->kind == TOKEN_REGEX)
        return "a regular expression";
    if (found->kind == TOKEN_ELSE_IF)
        return "'else'";
    const char *text = token_text(found);
    if (found->size <= LONGEST_QUOTED_TOKEN)
        return arena_format(memory, "'%.*s'", (int)found->size, text);
    int size = LONGEST_QUOTED_TOKEN;
    while (sp_utf8_continues(text[size]))
        size--;
    return arena_format(memory, "'%.*s...'", size, text);
}

static const char *find_habit(arena *memory, const habit *habits, const token *word) {
    if (word->kind != TOKEN_NAME)
        return NULL;
    const char *padded = arena_format(memory, " %.*s ", (int)word->size, token_text(word));
    while (habits->words && !strstr(habits->words, padded))
        habits++;
    return habits->advice;
}

/* Whether `pair` is spelt at this token, or from the character before it. */
static bool touches(const token *found, const char *pair) {
    const char *text = token_text(found);
    return strncmp(text, pair, 2) == 0 || (found->at.offset >= 2 && !strncmp(text - 2, pair, 2));
}

/* `previous` is the token before `found`. */
static const char *advise_on_symbols(const token *previous, const token *found) {
    if (touches(found, "++") || touches(found, "--"))
        return "there is no ++ or --: write x += 1 or x -= 1";
    if (found->kind == TOKEN_MULTIPLICATIVE && token_text(found)[1] == '=')
        return "this operator has no form that assigns";
    if (token_is(previous, "*") && token_is(found, "*"))
        return "for a power, call pow(a, b)";
    switch (found->kind) {
    case TOKEN_ARROW: return "a field is reached with '.'";
    case TOKEN_ELLIPSIS: return "only 'emit' can spread a sequence";
    case TOKEN_RIGHT_BRACKET:
        return previous->kind == TOKEN_LEFT_BRACKET
                   ? "brackets make a span; the empty sequence is list()"
                   : NULL;
    case TOKEN_MULTIPLICATIVE:
        return token_is(found, "/") && previous->kind == TOKEN_LEFT_PAREN
                   ? "a pattern is a string, in double quotes"
                   : NULL;
    case TOKEN_STRING: return previous->kind == TOKEN_STRING ? "join strings with '+'" : NULL;
    default: return NULL;
    }
}

/* As in `Span s`. */
static bool names_a_type(const token *previous, const token *found) {
    return previous->kind == TOKEN_NAME && found->kind == TOKEN_NAME && !found->starts_line &&
           isupper((unsigned char)*token_text(previous));
}

/* For the heading of a branch or a loop, and for the first tokens of any other statement. */
static const char *advise_on_form(uint64_t expected, const token *start, const token *found) {
    bool tests =
        start->kind == TOKEN_IF || start->kind == TOKEN_ELSE_IF || start->kind == TOKEN_WHILE;
    if (names_a_type(found - 1, found) && !(expected & BIT(OR)))
        return "a variable has no declared type";
    if (start->kind == TOKEN_FOR_ALL && (found == start + 1 || expected & BIT(COLON)))
        return "a loop reads forAll (x : sequence)";
    if (tests && found == start + 1)
        return "a condition goes in parentheses";
    if (tests && found->kind == TOKEN_ASSIGN && expected & BIT(RIGHT_PAREN))
        return "to compare, write '=='";
    if (token_is(found, "==") && expected & BIT(ASSIGN))
        return "to assign, write '='";
    return NULL;
}

static const char *advise_at_top_level(arena *memory, const token *found) {
    if (found->kind == TOKEN_SEMICOLON)
        return "a procedure ends at its '}'";
    if (found->kind == TOKEN_NAME && found[1].kind == TOKEN_ASSIGN && !outline_surplus_brace(found))
        return "statements belong inside a procedure; a constant starts with 'const', and a named "
               "pattern with 'pattern'";
    if (outline_procedure_name(found))
        return "a procedure starts with 'proc', or with 'rules' if it holds rules";
    const token *closing = outline_surplus_brace(found);
    if (closing)
        return arena_format(memory, "the '}' on line %u seems to have no '{'",
                            source_locate(closing->at).line);
    return found->kind == TOKEN_RIGHT_BRACE ? "it has no '{'"
                                            : "statements belong inside a procedure";
}

static const char *advise_on_context(uint64_t expected, const token *found) {
    if (found->kind == TOKEN_COLON && expected & BIT(LEFT_BRACE))
        return "a body goes in braces, with no ':'";
    if (found->kind == TOKEN_ELSE || found->kind == TOKEN_ELSE_IF)
        return expected & BIT(WHILE) ? "this 'else' has no 'if'" : NULL;
    if (expected & BIT(NAME) && KEYWORDS >> found->kind & 1 && !found->starts_line)
        return "a keyword cannot be a name";
    if (found->kind == TOKEN_COMPARISON && expected & BIT(OR))
        return "comparisons do not chain: join them with &&";
    if (found->kind == TOKEN_LEFT_PAREN && expected & BIT(COMPOUND_ASSIGN))
        return "there are no methods: write name(x)";
    if ((found->kind == TOKEN_ASSIGN || found->kind == TOKEN_COMPOUND_ASSIGN) &&
        expected & (BIT(OR) | BIT(SEMICOLON)))
        return "only a variable, a field or a key can be assigned to";
    if (found->kind == TOKEN_COMMA && expected & BIT(RIGHT_BRACKET))
        return "brackets make a span, [begin, end], or hold one key; a sequence is list(a, b, c)";
    if (found->kind == TOKEN_COLON && expected & BIT(RIGHT_BRACKET))
        return "there are no slices: call substring(x, from, to)";
    if ((found->kind == TOKEN_COMMA || found->kind == TOKEN_MAP_CLOSE) && expected & BIT(COLON))
        return "a Map is written {key: value}, and a sequence list(a, b)";
    if (found->kind == TOKEN_SEMICOLON && expected & BIT(COLON))
        return "a choice of values is written test ? a : b";
    if (expected & BIT(COMPOUND_ASSIGN) && !(expected & BIT(OR)))
        return "only an assignment or a call can be a statement";
    return NULL;
}

/* The parser notices a misspelt keyword only later in the statement, so the fix is at its start. */
static hint advise_on_spelling(arena *memory, uint64_t expected, const token *start) {
    static const char *const keywords[] = {"break", "continue", "else",   "emit",  "forAll",
                                           "if",    "import",   "return", "while", "proc",
                                           "rules", "pattern",  "const",  "test"};
    enum { IN_STATEMENTS = 10 }; /* The rest are too like ordinary names to suggest everywhere. */
    if (start->kind != TOKEN_NAME)
        return (hint){.text = ""};
    sp_suggestion search = {.wanted = arena_copy(memory, token_text(start), start->size)};
    size_t count = expected & BIT(PROC) ? SP_COUNT(keywords) : IN_STATEMENTS;
    for (size_t i = 0; i < count; i++)
        sp_suggest(&search, keywords[i]);
    return diagnostics_suggest(memory, start->at, &search);
}

/* The end of the message, or nothing. */
static hint advise(arena *memory, uint64_t expected, const token *start, const token *found) {
    const char *on_rule = rule_advice(memory, expected, start, found);
    if (on_rule)
        return (hint){.text = *on_rule ? arena_format(memory, "; %s", on_rule) : ""};
    /* A first word that is used as a variable is one, whatever it looks like. */
    bool is_variable =
        start < found && (start[1].kind == TOKEN_ASSIGN || start[1].kind == TOKEN_COMPOUND_ASSIGN ||
                          start[1].kind == TOKEN_DOT || start[1].kind == TOKEN_LEFT_BRACKET);
    bool suspect = !is_variable && !start->starts_rule;
    const char *advice = start < found ? advise_on_symbols(found - 1, found) : NULL;
    if (!advice && suspect)
        advice = find_habit(memory, opening_habits, start);
    if (!advice && found == start + 1 && found->kind != TOKEN_ASSIGN)
        advice = find_habit(memory, call_habits, start);
    if (!advice && suspect) {
        hint on_spelling = advise_on_spelling(memory, expected, start);
        if (*on_spelling.text)
            return on_spelling;
    }
    if (!advice && start < found)
        advice = advise_on_form(expected, start, found);
    if (!advice)
        advice = find_habit(memory, refused_habits, found);
    if (!advice && start < found)
        advice = find_habit(memory, refused_habits, found - 1);
    if (!advice)
        advice = expected & BIT(PROC) ? advise_at_top_level(memory, found)
                                      : advise_on_context(expected, found);
    return (hint){.text = advice ? arena_format(memory, "; %s", advice) : ""};
}

/* The backslash of a `\"` that was meant to keep a string open, or NULL. */
static const token *find_escaped_quote(const token *start, const token *found) {
    for (const token *word = found - 1; word >= start && !word[1].starts_line; word--) {
        const char *end = token_text(word) + word->size;
        if (word->kind == TOKEN_STRING && end[-2] == '\\' && end[-1] == '"' &&
            (word + 1 == found || found->problem))
            return word;
    }
    return NULL;
}

void syntax_error_in_token(diagnostics *report, const token *word) {
    diagnostic *entry = diagnose_error(report, token_problem_at(word), "%s", word->problem);
    if (word->replacement)
        entry->fix = (quick_fix){FIX_REPLACE, word->at, word->size, word->replacement};
}

void syntax_error_report(diagnostics *report, const engine *automaton, const token *start,
                         const token *found) {
    arena *memory = report->memory;
    const token *string = start < found ? find_escaped_quote(start, found) : NULL;
    if (string) {
        diagnose_error(report, (position){string->at.file, string->at.offset + string->size - 2},
                       "a backslash escapes nothing in a string; write a quote as \"\"");
    } else if (rule_is_misplaced(start, found) && engine_accepts(automaton, TOKEN_PROC) &&
               outline_surplus_brace(start)) {
        diagnose_error(
            report, start->at,
            "this rule is outside any procedure; the '}' on line %u seems to have no '{'",
            source_locate(outline_surplus_brace(start)->at).line);
    } else if (rule_is_misplaced(start, found)) {
        diagnose_error(report, start->at,
                       "a rule belongs in a procedure that starts with 'rules', as in "
                       "rules main(doc) { ... }");
    } else if (found->problem) {
        syntax_error_in_token(report, found);
    } else {
        uint64_t expected = expected_tokens(automaton);
        /* What is missing before the next rule belongs to the line before it. */
        bool is_cut_short = start < found && found->starts_rule && found->kind != TOKEN_END &&
                            found->kind != TOKEN_RIGHT_BRACE;
        position at = is_cut_short || found->kind == TOKEN_END ? token_end(found - 1) : found->at;
        hint advice = advise(memory, expected, start, found);
        diagnostic *entry = diagnose_error(
            report, at, "expected %s, but found %s%s", list_expected(memory, expected),
            is_cut_short ? "the next rule" : describe(memory, found), advice.text);
        entry->fix = advice.fix;
    }
}

void syntax_error_too_deep(diagnostics *report, position at) {
    diagnose_error(report, at, "statements and expressions nest more than %d deep here",
                   AST_MAX_NESTING);
}
