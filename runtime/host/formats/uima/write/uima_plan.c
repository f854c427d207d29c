/* Takes a finished document and gives its plan: a structure for each span, in its view, and a type
 * for each label. */
#include "runtime/host/formats/uima/write/uima_plan.h"

static sp_uima_type *uima_new_type(sp_uima_plan *plan, sp_symbol symbol, const char *name) {
    sp_vm *vm = plan->document->vm;
    sp_uima_type *type = sp_scratch(vm, 1, sizeof *type);
    *type = (sp_uima_type){
        .symbol = symbol, .name = sp_slice_of(name), .feature_numbers = sp_map_new(vm)};
    *plan->last_type = type;
    plan->last_type = &type->next;
    return type;
}

/* The written value of a field, or null. */
static sp_value uima_field(const sp_uima_plan *plan, const sp_span *span, sp_symbol name) {
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(plan->document, span, &at, &field);)
        if (field.name == name)
            return field.value;
    return SP_NULL;
}

/* NULL unless the value is a span that is neither posted nor the document. */
static sp_uima_structure *uima_unposted(const sp_uima_plan *plan, sp_value value) {
    if (SP_IS_SEQUENCE(value) || SP_TAG(value) != SP_TAG_SPAN ||
        SP_AS_SPAN(value) == plan->document->vm->document)
        return NULL;
    uint32_t number = sp_reference_number(&plan->selection, SP_AS_SPAN(value));
    return number > plan->selection.posted ? &plan->structures[number - 1] : NULL;
}

/* Whether a reader would list the structure in `doc._structures` again, and not post it. */
static bool uima_stays_unposted(const sp_uima_plan *plan, const sp_uima_structure *structure) {
    bool lacks_text = plan->document->vm->text.length == 0 && structure->span->end > 0;
    return !structure->type->is_annotation || (plan->is_xmi && lacks_text);
}

/* Indexes the structures that `doc` lists. False if the list holds anything else. */
static bool uima_index_structures(sp_uima_plan *plan) {
    sp_value list = uima_field(plan, plan->document->vm->document, plan->structure_list);
    bool complete = SP_IS_SEQUENCE(list) && list != SP_EMPTY;
    for (uint32_t i = 0; SP_IS_SEQUENCE(list) && i < SP_LENGTH(list); i++) {
        sp_uima_structure *structure = uima_unposted(plan, SP_ELEMENT(list, i));
        if (structure && uima_stays_unposted(plan, structure))
            structure->indexed = true;
        else
            complete = false;
    }
    return complete;
}

static bool uima_is_view(const sp_uima_plan *plan, sp_value value) {
    const sp_uima_structure *view = uima_unposted(plan, value);
    if (!view ||
        view->span->type != sp_symbol_find(plan->document->vm, SP_UIMA_VIEW, strlen(SP_UIMA_VIEW)))
        return false;
    sp_value members = uima_field(plan, view->span, plan->members);
    for (uint32_t i = 0; SP_IS_SEQUENCE(members) && i < SP_LENGTH(members); i++)
        if (!uima_unposted(plan, SP_ELEMENT(members, i)))
            return false;
    return SP_IS_SEQUENCE(members);
}

/* Turns the views that `doc` lists into sofas. False if the list holds anything else. */
static bool uima_find_views(sp_uima_plan *plan) {
    sp_value list = uima_field(plan, plan->document->vm->document, plan->view_list);
    if (!SP_IS_SEQUENCE(list) || list == SP_EMPTY)
        return false;
    for (uint32_t i = 0; i < SP_LENGTH(list); i++)
        if (!uima_is_view(plan, SP_ELEMENT(list, i)))
            return false;
    plan->view_type = uima_new_type(plan, SP_NO_SYMBOL, "uima.cas.Sofa");
    for (uint32_t i = 0; i < SP_LENGTH(list); i++)
        uima_unposted(plan, SP_ELEMENT(list, i))->type = plan->view_type;
    for (size_t i = plan->selection.posted; i < plan->count; i++) {
        const sp_uima_structure *view =
            uima_unposted(plan, uima_field(plan, plan->structures[i].span, plan->sofa));
        if (view && view->type == plan->view_type)
            plan->structures[i].sofa = sp_uima_id(plan, view);
    }
    return true;
}

static bool uima_looks_like_structure(const sp_uima_plan *plan, const sp_span *span) {
    return span->begin == 0 && span->end == 0 &&
           uima_field(plan, span, plan->is_structure) == SP_BOOLEAN(true);
}

static void uima_list_structures(sp_uima_plan *plan) {
    sp_vm *vm = plan->document->vm;
    sp_uima_type **by_symbol = sp_xml_table_by_symbol(vm, sizeof(sp_uima_type *));
    plan->count = plan->selection.count;
    plan->structures = sp_scratch(vm, plan->count + 1, sizeof *plan->structures);
    for (size_t i = 0; i < plan->count; i++) {
        const sp_span *span = plan->selection.spans[i];
        bool posted = i < plan->selection.posted;
        if (span == vm->document && !posted) {
            plan->document_type = uima_new_type(plan, SP_NO_SYMBOL, SP_UIMA_DOCUMENT);
            plan->structures[i] =
                (sp_uima_structure){span, plan->document_type, SP_UIMA_SOFA_ID, true};
            continue;
        }
        sp_uima_type **type = &by_symbol[span->type];
        if (!*type)
            *type = uima_new_type(plan, span->type, SP_UIMA_UNTYPED);
        (*type)->is_annotation |= posted || !uima_looks_like_structure(plan, span);
        plan->structures[i] = (sp_uima_structure){span, *type, SP_UIMA_SOFA_ID, posted};
    }
}

/* Finds the types that descend from AnnotationBase. */
static void uima_find_sofas(sp_uima_plan *plan) {
    for (size_t i = plan->selection.posted; i < plan->count; i++) {
        const sp_uima_structure *structure = &plan->structures[i];
        sp_uima_type *type = structure->type;
        if (!type->is_annotation && type->symbol != SP_NO_SYMBOL)
            type->has_sofa |= structure->sofa != SP_UIMA_SOFA_ID ||
                              uima_field(plan, structure->span, plan->sofa) == SP_BOOLEAN(true);
    }
}

/* The structure for `doc` has no type until it is known to need one. */
static bool uima_is_implied(const sp_uima_plan *plan, const sp_uima_structure *structure,
                            sp_field field) {
    if (!structure->type || structure->span == plan->document->vm->document)
        return field.name == plan->structure_list || field.name == plan->view_list;
    if (field.name == plan->is_structure)
        return !structure->type->is_annotation;
    if (field.name == plan->sofa)
        return structure->sofa != SP_UIMA_SOFA_ID ||
               (structure->type->has_sofa && field.value == SP_BOOLEAN(true));
    return field.name == plan->members && structure->type == plan->view_type;
}

bool sp_uima_next_field(const sp_uima_plan *plan, const sp_uima_structure *structure,
                        uint32_t *position, sp_field *field) {
    while (sp_next_written_field(plan->document, structure->span, position, field))
        if (!uima_is_implied(plan, structure, *field))
            return true;
    return false;
}

static void uima_add_document(sp_uima_plan *plan) {
    sp_uima_structure structure = {plan->document->vm->document, NULL, SP_UIMA_SOFA_ID, true};
    sp_field field;
    uint32_t position = 0;
    if (plan->document_type || !sp_uima_next_field(plan, &structure, &position, &field))
        return;
    structure.type = plan->document_type = uima_new_type(plan, SP_NO_SYMBOL, SP_UIMA_DOCUMENT);
    plan->structures[plan->count++] = structure;
}

void sp_uima_make_plan(sp_document *document, sp_uima_plan *plan, bool is_xmi) {
    sp_vm *vm = document->vm;
    *plan = (sp_uima_plan){
        .document = document,
        .is_xmi = is_xmi,
        .origin = sp_uima_origin_of(vm),
        .offsets = sp_uima_offsets_of_text(vm),
        .last_type = &plan->types,
        .is_structure = sp_xml_symbol(vm, SP_UIMA_IS_STRUCTURE),
        .sofa = sp_xml_symbol(vm, SP_UIMA_SOFA),
        .members = sp_xml_symbol(vm, SP_UIMA_MEMBERS),
        .structure_list = sp_xml_symbol(vm, SP_UIMA_STRUCTURES),
        .view_list = sp_xml_symbol(vm, SP_UIMA_VIEWS),
    };
    sp_uima_restore_containers(document, &plan->origin, is_xmi);
    sp_select(document, &plan->selection);
    uima_list_structures(plan);
    if (!uima_index_structures(plan))
        plan->structure_list = SP_NO_SYMBOL;
    if (!is_xmi || !uima_find_views(plan))
        plan->view_list = SP_NO_SYMBOL;
    uima_find_sofas(plan);
    uima_add_document(plan);
    sp_uima_declare_types(plan);
}
