/* Takes the structures of a plan, and declares their types: a name that UIMA allows for each type
 * and feature, and for each feature the narrowest range that holds all its values.
 *
 * If one Token has `n = 1` and another `n = 0.5`, the range is Double. If a third has `n = "many"`,
 * no range of UIMA's holds all three, and each is written as JSON in a String. */
#include "runtime/host/formats/uima/write/uima_plan.h"

#include "runtime/core/text/utf8.h"

static void uima_widen(sp_uima_feature *feature, sp_value value) {
    sp_uima_range *range = &feature->range;
    if (!SP_IS_SEQUENCE(value)) {
        feature->has_single = true;
        range->kind = sp_uima_common_kind(range->kind, sp_uima_kind_of(value));
        return;
    }
    range->shape = SP_UIMA_ARRAY;
    feature->exceeds_bytes |= !sp_uima_elements_fit(value, SP_UIMA_BYTE);
    feature->has_array_of_one |= SP_LENGTH(value) == 1;
    for (uint32_t i = 0; i < SP_LENGTH(value); i++)
        range->kind = sp_uima_common_kind(range->kind, sp_uima_kind_of(SP_ELEMENT(value, i)));
}

/* Chooses the range, once uima_widen has seen all the values. */
static void uima_choose_range(const sp_uima_plan *plan, const sp_uima_type *type,
                              sp_uima_feature *feature) {
    sp_uima_range *range = &feature->range;
    if (!feature->has_single && !feature->exceeds_bytes &&
        (sp_slice_is(type->name, SP_UIMA_PACKAGE "ByteArray") ||
         sp_uima_holds_bytes(&plan->origin, type->symbol, feature->field)))
        range->kind = SP_UIMA_BYTE;
    if (range->kind == SP_UIMA_JSON || (feature->has_single && feature->has_array_of_one))
        *range = (sp_uima_range){SP_UIMA_JSON, SP_UIMA_SINGLE};
    if (range->kind == SP_UIMA_UNKNOWN)
        range->kind = SP_UIMA_STRING;
    if (range->shape == SP_UIMA_ARRAY && feature->has_single)
        range->shape = SP_UIMA_EITHER;
}

static sp_uima_feature *uima_feature_for(sp_vm *vm, sp_uima_type *type, sp_symbol name) {
    sp_value number = sp_get_by_symbol(vm, type->feature_numbers, name);
    if (number != SP_NULL)
        return &type->features[SP_AS_INTEGER(number)];
    sp_set_by_symbol(vm, type->feature_numbers, name, SP_INTEGER(type->feature_count));
    type->features = sp_scratch_grow(vm, type->features, type->feature_count,
                                     &type->feature_capacity, sizeof *type->features);
    sp_uima_feature *feature = &type->features[type->feature_count++];
    *feature = (sp_uima_feature){.field = name};
    return feature;
}

/* Whether a name is words with dots between them. A word starts with a letter, and its ASCII
 * characters are letters, digits and underscores. If the input has shown that a parser takes the
 * name, any character outside ASCII counts as a letter. */
static bool uima_is_path(sp_slice name, bool is_from_input) {
    bool starts_word = true;
    for (const char *at = name.bytes; at < name.bytes + name.size;) {
        uint32_t character = sp_utf8_next(&at);
        bool is_letter = sp_xml_is_letter(character) || (character >= 0x80 && is_from_input);
        bool may_follow = character == '.' || character == '_' || character >= 0x80 ||
                          (character >= '0' && character <= '9');
        if (!is_letter && (starts_word || !may_follow))
            return false;
        starts_word = character == '.';
    }
    return !starts_word;
}

static sp_slice uima_feature_name(const sp_uima_plan *plan, const sp_uima_type *type,
                                  sp_symbol field) {
    sp_vm *vm = plan->document->vm;
    sp_slice plain = sp_field_spelling(vm, field, NULL);
    /* Only a type that has no offsets and no sofa can have features with those names. */
    bool is_taken =
        sp_slice_is(plain, "xmlns") || ((type->is_annotation || type->has_sofa) &&
                                        sp_name_is_reserved(plain, SP_UIMA_RESERVED_FEATURES));
    if (!is_taken && sp_uima_input_spells(&plan->origin, type->symbol, field, plan->is_xmi) &&
        uima_is_path(plain, true) && !memchr(plain.bytes, '.', plain.size) &&
        plain.bytes[plain.size - 1] != '_')
        return plain;
    sp_slice spelling = sp_field_spelling(vm, field, SP_UIMA_RESERVED_FEATURES);
    return sp_xml_escape_name(vm, spelling, SP_XML_UIMA_NAME);
}

/* Whether a feature is one that UIMA's own array or list has, with values that it can hold. */
static bool uima_fits_container(const sp_vm *vm, const sp_uima_feature *feature,
                                sp_uima_container container) {
    sp_slice name = sp_xml_name(vm, feature->field);
    sp_uima_range range = feature->range;
    bool holds = container.kind == SP_UIMA_BYTE
                     ? !feature->exceeds_bytes
                     : sp_uima_common_kind(range.kind, container.kind) == container.kind;
    if (!container.is_list)
        return sp_slice_is(name, SP_UIMA_ELEMENTS) && !feature->has_single && holds;
    if (range.shape != SP_UIMA_SINGLE)
        return false;
    return sp_slice_is(name, "tail") ? range.kind == SP_UIMA_REFERENCE
                                     : sp_slice_is(name, "head") && holds;
}

/* Whether the type can go by its name, which is one that UIMA itself declares. */
static bool uima_is_built_in(const sp_vm *vm, const sp_uima_type *type, sp_slice name) {
    if (type->is_annotation)
        return type->feature_count == 0 && sp_slice_is(name, SP_UIMA_ANNOTATION);
    sp_uima_container container = sp_uima_container_named(name);
    if (container.kind == SP_UIMA_UNKNOWN || container.is_shared || type->has_sofa)
        return type->feature_count == 0 &&
               sp_slice_is(name, type->has_sofa ? SP_UIMA_ANNOTATION_BASE : SP_UIMA_TOP);
    for (size_t i = 0; i < type->feature_count; i++)
        if (!uima_fits_container(vm, &type->features[i], container))
            return false;
    return true;
}

static void uima_name_type(const sp_uima_plan *plan, sp_uima_type *type) {
    sp_vm *vm = plan->document->vm;
    sp_slice name = sp_xml_type_spelling(vm, type->symbol, "");
    if (uima_is_built_in(vm, type, name)) {
        sp_uima_container container = sp_uima_container_named(name);
        type->name = name;
        type->is_array = container.kind != SP_UIMA_UNKNOWN && !container.is_list;
        return;
    }
    name = sp_xml_type_spelling(vm, type->symbol, SP_UIMA_RESERVED_TYPES);
    bool is_in_uimas_package =
        sp_xml_starts(name, SP_UIMA_PACKAGE) || sp_xml_starts(name, "uima.noNamespace.");
    if (!is_in_uimas_package && uima_is_path(name, true) &&
        sp_uima_input_spells(&plan->origin, type->symbol, SP_NO_SYMBOL, plan->is_xmi)) {
        type->name = name;
        return;
    }
    bool keeps_dots = !is_in_uimas_package && uima_is_path(name, false);
    type->name = sp_xml_escape_name(vm, name, keeps_dots ? SP_XML_UIMA_PATH : SP_XML_UIMA_NAME);
}

void sp_uima_declare_types(sp_uima_plan *plan) {
    sp_vm *vm = plan->document->vm;
    sp_field field;
    for (size_t i = 0; i < plan->count; i++)
        for (uint32_t at = 0; sp_uima_next_field(plan, &plan->structures[i], &at, &field);)
            uima_widen(uima_feature_for(vm, plan->structures[i].type, field.name), field.value);
    for (sp_uima_type *type = plan->types; type; type = type->next) {
        if (type->symbol != SP_NO_SYMBOL)
            uima_name_type(plan, type);
        for (size_t i = 0; i < type->feature_count; i++) {
            sp_uima_feature *feature = &type->features[i];
            feature->name = uima_feature_name(plan, type, feature->field);
            uima_choose_range(plan, type, feature);
        }
    }
}

const sp_uima_feature *sp_uima_next_feature(const sp_uima_plan *plan,
                                            const sp_uima_structure *structure, uint32_t *position,
                                            sp_value *value) {
    sp_field field;
    if (!sp_uima_next_field(plan, structure, position, &field))
        return NULL;
    const sp_uima_feature *feature =
        uima_feature_for(plan->document->vm, structure->type, field.name);
    bool is_element = feature->range.shape == SP_UIMA_EITHER && !SP_IS_SEQUENCE(field.value);
    *value = is_element ? SP_ONE(field.value) : field.value;
    return feature;
}
