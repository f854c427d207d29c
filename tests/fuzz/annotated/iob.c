/* Reads any bytes as CoNLL columns. */
#include "tests/fuzz/annotated/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format("iob", data, size);
}
