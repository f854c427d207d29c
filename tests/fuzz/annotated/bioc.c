/* Reads any bytes as a BioC collection. */
#include "tests/fuzz/annotated/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format("bioc", data, size);
}
