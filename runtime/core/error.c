/* Run-time errors and warnings: the message, its place in the source, and the chain of calls. */
#include "runtime/core/message.h"
#include "runtime/core/vm.h"

/* Lines of the chain of calls, not counting the outermost. */
enum { ERROR_CALLS_SHOWN = 20 };

const sp_site *sp_vm_site(const sp_vm *vm) {
    return &vm->program->sites[(uint32_t)SP_SHARED_LOAD(vm->registers.at)];
}

/* A row of calls from one site takes one line. Gives how many calls are left. */
static uint32_t error_add_call(sp_vm *vm, const sp_site *callee, uint32_t depth) {
    const uint32_t *calls = vm->registers.calls;
    uint32_t left = depth - 1;
    while (left > 0 && calls[left - 1] == calls[depth - 1])
        left--;
    const sp_site *site = &vm->program->sites[calls[left]];
    const sp_line *line = &vm->program->lines[site->line];
    sp_buffer_format(&vm->error, "  in %s, called from %s at ", callee->procedure, site->procedure);
    sp_add_visible(&vm->error, line->file, strlen(line->file));
    sp_buffer_format(&vm->error, ":%u:%u", line->number, site->column);
    if (depth - left > 1)
        sp_buffer_format(&vm->error, " (%u times)", depth - left);
    sp_buffer_add_byte(&vm->error, '\n');
    return left;
}

static void error_add_calls(sp_vm *vm) {
    const sp_site *callee = sp_vm_site(vm);
    uint32_t depth = (uint32_t)(vm->registers.at >> 32);
    for (int shown = 0; depth > 0; shown++) {
        if (shown == ERROR_CALLS_SHOWN && depth > 1) {
            sp_buffer_format(&vm->error, "  ... %u more calls\n", depth - 1);
            callee = &vm->program->sites[vm->registers.calls[1]];
            depth = 1;
        }
        depth = error_add_call(vm, callee, depth);
        callee = &vm->program->sites[vm->registers.calls[depth]];
    }
}

static void error_add_place(sp_vm *vm, const char *what) {
    const sp_site *site = sp_vm_site(vm);
    sp_message message = sp_message_at(&vm->program->lines[site->line], site->column);
    message.color = vm->settings.color;
    sp_format_message(&vm->error, &message, what);
    if (vm->program->uses & SP_USES_CALLS)
        error_add_calls(vm);
}

void sp_fail(sp_vm *vm, const char *format, ...) {
    sp_buffer what = {0};
    va_list arguments;
    va_start(arguments, format);
    sp_buffer_vformat(&what, format, arguments);
    va_end(arguments);
    const char *text = what.failed ? "out of memory" : sp_buffer_text(&what);

    sp_buffer_clear(&vm->error);
    vm->error_in_program = vm->running;
    if (vm->running)
        error_add_place(vm, text);
    else
        sp_buffer_format(&vm->error, "%s\n", text);
    sp_buffer_free(&what);
    sp_fail_again(vm);
}

void sp_fail_again(sp_vm *vm) {
    longjmp(*vm->on_error, 1);
}

void sp_fail_memory(sp_vm *vm) {
    sp_fail(vm, "out of memory");
}

void sp_fail_range(sp_vm *vm, int32_t begin, int32_t end, const char *action) {
    if (begin > end)
        sp_fail(vm, "cannot %s the span [%d, %d]: it begins after its end", action, begin, end);
    sp_fail(vm, "cannot %s the span [%d, %d]: it is outside the document, [0, %d]", action, begin,
            end, vm->text.length);
}

void sp_warn(sp_vm *vm, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sp_buffer_vformat(&vm->warnings, format, arguments);
    va_end(arguments);
    sp_buffer_add_byte(&vm->warnings, '\n');
}
