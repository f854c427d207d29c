/* The lexer for the runtime's own C. re2c turns this file into C. */
#include "codegen/driver/amalgam/c_lexer.h"

static int scan(const char **start, const char **end) {
    const unsigned char *cursor = (const unsigned char *)*end, *marker = NULL;
    int kind;
again:
    *start = (const char *)cursor;
    /*!re2c
        re2c:define:YYCTYPE = "unsigned char";
        re2c:define:YYCURSOR = cursor;
        re2c:define:YYMARKER = marker;
        re2c:yyfill:enable = 0;

        word = [A-Za-z_][A-Za-z0-9_]*;
        number = [0-9][A-Za-z0-9_.]*;
        escape = "\\" [^\x00];
        string = ["] ([^"\\\n\x00] | escape)* ["];
        character = ['] ([^'\\\n\x00] | escape)+ ['];
        comment = "/*" ([^*\x00] | "*"+ [^*/\x00])* "*"+ "/" | "//" [^\n\x00]*;

        ([ \t] | "\\\n")+           { goto again; }
        word                        { kind = C_WORD; goto done; }
        ("." | "->") word           { kind = C_MEMBER; goto done; }
        number | string | character { kind = C_LITERAL; goto done; }
        comment                     { kind = C_COMMENT; goto done; }
        "&&"                        { kind = C_AND; goto done; }
        "||"                        { kind = C_OR; goto done; }
        "=="                        { kind = C_EQUAL; goto done; }
        "!="                        { kind = C_NOT_EQUAL; goto done; }
        [\x00]                      { cursor--; kind = C_END; goto done; }
        *                           { kind = cursor[-1]; goto done; }
    */
done:
    *end = (const char *)cursor;
    return kind;
}

c_token c_lexer_next(const char **cursor) {
    const char *start;
    int kind = scan(&start, cursor);
    return (c_token){kind, {start, (size_t)(*cursor - start)}};
}

const c_token *c_lexer_split(arena *memory, sp_slice text) {
    LIST(c_token) tokens = {0};
    const c_token edge = {C_END, {"", 0}};
    const char *cursor = text.bytes, *end = text.bytes + text.size;
    LIST_ADD(memory, tokens, edge);
    while (cursor < end) {
        c_token token = c_lexer_next(&cursor);
        if (token.kind != C_COMMENT && token.kind != '\n' && cursor <= end)
            LIST_ADD(memory, tokens, token);
    }
    LIST_ADD(memory, tokens, edge);
    return tokens.items + 1;
}

const c_token *c_token_after(const c_token *token) {
    for (int depth = 0;; token++) {
        depth += token->kind == '(' || token->kind == '[' || token->kind == '{';
        depth -= token->kind == ')' || token->kind == ']' || token->kind == '}';
        if (depth <= 0 || token[1].kind == C_END)
            return token + 1;
    }
}

const c_token *c_range_find(c_range range, int kind) {
    const c_token *token = range.first;
    while (token < range.end && token->kind != kind)
        token = c_token_after(token);
    return token < range.end ? token : range.end;
}
