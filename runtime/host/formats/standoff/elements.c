/* Takes a tree of XML, and gives the parts that a reader asks for, or an error at their line. */
#include "runtime/host/formats/standoff/standoff.h"

const sp_xml_element *sp_element_named(const sp_vm *vm, const sp_xml_element *element,
                                       const char *name) {
    while (element != NULL && !sp_slice_is(sp_xml_name(vm, element->name), name))
        element = element->next;
    return element;
}

bool sp_next_child(const sp_vm *vm, const sp_xml_element *parent, const char *name,
                   const sp_xml_element **child) {
    *child = sp_element_named(vm, *child != NULL ? (*child)->next : parent->children, name);
    return *child != NULL;
}

const sp_xml_element *sp_element_need_child(sp_document *document, const sp_xml_element *parent,
                                            const char *name) {
    const sp_xml_element *child = sp_element_named(document->vm, parent->children, name);
    document->line = child != NULL ? child->line : parent->line;
    if (child == NULL)
        sp_fail(document->vm, "<%.*s> has no <%s>",
                SP_XML_ARGUMENT(sp_xml_name(document->vm, parent->name)), name);
    return child;
}

const char *sp_element_need_attribute(sp_document *document, const sp_xml_element *element,
                                      const char *name) {
    const char *value = sp_xml_attribute_value(element->attributes, name);
    document->line = element->line;
    if (value == NULL)
        sp_fail(document->vm, "<%.*s> lacks the attribute '%s'",
                SP_XML_ARGUMENT(sp_xml_name(document->vm, element->name)), name);
    return value;
}

void sp_element_need_root(sp_document *document, const sp_xml_element *root, const char *name) {
    document->line = root->line;
    if (sp_element_named(document->vm, root, name) == NULL)
        sp_fail(document->vm, "this is not %s: its root is not <%s>",
                document->record->format->name, name);
}

void sp_element_tally_unknown(sp_document *document, const sp_xml_element *parent,
                              const char *known) {
    for (const sp_xml_element *child = parent->children; child != NULL; child = child->next)
        if (!sp_name_is_reserved(sp_xml_name(document->vm, child->name), known))
            sp_document_tally(document, "XML elements that the format does not define; left out",
                              1);
}

void sp_element_set_field(sp_vm *vm, sp_span *span, sp_slice name, sp_value value) {
    sp_field_collect(vm, span, sp_field_named(vm, name.bytes, name.size, NULL), value);
}

sp_value sp_element_string(sp_vm *vm, sp_slice text) {
    return SP_STRING(sp_string_new(vm, text.bytes, text.size));
}
