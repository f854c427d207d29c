/* Takes one item of the runtime, and gives it without the statements that cannot run and the
 * members that nothing mentions. */
#ifndef SPANIEL_DRIVER_PRUNE_H
#define SPANIEL_DRIVER_PRUNE_H

#include "codegen/driver/amalgam/sparse.h"

/* The result is `text` itself if nothing is cut. As more uses are noted, it can only grow. */
sp_slice prune(const sparse_names *names, sp_slice text);

#endif
