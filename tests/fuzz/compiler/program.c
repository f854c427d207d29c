/* Compiles any bytes as a program, with and without optimisation. Form feeds divide the input into
 * the files main.spl, part.spl and words.txt. Both modes must agree on whether it is a program, and
 * give either code or a message. */
#include "codegen/codegen.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const file_names[] = {"main.spl", "part.spl", "words.txt"};
static char folder[] = "/tmp/spaniel-fuzz-XXXXXX";

static const char *path_of(const char *name) {
    static char path[sizeof folder + 16];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    return path;
}

/* The linker puts this before the real function, so that a program reads only the files above. */
bool __real_sp_read_text_file(const char *path, size_t most, sp_buffer *text, sp_buffer *message);
bool __wrap_sp_read_text_file(const char *path, size_t most, sp_buffer *text, sp_buffer *message);
bool __wrap_sp_read_text_file(const char *path, size_t most, sp_buffer *text, sp_buffer *message) {
    if (strncmp(path, folder, strlen(folder)) == 0 && !strstr(path, ".."))
        return __real_sp_read_text_file(path, most, text, message);
    sp_buffer_add_text(message, "it is outside the fuzzer's folder");
    return false;
}

static void remove_folder(void) {
    for (size_t i = 0; i < SP_COUNT(file_names); i++)
        unlink(path_of(file_names[i]));
    rmdir(folder);
}

static void write_files(const uint8_t *data, size_t size) {
    for (size_t i = 0; i < SP_COUNT(file_names); i++) {
        const uint8_t *end = memchr(data, '\f', size);
        size_t part = end ? (size_t)(end - data) : size;
        FILE *file = fopen(path_of(file_names[i]), "wb");
        if (!file || fwrite(data, 1, part, file) != part || fclose(file) != 0)
            abort();
        data += part + (end != NULL);
        size -= part + (end != NULL);
    }
}

static bool compiles(bool plain) {
    static const char module[] = "proc tokenize(s) { emit annotate(s, \"Token\"); }\n";
    static const embedded_file standard[] = {{"std/tokens.spl", module, sizeof module - 1}, {0}};
    char main_path[sizeof folder + 16];
    snprintf(main_path, sizeof main_path, "%s", path_of(file_names[0]));
    codegen_result result = {0};
    codegen_options options = {.standard_files = standard, .plain = plain};
    bool compiled = codegen_compile(main_path, &options, &result);
    if ((compiled ? result.code.size : result.messages.size) == 0)
        abort();
    codegen_result_free(&result);
    return compiled;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static bool has_folder;
    if (!has_folder && (!mkdtemp(folder) || atexit(remove_folder) != 0))
        abort();
    has_folder = true;
    write_files(data, size);
    if (compiles(false) != compiles(true))
        abort();
    return 0;
}
