/* Joins a program's C with the runtime's header, and gives it to libtcc with its tables. */
#include "codegen/driver/memory/machine_code.h"

#include "codegen/driver/memory/cheap_macros.h"

/* libtcc finds only external names, and the program's own is static. */
#define EXPORT_PROGRAM "\nconst sp_program *const spaniel_exported = &spaniel_program;\n"

static const char *whole_source(const translation *made) {
    sp_buffer *text = jit_header(made->memory);
    for (size_t i = 0; i < made->images.count; i++) {
        sp_buffer_add_text(text, i == 0 ? "extern const char " : ", ");
        sp_buffer_add_text(text, made->images.items[i].name);
    }
    sp_buffer_add_text(text, made->images.count > 0 ? ";\n" : "");
    cheap_macros_write_folded(text);
    sp_buffer_add(text, made->code, made->glue_start);
    if (made->glue_end > made->glue_start)
        cheap_macros_write_calls(text);
    sp_buffer_add_text(text, made->code + made->glue_start);
    sp_buffer_add_text(text, EXPORT_PROGRAM);
    return arena_text(made->memory, text);
}

static void supply_objects(TCCState *compiler, const object_list *objects) {
    for (size_t i = 0; i < objects->count; i++)
        tcc_add_symbol(compiler, objects->items[i].name, objects->items[i].bytes);
}

const sp_program *machine_code_make(TCCState *compiler, const translation *made) {
    const char *source = whole_source(made);
    supply_objects(compiler, &made->images);
    supply_objects(compiler, &made->tables);
    cheap_macros_supply(compiler);
    if (tcc_compile_string(compiler, source) != 0 || !jit_finish(compiler))
        return NULL;
    return *(const sp_program *const *)tcc_get_symbol(compiler, "spaniel_exported");
}
