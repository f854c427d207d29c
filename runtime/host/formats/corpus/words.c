/* Takes the lines of corpus files apart into words, and builds texts and fields from them. */
#include "runtime/host/formats/corpus/words.h"

#include "runtime/core/memory/heap.h"
#include "runtime/core/text/utf8.h"
#include "runtime/core/values/strings.h"
#include "runtime/unicode/unicode.h"

enum { WORD_SHOWN_LENGTH = 40, WORD_ESCAPE_SIZE = sizeof "_x0020_" - 1 };

static bool word_is_blank(char byte) {
    return byte == ' ' || byte == '\t';
}

static sp_slice word_cut(sp_slice *rest, size_t size) {
    sp_slice start = {rest->bytes, size};
    if (size > 0)
        *rest = (sp_slice){rest->bytes + size, rest->size - size};
    return start;
}

int sp_word_shown_size(sp_slice word) {
    return (int)sp_utf8_skip(word.bytes, word.size, WORD_SHOWN_LENGTH);
}

bool sp_word_equals(sp_slice left, sp_slice right) {
    return left.size == right.size &&
           (left.size == 0 || memcmp(left.bytes, right.bytes, left.size) == 0);
}

bool sp_word_has(sp_slice text, char byte) {
    return text.size > 0 && memchr(text.bytes, byte, text.size) != NULL;
}

sp_slice sp_word_trim(sp_slice text) {
    while (text.size > 0 && word_is_blank(text.bytes[0]))
        word_cut(&text, 1);
    while (text.size > 0 && word_is_blank(text.bytes[text.size - 1]))
        text.size--;
    return text;
}

bool sp_word_skip(sp_slice *text, const char *prefix) {
    size_t size = strlen(prefix);
    if (text->size < size || memcmp(text->bytes, prefix, size) != 0)
        return false;
    word_cut(text, size);
    return true;
}

sp_slice sp_word_until(sp_slice *rest, char separator) {
    size_t size = 0;
    while (size < rest->size && rest->bytes[size] != separator)
        size++;
    sp_slice start = word_cut(rest, size);
    word_cut(rest, rest->size > 0);
    return start;
}

sp_slice sp_word_next(sp_slice *rest) {
    while (rest->size > 0 && word_is_blank(rest->bytes[0]))
        word_cut(rest, 1);
    size_t size = 0;
    while (size < rest->size && !word_is_blank(rest->bytes[size]))
        size++;
    return word_cut(rest, size);
}

bool sp_word_number(sp_slice word, int32_t *number) {
    int64_t sum = 0;
    for (size_t i = 0; i < word.size; i++) {
        sum = sum * 10 + (word.bytes[i] - '0');
        if (word.bytes[i] < '0' || word.bytes[i] > '9' || sum > INT32_MAX)
            return false;
    }
    *number = (int32_t)sum;
    return word.size > 0;
}

sp_value sp_word_value(sp_vm *vm, sp_slice text) {
    return SP_STRING(sp_string_borrow(vm, text.bytes, text.size));
}

sp_slice sp_word_of(const sp_string *string) {
    return (sp_slice){string->bytes, string->size};
}

sp_slice sp_word_between(const sp_vm *vm, int32_t begin, int32_t end) {
    if (begin == end)
        return SP_WORD("");
    return sp_text_between(&vm->text, begin, end);
}

sp_symbol sp_word_symbol(sp_vm *vm, const char *name) {
    return sp_intern(vm, name, strlen(name));
}

static bool word_needs_escape(uint32_t code_point) {
    return code_point < ' ' || sp_is_white_space(code_point);
}

/* Whether the text starts as an escape does, with `_x` and four digits, and has more after them. */
static bool word_starts_escape(sp_slice text, uint32_t *code_point) {
    static const char digits[] = "0123456789ABCDEF";
    if (text.size < WORD_ESCAPE_SIZE || !sp_word_skip(&text, "_x"))
        return false;
    *code_point = 0;
    for (int i = 0; i < 4; i++) {
        const char *digit = strchr(digits, text.bytes[i]);
        if (digit == NULL || *digit == '\0')
            return false;
        *code_point = *code_point * 16 + (uint32_t)(digit - digits);
    }
    return *code_point == '_' || word_needs_escape(*code_point);
}

void sp_word_add_name(sp_buffer *out, sp_slice name) {
    while (name.size > 0) {
        uint32_t code_point;
        bool misleads = word_starts_escape(name, &code_point);
        const char *next = name.bytes;
        code_point = sp_utf8_next(&next);
        sp_slice character = word_cut(&name, (size_t)(next - name.bytes));
        if (misleads || word_needs_escape(code_point))
            sp_buffer_format(out, "_x%04X_", (unsigned)code_point);
        else
            sp_buffer_add(out, character.bytes, character.size);
    }
}

sp_slice sp_word_name(sp_vm *vm, sp_slice word) {
    if (!sp_word_has(word, '_'))
        return word;
    char *name = sp_scratch(vm, word.size, 1);
    size_t size = 0;
    while (word.size > 0) {
        uint32_t code_point;
        if (word_starts_escape(word, &code_point) && word.bytes[WORD_ESCAPE_SIZE - 1] == '_') {
            size += sp_utf8_encode(name + size, code_point);
            word_cut(&word, WORD_ESCAPE_SIZE);
        } else {
            name[size++] = *word_cut(&word, 1).bytes;
        }
    }
    return (sp_slice){name, size};
}

bool sp_word_add_line(sp_buffer *out, sp_slice text) {
    bool changed = false;
    for (size_t i = 0; i < text.size; i++) {
        bool breaks = text.bytes[i] == '\n' || text.bytes[i] == '\r' || text.bytes[i] == '\t';
        sp_buffer_add_byte(out, breaks ? ' ' : text.bytes[i]);
        changed |= breaks;
    }
    return changed;
}

void sp_field_collect(sp_vm *vm, sp_span *span, sp_symbol name, sp_value value) {
    sp_value old = sp_span_get(vm, span, name);
    if (old != SP_NULL)
        value = sp_push(vm, SP_IS_SEQUENCE(old) ? old : SP_ONE(old), value);
    sp_span_set_input(vm, span, name, value);
}

bool sp_next_collected(sp_value value, uint32_t *position, sp_value *item) {
    bool several = SP_IS_SEQUENCE(value);
    if (*position >= (several ? SP_LENGTH(value) : value != SP_NULL))
        return false;
    *item = several ? sp_unwrap(SP_ELEMENT(value, *position)) : value;
    ++*position;
    return true;
}

void sp_text_builder_add(sp_text_builder *builder, sp_slice piece) {
    sp_document *document = builder->document;
    if (piece.size > SP_MAX_TEXT_SIZE - document->text.size)
        sp_fail(document->vm, "the document's text is longer than %d bytes", SP_MAX_TEXT_SIZE);
    sp_buffer_add(&document->text, piece.bytes, piece.size);
    if (document->text.failed)
        sp_fail_memory(document->vm);
    builder->length += (int32_t)sp_utf8_length(piece.bytes, piece.size);
}

void sp_text_builder_finish(sp_text_builder *builder) {
    sp_buffer *text = &builder->document->text;
    sp_vm_set_text(builder->document->vm, sp_buffer_text(text), text->size);
}

bool sp_split_at_marker(sp_input *input, bool (*starts_document)(sp_slice line)) {
    size_t at = 0;
    size_t end = 0; /* Past the last line that is no `# key = value`; 0 if all those were blank. */
    for (sp_slice line; sp_input_line(input, &at, &line);) {
        line = sp_word_trim(line);
        bool marks = starts_document(line);
        if (marks && end > 0) {
            sp_input_take(input, end);
            return true;
        }
        bool may_precede_marker =
            line.size == 0 ? end == 0 : line.bytes[0] == '#' && sp_word_has(line, '=');
        if (marks || !may_precede_marker || sp_word_has(line, '\t'))
            end = at;
    }
    if (end == 0)
        sp_input_skip(input, at);
    else
        sp_input_take(input, at);
    return end > 0;
}
