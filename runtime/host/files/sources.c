/* Takes the inputs of a command line, and gives a list of files, each with its format. A file that
 * cannot be read stays in the list, so that it is reported in its turn. */
#include "runtime/core/memory/memory.h"
#include "runtime/host/run.h"

#include <ctype.h>
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <strings.h>
#include <unistd.h>

/* How much of a file is read to tell whether it is text. */
#define SOURCES_SAMPLE_SIZE 4096
/* The same to tell the format of an `.xml` or `.json` file, which may show only after a text. */
#define SP_MAX_FORMAT_SAMPLE (1 << 20)

typedef struct SP_SPARSE sources_walk {
    sp_sources *sources;
    const sp_options *options;
    sp_console *console;
    sp_buffer list, path;
    sp_input sample;
    sp_slice telling; /* The sample of the current file, if its format may be told from that. */
    size_t relative;
    sp_table companions;
    sp_identity output; /* A folder that is not entered. */
    size_t passed_over, binary_count;
    bool tells_by_content; /* Some format knows its files by how they start. */
    bool has_companions;   /* Some source is in a format that has them. */
    bool failed;
} sources_walk;

/* A folder that is being read, and those around it. */
typedef struct sources_folder {
    sp_identity identity;
    const struct sources_folder *outer;
} sources_folder;

static sp_identity sources_identify(const struct stat *status) {
    return (sp_identity){(uint64_t)status->st_dev, (uint64_t)status->st_ino};
}

static bool sources_are_same(sp_identity left, sp_identity right) {
    return left.device == right.device && left.inode == right.inode;
}

void sp_sources_protect(sp_sources *sources, const struct stat *status) {
    sp_identity identity = sources_identify(status);
    if (S_ISREG(status->st_mode))
        sp_table_add(&sources->inputs, &identity, sizeof identity, 0);
}

bool sp_sources_include(const sp_sources *sources, const struct stat *status) {
    sp_identity identity = sources_identify(status);
    return sp_table_find(&sources->inputs, &identity, sizeof identity) != NULL;
}

void sp_path_with_extension(sp_buffer *out, const char *path, const char *extensions) {
    out->size = 0;
    sp_buffer_add(out, path, (size_t)(sp_path_extension(path) - path));
    sp_buffer_add(out, extensions, strcspn(extensions, " "));
}

const char *sp_path_beside(sp_buffer *out, const char *path, const char *extensions) {
    sp_path_with_extension(out, path, extensions);
    if (out->failed || access(sp_buffer_text(out), F_OK) == 0)
        return sp_buffer_text(out);
    for (size_t i = out->size - strcspn(extensions, " "); i < out->size; i++)
        out->bytes[i] = (char)toupper((unsigned char)out->bytes[i]);
    if (access(sp_buffer_text(out), F_OK) != 0)
        sp_path_with_extension(out, path, extensions);
    return sp_buffer_text(out);
}

/* Whether files with this extension may be in one of several formats. */
static bool sources_is_ambiguous(const char *path) {
    static const char *const extensions[] = {".xml", ".xml.gz", ".json", ".json.gz"};
    for (size_t i = 0; i < SP_COUNT(extensions); i++)
        if (strcasecmp(sp_path_extension(path), extensions[i]) == 0)
            return true;
    return false;
}

/* Reads the start of the current file into `walk->sample`, and gives 0 or an error number. What is
 * wrong with the content is left for the real reading to report. */
static int sources_sample(sources_walk *walk, size_t size) {
    const char *path = sp_buffer_text(&walk->path);
    const sp_format *format = walk->options->from ? walk->options->from : sp_format_of_path(path);
    if (format == NULL)
        format = &sp_none_format;
    const sp_format *wrapper = sp_wrapper_of_path(path);
    if (sp_compression_absence(wrapper) != NULL)
        return 0;
    sp_input *sample = &walk->sample;
    sample->descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (sample->descriptor < 0)
        return errno;
    sample->compression = wrapper->compression;
    sample->decoder.named = walk->options->encoding;
    sample->decoder.find_declaration = format->find_encoding;
    sp_input_sample(sample, size);
    close(sample->descriptor);
    return sample->error_number;
}

static const sp_format *sources_choose_format(sources_walk *walk) {
    if (walk->options->from != NULL)
        return walk->options->from;
    if (walk->tells_by_content && walk->telling.size > 0) {
        const sp_format *claimant;
        for (size_t i = 0; (claimant = sp_format_at(i)) != NULL; i++)
            if (claimant->claims != NULL && claimant->claims(walk->telling))
                return claimant;
    }
    const sp_format *format = sp_format_of_path(sp_buffer_text(&walk->path));
    if (format != NULL && (format->read != NULL || sp_format_is_left_out(format)))
        return format;
    return sp_format_named("text");
}

static bool sources_is_auxiliary(const char *name, sp_slice sample) {
    const sp_format *format;
    for (size_t i = 0; (format = sp_format_at(i)) != NULL; i++)
        if (format->is_auxiliary != NULL && format->is_auxiliary(name, sample))
            return true;
    return false;
}

static bool sources_is_companion(const sp_format *format, const char *path) {
    return format->companion_extension != NULL &&
           strcasecmp(sp_path_extension(path), format->companion_extension) == 0;
}

/* Gives the source its own copies of the path, which may be NULL, and of the name. */
static void sources_name(sources_walk *walk, sp_source *source, const char *path) {
    const char *shown = path != NULL ? path : "<stdin>";
    size_t size = strlen(shown);
    sp_buffer name = {0};
    sp_add_printable(&name, shown, size);
    sp_buffer_add_byte(&name, '\0');
    char *copy = path != NULL ? sp_allocate(size + 1, 1) : NULL;
    walk->failed |= name.failed || (path != NULL && copy == NULL);
    source->name = name.bytes;
    source->path = copy != NULL ? memcpy(copy, shown, size + 1) : NULL;
}

static void sources_add(sources_walk *walk, const char *path, const struct stat *status,
                        int error) {
    sp_source source = {.relative = walk->relative,
                        .format = sources_choose_format(walk),
                        .wrapper = sp_wrapper_of_path(path),
                        .identity = sources_identify(status),
                        .size = (uint64_t)status->st_size,
                        .is_regular = S_ISREG(status->st_mode),
                        .error = error};
    if (!sp_buffer_reserve(&walk->list, sizeof source))
        return;
    sources_name(walk, &source, path);
    sp_buffer_add(&walk->list, &source, sizeof source);
    sp_sources_protect(walk->sources, status);
    if (source.format->companion_extension != NULL)
        walk->has_companions = true;
}

static void sources_visit(sources_walk *walk, const sources_folder *outer);

/* Gives 0 or an error number. */
static int sources_list_folder(const char *path, sp_table *names) {
    DIR *folder = opendir(path);
    if (folder == NULL)
        return errno;
    const struct dirent *entry;
    for (errno = 0; (entry = readdir(folder)) != NULL; errno = 0)
        if (strcmp(entry->d_name, ".") != 0 && strcmp(entry->d_name, "..") != 0)
            sp_table_add(names, entry->d_name, strlen(entry->d_name), 0);
    int error = errno;
    closedir(folder);
    sp_table_sort(names);
    return names->failed ? ENOMEM : error;
}

static void sources_enter(sources_walk *walk, const struct stat *status,
                          const sources_folder *outer) {
    sources_folder folder = {sources_identify(status), outer};
    for (const sources_folder *around = outer; around != NULL; around = around->outer)
        if (sources_are_same(around->identity, folder.identity) ||
            sources_are_same(walk->output, folder.identity))
            return;
    sp_buffer *path = &walk->path;
    sp_table names = {0};
    int error = sources_list_folder(sp_buffer_text(path), &names);
    if (error != 0)
        sources_add(walk, sp_buffer_text(path), status, error);
    if (path->bytes[path->size - 1] != '/')
        sp_buffer_add_byte(path, '/');
    size_t size = path->size;
    walk->relative = outer == NULL ? size : walk->relative;
    for (size_t i = 0; i < names.count && error == 0; i++) {
        path->size = size;
        sp_buffer_add_text(path, names.entries[i]->name.bytes);
        if (names.entries[i]->name.bytes[0] == '.')
            walk->passed_over++;
        else if (!path->failed)
            sources_visit(walk, &folder);
    }
    sp_table_free(&names);
}

static void sources_visit(sources_walk *walk, const sources_folder *outer) {
    const char *path = sp_buffer_text(&walk->path);
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (!exists)
        status = (struct stat){0};
    if (S_ISDIR(status.st_mode)) {
        walk->sources->has_folder = true;
        sources_enter(walk, &status, outer);
        return;
    }
    bool in_folder = outer != NULL;
    size_t sample_size = in_folder ? SOURCES_SAMPLE_SIZE : 0;
    if (walk->tells_by_content && (in_folder || walk->options->from == NULL) &&
        sources_is_ambiguous(path))
        sample_size = SP_MAX_FORMAT_SAMPLE;
    walk->sample = (sp_input){.bytes = "", .line = 1};
    int error = S_ISREG(status.st_mode) && sample_size > 0 ? sources_sample(walk, sample_size) : 0;
    bool is_document = true;
    if (walk->tells_by_content) {
        bool tells = sample_size == SP_MAX_FORMAT_SAMPLE;
        walk->telling = (sp_slice){walk->sample.bytes, tells ? walk->sample.size : 0};
        is_document = !in_folder || !sources_is_auxiliary(strrchr(path, '/') + 1, walk->telling);
    }
    if (in_folder && exists && !S_ISREG(status.st_mode))
        walk->passed_over++;
    else if (in_folder && sp_input_is_binary(&walk->sample))
        walk->binary_count++;
    else if (is_document)
        sources_add(walk, path, &status, error);
    walk->telling.size = 0;
    sp_input_free(&walk->sample);
}

static void sources_take(sources_walk *walk, const char *input) {
    walk->path.size = 0;
    if (strcmp(input, "-") == 0) {
        struct stat status = {0};
        fstat(STDIN_FILENO, &status);
        sources_add(walk, NULL, &status, 0);
        return;
    }
    const char *slash = strrchr(input, '/');
    size_t before = walk->list.size;
    walk->relative = slash != NULL ? (size_t)(slash + 1 - input) : 0;
    sp_buffer_add_text(&walk->path, input);
    sources_visit(walk, NULL);
    if (walk->list.size == before && !walk->list.failed)
        sp_console_say(walk->console, SP_SEVERITY_WARNING, "there are no documents in '%s'", input);
}

/* Notes the file that is read along with the source, so that it is not also read by itself. */
static void sources_note_companion(sources_walk *walk, const sp_source *source) {
    const sp_format *format = source->format;
    struct stat status;
    if (source->path == NULL || format->companion_extension == NULL ||
        sources_is_companion(format, source->path) ||
        stat(sp_path_beside(&walk->path, source->path, format->companion_extension), &status) != 0)
        return;
    sp_identity identity = sources_identify(&status);
    sp_table_add(&walk->companions, &identity, sizeof identity, 0);
    sp_sources_protect(walk->sources, &status);
}

/* A source that was named by its companion gets the name of its main file. */
static void sources_rename_companion(sources_walk *walk, sp_source *source) {
    if (source->path == NULL || !sources_is_companion(source->format, source->path))
        return;
    const char *path = sp_path_beside(&walk->path, source->path, source->format->extensions);
    struct stat status;
    if (stat(path, &status) == 0)
        sp_sources_protect(walk->sources, &status);
    sp_free(source->path);
    sp_free(source->name);
    sources_name(walk, source, path);
}

/* Takes the companions of other sources off the list. False if there is no memory. */
static bool sources_pair(sp_sources *sources) {
    sources_walk walk = {.sources = sources};
    for (size_t i = 0; i < sources->count; i++)
        sources_note_companion(&walk, &sources->items[i]);
    size_t kept = 0;
    for (size_t i = 0; i < sources->count; i++) {
        sp_source source = sources->items[i];
        if (sp_table_find(&walk.companions, &source.identity, sizeof source.identity) != NULL) {
            sp_free(source.path);
            sp_free(source.name);
        } else {
            sources_rename_companion(&walk, &source);
            sources->items[kept++] = source;
        }
    }
    sources->count = kept;
    bool failed = walk.failed || walk.path.failed || walk.companions.failed;
    sp_buffer_free(&walk.path);
    sp_table_free(&walk.companions);
    return !failed;
}

static uint64_t sources_total_size(const sp_sources *sources) {
    uint64_t size = 0;
    for (size_t i = 0; i < sources->count; i++) {
        if (!sources->items[i].is_regular || sources->items[i].wrapper != &sp_none_format)
            return 0;
        size += sources->items[i].size;
    }
    return size;
}

bool sp_sources_gather(sp_sources *sources, const sp_options *options, sp_console *console) {
    *sources = (sp_sources){0};
    sources_walk walk = {.sources = sources, .options = options, .console = console};
    const sp_format *format;
    for (size_t i = 0; (format = sp_format_at(i)) != NULL; i++) {
        if (format->claims != NULL)
            walk.tells_by_content = true;
        if (format->is_auxiliary != NULL)
            walk.tells_by_content = true;
    }
    struct stat status;
    if (options->output != NULL && stat(options->output, &status) == 0)
        walk.output = sources_identify(&status);
    for (size_t i = 0; i < SP_WORD_COUNT(options->inputs); i++)
        sources_take(&walk, SP_WORDS(options->inputs)[i]);
    if (SP_WORD_COUNT(options->inputs) == 0)
        sources_take(&walk, "-");
    sources->items = (sp_source *)(void *)walk.list.bytes;
    sources->count = walk.list.size / sizeof(sp_source);
    if (walk.has_companions && !sources_pair(sources))
        walk.failed = true;
    sources->size = sources_total_size(sources);
    if (walk.passed_over > 0)
        sp_console_say(console, SP_SEVERITY_WARNING,
                       "hidden and special files in a folder are not read; left out: %zu",
                       walk.passed_over);
    if (walk.binary_count > 0)
        sp_console_say(console, SP_SEVERITY_WARNING,
                       "binary files in a folder are not read; left out: %zu", walk.binary_count);
    bool failed = walk.failed || walk.list.failed || walk.path.failed || sources->inputs.failed;
    sp_buffer_free(&walk.path);
    return !failed;
}

void sp_sources_free(sp_sources *sources) {
    for (size_t i = 0; i < sources->count; i++) {
        sp_free(sources->items[i].path);
        sp_free(sources->items[i].name);
    }
    sp_free(sources->items);
    sp_table_free(&sources->inputs);
}
