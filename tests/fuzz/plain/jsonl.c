/* Reads any bytes as JSON lines or a JSON array. */
#include "tests/fuzz/plain/rows.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_rows("jsonl", NULL, data, size);
}
