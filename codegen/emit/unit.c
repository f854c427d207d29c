/* Gathers the tables and functions of a program, and puts them in order. */
#include "codegen/emit/unit.h"

#include "codegen/emit/description.h"
#include "runtime/foreign/ccall.h"

void unit_start(unit *out, diagnostics *report, const program *source,
                const embedded_file *standard_files, bool optimises) {
    arena *memory = report->memory;
    *out = (unit){.memory = memory,
                  .report = report,
                  .constants = {.memory = memory},
                  .sites = {.memory = memory},
                  .literals = {.report = report,
                               .constants = &out->constants,
                               .set_fields = &out->set_fields,
                               .standard_files = standard_files,
                               .optimises = optimises},
                  .collections = {.literals = &out->literals, .source = source},
                  .compiled_blocks = arena_allocate(memory, source->procedures.count, sizeof(bool)),
                  .tables = arena_buffer(memory)};
}

void unit_add_function(unit *out, c_function function) {
    LIST_ADD(out->memory, out->definitions, function);
    if (function.frame_size > out->frame_size)
        out->frame_size = function.frame_size;
}

static void need(unit *out, foreign_list *list, const char *key, foreign_name wanted) {
    if (names_find(&list->seen, key))
        return;
    names_add(out->memory, &list->seen, key, list);
    LIST_ADD(out->memory, list->names, wanted);
}

void unit_need_function(unit *out, const expression *name) {
    need(out, &out->functions, name->string.bytes, (foreign_name){.name = name});
}

const char *unit_need_class(unit *out, const expression *name, size_t site) {
    const char *string = constant_string(
        &out->constants, constant_intern(&out->constants, name->string.bytes, name->string.size));
    need(out, &out->classes, string, (foreign_name){name, string, site});
    return string;
}

static void write_prepare(const unit *out, sp_buffer *code) {
    sp_buffer_add_text(code, "\nstatic void spaniel_prepare(sp_vm *vm) {\n"
                             "    uint32_t depth = 0;\n");
    for (size_t i = 0; i < out->classes.names.count; i++)
        sp_buffer_format(code, "    SP_AT(%zu);\n    sp_java_require(vm, &%s);\n",
                         out->classes.names.items[i].site, out->classes.names.items[i].string);
    sp_buffer_add_text(code, "}\n");
}

void unit_add_pattern_name(unit *out, constant *name, bool is_type, position at,
                           const procedure *owner) {
    const char *symbol = constant_symbol(&out->constants, name);
    const char *key = arena_format(out->memory, "%c%s", is_type ? 'T' : 'F', symbol);
    if (names_find(&out->pattern_names_seen, key))
        return;
    names_add(out->memory, &out->pattern_names_seen, key, name);
    pattern_name added = {name, is_type, sites_add(&out->sites, at, owner)};
    LIST_ADD(out->memory, out->pattern_names, added);
}

/* Of the fields that word lists fill, those that patterns name are all that anything asks about. */
static void note_named_columns(unit *out) {
    for (size_t k = 0; k < out->literals.used.count; k++) {
        const literal *list = out->literals.used.items[k];
        for (size_t i = 0; list->kind == PARAMETER_DICTIONARY && i < out->pattern_names.count;
             i++) {
            const pattern_name *name = &out->pattern_names.items[i];
            if (!name->is_type && literal_has_column(list, name->text->bytes))
                vocabulary_add(&out->set_fields, &out->constants, name->text->bytes,
                               name->text->size);
        }
    }
}

void unit_write(unit *out, const program *source, sp_buffer *code) {
    note_named_columns(out);
    collections_write(&out->collections, out->tables);
    sp_buffer_add_text(code, "SP_BEGIN_GENERATED\n\n");
    if (out->ready_tables)
        constants_hand_over(&out->constants, out->ready_tables, code);
    else
        constants_write(&out->constants, code);
    literals_write(&out->literals, code);
    sp_buffer_add(code, out->tables->bytes, out->tables->size);
    for (size_t i = 0; i < out->functions.names.count; i++)
        sp_buffer_format(code, "extern sp_c_function " SP_FUNCTION_PREFIX "%s;\n",
                         out->functions.names.items[i].name->string.bytes);
    out->glue = functions_write(out->memory, &out->definitions, code);
    sp_buffer_format(code,
                     "\nstatic void spaniel_start(sp_vm *vm, sp_value document, "
                     "const sp_value *arguments) {\n    %s;\n}\n",
                     out->entry);
    if (out->classes.names.count > 0)
        write_prepare(out, code);
    sp_buffer_add_text(code, "\nSP_END_GENERATED\n\n");
    description_write(out, source, code);
    code->failed |= out->tables->failed;
}
