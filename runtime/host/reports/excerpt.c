/* Takes a range of a document, and gives a line of text that is safe to show. */
#include "runtime/host/reports/excerpt.h"

#include "runtime/core/text/utf8.h"
#include "runtime/core/values/print.h"
#include "runtime/host/console.h"

#include <inttypes.h>

/* Characters that are shown on each side of a range, and at each end of a long one. */
#define EXCERPT_CONTEXT 30
/* Characters that are shown of a value, or of a line of the program. */
#define EXCERPT_LONGEST 100

static void excerpt_add(sp_buffer *out, const sp_document_text *text, int32_t begin, int32_t end) {
    uint32_t from = sp_text_byte(text, begin);
    sp_add_printable(out, text->bytes + from, sp_text_byte(text, end) - from);
}

static void excerpt_add_shortened(sp_buffer *out, const sp_document_text *text, int32_t begin,
                                  int32_t end) {
    if (end - begin > 3 * EXCERPT_CONTEXT) {
        excerpt_add(out, text, begin, begin + EXCERPT_CONTEXT);
        sp_buffer_add_text(out, " ... ");
        begin = end - EXCERPT_CONTEXT;
    }
    excerpt_add(out, text, begin, end);
}

/* Adds the range in brackets, and the context from `from` to `to`. */
static void excerpt_add_marked(sp_buffer *out, const sp_document_text *text, int32_t from,
                               int32_t begin, int32_t end, int32_t to) {
    excerpt_add(out, text, from, begin);
    sp_buffer_add_byte(out, '[');
    excerpt_add_shortened(out, text, begin, end);
    sp_buffer_add_byte(out, ']');
    excerpt_add(out, text, end, to);
}

void sp_add_excerpt(sp_buffer *out, const sp_document_text *text, int32_t begin, int32_t end) {
    int32_t from = begin > EXCERPT_CONTEXT ? begin - EXCERPT_CONTEXT : 0;
    int32_t to = text->length - end > EXCERPT_CONTEXT ? end + EXCERPT_CONTEXT : text->length;
    sp_buffer_add_text(out, from > 0 ? "..." : "");
    excerpt_add_marked(out, text, from, begin, end, to);
    sp_buffer_add_text(out, to < text->length ? "..." : "");
}

/* Walks from `at` by `step`, which is 1 or -1, and gives where the context ends: at the end of the
 * line, or else at the last space within reach, and then it sets `*is_cut`. */
static int32_t excerpt_context_end(const sp_document_text *text, int32_t at, int step,
                                   bool *is_cut) {
    int32_t last_space = -1;
    for (int i = 0; i <= EXCERPT_CONTEXT; i++, at += step) {
        int32_t next = step > 0 ? at : at - 1;
        char byte = '\n';
        if (next >= 0 && next < text->length)
            byte = text->bytes[sp_text_byte(text, next)];
        if (byte == '\n' || byte == '\r')
            return at;
        if (byte == ' ')
            last_space = at;
    }
    *is_cut = true;
    return last_space >= 0 ? last_space : at;
}

void sp_add_line_excerpt(sp_buffer *out, const sp_document_text *text, int32_t begin, int32_t end) {
    bool is_cut_before = false;
    bool is_cut_after = false;
    int32_t from = excerpt_context_end(text, begin, -1, &is_cut_before);
    int32_t to = excerpt_context_end(text, end, 1, &is_cut_after);
    sp_buffer_add_text(out, is_cut_before ? "..." : "");
    excerpt_add_marked(out, text, from, begin, end, to);
    sp_buffer_add_text(out, is_cut_after ? "..." : "");
}

void sp_add_document_place(sp_buffer *out, const sp_document *document) {
    sp_buffer_add_text(out, document->record->file);
    if (document->record->format->split != NULL)
        sp_buffer_format(out, ":%" PRIu64, document->record->line);
}

void sp_add_quoted(sp_buffer *out, sp_slice text) {
    size_t shown = sp_utf8_skip(text.bytes, text.size, EXCERPT_LONGEST);
    sp_buffer_add_byte(out, '"');
    sp_add_printable(out, text.bytes, shown);
    sp_buffer_add_text(out, shown < text.size ? "...\"" : "\"");
}

void sp_add_source(sp_buffer *out, sp_slice source) {
    const char *at = source.bytes;
    const char *end = at + source.size;
    bool after_space = false;
    for (size_t length = 0; at < end;) {
        const char *start = at;
        if (sp_utf8_next(&at) <= ' ') {
            after_space = length > 0;
            continue;
        }
        if (length >= EXCERPT_LONGEST) {
            sp_buffer_add_text(out, "...");
            return;
        }
        sp_buffer_add_text(out, after_space ? " " : "");
        sp_add_printable(out, start, (size_t)(at - start));
        length += after_space ? 2 : 1;
        after_space = false;
    }
}

void sp_add_source_line(sp_buffer *out, const sp_line *line) {
    sp_add_printable(out, line->file, strlen(line->file));
    sp_buffer_format(out, ":%u: ", line->number);
    sp_add_source(out, (sp_slice){line->text, strlen(line->text)});
}

void sp_add_field_text(sp_vm *vm, sp_buffer *out, sp_value value) {
    value = sp_unwrap(value);
    if (!SP_IS_SEQUENCE(value) && SP_TAG(value) == SP_TAG_SPAN)
        value = SP_STRING(sp_text(vm, SP_AS_SPAN(value)->begin, SP_AS_SPAN(value)->end));
    sp_format_value(vm, out, value);
}

void sp_add_rule_source(sp_buffer *out, const sp_program *program, uint32_t rule) {
    sp_add_source_line(out, sp_site_line(program, program->rules[rule].site));
}
