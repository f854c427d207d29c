/* Finds the declaration that a name refers to. The same order holds for procedures, constants and
 * patterns: the name's own file, then the user's files that it imports, then the standard modules
 * that it imports. So a standard module can gain a name without breaking any program. */
#ifndef SPANIEL_FRONTEND_SCOPE_H
#define SPANIEL_FRONTEND_SCOPE_H

#include "frontend/module.h"

/* A constant or a pattern can double the one before it. So this bounds the bytes that a program may
 * make by joining and copying constants, and by writing out `(?&Name)`. */
#define SP_MAX_EXPANSION (32 << 20)

/* What the checks of a whole program share. */
typedef struct program_scope {
    arena *memory;
    diagnostics *report;
    module_list modules;
    const embedded_file *standard_files;
    bool regular_files_only; /* See program_root. */
    program *whole;
    size_t expansion; /* So far. */
    int depth;        /* Of the constant or the pattern being checked, with those that it names. */
    /* For the warnings: the types that patterns name without backticks, and the names after
     * `within` that are also those of patterns. */
    LIST(identifier) types_in_patterns, types_after_within;
} program_scope;

static inline module *scope_module(const program_scope *scope, position at) {
    return scope->modules.items[at.file->index];
}

/* `name` is the first member of a procedure, a named_constant or a named_pattern. If its file has
 * that name already, this reports an error and gives the earlier declaration; else NULL. */
void *scope_define(program_scope *scope, name_space space, identifier *name);

typedef struct scope_result {
    void *declaration; /* NULL if the name's file sees none. */
    bool is_ambiguous; /* Two imports offer the name, which has been reported. */
} scope_result;

scope_result scope_find(const program_scope *scope, name_space space, identifier name);

/* Offers the suggestion every name that can be seen from `at`. */
void scope_suggest(const program_scope *scope, name_space space, position at,
                   sp_suggestion *suggestion);
/* The end of a message for a name that is declared, but cannot be seen from its file. For any other
 * name its text is NULL. */
hint scope_explain_hidden(const program_scope *scope, name_space space, identifier name);
/* Reports a name that scope_find did not find. `advice` ends the message, unless there is a better
 * explanation. */
void scope_report_unknown(const program_scope *scope, name_space space, identifier name,
                          sp_suggestion suggestion, const char *advice);

/* Why the word list at `path` must not be opened, or NULL. */
const char *scope_file_refusal(const program_scope *scope, const char *path);
/* Reports an error and gives false if the word list that is named at `at` must not be opened. The
 * caller then takes the name out of the tree, so that no later pass reads the list. */
bool scope_admit_word_list(const program_scope *scope, position at, const char *name);

/* Adds to `expansion`, or reports an error and gives false. */
bool scope_expand(program_scope *scope, position at, size_t size);
/* Adds one to `depth`, or reports an error and gives false. */
bool scope_descend(program_scope *scope, position at);

#endif
