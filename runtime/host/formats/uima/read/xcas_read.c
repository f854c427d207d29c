/* Reads XCAS, with the text in an element as in 2004, or in a sofa as UIMA has written it since. */
#include "runtime/host/formats/uima/read/uima_read.h"

bool sp_xcas_claims(sp_slice start) {
    sp_xml_token root = sp_xml_first_content(start);
    if (!sp_slice_is(sp_xml_tag_name(root), SP_UIMA_XCAS_ROOT))
        return false;
    /* In chemistry, a <CAS> element holds a registry number, and is plain XML. */
    return sp_xml_content_after(start, root).kind != SP_XML_TEXT;
}

/* `_indexed` lists the numbers of views. UIMA leaves it out only of a structure with an id. */
static void xcas_index(sp_uima_reader *reader, sp_uima_node *node) {
    reader->document->line = node->element->line;
    const char *views = sp_uima_attribute(node, "_indexed");
    if (!views && node->id == 0)
        sp_uima_index(reader, node, NULL);
    sp_slice rest = sp_slice_of(views ? views : "");
    for (sp_slice number; sp_xml_next_word(&rest, &number);)
        if (!sp_slice_is(number, "0"))
            sp_uima_index(reader, node, sp_uima_need_sofa(reader, number, true));
}

void sp_xcas_read(sp_document *document) {
    sp_vm *vm = document->vm;
    sp_uima_reader reader;
    sp_uima_open(&reader, document, false);
    sp_symbol holder = sp_xml_symbol(vm, SP_UIMA_TEXT);
    sp_slice text = {0};
    for (const sp_xml_element *element = reader.root->children; element; element = element->next) {
        bool is_text = element->name == holder;
        sp_uima_add(&reader, element, is_text ? sp_xml_symbol(vm, SP_UIMA_DOCUMENT) : element->name,
                    "_id");
        if (is_text && (text.bytes || element->children))
            sp_fail(vm, "there must be one <" SP_UIMA_TEXT ">, with only text in it");
        text = is_text ? element->text : text;
    }
    if (!sp_xml_is_blank(reader.root->text))
        sp_fail(vm, "the text must be inside <" SP_UIMA_TEXT ">");
    if (text.bytes && reader.has_sofas)
        sp_fail(vm, "the file has both <" SP_UIMA_TEXT "> and a sofa, so its text is unclear");
    sp_uima_link(&reader, text);
    for (size_t i = 0; i < reader.count; i++)
        xcas_index(&reader, &reader.nodes[i]);
    sp_uima_finish(&reader);
}
