/* Takes a program or a finished document, and gives the names in it. */
#include "runtime/host/reports/names.h"

#include "runtime/core/text/spelling.h"
#include "runtime/core/values/span.h"

const char *sp_program_name(const sp_program *program, sp_symbol symbol) {
    if (symbol < SP_FIRST_PROGRAM_SYMBOL)
        return sp_fixed_symbol_name(symbol)->bytes;
    return program->symbols[symbol - SP_FIRST_PROGRAM_SYMBOL]->bytes;
}

bool sp_program_posts(const sp_program *program, const char *type, const char **meant) {
    sp_suggestion suggestion = {.wanted = type};
    for (uint32_t i = 0; i < program->posted_types.count; i++) {
        const char *posted = sp_program_name(program, program->posted_types.names[i]);
        if (strcmp(posted, type) == 0)
            return true;
        if (meant != NULL)
            sp_suggest(&suggestion, posted);
    }
    if (meant != NULL)
        *meant = suggestion.best;
    return false;
}

void *sp_table_add_symbol(sp_vm *vm, sp_table *table, sp_symbol symbol, size_t value_size) {
    const sp_string *name = sp_symbol_name(vm, symbol);
    void *value = sp_table_add(table, name->bytes, name->size, value_size);
    if (value == NULL)
        sp_fail_memory(vm);
    return value;
}

static uint64_t *names_note(sp_vm *vm, sp_table *table, sp_symbol symbol) {
    return sp_table_add_symbol(vm, table, symbol, sizeof(uint64_t));
}

void sp_names_note_types(sp_names *names, sp_vm *vm) {
    sp_symbol type;
    for (uint32_t position = 0; sp_store_next_type(vm, &position, &type);)
        if (type != SP_NO_SYMBOL)
            *names_note(vm, &names->types, type) += sp_annotation_count_of(vm, type);
}

void sp_names_note_fields(sp_names *names, sp_vm *vm) {
    bool *is_noted = memset(sp_scratch(vm, vm->symbols.count, sizeof(bool)), 0, vm->symbols.count);
    size_t count;
    sp_span **spans = sp_annotations(vm, &count);
    for (size_t i = 0; i < count; i++) {
        sp_field field;
        for (uint32_t position = 0; sp_span_next_field(vm, spans[i], &position, &field);) {
            if (!is_noted[field.name])
                names_note(vm, &names->fields, field.name);
            is_noted[field.name] = true;
        }
    }
}

void sp_names_free(sp_names *names) {
    sp_table_free(&names->types);
    sp_table_free(&names->fields);
}

void sp_names_merge(sp_names *into, const sp_names *from) {
    sp_table_add_counts(&into->types, &from->types);
    sp_table_add_counts(&into->fields, &from->fields);
}
