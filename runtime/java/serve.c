/* Carries a link's messages through standard input and output, each after its size, to the Java
 * process that started this one: see src/.../bridge/ChildLink.java.
 *
 * Java's reply to the greeting says whether it has one document or many. With many, each LOAD waits
 * in the pipe until Java has the next document, and Java ends the series by closing the pipe. */
#include "runtime/java/serve.h"

#include "runtime/embed/checked_run.h"
#include "runtime/java/link.h"

#include <poll.h>
#include <stdio.h>
#include <unistd.h>

/* Room for SP_MAX_CALL_DEPTH calls. Only the pages that are touched cost anything. */
#define SERVE_STACK_SIZE ((size_t)1 << 30)

/* How often the first thread checks whether the work has ended, while the pipe stays open. */
enum { SERVE_POLL_MS = 100 };

/* With many documents, this byte follows the compiler's messages on standard error, and then each
 * document's, so Java knows when it has them all. It occurs in no UTF-8. */
enum { SERVE_END_OF_MESSAGES = 0xFF };

typedef struct serve_job {
    sp_java_link link;
    bool has_many;
    bool has_run; /* A document has succeeded. */
    bool heard;   /* Java knows how the latest step ended. */
    volatile bool finished;
} serve_job;

static SP_NORETURN void serve_fail(sp_java_link *link) {
    sp_fail(link->vm, "no reply from Java: this command is for Interpreter.run alone");
}

static void serve_write_number(size_t number) {
    for (int shift = 24; shift >= 0; shift -= 8)
        putchar((int)(number >> shift & 0xFF));
}

/* It needs no reply, so it can go ahead of a request that is waiting in `out`. */
static void serve_show_printed(sp_vm *vm, void *context) {
    (void)context;
    if (vm->printed.size == 0)
        return;
    serve_write_number(1 + vm->printed.size);
    putchar(SP_JAVA_SHOW);
    fwrite(vm->printed.bytes, 1, vm->printed.size, stdout);
    sp_buffer_clear(&vm->printed);
}

static void serve_send(sp_java_link *link) {
    serve_write_number(link->out.size);
    if (fwrite(link->out.bytes, 1, link->out.size, stdout) < link->out.size || fflush(stdout) != 0)
        serve_fail(link);
}

static void serve_read(sp_java_link *link, size_t size) {
    sp_buffer_clear(&link->in);
    if (!sp_buffer_reserve(&link->in, size))
        sp_fail_memory(link->vm);
    link->position = 0;
    link->in.size = fread(link->in.bytes, 1, size, stdin);
    if (size == 0 || link->in.size < size)
        serve_fail(link);
}

static void serve_exchange(sp_java_link *link) {
    serve_show_printed(link->vm, NULL);
    for (;;) {
        serve_send(link);
        serve_read(link, sizeof(uint32_t));
        serve_read(link, sp_java_take_number(link));
        if (link->in.bytes[0] == SP_JAVA_DONE || link->in.bytes[0] == SP_JAVA_FAILED)
            return;
        sp_java_answer(link);
    }
}

static void serve_start(sp_vm *vm, void *context) {
    serve_job *job = context;
    sp_java_link *link = &job->link;
    sp_java_greet(link, 0);
    job->has_many = link->position < link->in.size && sp_java_take_number(link) != 0;
    if (vm->program->prepare)
        sp_vm_prepare(vm);
}

static void serve_document(sp_vm *vm, void *context) {
    serve_job *job = context;
    sp_java_begin(&job->link, SP_JAVA_LOAD);
    if (job->has_run)
        sp_vm_run(vm, NULL, 0);
    else
        sp_run_checking_names(vm, NULL, 0);
    job->has_run = true;
}

static void serve_abort(sp_vm *vm, void *context) {
    sp_java_start(context, SP_JAVA_ABORT);
    sp_java_put_text(context, vm->error.bytes, vm->error.size);
    sp_java_ask(context);
}

/* Returns whether the step succeeded. If not, it tries to tell Java why. */
static bool serve_step(serve_job *job, void (*step)(sp_vm *vm, void *context)) {
    sp_vm *vm = job->link.vm;
    bool done = sp_protect(vm, step, job);
    job->heard = done || sp_protect(vm, serve_abort, &job->link);
    fputs(sp_buffer_text(job->heard ? &vm->warnings : &vm->error), stderr);
    return done;
}

static void serve_documents(serve_job *job) {
    do {
        if (job->has_many)
            fputc(SERVE_END_OF_MESSAGES, stderr);
        sp_vm_reset(job->link.vm);
        sp_buffer_clear(&job->link.text);
        serve_step(job, serve_document);
    } while (job->has_many && job->heard);
}

static void *serve_work(void *context) {
    serve_job *job = context;
    if (serve_step(job, serve_start))
        serve_documents(job);
    SP_SHARED_STORE(job->finished, true);
    return NULL;
}

/* Stops the program when the pipe closes. Java closes it once it has its answer, or by dying, and
 * an endless program must not outlive it. */
static void serve_watch(serve_job *job) {
    struct pollfd input = {.fd = STDIN_FILENO};
    while (!SP_SHARED_LOAD(job->finished) && poll(&input, 1, SERVE_POLL_MS) <= 0)
        continue;
    sp_vm_interrupt(job->link.vm, "Java has gone");
}

static void serve_on_deep_stack(serve_job *job) {
    pthread_t worker;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, SERVE_STACK_SIZE);
    if (pthread_create(&worker, &attributes, serve_work, job) == 0) {
        serve_watch(job);
        pthread_join(worker, NULL);
    } else {
        serve_work(job);
    }
    pthread_attr_destroy(&attributes);
}

int sp_main_java(const sp_program *program, int argc, char **argv) {
    (void)argc, (void)argv;
    sp_vm *vm = sp_vm_new(program);
    if (!vm) {
        fputs("spaniel: error: out of memory\n", stderr);
        return 1;
    }
    serve_job job = {.link = {.vm = vm, .exchange = serve_exchange}};
    sp_java_slot(vm)->state = &job.link;
    vm->settings.max_memory = sp_default_memory_limit();
    vm->settings.drain_printed = serve_show_printed;
    serve_on_deep_stack(&job);
    sp_java_link_free(&job.link);
    sp_vm_free(vm);
    return job.heard ? 0 : 1;
}
