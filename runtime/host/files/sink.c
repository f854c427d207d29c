/* Takes the bytes of documents in order, and writes them to standard output, to one file, or to the
 * files of a folder, each between its format's beginning and end. */
#include "runtime/host/run.h"

/* Smaller pieces are gathered before they are written. */
#define SINK_GATHERED_SIZE 32768

static bool sink_is_stopped(const sp_run *run) {
    return SP_SHARED_LOAD(run->stopping);
}

static void sink_write(sp_run *run, const char *bytes, size_t size) {
    if (run->options->output == NULL)
        sp_check_written(run, "standard output", sp_console_write(run->console, bytes, size));
    else if (run->sink.draft.descriptor >= 0)
        sp_draft_write(run, &run->sink.draft, bytes, size);
}

void sp_sink_flush(sp_run *run) {
    sp_buffer *pending = &run->sink.pending;
    sp_check_written(run, "standard output", sp_console_flush(run->console));
    if (pending->failed)
        sp_run_abandon(run, "out of memory");
    else if (pending->size > 0)
        sink_write(run, pending->bytes, pending->size);
    sp_buffer_clear(pending);
}

static void sink_add(sp_run *run, const char *bytes, size_t size) {
    sp_sink *sink = &run->sink;
    if (size == 0)
        return;
    sink->has_open_line = bytes[size - 1] != '\n' && bytes[size - 1] != '\r';
    if (sink->pending.size + size > SINK_GATHERED_SIZE)
        sp_sink_flush(run);
    if (size <= SINK_GATHERED_SIZE)
        sp_buffer_add(&sink->pending, bytes, size);
    else if (!sink_is_stopped(run))
        sink_write(run, bytes, size);
}

static void sink_frame(sp_run *run, void (*write)(sp_stream *stream)) {
    write(&(sp_stream){&run->options->formats, &run->sink.pending, run->sink.several});
}

static bool sink_open_in_folder(sp_run *run, const sp_source *source, uint64_t number) {
    sp_sink *sink = &run->sink;
    const char *path = sp_target_path(run, source, number);
    const sp_source **owner = sp_table_find(&sink->targets, path, strlen(path));
    if (sink->path.failed)
        return sp_run_abandon(run, "out of memory");
    if (owner != NULL && *owner != source)
        return sp_run_abandon(run, "%s and %s would both be written to %s", source->name,
                              (*owner)->name, path);
    bool is_nested = source->path != NULL && strchr(source->path + source->relative, '/') != NULL;
    return (!is_nested || sp_make_folders(run, path)) && sp_draft_open(run, &sink->draft, path);
}

/* Starts a file, unless one is under way. Only a file in a folder needs a source. */
static bool sink_begin(sp_run *run, const sp_source *source, uint64_t number, bool several) {
    sp_sink *sink = &run->sink;
    if (sink->begun)
        return true;
    uint64_t file_number = 0;
    if ((sink->format->flags & SP_FORMAT_SINGLE) != 0 && several) {
        if (!sink->is_folder) {
            sp_targets_refuse_several(run);
            return false;
        }
        file_number = number;
        several = false;
    }
    if (source != NULL && sink->is_folder && !sink_open_in_folder(run, source, file_number))
        return false;
    sink->begun = true;
    sink->several = several;
    sink->has_open_line = false;
    sp_buffer_clear(&sink->shared_header);
    if (sink->format->write_opening != NULL)
        sink_frame(run, sink->format->write_opening);
    return true;
}

/* A file whose documents all failed does not take the place of an older one. */
static void sink_end(sp_run *run) {
    sp_sink *sink = &run->sink;
    if (sink->format->write_closing != NULL && sink->begun)
        sink_frame(run, sink->format->write_closing);
    sp_sink_flush(run);
    bool is_worth_keeping = sink->begun && (sink->has_documents || !sink->has_failures);
    if (sink->draft.descriptor >= 0 && is_worth_keeping && !sink_is_stopped(run))
        sp_draft_commit(run, &sink->draft);
    sp_draft_discard(run, &sink->draft);
    sink->begun = sink->has_documents = sink->has_failures = false;
}

/* An input with no documents gives a file with none, if the format has such a thing. */
static void sink_end_even_empty(sp_run *run, const sp_source *source) {
    sp_sink *sink = &run->sink;
    if (!sink->has_failures && !sink_is_stopped(run) &&
        (sink->format->flags & SP_FORMAT_SINGLE) == 0)
        sink_begin(run, source, 0, true);
    sink_end(run);
}

/* Files that keep their form and follow each other share a header, and do not share a line. Gives
 * false for a header that has been written already. */
static bool sink_join_sources(sp_run *run, const sp_piece *piece, const char *bytes) {
    sp_sink *sink = &run->sink;
    if (sink->has_open_line && sink->source != piece->source)
        sink_add(run, "\n", 1);
    sink->source = piece->source;
    if (piece->kind != SP_PIECE_HEADER)
        return true;
    if (sink->shared_header.size == piece->size &&
        memcmp(sink->shared_header.bytes, bytes, piece->size) == 0)
        return false;
    sp_buffer_clear(&sink->shared_header);
    sp_buffer_add(&sink->shared_header, bytes, piece->size);
    return true;
}

static void sink_take_text(sp_run *run, const sp_piece *piece, const char *bytes) {
    sp_sink *sink = &run->sink;
    if ((sink->format->flags & SP_FORMAT_KEEPS_FORM) != 0 && !sink_join_sources(run, piece, bytes))
        return;
    size_t comma = 0;
    if ((sink->format->flags & SP_FORMAT_SEPARATED) != 0 && !sink->has_documents && piece->size > 0)
        comma = 1;
    sink->has_documents |= piece->kind == SP_PIECE_DOCUMENT;
    sink_add(run, bytes + comma, piece->size - comma);
}

void sp_sink_take(sp_run *run, const sp_piece *piece, const char *bytes, bool several) {
    const sp_format *format = run->sink.format;
    switch (piece->kind) {
    case SP_PIECE_NOTES: sp_side_take_notes(run, (sp_slice){bytes, piece->size}); break;
    case SP_PIECE_FILE_END:
        sp_sink_flush(run);
        if (format->companion_extension != NULL)
            sp_side_write_companion(run, bytes, piece->size);
        sink_end(run);
        break;
    case SP_PIECE_SOURCE_END:
        if (run->sink.is_folder)
            sink_end_even_empty(run, piece->source);
        break;
    default:
        if (sink_begin(run, piece->source, piece->number, several))
            sink_take_text(run, piece, bytes);
        break;
    }
}

void sp_sink_open(sp_run *run) {
    sp_sink *sink = &run->sink;
    const char *output = run->options->output;
    sink->draft.descriptor = sink->companion.descriptor = -1;
    if (!sink->is_folder) {
        if (output != NULL)
            sp_draft_open(run, &sink->draft, output);
        return;
    }
    sink->path.size = 0;
    sp_buffer_format(&sink->path, "%s/", output);
    if (sink->path.failed)
        sp_run_abandon(run, "out of memory");
    else
        sp_make_folders(run, sp_buffer_text(&sink->path));
}

void sp_sink_close(sp_run *run) {
    sp_sink *sink = &run->sink;
    if (sink->is_folder)
        sink_end(run);
    else
        sink_end_even_empty(run, NULL);
    if (sink->format->summarize != NULL && run->options->output != NULL &&
        run->counts.documents > 0 && !sink_is_stopped(run))
        sp_side_write_summary(run);
}
