/* Words for a token that the grammar refuses. */
#ifndef SPANIEL_FRONTEND_SYNTAX_ERROR_H
#define SPANIEL_FRONTEND_SYNTAX_ERROR_H

#include "frontend/syntax/engine.h"

/* `start` is the first token of the statement or declaration that `found` interrupts. */
void syntax_error_report(diagnostics *report, const engine *automaton, const token *start,
                         const token *found);

/* Reports the `problem` that the scanner found in a token. */
void syntax_error_in_token(diagnostics *report, const token *word);

/* Both the parser and the checker find this one. */
void syntax_error_too_deep(diagnostics *report, position at);

#endif
