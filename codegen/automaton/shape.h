/* Sets of characters as a needle sees them: rows of bytes, each known by its two halves.
 *
 * A share is a guess at how many of the places in a text something fits, from 0 to 1. A bad guess
 * costs only time, and not much, since the scanner rests a needle that does not pay. */
#ifndef SPANIEL_CODEGEN_AUTOMATON_SHAPE_H
#define SPANIEL_CODEGEN_AUTOMATON_SHAPE_H

#include "codegen/automaton/alphabet.h"

/* The bytes whose low half is in `low` and whose high half is in `high`, as a bit for each. */
typedef struct byte_box {
    uint16_t low, high;
} byte_box;

typedef struct shape {
    byte_box bytes[SP_NEEDLE_WIDTH];
    float shares[SP_NEEDLE_WIDTH];
    uint8_t size;
    bool partial; /* More bytes of the character follow. */
} shape;

typedef struct shape_list {
    uint32_t count;
    shape items[16];
} shape_list;

/* Shapes that fit every character whose class is among `members`, and if the set is not `closed`,
 * every character that is not a sample. */
void shapes_of(shape_list *shapes, const alphabet *letters, const bool *members, bool closed);
/* Widens `into` to fit `other` too, in as many bytes as both have. */
void shape_merge(shape *into, const shape *other);
/* The share of its first `width` bytes. */
float shape_share(const shape *form, uint32_t width);

/* A needle in the making: one shape too many, and what merging each two would add to the share. */
typedef struct needle_plan {
    uint32_t count;
    shape buckets[SP_NEEDLE_BUCKETS + 1];
    float costs[SP_NEEDLE_BUCKETS + 1][SP_NEEDLE_BUCKETS + 1];
} needle_plan;

/* needle.c: a plan starts with a count of 0. */
void needle_add(needle_plan *plan, const shape *form);
/* Gives the needle's share. */
float needle_finish(const needle_plan *plan, sp_needle *needle);

/* cut.c: sets the image's `needle` and `precedes`, if a needle is likely to pay. */
void cut_choose(sp_automaton *image, const nfa *graph, const alphabet *letters);

#endif
