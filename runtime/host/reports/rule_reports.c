/* Takes a run, and reports the rules that never matched. */
#include "runtime/host/reports/excerpt.h"
#include "runtime/host/run.h"

static void reports_note_matches(sp_rule_observer *observer, const sp_rule_search *search) {
    bool *has_matched = ((sp_worker *)(void *)observer)->run->has_matched + search->first_rule;
    /* A flag is written only once, so that the threads do not fight over its cache line. */
    for (uint32_t i = 0; i < search->match_count; i++)
        if (!SP_SHARED_LOAD(has_matched[search->matches[i].rule]))
            SP_SHARED_STORE(has_matched[search->matches[i].rule], true);
}

void sp_observe_matches(sp_worker *worker) {
    worker->observer.searched = reports_note_matches;
    sp_rules_observe(worker->vm, &worker->observer);
}

bool sp_is_own_rule(const sp_program *program, uint32_t rule) {
    const char *file = sp_site_line(program, program->rules[rule].site)->file;
    return !program->rules[rule].is_standard || strcmp(file, sp_site_line(program, 0)->file) == 0;
}

void sp_report_unmatched_rules(const sp_run *run, sp_buffer *out) {
    const sp_program *program = run->program;
    uint32_t own_count = 0;
    uint32_t unmatched_count = 0;
    for (uint32_t i = 0; i < program->rule_count; i++) {
        own_count += sp_is_own_rule(program, i);
        unmatched_count += sp_is_own_rule(program, i) && !run->has_matched[i];
    }
    if (unmatched_count == 0)
        return;
    sp_buffer_format(out,
                     "%u of %u rule%s never matched; `spaniel why` shows how near each came:\n",
                     unmatched_count, own_count, sp_plural(own_count));
    for (uint32_t i = 0; i < program->rule_count; i++) {
        if (sp_is_own_rule(program, i) && !run->has_matched[i]) {
            sp_buffer_add_text(out, "  ");
            sp_add_rule_source(out, program, i);
            sp_buffer_add_byte(out, '\n');
        }
    }
}
