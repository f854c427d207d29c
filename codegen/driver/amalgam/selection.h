/* Chooses the functions, tables, types and macros of the runtime that some C text needs. */
#ifndef SPANIEL_DRIVER_SELECTION_H
#define SPANIEL_DRIVER_SELECTION_H

#include "codegen/driver/amalgam/outline.h"
#include "codegen/driver/amalgam/prune/sparse.h"
#include "frontend/frontend.h"

/* One item of one file. */
typedef struct part {
    struct c_file *file;
    const c_item *item;
    sp_slice text;                  /* Once it is kept: the item's, less what has been pruned. */
    LIST(struct part *) named;      /* The parts that declare the names which this one mentions. */
    const struct part *latest_user; /* It keeps a part from being listed twice in `named`. */
    bool is_awaited; /* It has been named, and is kept as soon as its file is used. */
    bool is_kept;
    bool is_replaced;            /* Text outside the runtime defines the same name. */
    size_t position;             /* For the writer: its place in the output, from 1. */
    size_t first_use;            /* The least position of another part that names it, or 0. */
    const struct part *kept_for; /* The part that first needed it, or NULL for a root. */
} part;

typedef struct c_file {
    const char *name; /* As an #include names it. NULL for text from outside the runtime. */
    c_outline outline;
    part *parts; /* One for each item of the outline. */
    bool is_header;
    bool is_whole;  /* Every part is kept. */
    bool is_used;   /* Some part of it is kept, or some part of a file that includes it. */
    bool is_placed; /* For the writer: it has, or is about to get, a place in the output. */
} c_file;

/* Starts zeroed, but for `memory`, `runtime` and `is_closed`. */
typedef struct selection {
    arena *memory;
    const embedded_file *runtime;
    LIST(c_file *) files; /* Those of the runtime that have been read. */
    LIST(c_file *) roots; /* The others. */
    name_table declarers; /* For each name, a list of the parts that declare it. */
    /* The text that is kept is all that will be linked, so what it never sets can be pruned. */
    bool is_closed;
    sparse_names sparse;
    LIST(part *) kept; /* In the order in which they were found. */
    bool calls_pcre2;
} selection;

/* Reads a file of the runtime and the headers that it includes, unless that has been done. From
 * then on their parts can be chosen. NULL if there is no such file. */
c_file *selection_read(selection *chosen, sp_slice name);
/* Adds text from outside the runtime, which is kept whole. It may include the runtime's headers,
 * and a function or table that it defines replaces the runtime's. */
c_file *selection_add_template(selection *chosen, const char *text);
/* The same for text that does neither, and so need not be parsed. */
c_file *selection_add_code(selection *chosen, const char *text);

/* Keeps the roots and the whole files, all that they name, and so on. */
void selection_complete(selection *chosen);

/* Whether a complete selection keeps an #include of this system header. */
bool selection_includes(const selection *chosen, const char *header);

/* The header that an #include names, if it is one of the runtime's; or NULL. */
c_file *selection_header(selection *chosen, const c_item *item);

#endif
