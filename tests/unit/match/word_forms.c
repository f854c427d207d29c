/* Checks, for every character of Unicode, what the shortcuts in word lists take for granted. */
#include "runtime/core/text/utf8.h"
#include "runtime/match/dictionary/words.h"
#include "tests/unit/check.h"

static bool holds_for(uint32_t character, sp_buffer *form, sp_buffer *quick) {
    char bytes[4];
    sp_slice text = {bytes, sp_utf8_encode(bytes, character)};
    if (sp_is_white_space(character) || sp_is_invisible(character))
        return true;
    sp_buffer_clear(form);
    sp_buffer_clear(quick);
    sp_add_term_form(form, text, SP_FORM_NO_ACCENTS);
    sp_add_unit_form(quick, text);
    if (form->size != quick->size || memcmp(form->bytes, quick->bytes, form->size) != 0)
        return false;
    const char *at = form->bytes;
    bool is_word = sp_is_word_character(character);
    if (is_word != sp_is_word_character(sp_utf8_next(&at)))
        return false;
    if (character >= 0x2000 && character <= 0x203F && is_word)
        return false;
    return !is_word || sp_shortest_spelling((sp_slice){form->bytes, form->size}) <= text.size;
}

int main(void) {
    sp_buffer form = {0};
    sp_buffer quick = {0};
    size_t exceptions = 0;
    for (uint32_t character = 0; character <= 0x10FFFF; character++) {
        bool is_surrogate = character >= 0xD800 && character <= 0xDFFF;
        if (!is_surrogate && !holds_for(character, &form, &quick) && exceptions++ < 10)
            CHECK_THAT(false, "U+%04X is an exception", (unsigned)character);
    }
    CHECK_INTEGER(exceptions, 0);
    sp_buffer_free(&form);
    sp_buffer_free(&quick);
    return check_finish();
}
