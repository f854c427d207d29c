/* Writes a document in UIMA's form of 2004: the text, and then an element for each structure. An
 * array is a structure too, and follows the one that holds it. */
#include "runtime/host/formats/uima/write/uima_plan.h"
#include "runtime/host/formats/xml/xml.h"

/* Arrays take their ids from `first_array` on. */
static void xcas_add_features(const sp_uima_plan *plan, const sp_uima_structure *structure,
                              uint32_t first_array) {
    const sp_uima_feature *feature;
    sp_value value;
    for (uint32_t at = 0; (feature = sp_uima_next_feature(plan, structure, &at, &value));) {
        bool is_array = feature->range.shape != SP_UIMA_SINGLE;
        bool refers = is_array || feature->range.kind == SP_UIMA_REFERENCE;
        sp_uima_add_attribute(plan, refers ? SP_XML_REFERENCE : "", feature,
                              is_array ? SP_INTEGER(first_array++) : value);
    }
}

/* Ends an array's start tag, and adds its elements. */
static void xcas_add_elements(const sp_uima_plan *plan, sp_value elements) {
    sp_xml_add_number_attribute(plan->document->out, "size", SP_LENGTH(elements));
    sp_buffer_add_byte(plan->document->out, '>');
    sp_uima_add_elements(plan, sp_slice_of("i"), elements);
}

static void xcas_add_arrays(const sp_uima_plan *plan, const sp_uima_structure *structure,
                            uint32_t *id) {
    sp_buffer *out = plan->document->out;
    const sp_uima_feature *feature;
    sp_value value;
    for (uint32_t at = 0; (feature = sp_uima_next_feature(plan, structure, &at, &value));) {
        if (feature->range.shape == SP_UIMA_SINGLE)
            continue;
        sp_uima_range array = {feature->range.kind, SP_UIMA_ARRAY};
        sp_buffer_add_text(out, "<uima.cas.");
        sp_uima_add_range_name(out, array);
        sp_xml_add_number_attribute(out, "_id", (*id)++);
        xcas_add_elements(plan, value);
        sp_buffer_add_text(out, "</uima.cas.");
        sp_uima_add_range_name(out, array);
        sp_buffer_add_byte(out, '>');
    }
}

/* The fields of `doc` are attributes of the text's element, where UIMA passes over them. */
static void xcas_add_text(const sp_uima_plan *plan, uint32_t *array_id) {
    sp_document *document = plan->document;
    const sp_uima_structure *structure = NULL;
    for (size_t i = plan->selection.posted; i < plan->count; i++)
        if (plan->structures[i].type == plan->document_type)
            structure = &plan->structures[i];
    sp_buffer_add_text(document->out, "<" SP_UIMA_TEXT);
    if (structure) {
        if (sp_reference_number(&plan->selection, structure->span) > plan->selection.posted)
            sp_xml_add_number_attribute(document->out, "_id", sp_uima_id(plan, structure));
        xcas_add_features(plan, structure, *array_id);
    }
    sp_buffer_add_byte(document->out, '>');
    sp_xml_add_content(document, document->vm->text.bytes, document->vm->text.size);
    sp_buffer_add_text(document->out, "</" SP_UIMA_TEXT ">");
    if (structure)
        xcas_add_arrays(plan, structure, array_id);
}

/* UIMA 3 refuses a structure with no id, and an annotation that does not name its text. */
static void xcas_add_structure(const sp_uima_plan *plan, const sp_uima_structure *structure,
                               uint32_t *array_id) {
    sp_buffer *out = plan->document->out;
    sp_buffer_add_byte(out, '<');
    sp_buffer_add(out, structure->type->name.bytes, structure->type->name.size);
    if (structure->type->is_annotation)
        sp_uima_add_offsets(plan, structure);
    if (structure->indexed)
        sp_buffer_add_text(out, " _indexed=\"1\"");
    sp_xml_add_number_attribute(out, "_id", sp_uima_id(plan, structure));
    if (structure->type->is_array) {
        sp_value elements = SP_EMPTY;
        sp_uima_next_feature(plan, structure, &(uint32_t){0}, &elements);
        xcas_add_elements(plan, elements);
        sp_buffer_format(out, "</%.*s>", SP_XML_ARGUMENT(structure->type->name));
        return;
    }
    xcas_add_features(plan, structure, *array_id);
    bool has_sofa = structure->type->is_annotation || structure->type->has_sofa;
    sp_buffer_add_text(out, has_sofa ? " sofa=\"1\"/>" : "/>");
    xcas_add_arrays(plan, structure, array_id);
}

void sp_xcas_write(sp_document *document) {
    sp_uima_plan plan;
    sp_uima_make_plan(document, &plan, false);
    uint32_t array_id = sp_uima_id(&plan, plan.structures + plan.count);
    sp_buffer_add_text(document->out, SP_XML_DECLARATION);
    sp_uima_add_instruction(&plan, false);
    sp_buffer_add_text(document->out, "<CAS>");
    xcas_add_text(&plan, &array_id);
    for (size_t i = 0; i < plan.count; i++) {
        if (plan.structures[i].type != plan.document_type)
            xcas_add_structure(&plan, &plan.structures[i], &array_id);
        sp_document_drain(document);
    }
    sp_buffer_add_text(document->out, "</CAS>\n");
}

const sp_format sp_xcas_format = {
    .name = "xcas",
    .extensions = ".xcas",
    .flags = SP_FORMAT_SINGLE,
    .find_encoding = sp_xml_find_encoding,
    .claims = sp_xcas_claims,
    .read = sp_xcas_read,
    .write = sp_xcas_write,
};
