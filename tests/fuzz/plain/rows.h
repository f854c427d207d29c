/* Takes any bytes through a pipe, the decoder and a splitter, as the host would, and checks that
 *
 * - sound text gives the same documents in small pieces as in one;
 * - a document written as jsonl reads back without a word, and is then written the same again;
 * - a redacted record reads back as one document. */
#ifndef SPANIEL_TESTS_FUZZ_ROWS_H
#define SPANIEL_TESTS_FUZZ_ROWS_H

#include "runtime/host/formats/format.h"
#include "tests/fuzz/machine.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* What a pipe is sure to hold. */
#define LARGEST_PIECE 4096

static const sp_format_options no_options = {.program_name = "fuzz"};

typedef struct trial {
    const sp_format *format;
    sp_slice rest; /* Not yet in the pipe. */
    size_t piece_size;
    int pipe[2];
    sp_vm *vm;
    sp_buffer lines; /* Each document as jsonl, or its error. */
} trial;

static void require(bool condition, const char *what, sp_buffer *detail) {
    if (!condition) {
        fprintf(stderr, "%s\n%s\n", what, sp_buffer_text(detail));
        abort();
    }
}

static bool are_equal(sp_buffer *left, sp_buffer *right) {
    return left->size == right->size &&
           memcmp(sp_buffer_text(left), sp_buffer_text(right), left->size) == 0;
}

static void read_and_write(sp_vm *vm, void *context) {
    sp_document *document = context;
    const sp_format *to = document->context;
    document->record->format->read(document);
    sp_store_check(vm);
    to->write(document);
}

/* Replaces `out` by the record in the format `to`. */
static bool convert(sp_vm *vm, const sp_record *record, const char *to, sp_buffer *out) {
    sp_table tallies = {0};
    sp_document document = {.vm = vm,
                            .options = &no_options,
                            .record = record,
                            .out = out,
                            .tallies = &tallies,
                            .drain_size = SIZE_MAX,
                            .context = (void *)sp_format_named(to)};
    sp_buffer_clear(out);
    sp_buffer_clear(&vm->warnings);
    sp_vm_reset(vm);
    bool converted = sp_protect(vm, read_and_write, &document);
    require(converted || vm->error.size > 0, "a failure has no message", out);
    sp_table_free(&tallies);
    sp_buffer_free(&document.text);
    return converted;
}

static sp_slice slice_of(sp_buffer *buffer) {
    return (sp_slice){sp_buffer_text(buffer), buffer->size};
}

static void try_writers(sp_vm *vm, const sp_record *record, sp_buffer *line) {
    sp_buffer first = {0};
    sp_buffer second = {0};
    sp_record again = {.format = sp_format_named("jsonl"), .file = "", .content = slice_of(line)};
    require(convert(vm, &again, "jsonl", &first), "our jsonl does not read", &vm->error);
    require(vm->warnings.size == 0 || memmem(line->bytes, line->size, "\\ud", 3) != NULL ||
                memmem(line->bytes, line->size, "\\uD", 3) != NULL,
            "our jsonl draws a warning", &vm->warnings);
    again.content = slice_of(&first);
    require(convert(vm, &again, "jsonl", &second) && are_equal(&first, &second),
            "our jsonl changes on its way through", &first);
    require(convert(vm, record, "csv", &first), "a document cannot be written", &vm->error);
    if (convert(vm, record, "redact", &first)) {
        again = *record;
        again.content = slice_of(&first);
        require(convert(vm, &again, "jsonl", &second), "a redacted record does not read", &first);
    }
    sp_buffer_free(&first);
    sp_buffer_free(&second);
}

static void try_record(trial *run, const sp_input *input, sp_slice content) {
    sp_record record = {.format = run->format,
                        .file = "fuzz",
                        .state = input->state,
                        .content = content,
                        .header = {input->preamble.bytes, input->preamble.size}};
    sp_buffer line = {0};
    require(sp_utf8_valid_size(content.bytes, content.size) == content.size,
            "a record is not UTF-8", &line);
    bool was_read = convert(run->vm, &record, "jsonl", &line);
    sp_buffer_format(&run->lines, "%llu: %s", (unsigned long long)input->taken_line,
                     sp_buffer_text(was_read ? &line : &run->vm->error));
    if (was_read && run->piece_size == LARGEST_PIECE)
        try_writers(run->vm, &record, &line);
    sp_buffer_free(&line);
}

/* Puts the next piece into the pipe, or closes it. */
static bool supply(void *context, SP_UNUSED int descriptor) {
    trial *run = context;
    size_t size = run->rest.size < run->piece_size ? run->rest.size : run->piece_size;
    if (size == 0) {
        close(run->pipe[1]);
        run->pipe[1] = -1;
        return true;
    }
    bool sent = write(run->pipe[1], run->rest.bytes, size) == (ssize_t)size;
    run->rest = (sp_slice){run->rest.bytes + size, run->rest.size - size};
    return sent;
}

/* Gives whether the input was valid in UTF-8 or in an encoding of iconv. Only the start of a file
 * says what else it is, and how much of that is seen depends on the pieces. */
static bool try_input(trial *run, const char *encoding) {
    require(pipe(run->pipe) == 0, "there is no pipe", &run->lines);
    sp_input input = {.bytes = "",
                      .line = 1,
                      .descriptor = run->pipe[0],
                      .max_record = 1 << 24,
                      .decoder = {.named = encoding},
                      .before_reading = supply,
                      .context = run};
    if (run->format->split == NULL) {
        sp_input_read_all(&input);
        try_record(run, &input, (sp_slice){input.bytes, input.size});
    }
    while (run->format->split != NULL && run->format->split(&input, &no_options))
        try_record(run, &input, input.taken);
    const sp_decoder *decoder = &input.decoder;
    bool is_sound =
        (decoder->encoding <= SP_ENCODING_UTF8 || decoder->encoding == SP_ENCODING_ICONV) &&
        decoder->refusal == NULL && !decoder->guessed && decoder->strays == 0;
    sp_input_free(&input);
    close(run->pipe[0]);
    if (run->pipe[1] >= 0)
        close(run->pipe[1]);
    return is_sound;
}

static int fuzz_rows(const char *name, const char *encoding, const uint8_t *data, size_t size) {
    trial whole = {.format = sp_format_named(name),
                   .rest = {(const char *)data, size},
                   .piece_size = LARGEST_PIECE,
                   .vm = fuzz_machine(false)};
    trial pieces = whole;
    pieces.piece_size = 1 + size % 7 + size / 64 % LARGEST_PIECE;
    bool is_sound = try_input(&whole, encoding);
    is_sound &= try_input(&pieces, encoding);
    require(!is_sound || are_equal(&whole.lines, &pieces.lines), "the pieces make a difference",
            &pieces.lines);
    sp_buffer_free(&whole.lines);
    sp_buffer_free(&pieces.lines);
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
