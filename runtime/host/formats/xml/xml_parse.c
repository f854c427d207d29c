/* Takes XML and gives its events to a handler, or fails with the line and the cause.
 *
 * Expat needs a whole document with one root, and a record may be less. So it is fed in parts: a
 * declaration of our own, the record's prolog or the header of its corpus, a root `<_>` if there is
 * none, the body, and the end tag that is missing. Expat's lines and columns count all of that, and
 * are converted back to the file's. */
#include "runtime/host/formats/xml/xml_parse.h"

#include "runtime/core/memory/memory.h"
#include "runtime/host/formats/xml/xml.h"

#include <inttypes.h>
#include <stdio.h>

void sp_xml_gather_text(sp_document *document, sp_slice text) {
    size_t size = document->text.size + text.size;
    if (size > SP_MAX_TEXT_SIZE)
        sp_fail(document->vm, "the text has more than %d bytes", SP_MAX_TEXT_SIZE);
    sp_check_memory(document->vm, size);
    sp_buffer_add(&document->text, text.bytes, text.size);
    if (document->text.failed)
        sp_fail_memory(document->vm);
}

const char *sp_xml_attribute_value(const char *const *attributes, const char *name) {
    for (; *attributes; attributes += 2)
        if (strcmp(*attributes, name) == 0)
            return attributes[1];
    return NULL;
}

int32_t sp_xml_need_integer(sp_vm *vm, const char *name, const char *value) {
    int32_t number;
    if (!value)
        sp_fail(vm, "the attribute '%s' is missing", name);
    if (!sp_xml_parse_integer(sp_slice_of(value), &number))
        sp_fail(vm, "the attribute '%s' must be a whole number of 32 bits", name);
    return number;
}

#ifndef SPANIEL_XML

void sp_xml_parse(sp_document *document, const sp_record *record, bool has_root,
                  const sp_xml_handler *handler) {
    (void)record, (void)has_root, (void)handler;
    sp_fail(document->vm, "this annotator was built without expat, and cannot read XML; "
                          "compile it with -DSPANIEL_XML and link it with -lexpat");
}

#else

#include <expat.h>

#if XML_MAJOR_VERSION == 2 && XML_MINOR_VERSION < 4
#error "expat limits the growth of entities only from version 2.4 on"
#endif

/* Stands in for the input's declaration, whose encoding no longer holds. Unless it is told that the
 * document stands alone, expat silently drops an unknown entity from an attribute. */
#define XML_STANDALONE "<?xml version=\"1.0\" standalone=\"yes\"?>"

#define XML_STRAY_CHARACTER "a character is out of place; in text, write & as &amp; and < as &lt;"

/* Expat copies each piece, and scans a token anew for each piece that it lies in. */
enum { XML_USUAL_PIECE = 1 << 20, XML_LARGEST_PIECE = 1 << 28 };

typedef struct xml_open_element {
    sp_symbol name;
    uint64_t line;
} xml_open_element;

typedef struct xml_parser {
    sp_document *document;
    const sp_record *record;
    const sp_xml_handler *handler;
    XML_Parser expat;
    bool has_root, failed;
    xml_open_element *open;
    size_t depth, open_capacity;
    size_t nested_entities;
    uint64_t misc_count; /* Comments, DOCTYPEs and the instructions of others. */

    /* The line and the byte, in all that expat is fed, where `body` starts. */
    sp_slice body;
    uint64_t body_line, expat_line, expat_byte;

    /* The event under way. */
    const char *name;
    const char *const *attributes;
    sp_slice text;
} xml_parser;

static void xml_note_line(xml_parser *parser) {
    uint64_t line = parser->body_line + XML_GetCurrentLineNumber(parser->expat);
    parser->document->line = line > parser->expat_line ? line - parser->expat_line : 1;
}

/* sp_fail uses longjmp, which must not cross expat, so each event runs under its own sp_protect. */
static void xml_dispatch(xml_parser *parser, void (*event)(sp_vm *vm, void *context)) {
    if (parser->failed)
        return;
    xml_note_line(parser);
    parser->failed = !sp_protect(parser->document->vm, event, parser);
    if (parser->failed)
        XML_StopParser(parser->expat, XML_FALSE);
}

/* Whether the outermost open element is no part of the document. */
static bool xml_is_wrapped(const xml_parser *parser) {
    return !parser->has_root || parser->record->header.size > 0;
}

static void xml_start_event(sp_vm *vm, void *context) {
    xml_parser *parser = context;
    sp_check_stop(vm);
    if (parser->depth == SP_MAX_XML_DEPTH + (size_t)xml_is_wrapped(parser))
        sp_fail(vm, "elements nest more than %d deep", SP_MAX_XML_DEPTH);
    parser->open = sp_scratch_grow(vm, parser->open, parser->depth, &parser->open_capacity,
                                   sizeof *parser->open);
    sp_symbol name = sp_xml_symbol(vm, parser->name);
    parser->open[parser->depth++] = (xml_open_element){name, parser->document->line};
    if (parser->has_root || parser->depth > 1)
        parser->handler->start(parser->handler->state, name, parser->attributes);
}

static void xml_end_event(sp_vm *vm, void *context) {
    xml_parser *parser = context;
    sp_check_stop(vm);
    sp_symbol name = parser->open[--parser->depth].name;
    if (parser->has_root || parser->depth > 0)
        parser->handler->end(parser->handler->state, name);
}

static void xml_text_event(sp_vm *vm, void *context) {
    const xml_parser *parser = context;
    sp_check_stop(vm);
    parser->handler->text(parser->handler->state, parser->text);
}

static void xml_instruction_event(sp_vm *vm, void *context) {
    const xml_parser *parser = context;
    sp_check_stop(vm);
    parser->handler->instruction(parser->handler->state, parser->text);
}

static void xml_external_event(sp_vm *vm, void *context) {
    (void)context;
    sp_fail(vm, "an entity here stands for another file, and such files are never read");
}

static void xml_nested_entity_event(sp_vm *vm, void *context) {
    xml_parser *parser = context;
    if (++parser->nested_entities > SP_MAX_XML_NESTED_ENTITIES)
        sp_fail(vm, "more than %d entities refer to other entities", SP_MAX_XML_NESTED_ENTITIES);
}

static void xml_on_start(void *context, const char *name, const char **attributes) {
    xml_parser *parser = context;
    parser->name = name;
    parser->attributes = attributes;
    xml_dispatch(parser, xml_start_event);
}

static void xml_on_end(void *context, const char *name) {
    (void)name;
    xml_dispatch(context, xml_end_event);
}

static void xml_on_text(void *context, const char *bytes, int size) {
    xml_parser *parser = context;
    parser->text = (sp_slice){bytes, (size_t)size};
    xml_dispatch(parser, xml_text_event);
}

/* What precedes a <Corpus> is parsed with each of its documents, but counts once. */
static void xml_count_misc(xml_parser *parser) {
    parser->misc_count +=
        parser->record->header.size == 0 || parser->record->number == 1 || parser->depth > 0;
}

static void xml_on_comment(void *context, const char *text) {
    (void)text;
    xml_count_misc(context);
}

static void xml_on_doctype_end(void *context) {
    xml_count_misc(context);
}

static void xml_on_instruction(void *context, const char *target, const char *text) {
    xml_parser *parser = context;
    parser->text = sp_slice_of(text);
    if (parser->handler->instruction && strcmp(target, SP_XML_INSTRUCTION) == 0)
        xml_dispatch(parser, xml_instruction_event);
    else
        xml_count_misc(parser);
}

static int xml_on_external(XML_Parser expat, const char *context, const char *base,
                           const char *system_id, const char *public_id) {
    (void)context, (void)base, (void)system_id, (void)public_id;
    xml_dispatch(XML_GetUserData(expat), xml_external_event);
    return XML_STATUS_ERROR;
}

static void xml_on_entity(void *context, const char *name, int is_parameter, const char *value,
                          int size, const char *base, const char *system_id, const char *public_id,
                          const char *notation) {
    (void)name, (void)is_parameter, (void)base, (void)system_id, (void)public_id, (void)notation;
    if (value && memchr(value, '&', (size_t)size))
        xml_dispatch(context, xml_nested_entity_event);
}

static const char *xml_cause(enum XML_Error error, bool is_quoted) {
    switch (error) {
    case XML_ERROR_INVALID_TOKEN:
        return is_quoted ? XML_STRAY_CHARACTER
                         : XML_STRAY_CHARACTER ", or read the file with --from text";
    case XML_ERROR_UNDEFINED_ENTITY:
        return "an entity is not declared in this file; write the character, "
               "or its number as in &#160;";
    case XML_ERROR_AMPLIFICATION_LIMIT_BREACH: return "entities make the text grow too much";
    case XML_ERROR_TAG_MISMATCH: return "an end tag has no start tag";
    default: return XML_ErrorString(error);
    }
}

/* The column of expat's error, in characters from 1; 0 if it is not known. */
static uint64_t xml_error_column(const xml_parser *parser) {
    uint64_t at = (uint64_t)XML_GetCurrentByteIndex(parser->expat) - parser->expat_byte;
    if (at > parser->body.size)
        return 0;
    uint64_t column = 1;
    const char *start = parser->record->content.bytes, *place = parser->body.bytes + at;
    for (; place > start && place[-1] != '\n' && place[-1] != '\r'; place--)
        column += (place[-1] & 0xC0) != 0x80;
    return place > start || parser->record->header.size == 0 ? column : 0;
}

static SP_NORETURN void xml_report(xml_parser *parser) {
    sp_vm *vm = parser->document->vm;
    if (parser->failed)
        sp_fail_again(vm);
    enum XML_Error error = XML_GetErrorCode(parser->expat);
    if (error == XML_ERROR_NO_MEMORY)
        sp_fail_memory(vm);
    xml_note_line(parser);
    sp_document *document = parser->document;
    document->column = xml_error_column(parser);
    char where[sizeof " at column 18446744073709551615"] = "";
    if (document->column > 0 && !document->is_quoted)
        snprintf(where, sizeof where, " at column %" PRIu64, document->column);
    bool lacks_end_tag = (error == XML_ERROR_TAG_MISMATCH || error == XML_ERROR_NO_ELEMENTS) &&
                         parser->depth > (size_t)xml_is_wrapped(parser);
    if (!lacks_end_tag)
        sp_fail(vm, "malformed XML%s: %s", where, xml_cause(error, document->is_quoted));
    const xml_open_element *last = &parser->open[parser->depth - 1];
    char origin[sizeof " from line 18446744073709551615"] = "";
    if (!document->is_quoted)
        snprintf(origin, sizeof origin, " from line %" PRIu64, last->line);
    sp_fail(vm, "malformed XML%s: expected the end tag of <%.*s>%s", where,
            SP_XML_ARGUMENT(sp_xml_name(vm, last->name)), origin);
}

/* Cuts the text before a tag, where no token is likely to be under way. */
static void xml_feed(xml_parser *parser, sp_slice text) {
    while (text.size > 0) {
        size_t size = text.size < XML_LARGEST_PIECE ? text.size : XML_LARGEST_PIECE;
        const char *tag = size > XML_USUAL_PIECE
                              ? memchr(text.bytes + XML_USUAL_PIECE, '<', size - XML_USUAL_PIECE)
                              : NULL;
        size = tag ? (size_t)(tag - text.bytes) : size;
        if (XML_Parse(parser->expat, text.bytes, (int)size, XML_FALSE) != XML_STATUS_OK)
            xml_report(parser);
        text = sp_xml_after(text, size);
    }
}

static void xml_feed_record(sp_vm *vm, void *context) {
    xml_parser *parser = context;
    const sp_record *record = parser->record;
    bool in_corpus = record->header.size > 0;
    bool has_prolog = !in_corpus && !parser->document->is_quoted;
    size_t prolog_size = has_prolog ? sp_xml_prolog_size(record->content) : 0;
    sp_slice prolog = in_corpus ? record->header : (sp_slice){record->content.bytes, prolog_size};
    prolog = sp_xml_after(prolog, sp_xml_declaration_size(prolog));
    sp_slice opening = sp_slice_of(parser->has_root ? "" : "<_>");
    sp_slice closing = sp_slice_of(parser->has_root ? "" : "</_>");
    if (in_corpus)
        closing = sp_xml_join(vm, "</", sp_xml_tag_name(sp_xml_first_content(record->header)), ">");

    parser->body = sp_xml_after(record->content, prolog_size);
    parser->body_line = record->line + sp_count_lines(record->content.bytes, prolog_size);
    parser->expat_line = 1 + sp_count_lines(prolog.bytes, prolog.size);
    parser->expat_byte = strlen(XML_STANDALONE) + prolog.size + opening.size;
    const sp_slice parts[5] = {sp_slice_of(XML_STANDALONE), prolog, opening, parser->body, closing};
    for (size_t i = 0; i < SP_COUNT(parts); i++)
        xml_feed(parser, parts[i]);
    if (XML_Parse(parser->expat, "", 0, XML_TRUE) != XML_STATUS_OK)
        xml_report(parser);
}

static void *xml_allocate(size_t size) {
    return sp_reallocate(NULL, size);
}

void sp_xml_parse(sp_document *document, const sp_record *record, bool has_root,
                  const sp_xml_handler *handler) {
    static const XML_Memory_Handling_Suite memory = {xml_allocate, sp_reallocate, sp_free};
    document->column = 0;
    sp_record readable = *record;
    if (sp_xml_is_version_1_1(record->header.size > 0 ? record->header : record->content))
        readable.content = sp_xml_without_controls(document, record->content);
    xml_parser parser = {.document = document,
                         .record = &readable,
                         .handler = handler,
                         .expat = XML_ParserCreate_MM("UTF-8", &memory, NULL),
                         .has_root = has_root};
    if (!parser.expat)
        sp_fail_memory(document->vm);
    XML_SetUserData(parser.expat, &parser);
    XML_SetElementHandler(parser.expat, xml_on_start, xml_on_end);
    XML_SetCharacterDataHandler(parser.expat, xml_on_text);
    XML_SetProcessingInstructionHandler(parser.expat, xml_on_instruction);
    XML_SetCommentHandler(parser.expat, xml_on_comment);
    XML_SetEndDoctypeDeclHandler(parser.expat, xml_on_doctype_end);
    XML_SetExternalEntityRefHandler(parser.expat, xml_on_external);
    XML_SetEntityDeclHandler(parser.expat, xml_on_entity);
    bool parsed = sp_protect(document->vm, xml_feed_record, &parser);
    XML_ParserFree(parser.expat);
    if (!parsed)
        sp_fail_again(document->vm);
    if (record == document->record && !handler->expects_misc)
        sp_document_tally(document, SP_XML_MISC_LEFT_OUT, parser.misc_count);
}

#endif
