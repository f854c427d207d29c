/* The static checks of a whole program, in order: every declaration gets its name, constants are
 * worked out, named patterns are expanded, procedures are walked, and last come the warnings. */
#include "frontend/check/procedures.h"
#include "frontend/constants/constants.h"

static void define_procedure(program_scope *scope, procedure *definition) {
    identifier name = definition->name;
    const builtin *namesake = builtin_find(name.text);
    procedure *earlier = scope_define(scope, NAMES_OF_PROCEDURES, &definition->name);
    if (earlier) {
        earlier->doubtful |= earlier->parameter_count != definition->parameter_count;
    } else if (namesake && namesake->flags & BUILTIN_RESERVED) {
        diagnose_error(scope->report, name.at,
                       "'%s' is a built-in procedure, and cannot be redefined", name.text);
        definition->doubtful = true;
    }
    definition->index = scope->whole->procedures.count;
    LIST_ADD(scope->memory, scope->whole->procedures, definition);
}

static void define_names(program_scope *scope, const module *unit) {
    for (size_t i = 0; i < unit->procedures.count; i++) {
        procedure *definition = unit->procedures.items[i];
        if (unit->file->index == 0 || strcmp(definition->name.text, "main") != 0)
            define_procedure(scope, definition);
    }
    for (size_t i = 0; i < unit->constants.count; i++)
        scope_define(scope, NAMES_OF_CONSTANTS, &unit->constants.items[i]->name);
    for (size_t i = 0; i < unit->patterns.count; i++)
        scope_define(scope, NAMES_OF_PATTERNS, &unit->patterns.items[i]->name);
}

static void report_no_main(diagnostics *report, const module *root) {
    sp_suggestion suggestion = {.wanted = "main"};
    for (size_t i = 0; i < root->procedures.count; i++)
        sp_suggest(&suggestion, root->procedures.items[i]->name.text);
    position at = {root->file, 0};
    if (suggestion.best) {
        const procedure *near =
            names_find(&root->definitions[NAMES_OF_PROCEDURES], suggestion.best);
        at = near->name.at;
    }
    diagnose_error(report, at,
                   "the program has no procedure 'main'; it starts at proc main(doc) { ... } or "
                   "rules main(doc) { ... }");
}

static procedure *find_main(diagnostics *report, const module *root) {
    procedure *start = names_find(&root->definitions[NAMES_OF_PROCEDURES], "main");
    if (!start && root->needs_main && !root->lost_text)
        report_no_main(report, root);
    if (!start || start->doubtful)
        return NULL;
    if (start->parameter_count > 0)
        return start;
    if (!start->rules)
        diagnose_error(report, start->name.at,
                       "'main' needs a parameter for the document, as in proc main(doc)");
    return NULL;
}

/* Those that nothing uses are checked too. */
static void check_definitions(program_scope *scope, const module *unit) {
    for (size_t i = 0; i < unit->constants.count; i++) {
        named_constant *constant = unit->constants.items[i];
        constants_value(scope, constant, constant->name.at);
    }
    for (size_t i = 0; i < unit->patterns.count; i++) {
        named_pattern *pattern = unit->patterns.items[i];
        patterns_check_named(scope, pattern, pattern->name.at);
    }
}

/* The tests of an imported file are for its own `main`, and are ignored with it. */
static void check_tests(program_scope *scope, const module *root) {
    for (size_t i = 0; i < root->tests.count; i++) {
        test_declaration test = root->tests.items[i];
        test.text = constants_evaluate(scope, test.written);
        if (test.text->kind == EXPRESSION_STRING)
            LIST_ADD(scope->memory, scope->whole->tests, test);
        else if (test.text->kind != EXPRESSION_INVALID)
            diagnose_error(scope->report, test.written->at,
                           "a test is a String, which holds a document as inline XML");
    }
}

program *modules_check(diagnostics *report, module_list modules,
                       const embedded_file *standard_files, bool regular_files_only) {
    program *whole = ARENA_NEW(report->memory, program);
    program_scope scope = {.memory = report->memory,
                           .report = report,
                           .modules = modules,
                           .standard_files = standard_files,
                           .regular_files_only = regular_files_only,
                           .whole = whole};
    for (size_t i = 0; i < modules.count; i++) {
        LIST_ADD(report->memory, whole->files, modules.items[i]->file);
        define_names(&scope, modules.items[i]);
    }
    whole->main = find_main(report, modules.items[0]);
    for (size_t i = 0; i < modules.count; i++)
        check_definitions(&scope, modules.items[i]);
    check_tests(&scope, modules.items[0]);

    call_list builtin_calls = {0};
    warnings notes = {.scope = &scope};
    for (size_t i = 0; i < whole->procedures.count; i++)
        procedure_check(&scope, whole->procedures.items[i], &builtin_calls, &notes);
    joined_patterns_fold(report->memory, builtin_calls);
    warnings_conclude(&notes);
    program_scope *kept = ARENA_NEW(report->memory, program_scope);
    *kept = scope;
    whole->scope = kept;
    return whole;
}
