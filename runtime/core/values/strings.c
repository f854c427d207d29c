/* A string is a view of bytes, which it may share with other strings.
 *
 * Joining takes amortised constant time at either end. A string that reaches an end of what its
 * block holds is extended there in place, since no other string sees the bytes beyond. When it must
 * be copied, the copy gets spare room at the end that is growing. */
#include "runtime/core/values/strings.h"

#include "runtime/core/text/utf8.h"
#include "runtime/core/values/operators.h"
#include "runtime/core/vm.h"

/* Fills the spare room at the front of a block. UTF-8 never holds this byte. */
#define STRINGS_VACANT '\xFF'

static sp_string *strings_view(sp_vm *vm, sp_block *owner, const char *bytes, size_t size,
                               size_t length) {
    sp_string *string = sp_heap_cell(vm, &vm->heap, SP_OBJECT_STRING);
    string->size = (uint32_t)size;
    string->length = (uint32_t)length;
    string->symbol = SP_NO_SYMBOL;
    string->bytes = bytes;
    string->owner = owner;
    return string;
}

static void strings_check_size(sp_vm *vm, size_t size) {
    if (size > SP_MAX_STRING_SIZE)
        sp_fail(vm, "a String cannot have more than %d bytes", SP_MAX_STRING_SIZE);
}

/* Gives where the copy starts. */
static char *strings_fill(sp_block *block, const char *bytes, size_t size) {
    char *start = (char *)sp_block_items(block) + block->used;
    if (size > 0)
        memcpy(start, bytes, size);
    block->used += (uint32_t)size;
    return start;
}

static sp_string *strings_copy(sp_vm *vm, const char *bytes, size_t size, size_t spare_room) {
    strings_check_size(vm, size);
    sp_block *block = sp_block_new(vm, SP_OBJECT_BYTES, size + spare_room, 1);
    return strings_view(vm, block, strings_fill(block, bytes, size), size,
                        sp_utf8_length(bytes, size));
}

const sp_string *sp_string_new(sp_vm *vm, const char *bytes, size_t size) {
    return strings_copy(vm, bytes, size, 0);
}

sp_string *sp_string_new_terminated(sp_vm *vm, const char *bytes, size_t size) {
    sp_string *string = strings_copy(vm, bytes, size, 1);
    strings_fill(string->owner, "", 1);
    return string;
}

sp_string *sp_string_from_buffer(sp_vm *vm, const sp_buffer *buffer) {
    if (buffer->failed)
        sp_fail_memory(vm);
    return strings_copy(vm, buffer->bytes, buffer->size, 0);
}

sp_string *sp_string_borrow(sp_vm *vm, const char *bytes, size_t size) {
    strings_check_size(vm, size);
    return strings_view(vm, NULL, size > 0 ? bytes : "", size, sp_utf8_length(bytes, size));
}

sp_string *sp_string_slice(sp_vm *vm, const sp_string *whole, size_t start, size_t size) {
    const char *bytes = whole->bytes + start;
    size_t length = whole->length == whole->size ? size : sp_utf8_length(bytes, size);
    return strings_view(vm, whole->owner, bytes, size, length);
}

sp_string *sp_string_part(sp_vm *vm, const sp_string *whole, size_t start, size_t size,
                          size_t length) {
    return strings_view(vm, whole->owner, whole->bytes + start, size, length);
}

const sp_string *sp_text(sp_vm *vm, int32_t begin, int32_t end) {
    sp_check_range(vm, begin, end, "take the text of");
    uint32_t start = sp_text_byte(&vm->text, begin);
    uint32_t size = sp_text_byte(&vm->text, end) - start;
    return strings_view(vm, NULL, vm->text.bytes + start, size, (size_t)(end - begin));
}

/* How many bytes fit right before a string's own, and right after them. */
typedef struct strings_room {
    size_t front, back;
} strings_room;

static strings_room strings_room_of(const sp_string *string) {
    const sp_block *block = string->owner;
    strings_room room = {0, 0};
    if (!block)
        return room;
    size_t offset = (size_t)(string->bytes - (const char *)sp_block_items(block));
    if (offset > 0 && string->bytes[-1] == STRINGS_VACANT)
        room.front = offset;
    if (offset + string->size == block->used)
        room.back = block->capacity - block->used;
    return room;
}

/* An equal string, which nothing else has seen, with the room that is wanted. A copy gets spare
 * room as well, at the end that is growing, and at the other if the original had some there. */
static sp_string *strings_with_room(sp_vm *vm, const sp_string *string, strings_room wanted) {
    strings_check_size(vm, string->size + wanted.front + wanted.back);
    strings_room room = strings_room_of(string);
    if (string->owner && room.front >= wanted.front && room.back >= wanted.back)
        return strings_view(vm, string->owner, string->bytes, string->size, string->length);
    size_t spare = string->owner ? string->size / 2 : 0;
    size_t front = wanted.front > 0 ? wanted.front + spare : SP_MIN(room.front, spare);
    size_t back = wanted.back > 0 ? wanted.back + spare : SP_MIN(room.back, spare);
    sp_block *block = sp_block_new(vm, SP_OBJECT_BYTES, front + string->size + back, 1);
    memset(sp_block_items(block), STRINGS_VACANT, front);
    block->used = (uint32_t)front;
    const char *start = strings_fill(block, string->bytes, string->size);
    return strings_view(vm, block, start, string->size, string->length);
}

static const sp_string *strings_add_back(sp_vm *vm, const sp_string *left, const char *bytes,
                                         size_t size, size_t length) {
    sp_string *joined = strings_with_room(vm, left, (strings_room){.back = size});
    strings_fill(joined->owner, bytes, size);
    joined->size += (uint32_t)size;
    joined->length += (uint32_t)length;
    return joined;
}

static const sp_string *strings_add_front(sp_vm *vm, const sp_string *left,
                                          const sp_string *right) {
    sp_string *joined = strings_with_room(vm, right, (strings_room){.front = left->size});
    joined->bytes = memcpy((char *)joined->bytes - left->size, left->bytes, left->size);
    joined->size += left->size;
    joined->length += left->length;
    return joined;
}

const sp_string *sp_string_append(sp_vm *vm, const sp_string *left, const char *bytes,
                                  size_t size) {
    return strings_add_back(vm, left, bytes, size, sp_utf8_length(bytes, size));
}

/* The shorter is added to the longer. */
const sp_string *sp_string_join(sp_vm *vm, const sp_string *left, const sp_string *right) {
    if (left->size < right->size)
        return strings_add_front(vm, left, right);
    return strings_add_back(vm, left, right->bytes, right->size, right->length);
}

bool sp_string_equal(const sp_string *left, const sp_string *right) {
    return left == right ||
           (left->size == right->size && memcmp(left->bytes, right->bytes, left->size) == 0);
}

int sp_string_compare(const sp_string *left, const sp_string *right) {
    int order =
        memcmp(left->bytes, right->bytes, left->size < right->size ? left->size : right->size);
    return order != 0 ? order : (left->size > right->size) - (left->size < right->size);
}
