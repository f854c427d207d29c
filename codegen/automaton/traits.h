/* Takes the image of a pattern, and says which of the scanner's methods it can have a use for. */
#ifndef SPANIEL_CODEGEN_AUTOMATON_TRAITS_H
#define SPANIEL_CODEGEN_AUTOMATON_TRAITS_H

#include "runtime/match/regex/automaton/automaton.h"

/* Whether the DFA can have too many states to keep. */
bool automaton_may_thrash(const sp_automaton *image);

/* Whether the DFA can have a state that ordinary text leaves as it is: see sp_dfa_run. */
bool automaton_may_run(const sp_automaton *image);

#endif
