/* What the system gives this process, within any container's limits. */
#ifndef SPANIEL_HOST_SYSTEM_H
#define SPANIEL_HOST_SYSTEM_H

#include "runtime/core/base.h"

/* At least 1. */
SP_API unsigned sp_count_cores(void);
/* Bytes; 0 if the system does not say. */
SP_API size_t sp_memory_size(void);
/* Seconds on a clock that only goes forward. */
SP_API double sp_now(void);

#endif
