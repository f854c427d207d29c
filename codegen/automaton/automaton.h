/* Compiles a pattern's tree to the image that runtime/match/regex/automaton/automaton.h describes.
 *
 *     unicode/     a class such as `[\w-]` -> the exact set of its characters, as PCRE2 sees it
 *     nfa.c        tree -> nodes, in the order that PCRE2 would try them, over numbered sets
 *     alphabet.c   sets -> classes of characters that no set tells apart
 *     shape.c      sets -> the bytes of their characters, and how common those are
 *     cut.c        nodes, shapes -> the place in the pattern with the rarest bytes
 *     needle.c     the shapes from that place on -> a needle
 *     positions.c  nodes -> the classes that can stand at each position of a match
 *     set.c        many graphs -> one graph of their beginnings
 *     automaton.c  chooses the engine, and lays out the image
 *
 * No DFA is made here. The runtime builds the states that a text needs. */
#ifndef SPANIEL_CODEGEN_AUTOMATON_AUTOMATON_H
#define SPANIEL_CODEGEN_AUTOMATON_AUTOMATON_H

#include "runtime/match/regex/syntax/pattern.h"

typedef struct engine_choice {
    bool needs_pcre2;
    const char *description; /* The engine and the reason for it, in a few static words. */
} engine_choice;

/* Chooses the engine for a pattern that PCRE2 accepts, and makes its image. The image stays empty
 * if it would not help PCRE2, and is marked as failed if memory runs out. `memo` is as in a
 * preparation. */
engine_choice automaton_compile(const sp_pattern *pattern, sp_buffer *memo, sp_buffer *image);

/* Whether a term matches exactly one character; and whether it may match none. */
bool term_is_character(const sp_term *term);
bool term_may_be_empty(const sp_term *term);

/* Whether a source is a pattern that an automaton can match. */
bool regex_is_regular(sp_slice source);

/* Makes one automaton of several regular patterns. At each start every pattern has the match that
 * it would have alone. The longest of those wins, and then the earliest pattern, whose number from
 * 0 is the match's `group`. False if the patterns together are too large, or memory runs out. */
bool prepare_regex_union(const sp_slice *sources, size_t count, sp_buffer *image);

/* Makes the image of a set, for runtime/match/regex/set.h, and says which patterns it covers. The
 * others must be sought alone, or put in a further set: one holds some thousands. False if it
 * covers none, since they are too few to gain, or if memory runs out, which marks the image. */
bool prepare_regex_set(const sp_slice *sources, size_t count, sp_buffer *image, bool *covered);

#endif
