/* The course of one run: it finds the inputs, runs the documents, and sums up. */
#include "runtime/host/run.h"

#include "runtime/core/memory/memory.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

bool sp_run_abandon(sp_run *run, const char *format, ...) {
    sp_buffer what = {0};
    va_list arguments;
    va_start(arguments, format);
    sp_buffer_vformat(&what, format, arguments);
    va_end(arguments);
    sp_console_say(run->console, SP_SEVERITY_ERROR, "%s",
                   what.failed ? "out of memory" : sp_buffer_text(&what));
    sp_buffer_free(&what);
    SP_SHARED_STORE(run->stopping, true);
    return false;
}

void sp_run_show(sp_run *run, int descriptor, sp_buffer *text) {
    if (text->failed)
        sp_run_abandon(run, "out of memory");
    else
        sp_console_add(run->console, descriptor, text->bytes, text->size);
    sp_check_written(run, "standard output", sp_console_flush(run->console));
    sp_buffer_free(text);
}

/* Makes room for what the reports will count. False if there is no memory. */
static bool run_open_reports(sp_run *run) {
    const sp_program *program = run->program;
    if (program->rule_count > 0 && (run->options->stats || run->command->kind == SP_COMMAND_WHY)) {
        run->has_matched = sp_allocate(program->rule_count, sizeof(bool));
        if (run->has_matched == NULL)
            return false;
    }
    if (program->pattern_name_count > 0 &&
        !sp_unknown_names_open(&run->unknown, program, &run->seen))
        return false;
    if (run->options->profile)
        run->site_samples = sp_allocate(program->site_count, sizeof(uint64_t));
    return !run->options->profile || run->site_samples != NULL;
}

int sp_run_open(sp_run *run) {
    const sp_options *options = run->options;
    const sp_command *command = run->command;
    run->sink.lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    bool has_sources =
        run->sources.items != NULL || sp_sources_gather(&run->sources, options, run->console);
    if (!has_sources || !run_open_reports(run)) {
        sp_run_abandon(run, "out of memory");
        return SP_EXIT_ERROR;
    }
    int code = sp_targets_plan(run);
    /* Printed text keeps out of reports and documents, except in a listing of the command's own. */
    bool prints_aside =
        command->kind != SP_COMMAND_RUN || (command->format == NULL && sp_run_writes_stdout(run));
    run->print_descriptor = prints_aside ? STDERR_FILENO : STDOUT_FILENO;
    snprintf(run->timeout_reason, sizeof run->timeout_reason,
             "the document takes longer than the %g s that --timeout allows", options->timeout);
    return code;
}

static void run_process(sp_run *run) {
    run->started = sp_now();
    sp_sink_open(run);
    if (!run->stopping)
        sp_pool_run(run);
    if (run->survey != NULL && !run->stopping &&
        (run->survey->stopping || run->counts.documents > run->survey->counts.documents))
        sp_run_abandon(run,
                       "the first reading of the gold missed documents: memory ran out, a read "
                       "failed or a file has changed");
    sp_sink_close(run);
}

static void run_sum_up(sp_run *run) {
    for (size_t i = 0; i < run->tallies.count; i++)
        sp_console_say(run->console, SP_SEVERITY_WARNING, "%s: %" PRIu64,
                       run->tallies.entries[i]->name.bytes, run->tallies.entries[i]->value[0]);
    const sp_counts *counts = &run->counts;
    uint64_t total = counts->failures + counts->documents;
    sp_buffer text = {0};
    if (!run->stopping && counts->documents > 0 && !run->console->quiet) {
        sp_types_warn(run);
        if (run->program->pattern_name_count > 0) {
            sp_unknown_names_warn(&run->unknown, run->console->color, &text);
            sp_run_show(run, STDERR_FILENO, &text);
        }
    }
    if (!run->stopping && counts->failures > 0 && total > 1 &&
        run->command->kind != SP_COMMAND_TEST)
        sp_console_say(run->console, SP_SEVERITY_ERROR,
                       "%" PRIu64 " of %" PRIu64 " documents failed and %s left out",
                       counts->failures, total, counts->failures == 1 ? "was" : "were");
    if (run->options->stats)
        sp_report_stats(run, &text);
    if (run->options->profile)
        sp_report_profile(run, &text);
    sp_run_show(run, STDERR_FILENO, &text);
}

int sp_run_documents(sp_run *run) {
    size_t given = SP_WORD_COUNT(run->options->arguments);
    if (given > run->program->parameter_count)
        sp_console_say(run->console, SP_SEVERITY_WARNING,
                       "main has no parameter for the last %zu of the values of --arg",
                       given - run->program->parameter_count);
    if ((run->sink.format->flags & SP_FORMAT_INSISTS_ON_TYPES) != 0)
        sp_types_insist(run);
    if (!run->stopping)
        sp_types_update(run);
    if (!run->stopping)
        sp_guard_drafts(run, run_process);
    if (run->pool.worker_count > 0 && !run->pipe_closed)
        run_sum_up(run);
    return run->stopping || run->counts.failures > 0 ? SP_EXIT_ERROR : SP_EXIT_DONE;
}

void sp_run_close(sp_run *run) {
    sp_sink *sink = &run->sink;
    sp_buffer_free(&sink->path);
    sp_buffer_free(&sink->pending);
    sp_buffer_free(&sink->shared_header);
    sp_buffer_free(&sink->draft.path);
    sp_buffer_free(&sink->draft.temporary);
    sp_buffer_free(&sink->companion.path);
    sp_buffer_free(&sink->companion.temporary);
    sp_table_free(&run->tallies);
    sp_table_free(&sink->targets);
    sp_table_free(&sink->notes);
    sp_sources_free(&run->sources);
    sp_unknown_names_free(&run->unknown);
    sp_names_free(&run->seen);
    sp_free(run->has_matched);
    sp_free(run->site_samples);
}

static void run_do_nothing(SP_UNUSED sp_vm *vm, SP_UNUSED sp_value document,
                           SP_UNUSED const sp_value *arguments) {
}

bool sp_run_survey(const sp_run *run, bool with_program, sp_run *survey) {
    for (size_t i = 0; i < run->sources.count; i++)
        if (run->sources.items[i].path == NULL || !run->sources.items[i].is_regular)
            return false;
    sp_command command = *run->command;
    command.after_program = NULL;
    sp_program program = *run->program;
    program.prepare = NULL;
    program.pattern_name_count = 0;
    if (!with_program)
        program.main = run_do_nothing;
    sp_options options = *run->options;
    options.to = sp_format_named("none");
    options.output = NULL;
    options.stats = true; /* So that every type is noted. */

    survey->command = &command;
    survey->program = &program;
    survey->options = &options;
    survey->console = run->console;
    survey->findings = run->findings;
    survey->sources = run->sources;
    run->console->muted = true;
    if (sp_run_open(survey) == SP_EXIT_DONE) {
        survey->started = sp_now();
        sp_types_update(survey);
        sp_sink_open(survey);
        sp_pool_run(survey);
    }
    sp_console_flush(run->console);
    run->console->muted = false;
    /* What was borrowed does not outlast this call. */
    survey->command = NULL;
    survey->program = NULL;
    survey->options = NULL;
    survey->sources = (sp_sources){0};
    return true;
}
