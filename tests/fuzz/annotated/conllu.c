/* Reads any bytes as CoNLL-U. */
#include "tests/fuzz/annotated/records.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_format("conllu", data, size);
}
