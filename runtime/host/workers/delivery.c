/* Takes batches in input order, and hands their pieces to the console and the sink. */
#include "runtime/host/run.h"

#include <errno.h>
#include <unistd.h>

bool sp_check_written(sp_run *run, const char *name, int error) {
    if (error == 0)
        return true;
    if (error == EPIPE)
        run->pipe_closed = true;
    else if (!SP_SHARED_LOAD(run->stopping))
        sp_run_abandon(run, "cannot write %s: %s", name, strerror(error));
    SP_SHARED_STORE(run->stopping, true);
    return false;
}

static void delivery_send(sp_run *run, const sp_batch *batch, const sp_piece *piece,
                          const char *bytes) {
    switch (piece->kind) {
    case SP_PIECE_PRINTED:
        sp_console_add(run->console, run->print_descriptor, bytes, piece->size);
        break;
    case SP_PIECE_MESSAGE:
        if (!run->console->quiet)
            sp_console_add(run->console, STDERR_FILENO, bytes, piece->size);
        break;
    case SP_PIECE_FINDING: run->command->take_finding(run, (sp_slice){bytes, piece->size}); break;
    case SP_PIECE_FAILURE:
    case SP_PIECE_FATAL_FAILURE:
        /* A test that ends in an error belongs among the other tests that fail. */
        sp_console_add(run->console,
                       run->command->kind == SP_COMMAND_TEST ? STDOUT_FILENO : STDERR_FILENO, bytes,
                       piece->size);
        run->sink.has_failures = true;
        if (piece->kind == SP_PIECE_FATAL_FAILURE)
            sp_run_abandon(run, "stopped, as part of that document had been written");
        else if (run->options->fail_fast)
            sp_run_abandon(run, "stopped at the first failure, as --fail-fast asks");
        break;
    default: sp_sink_take(run, piece, bytes, batch->several); break;
    }
}

static void delivery_count(sp_run *run, const sp_batch *batch) {
    sp_table_add_counts(&run->tallies, &batch->tallies);
    size_t type_count = run->seen.types.count;
    sp_names_merge(&run->seen, &batch->names);
    if (run->program->pattern_name_count > 0)
        sp_unknown_names_update(&run->unknown);
    if (run->seen.types.count > type_count)
        sp_types_update(run);
    sp_counts *counts = &run->counts;
    SP_SHARED_STORE(counts->documents, counts->documents + batch->counts.documents);
    SP_SHARED_STORE(counts->failures, counts->failures + batch->counts.failures);
    SP_SHARED_STORE(counts->bytes, counts->bytes + batch->counts.bytes);
}

void sp_deliver(sp_run *run, sp_batch *batch) {
    if (!SP_SHARED_LOAD(run->stopping)) {
        delivery_count(run, batch);
        if (sp_batch_failed(batch) || run->tallies.failed || run->seen.types.failed ||
            run->seen.fields.failed)
            sp_run_abandon(run, "out of memory");
        const sp_piece *pieces = (const sp_piece *)(void *)batch->pieces.bytes;
        const char *bytes = sp_buffer_text(&batch->out);
        size_t count = batch->pieces.size / sizeof *pieces;
        for (size_t i = 0; i < count && !SP_SHARED_LOAD(run->stopping); i++) {
            delivery_send(run, batch, &pieces[i], bytes);
            bytes += pieces[i].size;
        }
        sp_sink_flush(run);
    }
    sp_batch_clear_results(batch);
}
