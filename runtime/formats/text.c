/* Takes a file or a line as a document's text, and gives text back with its annotations listed or
 * replaced. */
#include "runtime/formats/text.h"

#include "runtime/core/print.h"
#include "runtime/formats/fields.h"

void sp_plain_read(sp_document *document) {
    sp_vm_set_text(document->vm, document->record->content.bytes, document->record->content.size);
}

bool sp_lines_split(sp_input *input, SP_UNUSED const sp_format_options *options) {
    return sp_input_take_line(input);
}

void sp_lines_read(sp_document *document) {
    sp_slice line = sp_without_line_end(document->record->content);
    sp_vm_set_text(document->vm, line.bytes, line.size);
}

void sp_plain_redact(sp_document *document) {
    sp_slice content = document->record->content;
    size_t size = document->vm->text.size;
    sp_slice text = sp_redacted_text(document);
    sp_buffer_add(document->out, text.bytes, text.size);
    sp_buffer_add(document->out, content.bytes + size, content.size - size);
}

void sp_listing_write(sp_document *document) {
    sp_vm *vm = document->vm;
    sp_selection selection;
    sp_select_annotations(document, &selection);
    sp_buffer_add(document->out, vm->text.bytes, vm->text.size);
    sp_buffer_add_byte(document->out, '\n');
    for (size_t i = 0; i < selection.count; i++) {
        sp_format_value(vm, document->out, SP_SPAN(selection.spans[i]));
        sp_buffer_add_byte(document->out, '\n');
    }
}

void sp_redact_write(sp_document *document) {
    document->record->format->redact(document);
}

static void redact_add_text(sp_vm *vm, int32_t begin, int32_t end) {
    uint32_t start = sp_text_byte(&vm->text, begin);
    sp_buffer_add(&vm->work, vm->text.bytes + start, sp_text_byte(&vm->text, end) - start);
}

/* A span or sequence could carry the very text that is to go, so it is no replacement. */
static void redact_add_placeholder(sp_vm *vm, const sp_span *span, sp_symbol name) {
    sp_value value = sp_unwrap(sp_span_get(vm, span, name));
    const sp_string *type = sp_symbol_name(vm, span->type);
    if (value == SP_NULL || value == SP_EMPTY) {
        sp_buffer_add_byte(&vm->work, '[');
        sp_buffer_add(&vm->work, type->bytes, type->size);
        sp_buffer_add_byte(&vm->work, ']');
    } else if (SP_TAG(value) == SP_TAG_SPAN || SP_TAG(value) == SP_TAG_SEQUENCE) {
        sp_fail(vm, "the replacement of the %.*s at [%d, %d] is a %s, not a String",
                (int)type->size, type->bytes, span->begin, span->end, sp_type_name(value));
    } else {
        sp_format_value(vm, &vm->work, value);
    }
}

sp_slice sp_redacted_text(sp_document *document) {
    sp_vm *vm = document->vm;
    sp_selection selection;
    sp_select_annotations(document, &selection);
    sp_symbol replacement = sp_intern(vm, "replacement", strlen("replacement"));
    sp_buffer_clear(&vm->work);
    int32_t done = 0;
    for (size_t i = 0; i < selection.count; i++) {
        const sp_span *span = selection.spans[i];
        if (span->begin >= done) {
            redact_add_text(vm, done, span->begin);
            redact_add_placeholder(vm, span, replacement);
        }
        done = span->end > done ? span->end : done;
    }
    redact_add_text(vm, done, vm->text.length);
    if (vm->work.failed)
        sp_fail_memory(vm);
    return (sp_slice){sp_buffer_text(&vm->work), vm->work.size};
}
