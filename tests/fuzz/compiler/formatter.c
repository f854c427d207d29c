/* Formats any text. If it parses, the formatter must succeed, and must leave its own result alone.
 */
#include "frontend/format/format.h"
#include "frontend/module.h"
#include "frontend/source.h"
#include "runtime/core/text/utf8_scan.h"

#include <stdlib.h>

static sp_buffer *formatted(arena *memory, const source_file *file) {
    sp_buffer *text = arena_buffer(memory);
    if (!format_source(&(diagnostics){.memory = memory}, file, text))
        abort();
    return text;
}

static void try_source(arena *memory, const char *bytes, size_t size) {
    const source_file *file = source_create(memory, "", arena_copy(memory, bytes, size), size);
    diagnostics report = {.memory = memory};
    module_parse(&report, &(module){.file = file});
    if (report.error_count > 0)
        return;
    sp_buffer *once = formatted(memory, file);
    sp_buffer *twice =
        formatted(memory, source_create(memory, "", sp_buffer_text(once), once->size));
    if (once->size != twice->size ||
        memcmp(sp_buffer_text(once), sp_buffer_text(twice), once->size) != 0)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    jmp_buf exhausted;
    arena memory = {.on_exhaustion = &exhausted};
    if (setjmp(exhausted))
        abort();
    try_source(&memory, (const char *)data, sp_utf8_valid_size((const char *)data, size));
    arena_free(&memory);
    return 0;
}
