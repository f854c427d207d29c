/* Takes one of Label Studio's tasks, and gives its text, an annotation for each label of each
 * region, and fields for its data and for the other results. */
#include "runtime/host/formats/corpus/words.h"
#include "runtime/host/formats/labelstudio/labelstudio.h"
#include "runtime/host/formats/shared/offsets.h"

#define TASK_UNPLACED \
    "Label Studio results that are no ranges of this text, or that name no region; left out"

typedef struct task_reader {
    sp_task task;
    sp_document *document;
    sp_vm *vm;
    sp_standoff_list annotations;
    sp_ids regions;  /* The first annotation of each, by the id that all its results share. */
    sp_slice object; /* The `to_name` of the regions that are read. */
} task_reader;

/* The value of a key as it is spelt, or no bytes. */
static sp_slice task_get(const sp_jsonl_object *object, const char *key) {
    const sp_jsonl_member *member = sp_jsonl_find(object, key);
    return member != NULL ? member->spelling.value : SP_WORD("");
}

/* The text of a string, and none for any other value. */
static sp_slice task_text(task_reader *reader, sp_slice value) {
    bool is_string = value.size > 0 && value.bytes[0] == '"';
    return is_string ? sp_json_read_text(&reader->task.json.values, value) : SP_WORD("");
}

/* Steps through a list that sp_json_open has entered. */
static bool task_next(sp_json *list, sp_slice *element) {
    bool has_next = list->depth > 0 && sp_json_next_element(list);
    if (has_next)
        *element = sp_json_skip(list);
    return has_next;
}

/* Any other value than a list has no elements. */
static sp_json task_list(sp_slice value) {
    sp_json list = sp_json_over(value);
    sp_json_open(&list, '[');
    return list;
}

static void task_need_object(task_reader *reader, sp_slice value, const char *what,
                             sp_jsonl_object *object) {
    if (!sp_jsonl_gather_value(&reader->task.json, value, object))
        sp_fail(reader->vm, "%s must be an object", what);
}

static void task_set_field(task_reader *reader, sp_span *span, sp_slice name, sp_slice value) {
    sp_span_set_input(reader->vm, span, sp_field_named(reader->vm, name.bytes, name.size, NULL),
                      sp_json_read(&reader->task.json.values, value));
}

/* The names of the template are left out, since the writer gives them by default. */
static void task_set_name(task_reader *reader, sp_span *span, const char *field, sp_slice name,
                          const char *usual) {
    if (name.size > 0 && !sp_slice_is(name, usual))
        sp_span_set_input(reader->vm, span, sp_word_symbol(reader->vm, field),
                          SP_STRING(sp_string_new(reader->vm, name.bytes, name.size)));
}

/* Adds an annotation for each label of a region. Regions of images, recordings and HTML have other
 * offsets or none, and those of paragraphs count from a paragraph's start. */
static void task_add_region(task_reader *reader, const sp_jsonl_object *value, sp_slice control) {
    sp_slice start = task_get(value, "start"), end = task_get(value, "end");
    if (start.size == 0 || sp_jsonl_find(value, "startOffset") != NULL) {
        sp_document_tally(reader->document, TASK_UNPLACED, 1);
        return;
    }
    sp_file_range range;
    if (!sp_jsonl_offset(start, &range.begin) || !sp_jsonl_offset(end, &range.end))
        sp_fail(reader->vm, "a region needs whole numbers as its start and end");
    sp_slice labels = task_get(value, "labels");
    if (labels.size == 0 || sp_jsonl_is_empty_list(labels)) {
        labels = SP_WORD("[\"Span\"]");
        sp_document_tally(reader->document, "spans with no label, given the type \"Span\"", 1);
    }
    if (labels.bytes[0] != '[')
        sp_fail(reader->vm, "the \"labels\" of a region must be a list of strings");
    sp_json list = task_list(labels);
    for (sp_slice label; task_next(&list, &label);) {
        if (label.bytes[0] != '"')
            sp_fail(reader->vm, "the \"labels\" of a region must be a list of strings");
        label = task_text(reader, label);
        sp_span *span = sp_span_new(reader->vm, 0, 0);
        span->type = sp_intern(reader->vm, label.bytes, label.size);
        task_set_name(reader, span, "from_name", control, SP_LABELSTUDIO_CONTROL);
        sp_standoff_add(reader->document, &reader->annotations, span,
                        task_text(reader, task_get(value, "text")));
        sp_standoff_add_range(reader->vm, &reader->annotations, range.begin, range.end);
    }
}

static void task_read_labels(task_reader *reader, const sp_jsonl_object *result) {
    sp_jsonl_object value;
    task_need_object(reader, task_get(result, "value"), "the \"value\" of a result", &value);
    sp_slice object = task_text(reader, task_get(result, "to_name"));
    if (reader->object.size > 0 && !sp_word_equals(object, reader->object)) {
        sp_document_tally(reader->document, TASK_UNPLACED, 1);
        return;
    }
    size_t first = reader->annotations.count;
    task_add_region(reader, &value, task_text(reader, task_get(result, "from_name")));
    sp_slice id = task_get(result, "id");
    for (size_t i = first; i < reader->annotations.count; i++) {
        sp_span *span = reader->annotations.items[i].span;
        if (id.size > 0 && sp_id_find(&reader->regions, id.bytes, id.size) == NULL)
            sp_id_bind(reader->vm, &reader->regions, id.bytes, id.size, span);
        task_set_name(reader, span, "to_name", object, SP_LABELSTUDIO_TEXT);
        if (task_get(result, "score").size > 0)
            task_set_field(reader, span, SP_WORD("score"), task_get(result, "score"));
        if (task_get(result, "meta").size > 0)
            task_set_field(reader, span, SP_WORD("meta"), task_get(result, "meta"));
    }
}

static sp_span *task_region(const task_reader *reader, sp_slice id) {
    return sp_id_find(&reader->regions, id.bytes, id.size);
}

static void task_link(task_reader *reader, sp_span *from, sp_span *to, sp_slice label) {
    sp_field_collect(reader->vm, from, sp_field_named(reader->vm, label.bytes, label.size, NULL),
                     SP_SPAN(to));
}

/* A relation becomes a field of the region at which its arrow starts. */
static void task_read_relation(task_reader *reader, const sp_jsonl_object *result) {
    sp_span *from = task_region(reader, task_get(result, "from_id"));
    sp_span *to = task_region(reader, task_get(result, "to_id"));
    if (from == NULL || to == NULL) {
        sp_document_tally(reader->document, TASK_UNPLACED, 1);
        return;
    }
    sp_slice direction = task_text(reader, task_get(result, "direction"));
    sp_slice labels = task_get(result, "labels");
    if (labels.size == 0 || labels.bytes[0] != '[' || sp_jsonl_is_empty_list(labels))
        labels = SP_WORD("[\"" SP_LABELSTUDIO_RELATION "\"]");
    sp_json list = task_list(labels);
    for (sp_slice label; task_next(&list, &label);) {
        if (!sp_slice_is(direction, "left"))
            task_link(reader, from, to, task_text(reader, label));
        if (sp_slice_is(direction, "left") || sp_slice_is(direction, "bi"))
            task_link(reader, to, from, task_text(reader, label));
    }
}

/* A choice, a rating or a comment becomes a field that is named after its control: of its region if
 * it has offsets, and otherwise of the document. */
static void task_read_answer(task_reader *reader, const sp_jsonl_object *result, sp_slice type) {
    sp_jsonl_object value;
    task_need_object(reader, task_get(result, "value"), "the \"value\" of a result", &value);
    sp_slice answer = SP_WORD("");
    for (size_t i = 0; i < value.count; i++) {
        sp_slice key = value.members[i].name;
        if (sp_slice_is(type, "textarea") ? sp_slice_is(key, "text") : sp_word_equals(key, type))
            answer = value.members[i].spelling.value;
    }
    sp_span *owner = task_region(reader, task_get(result, "id"));
    if (owner == NULL && sp_jsonl_find(&value, "start") == NULL &&
        sp_jsonl_find(&value, "x") == NULL)
        owner = reader->vm->document;
    sp_slice control = task_text(reader, task_get(result, "from_name"));
    if (owner == NULL || answer.size == 0 || control.size == 0) {
        sp_document_tally(reader->document, TASK_UNPLACED, 1);
        return;
    }
    /* A list of one is shown as that one, as in JSON-MIN. */
    sp_json list = task_list(answer);
    sp_slice first, second;
    bool is_single = task_next(&list, &first) && !task_next(&list, &second);
    task_set_field(reader, owner, control, is_single ? first : answer);
}

/* A project may show several texts. A result names the text's tag, and the export does not say
 * which key that shows, so this goes by the custom of giving both one name. */
static sp_slice task_choose_object(task_reader *reader, sp_slice results) {
    sp_slice first = SP_WORD("");
    sp_json list = task_list(results);
    for (sp_slice spelling; task_next(&list, &spelling);) {
        sp_jsonl_object result;
        task_need_object(reader, spelling, "a result", &result);
        if (!sp_slice_is(task_get(&result, "type"), "\"labels\""))
            continue;
        sp_slice object = task_text(reader, task_get(&result, "to_name"));
        bool names_other = false;
        for (size_t i = 0; i < reader->task.data->count; i++) {
            const sp_jsonl_member *member = &reader->task.data->members[i];
            if (!sp_word_equals(member->name, object))
                continue;
            if (member->spelling.value.bytes == reader->task.json.text.bytes)
                return object;
            names_other = true;
        }
        if (first.size == 0 && !names_other)
            first = object;
    }
    return first.size > 0 ? first : SP_WORD(SP_LABELSTUDIO_TEXT);
}

/* The regions come first, since the other results may stand before the region that they name. */
static void task_read_results(task_reader *reader, sp_slice results) {
    if (results.size > 0 && results.bytes[0] != '[' && results.bytes[0] != 'n')
        sp_fail(reader->vm, "the \"result\" of an annotation must be a list");
    reader->object = task_choose_object(reader, results);
    for (int pass = 0; pass < 2; pass++) {
        sp_json list = task_list(results);
        for (sp_slice spelling; task_next(&list, &spelling);) {
            sp_jsonl_object result;
            task_need_object(reader, spelling, "a result", &result);
            sp_slice type = task_text(reader, task_get(&result, "type"));
            if (sp_slice_is(type, "labels") != (pass == 0))
                continue;
            if (pass == 0)
                task_read_labels(reader, &result);
            else if (sp_slice_is(type, "relation"))
                task_read_relation(reader, &result);
            else
                task_read_answer(reader, &result, type);
        }
    }
}

/* Reads one entry of a list of annotations or predictions: the one that is marked as the ground
 * truth, or else the last that was not cancelled. False if there is none. */
static bool task_read_best(task_reader *reader, sp_slice entries) {
    sp_slice best = SP_WORD("");
    bool has_truth = false;
    uint64_t count = 0;
    sp_json list = task_list(entries);
    for (sp_slice spelling; task_next(&list, &spelling);) {
        sp_jsonl_object entry;
        task_need_object(reader, spelling, "an annotation or prediction", &entry);
        if (sp_slice_is(task_get(&entry, "was_cancelled"), "true"))
            continue;
        count++;
        if (!has_truth)
            best = task_get(&entry, "result");
        has_truth |= sp_slice_is(task_get(&entry, "ground_truth"), "true");
    }
    if (count > 1)
        sp_document_tally(reader->document,
                          "a task was annotated several times, and only its ground truth or last "
                          "annotation is read; left out",
                          count - 1);
    task_read_results(reader, best);
    return count > 0;
}

/* An export has the key `annotations` even if nobody has annotated the task. Its predictions are
 * then not read, or they would pass for a person's work. */
static void task_read_work(task_reader *reader) {
    const sp_jsonl_object *top = &reader->task.json.top;
    sp_slice annotations = task_get(top, "annotations");
    if (annotations.size == 0)
        annotations = task_get(top, "completions");
    sp_slice predictions = task_get(top, "predictions");
    bool has_work = task_read_best(reader, annotations.size > 0 ? annotations : predictions);
    reader->document->lacks_gold = !has_work;
    if (annotations.size > 0 && predictions.size > 0 && predictions.bytes[0] == '[' &&
        !sp_jsonl_is_empty_list(predictions))
        sp_document_tally(reader->document,
                          "the predictions in an export are not read; tasks that have some", 1);
}

static void task_read_data(task_reader *reader) {
    const sp_task *task = &reader->task;
    for (size_t i = 0; i < task->data->count; i++) {
        const sp_jsonl_member *member = &task->data->members[i];
        sp_slice value = member->spelling.value;
        if (value.bytes == task->json.text.bytes)
            continue;
        if (!task->is_flat || !sp_task_lists_regions(value)) {
            task_set_field(reader, reader->vm->document, member->name, value);
            continue;
        }
        sp_json list = task_list(value);
        for (sp_slice spelling; task_next(&list, &spelling);) {
            sp_jsonl_object region;
            task_need_object(reader, spelling, "a region", &region);
            task_add_region(reader, &region, member->name);
        }
    }
}

void sp_labelstudio_read(sp_document *document) {
    sp_vm *vm = document->vm;
    task_reader reader = {.document = document, .vm = vm};
    sp_jsonl_reader *json = &reader.task.json;
    sp_task_open(&reader.task, document);
    sp_jsonl_set_text(json);
    if (!reader.task.is_flat) {
        sp_slice id = task_get(&json->top, "id"), meta = task_get(&json->top, "meta");
        if (id.size > 0)
            task_set_field(&reader, vm->document, SP_WORD("id"), id);
        if (meta.size > strlen("{}") && meta.bytes[0] == '{')
            task_set_field(&reader, vm->document, SP_WORD("meta"), meta);
    }
    task_read_data(&reader);
    if (!reader.task.is_flat)
        task_read_work(&reader);
    sp_standoff_post(document, &reader.annotations);
    sp_jsonl_finish(json);
}
