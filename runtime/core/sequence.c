/* Sequences in their three forms: the empty one, a wrapped value, and items on the heap. */
#include "runtime/core/builtins.h"
#include "runtime/core/vm.h"

/* Positions are Integers. */
#define SP_MAX_SEQUENCE_LENGTH 0x7FFFFFFF

static sp_value sequence_view(sp_vm *vm, sp_block *owner, sp_value *items, uint32_t count) {
    sp_sequence *sequence = sp_heap_cell(vm, &vm->heap, SP_OBJECT_SEQUENCE);
    sequence->count = count;
    sequence->items = items;
    sequence->owner = owner;
    return (sp_value)(uintptr_t)sequence + SP_TAG_SEQUENCE;
}

/* A sequence on the heap with room for `capacity` elements, and none yet. */
static sp_value sequence_new(sp_vm *vm, size_t capacity) {
    sp_block *block = sp_block_new(vm, SP_OBJECT_VALUES, capacity, sizeof(sp_value));
    return sequence_view(vm, block, sp_block_items(block), 0);
}

static void sequence_add(sp_sequence *sequence, sp_value element) {
    sequence->items[sequence->count++] = element;
    sequence->owner->used++;
}

static void sequence_add_all(sp_sequence *sequence, sp_value elements) {
    for (uint32_t i = 0, count = SP_LENGTH(elements); i < count; i++)
        sequence_add(sequence, SP_ELEMENT(elements, i));
}

void sp_check_length(sp_vm *vm, size_t length) {
    if (length > SP_MAX_SEQUENCE_LENGTH)
        sp_fail(vm, "a Sequence cannot have more than %d elements", SP_MAX_SEQUENCE_LENGTH);
}

sp_value sp_wrap(sp_vm *vm, sp_value value) {
    if (value < 0 - SP_WRAP)
        return value + SP_WRAP;
    sp_value boxed = sequence_new(vm, 1);
    sequence_add(SP_AS_SEQUENCE(boxed), value);
    return boxed;
}

sp_value sp_unwrap(sp_value value) {
    while (SP_TAG(value) == SP_TAG_SEQUENCE && SP_AS_SEQUENCE(value)->count == 1)
        value = SP_AS_SEQUENCE(value)->items[0];
    return value & (SP_WRAP - 1);
}

static SP_NOINLINE sp_value sequence_push_growing(sp_vm *vm, sp_value elements, sp_value element) {
    if (SP_IS_WRAPPED(elements)) {
        sp_value only = elements - SP_WRAP;
        elements = sequence_new(vm, 6);
        sequence_add(SP_AS_SEQUENCE(elements), only);
    } else {
        sp_sequence *sequence = SP_AS_SEQUENCE(elements);
        sp_check_length(vm, (size_t)sequence->count + 1);
        sequence->owner = sp_block_grow(vm, sequence->owner, sizeof element);
        sequence->items = sp_block_items(sequence->owner);
        if (sequence->owner->capacity > SP_MAX_SEQUENCE_LENGTH)
            sequence->owner->capacity = SP_MAX_SEQUENCE_LENGTH;
    }
    sequence_add(SP_AS_SEQUENCE(elements), element);
    return elements;
}

sp_value sp_push(sp_vm *vm, sp_value sequence, sp_value element) {
    if (sequence == SP_EMPTY)
        return sp_wrap(vm, element);
    sp_sequence *items = SP_AS_SEQUENCE(sequence);
    if (SP_IS_WRAPPED(sequence) || items->count == items->owner->capacity)
        return sequence_push_growing(vm, sequence, element);
    sequence_add(items, element);
    return sequence;
}

sp_value sp_first(sp_vm *vm, sp_value value) {
    if (SP_IS_WRAPPED(value))
        return value;
    return SP_TAG(value) == SP_TAG_SEQUENCE ? sp_wrap(vm, SP_AS_SEQUENCE(value)->items[0])
                                            : SP_EMPTY;
}

sp_value sp_rest(sp_vm *vm, sp_value sequence) {
    if (SP_LENGTH(sequence) < 2)
        return SP_EMPTY;
    const sp_sequence *whole = SP_AS_SEQUENCE(sequence);
    if (whole->count == 2)
        return sp_wrap(vm, whole->items[1]);
    return sequence_view(vm, whole->owner, whole->items + 1, whole->count - 1);
}

/* Whether `more` elements fit right after the sequence's own, where no other sequence has any. */
static bool sequence_can_extend(sp_value elements, size_t more) {
    if (SP_IS_WRAPPED(elements))
        return false;
    const sp_sequence *sequence = SP_AS_SEQUENCE(elements);
    const sp_block *block = sequence->owner;
    return sequence->items + sequence->count == (sp_value *)sp_block_items(block) + block->used &&
           block->capacity - block->used >= more;
}

sp_value sp_concat(sp_vm *vm, sp_value left, sp_value right) {
    left = SP_IS_SEQUENCE(left) ? left : SP_ONE(left);
    right = SP_IS_SEQUENCE(right) ? right : SP_ONE(right);
    if (left == SP_EMPTY || right == SP_EMPTY)
        return left == SP_EMPTY ? right : left;
    size_t count = SP_LENGTH(left);
    size_t more = SP_LENGTH(right);
    sp_check_length(vm, count + more);
    sp_value joined;
    if (sequence_can_extend(left, more)) {
        const sp_sequence *start = SP_AS_SEQUENCE(left);
        joined = sequence_view(vm, start->owner, start->items, start->count);
    } else {
        joined = sequence_new(vm, count + count / 2 + more);
        sequence_add_all(SP_AS_SEQUENCE(joined), left);
    }
    sequence_add_all(SP_AS_SEQUENCE(joined), right);
    return joined;
}
