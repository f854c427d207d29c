/* Reads any bytes as an XCAS file. */
#include "tests/fuzz/annotated/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format("xcas", data, size);
}
