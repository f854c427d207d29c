/* Takes the inline XML of a program's tests, and gives each test's text and tags. */
#include "runtime/host/testing/expectation.h"

#include "runtime/core/memory/memory.h"
#include "runtime/core/message.h"
#include "runtime/core/text/utf8.h"
#include "runtime/core/values/span.h"
#include "runtime/host/formats/xml/xml.h"
#include "runtime/host/reports/excerpt.h"

typedef struct expectation_reader {
    sp_suite *suite;
    sp_expectation *expected;
    sp_document document;
    sp_table tallies;
} expectation_reader;

static void expectation_add_tag(expectation_reader *reader, const sp_span *span) {
    sp_vm *vm = reader->document.vm;
    sp_buffer *attributes = &reader->expected->attributes;
    const sp_string *type = sp_symbol_name(vm, span->type);
    const char **name = sp_table_add(&reader->suite->types, type->bytes, type->size, sizeof *name);
    if (name == NULL)
        sp_fail_memory(vm);
    if (*name == NULL)
        *name = reader->suite->types.entries[reader->suite->types.count - 1]->name.bytes;
    sp_test_tag tag = {*name, span->begin, span->end, attributes->size, 0};
    sp_field field;
    for (uint32_t position = 0; sp_span_next_field(vm, span, &position, &field);) {
        const sp_string *field_name = sp_symbol_name(vm, field.name);
        sp_buffer_add(attributes, field_name->bytes, field_name->size);
        sp_buffer_add_byte(attributes, '\0');
        sp_add_field_text(vm, attributes, field.value);
        sp_buffer_add_byte(attributes, '\0');
    }
    tag.attributes_size = attributes->size - tag.attributes_start;
    sp_buffer_add(&reader->expected->tags, &tag, sizeof tag);
}

static void expectation_read(sp_vm *vm, void *context) {
    expectation_reader *reader = context;
    sp_expectation *expected = reader->expected;
    sp_xml_read(&reader->document);
    sp_store_check(vm);
    sp_buffer_add(&expected->text, vm->text.bytes, vm->text.size);
    size_t count;
    sp_span **spans = sp_annotations(vm, &count);
    for (size_t i = 0; i < count; i++)
        expectation_add_tag(reader, spans[i]);
    if (expected->text.failed || expected->tags.failed || expected->attributes.failed)
        sp_fail_memory(vm);
}

/* The place in the program of a byte of the test's XML. Only a string that is written out in the
 * test has a place for each byte; for a constant, the caret stays on its name. */
static sp_message expectation_locate(const sp_program *program, const sp_test *test, size_t byte) {
    sp_test_part part = {test->site, 0};
    for (uint32_t i = 0; i < test->part_count && test->parts[i].offset <= byte; i++)
        part = test->parts[i];
    const sp_site *site = &program->sites[part.site];
    const sp_line *line = &program->lines[site->line];
    sp_message message = sp_message_at(line, site->column);
    if (*message.caret != '"')
        return message;
    const char *at = message.caret + 1;
    for (size_t i = part.offset; i < byte && *at != '\0'; i++)
        at += at[0] == '"' && at[1] == '"' ? 2 : 1;
    return sp_message_at(line, 1 + (uint32_t)sp_utf8_length(line->text, (size_t)(at - line->text)));
}

static void expectation_report(expectation_reader *reader, bool color, sp_buffer *errors) {
    sp_vm *vm = reader->document.vm;
    const sp_test *test = reader->expected->test;
    uint64_t column = reader->document.column;
    size_t byte = column > 0 ? sp_utf8_skip(test->tagged_text, test->size, column - 1) : test->size;
    sp_message message = expectation_locate(vm->program, test, byte);
    message.color = color;
    vm->error.size = sp_without_line_end((sp_slice){vm->error.bytes, vm->error.size}).size;
    sp_format_message(errors, &message, sp_buffer_text(&vm->error));
    errors->failed |= vm->error.failed;
}

static void expectation_free(sp_expectation *expected) {
    sp_buffer_free(&expected->text);
    sp_buffer_free(&expected->tags);
    sp_buffer_free(&expected->attributes);
}

bool sp_suite_read(sp_suite *suite, const sp_program *program, bool color, sp_buffer *errors) {
    static const sp_format_options options = {0};
    *suite = (sp_suite){.items = sp_allocate(program->test_count, sizeof *suite->items)};
    sp_vm *vm = suite->items != NULL ? sp_vm_new(program) : NULL;
    if (vm == NULL)
        return false;
    for (uint32_t i = 0; i < program->test_count; i++) {
        const sp_test *test = &program->tests[i];
        sp_record record = {.file = program->name,
                            .line = 1,
                            .content = {test->tagged_text, test->size},
                            .header = {"", 0}};
        expectation_reader reader = {.suite = suite, .expected = &suite->items[suite->count]};
        reader.document = (sp_document){.vm = vm,
                                        .options = &options,
                                        .record = &record,
                                        .is_quoted = true,
                                        .tallies = &reader.tallies};
        *reader.expected = (sp_expectation){.test = test};
        sp_vm_reset(vm);
        if (sp_protect(vm, expectation_read, &reader)) {
            suite->count++;
        } else {
            expectation_report(&reader, color, errors);
            expectation_free(reader.expected);
        }
        sp_buffer_free(&reader.document.text);
        sp_table_free(&reader.tallies);
    }
    sp_vm_free(vm);
    return true;
}

void sp_suite_free(sp_suite *suite) {
    for (size_t i = 0; i < suite->count; i++)
        expectation_free(&suite->items[i]);
    sp_free(suite->items);
    sp_table_free(&suite->types);
}
