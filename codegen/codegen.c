/* The compiler's passes in order: the front end, the analyses, lowering, and the warnings. */
#include "codegen/codegen.h"

#include "codegen/analysis/given_names.h"
#include "codegen/lower/procedure.h"
#include "frontend/source.h"

static void list_c_functions(const unit *made, sp_buffer *out) {
    for (size_t i = 0; i < made->functions.names.count; i++) {
        const expression *name = made->functions.names.items[i].name;
        location found = source_locate(name->at);
        sp_buffer_format(out, "%s ", name->string.bytes);
        for (const char *at = name->at.file->name; *at; at++)
            sp_buffer_add_byte(out, *at == '\n' ? '?' : *at);
        sp_buffer_format(out, ":%u:%u\n", found.line, found.column);
    }
}

static void add_path(const char *path, sp_buffer *out) {
    if (path)
        sp_buffer_add(out, path, strlen(path) + 1);
}

static void list_files(const unit *made, const program *whole, sp_buffer *out) {
    for (size_t i = 0; i < whole->files.count; i++)
        add_path(whole->files.items[i]->path, out);
    for (size_t i = 0; i < made->report->missing_files.count; i++)
        add_path(made->report->missing_files.items[i], out);
    for (size_t i = 0; i < made->report->other_paths.count; i++)
        add_path(made->report->other_paths.items[i], out);
    for (size_t i = 0; i < made->literals.paths.count; i++)
        add_path(made->literals.paths.items[i], out);
}

static void list_literals(const unit *made, codegen_result *result) {
    result->images = made->literals.images;
    for (size_t i = 0; i < made->prepared_blocks.count; i++)
        LIST_ADD(made->memory, result->literals, made->prepared_blocks.items[i]);
    for (size_t i = 0; i < made->literals.used.count; i++)
        LIST_ADD(made->memory, result->literals, literal_as_prepared(made->literals.used.items[i]));
}

static void list_given_names(unit *made) {
    string_set types, fields;
    given_names_find(made->strings, &types, &fields);
    vocabulary_add_all(&made->posted_types, &made->constants, &types);
    vocabulary_add_all(&made->set_fields, &made->constants, &fields);
}

static bool compile(arena *memory, const char *path, const codegen_options *options,
                    codegen_result *result) {
    diagnostics *report = ARENA_NEW(memory, diagnostics);
    *report = (diagnostics){.memory = memory, .hides_warnings = options->hides_warnings};
    program_root root = {.path = path,
                         .text = options->text,
                         .may_be_module = options->may_be_module && options->check_only,
                         .copies = options->copies,
                         .unsaved = options->unsaved,
                         .regular_files_only = options->regular_files_only};
    const program *whole = frontend_load_root(report, root, options->standard_files);
    const procedure_facts *facts = facts_gather(memory, whole);
    unit made;
    unit_start(&made, report, whole, options->standard_files, !options->plain);
    made.with_tests = options->with_tests;
    made.literals.copies = options->copies;
    made.literals.prepared = options->prepared;
    if (options->in_memory && options->memory)
        made.ready_tables = &result->tables;
    bool writes = !options->check_only && report->error_count == 0;
    if (writes) {
        made.strings = string_flow_build(memory, whole);
        lower_program(&made, whole, facts, options->plain);
        list_given_names(&made);
    }
    lower_for_warnings(&made, whole, facts);
    diagnostics_render(report, options->color, &result->messages);
    if (writes && report->error_count == 0) {
        unit_write(&made, whole, &result->code);
        result->glue_start = made.glue.start;
        result->glue_end = made.glue.end;
        list_c_functions(&made, &result->c_functions);
        result->calls_java = made.classes.names.count > 0;
        if (options->memory)
            list_literals(&made, result);
    }
    list_files(&made, whole, &result->files);
    if (result->messages.failed || result->files.failed || result->code.failed ||
        result->c_functions.failed)
        arena_give_up(memory);
    result->report = options->memory ? report : NULL;
    return report->error_count == 0;
}

/* Apart from its caller, so that the jump clobbers nothing that is read afterwards. */
static bool compile_or_give_up(arena *memory, const char *path, const codegen_options *options,
                               codegen_result *result) {
    if (setjmp(*memory->on_exhaustion) == 0)
        return compile(memory, path, options, result);
    sp_buffer_clear(&result->messages);
    sp_buffer_format(&result->messages, "%s: error: out of memory\n", path);
    return false;
}

bool codegen_compile(const char *path, const codegen_options *options, codegen_result *result) {
    jmp_buf exhausted;
    arena own = {0};
    arena *memory = options->memory ? options->memory : &own;
    jmp_buf *outer = memory->on_exhaustion;
    memory->on_exhaustion = &exhausted;
    bool compiled = compile_or_give_up(memory, path, options, result);
    memory->on_exhaustion = outer;
    arena_free(&own);
    return compiled;
}

void codegen_result_free(codegen_result *result) {
    sp_buffer_free(&result->messages);
    sp_buffer_free(&result->code);
    sp_buffer_free(&result->files);
    sp_buffer_free(&result->c_functions);
}
