/* Drives the C compiler for `spaniel build`. The prebuilt runtime is tried first, since it saves
 * nearly all the time; a compiler that cannot link it gets the runtime's source instead. */
#include "codegen/driver/toolchain/native.h"

#include "codegen/driver/amalgam/program_file.h"
#include "codegen/driver/embedded.h"
#include "codegen/driver/files.h"
#include "codegen/driver/toolchain/large_build.h"
#include "codegen/driver/toolchain/toolchain.h"
#include "codegen/driver/toolchain/workspace.h"
#include "runtime/host/console.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Clang stops at 256 nested braces, and names this option; gcc has no limit, and refuses it. */
#define BRACKET_OPTION "-fbracket-depth"

/* These make a binary smaller. A linker that refuses either names it. */
#define DROP_UNUSED_OPTION "--gc-sections"
#define LEAN_SCRIPT "lean.ld"

/* What else a link with libspaniel.a needs: see rules.mk. */
#ifndef RUNTIME_LINK_FLAGS
#define RUNTIME_LINK_FLAGS ""
#endif

typedef struct build {
    const request *asked;
    const translation *made;
    const workspace *space;
    words compiler, links;
    const char *library; /* The prebuilt runtime, or NULL to compile its source. */
    const char *log;     /* What the compiler said, or NULL if it did not get that far. */
    const char *script;  /* The path of LEAN_SCRIPT, or NULL to link without it. */
    needed_libraries needed;
    bool drops_unused; /* The linker is asked to leave out the functions that are not reached. */
    const char *bytes;
    size_t size;
} build;

static void add(const build *job, words *command, const char *text) {
    toolchain_add_words(job->asked->memory, command, text);
}

static void add_path(const build *job, words *command, const char *path) {
    LIST_ADD(job->asked->memory, *command, path);
}

/* A shared library that supplies C functions calls back into the runtime. */
static bool must_export_runtime(const build *job) {
    for (size_t i = 0; i < job->links.count; i++)
        if (toolchain_is_shared_library(job->links.items[i]))
            return true;
    return false;
}

static void add_kind(const build *job, words *command) {
    if (job->asked->given & OPTION_STATIC)
        add(job, command, "-static");
    if (!job->made->is_library)
        return;
    /* Two annotators in one process must each keep to their own runtime and C functions. */
    add(job, command, "-shared -fPIC -Wl,-Bsymbolic");
    if (job->library && !must_export_runtime(job))
        add(job, command, "-Wl,--exclude-libs,ALL");
    if (job->made->c_functions.count > 0)
        add(job, command, "-Wl,--no-undefined");
    /* The JVM stays, and keeps pointers into the library. */
    if (job->made->calls_java)
        add(job, command, "-Wl,-z,nodelete");
}

static void add_runtime(const build *job, words *command) {
    if (job->library) {
        add_path(job, command, job->library);
        add(job, command, RUNTIME_LINK_FLAGS);
    }
    if (job->drops_unused)
        add(job, command, "-Wl," DROP_UNUSED_OPTION);
    add(job, command, getenv("LDFLAGS"));
    if (job->needed.expat)
        add(job, command, "-DSPANIEL_XML -lexpat");
    if (job->needed.zlib)
        add(job, command, "-DSPANIEL_GZIP -lz");
    if (job->needed.pcre2)
        add(job, command, "-lpcre2-8");
    add(job, command, "-lm -pthread");
    if (job->made->calls_java)
        add(job, command, "-ldl");
}

/* Symbols and unwinding tables stay for a debugger, a profiler or a sanitizer. */
static void add_stripping(const build *job, words *command) {
    if (toolchain_has(command, "-g") || toolchain_has(command, "-pg") ||
        toolchain_has(command, "-fsanitize"))
        return;
    add(job, command, "-s");
    if (job->script) {
        add(job, command, "-T");
        add_path(job, command, job->script);
    }
}

static words command_line(const build *job, const words *inputs) {
    words command = {0};
    for (size_t i = 0; i < job->compiler.count; i++)
        add_path(job, &command, job->compiler.items[i]);
    add_kind(job, &command);
    for (size_t i = 0; i < inputs->count; i++)
        add_path(job, &command, inputs->items[i]);
    if (job->links.count > 0)
        add_path(job, &command, arena_format(job->asked->memory, "-I%s", job->space->folder));
    for (size_t i = 0; i < job->links.count; i++)
        toolchain_add_link(job->asked->memory, &command, job->links.items[i]);
    add_runtime(job, &command);
    add_stripping(job, &command);
    add(job, &command, "-o");
    add_path(job, &command, workspace_path(job->space, "output"));
    return command;
}

/* Changes the option that the compiler's error is about. False if there is nothing left to try. */
static bool adapt_to_error(build *job) {
    if (strstr(job->log, BRACKET_OPTION) && !toolchain_has(&job->compiler, BRACKET_OPTION)) {
        add(job, &job->compiler, BRACKET_OPTION "=4096");
        return true;
    }
    if (job->drops_unused && strstr(job->log, DROP_UNUSED_OPTION)) {
        job->drops_unused = false;
        return true;
    }
    if (job->script && strstr(job->log, LEAN_SCRIPT)) {
        job->script = NULL;
        return true;
    }
    /* Some linkers want a library even for a function of libspaniel.a that is never called. */
    if (!job->needed.pcre2 && strstr(job->log, "pcre2_")) {
        job->needed.pcre2 = true;
        return true;
    }
    if (!job->needed.zlib && (strstr(job->log, "inflate") || strstr(job->log, "deflate"))) {
        job->needed.zlib = true;
        return true;
    }
    if (!job->needed.expat && strstr(job->log, "XML_Parse")) {
        job->needed.expat = true;
        return true;
    }
    return false;
}

static bool compile_and_link(build *job, const words *inputs) {
    while (!workspace_run(job->space, command_line(job, inputs), &job->log))
        if (!job->log || !adapt_to_error(job))
            return false;
    return true;
}

static bool compile(build *job) {
    job->log = NULL;
    if (job->library && large_build_is_wanted(job->made)) {
        words objects = {0};
        run_outcome outcome = large_build_compile(job->space, job->made, &job->compiler, &objects);
        /* If a part fails, the single file below either works or shows what is wrong. */
        if (outcome != RUN_FAILED)
            return outcome == RUN_SUCCEEDED && compile_and_link(job, &objects);
    }
    const char *text =
        job->library ? program_file_without_runtime(job->made) : program_file_standalone(job->made);
    const char *source = workspace_write(job->space, "annotator.c", text);
    return source && compile_and_link(job, &(words){&source, 1});
}

/* Every linker says "undefined" and then the symbol, on one line. */
static bool is_undefined(const char *log, const char *symbol) {
    size_t size = strlen(symbol);
    for (const char *line = log; (line = strstr(line, "undefined")); line++) {
        const char *found = memmem(line, strcspn(line, "\n"), symbol, size);
        if (found && !isalnum((unsigned char)found[size]) && found[size] != '_')
            return true;
    }
    return false;
}

/* Reports the functions of `ccall` that nothing defines, and returns whether there are any. */
static bool report_missing_functions(const build *job) {
    bool any = false;
    for (size_t i = 0; i < job->made->c_functions.count; i++) {
        const c_function *function = &job->made->c_functions.items[i];
        if (job->links.count == 0 || is_undefined(job->log, function->symbol)) {
            translation_report_missing(function);
            any = true;
        }
    }
    return any;
}

/* If the user gave files to --link, a failure is more likely to lie in those. */
static bool library_may_be_at_fault(const build *job) {
    return job->library && job->log && (job->links.count == 0 || strstr(job->log, "libspaniel.a"));
}

/* The user's own files need the header, and may need unwinding tables. */
static bool write_support_files(build *job) {
    if (job->links.count > 0)
        return workspace_write(job->space, "spaniel.h", embedded_template("spaniel.h"));
    if (!(job->asked->given & OPTION_STATIC))
        return true;
    job->script = workspace_write(job->space, LEAN_SCRIPT, embedded_template(LEAN_SCRIPT ".in"));
    return job->script;
}

static bool build_in(workspace *space, void *context) {
    build *job = context;
    space->shows_progress = sp_is_terminal(STDERR_FILENO) && !(job->asked->given & OPTION_QUIET);
    job->space = space;
    if (!write_support_files(job))
        return false;
    bool compiled = compile(job);
    if (!compiled && library_may_be_at_fault(job)) {
        job->library = NULL;
        compiled = compile(job);
    }
    if (!job->log || (!compiled && report_missing_functions(job)))
        return false;
    fputs(job->log, stderr);
    if (!compiled)
        return report_error("the C compiler '%s' failed", job->compiler.items[0]);
    job->bytes = file_read(space->memory, workspace_path(space, "output"), &job->size);
    return job->bytes != NULL;
}

const char *native_build(const request *asked, const translation *made, size_t *size) {
    build job = {.asked = asked,
                 .made = made,
                 .library = toolchain_runtime_library(asked->memory),
                 .needed = program_file_libraries(made),
                 .drops_unused = true};
    /* An instrumented runtime keeps every function alive, and a second try would take long. */
    if (job.library && RUNTIME_LINK_FLAGS[0] != '\0')
        job.needed.pcre2 = true;
    if (!toolchain_link_paths(asked, &job.links) ||
        (job.links.count == 0 && report_missing_functions(&job)))
        return NULL;
    if (!toolchain_find(asked, &job.compiler)) {
        toolchain_report_absence(asked);
        return NULL;
    }
    if (!workspace_use(asked->memory, build_in, &job))
        return NULL;
    *size = job.size;
    return job.bytes;
}
