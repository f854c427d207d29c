/* Takes the words of a command line, and gives options, a message or the text of --help. */
#include "runtime/host/options.h"

#include "runtime/core/text/spelling.h"
#include "runtime/core/values/print.h"
#include "runtime/host/system.h"

#include <ctype.h>
#include <stdio.h>
#include <strings.h>
#include <unistd.h>

#define OPTIONS_DEFAULT_MAX_DOCUMENT ((size_t)1 << 30)
/* As good as no limit, and safe to add to. */
#define OPTIONS_LARGEST_SIZE (SIZE_MAX / 8)

bool sp_option_expect(sp_option_parser *parser, const char *what) {
    sp_buffer_add_text(&parser->problem, what);
    return false;
}

static bool options_format_serves(const sp_format *format, bool reading) {
    if (format->compression != NULL)
        return false;
    return reading ? format->read != NULL : format->write != NULL || format->read == NULL;
}

static void options_list_formats(sp_buffer *out, bool reading) {
    const char *separator = "";
    const sp_format *format;
    for (size_t i = 0; (format = sp_format_at(i)) != NULL; i++) {
        if (options_format_serves(format, reading)) {
            sp_buffer_format(out, "%s%s", separator, format->name);
            separator = ", ";
        }
    }
}

static const sp_format *options_format(sp_option_parser *parser, const char *name, bool reading) {
    const sp_format *format = sp_format_named(name);
    if (format != NULL && (sp_format_is_left_out(format) || options_format_serves(format, reading)))
        return format;
    sp_suggestion suggestion = {.wanted = name};
    for (size_t i = 0; (format = sp_format_at(i)) != NULL; i++)
        if (options_format_serves(format, reading))
            sp_suggest(&suggestion, format->name);
    parser->meant = sp_format_named(name) == NULL ? suggestion.best : NULL;
    sp_option_expect(parser, "one of ");
    options_list_formats(&parser->problem, reading);
    return NULL;
}

static bool options_from(sp_option_parser *parser, const char *value) {
    parser->options->from = options_format(parser, value, true);
    return parser->options->from != NULL;
}

static bool options_to(sp_option_parser *parser, const char *value) {
    parser->options->to = options_format(parser, value, false);
    return parser->options->to != NULL;
}

static bool options_xml(sp_option_parser *parser, SP_UNUSED const char *value) {
    parser->options->formats.no_fields = true;
    return options_to(parser, "xml");
}

static bool options_xcas(sp_option_parser *parser, SP_UNUSED const char *value) {
    return options_to(parser, "xcas");
}

static bool options_output(sp_option_parser *parser, const char *value) {
    bool is_standard = strcmp(value, "-") == 0 || strcmp(value, "/dev/stdout") == 0;
    parser->options->output = is_standard ? NULL : value;
    return *value != '\0' || sp_option_expect(parser, "a file or folder");
}

static bool options_need_utf8(sp_option_parser *parser, const char *value) {
    return sp_utf8_valid_size(value, strlen(value)) == strlen(value) ||
           sp_option_expect(parser, "text in UTF-8");
}

bool sp_option_take_types(sp_option_parser *parser, const char *value) {
    sp_buffer *names = &parser->options->type_names;
    size_t before = names->size;
    const char *at = value + strspn(value, ", ");
    while (*at != '\0') {
        size_t size = strcspn(at, ",");
        while (at[size - 1] == ' ')
            size--;
        sp_buffer_add(names, at, size);
        sp_buffer_add_byte(names, '\0');
        at += size;
        at += strspn(at, ", ");
    }
    if (names->size == before && !names->failed)
        return sp_option_expect(parser, "type names with commas between them");
    return options_need_utf8(parser, value);
}

static bool options_argument(sp_option_parser *parser, const char *value) {
    sp_buffer_add(&parser->options->arguments, &value, sizeof value);
    return options_need_utf8(parser, value);
}

static bool options_text_field(sp_option_parser *parser, const char *value) {
    parser->options->formats.text_field = value;
    return *value != '\0' ? options_need_utf8(parser, value) : sp_option_expect(parser, "a name");
}

static bool options_encoding(sp_option_parser *parser, const char *value) {
    parser->options->encoding = value;
    if (sp_encoding_exists(value))
        return true;
    sp_describe_encodings(&parser->problem);
    return false;
}

static bool options_color(sp_option_parser *parser, const char *value) {
    static const char *const names[] = {
        [SP_COLOR_AUTO] = "auto", [SP_COLOR_ALWAYS] = "always", [SP_COLOR_NEVER] = "never"};
    for (size_t i = 0; i < SP_COUNT(names); i++) {
        if (strcmp(value, names[i]) == 0) {
            parser->options->color = (sp_color_choice)i;
            parser->console->color = sp_wants_color(parser->options->color, STDERR_FILENO);
            return true;
        }
    }
    return sp_option_expect(parser, "auto, always or never");
}

bool sp_option_number(const char *value, double least, double most, double *number) {
    return sp_parse_float(value, strlen(value), number) && *number >= least && *number <= most;
}

static bool options_threads(sp_option_parser *parser, const char *value) {
    double number;
    if (sp_option_number(value, 1, SP_MAX_THREADS, &number) && (unsigned)number == number) {
        parser->options->threads = (unsigned)number;
        return true;
    }
    sp_buffer_format(&parser->problem, "a whole number from 1 to %d", SP_MAX_THREADS);
    return false;
}

static bool options_timeout(sp_option_parser *parser, const char *value) {
    return sp_option_number(value, 1e-9, 1e12, &parser->options->timeout) ||
           sp_option_expect(parser, "a number of seconds above 0");
}

/* Reads `512`, `64k`, `1.5G`, `10MB` or `10 MiB`. Each unit is 1,024 of the one before. */
static bool options_size(sp_option_parser *parser, const char *value, size_t *size) {
    static const char units[] = "KMGT";
    size_t digits = strspn(value, "0123456789.");
    const char *suffix = value + digits + (value[digits] == ' ');
    const char *unit = *suffix != '\0' ? strchr(units, toupper((unsigned char)*suffix)) : NULL;
    if (unit != NULL)
        suffix += strcasecmp(suffix + 1, "iB") == 0 ? 2 : 1;
    double number = 0;
    bool is_size =
        sp_parse_float(value, digits, &number) && (*suffix == '\0' || strcasecmp(suffix, "B") == 0);
    if (unit != NULL)
        number *= (double)((uint64_t)1 << 10 * (unit - units + 1));
    *size = number < (double)OPTIONS_LARGEST_SIZE ? (size_t)number : OPTIONS_LARGEST_SIZE;
    return (is_size && *size > 0) || sp_option_expect(parser, "a size such as 500K, 64M or 2G");
}

static bool options_max_memory(sp_option_parser *parser, const char *value) {
    return options_size(parser, value, &parser->options->max_memory);
}

static bool options_max_document(sp_option_parser *parser, const char *value) {
    return options_size(parser, value, &parser->options->max_document);
}

enum {
    OPTIONS_WRITING = SP_COMMAND_RUN | SP_COMMAND_EVAL,
    OPTIONS_READING = OPTIONS_WRITING | SP_COMMAND_WHY,
    OPTIONS_ALL = OPTIONS_READING | SP_COMMAND_TEST
};

static const sp_option options_table[] = {
    {"--from", "FORMAT", "the input's format; by default its extension's, or text", OPTIONS_READING,
     .take = options_from},
    {"--to", "FORMAT", "the output's format; by default that of -o, else jsonl or xml",
     OPTIONS_WRITING, .take = options_to},
    {"-x", NULL, "the same as --to xml --no-fields", OPTIONS_WRITING, .take = options_xml},
    {"-u", NULL, "the same as --to xcas", OPTIONS_WRITING, .take = options_xcas},
    {"--output", "PATH", "write to this file, or to a file for each input in this folder",
     OPTIONS_WRITING, .take = options_output, .short_name = "-o"},
    {"--types", "A,B", "write, redact or score only these types", OPTIONS_WRITING,
     .take = sp_option_take_types},
    {"--no-fields", NULL, "write no fields", OPTIONS_WRITING, SP_OPTION_FLAG(formats.no_fields)},
    {"--arg", "VALUE", "the next parameter of main", OPTIONS_ALL, .take = options_argument},
    {"--text-field", "NAME", "the key or column that holds the text; by default text",
     OPTIONS_READING, .take = options_text_field},
    {"--encoding", "NAME", "the input's encoding; by default it is recognised", OPTIONS_READING,
     .take = options_encoding},
    {"-j", "N", "threads; by default one for each core", OPTIONS_ALL, .take = options_threads},
    {"--timeout", "SECONDS", "stop a document that takes longer", OPTIONS_ALL,
     .take = options_timeout},
    {"--max-memory", "SIZE", "stop a document that needs more; by default half of all", OPTIONS_ALL,
     .take = options_max_memory},
    {"--max-document", "SIZE", "leave out a larger document; by default 1G", OPTIONS_READING,
     .take = options_max_document},
    {"--fail-fast", NULL, "stop at the first document that fails", OPTIONS_READING,
     SP_OPTION_FLAG(fail_fast)},
    {"--stats", NULL, "show counts, speed and the rules that never matched", OPTIONS_ALL,
     SP_OPTION_FLAG(stats)},
    {"--explain", NULL, "give each annotation its source line, as the field postedBy",
     OPTIONS_WRITING, SP_OPTION_FLAG(explain)},
    {"--profile", NULL, "show the time taken by each procedure and pattern", OPTIONS_WRITING,
     SP_OPTION_FLAG(profile)},
    {"--quiet", NULL, "show no warnings and no progress", OPTIONS_ALL, SP_OPTION_FLAG(quiet),
     .short_name = "-q"},
    {"--color", "WHEN", "use colour: auto, always or never", OPTIONS_ALL, .take = options_color},
    {"--help", NULL, "show this text", OPTIONS_ALL, SP_OPTION_FLAG(help), .short_name = "-h"},
    {"--version", NULL, "show the version", OPTIONS_ALL, SP_OPTION_FLAG(version),
     .short_name = "-V"},
};

/* The options that the command takes, from index 0 until NULL. Its own come first. */
static const sp_option *options_at(const sp_options *options, size_t index) {
    if (options->own_options != NULL) {
        for (const sp_option *entry = options->own_options; entry->name != NULL; entry++)
            if (index-- == 0)
                return entry;
    }
    for (size_t i = 0; i < SP_COUNT(options_table); i++)
        if ((options_table[i].commands & options->command) != 0 && index-- == 0)
            return &options_table[i];
    return NULL;
}

/* The entry's name that the word is spelt like: the short one unless it starts with `--`. */
static const char *options_name_for(const sp_option *entry, const char *word) {
    return entry->short_name != NULL && word[1] != '-' ? entry->short_name : entry->name;
}

const sp_option *sp_option_find(const sp_options *options, const char *word, const char **value) {
    const sp_option *entry;
    for (size_t i = 0; word[0] == '-' && (entry = options_at(options, i)) != NULL; i++) {
        const char *name = options_name_for(entry, word);
        size_t size = strlen(name);
        if (strncmp(word, name, size) != 0)
            continue;
        const char *rest = word + size;
        bool is_long = name[1] == '-';
        if (*rest == '\0')
            *value = NULL;
        else if (is_long && *rest == '=')
            *value = rest + 1;
        else if (!is_long && entry->operand != NULL)
            *value = rest;
        else
            continue;
        return entry;
    }
    return NULL;
}

/* The long option that the word is a start of, or else the one that it is nearest to; or NULL. The
 * dashes are not compared, since they would make all short names look alike. */
static const char *options_meant(const sp_options *options, const char *word) {
    char wanted[32];
    word += strspn(word, "-");
    snprintf(wanted, sizeof wanted, "%.*s", (int)strcspn(word, "="), word);
    sp_suggestion suggestion = {.wanted = wanted};
    const sp_option *entry;
    for (size_t i = 0; (entry = options_at(options, i)) != NULL; i++) {
        if (entry->name[1] != '-')
            continue;
        if (strlen(wanted) > 1 && strncmp(entry->name + 2, wanted, strlen(wanted)) == 0)
            return entry->name + 2;
        sp_suggest(&suggestion, entry->name + 2);
    }
    return suggestion.best;
}

static void options_refuse(const sp_options *options, const char *word, sp_console *console) {
    const char *meant = options_meant(options, word);
    if (meant != NULL)
        sp_console_say(console, SP_SEVERITY_ERROR, "there is no option '%s'; did you mean --%s?",
                       word, meant);
    else
        sp_console_say(console, SP_SEVERITY_ERROR, "there is no option '%s'; --help lists them",
                       word);
}

/* Takes the option at `**words` and its value, and leaves `*words` at the last word used. */
static bool options_take(sp_options *options, char ***words, sp_console *console) {
    const char *value;
    const sp_option *entry = sp_option_find(options, **words, &value);
    if (entry == NULL) {
        options_refuse(options, **words, console);
        return false;
    }
    const char *name = options_name_for(entry, **words);
    if (entry->operand != NULL && value == NULL) {
        *words += 1;
        value = **words;
    }
    if ((entry->operand == NULL) != (value == NULL)) {
        sp_console_say(console, SP_SEVERITY_ERROR, "%s %s%s", name,
                       value == NULL ? "must be followed by " : "takes no value",
                       value == NULL ? entry->operand : "");
        return false;
    }
    if (entry->take == NULL) {
        *(bool *)((char *)options + entry->flag) = true;
        return true;
    }
    sp_option_parser parser = {.options = options, .console = console};
    bool taken = entry->take(&parser, value);
    console->lacked_memory |= parser.problem.failed;
    if (parser.problem.failed)
        sp_console_say(console, SP_SEVERITY_ERROR, "out of memory");
    else if (!taken && parser.meant != NULL)
        sp_console_say(console, SP_SEVERITY_ERROR, "%s takes %s, not '%s'; did you mean %s?", name,
                       sp_buffer_text(&parser.problem), value, parser.meant);
    else if (!taken)
        sp_console_say(console, SP_SEVERITY_ERROR, "%s takes %s, not '%s'", name,
                       sp_buffer_text(&parser.problem), value != NULL ? value : "");
    sp_buffer_free(&parser.problem);
    return taken;
}

static void options_complete(sp_options *options, const sp_program *program) {
    const sp_buffer *names = &options->type_names;
    for (size_t at = 0; at < names->size && !names->failed; at += strlen(names->bytes + at) + 1)
        sp_buffer_add(&options->types, &(const char *){names->bytes + at}, sizeof(const char *));
    options->formats.types = SP_WORDS(options->types);
    options->formats.type_count = SP_WORD_COUNT(options->types);
    options->formats.scoring = options->command == SP_COMMAND_EVAL;
    options->formats.program_name = program->name;
    options->formats.color = options->output == NULL ? sp_wants_color(options->color, STDOUT_FILENO)
                                                     : options->color == SP_COLOR_ALWAYS;
    if (options->threads == 0)
        options->threads = (program->uses & SP_USES_FOREIGN) != 0 ? 1 : sp_count_cores();
    if (options->max_memory == 0)
        options->max_memory = sp_memory_size() / 2;
}

int sp_options_parse(sp_options *options, const sp_program *program, char **argv,
                     sp_console *console) {
    options->max_document = OPTIONS_DEFAULT_MAX_DOCUMENT;
    bool only_inputs = false;
    for (char **words = argv; *words != NULL; words++) {
        if (only_inputs || (*words)[0] != '-' || (*words)[1] == '\0')
            sp_buffer_add(&options->inputs, words, sizeof *words);
        else if (strcmp(*words, "--") == 0)
            only_inputs = true;
        else if (!options_take(options, &words, console))
            return SP_EXIT_USAGE;
    }
    options_complete(options, program);
    console->quiet = options->quiet;
    if (!options->inputs.failed && !options->arguments.failed && !options->types.failed &&
        !options->type_names.failed)
        return SP_EXIT_DONE;
    sp_console_say(console, SP_SEVERITY_ERROR, "out of memory");
    return SP_EXIT_ERROR;
}

void sp_options_free(sp_options *options) {
    sp_buffer_free(&options->inputs);
    sp_buffer_free(&options->arguments);
    sp_buffer_free(&options->types);
    sp_buffer_free(&options->type_names);
}

void sp_options_describe(const sp_options *options, const char *title, const char *synopsis,
                         sp_buffer *out) {
    sp_buffer_add_text(out, "Usage: ");
    sp_add_printable(out, title, strlen(title));
    sp_buffer_format(out, " [OPTION...] %s\n", synopsis);
    if ((options->command & OPTIONS_READING) != 0)
        sp_buffer_add_text(out,
                           "An input is a file, a folder, or - for standard input, the default.\n");
    sp_buffer_add_byte(out, '\n');
    const sp_option *entry;
    for (size_t i = 0; (entry = options_at(options, i)) != NULL; i++) {
        char usage[32];
        snprintf(usage, sizeof usage, "%s%s%s %s", entry->short_name ? entry->short_name : "",
                 entry->short_name ? ", " : "", entry->name, entry->operand ? entry->operand : "");
        sp_buffer_format(out, "  %-20s %s\n", usage, entry->help);
    }
    if ((options->command & OPTIONS_READING) != 0) {
        sp_buffer_add_text(out, "\nFormats in:  ");
        options_list_formats(out, true);
        if ((options->command & OPTIONS_WRITING) != 0) {
            sp_buffer_add_text(out, "\nFormats out: ");
            options_list_formats(out, false);
        }
        sp_buffer_add_byte(out, '\n');
    }
    sp_buffer_add_text(out, "\nExit code 0: all done. 1: an error in the program, an input or the "
                            "output.\n2: a wrong command line.\n");
}
