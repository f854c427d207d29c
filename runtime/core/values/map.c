/* Finds, sets and removes the entries of a Map, and subscripts Maps and sequences. */
#include "runtime/core/values/map_layout.h"

#include "runtime/core/values/builtins.h"
#include "runtime/core/values/operators.h"
#include "runtime/core/vm.h"

#include <math.h>

_Static_assert(sizeof(sp_map) <= SP_CELL_SIZE, "values point to the smallest cells");

/* The number of values that an entry takes in its block. */
enum { MAP_ENTRY_VALUES = 2 };

static sp_map_entry *map_entries(const sp_map *map) {
    return sp_block_items(map->entries);
}

/* The number of entries in the block, removed ones included. */
static uint32_t map_used(const sp_map *map) {
    return map->entries ? map->entries->used / MAP_ENTRY_VALUES : 0;
}

/* The key that a value stands for, or null if it cannot be one. */
static sp_value map_key(sp_vm *vm, sp_value value) {
    value = SP_UNWRAP(value);
    switch (SP_TAG(value)) {
    case SP_TAG_BOOLEAN:
    case SP_TAG_INTEGER:
    case SP_TAG_FLOAT:
    case SP_TAG_STRING: return value;
    case SP_TAG_SPAN:
        return SP_STRING(sp_text(vm, SP_AS_SPAN(value)->begin, SP_AS_SPAN(value)->end));
    default: return SP_NULL;
    }
}

static sp_value map_need_key(sp_vm *vm, sp_value value) {
    sp_value key = map_key(vm, value);
    if (key == SP_NULL)
        sp_fail_type(vm, value, "a Map's key", "a String, a number, a Boolean or a Span");
    return key;
}

/* What tells a key that is no String from others of its kind. Both zeros are one key, as are all
 * the NaNs. */
static uint64_t map_key_bits(sp_value key) {
    if (SP_TAG(key) != SP_TAG_FLOAT)
        return key;
    double number = SP_AS_FLOAT(key);
    if (isnan(number))
        return UINT64_MAX;
    uint64_t bits = 0;
    if (number != 0)
        memcpy(&bits, &number, sizeof bits);
    return bits;
}

static uint64_t map_hash(sp_value key) {
    if (SP_TAG(key) == SP_TAG_STRING)
        return sp_hash(SP_AS_STRING(key)->bytes, SP_AS_STRING(key)->size);
    return sp_hash_mix(sp_hash_mix(0, map_key_bits(key)), 0);
}

static bool map_same_key(sp_value left, sp_value right) {
    if (SP_TAG(left) != SP_TAG(right))
        return false;
    if (SP_TAG(left) == SP_TAG_STRING)
        return sp_string_equal(SP_AS_STRING(left), SP_AS_STRING(right));
    return map_key_bits(left) == map_key_bits(right);
}

static sp_map_entry *map_find(const sp_map *map, sp_value key) {
    sp_hash_search search = sp_hash_find(&map->index, map_hash(key));
    while (sp_hash_next(&search)) {
        sp_map_entry *entry = &map_entries(map)[search.item];
        if (map_same_key(entry->key, key))
            return entry;
    }
    return NULL;
}

sp_map *sp_map_new(sp_vm *vm) {
    sp_map *map = sp_heap_cell(vm, &vm->heap, SP_OBJECT_MAP);
    *map = (sp_map){.object = {SP_OBJECT_MAP, 0, 0}};
    return map;
}

uint32_t sp_map_count(const sp_map *map) {
    return map->index.count;
}

sp_value sp_map_get(sp_vm *vm, const sp_map *map, sp_value key) {
    const sp_map_entry *entry = map_find(map, map_need_key(vm, key));
    return entry ? entry->value : SP_NULL;
}

bool sp_map_has(sp_vm *vm, const sp_map *map, sp_value key) {
    key = map_key(vm, key);
    return key != SP_NULL && map_find(map, key) != NULL;
}

void sp_map_append(sp_map *map, sp_map_entry entry) {
    uint32_t number = map_used(map);
    map_entries(map)[number] = entry;
    map->entries->used += MAP_ENTRY_VALUES;
    sp_hash_insert(&map->index, map_hash(entry.key), number);
}

static void map_make_room(sp_vm *vm, sp_map *map) {
    if (map->index.count == SP_MAX_MAP_KEYS)
        sp_fail(vm, "a Map cannot have more than %u keys", SP_MAX_MAP_KEYS);
    if (!map->entries)
        map->entries = sp_block_new(vm, SP_OBJECT_VALUES, 3 * MAP_ENTRY_VALUES, sizeof(sp_value));
    else if (map->entries->capacity - map->entries->used < MAP_ENTRY_VALUES)
        map->entries = sp_block_grow(vm, map->entries, sizeof(sp_value));
    sp_heap_reserve_bucket(vm, &map->index);
}

/* Closes the gaps that removed entries left. The index starts small again, so that the cost follows
 * the keys that there are now, and not the most that there ever were. */
static void map_compact(sp_vm *vm, sp_map *map) {
    sp_map old = *map;
    map->entries = NULL;
    map->index = (sp_hash_table){0};
    sp_map_entry entry;
    for (uint32_t position = 0; sp_map_next(&old, &position, &entry);) {
        map_make_room(vm, map);
        sp_map_append(map, entry);
    }
}

static void map_remove(sp_vm *vm, sp_map *map, sp_map_entry *entry) {
    sp_hash_remove(&map->index, map_hash(entry->key), (uint32_t)(entry - map_entries(map)));
    *entry = (sp_map_entry){SP_NULL, SP_NULL};
    if (map->index.count < map_used(map) / 2)
        map_compact(vm, map);
}

void sp_map_set(sp_vm *vm, sp_map *map, sp_value key, sp_value value) {
    if (map->object.kind == SP_OBJECT_CONSTANT)
        sp_fail(vm, "cannot change a Map that is a constant; copy its entries into a new Map");
    key = map_need_key(vm, key);
    sp_map_entry *entry = map_find(map, key);
    if (SP_UNWRAP(value) == SP_NULL) {
        if (entry)
            map_remove(vm, map, entry);
    } else if (entry) {
        entry->value = value;
    } else {
        map_make_room(vm, map);
        sp_map_append(map, (sp_map_entry){key, value});
    }
}

bool sp_map_next(const sp_map *map, uint32_t *position, sp_map_entry *entry) {
    while (*position < map_used(map)) {
        *entry = map_entries(map)[(*position)++];
        if (entry->key != SP_NULL)
            return true;
    }
    return false;
}

/* A constant holds no cycle. It gets no mark, which would outlast a walk that fails. */
bool sp_map_enter(sp_map *map) {
    if (map->object.flags & SP_SPAN_VISITING)
        return false;
    if (map->object.kind != SP_OBJECT_CONSTANT)
        map->object.flags |= SP_SPAN_VISITING;
    return true;
}

void sp_map_leave(sp_map *map) {
    map->object.flags &= (uint8_t)~SP_SPAN_VISITING;
}

sp_map *sp_as_map(sp_value value) {
    value = SP_UNWRAP(value);
    return SP_TAG(value) == SP_TAG_MAP ? SP_AS_MAP(value) : NULL;
}

sp_value sp_subscript(sp_vm *vm, sp_value container, sp_value key) {
    const sp_map *map = sp_as_map(container);
    if (map)
        return sp_map_get(vm, map, key);
    if (!SP_IS_SEQUENCE(container))
        sp_fail_type(vm, container, "the value before '['", "a Map or a Sequence");
    int32_t position = sp_need_integer(vm, key, "a position in a Sequence");
    if (position < 0 || (uint32_t)position >= SP_LENGTH(container))
        return SP_NULL;
    return SP_ELEMENT(container, position);
}

void sp_set_subscript(sp_vm *vm, sp_value container, sp_value key, sp_value value) {
    sp_map *map = sp_as_map(container);
    if (!map)
        sp_fail_type(vm, container, "the value whose key is set", "a Map");
    sp_map_set(vm, map, key, value);
}

sp_value sp_elements(sp_vm *vm, sp_value collection, const char *what) {
    const sp_map *map = sp_as_map(collection);
    if (!map)
        return sp_need_sequence(vm, collection, what);
    sp_value keys = SP_EMPTY;
    sp_map_entry entry;
    for (uint32_t position = 0; sp_map_next(map, &position, &entry);)
        keys = sp_push(vm, keys, entry.key);
    return keys;
}
