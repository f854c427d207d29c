/* Keeps messages as they come, and renders them in the order of the source, each one once. */
#include "frontend/diagnostics.h"

#include "frontend/source.h"
#include "runtime/core/message.h"

#include <locale.h>
#include <stdlib.h>
#include <wchar.h>

static diagnostic *record(diagnostics *report, position at, bool is_error, const char *message) {
    diagnostic *entry = ARENA_NEW(report->memory, diagnostic);
    *entry = (diagnostic){.at = at, .is_error = is_error, .message = message};
    LIST_ADD(report->memory, report->entries, entry);
    report->error_count += is_error;
    return entry;
}

diagnostic *diagnose_error(diagnostics *report, position at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(report->memory, format, arguments);
    va_end(arguments);
    return record(report, at, true, message);
}

diagnostic *diagnose_warning(diagnostics *report, position at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(report->memory, format, arguments);
    va_end(arguments);
    return record(report, at, false, message);
}

const char *diagnostics_did_you_mean(arena *memory, const sp_suggestion *suggestion) {
    return suggestion->best ? arena_format(memory, "; did you mean '%s'?", suggestion->best) : "";
}

quick_fix diagnostics_replace_word(position at, const char *word, const char *replacement) {
    if (at.offset == POSITION_WHOLE_FILE)
        return (quick_fix){.kind = FIX_NONE};
    const char *text = at.file->text;
    if (text[at.offset] == '"' || text[at.offset] == '`' || text[at.offset] == '@')
        at.offset++;
    size_t size = strlen(word);
    if (strncmp(text + at.offset, word, size) != 0)
        return (quick_fix){.kind = FIX_NONE};
    return (quick_fix){FIX_REPLACE, at, size, replacement};
}

hint diagnostics_suggest(arena *memory, position at, const sp_suggestion *suggestion) {
    hint advice = {.text = diagnostics_did_you_mean(memory, suggestion)};
    if (suggestion->best)
        advice.fix = diagnostics_replace_word(at, suggestion->wanted, suggestion->best);
    return advice;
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

static int terminal_width(uint32_t character) {
    int width = wcwidth((wchar_t)character);
    return width < 0 ? 1 : width;
}

static void add_diagnostic(sp_buffer *out, const diagnostic *entry, bool color) {
    sp_message message = {.file = entry->at.file->name,
                          .is_warning = !entry->is_error,
                          .color = color,
                          .width = terminal_width};
    if (entry->at.offset != POSITION_WHOLE_FILE) {
        location spot = source_locate(entry->at);
        message.line = spot.line;
        message.column = spot.column;
        message.source = spot.text;
        message.source_size = spot.size;
        message.caret = entry->at.file->text + entry->at.offset;
    }
    sp_format_message(out, &message, entry->message);
}

void diagnostics_settle(diagnostics *report) {
    diagnostic **entries = report->entries.items;
    if (report->entries.count == 0)
        return;
    qsort(entries, report->entries.count, sizeof *entries, compare_diagnostics);
    bool shows_warnings = !report->text_skipped && !report->hides_warnings;
    size_t kept = 0;
    for (size_t i = 0; i < report->entries.count; i++) {
        bool repeated = kept > 0 && compare_diagnostics(&entries[kept - 1], &entries[i]) == 0;
        if (!repeated && (entries[i]->is_error || shows_warnings))
            entries[kept++] = entries[i];
    }
    report->entries.count = kept;
}

void diagnostics_render(diagnostics *report, bool color, sp_buffer *out) {
    diagnostics_settle(report);
    if (report->entries.count == 0)
        return;
    /* wcwidth knows wide and combining characters only in a UTF-8 locale. */
    locale_t unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
    locale_t previous = uselocale(unicode);
    for (size_t i = 0; i < report->entries.count; i++)
        add_diagnostic(out, report->entries.items[i], color);
    uselocale(previous);
    if (unicode)
        freelocale(unicode);
}
