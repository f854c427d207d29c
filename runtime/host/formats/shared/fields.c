/* Says which fields are written, and how their names are spelled in a file. */
#include "runtime/host/formats/fields.h"

/* The names that every span has. */
#define FIELDS_RESERVED "begin end type"

bool sp_entry_is_written(const sp_vm *vm, sp_field_entry entry, sp_field *field) {
    *field = (sp_field){entry.key & ~SP_KEY_FROM_INPUT, (entry.key & SP_KEY_FROM_INPUT) != 0,
                        entry.value};
    if (sp_symbol_is_hidden(vm, field->name))
        return false;
    if (field->from_input)
        return true;
    if (SP_IS_SEQUENCE(field->value))
        field->value = sp_unwrap(field->value);
    const sp_string *name = sp_symbol_name(vm, field->name);
    return field->value != SP_NULL && (name->size == 0 || name->bytes[0] != '_');
}

bool sp_next_written_field(const sp_document *document, const sp_span *span, uint32_t *position,
                           sp_field *field) {
    sp_field_entry only;
    uint32_t count;
    const sp_field_entry *entries = sp_span_entries(span, &only, &count);
    while (*position < count && !document->options->no_fields) {
        sp_field_entry entry = entries[(*position)++];
        if (sp_entry_is_written(document->vm, entry, field))
            return true;
    }
    return false;
}

sp_value sp_document_id(const sp_document *document, sp_symbol *name) {
    const sp_vm *vm = document->vm;
    sp_field_entry only;
    uint32_t count;
    const sp_field_entry *entries = sp_span_entries(vm->document, &only, &count);
    for (uint32_t i = 0; i < count; i++) {
        sp_field field;
        if (!sp_entry_is_written(vm, entries[i], &field))
            continue;
        const sp_string *text = sp_symbol_name(vm, field.name);
        if (sp_slice_is((sp_slice){text->bytes, text->size}, "id") &&
            !(document->options->no_fields && sp_may_hold_spans(field.value))) {
            *name = field.name;
            return field.value;
        }
    }
    *name = SP_NO_SYMBOL;
    return SP_NULL;
}

bool sp_name_is_reserved(sp_slice name, const char *list) {
    while (name.size > 0 && name.bytes[name.size - 1] == '_')
        name.size--;
    for (const char *at = list; at != NULL && *at != '\0';) {
        size_t size = 0;
        while (at[size] > ' ')
            size++;
        if (size == name.size && memcmp(at, name.bytes, size) == 0)
            return true;
        at += at[size] == ' ' ? size + 1 : size;
    }
    return false;
}

/* Takes a name as the side that reserves `from` spells it, and spells it for the other side. */
static sp_slice fields_translate(sp_vm *vm, sp_slice name, const char *from, const char *to) {
    if (name.size > 0 && name.bytes[name.size - 1] == '_' && sp_name_is_reserved(name, from))
        name.size--;
    if (!sp_name_is_reserved(name, to))
        return name;
    char *longer = sp_scratch(vm, name.size + 1, 1);
    memcpy(longer, name.bytes, name.size);
    longer[name.size] = '_';
    return (sp_slice){longer, name.size + 1};
}

sp_symbol sp_field_named(sp_vm *vm, const char *bytes, size_t size, const char *reserved) {
    sp_slice name = fields_translate(vm, (sp_slice){bytes, size}, reserved, FIELDS_RESERVED);
    return sp_intern(vm, name.bytes, name.size);
}

sp_slice sp_field_spelling(sp_vm *vm, sp_symbol name, const char *reserved) {
    const sp_string *text = sp_symbol_name(vm, name);
    return fields_translate(vm, (sp_slice){text->bytes, text->size}, FIELDS_RESERVED, reserved);
}
