/* Gives the code generator its options, and turns its result into a translation. */
#include "codegen/driver/translation.h"

#include "codegen/codegen.h"
#include "codegen/driver/embedded.h"
#include "runtime/foreign/ccall.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

/* Completes the options from the request. The arena frees the result's buffers. */
static bool compile(const request *asked, codegen_options options, codegen_result *result) {
    const char *plain = getenv("SPANIEL_PLAIN");
    options.memory = asked->memory;
    options.standard_files = embedded_standard();
    options.prepared = embedded_literals();
    options.text = asked->source;
    options.may_be_module = asked->may_be_module;
    options.with_tests = asked->with_tests;
    options.hides_warnings = asked->given & OPTION_QUIET;
    options.color = request_wants_color(asked);
    options.plain = plain && strcmp(plain, "1") == 0;

    sp_buffer *results[] = {&result->messages, &result->code, &result->c_functions, &result->files};
    sp_buffer *owners[SP_COUNT(results)];
    for (size_t i = 0; i < SP_COUNT(results); i++)
        owners[i] = arena_buffer(asked->memory);
    bool compiled = codegen_compile(asked->programs.items[0], &options, result);
    for (size_t i = 0; i < SP_COUNT(results); i++)
        *owners[i] = *results[i];
    if (!result->report)
        arena_give_up(asked->memory);
    return compiled;
}

static words list_files(arena *memory, const sp_buffer *paths) {
    words files = {0};
    for (size_t at = 0; at < paths->size; at += strlen(paths->bytes + at) + 1)
        LIST_ADD(memory, files, paths->bytes + at);
    return files;
}

translation_survey translation_check(const request *asked) {
    codegen_result result = {0};
    compile(asked, (codegen_options){.check_only = true}, &result);
    return (translation_survey){result.report, list_files(asked->memory, &result.files)};
}

static void list_c_functions(translation *made, char *lines) {
    for (char *line; (line = strsep(&lines, "\n"));) {
        const char *name = strsep(&line, " ");
        if (!line)
            continue;
        c_function function = {name, arena_format(made->memory, SP_FUNCTION_PREFIX "%s", name),
                               line};
        LIST_ADD(made->memory, made->c_functions, function);
    }
}

static const char *safe_name(const request *asked) {
    char *name = asked->name ? arena_format(asked->memory, "%s", asked->name)
                             : path_stem(asked->memory, asked->programs.items[0]);
    for (char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at))
            *at = '_';
    return name;
}

bool translation_make(const request *asked, bool in_memory, translation *made) {
    codegen_result result = {0};
    bool compiled = compile(asked, (codegen_options){.in_memory = in_memory}, &result);
    fwrite(sp_buffer_text(&result.messages), 1, result.messages.size, stderr);
    if (!compiled)
        return false;
    *made = (translation){.memory = asked->memory,
                          .name = safe_name(asked),
                          .code = sp_buffer_text(&result.code),
                          .files = list_files(asked->memory, &result.files),
                          .glue_start = result.glue_start,
                          .glue_end = result.glue_end,
                          .images = result.images,
                          .tables = result.tables,
                          .calls_java = result.calls_java,
                          .is_library = asked->given & (OPTION_SHARED | OPTION_LIBRARY)};
    list_c_functions(made,
                     arena_copy(asked->memory, result.c_functions.bytes, result.c_functions.size));
    return true;
}

void translation_report_missing(const c_function *function) {
    fprintf(stderr,
            "%s: error: no C function '%s': define it with SP_FUNCTION(%s) in a file given to "
            "--link\n",
            function->place, function->name, function->name);
}
