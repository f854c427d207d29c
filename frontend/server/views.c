/* The requests about a whole document: its outline, its formatting and its semantic tokens. */
#include "frontend/format/format.h"
#include "frontend/server/exchange.h"
#include "frontend/source.h"
#include "frontend/syntax/outline.h"

/* Outline */

/* The protocol's numbers for kinds of symbols. */
enum { SYMBOL_FUNCTION = 12, SYMBOL_CONSTANT = 14, SYMBOL_STRUCT = 23, SYMBOL_EVENT = 24 };

static int symbol_kind(const token *word) {
    switch (word->kind) {
    case TOKEN_PROC:
    case TOKEN_RULES: return SYMBOL_FUNCTION;
    case TOKEN_CONST: return SYMBOL_CONSTANT;
    case TOKEN_PATTERN: return SYMBOL_STRUCT;
    case TOKEN_TEST: return SYMBOL_EVENT;
    default: return 0;
    }
}

/* The declaration runs from `first` to `last`, and its name is the token after the first. */
static void add_symbol(exchange *call, const token *first, const token *last) {
    sp_buffer *out = call->result;
    json_separate(out);
    sp_buffer_format(out, "{\"kind\":%d,\"name\":", symbol_kind(first));
    json_add_bytes(out, token_text(first + 1), first[1].size);
    if (call->server->has_nested_symbols) {
        sp_buffer_format(out, ",\"detail\":\"%.*s\",\"selectionRange\":", (int)first->size,
                         token_text(first));
        add_range(call, out, first[1].at, first[1].size);
    } else {
        sp_buffer_add_text(out, ",\"location\":{\"uri\":");
        json_add_text(out, sp_buffer_text(&call->document->uri));
    }
    sp_buffer_add_text(out, ",\"range\":");
    add_range(call, out, first->at, token_end(last).offset - first->at.offset);
    sp_buffer_add_text(out, call->server->has_nested_symbols ? "}" : "}}");
}

void answer_outline(exchange *call) {
    sp_buffer_add_byte(call->result, '[');
    const token *word = lexer_scan(call->memory, document_source(call)).tokens.items;
    for (; word->kind != TOKEN_END; word++) {
        if (!symbol_kind(word) || !outline_starts_declaration(word))
            continue;
        const token *last = word + 1;
        while (!outline_starts_declaration(last + 1) && last[1].kind != TOKEN_TEST)
            last++;
        add_symbol(call, word, last);
    }
    sp_buffer_add_byte(call->result, ']');
}

/* Formatting */

/* A file that does not parse stays as it is. Its diagnostics say why. */
void answer_formatting(exchange *call) {
    const source_file *file = document_source(call);
    sp_buffer *tidy = arena_buffer(call->memory);
    if (!format_source(&(diagnostics){.memory = call->memory}, file, tidy))
        return;
    const char *text = sp_buffer_text(tidy);
    sp_buffer *out = call->result;
    out->failed |= tidy->failed;
    sp_buffer_add_byte(out, '[');
    if (tidy->size != file->size || memcmp(text, file->text, file->size) != 0) {
        sp_buffer_add_text(out, "{\"range\":");
        add_range(call, out, (position){file, 0}, file->size);
        sp_buffer_add_text(out, ",\"newText\":");
        json_add_bytes(out, text, tidy->size);
        sp_buffer_add_byte(out, '}');
    }
    sp_buffer_add_byte(out, ']');
}

/* Semantic tokens. Only names have them, since an editor's own grammar colours the rest. */

/* The bits follow the order of `tokenModifiers` below. */
enum { DECLARATION = 1, READONLY = 2, DEFAULT_LIBRARY = 4 };

static const char *const token_types[] = {"keyword",   "function", "variable", "macro",
                                          "parameter", "type",     "property"};

static const struct {
    const char *type; /* NULL for what is left to the grammar. */
    unsigned modifiers;
} styles[] = {
    [MENTION_KEYWORD] = {"keyword", 0},
    [MENTION_PROCEDURE] = {"function", 0},
    [MENTION_BUILTIN] = {"function", DEFAULT_LIBRARY},
    [MENTION_CONSTANT] = {"variable", READONLY},
    [MENTION_PATTERN] = {"macro", 0},
    [MENTION_PARAMETER] = {"parameter", 0},
    [MENTION_VARIABLE] = {"variable", 0},
    [MENTION_CAPTURE] = {"parameter", 0},
    [MENTION_TYPE] = {"type", 0},
    [MENTION_FIELD] = {"property", 0},
    [MENTION_IMPORT] = {NULL, 0},
    [MENTION_WORD_LIST] = {NULL, 0},
};

void add_token_legend(sp_buffer *out) {
    sp_buffer_add_text(out, "{\"tokenTypes\":[");
    for (size_t i = 0; i < SP_COUNT(token_types); i++) {
        json_separate(out);
        json_add_text(out, token_types[i]);
    }
    sp_buffer_add_text(out,
                       "],\"tokenModifiers\":[\"declaration\",\"readonly\",\"defaultLibrary\"]}");
}

static size_t type_number(const char *type) {
    size_t number = 0;
    while (strcmp(token_types[number], type) != 0)
        number++;
    return number;
}

/* Each token is five numbers, and its place is given from the start of the one before. */
void answer_semantic_tokens(exchange *call) {
    const program *whole = document_load(call, sp_buffer_text(&call->document->path));
    file_mentions found = mentions_find(call->memory, whole, whole->files.items[0]);
    editor_position last = {0};
    sp_buffer_add_text(call->result, "{\"data\":[");
    for (size_t i = 0; i < found.all.count; i++) {
        const mention *name = found.all.items[i];
        if (!styles[name->kind].type || name->size == 0)
            continue;
        editor_position start = editor_position_of(call, name->at);
        editor_position end =
            editor_position_of(call, (position){name->at.file, name->at.offset + name->size});
        json_separate(call->result);
        sp_buffer_format(call->result, "%u,%u,%u,%zu,%u", start.line - last.line,
                         start.character - (start.line == last.line ? last.character : 0),
                         end.character - start.character, type_number(styles[name->kind].type),
                         styles[name->kind].modifiers |
                             (mention_is_definition(name) ? DECLARATION : 0));
        last = start;
    }
    sp_buffer_add_text(call->result, "]}");
}
