/* Divides a batch's results into pieces, and keeps its memory for the next batch. */
#include "runtime/host/workers/batch.h"

/* A buffer that has grown past this is freed when its batch is cleared. */
#define BATCH_KEPT_SIZE ((size_t)4 << 20)

void sp_batch_mark(sp_batch *batch, sp_piece_kind kind, const sp_source *source, uint64_t number) {
    sp_piece piece = {kind, batch->out.size - batch->marked, source, number};
    batch->marked = batch->out.size;
    if (kind == SP_PIECE_DOCUMENT && batch->pieces.size > 0) {
        sp_piece *last = (sp_piece *)(void *)(batch->pieces.bytes + batch->pieces.size) - 1;
        if (last->kind == kind && last->source == source) {
            last->size += piece.size;
            return;
        }
    }
    sp_buffer_add(&batch->pieces, &piece, sizeof piece);
}

bool sp_batch_failed(const sp_batch *batch) {
    return batch->records.failed || batch->text.failed || batch->header.failed ||
           batch->warning.failed || batch->error.failed || batch->out.failed ||
           batch->pieces.failed || batch->tallies.failed || batch->names.types.failed ||
           batch->names.fields.failed;
}

void sp_batch_clear_results(sp_batch *batch) {
    sp_buffer_clear(&batch->out);
    sp_buffer_clear(&batch->pieces);
    sp_table_free(&batch->tallies);
    sp_names_free(&batch->names);
    batch->marked = 0;
    batch->counts = (sp_counts){0};
}

static void batch_trim(sp_batch *batch, size_t kept_size) {
    sp_buffer *buffers[] = {&batch->records, &batch->text, &batch->header, &batch->warning,
                            &batch->error,   &batch->out,  &batch->pieces};
    sp_batch_clear_results(batch);
    for (size_t i = 0; i < SP_COUNT(buffers); i++) {
        sp_buffer_clear(buffers[i]);
        if (buffers[i]->capacity > kept_size)
            sp_buffer_free(buffers[i]);
    }
}

void sp_batch_clear(sp_batch *batch) {
    batch_trim(batch, BATCH_KEPT_SIZE);
    batch->file_count = 0;
    batch->starts_source = batch->ends_source = false;
}

void sp_batch_free(sp_batch *batch) {
    batch_trim(batch, 0);
}
