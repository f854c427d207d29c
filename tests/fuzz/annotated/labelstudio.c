/* Reads any bytes as Label Studio's tasks. */
#include "tests/fuzz/annotated/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format("labelstudio", data, size);
}
