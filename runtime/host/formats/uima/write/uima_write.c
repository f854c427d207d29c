/* Spells the parts of a plan that xcas and xmi write alike. */
#include "runtime/host/formats/uima/write/uima_plan.h"

#include "runtime/core/values/print.h"
#include "runtime/host/formats/json/json_value.h"

#include <math.h>

void sp_uima_describe(sp_buffer *out, const sp_uima_type *type, const sp_uima_feature *feature) {
    sp_buffer_format(out, "%.*s %.*s ", SP_XML_ARGUMENT(type->name),
                     SP_XML_ARGUMENT(feature->name));
    sp_uima_add_range_name(out, feature->range);
}

/* Whether the type has a feature `begin` or `end` of its own. */
static bool uima_looks_like_annotation(const sp_uima_type *type) {
    for (size_t i = 0; i < type->feature_count; i++)
        if (sp_slice_is(type->features[i].name, "begin") ||
            sp_slice_is(type->features[i].name, "end"))
            return true;
    return false;
}

void sp_uima_add_instruction(const sp_uima_plan *plan, bool even_if_empty) {
    sp_buffer *out = plan->document->out;
    size_t start = out->size, count = 0;
    sp_buffer_add_text(out, "<?" SP_XML_INSTRUCTION);
    for (const sp_uima_type *type = plan->types; type; type = type->next) {
        if (sp_xml_starts(type->name, SP_UIMA_PACKAGE) && type != plan->view_type)
            continue;
        if (uima_looks_like_annotation(type))
            sp_buffer_format(out, "%s%.*s - " SP_UIMA_TOP, count++ > 0 ? "\n    " : " ",
                             SP_XML_ARGUMENT(type->name));
        for (size_t i = 0; i < type->feature_count; i++) {
            sp_uima_range range = type->features[i].range;
            if (range.kind != SP_UIMA_STRING || range.shape != SP_UIMA_SINGLE) {
                sp_buffer_add_text(out, count++ > 0 ? "\n    " : " ");
                sp_uima_describe(out, type, &type->features[i]);
            }
        }
    }
    sp_buffer_add_text(out, "?>\n");
    if (count == 0 && !even_if_empty)
        out->size = start;
}

void sp_uima_add_offsets(const sp_uima_plan *plan, const sp_uima_structure *structure) {
    const sp_uima_offsets as_they_are = {0};
    const sp_uima_offsets *offsets =
        structure->sofa == SP_UIMA_SOFA_ID ? &plan->offsets : &as_they_are;
    sp_buffer *out = plan->document->out;
    sp_xml_add_number_attribute(out, "begin", sp_uima_units(offsets, structure->span->begin));
    sp_xml_add_number_attribute(out, "end", sp_uima_units(offsets, structure->span->end));
}

void sp_uima_add_word(const sp_uima_plan *plan, sp_value value) {
    sp_buffer *out = plan->document->out;
    if (value == SP_NULL)
        sp_buffer_add_byte(out, '0');
    else if (SP_TAG(value) == SP_TAG_SPAN)
        sp_buffer_add_integer(out, (int64_t)SP_UIMA_SOFA_ID +
                                       sp_reference_number(&plan->selection, SP_AS_SPAN(value)));
    else if (SP_TAG(value) == SP_TAG_FLOAT && !isfinite(SP_AS_FLOAT(value)) &&
             !((const sp_float *)SP_AS_OBJECT(value))->spelling)
        sp_format_float(out, SP_AS_FLOAT(value));
    else
        sp_json_add_value(out, &plan->selection, value);
}

static void uima_add_words(const sp_uima_plan *plan, sp_value sequence) {
    sp_buffer_add_byte(plan->document->out, '"');
    for (uint32_t i = 0; i < SP_LENGTH(sequence); i++) {
        if (i > 0)
            sp_buffer_add_byte(plan->document->out, ' ');
        sp_uima_add_word(plan, SP_ELEMENT(sequence, i));
    }
    sp_buffer_add_byte(plan->document->out, '"');
}

static void uima_add_bytes(sp_buffer *out, sp_value sequence) {
    sp_buffer_add_byte(out, '"');
    for (uint32_t i = 0; i < SP_LENGTH(sequence); i++)
        sp_buffer_format(out, "%02X", (unsigned)(uint8_t)SP_AS_INTEGER(SP_ELEMENT(sequence, i)));
    sp_buffer_add_byte(out, '"');
}

void sp_uima_add_attribute(const sp_uima_plan *plan, const char *prefix,
                           const sp_uima_feature *feature, sp_value value) {
    sp_buffer *out = plan->document->out;
    sp_buffer_add_byte(out, ' ');
    sp_buffer_add_text(out, prefix);
    sp_buffer_add(out, feature->name.bytes, feature->name.size);
    sp_buffer_add_byte(out, '=');
    if (feature->range.kind == SP_UIMA_JSON)
        sp_xml_add_json(plan->document, &plan->selection, value);
    else if (feature->range.kind == SP_UIMA_BYTE && SP_IS_SEQUENCE(value))
        uima_add_bytes(out, value);
    else if (SP_IS_SEQUENCE(value))
        uima_add_words(plan, value);
    else if (SP_TAG(value) == SP_TAG_STRING)
        sp_xml_add_quoted(plan->document, SP_AS_STRING(value)->bytes, SP_AS_STRING(value)->size);
    else
        uima_add_words(plan, SP_ONE(value));
}

void sp_uima_add_elements(const sp_uima_plan *plan, sp_slice tag, sp_value sequence) {
    sp_buffer *out = plan->document->out;
    for (uint32_t i = 0; i < SP_LENGTH(sequence); i++) {
        sp_value element = SP_ELEMENT(sequence, i);
        sp_buffer_format(out, "<%.*s>", SP_XML_ARGUMENT(tag));
        if (SP_TAG(element) == SP_TAG_STRING)
            sp_xml_add_content(plan->document, SP_AS_STRING(element)->bytes,
                               SP_AS_STRING(element)->size);
        else
            sp_uima_add_word(plan, element);
        sp_buffer_format(out, "</%.*s>", SP_XML_ARGUMENT(tag));
    }
}
