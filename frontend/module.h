/* One source file on its way through the front end: what the parser finds in it, and what the
 * loader and the checker add. */
#ifndef SPANIEL_FRONTEND_MODULE_H
#define SPANIEL_FRONTEND_MODULE_H

#include "frontend/frontend.h"
#include "frontend/names.h"

#define MODULE_STANDARD_PREFIX "std/"
#define MODULE_EXTENSION ".spl"

typedef struct module module;

struct module {
    const source_file *file;
    LIST(expression *) import_paths; /* String literals. */
    LIST(procedure *) procedures;
    LIST(module *) imports; /* Each once, and never this module. */
    name_table definitions; /* Of procedures. */
    bool lost_text;         /* Text that may have defined procedures could not be parsed. */
    bool lost_import;
};

typedef LIST(module *) module_list;

/* Fills `import_paths` and `procedures` from `file`. */
void module_parse(diagnostics *report, module *unit);

/* Checks the modules together and resolves their names. The first holds `main`. */
program *modules_check(diagnostics *report, module_list modules,
                       const embedded_file *standard_files);

/* How a program imports an embedded file, as `std/tokens`; NULL if it is no module. */
const char *module_standard_name(arena *memory, const embedded_file *file);

#endif
