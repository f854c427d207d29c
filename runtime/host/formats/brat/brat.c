/* What brat's reader and writer must agree on: how kinds of line correspond to fields. */
#include "runtime/host/formats/brat/brat.h"

#include "runtime/core/text/utf8.h"
#include "runtime/unicode/unicode.h"

sp_brat_symbols sp_brat_intern_symbols(sp_vm *vm) {
    sp_brat_symbols symbols;
    symbols.fragments = sp_word_symbol(vm, "fragments");
    symbols.event = sp_word_symbol(vm, "event");
    symbols.trigger = sp_word_symbol(vm, "trigger");
    symbols.relation = sp_word_symbol(vm, "relation");
    symbols.second_argument = sp_word_symbol(vm, "Arg2");
    symbols.id = sp_intern_hidden(vm, SP_BRAT_ID);
    return symbols;
}

bool sp_brat_is_configuration(const char *name, SP_UNUSED sp_slice start) {
    return strcmp(name, "annotation.conf") == 0 || strcmp(name, "visual.conf") == 0 ||
           strcmp(name, "tools.conf") == 0 || strcmp(name, "kb_shortcuts.conf") == 0;
}

const char *sp_brat_kind_name(sp_brat_kind kind) {
    static const char *const names[SP_BRAT_KIND_COUNT] = {
        "attribute", "note", "normalization", "relation", "equivalence", "argument"};
    return names[kind];
}

static bool brat_is_one_word(const sp_string *string) {
    for (const char *at = string->bytes; at < string->bytes + string->size;)
        if (sp_is_white_space(sp_utf8_next(&at)))
            return false;
    return string->size > 0;
}

sp_brat_kind sp_brat_usual_kind(sp_slice name, sp_value value, bool of_event) {
    if (SP_TAG(value) == SP_TAG_SPAN)
        return of_event ? SP_BRAT_ARGUMENT : SP_BRAT_RELATION;
    if (sp_word_equals(name, SP_WORD("AnnotatorNotes")) || SP_TAG(value) == SP_TAG_MAP ||
        (SP_TAG(value) == SP_TAG_STRING && !brat_is_one_word(SP_AS_STRING(value))))
        return SP_BRAT_NOTE;
    return SP_BRAT_ATTRIBUTE;
}

const sp_format sp_brat_format = {
    .name = "brat",
    .extensions = ".ann",
    .flags = SP_FORMAT_SINGLE,
    .companion_extension = ".txt",
    .is_auxiliary = sp_brat_is_configuration,
    .read = sp_brat_read,
    .write = sp_brat_write,
};
