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
    const struct sp_option *own_options; /* As in sp_command. */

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

typedef struct sp_option_parser {
    sp_options *options;
    sp_console *console;
    sp_buffer problem; /* Completes "--option takes ...". */
    const char *meant; /* A value that is near the wrong one, or NULL. */
} sp_option_parser;

/* One option that a command line may have. */
typedef struct sp_option {
    const char *name;
    const char *operand; /* NULL if it takes none. */
    const char *help;
    unsigned commands; /* Those that take it, unless it is one command's own. */
    /* Either of these: a function that gives false for a bad value, or the place of a flag. */
    bool (*take)(sp_option_parser *parser, const char *value);
    size_t flag;
    const char *short_name; /* May be NULL. */
} sp_option;

#define SP_OPTION_FLAG(member) .flag = offsetof(sp_options, member)

extern const sp_option sp_eval_options[];
extern const sp_option sp_why_options[];

/* The command's option that a word names, or NULL. Sets `*value` to what the word holds after the
 * name, as in `--to=xml` and `-j4`, or to NULL. */
SP_API const sp_option *sp_option_find(const sp_options *options, const char *word,
                                       const char **value);

/* Says what the option takes, such as "a number", and gives false. */
SP_API bool sp_option_expect(sp_option_parser *parser, const char *what);
SP_API bool sp_option_number(const char *value, double least, double most, double *number);
SP_API bool sp_option_take_types(sp_option_parser *parser, const char *value);

/* Fills in options that have only their first two members set. Gives SP_EXIT_DONE, or says what is
 * wrong. In both cases the options need freeing. */
SP_API int sp_options_parse(sp_options *options, const sp_program *program, char **argv,
                            sp_console *console);
SP_API void sp_options_free(sp_options *options);

/* Adds the text of --help. `title` is how the command is called, and `synopsis` follows it. */
SP_API void sp_options_describe(const sp_options *options, const char *title, const char *synopsis,
                                sp_buffer *out);

#endif
