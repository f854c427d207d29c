/* The child is a fork of the server, so it has the unsaved texts. It compiles them in memory, and
 * writes what `spaniel test` would. */
#include "runtime/host/main.h"

/* These come last, because the runtime's inline functions would shadow their short type names. */
#include "codegen/codegen.h"
#include "codegen/driver/editor/test_process.h"
#include "codegen/driver/embedded.h"
#include "codegen/driver/memory/machine_code.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

/* The first two hold for each test, and the others for all the tests of a file. */
#define TEST_SECONDS "2"
#define TEST_MEMORY "256M"
enum { SUITE_SECONDS = 20, SUITE_OUTPUT = 4 << 20 };

enum { CHILD_FINISHED, CHILD_FAILED, CHILD_IS_FOREIGN, CHILD_HAS_ERRORS };

static int run_tests(arena *memory, const language_server *server, const char *path) {
    program_root root = server_root(server, memory, path);
    codegen_options options = {.memory = memory,
                               .standard_files = embedded_standard(),
                               .prepared = embedded_literals(),
                               .unsaved = root.unsaved,
                               .regular_files_only = root.regular_files_only,
                               .hides_warnings = true,
                               .in_memory = true,
                               .with_tests = true};
    codegen_result result = {0};
    if (!codegen_compile(path, &options, &result)) {
        ssize_t written = write(STDERR_FILENO, result.messages.bytes, result.messages.size);
        return written < 0 ? CHILD_FAILED : CHILD_HAS_ERRORS;
    }
    /* Spaniel itself cannot touch a file or the network. C and Java can, and merely opening a file
     * in an editor must not run them. */
    if (result.calls_java || result.c_functions.size > 0)
        return CHILD_IS_FOREIGN;
    translation made = {.memory = memory,
                        .name = "tests",
                        .code = sp_buffer_text(&result.code),
                        .images = result.images,
                        .tables = result.tables};
    const sp_program *compiled = machine_code_make(jit_new(memory), &made);
    if (!compiled)
        return CHILD_FAILED;
    char *arguments[] = {"spaniel test",
                         "-j1",
                         "--color=never",
                         "--quiet",
                         "--timeout=" TEST_SECONDS,
                         "--max-memory=" TEST_MEMORY,
                         NULL};
    int code = sp_run_tests(compiled, SP_COUNT(arguments) - 1, arguments, &(sp_test_totals){0});
    return code == 0 ? CHILD_FINISHED : CHILD_FAILED;
}

static int be_child(const language_server *server, const char *path, int output) {
    int nothing = open("/dev/null", O_RDONLY);
    if (dup2(nothing, STDIN_FILENO) < 0 || dup2(output, STDOUT_FILENO) < 0 ||
        dup2(output, STDERR_FILENO) < 0)
        return CHILD_FAILED;
    signal(SIGALRM, SIG_DFL);
    alarm(SUITE_SECONDS);
    jmp_buf exhausted;
    arena memory = {.on_exhaustion = &exhausted};
    if (setjmp(exhausted))
        return CHILD_FAILED;
    return run_tests(&memory, server, path);
}

void test_process_start(test_process *child, language_server *server, open_document *document) {
    const char *refusal = "the tests were not run, because no process could be started";
    server->tested = document;
    int ends[2];
    if (pipe(ends) != 0) {
        server_report_tests(server, "", refusal);
        return;
    }
    pid_t id = fork();
    if (id == 0) {
        close(ends[0]);
        _exit(be_child(server, sp_buffer_text(&document->path), ends[1]));
    }
    close(ends[1]);
    if (id < 0) {
        close(ends[0]);
        server_report_tests(server, "", refusal);
        return;
    }
    *child = (test_process){.id = id, .pipe = ends[0]};
}

static int wait_for(const test_process *child) {
    int status = 0;
    while (waitpid(child->id, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

static void forget(test_process *child) {
    close(child->pipe);
    sp_buffer_free(&child->output);
    *child = (test_process){0};
}

static const char *remark_on(int status) {
    if (WIFSIGNALED(status) && WTERMSIG(status) == SIGALRM)
        return "the tests take too long for an editor; run them with `spaniel test`";
    if (!WIFEXITED(status) || WEXITSTATUS(status) == CHILD_FAILED)
        return "the tests did not run to their end; run them with `spaniel test`";
    if (WEXITSTATUS(status) == CHILD_IS_FOREIGN)
        return "the editor does not run the tests of a program that calls C or Java; run them "
               "with `spaniel test`";
    return NULL;
}

void test_process_read(test_process *child, language_server *server) {
    char bytes[1 << 16];
    ssize_t size = read(child->pipe, bytes, sizeof bytes);
    if (size < 0 && errno == EINTR)
        return;
    if (size > 0 && child->output.size < SUITE_OUTPUT) {
        /* A program may print NUL, which would hide the rest of the report. */
        for (ssize_t i = 0; i < size; i++)
            sp_buffer_add_byte(&child->output, bytes[i] ? bytes[i] : ' ');
        return;
    }
    if (size != 0)
        kill(child->id, SIGKILL);
    const char *remark = remark_on(wait_for(child));
    server_report_tests(server, sp_buffer_text(&child->output), remark);
    forget(child);
}

void test_process_stop(test_process *child) {
    if (child->id == 0)
        return;
    kill(child->id, SIGKILL);
    wait_for(child);
    forget(child);
}
