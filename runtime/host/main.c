/* Takes a program and a command line, carries out one command, and gives the exit code. */
#include "runtime/host/main.h"

#include "runtime/host/run.h"

#include <signal.h>
#include <unistd.h>

static int host_dispatch(sp_run *run, const char *title) {
    if (!run->options->help && !run->options->version)
        return run->command->carry_out(run);
    sp_buffer text = {0};
    if (run->options->help)
        sp_options_describe(run->options, title, run->command->synopsis, &text);
    else
        sp_buffer_format(&text, "%s (spaniel " SPANIEL_VERSION ")\n", run->program->name);
    sp_run_show(run, STDOUT_FILENO, &text);
    return SP_EXIT_DONE;
}

/* A failed write must give an error number and not end the process, so that drafts are removed.
 * After that, a closed pipe ends the process as it ends any filter. */
int sp_command_main(const sp_command *command, const sp_program *program, int argc, char **argv,
                    void *findings) {
    const char *title = argc > 0 ? argv[0] : program->name;
    const char *slash = strrchr(title, '/');
    title = slash != NULL ? slash + 1 : title;
    void (*on_closed_pipe)(int) = signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);

    sp_console console;
    bool is_subcommand = strncmp(title, "spaniel ", strlen("spaniel ")) == 0;
    sp_console_open(&console, is_subcommand ? "spaniel" : title);
    sp_options options = {.command = command->kind};
    options.own_options = command->own_options;
    sp_run run = {.command = command,
                  .program = program,
                  .options = &options,
                  .console = &console,
                  .findings = findings};
    char **words = argc > 0 ? argv + 1 : argv;
    int code = sp_options_parse(&options, program, words, &console);
    if (code == SP_EXIT_DONE)
        code = host_dispatch(&run, title);
    sp_options_free(&options);
    sp_console_close(&console);

    if (run.pipe_closed) {
        signal(SIGPIPE, on_closed_pipe);
        raise(SIGPIPE);
    }
    if ((code == SP_EXIT_DONE && run.stopping) || console.lacked_memory)
        code = SP_EXIT_ERROR;
    if (run.end_process != NULL && !command->is_repeated)
        run.end_process(code);
    return code;
}

int sp_run_plainly(sp_run *run) {
    int code = sp_run_open(run);
    if (code == SP_EXIT_DONE)
        code = sp_run_documents(run);
    sp_run_close(run);
    return code;
}

int sp_main(const sp_program *program, int argc, char **argv) {
    static const sp_command command = {.kind = SP_COMMAND_RUN,
                                       .synopsis = "[INPUT...]\n\nAnnotates documents.",
                                       .carry_out = sp_run_plainly};
    return sp_command_main(&command, program, argc, argv, NULL);
}
