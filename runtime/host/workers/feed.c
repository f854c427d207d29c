/* Takes the sources, and gives batches: of small files, or of the records of one stream. */
#include "runtime/host/run.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

/* A batch takes no more documents once it has this many bytes. */
#define FEED_BATCH_SIZE ((size_t)128 << 10)
/* How far past a lower --max-document the end of a record is sought, to go on after it. */
#define FEED_SEARCH_SIZE ((size_t)32 << 20)
/* How far white space is searched for the start of another record. */
#define FEED_BLANK_SIZE 64
#define FEED_POLL_MILLISECONDS 100

/* Waits for a pipe or terminal without missing that the run has stopped. */
static bool feed_wait(void *context, int descriptor) {
    sp_run *run = context;
    struct pollfd wanted = {.fd = descriptor, .events = POLLIN};
    while (!SP_SHARED_LOAD(run->stopping))
        if (poll(&wanted, 1, FEED_POLL_MILLISECONDS) != 0)
            return true;
    return false;
}

static void feed_open(sp_run *run, const sp_source *source, const char *path, sp_input *input) {
    sp_buffer memory = {input->buffer.bytes, 0, input->buffer.capacity, false};
    input->buffer = (sp_buffer){0};
    sp_input_free(input);
    *input =
        (sp_input){.bytes = "",
                   .line = 1,
                   .descriptor = path != NULL ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO,
                   .compression = source->wrapper->compression,
                   .max_record = run->options->max_document,
                   .decoder = {.named = run->options->encoding},
                   .buffer = memory,
                   .before_reading = source->is_regular ? NULL : feed_wait,
                   .context = run};
    input->decoder.find_declaration = source->format->find_encoding;
    if (source->error != 0 || input->descriptor < 0)
        sp_input_fail_system(input, source->error != 0 ? source->error : errno);
}

static void feed_close_file(const char *path, const sp_input *input) {
    if (path != NULL && input->descriptor >= 0)
        close(input->descriptor);
}

void sp_feed_explain_size(const sp_run *run, sp_buffer *out) {
    sp_buffer_format(out, "the document is larger than the %zu bytes that --max-document allows",
                     run->options->max_document);
}

void sp_feed_explain_decoding(const sp_run *run, const char *name, const sp_input *input,
                              sp_buffer *out) {
    sp_buffer what = {0};
    if (input->decoder.refusal == NULL && sp_input_explain_decoding(input, &what))
        sp_console_format(run->console, out, SP_SEVERITY_WARNING, name, 0, sp_buffer_text(&what));
    out->failed |= what.failed;
    sp_buffer_free(&what);
}

void sp_feed_read_file(sp_run *run, const sp_source *source, const char *path, sp_input *input) {
    feed_open(run, source, path, input);
    sp_input_read_all(input);
    feed_close_file(path, input);
    if (input->overflowed)
        sp_feed_explain_size(run, &input->error);
}

static void feed_take_files(sp_run *run, sp_batch *batch, size_t most) {
    const sp_sources *sources = &run->sources;
    batch->several = !run->sink.is_folder && sources->count > 1;
    for (uint64_t size = 0; run->feed.next < sources->count && batch->file_count < most;) {
        const sp_source *source = &sources->items[run->feed.next];
        size += source->is_regular ? source->size : FEED_BATCH_SIZE;
        if (source->format->split != NULL || (batch->file_count > 0 && size > FEED_BATCH_SIZE))
            break;
        batch->file_count++;
        run->feed.bytes += source->size;
        run->feed.next++;
    }
}

/* Copies the input's preamble, unless the record before shares it. */
static void feed_keep_preamble(const sp_buffer *kept, sp_buffer *text, sp_batch_record *record) {
    if (kept->size == record->header_size &&
        (kept->size == 0 ||
         memcmp(kept->bytes, text->bytes + record->header_start, kept->size) == 0))
        return;
    record->header_start = text->size;
    record->header_size = kept->size;
    sp_buffer_add(text, kept->bytes, kept->size);
}

/* Copies the record that the splitter took. */
static void feed_keep_record(sp_run *run, sp_batch *batch, sp_batch_record *record) {
    const sp_input *input = &run->feed.input;
    sp_buffer *text = &batch->text;
    if (input->preamble.capacity > 0)
        feed_keep_preamble(&input->preamble, text, record);
    record->too_large |= sp_without_line_end(input->taken).size > run->options->max_document;
    record->line = input->taken_line;
    record->number = ++run->feed.record_count;
    record->state = input->state;
    record->start = text->size;
    record->size = record->too_large ? 0 : input->taken.size;
    run->feed.bytes += record->size;
    sp_buffer_add(text, input->taken.bytes, record->size);
    sp_buffer_add(&batch->records, record, sizeof *record);
}

/* False at the end of the source. `record` comes in as the batch's last. */
static bool feed_take_record(sp_run *run, sp_batch *batch, sp_batch_record *record) {
    sp_input *input = &run->feed.input;
    if (input->error.size > 0 || !batch->source->format->split(input, &run->options->formats) ||
        input->error.size > 0 || input->error.failed)
        return false;
    if (input->preamble.failed) {
        sp_input_fail(input, "out of memory");
        return false;
    }
    record->too_large = input->overflowed;
    if (input->overflowed && !sp_input_recover(input))
        return false;
    feed_keep_record(run, batch, record);
    return !batch->text.failed;
}

static void feed_end_source(sp_run *run, sp_batch *batch) {
    sp_input *input = &run->feed.input;
    const char *name = batch->source->name;
    bool at_line = input->bytes_read > 0 && input->decoder.refusal == NULL;
    if (input->overflowed) {
        sp_buffer_clear(&input->error);
        sp_feed_explain_size(run, &input->error);
        sp_buffer_add_text(&input->error, "; the rest of the file is left out");
        input->line = input->taken_line > 0 ? input->taken_line : input->line;
    }
    sp_feed_explain_decoding(run, name, input, &batch->warning);
    if (input->left_out.count > 0)
        sp_table_add_count(&batch->tallies, input->left_out.what, strlen(input->left_out.what),
                           input->left_out.count);
    if (input->error.size > 0)
        sp_console_format(run->console, &batch->error, SP_SEVERITY_ERROR, name,
                          at_line ? input->line : 0, sp_buffer_text(&input->error));
    batch->error.failed |= input->error.failed;
    batch->ends_source = true;
    sp_feed_close(run);
    run->feed.next++;
}

/* Whether asking for another record could hold back those already taken. */
static bool feed_may_block(const sp_source *source, const sp_input *input) {
    if (source->is_regular || input->ended)
        return false;
    size_t blank = 0;
    while (blank < input->size && (uint8_t)input->bytes[blank] <= ' ' && blank < FEED_BLANK_SIZE)
        blank++;
    if (blank < FEED_BLANK_SIZE && memchr(input->bytes + blank, '\n', input->size - blank) != NULL)
        return false;
    return poll(&(struct pollfd){.fd = input->descriptor, .events = POLLIN}, 1, 0) == 0;
}

static void feed_take_records(sp_run *run, sp_batch *batch, size_t most) {
    sp_feed *feed = &run->feed;
    bool is_alone = run->sink.is_folder || run->sources.count == 1;
    size_t least = 1;
    if (!feed->is_open) {
        feed_open(run, batch->source, batch->source->path, &feed->input);
        if (feed->input.max_record < FEED_SEARCH_SIZE)
            feed->input.max_record = FEED_SEARCH_SIZE;
        feed->is_open = batch->starts_source = true;
        feed->record_count = 0;
        uint32_t flags = run->sink.format->flags;
        if (is_alone && (flags & SP_FORMAT_SINGLE || flags & SP_FORMAT_WRAPS_SEVERAL))
            least = 2;
    }
    sp_batch_record record = {0};
    bool has_more = true;
    for (size_t count = 1; (has_more = feed_take_record(run, batch, &record)); count++)
        if (count >= least && (count >= most || batch->text.size >= FEED_BATCH_SIZE ||
                               feed_may_block(batch->source, &feed->input)))
            break;
    if (batch->starts_source)
        feed->several = !is_alone || feed->record_count != 1;
    if (feed->input.preamble.size > 0 && batch->starts_source)
        sp_buffer_add(&batch->header, feed->input.preamble.bytes, feed->input.preamble.size);
    batch->several = feed->several;
    if (!has_more)
        feed_end_source(run, batch);
}

bool sp_feed_fill(sp_run *run, sp_batch *batch, size_t most) {
    if (run->feed.next == run->sources.count)
        return false;
    batch->source = &run->sources.items[run->feed.next];
    batch->bytes_before = run->feed.bytes;
    if (batch->source->format->split != NULL)
        feed_take_records(run, batch, most);
    else
        feed_take_files(run, batch, most);
    return true;
}

void sp_feed_close(sp_run *run) {
    if (run->feed.is_open)
        feed_close_file(run->sources.items[run->feed.next].path, &run->feed.input);
    run->feed.is_open = false;
    sp_input_free(&run->feed.input);
}
