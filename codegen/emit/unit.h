/* The C for one program, as its parts are gathered. */
#ifndef SPANIEL_CODEGEN_UNIT_H
#define SPANIEL_CODEGEN_UNIT_H

#include "codegen/emit/collections.h"
#include "codegen/emit/functions.h"
#include "codegen/emit/literals.h"
#include "codegen/emit/sites.h"
#include "codegen/emit/vocabulary.h"

/* A C function or a Java class that the program names. */
typedef struct foreign_name {
    const expression *name;
    const char *string; /* For a class: its name's constant, and a site that calls it. */
    size_t site;
} foreign_name;

typedef struct foreign_list {
    LIST(foreign_name) names;
    name_table seen;
} foreign_list;

/* Becomes an sp_pattern_name. */
typedef struct pattern_name {
    constant *text;
    bool is_type;
    size_t site;
} pattern_name;

/* Becomes an sp_rule_source. */
typedef struct placed_rule {
    const struct rule *source;
    size_t site;
} placed_rule;

typedef struct unit {
    arena *memory;
    diagnostics *report;
    string_flow *strings; /* NULL if the program is only checked. */
    constant_pool constants;
    site_table sites;
    literal_table literals;
    collection_table collections;
    vocabulary posted_types, set_fields;
    LIST(pattern_name) pattern_names;
    name_table pattern_names_seen;
    LIST(placed_rule) rules;
    bool *compiled_blocks; /* By procedure. */
    foreign_list functions, classes;
    sp_buffer *tables; /* Those of constants and of rules. */
    function_list definitions;
    const char *entry; /* The call of `main`, given `document` and `arguments`. */
    /* Where the strings and sites go if they are handed over ready for use; or NULL to write C. */
    object_list *ready_tables;
    LIST(prepared_literal) prepared_blocks; /* See rules/known_blocks.h. */
    size_t frame_size;
    code_range glue; /* Set by unit_write: see functions_write. */
    bool uses_group, uses_links, uses_calls, has_safe_points, with_tests;
} unit;

void unit_start(unit *out, diagnostics *report, const program *source,
                const embedded_file *standard_files, bool optimises);

void unit_add_function(unit *out, c_function function);
/* Each takes the string literal that a `ccall` or a `javacall` starts with. */
void unit_need_function(unit *out, const expression *name);
/* Gives the name of a constant for it. */
const char *unit_need_class(unit *out, const expression *name, size_t site);

/* Notes a type or a field that a pattern names. Only the first place of each is kept. */
void unit_add_pattern_name(unit *out, constant *name, bool is_type, position at,
                           const procedure *owner);

void unit_write(unit *out, const program *source, sp_buffer *code);

#endif
