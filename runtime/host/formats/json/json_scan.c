/* Takes JSON text, and gives the extent of its values or the first thing wrong with it. */
#include "runtime/host/formats/json/json_scan.h"

#include "runtime/core/text/text.h"
#include "runtime/core/text/utf8.h"
#include "runtime/core/values/print.h"

#include <ctype.h>

#define JSON_SPELL(number) #number
#define JSON_SPELL_VALUE(name) JSON_SPELL(name)

static bool json_reject(sp_json *json, const char *problem) {
    if (json->problem == NULL)
        json->problem = problem;
    json->end = json->at;
    return false;
}

const char *sp_json_find_special(const char *at, const char *end) {
    for (; end - at >= 8; at += 8) {
        uint64_t specials = sp_json_specials(at);
        if (specials != 0)
            return at + sp_lowest_bit(specials) / 8;
    }
    while (at < end && *at != '"' && *at != '\\' && (unsigned char)*at >= ' ')
        at++;
    return at;
}

static bool json_skip_escape(sp_json *json) {
    size_t left = (size_t)(json->end - json->at);
    char letter = left >= 2 ? json->at[1] : '\0';
    size_t size = letter == 'u' ? strlen("\\u0000") : strlen("\\n");
    bool is_valid = letter != '\0' && strchr("\"\\/bfnrtu", letter) != NULL && size <= left;
    for (size_t i = 2; is_valid && i < size; i++)
        is_valid = isxdigit((unsigned char)json->at[i]) != 0;
    if (!is_valid)
        return json_reject(json, "a backslash starts no escape that JSON has");
    json->at += size;
    return true;
}

static void json_skip_string(sp_json *json) {
    json->at++;
    do
        json->at = sp_json_find_special(json->at, json->end);
    while (json->at < json->end && *json->at == '\\' && json_skip_escape(json));
    if (json->at == json->end || *json->at == '\n' || *json->at == '\r')
        json_reject(json, "a string is not closed before the end of its line");
    else if (*json->at != '"')
        json_reject(json, "a tab or other control character in a string must be escaped");
    else
        json->at++;
}

static bool json_accept(sp_json *json, char byte) {
    bool is_next = json->at < json->end && *json->at == byte;
    json->at += is_next;
    return is_next;
}

static bool json_skip_digits(sp_json *json) {
    const char *start = json->at;
    while (json->at < json->end && *json->at >= '0' && *json->at <= '9')
        json->at++;
    return json->at > start;
}

static bool json_skip_word(sp_json *json) {
    static const char *const words[] = {"true", "false", "null", "NaN", "Infinity", "-Infinity"};
    for (size_t i = 0; i < SP_COUNT(words); i++) {
        size_t size = strlen(words[i]);
        if ((size_t)(json->end - json->at) >= size && memcmp(json->at, words[i], size) == 0) {
            json->at += size;
            return true;
        }
    }
    return false;
}

static void json_skip_scalar(sp_json *json) {
    const char *start = json->at;
    json_accept(json, '-');
    if (!json_accept(json, '0') && !json_skip_digits(json)) {
        json->at = start;
        if (!json_skip_word(json))
            json_reject(json, "expected a value");
        return;
    }
    bool is_valid = !json_accept(json, '.') || json_skip_digits(json);
    if (is_valid && (json_accept(json, 'e') || json_accept(json, 'E'))) {
        if (!json_accept(json, '+'))
            json_accept(json, '-');
        is_valid = json_skip_digits(json);
    }
    if (!is_valid)
        json_reject(json, "expected a digit");
}

bool sp_json_open(sp_json *json, char bracket) {
    if (sp_json_peek(json) != bracket)
        return false;
    if (json->depth == SP_MAX_VALUE_DEPTH)
        return json_reject(json,
                           "values nest more than " JSON_SPELL_VALUE(SP_MAX_VALUE_DEPTH) " deep");
    json->at++;
    json->depth++;
    json->has_opened = true;
    return true;
}

/* Moves past the comma before an item, or past the closing bracket. */
static bool json_next_item(sp_json *json, char closer, const char *problem) {
    bool is_first = json->has_opened;
    json->has_opened = false;
    if (sp_json_peek(json) == closer) {
        json->at++;
        json->depth--;
        return false;
    }
    return is_first || json_accept(json, ',') || json_reject(json, problem);
}

bool sp_json_next_element(sp_json *json) {
    return json_next_item(json, ']', "expected ',' or ']'");
}

bool sp_json_next_member(sp_json *json, sp_json_member *member) {
    if (!json_next_item(json, '}', "expected ',' or '}'"))
        return false;
    if (sp_json_peek(json) != '"')
        return json_reject(json, "expected a key in double quotes");
    const char *start = json->at;
    json_skip_string(json);
    member->key = (sp_slice){start, (size_t)(json->at - start)};
    if (sp_json_peek(json) != ':')
        return json_reject(json, "expected ':'");
    json->at++;
    member->value = sp_json_skip(json);
    return json->problem == NULL;
}

sp_slice sp_json_skip(sp_json *json) {
    char first = sp_json_peek(json);
    const char *start = json->at;
    sp_json_member member;
    if (first == '"') {
        json_skip_string(json);
    } else if (sp_json_open(json, '{')) {
        while (sp_json_next_member(json, &member))
            continue;
    } else if (sp_json_open(json, '[')) {
        while (sp_json_next_element(json))
            sp_json_skip(json);
    } else {
        json_skip_scalar(json);
    }
    return (sp_slice){start, (size_t)(json->at - start)};
}

sp_slice sp_json_next_token(sp_json *json) {
    if (strchr("[]{}:,", sp_json_peek(json)) == NULL)
        return sp_json_skip(json);
    return (sp_slice){json->at++, 1};
}

bool sp_json_integer(sp_slice value, int32_t *number) {
    bool is_negative = value.bytes[0] == '-';
    int64_t magnitude = 0;
    for (size_t i = is_negative; i < value.size; i++) {
        if (value.bytes[i] < '0' || value.bytes[i] > '9' || magnitude > INT32_MAX)
            return false;
        magnitude = 10 * magnitude + (value.bytes[i] - '0');
    }
    *number = (int32_t)(is_negative ? -magnitude : magnitude);
    return magnitude <= (int64_t)INT32_MAX + is_negative && !(is_negative && magnitude == 0);
}

bool sp_json_skip_reference(sp_json *json, sp_slice *id) {
    const size_t key_size = strlen(SP_JSON_REFERENCE_KEY);
    sp_json rest = *json;
    if (!sp_json_open(&rest, '{') || sp_json_peek(&rest) != '"' ||
        (size_t)(rest.end - rest.at) < key_size ||
        memcmp(rest.at, SP_JSON_REFERENCE_KEY, key_size) != 0)
        return false;
    rest.at += key_size;
    if (sp_json_peek(&rest) != ':')
        return false;
    rest.at++;
    *id = sp_json_next_token(&rest);
    int32_t number;
    if (!sp_json_integer(*id, &number) || sp_json_peek(&rest) != '}')
        return false;
    json->at = rest.at + 1;
    return true;
}

bool sp_json_finish(sp_json *json) {
    sp_json_peek(json);
    if (json->at < json->end)
        json_reject(json, "more follows the value");
    return json->problem == NULL;
}

/* The value of `\uXXXX`. */
static uint32_t json_unit(const char *escape) {
    uint32_t unit = 0;
    for (int i = 2; i < 6; i++)
        unit = unit << 4 | (uint32_t)((escape[i] & 0xF) + (escape[i] > '9' ? 9 : 0));
    return unit;
}

static uint32_t json_read_escape(const char **at, uint64_t *lone_surrogates) {
    const char *escape = *at;
    *at += escape[1] == 'u' ? 6 : 2;
    switch (escape[1]) {
    case 'b': return '\b';
    case 'f': return '\f';
    case 'n': return '\n';
    case 'r': return '\r';
    case 't': return '\t';
    case 'u': break;
    default: return (uint32_t)escape[1];
    }
    uint32_t unit = json_unit(escape);
    if (unit < 0xD800 || unit > 0xDFFF)
        return unit;
    uint32_t next = escape[6] == '\\' && escape[7] == 'u' ? json_unit(escape + 6) : 0;
    if (unit < 0xDC00 && next >= 0xDC00 && next <= 0xDFFF) {
        *at += 6;
        return 0x10000 + ((unit - 0xD800) << 10) + (next - 0xDC00);
    }
    ++*lone_surrogates;
    return 0xFFFD;
}

size_t sp_json_unescape(sp_slice string, char *out, uint64_t *lone_surrogates) {
    const char *end = string.bytes + string.size - 1;
    size_t size = 0;
    for (const char *at = string.bytes + 1; at < end;) {
        const char *escape = sp_json_find_special(at, end);
        memcpy(out + size, at, (size_t)(escape - at));
        size += (size_t)(escape - at);
        at = escape;
        if (at < end)
            size += sp_utf8_encode(out + size, json_read_escape(&at, lone_surrogates));
    }
    return size;
}
