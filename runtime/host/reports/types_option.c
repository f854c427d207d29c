/* Catches a misspelt name in --types. That is a warning, except where the output would look right
 * and be wrong: a redaction that leaves text in, or a score that leaves a type out. */
#include "runtime/core/text/spelling.h"
#include "runtime/host/run.h"

static bool types_is_known(const sp_run *run, const char *name) {
    return sp_table_find(&run->seen.types, name, strlen(name)) != NULL ||
           sp_program_posts(run->program, name, NULL);
}

/* A type that --types also names was not forgotten, so it is no suggestion. */
static void types_suggest(const sp_run *run, sp_suggestion *suggestion, const char *type) {
    const sp_format_options *options = &run->options->formats;
    for (size_t i = 0; i < options->type_count; i++)
        if (strcmp(options->types[i], type) == 0)
            return;
    sp_suggest(suggestion, type);
}

/* Reports the names that neither the program nor a document has had. With `must_be_right`, it
 * reports only those that are near another, and abandons the run. */
static void types_report(sp_run *run, bool must_be_right) {
    const sp_table *seen = &run->seen.types;
    const sp_format_options *options = &run->options->formats;
    const sp_vocabulary *posted = &run->program->posted_types;
    for (size_t i = 0; i < options->type_count; i++) {
        sp_suggestion meant = {.wanted = options->types[i]};
        if (types_is_known(run, meant.wanted))
            continue;
        for (uint32_t j = 0; j < posted->count; j++)
            types_suggest(run, &meant, sp_program_name(run->program, posted->names[j]));
        for (size_t j = 0; j < seen->count; j++)
            types_suggest(run, &meant, seen->entries[j]->name.bytes);
        if (meant.best != NULL)
            sp_console_say(run->console, must_be_right ? SP_SEVERITY_ERROR : SP_SEVERITY_WARNING,
                           "--types names %s, but no annotation has that type; did you mean %s?",
                           meant.wanted, meant.best);
        else if (!must_be_right)
            sp_console_say(run->console, SP_SEVERITY_WARNING,
                           "--types names %s, but no annotation has that type", meant.wanted);
        if (meant.best != NULL && must_be_right)
            SP_SHARED_STORE(run->stopping, true);
    }
}

static bool types_are_all_known(const sp_run *run) {
    const sp_format_options *options = &run->options->formats;
    for (size_t i = 0; i < options->type_count; i++)
        if (!types_is_known(run, options->types[i]))
            return false;
    return true;
}

/* This runs before the documents that brought the new types are written. So even a pipe, which
 * cannot be surveyed, lets no text of the type that was meant through. */
void sp_types_update(sp_run *run) {
    bool knows_all = types_are_all_known(run);
    SP_SHARED_STORE(run->awaits_types, !knows_all);
    if (run->stops_at_types && knows_all)
        SP_SHARED_STORE(run->stopping, true);
    if (run->insists_on_types && !knows_all)
        types_report(run, true);
}

/* A name that the program does not spell out may still be right, if the input has it or the program
 * computes it. A survey looks for it, and ends at the first document that has it. Foreign code may
 * have effects, so a program that calls any is not run twice. */
void sp_types_insist(sp_run *run) {
    const sp_program *program = run->program;
    if (!run->insists_on_types && !types_are_all_known(run)) {
        sp_run survey = {.stops_at_types = true};
        bool calls_foreign_code = (program->uses & SP_USES_FOREIGN) != 0;
        sp_run_survey(run, program->posted_types.has_computed && !calls_foreign_code, &survey);
        const sp_table *types = &survey.seen.types;
        for (size_t i = 0; i < types->count; i++) {
            sp_slice name = types->entries[i]->name;
            sp_table_add(&run->seen.types, name.bytes, name.size, sizeof(uint64_t));
        }
        sp_run_close(&survey);
    }
    run->insists_on_types = true;
}

void sp_types_warn(sp_run *run) {
    types_report(run, false);
}
