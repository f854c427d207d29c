/* Writes the fields of a span as the attributes of an inline tag, in the ways that xml.h lists. */
#include "runtime/host/formats/xml/xml.h"

#include "runtime/host/formats/json/json_value.h"

#include <math.h>

/* What a value such as `12` means in an attribute. The first such value in a document decides. */
typedef enum xml_literals { XML_UNDECIDED, XML_LITERALS_TYPED, XML_LITERALS_STRINGS } xml_literals;

typedef struct sp_xml_attribute {
    sp_slice start; /* ` name=`, padded; no bytes until the field is first met. */
    sp_slice local; /* The name with any colon escaped, to follow `_ref_` or `_json_`. */
    xml_literals literals;
    struct sp_xml_attribute *next_undeclared;
} sp_xml_attribute;

bool sp_xml_is_literal(sp_slice text) {
    if (text.size == 0)
        return false;
    char first = text.bytes[0], last = text.bytes[text.size - 1];
    if (last == 'e')
        return sp_slice_is(text, "true") || sp_slice_is(text, "false");
    return last >= '0' && last <= '9' && (first == '-' || (first >= '0' && first <= '9')) &&
           sp_json_is_value(text);
}

/* The annotation, such as a <TEI>, that every tag with a prefix will be inside; or NULL. */
static const sp_span *xml_outermost(const sp_document *document, const sp_selection *selection) {
    const sp_vm *vm = document->vm;
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(document, vm->document, &at, &field);) {
        sp_slice name = sp_xml_name(vm, field.name);
        if (name.size > 0 && memchr(name.bytes, ':', name.size))
            return NULL;
    }
    size_t count = selection->count;
    bool encloses = count > 0 && count == selection->posted && selection->spans[0]->begin == 0 &&
                    selection->spans[0]->end == vm->text.length &&
                    selection->spans[count - 1]->begin < vm->text.length;
    return encloses ? selection->spans[0] : NULL;
}

sp_xml_fields sp_xml_fields_for(sp_document *document, const sp_selection *selection) {
    return (sp_xml_fields){.document = document,
                           .selection = selection,
                           .outermost = xml_outermost(document, selection),
                           .instruction_at = document->out->size};
}

static bool xml_is_namespace(sp_value value) {
    return SP_TAG(value) == SP_TAG_STRING && !SP_IS_WRAPPED(value) &&
           SP_AS_STRING(value)->size > 0 &&
           !(SP_AS_STRING(value)->object.flags & SP_STRING_IS_STRUCTURED);
}

/* Whether the prefix is declared throughout, by a field that is written as a plain attribute. */
static bool xml_declares(const sp_xml_fields *fields, sp_slice prefix) {
    sp_vm *vm = fields->document->vm;
    sp_slice declaration = sp_xml_join(vm, "xmlns:", prefix, "");
    sp_symbol name = sp_symbol_find(vm, declaration.bytes, declaration.size);
    if (name == SP_NO_SYMBOL || fields->document->options->no_fields)
        return false;
    sp_value space = sp_span_get(vm, vm->document, name);
    if (space == SP_NULL && fields->outermost)
        space = sp_span_get(vm, fields->outermost, name);
    if (space == SP_NULL && fields->copies)
        space = sp_get_by_symbol(vm, fields->copies, name);
    return xml_is_namespace(space);
}

/* The prefix that a field such as `xmlns:m` declares. Empty for any other, and for XML's own. */
static sp_slice xml_declared_prefix(const sp_vm *vm, sp_symbol field) {
    sp_slice name = sp_xml_name(vm, field);
    if (!sp_xml_starts(name, "xmlns:") || sp_xml_starts(name, "xmlns:xml"))
        return sp_slice_of("");
    name = sp_xml_after(name, strlen("xmlns:"));
    return memchr(name.bytes, ':', name.size) ? sp_slice_of("") : name;
}

/* Whether any name is a declaration such as `xmlns:m`. This spares most documents a walk over their
 * fields. */
static bool xml_may_declare_prefixes(const sp_vm *vm) {
    for (sp_symbol symbol = vm->symbols.permanent; symbol < vm->symbols.count; symbol++)
        if (xml_declared_prefix(vm, symbol).size > 0)
            return true;
    return false;
}

static void xml_find_copies(sp_xml_fields *fields, const sp_span *span) {
    sp_vm *vm = fields->document->vm;
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(fields->document, span, &at, &field);) {
        sp_slice prefix = xml_declared_prefix(vm, field.name);
        if (prefix.size == 0 || !xml_is_namespace(field.value) ||
            sp_span_get(vm, vm->document, field.name) != SP_NULL || xml_declares(fields, prefix))
            continue;
        if (!fields->copies)
            fields->copies = sp_map_new(vm);
        sp_set_by_symbol(vm, fields->copies, field.name, field.value);
    }
}

static sp_slice xml_spell_copy(const sp_xml_fields *fields, sp_map_entry copy) {
    sp_symbol name = (sp_symbol)SP_AS_INTEGER(copy.key);
    return sp_xml_spell(fields, sp_xml_name(fields->document->vm, name));
}

void sp_xml_open_root(sp_xml_fields *fields) {
    sp_vm *vm = fields->document->vm;
    sp_buffer *out = fields->document->out;
    size_t count = xml_may_declare_prefixes(vm) ? fields->selection->count : 0;
    for (size_t i = 0; i < count; i++)
        xml_find_copies(fields, fields->selection->spans[i]);
    sp_map_entry copy;
    for (uint32_t at = 0; fields->copies && sp_map_next(fields->copies, &at, &copy);)
        sp_buffer_format(out, "<?" SP_XML_INSTRUCTION " copies %.*s?>",
                         SP_XML_ARGUMENT(xml_spell_copy(fields, copy)));
    sp_buffer_add_text(out, "<" SP_XML_DOCUMENT);
    for (uint32_t at = 0; fields->copies && sp_map_next(fields->copies, &at, &copy);) {
        sp_buffer_format(out, " %.*s=", SP_XML_ARGUMENT(xml_spell_copy(fields, copy)));
        sp_xml_add_quoted(fields->document, SP_AS_STRING(copy.value)->bytes,
                          SP_AS_STRING(copy.value)->size);
    }
}

sp_slice sp_xml_spell(const sp_xml_fields *fields, sp_slice name) {
    const char *colon = memchr(name.bytes, ':', name.size);
    bool qualified = false;
    if (colon && colon > name.bytes) {
        sp_slice prefix = {name.bytes, (size_t)(colon - name.bytes)};
        sp_slice local = {colon + 1, name.size - prefix.size - 1};
        qualified = sp_slice_is(prefix, "xml") ||
                    xml_declares(fields, sp_slice_is(prefix, "xmlns") ? local : prefix);
    }
    return sp_xml_escape_name(fields->document->vm, name,
                              qualified ? SP_XML_QUALIFIED_NAME : SP_XML_LOCAL_NAME);
}

static sp_xml_attribute *xml_attribute_for(sp_xml_fields *fields, sp_symbol name) {
    sp_vm *vm = fields->document->vm;
    if (SP_UNLIKELY(!fields->attributes))
        fields->attributes = sp_xml_table_by_symbol(vm, sizeof *fields->attributes);
    sp_xml_attribute *attribute = &fields->attributes[name];
    if (SP_UNLIKELY(!attribute->start.bytes)) {
        sp_slice spelling = sp_field_spelling(vm, name, SP_XML_RESERVED_FIELDS);
        attribute->start = sp_xml_join(vm, " ", sp_xml_spell(fields, spelling), "=");
        attribute->local = sp_xml_escape_name(vm, spelling, SP_XML_LOCAL_NAME);
    }
    return attribute;
}

void sp_xml_declare_strings(sp_xml_fields *fields) {
    sp_buffer *out = fields->document->out, *instruction = &fields->document->vm->work;
    sp_buffer_clear(instruction);
    sp_buffer_add_text(instruction, "<?" SP_XML_INSTRUCTION " strings");
    for (; fields->undeclared; fields->undeclared = fields->undeclared->next_undeclared)
        sp_buffer_format(instruction, " %.*s", SP_XML_ARGUMENT(fields->undeclared->local));
    sp_buffer_add_text(instruction, "?>");
    if (instruction->failed || !sp_buffer_reserve(out, instruction->size))
        sp_fail_memory(fields->document->vm);
    char *place = out->bytes + fields->instruction_at;
    memmove(place + instruction->size, place, out->size - fields->instruction_at);
    memcpy(place, instruction->bytes, instruction->size);
    out->size += instruction->size;
}

/* Whether the attribute's literals can mean what this value needs them to. */
static bool xml_choose_literals(sp_xml_fields *fields, sp_xml_attribute *attribute,
                                xml_literals meaning) {
    if (attribute->literals == XML_UNDECIDED) {
        attribute->literals = meaning;
        if (meaning == XML_LITERALS_STRINGS) {
            attribute->next_undeclared = fields->undeclared;
            fields->undeclared = attribute;
        }
    }
    return attribute->literals == meaning;
}

static bool xml_add_string(sp_xml_fields *fields, sp_xml_attribute *attribute,
                           const sp_string *string) {
    if (string->object.flags & SP_STRING_IS_STRUCTURED ||
        (sp_xml_is_literal((sp_slice){string->bytes, string->size}) &&
         !xml_choose_literals(fields, attribute, XML_LITERALS_STRINGS)))
        return false;
    sp_xml_add_padded(fields->document->out, attribute->start.bytes, attribute->start.size);
    sp_xml_add_quoted(fields->document, string->bytes, string->size);
    return true;
}

/* False if a reader would not get the same value back from a plain attribute. */
static bool xml_add_plain(sp_xml_fields *fields, sp_xml_attribute *attribute, sp_value value) {
    sp_tag tag = SP_TAG(value);
    if (tag == SP_TAG_NULL || sp_may_hold_spans(value))
        return false;
    if (tag == SP_TAG_STRING)
        return xml_add_string(fields, attribute, SP_AS_STRING(value));
    if ((tag == SP_TAG_FLOAT && !isfinite(SP_AS_FLOAT(value))) ||
        !xml_choose_literals(fields, attribute, XML_LITERALS_TYPED))
        return false;
    sp_buffer *out = fields->document->out;
    sp_xml_add_padded(out, attribute->start.bytes, attribute->start.size);
    sp_buffer_add_byte(out, '"');
    sp_json_add_value(out, fields->selection, value);
    sp_buffer_add_byte(out, '"');
    return true;
}

static void xml_add_marked(sp_xml_fields *fields, sp_slice name, sp_value value) {
    sp_buffer *out = fields->document->out;
    bool is_reference = SP_TAG(value) == SP_TAG_SPAN && !SP_IS_WRAPPED(value);
    sp_buffer_add_text(out, is_reference ? " " SP_XML_REFERENCE : " " SP_XML_JSON);
    sp_buffer_add(out, name.bytes, name.size);
    sp_buffer_add_byte(out, '=');
    if (is_reference) {
        sp_buffer_add_byte(out, '"');
        sp_buffer_add_integer(out, sp_reference_number(fields->selection, SP_AS_SPAN(value)));
        sp_buffer_add_byte(out, '"');
    } else {
        sp_xml_add_json(fields->document, fields->selection, value);
    }
}

void sp_xml_add_fields(sp_xml_fields *fields, const sp_span *span) {
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(fields->document, span, &at, &field);) {
        sp_xml_attribute *attribute = xml_attribute_for(fields, field.name);
        if (!xml_add_plain(fields, attribute, field.value))
            xml_add_marked(fields, attribute->local, field.value);
    }
}
