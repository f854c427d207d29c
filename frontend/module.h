/* One source file on its way through the front end: what the parser finds in it, and what the
 * loader and the checker add. */
#ifndef SPANIEL_FRONTEND_MODULE_H
#define SPANIEL_FRONTEND_MODULE_H

#include "frontend/ast_rules.h"
#include "frontend/frontend.h"

#define MODULE_STANDARD_PREFIX "std/"
#define MODULE_EXTENSION ".spl"

/* A procedure, a constant and a pattern may all have the same name. */
typedef enum name_space { NAMES_OF_PROCEDURES, NAMES_OF_CONSTANTS, NAMES_OF_PATTERNS } name_space;
enum { NAME_SPACE_COUNT = 3 };

typedef struct module module;

struct module {
    const source_file *file;
    LIST(expression *) import_paths; /* String literals. */
    LIST(procedure *) procedures;
    LIST(named_constant *) constants;
    LIST(named_pattern *) patterns;
    LIST(test_declaration) tests;

    bool is_standard;
    bool needs_main;
    LIST(module *) imports; /* Each once, and never this module. */
    name_table definitions[NAME_SPACE_COUNT];
    bool lost_text;   /* Text that may have held declarations could not be parsed. */
    bool lost_import; /* An import could not be parsed or loaded. */
};

typedef LIST(module *) module_list;

/* Fills the lists of declarations from `file`. */
void module_parse(diagnostics *report, module *unit);

/* Checks the modules together and resolves their names. The first holds `main`. For
 * `regular_files_only`, see program_root. */
program *modules_check(diagnostics *report, module_list modules,
                       const embedded_file *standard_files, bool regular_files_only);

/* How a program imports an embedded file, as `std/tokens`; NULL if it is no module. */
const char *module_standard_name(arena *memory, const embedded_file *file);

#endif
