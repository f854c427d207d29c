/* Opens a dictionary for a machine, and turns its rows into fields. The image of a literal list
 * ships in the program, and opens in a time that does not depend on the number of terms. A list
 * whose name the program has computed is read when it is first asked for. */
#include "runtime/match/dictionary/dictionary.h"

#include "runtime/core/memory/memory.h"
#include "runtime/core/memory/table.h"
#include "runtime/core/values/strings.h"
#include "runtime/core/vm.h"

#include <strings.h>

/* Columns. */

/* Whether a field of the program's is the column's name but for case, and for the underscore of
 * `type_`. A name with a capital is passed over, since that is a type. */
static bool dictionary_is_spelling(const sp_string *name, const sp_dictionary_column *column) {
    if (name->size == 0 || name->bytes[0] < 'a' || name->bytes[0] > 'z')
        return false;
    size_t size = name->size - (name->bytes[name->size - 1] == '_');
    return size == column->name_size && strncasecmp(name->bytes, column->name, size) == 0;
}

/* A header's `State` or `STATE` fills the field `state`, if the program uses only that one. */
static void dictionary_find_symbol(const sp_vm *vm, sp_dictionary_column *column) {
    column->symbol = sp_symbol_find(vm, column->name, column->name_size);
    column->permanent = column->symbol != SP_NO_SYMBOL && column->symbol < vm->symbols.permanent;
    for (uint32_t i = 0; i < vm->program->symbol_count && !column->permanent; i++) {
        column->symbol = SP_FIRST_PROGRAM_SYMBOL + i;
        column->permanent = dictionary_is_spelling(vm->program->symbols[i], column);
    }
}

/* The number of the column that fills a field, or `column_count` if none does. */
static size_t dictionary_find_column(sp_vm *vm, const sp_dictionary *dictionary, sp_symbol field) {
    size_t count = dictionary->column_count;
    for (size_t i = 0; i < count; i++)
        if (dictionary->columns[i].permanent && dictionary->columns[i].symbol == field)
            return i;
    /* A field that only a pattern names may not be among the program's symbols. */
    const sp_string *name = sp_symbol_name(vm, field);
    size_t similar = count;
    for (size_t i = 0; i < count; i++) {
        const sp_dictionary_column *column = &dictionary->columns[i];
        if (column->name_size == 0)
            continue;
        if (column->name_size == name->size && memcmp(column->name, name->bytes, name->size) == 0)
            return i;
        if (similar == count && dictionary_is_spelling(name, column))
            similar = i;
    }
    return similar;
}

sp_slice sp_dictionary_cell(sp_vm *vm, sp_dictionary *dictionary, sp_slice row, sp_symbol field) {
    size_t column = dictionary_find_column(vm, dictionary, field);
    if (column == dictionary->column_count)
        return (sp_slice){NULL, 0};
    for (size_t i = 0, at = 0; at <= row.size; i++) {
        size_t size = sp_cell_size(row.bytes + at, row.size - at);
        if (i == column)
            return (sp_slice){row.bytes + at, size};
        at += size + 1;
    }
    return (sp_slice){NULL, 0};
}

void sp_dictionary_name_columns(sp_vm *vm, sp_dictionary *dictionary) {
    for (size_t i = 0; i < dictionary->column_count; i++) {
        sp_dictionary_column *column = &dictionary->columns[i];
        if (!column->permanent && column->name_size > 0)
            column->symbol = sp_intern(vm, column->name, column->name_size);
    }
}

void sp_dictionary_copy_cells(sp_vm *vm, const sp_dictionary *dictionary, sp_slice row,
                              sp_span *match) {
    size_t count = dictionary->column_count;
    for (size_t i = 0, at = 0; i < count && at <= row.size; i++) {
        size_t size = count > 1 ? sp_cell_size(row.bytes + at, row.size - at) : row.size;
        if (dictionary->columns[i].name_size > 0)
            sp_span_set(vm, match, dictionary->columns[i].symbol,
                        SP_STRING(sp_string_borrow(vm, row.bytes + at, size)));
        at += size + 1;
    }
}

void sp_dictionary_set_fields(sp_vm *vm, sp_dictionary *dictionary, sp_slice row, sp_span *match) {
    sp_dictionary_name_columns(vm, dictionary);
    sp_dictionary_copy_cells(vm, dictionary, row, match);
}

/* Opening an image. */

static void dictionary_close(void *state) {
    sp_dictionary *dictionary = state;
    if (!dictionary)
        return;
    sp_buffer_free(&dictionary->units);
    sp_buffer_free(&dictionary->candidates);
    sp_buffer_free(&dictionary->work);
    if (dictionary->fuzzy.state)
        dictionary->fuzzy.release(dictionary->fuzzy.state);
    sp_free(dictionary);
}

static void dictionary_read_columns(const sp_vm *vm, sp_dictionary *dictionary, sp_slice names) {
    sp_dictionary_column *columns = dictionary->columns;
    columns[0] = (sp_dictionary_column){.name = "_entry", .name_size = strlen("_entry")};
    for (size_t i = 1, at = 1; i < dictionary->column_count; i++) {
        columns[i].name = names.bytes + at;
        columns[i].name_size = sp_cell_size(names.bytes + at, names.size - at);
        at += columns[i].name_size + 1;
    }
    for (size_t i = 0; i < dictionary->column_count; i++)
        if (columns[i].name_size > 0)
            dictionary_find_symbol(vm, &columns[i]);
}

static sp_dictionary *dictionary_open(sp_vm *vm, const char *image) {
    uint32_t header[SP_IMAGE_HEADER_COUNT];
    for (size_t i = 0; i < SP_IMAGE_HEADER_COUNT; i++)
        header[i] = sp_load_32(image + 4 * i);
    const char *filter = image + sizeof header;
    const char *directory = filter + 8 * (size_t)header[SP_IMAGE_FILTER_COUNT];
    const char *listing = directory + 4 * ((size_t)header[SP_IMAGE_BUCKET_COUNT] + 1);
    sp_slice names = {listing + 4 * (size_t)header[SP_IMAGE_ROW_COUNT],
                      header[SP_IMAGE_NAMES_SIZE]};
    size_t column_count = 1;
    for (size_t at = 1; at < names.size; at++)
        column_count += names.bytes[at] == SP_CELL_BREAK;

    sp_dictionary *dictionary =
        sp_allocate(1, sizeof *dictionary + column_count * sizeof dictionary->columns[0]);
    if (!dictionary)
        sp_fail_memory(vm);
    memcpy(dictionary->header, header, sizeof header);
    dictionary->filter = filter;
    dictionary->directory = directory;
    dictionary->listing = listing;
    dictionary->records = names.bytes + names.size;
    dictionary->column_count = column_count;
    dictionary_read_columns(vm, dictionary, names);
    return dictionary;
}

sp_dictionary *sp_dictionary_literal(sp_vm *vm, const sp_literal *literal) {
    sp_slot *slot = sp_literal_slot(vm, literal);
    if (!slot->state)
        *slot = (sp_slot){dictionary_open(vm, literal->image), dictionary_close};
    return slot->state;
}

/* Lists that are read at run time. */

/* One whose text is faulty is remembered too, so that each document does not read it again. */
typedef struct dictionary_file {
    sp_buffer image, error, warnings, repeat_warnings;
    bool loaded, is_faulty;
    sp_dictionary *dictionary;
} dictionary_file;

static void dictionary_forget_files(void *state) {
    sp_table *files = state;
    for (size_t i = 0; i < files->count; i++) {
        dictionary_file *file = (dictionary_file *)(void *)files->entries[i]->value;
        dictionary_close(file->dictionary);
        sp_buffer_free(&file->image);
        sp_buffer_free(&file->error);
        sp_buffer_free(&file->warnings);
        sp_buffer_free(&file->repeat_warnings);
    }
    sp_table_free(files);
    sp_free(files);
}

void sp_dictionary_pass_on_warnings(sp_vm *vm, sp_buffer *warnings) {
    for (const char *line = sp_buffer_text(warnings); *line;) {
        size_t size = strcspn(line, "\n");
        sp_warn(vm, "%.*s", (int)size, line);
        line += size + (line[size] == '\n');
    }
    vm->warnings.failed |= warnings->failed;
    sp_buffer_clear(warnings);
}

static dictionary_file *dictionary_find_file(sp_vm *vm, const sp_string *path) {
    sp_slot *slot = &vm->slots[SP_SLOT_DICTIONARY];
    if (!slot->state)
        *slot = (sp_slot){sp_allocate(1, sizeof(sp_table)), dictionary_forget_files};
    dictionary_file *file =
        slot->state ? sp_table_add(slot->state, path->bytes, path->size, sizeof *file) : NULL;
    if (!file)
        sp_fail_memory(vm);
    return file;
}

static void dictionary_load(sp_vm *vm, dictionary_file *file, const sp_string *path) {
    if (memchr(path->bytes, '\0', path->size))
        sp_fail(vm, "the name of a word list cannot hold a NUL character");
    char *name = sp_scratch_zeroed(vm, (size_t)path->size + 1, 1);
    memcpy(name, path->bytes, path->size);
    sp_buffer_clear(&file->image);
    sp_buffer_clear(&file->error);
    sp_buffer_clear(&file->repeat_warnings);
    sp_word_list list = {.path = name,
                         .error = &file->error,
                         .warnings = &file->warnings,
                         .repeat_warnings = &file->repeat_warnings};
    bool was_read = sp_word_list_read(&list);
    file->loaded = was_read && sp_word_list_build(&list, &file->image);
    file->is_faulty = !was_read && !list.may_recover && !file->error.failed;
    sp_word_list_free(&list);
    sp_dictionary_pass_on_warnings(vm, &file->warnings);
}

sp_dictionary *sp_dictionary_computed(sp_vm *vm, const sp_string *path) {
    dictionary_file *file = dictionary_find_file(vm, path);
    if (!file->loaded && !file->is_faulty)
        dictionary_load(vm, file, path);
    if (!file->loaded && file->error.failed)
        sp_fail_memory(vm);
    if (!file->loaded)
        sp_fail(vm, "%s", sp_buffer_text(&file->error));
    if (!file->dictionary) {
        file->dictionary = dictionary_open(vm, file->image.bytes);
        file->dictionary->repeat_warnings = &file->repeat_warnings;
    }
    return file->dictionary;
}
