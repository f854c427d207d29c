/* Inflates any bytes, which must end in an error or within the limit on a document. Then deflates
 * them, and checks that they come back. */
#include "runtime/host/formats/format.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LIMIT = 1 << 16, PIECE_SIZE = 1000 };

static void require(bool condition) {
    if (!condition)
        abort();
}

/* Inflates the file into `text` up to the limit, and closes it. False after an error. */
static bool inflate_file(const sp_compression *gzip, int descriptor, sp_buffer *text) {
    sp_input input = {.descriptor = descriptor, .compression = gzip};
    lseek(descriptor, 0, SEEK_SET);
    while (!input.ended && text->size <= LIMIT) {
        char piece[PIECE_SIZE];
        sp_buffer_add(text, piece, gzip->inflate(&input, piece, sizeof piece));
    }
    bool is_sound = input.error.size == 0;
    sp_input_free(&input);
    close(descriptor);
    return is_sound;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    const sp_compression *gzip = sp_format_named("gzip")->compression;
    sp_slice bytes = {(const char *)data, size < LIMIT ? size : LIMIT};
    sp_buffer text = {0};
    int descriptor = memfd_create("raw", 0);
    require(write(descriptor, bytes.bytes, bytes.size) == (ssize_t)bytes.size);
    inflate_file(gzip, descriptor, &text);

    sp_buffer_clear(&text);
    void *state = NULL;
    descriptor = memfd_create("deflated", 0);
    require(gzip->deflate(&state, descriptor, bytes, true) == 0);
    gzip->close(state);
    require(inflate_file(gzip, descriptor, &text) && text.size == bytes.size);
    require(bytes.size == 0 || memcmp(text.bytes, bytes.bytes, bytes.size) == 0);
    sp_buffer_free(&text);
    return 0;
}
