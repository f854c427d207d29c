/* An annotator's command line, parsed. */
#ifndef SPANIEL_HOST_OPTIONS_H
#define SPANIEL_HOST_OPTIONS_H

#include "runtime/host/console.h"
#include "runtime/host/formats/format.h"

#define SP_MAX_THREADS 1024

enum { SP_EXIT_DONE, SP_EXIT_ERROR, SP_EXIT_USAGE };

/* Each is a bit, so that an option can list the commands that take it. */
typedef enum sp_command_kind {
    SP_COMMAND_RUN = 1,
    SP_COMMAND_EVAL = 2,
    SP_COMMAND_WHY = 4,
    SP_COMMAND_TEST = 8
} sp_command_kind;

/* Strings in a buffer of pointers. */
#define SP_WORDS(buffer) ((const char *const *)(const void *)(buffer).bytes)
#define SP_WORD_COUNT(buffer) ((buffer).size / sizeof(const char *))

typedef struct SP_SPARSE sp_options {
    sp_command_kind command;
    const sp_format *from, *to; /* NULL unless named. */
    const char *output;         /* NULL for standard output. */
    sp_format_options formats;
    const char *encoding;        /* NULL unless named. */
    sp_buffer inputs, arguments; /* Words of the command line. */
    sp_buffer types, type_names; /* Words, and the text that they point into. */
    unsigned threads;
    double timeout; /* Seconds, or 0. */
    size_t max_memory, max_document;
    double min_f1;
    uint32_t line;      /* Of the rule that `why` is asked about, or 0. */
    sp_slice line_file; /* Its file; empty for the program's own. */
    sp_color_choice color;
    bool overlap, quiet, fail_fast, stats, explain, profile, json, help, version;
} sp_options;

/* Gives SP_EXIT_DONE, or says what is wrong. In both cases the options need freeing. */
SP_API int sp_options_parse(sp_options *options, sp_command_kind command, const sp_program *program,
                            char **argv, sp_console *console);
SP_API void sp_options_free(sp_options *options);

/* Adds the text of --help. `title` is how the command is called, and `synopsis` follows it. */
SP_API void sp_options_describe(const sp_options *options, const char *title, const char *synopsis,
                                sp_buffer *out);

#endif
