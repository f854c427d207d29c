/* Cuts the client's bytes into messages, checks each, and hands it to the function for its method.
 * A message is a header, a blank line and a JSON-RPC object:
 *
 *     Content-Length: 44\r\n\r\n{"jsonrpc":"2.0","id":1,"method":"shutdown"}
 */
#include "frontend/server/exchange.h"
#include "frontend/source.h"

#include <ctype.h>
#include <stdlib.h>
#include <strings.h>

#define LENGTH_FIELD "Content-Length:"
#define HEADER_END "\r\n\r\n"
enum { MAX_HEADER = 1 << 16 };

/* Sending */

static void send_message(language_server *server, sp_buffer *body) {
    sp_buffer_format(&server->output, LENGTH_FIELD " %zu" HEADER_END, body->size);
    sp_buffer_add(&server->output, body->bytes, body->size);
    server->output.failed |= body->failed;
    sp_buffer_free(body);
}

static void send_error(language_server *server, sp_slice id, int code, const char *message) {
    if (id.size == 0)
        id = (sp_slice){"null", strlen("null")};
    sp_buffer body = {0};
    sp_buffer_format(&body, "{\"jsonrpc\":\"2.0\",\"id\":%.*s,\"error\":{\"code\":%d,\"message\":",
                     (int)id.size, id.bytes, code);
    json_add_text(&body, message);
    sp_buffer_add_text(&body, "}}");
    send_message(server, &body);
}

static void send_result(const exchange *call) {
    sp_buffer body = {0};
    sp_buffer_format(&body, "{\"jsonrpc\":\"2.0\",\"id\":%.*s,\"result\":%s}", (int)call->id.size,
                     call->id.bytes, call->result->size ? sp_buffer_text(call->result) : "null");
    send_message(call->server, &body);
}

/* A notification has no reply, so what is wrong with one goes to the client's log. */
static void send_log(language_server *server, const char *message) {
    sp_buffer body = {0};
    sp_buffer_add_text(&body, "{\"jsonrpc\":\"2.0\",\"method\":\"window/logMessage\","
                              "\"params\":{\"type\":1,\"message\":");
    json_add_text(&body, message);
    sp_buffer_add_text(&body, "}}");
    send_message(server, &body);
}

void exchange_notify(exchange *call, const char *method, sp_buffer *params) {
    if (params->failed)
        arena_give_up(call->memory);
    sp_buffer body = {0};
    sp_buffer_format(&body, "{\"jsonrpc\":\"2.0\",\"method\":\"%s\",\"params\":%s}", method,
                     sp_buffer_text(params));
    send_message(call->server, &body);
}

void exchange_fail(exchange *call, int code, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    call->error = arena_vformat(call->memory, format, arguments);
    va_end(arguments);
    call->error_code = code;
}

/* The life of the server */

static const char *const encoding_names[] = {[ENCODING_UTF16] = "\"utf-16\"",
                                             [ENCODING_UTF8] = "\"utf-8\"",
                                             [ENCODING_UTF32] = "\"utf-32\""};

/* The client lists its favourite first. */
static position_encoding choose_encoding(json_slices offered) {
    for (size_t i = 0; i < offered.count; i++)
        for (size_t known = 0; known < SP_COUNT(encoding_names); known++)
            if (sp_slice_is(offered.items[i], encoding_names[known]))
                return (position_encoding)known;
    return ENCODING_UTF16;
}

static void add_folder(exchange *call, sp_slice value) {
    const char *uri = json_text(call->memory, value).bytes;
    if (uri) {
        const char *path = uri_to_path(call->memory, uri);
        sp_buffer_add(&call->server->folders, path, strlen(path) + 1);
    }
}

static void initialize(exchange *call) {
    language_server *server = call->server;
    arena *memory = call->memory;
    if (server->is_initialized) {
        exchange_fail(call, RPC_INVALID_REQUEST, "the server is initialized already");
        return;
    }
    server->is_initialized = true;
    sp_slice client = json_get(call->params, "capabilities");
    server->encoding =
        choose_encoding(json_elements(memory, json_get(client, "general.positionEncodings")));
    json_slices formats =
        json_elements(memory, json_get(client, "textDocument.hover.contentFormat"));
    for (size_t i = 0; i < formats.count; i++)
        server->has_markdown |= sp_slice_is(formats.items[i], "\"markdown\"");
    server->has_nested_symbols = sp_slice_is(
        json_get(client, "textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"), "true");
    json_slices folders = json_elements(memory, json_get(call->params, "workspaceFolders"));
    for (size_t i = 0; i < folders.count; i++)
        add_folder(call, json_get(folders.items[i], "uri"));
    if (folders.count == 0)
        add_folder(call, json_get(call->params, "rootUri"));

    sp_buffer_format(
        call->result,
        "{\"serverInfo\":{\"name\":\"spaniel\",\"version\":\"" SPANIEL_VERSION "\"},"
        "\"capabilities\":{\"positionEncoding\":%s,"
        "\"textDocumentSync\":{\"openClose\":true,\"change\":2,\"save\":true},"
        "\"hoverProvider\":true,\"definitionProvider\":true,\"referencesProvider\":true,"
        "\"renameProvider\":{\"prepareProvider\":true},\"documentSymbolProvider\":true,"
        "\"documentFormattingProvider\":true,"
        "\"codeActionProvider\":{\"codeActionKinds\":[\"quickfix\"]},"
        "\"completionProvider\":{\"triggerCharacters\":[\".\",\"@\"]},"
        "\"semanticTokensProvider\":{\"full\":true,\"legend\":",
        encoding_names[server->encoding]);
    add_token_legend(call->result);
    sp_buffer_add_text(call->result, "}}}");
}

static void shut_down(exchange *call) {
    call->server->is_shut_down = true;
}

/* Dispatch */

enum { IS_REQUEST = 1, HAS_DOCUMENT = 2, HAS_POSITION = 4 };
enum { ON_DOCUMENT = IS_REQUEST | HAS_DOCUMENT, ON_POSITION = ON_DOCUMENT | HAS_POSITION };

typedef struct method {
    const char *name;
    unsigned traits;
    void (*handle)(exchange *call);
} method;

static const method methods[] = {
    {"initialize", IS_REQUEST, initialize},
    {"shutdown", IS_REQUEST, shut_down},
    {"textDocument/didOpen", 0, documents_open},
    {"textDocument/didChange", HAS_DOCUMENT, documents_change},
    {"textDocument/didClose", HAS_DOCUMENT, documents_close},
    {"textDocument/didSave", 0, documents_recheck_all},
    {"workspace/didChangeWatchedFiles", 0, documents_recheck_all},
    {"textDocument/codeAction", ON_DOCUMENT, problems_offer_fixes},
    {"textDocument/hover", ON_POSITION, answer_hover},
    {"textDocument/definition", ON_POSITION, answer_definition},
    {"textDocument/references", ON_POSITION, answer_references},
    {"textDocument/prepareRename", ON_POSITION, answer_prepare_rename},
    {"textDocument/rename", ON_POSITION, answer_rename},
    {"textDocument/completion", ON_POSITION, answer_completion},
    {"textDocument/documentSymbol", ON_DOCUMENT, answer_outline},
    {"textDocument/formatting", ON_DOCUMENT, answer_formatting},
    {"textDocument/semanticTokens/full", ON_DOCUMENT, answer_semantic_tokens},
};

static const method *find_method(const char *name, bool is_request) {
    for (size_t i = 0; i < SP_COUNT(methods); i++)
        if (strcmp(methods[i].name, name) == 0 && (methods[i].traits & IS_REQUEST) == is_request)
            return &methods[i];
    return NULL;
}

static void perform(exchange *call, const method *chosen) {
    if (chosen->traits & HAS_DOCUMENT && !documents_find(call))
        return;
    if (chosen->traits & HAS_POSITION &&
        !document_offset(call, json_get(call->params, "position"), &call->offset))
        return;
    if (chosen->traits & IS_REQUEST && call->document &&
        call->document->text.size > SOURCE_MAX_SIZE)
        exchange_fail(call, RPC_REQUEST_FAILED, "the file is too large for a program");
    else
        chosen->handle(call);
}

static void dispatch(exchange *call, const char *name) {
    language_server *server = call->server;
    bool is_request = call->id.size > 0;
    const method *chosen = find_method(name, is_request);
    if (!is_request && strcmp(name, "exit") == 0)
        server->has_exited = true;
    else if (!is_request && (!chosen || !server->is_initialized || server->is_shut_down))
        return; /* The protocol has these dropped in silence. */
    else if (server->is_shut_down)
        exchange_fail(call, RPC_INVALID_REQUEST, "the server has been shut down");
    else if (!server->is_initialized && !(chosen && chosen->handle == initialize))
        exchange_fail(call, RPC_NOT_INITIALIZED, "the first request must be 'initialize'");
    else if (!chosen)
        exchange_fail(call, RPC_METHOD_NOT_FOUND, "there is no method '%s'", name);
    else
        perform(call, chosen);
}

static bool is_identifier(sp_slice id) {
    const char *digits = id.bytes + (id.bytes[0] == '-');
    return id.bytes[0] == '"' || isdigit((unsigned char)*digits);
}

static void handle_message(exchange *call, const void *context) {
    sp_slice message = *(const sp_slice *)context;
    const char *problem = json_problem(message);
    if (problem) {
        send_error(call->server, call->id, RPC_PARSE_ERROR,
                   arena_format(call->memory, "the message is not JSON: %s", problem));
        return;
    }
    sp_slice id = json_get(message, "id");
    const char *name = json_text(call->memory, json_get(message, "method")).bytes;
    if (!name && (json_get(message, "result").size || json_get(message, "error").size))
        return; /* This is a response, and the server makes no requests. */
    if (id.size > 0 && is_identifier(id))
        call->id = id;
    if (!name || id.size != call->id.size ||
        !sp_slice_is(json_get(message, "jsonrpc"), "\"2.0\"")) {
        send_error(call->server, call->id, RPC_INVALID_REQUEST,
                   "a message needs \"jsonrpc\":\"2.0\" and a method, and any id must be a number "
                   "or a string");
        return;
    }
    call->params = json_get(message, "params");
    dispatch(call, name);
    if (call->result->failed)
        arena_give_up(call->memory);
    if (call->error && id.size > 0)
        send_error(call->server, id, call->error_code, call->error);
    else if (call->error)
        send_log(call->server, arena_format(call->memory, "%s: %s", name, call->error));
    else if (id.size > 0)
        send_result(call);
}

typedef void exchange_work(exchange *call, const void *context);

/* This is apart from its caller, so that the jump clobbers nothing that is read afterwards. */
static void work_within_memory(exchange *call, exchange_work *work, const void *context) {
    if (setjmp(*call->memory->on_exhaustion) == 0) {
        call->result = arena_buffer(call->memory);
        work(call, context);
    } else if (call->id.size > 0) {
        send_error(call->server, call->id, RPC_INTERNAL_ERROR, "out of memory");
    } else {
        send_log(call->server, "out of memory");
    }
}

static void with_arena(exchange call, exchange_work *work, const void *context) {
    jmp_buf exhausted;
    arena memory = {.on_exhaustion = &exhausted};
    call.memory = &memory;
    work_within_memory(&call, work, context);
    arena_free(&memory);
}

/* Framing */

/* The field is looked for anywhere, so the server finds its feet again after stray bytes. */
static bool read_length(const char *header, size_t size, size_t *length) {
    const size_t name_size = strlen(LENGTH_FIELD);
    for (size_t at = size; at >= name_size; at--) {
        if (strncasecmp(header + at - name_size, LENGTH_FIELD, name_size) != 0)
            continue;
        const char *digits = header + at + strspn(header + at, " \t");
        char *end;
        *length = strtoull(digits, &end, 10);
        return isdigit((unsigned char)*digits) && *length <= UINT32_MAX &&
               end[strspn(end, " \t")] == '\r';
    }
    return false;
}

/* Gives the number of bytes that it has used, which is 0 if it must wait for more. */
static size_t take_message(language_server *server, const char *bytes, size_t size) {
    const sp_slice no_id = {0};
    if (server->to_skip > 0) {
        size_t skipped = size < server->to_skip ? size : server->to_skip;
        server->to_skip -= skipped;
        return skipped;
    }
    const char *end = memmem(bytes, size, HEADER_END, strlen(HEADER_END));
    if (!end && size <= MAX_HEADER)
        return 0;
    size_t header = end ? (size_t)(end - bytes) + strlen(HEADER_END) : size - MAX_HEADER / 2;
    size_t length;
    if (!end || !read_length(bytes, header, &length)) {
        send_error(server, no_id, RPC_PARSE_ERROR, "the header has no valid Content-Length");
        return header;
    }
    if (length > SP_MAX_LSP_MESSAGE) {
        send_error(server, no_id, RPC_INVALID_REQUEST, "the message is too long");
        server->to_skip = length;
        return header;
    }
    if (size - header < length)
        return 0;
    with_arena((exchange){.server = server}, handle_message, &(sp_slice){bytes + header, length});
    return header + length;
}

void server_receive(language_server *server, const char *bytes, size_t size) {
    sp_buffer *input = &server->input;
    sp_buffer_add(input, bytes, size);
    const char *text = sp_buffer_text(input);
    size_t used = 0;
    for (size_t taken = 1; taken > 0 && !server->has_exited && !input->failed; used += taken)
        taken = take_message(server, text + used, input->size - used);
    if (used > 0) {
        input->size -= used;
        memmove(input->bytes, input->bytes + used, input->size);
    }
}

/* Work between messages */

static void check_document(exchange *call, const void *context) {
    (void)context;
    problems_check(call);
}

bool server_check_next(language_server *server) {
    open_document *document = server->documents;
    while (document && !document->needs_check)
        document = document->next;
    if (!document || server->is_shut_down)
        return false;
    document->needs_check = false;
    with_arena((exchange){.server = server, .document = document}, check_document, NULL);
    return true;
}

open_document *server_untested(const language_server *server) {
    open_document *document = server->is_shut_down ? NULL : server->documents;
    while (document && !document->needs_tests)
        document = document->next;
    return document;
}

typedef struct test_outcome {
    const char *output, *remark;
} test_outcome;

static void publish_tests(exchange *call, const void *context) {
    const test_outcome *outcome = context;
    failed_tests_publish(call, outcome->output, outcome->remark);
}

void server_report_tests(language_server *server, const char *output, const char *remark) {
    server->tested->needs_tests = false;
    with_arena((exchange){.server = server, .document = server->tested}, publish_tests,
               &(test_outcome){output, remark});
    server->tested = NULL;
}

void server_free(language_server *server) {
    while (server->documents) {
        open_document *next = server->documents->next;
        document_free(server->documents);
        server->documents = next;
    }
    sp_buffer_free(&server->input);
    sp_buffer_free(&server->output);
    sp_buffer_free(&server->folders);
}
