/* A machine's life: making it, running a program on a document, and interrupting that. */
#include "runtime/core/vm.h"

#include "runtime/core/memory/memory.h"

#include <unistd.h>

_Static_assert(offsetof(sp_vm, heap.classes) == sizeof(sp_registers), "fast_paths.h needs this");

/* Set aside at the start, so that there is room to say that memory has run out. */
enum { VM_ERROR_ROOM = 1024 };

/* Orders a store to one shared word before a load from another. */
static void vm_store_guard(sp_vm *vm, uintptr_t guard) {
#if defined(__GNUC__) && !defined(__TINYC__)
    (void)__atomic_exchange_n(&vm->registers.guard, guard, __ATOMIC_SEQ_CST);
#else
    vm->registers.guard = guard;
#endif
}

sp_slot *sp_extension_slot(sp_vm *vm, const char *name) {
    vm->has_extensions = true;
    for (size_t i = 0; i < SP_EXTENSION_SLOTS; i++) {
        sp_extension *extension = &vm->extension_slots[i];
        if (!extension->name)
            extension->name = name;
        if (strcmp(extension->name, name) == 0)
            return &extension->slot;
    }
    sp_fail(vm, "there is no slot left for the extension '%s'", name);
}

static void vm_release_slot(const sp_slot *slot) {
    if (slot->state && slot->release)
        slot->release(slot->state);
}

void sp_vm_free(sp_vm *vm) {
    if (!vm)
        return;
    /* Literals go first, since they may hold what belongs to a module. */
    size_t slot_count = vm->slots ? SP_FIRST_LITERAL_SLOT + (size_t)vm->program->literal_count : 0;
    while (slot_count > 0)
        vm_release_slot(&vm->slots[--slot_count]);
    if (vm->has_extensions)
        for (size_t i = 0; i < SP_EXTENSION_SLOTS; i++)
            vm_release_slot(&vm->extension_slots[i].slot);
    sp_buffer *buffers[] = {&vm->printed, &vm->warnings, &vm->error, &vm->work, &vm->text.tables};
    for (size_t i = 0; i < SP_COUNT(buffers); i++)
        sp_buffer_free(buffers[i]);
    sp_heap_close(&vm->heap);
    sp_symbols_close(&vm->symbols);
    sp_free(vm->store.by_type);
    sp_free(vm->registers.calls);
    sp_free(vm->slots);
    sp_free(vm);
}

void sp_vm_reset(sp_vm *vm) {
    sp_store_reset(&vm->store);
    sp_symbols_reset(&vm->symbols);
    sp_heap_reset(&vm->heap);
    sp_text_index(&vm->text, "", 0);
    sp_buffer_clear(&vm->printed);
    sp_buffer_clear(&vm->warnings);
    sp_buffer_clear(&vm->error);
    SP_SHARED_STORE(vm->stop_reason, NULL);
    vm->text_serial++;
    vm->after_main = NULL;
    vm->bookmark.bytes = NULL;
    vm->document_span = (sp_span){.object = {SP_OBJECT_SPAN, 0, 0}, .type = SP_SYMBOL_DOCUMENT};
    vm->document = &vm->document_span;
}

sp_vm *sp_vm_new(const sp_program *program) {
    sp_vm *vm = sp_allocate(1, sizeof *vm);
    if (!vm)
        return NULL;
    vm->program = program;
    vm->slots =
        sp_allocate(SP_FIRST_LITERAL_SLOT + (size_t)program->literal_count, sizeof(sp_slot));
    vm->registers.calls = sp_reallocate(NULL, (SP_MAX_CALL_DEPTH + 1) * sizeof(uint32_t));
    if (!vm->slots || !vm->registers.calls || !sp_buffer_reserve(&vm->error, VM_ERROR_ROOM) ||
        !sp_symbols_open(&vm->symbols, program)) {
        sp_vm_free(vm);
        return NULL;
    }
    sp_vm_reset(vm);
    return vm;
}

void sp_vm_set_text(sp_vm *vm, const char *bytes, size_t size) {
    if (size > SP_MAX_TEXT_SIZE)
        sp_fail(vm, "a document's text cannot have more than %d bytes", SP_MAX_TEXT_SIZE);
    if (!sp_text_index(&vm->text, bytes, size))
        sp_fail_memory(vm);
    vm->text_serial++;
    vm->document->begin = 0;
    vm->document->end = vm->text.length;
}

bool sp_protect(sp_vm *vm, void (*work)(sp_vm *vm, void *context), void *context) {
    jmp_buf here;
    jmp_buf *const outer = vm->on_error;
    sp_frame *const frame = vm->registers.frame;
    const bool was_running = vm->running;
    if (!outer)
        vm->stack_limit = sp_stack_limit(&vm->stack) + 2 * vm->program->frame_size;
    vm->on_error = &here;
    if (setjmp(here) != 0) {
        vm->on_error = outer;
        vm->registers.frame = frame;
        vm->running = was_running;
        return false;
    }
    work(vm, context);
    vm->on_error = outer;
    return true;
}

void sp_check_stack(sp_vm *vm) {
    if ((uintptr_t)__builtin_frame_address(0) < vm->stack_limit)
        sp_fail(vm, "calls or values nest too deep for this thread's stack");
}

static void vm_enter(sp_vm *vm) {
    vm->running = true;
    SP_SHARED_STORE(vm->registers.at, 0);
    vm_store_guard(vm, vm->heap.wants_collection ? SP_INTERRUPTED : vm->stack_limit);
    sp_check_stop(vm);
    sp_check_stack(vm);
}

void sp_vm_prepare(sp_vm *vm) {
    vm_enter(vm);
    vm->program->prepare(vm);
    vm->running = false;
}

/* A value for each parameter of `main`. Those that have no argument are null. */
static sp_value *vm_arguments(sp_vm *vm, const char *const *texts, size_t count) {
    sp_value *values = sp_scratch_zeroed(vm, vm->program->parameter_count, sizeof *values);
    for (size_t i = 0; i < count && i < vm->program->parameter_count; i++)
        values[i] = SP_STRING(sp_string_new(vm, texts[i], strlen(texts[i])));
    return values;
}

void sp_vm_run(sp_vm *vm, const char *const *arguments, size_t argument_count) {
    sp_value *values = NULL;
    if (vm->program->parameter_count > 0)
        values = vm_arguments(vm, arguments, argument_count);
    vm_enter(vm);
    vm->program->main(vm, SP_SPAN(vm->document), values);
    vm->running = false;
    if (vm->store.may_be_invalid)
        sp_store_check(vm);
    if (vm->after_main)
        vm->after_main(vm);
}

void sp_vm_interrupt(sp_vm *vm, const char *reason) {
    if (reason)
        SP_SHARED_STORE(vm->stop_reason, reason);
    vm_store_guard(vm, SP_INTERRUPTED);
}

size_t sp_default_memory_limit(void) {
    long pages = sysconf(_SC_PHYS_PAGES);
    return pages > 0 ? (size_t)pages / 2 * (size_t)sysconf(_SC_PAGESIZE) : 0;
}

void sp_safe_point(sp_vm *vm) {
    if (vm->registers.at >> 32 > SP_MAX_CALL_DEPTH)
        sp_fail(vm, "calls nest more than %d deep", SP_MAX_CALL_DEPTH);
    vm_store_guard(vm, vm->stack_limit);
    sp_check_stop(vm);
    sp_check_stack(vm);
    if (vm->heap.wants_collection)
        sp_collect(vm);
}
