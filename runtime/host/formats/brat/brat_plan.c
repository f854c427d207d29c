/* Takes a finished document and gives the plan for its `.ann` file. */
#include "runtime/host/formats/brat/brat_plan.h"

#include "runtime/core/annotations/store.h"
#include "runtime/core/memory/heap.h"
#include "runtime/core/text/utf8.h"
#include "runtime/core/values/builtins.h"
#include "runtime/core/values/strings.h"

#include <inttypes.h>
#include <stdio.h>

#define BRAT_NEXT_RELATION "brat next relation"

sp_slice sp_brat_id(const sp_brat_plan *plan, const sp_span *span) {
    sp_value id = sp_span_get(plan->vm, span, plan->written_id);
    return id == SP_NULL ? SP_WORD("") : sp_word_of(SP_AS_STRING(id));
}

char sp_brat_letter(const sp_brat_plan *plan, sp_value value) {
    return SP_TAG(value) == SP_TAG_SPAN ? sp_brat_id(plan, SP_AS_SPAN(value)).bytes[0] : '\0';
}

/* The id from the input if it has the right letter, or else a new one. */
static sp_value brat_choose_id(sp_brat_plan *plan, sp_value old, char letter) {
    if (old != SP_NULL) {
        char old_letter = SP_AS_STRING(old)->bytes[0];
        if (old_letter == letter || (old_letter == 'M' && letter == 'A'))
            return old;
    }
    char id[32];
    int size = snprintf(id, sizeof id, "%c%" PRId64, letter, ++plan->highest_ids[(int)letter]);
    return SP_STRING(sp_string_new(plan->vm, id, (size_t)size));
}

sp_slice sp_brat_line_id(sp_brat_plan *plan, char letter, sp_slice body) {
    sp_symbol key = sp_symbol_find(plan->vm, body.bytes, body.size);
    sp_value old = SP_NULL;
    if (key != SP_NO_SYMBOL && plan->id_of_body != NULL) {
        old = sp_get_by_symbol(plan->vm, plan->id_of_body, key);
        sp_set_by_symbol(plan->vm, plan->id_of_body, key, SP_NULL);
    }
    return sp_word_of(SP_AS_STRING(brat_choose_id(plan, old, letter)));
}

static void brat_list_span(sp_brat_plan *plan, sp_span *span, char letter) {
    sp_vm *vm = plan->vm;
    sp_value id = brat_choose_id(plan, sp_span_get(vm, span, plan->symbols.id), letter);
    sp_span_set(vm, span, plan->written_id, id);
    plan->spans = sp_scratch_grow(vm, plan->spans, plan->count, &plan->capacity, sizeof span);
    plan->spans[plan->count++] = span;
}

sp_value sp_brat_get(const sp_brat_plan *plan, const sp_span *span, sp_symbol field) {
    if (plan->document->options->no_fields)
        return SP_NULL;
    return sp_unwrap(sp_span_get(plan->vm, span, field));
}

static sp_symbol brat_relation_key(const sp_brat_plan *plan, const sp_span *first,
                                   const sp_span *second, sp_slice type) {
    const sp_slice parts[3] = {sp_brat_id(plan, first), sp_brat_id(plan, second), type};
    sp_buffer *key = &plan->vm->work;
    sp_buffer_clear(key);
    for (size_t i = 0; i < SP_COUNT(parts); i++) {
        sp_buffer_add(key, parts[i].bytes, parts[i].size);
        sp_buffer_add_byte(key, ' ');
    }
    sp_slice text = sp_work_text(plan->vm);
    return sp_intern(plan->vm, text.bytes, text.size);
}

/* A relation needs a second argument with an id. Those with the same key form a chain. */
static void brat_list_relation(sp_brat_plan *plan, const sp_span *first, sp_span *relation) {
    sp_vm *vm = plan->vm;
    sp_value second = sp_brat_get(plan, relation, plan->symbols.second_argument);
    if (sp_brat_letter(plan, second) == 0)
        return;
    brat_list_span(plan, relation, 'R');
    sp_symbol key = brat_relation_key(plan, first, SP_AS_SPAN(second),
                                      sp_word_of(sp_symbol_name(vm, relation->type)));
    sp_span_set(vm, relation, sp_intern_hidden(vm, BRAT_NEXT_RELATION),
                sp_get_by_symbol(vm, plan->relations, key));
    sp_set_by_symbol(vm, plan->relations, key, SP_SPAN(relation));
}

sp_span *sp_brat_take_relation(sp_brat_plan *plan, const sp_span *first, const sp_span *second,
                               sp_slice type) {
    sp_vm *vm = plan->vm;
    sp_symbol key = brat_relation_key(plan, first, second, type);
    sp_span *relation = SP_AS_SPAN(sp_get_by_symbol(vm, plan->relations, key));
    if (relation != NULL)
        sp_set_by_symbol(vm, plan->relations, key,
                         sp_span_get(vm, relation, sp_intern_hidden(vm, BRAT_NEXT_RELATION)));
    return relation;
}

/* Lists the events or the relations in a field of `owner`. An event must lead back to it. */
static void brat_list_parts(sp_brat_plan *plan, const sp_span *owner, char letter) {
    const sp_brat_symbols *symbols = &plan->symbols;
    sp_value parts = sp_brat_get(plan, owner, letter == 'E' ? symbols->event : symbols->relation);
    sp_value item;
    for (uint32_t at = 0; sp_next_collected(parts, &at, &item);) {
        sp_span *part = SP_TAG(item) == SP_TAG_SPAN ? SP_AS_SPAN(item) : NULL;
        if (part == NULL || part->serial != 0 || part->type == SP_NO_SYMBOL ||
            sp_symbol_name(plan->vm, part->type)->size == 0 || sp_brat_letter(plan, item) != 0)
            continue;
        if (letter == 'R')
            brat_list_relation(plan, owner, part);
        else if (sp_brat_get(plan, part, symbols->trigger) == SP_SPAN(owner))
            brat_list_span(plan, part, letter);
    }
}

static void brat_list_all(sp_brat_plan *plan) {
    size_t count;
    sp_span **spans = sp_annotations(plan->vm, &count);
    for (size_t i = 0; i < count; i++) {
        if (!sp_type_is_selected(plan->document, spans[i]->type))
            continue;
        if (sp_symbol_name(plan->vm, spans[i]->type)->size > 0)
            brat_list_span(plan, spans[i], 'T');
        else
            plan->nameless++;
    }
    for (const char *letter = "ER"; *letter != '\0'; letter++)
        for (size_t i = 0, owners = plan->count; i < owners; i++)
            brat_list_parts(plan, plan->spans[i], *letter);
}

/* A declaration may come from any file, so one that is not well formed is ignored. */
static bool brat_parse_declaration(sp_slice text, sp_brat_form *form) {
    for (const char *at = text.bytes; at < text.bytes + text.size;)
        if (sp_brat_ends_line(sp_utf8_next(&at)))
            return false;
    sp_slice kind = sp_word_next(&text);
    form->name = sp_word_next(&text);
    if (text.size > 0) {
        form->roles[0] = sp_word_next(&text);
        form->roles[1] = sp_word_next(&text);
    }
    for (form->kind = 0; form->kind < SP_BRAT_KIND_COUNT; form->kind++) {
        const char *name = sp_brat_kind_name(form->kind);
        if (sp_word_equals(kind, sp_slice_of(name)))
            return form->name.size > 0 && form->roles[1].size > 0;
    }
    return false;
}

sp_brat_form sp_brat_form_of(const sp_brat_plan *plan, sp_symbol field, sp_value value,
                             bool of_event) {
    sp_vm *vm = plan->vm;
    sp_brat_kind kind = sp_brat_usual_kind(sp_word_of(sp_symbol_name(vm, field)), value, of_event);
    sp_brat_form usual = {kind, SP_WORD(""), {SP_WORD("Arg1"), SP_WORD("Arg2")}, field};
    sp_brat_form declared = usual;
    sp_value declaration = sp_get_by_symbol(vm, plan->declarations, field);
    bool suits = declaration != SP_NULL &&
                 brat_parse_declaration(sp_word_of(SP_AS_STRING(declaration)), &declared) &&
                 (declared.kind >= SP_BRAT_RELATION) == (kind >= SP_BRAT_RELATION) &&
                 (declared.kind != SP_BRAT_ARGUMENT || of_event);
    return suits ? declared : usual;
}

static void brat_take_declarations(sp_brat_plan *plan, sp_value declarations) {
    sp_vm *vm = plan->vm;
    sp_value item;
    for (uint32_t at = 0; sp_next_collected(declarations, &at, &item);) {
        if (SP_TAG(item) != SP_TAG_STRING)
            continue;
        sp_slice text = sp_word_of(SP_AS_STRING(item));
        sp_slice name = sp_word_name(vm, sp_word_next(&text));
        sp_symbol field = sp_intern(vm, name.bytes, name.size);
        sp_set_by_symbol(vm, plan->declarations, field,
                         SP_STRING(sp_string_new(vm, text.bytes, text.size)));
    }
}

static void brat_take_document_fields(sp_brat_plan *plan) {
    sp_vm *vm = plan->vm;
    sp_symbol declarations = sp_word_symbol(vm, SP_BRAT_DECLARATIONS);
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(plan->document, vm->document, &at, &field);) {
        if (field.name == declarations)
            brat_take_declarations(plan, field.value);
        else
            plan->lost_fields++;
    }
    plan->id_of_body =
        sp_as_map(sp_span_get(vm, vm->document, sp_intern_hidden(vm, SP_BRAT_LINE_IDS)));
    sp_value highest = sp_span_get(vm, vm->document, sp_intern_hidden(vm, SP_BRAT_HIGHEST_ID));
    for (size_t i = 0; i < SP_COUNT(plan->highest_ids); i++)
        plan->highest_ids[i] = SP_AS_INTEGER(highest);
}

void sp_brat_make_plan(sp_document *document, sp_brat_plan *plan) {
    sp_vm *vm = document->vm;
    *plan = (sp_brat_plan){.document = document, .vm = vm, .symbols = sp_brat_intern_symbols(vm)};
    plan->written_id = sp_intern_hidden(vm, "brat written id");
    plan->declarations = sp_map_new(vm);
    plan->relations = sp_map_new(vm);
    brat_take_document_fields(plan);
    brat_list_all(plan);
}
