/* Takes a finished document, and gives its text, and any value beside the text, with placeholders
 * for what the annotations cover. */
#include "runtime/host/formats/text/redact.h"

#include "runtime/core/text/utf8.h"
#include "runtime/core/values/print.h"
#include "runtime/host/formats/csv/csv.h"
#include "runtime/host/formats/fields.h"
#include "runtime/host/formats/json/jsonl.h"
#include "runtime/host/formats/labelstudio/labelstudio.h"
#include "runtime/host/formats/text/text.h"
#include "runtime/unicode/unicode.h"

#include <stdlib.h>

/* A shorter text in another value, such as the number 7 in an id, is there by chance. */
#define REDACT_LEAST_CHARACTERS 2
#define REDACT_LEAST_DIGITS 4

typedef struct sp_secret {
    sp_slice text;
    size_t placeholder_start, placeholder_size; /* In the redacted text. */
} sp_secret;

typedef void redact_writer(sp_document *document);

/* NULL if the format cannot be redacted. The formats do not name these functions themselves, so
 * that an annotator which is built without redaction holds none of it. */
static redact_writer *redact_writer_for(const sp_format *format) {
    static const struct {
        const char *name;
        redact_writer *write;
    } writers[] = {{"text", sp_plain_redact},  {"lines", sp_plain_redact},
                   {"jsonl", sp_jsonl_redact}, {"labelstudio", sp_labelstudio_redact},
                   {"csv", sp_csv_redact},     {"tsv", sp_csv_redact}};
    for (size_t i = 0; i < SP_COUNT(writers); i++)
        if (strcmp(format->name, writers[i].name) == 0)
            return writers[i].write;
    return NULL;
}

static bool redact_accepts(const sp_format *input) {
    return redact_writer_for(input) != NULL;
}

static void redact_write(sp_document *document) {
    redact_writer_for(document->record->format)(document);
}

static void redact_add_part(sp_vm *vm, int32_t begin, int32_t end) {
    sp_slice part = sp_text_between(&vm->text, begin, end);
    sp_buffer_add(&vm->work, part.bytes, part.size);
}

/* A span, a sequence or a map could carry the very text that is to go, so it is no replacement. */
static void redact_add_placeholder(sp_vm *vm, const sp_span *span, sp_symbol name) {
    sp_value value = sp_unwrap(sp_span_get(vm, span, name));
    const sp_string *type = sp_symbol_name(vm, span->type);
    if (value == SP_NULL || value == SP_EMPTY) {
        sp_buffer_add_byte(&vm->work, '[');
        sp_buffer_add(&vm->work, type->bytes, type->size);
        sp_buffer_add_byte(&vm->work, ']');
    } else if (sp_may_hold_spans(value)) {
        sp_fail(vm, "the replacement of the %.*s at [%d, %d] is a %s, not a String",
                (int)type->size, type->bytes, span->begin, span->end, sp_type_name(value));
    } else {
        sp_format_value(vm, &vm->work, value);
    }
}

/* Fills `secrets`, unless it is NULL, with one for each annotation. */
static sp_slice redact_text(sp_vm *vm, const sp_selection *selection, sp_secret *secrets) {
    sp_symbol replacement = sp_intern(vm, "replacement", strlen("replacement"));
    sp_buffer_clear(&vm->work);
    int32_t done = 0;
    size_t start = 0;
    for (size_t i = 0; i < selection->count; i++) {
        const sp_span *span = selection->spans[i];
        if (span->begin >= done) {
            redact_add_part(vm, done, span->begin);
            start = vm->work.size;
            redact_add_placeholder(vm, span, replacement);
        }
        done = span->end > done ? span->end : done;
        if (secrets != NULL)
            secrets[i] = (sp_secret){sp_text_between(&vm->text, span->begin, span->end), start,
                                     vm->work.size - start};
    }
    redact_add_part(vm, done, vm->text.length);
    return sp_work_text(vm);
}

sp_slice sp_redacted_text(sp_document *document) {
    sp_selection selection;
    sp_select_annotations(document, &selection);
    return redact_text(document->vm, &selection, NULL);
}

/* Whether the text is long enough that another value can be taken to repeat it. */
static bool redact_is_distinctive(sp_slice text) {
    size_t digits = 0;
    while (digits < text.size && digits < REDACT_LEAST_DIGITS && text.bytes[digits] >= '0' &&
           text.bytes[digits] <= '9')
        digits++;
    return digits == text.size
               ? digits == REDACT_LEAST_DIGITS
               : sp_utf8_skip(text.bytes, text.size, REDACT_LEAST_CHARACTERS - 1) < text.size;
}

/* With ASCII letters in lower case, and -1 past the end. */
static int redact_byte(sp_slice text, size_t at) {
    int byte = at < text.size ? (uint8_t)text.bytes[at] : -1;
    return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
}

static int redact_compare(const void *left_secret, const void *right_secret) {
    const sp_secret *left = left_secret;
    const sp_secret *right = right_secret;
    for (size_t at = 0; at < left->text.size || at < right->text.size; at++)
        if (redact_byte(left->text, at) != redact_byte(right->text, at))
            return redact_byte(left->text, at) - redact_byte(right->text, at);
    return (left->placeholder_start > right->placeholder_start) -
           (left->placeholder_start < right->placeholder_start);
}

sp_redaction sp_redact(sp_document *document) {
    sp_vm *vm = document->vm;
    sp_selection selection;
    sp_select_annotations(document, &selection);
    sp_secret *secrets = sp_scratch(vm, selection.count, sizeof *secrets);
    sp_slice text = sp_scratch_text(vm, redact_text(vm, &selection, secrets));
    size_t count = 0;
    for (size_t i = 0; i < selection.count; i++) {
        sp_unicode_trim(&secrets[i].text.bytes, &secrets[i].text.size);
        if (redact_is_distinctive(secrets[i].text))
            secrets[count++] = secrets[i];
    }
    if (count > 1)
        qsort(secrets, count, sizeof *secrets, redact_compare);
    return (sp_redaction){document, text, secrets, count};
}

typedef enum redact_kind { REDACT_OTHER, REDACT_DIGIT, REDACT_LETTER } redact_kind;

static redact_kind redact_kind_at(const char *at) {
    uint32_t character = sp_utf8_next(&at);
    if (character == '_' || !sp_is_word_character(character) ||
        (sp_unicode_classes(character) & SP_UNICODE_UNSPACED) != 0)
        return REDACT_OTHER;
    return sp_unicode_digit(character) >= 0 ? REDACT_DIGIT : REDACT_LETTER;
}

/* Whether a character starts at `at`, and goes on with no run of letters or of digits. */
static bool redact_is_edge(sp_slice value, size_t at) {
    if (at == 0 || at == value.size)
        return true;
    if (sp_utf8_continues(value.bytes[at]))
        return false;
    const char *before = value.bytes + at - 1;
    while (sp_utf8_continues(*before))
        before--;
    redact_kind kind = redact_kind_at(before);
    return kind == REDACT_OTHER || kind != redact_kind_at(value.bytes + at);
}

/* Of secrets that agree before `depth`, the first whose byte there is not below `byte`. */
static const sp_secret *redact_bound(const sp_secret *low, const sp_secret *high, size_t depth,
                                     int byte) {
    while (low < high) {
        const sp_secret *middle = low + (high - low) / 2;
        if (redact_byte(middle->text, depth) < byte)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

/* The longest secret that stands at `at`, or NULL. */
static const sp_secret *redact_find(const sp_redaction *redaction, sp_slice value, size_t at) {
    const sp_secret *low = redaction->secrets;
    const sp_secret *high = low + redaction->secret_count;
    const sp_secret *found = NULL;
    for (size_t depth = 0; low < high && at + depth < value.size; depth++) {
        int byte = redact_byte(value, at + depth);
        low = redact_bound(low, high, depth, byte);
        high = redact_bound(low, high, depth, byte + 1);
        if (low < high && low->text.size == depth + 1 && redact_is_edge(value, at + depth + 1))
            found = low;
    }
    return found;
}

bool sp_redact_repeats(const sp_redaction *redaction, sp_slice *value) {
    sp_vm *vm = redaction->document->vm;
    size_t done = 0;
    sp_buffer_clear(&vm->work);
    for (size_t at = 0; at < value->size && redaction->secret_count > 0; at++) {
        sp_check_stop(vm);
        const sp_secret *secret =
            redact_is_edge(*value, at) ? redact_find(redaction, *value, at) : NULL;
        if (secret == NULL)
            continue;
        if (at >= done) {
            sp_buffer_add(&vm->work, value->bytes + done, at - done);
            sp_buffer_add(&vm->work, redaction->text.bytes + secret->placeholder_start,
                          secret->placeholder_size);
        }
        done = at + secret->text.size > done ? at + secret->text.size : done;
    }
    if (done == 0)
        return false;
    sp_buffer_add(&vm->work, value->bytes + done, value->size - done);
    *value = sp_work_text(vm);
    sp_document_tally(redaction->document,
                      "other keys or columns repeated redacted text; values also redacted", 1);
    return true;
}

const sp_format sp_redact_format = {
    .name = "redact",
    .flags = SP_FORMAT_KEEPS_FORM | SP_FORMAT_INSISTS_ON_TYPES,
    .accepts = redact_accepts,
    .write = redact_write,
};
