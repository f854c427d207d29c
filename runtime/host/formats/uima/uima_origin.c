/* Notes how a UIMA file held its arrays, lists and names, and restores them for the writer. */
#include "runtime/host/formats/uima/uima_origin.h"

/* Hidden fields of the document. */
#define ORIGIN_RANGES "uima ranges"
#define ORIGIN_CONTAINERS "uima containers"
#define ORIGIN_SPELLINGS "uima spellings"
/* Of a holder: a Map from its fields to the containers that they were read from. */
#define ORIGIN_HELD "uima held"
/* Of a container: the sequence that it was read as. */
#define ORIGIN_ELEMENTS "uima elements"

static sp_value origin_get(sp_vm *vm, const sp_span *span, const char *name) {
    return sp_span_get(vm, span, sp_intern_hidden(vm, name));
}

static void origin_set(sp_vm *vm, sp_span *span, const char *name, sp_value value) {
    sp_span_set_hidden(vm, span, sp_intern_hidden(vm, name), value);
}

static sp_slice origin_name(sp_vm *vm, sp_symbol type, sp_symbol field) {
    return field != SP_NO_SYMBOL ? sp_field_spelling(vm, field, NULL) : sp_xml_name(vm, type);
}

static sp_symbol origin_key(sp_vm *vm, sp_symbol type, sp_symbol field) {
    sp_slice feature = field != SP_NO_SYMBOL ? origin_name(vm, type, field) : sp_slice_of("-");
    return sp_uima_feature_key(vm, sp_xml_name(vm, type), feature);
}

sp_uima_origin sp_uima_new_origin(const sp_uima_types *types) {
    sp_uima_origin origin = {*types, sp_map_new(types->vm), sp_map_new(types->vm)};
    /* Our own instruction describes one file's values, and binds no writer. */
    if (types->is_complete || sp_map_count(types->ranges) == 0)
        origin.types.ranges = NULL;
    return origin;
}

void sp_uima_keep_origin(const sp_uima_origin *origin) {
    sp_vm *vm = origin->types.vm;
    if (origin->types.ranges != NULL)
        origin_set(vm, vm->document, ORIGIN_RANGES, SP_MAP(origin->types.ranges));
    origin_set(vm, vm->document, ORIGIN_CONTAINERS, SP_MAP(origin->containers));
    origin_set(vm, vm->document, ORIGIN_SPELLINGS, SP_MAP(origin->spellings));
}

sp_uima_origin sp_uima_origin_of(sp_vm *vm) {
    return (sp_uima_origin){
        .types = {.vm = vm, .ranges = sp_as_map(origin_get(vm, vm->document, ORIGIN_RANGES))},
        .containers = sp_as_map(origin_get(vm, vm->document, ORIGIN_CONTAINERS)),
        .spellings = sp_as_map(origin_get(vm, vm->document, ORIGIN_SPELLINGS))};
}

void sp_uima_note_spelling(const sp_uima_origin *origin, sp_symbol type, sp_symbol field,
                           sp_slice spelling, bool is_xmi) {
    sp_vm *vm = origin->types.vm;
    if (type != SP_NO_SYMBOL && sp_slice_equal(spelling, origin_name(vm, type, field)))
        sp_set_by_symbol(vm, origin->spellings, origin_key(vm, type, field), SP_BOOLEAN(is_xmi));
}

/* The formats spell a package in different places, so a parser that took a type's name in one might
 * not take it in the other. */
bool sp_uima_input_spells(const sp_uima_origin *origin, sp_symbol type, sp_symbol field,
                          bool is_xmi) {
    sp_vm *vm = origin->types.vm;
    if (origin->spellings == NULL || type == SP_NO_SYMBOL)
        return false;
    sp_value was_xmi = sp_get_by_symbol(vm, origin->spellings, origin_key(vm, type, field));
    return field != SP_NO_SYMBOL ? was_xmi != SP_NULL : was_xmi == SP_BOOLEAN(is_xmi);
}

static void origin_note_range(const sp_uima_origin *origin, sp_symbol type, sp_symbol field,
                              sp_slice range) {
    sp_vm *vm = origin->types.vm;
    sp_symbol name = sp_intern(vm, range.bytes, range.size);
    sp_set_by_symbol(vm, origin->containers, origin_key(vm, type, field), SP_INTEGER(name));
}

void sp_uima_note_bytes(const sp_uima_origin *origin, sp_symbol type, sp_symbol field) {
    if (type != SP_NO_SYMBOL)
        origin_note_range(origin, type, field, sp_slice_of(SP_UIMA_PACKAGE "ByteArray"));
}

void sp_uima_note_container(const sp_uima_origin *origin, sp_span *holder, sp_symbol field,
                            sp_span *container, sp_value elements, bool is_shared) {
    sp_vm *vm = origin->types.vm;
    if (holder->type == SP_NO_SYMBOL)
        return;
    sp_map *held = sp_as_map(origin_get(vm, holder, ORIGIN_HELD));
    if (held == NULL) {
        held = sp_map_new(vm);
        origin_set(vm, holder, ORIGIN_HELD, SP_MAP(held));
    }
    sp_set_by_symbol(vm, held, field, SP_SPAN(container));
    origin_set(vm, container, ORIGIN_ELEMENTS, elements);
    sp_uima_container type = sp_uima_container_named(sp_xml_name(vm, container->type));
    origin_note_range(origin, holder->type, field,
                      sp_xml_join(vm, SP_UIMA_PACKAGE, type.name, is_shared ? SP_UIMA_SHARED : ""));
}

/* The container that a type system declares for the feature, or else the one that it had. */
static sp_uima_container origin_container(const sp_uima_origin *origin, sp_symbol type,
                                          sp_symbol field, bool *is_declared) {
    sp_vm *vm = origin->types.vm;
    sp_uima_container container = {0};
    if (origin->types.ranges != NULL)
        container = sp_uima_container_named(sp_uima_declared_name(
            &origin->types, sp_xml_name(vm, type), origin_name(vm, type, field)));
    *is_declared = container.kind != SP_UIMA_UNKNOWN;
    sp_value noted = sp_get_by_symbol(vm, origin->containers, origin_key(vm, type, field));
    if (!*is_declared && noted != SP_NULL)
        container = sp_uima_container_named(sp_xml_name(vm, (sp_symbol)SP_AS_INTEGER(noted)));
    return container;
}

bool sp_uima_holds_bytes(const sp_uima_origin *origin, sp_symbol type, sp_symbol field) {
    bool is_declared;
    return origin->containers != NULL && type != SP_NO_SYMBOL &&
           origin_container(origin, type, field, &is_declared).kind == SP_UIMA_BYTE;
}

static sp_span *origin_new_structure(sp_vm *vm, const char *prefix, sp_slice name) {
    sp_span *span = sp_span_new(vm, 0, 0);
    span->type = sp_xml_symbol(vm, sp_xml_join(vm, prefix, name, "").bytes);
    sp_span_set_input(vm, span, sp_xml_symbol(vm, SP_UIMA_IS_STRUCTURE), SP_BOOLEAN(true));
    return span;
}

static sp_span *origin_new_container(sp_vm *vm, sp_uima_container type, sp_value elements) {
    if (!type.is_list) {
        sp_span *array = origin_new_structure(vm, SP_UIMA_PACKAGE, type.name);
        sp_span_set_input(vm, array, sp_xml_symbol(vm, SP_UIMA_ELEMENTS), elements);
        return array;
    }
    sp_span *list = origin_new_structure(vm, SP_UIMA_PACKAGE "Empty", type.name);
    for (uint32_t i = SP_LENGTH(elements); i > 0; i--) {
        sp_span *cell = origin_new_structure(vm, SP_UIMA_PACKAGE "NonEmpty", type.name);
        sp_span_set_input(vm, cell, sp_xml_symbol(vm, "head"), SP_ELEMENT(elements, i - 1));
        sp_span_set_input(vm, cell, sp_xml_symbol(vm, "tail"), SP_SPAN(list));
        list = cell;
    }
    return list;
}

/* The container that the field was read from, if it still has the same elements; else NULL. */
static sp_span *origin_unchanged(sp_vm *vm, const sp_span *holder, sp_field field) {
    const sp_map *held = sp_as_map(origin_get(vm, holder, ORIGIN_HELD));
    sp_span *container = held != NULL ? SP_AS_SPAN(sp_get_by_symbol(vm, held, field.name)) : NULL;
    bool is_same = container != NULL && origin_get(vm, container, ORIGIN_ELEMENTS) == field.value;
    return is_same ? container : NULL;
}

static bool origin_is_container(const sp_vm *vm, sp_value value) {
    return SP_TAG(value) == SP_TAG_SPAN && SP_AS_SPAN(value)->type != SP_NO_SYMBOL &&
           sp_xml_starts(sp_xml_name(vm, SP_AS_SPAN(value)->type), SP_UIMA_PACKAGE);
}

static void origin_restore_field(const sp_uima_origin *origin, sp_span *holder, sp_field field,
                                 bool is_xmi) {
    sp_vm *vm = origin->types.vm;
    bool is_single = !SP_IS_SEQUENCE(field.value);
    /* A single value from the input is as its type system wants it. */
    if (is_single && (field.from_input || origin_is_container(vm, field.value)))
        return;
    bool is_declared;
    sp_uima_container type = origin_container(origin, holder->type, field.name, &is_declared);
    /* A feature that only happened to refer to a container may refer to anything. */
    if (type.kind == SP_UIMA_UNKNOWN ||
        (is_single && !is_declared && SP_TAG(field.value) == SP_TAG_SPAN))
        return;
    sp_value elements = is_single ? SP_ONE(field.value) : field.value;
    sp_span *container = origin_unchanged(vm, holder, field);
    if (container == NULL && !sp_uima_elements_fit(elements, type.kind))
        return;
    /* In xcas, every container is a structure. */
    if (is_xmi && !type.is_shared) {
        sp_span_set_input(vm, holder, field.name, elements);
        return;
    }
    if (container == NULL)
        container = origin_new_container(vm, type, elements);
    sp_span_set_input(vm, holder, field.name, SP_SPAN(container));
}

void sp_uima_restore_containers(sp_document *document, const sp_uima_origin *origin, bool is_xmi) {
    if (origin->containers == NULL ||
        (origin->types.ranges == NULL && sp_map_count(origin->containers) == 0))
        return;
    sp_selection selection;
    sp_select_reachable(document, &selection);
    for (size_t i = 0; i < selection.count; i++) {
        sp_span *span = selection.spans[i];
        sp_field field;
        uint32_t at = 0;
        while (span->type != SP_NO_SYMBOL && sp_next_written_field(document, span, &at, &field))
            origin_restore_field(origin, span, field, is_xmi);
    }
}
