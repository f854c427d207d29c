/* Turns the report of `spaniel test` into diagnostics. A failure has one of these forms:
 *
 *     doses.spl:6: test "<Dose>5 ml</Dose>";         The wrong annotations were posted. The
 *       missing Dose: [5 ml]                         indented lines say why.
 *
 *     doses.spl:3:15: error: division by zero        The program failed. Without the last line,
 *       in the document of the test at doses.spl:7   the fault is in the test's own text.
 */
#include "frontend/server/exchange.h"
#include "frontend/source.h"

#include <stdlib.h>

#define IN_TEST "  in the document of the test at "

typedef struct test_report {
    exchange *call;
    const source_file *file;
    uint32_t first_test; /* Its line, from 1. */
    const char *error;   /* The last error, until it is known which test it belongs to. */
} test_report;

static void add_on_line(test_report *report, unsigned long line, int severity,
                        const char *message) {
    const source_file *file = report->file;
    if (line == 0 || line > file->line_starts.count)
        line = report->first_test;
    position at = {file, file->line_starts.items[line - 1]};
    size_t size = source_locate(at).size, indentation = strspn(file->text + at.offset, " \t");
    at.offset += (uint32_t)indentation;
    problems_begin(report->call, report->call->result, at, size - indentation, severity, message);
    sp_buffer_add_byte(report->call->result, '}');
}

/* The line's number if the text starts with a place in the tested file; else 0. */
static unsigned long line_named(const test_report *report, const char *text, char **rest) {
    size_t size = strlen(report->file->name);
    if (strncmp(text, report->file->name, size) != 0 || text[size] != ':')
        return 0;
    return strtoul(text + size + 1, rest, 10);
}

/* Adds a line of the report, and leaves the tested file's folder out of the paths in it. */
static void add_shortened(const test_report *report, sp_buffer *out, const char *text) {
    const char *path = report->file->name, *slash = strrchr(path, '/');
    size_t folder = slash && slash > path ? (size_t)(slash - path) + 1 : 0;
    while (*text) {
        if (folder > 0 && strncmp(text, path, folder) == 0)
            text += folder;
        else
            sp_buffer_add_byte(out, *text++);
    }
}

/* `line` is 0 if the error names no test, and then it shows at its own place. */
static void flush_error(test_report *report, unsigned long line) {
    if (!report->error)
        return;
    char *rest;
    sp_buffer *message = arena_buffer(report->call->memory);
    add_shortened(report, message, report->error);
    add_on_line(report, line ? line : line_named(report, report->error, &rest), SEVERITY_ERROR,
                sp_buffer_text(message));
    report->error = NULL;
}

/* Takes the indented lines that come next. */
static void add_mismatch(test_report *report, unsigned long line, char **lines) {
    sp_buffer *message = arena_buffer(report->call->memory);
    while (*lines && strncmp(*lines, "  ", 2) == 0) {
        if (message->size > 0)
            sp_buffer_add_byte(message, '\n');
        add_shortened(report, message, strsep(lines, "\n") + 2);
    }
    if (message->size > 0)
        add_on_line(report, line, SEVERITY_ERROR, sp_buffer_text(message));
}

static void read_report(test_report *report, char *lines) {
    for (char *text; (text = strsep(&lines, "\n"));) {
        char *rest = text;
        unsigned long line = line_named(report, text, &rest);
        if (line > 0 && strncmp(rest, ": ", 2) == 0) {
            add_mismatch(report, line, &lines);
        } else if (strncmp(text, IN_TEST, strlen(IN_TEST)) == 0) {
            flush_error(report,
                        strtoul(strrchr(text, ':') ? strrchr(text, ':') + 1 : "", NULL, 10));
        } else if (text[0] != ' ' && strstr(text, ": error: ")) {
            flush_error(report, 0);
            report->error = text;
        }
    }
    flush_error(report, 0);
}

void failed_tests_publish(exchange *call, const char *output, const char *remark) {
    test_report report = {.call = call, .file = document_source(call)};
    const token *word = lexer_scan(call->memory, report.file).tokens.items;
    while (word->kind != TOKEN_END && word->kind != TOKEN_TEST)
        word++;
    report.first_test = source_locate(word->at).line;
    read_report(&report, arena_format(call->memory, "%s", output));
    if (remark)
        add_on_line(&report, report.first_test, SEVERITY_WARNING, remark);
    if (call->result->failed)
        arena_give_up(call->memory);
    problems_publish(call, sp_buffer_text(call->result));
}
