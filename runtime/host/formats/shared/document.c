/* The small services that readers and writers get from the host: warnings, counts of what was left
 * out, and text in scratch memory. */
#include "runtime/host/formats/format.h"

#include <inttypes.h>

void sp_document_warn(sp_document *document, const char *format, ...) {
    sp_buffer *out = &document->vm->warnings;
    sp_buffer_format(out, "%s:%" PRIu64 ": warning: ", document->record->file, document->line);
    va_list arguments;
    va_start(arguments, format);
    sp_buffer_vformat(out, format, arguments);
    va_end(arguments);
    sp_buffer_add_byte(out, '\n');
}

void sp_document_tally(sp_document *document, const char *what, uint64_t count) {
    if (count > 0)
        sp_table_add_count(document->tallies, what, strlen(what), count);
}

void sp_document_name(const sp_document *document, sp_buffer *out) {
    const sp_record *record = document->record;
    sp_buffer_add_text(out, record->file);
    if ((record->format->flags & SP_FORMAT_ROWS) != 0 || record->number > 1) {
        sp_buffer_add_byte(out, ':');
        sp_buffer_add_integer(out, (int64_t)record->number);
    }
}

sp_slice sp_work_text(sp_vm *vm) {
    if (vm->work.failed)
        sp_fail_memory(vm);
    return (sp_slice){sp_buffer_text(&vm->work), vm->work.size};
}

sp_slice sp_scratch_text(sp_vm *vm, sp_slice text) {
    return (sp_slice){memcpy(sp_scratch(vm, text.size, 1), text.bytes, text.size), text.size};
}

sp_verdict sp_span_verdict(sp_vm *vm, const sp_span *span) {
    sp_value verdict = sp_span_get(vm, span, sp_intern_hidden(vm, "verdict"));
    return verdict == SP_NULL ? SP_UNSCORED : (sp_verdict)SP_AS_INTEGER(verdict);
}

void sp_span_set_verdict(sp_vm *vm, sp_span *span, sp_verdict verdict) {
    sp_span_set(vm, span, sp_intern_hidden(vm, "verdict"), SP_INTEGER(verdict));
}

sp_slice sp_span_reason(sp_vm *vm, const sp_span *span) {
    sp_value reason = sp_span_get(vm, span, sp_intern_hidden(vm, "reason"));
    if (reason == SP_NULL)
        return (sp_slice){"", 0};
    return (sp_slice){SP_AS_STRING(reason)->bytes, SP_AS_STRING(reason)->size};
}

void sp_span_set_reason(sp_vm *vm, sp_span *span, sp_slice reason) {
    sp_value text = SP_STRING(sp_string_new(vm, reason.bytes, reason.size));
    sp_span_set(vm, span, sp_intern_hidden(vm, "reason"), text);
}
