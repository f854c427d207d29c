/* Compiles C to machine code in this process with libtcc, which needs no file on the disk. */
#ifndef SPANIEL_DRIVER_JIT_H
#define SPANIEL_DRIVER_JIT_H

#include "frontend/arena.h"

#include <libtcc.h>
#include <stdbool.h>

/* Makes a compiler that knows the runtime's functions and reports to standard error. If there is no
 * memory, the arena gives up. The caller ends the compiler, and its code, with tcc_delete. */
TCCState *jit_new(arena *memory);
/* A new buffer with spaniel.h for such a compiler, which cannot include the C library's headers. */
sp_buffer *jit_header(arena *memory);
/* Makes what has been compiled ready to run. */
bool jit_finish(TCCState *compiler);

#endif
