/* Reads any bytes as a span pattern. Its matches must be in order, apart and not empty. */
#include "tests/fuzz/match/structure.h"

static void match(sp_vm *vm, const sp_string *source) {
    sp_value matches =
        sp_matching_spans(vm, sp_span_pattern_computed(vm, source), 0, vm->text.length, SP_ALL);
    int32_t end = 0;
    for (uint32_t i = 0; i < SP_LENGTH(matches); i++) {
        const sp_span *span = SP_AS_SPAN(SP_ELEMENT(matches, i));
        if (span->begin < end || span->end <= span->begin || span->end > vm->text.length)
            abort();
        end = span->end;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    structure_try(data, size, match);
    return 0;
}
