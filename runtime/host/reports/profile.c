/* Takes the samples of a finished run, and gives the text of --profile. */
#include "runtime/core/text/utf8.h"
#include "runtime/host/run.h"

#include <inttypes.h>
#include <stdlib.h>

/* Characters of a pattern that are shown. */
#define PROFILE_PATTERN_LENGTH 60
/* With fewer samples than this, the shares are mostly chance. */
#define PROFILE_FEW_SAMPLES 50

static void profile_name_procedure(const sp_program *program, const sp_site *site,
                                   sp_buffer *name) {
    sp_buffer_format(name, "%s (%s)", site->procedure, program->lines[site->line].file);
}

static void profile_name_pattern(const sp_program *program, const sp_site *site, sp_buffer *name) {
    if (site->pattern == NULL)
        return;
    const sp_line *line = &program->lines[site->line];
    size_t size = strlen(site->pattern);
    size_t shown = sp_utf8_skip(site->pattern, size, PROFILE_PATTERN_LENGTH);
    sp_buffer_format(name, "%s:%u: %.*s%s", line->file, line->number, (int)shown, site->pattern,
                     shown < size ? "..." : "");
    if (site->engine != NULL)
        sp_buffer_format(name, "  (%s)", site->engine);
}

static int profile_compare_samples(const void *left_entry, const void *right_entry) {
    const sp_table_entry *left = *(sp_table_entry *const *)left_entry;
    const sp_table_entry *right = *(sp_table_entry *const *)right_entry;
    if (left->value[0] != right->value[0])
        return left->value[0] > right->value[0] ? -1 : 1;
    return strcmp(left->name.bytes, right->name.bytes);
}

/* A share that would be rounded to 0.0% is left out. */
static bool profile_is_shown(uint64_t samples, uint64_t total) {
    return samples * 2000 > total;
}

static void profile_add_share(sp_buffer *out, uint64_t samples, uint64_t total, sp_slice name) {
    if (!profile_is_shown(samples, total))
        return;
    sp_buffer_format(out, "%7.1f%%  ", 100 * (double)samples / (double)total);
    sp_add_printable(out, name.bytes, name.size);
    sp_buffer_add_byte(out, '\n');
}

/* Sums the samples of the sites that get the same name, and lists the sums from the largest. */
static void profile_add_sites(const sp_run *run, sp_buffer *out, uint64_t total, const char *title,
                              void (*describe)(const sp_program *, const sp_site *, sp_buffer *)) {
    sp_table sums = {0};
    sp_buffer name = {0};
    for (uint32_t i = 0; i < run->program->site_count; i++) {
        name.size = 0;
        describe(run->program, &run->program->sites[i], &name);
        if (name.size > 0)
            sp_table_add_count(&sums, name.bytes, name.size, run->site_samples[i]);
    }
    if (sums.count > 1)
        qsort(sums.entries, sums.count, sizeof(sp_table_entry *), profile_compare_samples);
    if (sums.count > 0 && profile_is_shown(sums.entries[0]->value[0], total))
        sp_buffer_format(out, "\n%s\n", title);
    for (size_t i = 0; i < sums.count; i++)
        profile_add_share(out, sums.entries[i]->value[0], total, sums.entries[i]->name);
    out->failed |= sums.failed || name.failed;
    sp_table_free(&sums);
    sp_buffer_free(&name);
}

void sp_report_profile(const sp_run *run, sp_buffer *out) {
    static const char *const stages[] = {
        [SP_STAGE_READ] = "reading", [SP_STAGE_RUN] = "the program", [SP_STAGE_WRITE] = "writing"};
    uint64_t total = 0;
    for (int stage = SP_STAGE_READ; stage <= SP_STAGE_WRITE; stage++)
        total += run->stage_samples[stage];
    sp_buffer_format(out, "Time, from %" PRIu64 " sample%s in %.3f s:\n", total, sp_plural(total),
                     sp_now() - run->started);
    for (int stage = SP_STAGE_READ; stage <= SP_STAGE_WRITE; stage++)
        profile_add_share(out, run->stage_samples[stage], total,
                          (sp_slice){stages[stage], strlen(stages[stage])});
    profile_add_sites(run, out, total, "By procedure, without the procedures that it calls:",
                      profile_name_procedure);
    profile_add_sites(run, out, total, "By pattern:", profile_name_pattern);
    if (total < PROFILE_FEW_SAMPLES)
        sp_buffer_add_text(out, "\nThe run was too short to measure well; give it more input.\n");
}
