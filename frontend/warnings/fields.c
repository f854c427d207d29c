/* Warns of a field that is always null. Most spans may come with the input and have any field, but
 * a match is new, so its fields are known:
 *
 *     forAll (m : matchingSpans("who:Name 'said'", doc)) println(m.woh);
 *
 * Here `m` can have only `who`, and any field that the program sets somewhere. */
#include "frontend/source.h"
#include "frontend/warnings/warnings.h"
#include "runtime/match/dictionary/word_list.h"

#include <ctype.h>

/* What other languages call things, and how to get them here. */
static const struct {
    const char *name;
    const char *advice, *field; /* One of the two is NULL. */
} fields_elsewhere[] = {
    {"text", "; for its text, call text(s)", NULL},
    {"length", "; for its length, call length(s)", NULL},
    {"start", NULL, "begin"},
    {"label", NULL, "type"},
};

static const char *const fields_of_any_match[] = {"begin", "end", "type", "_group"};

/* Collecting */

origin warnings_origin_of(const expression *value) {
    const builtin *maker = value->kind == EXPRESSION_CALL ? value->call.builtin : NULL;
    if (!maker || value->call.arguments.count == 0)
        return (origin){.kind = ORIGIN_UNKNOWN};
    const expression *first = value->call.arguments.items[0];
    if (maker->flags & BUILTIN_SELECTS)
        return warnings_origin_of(first);
    switch (maker->parameters[0]) {
    case PARAMETER_REGEX: return (origin){.kind = ORIGIN_MATCH};
    case PARAMETER_SPAN_PATTERN:
    case PARAMETER_TREE_PATTERN: return (origin){.kind = ORIGIN_STRUCTURE, .argument = first};
    case PARAMETER_DICTIONARY: return (origin){.kind = ORIGIN_WORD_LIST, .argument = first};
    default: return (origin){.kind = ORIGIN_UNKNOWN};
    }
}

void warnings_see_value(binding *target, origin source) {
    origin known = target->values;
    bool is_same =
        known.kind == source.kind && known.argument == source.argument && known.list == source.list;
    target->values =
        known.kind == ORIGIN_NONE || is_same ? source : (origin){.kind = ORIGIN_UNKNOWN};
}

void warnings_see_field_set(warnings *notes, const char *field) {
    names_include(notes->scope->memory, &notes->set_fields, field);
}

void warnings_see_field_read(warnings *notes, const place *read, const binding *owner,
                             const variable_scope *names) {
    field_read made = {read->fields.items[0], owner, owner->elements, names};
    LIST_ADD(notes->scope->memory, notes->field_reads, made);
}

/* The fields that a match has */

typedef struct field_checker {
    warnings *notes;
    arena *memory;
    name_table field_sets; /* For each pattern and word list that has been read, its fields. */
    name_table answers;    /* For each path and column that was asked about, whether it exists. */
} field_checker;

/* The table under that key. `is_new` says whether the caller has yet to fill it. */
static name_table *find_field_set(field_checker *job, const char *key, bool *is_new) {
    name_table *fields = names_find(&job->field_sets, key);
    *is_new = !fields;
    if (!fields) {
        fields = ARENA_NEW(job->memory, name_table);
        names_add(job->memory, &job->field_sets, key, fields);
    }
    return fields;
}

/* Takes every word before a colon for a capture. To find too many only costs a warning. */
static const name_table *captures_of(field_checker *job, const expression *pattern) {
    bool is_new;
    const char *text = pattern->string.bytes;
    name_table *fields =
        find_field_set(job, arena_format(job->memory, "%p", (const void *)text), &is_new);
    size_t word = 0;
    for (size_t i = 0; is_new && i < pattern->string.size; i++) {
        if (text[i] == ':' && word < i)
            names_include(job->memory, fields, arena_copy(job->memory, text + word, i - word));
        if (!isalnum((unsigned char)text[i]) && text[i] != '_')
            word = i + 1;
    }
    return fields;
}

/* NULL unless it is a literal that names a file of the user's, which may be opened. */
static const char *path_of_word_list(const field_checker *job, origin source) {
    if (!source.list && source.argument->kind != EXPRESSION_STRING)
        return NULL;
    const source_file *file = source.list ? source.list->place.file : source.argument->at.file;
    const char *name = source.list ? source.list->text.bytes : source.argument->string.bytes;
    if (!file->path)
        return NULL;
    const char *path = source_relative_path(job->memory, file, name);
    return scope_file_refusal(job->notes->scope, path) ? NULL : path;
}

/* This reads only the header, and each question is asked once. */
static bool has_column(field_checker *job, const char *path, const char *column) {
    const char *key = arena_format(job->memory, "%s %s", column, path);
    bool *answer = names_find(&job->answers, key);
    if (!answer) {
        answer = ARENA_NEW(job->memory, bool);
        *answer = sp_word_list_has_column(path, column);
        names_add(job->memory, &job->answers, key, answer);
    }
    return *answer;
}

/* This reads the whole list, so it is the last resort. NULL if the list cannot be read. */
static const name_table *columns_of(field_checker *job, const char *path) {
    bool is_new;
    name_table *fields = find_field_set(job, path, &is_new);
    if (is_new) {
        sp_buffer *ignored = arena_buffer(job->memory), *names = arena_buffer(job->memory);
        sp_word_list list = {.path = path, .error = ignored, .warnings = ignored};
        bool was_read = sp_word_list_read(&list);
        /* The arena takes the names over, so that running out of memory below leaks nothing. */
        *names = list.names;
        list.names = (sp_buffer){0};
        sp_word_list_free(&list);
        if (was_read)
            names_include(job->memory, fields, "_entry");
        for (size_t at = 0; was_read && at < names->size; at++) {
            size_t size = sp_cell_size(names->bytes + at, names->size - at);
            names_include(job->memory, fields, arena_copy(job->memory, names->bytes + at, size));
            at += size;
        }
    }
    return fields->entries.count > 0 ? fields : NULL;
}

/* Checking */

static hint advise(field_checker *job, const field_read *read, const name_table *fields) {
    const char *name = read->field.text;
    if (read->names->rule && names_find(read->names->captures, name))
        return (hint){.text = arena_format(job->memory,
                                           "; a capture is a variable, so write only '%s'", name)};
    sp_suggestion suggestion = {.wanted = name};
    for (size_t i = 0;
         diagnostics_may_suggest(job->notes->scope->report) && i < fields->entries.count; i++)
        sp_suggest(&suggestion, fields->entries.items[i].name);
    for (size_t i = 0; !suggestion.best && i < SP_COUNT(fields_elsewhere); i++) {
        if (strcmp(name, fields_elsewhere[i].name) != 0)
            continue;
        if (fields_elsewhere[i].advice)
            return (hint){.text = fields_elsewhere[i].advice};
        suggestion.best = fields_elsewhere[i].field;
    }
    for (size_t i = 0; i < SP_COUNT(fields_of_any_match); i++)
        sp_suggest(&suggestion, fields_of_any_match[i]);
    return diagnostics_suggest(job->memory, read->field.at, &suggestion);
}

static bool may_be_set_anyway(const warnings *notes, const char *field) {
    for (size_t i = 0; i < SP_COUNT(fields_of_any_match); i++)
        if (strcmp(field, fields_of_any_match[i]) == 0)
            return true;
    return notes->sets_any_field || names_find(&notes->set_fields, field);
}

static void check_read(field_checker *job, const field_read *read) {
    static const name_table no_fields = {0};
    diagnostics *report = job->notes->scope->report;
    origin source = read->elements.kind != ORIGIN_NONE ? read->elements : read->owner->values;
    const char *name = read->field.text;
    const char *path = source.kind == ORIGIN_WORD_LIST ? path_of_word_list(job, source) : NULL;
    if (path && strcmp(name, "type") == 0 && has_column(job, path, name))
        diagnose_warning(report, read->field.at,
                         "this is the span's own type; the word list's column 'type' is %s.type_",
                         read->owner->name.text);
    if (may_be_set_anyway(job->notes, name))
        return;

    const name_table *fields = NULL;
    if (source.kind == ORIGIN_MATCH)
        fields = &no_fields;
    else if (source.kind == ORIGIN_STRUCTURE && source.argument->kind == EXPRESSION_STRING)
        fields = captures_of(job, source.argument);
    else if (path && name[0] != '_' && !has_column(job, path, name))
        fields = columns_of(job, path);
    if (!fields || names_find(fields, name))
        return;
    hint advice = advise(job, read, fields);
    diagnostic *entry = diagnose_warning(
        report, read->field.at, "nothing sets the field '%s' of this match, so it is always null%s",
        name, advice.text);
    entry->fix = advice.fix;
}

void warnings_check_fields(warnings *notes) {
    field_checker job = {.notes = notes, .memory = notes->scope->memory};
    for (size_t i = 0; i < notes->field_reads.count; i++)
        check_read(&job, &notes->field_reads.items[i]);
}
