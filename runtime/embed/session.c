/* A session is one machine, with the caller's options and the latest result. */
#include "runtime/embed/session.h"

#include "runtime/core/memory/memory.h"
#include "runtime/embed/checked_run.h"
#include "runtime/embed/deadline.h"
#include "runtime/embed/transfer.h"

typedef struct SP_SPARSE session_state {
    spaniel_session handle; /* First, so that each converts to the other. */
    sp_vm *vm;
    int version; /* Of the interface, as the caller knows it. */
    char **arguments;
    size_t argument_count;
    double timeout;
    bool has_run;      /* A document has succeeded. */
    sp_buffer refusal; /* Holds the handle's error. */
    spaniel_result result;
} session_state;

typedef struct session_opening {
    session_state *session;
    const spaniel_options *options;
} session_opening;

typedef struct session_job {
    session_state *session;
    const spaniel_document *input;
    sp_deadline deadline;
    bool has_deadline;
} session_job;

static void session_copy_arguments(session_state *session, const spaniel_options *options) {
    sp_vm *vm = session->vm;
    session->arguments = sp_allocate(options->argument_count + 1, sizeof(char *));
    if (!session->arguments)
        sp_fail_memory(vm);
    for (size_t i = 0; i < options->argument_count; i++) {
        if (!options->arguments || !options->arguments[i])
            sp_fail(vm, "argument %zu is NULL", i);
        size_t size = strlen(options->arguments[i]);
        sp_transfer_check_text(vm, options->arguments[i], size, "an argument");
        char *copy = sp_allocate(size + 1, 1);
        if (!copy)
            sp_fail_memory(vm);
        memcpy(copy, options->arguments[i], size);
        session->arguments[session->argument_count++] = copy;
    }
}

static void session_prepare(sp_vm *vm, void *context) {
    const session_opening *opening = context;
    const spaniel_options *options = opening->options;
    int version = opening->session->version;
    if (version < 1 || version > SPANIEL_ANNOTATOR_VERSION)
        sp_fail(vm, "the caller's header has version %d, but this annotator has %d: build it again",
                version, SPANIEL_ANNOTATOR_VERSION);
    if (!(options->timeout >= 0))
        sp_fail(vm, "the timeout must be a number of seconds, or 0 for none");
    uint32_t most = vm->program->parameter_count;
    if (options->argument_count > most)
        sp_fail(vm, "%zu arguments were given, but main takes %u after the document",
                options->argument_count, most);
    if (vm->program->parameter_count > 0)
        session_copy_arguments(opening->session, options);
    opening->session->timeout = options->timeout;
    vm->settings.max_memory = options->max_memory ? options->max_memory : sp_default_memory_limit();
    vm->settings.explain = options->explain;
    if (vm->program->prepare)
        sp_vm_prepare(vm);
}

spaniel_session *sp_session_open(const spaniel_annotator *annotator, const sp_program *program,
                                 int version, const spaniel_options *options) {
    static const spaniel_options defaults = {0};
    session_state *session = sp_allocate(1, sizeof *session);
    if (!session)
        return NULL;
    session->handle.annotator = annotator;
    session->version = version;
    session->vm = sp_vm_new(program);
    session_opening opening = {session, options ? options : &defaults};
    if (session->vm && !sp_protect(session->vm, session_prepare, &opening)) {
        sp_buffer_add(&session->refusal, session->vm->error.bytes, session->vm->error.size);
        session->handle.error = sp_buffer_text(&session->refusal);
    }
    if (session->vm && !session->refusal.failed)
        return &session->handle;
    sp_session_close(&session->handle);
    return NULL;
}

static void session_work(sp_vm *vm, void *context) {
    session_job *job = context;
    session_state *session = job->session;
    if (session->timeout > 0) {
        job->has_deadline = sp_deadline_start(&job->deadline, vm, session->timeout,
                                              "the document took longer than the timeout allows");
        if (!job->has_deadline)
            sp_fail(vm, "cannot start a thread to watch for the timeout");
    }
    sp_transfer_in(vm, job->input);
    const char *const *arguments = (const char *const *)session->arguments;
    if (vm->program->pattern_name_count > 0 && !session->has_run)
        sp_run_checking_names(vm, arguments, session->argument_count);
    else
        sp_vm_run(vm, arguments, session->argument_count);
    if (vm->printed.failed || vm->warnings.failed)
        sp_fail_memory(vm);
    sp_transfer_out(vm, session->version, &session->result.document);
    session->has_run = true;
}

static const char *session_run(session_state *session, const spaniel_document *input) {
    if (input == &session->result.document)
        return "a result cannot be the input of the session that holds it\n";
    session_job job = {.session = session, .input = input};
    bool done = sp_protect(session->vm, session_work, &job);
    if (job.has_deadline)
        sp_deadline_cancel(&job.deadline);
    return done ? NULL : sp_buffer_text(&session->vm->error);
}

const spaniel_result *sp_session_annotate(spaniel_session *handle, const spaniel_document *input) {
    session_state *session = (session_state *)handle;
    spaniel_result *result = &session->result;
    sp_vm_reset(session->vm);
    result->error = handle->error ? handle->error : session_run(session, input);
    if (result->error)
        result->document = (spaniel_document){.text = ""};
    result->printed = sp_buffer_text(&session->vm->printed);
    result->printed_size = session->vm->printed.size;
    result->warnings = sp_buffer_text(&session->vm->warnings);
    return result;
}

void sp_session_interrupt(spaniel_session *handle) {
    sp_vm_interrupt(((session_state *)handle)->vm, "the document was interrupted");
}

void sp_session_close(spaniel_session *handle) {
    session_state *session = (session_state *)handle;
    for (size_t i = 0; i < session->argument_count; i++)
        sp_free(session->arguments[i]);
    sp_free(session->arguments);
    sp_buffer_free(&session->refusal);
    sp_vm_free(session->vm);
    sp_free(session);
}
