/* Turns the compiler's messages into diagnostics, and their fixes into code actions. */
#include "frontend/server/exchange.h"
#include "frontend/source.h"

typedef struct checked_document {
    diagnostics *report;
    path_list reads;
    const source_file *file;
    lexed_file lexed;
} checked_document;

static checked_document check(exchange *call) {
    open_document *document = call->document;
    const char *path = sp_buffer_text(&document->path);
    checked_document checked = {0};
    checked.report = call->server->host.check(
        call->memory, server_root(call->server, call->memory, path), &checked.reads);
    checked.file = document_source(call);
    checked.lexed = lexer_scan(call->memory, checked.file);
    return checked;
}

/* The last token that starts at or before the offset, or else the first token. */
static const token *token_at(const checked_document *checked, uint32_t offset) {
    const token *tokens = checked->lexed.tokens.items;
    size_t low = 0;
    for (size_t high = checked->lexed.tokens.count; low + 1 < high;) {
        size_t middle = low + (high - low) / 2;
        if (tokens[middle].at.offset <= offset)
            low = middle;
        else
            high = middle;
    }
    return &tokens[low];
}

/* The place of a message is a point. An editor underlines from there to the end of the token. */
static size_t underlined_size(const checked_document *checked, uint32_t offset) {
    const token *word = token_at(checked, offset);
    uint32_t end = token_end(word).offset;
    return word->at.offset <= offset && offset < end ? end - offset : 0;
}

static position place_of(const checked_document *checked, const diagnostic *entry) {
    return (position){checked->file,
                      entry->at.offset == POSITION_WHOLE_FILE ? 0 : entry->at.offset};
}

/* Quick fixes */

/* A new import goes before the first one, or else at the top of the file. */
static void add_import(exchange *call, sp_buffer *out, const checked_document *checked,
                       const char *name) {
    const token *first = checked->lexed.tokens.items;
    bool has_imports = token_is(first, "import");
    add_edit(call, out, has_imports ? first->at : (position){checked->file, 0}, 0,
             arena_format(call->memory, "import \"%s\";\n%s", name, has_imports ? "" : "\n"));
}

/* Diagnostics */

void problems_begin(const exchange *call, sp_buffer *out, position at, size_t size, int severity,
                    const char *message) {
    json_separate(out);
    sp_buffer_add_text(out, "{\"range\":");
    add_range(call, out, at, size);
    sp_buffer_format(out, ",\"severity\":%d,\"source\":\"spaniel\",\"message\":", severity);
    json_add_text(out, message);
}

static void add_own(const exchange *call, sp_buffer *out, const checked_document *checked,
                    const diagnostic *entry) {
    position at = place_of(checked, entry);
    problems_begin(call, out, at, underlined_size(checked, at.offset),
                   entry->is_error ? SEVERITY_ERROR : SEVERITY_WARNING, entry->message);
    sp_buffer_add_byte(out, '}');
}

/* The import that names the file; or the first one, if the file is imported by another. */
static const token *find_import(arena *memory, const checked_document *checked, const char *name) {
    const token *first = NULL;
    for (const token *word = checked->lexed.tokens.items; word->kind != TOKEN_END; word++) {
        if (!token_is(word, "import") || word[1].kind != TOKEN_STRING)
            continue;
        const char *written = arena_copy(memory, token_text(word + 1) + 1, word[1].size - 2);
        if (strcmp(
                source_relative_path(memory, &(source_file){.path = checked->file->name}, written),
                name) == 0)
            return word + 1;
        first = first ? first : word + 1;
    }
    return first ? first : checked->lexed.tokens.items;
}

/* An error in an imported file shows on the import, with a link to its own place. */
static void add_imported(exchange *call, sp_buffer *out, const checked_document *checked,
                         const diagnostic *entry) {
    position at = {entry->at.file, place_of(checked, entry).offset};
    const token *import = find_import(call->memory, checked, at.file->name);
    const char *slash = strrchr(at.file->name, '/');
    const char *message = arena_format(call->memory, "%s:%u: %s", slash ? slash + 1 : at.file->name,
                                       source_locate(at).line, entry->message);
    problems_begin(call, out, import->at, import->size, SEVERITY_ERROR, message);
    if (at.file->path) {
        sp_buffer_add_text(out, ",\"relatedInformation\":[{\"location\":{\"uri\":");
        add_uri(call, out, at.file->path);
        sp_buffer_add_text(out, ",\"range\":");
        add_range(call, out, at, 0);
        sp_buffer_add_text(out, "},\"message\":\"the error is here\"}]");
    }
    sp_buffer_add_byte(out, '}');
}

void problems_publish(exchange *call, const char *more) {
    open_document *document = call->document;
    sp_buffer *params = arena_buffer(call->memory);
    sp_buffer_add_text(params, "{\"uri\":");
    json_add_text(params, sp_buffer_text(&document->uri));
    sp_buffer_format(params, ",\"version\":%u,\"diagnostics\":[%s%s%s]}", document->version,
                     sp_buffer_text(&document->problems),
                     document->problems.size > 0 && *more ? "," : "", more);
    params->failed |= document->problems.failed;
    exchange_notify(call, "textDocument/publishDiagnostics", params);
}

static void list_problems(exchange *call) {
    open_document *document = call->document;
    checked_document checked = check(call);
    const source_file *reported = NULL;
    for (size_t i = 0; i < checked.report->entries.count; i++) {
        const diagnostic *entry = checked.report->entries.items[i];
        if (entry->at.file->index == 0) {
            add_own(call, &document->problems, &checked, entry);
            document->has_fixes |= entry->fix.kind != FIX_NONE;
        } else if (entry->is_error && entry->at.file != reported) {
            add_imported(call, &document->problems, &checked, entry);
            reported = entry->at.file;
        }
    }
    for (size_t i = 0; i < checked.reads.count; i++) {
        const char *path = real_path(call->memory, checked.reads.items[i]);
        sp_buffer_add(&document->reads, path, strlen(path) + 1);
    }
    for (const token *word = checked.lexed.tokens.items; word->kind != TOKEN_END; word++)
        document->needs_tests |= word->kind == TOKEN_TEST && checked.report->error_count == 0;
}

void problems_check(exchange *call) {
    open_document *document = call->document;
    sp_buffer_clear(&document->problems);
    sp_buffer_clear(&document->reads);
    document->has_fixes = false;
    if (document->text.size <= SOURCE_MAX_SIZE) {
        list_problems(call);
    } else {
        position start = {source_create(call->memory, "", "", 0), 0};
        problems_begin(call, &document->problems, start, 0, SEVERITY_ERROR,
                       "the file is too large for a program");
        sp_buffer_add_byte(&document->problems, '}');
    }
    problems_publish(call, "");
}

/* Code actions */

static void add_action(exchange *call, const checked_document *checked, const diagnostic *entry,
                       quick_fix fix) {
    sp_buffer *out = call->result;
    json_separate(out);
    sp_buffer_add_text(out, "{\"kind\":\"quickfix\",\"isPreferred\":true,\"title\":");
    json_add_text(out, fix.kind == FIX_IMPORT
                           ? arena_format(call->memory, "Import \"%s\"", fix.text)
                           : arena_format(call->memory, "Change to %s", fix.text));
    sp_buffer_add_text(out, ",\"diagnostics\":[");
    add_own(call, out, checked, entry);
    sp_buffer_add_text(out, "],\"edit\":{\"changes\":{");
    json_add_text(out, sp_buffer_text(&call->document->uri));
    sp_buffer_add_text(out, ":[");
    if (fix.kind == FIX_IMPORT)
        add_import(call, out, checked, fix.text);
    else
        add_edit(call, out, fix.at, fix.size, fix.text);
    sp_buffer_add_text(out, "]}}}");
}

/* Offers the fixes for every message on the lines of the range. */
void problems_offer_fixes(exchange *call) {
    uint32_t first, last;
    if (!json_unsigned(json_get(call->params, "range.start.line"), &first) ||
        !json_unsigned(json_get(call->params, "range.end.line"), &last)) {
        exchange_fail(call, RPC_INVALID_PARAMS, "expected a range");
        return;
    }
    sp_buffer_add_byte(call->result, '[');
    /* Some editors ask at each move of the cursor, so the usual answer must cost nothing. */
    if (call->document->has_fixes || call->document->needs_check) {
        checked_document checked = check(call);
        for (size_t i = 0; i < checked.report->entries.count; i++) {
            const diagnostic *entry = checked.report->entries.items[i];
            if (entry->at.file->index != 0)
                continue;
            uint32_t line = source_locate(place_of(&checked, entry)).line - 1;
            quick_fix fix = entry->fix;
            if (fix.kind != FIX_NONE && first <= line && line <= last)
                add_action(call, &checked, entry, fix);
        }
    }
    sp_buffer_add_byte(call->result, ']');
}
