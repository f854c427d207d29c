/* `spaniel test`: a run whose documents are the tests of the program, without their tags. */
#include "runtime/core/memory/memory.h"
#include "runtime/host/formats/text/text.h"
#include "runtime/host/main.h"
#include "runtime/host/reports/excerpt.h"
#include "runtime/host/testing/expectation.h"

#include <inttypes.h>
#include <stdio.h>
#include <unistd.h>

typedef struct test_findings {
    sp_suite suite;
    uint64_t mismatches; /* Tests that ran to their end, and left the wrong annotations. */
    sp_test_totals *totals;
} test_findings;

static bool test_start(sp_worker *worker) {
    worker->vm->settings.note_lines = true;
    if (worker->findings == NULL)
        worker->findings = sp_allocate(1, sizeof(sp_buffer));
    if (worker->findings == NULL)
        sp_fail_memory(worker->vm);
    return true;
}

static void test_check(sp_worker *worker) {
    const sp_run *run = worker->run;
    const test_findings *findings = run->findings;
    const sp_expectation *expected = &findings->suite.items[worker->source - run->sources.items];
    sp_buffer *differences = worker->findings;
    sp_buffer_clear(differences);
    sp_expectation_check(worker, &findings->suite, expected, differences);
    if (differences->failed)
        sp_fail_memory(worker->vm);
    if (differences->size == 0)
        return;
    sp_buffer *out = &worker->batch->out;
    sp_add_source_line(out, sp_site_line(run->program, expected->test->site));
    sp_buffer_add_byte(out, '\n');
    sp_buffer_add(out, differences->bytes, differences->size);
    sp_buffer_add_byte(out, '\n');
    sp_worker_mark_finding(worker);
}

static void test_show_failure(sp_run *run, sp_slice report) {
    test_findings *findings = run->findings;
    findings->mismatches++;
    sp_console_add(run->console, STDOUT_FILENO, report.bytes, report.size);
}

static void test_collect(sp_worker *worker) {
    sp_buffer_free(worker->findings);
    sp_free(worker->findings);
}

/* Makes each test a source that is named after its line. False if there is no memory. */
static bool test_list_sources(sp_run *run, sp_suite *suite) {
    static const sp_format format = {.name = "test", .read = sp_plain_read};
    run->sources.items = sp_allocate(suite->count, sizeof(sp_source));
    if (run->sources.items == NULL)
        return false;
    for (size_t i = 0; i < suite->count; i++) {
        sp_expectation *expected = &suite->items[i];
        const sp_line *line = sp_site_line(run->program, expected->test->site);
        sp_buffer name = {0};
        sp_buffer_format(&name, "of the test at %s:%u", line->file, line->number);
        sp_buffer_add_byte(&name, '\0');
        run->sources.items[run->sources.count++] =
            (sp_source){.name = name.bytes,
                        .wrapper = &sp_none_format,
                        .is_in_memory = true,
                        .content = {sp_buffer_text(&expected->text), expected->text.size},
                        .format = &format,
                        .size = expected->text.size,
                        .is_regular = true};
        if (name.failed)
            return false;
    }
    return true;
}

static void test_run_suite(sp_run *run, test_findings *findings) {
    sp_suite *suite = &findings->suite;
    sp_buffer errors = {0};
    bool has_memory = sp_suite_read(suite, run->program, run->console->color, &errors) &&
                      test_list_sources(run, suite);
    errors.failed |= !has_memory;
    sp_run_show(run, STDERR_FILENO, &errors);
    if (run->stopping || suite->count == 0 || sp_run_open(run) != SP_EXIT_DONE)
        return;
    if (suite->types.count == 0 && suite->count == run->program->test_count)
        sp_console_say(run->console, SP_SEVERITY_WARNING,
                       "no test of %s has a tag, so no annotations are checked",
                       run->program->files[0]);
    sp_run_documents(run);
}

static int test_carry_out(sp_run *run) {
    test_findings *findings = run->findings;
    test_run_suite(run, findings);
    uint64_t passed = run->stopping ? 0 : run->counts.documents - findings->mismatches;
    findings->totals->passed += passed;
    findings->totals->failed += run->program->test_count - passed;
    sp_run_close(run);
    sp_suite_free(&findings->suite);
    return SP_EXIT_DONE;
}

int sp_run_tests(const sp_program *program, int argc, char **argv, sp_test_totals *totals) {
    static const sp_command command = {
        .kind = SP_COMMAND_TEST,
        .synopsis = "[PATH...]\n\nRuns the tests in these files or folders, by default the current "
                    "folder.",
        .carry_out = test_carry_out,
        .before_program = test_start,
        .after_program = test_check,
        .take_finding = test_show_failure,
        .collect = test_collect,
        .is_repeated = true};
    return sp_command_main(&command, program, argc, argv, &(test_findings){.totals = totals});
}

int sp_finish_tests(const sp_test_totals *totals) {
    char line[80];
    snprintf(line, sizeof line, "%" PRIu64 " passed, %" PRIu64 " failed\n", totals->passed,
             totals->failed);
    int error = sp_write_all(STDOUT_FILENO, line, strlen(line));
    if (error != 0)
        fprintf(stderr, "spaniel: error: cannot write standard output: %s\n", strerror(error));
    return error == 0 && totals->failed == 0 && totals->passed > 0 ? SP_EXIT_DONE : SP_EXIT_ERROR;
}
