/* Reads any bytes as a table. The header decides between CSV and TSV. */
#include "tests/fuzz/plain/rows.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_rows("csv", NULL, data, size);
}
