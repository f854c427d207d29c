/* Takes one JSON document and its annotations, and gives the document back redacted. */
#include "runtime/host/formats/json/jsonl_record.h"
#include "runtime/host/formats/text/redact.h"

/* Such lists repeat the text, or point into it where it no longer is. */
static bool jsonl_describes_text(const sp_jsonl_member *member) {
    return (sp_slice_is(member->name, "spans") || sp_slice_is(member->name, "$spans") ||
            sp_slice_is(member->name, "tokens") || sp_slice_is(member->name, "relations") ||
            sp_jsonl_is_foreign_list(member)) &&
           !sp_jsonl_is_empty_list(member->spelling.value);
}

/* Adds a value without its white space. A string or number in it may become another string, and a
 * reference to the spans, which are left out, becomes null. */
static void jsonl_redact_value(sp_jsonl_reader *reader, const sp_redaction *redaction,
                               sp_slice value) {
    sp_buffer *out = reader->document->out;
    sp_json json = sp_json_over(value);
    for (char next; (next = sp_json_peek(&json)) != '\0';) {
        sp_slice id;
        if (sp_json_skip_reference(&json, &id)) {
            sp_buffer_add_text(out, "null");
            continue;
        }
        sp_slice spelling = sp_json_next_token(&json);
        sp_slice text = next == '"' ? sp_json_read_text(&reader->values, spelling) : spelling;
        bool is_string_or_number = strchr("[]{}:,tfn", next) == NULL;
        if (is_string_or_number && sp_redact_repeats(redaction, &text))
            sp_json_add_string(out, text.bytes, text.size);
        else
            sp_buffer_add(out, spelling.bytes, spelling.size);
    }
}

typedef struct jsonl_redactor {
    sp_jsonl_reader *reader;
    sp_buffer *out;
    sp_redaction redaction;
    bool (*describes_text)(const sp_jsonl_member *member);
} jsonl_redactor;

static bool jsonl_holds_text(const sp_jsonl_reader *reader, sp_slice value) {
    return reader->text.bytes >= value.bytes && reader->text.bytes < value.bytes + value.size;
}

static void jsonl_redact_object(jsonl_redactor *redactor, const sp_jsonl_object *object);

/* Goes down the path to the text, since the objects on that path may hold lists of spans. */
static void jsonl_redact_part(jsonl_redactor *redactor, sp_slice value) {
    sp_jsonl_reader *reader = redactor->reader;
    sp_jsonl_object object;
    sp_check_stack(reader->values.vm);
    if (!jsonl_holds_text(reader, value)) {
        jsonl_redact_value(reader, &redactor->redaction, value);
    } else if (value.bytes == reader->text.bytes) {
        sp_json_add_string(redactor->out, redactor->redaction.text.bytes,
                           redactor->redaction.text.size);
    } else if (sp_jsonl_gather_value(reader, value, &object)) {
        jsonl_redact_object(redactor, &object);
    } else {
        sp_json json = sp_json_over(value);
        sp_json_open(&json, '[');
        for (char before = '['; sp_json_next_element(&json); before = ',') {
            sp_buffer_add_byte(redactor->out, before);
            jsonl_redact_part(redactor, sp_json_skip(&json));
        }
        sp_buffer_add_byte(redactor->out, ']');
    }
}

static void jsonl_redact_object(jsonl_redactor *redactor, const sp_jsonl_object *object) {
    sp_buffer *out = redactor->out;
    sp_buffer_add_byte(out, '{');
    size_t written = 0;
    for (size_t i = 0; i < object->count; i++) {
        const sp_jsonl_member *member = &object->members[i];
        bool describes = jsonl_describes_text(member) ||
                         (redactor->describes_text != NULL && redactor->describes_text(member));
        if (describes && !jsonl_holds_text(redactor->reader, member->spelling.value))
            continue;
        if (written++ > 0)
            sp_buffer_add_byte(out, ',');
        sp_buffer_add(out, member->spelling.key.bytes, member->spelling.key.size);
        sp_buffer_add_byte(out, ':');
        jsonl_redact_part(redactor, member->spelling.value);
    }
    sp_buffer_add_byte(out, '}');
    sp_document_tally(redactor->reader->document,
                      "lists of spans and tokens could reveal redacted text; left out",
                      object->count - written);
}

void sp_jsonl_redact_record(sp_jsonl_reader *reader,
                            bool (*describes_text)(const sp_jsonl_member *member)) {
    sp_buffer *out = reader->document->out;
    jsonl_redactor redactor = {reader, out, sp_redact(reader->document), describes_text};
    bool is_pair = reader->text_key == NULL;
    if (is_pair) {
        sp_buffer_add_byte(out, '[');
        jsonl_redact_part(&redactor, reader->text);
        sp_buffer_add_byte(out, ',');
    }
    jsonl_redact_object(&redactor, &reader->top);
    sp_buffer_add_text(out, is_pair ? "]\n" : "\n");
}

void sp_jsonl_redact(sp_document *document) {
    sp_jsonl_reader reader;
    sp_jsonl_open(&reader, document);
    sp_jsonl_redact_record(&reader, NULL);
}
