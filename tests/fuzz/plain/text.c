/* Reads any bytes as a text and as lines, in the encoding that they suggest and in a named one. */
#include "tests/fuzz/plain/rows.h"

static const char *const encodings[] = {"UTF-8",   "UTF-16",    "UTF-16BE",    "UTF-32",
                                        "Latin-9", "Mac-Roman", "Shift_JIS",   "ISO-2022-JP",
                                        "GB18030", "UTF-7",     "Windows-1258"};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_rows("text", NULL, data, size);
    fuzz_rows("lines", NULL, data, size);
    return fuzz_rows("lines", encodings[size % SP_COUNT(encodings)], data, size);
}
