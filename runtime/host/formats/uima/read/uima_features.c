/* Takes the attributes and child elements of UIMA structures, and gives their spans fields. An
 * array or a list that a feature holds becomes a sequence. */
#include "runtime/host/formats/uima/read/uima_read.h"

#include "runtime/core/values/print.h"
#include "runtime/host/formats/json/json_value.h"
#include "runtime/host/formats/xml/xml.h"

#include <stdlib.h>

typedef struct sp_uima_feature_info {
    sp_symbol field;
    sp_uima_range range;
    /* For a feature that no type system declares: what all its values look like. */
    sp_symbol key;
    bool has_id, has_other_word, has_unindexed_id, has_several;
} sp_uima_feature_info;

/* How a type's feature is read. The address lasts until the next call. */
static sp_uima_feature_info *uima_info_for(sp_uima_reader *reader, const sp_uima_node *node,
                                           sp_slice feature) {
    sp_vm *vm = reader->vm;
    sp_slice type = sp_xml_name(vm, node->type);
    sp_symbol key = sp_uima_feature_key(vm, type, feature);
    sp_value number = sp_get_by_symbol(vm, reader->info_numbers, key);
    if (number != SP_NULL)
        return &reader->infos[SP_AS_INTEGER(number)];
    sp_set_by_symbol(vm, reader->info_numbers, key, SP_INTEGER(reader->info_count));
    reader->infos = sp_scratch_grow(vm, reader->infos, reader->info_count, &reader->info_capacity,
                                    sizeof *reader->infos);
    sp_slice name = sp_xml_unescape_name(vm, feature, SP_XML_UIMA_NAME);
    sp_uima_feature_info *info = &reader->infos[reader->info_count++];
    *info = (sp_uima_feature_info){
        .field = sp_field_named(vm, name.bytes, name.size, SP_UIMA_RESERVED_FEATURES),
        .range = sp_uima_declared_range(&reader->types, type, feature),
        .key = key};
    sp_symbol own_type = node->span->type;
    sp_uima_note_spelling(&reader->origin, own_type, info->field, feature, reader->is_xmi);
    if (info->range.kind == SP_UIMA_BYTE && info->range.shape == SP_UIMA_ARRAY)
        sp_uima_note_bytes(&reader->origin, own_type, info->field);
    return info;
}

/* False for an attribute that says what or where the structure is. */
static bool uima_is_feature(const sp_uima_node *node, const char *name) {
    sp_slice text = sp_slice_of(name);
    if (sp_xml_starts(text, "xmi:") || sp_xml_starts(text, "xmlns:"))
        return false;
    if (name[text.size - 1] == '_')
        return true;
    if (node->role == SP_UIMA_ANNOTATION_NODE && sp_name_is_reserved(text, "begin end"))
        return false;
    if (node->role == SP_UIMA_SOFA_NODE && sp_slice_is(text, "sofaNum"))
        return false;
    if (node->role == SP_UIMA_PLAIN_NODE && sp_name_is_reserved(text, "sofa _ref_sofa"))
        return !node->has_sofa;
    return !sp_name_is_reserved(text, "sofa _ref_sofa _id _indexed _content xmlns");
}

static void uima_note_ids_in(const sp_uima_reader *reader, sp_uima_feature_info *info,
                             sp_slice text) {
    size_t count = 0;
    for (sp_slice word; !info->has_other_word && sp_xml_next_word(&text, &word); count++) {
        const sp_uima_node *target = sp_uima_find(reader, word);
        if (target && target->role != SP_UIMA_SOFA_NODE) {
            info->has_id = true;
            info->has_unindexed_id |= !target->is_indexed;
        } else {
            info->has_other_word = !sp_slice_is(word, "0");
        }
    }
    info->has_several |= count != 1;
}

/* XMI does not mark references, so without a type system `head="12"` is ambiguous. A structure that
 * is in no view is in the file only because something refers to it. So a feature is taken for a
 * reference if all its values are ids, and one of them is the id of such a structure. */
static void uima_guess_references(sp_uima_reader *reader) {
    for (const sp_uima_node *node = reader->nodes; node < reader->nodes + reader->count; node++) {
        if (node->role != SP_UIMA_PLAIN_NODE && node->role != SP_UIMA_ANNOTATION_NODE)
            continue;
        for (const char *const *at = node->element->attributes; *at; at += 2) {
            sp_uima_feature_info *info =
                uima_is_feature(node, *at) ? uima_info_for(reader, node, sp_slice_of(*at)) : NULL;
            if (info && info->range.kind == SP_UIMA_UNKNOWN)
                uima_note_ids_in(reader, info, sp_slice_of(at[1]));
        }
    }
    reader->document->line = reader->root->line;
    for (size_t i = 0; i < reader->info_count; i++) {
        sp_uima_feature_info *info = &reader->infos[i];
        if (!info->has_id || info->has_other_word)
            continue;
        if (info->has_unindexed_id)
            info->range = (sp_uima_range){SP_UIMA_REFERENCE,
                                          info->has_several ? SP_UIMA_ARRAY : SP_UIMA_SINGLE};
        sp_document_warn(reader->document,
                         "'%.*s' is read as %s; a type system in the same folder would settle it",
                         SP_XML_ARGUMENT(sp_xml_name(reader->vm, info->key)),
                         info->has_unindexed_id ? "references, but may hold numbers"
                                                : "Strings, but may hold references");
    }
}

static sp_value uima_reference(const sp_uima_reader *reader, sp_slice id) {
    sp_uima_node *target = sp_uima_need(reader, id);
    if (!target)
        return SP_NULL;
    target->is_mentioned = true;
    return SP_SPAN(target->span);
}

/* One value that is no array. What does not fit its kind is kept as a String. */
static sp_value uima_scalar(sp_uima_reader *reader, sp_uima_kind kind, sp_slice text) {
    sp_vm *vm = reader->vm;
    if (kind == SP_UIMA_REFERENCE)
        return uima_reference(reader, text);
    if (kind == SP_UIMA_JSON ? sp_json_is_value(text)
                             : kind > SP_UIMA_STRING && sp_xml_is_literal(text))
        return sp_json_value(vm, &reader->ids, text);
    double number;
    if (kind == SP_UIMA_DOUBLE &&
        (sp_json_is_nonfinite(text, &number) || sp_parse_float(text.bytes, text.size, &number)))
        return sp_float_new(vm, number);
    return SP_STRING(sp_string_new(vm, text.bytes, text.size));
}

/* In XMI, bytes are signed, and take two hexadecimal digits each. */
static sp_value uima_bytes(sp_vm *vm, sp_slice text) {
    if (text.size % 2 != 0 || strspn(text.bytes, "0123456789ABCDEFabcdef") != text.size)
        sp_fail(vm, "an array of bytes must be pairs of hexadecimal digits");
    sp_value bytes = SP_EMPTY;
    for (size_t at = 0; at < text.size; at += 2) {
        const char digits[] = {text.bytes[at], text.bytes[at + 1], '\0'};
        long byte = strtol(digits, NULL, 16);
        bytes = sp_push(vm, bytes, SP_INTEGER(byte > INT8_MAX ? byte - 256 : byte));
    }
    return bytes;
}

/* An array that is spelled in an attribute. */
static sp_value uima_words(sp_uima_reader *reader, sp_uima_kind kind, sp_slice text) {
    if (kind == SP_UIMA_BYTE)
        return uima_bytes(reader->vm, text);
    sp_value sequence = SP_EMPTY;
    for (sp_slice word; sp_xml_next_word(&text, &word);)
        sequence = sp_push(reader->vm, sequence, uima_scalar(reader, kind, word));
    return sequence;
}

/* An element of an array, spelled as an XML element. */
static sp_value uima_child(sp_uima_reader *reader, sp_uima_kind kind, const sp_xml_element *child) {
    reader->document->line = child->line;
    const char *link = sp_xml_attribute_value(child->attributes, "href");
    if (child->children || (link && link[0] != '#'))
        sp_fail(reader->vm, "<%.*s> must hold only text, or refer to a structure of this file",
                SP_XML_ARGUMENT(sp_xml_name(reader->vm, child->name)));
    return link ? uima_reference(reader, sp_slice_of(link + 1))
                : uima_scalar(reader, kind, child->text);
}

static void uima_read_array(sp_uima_reader *reader, sp_uima_node *node) {
    const char *words = sp_uima_attribute(node, SP_UIMA_ELEMENTS);
    node->elements = uima_words(reader, node->kind, sp_slice_of(words ? words : ""));
    for (const sp_xml_element *child = node->element->children; child; child = child->next)
        node->elements = sp_push(reader->vm, node->elements, uima_child(reader, node->kind, child));
    sp_span_set_input(reader->vm, node->span, sp_xml_symbol(reader->vm, SP_UIMA_ELEMENTS),
                      node->elements);
}

/* A list's cell has a `head` and a `tail`, unless it is the last. Gives the tail. */
static sp_uima_node *uima_read_cell(sp_uima_reader *reader, const sp_uima_node *cell,
                                    sp_value *head) {
    const char *tail = sp_uima_attribute(cell, reader->is_xmi ? "tail" : "_ref_tail");
    const char *text = sp_uima_attribute(cell, "_ref_head");
    text = text ? text : sp_uima_attribute(cell, "head");
    *head = text ? uima_scalar(reader, cell->kind, sp_slice_of(text)) : SP_NULL;
    return tail ? sp_uima_need(reader, sp_slice_of(tail)) : NULL;
}

static void uima_link_cell(sp_uima_reader *reader, const sp_uima_node *cell) {
    sp_vm *vm = reader->vm;
    sp_value head;
    sp_uima_node *tail = uima_read_cell(reader, cell, &head);
    if (head != SP_NULL)
        sp_span_set_input(vm, cell->span, sp_xml_symbol(vm, "head"), head);
    if (tail) {
        tail->is_mentioned = true;
        sp_span_set_input(vm, cell->span, sp_xml_symbol(vm, "tail"), SP_SPAN(tail->span));
    }
}

/* A list that runs in a circle is no sequence, and stays a chain of spans. */
static sp_value uima_follow_list(sp_uima_reader *reader, const sp_uima_node *first) {
    sp_value sequence = SP_EMPTY, head;
    for (const sp_uima_node *cell = first; cell && cell->role == SP_UIMA_LIST_NODE;) {
        sp_check_stop(reader->vm);
        if (SP_LENGTH(sequence) > reader->count)
            return SP_SPAN(first->span);
        cell = uima_read_cell(reader, cell, &head);
        if (cell || head != SP_NULL)
            sequence = sp_push(reader->vm, sequence, head);
    }
    return sequence;
}

/* What a feature that refers to a structure holds. */
static sp_value uima_referent(sp_uima_reader *reader, sp_slice id) {
    sp_value reference = uima_reference(reader, id);
    sp_uima_node *target = sp_uima_find(reader, id);
    if (!target || (target->role != SP_UIMA_ARRAY_NODE && target->role != SP_UIMA_LIST_NODE))
        return reference;
    if (target->elements == SP_NULL)
        target->elements = uima_follow_list(reader, target);
    return target->elements;
}

/* `value` is a sequence if the file spells it as one. */
static void uima_set_feature(sp_vm *vm, const sp_uima_node *node, const sp_uima_feature_info *info,
                             sp_value value) {
    if (info->range.shape == SP_UIMA_EITHER && SP_IS_SEQUENCE(value) && SP_LENGTH(value) == 1)
        value = SP_ELEMENT(value, 0);
    sp_span_set_input(vm, node->span, info->field, value);
}

static void uima_read_attribute(sp_uima_reader *reader, const sp_uima_node *node, sp_slice name,
                                sp_slice text) {
    bool refers = sp_xml_starts(name, SP_XML_REFERENCE);
    const sp_uima_feature_info *info =
        uima_info_for(reader, node, sp_xml_after(name, refers ? strlen(SP_XML_REFERENCE) : 0));
    sp_uima_range range = info->range;
    /* An array is a reference in xcas, even where it would be spelled out in xmi. */
    refers |= range.shape == SP_UIMA_SINGLE ? range.kind == SP_UIMA_REFERENCE : !reader->is_xmi;
    sp_value value;
    if (refers)
        value = uima_referent(reader, text);
    else if (range.shape != SP_UIMA_SINGLE)
        value = uima_words(reader, range.kind, text);
    else
        value = uima_scalar(reader, range.kind, text);
    uima_set_feature(reader->vm, node, info, value);
    /* The arrays of an xcas file that we wrote are only how that format spells a sequence. */
    bool is_only_spelling = reader->types.is_complete && range.shape != SP_UIMA_SINGLE;
    if (refers && SP_IS_SEQUENCE(value) && !is_only_spelling) {
        bool is_shared = range.kind == SP_UIMA_REFERENCE && range.shape == SP_UIMA_SINGLE;
        sp_uima_note_container(&reader->origin, node->span, info->field,
                               sp_uima_find(reader, text)->span, value, is_shared);
    }
}

/* Reads the run of children with the name of `child`, and gives the one after it. */
static const sp_xml_element *uima_read_children(sp_uima_reader *reader, const sp_uima_node *node,
                                                const sp_xml_element *child) {
    sp_vm *vm = reader->vm;
    sp_symbol name = child->name;
    const sp_uima_feature_info *info = uima_info_for(reader, node, sp_xml_name(vm, name));
    if (sp_span_get(vm, node->span, info->field) != SP_NULL)
        sp_fail(vm, "the feature '%.*s' is given twice", SP_XML_ARGUMENT(sp_xml_name(vm, name)));
    sp_value value = SP_EMPTY;
    for (; child && child->name == name; child = child->next)
        value = sp_push(vm, value, uima_child(reader, info->range.kind, child));
    bool is_single = info->range.kind != SP_UIMA_UNKNOWN && info->range.shape == SP_UIMA_SINGLE;
    uima_set_feature(vm, node, info,
                     is_single && SP_LENGTH(value) == 1 ? SP_ELEMENT(value, 0) : value);
    return child;
}

/* The feature that an element's own text belongs to. An attribute's value names it, and that may be
 * any text, so it gets the spelling that a writer would give it. */
static sp_slice uima_content_feature(sp_vm *vm, const sp_uima_node *node) {
    const char *given = sp_uima_attribute(node, "_content");
    sp_slice name =
        sp_xml_unescape_name(vm, sp_slice_of(given ? given : "value"), SP_XML_UIMA_NAME);
    return sp_xml_escape_name(vm, name, SP_XML_UIMA_NAME);
}

static void uima_read_structure(sp_uima_reader *reader, const sp_uima_node *node) {
    const sp_xml_element *element = node->element;
    for (const char *const *at = element->attributes; *at; at += 2)
        if (uima_is_feature(node, *at))
            uima_read_attribute(reader, node, sp_slice_of(at[0]), sp_slice_of(at[1]));
    for (const sp_xml_element *child = element->children; child;)
        child = uima_read_children(reader, node, child);
    if (node->role != SP_UIMA_DOCUMENT_NODE && !sp_xml_is_blank(element->text))
        uima_read_attribute(reader, node, uima_content_feature(reader->vm, node), element->text);
}

void sp_uima_read_features(sp_uima_reader *reader) {
    reader->info_numbers = sp_map_new(reader->vm);
    if (reader->is_xmi && !reader->types.is_complete)
        uima_guess_references(reader);
    sp_uima_node *end = reader->nodes + reader->count;
    for (sp_uima_node *node = reader->nodes; node < end; node++) {
        reader->document->line = node->element->line;
        if (node->role == SP_UIMA_ARRAY_NODE)
            uima_read_array(reader, node);
        else if (node->role == SP_UIMA_LIST_NODE)
            uima_link_cell(reader, node);
    }
    for (const sp_uima_node *node = reader->nodes; node < end; node++) {
        reader->document->line = node->element->line;
        sp_check_stop(reader->vm);
        bool holds_text = node->role == SP_UIMA_SOFA_NODE && node->span == reader->vm->document;
        if (node->role != SP_UIMA_ARRAY_NODE && node->role != SP_UIMA_LIST_NODE && !holds_text)
            uima_read_structure(reader, node);
    }
}
