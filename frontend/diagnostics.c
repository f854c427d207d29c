/* Keeps messages as they come, and renders them as `file:line:column: error: what`, the source line
 * and a caret. Nothing from a program reaches the terminal as a control character. */
#include "frontend/diagnostics.h"

#include "frontend/source.h"
#include "runtime/core/utf8.h"
#include "runtime/formats/decode.h"

#include <locale.h>
#include <stdlib.h>
#include <wchar.h>

/* A longer line is cut to a window around the caret. Both count code points. */
enum { LONGEST_WHOLE_LINE = 160, WINDOW_RADIUS = 60 };

typedef struct diagnostic {
    position at;
    bool is_error;
    const char *message;
} diagnostic;

static void record(diagnostics *report, position at, bool is_error, const char *message) {
    diagnostic *entry = ARENA_NEW(report->memory, diagnostic);
    *entry = (diagnostic){at, is_error, message};
    LIST_ADD(report->memory, report->entries, entry);
    report->error_count += is_error;
}

void diagnose_error(diagnostics *report, position at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(report->memory, format, arguments);
    va_end(arguments);
    record(report, at, true, message);
}

void diagnose_warning(diagnostics *report, position at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(report->memory, format, arguments);
    va_end(arguments);
    record(report, at, false, message);
}

static int compare_diagnostics(const void *left, const void *right) {
    const diagnostic *a = *(diagnostic *const *)left, *b = *(diagnostic *const *)right;
    if (a->at.file != b->at.file)
        return a->at.file->index < b->at.file->index ? -1 : 1;
    if (a->at.offset != b->at.offset)
        return a->at.offset < b->at.offset ? -1 : 1;
    if (a->is_error != b->is_error)
        return a->is_error ? -1 : 1;
    return strcmp(a->message, b->message);
}

/* What a terminal would obey or hide: controls, separators and marks of direction. */
static bool is_unprintable(uint32_t c) {
    return (c < 0x20 && c != '\t') || (c >= 0x7F && c < 0xA0) || (c >= 0x2028 && c <= 0x202E) ||
           (c >= 0x2066 && c <= 0x2069) || c == 0x200B || c == 0xFEFF;
}

static void add_visible(sp_buffer *out, const char *text, size_t size) {
    for (const char *end = text + size; text < end;) {
        for (const char *valid_end = text + sp_utf8_valid_size(text, (size_t)(end - text));
             text < valid_end;) {
            uint32_t code_point = sp_utf8_next(&text);
            if (is_unprintable(code_point))
                sp_buffer_format(out, "<U+%04X>", code_point);
            else
                sp_buffer_add_code_point(out, code_point);
        }
        if (text < end)
            sp_buffer_format(out, "<%02X>", (unsigned char)*text++);
    }
}

/* Blanks as wide as add_visible's rendering of the same text. */
static void add_padding(sp_buffer *out, const char *text, const char *end) {
    while (text < end) {
        uint32_t code_point = sp_utf8_next(&text);
        int width = is_unprintable(code_point) ? (int)strlen("<U+0000>") : wcwidth(code_point);
        if (code_point == '\t')
            sp_buffer_add_byte(out, '\t');
        else
            sp_buffer_format(out, "%*s", width < 0 ? 1 : width, "");
    }
}

static void add_styled(sp_buffer *out, const char *style, const char *text) {
    if (style)
        sp_buffer_format(out, "\033[%sm", style);
    add_visible(out, text, strlen(text));
    if (style)
        sp_buffer_add_text(out, "\033[0m");
}

static void add_excerpt(sp_buffer *out, location line, const char *caret, bool color) {
    const char *start = line.text, *end = line.text + line.size;
    if (caret > end)
        caret = end;
    if (sp_utf8_skip(start, line.size, LONGEST_WHOLE_LINE) < line.size) {
        start = caret;
        for (int i = 0; i < WINDOW_RADIUS && start > line.text; i++)
            sp_utf8_previous(&start);
        end = caret + sp_utf8_skip(caret, (size_t)(end - caret), WINDOW_RADIUS);
    }
    bool cut = start > line.text;
    sp_buffer_add_text(out, cut ? "..." : "");
    add_visible(out, start, (size_t)(end - start));
    sp_buffer_format(out, "%s\n%s", end < line.text + line.size ? "..." : "", cut ? "   " : "");
    add_padding(out, start, caret);
    add_styled(out, color ? "1;32" : NULL, "^");
    sp_buffer_add_byte(out, '\n');
}

static void add_message(sp_buffer *out, const diagnostic *entry, bool color) {
    const char *style = entry->is_error ? "1;31" : "1;35";
    sp_buffer_add_text(out, ": ");
    add_styled(out, color ? style : NULL, entry->is_error ? "error:" : "warning:");
    sp_buffer_add_byte(out, ' ');
    add_styled(out, color ? "1" : NULL, entry->message);
    sp_buffer_add_byte(out, '\n');
}

static void add_diagnostic(sp_buffer *out, const diagnostic *entry, bool color) {
    add_styled(out, NULL, entry->at.file->name);
    if (entry->at.offset == POSITION_WHOLE_FILE) {
        add_message(out, entry, color);
        return;
    }
    location line = source_locate(entry->at);
    sp_buffer_format(out, ":%u:%u", line.line, line.column);
    add_message(out, entry, color);
    add_excerpt(out, line, entry->at.file->text + entry->at.offset, color);
}

void diagnostics_render(diagnostics *report, bool color, sp_buffer *out) {
    diagnostic **entries = report->entries.items;
    if (report->entries.count == 0)
        return;
    qsort(entries, report->entries.count, sizeof *entries, compare_diagnostics);
    /* wcwidth knows wide and combining characters only in a UTF-8 locale. */
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t previous = uselocale(unicode);
    for (size_t i = 0; i < report->entries.count; i++) {
        bool repeated = i > 0 && compare_diagnostics(&entries[i - 1], &entries[i]) == 0;
        if (!repeated && (entries[i]->is_error || !report->text_skipped))
            add_diagnostic(out, entries[i], color);
    }
    uselocale(previous);
    if (unicode)
        freelocale(unicode);
}
