/* The options that only `eval` or only `why` takes. */
#include "runtime/host/main.h"
#include "runtime/host/options.h"

static bool own_options_min_f1(sp_option_parser *parser, const char *value) {
    return sp_option_number(value, 0, 1, &parser->options->min_f1) ||
           sp_option_expect(parser, "a number from 0 to 1");
}

const sp_option sp_eval_options[] = {
    {"--overlap", NULL, "count a span that overlaps a gold one of its type as a hit",
     SP_OPTION_FLAG(overlap)},
    {"--json", NULL, "give the scores as JSON", SP_OPTION_FLAG(json)},
    {"--min-f1", "X", "exit with 1 if F1 over all types is below X, from 0 to 1",
     .take = own_options_min_f1},
    {0},
};

static bool own_options_line(sp_option_parser *parser, const char *value) {
    const char *colon = strrchr(value, ':');
    if (colon != NULL) {
        parser->options->line_file = (sp_slice){value, (size_t)(colon - value)};
        value = colon + 1;
    }
    double number;
    if (!sp_option_number(value, 1, UINT32_MAX, &number) || (uint32_t)number != number)
        return sp_option_expect(parser, "the number of a line");
    parser->options->line = (uint32_t)number;
    return true;
}

const sp_option sp_why_options[] = {
    {"--line", "N", "explain only the rule on this line; FILE:N names an import",
     .take = own_options_line},
    {"--types", "A,B", "explain only the rules that post these types",
     .take = sp_option_take_types},
    {0},
};

bool sp_option_takes_value(const char *word) {
    static const sp_options commands[] = {
        {.command = SP_COMMAND_EVAL, .own_options = sp_eval_options},
        {.command = SP_COMMAND_WHY, .own_options = sp_why_options}};
    for (size_t i = 0; i < SP_COUNT(commands); i++) {
        const char *value;
        const sp_option *entry = sp_option_find(&commands[i], word, &value);
        if (entry != NULL)
            return entry->operand != NULL && value == NULL;
    }
    return false;
}
