/* A thin layer over the runtime's JSON scanner and writer. No tree is built. */
#include "runtime/core/text/utf8_scan.h"
#include "runtime/host/formats/json/json_scan.h"
#include "runtime/host/formats/json/json_value.h"

/* This comes last, because the runtime's inline functions would shadow its short type names. */
#include "frontend/server/json.h"

const char *json_problem(sp_slice text) {
    if (sp_utf8_valid_size(text.bytes, text.size) != text.size)
        return "it is not UTF-8";
    sp_json json = sp_json_over(text);
    sp_json_skip(&json);
    return sp_json_finish(&json) ? NULL : json.problem;
}

static sp_slice find_member(sp_slice object, const char *key, size_t size) {
    sp_json json = sp_json_over(object);
    sp_json_member member;
    if (sp_json_open(&json, '{'))
        while (sp_json_next_member(&json, &member))
            if (member.key.size == size + 2 && memcmp(member.key.bytes + 1, key, size) == 0)
                return member.value;
    return (sp_slice){"", 0};
}

sp_slice json_get(sp_slice object, const char *path) {
    size_t size = strcspn(path, ".");
    sp_slice value = find_member(object, path, size);
    return path[size] ? json_get(value, path + size + 1) : value;
}

json_slices json_elements(arena *memory, sp_slice array) {
    json_slices elements = {0};
    sp_json json = sp_json_over(array);
    if (sp_json_open(&json, '['))
        while (sp_json_next_element(&json))
            LIST_ADD(memory, elements, sp_json_skip(&json));
    return elements;
}

sp_slice json_text(arena *memory, sp_slice string) {
    if (string.size == 0 || string.bytes[0] != '"')
        return (sp_slice){NULL, 0};
    uint64_t lone_surrogates = 0;
    char *text = arena_allocate(memory, string.size + 1, 1);
    size_t size = sp_json_unescape(string, text, &lone_surrogates);
    text[size] = '\0';
    return (sp_slice){text, size};
}

bool json_unsigned(sp_slice value, uint32_t *count) {
    *count = 0;
    for (size_t i = 0; i < value.size; i++) {
        if (value.bytes[i] < '0' || value.bytes[i] > '9')
            return false;
        uint64_t next = *count * UINT64_C(10) + (uint64_t)(value.bytes[i] - '0');
        *count = next > UINT32_MAX ? UINT32_MAX : (uint32_t)next;
    }
    return value.size > 0;
}

void json_add_bytes(sp_buffer *out, const char *bytes, size_t size) {
    sp_buffer valid = {0};
    for (size_t at = 0; at < size; at++) {
        size_t run = sp_utf8_valid_size(bytes + at, size - at);
        sp_buffer_add(&valid, bytes + at, run);
        at += run;
        if (at < size)
            sp_buffer_add_code_point(&valid, 0xFFFD);
    }
    const char *text = sp_buffer_text(&valid);
    sp_json_add_string(out, text, valid.size);
    out->failed |= valid.failed;
    sp_buffer_free(&valid);
}

void json_add_text(sp_buffer *out, const char *text) {
    json_add_bytes(out, text, strlen(text));
}

void json_separate(sp_buffer *out) {
    if (out->size > 0 && out->bytes[out->size - 1] != '[' && out->bytes[out->size - 1] != '{')
        sp_buffer_add_byte(out, ',');
}
