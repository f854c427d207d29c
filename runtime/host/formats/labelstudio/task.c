/* Recognises a file of Label Studio's tasks, finds the text of a task, and redacts one. */
#include "runtime/host/formats/labelstudio/labelstudio.h"

/* The keys under which a full task lists work on its text. Old versions wrote `completions`. */
#define TASK_WORK_KEYS "annotations predictions drafts completions"
/* The keys that Label Studio adds to a flat task. */
#define TASK_OWN_KEYS "id annotator annotation_id created_at updated_at lead_time agreement"

/* The value of a key in the first element of a list, or no bytes. */
static sp_slice task_first_value(sp_slice list, const char *quoted_key) {
    sp_json json = sp_json_over(list);
    sp_json_member member;
    if (sp_json_open(&json, '[') && sp_json_open(&json, '{'))
        while (sp_json_next_member(&json, &member))
            if (sp_slice_is(member.key, quoted_key))
                return member.value;
    return (sp_slice){"", 0};
}

bool sp_task_lists_regions(sp_slice value) {
    return task_first_value(value, "\"start\"").size > 0 &&
           task_first_value(value, "\"labels\"").size > 0 &&
           task_first_value(value, "\"label\"").size == 0;
}

/* Reads the members of an object whose `{` has been passed, and gives whether it is a task. A
 * document that Spaniel has written keeps the keys of its task, but also has "spans". */
static bool task_is_recognised(sp_json *json) {
    bool has_regions = false, has_spans = false;
    bool has_data = false, has_work = false, has_text = false;
    bool has_annotator = false, has_annotation_id = false;
    for (sp_json_member member; sp_json_next_member(json, &member) && json->problem == NULL;) {
        sp_slice key = {member.key.bytes + 1, member.key.size - 2};
        if (sp_task_lists_regions(member.value))
            has_regions = true;
        else if (sp_slice_is(key, "spans"))
            has_spans = true;
        has_data |= sp_slice_is(key, "data") && member.value.bytes[0] == '{';
        has_work |= sp_name_is_reserved(key, TASK_WORK_KEYS) && member.value.bytes[0] == '[';
        has_text |= sp_slice_is(key, SP_LABELSTUDIO_TEXT);
        has_annotator |= sp_slice_is(key, "annotator");
        has_annotation_id |= sp_slice_is(key, "annotation_id");
    }
    bool is_full = has_data && has_work && !has_text;
    bool is_flat = has_regions || (has_annotator && has_annotation_id);
    return (is_full || is_flat) && !has_spans;
}

/* A flat task with no regions may look like any object, so the later ones in an array count too. */
bool sp_labelstudio_claims(sp_slice start) {
    sp_json json = sp_json_over(start);
    if (!sp_json_open(&json, '['))
        return sp_json_open(&json, '{') && task_is_recognised(&json);
    while (sp_json_next_element(&json) && sp_json_open(&json, '{'))
        if (task_is_recognised(&json))
            return true;
    return false;
}

/* A project may give its text any name, so the only String will do if none is called `text`. */
static sp_slice task_only_string(const sp_jsonl_object *data) {
    sp_slice found = {"", 0};
    for (size_t i = 0; i < data->count; i++) {
        const sp_jsonl_member *member = &data->members[i];
        if (member->spelling.value.bytes[0] != '"' ||
            sp_name_is_reserved(member->name, TASK_OWN_KEYS))
            continue;
        if (found.size > 0)
            return (sp_slice){"", 0};
        found = member->spelling.value;
    }
    return found;
}

void sp_task_open(sp_task *task, sp_document *document) {
    sp_jsonl_reader *reader = &task->json;
    if (!sp_jsonl_parse(reader, document))
        sp_fail(document->vm, "a task must be an object, such as {\"data\":{\"text\":\"...\"}}");
    const char *key = reader->text_key = sp_text_field(document->options);
    const sp_jsonl_member *data = sp_jsonl_find(&reader->top, "data");
    task->is_flat =
        data == NULL || !sp_jsonl_gather_value(reader, data->spelling.value, &task->nested_data);
    task->data = task->is_flat ? &reader->top : &task->nested_data;
    reader->text = sp_jsonl_find_path(reader, task->data, key);
    if (reader->text.size == 0 && document->options->text_field == NULL)
        reader->text = task_only_string(task->data);
    if (reader->text.size == 0)
        reader->text = sp_jsonl_find_path(reader, &reader->top, key);
    sp_jsonl_check_text(reader);
}

static bool task_describes_text(const sp_jsonl_member *member) {
    sp_slice value = member->spelling.value;
    return sp_name_is_reserved(member->name, TASK_WORK_KEYS)
               ? !sp_jsonl_is_empty_list(value)
               : task_first_value(value, "\"start\"").size > 0;
}

void sp_labelstudio_redact(sp_document *document) {
    sp_task task;
    sp_task_open(&task, document);
    sp_jsonl_redact_record(&task.json, task_describes_text);
}
