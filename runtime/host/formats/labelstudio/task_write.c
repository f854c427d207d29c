/* Takes finished documents, and gives an array of tasks for Label Studio to import. The annotations
 * of each are the results of one prediction, and the fields of `doc` are its data. */
#include "runtime/host/formats/corpus/words.h"
#include "runtime/host/formats/labelstudio/labelstudio.h"

#include <math.h>

typedef struct task_writer {
    sp_document *document;
    sp_vm *vm;
    sp_buffer *out;
    sp_selection selection;
    sp_symbol from_name, to_name, score, meta;
} task_writer;

static void task_add_string(task_writer *writer, const char *before, sp_slice text) {
    sp_buffer_add_text(writer->out, before);
    sp_json_add_string(writer->out, text.bytes, text.size);
}

static bool task_is_string(sp_value value) {
    return !SP_IS_SEQUENCE(value) && SP_TAG(value) == SP_TAG_STRING;
}

/* Whether the result of a region has a place for the field. */
static bool task_holds(const task_writer *writer, sp_field field) {
    if (field.name == writer->from_name || field.name == writer->to_name)
        return task_is_string(field.value);
    if (field.name == writer->meta)
        return task_is_string(field.value) &&
               (SP_AS_STRING(field.value)->object.flags & SP_STRING_IS_STRUCTURED) != 0 &&
               !sp_json_mentions(sp_word_of(SP_AS_STRING(field.value)), SP_JSON_REFERENCE_KEY);
    if (field.name != writer->score || SP_IS_SEQUENCE(field.value))
        return false;
    return SP_TAG(field.value) == SP_TAG_INTEGER ||
           (SP_TAG(field.value) == SP_TAG_FLOAT && isfinite(SP_AS_FLOAT(field.value)));
}

static void task_write_region(task_writer *writer, size_t index) {
    const sp_span *span = writer->selection.spans[index];
    sp_slice from_name = SP_WORD(SP_LABELSTUDIO_CONTROL), to_name = SP_WORD(SP_LABELSTUDIO_TEXT);
    sp_buffer_format(writer->out, "%s{\"id\":\"r%zu\"", index > 0 ? "," : "", index + 1);
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(writer->document, span, &at, &field);) {
        if (!task_holds(writer, field))
            continue;
        if (field.name == writer->from_name) {
            from_name = sp_word_of(SP_AS_STRING(field.value));
        } else if (field.name == writer->to_name) {
            to_name = sp_word_of(SP_AS_STRING(field.value));
        } else {
            sp_buffer_add_text(writer->out,
                               field.name == writer->meta ? ",\"meta\":" : ",\"score\":");
            sp_json_add_outline(writer->out, &writer->selection, field.value);
        }
    }
    task_add_string(writer, ",\"from_name\":", from_name);
    task_add_string(writer, ",\"to_name\":", to_name);
    sp_buffer_format(writer->out, ",\"type\":\"labels\",\"value\":{\"start\":%d,\"end\":%d",
                     span->begin, span->end);
    task_add_string(writer, ",\"text\":", sp_word_between(writer->vm, span->begin, span->end));
    task_add_string(writer, ",\"labels\":[", sp_word_of(sp_symbol_name(writer->vm, span->type)));
    sp_buffer_add_text(writer->out, "]}}");
}

/* Gives false unless the value is an annotation that is written. */
static bool task_add_relation(task_writer *writer, size_t index, sp_symbol name, sp_value value) {
    if (SP_IS_SEQUENCE(value) || SP_TAG(value) != SP_TAG_SPAN)
        return false;
    uint32_t target = sp_reference_number(&writer->selection, SP_AS_SPAN(value));
    if (target == 0 || target > writer->selection.posted)
        return false;
    sp_buffer_format(writer->out,
                     ",{\"type\":\"relation\",\"from_id\":\"r%zu\",\"to_id\":\"r%u\","
                     "\"direction\":\"right\",\"labels\":[",
                     index + 1, target);
    sp_slice label = sp_field_spelling(writer->vm, name, NULL);
    if (!sp_slice_is(label, SP_LABELSTUDIO_RELATION))
        task_add_string(writer, "", label);
    sp_buffer_add_text(writer->out, "]}");
    return true;
}

static void task_add_relations(task_writer *writer, size_t index) {
    const sp_span *span = writer->selection.spans[index];
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(writer->document, span, &at, &field);) {
        if (task_holds(writer, field))
            continue;
        bool is_whole = true;
        sp_value item;
        for (uint32_t position = 0; sp_next_collected(field.value, &position, &item);)
            is_whole &= task_add_relation(writer, index, field.name, item);
        if (!is_whole)
            sp_document_tally(writer->document,
                              "labelstudio holds only an annotation's score and relations; other "
                              "fields left out",
                              1);
    }
}

static void task_add_data(task_writer *writer) {
    sp_document *document = writer->document;
    sp_vm *vm = writer->vm;
    task_add_string(writer,
                    "{\"" SP_LABELSTUDIO_TEXT "\":", sp_word_between(vm, 0, vm->text.length));
    sp_symbol id_name;
    sp_value id = sp_document_id(document, &id_name);
    sp_buffer_add_text(writer->out, ",\"id\":");
    if (id_name != SP_NO_SYMBOL) {
        sp_json_add_outline(writer->out, &writer->selection, id);
    } else {
        sp_buffer_clear(&vm->work);
        sp_document_name(document, &vm->work);
        task_add_string(writer, "", sp_work_text(vm));
    }
    sp_field field;
    for (uint32_t at = 0; sp_next_written_field(document, vm->document, &at, &field);) {
        if (field.name == id_name)
            continue;
        task_add_string(writer, ",", sp_field_spelling(vm, field.name, SP_LABELSTUDIO_TEXT));
        sp_buffer_add_byte(writer->out, ':');
        sp_json_add_outline(writer->out, &writer->selection, field.value);
    }
    sp_buffer_add_byte(writer->out, '}');
}

static void task_write(sp_document *document) {
    sp_vm *vm = document->vm;
    task_writer writer = {.document = document,
                          .vm = vm,
                          .out = document->out,
                          .from_name = sp_word_symbol(vm, "from_name"),
                          .to_name = sp_word_symbol(vm, "to_name"),
                          .score = sp_word_symbol(vm, "score"),
                          .meta = sp_word_symbol(vm, "meta")};
    sp_select(document, &writer.selection);
    sp_buffer_add_text(writer.out, ",\n{\"data\":");
    task_add_data(&writer);
    const char *model = document->options->program_name;
    task_add_string(&writer, ",\"predictions\":[{\"model_version\":", sp_slice_of(model));
    sp_buffer_add_text(writer.out, ",\"result\":[");
    for (size_t i = 0; i < writer.selection.posted; i++) {
        task_write_region(&writer, i);
        sp_document_drain(document);
    }
    for (size_t i = 0; i < writer.selection.posted; i++)
        task_add_relations(&writer, i);
    sp_buffer_add_text(writer.out, "]}]}");
}

static void task_begin_array(sp_stream *stream) {
    sp_buffer_add_byte(stream->out, '[');
}

static void task_end_array(sp_stream *stream) {
    sp_buffer_add_text(stream->out, "\n]\n");
}

const sp_format sp_labelstudio_format = {
    .name = "labelstudio",
    .extensions = ".json",
    .flags = SP_FORMAT_ROWS | SP_FORMAT_SEPARATED,
    .claims = sp_labelstudio_claims,
    .split = sp_jsonl_split,
    .read = sp_labelstudio_read,
    .write_opening = task_begin_array,
    .write = task_write,
    .write_closing = task_end_array,
};
