/* A span's fields. The first lives in the span itself. More move to a block of entries in order of
 * arrival. A long block is followed by the buckets of a hash table, which finds an entry by name.
 */
#include "runtime/core/values/span.h"

#include "runtime/core/annotations/links.h"
#include "runtime/core/values/operators.h"
#include "runtime/core/vm.h"

/* The most entries that are searched one by one. */
enum { SPAN_SHORT_TABLE = 15 };

sp_span *sp_span_new(sp_vm *vm, int32_t begin, int32_t end) {
    sp_span *span = sp_heap_cell(vm, &vm->heap, SP_OBJECT_SPAN);
    *span = (sp_span){.object = {SP_OBJECT_SPAN, 0, 0}, .begin = begin, .end = end};
    return span;
}

sp_span *sp_span_from_bounds(sp_vm *vm, int32_t begin, int32_t end, int32_t group) {
    sp_span *span = sp_span_new(vm, begin, end);
    if (group >= 0)
        sp_span_set_group(span, (uint32_t)group);
    return span;
}

static sp_symbol span_key_name(uint32_t key) {
    return key & ~SP_KEY_FROM_INPUT;
}

static uint64_t span_hash(sp_symbol name) {
    return sp_hash_mix(0, name);
}

/* The hash table of a long block. */
static sp_hash_table span_index(const sp_block *table) {
    sp_field_entry *entries = sp_block_items(table);
    sp_hash_bucket *buckets = (void *)(entries + table->capacity);
    return (sp_hash_table){buckets, 2 * (uint32_t)table->capacity, table->used};
}

static sp_field_entry *span_find(const sp_block *table, sp_symbol name) {
    sp_field_entry *entries = sp_block_items(table);
    if (table->capacity <= SPAN_SHORT_TABLE) {
        for (uint32_t i = 0; i < table->used; i++)
            if (span_key_name(entries[i].key) == name)
                return &entries[i];
        return NULL;
    }
    sp_hash_table index = span_index(table);
    sp_hash_search search = sp_hash_find(&index, span_hash(name));
    while (sp_hash_next(&search))
        if (span_key_name(entries[search.item].key) == name)
            return &entries[search.item];
    return NULL;
}

static void span_add(sp_block *table, sp_field_entry entry) {
    if (table->capacity > SPAN_SHORT_TABLE) {
        sp_hash_table index = span_index(table);
        sp_hash_insert(&index, span_hash(span_key_name(entry.key)), table->used);
    }
    sp_field_entry *entries = sp_block_items(table);
    entries[table->used++] = entry;
}

static sp_block *span_grow(sp_vm *vm, sp_block *old) {
    if (old->capacity < SPAN_SHORT_TABLE)
        return sp_block_grow(vm, old, sizeof(sp_field_entry));
    size_t capacity = old->capacity == SPAN_SHORT_TABLE ? 32 : 2 * (size_t)old->capacity;
    size_t entry_size = sizeof(sp_field_entry) + 2 * sizeof(sp_hash_bucket);
    sp_block *table = sp_block_new(vm, SP_OBJECT_FIELDS, capacity, entry_size);
    table->capacity = capacity;
    sp_hash_table index = span_index(table);
    memset(index.buckets, 0, index.capacity * sizeof *index.buckets);
    const sp_field_entry *entries = sp_block_items(old);
    for (uint32_t i = 0; i < old->used; i++)
        span_add(table, entries[i]);
    return table;
}

/* A field stays marked as input until the program clears it. */
static uint32_t span_merge_keys(uint32_t old, uint32_t key, sp_value value) {
    return value == SP_NULL ? key : old | key;
}

static void span_put(sp_vm *vm, sp_span *span, uint32_t key, sp_value value) {
    sp_symbol name = span_key_name(key);
    if (name == SP_SYMBOL_GROUP)
        span->object.flags &= (uint8_t)~SP_SPAN_HAS_GROUP;
    if (span->key == SP_NO_SYMBOL || span_key_name(span->key) == name) {
        span->key = span_merge_keys(span->key, key, value);
        span->field = value;
        return;
    }
    sp_block *table = SP_AS_OBJECT(span->field);
    if (span->key != SP_KEY_TABLE) {
        table = sp_block_new(vm, SP_OBJECT_FIELDS, 3, sizeof(sp_field_entry));
        span_add(table, (sp_field_entry){span->key, span->field});
    }
    sp_field_entry *entry = span_find(table, name);
    if (entry) {
        *entry = (sp_field_entry){span_merge_keys(entry->key, key, value), value};
        return;
    }
    if (table->used == table->capacity)
        table = span_grow(vm, table);
    span_add(table, (sp_field_entry){key, value});
    span->key = SP_KEY_TABLE;
    span->field = (sp_value)(uintptr_t)table;
}

/* The same, noting a link that a program could follow backwards with `children`. */
static void span_put_and_link(sp_vm *vm, sp_span *span, uint32_t key, sp_value value) {
    span_put(vm, span, key, value);
    if ((vm->program->uses & SP_USES_CHILDREN) && SP_TAG(value) == SP_TAG_SPAN &&
        !sp_symbol_is_hidden(vm, span_key_name(key)))
        sp_note_link(vm, span, SP_AS_SPAN(value));
}

void sp_span_set_field(sp_vm *vm, sp_span *span, sp_symbol name, sp_value value) {
    span_put_and_link(vm, span, name, value);
}

void sp_span_set_hidden(sp_vm *vm, sp_span *span, sp_symbol name, sp_value value) {
    span_put(vm, span, name, value);
}

sp_value sp_span_get(const sp_vm *vm, const sp_span *span, sp_symbol name) {
    switch (name) {
    case SP_SYMBOL_BEGIN: return SP_INTEGER(span->begin);
    case SP_SYMBOL_END: return SP_INTEGER(span->end);
    case SP_SYMBOL_TYPE:
        return span->type == SP_NO_SYMBOL ? SP_NULL : SP_STRING(sp_symbol_name(vm, span->type));
    default: break;
    }
    if (name == SP_SYMBOL_GROUP && (span->object.flags & SP_SPAN_HAS_GROUP))
        return SP_INTEGER(span->object.group);
    if (span->key != SP_KEY_TABLE)
        return span_key_name(span->key) == name ? span->field : SP_NULL;
    const sp_field_entry *entry = span_find(SP_AS_OBJECT(span->field), name);
    return entry ? entry->value : SP_NULL;
}

static sp_symbol span_need_type(sp_vm *vm, sp_value value) {
    value = sp_unwrap(value);
    if (value != SP_NULL && SP_TAG(value) != SP_TAG_STRING)
        sp_fail_type(vm, value, "a span's type", "a String or null");
    return value == SP_NULL ? SP_NO_SYMBOL : sp_intern_string(vm, SP_AS_STRING(value));
}

void sp_span_set(sp_vm *vm, sp_span *span, sp_symbol name, sp_value value) {
    if (name == SP_SYMBOL_BEGIN)
        sp_span_move(vm, span, sp_need_integer(vm, value, "a span's begin"), span->end);
    else if (name == SP_SYMBOL_END)
        sp_span_move(vm, span, span->begin, sp_need_integer(vm, value, "a span's end"));
    else if (name == SP_SYMBOL_TYPE)
        sp_span_relabel(vm, span, span_need_type(vm, value));
    else
        sp_span_set_field(vm, span, name, value);
}

void sp_span_set_input(sp_vm *vm, sp_span *span, sp_symbol name, sp_value value) {
    span_put_and_link(vm, span, name | SP_KEY_FROM_INPUT, value);
}

/* Position 0 is a match's `_group`, and the entries follow. */
bool sp_span_next_field(const sp_vm *vm, const sp_span *span, uint32_t *position, sp_field *field) {
    if (*position == 0) {
        *position = 1;
        *field = (sp_field){SP_SYMBOL_GROUP, false, SP_INTEGER(span->object.group)};
        if (span->object.flags & SP_SPAN_HAS_GROUP)
            return true;
    }
    sp_field_entry only;
    uint32_t count;
    const sp_field_entry *entries = sp_span_entries(span, &only, &count);
    while (*position <= count) {
        const sp_field_entry *entry = &entries[(*position)++ - 1];
        *field = (sp_field){span_key_name(entry->key), (entry->key & SP_KEY_FROM_INPUT) != 0,
                            entry->value};
        if (!sp_symbol_is_hidden(vm, field->name))
            return true;
    }
    return false;
}
