/* Sends the input to the language server in three ways: as raw bytes, a line to a message, and as
 * the text of a document that every request is then made about. All that the server sends back must
 * be JSON. The linker replaces the reading of files, so no input can name a real one. */
#include "frontend/server/json.h"
#include "frontend/server/server.h"

#include <stdlib.h>

#define DOCUMENT "\"textDocument\":{\"uri\":\"untitled:a\""

bool refuse_file(const char *path, size_t max_size, sp_buffer *text,
                 sp_buffer *message) __asm__("__wrap_sp_read_text_file");
bool refuse_file(const char *path, size_t max_size, sp_buffer *text, sp_buffer *message) {
    (void)path, (void)max_size, (void)text;
    sp_buffer_add_text(message, "there is no such file");
    return false;
}

static diagnostics *check(arena *memory, program_root root, path_list *files) {
    diagnostics *report = ARENA_NEW(memory, diagnostics);
    report->memory = memory;
    frontend_load_root(report, root, NULL);
    diagnostics_settle(report);
    LIST_ADD(memory, *files, root.path);
    return report;
}

static void list_nothing(arena *memory, const char *folder, path_list *files) {
    (void)memory, (void)folder, (void)files;
}

static void check_replies(language_server *server) {
    const char *at = sp_buffer_text(&server->output), *end = at + server->output.size;
    while (at < end) {
        char *digits_end;
        size_t size = strtoul(at + strlen("Content-Length:"), &digits_end, 10);
        at = digits_end + strlen("\r\n\r\n");
        if (json_problem((sp_slice){at, size}))
            abort();
        at += size;
    }
    sp_buffer_clear(&server->output);
}

static void send_body(language_server *server, const char *bytes, size_t size) {
    sp_buffer header = {0};
    sp_buffer_format(&header, "Content-Length: %zu\r\n\r\n", size);
    server_receive(server, header.bytes, header.size);
    server_receive(server, bytes, size);
    sp_buffer_free(&header);
    while (server_check_next(server))
        continue;
    check_replies(server);
}

static void send_and_clear(language_server *server, sp_buffer *body) {
    send_body(server, body->bytes, body->size);
    sp_buffer_clear(body);
}

/* The size of the input chooses the position. */
static void ask_everything(language_server *server, const char *bytes, size_t size) {
    static const char *const methods[] = {"hover",          "definition", "references",
                                          "rename",         "completion", "codeAction",
                                          "documentSymbol", "formatting", "semanticTokens/full"};
    sp_buffer body = {0};
    sp_buffer_add_text(&body, "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"initialize\"}");
    send_and_clear(server, &body);
    sp_buffer_add_text(&body, "{\"jsonrpc\":\"2.0\",\"method\":\"textDocument/didOpen\","
                              "\"params\":{" DOCUMENT ",\"text\":");
    json_add_bytes(&body, bytes, size);
    sp_buffer_add_text(&body, "}}}");
    send_and_clear(server, &body);
    for (size_t i = 0; i < SP_COUNT(methods); i++) {
        sp_buffer_format(&body,
                         "{\"jsonrpc\":\"2.0\",\"id\":1,\"method\":\"textDocument/%s\","
                         "\"params\":{" DOCUMENT "},\"newName\":\"x\","
                         "\"position\":{\"line\":%zu,\"character\":%zu},"
                         "\"range\":{\"start\":{\"line\":0},\"end\":{\"line\":99}}}}",
                         methods[i], size % 5, size % 41);
        send_and_clear(server, &body);
    }
    sp_buffer_free(&body);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *bytes = (const char *)data;
    language_server server = {.host = {.check = check, .list_sources = list_nothing}};
    ask_everything(&server, bytes, size);
    for (size_t at = 0; at < size;) {
        const char *end = memchr(bytes + at, '\n', size - at);
        size_t length = end ? (size_t)(end - bytes) - at : size - at;
        send_body(&server, bytes + at, length);
        at += length + 1;
    }
    server_receive(&server, bytes, size);
    check_replies(&server);
    server_free(&server);
    return 0;
}
