/* Reads any bytes as a text and as lines, in the encoding that they suggest and in a named one. */
#include "tests/fuzz/rows.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    fuzz_rows("text", SP_ENCODING_UNKNOWN, data, size);
    fuzz_rows("lines", SP_ENCODING_UNKNOWN, data, size);
    return fuzz_rows("lines", (sp_encoding)(1 + size % SP_ENCODING_MAC_ROMAN), data, size);
}
