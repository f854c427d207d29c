/* Reads any bytes as a tree pattern. Its matches must be in document order. */
#include "runtime/core/values/span.h"
#include "tests/fuzz/match/structure.h"

static void match(sp_vm *vm, const sp_string *source) {
    sp_value matches =
        sp_matching_trees(vm, sp_tree_pattern_computed(vm, source), 0, vm->text.length, SP_ALL);
    for (uint32_t i = 1; i < SP_LENGTH(matches); i++)
        if (sp_span_compare(SP_AS_SPAN(SP_ELEMENT(matches, i - 1)),
                            SP_AS_SPAN(SP_ELEMENT(matches, i))) > 0)
            abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    structure_try(data, size, match);
    return 0;
}
