/* Places at which the product can be made to fail, and the choice of which one does. */
#ifndef SPANIEL_TESTS_FAULTS_H
#define SPANIEL_TESTS_FAULTS_H

#include "runtime/core/program.h"

#include <stdio.h>

/* Defines what the product calls in place of `name`, which stays within reach as `__real_name`.
 * rules.mk finds the names by this macro. */
#define WRAP(type, name, ...)        \
    type __real_##name(__VA_ARGS__); \
    type __wrap_##name(__VA_ARGS__); \
    type __wrap_##name(__VA_ARGS__)

typedef enum fault_kind {
    FAULT_NONE = '-',
    FAULT_ALLOCATION = 'a', /* A request to the C library's allocator. */
    FAULT_PIECE = 'p',      /* A piece of an arena, a heap or a buffer, as if it were the last. */
    FAULT_CALL = 'c'        /* A system call on a file, or the start of a thread. */
} fault_kind;

typedef struct fault_plan {
    fault_kind kind;
    long number;  /* Of the place that fails, from 1. With 0 none does. */
    bool lasting; /* Whether all later ones fail too. */
    FILE *chains; /* If not NULL, gets a word for each place that stands for its callers. */
} fault_plan;

void faults_start(fault_plan wanted);
/* Gives how many places of the plan's kind were passed. */
long faults_stop(void);
/* Blocks that have been allocated and not freed. */
long faults_live_blocks(void);

/* Takes `argv[1]` as a text through the embedding interface, and prints the result. */
int embedded_main(const sp_program *program, int argc, char **argv);

#endif
