/* `spaniel eval`: a run that hides each document's annotations from the program, and scores what
 * the program posts against them. */
#include "runtime/core/memory/memory.h"
#include "runtime/host/main.h"
#include "runtime/host/reports/score.h"

#include <unistd.h>

typedef struct eval_findings {
    sp_table scores;
    const sp_table *gold_types; /* NULL unless a first reading has found them. */
} eval_findings;

static bool eval_hide_gold(sp_worker *worker) {
    if (worker->findings == NULL)
        worker->findings = sp_allocate(1, sizeof(sp_scorer));
    if (worker->findings == NULL)
        sp_fail_memory(worker->vm);
    if (!sp_score_hide_gold(&worker->document, worker->findings))
        return false;
    if ((worker->run->sink.format->flags & SP_FORMAT_SHOWS_SOURCE) != 0)
        sp_score_seek_reasons(worker, worker->findings);
    return true;
}

static void eval_compare(sp_worker *worker) {
    const eval_findings *findings = worker->run->findings;
    sp_score_compare(worker, worker->findings, findings->gold_types);
}

static void eval_take_example(sp_run *run, sp_slice finding) {
    eval_findings *findings = run->findings;
    sp_scores_take_example(&findings->scores, finding);
}

static void eval_collect(sp_worker *worker) {
    eval_findings *findings = worker->run->findings;
    sp_scorer *scorer = worker->findings;
    sp_scores_merge(&findings->scores, &scorer->scores);
    sp_scores_free(&scorer->scores);
    sp_buffer_free(&scorer->gold);
    sp_reasons_free(&scorer->reasons);
    sp_free(scorer);
}

/* Abandons the run if the scores are not good enough. */
static void eval_show_scores(sp_run *run, sp_table *scores) {
    const sp_options *options = run->options;
    sp_buffer text = {0};
    sp_score total = sp_scores_report(scores, &options->formats, options->json, &text);
    sp_run_show(run, sp_run_writes_stdout(run) ? STDERR_FILENO : STDOUT_FILENO, &text);
    if (run->stopping || (run->counts.documents == 0 && run->counts.failures > 0))
        return;
    if (!sp_score_has_gold(&total) && options->formats.type_count == 0)
        sp_run_abandon(run, "the gold has no annotations to score against");
    else if (sp_score_f1(&total) < options->min_f1)
        sp_run_abandon(run, "F1 is %.6g, which is below the %g of --min-f1", sp_score_f1(&total),
                       options->min_f1);
}

static int eval_carry_out(sp_run *run) {
    eval_findings *findings = run->findings;
    sp_run survey = {0};
    int code = sp_run_open(run);
    /* A document is written before the next is read, yet its verdicts depend on which types the
     * whole gold has. So the gold is read once beforehand, if it can be read twice. */
    if (code == SP_EXIT_DONE && run->options->formats.type_count == 0 &&
        run->sink.format->write != NULL && sp_run_survey(run, false, &survey)) {
        run->survey = &survey;
        findings->gold_types = &survey.seen.types;
    }
    if (code == SP_EXIT_DONE) {
        sp_types_insist(run);
        code = sp_run_documents(run);
    }
    if (run->pool.worker_count > 0 && !run->stopping)
        eval_show_scores(run, &findings->scores);
    run->survey = NULL;
    findings->gold_types = NULL;
    sp_run_close(&survey);
    sp_run_close(run);
    sp_scores_free(&findings->scores);
    return code;
}

int sp_main_eval(const sp_program *program, int argc, char **argv) {
    static const sp_command command = {
        .kind = SP_COMMAND_EVAL,
        .synopsis = "GOLD...\n\nScores the program's annotations against those of the input.",
        .carry_out = eval_carry_out,
        .own_options = sp_eval_options,
        .before_program = eval_hide_gold,
        .after_program = eval_compare,
        .take_finding = eval_take_example,
        .collect = eval_collect};
    return sp_command_main(&command, program, argc, argv, &(eval_findings){0});
}
