/* Takes values and gives JSON text, as json_value.h describes.
 *
 * A Map may hold itself, and JSON cannot. So a Map that leads to a cycle gets a number, and every
 * later mention of it in the same value refers to that number. After `m["self"] = m`, it is
 *
 *     {"self":{"$mapRef":1},"$mapId":1}
 *
 * A Map that is only shared, and leads to no cycle, is written in full each time. */
#include "runtime/host/formats/json/json_value.h"

#include "runtime/core/values/print.h"
#include "runtime/core/values/strings.h"
#include "runtime/host/formats/json/json_scan.h"

#include <math.h>

/* A Map's key gains an underscore if it is one of these, which mark something else than a Map. */
#define JSON_RESERVED_KEYS "$ref $float $mapId $mapRef"
/* The number of a Map that is being written, until something refers to it. */
#define JSON_OPEN_MAP UINT32_MAX

typedef struct SP_SPARSE json_writer {
    sp_buffer *out;
    size_t start; /* Of the value, in `out`. */
    const sp_selection *selection;
    bool outlines_spans; /* A span is its range and type, and not a reference. */
    size_t elements;     /* Of sequences and Maps so far. */
    sp_numbering maps;   /* The number is a $mapId, JSON_OPEN_MAP, or 0 to write the Map again. */
    uint32_t open_maps, last_map_id;
    size_t map_references;
} json_writer;

static void json_add_escape(sp_buffer *out, char byte) {
    switch (byte) {
    case '"': sp_buffer_add_text(out, "\\\""); break;
    case '\\': sp_buffer_add_text(out, "\\\\"); break;
    case '\b': sp_buffer_add_text(out, "\\b"); break;
    case '\t': sp_buffer_add_text(out, "\\t"); break;
    case '\n': sp_buffer_add_text(out, "\\n"); break;
    case '\f': sp_buffer_add_text(out, "\\f"); break;
    case '\r': sp_buffer_add_text(out, "\\r"); break;
    default: sp_buffer_format(out, "\\u%04x", (unsigned)byte); break;
    }
}

void sp_json_add_string(sp_buffer *out, const char *bytes, size_t size) {
    sp_buffer_add_byte(out, '"');
    for (const char *at = bytes; size > 0 && at < bytes + size;) {
        const char *special = sp_json_find_special(at, bytes + size);
        sp_buffer_add(out, at, (size_t)(special - at));
        if (special == bytes + size)
            break;
        json_add_escape(out, *special);
        at = special + 1;
    }
    sp_buffer_add_byte(out, '"');
}

/* Drops line breaks and the indents after them. No string holds one, so there is no need to know
 * where strings are. */
static void json_add_on_one_line(sp_buffer *out, sp_slice text) {
    sp_slice line;
    while (sp_next_line(&text, &line)) {
        sp_json json = sp_json_over(line);
        sp_json_peek(&json);
        sp_buffer_add(out, json.at, (size_t)(json.end - json.at));
    }
}

static void json_add_float(sp_buffer *out, const sp_float *number) {
    if (number->spelling != NULL) {
        sp_buffer_add(out, number->spelling->bytes, number->spelling->size);
    } else if (isfinite(number->number)) {
        sp_format_float(out, number->number);
    } else {
        sp_buffer_add_text(out, "{" SP_JSON_FLOAT_KEY ":\"");
        sp_format_float(out, number->number);
        sp_buffer_add_text(out, "\"}");
    }
}

static void json_add(json_writer *writer, sp_value value, int depth);

static void json_add_span(json_writer *writer, const sp_span *span) {
    sp_buffer *out = writer->out;
    if (writer->outlines_spans) {
        sp_buffer_format(out, "{\"start\":%d,\"end\":%d,\"label\":", span->begin, span->end);
        json_add(writer, sp_span_get(writer->selection->vm, span, SP_SYMBOL_TYPE), 0);
    } else {
        sp_buffer_add_text(out, "{" SP_JSON_REFERENCE_KEY ":");
        sp_buffer_add_integer(out, sp_reference_number(writer->selection, span));
    }
    sp_buffer_add_byte(out, '}');
}

/* Adds an object that the input had. Two things in it may need another spelling: Python's bare NaN
 * and Infinity, which are not JSON, and references to spans, whose ids may have changed. */
static void json_add_object_text(json_writer *writer, const sp_string *object) {
    sp_slice text = {object->bytes, object->size};
    sp_value spans = sp_json_object_references(writer->selection, object);
    if (spans == SP_NULL && !sp_json_mentions(text, "NaN") && !sp_json_mentions(text, "Infinity")) {
        json_add_on_one_line(writer->out, text);
        return;
    }
    const char *done = text.bytes;
    uint32_t span_count = 0;
    sp_json json = sp_json_over(text);
    while (sp_json_peek(&json) != '\0') {
        sp_slice before = {done, (size_t)(json.at - done)};
        sp_slice token;
        if (spans != SP_NULL && sp_json_skip_reference(&json, &token)) {
            sp_value span = SP_ELEMENT(spans, span_count);
            span_count++;
            if (span == SP_NULL)
                continue;
            json_add_on_one_line(writer->out, before);
            json_add_span(writer, SP_AS_SPAN(span));
        } else {
            token = sp_json_next_token(&json);
            char last = token.bytes[token.size - 1];
            if (last != 'N' && last != 'y') /* No other token ends as NaN or Infinity does. */
                continue;
            json_add_on_one_line(writer->out, before);
            sp_buffer_format(writer->out, "{" SP_JSON_FLOAT_KEY ":\"%.*s\"}", (int)token.size,
                             token.bytes);
        }
        done = json.at;
    }
    json_add_on_one_line(writer->out, (sp_slice){done, (size_t)(json.end - done)});
}

/* What a program puts into a Map loses the one-element sequences around it, as a field does. */
static void json_add_sequence(json_writer *writer, sp_value sequence, int depth) {
    writer->elements += SP_LENGTH(sequence);
    sp_check_written_size(writer->selection->vm, depth, writer->elements);
    sp_buffer_add_byte(writer->out, '[');
    for (uint32_t i = 0; i < SP_LENGTH(sequence) && !writer->out->failed; i++) {
        sp_value element = SP_ELEMENT(sequence, i);
        if (i > 0)
            sp_buffer_add_byte(writer->out, ',');
        json_add(writer, writer->open_maps > 0 ? sp_unwrap(element) : element, depth + 1);
    }
    sp_buffer_add_byte(writer->out, ']');
}

/* Whether the Map has a String key with the text that `out` holds from `start` on. */
static bool json_key_is_taken(json_writer *writer, const sp_map *map, size_t start) {
    sp_vm *vm = writer->selection->vm;
    const sp_buffer *out = writer->out;
    return !out->failed &&
           sp_map_has(vm, map, SP_STRING(sp_string_new(vm, out->bytes + start, out->size - start)));
}

/* A key that is no String is spelled as one, with underscores after it if that String is a key too.
 */
static void json_add_key(json_writer *writer, const sp_map *map, sp_value key) {
    sp_buffer *out = writer->out;
    if (SP_TAG(key) == SP_TAG_STRING) {
        sp_slice name = {SP_AS_STRING(key)->bytes, SP_AS_STRING(key)->size};
        if (name.size > 0 && name.bytes[0] == '$' && sp_name_is_reserved(name, JSON_RESERVED_KEYS))
            sp_buffer_format(out, "\"%.*s_\"", (int)name.size, name.bytes);
        else
            sp_json_add_string(out, name.bytes, name.size);
        return;
    }
    sp_buffer_add_byte(out, '"');
    size_t start = out->size;
    if (SP_TAG(key) == SP_TAG_FLOAT)
        sp_format_float(out, SP_AS_FLOAT(key));
    else
        json_add(writer, key, 0);
    while (json_key_is_taken(writer, map, start))
        sp_buffer_add_byte(out, '_');
    sp_buffer_add_byte(out, '"');
}

static unsigned json_map_id(json_writer *writer, sp_numbered *map) {
    if (map->number == JSON_OPEN_MAP)
        map->number = ++writer->last_map_id;
    return map->number;
}

static void json_add_map(json_writer *writer, const sp_map *map, int depth) {
    sp_vm *vm = writer->selection->vm;
    sp_buffer *out = writer->out;
    writer->elements += sp_map_count(map);
    sp_check_written_size(vm, depth, writer->elements);
    sp_numbered *state = sp_numbering_find(&writer->maps, map);
    if (state == NULL)
        state = sp_numbering_add(vm, &writer->maps, map);
    if (state->number != 0) {
        sp_buffer_format(out, "{\"$mapRef\":%u}", json_map_id(writer, state));
        writer->map_references++;
        return;
    }
    state->number = JSON_OPEN_MAP;
    size_t references_before = writer->map_references;
    const char *separator = "";
    sp_buffer_add_byte(out, '{');
    writer->open_maps++;
    sp_map_entry entry;
    for (uint32_t position = 0; sp_map_next(map, &position, &entry); separator = ",") {
        sp_buffer_add_text(out, separator);
        json_add_key(writer, map, entry.key);
        sp_buffer_add_byte(out, ':');
        json_add(writer, sp_unwrap(entry.value), depth + 1);
    }
    writer->open_maps--;
    state = sp_numbering_find(&writer->maps, map); /* The entries may have moved it. */
    if (writer->map_references > references_before)
        sp_buffer_format(out, ",\"$mapId\":%u", json_map_id(writer, state));
    else
        state->number = 0;
    sp_buffer_add_byte(out, '}');
    /* Maps that share each other can make vast text in little memory. */
    if (writer->open_maps > 0)
        sp_check_memory(vm, out->size - writer->start);
}

static void json_add(json_writer *writer, sp_value value, int depth) {
    if (SP_IS_SEQUENCE(value)) {
        json_add_sequence(writer, value, depth);
        return;
    }
    sp_buffer *out = writer->out;
    const sp_string *string = SP_AS_STRING(value);
    switch (SP_TAG(value)) {
    case SP_TAG_BOOLEAN: sp_buffer_add_text(out, SP_AS_BOOLEAN(value) ? "true" : "false"); break;
    case SP_TAG_INTEGER: sp_buffer_add_integer(out, SP_AS_INTEGER(value)); break;
    case SP_TAG_FLOAT: json_add_float(out, SP_AS_OBJECT(value)); break;
    case SP_TAG_SPAN: json_add_span(writer, SP_AS_SPAN(value)); break;
    case SP_TAG_MAP: json_add_map(writer, SP_AS_MAP(value), depth); break;
    case SP_TAG_STRING:
        if ((string->object.flags & SP_STRING_IS_STRUCTURED) != 0)
            json_add_object_text(writer, string);
        else
            sp_json_add_string(out, string->bytes, string->size);
        break;
    default: sp_buffer_add_text(out, "null"); break;
    }
}

void sp_json_add_value(sp_buffer *out, const sp_selection *selection, sp_value value) {
    json_add(&(json_writer){.out = out, .start = out->size, .selection = selection}, value, 0);
}

void sp_json_add_outline(sp_buffer *out, const sp_selection *selection, sp_value value) {
    json_writer writer = {
        .out = out, .start = out->size, .selection = selection, .outlines_spans = true};
    json_add(&writer, value, 0);
}
