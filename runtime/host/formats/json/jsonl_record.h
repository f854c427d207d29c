/* One JSON document, checked and taken apart into its members, for reading or redacting. No message
 * about it quotes a value, since that may be what is to be hidden. */
#ifndef SPANIEL_FORMATS_JSONL_RECORD_H
#define SPANIEL_FORMATS_JSONL_RECORD_H

#include "runtime/host/formats/json/json_scan.h"
#include "runtime/host/formats/json/json_value.h"
#include "runtime/host/formats/json/jsonl.h"

#define SP_JSONL_FEW_MEMBERS 16

typedef struct sp_jsonl_member {
    sp_slice name; /* Decoded. */
    sp_json_member spelling;
} sp_jsonl_member;

/* Most objects fit in `few`. */
typedef struct sp_jsonl_object {
    sp_jsonl_member *members;
    size_t count, capacity;
    sp_jsonl_member few[SP_JSONL_FEW_MEMBERS];
} sp_jsonl_object;

typedef struct sp_jsonl_reader {
    sp_document *document;
    sp_json_reader values;
    sp_ids ids;
    sp_jsonl_object top;
    sp_slice text;        /* As it is spelt. */
    const char *text_key; /* NULL in spaCy's pair, whose text has none. */
    bool has_own_spans;   /* "spans" is not empty, so no other list is read. */
    size_t span_number;   /* In the list that is being read, from 1. */
    uint64_t mismatches;
} sp_jsonl_reader;

static inline sp_jsonl_member *sp_jsonl_find(const sp_jsonl_object *object, const char *key) {
    for (size_t i = 0; i < object->count; i++)
        if (sp_slice_is(object->members[i].name, key))
            return &object->members[i];
    return NULL;
}

/* Checks the document's record, and finds its members and its text. */
SP_API void sp_jsonl_open(sp_jsonl_reader *reader, sp_document *document);
/* The first step of that. Gives false for spaCy's pair, whose text it has then found. */
SP_API bool sp_jsonl_parse(sp_jsonl_reader *reader, sp_document *document);
/* The value of a key, or else of a path such as `data.body` or `turns.0.text`; or no bytes. */
SP_API sp_slice sp_jsonl_find_path(sp_jsonl_reader *reader, const sp_jsonl_object *object,
                                   const char *path);
/* Fails unless `text` has been found, and is a string. */
SP_API void sp_jsonl_check_text(const sp_jsonl_reader *reader);
/* Gives `text` to the machine. */
SP_API void sp_jsonl_set_text(sp_jsonl_reader *reader);
/* Checks the references and gives the warnings, once all the values have been read. */
SP_API void sp_jsonl_finish(sp_jsonl_reader *reader);
/* Writes the record again, redacted. `describes_text`, which may be NULL, picks further members
 * that must be left out. */
SP_API void sp_jsonl_redact_record(sp_jsonl_reader *reader,
                                   bool (*describes_text)(const sp_jsonl_member *member));

/* Reads the members of a value. False if it is no object. */
SP_API bool sp_jsonl_gather_value(sp_jsonl_reader *reader, sp_slice value, sp_jsonl_object *object);
/* Reads the members of an object whose `{` has been passed. */
SP_API void sp_jsonl_gather(sp_jsonl_reader *reader, sp_json *json, sp_jsonl_object *object);

SP_API bool sp_jsonl_is_empty_list(sp_slice value);
/* An offset that has passed through a table may be spelt `7.0` or `"7"`. */
SP_API bool sp_jsonl_offset(sp_slice value, int32_t *offset);
/* Whether the member has a key under which other tools list spans, and starts with a span. The same
 * keys may also hold the classes of a whole document. */
SP_API bool sp_jsonl_is_foreign_list(const sp_jsonl_member *member);

#endif
