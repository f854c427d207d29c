/* How text and names are spelled in XML. Shared by the xml, xcas and xmi formats. */
#ifndef SPANIEL_FORMATS_XML_TEXT_H
#define SPANIEL_FORMATS_XML_TEXT_H

#include "runtime/host/formats/fields.h"

#define SP_XML_DECLARATION "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"

/* The target of the processing instructions that give the types of field values. */
#define SP_XML_INSTRUCTION "spaniel"

/* What an attribute's name starts with if its value is an id, or JSON. */
#define SP_XML_REFERENCE "_ref_"
#define SP_XML_JSON "_json_"

/* Add to the document's output, so that a parser gives back the same characters, white space
 * included. One that XML cannot hold is replaced by another, and tallied. */
SP_API void sp_xml_add_content(sp_document *document, const char *bytes, size_t size);
SP_API void sp_xml_add_quoted(sp_document *document, const char *bytes, size_t size);
/* Gives what replaces such a character, by its first byte, and tallies it. */
SP_API const char *sp_xml_replace_control(sp_document *document, char byte);
/* Adds any value as JSON, in quotes. */
SP_API void sp_xml_add_json(sp_document *document, const sp_selection *selection, sp_value value);
/* Adds ` name="number"`. */
SP_API void sp_xml_add_number_attribute(sp_buffer *out, const char *name, int64_t number);

/* The size of the longest prefix that is ASCII and needs no escape in content. */
SP_API size_t sp_xml_plain_size(const char *bytes, size_t size);

typedef enum sp_xml_naming {
    SP_XML_LOCAL_NAME,     /* No colon. */
    SP_XML_QUALIFIED_NAME, /* The first colon follows a prefix that is declared. */
    SP_XML_UIMA_NAME,      /* A letter, then letters, digits and underscores. */
    SP_XML_UIMA_PATH       /* Also dots, which the caller has found to be well placed. */
} sp_xml_naming;

/* Whether every parser allows the character as a letter in a name. */
SP_API bool sp_xml_is_letter(uint32_t character);
/* `name` with each character that does not fit written as in `Capital_x0020_Letter`, in scratch
 * memory. No two names get the same spelling. */
SP_API sp_slice sp_xml_escape_name(sp_vm *vm, sp_slice name, sp_xml_naming naming);
/* The other way. */
SP_API sp_slice sp_xml_unescape_name(sp_vm *vm, sp_slice spelling, sp_xml_naming naming);

/* For type names, what sp_field_spelling and sp_field_named do about `reserved` names. */
SP_API sp_slice sp_xml_type_spelling(sp_vm *vm, sp_symbol type, const char *reserved);
SP_API sp_symbol sp_xml_type_named(sp_vm *vm, sp_slice name, const char *reserved);

/* Scratch text is followed by a NUL, and by enough bytes to copy this many at once. */
enum { SP_XML_PADDING = 32 };
SP_API sp_slice sp_xml_join(sp_vm *vm, const char *before, sp_slice middle, const char *after);

/* A zeroed item for each symbol that there is now, in scratch memory. */
SP_API void *sp_xml_table_by_symbol(sp_vm *vm, size_t item_size);

/* Adds text that SP_XML_PADDING readable bytes start at, with no call if it is short. */
static inline void sp_xml_add_padded(sp_buffer *out, const char *bytes, size_t size) {
    size_t used = out->size;
    if (SP_UNLIKELY(size > SP_XML_PADDING || out->capacity - used <= SP_XML_PADDING)) {
        sp_buffer_add(out, bytes, size);
        return;
    }
    memcpy(out->bytes + used, bytes, SP_XML_PADDING);
    out->size = used + size;
}

/* The two arguments of a `%.*s`. */
#define SP_XML_ARGUMENT(slice) (int)(slice).size, (slice).bytes

static inline sp_symbol sp_xml_symbol(sp_vm *vm, const char *name) {
    return sp_intern(vm, name, strlen(name));
}

static inline sp_slice sp_xml_name(const sp_vm *vm, sp_symbol symbol) {
    const sp_string *name = sp_symbol_name(vm, symbol);
    return (sp_slice){name->bytes, name->size};
}

static inline sp_slice sp_xml_after(sp_slice text, size_t size) {
    return (sp_slice){text.bytes + size, text.size - size};
}

static inline bool sp_xml_starts(sp_slice text, const char *prefix) {
    return text.size >= strlen(prefix) && memcmp(text.bytes, prefix, strlen(prefix)) == 0;
}

static inline bool sp_xml_is_space(char byte) {
    return byte == ' ' || byte == '\t' || byte == '\n' || byte == '\r';
}

/* Cuts the first run of anything but white space off `rest`. False if there is none. */
SP_API bool sp_xml_next_word(sp_slice *rest, sp_slice *word);
SP_API bool sp_xml_is_blank(sp_slice text);
/* Whether the text is a decimal number that fits. */
SP_API bool sp_xml_parse_integer(sp_slice text, int32_t *number);

#endif
