/* Writes a document as UIMA XMI, and notes its types for the type system file. A type's package is
 * its element's namespace. */
#include "runtime/host/formats/uima/write/uima_plan.h"
#include "runtime/host/formats/xml/xml.h"

#include <stdio.h>

/* Gives the type its tag, and declares its package unless `prefixes` has it already. */
static void xmi_name_type(sp_document *document, sp_uima_type *type, sp_map *prefixes) {
    sp_vm *vm = document->vm;
    size_t dot = type->name.size;
    while (dot > 0 && type->name.bytes[dot - 1] != '.')
        dot--;
    sp_symbol package = sp_intern(vm, type->name.bytes, dot);
    char prefix[sizeof "type4294967295:"] = "cas:";
    if (!sp_xml_starts(type->name, SP_UIMA_PACKAGE)) {
        sp_value number = sp_get_by_symbol(vm, prefixes, package);
        if (number == SP_NULL) {
            number = SP_INTEGER(sp_map_count(prefixes));
            sp_set_by_symbol(vm, prefixes, package, number);
            sp_buffer_format(document->out, "\n    xmlns:type%d=\"http:///%s",
                             SP_AS_INTEGER(number), dot == 0 ? SP_UIMA_NO_PACKAGE : "");
            for (size_t i = 0; i + 1 < dot; i++)
                sp_buffer_add_byte(document->out,
                                   type->name.bytes[i] == '.' ? '/' : type->name.bytes[i]);
            sp_buffer_add_text(document->out, ".ecore\"");
        }
        snprintf(prefix, sizeof prefix, "type%d:", SP_AS_INTEGER(number));
    }
    type->tag = sp_xml_join(vm, prefix, sp_xml_after(type->name, dot), "");
}

static void xmi_note_type(sp_buffer *notes, const sp_uima_type *type) {
    if (sp_xml_starts(type->name, SP_UIMA_PACKAGE) || sp_slice_is(type->name, SP_UIMA_ANNOTATION))
        return;
    const char *supertype = type->has_sofa ? SP_UIMA_ANNOTATION_BASE : SP_UIMA_TOP;
    sp_buffer_format(notes, "%.*s - %s\n", SP_XML_ARGUMENT(type->name),
                     type->is_annotation ? SP_UIMA_ANNOTATION : supertype);
    for (size_t i = 0; i < type->feature_count; i++) {
        sp_uima_describe(notes, type, &type->features[i]);
        sp_buffer_add_byte(notes, '\n');
    }
}

static void xmi_add_root(const sp_uima_plan *plan) {
    sp_document *document = plan->document;
    sp_map *prefixes = sp_map_new(document->vm); /* From a package to its prefix's number. */
    sp_buffer_add_text(document->out, SP_XML_DECLARATION "<xmi:XMI xmi:version=\"2.0\" "
                                                         "xmlns:xmi=\"http://www.omg.org/XMI\" "
                                                         "xmlns:cas=\"http:///uima/cas.ecore\"");
    for (sp_uima_type *type = plan->types; type; type = type->next) {
        xmi_name_type(document, type, prefixes);
        xmi_note_type(&document->notes, type);
    }
    sp_buffer_add_text(document->out, ">\n  ");
    /* dkpro-cassis fails on anything that comes before the root. */
    sp_uima_add_instruction(plan, true);
    sp_buffer_add_text(document->out, "  <cas:NULL xmi:id=\"0\"/>\n");
}

/* Strings may hold spaces, so an array of them is a run of elements. */
static bool xmi_needs_elements(const sp_uima_feature *feature, sp_value value) {
    return feature->range.kind == SP_UIMA_STRING && SP_IS_SEQUENCE(value) && value != SP_EMPTY;
}

static void xmi_add_features(const sp_uima_plan *plan, const sp_uima_structure *structure) {
    sp_buffer *out = plan->document->out;
    const sp_uima_feature *feature;
    sp_value value;
    bool has_elements = false;
    for (uint32_t at = 0; (feature = sp_uima_next_feature(plan, structure, &at, &value));) {
        if (xmi_needs_elements(feature, value))
            has_elements = true;
        else
            sp_uima_add_attribute(plan, "", feature, value);
    }
    sp_buffer_add_text(out, has_elements ? ">" : "/>\n");
    if (!has_elements)
        return;
    for (uint32_t at = 0; (feature = sp_uima_next_feature(plan, structure, &at, &value));)
        if (xmi_needs_elements(feature, value))
            sp_uima_add_elements(plan, feature->name, value);
    sp_buffer_format(out, "</%s>\n", structure->type->tag.bytes);
}

static void xmi_add_structure(const sp_uima_plan *plan, const sp_uima_structure *structure,
                              uint32_t *sofa_count) {
    sp_buffer *out = plan->document->out;
    sp_buffer_add_text(out, "  <");
    sp_xml_add_padded(out, structure->type->tag.bytes, structure->type->tag.size);
    sp_xml_add_number_attribute(out, "xmi:id", sp_uima_id(plan, structure));
    if (structure->type == plan->view_type)
        sp_xml_add_number_attribute(out, "sofaNum", ++*sofa_count);
    if (structure->type->is_annotation || structure->type->has_sofa)
        sp_xml_add_number_attribute(out, "sofa", structure->sofa);
    if (structure->type->is_annotation)
        sp_uima_add_offsets(plan, structure);
    xmi_add_features(plan, structure);
}

static void xmi_add_text(sp_document *document) {
    sp_buffer_format(document->out,
                     "  <cas:Sofa xmi:id=\"%d\" sofaNum=\"1\" sofaID=\"" SP_UIMA_INITIAL_VIEW
                     "\" mimeType=\"text/plain\" sofaString=",
                     SP_UIMA_SOFA_ID);
    sp_xml_add_quoted(document, document->vm->text.bytes, document->vm->text.size);
    sp_buffer_add_text(document->out, "/>\n");
}

static void xmi_add_initial_view(const sp_uima_plan *plan) {
    sp_buffer *out = plan->document->out;
    const char *separator = "";
    sp_buffer_format(out, "  <cas:View sofa=\"%d\" members=\"", SP_UIMA_SOFA_ID);
    for (size_t i = 0; i < plan->count; i++) {
        if (plan->structures[i].indexed) {
            sp_buffer_add_text(out, separator);
            sp_buffer_add_integer(out, sp_uima_id(plan, &plan->structures[i]));
            separator = " ";
        }
    }
    sp_buffer_add_text(out, "\"/>\n");
}

static void xmi_add_view(const sp_uima_plan *plan, const sp_uima_structure *view) {
    sp_uima_feature members = {.name = sp_slice_of(SP_UIMA_MEMBERS)};
    sp_buffer_add_text(plan->document->out, "  <cas:View");
    sp_xml_add_number_attribute(plan->document->out, "sofa", sp_uima_id(plan, view));
    sp_uima_add_attribute(plan, "", &members,
                          sp_span_get(plan->document->vm, view->span, plan->members));
    sp_buffer_add_text(plan->document->out, "/>\n");
}

void sp_xmi_write(sp_document *document) {
    sp_uima_plan plan;
    sp_uima_make_plan(document, &plan, true);
    xmi_add_root(&plan);
    xmi_add_text(document);
    uint32_t sofa_count = 1;
    for (size_t i = 0; i < plan.count; i++) {
        xmi_add_structure(&plan, &plan.structures[i], &sofa_count);
        sp_document_drain(document);
    }
    xmi_add_initial_view(&plan);
    for (size_t i = plan.selection.posted; i < plan.count; i++)
        if (plan.structures[i].type == plan.view_type)
            xmi_add_view(&plan, &plan.structures[i]);
    sp_buffer_add_text(document->out, "</xmi:XMI>\n");
}

const sp_format sp_xmi_format = {
    .name = "xmi",
    .extensions = ".xmi",
    .flags = SP_FORMAT_SINGLE,
    .find_encoding = sp_xml_find_encoding,
    .claims = sp_xmi_claims,
    .is_auxiliary = sp_uima_is_type_system,
    .read = sp_xmi_read,
    .write = sp_xmi_write,
    .summary_name = "TypeSystem.xml",
    .summary_start = SP_UIMA_TYPE_SYSTEM_START,
    .summarize = sp_uima_write_type_system,
};
