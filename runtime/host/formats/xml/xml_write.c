/* Writes a document as inline XML, in one pass over its ordered annotations with a stack of the
 * open ones.
 *
 * Tags must nest, and annotations need not. If A covers `abc` and B covers `cde`, then B is closed
 * where A ends, and opened again after it:
 *
 *     <A>ab<B _id="2">c</B></A><B _continues="2">de</B>
 *
 * Most of the work is copying short pieces of text and tags. Each is followed in memory by padding,
 * so that it can be copied in one move of a fixed size: see sp_xml_add_padded. */
#include "runtime/host/formats/xml/xml.h"

#include "runtime/core/text/utf8.h"
#include "runtime/core/values/strings.h"
#include "runtime/host/formats/xml/xml_memo.h"

/* An annotation is split only among this many open ones. Without a bound, n annotations that all
 * cross each other would take n * n tags, and nest deeper than libxml2 reads. */
#define SP_MAX_XML_CROSSING 200

/* For the first annotations the output is held back, so that instructions can precede the root. */
enum { XML_HELD_ANNOTATIONS = 1000 };

enum { XML_SHORT_TEXT = 1000, XML_USUAL_DEPTH = 8 };

typedef struct xml_open {
    const sp_xml_tags *tags; /* With no attributes, if the annotation may be split. */
    int32_t end;
    int32_t part_end; /* The least `end` of this and those around it: where its end tag goes. */
    uint32_t id;
} xml_open;

typedef struct xml_writer {
    sp_document *document;
    sp_buffer *out;
    sp_selection selection;
    sp_xml_fields fields;
    sp_xml_memo *memo;
    sp_xml_tags *tags; /* By symbol; NULL, and then no bytes, until a type is first met. */
    xml_open *open;    /* The document is at the bottom, at depth 0. */
    size_t depth, open_capacity;

    int32_t offset;    /* The text before this is written. */
    const char *rest;  /* The text from `offset` on. */
    const char *limit; /* The end of the text. */
    size_t unpadded;   /* How many of its last bytes lack padding. */
    int32_t plain_end; /* Up to here a character is a byte that may be copied, with padding. */
} xml_writer;

static void xml_find_plain_end(xml_writer *writer) {
    size_t left = (size_t)(writer->limit - writer->rest);
    writer->plain_end =
        left < writer->unpadded
            ? -1
            : writer->offset + (int32_t)sp_xml_plain_size(writer->rest, left - writer->unpadded);
}

/* The last bytes of the document's text have no padding after them, and take the slow way. That
 * would be much of a short text, so a padded copy of it is used. */
static void xml_take_text(xml_writer *writer) {
    sp_vm *vm = writer->document->vm;
    sp_slice text = {vm->text.bytes, vm->text.size};
    if (text.size < XML_SHORT_TEXT)
        text = sp_xml_join(vm, "", text, "");
    else
        writer->unpadded = SP_XML_PADDING;
    writer->rest = text.bytes;
    writer->limit = text.bytes + text.size;
    xml_find_plain_end(writer);
}

static SP_NOINLINE void xml_copy_any_text(xml_writer *writer, int32_t end) {
    const char *run = writer->rest;
    size_t size = sp_utf8_skip(run, (size_t)(writer->limit - run), (size_t)(end - writer->offset));
    sp_xml_add_content(writer->document, run, size);
    writer->offset = end;
    writer->rest = run + size;
    xml_find_plain_end(writer);
}

static inline void xml_copy_text(xml_writer *writer, int32_t end) {
    if (SP_UNLIKELY(end > writer->plain_end)) {
        xml_copy_any_text(writer, end);
        return;
    }
    const char *run = writer->rest;
    size_t size = (size_t)(end - writer->offset);
    writer->offset = end;
    writer->rest = run + size;
    sp_xml_add_padded(writer->out, run, size);
}

/* `<Type>` and `</Type>`. */
static const sp_xml_tags *xml_tags_for(xml_writer *writer, sp_symbol type) {
    sp_vm *vm = writer->document->vm;
    if (!writer->tags)
        writer->tags = sp_xml_table_by_symbol(vm, sizeof *writer->tags);
    sp_xml_tags *tags = &writer->tags[type];
    if (!tags->start.bytes) {
        sp_slice name = sp_xml_type_spelling(vm, type, SP_XML_RESERVED_TYPES);
        name = sp_xml_starts(name, "xmlns:") ? sp_xml_escape_name(vm, name, SP_XML_LOCAL_NAME)
                                             : sp_xml_spell(&writer->fields, name);
        tags->start = sp_xml_join(vm, "<", name, ">");
        tags->end = sp_xml_join(vm, "</", name, ">");
    }
    return tags;
}

static inline void xml_push(xml_writer *writer, const sp_xml_tags *tags, int32_t end, uint32_t id) {
    int32_t outer_end = writer->open[writer->depth].part_end;
    writer->depth++;
    if (SP_UNLIKELY(writer->depth == writer->open_capacity))
        writer->open = sp_scratch_grow(writer->document->vm, writer->open, writer->depth,
                                       &writer->open_capacity, sizeof *writer->open);
    writer->open[writer->depth] = (xml_open){tags, end, end < outer_end ? end : outer_end, id};
}

/* Reopens the annotations that were closed at `offset` but end after it. They are still in the
 * stack, above its top and up to `last`. */
static SP_NOINLINE void xml_continue(xml_writer *writer, size_t last) {
    for (size_t i = writer->depth + 1; i <= last; i++) {
        xml_open closed = writer->open[i];
        if (closed.end == writer->offset)
            continue;
        sp_buffer_add(writer->out, closed.tags->start.bytes, closed.tags->start.size - 1);
        sp_xml_add_number_attribute(writer->out, "_continues", closed.id);
        sp_buffer_add_byte(writer->out, '>');
        xml_push(writer, closed.tags, closed.end, closed.id);
    }
}

/* Writes the text up to `offset`, with the end tags that fall in it or at its end. */
static inline void xml_advance(xml_writer *writer, int32_t offset) {
    while (writer->depth > 0 && writer->open[writer->depth].part_end <= offset) {
        size_t last = writer->depth;
        const xml_open *top = &writer->open[last];
        int32_t end = top->part_end;
        bool split = false;
        xml_copy_text(writer, end);
        for (; top > writer->open && top->part_end == end; top--) {
            sp_xml_add_padded(writer->out, top->tags->end.bytes, top->tags->end.size);
            split |= top->end > end;
        }
        writer->depth = (size_t)(top - writer->open);
        if (SP_UNLIKELY(split))
            xml_continue(writer, last);
    }
    xml_copy_text(writer, offset);
}

static void xml_add_attributes(xml_writer *writer, const sp_span *span, uint32_t id) {
    if (id > 0)
        sp_xml_add_number_attribute(writer->out, "_id", id);
    sp_xml_add_fields(&writer->fields, span);
}

static void xml_add_standoff(xml_writer *writer, const sp_span *span, bool posted) {
    sp_buffer_add_text(writer->out, "<_span");
    sp_xml_add_number_attribute(writer->out, "_begin", span->begin);
    sp_xml_add_number_attribute(writer->out, "_end", span->end);
    if (span->type != SP_NO_SYMBOL) {
        sp_vm *vm = writer->document->vm;
        sp_slice name =
            sp_xml_escape_name(vm, sp_xml_type_spelling(vm, span->type, ""), SP_XML_LOCAL_NAME);
        sp_buffer_add_text(writer->out, " _type=");
        sp_xml_add_quoted(writer->document, name.bytes, name.size);
    }
    if (posted)
        sp_buffer_add_text(writer->out, " _posted=\"true\"");
    xml_add_attributes(writer, span, sp_reference_number(&writer->selection, span));
    sp_buffer_add_text(writer->out, "/>");
}

static bool xml_crosses(const xml_writer *writer, const sp_span *span) {
    return span->end > writer->open[writer->depth].part_end;
}

static inline bool xml_needs_id(const xml_writer *writer, const sp_span *span) {
    return xml_crosses(writer, span) || (sp_has_references(&writer->selection) &&
                                         sp_reference_number(&writer->selection, span) > 0);
}

static SP_NOINLINE void xml_spell_start_tag(xml_writer *writer, const sp_span *span,
                                            uint32_t number) {
    sp_buffer *out = writer->out;
    const sp_xml_tags *tags = xml_tags_for(writer, span->type);
    uint32_t id = xml_needs_id(writer, span) ? number : 0;
    size_t start = out->size;
    sp_xml_add_padded(out, tags->start.bytes, tags->start.size - 1);
    xml_add_attributes(writer, span, id);
    if (span->begin == span->end) {
        sp_buffer_add_text(out, "/>");
        return;
    }
    sp_buffer_add_byte(out, '>');
    xml_push(writer, tags, span->end, number);
    if (id == 0 && !out->failed)
        sp_xml_memo_add(writer->document->vm, writer->memo, span,
                        (sp_xml_tags){{out->bytes + start, out->size - start}, tags->end});
}

static inline void xml_start(xml_writer *writer, const sp_span *span, uint32_t number) {
    /* The root and a stand-off element take a level each. */
    if (SP_UNLIKELY(writer->depth >= SP_MAX_XML_CROSSING) &&
        (xml_crosses(writer, span) || writer->depth >= SP_MAX_XML_DEPTH - 2)) {
        xml_add_standoff(writer, span, true);
        return;
    }
    const sp_xml_tags *known = sp_xml_memo_find(writer->memo, span);
    if (!known || span->begin == span->end || xml_needs_id(writer, span)) {
        xml_spell_start_tag(writer, span, number);
        return;
    }
    sp_xml_add_padded(writer->out, known->start.bytes, known->start.size);
    xml_push(writer, known, span->end, number);
}

/* Completes what has been written so far, and lets the host have it. */
static inline void xml_flush(xml_writer *writer) {
    if (SP_UNLIKELY(writer->fields.undeclared))
        sp_xml_declare_strings(&writer->fields);
    sp_document_drain(writer->document);
    writer->fields.instruction_at = writer->out->size;
}

static void xml_add_annotations(xml_writer *writer) {
    const sp_selection *selection = &writer->selection;
    for (size_t i = 0; i < selection->count; i++) {
        const sp_span *span = selection->spans[i];
        bool posted = i < selection->posted;
        xml_advance(writer, posted ? span->begin : writer->open->end);
        if (i >= XML_HELD_ANNOTATIONS)
            xml_flush(writer);
        if (posted)
            xml_start(writer, span, (uint32_t)i + 1);
        else if (span != writer->document->vm->document)
            xml_add_standoff(writer, span, false);
    }
    xml_advance(writer, writer->open->end);
}

/* A document that was a whole file gets its name as `id`, to tell it from others in the corpus. */
static void xml_add_file_name(sp_document *document) {
    const sp_record *record = document->record;
    sp_vm *vm = document->vm;
    sp_field field;
    bool is_from_corpus = record->format->read == sp_xml_read && record->header.size > 0;
    if (!document->several || document->options->no_fields ||
        record->format->flags & SP_FORMAT_ROWS || is_from_corpus)
        return;
    for (uint32_t at = 0; sp_next_written_field(document, vm->document, &at, &field);)
        if (field.name == sp_symbol_find(vm, "id", 2))
            return;
    sp_buffer_clear(&vm->work);
    sp_document_name(document, &vm->work);
    sp_value name = SP_STRING(sp_string_from_buffer(vm, &vm->work));
    sp_span_set(vm, vm->document, sp_intern(vm, "id", 2), name);
}

void sp_xml_write(sp_document *document) {
    sp_vm *vm = document->vm;
    xml_open open[XML_USUAL_DEPTH];
    open[0] = (xml_open){.end = vm->text.length, .part_end = vm->text.length};
    xml_writer writer = {.document = document,
                         .out = document->out,
                         .memo = sp_xml_memo_of(document),
                         .open = open,
                         .open_capacity = XML_USUAL_DEPTH};
    xml_take_text(&writer);
    xml_add_file_name(document);
    sp_select(document, &writer.selection);
    writer.fields = sp_xml_fields_for(document, &writer.selection);

    uint32_t id = sp_reference_number(&writer.selection, vm->document);
    sp_xml_open_root(&writer.fields);
    xml_add_attributes(&writer, vm->document, id > writer.selection.posted ? id : 0);
    sp_buffer_add_byte(writer.out, '>');
    xml_add_annotations(&writer);
    sp_buffer_add_text(writer.out, "</Document>\n");
    xml_flush(&writer);
}

void sp_xml_begin(sp_stream *stream) {
    sp_buffer_add_text(stream->out, SP_XML_DECLARATION);
    if (stream->several)
        sp_buffer_add_text(stream->out, "<Corpus>\n");
}

void sp_xml_end(sp_stream *stream) {
    if (stream->several)
        sp_buffer_add_text(stream->out, "</Corpus>\n");
}

const sp_format sp_xml_format = {
    .name = "xml",
    .extensions = ".xml .tml .tei",
    .flags = SP_FORMAT_WRAPS_SEVERAL,
    .find_encoding = sp_xml_find_encoding,
    .split = sp_xml_split,
    .read = sp_xml_read,
    .write_opening = sp_xml_begin,
    .write = sp_xml_write,
    .write_closing = sp_xml_end,
};
