/* Stands between the product and its sources of memory and files, and refuses what the plan says.
 */
#include "tests/faults/faults.h"

#include "frontend/arena.h"
#include "runtime/core/vm.h"

#include <dirent.h>
#include <errno.h>
#include <execinfo.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <sys/stat.h>
#include <unistd.h>

enum { CHAIN_LENGTH = 7, LONGEST_WHOLE_WRITE = 256 };

static fault_plan plan = {.kind = FAULT_NONE};
static atomic_long passed, live_blocks;

void faults_start(fault_plan wanted) {
    plan = wanted;
    passed = 0;
}

long faults_stop(void) {
    plan.kind = FAULT_NONE;
    return passed;
}

long faults_live_blocks(void) {
    return live_blocks;
}

static void note_chain(void) {
    void *callers[CHAIN_LENGTH];
    uintptr_t hash = 0;
    for (int i = backtrace(callers, CHAIN_LENGTH); i-- > 0;)
        hash = hash * 1000003 + (uintptr_t)callers[i];
    fprintf(plan.chains, "%jx ", (uintmax_t)hash);
}

static bool fails(fault_kind kind, int error) {
    if (kind != plan.kind)
        return false;
    long number = ++passed;
    if (plan.chains)
        note_chain();
    if (plan.number == 0 || number < plan.number || (number > plan.number && !plan.lasting))
        return false;
    errno = error;
    return true;
}

WRAP(void *, realloc, void *block, size_t size) {
    void *resized = fails(FAULT_ALLOCATION, ENOMEM) ? NULL : __real_realloc(block, size);
    live_blocks += resized && !block;
    return resized;
}

/* An optimiser makes these two out of calls to realloc. */
WRAP(void *, malloc, size_t size) {
    return __wrap_realloc(NULL, size);
}

WRAP(void *, calloc, size_t count, size_t item_size) {
    void *block = __wrap_realloc(NULL, count * item_size);
    return block ? memset(block, 0, count * item_size) : NULL;
}

WRAP(void *, aligned_alloc, size_t alignment, size_t size) {
    void *block = fails(FAULT_ALLOCATION, ENOMEM) ? NULL : __real_aligned_alloc(alignment, size);
    live_blocks += block != NULL;
    return block;
}

WRAP(void, free, void *block) {
    live_blocks -= block != NULL;
    __real_free(block);
}

/* Leaves no room to spare, so that each addition comes here. */
WRAP(bool, sp_buffer_grow, sp_buffer *buffer, size_t more) {
    buffer->failed |= fails(FAULT_PIECE, ENOMEM);
    bool grown = __real_sp_buffer_grow(buffer, more);
    if (grown && plan.kind == FAULT_PIECE)
        buffer->capacity = buffer->size + more + 1;
    return grown;
}

/* Under SPANIEL_COLLECT_ALWAYS, the heap asks this for each object. */
WRAP(void, sp_check_memory, sp_vm *vm, size_t more) {
    if (fails(FAULT_PIECE, ENOMEM))
        sp_fail_memory(vm);
    __real_sp_check_memory(vm, more);
}

static arena *unless_exhausted(arena *memory) {
    if (fails(FAULT_PIECE, ENOMEM))
        arena_give_up(memory);
    return memory;
}

WRAP(void *, arena_allocate, arena *memory, size_t count, size_t item_size) {
    return __real_arena_allocate(unless_exhausted(memory), count, item_size);
}

WRAP(void *, arena_make_room, arena *memory, void *items, size_t count, size_t item_size) {
    return __real_arena_make_room(unless_exhausted(memory), items, count, item_size);
}

WRAP(char *, arena_copy, arena *memory, const char *bytes, size_t size) {
    return __real_arena_copy(unless_exhausted(memory), bytes, size);
}

WRAP(char *, arena_format, arena *memory, const char *format, ...) {
    unless_exhausted(memory);
    va_list arguments;
    va_start(arguments, format);
    char *text = arena_vformat(memory, format, arguments);
    va_end(arguments);
    return text;
}

/* A long write is cut short, so that a later failure leaves half of it. Standard error always
 * works, since nothing could be said of its failure. */
WRAP(ssize_t, write, int descriptor, const void *bytes, size_t size) {
    if (descriptor == STDERR_FILENO || plan.kind != FAULT_CALL)
        return __real_write(descriptor, bytes, size);
    if (fails(FAULT_CALL, EIO))
        return -1;
    return __real_write(descriptor, bytes, size > LONGEST_WHOLE_WRITE ? size / 2 : size);
}

WRAP(ssize_t, read, int descriptor, void *bytes, size_t size) {
    return fails(FAULT_CALL, EIO) ? -1 : __real_read(descriptor, bytes, size);
}

WRAP(int, open, const char *path, int flags, ...) {
    va_list arguments;
    va_start(arguments, flags);
    mode_t mode = flags & O_CREAT ? va_arg(arguments, mode_t) : 0;
    va_end(arguments);
    return fails(FAULT_CALL, EIO) ? -1 : __real_open(path, flags, mode);
}

/* The descriptor is gone even when this fails. */
WRAP(int, close, int descriptor) {
    int result = __real_close(descriptor);
    return fails(FAULT_CALL, EIO) ? -1 : result;
}

WRAP(int, rename, const char *from, const char *to) {
    return fails(FAULT_CALL, EIO) ? -1 : __real_rename(from, to);
}

WRAP(int, mkdir, const char *path, mode_t mode) {
    return fails(FAULT_CALL, EIO) ? -1 : __real_mkdir(path, mode);
}

WRAP(int, mkstemp, char *pattern) {
    return fails(FAULT_CALL, EIO) ? -1 : __real_mkstemp(pattern);
}

WRAP(DIR *, opendir, const char *path) {
    return fails(FAULT_CALL, EIO) ? NULL : __real_opendir(path);
}

WRAP(struct dirent *, readdir, DIR *folder) {
    return fails(FAULT_CALL, EIO) ? NULL : __real_readdir(folder);
}

WRAP(int, pthread_create, pthread_t *thread, const pthread_attr_t *attributes,
     void *(*work)(void *), void *context) {
    return fails(FAULT_CALL, EAGAIN) ? EAGAIN
                                     : __real_pthread_create(thread, attributes, work, context);
}
