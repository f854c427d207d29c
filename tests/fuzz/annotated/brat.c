/* Reads any bytes as an `.ann` file, a form feed and a `.txt` file. */
#include "tests/fuzz/annotated/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format("brat", data, size);
}
