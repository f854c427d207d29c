/* The files that some formats keep beside their documents: a companion for each, as brat has the
 * text beside the annotations, and a summary of them all, as XMI has a type system. */
#include "runtime/core/memory/memory.h"
#include "runtime/host/run.h"

#include <fcntl.h>
#include <unistd.h>

bool sp_side_read_companion(sp_worker *worker, sp_record *record) {
    const char *extension = record->format->companion_extension;
    sp_buffer text = {0};
    const char *path = record->path != NULL ? sp_path_beside(&text, record->path, extension) : NULL;
    if (path == NULL)
        sp_buffer_format(&text, "%s needs a %s file beside its own, so it cannot be piped in",
                         record->format->name, extension);
    bool was_read = false;
    if (path == NULL || text.failed)
        sp_worker_reject(worker, record->file, 0, &text);
    else
        was_read = sp_worker_read_file(worker, path, path, &worker->companion_input);
    record->companion = (sp_slice){worker->companion_input.bytes, worker->companion_input.size};
    sp_buffer_free(&text);
    return was_read;
}

/* Writes a whole file that goes with the output. */
static bool side_write(sp_run *run, const char *bytes, size_t size) {
    sp_sink *sink = &run->sink;
    if (sink->path.failed)
        return sp_run_abandon(run, "out of memory");
    return sp_draft_open(run, &sink->companion, sp_buffer_text(&sink->path)) &&
           sp_draft_write(run, &sink->companion, bytes, size) &&
           sp_draft_commit(run, &sink->companion);
}

static bool side_file_holds(const sp_run *run, const char *path, const char *bytes, size_t size) {
    sp_buffer text = {0};
    sp_buffer message = {0};
    bool is_same = sp_read_text_file(path, run->options->max_document, &text, &message) &&
                   text.size == size && memcmp(sp_buffer_text(&text), bytes, size) == 0;
    sp_buffer_free(&text);
    sp_buffer_free(&message);
    return is_same;
}

/* Whether the companion's place is taken by an input, or by a file that came with no earlier output
 * at `path`. The user has not asked for either to be replaced. */
static bool side_companion_is_users(const sp_run *run, const char *companion, const char *path) {
    struct stat status;
    return stat(companion, &status) == 0 &&
           (sp_sources_include(&run->sources, &status) || access(path, F_OK) != 0);
}

void sp_side_write_companion(sp_run *run, const char *bytes, size_t size) {
    sp_sink *sink = &run->sink;
    if (sink->draft.temporary.size == 0)
        return;
    const char *path = sp_buffer_text(&sink->draft.path);
    sp_path_with_extension(&sink->path, path, sink->format->companion_extension);
    const char *companion = sp_buffer_text(&sink->path);
    if (strcmp(companion, path) == 0)
        sp_run_abandon(run, "%s needs %s for the text; give -o another extension",
                       sink->format->name, path);
    else if (sink->path.failed || !side_companion_is_users(run, companion, path))
        side_write(run, bytes, size);
    else if (!side_file_holds(run, companion, bytes, size))
        sp_run_abandon(run, "cannot write %s for %s: it is an input, or holds another text",
                       companion, path);
}

void sp_side_take_notes(sp_run *run, sp_slice lines) {
    sp_slice rest = lines;
    for (const char *end; (end = memchr(rest.bytes, '\n', rest.size)) != NULL;) {
        size_t size = (size_t)(end - rest.bytes);
        sp_table_add(&run->sink.notes, rest.bytes, size, 0);
        rest = (sp_slice){end + 1, rest.size - size - 1};
    }
}

/* Whether a file is at `path` that no annotator wrote as its summary. */
static bool side_summary_is_users(sp_sink *sink) {
    int descriptor = open(sp_buffer_text(&sink->path), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return access(sp_buffer_text(&sink->path), F_OK) == 0;
    bool differs = false;
    char byte;
    for (const char *at = sink->format->summary_start; *at != '\0' && !differs; at++)
        differs = read(descriptor, &byte, 1) != 1 || byte != *at;
    close(descriptor);
    return differs;
}

void sp_side_write_summary(sp_run *run) {
    sp_sink *sink = &run->sink;
    const char *output = run->options->output;
    struct stat status;
    if (stat(output, &status) != 0 || !(S_ISREG(status.st_mode) || S_ISDIR(status.st_mode)))
        return;
    const char *slash = strrchr(output, '/');
    sink->path.size = 0;
    if (sink->is_folder)
        sp_buffer_format(&sink->path, "%s/", output);
    else if (slash != NULL)
        sp_buffer_add(&sink->path, output, (size_t)(slash + 1 - output));
    const char *name = sink->format->summary_name;
    sp_buffer_add_text(&sink->path, name);
    if (!sink->path.failed && side_summary_is_users(sink)) {
        sink->path.size -= strlen(name);
        sp_buffer_format(&sink->path, "Spaniel%s", name);
        sp_console_say(run->console, SP_SEVERITY_WARNING,
                       "the %s beside the output is kept; the output's own is Spaniel%s", name,
                       name);
    }

    sp_slice *notes = sp_allocate(sink->notes.count, sizeof *notes);
    sp_table_sort(&sink->notes);
    for (size_t i = 0; notes != NULL && i < sink->notes.count; i++)
        notes[i] = sink->notes.entries[i]->name;
    if (notes != NULL)
        sink->format->summarize(notes, sink->notes.count, &sink->pending);
    if (notes == NULL || sink->notes.failed || sink->pending.failed)
        sp_run_abandon(run, "out of memory");
    else
        side_write(run, sink->pending.bytes, sink->pending.size);
    sp_free(notes);
}
