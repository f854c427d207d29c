/* UIMA's ranges by name and by value, and its UTF-16 offsets to and from code points. */
#include "runtime/host/formats/uima/uima.h"

/* The first name for a kind is the one that is written. */
static const struct {
    const char *single, *element;
    sp_uima_kind kind;
} uima_range_names[] = {
    {"String", "String", SP_UIMA_STRING}, {"Boolean", "Boolean", SP_UIMA_BOOLEAN},
    {"Byte", "Byte", SP_UIMA_BYTE},       {"Integer", "Integer", SP_UIMA_INTEGER},
    {"Short", "Short", SP_UIMA_INTEGER},  {"Long", "Long", SP_UIMA_LONG},
    {"Double", "Double", SP_UIMA_DOUBLE}, {"Float", "Float", SP_UIMA_DOUBLE},
    {"TOP", "FS", SP_UIMA_REFERENCE},     {"Json", "Json", SP_UIMA_JSON},
};

sp_uima_range sp_uima_range_named(sp_slice name) {
    for (size_t i = 0; i < SP_COUNT(uima_range_names); i++) {
        sp_uima_kind kind = uima_range_names[i].kind;
        if (sp_slice_is(name, uima_range_names[i].single))
            return (sp_uima_range){kind, SP_UIMA_SINGLE};
        if (!sp_xml_starts(name, uima_range_names[i].element))
            continue;
        sp_slice suffix = sp_xml_after(name, strlen(uima_range_names[i].element));
        if (sp_slice_is(suffix, "Array") || sp_slice_is(suffix, "List"))
            return (sp_uima_range){kind, SP_UIMA_ARRAY};
        if (sp_slice_is(suffix, "OrArray"))
            return (sp_uima_range){kind, SP_UIMA_EITHER};
    }
    return (sp_uima_range){SP_UIMA_UNKNOWN, SP_UIMA_SINGLE};
}

void sp_uima_add_range_name(sp_buffer *out, sp_uima_range range) {
    size_t i = 0;
    while (uima_range_names[i].kind != range.kind)
        i++;
    if (range.shape == SP_UIMA_SINGLE)
        sp_buffer_add_text(out, uima_range_names[i].single);
    else
        sp_buffer_format(out, "%s%s", uima_range_names[i].element,
                         range.shape == SP_UIMA_ARRAY ? "Array" : "OrArray");
}

static bool uima_is_number(sp_uima_kind kind) {
    return kind >= SP_UIMA_BYTE && kind <= SP_UIMA_DOUBLE;
}

sp_uima_kind sp_uima_common_kind(sp_uima_kind left, sp_uima_kind right) {
    if (left == right || left == SP_UIMA_UNKNOWN || right == SP_UIMA_UNKNOWN ||
        (uima_is_number(left) && uima_is_number(right)))
        return left > right ? left : right;
    return SP_UIMA_JSON;
}

/* Whether a Float was read as a whole number that is too large for an Integer, but not for Java. */
static bool uima_is_long(const sp_float *number) {
    const sp_string *spelling = number->spelling;
    if (!spelling || number->number <= -0x1p63 || number->number >= 0x1p63)
        return false;
    for (uint32_t i = 1; i < spelling->size; i++)
        if (spelling->bytes[i] < '0' || spelling->bytes[i] > '9')
            return false;
    return true;
}

sp_uima_kind sp_uima_kind_of(sp_value value) {
    if (SP_IS_SEQUENCE(value) || SP_TAG(value) == SP_TAG_MAP)
        return SP_UIMA_JSON;
    switch (SP_TAG(value)) {
    case SP_TAG_BOOLEAN: return SP_UIMA_BOOLEAN;
    case SP_TAG_INTEGER: return SP_UIMA_INTEGER;
    case SP_TAG_FLOAT: return uima_is_long(SP_AS_OBJECT(value)) ? SP_UIMA_LONG : SP_UIMA_DOUBLE;
    case SP_TAG_STRING:
        return SP_AS_STRING(value)->object.flags & SP_STRING_IS_STRUCTURED ? SP_UIMA_JSON
                                                                           : SP_UIMA_STRING;
    default: return SP_UIMA_REFERENCE; /* Only a reference can be null. */
    }
}

bool sp_uima_elements_fit(sp_value sequence, sp_uima_kind kind) {
    for (uint32_t i = 0; i < SP_LENGTH(sequence); i++) {
        sp_value element = SP_ELEMENT(sequence, i);
        sp_uima_kind own = sp_uima_kind_of(element);
        if (own == SP_UIMA_INTEGER && SP_AS_INTEGER(element) >= INT8_MIN &&
            SP_AS_INTEGER(element) <= INT8_MAX)
            own = SP_UIMA_BYTE;
        if (sp_uima_common_kind(own, kind) != kind)
            return false;
    }
    return true;
}

static bool uima_drop_prefix(sp_slice *name, const char *prefix) {
    if (!sp_xml_starts(*name, prefix))
        return false;
    *name = sp_xml_after(*name, strlen(prefix));
    return true;
}

static bool uima_ends_with(sp_slice name, const char *suffix) {
    return name.size >= strlen(suffix) &&
           sp_slice_is(sp_xml_after(name, name.size - strlen(suffix)), suffix);
}

sp_uima_container sp_uima_container_named(sp_slice name) {
    if (!uima_drop_prefix(&name, SP_UIMA_PACKAGE))
        return (sp_uima_container){0};
    bool is_shared = uima_ends_with(name, SP_UIMA_SHARED);
    if (is_shared)
        name.size -= strlen(SP_UIMA_SHARED);
    bool is_list = uima_ends_with(name, "List");
    if (is_list && !uima_drop_prefix(&name, "NonEmpty"))
        uima_drop_prefix(&name, "Empty");
    sp_uima_range range = sp_uima_range_named(name);
    if (range.shape != SP_UIMA_ARRAY || range.kind == SP_UIMA_JSON)
        return (sp_uima_container){0};
    return (sp_uima_container){range.kind, name, is_list, is_shared};
}

sp_uima_offsets sp_uima_offsets_of_text(sp_vm *vm) {
    const sp_document_text *text = &vm->text;
    sp_uima_offsets offsets = {0};
    size_t capacity = 0;
    for (uint32_t i = 0; i < text->size && text->size != (uint32_t)text->length; i++) {
        if ((unsigned char)text->bytes[i] < 0xF0)
            continue;
        offsets.wide = sp_scratch_grow(vm, offsets.wide, offsets.count, &capacity, sizeof(int32_t));
        offsets.wide[offsets.count++] = sp_text_offset(text, i);
    }
    return offsets;
}

/* How many characters of two units start before `place`. That is in code points if `extra` is 0,
 * and in UTF-16 units if it is 1. */
static int64_t uima_wide_before(const sp_uima_offsets *offsets, int64_t place, int64_t extra) {
    size_t low = 0, high = offsets->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (offsets->wide[middle] + (int64_t)middle * extra < place)
            low = middle + 1;
        else
            high = middle;
    }
    return (int64_t)low;
}

int64_t sp_uima_units(const sp_uima_offsets *offsets, int32_t offset) {
    return offset + uima_wide_before(offsets, offset, 0);
}

int64_t sp_uima_characters(const sp_uima_offsets *offsets, int64_t units) {
    return units - uima_wide_before(offsets, units, 1);
}
