/* Looks names up in the modules' tables, and explains why one was not found. */
#include "frontend/check/scope.h"

#include "frontend/source.h"

static const struct {
    const char *noun;
    /* How a standard module spells a declaration. Each has the name after it. */
    const char *keywords[2];
    const char *after_name;
} spaces[NAME_SPACE_COUNT] = {
    [NAMES_OF_PROCEDURES] = {"procedure", {"proc", "rules"}, "("},
    [NAMES_OF_CONSTANTS] = {"constant", {"const"}, " ="},
    [NAMES_OF_PATTERNS] = {"pattern", {"pattern"}, " ="},
};

static bool is_exported(const char *name) {
    return name[0] != '_';
}

/* The `main` of an imported file is never defined. This hides that of the program's own file. */
static bool is_offered(name_space space, const char *name) {
    return is_exported(name) && (space != NAMES_OF_PROCEDURES || strcmp(name, "main") != 0);
}

void *scope_define(program_scope *scope, name_space space, identifier *name) {
    name_table *definitions = &scope_module(scope, name->at)->definitions[space];
    identifier *earlier = names_find(definitions, name->text);
    if (earlier)
        diagnose_error(scope->report, name->at, "the %s '%s' is already defined, on line %u",
                       spaces[space].noun, name->text, source_locate(earlier->at).line);
    else
        names_add(scope->memory, definitions, name->text, name);
    return earlier;
}

static scope_result find_imported(const program_scope *scope, name_space space, identifier name,
                                  bool in_standard) {
    const module *user = scope_module(scope, name.at);
    identifier *found = NULL;
    for (size_t i = 0; i < user->imports.count; i++) {
        const module *unit = user->imports.items[i];
        identifier *candidate = names_find(&unit->definitions[space], name.text);
        if (!candidate || unit->is_standard != in_standard)
            continue;
        if (found) {
            diagnose_error(scope->report, name.at, "'%s' is ambiguous: both %s and %s define it",
                           name.text, found->at.file->name, candidate->at.file->name);
            return (scope_result){found, true};
        }
        found = candidate;
    }
    return (scope_result){found, false};
}

scope_result scope_find(const program_scope *scope, name_space space, identifier name) {
    const module *user = scope_module(scope, name.at);
    scope_result result = {names_find(&user->definitions[space], name.text), false};
    if (result.declaration || !is_offered(space, name.text))
        return result;
    result = find_imported(scope, space, name, false);
    return result.declaration ? result : find_imported(scope, space, name, true);
}

void scope_suggest(const program_scope *scope, name_space space, position at,
                   sp_suggestion *suggestion) {
    const module *user = scope_module(scope, at);
    const name_table *own = &user->definitions[space];
    for (size_t i = 0; i < own->entries.count; i++)
        sp_suggest(suggestion, own->entries.items[i].name);
    for (size_t i = 0; i < user->imports.count; i++) {
        const name_table *imported = &user->imports.items[i]->definitions[space];
        for (size_t k = 0; k < imported->entries.count; k++)
            if (is_offered(space, imported->entries.items[k].name))
                sp_suggest(suggestion, imported->entries.items[k].name);
    }
}

/* A module that is not imported is not parsed either, so its text is searched. */
static bool declares(arena *memory, const embedded_file *file, name_space space, const char *name) {
    for (size_t i = 0; i < SP_COUNT(spaces[space].keywords) && spaces[space].keywords[i]; i++) {
        const char *heading = arena_format(memory, "\n%s %s%s", spaces[space].keywords[i], name,
                                           spaces[space].after_name);
        if (strstr(file->bytes, heading))
            return true;
    }
    return false;
}

/* The standard module that declares a name, or NULL. One that is named by a language's code, such
 * as std/de, repeats the names of the general modules, so it is the last choice. */
static const char *find_standard(const program_scope *scope, name_space space, const char *name) {
    const char *last_choice = NULL;
    for (const embedded_file *file = scope->standard_files; file && file->name; file++) {
        const char *module_name = module_standard_name(scope->memory, file);
        if (!module_name || !declares(scope->memory, file, space, name))
            continue;
        if (strlen(module_name) > strlen(MODULE_STANDARD_PREFIX "de"))
            return module_name;
        last_choice = module_name;
    }
    return last_choice;
}

hint scope_explain_hidden(const program_scope *scope, name_space space, identifier name) {
    if (is_exported(name.text) && !is_offered(space, name.text) && name.at.file->index > 0)
        return (hint){.text = "; the 'main' of an imported file is ignored"};
    for (size_t i = 0; i < scope->modules.count; i++) {
        const module *unit = scope->modules.items[i];
        if (!names_find(&unit->definitions[space], name.text))
            continue;
        if (!is_offered(space, name.text))
            return (hint){
                .text = arena_format(scope->memory, "; it is private to %s", unit->file->name)};
        return (hint){.text = arena_format(scope->memory,
                                           "; it is in %s, which this file does not import",
                                           unit->file->name)};
    }
    const char *needed =
        is_offered(space, name.text) ? find_standard(scope, space, name.text) : NULL;
    if (!needed)
        return (hint){.text = NULL};
    return (hint){arena_format(scope->memory, "; it needs import \"%s\";", needed),
                  {.kind = FIX_IMPORT, .text = needed}};
}

/* Whether an earlier error may be all that hides a declaration from this file. */
static bool has_lost_declarations(const module *user) {
    bool lost = user->lost_text || user->lost_import;
    for (size_t i = 0; i < user->imports.count; i++)
        lost |= user->imports.items[i]->lost_text;
    return lost;
}

void scope_report_unknown(const program_scope *scope, name_space space, identifier name,
                          sp_suggestion suggestion, const char *advice) {
    hint best = {.text = advice};
    if (diagnostics_may_suggest(scope->report)) {
        scope_suggest(scope, space, name.at, &suggestion);
        hint hidden = scope_explain_hidden(scope, space, name);
        if (hidden.text)
            best = hidden;
        else if (suggestion.best)
            best = diagnostics_suggest(scope->memory, name.at, &suggestion);
    }
    if (!suggestion.best && has_lost_declarations(scope_module(scope, name.at)))
        return;
    diagnostic *entry = diagnose_error(scope->report, name.at, "there is no %s '%s'%s",
                                       spaces[space].noun, name.text, best.text);
    entry->fix = best.fix;
}

const char *scope_file_refusal(const program_scope *scope, const char *path) {
    return scope->regular_files_only ? source_irregular_cause(path) : NULL;
}

bool scope_admit_word_list(const program_scope *scope, position at, const char *name) {
    /* The lists of a standard module are inside the compiler. */
    if (!at.file->path)
        return true;
    const char *path = source_relative_path(scope->memory, at.file, name);
    const char *refusal = scope_file_refusal(scope, path);
    if (refusal)
        diagnose_error(scope->report, at, "cannot read the word list %s: %s", path, refusal);
    return !refusal;
}

bool scope_expand(program_scope *scope, position at, size_t size) {
    if (scope->expansion > SP_MAX_EXPANSION)
        return false;
    scope->expansion += size;
    if (scope->expansion <= SP_MAX_EXPANSION)
        return true;
    diagnose_error(
        scope->report, at,
        "the program's constants and regular expressions grow to more than %d bytes here",
        SP_MAX_EXPANSION);
    return false;
}

bool scope_descend(program_scope *scope, position at) {
    if (scope->depth >= AST_MAX_NESTING) {
        diagnose_error(scope->report, at,
                       "constants and patterns nest more than %d deep here, counting the "
                       "definitions of the names in them",
                       AST_MAX_NESTING);
        return false;
    }
    scope->depth++;
    return true;
}
