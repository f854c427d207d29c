/* What lowering offers the rest of the compiler. */
#ifndef SPANIEL_CODEGEN_PROCEDURE_H
#define SPANIEL_CODEGEN_PROCEDURE_H

#include "codegen/analysis/facts.h"
#include "codegen/emit/unit.h"

/* Adds to the unit the functions for `main` and all that it reaches. */
void lower_program(unit *out, const program *source, const procedure_facts *facts, bool plain);

/* Checks the literal patterns of all the user's procedures, reached or not, and warns of operations
 * that fail whatever a procedure is given. */
void lower_for_warnings(unit *out, const program *source, const procedure_facts *facts);

#endif
