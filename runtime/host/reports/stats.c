/* Takes a finished run, and gives the text of --stats. */
#include "runtime/host/run.h"

#include <inttypes.h>

void sp_report_stats(sp_run *run, sp_buffer *out) {
    const sp_counts *counts = &run->counts;
    double seconds = sp_now() - run->started;
    uint64_t total = 0;
    sp_table *types = &run->seen.types;
    sp_table_sort(types);
    for (size_t i = 0; i < types->count; i++)
        total += types->entries[i]->value[0];
    sp_buffer_format(out, "%" PRIu64 " document%s, %" PRIu64 " failed, %" PRIu64 " annotation%s\n",
                     counts->documents, sp_plural(counts->documents), counts->failures, total,
                     sp_plural(total));
    for (size_t i = 0; i < types->count; i++) {
        const sp_table_entry *entry = types->entries[i];
        if (entry->value[0] == 0)
            continue;
        sp_buffer_format(out, "%12" PRIu64 "  ", entry->value[0]);
        sp_add_printable(out, entry->name.bytes, entry->name.size);
        sp_buffer_add_byte(out, '\n');
    }
    sp_buffer_format(out,
                     "%" PRIu64 " byte%s in %.3f s on %zu thread%s: %.1f MB/s, %.0f documents/s\n",
                     counts->bytes, sp_plural(counts->bytes), seconds, run->pool.worker_count,
                     sp_plural(run->pool.worker_count), (double)counts->bytes / 1e6 / seconds,
                     (double)counts->documents / seconds);
    if (run->program->rule_count > 0 && !run->stopping)
        sp_report_unmatched_rules(run, out);
}
