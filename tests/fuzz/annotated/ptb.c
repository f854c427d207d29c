/* Reads any bytes as bracketed trees. */
#include "tests/fuzz/annotated/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format("ptb", data, size);
}
