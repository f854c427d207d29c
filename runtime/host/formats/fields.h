/* The rules that all formats share: which annotations and fields are written, how a reserved name
 * is avoided, and how spans refer to each other. */
#ifndef SPANIEL_FORMATS_FIELDS_H
#define SPANIEL_FORMATS_FIELDS_H

#include "runtime/core/memory/hash.h"
#include "runtime/core/values/map.h"
#include "runtime/core/values/span.h"
#include "runtime/host/formats/format.h"

/* A number for each of some objects, in scratch memory. It starts as zero. */
typedef struct sp_numbering {
    sp_hash_table index;
    struct sp_numbered *items; /* In the order of their arrival. */
    size_t capacity;
} sp_numbering;

typedef struct sp_numbered {
    const void *object;
    uint32_t number;
} sp_numbered;

/* NULL if the object is not there. Both results last until the next addition. */
SP_API sp_numbered *sp_numbering_find(const sp_numbering *numbering, const void *object);
SP_API sp_numbered *sp_numbering_add(sp_vm *vm, sp_numbering *numbering, const void *object);

/* The spans that a writer must write, in scratch memory. */
typedef struct SP_SPARSE sp_selection {
    /* First the annotations of --types, in order. Then every other span that a written field of one
     * of these spans or of the document refers to, which a reader must not post. Such a span may be
     * untyped, out of range, or the document itself. */
    sp_span **spans;
    size_t posted, count;
    sp_numbering targets; /* The spans that are referred to. */
    sp_vm *vm;
    const sp_format_options *type_filter; /* The options, if they have --types. Otherwise NULL. */
    bool has_maps;
    /* The JSON objects of SP_JSON_REFERENCES_FIELD, each numbered by its place in that sequence. */
    sp_numbering json_objects;
    sp_value json_references;
} sp_selection;

/* Fails on a value that is too deep or too large to write, so a writer may recurse into sequences
 * unchecked, and sp_json_add_value will not fail. */
SP_API void sp_select(sp_document *document, sp_selection *selection);
/* The same spans, for a caller that takes Maps as they are, with any depth and with cycles. */
SP_API void sp_select_reachable(sp_document *document, sp_selection *selection);
/* Every annotation and every span that their fields lead to, whatever the options say. */
SP_API void sp_select_all(sp_vm *vm, sp_selection *selection);
/* For a writer that has no use for fields: only the annotations. */
SP_API void sp_select_annotations(sp_document *document, sp_selection *selection);
/* One more than the span's index in `spans` if a field refers to it, and otherwise 0. */
SP_API uint32_t sp_reference_number(const sp_selection *selection, const sp_span *span);

static inline bool sp_has_references(const sp_selection *selection) {
    return selection->targets.index.count > 0;
}

/* Whether the value is a span, a sequence or a Map. */
static inline bool sp_may_hold_spans(sp_value value) {
    return SP_IS_SEQUENCE(value) || SP_TAG(value) == SP_TAG_SPAN || SP_TAG(value) == SP_TAG_MAP;
}

/* Fails if a walk through a value has gone too deep, or has met too many elements. */
SP_API void sp_check_written_size(sp_vm *vm, int depth, size_t elements);

/* A JSON object in the input is a String, yet it may refer to spans, as a Map that we wrote does.
 * This hidden field of the document lists each such String, followed by the sequence of its spans.
 */
#define SP_JSON_REFERENCES_FIELD "json references"
/* That sequence for one String, or null. */
SP_API sp_value sp_json_object_references(const sp_selection *selection, const sp_string *object);

/* Whether --types lets annotations of this type through. */
SP_API bool sp_type_is_selected(const sp_document *document, sp_symbol type);

/* As sp_span_next_field, for the fields that are written: none under --no-fields, and no null or
 * `_` field unless it came from the input. A value that the program set has lost the one-element
 * sequences around it. */
SP_API bool sp_next_written_field(const sp_document *document, const sp_span *span,
                                  uint32_t *position, sp_field *field);
/* The same for one of sp_span_entries, whatever --no-fields says. */
SP_API bool sp_entry_is_written(const sp_vm *vm, sp_field_entry entry, sp_field *field);

/* The document's field `id` as it is written, and in `*name` its symbol; SP_NO_SYMBOL if there is
 * none. --no-fields keeps an id that is no span, sequence or Map. */
SP_API sp_value sp_document_id(const sp_document *document, sp_symbol *name);

/* A name that the other side reserves gains a trailing underscore, and loses it on the way back. So
 * does the same name with underscores after it, which keeps any two names apart. Spaniel reserves
 * `begin`, `end` and `type`; `reserved` lists the format's, with spaces between them. */
SP_API sp_symbol sp_field_named(sp_vm *vm, const char *bytes, size_t size, const char *reserved);
/* The other way. The result may be in scratch memory. */
SP_API sp_slice sp_field_spelling(sp_vm *vm, sp_symbol name, const char *reserved);
/* Whether the name, without its trailing underscores, is one of the words in `list`. */
SP_API bool sp_name_is_reserved(sp_slice name, const char *list);

/* The spans of a document that is being read, by the ids that its file gives them. Starts as zero,
 * and needs no freeing. */
typedef struct sp_ids {
    sp_hash_table index;
    struct sp_id *items;
    size_t capacity;
    sp_value json_objects; /* Null, or the JSON objects so far that may refer to spans. */
} sp_ids;

/* The span with this id. The first mention makes it, empty and untyped, so a reference may come
 * before the definition. */
SP_API sp_span *sp_id_mention(sp_vm *vm, sp_ids *ids, const char *bytes, size_t size);
/* The same span, for the caller to fill in. NULL if the id has been defined before. */
SP_API sp_span *sp_id_define(sp_vm *vm, sp_ids *ids, const char *bytes, size_t size);
/* Gives a span that exists, such as the document, an id that has not been mentioned. */
SP_API void sp_id_bind(sp_vm *vm, sp_ids *ids, const char *bytes, size_t size, sp_span *span);
/* NULL unless the id has been defined. */
SP_API sp_span *sp_id_find(const sp_ids *ids, const char *bytes, size_t size);
/* Fails, naming it, if an id has been mentioned and never defined. */
SP_API void sp_ids_check(sp_vm *vm, const sp_ids *ids);

/* Readers and writers keep what they know about a name in a Map whose keys are symbols. */
static inline sp_value sp_get_by_symbol(sp_vm *vm, const sp_map *map, sp_symbol key) {
    return sp_map_get(vm, map, SP_INTEGER(key));
}

static inline void sp_set_by_symbol(sp_vm *vm, sp_map *map, sp_symbol key, sp_value value) {
    sp_map_set(vm, map, SP_INTEGER(key), value);
}

#endif
