/* Reads a document that GATE has saved as XML:
 *
 *     <GateDocument version="3">
 *       <TextWithNodes><Node id="0"/>Ann<Node id="3"/> left.</TextWithNodes>
 *       <AnnotationSet Name="Key">
 *         <Annotation Id="1" Type="Person" StartNode="0" EndNode="3">
 *           <Feature><Name>gender</Name><Value className="java.lang.String">f</Value></Feature>
 *
 * GATE names each node after its offset in UTF-16 units. This reader goes by where the node stands
 * in the text, so it needs no conversion, and takes nodes that other tools have named otherwise. */
#include "runtime/core/text/utf8.h"
#include "runtime/host/formats/json/json_value.h"
#include "runtime/host/formats/standoff/standoff.h"

#define GATE_ROOT "GateDocument"
#define GATE_TEXT "TextWithNodes"
#define GATE_NUMBER_CLASSES                                                             \
    "java.lang.Integer java.lang.Long java.lang.Short java.lang.Byte java.lang.Double " \
    "java.lang.Float java.math.BigDecimal java.math.BigInteger"

static bool gate_claims(sp_slice start) {
    return sp_slice_is(sp_xml_tag_name(sp_xml_first_content(start)), GATE_ROOT);
}

/* Sets the text, and gives an empty span at each node, by the node's id. */
static sp_ids gate_read_text(sp_document *document, const sp_xml_element *text) {
    sp_vm *vm = document->vm;
    sp_ids nodes = {0};
    int32_t offset = 0;
    for (const sp_xml_element *node = text->children; node != NULL; node = node->next) {
        const char *id = sp_element_need_attribute(document, node, "id");
        if (!sp_slice_is(sp_xml_name(vm, node->name), "Node") || node->text.size > 0 ||
            node->children != NULL)
            sp_fail(vm, "<" GATE_TEXT "> may hold only text and empty <Node> elements");
        sp_xml_gather_text(document, node->text_before);
        offset += (int32_t)sp_utf8_length(node->text_before.bytes, node->text_before.size);
        sp_span *place = sp_id_define(vm, &nodes, id, strlen(id));
        if (place == NULL)
            sp_fail(vm, "two nodes have the id '%s'", id);
        place->begin = offset;
    }
    sp_xml_gather_text(document, text->text);
    sp_vm_set_text(vm, sp_buffer_text(&document->text), document->text.size);
    return nodes;
}

/* A value of any class but a number's or Boolean stays the String that GATE wrote. */
static sp_value gate_single_value(sp_vm *vm, const char *class_name, sp_slice text) {
    sp_slice name = sp_slice_of(class_name != NULL ? class_name : "");
    bool is_typed =
        sp_slice_is(name, "java.lang.Boolean") || sp_name_is_reserved(name, GATE_NUMBER_CLASSES);
    if (is_typed && sp_xml_is_literal(text))
        return sp_json_value(vm, &(sp_ids){0}, text);
    return sp_element_string(vm, text);
}

/* A collection names the class of its items, and has semicolons between them. */
static sp_value gate_value(sp_vm *vm, const sp_xml_element *value) {
    const char *item_class = sp_xml_attribute_value(value->attributes, "itemClassName");
    if (item_class == NULL)
        return gate_single_value(vm, sp_xml_attribute_value(value->attributes, "className"),
                                 value->text);
    sp_value items = SP_EMPTY;
    for (sp_slice rest = value->text; rest.size > 0;)
        items = sp_push(vm, items, gate_single_value(vm, item_class, sp_word_until(&rest, ';')));
    return items;
}

static void gate_read_features(sp_document *document, const sp_xml_element *owner, sp_span *span) {
    sp_vm *vm = document->vm;
    sp_element_tally_unknown(document, owner, "Feature");
    for (const sp_xml_element *feature = NULL; sp_next_child(vm, owner, "Feature", &feature);) {
        sp_slice name = sp_element_need_child(document, feature, "Name")->text;
        sp_span_set_input(vm, span, sp_field_named(vm, name.bytes, name.size, NULL),
                          gate_value(vm, sp_element_need_child(document, feature, "Value")));
    }
}

static int32_t gate_offset(sp_document *document, const sp_ids *nodes,
                           const sp_xml_element *annotation, const char *attribute) {
    const char *id = sp_element_need_attribute(document, annotation, attribute);
    const sp_span *place = sp_id_find(nodes, id, strlen(id));
    if (place == NULL)
        sp_fail(document->vm, "%s is '%s', but the text has no such node", attribute, id);
    return place->begin;
}

static void gate_read_set(sp_document *document, const sp_ids *nodes, const sp_xml_element *set) {
    sp_vm *vm = document->vm;
    const char *set_name = sp_xml_attribute_value(set->attributes, "Name");
    sp_element_tally_unknown(document, set, "Annotation");
    for (const sp_xml_element *annotation = NULL;
         sp_next_child(vm, set, "Annotation", &annotation);) {
        int32_t begin = gate_offset(document, nodes, annotation, "StartNode");
        int32_t end = gate_offset(document, nodes, annotation, "EndNode");
        if (begin > end)
            sp_fail(vm, "the annotation's EndNode comes before its StartNode");
        const char *type = sp_element_need_attribute(document, annotation, "Type");
        const char *id = sp_xml_attribute_value(annotation->attributes, "Id");
        sp_span *span = sp_span_new(vm, begin, end);
        if (id != NULL)
            sp_element_set_field(vm, span, SP_WORD("annotationId"),
                                 gate_single_value(vm, "java.lang.Integer", sp_slice_of(id)));
        if (set_name != NULL && *set_name != '\0')
            sp_element_set_field(vm, span, SP_WORD("annotationSet"),
                                 sp_element_string(vm, sp_slice_of(set_name)));
        gate_read_features(document, annotation, span);
        sp_post(vm, span, sp_xml_symbol(vm, type));
    }
}

static void gate_read(sp_document *document) {
    sp_vm *vm = document->vm;
    const sp_xml_element *root = sp_xml_read_standoff_tree(document, GATE_TEXT);
    sp_element_need_root(document, root, GATE_ROOT);
    sp_element_tally_unknown(document, root, "GateDocumentFeatures " GATE_TEXT " AnnotationSet");
    sp_ids nodes = gate_read_text(document, sp_element_need_child(document, root, GATE_TEXT));
    for (const sp_xml_element *features = NULL;
         sp_next_child(vm, root, "GateDocumentFeatures", &features);)
        gate_read_features(document, features, vm->document);
    for (const sp_xml_element *set = NULL; sp_next_child(vm, root, "AnnotationSet", &set);)
        gate_read_set(document, &nodes, set);
}

const sp_format sp_gate_format = {
    .name = "gate",
    .find_encoding = sp_xml_find_encoding,
    .claims = gate_claims,
    .read = gate_read,
};
