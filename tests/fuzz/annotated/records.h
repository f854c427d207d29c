/* Takes any bytes through a format's splitter and reader, as the host would. A record must give an
 * error with a message, or else a document that can be shown as a page; and if the format has a
 * writer, what it writes must read back with no error and no warning. */
#ifndef SPANIEL_TESTS_FUZZ_RECORDS_H
#define SPANIEL_TESTS_FUZZ_RECORDS_H

#include "runtime/host/formats/format.h"
#include "tests/fuzz/machine.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct record_trial {
    const sp_format *format;
    sp_slice companion;
    bool is_ours; /* The text is the writer's. */
} record_trial;

static void try_records(const record_trial *trial, sp_slice text);

static void read_record(sp_vm *vm, void *document) {
    ((sp_document *)document)->record->format->read(document);
    sp_store_check(vm);
}

static void write_record(sp_vm *vm, void *context) {
    (void)vm;
    sp_document *document = context;
    const sp_format *format = document->record->format;
    sp_format_named("html")->write(document);
    sp_buffer_clear(document->out);
    if (format->write != NULL)
        format->write(document);
    if ((format->flags & SP_FORMAT_SEPARATED) != 0 && !document->out->failed)
        document->out->bytes[0] = ' ';
}

static void require(bool condition, sp_buffer *message) {
    if (!condition) {
        fprintf(stderr, "%s\n", sp_buffer_text(message));
        abort();
    }
}

static void try_record(const record_trial *trial, const sp_record *record) {
    static const sp_format_options options = {.program_name = "fuzz"};
    sp_buffer out = {0};
    sp_table tallies = {0};
    sp_vm *vm = fuzz_machine(trial->is_ours);
    sp_document document = {.vm = vm,
                            .options = &options,
                            .record = record,
                            .line = record->line,
                            .out = &out,
                            .tallies = &tallies,
                            .drain_size = SIZE_MAX};
    sp_vm_reset(vm);
    bool was_read = sp_protect(vm, read_record, &document);
    require(was_read || (!trial->is_ours && vm->error.size > 0), &vm->error);
    require(!trial->is_ours || vm->warnings.size == 0, &vm->warnings);
    if (was_read && !trial->is_ours) {
        require(sp_protect(vm, write_record, &document), &vm->error);
        if (trial->format->write != NULL)
            try_records(&(record_trial){trial->format, trial->companion, true},
                        (sp_slice){sp_buffer_text(&out), out.size});
    }
    sp_table_free(&tallies);
    sp_buffer *buffers[] = {&out, &document.text, &document.companion_text, &document.notes};
    for (size_t i = 0; i < SP_COUNT(buffers); i++)
        sp_buffer_free(buffers[i]);
}

static void try_records(const record_trial *trial, sp_slice text) {
    sp_record record = {.format = trial->format,
                        .file = "fuzz",
                        .line = 1,
                        .number = 1,
                        .content = text,
                        .companion = trial->companion};
    sp_input input = {.bytes = text.bytes, .size = text.size, .line = 1, .ended = true};
    if (trial->format->split == NULL)
        try_record(trial, &record);
    for (; trial->format->split != NULL && trial->format->split(&input, NULL); record.number++) {
        record.content = input.taken;
        record.line = input.taken_line;
        record.header = (sp_slice){input.preamble.bytes, input.preamble.size};
        try_record(trial, &record);
    }
    sp_input_free(&input);
}

/* What follows the first form feed is the companion file, if the format has one. */
static int fuzz_format(const char *name, const uint8_t *data, size_t size) {
    record_trial trial = {sp_format_named(name), {"", 0}, false};
    sp_buffer decoded = {0};
    sp_decoder decoder = {.find_declaration = trial.format->find_encoding};
    sp_buffer_add(&decoded, data, size);
    if (sp_decode(&decoder, &decoded, 0, true)) {
        sp_slice text = {sp_buffer_text(&decoded), decoded.size};
        const char *feed =
            trial.format->companion_extension ? memchr(text.bytes, '\f', text.size) : NULL;
        if (feed != NULL) {
            text.size = (size_t)(feed - text.bytes);
            trial.companion = (sp_slice){feed + 1, decoded.size - text.size - 1};
        }
        try_records(&trial, text);
    }
    sp_buffer_free(&decoded);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
