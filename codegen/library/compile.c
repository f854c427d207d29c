/* spaniel_compile takes a program through the same steps as `spaniel run`: the compiler writes C,
 * and libtcc turns that into machine code which calls the runtime inside this library. The program
 * then gets the table of functions that a shared annotator has, so callers treat both alike. */
#include "runtime/core/memory/memory.h"
#include "runtime/embed/session.h"
#include "runtime/host/reports/unknown_names.h"

/* These come second, since the runtime's parameters would shadow the syntax tree's types. */
#include "codegen/driver/embedded.h"
#include "codegen/driver/memory/machine_code.h"
#include "codegen/library/compilation.h"
#include "codegen/library/libtcc/guard.h"

#include <locale.h>
#include <pthread.h>
#include <signal.h>

/* The compiler's limits on nesting assume a main thread's stack, which the caller may not have.
 * Only the pages that are touched cost anything. */
enum { COMPILING_STACK_SIZE = 32 << 20 };

/* libtcc reports a lack of memory, except while it sets up its preprocessor, when it crashes. That
 * takes under two megabytes, so this reserve sees it through. */
enum { LIBTCC_RESERVE = 4 << 20 };

/* The name of a program that has no file. */
#define NAMELESS "<source>"

/* The answers for when there is no room for any other. */
static const spaniel_compilation no_memory = {.messages = "spaniel: error: out of memory\n"};
static const spaniel_compilation no_thread = {
    .messages = "spaniel: error: cannot start a thread to compile on\n"};

typedef struct job {
    compilation *made;
    const spaniel_source *source;
    const char *path;
    bool lacks_memory;
} job;

static spaniel_session *open_session(const spaniel_annotator *annotator, int version,
                                     const spaniel_options *options) {
    const compilation *made =
        (const compilation *)((const char *)annotator - offsetof(compilation, annotator));
    return sp_session_open(annotator, made->program, version, options);
}

static bool generate_c(const job *task, const embedded_file *copies) {
    codegen_options options = {.memory = &task->made->memory,
                               .standard_files = embedded_standard(),
                               .prepared = embedded_literals(),
                               .copies = copies,
                               .text = task->source->text,
                               .in_memory = true};
    return codegen_compile(task->path, &options, &task->made->generated);
}

/* Each line of `c_functions` is a name, a space and a place. */
static bool refuse_c_functions(compilation *made) {
    sp_buffer *functions = &made->generated.c_functions;
    char *lines = arena_copy(&made->memory, sp_buffer_text(functions), functions->size);
    for (char *line; (line = strsep(&lines, "\n")) && *line;) {
        const char *name = strsep(&line, " ");
        compilation_fail(made, line,
                         "no C function '%s': a program that calls C must be built, with "
                         "`spaniel build --shared --link FILE`",
                         name);
    }
    return functions->size == 0;
}

static void note_libtcc_message(void *context, const char *message) {
    sp_buffer_format(context, "%s\n", message);
}

static void run_libtcc(compilation *made) {
    codegen_result *generated = &made->generated;
    translation code = {.memory = &made->memory,
                        .code = sp_buffer_text(&generated->code),
                        .glue_start = generated->glue_start,
                        .glue_end = generated->glue_end,
                        .images = generated->images,
                        .tables = generated->tables};
    made->compiler = jit_new(&made->memory);
    tcc_set_error_func(made->compiler, &made->generated.messages, note_libtcc_message);
    made->program = machine_code_make(made->compiler, &code);
}

/* The arena must not jump past the guard, which holds a lock, so its jump is caught here. */
static void run_libtcc_within_guard(void *context) {
    job *task = context;
    jmp_buf exhausted;
    task->made->memory.on_exhaustion = &exhausted;
    if (setjmp(exhausted))
        task->lacks_memory = true;
    else
        run_libtcc(task->made);
}

static bool generate_machine_code(job *task) {
    compilation *made = task->made;
    jmp_buf *outer = made->memory.on_exhaustion;
    bool finished = guard_libtcc(run_libtcc_within_guard, task, LIBTCC_RESERVE);
    made->memory.on_exhaustion = outer;
    sp_buffer_free(&made->generated.code);
    if (!finished)
        return compilation_fail(made, task->path, "libtcc is out of memory, or may not run code");
    return made->program || compilation_fail(made, task->path, "cannot compile this in memory");
}

static void publish(compilation *made) {
    const sp_vocabulary *posted = &made->program->posted_types;
    const char **types = arena_allocate(&made->memory, posted->count + 1, sizeof *types);
    for (uint32_t i = 0; i < posted->count; i++)
        types[i] = sp_program_name(made->program, posted->names[i]);
    made->handle.types = types;
    made->handle.type_count = posted->count;
    made->handle.has_computed_types = posted->has_computed;

    made->annotator = (spaniel_annotator){
        .version = SPANIEL_ANNOTATOR_VERSION,
        .name = made->program->name,
        .open = open_session,
        .annotate = sp_session_annotate,
        .interrupt = sp_session_interrupt,
        .close = sp_session_close,
    };
    made->handle.annotator = &made->annotator;
}

static void compile(job *task) {
    compilation *made = task->made;
    const spaniel_source *source = task->source;
    if (!source || !(source->path || source->text)) {
        compilation_fail(made, "spaniel", "the source has neither a path nor a text");
        return;
    }
    task->path = arena_format(&made->memory, "%s", source->path ? source->path : NAMELESS);
    const embedded_file *copies = files_accept(made, task->path, source);
    if (!copies || !generate_c(task, copies) || !refuse_c_functions(made))
        return;
    if (source->keep_files && !files_keep(made, task->path, source, copies))
        return;
    if (generate_machine_code(task))
        publish(made);
}

static void compile_within_memory(job *task) {
    jmp_buf exhausted;
    task->made->memory.on_exhaustion = &exhausted;
    if (setjmp(exhausted))
        task->lacks_memory = true;
    else
        compile(task);
    task->made->memory.on_exhaustion = NULL;
}

/* The caller's locale may write 1.5 as 1,5, and then neither the compiler nor libtcc would read a
 * Float rightly. */
static void *compile_in_c_locale(void *context) {
    job *task = context;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    if (!plain) {
        task->lacks_memory = true;
        return NULL;
    }
    locale_t before = uselocale(plain);
    compile_within_memory(task);
    uselocale(before);
    freelocale(plain);
    return NULL;
}

/* The new thread blocks every signal, so that the caller's own threads receive them. */
static bool compile_on_own_thread(job *task) {
    pthread_t thread;
    pthread_attr_t attributes;
    sigset_t all, before;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, COMPILING_STACK_SIZE);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool started = pthread_create(&thread, &attributes, compile_in_c_locale, task) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    if (started)
        pthread_join(thread, NULL);
    return started;
}

spaniel_compilation *spaniel_compile(const spaniel_source *source) {
    compilation *made = sp_allocate(1, sizeof *made);
    if (!made)
        return (spaniel_compilation *)&no_memory;
    job task = {.made = made, .source = source};
    bool started = compile_on_own_thread(&task);
    made->handle.messages = sp_buffer_text(&made->generated.messages);
    if (started && !task.lacks_memory && !made->generated.messages.failed)
        return &made->handle;
    spaniel_compilation_free(&made->handle);
    return (spaniel_compilation *)(started ? &no_memory : &no_thread);
}

static void delete_machine_code(void *compiler) {
    tcc_delete(compiler);
}

void spaniel_compilation_free(spaniel_compilation *compiled) {
    if (!compiled || compiled == &no_memory || compiled == &no_thread)
        return;
    compilation *made = (compilation *)compiled;
    if (made->compiler)
        guard_libtcc(delete_machine_code, made->compiler, 0);
    codegen_result_free(&made->generated);
    arena_free(&made->memory);
    sp_free(made);
}
