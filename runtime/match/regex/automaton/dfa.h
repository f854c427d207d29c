/* A deterministic automaton (DFA) that is built from an image's NFA lazily: a step is worked out
 * when a text first needs it, and then kept in a table.
 *
 * A thread is a node that an attempt has reached. A state is a list of threads, in the order that
 * PCRE2 would try them: older attempts first, and within one attempt the preferred choices first.
 * So a thread that accepts ends all the threads after it, and of two threads at one node only the
 * first counts. A step sees the next character before it says whether a match ends in front of it,
 * which is how anchors and one-character look-arounds work.
 *
 * Here `\d+(?:\.\d+)?` searches the text "a12.b":
 *
 *     reads   threads afterwards       flags    the scanner notes
 *       a     none                     FRESH    begin = 0
 *       1     in the first \d+         FRESH    begin = 1
 *       2     in the first \d+         MATCH    end = 2
 *       .     before the second \d+    MATCH    end = 3
 *       b     none                     DONE     the match is "12"; search again from 3
 *
 * The scanner remembers one start, that of the oldest attempt, whose threads are called leading.
 * If a younger attempt makes the match, its start is LOST, and a reverse search finds it.
 *
 * Tagged states also know where each group starts and ends: see dfa_tags.c. */
#ifndef SPANIEL_MATCH_DFA_H
#define SPANIEL_MATCH_DFA_H

#include "runtime/core/memory/buffer.h"
#include "runtime/core/memory/hash.h"
#include "runtime/core/text/utf8.h"
#include "runtime/match/regex/automaton/automaton.h"
#include "runtime/match/regex/matching.h"

/* Bytes of states that one pattern keeps, in each thread. Past it they are all dropped, and those
 * that are still needed are built again. */
#define SP_MAX_AUTOMATON_MEMORY (16 << 20)

/* What a step says about the place in front of the character that it reads. */
enum {
    SP_STEP_EMIT = 1,     /* A final match ends here, and the step also starts the next search. */
    SP_STEP_STORE = 1,    /* The same bit in a tagged state: the step sets a register. */
    SP_STEP_MATCH = 2,    /* A match ends here, unless a later step finds a better one. */
    SP_STEP_FRESH = 4,    /* No attempt that began before here is still under way. */
    SP_STEP_DONE = 8,     /* The latest match is final. */
    SP_STEP_LOST = 16,    /* With DONE: that match did not begin at the latest FRESH step. */
    SP_STEP_NEVER = 32,   /* No further match can follow. */
    SP_STEP_RUN = 64,     /* The next state is likely to last, and a needle finds where it ends. */
    SP_STEP_UNKNOWN = 128 /* The step has not been worked out yet. */
};

/* A state is the place of its row in the table, in bytes. The row has a step for each class. */
typedef struct sp_step {
    uint32_t next;
    /* The flags, and above them a value: the `_group` of a final match or, in a tagged state, the
     * register that gets the present place. */
    uint32_t info;
} sp_step;

enum { SP_STEP_VALUE_SHIFT = 8, SP_DEAD_STATE = 0 };

typedef enum sp_dfa_kind {
    SP_DFA_SEARCH,
    SP_DFA_TAGGED_SEARCH,
    SP_DFA_ANCHORED, /* Makes one attempt. */
    SP_DFA_TAGGED_ANCHORED,
    SP_DFA_WHOLE,   /* Makes one attempt, which must end where the subject does. */
    SP_DFA_REVERSE, /* Reads backwards from the end of a match, and matches at its starts. */
    SP_DFA_REVERSE_FROM_CUT, /* The same from a place in a match that is not after the cut. */
    SP_DFA_KINDS
} sp_dfa_kind;

typedef struct sp_thread {
    uint16_t node;
    uint16_t starts_attempt; /* In a union: the threads before it belong to older attempts. */
    uint32_t value;          /* The lowest group that it has entered, or else its tags. */
} sp_thread;

typedef enum sp_matched { SP_MATCHED_NOT, SP_MATCHED_BY_LEADER, SP_MATCHED_LOST } sp_matched;

/* With its threads, this identifies a state. It has no padding, so it is compared as bytes. */
typedef struct sp_state_key {
    /* The doomed threads come first (see scan.c), then the leading ones, then the others. */
    uint32_t doomed_end, leading_end, count;
    uint32_t outcome; /* The value of the thread that made the latest match. */
    uint8_t kind, matched;
    uint8_t context;       /* Stands for the class of the character that was read last. */
    bool doomed_are_ahead; /* They have already read the next character. */
} sp_state_key;

typedef struct sp_state {
    sp_state_key key;
    uint32_t first_thread;
    uint32_t run; /* The number of its sp_dfa_run plus one, or 0. */
} sp_state;

/* A state that most characters leave as it is, like the one inside `"[^"]*"`. */
typedef struct sp_dfa_run {
    sp_needle needle; /* Finds the characters that do not take the step below. */
    sp_step step;
} sp_dfa_run;

/* All that is dropped when the automaton has grown too large. The buffers hold arrays. */
typedef struct SP_SPARSE sp_dfa_store {
    sp_buffer steps, states, threads, runs, tags;
    sp_hash_table state_index, tags_index;
} sp_dfa_store;

/* A thread in the making. `trail` is the last OPEN or CLOSE node that it has passed in this step,
 * plus one, or 0. */
typedef struct sp_new_thread {
    uint32_t node, trail;
} sp_new_thread;

/* Working memory for each node. */
typedef struct sp_node_marks {
    uint32_t visited, listed; /* Each is true if it equals the DFA's `stamp`. */
    uint32_t trail;           /* What a thread's trail was before it passed this node. */
} sp_node_marks;

enum { SP_CLASS_PAGE_SIZE = 256, SP_CLASS_PAGES = 0x10000 / SP_CLASS_PAGE_SIZE };

/* A DFA has a column for each byte of ASCII, one for each class that fits, and one in which every
 * step stays in its state and has no flags. */
enum { SP_FIRST_CLASS_COLUMN = 128, SP_COLUMN_OF_NO_STEP = 255, SP_COLUMNS };

typedef struct SP_SPARSE sp_dfa {
    const sp_automaton *image;
    const sp_node *nodes;
    /* Works out the step from a state for a character of the class `ahead`. */
    sp_step (*work_out)(sp_vm *vm, struct sp_dfa *dfa, uint32_t state, uint32_t ahead);
    uint32_t row_size;   /* Bytes. */
    uint32_t generation; /* How often the store has been dropped. */
    size_t memory_limit;
    bool may_thrash, may_run; /* As in sp_literal. */
    uint32_t *starts; /* By kind, then by the class of the context. SP_DEAD_STATE if not built. */
    sp_dfa_store store, old_store;
    sp_buffer registers; /* Places in the subject, for tagged states. */

    uint32_t stamp;
    sp_node_marks *marks;
    sp_new_thread *stack;
    sp_thread *new_threads;
    uint32_t *new_trails;
    uint32_t *predecessors; /* See dfa_reverse.c. NULL until it is needed. */
    sp_buffer new_tags;

    struct sp_dfa_trace *trace;           /* NULL until it is needed. */
    const char *columns[SP_COLUMNS];      /* The table, plus the offset of a step in its row. */
    uint8_t *class_pages[SP_CLASS_PAGES]; /* The classes of other characters, filled on demand. */
} sp_dfa;

/* ---- dfa_store.c. A function that takes a machine fails if there is no memory. ---- */

/* NULL if there is no memory. */
SP_API sp_dfa *sp_dfa_new(const sp_automaton *image);
SP_API void sp_dfa_free(sp_dfa *dfa);
/* Makes room for `size` more bytes, and gives their place. */
SP_API void *sp_dfa_reserve(sp_vm *vm, sp_buffer *buffer, size_t size);
/* The state that has this key and `new_threads`. */
SP_API uint32_t sp_dfa_intern(sp_vm *vm, sp_dfa *dfa, sp_state_key key);
SP_API bool sp_dfa_is_full(const sp_dfa *dfa);
SP_API uint32_t sp_dfa_make_start(sp_vm *vm, sp_dfa *dfa, sp_dfa_kind kind, uint32_t context);
/* Works out a step and enters it in the table. It may drop the store, and then the step's `next`
 * is the only state that is still valid. */
SP_API sp_step sp_dfa_fill_step(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead);
/* A step, worked out if need be, without ever dropping the store. */
SP_API sp_step sp_dfa_need_step(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead);

/* ---- dfa_step.c and dfa_reverse.c: the two kinds of `work_out` ---- */

SP_API sp_step sp_dfa_step_forward(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead);
SP_API sp_step sp_dfa_step_backward(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead);

/* ---- dfa_tags.c ---- */

/* The number of these tags, which must not lie in the store. It is 0 if no group has taken part. */
SP_API uint32_t sp_dfa_intern_tags(sp_vm *vm, sp_dfa *dfa, const uint32_t *tags);
/* Applies `new_trails` to the first `count` of `new_threads`, and gives the register they use. */
SP_API uint32_t sp_dfa_apply_trails(sp_vm *vm, sp_dfa *dfa, uint32_t count);
/* Writes the bounds of each group from 1 on, for a tagged state that a DONE step has led to. */
SP_API void sp_dfa_read_groups(const sp_dfa *dfa, uint32_t state, uint32_t *bounds);

/* ---- classes.c ---- */

SP_API uint8_t sp_dfa_look_up_class(sp_vm *vm, sp_dfa *dfa, uint32_t code_point);

/* The class whose steps a column holds. That of SP_COLUMN_OF_NO_STEP follows the last class. */
static inline size_t sp_column_class(const sp_automaton *image, size_t column) {
    if (column < SP_FIRST_CLASS_COLUMN)
        return image->ascii_classes[column];
    size_t number = column - SP_FIRST_CLASS_COLUMN;
    bool is_class = number < image->class_count && column != SP_COLUMN_OF_NO_STEP;
    return is_class ? number : image->class_count;
}

static inline sp_step *sp_dfa_row(const sp_dfa *dfa, uint32_t state) {
    return (sp_step *)(void *)(dfa->store.steps.bytes + state);
}

/* One more step ends each row: that of SP_COLUMN_OF_NO_STEP. Its value is the state's number. */
static inline sp_state *sp_dfa_state(const sp_dfa *dfa, uint32_t state) {
    uint32_t number = sp_dfa_row(dfa, state)[dfa->image->class_count].info >> SP_STEP_VALUE_SHIFT;
    return (sp_state *)(void *)dfa->store.states.bytes + number;
}

static inline const sp_thread *sp_dfa_threads(const sp_dfa *dfa, const sp_state *state) {
    return (const sp_thread *)(const void *)dfa->store.threads.bytes + state->first_thread;
}

static inline const uint32_t *sp_dfa_tags(const sp_dfa *dfa, const sp_dfa_store *store,
                                          uint32_t number) {
    return (const uint32_t *)(const void *)store->tags.bytes +
           2 * (size_t)dfa->image->group_count * number;
}

static inline bool sp_dfa_searches(unsigned kind) {
    return kind == SP_DFA_SEARCH || kind == SP_DFA_TAGGED_SEARCH;
}

static inline bool sp_dfa_is_tagged(unsigned kind) {
    return kind == SP_DFA_TAGGED_SEARCH || kind == SP_DFA_TAGGED_ANCHORED;
}

static inline bool sp_dfa_is_reverse(unsigned kind) {
    return kind == SP_DFA_REVERSE || kind == SP_DFA_REVERSE_FROM_CUT;
}

static inline const sp_class_facts *sp_dfa_class_facts(const sp_dfa *dfa, uint32_t class_number) {
    const sp_class_facts *facts = sp_automaton_part(dfa->image, dfa->image->classes_at);
    return &facts[class_number];
}

/* Whether a node that reads nothing lets a thread pass, between characters of these classes. */
static inline bool sp_dfa_passes(const sp_dfa *dfa, const sp_node *node, uint32_t before,
                                 uint32_t after) {
    switch (node->kind) {
    case SP_NODE_AHEAD:
        return sp_automaton_set_has(dfa->image, node->number, after) != node->negated;
    case SP_NODE_BEHIND:
        return sp_automaton_set_has(dfa->image, node->number, before) != node->negated;
    case SP_NODE_FINAL: return (after < SP_FIRST_PLAIN_CLASS) != node->negated;
    default: return true;
    }
}

/* Pushes a node on the stack, unless it has been visited under the present stamp. */
static inline void sp_dfa_visit(sp_dfa *dfa, uint32_t node, uint32_t *depth) {
    if (dfa->marks[node].visited != dfa->stamp) {
        dfa->marks[node].visited = dfa->stamp;
        dfa->stack[(*depth)++].node = node;
    }
}

static inline uint32_t sp_dfa_start(sp_vm *vm, sp_dfa *dfa, sp_dfa_kind kind, uint32_t context) {
    uint32_t state = dfa->starts[kind * dfa->image->class_count + context];
    return SP_LIKELY(state != SP_DEAD_STATE) ? state : sp_dfa_make_start(vm, dfa, kind, context);
}

static inline sp_step sp_dfa_take_step(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead) {
    sp_step step = sp_dfa_row(dfa, state)[ahead];
    return SP_UNLIKELY(step.info & SP_STEP_UNKNOWN) ? sp_dfa_fill_step(vm, dfa, state, ahead)
                                                    : step;
}

/* The class of a character beyond ASCII, or 0 if it must be looked up. */
static inline uint8_t sp_dfa_known_class(const sp_dfa *dfa, uint32_t code_point) {
    uint32_t number = code_point / SP_CLASS_PAGE_SIZE;
    const uint8_t *page = number < SP_CLASS_PAGES ? dfa->class_pages[number] : NULL;
    return page ? page[code_point % SP_CLASS_PAGE_SIZE] : 0;
}

static inline uint8_t sp_dfa_class_of(sp_vm *vm, sp_dfa *dfa, uint32_t code_point) {
    if (SP_LIKELY(code_point < 0x80))
        return dfa->image->ascii_classes[code_point];
    uint8_t known = sp_dfa_known_class(dfa, code_point);
    return SP_LIKELY(known) ? known : sp_dfa_look_up_class(vm, dfa, code_point);
}

/* The first place where the class is not simply the character's. That is the end of the subject
 * or, for a pattern with `$`, the line end that closes it. */
static inline uint32_t sp_dfa_tail(const sp_dfa *dfa, const sp_slice *subject) {
    size_t tail = subject->size;
    if (dfa->image->final_newline) {
        if (tail > 0 && subject->bytes[tail - 1] == '\n')
            tail--;
        if (tail > 0 && subject->bytes[tail - 1] == '\r')
            tail--;
    }
    return (uint32_t)tail;
}

/* The class at `*at`, which moves past the character, or one past the end of the subject. */
static inline uint8_t sp_dfa_read(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject, uint32_t tail,
                                  uint32_t *at) {
    uint32_t here = (*at)++;
    if (SP_LIKELY(here < tail && (uint8_t)subject->bytes[here] < 0x80))
        return dfa->image->ascii_classes[(uint8_t)subject->bytes[here]];
    if (here == subject->size)
        return SP_CLASS_EDGE;
    const char *next = subject->bytes + here;
    if (here == tail)
        return *next == '\n' ? SP_CLASS_FINAL_LF : SP_CLASS_FINAL_CR;
    uint32_t code_point = sp_utf8_next(&next);
    *at = (uint32_t)(next - subject->bytes);
    return sp_dfa_class_of(vm, dfa, code_point);
}

static inline uint8_t sp_dfa_class_before(sp_vm *vm, sp_dfa *dfa, const sp_slice *subject,
                                          uint32_t at) {
    if (at == 0)
        return SP_CLASS_EDGE;
    const char *before = subject->bytes + at;
    if (SP_LIKELY((uint8_t)before[-1] < 0x80))
        return dfa->image->ascii_classes[(uint8_t)before[-1]];
    return sp_dfa_class_of(vm, dfa, sp_utf8_previous(&before));
}

#endif
