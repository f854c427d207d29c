/* Takes a finished document, and gives a row for each annotation, with its fields as JSON. */
#include "runtime/host/formats/csv/csv.h"
#include "runtime/host/formats/json/json_value.h"

/* In scratch memory, or the field's own. */
static sp_slice csv_document_id(sp_document *document, const sp_selection *selection) {
    sp_vm *vm = document->vm;
    sp_symbol name;
    sp_value id = sp_document_id(document, &name);
    if (!SP_IS_SEQUENCE(id) && SP_TAG(id) == SP_TAG_STRING)
        return (sp_slice){SP_AS_STRING(id)->bytes, SP_AS_STRING(id)->size};
    sp_buffer_clear(&vm->work);
    if (id != SP_NULL)
        sp_json_add_outline(&vm->work, selection, id);
    else
        sp_document_name(document, &vm->work);
    return sp_scratch_text(vm, sp_work_text(vm));
}

/* An apostrophe would change a value. JSON has a way to hide the semicolon before a formula. */
static sp_slice csv_escape_semicolons(sp_vm *vm, sp_slice json) {
    json = sp_scratch_text(vm, json);
    sp_buffer_clear(&vm->work);
    for (size_t i = 0; i < json.size; i++) {
        if (json.bytes[i] == ';')
            sp_buffer_add_text(&vm->work, "\\u003b");
        else
            sp_buffer_add_byte(&vm->work, json.bytes[i]);
    }
    return sp_work_text(vm);
}

/* The span's fields as a JSON object; empty if there are none. */
static sp_slice csv_fields(sp_document *document, const sp_selection *selection,
                           const sp_span *span, char separator) {
    sp_vm *vm = document->vm;
    sp_buffer *json = &vm->work;
    sp_buffer_clear(json);
    sp_field field;
    for (uint32_t position = 0; sp_next_written_field(document, span, &position, &field);) {
        sp_slice key = sp_field_spelling(vm, field.name, NULL);
        sp_buffer_add_byte(json, json->size == 0 ? '{' : ',');
        sp_json_add_string(json, key.bytes, key.size);
        sp_buffer_add_byte(json, ':');
        sp_json_add_outline(json, selection, field.value);
    }
    if (json->size > 0)
        sp_buffer_add_byte(json, '}');
    sp_slice text = sp_work_text(vm);
    bool has_formula =
        memchr(text.bytes, ';', text.size) != NULL && sp_csv_find_formulas(text, separator) != 0;
    return has_formula ? csv_escape_semicolons(vm, text) : text;
}

static void csv_tally_losses(sp_document *document, const sp_selection *selection) {
    sp_symbol id;
    sp_document_id(document, &id);
    uint64_t lost = 0;
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(document, document->vm->document, &at, &field);)
        lost += field.name != id;
    sp_document_tally(document, "a table of annotations cannot hold a document's fields; left out",
                      lost);
    sp_document_tally(document, "a table has a row for each annotation; documents with none",
                      selection->posted == 0);
}

static void csv_write_rows(sp_document *document, char separator) {
    const sp_vm *vm = document->vm;
    sp_buffer *out = document->out;
    sp_selection selection;
    sp_select(document, &selection);
    csv_tally_losses(document, &selection);
    sp_slice id = csv_document_id(document, &selection);
    for (size_t i = 0; i < selection.posted; i++) {
        const sp_span *span = selection.spans[i];
        const sp_string *label = sp_symbol_name(vm, span->type);
        uint32_t start = sp_text_byte(&vm->text, span->begin);
        const sp_slice texts[] = {
            {label->bytes, label->size},
            {vm->text.bytes + start, sp_text_byte(&vm->text, span->end) - start},
            csv_fields(document, &selection, span, separator)};
        sp_csv_add_cell(document, id, separator, 0);
        sp_buffer_add_byte(out, separator);
        sp_buffer_add_integer(out, span->begin);
        sp_buffer_add_byte(out, separator);
        sp_buffer_add_integer(out, span->end);
        for (size_t k = 0; k < SP_COUNT(texts); k++) {
            sp_buffer_add_byte(out, separator);
            sp_csv_add_cell(document, texts[k], separator, 0);
        }
        sp_buffer_add_byte(out, '\n');
        sp_document_drain(document);
    }
}

static void csv_begin(sp_stream *stream) {
    sp_buffer_add_text(stream->out, "id,start,end,label,text,fields\n");
}

static void csv_write(sp_document *document) {
    csv_write_rows(document, ',');
}

static void tsv_begin(sp_stream *stream) {
    sp_buffer_add_text(stream->out, "id\tstart\tend\tlabel\ttext\tfields\n");
}

static void tsv_write(sp_document *document) {
    csv_write_rows(document, '\t');
}

const sp_format sp_csv_format = {
    .name = "csv",
    .extensions = ".csv",
    .flags = SP_FORMAT_ROWS,
    .split = sp_csv_split,
    .read = sp_csv_read,
    .write_opening = csv_begin,
    .write = csv_write,
};

const sp_format sp_tsv_format = {
    .name = "tsv",
    .extensions = ".tsv .tab",
    .flags = SP_FORMAT_ROWS,
    .split = sp_csv_split,
    .read = sp_csv_read,
    .write_opening = tsv_begin,
    .write = tsv_write,
};
