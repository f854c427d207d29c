/* A block is known by its place and by the variables that its results read. Besides its image, the
 * table has its literals and names as one text, with a record for each:
 *
 *     KIND WORD_LIST OFFSET FILE_SIZE TEXT_SIZE:FILETEXT
 *
 * So the word list `@"cues.csv"` at byte 812 of std/context is `W -1 812 11 8:std/contextcues.csv`.
 */
#include "codegen/emit/rules/known_blocks.h"

#include <stdlib.h>

enum { RECORD_REGEX = 'R', RECORD_WORD_LIST = 'W', RECORD_TYPE = 'T', RECORD_FIELD = 'F' };

static bool may_be_known(const procedure *owner, const rule_compilation *job) {
    return !owner->name.at.file->path && job->wants_index;
}

static sp_slice checked(arena *memory, sp_buffer *buffer) {
    return (sp_slice){arena_text(memory, buffer), buffer->size};
}

static sp_slice key_of(arena *memory, const procedure *owner, const rule_compilation *job) {
    sp_buffer *key = arena_buffer(memory);
    sp_buffer_format(key, "%s:%u", owner->name.at.file->name, owner->name.at.offset);
    for (size_t i = 0; i < job->rule_count; i++) {
        sp_buffer_add_byte(key, ';');
        for (size_t k = 0; k < job->rules[i].variable_count; k++) {
            sp_buffer_add_byte(key, ' ');
            sp_buffer_add_text(key, job->rules[i].variables[k]);
        }
    }
    return checked(memory, key);
}

static void write_record(char kind, int32_t word_list, sp_span_origin where, sp_slice text,
                         sp_buffer *out) {
    const source_file *file = where.file;
    sp_buffer_format(out, "%c %d %td %zu %zu:%s", kind, (int)word_list,
                     where.spelling.bytes - file->text, strlen(file->name), text.size, file->name);
    sp_buffer_add(out, text.bytes, text.size);
}

void known_block_note(unit *out, const procedure *owner, const rule_compilation *job,
                      sp_slice image) {
    if (!may_be_known(owner, job) || job->messages.size > 0)
        return;
    sp_buffer *records = arena_buffer(out->memory);
    const rule_literal *literals = (const void *)job->literals.bytes;
    for (size_t i = 0; i < job->literals.size / sizeof *literals; i++)
        write_record(literals[i].is_word_list ? RECORD_WORD_LIST : RECORD_REGEX, -1,
                     literals[i].place, literals[i].text, records);
    const rule_name *names = (const void *)job->names.bytes;
    for (size_t i = 0; i < job->names.size / sizeof *names; i++)
        write_record(names[i].is_type ? RECORD_TYPE : RECORD_FIELD, names[i].word_list,
                     names[i].place, names[i].text, records);
    sp_slice text = checked(out->memory, records);
    prepared_literal block = {.kind = PREPARED_BLOCK,
                              .source = key_of(out->memory, owner, job),
                              .image = image,
                              .names = text.bytes};
    /* The table holds C strings, so a pattern with a NUL in it is left to be compiled each time. */
    if (strlen(text.bytes) == text.size)
        LIST_ADD(out->memory, out->prepared_blocks, block);
}

/* A standard module imports the same files in every program, so the file is always there. */
static const source_file *find_standard_file(const program *whole, sp_slice name) {
    size_t index = 0;
    for (; index + 1 < whole->files.count; index++) {
        const source_file *file = whole->files.items[index];
        if (!file->path && strncmp(file->name, name.bytes, name.size) == 0 &&
            !file->name[name.size])
            break;
    }
    return whole->files.items[index];
}

/* Returns the start of the next record. */
static const char *read_record(const program *whole, const char *record, rule_compilation *job) {
    char kind = record[0], *cursor;
    int32_t word_list = (int32_t)strtol(record + 1, &cursor, 10);
    size_t offset = strtoul(cursor, &cursor, 10);
    size_t file_size = strtoul(cursor, &cursor, 10);
    size_t text_size = strtoul(cursor, &cursor, 10);
    const source_file *file = find_standard_file(whole, (sp_slice){cursor + 1, file_size});
    sp_span_origin where = {file, {file->text + offset, 0}};
    sp_slice text = {cursor + 1 + file_size, text_size};
    if (kind == RECORD_REGEX || kind == RECORD_WORD_LIST) {
        rule_literal found = {kind == RECORD_WORD_LIST, text, where};
        sp_buffer_add(&job->literals, &found, sizeof found);
    } else {
        rule_name found = {kind == RECORD_TYPE, text, where, word_list};
        sp_buffer_add(&job->names, &found, sizeof found);
    }
    return text.bytes + text.size;
}

bool known_block_recall(const unit *out, const procedure *owner, rule_compilation *job,
                        sp_slice *image) {
    if (!may_be_known(owner, job))
        return false;
    const prepared_literal *known =
        prepared_find(out->literals.prepared, PREPARED_BLOCK, key_of(out->memory, owner, job));
    if (!known)
        return false;
    for (const char *record = known->names; *record;)
        record = read_record(out->collections.source, record, job);
    *image = known->image;
    return true;
}
