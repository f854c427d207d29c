/* The image that codegen/automaton makes of a literal pattern: a nondeterministic automaton (NFA)
 * over classes of characters, and a prefilter.
 *
 * A class is a set of characters that the pattern cannot tell apart. `(\d+) ?mg` has five: digits,
 * the space, `m`, `g`, and everything else. Its NFA is this, where a split tries its upper edge
 * first, as PCRE2 would:
 *
 *                .--------.                 .-> ' ' -.
 *                v        |                 |        v
 *     open 1 -> \d -> split -> close 1 -> split --> 'm' -> 'g' -> accept
 *
 * Every match holds `mg`, so the prefilter looks for that, and knows that only digits and spaces
 * can come before it in a match. dfa.h tells how the NFA is run.
 *
 * If the pattern is not regular, the image has no nodes, and its prefilter serves PCRE2. */
#ifndef SPANIEL_MATCH_AUTOMATON_H
#define SPANIEL_MATCH_AUTOMATON_H

#include "runtime/match/regex/automaton/needle.h"

enum {
    SP_CLASS_EDGE,     /* Before the subject, and after it. */
    SP_CLASS_FINAL_LF, /* These two start the line end that closes a subject, for `$`. */
    SP_CLASS_FINAL_CR,
    SP_FIRST_PLAIN_CLASS
};

typedef enum sp_node_kind {
    SP_NODE_ACCEPT,    /* `number` is the pattern's number, in a union. */
    SP_NODE_CHARACTER, /* Reads a member of the set `number`. */
    SP_NODE_SPLIT,     /* Tries `next`, then `other`. */
    SP_NODE_OPEN,      /* The start of the capturing group `number`. */
    SP_NODE_CLOSE,     /* Its end. */
    SP_NODE_AHEAD,     /* Tests that the next character is in the set `number`. */
    SP_NODE_BEHIND,    /* Tests that the previous character is. */
    SP_NODE_FINAL      /* Tests that nothing but a line end is left. */
} sp_node_kind;

typedef struct sp_node {
    uint8_t kind;
    bool negated;    /* A test holds the other way round. */
    bool before_cut; /* A match can be here when it has not yet read the prefilter's bytes. */
    uint8_t unused;
    uint16_t number, next, other;
    uint16_t pattern; /* Counts the patterns of a union from 1. The splits between them have 0. */
} sp_node;

/* Unicode's general categories, such as Lu and Nd, are numbered from 0 to less than this. */
enum { SP_CATEGORY_COUNT = 32 };

/* The characters from `start` up to the next range have these classes, by their category. */
typedef struct sp_class_range {
    uint32_t start;
    uint8_t classes[SP_CATEGORY_COUNT];
} sp_class_range;

typedef struct sp_class_facts {
    /* Bit n says that a match can have the class as its character number n, below `least_length`.
     */
    uint64_t positions;
    sp_byte_box leads; /* The first bytes of its characters beyond ASCII. */
    /* The lowest class that no look-behind can tell from it, and the same for look-aheads. */
    uint8_t as_behind, as_ahead;
    uint16_t unused;
} sp_class_facts;

/* Every match passes through one of a few nodes, called the cut, and the needle finds some of the
 * bytes that are read from there on. All distances are in bytes. */
typedef struct sp_prefilter {
    sp_needle needle; /* There is no prefilter if its width is 0. */
    uint8_t offset;   /* From the cut to the place that the needle finds. */
    /* The needle also stops at rare characters that would shift the bytes it tests, such as an
     * Arabic digit for `\d`. They can be this far from the cut. 0 if there are none. */
    uint8_t wide_offset;
    uint8_t lead;         /* The cut can be this far before a match, in a look-behind. */
    uint32_t most_before; /* The most that a match reads before the cut. */
    bool precedes[256];   /* The bytes that it can read there. */
} sp_prefilter;

/* The header of an image. Each `_at` is the place of an array, in bytes from the header's start. */
typedef struct sp_automaton {
    uint32_t group_count;
    uint32_t names_at, names_size; /* As in sp_pattern. */
    uint32_t nodes_at, node_count, start;
    uint32_t classes_at, class_count; /* An sp_class_facts for each class. */
    uint32_t sets_at, set_size;       /* Each set takes `set_size` bytes, a bit for each class. */
    uint32_t ranges_at, range_count;  /* They cover all the characters beyond ASCII. */
    bool anchored;                    /* A match can start only where the subject does. */
    bool final_newline;               /* There is an SP_NODE_FINAL. */
    bool is_union;                    /* Of several patterns, of which the longest match wins. */
    uint8_t least_length; /* The characters in the shortest match, or 64 if that has more. */
    uint8_t ascii_classes[128];
    sp_prefilter prefilter;
} sp_automaton;

static inline const void *sp_automaton_part(const sp_automaton *automaton, uint32_t at) {
    return (const char *)automaton + at;
}

/* The runs of characters that have one category, in order. Each is its first code point times
 * SP_CATEGORY_COUNT, plus the category. The table is generated from PCRE2's answers. */
SP_API const uint32_t *sp_category_runs(size_t *count);

static inline bool sp_automaton_set_has(const sp_automaton *automaton, uint32_t set,
                                        uint32_t class_number) {
    const uint8_t *sets = sp_automaton_part(automaton, automaton->sets_at);
    return sets[set * automaton->set_size + class_number / 8] >> class_number % 8 & 1;
}

/* These stand for ordinary text: the space, and the most common letters. */
#define SP_RUN_CHARACTERS " etaoin"

#endif
