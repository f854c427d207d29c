/* Reads the command line. Options and operands may come in any order. */
#include "codegen/driver/request.h"

#include "frontend/diagnostics.h"
#include "runtime/host/console.h"
#include "runtime/host/main.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct option {
    const char *name;
    const char *value; /* What its value is called, or NULL if it has none. */
    unsigned bit;
    const char *help;
} option;

static const option options[] = {
    {"-o", "FILE", OPTION_OUTPUT, "where to write; replaced only once complete"},
    {"--output", "FILE", OPTION_OUTPUT, "the same as -o"},
    {"--static", NULL, OPTION_STATIC, "a binary that needs no library on the machine"},
    {"--shared", NULL, OPTION_SHARED, "a shared library, with its header beside it"},
    {"--library", NULL, OPTION_LIBRARY, "functions and no main, with a header beside FILE"},
    {"--no-runtime", NULL, OPTION_NO_RUNTIME, "leave the runtime to -lspaniel"},
    {"--name", "NAME", OPTION_NAME, "call a library's function spaniel_annotator_NAME"},
    {"--formats", "A,B", OPTION_FORMATS, "read and write only these formats, for a smaller result"},
    {"--cc", "CC", OPTION_CC, "the C compiler, in place of $CC"},
    {"--link", "FILE", OPTION_LINK, "C source, object or library with functions for ccall"},
    {"-e", "SOURCE", OPTION_SOURCE, "take the program, or just its rules, from here"},
    {"--watch", NULL, OPTION_WATCH, "run again whenever a source file or an input changes"},
    {"--json", NULL, OPTION_JSON, "write the messages to standard output as JSON"},
    {"--check", NULL, OPTION_CHECK, "change nothing, and exit with 1 if a file would change"},
    {"--stdio", NULL, OPTION_STDIO, "changes nothing; many editors pass it"},
    {"--color", "WHEN", OPTION_COLOR, "colour messages: auto, always or never"},
    {"--quiet", NULL, OPTION_QUIET, "show errors, but no warnings or progress"},
    {"-q", NULL, OPTION_QUIET, NULL},
    {"--help", NULL, OPTION_HELP, "show this text"},
    {"-h", NULL, OPTION_HELP, NULL},
    {"--version", NULL, OPTION_VERSION, "show the version"},
    {"-V", NULL, OPTION_VERSION, NULL},
};

bool report_error(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    fputs("spaniel: error: ", stderr);
    vfprintf(stderr, format, arguments);
    fputc('\n', stderr);
    va_end(arguments);
    return false;
}

int report_usage(const request *asked, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *problem = arena_vformat(asked->memory, format, arguments);
    va_end(arguments);
    report_error("%s\nTry '%s --help'.", problem, asked->command);
    return EXIT_USAGE;
}

bool finish_output(void) {
    if (fflush(stdout) == 0 && !ferror(stdout))
        return true;
    return report_error("cannot write standard output: %s", strerror(errno));
}

bool path_is_folder(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

const char *path_file(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

char *path_stem(arena *memory, const char *path) {
    const char *file = path_file(path);
    const char *dot = strrchr(file, '.');
    return arena_copy(memory, file, dot && dot != file ? (size_t)(dot - file) : strlen(file));
}

bool path_ends_with(const char *path, const char *ending) {
    size_t size = strlen(path), ending_size = strlen(ending);
    return size >= ending_size && strcmp(path + size - ending_size, ending) == 0;
}

void request_describe_options(unsigned allowed) {
    for (const option *entry = options; entry < options + SP_COUNT(options); entry++)
        if (entry->bit & allowed && entry->help)
            printf("  %s %-*s %s\n", entry->name, 19 - (int)strlen(entry->name),
                   entry->value ? entry->value : "", entry->help);
}

/* A value may be attached, as in `--cc=clang` and `-oFILE`. */
static const option *find_option(const char *word, unsigned allowed, const char **attached) {
    for (const option *entry = options; entry < options + SP_COUNT(options); entry++) {
        size_t size = strlen(entry->name);
        if (!(entry->bit & allowed) || strncmp(word, entry->name, size) != 0)
            continue;
        if (word[size] == '\0')
            return entry;
        bool is_long = entry->name[1] == '-';
        if (entry->value && (!is_long || word[size] == '=')) {
            *attached = word + size + is_long;
            return entry;
        }
    }
    return NULL;
}

static void set_option(request *asked, unsigned bit, const char *value) {
    asked->given |= bit;
    if (bit == OPTION_OUTPUT)
        asked->output = value;
    else if (bit == OPTION_CC)
        asked->compiler = value;
    else if (bit == OPTION_NAME)
        asked->name = value;
    else if (bit == OPTION_LINK)
        LIST_ADD(asked->memory, asked->links, value);
    else if (bit == OPTION_FORMATS)
        LIST_ADD(asked->memory, asked->formats, value);
    else if (bit == OPTION_SOURCE)
        LIST_ADD(asked->memory, asked->source_lines, value);
    else if (bit == OPTION_COLOR)
        asked->color = value;
}

static bool report_unknown_option(const request *asked, unsigned allowed, const char *word) {
    sp_suggestion search = {.wanted = arena_copy(asked->memory, word, strcspn(word, "="))};
    for (const option *entry = options; entry < options + SP_COUNT(options); entry++)
        if (entry->bit & allowed && entry->name[1] == '-')
            sp_suggest(&search, entry->name);
    report_usage(asked, "unknown option '%s'%s", word,
                 diagnostics_did_you_mean(asked->memory, &search));
    return false;
}

static bool check_value(const request *asked, const option *found, const char *value) {
    if (found->value && (!value || !*value))
        report_usage(asked, "%s needs a value: %s %s", found->name, found->name, found->value);
    else if (found->bit == OPTION_COLOR && value && strcmp(value, "auto") != 0 &&
             strcmp(value, "always") != 0 && strcmp(value, "never") != 0)
        report_usage(asked, "--color takes auto, always or never, not '%s'", value);
    else
        return true;
    return false;
}

/* Takes the option at `*at`, and moves on to its value if that is the next word. */
static bool take_option(request *asked, unsigned allowed, char ***at) {
    char **first = *at;
    const char *word = *first, *value = NULL;
    const option *found = find_option(word, allowed, &value);
    if (!found && !(allowed & OPTION_OTHERS))
        return report_unknown_option(asked, allowed, word);
    if (!value && (found ? found->value != NULL : sp_option_takes_value(word)) && (*at)[1])
        value = *++*at;
    if (allowed & OPTION_OTHERS && (!found || found->bit & OPTIONS_OF_MESSAGES))
        for (char **taken = first; taken <= *at; taken++)
            LIST_ADD(asked->memory, asked->others, *taken);
    if (!found)
        return true;
    set_option(asked, found->bit, value);
    return check_value(asked, found, value);
}

/* Only once all options are known is it clear whether the first operand is the program. */
static void take_operands(request *asked, unsigned allowed, const words *operands) {
    if (asked->given & OPTION_SOURCE)
        LIST_ADD(asked->memory, asked->programs, INLINE_NAME);
    for (size_t i = 0; i < operands->count; i++) {
        if (allowed & OPTION_INPUTS && asked->programs.count > 0)
            LIST_ADD(asked->memory, asked->inputs, operands->items[i]);
        else
            LIST_ADD(asked->memory, asked->programs, operands->items[i]);
    }
}

bool request_parse(request *asked, unsigned allowed, char **arguments) {
    words operands = {0};
    bool options_ended = false;
    for (char **at = arguments; *at; at++) {
        const char *word = *at;
        if (options_ended || word[0] != '-' || !word[1])
            LIST_ADD(asked->memory, operands, word);
        else if (strcmp(word, "--") == 0)
            options_ended = true;
        else if (!take_option(asked, allowed, &at))
            return false;
    }
    take_operands(asked, allowed, &operands);
    return true;
}

bool request_wants_color(const request *asked) {
    if (asked->color && strcmp(asked->color, "auto") != 0)
        return strcmp(asked->color, "always") == 0;
    return sp_wants_color(SP_COLOR_AUTO, STDERR_FILENO);
}

/* This is apart from its caller, so that the jump clobbers nothing that is read afterwards. */
static int work_within_memory(request *one_file, int (*work)(request *, void *), void *context) {
    if (setjmp(*one_file->memory->on_exhaustion)) {
        report_error("out of memory");
        return EXIT_ERROR;
    }
    return work(one_file, context);
}

int request_for_file(const request *asked, const char *path,
                     int (*work)(request *one_file, void *context), void *context) {
    jmp_buf exhausted;
    arena memory = {.on_exhaustion = &exhausted};
    request one_file = *asked;
    one_file.memory = &memory;
    one_file.programs = (words){&path, 1};
    /* The work may allocate from the request's own arena too. */
    jmp_buf *outer = asked->memory->on_exhaustion;
    asked->memory->on_exhaustion = &exhausted;
    int code = work_within_memory(&one_file, work, context);
    asked->memory->on_exhaustion = outer;
    arena_free(&memory);
    return code;
}
