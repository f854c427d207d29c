/* Reads any bytes as an XMI file. */
#include "tests/fuzz/annotated/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format("xmi", data, size);
}
