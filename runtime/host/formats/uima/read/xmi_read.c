/* Reads UIMA XMI: an element for each structure, whose namespace is its type's package, and a
 * <cas:View> that lists the members of each view. */
#include "runtime/host/formats/uima/read/uima_read.h"

#define XMI_PACKAGE_SUFFIX ".ecore"

typedef struct xmi_reader {
    sp_uima_reader uima;
    sp_map *namespaces; /* Maps the root's declarations to the places of their values. */
    sp_map *types;      /* Maps the tags that depend only on those to their types' symbols. */
} xmi_reader;

bool sp_xmi_claims(sp_slice start) {
    sp_xml_token root = sp_xml_first_content(start);
    if (!sp_slice_is(sp_xml_tag_name(root), SP_UIMA_XMI_ROOT))
        return false;
    /* Other kinds of XMI, such as UML's, lack UIMA's namespace. */
    for (size_t at = 0; at < root.text.size; at++)
        if (sp_xml_starts(sp_xml_after(root.text, at), "///uima/cas.ecore"))
            return true;
    return false;
}

/* From `http:///org/example.ecore` and `Name` to `org.example.Name`. */
static sp_symbol xmi_type_in(sp_vm *vm, const char *address, sp_slice name) {
    const char *host = strstr(address, "://");
    const char *slash = host ? strchr(host + strlen("://"), '/') : NULL;
    sp_slice path = sp_slice_of(slash ? slash + 1 : address);
    size_t suffix = strlen(XMI_PACKAGE_SUFFIX);
    if (path.size >= suffix &&
        sp_slice_is(sp_xml_after(path, path.size - suffix), XMI_PACKAGE_SUFFIX))
        path.size -= suffix;
    if (path.size == 0 || sp_slice_is(path, SP_UIMA_NO_PACKAGE))
        return sp_intern(vm, name.bytes, name.size);
    char *type = sp_scratch(vm, path.size + 1 + name.size, 1);
    for (size_t i = 0; i <= path.size; i++)
        type[i] = i == path.size || path.bytes[i] == '/' ? '.' : path.bytes[i];
    memcpy(type + path.size + 1, name.bytes, name.size);
    return sp_intern(vm, type, path.size + 1 + name.size);
}

static sp_symbol xmi_resolve(const xmi_reader *reader, const sp_xml_element *element) {
    sp_vm *vm = reader->uima.vm;
    sp_slice tag = sp_xml_name(vm, element->name);
    const char *colon = memchr(tag.bytes, ':', tag.size);
    sp_slice prefix = {tag.bytes, colon ? (size_t)(colon - tag.bytes) : 0};
    sp_slice declaration = sp_xml_join(vm, colon ? "xmlns:" : "xmlns", prefix, "");
    const char *address = sp_xml_attribute_value(element->attributes, declaration.bytes);
    sp_value outer = sp_get_by_symbol(vm, reader->namespaces, sp_xml_symbol(vm, declaration.bytes));
    if (!address && outer != SP_NULL)
        address = reader->uima.root->attributes[SP_AS_INTEGER(outer)];
    if (!address && colon)
        sp_fail(vm, "the prefix of <%.*s> is not declared", SP_XML_ARGUMENT(tag));
    return xmi_type_in(vm, address ? address : "",
                       sp_xml_after(tag, prefix.size + (colon != NULL)));
}

static sp_symbol xmi_type_of(const xmi_reader *reader, const sp_xml_element *element) {
    sp_vm *vm = reader->uima.vm;
    reader->uima.document->line = element->line;
    bool is_usual = true; /* The element declares no namespace of its own. */
    for (const char *const *at = element->attributes; *at; at += 2)
        is_usual &= !sp_xml_starts(sp_slice_of(*at), "xmlns");
    sp_value known = is_usual ? sp_get_by_symbol(vm, reader->types, element->name) : SP_NULL;
    if (known != SP_NULL)
        return (sp_symbol)SP_AS_INTEGER(known);
    sp_symbol type = xmi_resolve(reader, element);
    if (is_usual)
        sp_set_by_symbol(vm, reader->types, element->name, SP_INTEGER(type));
    return type;
}

static void xmi_read_view(sp_uima_reader *reader, const sp_xml_element *view) {
    const char *id = sp_xml_attribute_value(view->attributes, "sofa");
    const char *members = sp_xml_attribute_value(view->attributes, "members");
    if (sp_xml_attribute_value(view->attributes, "added_members") ||
        sp_xml_attribute_value(view->attributes, "deleted_members"))
        sp_fail(reader->vm, "this is a delta CAS, which holds only the changes to another");
    sp_uima_node *sofa = id ? sp_uima_need_sofa(reader, sp_slice_of(id), false) : NULL;
    sp_slice rest = sp_slice_of(members ? members : "");
    for (sp_slice word; sp_xml_next_word(&rest, &word);) {
        sp_uima_node *member = sp_uima_need(reader, word);
        if (member)
            sp_uima_index(reader, member, sofa);
    }
}

/* With no view to say otherwise, all annotations count. */
static void xmi_read_views(xmi_reader *reader, sp_symbol view) {
    sp_uima_reader *uima = &reader->uima;
    bool found = false;
    for (const sp_xml_element *element = uima->root->children; element; element = element->next) {
        if (xmi_type_of(reader, element) == view) {
            xmi_read_view(uima, element);
            found = true;
        }
    }
    for (size_t i = 0; i < uima->count && !found; i++)
        if (uima->nodes[i].role == SP_UIMA_ANNOTATION_NODE)
            sp_uima_index(uima, &uima->nodes[i], NULL);
}

void sp_xmi_read(sp_document *document) {
    sp_vm *vm = document->vm;
    xmi_reader reader = {.namespaces = sp_map_new(vm), .types = sp_map_new(vm)};
    sp_uima_open(&reader.uima, document, true);
    const sp_xml_element *root = reader.uima.root;
    for (int i = 0; root->attributes[i]; i += 2)
        if (sp_xml_starts(sp_slice_of(root->attributes[i]), "xmlns"))
            sp_set_by_symbol(vm, reader.namespaces, sp_xml_symbol(vm, root->attributes[i]),
                             SP_INTEGER(i + 1));
    if (!sp_xmi_claims(document->record->content))
        sp_fail(vm, "this XMI is not UIMA's: it lacks the namespace http:///uima/cas.ecore");
    sp_symbol null = sp_xml_symbol(vm, SP_UIMA_PACKAGE "NULL");
    sp_symbol view = sp_xml_symbol(vm, SP_UIMA_PACKAGE "View");
    for (const sp_xml_element *element = root->children; element; element = element->next) {
        sp_symbol type = xmi_type_of(&reader, element);
        if (type != null && type != view)
            sp_uima_add(&reader.uima, element, type, "xmi:id");
    }
    sp_uima_link(&reader.uima, (sp_slice){0});
    xmi_read_views(&reader, view);
    sp_uima_finish(&reader.uima);
}
