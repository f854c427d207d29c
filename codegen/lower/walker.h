/* The walk over one instance of a procedure, and the C that it writes.
 *
 * The same walk is used for three purposes, so that what is inferred and what is written cannot
 * disagree. First it is repeated, writing nothing, until the types no longer change. Then it runs
 * once more to write the C. A last walk, over a procedure's most general instance, gives warnings.
 */
#ifndef SPANIEL_CODEGEN_WALKER_H
#define SPANIEL_CODEGEN_WALKER_H

#include "codegen/analysis/facts.h"
#include "codegen/analysis/instances.h"
#include "codegen/emit/unit.h"

typedef enum walk_purpose { WALK_TO_INFER, WALK_TO_WARN, WALK_TO_WRITE } walk_purpose;

typedef enum strategy {
    STRATEGY_SPECIALISE,
    STRATEGY_GENERAL, /* One instance for each procedure, whose types hold for every caller. */
    STRATEGY_PLAIN    /* Infers nothing, and leaves every operation to the runtime. */
} strategy;

/* What the walks over one program share. */
typedef struct lowering {
    unit *unit;
    const procedure_facts *facts;
    strategy strategy;
    instance_set instances;
    instance_list called; /* Those that written code calls, in the order of their first calls. */
    name_table name_counts;
    name_table float_fields; /* The fields that the program gives a Float somewhere. */
    bool reads_groups;       /* Some procedure that `main` reaches may call `group`. */
    sp_buffer *body;
} lowering;

typedef struct walker {
    lowering *whole;
    arena *memory;
    walk_purpose purpose;
    instance *instance;
    const procedure_facts *facts;

    int indent, loop_depth;
    size_t weight; /* The lines so far, each weighted by its depth. Every walk counts them. */
    size_t statements, runtime_calls;
    unsigned names, labels;  /* How many temporaries and labels have been named. */
    size_t frame_size;       /* Bytes of stack, at most. */
    size_t held, most_held;  /* Temporaries that are roots: now, and at most. */
    struct open_query *open; /* The innermost loop that a `return` has to stop. */
    bool returns_early, calls_itself;
    bool holds_groups;  /* It needs the variable `groups`, for sp_numbered_group. */
    bool has_entered;   /* Every way to this point has checked that there is room for a call. */
    const char *quoted; /* The last source line that went into a comment. */

    /* The operation under way. */
    position at;
    size_t site;         /* SIZE_MAX until it needs one. */
    bool site_is_stored; /* The C has told the runtime of it. */
} walker;

static inline bool walker_optimises(const walker *w) {
    return w->whole->strategy != STRATEGY_PLAIN;
}

/* Whether a collection can happen while the procedure runs. */
static inline bool walker_has_safe_points(const walker *w) {
    return w->facts->calls || w->facts->loops;
}

/* An optimising C compiler takes more than linear time on a long or deeply nested function. Such a
 * one is left unoptimised, and calls the runtime where others have a macro with branches. */
static inline bool walker_is_huge(const walker *w) {
    return w->instance->weight > 6000;
}

/* Each of these does nothing, or gives "" or 0, unless the walk is to write. */

const char *code_text(walker *w, const char *format, ...) SP_PRINTF(2, 3);
/* The texts, each after a comma. */
const char *code_list(walker *w, const char *const *texts, size_t count);
void code_line(walker *w, const char *format, ...) SP_PRINTF(2, 3);
/* Adds " {" to the line. */
void code_open(walker *w, const char *format, ...) SP_PRINTF(2, 3);
void code_close(walker *w);
/* A comment with the source line, unless that has just been shown. */
void code_quote(walker *w, position at);

/* Takes back the lines written since a mark, so that they can be placed later. */
size_t code_mark(const walker *w);
const char *code_cut(walker *w, size_t mark);
void code_paste(walker *w, const char *lines);

/* A name that the procedure has not used, for `size` bytes of stack. */
const char *code_name(walker *w, const char *prefix, size_t size);

/* A place among the roots for a temporary. It is taken until `held` is lowered again. */
const char *code_hold(walker *w);

/* Starts an operation: errors, and warnings, are now about this place. */
void code_at(walker *w, position at);
size_t code_site(walker *w);
/* Tells the runtime of the site, before a call that can fail. */
void code_store_site(walker *w);
/* Writes SP_POLL or SP_ENTER. */
void code_safe_point(walker *w, const char *macro);

/* Only if the walk is to warn. */
void walker_warn(walker *w, const char *format, ...) SP_PRINTF(2, 3);

#endif
