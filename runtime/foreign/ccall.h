/* Calling C from a program. */
#ifndef SPANIEL_FOREIGN_CCALL_H
#define SPANIEL_FOREIGN_CCALL_H

#include "runtime/core/value.h"

typedef struct sp_call sp_call;
typedef void sp_c_function(sp_call *call);

/* The sequence of what `function` yields. */
SP_API sp_value sp_ccall(sp_vm *vm, sp_c_function *function, uint32_t count,
                         const sp_value *arguments);

#endif
