/* Takes a batch, and fills it with what its documents print, write and fail with. */
#include "runtime/host/run.h"

#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

/* Results are delivered early, if it is their turn, each time that they grow by this much. */
#define WORKER_DRAIN_SIZE ((size_t)256 << 10)
/* Beyond this, the worker waits for their turn. */
#define WORKER_HELD_SIZE ((size_t)64 << 20)

/* Sets the seconds that the document has left, where 0 is no limit, and gives those it had. */
static double worker_set_timer(sp_worker *worker, double seconds) {
    if (worker->run->options->timeout == 0)
        return 0;
    double now = sp_now();
    pthread_mutex_lock(&worker->lock);
    double left = worker->deadline != 0 ? worker->deadline - now : 0;
    worker->deadline = seconds != 0 ? now + seconds : 0;
    pthread_mutex_unlock(&worker->lock);
    return left;
}

static void worker_add_piece(sp_worker *worker, sp_piece_kind kind, sp_buffer *text) {
    sp_buffer_add(&worker->batch->out, text->bytes, text->size);
    sp_batch_mark(worker->batch, kind, worker->source, 0);
    text->size = 0;
}

/* Moves what the program has printed, and the warnings, to the batch. */
static void worker_collect(sp_worker *worker) {
    sp_vm *vm = worker->vm;
    if (vm->warnings.size > 0)
        worker_add_piece(worker, SP_PIECE_MESSAGE, &vm->warnings);
    if (vm->printed.size > 0)
        worker_add_piece(worker, SP_PIECE_PRINTED, &vm->printed);
}

/* Delivers the results so far if it is their turn. Gives whether it did. */
static bool worker_deliver_early(sp_worker *worker) {
    sp_batch *batch = worker->batch;
    bool has_turn = sp_pool_has_turn(worker->run, batch, batch->out.size >= WORKER_HELD_SIZE);
    if (has_turn) {
        worker->delivered_size += batch->out.size;
        sp_deliver(worker->run, batch);
    }
    worker->document.drain_size = batch->out.size + WORKER_DRAIN_SIZE;
    return has_turn;
}

static void worker_check_running(sp_worker *worker) {
    if (SP_SHARED_LOAD(worker->run->stopping))
        sp_fail(worker->vm, "stopped");
}

/* Time spent waiting for the output does not count against the document. */
static void worker_drain_printed(SP_UNUSED sp_vm *vm, void *context) {
    sp_worker *worker = context;
    worker_collect(worker);
    double left = worker_set_timer(worker, 0);
    worker_deliver_early(worker);
    worker_set_timer(worker, left);
    worker_check_running(worker);
}

static void worker_drain_document(sp_document *document) {
    sp_worker *worker = document->context;
    worker_set_timer(worker, 0);
    sp_check_stop(worker->vm);
    if (document->out->failed)
        sp_fail_memory(worker->vm);
    if (!sp_pool_has_turn(worker->run, worker->batch, document->out->size >= WORKER_HELD_SIZE)) {
        document->drain_size = document->out->size + WORKER_DRAIN_SIZE;
        return;
    }
    sp_batch_mark(worker->batch, SP_PIECE_DOCUMENT, worker->source, document->record->number);
    worker->partly_delivered = worker_deliver_early(worker);
    worker_check_running(worker);
}

static void worker_load_foreign_code(sp_vm *vm, SP_UNUSED void *context) {
    sp_vm_prepare(vm);
}

static bool worker_prepare(sp_worker *worker, bool must) {
    sp_run *run = worker->run;
    sp_vm *vm = worker->vm;
    bool prepared = sp_protect(vm, worker_load_foreign_code, NULL);
    if (vm->end_process != NULL)
        run->end_process = vm->end_process;
    if (!prepared && must) {
        sp_console_add(run->console, STDERR_FILENO, vm->error.bytes, vm->error.size);
        SP_SHARED_STORE(run->stopping, true);
    }
    return prepared;
}

bool sp_worker_open(sp_worker *worker, bool must) {
    sp_run *run = worker->run;
    sp_vm *vm = sp_vm_new(run->program);
    if (vm == NULL)
        return must && sp_run_abandon(run, "out of memory");
    const char *stress = getenv("SPANIEL_COLLECT_ALWAYS");
    vm->settings = (sp_settings){.max_memory = run->options->max_memory,
                                 .explain = run->options->explain,
                                 .color = run->console->color,
                                 .collect_always = stress != NULL && strcmp(stress, "1") == 0,
                                 .prints_at_once = isatty(run->print_descriptor),
                                 .context = worker};
    if ((run->sink.format->flags & SP_FORMAT_SHOWS_SOURCE) != 0)
        vm->settings.note_lines = true;
    pthread_mutex_lock(&worker->lock);
    worker->vm = vm;
    pthread_mutex_unlock(&worker->lock);
    worker->document = (sp_document){.vm = vm,
                                     .options = &run->options->formats,
                                     .drain = worker_drain_document,
                                     .context = worker};
    if (run->program->prepare != NULL && !worker_prepare(worker, must))
        return false;
    vm->settings.drain_printed = worker_drain_printed;
    return true;
}

void sp_worker_close(sp_worker *worker) {
    pthread_mutex_lock(&worker->lock);
    sp_vm *vm = worker->vm;
    worker->vm = NULL;
    pthread_mutex_unlock(&worker->lock);
    sp_vm_free(vm);
    sp_input_free(&worker->input);
    sp_input_free(&worker->companion_input);
    sp_buffer_free(&worker->document.text);
    sp_buffer_free(&worker->document.companion_text);
    sp_buffer_free(&worker->document.notes);
}

void sp_worker_mark_finding(sp_worker *worker) {
    if (worker->batch->out.failed)
        sp_fail_memory(worker->vm);
    sp_batch_mark(worker->batch, SP_PIECE_FINDING, worker->source, 0);
}

static void worker_write(sp_worker *worker, const sp_format *format) {
    sp_document *document = &worker->document;
    format->write(document);
    if (document->out->failed || document->companion_text.failed || document->notes.failed ||
        document->text.failed || worker->vm->warnings.failed)
        sp_fail_memory(worker->vm);
    sp_batch_mark(worker->batch, SP_PIECE_DOCUMENT, worker->source, document->record->number);
    if (format->summarize != NULL && document->notes.size > 0)
        worker_add_piece(worker, SP_PIECE_NOTES, &document->notes);
    if ((format->flags & SP_FORMAT_SINGLE) != 0)
        worker_add_piece(worker, SP_PIECE_FILE_END, &document->companion_text);
}

static void worker_annotate(sp_vm *vm, void *context) {
    sp_worker *worker = context;
    sp_run *run = worker->run;
    const sp_options *options = run->options;
    sp_document *document = &worker->document;
    document->record->format->read(document);
    if (document->text.failed)
        sp_fail_memory(vm);
    document->line = document->record->line;
    if (vm->store.may_be_invalid)
        sp_store_check(vm);
    if (run->program->rule_count > 0 && options->stats)
        sp_observe_matches(worker);
    if (run->command->before_program != NULL && !run->command->before_program(worker)) {
        worker->is_left_out = true;
        return;
    }
    if (SP_SHARED_LOAD(run->unknown.has_fields))
        sp_names_note_fields(&worker->batch->names, vm);

    SP_SHARED_STORE(worker->stage, SP_STAGE_RUN);
    sp_vm_run(vm, SP_WORDS(options->arguments), SP_WORD_COUNT(options->arguments));

    SP_SHARED_STORE(worker->stage, SP_STAGE_WRITE);
    if (vm->warnings.failed)
        sp_fail_memory(vm);
    worker_collect(worker);
    if (SP_SHARED_LOAD(run->unknown.has_fields))
        sp_names_note_fields(&worker->batch->names, vm);
    if (options->stats || SP_SHARED_LOAD(run->awaits_types))
        sp_names_note_types(&worker->batch->names, vm);
    else if (SP_SHARED_LOAD(run->unknown.has_types))
        sp_names_note_types(&worker->batch->names, vm);
    if (run->command->after_program != NULL)
        run->command->after_program(worker);
    if (run->sink.format->write != NULL)
        worker_write(worker, run->sink.format);
}

static void worker_end_failure(sp_worker *worker) {
    sp_batch_mark(worker->batch,
                  worker->partly_delivered ? SP_PIECE_FATAL_FAILURE : SP_PIECE_FAILURE,
                  worker->source, 0);
    worker->partly_delivered = false;
    worker->batch->counts.failures++;
}

void sp_worker_reject(sp_worker *worker, const char *name, uint64_t line, sp_buffer *what) {
    if (what->size > 0 && what->bytes[what->size - 1] == '\n')
        what->size--;
    sp_console_format(worker->run->console, &worker->batch->out, SP_SEVERITY_ERROR, name, line,
                      what->failed ? "out of memory" : sp_buffer_text(what));
    worker_end_failure(worker);
}

static void worker_report_failure(sp_worker *worker, const sp_record *record) {
    sp_vm *vm = worker->vm;
    sp_buffer *out = &worker->batch->out;
    out->size = worker->batch->marked;
    out->failed = false;
    worker_collect(worker);
    bool has_line = record->format->split != NULL;
    if (!vm->error_in_program) {
        has_line |= SP_SHARED_LOAD(worker->stage) == SP_STAGE_READ;
        sp_worker_reject(worker, record->file, has_line ? worker->document.line : 0, &vm->error);
        return;
    }
    sp_buffer_add(out, vm->error.bytes, vm->error.size);
    sp_buffer_format(out, "  in the document %s", record->file);
    if (has_line)
        sp_buffer_format(out, ":%" PRIu64, record->line);
    sp_buffer_add_byte(out, '\n');
    worker_end_failure(worker);
}

static void worker_run_document(sp_worker *worker, const sp_record *record) {
    sp_document *document = &worker->document;
    worker->is_left_out = false;
    document->record = record;
    document->line = record->line;
    document->lacks_gold = false;
    sp_buffer_clear(&document->text);
    sp_buffer_clear(&document->companion_text);
    sp_buffer_clear(&document->notes);
    sp_vm_reset(worker->vm);
    SP_SHARED_STORE(worker->stage, SP_STAGE_READ);
    worker_set_timer(worker, worker->run->options->timeout);
    bool succeeded = sp_protect(worker->vm, worker_annotate, worker);
    worker_set_timer(worker, 0);
    if (succeeded) {
        worker->partly_delivered = false;
        worker->batch->counts.documents += worker->is_left_out ? 0 : 1;
        worker_collect(worker);
    } else {
        worker_report_failure(worker, record);
    }
    worker->batch->counts.bytes += record->content.size + record->companion.size;
}

/* Whether to start another document. */
static bool worker_goes_on(sp_worker *worker) {
    sp_batch *batch = worker->batch;
    if (batch->counts.failures > 0 && worker->run->options->fail_fast)
        return false;
    if (batch->out.size >= worker->document.drain_size)
        worker_deliver_early(worker);
    return !SP_SHARED_LOAD(worker->run->stopping) && !batch->out.failed;
}

bool sp_worker_read_file(sp_worker *worker, const char *path, const char *name, sp_input *input) {
    sp_feed_read_file(worker->run, worker->source, path, input);
    if (input->error.size > 0 || input->error.failed) {
        sp_worker_reject(worker, name, 0, &input->error);
        return false;
    }
    sp_feed_explain_decoding(worker->run, name, input, &worker->batch->out);
    if (worker->batch->out.size > worker->batch->marked)
        sp_batch_mark(worker->batch, SP_PIECE_MESSAGE, worker->source, 0);
    return true;
}

/* Fills in the text of a source that is one record, or else reports it and gives false. */
static bool worker_read_record(sp_worker *worker, sp_record *record) {
    const sp_source *source = worker->source;
    if (source->is_in_memory) {
        record->content = source->content;
        return true;
    }
    if (!sp_worker_read_file(worker, source->path, source->name, &worker->input))
        return false;
    record->content = (sp_slice){worker->input.bytes, worker->input.size};
    if (source->format->companion_extension != NULL)
        return sp_side_read_companion(worker, record);
    return true;
}

static void worker_run_file(sp_worker *worker) {
    const sp_source *source = worker->source;
    sp_record record = {.format = source->format,
                        .file = source->name,
                        .path = source->path,
                        .line = 1,
                        .number = 1,
                        .header = {"", 0}};
    SP_SHARED_STORE(worker->stage, SP_STAGE_READ);
    if (worker_read_record(worker, &record))
        worker_run_document(worker, &record);
    sp_batch_mark(worker->batch, SP_PIECE_SOURCE_END, source, 0);
}

static void worker_run_record(sp_worker *worker, const sp_batch_record *record) {
    const sp_source *source = worker->source;
    if (record->too_large) {
        sp_buffer_clear(&worker->vm->error);
        sp_feed_explain_size(worker->run, &worker->vm->error);
        sp_worker_reject(worker, source->name, record->line, &worker->vm->error);
        return;
    }
    const char *text = worker->batch->text.bytes != NULL ? worker->batch->text.bytes : "";
    worker_run_document(worker,
                        &(sp_record){.format = source->format,
                                     .file = source->name,
                                     .path = source->path,
                                     .line = record->line,
                                     .number = record->number,
                                     .state = record->state,
                                     .content = {text + record->start, record->size},
                                     .header = {text + record->header_start, record->header_size}});
}

static void worker_run_records(sp_worker *worker, sp_batch *batch) {
    if ((worker->run->sink.format->flags & SP_FORMAT_KEEPS_FORM) != 0 && batch->header.size > 0)
        worker_add_piece(worker, SP_PIECE_HEADER, &batch->header);
    const sp_batch_record *records = (const sp_batch_record *)(void *)batch->records.bytes;
    for (size_t i = 0; i < batch->records.size / sizeof *records && worker_goes_on(worker); i++) {
        worker_run_record(worker, &records[i]);
        worker->bytes_before += records[i].size;
    }
    if (batch->warning.size > 0)
        worker_add_piece(worker, SP_PIECE_MESSAGE, &batch->warning);
    if (batch->error.size > 0 && worker_goes_on(worker)) {
        sp_buffer_add(&batch->out, batch->error.bytes, batch->error.size);
        worker_end_failure(worker);
    }
    if (batch->ends_source)
        sp_batch_mark(batch, SP_PIECE_SOURCE_END, batch->source, 0);
}

void sp_worker_run(sp_worker *worker, sp_batch *batch) {
    worker->batch = batch;
    worker->delivered_size = 0;
    worker->source = batch->source;
    worker->bytes_before = batch->bytes_before;
    worker->document.out = &batch->out;
    worker->document.tallies = &batch->tallies;
    worker->document.several = batch->several;
    worker->document.drain_size = WORKER_DRAIN_SIZE;
    if (batch->file_count == 0 && !sp_batch_failed(batch))
        worker_run_records(worker, batch);
    for (size_t i = 0; i < batch->file_count && worker_goes_on(worker); i++) {
        worker->source = batch->source + i;
        worker_run_file(worker);
        worker->bytes_before += worker->source->size;
    }
}
