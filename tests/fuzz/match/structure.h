/* What the targets for span and tree patterns share: the bytes as a pattern, and a small tree. */
#ifndef SPANIEL_TESTS_FUZZ_STRUCTURE_H
#define SPANIEL_TESTS_FUZZ_STRUCTURE_H

#include "runtime/core/text/decode.h"
#include "runtime/core/values/builtins.h"
#include "runtime/core/vm.h"
#include "runtime/match/structure.h"
#include "tests/fuzz/machine.h"

#include <stdlib.h>
#include <string.h>

typedef struct structure_trial {
    void (*match)(sp_vm *vm, const sp_string *source);
    sp_buffer source;
} structure_trial;

static void structure_trial_run(sp_vm *vm, void *context) {
    static const char text[] = "Zoë did  not sell 12 shares.";
    static const struct {
        const char *type;
        int32_t begin, end;
        size_t parent;
    } nodes[] = {{"S", 0, 28, 0},   {"NP-SBJ", 0, 3, 0}, {"T", 0, 3, 1},   {"VP", 4, 27, 0},
                 {"T", 4, 7, 3},    {"T", 4, 12, 3},     {"T", 13, 13, 3}, {"T", 13, 17, 3},
                 {"NP", 18, 27, 3}, {"T", 18, 20, 8},    {"T", 21, 27, 8}, {"T", 27, 28, 0}};
    structure_trial *trial = context;
    sp_span *spans[SP_COUNT(nodes)];
    sp_vm_set_text(vm, text, strlen(text));
    for (size_t i = 0; i < SP_COUNT(nodes); i++) {
        spans[i] = sp_annotate(vm, sp_span_new(vm, nodes[i].begin, nodes[i].end),
                               sp_intern(vm, nodes[i].type, strlen(nodes[i].type)));
        sp_span_set(vm, spans[i], sp_intern(vm, "parent", strlen("parent")),
                    SP_SPAN(spans[nodes[i].parent]));
        sp_span_set(vm, spans[i], sp_intern(vm, "n", 1), SP_INTEGER(i));
    }
    trial->match(vm, sp_string_new(vm, sp_buffer_text(&trial->source), trial->source.size));
}

/* `match` may fail, but only with a message. */
static void structure_try(const uint8_t *data, size_t size,
                          void (*match)(sp_vm *vm, const sp_string *source)) {
    structure_trial trial = {.match = match};
    sp_decoder decoder = {0};
    sp_buffer_add(&trial.source, data, size);
    if (sp_decode(&decoder, &trial.source, 0, true)) {
        sp_vm *vm = fuzz_machine(false);
        sp_vm_reset(vm);
        if (!sp_protect(vm, structure_trial_run, &trial) && vm->error.size == 0)
            abort();
    }
    sp_buffer_free(&trial.source);
}

#endif
