/* Patterns and word lists that are known at compile time: each is checked and prepared once. */
#ifndef SPANIEL_CODEGEN_LITERALS_H
#define SPANIEL_CODEGEN_LITERALS_H

#include "codegen/emit/vocabulary.h"
#include "codegen/prepared.h"
#include "frontend/frontend.h"

typedef struct literal {
    parameter_kind kind;
    constant *source;
    sp_slice prepared_source; /* The same, but for a word list, whose whole path it is. */
    const char *name;         /* Of its sp_literal, once it is used. */
    const char *path;         /* Of a word list that was read from a file. */
    size_t slot;
    bool is_sound;
    bool is_foreseen; /* It is in the table `spaniel_foreseen`. */
    /* What its preparation gave: see prepare.h. */
    sp_slice image;
    sp_buffer *fields, *names, *warnings, *repeat_warnings, *error;
    size_t error_offset;
    const char *engine, *backtracker;
} literal;

/* Set the first six members, and leave the rest zero. */
typedef struct literal_table {
    diagnostics *report;
    constant_pool *constants;
    vocabulary *set_fields;
    const embedded_file *standard_files, *copies;
    prepared_table prepared;
    bool optimises;

    name_table by_source;
    sp_buffer *memo;
    LIST(literal *) used;
    LIST(const char *) paths; /* Of the word lists on the disk that are named, used or not. */
    object_list images;
    size_t foreseen_count;
    size_t slot_count; /* Of all that a machine keeps state for: these, and constants. */
} literal_table;

/* The start of the names of the runtime's functions for such a parameter, as "sp_regex"; or NULL if
 * it takes no literal. */
const char *literal_prefix(parameter_kind kind);

/* Reports what is wrong with a string literal as such a parameter. */
void literal_check(literal_table *table, parameter_kind kind, const expression *written);

/* Warns of the terms that a word list has in several rows, of which `lookup` sees only one. */
void literal_check_repeats(literal_table *table, const expression *written);
/* Whether a match of the word list can have that field. A column `State` fills `state` too, and a
 * column `type` fills `type_`. */
bool literal_has_column(const literal *list, const char *field);

/* The literal for `source`, which is the value of `argument`. NULL if the work must
 * wait for the run: a pattern that is put together has no place to show a fault, and a word list
 * ships only when it is named outright. */
const literal *literal_use(literal_table *table, parameter_kind kind, const expression *argument,
                           constant *source);

/* Prepares regular expressions that a computed pattern may turn out to be, and has them listed in
 * `spaniel_foreseen` for sp_regex_foreseen. False if there is none to list. */
bool literals_foresee(literal_table *table, const string_set *patterns);

/* Checks a regular expression or a word list that a rule has at `at`. NULL if it has an error. */
const literal *literal_in_rule(literal_table *table, parameter_kind kind, position at,
                               constant *source, bool used);

/* Takes a slot for an image that was made elsewhere, names it `image_SLOT`, and gives the slot. */
size_t literals_add_image(literal_table *table, sp_slice image);

/* What a prepared_table would keep of a sound literal. */
prepared_literal literal_as_prepared(const literal *entry);

/* Defines the literals that are used, after the constants. */
void literals_write(const literal_table *table, sp_buffer *out);

#endif
