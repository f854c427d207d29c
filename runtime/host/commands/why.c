/* `spaniel why`: a run that watches the rules, and ends with the matches of each, or else with its
 * nearest miss.
 *
 * A worker sends a finding for each of a rule's first matches, and for each miss that is nearer
 * than any it has seen. Findings arrive in input order, so the report shows the first matches and
 * the first of the nearest misses, however the documents were shared among the threads. */
#include "runtime/core/memory/memory.h"
#include "runtime/host/main.h"
#include "runtime/host/reports/excerpt.h"
#include "runtime/host/run.h"
#include "runtime/host/why/explain.h"

#include <inttypes.h>
#include <unistd.h>

/* How many matches of a rule are shown: among others, and when --line asks for that rule alone. */
enum { WHY_FEW_MATCHES = 3, WHY_MANY_MATCHES = 50 };

/* Seeking misses takes a step for each rule at each word. So the rules that are asked about share
 * this many bytes: each is tried on that part of the input, from its start. */
#define SP_MAX_WHY_BYTES 100000000

/* The start of a finding. Its lines follow. */
typedef struct why_finding {
    uint32_t rule;
    int rank; /* Of a miss; 0 for a match. */
} why_finding;

/* What one worker knows of a rule. */
typedef struct why_progress {
    uint64_t match_count;
    int rank;
} why_progress;

typedef struct why_observer {
    sp_rule_observer observer;
    sp_worker *worker;
    why_progress rules[];
} why_observer;

/* What the run knows of a rule. */
typedef struct why_rule {
    bool is_asked;
    uint64_t match_count, shown_count;
    sp_buffer matches;
    int rank;
    sp_buffer miss;
} why_rule;

typedef struct why_findings {
    why_rule *rules;
    uint32_t asked_count;
    bool is_cut_short; /* Some text lay past the limit. Any thread may set this. */
} why_findings;

static uint64_t why_most_shown(const sp_run *run) {
    return run->options->line > 0 ? WHY_MANY_MATCHES : WHY_FEW_MATCHES;
}

/* In a plain text file, the place is the line on which the range starts. */
static void why_add_context(sp_worker *worker, int32_t begin, int32_t end) {
    sp_buffer *out = &worker->batch->out;
    const sp_document_text *text = &worker->vm->text;
    const sp_record *record = worker->document.record;
    sp_buffer_add_text(out, "    ");
    sp_add_document_place(out, &worker->document);
    if (record->format->split == NULL && text->bytes == record->content.bytes)
        sp_buffer_format(out, ":%" PRIu64,
                         1 + sp_count_lines(text->bytes, sp_text_byte(text, begin)));
    sp_buffer_add_text(out, ": ");
    sp_add_line_excerpt(out, text, begin, end);
    sp_buffer_add_byte(out, '\n');
}

static void why_send_miss(sp_worker *worker, const sp_rule_search *search, uint32_t rule,
                          const sp_diagnosis *diagnosis) {
    sp_buffer *out = &worker->batch->out;
    why_finding finding = {rule, diagnosis->rank};
    sp_buffer_add(out, &finding, sizeof finding);
    if (diagnosis->cause == SP_CAUSE_NO_START) {
        sp_buffer_add_text(out, "  No match, and nothing near one.\n");
    } else {
        sp_buffer_add_text(out, "  No match. The nearest miss:\n");
        why_add_context(worker, diagnosis->extent.begin, diagnosis->extent.end);
    }
    sp_word_diagnosis(search, rule, diagnosis, "  ", out);
    sp_worker_mark_finding(worker);
}

static void why_searched(sp_rule_observer *observer, const sp_rule_search *search) {
    why_observer *state = (why_observer *)(void *)observer;
    sp_worker *worker = state->worker;
    sp_run *run = worker->run;
    why_findings *findings = run->findings;
    const why_rule *rules = findings->rules;
    for (uint32_t i = 0; i < search->match_count; i++) {
        const sp_rule_match *match = &search->matches[i];
        why_finding finding = {search->first_rule + match->rule, 0};
        SP_SHARED_STORE(run->has_matched[finding.rule], true);
        state->rules[finding.rule].match_count++;
        if (!rules[finding.rule].is_asked ||
            state->rules[finding.rule].match_count > why_most_shown(run))
            continue;
        sp_buffer_add(&worker->batch->out, &finding, sizeof finding);
        why_add_context(worker, match->begin, match->end);
        sp_worker_mark_finding(worker);
    }
    uint64_t limit = SP_MAX_WHY_BYTES / findings->asked_count;
    uint64_t room = limit > worker->bytes_before ? limit - worker->bytes_before : 0;
    int32_t end = (uint64_t)search->end > room ? (int32_t)room : search->end;
    if (end < search->end && !SP_SHARED_LOAD(findings->is_cut_short))
        SP_SHARED_STORE(findings->is_cut_short, true);
    /* Once any thread has seen a rule match, its misses will not be shown. */
    for (uint32_t i = 0; i < search->rule_count && end > search->begin; i++) {
        uint32_t rule = search->first_rule + i;
        if (!rules[rule].is_asked || SP_SHARED_LOAD(run->has_matched[rule]))
            continue;
        sp_diagnosis diagnosis = {.rank = state->rules[rule].rank};
        if (sp_diagnose(search, rule, search->begin, end, &diagnosis)) {
            why_send_miss(worker, search, rule, &diagnosis);
            state->rules[rule].rank = diagnosis.rank;
        }
    }
}

static bool why_observe(sp_worker *worker) {
    why_observer *state = worker->findings;
    if (state == NULL) {
        size_t count = worker->run->program->rule_count;
        state = sp_allocate(1, sizeof *state + count * sizeof(why_progress));
        if (state == NULL)
            sp_fail_memory(worker->vm);
        state->observer.searched = why_searched;
        state->worker = worker;
        worker->findings = state;
    }
    sp_rules_observe(worker->vm, &state->observer);
    return true;
}

static void why_take_finding(sp_run *run, sp_slice bytes) {
    why_finding finding;
    memcpy(&finding, bytes.bytes, sizeof finding);
    sp_slice lines = {bytes.bytes + sizeof finding, bytes.size - sizeof finding};
    const why_findings *findings = run->findings;
    why_rule *rule = &findings->rules[finding.rule];
    if (finding.rank == 0 && rule->shown_count < why_most_shown(run)) {
        rule->shown_count++;
        sp_buffer_add(&rule->matches, lines.bytes, lines.size);
    } else if (finding.rank > rule->rank) {
        rule->rank = finding.rank;
        sp_buffer_clear(&rule->miss);
        sp_buffer_add(&rule->miss, lines.bytes, lines.size);
    }
}

static void why_collect(sp_worker *worker) {
    why_observer *state = worker->findings;
    const why_findings *findings = worker->run->findings;
    for (uint32_t i = 0; i < worker->run->program->rule_count; i++)
        findings->rules[i].match_count += state->rules[i].match_count;
    sp_free(state);
}

static void why_add_rule(const sp_run *run, uint32_t number, sp_buffer *out) {
    const why_findings *findings = run->findings;
    const why_rule *rule = &findings->rules[number];
    const sp_program *program = run->program;
    sp_add_rule_source(out, program, number);
    sp_buffer_add_byte(out, '\n');
    if (rule->match_count > 0) {
        sp_buffer_format(out, "  %" PRIu64 " match%s", rule->match_count,
                         rule->match_count == 1 ? "" : "es");
        if (rule->match_count > rule->shown_count)
            sp_buffer_format(out, ", of which the first %" PRIu64, rule->shown_count);
        sp_buffer_add_text(out, ":\n");
        sp_buffer_add(out, rule->matches.bytes, rule->matches.size);
    } else if (rule->rank > 0) {
        sp_buffer_add(out, rule->miss.bytes, rule->miss.size);
    } else if (findings->is_cut_short) {
        sp_buffer_add_text(out, "  No match.\n");
    } else {
        sp_buffer_format(out, "  No match: its block, %s, was never called on any text.\n",
                         program->sites[program->rules[number].site].procedure);
    }
    out->failed |= rule->matches.failed || rule->miss.failed;
}

static void why_show(sp_run *run, const why_findings *findings) {
    const why_rule *rules = findings->rules;
    sp_buffer text = {0};
    uint32_t asked_count = findings->asked_count;
    uint32_t matched_count = 0;
    for (uint32_t i = 0; i < run->program->rule_count; i++) {
        if (!rules[i].is_asked)
            continue;
        sp_buffer_add_text(&text, text.size > 0 ? "\n" : "");
        why_add_rule(run, i, &text);
        matched_count += rules[i].match_count > 0;
    }
    if (asked_count > 1)
        sp_buffer_format(&text, "\n%u of %u rules matched in %" PRIu64 " document%s.\n",
                         matched_count, asked_count, run->counts.documents,
                         sp_plural(run->counts.documents));
    if (findings->is_cut_short && matched_count < asked_count)
        sp_buffer_format(&text, "Misses were sought in the first %u KB of the input.%s\n",
                         SP_MAX_WHY_BYTES / 1000 / asked_count,
                         asked_count > 1 ? " With --line or --types, the search goes further."
                                         : "");
    sp_run_show(run, STDOUT_FILENO, &text);
}

/* --line counts in the program's own file, unless it names another by the end of its path. */
static bool why_is_on_line(const sp_run *run, const sp_rule_source *rule) {
    const sp_program *program = run->program;
    const sp_options *options = run->options;
    const sp_line *line = sp_site_line(program, rule->site);
    if (options->line < line->number || options->line > rule->last_line)
        return false;
    sp_slice wanted = options->line_file;
    if (wanted.size == 0)
        return strcmp(line->file, sp_site_line(program, 0)->file) == 0;
    size_t size = strlen(line->file);
    return size >= wanted.size &&
           memcmp(line->file + size - wanted.size, wanted.bytes, wanted.size) == 0 &&
           (size == wanted.size || line->file[size - wanted.size - 1] == '/');
}

static bool why_is_asked(const sp_run *run, uint32_t rule) {
    const sp_format_options *options = &run->options->formats;
    bool has_type = options->type_count == 0;
    for (size_t i = 0; i < options->type_count; i++)
        has_type |= sp_rule_posts(run->program, rule, options->types[i]);
    if (run->options->line > 0)
        return has_type && why_is_on_line(run, &run->program->rules[rule]);
    return has_type && (options->type_count > 0 || sp_is_own_rule(run->program, rule));
}

/* Gives an exit code. */
static int why_choose_rules(sp_run *run, why_findings *findings) {
    for (uint32_t i = 0; i < run->program->rule_count; i++) {
        findings->rules[i].is_asked = why_is_asked(run, i);
        findings->asked_count += findings->rules[i].is_asked;
    }
    if (findings->asked_count > 0)
        return SP_EXIT_DONE;
    if (run->options->line > 0)
        sp_run_abandon(run, "no rule that main can reach is on line %u", run->options->line);
    else if (run->options->formats.type_count > 0)
        sp_run_abandon(run, "no rule that main can reach posts a type that --types names");
    else
        sp_run_abandon(run, "main reaches no block of `rules`, so there is nothing to explain");
    bool is_narrowed = run->options->line > 0 || run->options->formats.type_count > 0;
    return is_narrowed ? SP_EXIT_USAGE : SP_EXIT_ERROR;
}

static int why_carry_out(sp_run *run) {
    why_rule *rules = sp_allocate(run->program->rule_count, sizeof *rules);
    if (rules == NULL) {
        sp_run_abandon(run, "out of memory");
        return SP_EXIT_ERROR;
    }
    why_findings *findings = run->findings;
    findings->rules = rules;
    int code = why_choose_rules(run, findings);
    if (code == SP_EXIT_DONE)
        code = sp_run_open(run);
    if (code == SP_EXIT_DONE)
        code = sp_run_documents(run);
    if (run->pool.worker_count > 0 && !run->stopping &&
        (run->counts.documents > 0 || run->counts.failures == 0))
        why_show(run, findings);
    sp_run_close(run);
    for (uint32_t i = 0; i < run->program->rule_count; i++) {
        sp_buffer_free(&rules[i].matches);
        sp_buffer_free(&rules[i].miss);
    }
    sp_free(rules);
    return code;
}

int sp_main_why(const sp_program *program, int argc, char **argv) {
    static const sp_command command = {
        .kind = SP_COMMAND_WHY,
        .synopsis =
            "[INPUT...]\n\nShows each rule's matches, or else its nearest miss and the cause.",
        .carry_out = why_carry_out,
        .own_options = sp_why_options,
        .before_program = why_observe,
        .take_finding = why_take_finding,
        .collect = why_collect};
    return sp_command_main(&command, program, argc, argv, &(why_findings){0});
}
