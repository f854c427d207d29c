/* Reads any bytes as an i2b2 file. */
#include "tests/fuzz/annotated/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format("i2b2", data, size);
}
