/* The tokens of Spaniel, for re2c. A near miss, such as 007 or :=, becomes the token that was meant
 * with a `problem` attached, so that parsing goes on undisturbed. A token whose meaning cannot be
 * guessed is TOKEN_STRAY, which the grammar never accepts. */
#include "frontend/lexer/scanner.h"

#include "runtime/core/text/utf8.h"

#include <ctype.h>

/*!re2c
re2c:api:style = free-form;
re2c:define:YYCTYPE = "unsigned char";
re2c:define:YYCURSOR = "in->cursor";
re2c:define:YYLIMIT = "in->limit";
re2c:define:YYMARKER = marker;
re2c:yyfill:enable = 0;
re2c:eof = 0;

digits = [0-9]+;
integer = "0" | [1-9][0-9]*;
fraction = "." digits;
exponent = [eE] [+-]? digits;
letter = [A-Za-z_];
name = letter (letter | [0-9])*;
blank = [ \t];
inline = [^\r\n];
string = ["] (inline \ ["\x00-\x02] | ["]["])* ["];
// Latin, Greek and Cyrillic letters, and the scripts of Asia.
foreign = [\xC3-\xDF][\x80-\xBF] | [\xE0\xE1\xE3-\xED][\x80-\xBF]{2};
curly_single = "\xE2\x80" [\x98\x99];
curly_double = "\xE2\x80" [\x9C-\x9E];
uncurled = inline \ ["\xE2] | "\xE2" [\x81-\xBF] | "\xE2\x80" [\x80-\x97\x9F-\xBF];
// A type may be named like B-PER, PRP$ or uima.tcas.Annotation.
type_letter = letter | foreign | [0-9];
type_name = (letter | foreign) (type_letter | "$" | [.-] type_letter)*;
*/

static int faulty(scanner *in, int kind, const char *problem) {
    in->problem = problem;
    in->replacement = NULL;
    return kind;
}

/* For a fault that is mended by writing `meant` in place of the whole token. */
static int mistyped(scanner *in, int kind, const char *problem, const char *meant) {
    in->problem = arena_format(in->memory, "%s; did you mean '%s'?", problem, meant);
    in->replacement = meant;
    return kind;
}

static size_t token_size(const scanner *in) {
    return (size_t)(in->cursor - in->start);
}

static space_kind block_comment(scanner *in) {
    const unsigned char *end = memmem(in->cursor, (size_t)(in->limit - in->cursor), "*/", 2);
    if (!end)
        return SPACE_UNCLOSED_COMMENT;
    in->cursor = end + 2;
    return SPACE_COMMENT;
}

space_kind scan_space(scanner *in) {
    in->start = in->cursor;
    /*!re2c
    blank+          { return SPACE_BLANKS; }
    [\r\n]          { return SPACE_LINE_END; }
    "//" inline*    { return SPACE_COMMENT; }
    "/*"            { return block_comment(in); }
    $               { return SPACE_NONE; }
    *               { in->cursor = in->start; return SPACE_NONE; }
    */
}

/* Code */

/* The ASCII character that a word processor or an Asian keyboard turned into this one, or 0. */
static char plain_form(uint32_t code_point) {
    if (code_point == 0x2212 || (code_point >= 0x2010 && code_point <= 0x2015))
        return '-';
    return code_point >= 0xFF01 && code_point <= 0xFF5E ? (char)(code_point - 0xFF01 + '!') : 0;
}

static int stray_character(scanner *in) {
    const char *text = (const char *)in->start, *end = text;
    uint32_t code_point = sp_utf8_next(&end);
    in->cursor = (const unsigned char *)end;
    if (code_point == 0xA0) {
        while (in->cursor[0] == 0xC2 && in->cursor[1] == 0xA0)
            in->cursor += 2;
        return faulty(in, TOKEN_STRAY, "stray no-break space (U+00A0); use a plain space");
    }
    if (code_point > ' ' && code_point < 0x7F)
        return faulty(in, TOKEN_STRAY, arena_format(in->memory, "stray '%c'", *text));
    const char *problem = arena_format(in->memory, "stray character U+%04X", code_point);
    char plain = plain_form(code_point);
    if (plain)
        return mistyped(in, TOKEN_STRAY, problem, arena_copy(in->memory, &plain, 1));
    return faulty(in, TOKEN_STRAY, problem);
}

/* The punctuation that ends the line was probably meant to follow the closing quote. */
static void give_back_punctuation(scanner *in) {
    while (in->cursor[-1] && strchr(" \t;){}", in->cursor[-1]))
        in->cursor--;
}

static int unclosed_string(scanner *in) {
    give_back_punctuation(in);
    size_t size = token_size(in);
    const char *problem = "this string is not closed on its line";
    if (memmem(in->start, size, "\\\"", 2))
        problem = "this string is not closed; a quote in a string is \"\", not \\\"";
    else if (memmem(in->start, size, "\xE2\x80\x9D", 3))
        problem = "this string is not closed; it needs a straight quote (\"), not a curly one";
    return faulty(in, TOKEN_STRAY, problem);
}

/* Every token of code but the operators, which have a table of their own. */
static int scan_all_but_operators(scanner *in) {
    const unsigned char *marker;
    /*!re2c
    $                           { return TOKEN_END; }

    "break"                     { return TOKEN_BREAK; }
    "else"                      { return TOKEN_ELSE; }
    "emit"                      { return TOKEN_EMIT; }
    "forAll"                    { return TOKEN_FOR_ALL; }
    "if"                        { return TOKEN_IF; }
    "proc"                      { return TOKEN_PROC; }
    "while"                     { return TOKEN_WHILE; }
    "true" | "false"            { return TOKEN_BOOLEAN; }
    "null"                      { return TOKEN_NULL; }
    name                        { return TOKEN_NAME; }

    integer                     { return TOKEN_INTEGER; }
    integer exponent | integer? fraction exponent?
                                { return TOKEN_FLOAT; }
    string | ("#" [0-9A-Fa-f]{1,2})+
                                { return TOKEN_STRING; }

    "("  { return TOKEN_LEFT_PAREN; }    ")"  { return TOKEN_RIGHT_PAREN; }
    "["  { return TOKEN_LEFT_BRACKET; }  "]"  { return TOKEN_RIGHT_BRACKET; }
    "{"  { return TOKEN_LEFT_BRACE; }    "}"  { return TOKEN_RIGHT_BRACE; }
    ","  { return TOKEN_COMMA; }         ";"  { return TOKEN_SEMICOLON; }
    "."  { return TOKEN_DOT; }           ":"  { return TOKEN_COLON; }
    "="  { return TOKEN_ASSIGN; }        "?"  { return TOKEN_QUESTION; }
    "->" { return TOKEN_ARROW; }         "..." { return TOKEN_ELLIPSIS; }

    (letter | foreign) (letter | foreign | [0-9])*
        { return faulty(in, TOKEN_NAME, "a name holds only ASCII letters, digits and '_'"); }
    "0" digits fraction? exponent?
        { return faulty(in, TOKEN_INVALID, "a number cannot have a leading zero"); }
    digits "." exponent?
        { return faulty(in, TOKEN_INVALID, "a decimal point needs a digit after it, as in 1.0"); }
    (digits | digits? fraction) letter (letter | [0-9])*
        { return faulty(in, TOKEN_INVALID, "this is not a number; write one as 12, 0.5 or 1e-3"); }
    ["] (inline \ ["] | ["]["])* ["]
        { return faulty(in, TOKEN_INVALID, "a string cannot hold U+0000 to U+0002; use #0 to #2"); }
    ["] (inline \ ["] | ["]["])*
        { return unclosed_string(in); }
    ['] (inline \ ['])* ['] | [`] (inline \ [`])* [`]
        { return faulty(in, TOKEN_INVALID, "a string goes in double quotes"); }
    curly_single uncurled* (curly_single | [']) |
    curly_double (uncurled | curly_single)* (curly_double | ["])
        { return faulty(in, TOKEN_INVALID,
                        "a string goes in straight quotes (\"), not curly ones"); }
    [rf] ["] (inline \ ["])* ["]
        { return faulty(in, TOKEN_INVALID,
                        "a string takes no prefix: every one is raw, and '+' joins them"); }
    "#" ((inline \ [0-9A-Fa-f]) inline*)?
        { return faulty(in, TOKEN_STRAY,
                        "'#' starts a character code, as in #A; a comment starts with //"); }
    "&" { return mistyped(in, TOKEN_AND, "there is no '&'", "&&"); }
    "|" { return mistyped(in, TOKEN_OR, "there is no '|'", "||"); }
    "===" | "!==" | "<>" | "=<" | "=>"
        { return faulty(in, TOKEN_COMPARISON, "the comparisons are ==, !=, <, <=, > and >="); }
    ":=" { return mistyped(in, TOKEN_ASSIGN, "there is no ':='", "="); }
    "^" { return faulty(in, TOKEN_MULTIPLICATIVE, "there is no '^'; for a power, call pow(a, b)"); }
    *   { return TOKEN_STRAY; }
    */
}

static int token_of_level(operator_level level) {
    switch (level) {
    case LEVEL_PRODUCT: return TOKEN_MULTIPLICATIVE;
    case LEVEL_SUM: return TOKEN_ADDITIVE;
    case LEVEL_COMPARISON: return TOKEN_COMPARISON;
    case LEVEL_AND: return TOKEN_AND;
    case LEVEL_OR: return TOKEN_OR;
    case LEVEL_PREFIX: break;
    }
    return TOKEN_PREFIX;
}

/* An operator from the table wins over any other token that is no longer. So `==` wins over `=`,
 * and a new row for `^` would win over the advice above. */
int scan_code(scanner *in) {
    int kind = scan_all_but_operators(in);
    const char *text = (const char *)in->start;
    const operator_row *row = NULL;
    if (ispunct(*in->start) && !(row = operator_at(text, false)))
        row = operator_at(text, true);
    if (!row || strlen(row->spelling) < token_size(in))
        return kind == TOKEN_STRAY && !in->problem ? stray_character(in) : kind;

    in->problem = NULL;
    in->cursor = in->start + strlen(row->spelling);
    if (row->traits & TRAIT_ASSIGNS && *in->cursor == '=') {
        in->cursor++;
        return TOKEN_COMPOUND_ASSIGN;
    }
    return token_of_level(row->level);
}

/* Patterns */

static bool is_name_character(unsigned char byte) {
    return isalnum(byte) || byte == '_';
}

/* Reads the letters after a closing quote or slash. */
static int read_flags(scanner *in, int kind, const char *allowed, const char *problem) {
    for (; is_name_character(*in->cursor); in->cursor++) {
        if (!in->problem && !strchr(allowed, *in->cursor)) {
            in->problem_offset = (uint32_t)token_size(in);
            kind = faulty(in, TOKEN_STRAY, problem);
        }
    }
    return kind;
}

static int quoted_words(scanner *in) {
    return read_flags(in, TOKEN_WORDS, "i",
                      *in->start == '"' ? "only the flag i may follow a closing quote; "
                                          "write \\\" for a quote that does not close"
                                        : "only the flag i may follow a closing quote; "
                                          "write \\' for a quote that does not close");
}

/* Leaves the rest of the rule to be read, so that the next rule is found. */
static int unclosed_element(scanner *in, const char *problem) {
    const unsigned char *arrow = memmem(in->start, token_size(in), "->", 2);
    if (arrow)
        in->cursor = arrow;
    give_back_punctuation(in);
    return faulty(in, TOKEN_STRAY, problem);
}

static int regex_flags(scanner *in) {
    return read_flags(in, TOKEN_REGEX, "ix",
                      "only the flags i and x may follow a regular expression; "
                      "write \\/ for a slash that does not close");
}

/* The line has ended within a regular expression. That is right only if its flags include x. */
static int regex_over_lines(scanner *in) {
    if (in->start >= in->searched_to) {
        const unsigned char *at = in->start + 1;
        while (at < in->limit && *at != '/')
            at += *at == '\\' && at + 1 < in->limit ? 2 : 1;
        const char *flags = (const char *)at + (at < in->limit);
        size_t count = strspn(flags, "ix");
        if (memchr(flags, 'x', count) && !is_name_character((unsigned char)flags[count])) {
            in->cursor = (const unsigned char *)flags + count;
            return TOKEN_REGEX;
        }
        in->searched_to = at;
    }
    return unclosed_element(in, "this regular expression is not closed on its line; one that runs "
                                "over lines ends with /x, and writes any other slash as \\/");
}

/* The flag of `f in ('a', 'b')i` is part of the parenthesis. */
static int closing_parenthesis(scanner *in) {
    const unsigned char *next = in->cursor;
    if (next[0] == 'i' && !is_name_character(next[1]) && next[1] != ':')
        in->cursor++;
    return TOKEN_RIGHT_PAREN;
}

int scan_pattern(scanner *in) {
    const unsigned char *marker;
    /*!re2c
    escape = [\\] inline;
    in_single = (inline \ ['\\] | escape)*;
    in_double = (inline \ ["\\] | escape)*;
    in_backticks = (inline \ [`\\] | escape)*;
    in_slashes = (inline \ [/\\] | escape)*;
    count = blank* digits blank*;

    $                                       { return TOKEN_END; }
    "if"                                    { return TOKEN_IF; }
    "``"
        { return faulty(in, TOKEN_STRAY, "the backticks hold no name"); }
    type_name | [`] in_backticks [`]        { return TOKEN_NAME; }
    ['] in_single ['] | ["] in_double ["]   { return quoted_words(in); }
    "/" in_slashes "/"                      { return regex_flags(in); }
    "/" in_slashes                          { return regex_over_lines(in); }
    "@" string
        { return read_flags(in, TOKEN_WORD_LIST, "", "a word list takes no flag"); }
    "@" name                                { return TOKEN_WORD_LIST; }
    "..." blank* digits                     { return TOKEN_GAP; }
    [+-]? (digits | digits? fraction) exponent?
                                            { return TOKEN_FLOAT; }
    [?*+] | "{" (count | count "," (count | blank*) | blank* "," (count | blank*)) "}"
                                            { return TOKEN_REPEAT; }
    "(?" "<"? [=!]                          { return TOKEN_LOOK; }
    "(" | "(?:"                             { return TOKEN_LEFT_PAREN; }
    ")"                                     { return closing_parenthesis(in); }
    "="                                     { return TOKEN_ASSIGN; }
    [<>~] | [<>=!] "=" | "!~"               { return TOKEN_RELATION; }

    "["  { return TOKEN_LEFT_BRACKET; }  "]"  { return TOKEN_RIGHT_BRACKET; }
    "{"  { return TOKEN_LEFT_BRACE; }    "}"  { return TOKEN_RIGHT_BRACE; }
    ","  { return TOKEN_COMMA; }         ";"  { return TOKEN_SEMICOLON; }
    "."  { return TOKEN_DOT; }           ":"  { return TOKEN_COLON; }
    "|"  { return TOKEN_BAR; }           "->" { return TOKEN_ARROW; }

    "=>" | "-->" | "==>" | "\xE2\x86\x92"
        { return faulty(in, TOKEN_ARROW, "the arrow of a rule is written ->"); }
    "||"
        { return faulty(in, TOKEN_BAR, "a choice in a pattern is written with one '|'"); }
    "&&" | "&"
        { return faulty(in, TOKEN_STRAY, "tests are joined with ',', as in Token[a=1, b=2]"); }
    "!"
        { return faulty(in, TOKEN_STRAY, "there is no '!' in a pattern; write (?! A) for where A "
                                         "does not follow, or a test such as [f!='x']"); }
    "=~"
        { return mistyped(in, TOKEN_STRAY, "there is no '=~'", "~"); }
    ".." "."* | "\xE2\x80\xA6"
        { return faulty(in, TOKEN_STRAY, "a gap is three dots and the most words that it may "
                                         "skip, as in ...5"); }
    "{" blank* [0-9,] ([0-9A-Za-z,. -]* "}")?
        { return faulty(in, TOKEN_STRAY, "a count is written {2}, {2,} or {2,4}"); }
    "(?"
        { return faulty(in, TOKEN_STRAY, "expected (?= (?! (?<= or (?<!; a capture is written "
                                         "name:A, and a named pattern by its name alone"); }
    "@" | "@" name [./-]
        { return faulty(in, TOKEN_STRAY, "the name of a word list goes in double quotes, as in "
                                         "@\"drugs.csv\""); }
    ['] in_single | ["] in_double
        { return unclosed_element(in, "this quote is not closed on its line"); }
    [`] in_backticks
        { return unclosed_element(in, "this backtick is not closed on its line"); }
    curly_single | curly_double
        { return faulty(in, TOKEN_STRAY, "words go in straight quotes ('), not curly ones"); }
    "#" inline*
        { return faulty(in, TOKEN_STRAY, "a comment starts with //"); }
    [\\^$]
        { return faulty(in, TOKEN_STRAY, "a regular expression goes between slashes, as in "
                                         "/\\d+/"); }
    *   { return stray_character(in); }
    */
}

int scan_declaration(scanner copy) {
    scanner *in = &copy;
    const unsigned char *marker;
    in->cursor = in->start;
    /*!re2c
    "proc" blank+ name blank* "("               { return TOKEN_PROC; }
    "rules" blank+ name blank* "("              { return TOKEN_RULES; }
    "pattern" blank+ name blank* "="            { return TOKEN_PATTERN; }
    "const" blank+ name blank* "="              { return TOKEN_CONST; }
    "test" blank* string blank* [;+\r\n]        { return TOKEN_TEST; }
    "import" blank* string blank* ";"           { return TOKEN_IMPORT; }
    $                                           { return TOKEN_NAME; }
    *                                           { return TOKEN_NAME; }
    */
}
