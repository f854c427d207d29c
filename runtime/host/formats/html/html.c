/* Takes documents and gives a page that shows them: the fixed text of templates/page/, and then an
 * element for each document, which holds this JSON for templates/page/page.corpus.js to read.
 *
 *     {"id": NAME, "text": TEXT, "posted": COUNT, "self": INDEX,
 *      "spans": [[BEGIN, END, TYPE, VERDICT, SOURCE, [[NAME, VALUE]...]]...],
 *      "types": [NAME...], "sources": [[PLACE, CODE]...], "reasons": [[INDEX, TEXT]...]}
 *
 * The first COUNT spans are the annotations. The rest are those that a field refers to, and the
 * document itself. TYPE and SOURCE are indexes, or -1. A VALUE is a string, an array,
 * {"span": INDEX}, {"pairs": [[KEY, VALUE]...]} or {"plain": TEXT}. */
#include "runtime/host/formats/html/html.h"

#include "runtime/core/values/builtins.h"
#include "runtime/host/formats/corpus/words.h"
#include "runtime/host/formats/html/page.h"
#include "runtime/host/reports/excerpt.h"

#include <stdlib.h>
#include <time.h>

/* The page may load nothing, but under --watch it looks at its own file in a frame. */
#define HTML_NO_FRAMES "frame-src 'none'"
#define HTML_OWN_FRAMES "frame-src 'self' file:"

/* Numbers small integers in the order in which they are first met. */
typedef struct html_numbering {
    uint32_t *numbers; /* By key: one more than its number, or 0. */
    uint32_t *keys;    /* By number. */
    size_t count, capacity;
} html_numbering;

typedef struct html_writer {
    sp_document *document;
    sp_vm *vm;
    sp_buffer *out;
    sp_selection selection;
    sp_numbering maps; /* Those that the current field has shown. */
    html_numbering types, sources;
} html_writer;

/* With no `<` left in it, no text can end the script element or start a comment in it. */
static void html_add_escaped(sp_buffer *out, sp_slice text) {
    size_t start = 0;
    for (size_t at = 0; at < text.size; at++) {
        unsigned char byte = (unsigned char)text.bytes[at];
        if (byte >= ' ' && byte != '"' && byte != '\\' && byte != '<')
            continue;
        sp_buffer_add(out, text.bytes + start, at - start);
        if (byte == '\n')
            sp_buffer_add_text(out, "\\n");
        else
            sp_buffer_format(out, "\\u%04x", byte);
        start = at + 1;
    }
    if (start < text.size)
        sp_buffer_add(out, text.bytes + start, text.size - start);
}

static void html_add_string(sp_buffer *out, const char *before, sp_slice text) {
    sp_buffer_add_text(out, before);
    sp_buffer_add_byte(out, '"');
    html_add_escaped(out, text);
    sp_buffer_add_byte(out, '"');
}

static void html_add_number(sp_buffer *out, const char *before, int64_t number) {
    sp_buffer_add_text(out, before);
    sp_buffer_add_integer(out, number);
}

static html_numbering html_numbering_below(sp_vm *vm, size_t limit) {
    html_numbering numbering = {.numbers = sp_scratch(vm, limit + 1, sizeof(uint32_t))};
    memset(numbering.numbers, 0, limit * sizeof(uint32_t));
    return numbering;
}

static int64_t html_number(sp_vm *vm, html_numbering *numbering, uint32_t key) {
    if (numbering->numbers[key] == 0) {
        numbering->keys = sp_scratch_grow(vm, numbering->keys, numbering->count,
                                          &numbering->capacity, sizeof key);
        numbering->keys[numbering->count++] = key;
        numbering->numbers[key] = (uint32_t)numbering->count;
    }
    return numbering->numbers[key] - 1;
}

static void html_add_value(html_writer *writer, sp_value value);

/* A field shows each Map once, which also cuts cycles. The selection has checked the depth. */
static void html_add_map(html_writer *writer, const sp_map *map) {
    if (sp_numbering_find(&writer->maps, map) != NULL) {
        sp_buffer_add_text(writer->out, "{\"plain\":\"{as above}\"}");
        return;
    }
    sp_numbering_add(writer->vm, &writer->maps, map);
    sp_buffer_add_text(writer->out, "{\"pairs\":[");
    const char *before = "[";
    sp_map_entry entry;
    for (uint32_t position = 0; sp_map_next(map, &position, &entry); before = ",[") {
        html_add_string(writer->out, before, sp_word_of(sp_to_string(writer->vm, entry.key)));
        sp_buffer_add_byte(writer->out, ',');
        html_add_value(writer, sp_unwrap(entry.value));
        sp_buffer_add_byte(writer->out, ']');
    }
    sp_buffer_add_text(writer->out, "]}");
}

static void html_add_value(html_writer *writer, sp_value value) {
    sp_buffer *out = writer->out;
    if (SP_IS_SEQUENCE(value)) {
        sp_buffer_add_byte(out, '[');
        for (uint32_t i = 0; i < SP_LENGTH(value); i++) {
            sp_buffer_add_text(out, i > 0 ? "," : "");
            html_add_value(writer, sp_unwrap(SP_ELEMENT(value, i)));
        }
        sp_buffer_add_byte(out, ']');
    } else if (SP_TAG(value) == SP_TAG_MAP) {
        html_add_map(writer, SP_AS_MAP(value));
    } else if (SP_TAG(value) == SP_TAG_STRING) {
        html_add_string(out, "", sp_word_of(SP_AS_STRING(value)));
    } else {
        if (SP_TAG(value) == SP_TAG_SPAN)
            html_add_number(
                out, "{\"span\":", sp_reference_number(&writer->selection, SP_AS_SPAN(value)) - 1);
        else
            html_add_string(out, "{\"plain\":", sp_word_of(sp_to_string(writer->vm, value)));
        sp_buffer_add_byte(out, '}');
    }
}

/* The page shows the source line in a place of its own, so `postedBy` would only repeat it. */
static void html_add_fields(html_writer *writer, const sp_span *span, bool has_source) {
    const char *before = ",[[";
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(writer->document, span, &at, &field);) {
        if (has_source && field.name == SP_SYMBOL_POSTED_BY)
            continue;
        html_add_string(writer->out, before, sp_word_of(sp_symbol_name(writer->vm, field.name)));
        sp_buffer_add_byte(writer->out, ',');
        writer->maps = (sp_numbering){0};
        html_add_value(writer, field.value);
        before = "],[";
    }
    if (before[0] == ']')
        sp_buffer_add_text(writer->out, "]]");
}

static void html_add_span(html_writer *writer, const char *before, const sp_span *span) {
    sp_vm *vm = writer->vm;
    sp_buffer *out = writer->out;
    int32_t line = sp_posting_line(vm, span);
    html_add_number(out, before, span->begin);
    html_add_number(out, ",", span->end);
    html_add_number(out, ",",
                    span->type == SP_NO_SYMBOL ? -1 : html_number(vm, &writer->types, span->type));
    html_add_number(out, ",", sp_span_verdict(vm, span));
    html_add_number(out, ",", line < 0 ? -1 : html_number(vm, &writer->sources, (uint32_t)line));
    html_add_fields(writer, span, line >= 0);
    sp_buffer_add_byte(out, ']');
    sp_document_drain(writer->document);
}

static void html_add_spans(html_writer *writer) {
    const sp_selection *selection = &writer->selection;
    const sp_span *whole = writer->vm->document;
    size_t number = sp_reference_number(selection, whole);
    html_add_number(writer->out, ",\n\"posted\":", (int64_t)selection->posted);
    html_add_number(writer->out,
                    ",\"self\":", (int64_t)(number > 0 ? number - 1 : selection->count));
    sp_buffer_add_text(writer->out, ",\"spans\":[");
    for (size_t i = 0; i < selection->count; i++)
        html_add_span(writer, i == 0 ? "[" : ",[", selection->spans[i]);
    /* The document comes last, unless a field refers to it and it is among the spans already. */
    if (number == 0)
        html_add_span(writer, selection->count == 0 ? "[" : ",[", whole);
}

static void html_add_types(html_writer *writer) {
    sp_buffer_add_text(writer->out, "],\n\"types\":[");
    for (size_t i = 0; i < writer->types.count; i++)
        html_add_string(writer->out, i == 0 ? "" : ",",
                        sp_word_of(sp_symbol_name(writer->vm, writer->types.keys[i])));
}

/* For a line inside a rule that has several, gives the rule's first line with all its text. */
static sp_line html_source_of(const sp_program *program, const sp_line *line) {
    for (uint32_t i = 0; i < program->rule_count; i++) {
        const sp_rule_source *rule = &program->rules[i];
        if (rule->text == NULL || rule->last_line < line->number)
            continue;
        const sp_line *first = sp_site_line(program, rule->site);
        if (first->number <= line->number && strcmp(first->file, line->file) == 0)
            return (sp_line){first->file, first->number, rule->text};
    }
    return *line;
}

static void html_add_sources(html_writer *writer) {
    sp_buffer *out = writer->out;
    sp_buffer_add_text(out, "],\"sources\":[");
    for (size_t i = 0; i < writer->sources.count; i++) {
        const sp_program *program = writer->vm->program;
        sp_line line = html_source_of(program, &program->lines[writer->sources.keys[i]]);
        sp_buffer_add_text(out, i == 0 ? "[\"" : ",[\"");
        html_add_escaped(out, sp_slice_of(line.file));
        html_add_number(out, ":", line.number);
        html_add_string(out, "\",", sp_slice_of(line.text));
        sp_buffer_add_byte(out, ']');
    }
}

static void html_add_reasons(html_writer *writer) {
    sp_buffer_add_text(writer->out, "],\"reasons\":[");
    const char *before = "[";
    for (size_t i = 0; writer->document->options->scoring && i < writer->selection.posted; i++) {
        sp_slice reason = sp_span_reason(writer->vm, writer->selection.spans[i]);
        if (reason.size == 0)
            continue;
        html_add_number(writer->out, before, (int64_t)i);
        html_add_string(writer->out, ",", reason);
        sp_buffer_add_byte(writer->out, ']');
        before = ",[";
    }
}

static sp_slice html_document_name(sp_document *document) {
    sp_vm *vm = document->vm;
    sp_value id = sp_unwrap(sp_span_get(vm, vm->document, sp_word_symbol(vm, "id")));
    if (!SP_IS_SEQUENCE(id) && (SP_TAG(id) == SP_TAG_STRING || SP_TAG(id) == SP_TAG_INTEGER))
        return sp_word_of(sp_to_string(vm, id));
    sp_buffer_clear(&vm->work);
    sp_document_name(document, &vm->work);
    if (vm->work.failed)
        sp_fail_memory(vm);
    return (sp_slice){vm->work.bytes, vm->work.size};
}

void sp_html_write(sp_document *document) {
    sp_vm *vm = document->vm;
    html_writer writer = {.document = document, .vm = vm, .out = document->out};
    sp_select(document, &writer.selection);
    writer.types = html_numbering_below(vm, vm->symbols.count);
    /* Each of the program's lines has a site on it. */
    writer.sources = html_numbering_below(vm, vm->program->site_count);
    sp_buffer_add_text(writer.out, "<script type=\"application/json\" class=\"document\">");
    html_add_string(writer.out, "{\"id\":", html_document_name(document));
    html_add_string(writer.out, ",\"text\":", sp_word_between(vm, 0, vm->text.length));
    html_add_spans(&writer);
    html_add_types(&writer);
    html_add_sources(&writer);
    html_add_reasons(&writer);
    sp_buffer_add_text(writer.out, "]}</script>\n");
}

/* Adds the fixed text, and tells page.follow.js which version of the file this is. */
static void html_add_template(sp_buffer *out) {
    const char *page = (const char *)html_page;
    const char *watch = getenv("SPANIEL_WATCH");
    if (watch == NULL || strcmp(watch, "1") != 0) {
        sp_buffer_format(out, "%s<script>follow(null)</script>\n", page);
        return;
    }
    const char *policy = strstr(page, HTML_NO_FRAMES);
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    sp_buffer_add(out, page, (size_t)(policy - page));
    sp_buffer_format(out, HTML_OWN_FRAMES "%s<script>follow(\"%lld.%09ld\")</script>\n",
                     policy + strlen(HTML_NO_FRAMES), (long long)now.tv_sec, now.tv_nsec);
}

void sp_html_begin(sp_stream *stream) {
    html_add_template(stream->out);
    html_add_string(stream->out, "<script type=\"application/json\" id=\"program-name\">",
                    sp_slice_of(stream->options->program_name));
    sp_buffer_add_text(stream->out, "</script>\n");
}

const sp_format sp_html_format = {
    .name = "html",
    .extensions = ".html .htm",
    .flags = SP_FORMAT_SHOWS_SOURCE,
    .write_opening = sp_html_begin,
    .write = sp_html_write,
};
