/* A compiled pattern over annotations, or all the patterns of a block of rules.
 *
 * It is a program of steps, as for any backtracking matcher, whose elements are annotations and
 * pieces of text. Its tables hold no pointers and no padding, and a search never changes them. So a
 * block's tables are used where they lie in its image, by every thread. */
#ifndef SPANIEL_MATCH_SPAN_PROGRAM_H
#define SPANIEL_MATCH_SPAN_PROGRAM_H

#include "runtime/core/bits.h"
#include "runtime/match/spans/span_tree.h"
#include "runtime/match/structure_reader.h"

typedef enum sp_span_operation {
    SP_STEP_ANNOTATION, /* These four match the element `operand`. */
    SP_STEP_WORDS,
    SP_STEP_REGEX,
    SP_STEP_LIST,
    /* These two also have an element. The steps of its part follow, and the target is past them. */
    SP_STEP_LOOK,
    SP_STEP_GAP,
    SP_STEP_SPLIT, /* Tries the next step, and then the target. */
    SP_STEP_LOOP,  /* Tries the target, and then the next step. */
    SP_STEP_JUMP,
    SP_STEP_OPEN,  /* Starts a capture. */
    SP_STEP_CLOSE, /* Ends the capture `operand`. */
    SP_STEP_ACCEPT,
    SP_STEP_ACCEPT_IF_MOVED, /* Accepts if an element has matched, and otherwise goes on. */
    /* These three serve long counted repeats: see span_search.c. */
    SP_STEP_CHECK_ROUNDS, /* Fails unless the loop at the target needs at most `operand` rounds. */
    SP_STEP_COUNT_ROUND,  /* Counts one round of that loop. */
    SP_STEP_LEAVE_ROUNDS  /* Stops counting, and jumps. */
} sp_span_operation;

typedef struct sp_span_step {
    uint8_t operation;
    bool captured; /* What its element matches is needed for a capture or a named group. */
    bool joins;    /* Two paths may meet here at one position. */
    bool in_loop;
    uint32_t operand;
    int32_t distance; /* To the target, so that a run of steps can be copied. */
} sp_span_step;

/* Consecutive rows of a table. */
typedef struct sp_span_rows {
    uint32_t first, count;
} sp_span_rows;

typedef struct sp_span_element {
    uint8_t operation;
    bool caseless;
    /* If the element fixes its text: the first byte, and for an annotation the most characters that
     * it can have. Both are 0 otherwise. */
    uint16_t initial;
    uint32_t longest;
    /* The name of the type; the literal of a regular expression or a word list; or the part of a
     * look-around or a gap. A gap at the end of a look-behind has none. */
    uint32_t operand;
    uint32_t most_words;    /* Of a gap. */
    sp_structure_text text; /* Words are in normal form: see sp_span_add_normal. */
    sp_structure_text spelling;
    sp_span_rows tests;
    sp_span_rows groups;
} sp_span_element;

/* A named group of a regular expression that a rule reads. */
typedef struct sp_span_group {
    sp_structure_text name;
    uint32_t variable;
} sp_span_group;

typedef struct sp_span_capture {
    uint32_t variable;
    uint32_t single; /* It matches one element at most, so it can stand for an annotation. */
} sp_span_capture;

/* A value in a test. */
typedef struct sp_span_constant {
    double number;
    sp_structure_text text; /* In normal form, if `caseless`. */
    union {
        uint32_t regex; /* A literal. */
        uint32_t key;   /* Of a text in a set. */
    };
    uint8_t kind; /* An sp_span_value_kind. */
    bool caseless;
    bool has_number; /* Quoted text may spell a number too. */
    bool unused;
} sp_span_constant;

/* The common tests that have a faster way. */
typedef enum sp_span_test_form {
    SP_TEST_GENERAL,
    SP_TEST_EXACT, /* It reads `field='text'`. */
    SP_TEST_SET    /* It lists several texts, which are in the order of their keys. */
} sp_span_test_form;

typedef struct sp_span_test {
    uint8_t relation;
    bool negated;
    bool of_text;      /* The last name of the path is `text`. */
    uint8_t form;      /* An sp_span_test_form. */
    uint32_t name;     /* The field, the whole path with its dots, or the type after `within`. */
    sp_span_rows path; /* In `numbers`: the names of a path that has several. */
    sp_span_rows constants;
    sp_structure_text spelling;
} sp_span_test;

typedef struct sp_byte_set {
    uint32_t bits[8];
} sp_byte_set;

static inline bool sp_byte_set_has(const sp_byte_set *set, char byte) {
    return set->bits[(unsigned char)byte / 32] >> (unsigned char)byte % 32 & 1;
}

/* Steps that are searched as one: a whole pattern, the inside of a look-around, or the probe with
 * which a gap looks for what follows it. */
typedef struct sp_span_part {
    uint32_t entry; /* Its first step, or SP_STRUCTURE_NONE if `{0}` has removed it. */
    /* In `numbers`: the elements that a match can start with, other than quoted words. */
    sp_span_rows leaders;
    bool behind, negated;
    bool captures;
    bool is_followed; /* An element outside the part comes after its last one. */
    bool can_be_empty;
    bool leads_with_words;
    bool has_second_bytes; /* Fixed text must follow any leading annotation. */
    bool leads_with_context;
    sp_byte_set first_bytes;  /* Of the leading words. */
    sp_byte_set second_bytes; /* Of that fixed text. */
} sp_span_part;

typedef enum sp_span_table {
    SP_TABLE_STEPS,
    SP_TABLE_ELEMENTS,
    SP_TABLE_GROUPS,
    SP_TABLE_CAPTURES,
    SP_TABLE_TESTS,
    SP_TABLE_CONSTANTS,
    SP_TABLE_PARTS,
    SP_TABLE_NAMES,
    SP_TABLE_NUMBERS,
    SP_TABLE_POOL,
    SP_SPAN_TABLES
} sp_span_table;

typedef struct sp_span_program {
    const sp_span_step *steps;
    const sp_span_element *elements;
    const sp_span_group *groups;
    const sp_span_capture *captures;
    const sp_span_test *tests;
    const sp_span_constant *constants;
    const sp_span_part *parts;
    const sp_structure_text *names; /* Of types and fields, each once. */
    const uint32_t *numbers;
    const char *pool;
    uint32_t name_count;
} sp_span_program;

static inline sp_span_program sp_span_program_of(const sp_slice tables[SP_SPAN_TABLES]) {
    return (sp_span_program){
        .steps = (const void *)tables[SP_TABLE_STEPS].bytes,
        .elements = (const void *)tables[SP_TABLE_ELEMENTS].bytes,
        .groups = (const void *)tables[SP_TABLE_GROUPS].bytes,
        .captures = (const void *)tables[SP_TABLE_CAPTURES].bytes,
        .tests = (const void *)tables[SP_TABLE_TESTS].bytes,
        .constants = (const void *)tables[SP_TABLE_CONSTANTS].bytes,
        .parts = (const void *)tables[SP_TABLE_PARTS].bytes,
        .names = (const void *)tables[SP_TABLE_NAMES].bytes,
        .numbers = (const void *)tables[SP_TABLE_NUMBERS].bytes,
        .pool = tables[SP_TABLE_POOL].bytes,
        .name_count = (uint32_t)(tables[SP_TABLE_NAMES].size / sizeof(sp_structure_text))};
}

static inline sp_slice sp_span_text(const sp_span_program *program, sp_structure_text text) {
    return (sp_slice){program->pool + text.start, text.size};
}

static inline bool sp_span_step_is_element(const sp_span_step *step) {
    return step->operation == SP_STEP_ANNOTATION || step->operation == SP_STEP_WORDS ||
           step->operation == SP_STEP_REGEX || step->operation == SP_STEP_LIST;
}

/* Appends the form in which texts are compared: decomposed, with straight apostrophes, and folded
 * if `caseless`. */
SP_API void sp_span_add_normal(sp_buffer *out, sp_slice text, bool caseless);
/* Replaces each `’` from byte `from` on by `'`. */
SP_API void sp_span_straighten(sp_buffer *text, size_t from);

/* A hash that is the same for all the texts that a pattern could take for equal. Bytes up to
 * `readable` may be read. If `work` has failed afterwards, the key may be wrong. */
SP_API uint32_t sp_span_key(sp_slice text, const char *readable, sp_buffer *work);

#endif
