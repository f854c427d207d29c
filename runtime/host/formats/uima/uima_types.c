/* Takes declarations of types and features, and answers what a feature's range is. */
#include "runtime/host/formats/uima/uima_types.h"

#include "runtime/core/values/strings.h"

/* How far a chain of supertypes is followed, since a faulty one may have no end. */
enum { UIMA_LONGEST_ANCESTRY = 100 };

sp_symbol sp_uima_feature_key(sp_vm *vm, sp_slice type, sp_slice feature) {
    sp_buffer *key = &vm->work;
    sp_buffer_clear(key);
    sp_buffer_add(key, type.bytes, type.size);
    sp_buffer_add_byte(key, ' ');
    sp_buffer_add(key, feature.bytes, feature.size);
    if (key->failed)
        sp_fail_memory(vm);
    return sp_intern(vm, key->bytes, key->size);
}

sp_uima_types sp_uima_load_types(sp_document *document, sp_slice instruction) {
    sp_vm *vm = document->vm;
    sp_uima_types types = {vm, sp_map_new(vm), instruction.bytes != NULL, false};
    sp_slice rest = types.is_complete ? instruction : sp_uima_folder_declarations(document);
    for (sp_slice type, feature, range; sp_xml_next_word(&rest, &type) &&
                                        sp_xml_next_word(&rest, &feature) &&
                                        sp_xml_next_word(&rest, &range);) {
        sp_symbol key = sp_uima_feature_key(vm, type, feature);
        /* No declaration is listed twice, so a second one disagrees. */
        bool disputed = sp_get_by_symbol(vm, types.ranges, key) != SP_NULL;
        const sp_string *name = sp_string_borrow(vm, range.bytes, disputed ? 0 : range.size);
        sp_set_by_symbol(vm, types.ranges, key, SP_STRING(name));
        types.has_json |= sp_uima_range_named(range).kind == SP_UIMA_JSON;
    }
    return types;
}

/* Empty if there is no such declaration. */
static sp_slice uima_declaration(const sp_uima_types *types, sp_slice type, sp_slice feature) {
    sp_vm *vm = types->vm;
    sp_value name = sp_get_by_symbol(vm, types->ranges, sp_uima_feature_key(vm, type, feature));
    return name == SP_NULL ? sp_slice_of("")
                           : (sp_slice){SP_AS_STRING(name)->bytes, SP_AS_STRING(name)->size};
}

static sp_slice uima_supertype(const sp_uima_types *types, sp_slice type) {
    return uima_declaration(types, type, sp_slice_of("-"));
}

/* A shared container has a name that sp_uima_range_named does not know, and so is a reference. */
static sp_uima_range uima_range_of_type(const sp_uima_types *types, sp_slice name) {
    sp_slice supertype = uima_supertype(types, name);
    if (sp_slice_is(supertype, SP_UIMA_PACKAGE "String"))
        name = supertype;
    sp_uima_range range = {SP_UIMA_UNKNOWN, SP_UIMA_SINGLE};
    if (sp_xml_starts(name, SP_UIMA_PACKAGE))
        range = sp_uima_range_named(sp_xml_after(name, strlen(SP_UIMA_PACKAGE)));
    if (range.kind == SP_UIMA_UNKNOWN && (supertype.size > 0 || sp_xml_starts(name, "uima.")))
        range.kind = SP_UIMA_REFERENCE;
    return range;
}

sp_slice sp_uima_declared_name(const sp_uima_types *types, sp_slice type, sp_slice feature) {
    for (int i = 0; i < UIMA_LONGEST_ANCESTRY && type.size > 0; i++) {
        sp_slice name = uima_declaration(types, type, feature);
        if (name.size > 0)
            return name;
        type = uima_supertype(types, type);
    }
    return sp_slice_of("");
}

sp_uima_range sp_uima_declared_range(const sp_uima_types *types, sp_slice type, sp_slice feature) {
    if (sp_slice_is(type, SP_UIMA_PACKAGE "Sofa") && sp_slice_is(feature, "sofaArray"))
        return (sp_uima_range){SP_UIMA_REFERENCE, SP_UIMA_SINGLE};
    sp_slice name = sp_uima_declared_name(types, type, feature);
    if (name.size > 0)
        return types->is_complete ? sp_uima_range_named(name) : uima_range_of_type(types, name);
    return (sp_uima_range){types->is_complete ? SP_UIMA_STRING : SP_UIMA_UNKNOWN, SP_UIMA_SINGLE};
}

bool sp_uima_descends_from(const sp_uima_types *types, sp_slice type, const char *root) {
    for (int i = 0; i < UIMA_LONGEST_ANCESTRY && type.size > 0; i++) {
        if (sp_slice_is(type, "uima.tcas.DocumentAnnotation"))
            type = sp_slice_of(SP_UIMA_ANNOTATION);
        if (sp_slice_is(type, SP_UIMA_TOP) || sp_slice_is(type, SP_UIMA_ANNOTATION))
            return sp_slice_is(type, root);
        type = uima_supertype(types, type);
    }
    return false;
}
