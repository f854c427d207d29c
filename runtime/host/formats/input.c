/* Takes a descriptor, and gives a splitter a window of decoded text. */
#include "runtime/host/formats/input.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#define INPUT_PIECE_SIZE ((size_t)128 << 10)
/* How far past `max_record` a splitter may look for the end of a record. */
#define INPUT_SLACK (2 * INPUT_PIECE_SIZE)

void sp_input_fail(sp_input *input, const char *format, ...) {
    input->ended = true;
    if (input->error.size > 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    sp_buffer_vformat(&input->error, format, arguments);
    va_end(arguments);
}

void sp_input_fail_system(sp_input *input, int error_number) {
    if (input->error.size == 0)
        input->error_number = error_number;
    if (error_number == ENOMEM)
        sp_input_fail(input, "out of memory");
    else
        sp_input_fail(input, "cannot read: %s", strerror(error_number));
}

bool sp_input_is_binary(const sp_input *input) {
    return input->decoder.refusal != NULL && !sp_decoder_lacks_encoding(&input->decoder);
}

bool sp_input_explain_decoding(const sp_input *input, sp_buffer *out) {
    const sp_decoder *decoder = &input->decoder;
    if (!sp_decoder_explain(decoder, out))
        return false;
    if (!sp_input_is_binary(input))
        sp_buffer_add_text(out, "; name the file's encoding with --encoding");
    return true;
}

size_t sp_input_read_raw(sp_input *input, char *bytes, size_t size) {
    if (input->before_reading != NULL &&
        !input->before_reading(input->context, input->descriptor)) {
        sp_input_fail(input, "stopped");
        return 0;
    }
    ssize_t count = read(input->descriptor, bytes, size);
    if (count < 0 && errno != EINTR && errno != EAGAIN)
        sp_input_fail_system(input, errno);
    if (count == 0)
        input->ended = true;
    return count > 0 ? (size_t)count : 0;
}

/* Adds up to `size` undecoded bytes to the buffer, or ends the input. */
static void input_read(sp_input *input, size_t size) {
    sp_buffer *buffer = &input->buffer;
    if (!sp_buffer_reserve(buffer, size)) {
        sp_input_fail_system(input, ENOMEM);
        return;
    }
    char *end = buffer->bytes + buffer->size;
    size_t count = 0;
    if (input->compression != NULL)
        count = input->compression->inflate(input, end, size);
    else
        count = sp_input_read_raw(input, end, size);
    buffer->size += count;
    input->bytes_read += count;
}

/* Decodes the buffer from `start` on, and makes all of it the window. */
static void input_decode(sp_input *input, size_t start) {
    sp_buffer *buffer = &input->buffer;
    input->decoder.lines_before = input->line - 1;
    if (!sp_decode(&input->decoder, buffer, start, input->ended)) {
        if (input->decoder.refusal != NULL)
            sp_input_explain_decoding(input, &input->error);
        sp_input_fail_system(input, ENOMEM);
        buffer->size = start;
    }
    input->bytes = buffer->bytes != NULL ? buffer->bytes : "";
    input->size = buffer->size;
}

static void input_compact(sp_input *input) {
    if (input->size > 0 && input->bytes != input->buffer.bytes)
        memmove(input->buffer.bytes, input->bytes, input->size);
    input->buffer.size = input->size;
}

bool sp_input_more(sp_input *input) {
    size_t start = input->size;
    if (!input->ended && start > input->max_record + INPUT_SLACK)
        input->overflowed = true;
    while (!input->ended && !input->overflowed && input->size == start) {
        input_compact(input);
        /* A splitter may scan the window anew after each read. Growing it by half each time keeps
         * the total work linear. */
        input_read(input,
                   start > INPUT_PIECE_SIZE ? start / 2 + INPUT_PIECE_SIZE : INPUT_PIECE_SIZE);
        input_decode(input, start);
    }
    return input->size > start;
}

void sp_input_sample(sp_input *input, size_t size) {
    while (!input->ended && input->buffer.size < size) {
        size_t left = size - input->buffer.size;
        input_read(input, left < INPUT_PIECE_SIZE ? left : INPUT_PIECE_SIZE);
    }
    input_decode(input, 0);
}

/* The bytes that are left in a plain, regular file; 0 for anything else. */
static uint64_t input_size_left(const sp_input *input) {
    struct stat status;
    if (input->compression != NULL)
        return 0;
    if (fstat(input->descriptor, &status) != 0 || !S_ISREG(status.st_mode) ||
        (uint64_t)status.st_size < input->bytes_read)
        return 0;
    return (uint64_t)status.st_size - input->bytes_read;
}

void sp_input_read_all(sp_input *input) {
    sp_buffer *buffer = &input->buffer;
    if (input->ended)
        return;
    size_t start = input->size;
    input_compact(input);
    uint64_t expected = input_size_left(input);
    input->overflowed = input->bytes_read + expected > input->max_record;
    if (!input->overflowed)
        sp_buffer_reserve(buffer, expected + 1);
    while (!input->ended && !input->overflowed) {
        bool has_room = buffer->capacity > buffer->size + 1;
        input_read(input, has_room ? buffer->capacity - buffer->size - 1 : INPUT_PIECE_SIZE);
        input->overflowed = input->bytes_read > input->max_record;
    }
    if (input->overflowed)
        buffer->size = start;
    input_decode(input, start);
}

void sp_input_free(sp_input *input) {
    if (input->inflater != NULL)
        input->compression->close(input->inflater);
    input->inflater = NULL;
    sp_decoder_close(&input->decoder);
    sp_buffer_free(&input->buffer);
    sp_buffer_free(&input->preamble);
    sp_buffer_free(&input->error);
}

bool sp_input_line(sp_input *input, size_t *at, sp_slice *line) {
    size_t end = sp_find_line_end(input->bytes, *at, input->size);
    while (end == input->size && sp_input_more(input))
        end = sp_find_line_end(input->bytes, end, input->size);
    if (*at == input->size)
        return false;
    if (end + 1 == input->size && input->bytes[end] == '\r')
        sp_input_more(input);
    *line = (sp_slice){input->bytes + *at, end - *at};
    *at = sp_past_line_end(input->bytes, end, input->size);
    return true;
}

void sp_input_skip(sp_input *input, size_t size) {
    if (size == 0)
        return;
    /* A CRLF may be skipped in two steps. */
    bool finishes_line_end = input->after_return && input->bytes[0] == '\n';
    input->line += sp_count_lines(input->bytes, size) - finishes_line_end;
    input->after_return = input->bytes[size - 1] == '\r';
    input->bytes += size;
    input->size -= size;
}

void sp_input_take(sp_input *input, size_t size) {
    input->taken = (sp_slice){input->bytes, size};
    input->taken_line = input->line;
    input->took_line = false;
    sp_input_skip(input, size);
}

void sp_input_take_line_of(sp_input *input, size_t size) {
    input->taken = (sp_slice){input->bytes, size};
    input->taken_line = input->line;
    input->line++;
    input->took_line = true;
    input->after_return = false;
    input->bytes += size;
    input->size -= size;
}

bool sp_input_take_line(sp_input *input) {
    size_t size = 0;
    if (!sp_input_line(input, &size, &input->taken))
        return false;
    sp_input_take_line_of(input, size);
    return true;
}

bool sp_input_recover(sp_input *input) {
    if (!input->took_line)
        return false;
    input->overflowed = false;
    char last = input->taken.bytes[input->taken.size - 1];
    while (last != '\n' && (input->size > 0 || sp_input_more(input))) {
        if (last == '\r' && input->bytes[0] != '\n')
            break;
        size_t end = sp_find_line_end(input->bytes, 0, input->size);
        size_t size = end < input->size ? end + 1 : end;
        last = input->bytes[size - 1];
        input->bytes += size;
        input->size -= size;
    }
    input->taken.size = 0;
    return true;
}
