/* Hands each literal to its function in prepare.h, and keeps the image that comes back. */
#include "codegen/emit/literals.h"

#include "codegen/automaton/traits.h"
#include "codegen/emit/text.h"
#include "codegen/prepare.h"
#include "frontend/source.h"

#include <strings.h>
#include <unistd.h>

/* Each foreseen pattern adds to the time of compiling, and may never be used. */
enum { MAX_FORESEEN = 8192 };

typedef struct literal_kind {
    parameter_kind kind;
    const char *prefix;
    bool (*prepare)(preparation *job);
} literal_kind;

static const literal_kind literal_kinds[] = {
    {PARAMETER_REGEX, "sp_regex", prepare_regex},
    {PARAMETER_DICTIONARY, "sp_dictionary", prepare_dictionary},
    {PARAMETER_SPAN_PATTERN, "sp_span_pattern", prepare_span_pattern},
    {PARAMETER_TREE_PATTERN, "sp_tree_pattern", prepare_tree_pattern},
};

static const literal_kind *find_kind(parameter_kind kind) {
    for (size_t i = 0; i < SP_COUNT(literal_kinds); i++)
        if (literal_kinds[i].kind == kind)
            return &literal_kinds[i];
    return NULL;
}

const char *literal_prefix(parameter_kind kind) {
    const literal_kind *found = find_kind(kind);
    return found ? found->prefix : NULL;
}

static literal *new_literal(arena *memory, parameter_kind kind, constant *source) {
    literal *made = ARENA_NEW(memory, literal);
    made->kind = kind;
    made->source = source;
    made->fields = arena_buffer(memory);
    made->names = arena_buffer(memory);
    made->warnings = arena_buffer(memory);
    made->repeat_warnings = arena_buffer(memory);
    made->error = arena_buffer(memory);
    return made;
}

static bool lacks_memory(const literal *made) {
    return made->fields->failed || made->names->failed || made->warnings->failed ||
           made->repeat_warnings->failed || made->error->failed;
}

static void run(literal_table *table, preparation job, literal *made) {
    arena *memory = table->report->memory;
    sp_buffer *image = arena_buffer(memory);
    job.memo = table->memo = table->memo ? table->memo : arena_buffer(memory);
    made->is_sound = find_kind(made->kind)->prepare(&job);
    *image = job.image;
    made->image = (sp_slice){image->bytes, image->size};
    *made->fields = job.fields;
    *made->names = job.names;
    made->backtracker = job.backtracker;
    made->engine = job.engine;
    *made->warnings = job.warnings;
    *made->repeat_warnings = job.repeat_warnings;
    *made->error = job.error;
    made->error_offset = job.error_offset;
    if (image->failed)
        arena_give_up(memory);
}

static bool is_standard_list(const literal_table *table, const preparation *job) {
    const embedded_file *list = embedded_file_named(table->standard_files, job->source);
    return list && list->bytes == job->contents;
}

/* Takes the results from the table that was made when Spaniel was built. False if it has none. */
static bool recall(const literal_table *table, const preparation *job, literal *made) {
    /* A word list on the disk may have the path of a standard one, and other terms. */
    bool may_recall =
        made->kind == PARAMETER_DICTIONARY ? is_standard_list(table, job) : table->optimises;
    sp_slice source = {job->source, job->size};
    const prepared_literal *known =
        may_recall ? prepared_find(table->prepared, (int)made->kind, source) : NULL;
    if (!known)
        return false;
    made->is_sound = true;
    made->image = known->image;
    sp_buffer_add_text(made->fields, known->fields);
    sp_buffer_add_text(made->names, known->names);
    sp_buffer_add_text(made->warnings, known->warnings);
    sp_buffer_add_text(made->repeat_warnings, known->repeat_warnings);
    made->backtracker = known->backtracker;
    made->engine = known->engine;
    return true;
}

prepared_literal literal_as_prepared(const literal *entry) {
    return (prepared_literal){.kind = (int)entry->kind,
                              .source = entry->prepared_source,
                              .image = entry->image,
                              .fields = sp_buffer_text(entry->fields),
                              .names = sp_buffer_text(entry->names),
                              .warnings = sp_buffer_text(entry->warnings),
                              .repeat_warnings = sp_buffer_text(entry->repeat_warnings),
                              .backtracker = entry->backtracker,
                              .engine = entry->engine};
}

/* A word list is found from the file that names it, which may be a standard module. Failing that, a
 * name such as `std/parts/names.txt` is a standard list, which any file may use. That is how a copy
 * of a module reaches a list that is made when Spaniel is built. */
static preparation describe_word_list(literal_table *table, const source_file *file,
                                      const constant *name) {
    const char *path = source_relative_path(table->report->memory, file, name->bytes);
    const embedded_file *list =
        embedded_file_named(file->path ? table->copies : table->standard_files, path);
    if (!list && (!file->path || access(path, F_OK) != 0))
        list = embedded_file_named(table->standard_files, name->bytes);
    if (!list)
        return (preparation){.source = path, .size = strlen(path)};
    return (preparation){.source = list->name,
                         .size = strlen(list->name),
                         .contents = list->bytes,
                         .contents_size = list->size};
}

/* Literals are used before any is merely checked, so one that needs an image always gets it. */
static literal *prepare(literal_table *table, parameter_kind kind, const source_file *file,
                        constant *source, bool used) {
    arena *memory = table->report->memory;
    preparation job = {.source = source->bytes, .size = source->size};
    if (kind == PARAMETER_DICTIONARY)
        job = describe_word_list(table, file, source);
    job.wants_image = used && (table->optimises || kind == PARAMETER_DICTIONARY);

    const constant *identity = constant_intern(table->constants, job.source, job.size);
    const char *key =
        arena_format(memory, "%c%p%p", kind, (const void *)identity, (const void *)job.contents);
    literal *found = names_find(&table->by_source, key);
    if (!found) {
        found = new_literal(memory, kind, source);
        found->prepared_source = (sp_slice){job.source, job.size};
        found->path = kind == PARAMETER_DICTIONARY && !job.contents ? job.source : NULL;
        names_add(memory, &table->by_source, key, found);
        if (found->path)
            LIST_ADD(memory, table->paths, found->path);
        if (!recall(table, &job, found))
            run(table, job, found);
        if (lacks_memory(found))
            arena_give_up(memory);
    }
    return found;
}

static void report_warnings(literal_table *table, sp_buffer *lines, position at) {
    for (const char *line = sp_buffer_text(lines); *line;) {
        size_t size = strcspn(line, "\n");
        diagnose_warning(table->report, at, "%.*s", (int)size, line);
        line += size + (line[size] == '\n');
    }
}

static void report_faults(literal_table *table, const literal *entry, const expression *written) {
    report_warnings(table, entry->warnings, written->at);
    if (entry->is_sound)
        return;
    position at = source_within_string(written, entry->error_offset);
    /* To the language, a pattern that is joined from parts is computed, and fails when it runs. */
    if (written->string.is_computed)
        diagnose_warning(table->report, at, "this must fail: %s", sp_buffer_text(entry->error));
    else
        diagnose_error(table->report, at, "%s", sp_buffer_text(entry->error));
}

static bool holds_nul(const constant *source) {
    return strlen(source->bytes) != source->size;
}

void literal_check(literal_table *table, parameter_kind kind, const expression *written) {
    constant *source =
        constant_intern(table->constants, written->string.bytes, written->string.size);
    if (kind == PARAMETER_DICTIONARY && holds_nul(source))
        diagnose_error(table->report, written->at, "this is not the name of a file");
    else
        report_faults(table, prepare(table, kind, written->at.file, source, false), written);
}

void literal_check_repeats(literal_table *table, const expression *written) {
    constant *source =
        constant_intern(table->constants, written->string.bytes, written->string.size);
    if (holds_nul(source))
        return;
    literal *list = prepare(table, PARAMETER_DICTIONARY, written->at.file, source, false);
    report_warnings(table, list->repeat_warnings, written->at);
}

bool literal_has_column(const literal *list, const char *field) {
    for (const char *line = sp_buffer_text(list->fields); *line;) {
        size_t size = strcspn(line, "\n");
        if (strncasecmp(line, field, size) == 0 && (!field[size] || strcmp(field + size, "_") == 0))
            return true;
        line += size + (line[size] == '\n');
    }
    return false;
}

static void note_fields(literal_table *table, const literal *entry) {
    for (const char *line = sp_buffer_text(entry->fields); *line;) {
        size_t size = strcspn(line, "\n");
        vocabulary_add(table->set_fields, table->constants, line, size);
        line += size + (line[size] == '\n');
    }
}

static void add_image(literal_table *table, sp_slice image, size_t slot) {
    arena *memory = table->report->memory;
    data_object object = {arena_format(memory, "image_%zu", slot), image.bytes, image.size};
    LIST_ADD(memory, table->images, object);
}

static void mark_used(literal_table *table, literal *entry) {
    if (entry->name)
        return;
    entry->slot = table->slot_count++;
    entry->name = arena_format(table->report->memory, "literal_%zu", entry->slot);
    LIST_ADD(table->report->memory, table->used, entry);
    constant_string(table->constants, entry->source);
    if (entry->image.size > 0)
        add_image(table, entry->image, entry->slot);
    /* A column must not become a symbol: `State` fills `state` only if it is none. */
    if (entry->kind != PARAMETER_DICTIONARY)
        note_fields(table, entry);
}

const literal *literal_use(literal_table *table, parameter_kind kind, const expression *argument,
                           constant *source) {
    bool is_written_out = argument->kind == EXPRESSION_STRING;
    if (kind == PARAMETER_DICTIONARY && (!is_written_out || holds_nul(source)))
        return NULL;
    literal *entry = prepare(table, kind, argument->at.file, source, true);
    if (is_written_out)
        report_faults(table, entry, argument);
    if (!entry->is_sound)
        return NULL;
    mark_used(table, entry);
    return entry;
}

bool literals_foresee(literal_table *table, const string_set *patterns) {
    bool has_any = false;
    for (size_t i = 0; i < patterns->strings.count && table->foreseen_count < MAX_FORESEEN; i++) {
        sp_slice text = patterns->strings.items[i];
        constant *source = constant_intern(table->constants, text.bytes, text.size);
        literal *entry = prepare(table, PARAMETER_REGEX, NULL, source, true);
        if (!entry->is_sound)
            continue;
        mark_used(table, entry);
        constant_symbol(table->constants, source);
        table->foreseen_count += !entry->is_foreseen;
        entry->is_foreseen = true;
        has_any = true;
    }
    return has_any;
}

const literal *literal_in_rule(literal_table *table, parameter_kind kind, position at,
                               constant *source, bool used) {
    if (kind == PARAMETER_DICTIONARY && holds_nul(source)) {
        diagnose_error(table->report, at, "this is not the name of a file");
        return NULL;
    }
    literal *entry = prepare(table, kind, at.file, source, used);
    report_warnings(table, entry->warnings, at);
    if (!entry->is_sound) {
        diagnose_error(table->report, at, "%s", sp_buffer_text(entry->error));
        return NULL;
    }
    if (used)
        mark_used(table, entry);
    return entry;
}

size_t literals_add_image(literal_table *table, sp_slice image) {
    add_image(table, image, table->slot_count);
    return table->slot_count++;
}

static void write_foreseen(const literal_table *table, sp_buffer *out) {
    sp_buffer_format(
        out, "static const sp_literal *const spaniel_foreseen[SP_FIRST_PROGRAM_SYMBOL + %zu] = {\n",
        table->constants->symbols.count);
    for (size_t i = 0; i < table->used.count; i++) {
        const literal *entry = table->used.items[i];
        if (entry->is_foreseen)
            sp_buffer_format(out, "    [%s] = &%s,\n", entry->source->symbol, entry->name);
    }
    sp_buffer_add_text(out, "};\n\n");
}

static void write_traits(const sp_automaton *image, sp_buffer *out) {
    if (automaton_may_thrash(image))
        sp_buffer_add_text(out, ", .may_thrash = true");
    if (automaton_may_run(image))
        sp_buffer_add_text(out, ", .may_run = true");
}

void literals_write(const literal_table *table, sp_buffer *out) {
    for (size_t i = 0; i < table->used.count; i++) {
        const literal *entry = table->used.items[i];
        size_t slot = entry->slot;
        sp_buffer_format(out, "static const sp_literal %s = {.slot = %zu, .source = &%s",
                         entry->name, slot, entry->source->name);
        if (entry->image.size > 0)
            sp_buffer_format(out, ", .image = &image_%zu, .image_size = %zu", slot,
                             entry->image.size);
        if (entry->kind == PARAMETER_REGEX && entry->image.size > 0)
            write_traits((const void *)entry->image.bytes, out);
        if (entry->backtracker)
            sp_buffer_format(out, ", .backtracker = %s", entry->backtracker);
        sp_buffer_add_text(out, "};\n");
    }
    if (table->used.count > 0)
        sp_buffer_add_byte(out, '\n');
    if (table->foreseen_count > 0)
        write_foreseen(table, out);
}
