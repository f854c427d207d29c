/* Machines that last from one input to the next, as the host's do: under ASan, making one takes far
 * longer than most inputs. */
#ifndef SPANIEL_TESTS_FUZZ_MACHINE_H
#define SPANIEL_TESTS_FUZZ_MACHINE_H

#include "runtime/core/vm.h"

/* There is a second, for reading back what the first has written. */
static sp_vm *fuzz_machine(bool second) {
    static const sp_program program = {.name = "fuzz"};
    static sp_vm *machines[2];
    if (machines[second] == NULL)
        machines[second] = sp_vm_new(&program);
    return machines[second];
}

#endif
