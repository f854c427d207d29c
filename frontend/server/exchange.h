/* One message and its answer: what the files of the server share. */
#ifndef SPANIEL_SERVER_EXCHANGE_H
#define SPANIEL_SERVER_EXCHANGE_H

#include "frontend/server/json.h"
#include "frontend/server/mentions.h"
#include "frontend/server/server.h"

/* The error codes of JSON-RPC and of the protocol. */
enum {
    RPC_PARSE_ERROR = -32700,
    RPC_INVALID_REQUEST = -32600,
    RPC_METHOD_NOT_FOUND = -32601,
    RPC_INVALID_PARAMS = -32602,
    RPC_INTERNAL_ERROR = -32603,
    RPC_NOT_INITIALIZED = -32002,
    RPC_REQUEST_FAILED = -32803
};

typedef struct exchange {
    language_server *server;
    arena *memory;
    sp_slice id, params;
    open_document *document; /* The one that the message names. */
    uint32_t offset;         /* The position that the message names, in bytes. */
    sp_buffer *result;       /* JSON. If it is left empty, the result is null. */
    int error_code;
    const char *error;
} exchange;

/* server.c */
void exchange_fail(exchange *call, int code, const char *format, ...) SP_PRINTF(3, 4);
void exchange_notify(exchange *call, const char *method, sp_buffer *params);

/* documents.c: the open documents, their names, and positions in them. */
void documents_open(exchange *call);
void documents_change(exchange *call);
void documents_close(exchange *call);
void documents_recheck_all(exchange *call);
/* Sets `call->document`, or fails the call. */
bool documents_find(exchange *call);
void document_free(open_document *document);
/* The text of the call's document as it is now, with its path. */
const source_file *document_source(exchange *call);
/* Turns a Position in the call's document into bytes, or fails the call. */
bool document_offset(exchange *call, sp_slice where, uint32_t *offset);
/* Parses and checks the program that starts at `path`. NULL if that file cannot be read. */
const program *document_load(exchange *call, const char *path);
/* A URI that is not that of a local file is its own path. */
const char *uri_to_path(arena *memory, const char *uri);
const char *real_path(arena *memory, const char *path);
void add_uri(exchange *call, sp_buffer *out, const char *path);
/* The line and the character of a position, from 0, in the agreed encoding. */
typedef struct editor_position {
    uint32_t line, character;
} editor_position;
editor_position editor_position_of(const exchange *call, position at);
void add_range(const exchange *call, sp_buffer *out, position at, size_t size);
void add_edit(const exchange *call, sp_buffer *out, position at, size_t size, const char *text);

/* problems.c: diagnostics and quick fixes. */
void problems_check(exchange *call);
/* `more` holds further diagnostics, and may be empty. */
void problems_publish(exchange *call, const char *more);
void problems_offer_fixes(exchange *call);
enum { SEVERITY_ERROR = 1, SEVERITY_WARNING = 2 };
/* Leaves the object open, for further members. */
void problems_begin(const exchange *call, sp_buffer *out, position at, size_t size, int severity,
                    const char *message);

/* failed_tests.c */
void failed_tests_publish(exchange *call, const char *output, const char *remark);

/* navigation.c: requests about the name at a position. */
void answer_hover(exchange *call);
void answer_definition(exchange *call);
void answer_references(exchange *call);
void answer_prepare_rename(exchange *call);
void answer_rename(exchange *call);

/* views.c: requests about a whole document. */
void answer_outline(exchange *call);
void answer_formatting(exchange *call);
void answer_semantic_tokens(exchange *call);
void add_token_legend(sp_buffer *out);

/* completion.c */
void answer_completion(exchange *call);

#endif
