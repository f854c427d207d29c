/* The texts that the editor has open, and the translation between the protocol's URIs and positions
 * and the compiler's paths and byte offsets. */
#include "frontend/server/exchange.h"
#include "frontend/source.h"
#include "runtime/core/text/utf8.h"

#include <ctype.h>
#include <limits.h>
#include <stdlib.h>

/* Names */

const char *uri_to_path(arena *memory, const char *uri) {
    const char *at = uri;
    if (strncmp(uri, "file://localhost/", strlen("file://localhost/")) == 0)
        at += strlen("file://localhost");
    else if (strncmp(uri, "file:///", strlen("file:///")) == 0)
        at += strlen("file://");
    else if (strncmp(uri, "file:/", strlen("file:/")) == 0)
        at += strlen("file:");
    else
        return uri;
    char *path = arena_allocate(memory, strlen(at) + 1, 1);
    for (size_t size = 0; *at; size++) {
        if (at[0] == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            path[size] = (char)strtol((char[]){at[1], at[2], '\0'}, NULL, 16);
            at += 3;
        } else {
            path[size] = *at++;
        }
    }
    return path;
}

const char *real_path(arena *memory, const char *path) {
    char resolved[PATH_MAX];
    return realpath(path, resolved) ? arena_format(memory, "%s", resolved) : path;
}

/* An open document keeps the editor's own spelling, or the editor might open it a second time. */
void add_uri(exchange *call, sp_buffer *out, const char *path) {
    path = real_path(call->memory, path);
    for (open_document *open = call->server->documents; open; open = open->next) {
        if (strcmp(real_path(call->memory, sp_buffer_text(&open->path)), path) == 0) {
            json_add_text(out, sp_buffer_text(&open->uri));
            return;
        }
    }
    sp_buffer_add_text(out, "\"file://");
    for (const char *at = path; *at; at++) {
        if (isalnum((unsigned char)*at) || strchr("/-._~", *at))
            sp_buffer_add_byte(out, *at);
        else
            sp_buffer_format(out, "%%%02X", (unsigned char)*at);
    }
    sp_buffer_add_byte(out, '"');
}

/* Positions */

/* The code units that a byte adds. The first byte of a character counts for all of it. */
static uint32_t units_of(position_encoding encoding, char byte) {
    if (encoding == ENCODING_UTF8)
        return 1;
    if (sp_utf8_continues(byte))
        return 0;
    return encoding == ENCODING_UTF16 && (unsigned char)byte >= 0xF0 ? 2 : 1;
}

/* A position past the end of its line or of the text means that end. */
bool document_offset(exchange *call, sp_slice where, uint32_t *offset) {
    uint32_t line, character;
    if (!json_unsigned(json_get(where, "line"), &line) ||
        !json_unsigned(json_get(where, "character"), &character)) {
        exchange_fail(call, RPC_INVALID_PARAMS, "a position needs a line and a character, from 0");
        return false;
    }
    const char *text = sp_buffer_text(&call->document->text);
    size_t size = call->document->text.size, at = 0;
    for (; at < size && line > 0; at++)
        line -= text[at] == '\n' || (text[at] == '\r' && text[at + 1] != '\n');
    for (size_t units = 0; at < size && text[at] != '\n' && text[at] != '\r'; at++) {
        units += units_of(call->server->encoding, text[at]);
        if (units > character)
            break;
    }
    while (at > 0 && sp_utf8_continues(text[at]))
        at--;
    *offset = (uint32_t)at;
    return true;
}

editor_position editor_position_of(const exchange *call, position at) {
    location spot = source_locate(at);
    uint32_t bytes = (uint32_t)(at.file->text + at.offset - spot.text);
    bool is_ascii = bytes == spot.column - 1;
    if (is_ascii || call->server->encoding == ENCODING_UTF8)
        return (editor_position){spot.line - 1, bytes};
    uint32_t units = 0;
    for (uint32_t i = 0; i < bytes; i++)
        units += units_of(call->server->encoding, spot.text[i]);
    return (editor_position){spot.line - 1, units};
}

void add_range(const exchange *call, sp_buffer *out, position at, size_t size) {
    editor_position start = editor_position_of(call, at);
    editor_position end = editor_position_of(call, (position){at.file, at.offset + (uint32_t)size});
    sp_buffer_format(
        out, "{\"start\":{\"line\":%u,\"character\":%u},\"end\":{\"line\":%u,\"character\":%u}}",
        start.line, start.character, end.line, end.character);
}

void add_edit(const exchange *call, sp_buffer *out, position at, size_t size, const char *text) {
    json_separate(out);
    sp_buffer_add_text(out, "{\"range\":");
    add_range(call, out, at, size);
    sp_buffer_add_text(out, ",\"newText\":");
    json_add_text(out, text);
    sp_buffer_add_byte(out, '}');
}

/* Programs */

program_root server_root(const language_server *server, arena *memory, const char *path) {
    LIST(embedded_file) unsaved = {0};
    for (open_document *open = server->documents; open; open = open->next) {
        embedded_file file = {sp_buffer_text(&open->path), sp_buffer_text(&open->text),
                              open->text.size};
        if (file.size <= SOURCE_MAX_SIZE)
            LIST_ADD(memory, unsaved, file);
    }
    LIST_ADD(memory, unsaved, (embedded_file){0});
    return (program_root){
        .path = path, .may_be_module = true, .unsaved = unsaved.items, .regular_files_only = true};
}

const program *document_load(exchange *call, const char *path) {
    diagnostics *report = ARENA_NEW(call->memory, diagnostics);
    report->memory = call->memory;
    const program *whole = frontend_load_root(report, server_root(call->server, call->memory, path),
                                              call->server->host.standard_files);
    return whole->scope ? whole : NULL;
}

/* Opening, changing and closing */

static void mark_stale(language_server *server, open_document *document) {
    document->needs_check = true;
    document->needs_tests = false;
    if (server->tested == document)
        server->tested = NULL;
}

void documents_recheck_all(exchange *call) {
    for (open_document *open = call->server->documents; open; open = open->next)
        mark_stale(call->server, open);
}

/* Marks the call's document, and those that import it. */
static void note_change(exchange *call) {
    const char *path = real_path(call->memory, sp_buffer_text(&call->document->path));
    mark_stale(call->server, call->document);
    for (open_document *open = call->server->documents; open; open = open->next)
        if (memmem(sp_buffer_text(&open->reads), open->reads.size, path, strlen(path) + 1))
            mark_stale(call->server, open);
}

static open_document *find_by_uri(const language_server *server, const char *uri) {
    open_document *open = server->documents;
    while (open && strcmp(sp_buffer_text(&open->uri), uri) != 0)
        open = open->next;
    return open;
}

bool documents_find(exchange *call) {
    const char *uri = json_text(call->memory, json_get(call->params, "textDocument.uri")).bytes;
    call->document = uri ? find_by_uri(call->server, uri) : NULL;
    if (!uri)
        exchange_fail(call, RPC_INVALID_PARAMS, "expected textDocument.uri");
    else if (!call->document)
        exchange_fail(call, RPC_INVALID_PARAMS, "the document %s is not open", uri);
    return call->document != NULL;
}

static void take_out(language_server *server, const open_document *document) {
    for (open_document **link = &server->documents; *link; link = &(*link)->next) {
        if (*link == document) {
            *link = document->next;
            return;
        }
    }
}

static void begin_change(exchange *call) {
    open_document *document = call->document;
    take_out(call->server, document);
    document->next = call->server->documents;
    call->server->documents = document;
    json_unsigned(json_get(call->params, "textDocument.version"), &document->version);
    note_change(call);
}

static void replace_text(exchange *call, size_t begin, size_t end, sp_slice inserted) {
    sp_buffer *text = &call->document->text;
    if (!sp_buffer_reserve(text, inserted.size))
        arena_give_up(call->memory);
    memmove(text->bytes + begin + inserted.size, text->bytes + end, text->size - end);
    memcpy(text->bytes + begin, inserted.bytes, inserted.size);
    text->size = text->size - (end - begin) + inserted.size;
}

void documents_open(exchange *call) {
    const char *uri = json_text(call->memory, json_get(call->params, "textDocument.uri")).bytes;
    sp_slice text = json_text(call->memory, json_get(call->params, "textDocument.text"));
    if (!uri || !text.bytes) {
        exchange_fail(call, RPC_INVALID_PARAMS, "expected textDocument.uri and textDocument.text");
        return;
    }
    const char *path = uri_to_path(call->memory, uri);
    call->document = find_by_uri(call->server, uri);
    if (!call->document) {
        call->document = calloc(1, sizeof *call->document);
        if (!call->document)
            arena_give_up(call->memory);
        sp_buffer_add_text(&call->document->uri, uri);
        sp_buffer_add_text(&call->document->path, path);
    }
    begin_change(call);
    replace_text(call, 0, call->document->text.size, text);
}

static void apply_change(exchange *call, sp_slice change) {
    sp_slice range = json_get(change, "range");
    sp_slice text = json_text(call->memory, json_get(change, "text"));
    uint32_t begin = 0, end = (uint32_t)call->document->text.size;
    bool has_range = range.size > 0 && !sp_slice_is(range, "null");
    if (has_range && !(document_offset(call, json_get(range, "start"), &begin) &&
                       document_offset(call, json_get(range, "end"), &end)))
        return;
    if (!text.bytes)
        exchange_fail(call, RPC_INVALID_PARAMS, "a change needs a text");
    else if (end < begin)
        exchange_fail(call, RPC_INVALID_PARAMS, "a range ends before it starts");
    else if (call->document->text.size - (end - begin) + text.size > SP_MAX_LSP_MESSAGE)
        exchange_fail(call, RPC_INVALID_PARAMS, "the document grows too large");
    else
        replace_text(call, begin, end, text);
}

void documents_change(exchange *call) {
    begin_change(call);
    json_slices changes = json_elements(call->memory, json_get(call->params, "contentChanges"));
    for (size_t i = 0; i < changes.count && !call->error; i++)
        apply_change(call, changes.items[i]);
}

const source_file *document_source(exchange *call) {
    open_document *document = call->document;
    return source_create(call->memory, sp_buffer_text(&document->path),
                         sp_buffer_text(&document->text), document->text.size);
}

void document_free(open_document *document) {
    sp_buffer_free(&document->uri);
    sp_buffer_free(&document->path);
    sp_buffer_free(&document->text);
    sp_buffer_free(&document->problems);
    sp_buffer_free(&document->reads);
    free(document);
}

void documents_close(exchange *call) {
    note_change(call);
    sp_buffer_clear(&call->document->problems);
    problems_publish(call, "");
    take_out(call->server, call->document);
    document_free(call->document);
    call->document = NULL;
}
