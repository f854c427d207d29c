/* Takes a finished document, and gives the spans that a writer must write.
 *
 * Those are the annotations, and then every span that their fields lead to. If an annotation has
 * `head = [4, 7]` and that span has `next = [8, 9]`, neither is posted but both are written, or the
 * references would dangle. The list of spans is its own work list, and the Maps on the way have
 * another, so a long chain or a cycle needs no recursion. */
#include "runtime/host/formats/fields.h"

#include "runtime/core/annotations/store.h"
#include "runtime/core/values/print.h"
#include "runtime/host/formats/json/json_value.h"

typedef struct SP_SPARSE selection_walk {
    sp_vm *vm;
    sp_selection *selection;
    size_t capacity; /* Of the selection's spans. */
    size_t elements; /* Of sequences, which may share each other and so be vast in little memory. */
    sp_numbering maps;
    size_t visited_maps;
} selection_walk;

static uint64_t selection_hash(const void *object) {
    return sp_hash_mix(0, (uint64_t)(uintptr_t)object);
}

sp_numbered *sp_numbering_find(const sp_numbering *numbering, const void *object) {
    sp_hash_search search = sp_hash_find(&numbering->index, selection_hash(object));
    while (sp_hash_next(&search))
        if (numbering->items[search.item].object == object)
            return &numbering->items[search.item];
    return NULL;
}

sp_numbered *sp_numbering_add(sp_vm *vm, sp_numbering *numbering, const void *object) {
    uint32_t count = numbering->index.count;
    numbering->items =
        sp_scratch_grow(vm, numbering->items, count, &numbering->capacity, sizeof(sp_numbered));
    numbering->items[count] = (sp_numbered){object, 0};
    sp_heap_reserve_bucket(vm, &numbering->index);
    sp_hash_insert(&numbering->index, selection_hash(object), count);
    return &numbering->items[count];
}

uint32_t sp_reference_number(const sp_selection *selection, const sp_span *span) {
    const sp_numbered *target = sp_numbering_find(&selection->targets, span);
    return target != NULL ? target->number : 0;
}

static bool selection_lists_type(const sp_vm *vm, const sp_format_options *options,
                                 sp_symbol type) {
    const sp_string *name = sp_symbol_name(vm, type);
    for (size_t i = 0; i < options->type_count; i++)
        if (strlen(options->types[i]) == name->size &&
            memcmp(options->types[i], name->bytes, name->size) == 0)
            return true;
    return false;
}

bool sp_type_is_selected(const sp_document *document, sp_symbol type) {
    return document->options->type_count == 0 ||
           selection_lists_type(document->vm, document->options, type);
}

static void selection_refer(selection_walk *walk, sp_span *span) {
    sp_selection *selection = walk->selection;
    if (sp_numbering_find(&selection->targets, span) != NULL)
        return;
    sp_numbered *target = sp_numbering_add(walk->vm, &selection->targets, span);
    /* An annotation is in the list already, and gets its number at the end. */
    bool is_listed = span->serial != 0;
    if (selection->type_filter != NULL && is_listed)
        is_listed = selection_lists_type(walk->vm, selection->type_filter, span->type);
    if (is_listed)
        return;
    selection->spans = sp_scratch_grow(walk->vm, selection->spans, selection->count,
                                       &walk->capacity, sizeof(sp_span *));
    selection->spans[selection->count++] = span;
    target->number = (uint32_t)selection->count;
}

void sp_check_written_size(sp_vm *vm, int depth, size_t elements) {
    sp_check_nesting(vm, depth, "write");
    if (vm->settings.max_memory != 0 && elements > vm->settings.max_memory / sizeof(sp_value))
        sp_fail(vm, "the Maps or sequences to be written are larger than --max-memory allows");
}

static sp_value selection_visit_value(selection_walk *walk, sp_value value, bool from_input,
                                      int depth);

static void selection_visit_plain(selection_walk *walk, sp_value value) {
    if (SP_TAG(value) == SP_TAG_SPAN) {
        selection_refer(walk, SP_AS_SPAN(value));
    } else if (SP_TAG(value) == SP_TAG_MAP) {
        walk->selection->has_maps = true;
        if (sp_numbering_find(&walk->maps, SP_AS_MAP(value)) == NULL)
            sp_numbering_add(walk->vm, &walk->maps, SP_AS_MAP(value));
    } else if (walk->selection->json_references != SP_NULL && SP_TAG(value) == SP_TAG_STRING) {
        sp_value spans = sp_json_object_references(walk->selection, SP_AS_STRING(value));
        selection_visit_value(walk, spans, true, 0);
    }
}

/* Gives the value as it is written. Unless it is from the input, each of its elements loses the
 * one-element sequences around it, as the value itself has. */
static sp_value selection_visit_value(selection_walk *walk, sp_value value, bool from_input,
                                      int depth) {
    if (!SP_IS_SEQUENCE(value)) {
        selection_visit_plain(walk, value);
        return value;
    }
    walk->elements += SP_LENGTH(value);
    sp_check_written_size(walk->vm, depth, walk->elements);
    sp_value copy = SP_EMPTY; /* Made only once an element differs. */
    for (uint32_t i = 0; i < SP_LENGTH(value); i++) {
        sp_value element = SP_ELEMENT(value, i);
        sp_value written = selection_visit_value(walk, from_input ? element : sp_unwrap(element),
                                                 from_input, depth + 1);
        if (written == element && copy == SP_EMPTY)
            continue;
        while (SP_LENGTH(copy) < i)
            copy = sp_push(walk->vm, copy, SP_ELEMENT(value, SP_LENGTH(copy)));
        copy = sp_push(walk->vm, copy, written);
    }
    return copy == SP_EMPTY ? value : copy;
}

static inline void selection_visit_span(selection_walk *walk, sp_span *span) {
    sp_field_entry only;
    uint32_t count;
    const sp_field_entry *entries = sp_span_entries(span, &only, &count);
    bool visits_all = walk->selection->json_references != SP_NULL;
    sp_field field;
    for (uint32_t i = 0; i < count; i++) {
        if (!(visits_all || sp_may_hold_spans(entries[i].value)) ||
            !sp_entry_is_written(walk->vm, entries[i], &field))
            continue;
        sp_value written = selection_visit_value(walk, field.value, field.from_input, 0);
        if (written != field.value)
            sp_span_set_field(walk->vm, span, field.name, written);
    }
}

static void selection_visit_maps(selection_walk *walk) {
    while (walk->visited_maps < walk->maps.index.count) {
        const sp_map *map = walk->maps.items[walk->visited_maps++].object;
        sp_check_stop(walk->vm);
        sp_map_entry entry;
        for (uint32_t position = 0; sp_map_next(map, &position, &entry);)
            selection_visit_value(walk, sp_unwrap(entry.value), false, 0);
    }
}

static void selection_filter(sp_selection *selection) {
    sp_span **spans = selection->spans;
    size_t kept = 0;
    sp_symbol type = SP_NO_SYMBOL;
    bool is_selected = false;
    for (size_t i = 0; i < selection->count; i++) {
        if (spans[i]->type != type) {
            type = spans[i]->type;
            is_selected = selection_lists_type(selection->vm, selection->type_filter, type);
        }
        if (is_selected)
            spans[kept++] = spans[i];
    }
    selection->posted = selection->count = kept;
}

static void selection_start(sp_vm *vm, sp_selection *selection) {
    *selection = (sp_selection){.vm = vm};
    selection->spans = sp_annotations(vm, &selection->count);
    selection->posted = selection->count;
}

/* Adds the spans that fields lead to. */
static void selection_follow_fields(sp_selection *selection) {
    selection_walk walk = {
        .vm = selection->vm, .selection = selection, .capacity = selection->count};
    selection_visit_span(&walk, walk.vm->document);
    size_t visited_spans = 0;
    do {
        while (visited_spans < selection->count)
            selection_visit_span(&walk, selection->spans[visited_spans++]);
        if (selection->has_maps)
            selection_visit_maps(&walk);
    } while (visited_spans < selection->count);
    for (size_t i = 0; i < selection->posted && sp_has_references(selection); i++) {
        sp_numbered *target = sp_numbering_find(&selection->targets, selection->spans[i]);
        if (target != NULL)
            target->number = (uint32_t)i + 1;
    }
}

void sp_select_annotations(sp_document *document, sp_selection *selection) {
    selection_start(document->vm, selection);
    if (document->options->type_count > 0) {
        selection->type_filter = document->options;
        selection_filter(selection);
    }
}

void sp_select_reachable(sp_document *document, sp_selection *selection) {
    sp_select_annotations(document, selection);
    if (!document->options->no_fields)
        selection_follow_fields(selection);
}

void sp_select_all(sp_vm *vm, sp_selection *selection) {
    selection_start(vm, selection);
    selection_follow_fields(selection);
}

static void selection_find_json_objects(sp_selection *selection) {
    sp_vm *vm = selection->vm;
    if (!sp_span_has_fields(vm->document))
        return;
    sp_value list = sp_span_get(vm, vm->document, sp_intern_hidden(vm, SP_JSON_REFERENCES_FIELD));
    selection->json_references = list;
    for (uint32_t i = 0; list != SP_NULL && i < SP_LENGTH(list); i += 2) {
        const sp_string *object = SP_AS_STRING(SP_ELEMENT(list, i));
        sp_numbering_add(vm, &selection->json_objects, object)->number = i;
    }
}

sp_value sp_json_object_references(const sp_selection *selection, const sp_string *object) {
    if (selection->json_references == SP_NULL)
        return SP_NULL;
    const sp_numbered *place = sp_numbering_find(&selection->json_objects, object);
    return place != NULL ? SP_ELEMENT(selection->json_references, place->number + 1) : SP_NULL;
}

/* How deep and how large a Map is depends on where its cycles are cut, so only writing it tells. It
 * must be known before the first part of the document goes out. */
static void selection_try_maps(const sp_document *document, const sp_selection *selection,
                               const sp_span *span) {
    sp_field field;
    for (uint32_t position = 0; sp_next_written_field(document, span, &position, &field);) {
        sp_buffer_clear(&selection->vm->work);
        if (sp_may_hold_spans(field.value))
            sp_json_add_value(&selection->vm->work, selection, field.value);
    }
}

void sp_select(sp_document *document, sp_selection *selection) {
    sp_select_annotations(document, selection);
    selection_find_json_objects(selection);
    if (!document->options->no_fields)
        selection_follow_fields(selection);
    if (selection->has_maps) {
        selection_try_maps(document, selection, document->vm->document);
        for (size_t i = 0; i < selection->count; i++)
            selection_try_maps(document, selection, selection->spans[i]);
    }
}
