/* The built-in procedures on strings. Positions are code points, and a part shares the bytes of its
 * whole. */
#include "runtime/library/library.h"

#include "runtime/core/builtins.h"
#include "runtime/core/operators.h"
#include "runtime/core/strings.h"
#include "runtime/core/utf8.h"
#include "runtime/core/vm.h"
#include "runtime/unicode/unicode.h"

int32_t sp_length(sp_vm *vm, const sp_string *text) {
    (void)vm;
    return (int32_t)text->length;
}

/* Whether the text is ASCII with none of the 26 letters from `first` on. */
static bool texts_lacks_letters(const sp_string *text, char first) {
    if (text->size != text->length)
        return false;
    for (uint32_t i = 0; i < text->size; i++)
        if ((unsigned)(text->bytes[i] - first) < 26)
            return false;
    return true;
}

static const sp_string *texts_change_case(sp_vm *vm, const sp_string *text, sp_case wanted) {
    if (texts_lacks_letters(text, wanted == SP_CASE_LOWER ? 'A' : 'a'))
        return text;
    sp_buffer_clear(&vm->work);
    sp_unicode_add_case(&vm->work, text->bytes, text->size, wanted);
    return sp_string_from_buffer(vm, &vm->work);
}

const sp_string *sp_lower(sp_vm *vm, const sp_string *text) {
    return texts_change_case(vm, text, SP_CASE_LOWER);
}

const sp_string *sp_upper(sp_vm *vm, const sp_string *text) {
    return texts_change_case(vm, text, SP_CASE_UPPER);
}

sp_value sp_trim(sp_vm *vm, sp_value text) {
    const sp_string *whole = sp_need_text(vm, text, "the argument of trim");
    const char *bytes = whole->bytes;
    size_t size = whole->size;
    sp_unicode_trim(&bytes, &size);
    size_t start = (size_t)(bytes - whole->bytes);
    if (SP_TAG(text) == SP_TAG_STRING)
        return size == whole->size ? text : SP_STRING(sp_string_slice(vm, whole, start, size));
    int32_t before = (int32_t)sp_utf8_length(whole->bytes, start);
    int32_t after = (int32_t)sp_utf8_length(bytes + size, whole->size - start - size);
    const sp_span *span = SP_AS_SPAN(text);
    return SP_SPAN(sp_span_new(vm, span->begin + before, span->end - after));
}

/* The byte at which a position lies. Takes constant time in ASCII and in the document's own text,
 * which has an index. */
static size_t texts_byte_at(const sp_vm *vm, const sp_string *text, int32_t position) {
    if (text->size == text->length)
        return (size_t)position;
    uintptr_t start = (uintptr_t)text->bytes - (uintptr_t)vm->text.bytes;
    if (start >= vm->text.size)
        return sp_utf8_skip(text->bytes, text->size, (size_t)position);
    return sp_text_byte(&vm->text, sp_text_offset(&vm->text, (uint32_t)start) + position) - start;
}

static int32_t texts_clamp(int32_t number, int32_t least, int32_t most) {
    if (number < least)
        return least;
    return number > most ? most : number;
}

const sp_string *sp_substring(sp_vm *vm, const sp_string *text, int32_t from, int32_t to) {
    from = texts_clamp(from, 0, (int32_t)text->length);
    to = texts_clamp(to, from, (int32_t)text->length);
    size_t start = texts_byte_at(vm, text, from);
    return sp_string_slice(vm, text, start, texts_byte_at(vm, text, to) - start);
}

int32_t sp_index_of(sp_vm *vm, const sp_string *text, const sp_string *part) {
    (void)vm;
    const char *found = memmem(text->bytes, text->size, part->bytes, part->size);
    if (!found)
        return -1;
    size_t start = (size_t)(found - text->bytes);
    return (int32_t)(text->size == text->length ? start : sp_utf8_length(text->bytes, start));
}
