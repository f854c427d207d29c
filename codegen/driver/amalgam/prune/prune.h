/* Takes one item of the runtime, and gives it without the statements and members that are dead. */
#ifndef SPANIEL_DRIVER_PRUNE_H
#define SPANIEL_DRIVER_PRUNE_H

#include "codegen/driver/amalgam/prune/sparse.h"

/* The result is `text` itself if nothing is cut. It holds only until the names gain another use. */
sp_slice prune(sparse_names *names, sp_slice text);

#endif
