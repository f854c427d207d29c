/* Says whether a condition must be false, or a simple statement must have no effect, given the uses
 * of sparse names that are known so far. */
#ifndef SPANIEL_DRIVER_DEAD_H
#define SPANIEL_DRIVER_DEAD_H

#include "codegen/driver/amalgam/prune/sparse.h"

/* Each of these two notes a read of any member that its answer rests on. A store into that member
 * is then kept, and the next answer is another. */

/* Whether the condition is false, and does nothing else. */
bool dead_condition(sparse_names *names, c_range condition);
/* Whether an expression that stands alone, or a `.member = value` of an initialiser, is useless. */
bool dead_effect(sparse_names *names, c_range expression);

#endif
