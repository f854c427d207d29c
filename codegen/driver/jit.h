/* C to machine code in this process, through libtcc, with nothing read from the disk unasked. */
#ifndef SPANIEL_DRIVER_JIT_H
#define SPANIEL_DRIVER_JIT_H

#include <libtcc.h>
#include <stdbool.h>

/* A compiler that knows the runtime's functions and reports to standard error; or NULL after a
 * message. The caller ends it, and its code, with tcc_delete. */
TCCState *jit_new(void);
/* Makes what has been compiled ready to run. */
bool jit_finish(TCCState *compiler);

#endif
