/* Runs one document between two looks at its names: see unknown_names.h. */
#include "runtime/embed/checked_run.h"

#include "runtime/host/reports/unknown_names.h"

typedef struct checked_run {
    const char *const *arguments;
    size_t argument_count;
    sp_names seen;
    sp_unknown_names unknown;
} checked_run;

static void checked_run_work(sp_vm *vm, void *context) {
    checked_run *run = context;
    if (!sp_unknown_names_open(&run->unknown, vm->program, &run->seen))
        sp_fail_memory(vm);
    sp_unknown_names_note(&run->unknown, vm);
    sp_vm_run(vm, run->arguments, run->argument_count);
    sp_unknown_names_note(&run->unknown, vm);
    sp_unknown_names_warn(&run->unknown, false, &vm->warnings);
}

void sp_run_checking_names(sp_vm *vm, const char *const *arguments, size_t argument_count) {
    checked_run run = {.arguments = arguments, .argument_count = argument_count};
    bool done = sp_protect(vm, checked_run_work, &run);
    sp_unknown_names_free(&run.unknown);
    sp_names_free(&run.seen);
    if (!done)
        sp_fail_again(vm);
}
