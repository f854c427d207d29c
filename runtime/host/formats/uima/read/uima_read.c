/* Takes the structures of a UIMA file, and gives the document's text, its annotations, and the
 * spans that stand for all else, as uima.h lists them. */
#include "runtime/host/formats/uima/read/uima_read.h"

#include "runtime/host/formats/json/json_value.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct sp_uima_key {
    int32_t key;
    sp_uima_node *node;
} sp_uima_key;

void sp_uima_open(sp_uima_reader *reader, sp_document *document, bool is_xmi) {
    sp_vm *vm = document->vm;
    sp_slice instruction;
    *reader = (sp_uima_reader){.document = document,
                               .vm = vm,
                               .is_xmi = is_xmi,
                               .root = sp_xml_read_tree(document, &instruction)};
    document->line = reader->root->line;
    const char *expected = is_xmi ? SP_UIMA_XMI_ROOT : SP_UIMA_XCAS_ROOT;
    sp_slice root = sp_xml_name(vm, reader->root->name);
    if (!sp_slice_is(root, expected))
        sp_fail(vm, "expected the root <%s>, not <%.*s>; for inline tags use --from xml", expected,
                SP_XML_ARGUMENT(root));
    reader->types = sp_uima_load_types(document, instruction);
    reader->origin = sp_uima_new_origin(&reader->types);
    size_t count = 0;
    for (const sp_xml_element *element = reader->root->children; element; element = element->next)
        count++;
    reader->nodes = sp_scratch(vm, count, sizeof *reader->nodes);
    reader->keys = sp_scratch(vm, 2 * count, sizeof *reader->keys);
}

static bool uima_is_annotation(const sp_uima_reader *reader, const sp_uima_node *node,
                               sp_slice type) {
    bool names_sofa = sp_uima_attribute(node, "sofa") || sp_uima_attribute(node, "_ref_sofa");
    if (!sp_uima_attribute(node, "begin") && !sp_uima_attribute(node, "end"))
        return names_sofa && sp_uima_descends_from(&reader->types, type, SP_UIMA_ANNOTATION);
    return names_sofa || !sp_uima_descends_from(&reader->types, type, SP_UIMA_TOP);
}

static sp_uima_role uima_role_of(const sp_uima_reader *reader, const sp_uima_node *node) {
    sp_slice type = sp_xml_name(reader->vm, node->type);
    sp_uima_container container = sp_uima_container_named(type);
    if (container.kind != SP_UIMA_UNKNOWN)
        return container.is_list ? SP_UIMA_LIST_NODE : SP_UIMA_ARRAY_NODE;
    if (sp_xml_starts(type, SP_UIMA_PACKAGE))
        return sp_slice_is(type, SP_UIMA_PACKAGE "Sofa") ? SP_UIMA_SOFA_NODE : SP_UIMA_PLAIN_NODE;
    if (sp_slice_is(type, SP_UIMA_DOCUMENT))
        return SP_UIMA_DOCUMENT_NODE;
    return uima_is_annotation(reader, node, type) ? SP_UIMA_ANNOTATION_NODE : SP_UIMA_PLAIN_NODE;
}

/* UIMA takes a missing number for 0. */
static int32_t uima_number(const sp_uima_reader *reader, const sp_uima_node *node,
                           const char *name) {
    const char *value = sp_uima_attribute(node, name);
    return value ? sp_xml_need_integer(reader->vm, name, value) : 0;
}

void sp_uima_add(sp_uima_reader *reader, const sp_xml_element *element, sp_symbol type,
                 const char *id_name) {
    sp_uima_node *node = &reader->nodes[reader->count++];
    *node = (sp_uima_node){.element = element, .type = type};
    reader->document->line = element->line;
    node->role = uima_role_of(reader, node);
    node->kind = sp_uima_container_named(sp_xml_name(reader->vm, type)).kind;
    node->id = uima_number(reader, node, id_name);
    if (node->id > 0)
        reader->keys[reader->key_count++] = (sp_uima_key){node->id, node};
    if (node->role != SP_UIMA_SOFA_NODE)
        return;
    reader->has_sofas = true;
    node->elements = SP_EMPTY;
    int32_t number = uima_number(reader, node, "sofaNum");
    if (number > 0 && !reader->is_xmi)
        reader->keys[reader->key_count++] = (sp_uima_key){-number, node};
}

static int uima_compare_keys(const void *left, const void *right) {
    int32_t first = ((const sp_uima_key *)left)->key, second = ((const sp_uima_key *)right)->key;
    return (first > second) - (first < second);
}

static void uima_sort_keys(sp_uima_reader *reader) {
    sp_uima_key *keys = reader->keys;
    qsort(keys, reader->key_count, sizeof *keys, uima_compare_keys);
    for (size_t i = 1; i < reader->key_count; i++) {
        if (keys[i].key == keys[i - 1].key) {
            reader->document->line = keys[i].node->element->line;
            sp_fail(reader->vm, "two structures have the %s %d", keys[i].key > 0 ? "id" : "sofaNum",
                    abs(keys[i].key));
        }
    }
}

static sp_uima_node *uima_find_key(const sp_uima_reader *reader, sp_slice text, int32_t sign) {
    sp_uima_key wanted = {0};
    if (!sp_xml_parse_integer(text, &wanted.key) || wanted.key <= 0)
        return NULL;
    wanted.key *= sign;
    const sp_uima_key *found =
        bsearch(&wanted, reader->keys, reader->key_count, sizeof wanted, uima_compare_keys);
    return found ? found->node : NULL;
}

sp_uima_node *sp_uima_find(const sp_uima_reader *reader, sp_slice id) {
    return uima_find_key(reader, id, 1);
}

sp_uima_node *sp_uima_need(const sp_uima_reader *reader, sp_slice id) {
    sp_uima_node *node = sp_uima_find(reader, id);
    int32_t number = 0;
    if (!node && id.size > 0 && !sp_xml_parse_integer(id, &number))
        sp_fail(reader->vm, "a reference must be the id of a structure, which is a whole number");
    if (number > 0)
        sp_fail(reader->vm, "a reference is to the id %d, which no structure has", number);
    return node;
}

sp_uima_node *sp_uima_need_sofa(const sp_uima_reader *reader, sp_slice key, bool is_number) {
    if (!reader->has_sofas)
        return NULL;
    sp_uima_node *sofa = uima_find_key(reader, key, is_number ? -1 : 1);
    if (!sofa || sofa->role != SP_UIMA_SOFA_NODE)
        sp_fail(reader->vm, "no sofa has the %s '%.*s'", is_number ? "sofaNum" : "id",
                SP_XML_ARGUMENT(key));
    return sofa;
}

static bool uima_is_initial_view(const sp_uima_node *sofa) {
    const char *name = sp_uima_attribute(sofa, "sofaID");
    return !name || strcmp(name, SP_UIMA_INITIAL_VIEW) == 0 ||
           strcmp(name, "_DefaultTextSofaName") == 0;
}

/* The text of the initial view, or else of the first view that has one. */
static sp_slice uima_choose_text(sp_uima_reader *reader) {
    sp_uima_node *chosen = NULL;
    for (sp_uima_node *node = reader->nodes; node < reader->nodes + reader->count; node++) {
        if (node->role != SP_UIMA_SOFA_NODE)
            continue;
        reader->document->line = node->element->line;
        bool is_initial = uima_is_initial_view(node);
        if (sp_uima_attribute(node, "sofaString"))
            chosen = !chosen || is_initial ? node : chosen;
        else if (is_initial &&
                 (sp_uima_attribute(node, "sofaURI") ||
                  sp_uima_attribute(node, reader->is_xmi ? "sofaArray" : "_ref_sofaArray")))
            sp_document_warn(reader->document,
                             "the sofa's data is not text in this file; left out");
    }
    if (!chosen)
        return sp_slice_of("");
    reader->document->line = chosen->element->line;
    if (!uima_is_initial_view(chosen))
        sp_document_warn(reader->document, "the initial view has no text; '%s' takes its place",
                         sp_uima_attribute(chosen, "sofaID"));
    const char *kind = sp_uima_attribute(chosen, "mimeType");
    sp_document_tally(reader->document,
                      "UIMA texts with a mimeType other than text/plain; the type left out",
                      kind && strcmp(kind, "text") != 0 && strcmp(kind, "text/plain") != 0);
    chosen->span = reader->vm->document;
    return sp_slice_of(sp_uima_attribute(chosen, "sofaString"));
}

/* A node's span, which JSON knows by its sp_reference_number. */
static void uima_make_span(sp_uima_reader *reader, sp_uima_node *node) {
    sp_vm *vm = reader->vm;
    bool is_sofa = node->role == SP_UIMA_SOFA_NODE;
    if (node->span || node->role == SP_UIMA_DOCUMENT_NODE ||
        (is_sofa && uima_is_initial_view(node))) {
        node->span = vm->document;
    } else {
        sp_slice type = is_sofa ? sp_slice_of(SP_UIMA_VIEW) : sp_xml_name(vm, node->type);
        node->span = sp_span_new(vm, 0, 0);
        if (!sp_slice_is(type, SP_UIMA_UNTYPED))
            node->span->type = sp_xml_type_named(
                vm, sp_xml_unescape_name(vm, type, SP_XML_UIMA_PATH), SP_UIMA_RESERVED_TYPES);
        if (node == reader->nodes || node->type != node[-1].type)
            sp_uima_note_spelling(&reader->origin, node->span->type, SP_NO_SYMBOL, type,
                                  reader->is_xmi);
    }
    if (reader->types.has_json && node->id > SP_UIMA_SOFA_ID) {
        char number[sizeof "-2147483648"];
        int size = snprintf(number, sizeof number, "%d", node->id - SP_UIMA_SOFA_ID);
        sp_id_bind(vm, &reader->ids, number, (size_t)size, node->span);
    }
}

static void uima_set(sp_vm *vm, sp_span *span, const char *name, sp_value value) {
    sp_span_set_input(vm, span, sp_xml_symbol(vm, name), value);
}

static int32_t uima_characters(sp_uima_reader *reader, const sp_uima_offsets *offsets,
                               int32_t units) {
    int32_t offset = (int32_t)sp_uima_characters(offsets, units);
    sp_document_tally(reader->document,
                      "UIMA offsets in the middle of a character; moved to its start",
                      sp_uima_units(offsets, offset) != units);
    return offset;
}

static void uima_place(sp_uima_reader *reader, sp_uima_node *node, const sp_uima_offsets *offsets) {
    const char *reference = sp_uima_attribute(node, "_ref_sofa");
    const char *key = reference ? reference : sp_uima_attribute(node, "sofa");
    const sp_uima_node *sofa =
        key ? sp_uima_need_sofa(reader, sp_slice_of(key), !reference && !reader->is_xmi) : NULL;
    sp_span *span = node->span;
    node->has_sofa = true;
    span->begin = uima_number(reader, node, "begin");
    span->end = uima_number(reader, node, "end");
    if (sofa && sofa->span != reader->vm->document) {
        node->has_other_text = true;
        uima_set(reader->vm, span, SP_UIMA_SOFA, SP_SPAN(sofa->span));
    } else {
        span->begin = uima_characters(reader, offsets, span->begin);
        span->end = uima_characters(reader, offsets, span->end);
    }
}

/* A structure that descends from AnnotationBase names a sofa, though it has no offsets. */
static void uima_mark_structure(sp_uima_reader *reader, sp_uima_node *node) {
    sp_vm *vm = reader->vm;
    uima_set(vm, node->span, SP_UIMA_IS_STRUCTURE, SP_BOOLEAN(true));
    const char *reference = sp_uima_attribute(node, "_ref_sofa");
    const char *key = reference ? reference : sp_uima_attribute(node, "sofa");
    if (!key || node->role != SP_UIMA_PLAIN_NODE)
        return;
    bool is_number = !reference && !reader->is_xmi;
    const sp_uima_node *sofa = uima_find_key(reader, sp_slice_of(key), is_number ? -1 : 1);
    node->has_sofa = !reader->has_sofas || (sofa && sofa->role == SP_UIMA_SOFA_NODE);
    if (node->has_sofa)
        uima_set(vm, node->span, SP_UIMA_SOFA,
                 reader->has_sofas && sofa->span != vm->document ? SP_SPAN(sofa->span)
                                                                 : SP_BOOLEAN(true));
}

void sp_uima_link(sp_uima_reader *reader, sp_slice text) {
    sp_document *document = reader->document;
    uima_sort_keys(reader);
    sp_xml_gather_text(document, text.bytes ? text : uima_choose_text(reader));
    sp_vm_set_text(reader->vm, sp_buffer_text(&document->text), document->text.size);
    sp_uima_offsets offsets = sp_uima_offsets_of_text(reader->vm);
    sp_uima_node *end = reader->nodes + reader->count;
    for (sp_uima_node *node = reader->nodes; node < end; node++)
        uima_make_span(reader, node);
    for (sp_uima_node *node = reader->nodes; node < end; node++) {
        document->line = node->element->line;
        if (node->role == SP_UIMA_ANNOTATION_NODE)
            uima_place(reader, node, &offsets);
        else if (node->span != reader->vm->document)
            uima_mark_structure(reader, node);
    }
}

void sp_uima_index(sp_uima_reader *reader, sp_uima_node *node, sp_uima_node *sofa) {
    node->is_indexed = true;
    if (!sofa || sofa->span == reader->vm->document)
        node->is_member = true;
    else
        sofa->elements = sp_push(reader->vm, sofa->elements, SP_SPAN(node->span));
}

static void uima_post(sp_uima_reader *reader, const sp_uima_node *node) {
    sp_vm *vm = reader->vm;
    sp_span *span = node->span;
    if (span->begin < 0 || span->begin > span->end || span->end > vm->text.length) {
        sp_uima_offsets offsets = sp_uima_offsets_of_text(vm);
        sp_fail(vm, "the %.*s annotation [%d, %d] is no range of the text, [0, %lld]",
                SP_XML_ARGUMENT(sp_xml_name(vm, node->type)), uima_number(reader, node, "begin"),
                uima_number(reader, node, "end"),
                (long long)sp_uima_units(&offsets, vm->text.length));
    }
    sp_post(vm, span, span->type);
}

/* Where the data is a recording, say, offsets count something else than a text. */
static bool uima_is_postable(const sp_uima_reader *reader, const sp_uima_node *node) {
    if (node->role != SP_UIMA_ANNOTATION_NODE || node->has_other_text)
        return false;
    bool lacks_text = reader->vm->text.length == 0 && node->span->end > 0;
    sp_document_tally(reader->document,
                      "UIMA annotations of a view with no text; kept in doc._structures",
                      lacks_text);
    return !lacks_text;
}

void sp_uima_finish(sp_uima_reader *reader) {
    sp_vm *vm = reader->vm;
    sp_uima_read_features(reader);
    sp_value structures = SP_EMPTY, views = SP_EMPTY;
    uint64_t unreachable = 0;
    for (const sp_uima_node *node = reader->nodes; node < reader->nodes + reader->count; node++) {
        reader->document->line = node->element->line;
        if (node->span == vm->document)
            continue;
        if (node->role == SP_UIMA_SOFA_NODE) {
            uima_set(vm, node->span, SP_UIMA_MEMBERS, node->elements);
            views = sp_push(vm, views, SP_SPAN(node->span));
        } else if (!node->is_member) {
            unreachable += !node->is_indexed && !node->is_mentioned;
        } else if (uima_is_postable(reader, node)) {
            uima_post(reader, node);
        } else {
            structures = sp_push(vm, structures, SP_SPAN(node->span));
        }
    }
    if (structures != SP_EMPTY)
        uima_set(vm, vm->document, SP_UIMA_STRUCTURES, structures);
    if (views != SP_EMPTY)
        uima_set(vm, vm->document, SP_UIMA_VIEWS, views);
    /* A reference inside JSON leaves no mark on its node. */
    sp_document_tally(reader->document,
                      "UIMA structures that are in no view and that nothing refers to; left out",
                      reader->types.has_json ? 0 : unreachable);
    reader->document->line = reader->document->record->line;
    sp_json_resolve_ids(vm, &reader->ids);
    sp_uima_keep_origin(&reader->origin);
}
