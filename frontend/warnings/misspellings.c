/* A misspelt variable is null, and a misspelt pattern is a type that matches nothing. Neither is an
 * error, so both are looked for here. */
#include "frontend/warnings/warnings.h"

#include <ctype.h>
#include <strings.h>

void warnings_see_scope(warnings *notes, const variable_scope *names) {
    LIST_ADD(notes->scope->memory, notes->scopes, names);
    for (size_t i = 0; names->rule && i < names->rule->postings.count; i++)
        names_include(notes->scope->memory, &notes->posted_types,
                      names->rule->postings.items[i].type.text);
}

static void suggest_all(sp_suggestion *suggestion, const name_table *table) {
    for (size_t i = 0; i < table->entries.count; i++)
        sp_suggest(suggestion, table->entries.items[i].name);
}

static void suggest_variables(sp_suggestion *suggestion, const variable_scope *names) {
    if (names->rule) {
        suggest_all(suggestion, names->captures);
        sp_suggest(suggestion, "match");
    }
    suggest_all(suggestion, &names->shared->parameters);
    for (size_t i = 0; i < names->bindings.entries.count; i++) {
        const binding *other = names->bindings.entries.items[i].value;
        bool is_hidden = other->name.text[0] == ' ';
        if (other->values.kind != ORIGIN_NONE && !is_hidden)
            sp_suggest(suggestion, other->name.text);
    }
}

static hint advise_on_variable(const program_scope *scope, const variable_scope *names,
                               const binding *unset) {
    static const char *const literals[] = {"true", "false", "null"};
    static const char *const nulls_elsewhere[] = {"None", "nil", "undefined"};
    const char *name = unset->name.text;
    hint hidden = scope_explain_hidden(scope, NAMES_OF_CONSTANTS, unset->name);
    if (hidden.text)
        return hidden;
    sp_suggestion suggestion = {.wanted = name};
    suggest_variables(&suggestion, names);
    scope_suggest(scope, NAMES_OF_CONSTANTS, unset->name.at, &suggestion);
    for (size_t i = 0; i < SP_COUNT(literals); i++)
        sp_suggest(&suggestion, literals[i]);
    for (size_t i = 0; i < SP_COUNT(nulls_elsewhere); i++)
        if (strcasecmp(name, nulls_elsewhere[i]) == 0)
            suggestion.best = "null";
    if (suggestion.best)
        return diagnostics_suggest(scope->memory, unset->name.at, &suggestion);
    if (scope_find(scope, NAMES_OF_PATTERNS, unset->name).declaration) {
        if (!names->rule)
            return (hint){.text = "; a named pattern can be used only in rules"};
        return (hint){
            .text = arena_format(
                scope->memory, "; to use what the pattern matched, capture it, as in x:%s", name)};
    }
    if (!unset->is_map_key && !isupper((unsigned char)name[0]))
        return (hint){.text = ""};
    const char *quoted = arena_format(scope->memory, "\"%s\"", name);
    return (hint){arena_format(scope->memory, "; did you mean %s, in quotes?", quoted),
                  diagnostics_replace_word(unset->name.at, name, quoted)};
}

static void check_variables(const program_scope *scope, const variable_scope *names) {
    /* A pattern that was refused may have captures that are not known. */
    if (names->rule && !names->rule->pattern)
        return;
    for (size_t i = 0; i < names->bindings.entries.count; i++) {
        const binding *read = names->bindings.entries.items[i].value;
        if (read->values.kind != ORIGIN_NONE)
            continue;
        hint advice = {.text = ""};
        if (diagnostics_may_suggest(scope->report))
            advice = advise_on_variable(scope, names, read);
        diagnostic *entry = diagnose_warning(
            scope->report, read->name.at,
            names->rule ? "'%s' is no capture of this rule and is never set in it, so "
                          "it is always null%s"
                        : "'%s' is read but never set, so it is always null%s",
            read->name.text, advice.text);
        entry->fix = advice.fix;
    }
}

/* Any type may come with the input. So one that the program never posts draws a warning only if its
 * name is, or is near to, that of something else. */
static void check_type(const program_scope *scope, identifier type) {
    sp_suggestion suggestion = {.wanted = type.text};
    scope_suggest(scope, NAMES_OF_PATTERNS, type.at, &suggestion);
    hint advice = {.text = NULL};
    if (scope_find(scope, NAMES_OF_CONSTANTS, type).declaration)
        advice.text = "; a constant can stand only in a test or after '@'";
    else if (suggestion.best)
        advice = diagnostics_suggest(scope->memory, type.at, &suggestion);
    for (size_t i = 0; !advice.text && i < scope->modules.count; i++) {
        const module *unit = scope->modules.items[i];
        if (!unit->is_standard && names_find(&unit->definitions[NAMES_OF_PATTERNS], type.text))
            advice = scope_explain_hidden(scope, NAMES_OF_PATTERNS, type);
    }
    if (!advice.text)
        return;
    diagnostic *entry =
        diagnose_warning(scope->report, type.at,
                         "'%s' is no pattern here, so it is a type, which this program never "
                         "posts%s",
                         type.text, advice.text);
    entry->fix = advice.fix;
}

static void check_types(warnings *notes) {
    const program_scope *scope = notes->scope;
    name_table checked = {0};
    for (size_t i = 0; i < scope->types_in_patterns.count; i++) {
        identifier type = scope->types_in_patterns.items[i];
        if (checked.entries.count < DIAGNOSTICS_MAX_SUGGESTIONS &&
            !names_find(&notes->posted_types, type.text) &&
            names_include(scope->memory, &checked, type.text))
            check_type(scope, type);
    }
    for (size_t i = 0; i < scope->types_after_within.count; i++) {
        identifier type = scope->types_after_within.items[i];
        if (!names_find(&notes->posted_types, type.text))
            diagnose_warning(scope->report, type.at,
                             "'within' takes a type and not a pattern, and this program never "
                             "posts '%s'; if the input has that type, write it in backticks",
                             type.text);
    }
}

void warnings_check_names(warnings *notes) {
    for (size_t i = 0; i < notes->scopes.count; i++)
        check_variables(notes->scope, notes->scopes.items[i]);
    check_types(notes);
}
