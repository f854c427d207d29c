/* Reads and parses a program's file and every file that it imports, each once, however many routes
 * or cycles lead to it. */
#include "frontend/module.h"
#include "frontend/source.h"
#include "runtime/core/text/decode.h"

#include <sys/stat.h>

typedef struct loader {
    arena *memory;
    diagnostics *report;
    const embedded_file *standard_files, *copies, *unsaved;
    bool regular_files_only;
    module_list modules;
    name_table loaded; /* Modules, by standard name or by device and inode. */
} loader;

const embedded_file *embedded_file_named(const embedded_file *files, const char *name) {
    for (; files && files->name; files++)
        if (strcmp(files->name, name) == 0)
            return files;
    return NULL;
}

const char *module_standard_name(arena *memory, const embedded_file *file) {
    const char *dot = strrchr(file->name, '.');
    if (!dot || strcmp(dot, MODULE_EXTENSION) != 0)
        return NULL;
    return arena_copy(memory, file->name, (size_t)(dot - file->name));
}

static module *add_module(loader *files, const char *identity, source_file *file) {
    module *unit = ARENA_NEW(files->memory, module);
    unit->file = file;
    file->index = files->modules.count;
    LIST_ADD(files->memory, files->modules, unit);
    names_add(files->memory, &files->loaded, identity, unit);
    module_parse(files->report, unit);
    return unit;
}

static bool is_same_file(const char *path, const char *other) {
    struct stat one, two;
    if (strcmp(path, other) == 0)
        return true;
    return stat(path, &one) == 0 && stat(other, &two) == 0 && one.st_dev == two.st_dev &&
           one.st_ino == two.st_ino;
}

/* The text to take in place of the file at this path, or NULL. */
static const embedded_file *find_copy(const loader *files, const char *path) {
    const embedded_file *exact = embedded_file_named(files->unsaved, path);
    if (exact)
        return exact;
    for (const embedded_file *file = files->unsaved; file && file->name; file++)
        if (is_same_file(path, file->name))
            return file;
    return embedded_file_named(files->copies, path);
}

static const char *identify(const loader *files, const char *path) {
    arena *memory = files->memory;
    const embedded_file *copy = find_copy(files, path);
    if (copy)
        return arena_format(memory, "%p", (const void *)copy->bytes);
    struct stat status;
    if (stat(path, &status) != 0)
        return NULL;
    return arena_format(memory, "%jx:%jx", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
}

/* NULL if the file cannot be read, and then `cause` says why. */
static module *load_file(loader *files, const char *path, const char **cause) {
    const char *identity = identify(files, path);
    module *unit = identity ? names_find(&files->loaded, identity) : NULL;
    if (unit) {
        if (strcmp(path, unit->file->path) != 0)
            LIST_ADD(files->memory, files->report->other_paths, path);
        return unit;
    }
    const embedded_file *copy = find_copy(files, path);
    const char *refusal = files->regular_files_only && !copy ? source_irregular_cause(path) : NULL;
    if (refusal) {
        *cause = refusal;
        return NULL;
    }
    sp_buffer *text = arena_buffer(files->memory), *message = arena_buffer(files->memory);
    if (copy)
        sp_buffer_add(text, copy->bytes, copy->size);
    bool read = copy || sp_read_text_file(path, SOURCE_MAX_SIZE, text, message);
    const char *bytes = sp_buffer_text(text);
    *cause = sp_buffer_text(message);
    if (text->failed || message->failed)
        arena_give_up(files->memory);
    if (!read)
        return NULL;
    source_file *file = source_create(files->memory, path, bytes, text->size);
    file->path = path;
    if (message->size > 0)
        diagnose_warning(files->report, (position){file, POSITION_WHOLE_FILE}, "%s", *cause);
    return add_module(files, identity ? identity : path, file);
}

/* Takes `std/tokens` and `std/tokens.spl` alike. */
static module *load_standard(loader *files, const char *wanted) {
    for (const embedded_file *file = files->standard_files; file && file->name; file++) {
        const char *name = module_standard_name(files->memory, file);
        if (!name || (strcmp(wanted, name) != 0 && strcmp(wanted, file->name) != 0))
            continue;
        module *unit = names_find(&files->loaded, name);
        if (!unit) {
            source_file *text = source_create(files->memory, name, file->bytes, file->size);
            unit = add_module(files, name, text);
            unit->is_standard = true;
        }
        return unit;
    }
    return NULL;
}

/* The end of the message for an import that failed. */
static hint advise(loader *files, position at, const char *wanted, const char *path) {
    arena *memory = files->memory;
    sp_suggestion search = {.wanted = wanted};
    const char *prefixed = arena_format(memory, MODULE_STANDARD_PREFIX "%s", wanted);
    for (const embedded_file *file = files->standard_files; file && file->name; file++) {
        const char *name = module_standard_name(memory, file);
        if (name && strcmp(name, prefixed) == 0)
            search = (sp_suggestion){wanted, name, 0};
        else if (name)
            sp_suggest(&search, name);
    }
    if (identify(files, arena_format(memory, "%s" MODULE_EXTENSION, path)))
        search.best = arena_format(memory, "%s" MODULE_EXTENSION, wanted);
    return diagnostics_suggest(memory, at, &search);
}

static bool is_in_std(const char *name) {
    return strncmp(name, MODULE_STANDARD_PREFIX, strlen(MODULE_STANDARD_PREFIX)) == 0;
}

/* A name in std/ with no extension is always a standard module; any other may be the user's. */
static module *load_import(loader *files, const module *importer, const expression *literal) {
    const char *wanted = literal->string.bytes, *cause = "there is no such standard module";
    if (literal->string.size == 0 || strlen(wanted) != literal->string.size) {
        diagnose_error(files->report, literal->at, "this is not the name of a file");
        return NULL;
    }
    const char *path = source_relative_path(files->memory, importer->file, wanted);
    bool in_std = is_in_std(wanted);
    bool has_extension = strchr(wanted, '.');
    module *unit = NULL;
    if (importer->is_standard) {
        unit = load_standard(files, in_std ? wanted : path);
    } else {
        if (!in_std || has_extension)
            unit = load_file(files, path, &cause);
        /* A file that exists but cannot be read is an error, and no reason to look further. */
        if (!unit && (!has_extension || !identify(files, path)))
            unit = load_standard(files, wanted);
    }
    if (!unit) {
        hint advice = advise(files, literal->at, wanted, path);
        diagnostic *entry = diagnose_error(files->report, literal->at, "cannot import '%s': %s%s",
                                           wanted, cause, advice.text);
        entry->fix = advice.fix;
        LIST_ADD(files->memory, files->report->missing_files, path);
    }
    return unit;
}

static void load_imports(loader *files, module *importer) {
    name_table seen = {0};
    for (size_t i = 0; i < importer->import_paths.count; i++) {
        module *unit = load_import(files, importer, importer->import_paths.items[i]);
        if (!unit) {
            importer->lost_import = true;
        } else if (unit != importer && !names_find(&seen, unit->file->name)) {
            names_add(files->memory, &seen, unit->file->name, unit);
            LIST_ADD(files->memory, importer->imports, unit);
        }
    }
}

/* NULL after an error. */
static module *load_root(loader *files, program_root root) {
    arena *memory = files->memory;
    const char *identity = identify(files, root.path);
    if (root.text) {
        source_file *file = source_create(memory, root.path, root.text, strlen(root.text));
        file->path = root.path;
        return add_module(files, identity ? identity : root.path, file);
    }
    const char *cause = "there is no such file or standard module";
    bool is_standard = !identity && is_in_std(root.path);
    module *unit =
        is_standard ? load_standard(files, root.path) : load_file(files, root.path, &cause);
    if (!unit) {
        position at = {source_create(memory, root.path, "", 0), POSITION_WHOLE_FILE};
        diagnose_error(files->report, at, "cannot read the program: %s%s", cause,
                       identity ? "" : advise(files, at, root.path, root.path).text);
        LIST_ADD(memory, files->report->missing_files, root.path);
    }
    return unit;
}

program *frontend_load_root(diagnostics *report, program_root root,
                            const embedded_file *standard_files) {
    loader files = {.memory = report->memory, .report = report, .standard_files = standard_files};
    files.copies = root.copies;
    files.unsaved = root.unsaved;
    files.regular_files_only = root.regular_files_only;
    module *first = load_root(&files, root);
    if (!first)
        return ARENA_NEW(files.memory, program);
    first->needs_main = !root.may_be_module;
    /* The list grows as it is walked, so a long chain of imports costs no stack. */
    for (size_t i = 0; i < files.modules.count; i++)
        load_imports(&files, files.modules.items[i]);
    return modules_check(report, files.modules, standard_files, root.regular_files_only);
}
