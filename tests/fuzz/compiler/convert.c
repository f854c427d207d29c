/* Converts any bytes. A form feed parts the file itself from the text of every list that it names.
 * Whatever the rules hold, the program must parse, and a failure must come with an error. */
#include "frontend/convert/convert.h"

#include "frontend/format/format.h"
#include "frontend/source.h"
#include "runtime/core/text/decode.h"

#include <stdlib.h>

static sp_slice rules, list;

static bool read_part(const char *path, size_t max_size, sp_buffer *text, sp_buffer *message) {
    sp_slice part = strcmp(path, "rules") == 0 ? rules : list;
    sp_decoder decoder = {0};
    sp_buffer_add(text, part.bytes, part.size);
    if (part.size <= max_size && sp_decode(&decoder, text, 0, true))
        return true;
    sp_buffer_add_text(message, "it is not text");
    return false;
}

static void try_conversion(arena *memory) {
    diagnostics report = {.memory = memory}, faults = {.memory = memory};
    conversion job = {.report = &report, .read = read_part, .path = "rules", .list_name = "a.csv"};
    convert_file(&job);
    diagnostics_render(&report, false, arena_buffer(memory));
    if (job.program->size == 0) {
        if (report.error_count == 0)
            abort();
        return;
    }
    source_file *made = source_create(memory, "", sp_buffer_text(job.program), job.program->size);
    if (!format_source(&faults, made, arena_buffer(memory)))
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const char *bytes = (const char *)data, *feed = memchr(data, '\f', size);
    rules = (sp_slice){bytes, feed ? (size_t)(feed - bytes) : size};
    list = feed ? (sp_slice){feed + 1, size - rules.size - 1} : (sp_slice){"", 0};
    jmp_buf exhausted;
    arena memory = {.on_exhaustion = &exhausted};
    if (setjmp(exhausted))
        abort();
    try_conversion(&memory);
    arena_free(&memory);
    return 0;
}
