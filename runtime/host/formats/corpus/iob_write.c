/* Takes a document and gives CoNLL columns with IOB2 tags. Token and Sentence annotations say where
 * lines and blocks end; where there are none, white space and line ends do. A token is cut at the
 * edge of an entity, so that each entity keeps exactly its own text. */
#include "runtime/host/formats/corpus/iob.h"

#include "runtime/core/annotations/store.h"
#include "runtime/core/memory/heap.h"
#include "runtime/core/text/utf8.h"
#include "runtime/core/values/map.h"
#include "runtime/core/values/print.h"
#include "runtime/host/formats/corpus/words.h"
#include "runtime/host/formats/json/json_value.h"
#include "runtime/unicode/unicode.h"

/* Annotations of one kind that do not overlap, in order, and how far the writer has got in them. */
typedef struct iob_layer {
    sp_span **spans;
    size_t count, capacity, next;
} iob_layer;

typedef struct iob_writer {
    sp_document *document;
    sp_vm *vm;
    sp_buffer *out;
    iob_layer tokens, sentences, entities;
    sp_symbol fields[SP_MAX_IOB_COLUMNS], comments;
    size_t tag_column;
    bool has_uima_tokens; /* The type of the tokens is in a package. */
    /* What the last line written belongs to. */
    const sp_span *sentence, *entity;
    const sp_span *word_sentence; /* Differs from `sentence` where a block has run on. */
    bool in_block;
    bool names_document; /* The marker holds the document's id. */
    int32_t word_end;
    /* What is counted for the warnings at the end of sp_iob_write. */
    uint64_t uima_layers, overlapping, blank, cut, joined, respaced, lost_fields, altered_fields;
} iob_writer;

static bool iob_is_blank(const sp_vm *vm, const sp_span *span) {
    sp_slice text = sp_word_between(vm, span->begin, span->end);
    for (size_t i = 0; i < text.size; i++)
        if (!sp_word_has(SP_WORD(" \t\r\n"), text.bytes[i]))
            return false;
    return true;
}

static bool iob_is_column(const iob_writer *writer, sp_symbol name) {
    for (size_t i = 1; i < writer->tag_column; i++)
        if (writer->fields[i] == name)
            return true;
    return false;
}

/* A Token's columns, as far as it has them all, widen the table. DKPro's `pos` is no column, but
 * refers to another annotation. */
static void iob_note_columns(iob_writer *writer, const sp_span *token) {
    while (writer->tag_column + 1 < SP_MAX_IOB_COLUMNS && !writer->document->options->no_fields) {
        sp_value value = sp_span_get(writer->vm, token, writer->fields[writer->tag_column]);
        if (value == SP_NULL || (writer->has_uima_tokens && SP_TAG(value) == SP_TAG_SPAN))
            return;
        writer->tag_column++;
        writer->fields[writer->tag_column] = sp_iob_column_field(writer->vm, writer->tag_column);
    }
}

/* `layer` is NULL for the document. */
static void iob_count_lost_fields(iob_writer *writer, const sp_span *span, const iob_layer *layer) {
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(writer->document, span, &at, &field);) {
        bool is_written = false;
        if (layer == &writer->tokens)
            is_written = iob_is_column(writer, field.name);
        else if (layer == &writer->sentences)
            is_written = field.name == writer->comments;
        else if (layer == NULL)
            is_written = writer->names_document && field.from_input;
        writer->lost_fields += !is_written;
    }
}

/* Of two that overlap, the one that starts first stays, and then the longer. */
static void iob_add_to_layer(iob_writer *writer, iob_layer *layer, sp_span *span) {
    sp_vm *vm = writer->vm;
    if (layer->count > 0 && span->begin < layer->spans[layer->count - 1]->end) {
        writer->overlapping++;
    } else if (iob_is_blank(vm, span) || sp_symbol_name(vm, span->type)->size == 0) {
        writer->blank++;
    } else {
        layer->spans =
            sp_scratch_grow(vm, layer->spans, layer->count, &layer->capacity, sizeof span);
        layer->spans[layer->count++] = span;
        if (layer == &writer->tokens)
            iob_note_columns(writer, span);
        iob_count_lost_fields(writer, span, layer);
    }
}

/* Whether the type is `name` in any package, as DKPro's `de.tudarmstadt...type.Token` is. */
static bool iob_has_simple_name(const sp_vm *vm, sp_symbol type, sp_slice name) {
    sp_slice full = sp_word_of(sp_symbol_name(vm, type));
    size_t start = full.size;
    while (start > 0 && full.bytes[start - 1] != '.')
        start--;
    return sp_word_equals((sp_slice){full.bytes + start, full.size - start}, name);
}

/* The type `name` itself if the document has one, and else the first with that name in a package.
 */
static sp_symbol iob_find_type(sp_vm *vm, sp_span **spans, size_t count, const char *name) {
    sp_symbol plain = sp_word_symbol(vm, name);
    if (sp_annotation_count_of(vm, plain) > 0)
        return plain;
    for (size_t i = 0; i < count; i++)
        if (iob_has_simple_name(vm, spans[i]->type, sp_slice_of(name)))
            return spans[i]->type;
    return plain;
}

/* UIMA and DKPro annotate the whole document, each paragraph and each word's part of speech. As
 * entities, these would displace the real ones. */
static bool iob_is_uima_layer(const sp_vm *vm, sp_symbol type) {
    sp_slice name = sp_word_of(sp_symbol_name(vm, type));
    if (sp_word_skip(&name, "de.tudarmstadt.ukp.dkpro.core.api.") ||
        sp_word_skip(&name, "org.dkpro.core.api."))
        return !sp_word_skip(&name, "ner.");
    return sp_word_equals(name, SP_WORD("uima.tcas.DocumentAnnotation"));
}

/* Tokens and sentences shape the output even where --types leaves them out. */
static void iob_sort_into_layers(iob_writer *writer) {
    sp_vm *vm = writer->vm;
    size_t count;
    sp_span **spans = sp_annotations(vm, &count);
    sp_symbol token = iob_find_type(vm, spans, count, "Token");
    sp_symbol sentence = iob_find_type(vm, spans, count, "Sentence");
    bool takes_any_type = writer->document->options->type_count == 0;
    writer->has_uima_tokens = token != sp_word_symbol(vm, "Token");
    for (size_t i = 0; i < count; i++) {
        if (spans[i]->type == token)
            iob_add_to_layer(writer, &writer->tokens, spans[i]);
        else if (spans[i]->type == sentence)
            iob_add_to_layer(writer, &writer->sentences, spans[i]);
        else if (takes_any_type && iob_is_uima_layer(vm, spans[i]->type))
            writer->uima_layers++;
        else if (sp_type_is_selected(writer->document, spans[i]->type))
            iob_add_to_layer(writer, &writer->entities, spans[i]);
    }
}

/* The layer's annotation over an offset, or NULL. Lowers `*edge` to where that answer changes. */
static const sp_span *iob_layer_at(iob_layer *layer, int32_t offset, int32_t *edge) {
    while (layer->next < layer->count && layer->spans[layer->next]->end <= offset)
        layer->next++;
    if (layer->next == layer->count)
        return NULL;
    const sp_span *span = layer->spans[layer->next];
    int32_t change = span->begin <= offset ? span->end : span->begin;
    *edge = change < *edge ? change : *edge;
    return span->begin <= offset ? span : NULL;
}

static void iob_add_value(iob_writer *writer, sp_value value) {
    sp_buffer *printed = &writer->vm->work;
    sp_buffer_clear(printed);
    if (sp_as_map(value) != NULL)
        sp_json_add_outline(printed, &(sp_selection){.vm = writer->vm}, sp_unwrap(value));
    else if (value != SP_NULL && SP_TAG(value) <= SP_TAG_STRING)
        sp_format_value(writer->vm, printed, value);
    if (printed->failed)
        sp_fail_memory(writer->vm);
    size_t start = writer->out->size;
    sp_slice text = {printed->bytes, printed->size};
    writer->altered_fields += sp_word_add_line(writer->out, text);
    if (writer->out->failed)
        return;
    if (sp_word_trim((sp_slice){writer->out->bytes + start, text.size}).size == 0) {
        sp_buffer_add_byte(writer->out, '_');
        writer->lost_fields += value != SP_NULL;
    }
}

static void iob_start_block(iob_writer *writer, const sp_span *sentence) {
    if (writer->in_block)
        sp_buffer_add_byte(writer->out, '\n');
    writer->in_block = true;
    if (sentence == NULL || writer->document->options->no_fields)
        return;
    sp_value comments = sp_span_get(writer->vm, sentence, writer->comments);
    sp_value comment;
    for (uint32_t at = 0; sp_next_collected(comments, &at, &comment);) {
        sp_buffer_add_text(writer->out, "# ");
        iob_add_value(writer, comment);
        sp_buffer_add_byte(writer->out, '\n');
    }
}

static void iob_add_row(iob_writer *writer, sp_slice word, const sp_span *token,
                        const sp_span *entity) {
    sp_buffer *out = writer->out;
    sp_buffer_add(out, word.bytes, word.size);
    for (size_t i = 1; i < writer->tag_column; i++) {
        sp_buffer_add_byte(out, '\t');
        iob_add_value(writer, token != NULL
                                  ? sp_unwrap(sp_span_get(writer->vm, token, writer->fields[i]))
                                  : SP_NULL);
    }
    if (entity == NULL) {
        sp_buffer_add_text(out, "\tO");
    } else {
        sp_buffer_add_text(out, entity == writer->entity ? "\tI-" : "\tB-");
        sp_word_add_name(out, sp_word_of(sp_symbol_name(writer->vm, entity->type)));
    }
    sp_buffer_add_byte(out, '\n');
    writer->entity = entity;
}

/* The word at the start of `text`, which is empty if white space is there. Inside a Token or an
 * entity only ASCII white space counts, and a Token keeps its inner spaces. */
static sp_slice iob_word(sp_slice text, bool in_token, bool in_entity) {
    const char *end = text.bytes;
    for (const char *next = end; next < text.bytes + text.size;) {
        uint32_t character = sp_utf8_next(&next);
        if (character == ' ' && in_token && end > text.bytes)
            continue;
        if (character == ' ' || character == '\t' || character == '\n' || character == '\r' ||
            (!in_token && !in_entity && sp_is_white_space(character)))
            break;
        end = next;
    }
    sp_slice word = {text.bytes, (size_t)(end - text.bytes)};
    sp_slice first = word;
    /* A reader would take this word for the start of another document. */
    if (sp_word_equals(sp_word_next(&first), SP_WORD(SP_IOB_MARKER)))
        word.size = 1;
    return word;
}

/* Ends the block before a word at `offset`, if its sentence or line has ended. An entity is never
 * split: a sentence that ends inside one runs on to its end. */
static void iob_separate_words(iob_writer *writer, int32_t offset, const sp_span *sentence,
                               const sp_span *entity) {
    sp_slice gap = sp_word_between(writer->vm, writer->word_end, offset);
    bool is_new_sentence = sentence != writer->sentence ||
                           (sentence == NULL && (sp_word_has(gap, '\n') || sp_word_has(gap, '\r')));
    bool in_entity = entity != NULL && entity == writer->entity;
    bool starts = !writer->in_block || (is_new_sentence && !in_entity);
    writer->joined += !starts && sentence != writer->word_sentence;
    writer->word_sentence = sentence;
    sp_slice read_back = SP_WORD(""); /* What a reader will put before this word. */
    if (writer->in_block)
        read_back = starts ? SP_WORD("\n") : SP_WORD(" ");
    writer->respaced += !sp_word_equals(gap, read_back);
    if (starts) {
        iob_start_block(writer, sentence);
        writer->sentence = sentence;
    }
}

static void iob_add_rows(iob_writer *writer) {
    sp_vm *vm = writer->vm;
    for (int32_t offset = 0; offset < vm->text.length;) {
        int32_t edge = vm->text.length;
        const sp_span *token = iob_layer_at(&writer->tokens, offset, &edge);
        const sp_span *sentence = iob_layer_at(&writer->sentences, offset, &edge);
        const sp_span *entity = iob_layer_at(&writer->entities, offset, &edge);
        sp_slice text = sp_word_between(vm, offset, edge);
        sp_slice word = iob_word(text, token != NULL, entity != NULL);
        if (word.size == 0) {
            offset++;
            continue;
        }
        iob_separate_words(writer, offset, sentence, entity);
        iob_add_row(writer, word, token, entity);
        offset += (int32_t)sp_utf8_length(word.bytes, word.size);
        writer->word_end = offset;
        writer->cut += token != NULL && offset == edge && edge < token->end;
        sp_document_drain(writer->document);
    }
    writer->respaced +=
        sp_without_line_end(sp_word_between(vm, writer->word_end, vm->text.length)).size > 0;
    if (writer->in_block)
        sp_buffer_add_byte(writer->out, '\n');
}

static void iob_add_marker(iob_writer *writer) {
    sp_vm *vm = writer->vm;
    sp_value marker = sp_span_get(vm, vm->document, sp_intern_hidden(vm, SP_IOB_MARKER_FIELD));
    if (marker == SP_NULL && !writer->document->several)
        return;
    if (marker != SP_NULL && sp_iob_document_name(sp_word_of(SP_AS_STRING(marker))).size > 0) {
        sp_buffer_add(writer->out, SP_AS_STRING(marker)->bytes, SP_AS_STRING(marker)->size);
        sp_buffer_add_text(writer->out, "\n\n");
        writer->names_document = true;
        return;
    }
    sp_buffer_add_text(writer->out, SP_IOB_MARKER);
    for (size_t i = 1; i < writer->tag_column; i++)
        sp_buffer_add_text(writer->out, "\t-X-");
    sp_buffer_add_text(writer->out, "\tO\n\n");
}

void sp_iob_write(sp_document *document) {
    sp_vm *vm = document->vm;
    iob_writer writer = {.document = document, .vm = vm, .out = document->out, .tag_column = 1};
    writer.fields[1] = sp_iob_column_field(vm, 1);
    writer.comments = sp_word_symbol(vm, "comments");
    iob_sort_into_layers(&writer);
    iob_add_marker(&writer);
    iob_count_lost_fields(&writer, vm->document, NULL);
    iob_add_rows(&writer);
    sp_document_tally(document,
                      "UIMA annotations that are no entities go into iob only if --types names "
                      "them; left out",
                      writer.uima_layers);
    sp_document_tally(document, "iob cannot hold overlapping annotations; left out",
                      writer.overlapping);
    sp_document_tally(document, "iob cannot hold annotations with no words or no name; left out",
                      writer.blank);
    sp_document_tally(document, "iob cannot hold an edge inside a token; tokens cut", writer.cut);
    sp_document_tally(document, "iob cannot hold an entity across sentences; sentences joined",
                      writer.joined);
    sp_document_tally(document, "iob cannot hold the spacing between words; places changed",
                      writer.respaced);
    sp_document_tally(document, "iob cannot hold fields other than a token's columns; left out",
                      writer.lost_fields);
    sp_document_tally(document, "iob cannot hold tabs or line ends in a field; fields given spaces",
                      writer.altered_fields);
}

const sp_format sp_iob_format = {
    .name = "iob",
    .extensions = ".iob .conll .iob2 .bio",
    .flags = SP_FORMAT_WRAPS_SEVERAL,
    .split = sp_iob_split,
    .read = sp_iob_read,
    .write = sp_iob_write,
};
