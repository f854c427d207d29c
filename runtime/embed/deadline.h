/* Interrupts a machine that is still at work after some seconds. */
#ifndef SPANIEL_EMBED_DEADLINE_H
#define SPANIEL_EMBED_DEADLINE_H

#include "runtime/core/vm.h"

#include <pthread.h>
#include <time.h>

typedef struct sp_deadline {
    sp_vm *vm;
    const char *reason;
    struct timespec when;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t cancelled;
    bool is_cancelled;
} sp_deadline;

/* False if no thread can be started, and then there is nothing to cancel. */
SP_API bool sp_deadline_start(sp_deadline *deadline, sp_vm *vm, double seconds, const char *reason);
SP_API void sp_deadline_cancel(sp_deadline *deadline);

#endif
