/* The whole compiler's messages, the files of a workspace, and the standard modules as files. */
#include "codegen/driver/editor/services.h"

#include "codegen/codegen.h"
#include "codegen/driver/embedded.h"
#include "codegen/driver/sources/program_search.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static diagnostics *check(arena *memory, program_root root, path_list *files) {
    codegen_options options = {.memory = memory,
                               .standard_files = embedded_standard(),
                               .prepared = embedded_literals(),
                               .unsaved = root.unsaved,
                               .may_be_module = root.may_be_module,
                               .regular_files_only = root.regular_files_only,
                               .check_only = true};
    sp_buffer *paths = arena_buffer(memory);
    codegen_result result = {0};
    codegen_compile(root.path, &options, &result);
    sp_buffer_add(paths, result.files.bytes, result.files.size);
    diagnostics *report = result.report;
    codegen_result_free(&result);
    if (!report || paths->failed)
        arena_give_up(memory);
    for (size_t at = 0; at < paths->size; at += strlen(paths->bytes + at) + 1)
        LIST_ADD(memory, *files, paths->bytes + at);
    return report;
}

static void list_sources(arena *memory, const char *folder, path_list *files) {
    words found = {0};
    program_search_quietly(memory, folder, ".spl", &found);
    for (size_t i = 0; i < found.count; i++)
        LIST_ADD(memory, *files, found.items[i]);
}

static void make_parent_folders(char *path) {
    for (char *slash = path; (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(path, 0700);
        *slash = '/';
    }
}

/* The file is read-only, and gets its name only once it is whole. */
static bool write_copy(arena *memory, char *path, const embedded_file *file) {
    if (access(path, R_OK) == 0)
        return true;
    make_parent_folders(path);
    char *draft = arena_format(memory, "%s.XXXXXX", path);
    int descriptor = mkstemp(draft);
    if (descriptor < 0)
        return false;
    bool written = write(descriptor, file->bytes, file->size) == (ssize_t)file->size &&
                   fchmod(descriptor, 0444) == 0;
    written &= close(descriptor) == 0;
    if (written && rename(draft, path) == 0)
        return true;
    unlink(draft);
    return false;
}

/* The standard modules are inside the command, so they are copied to the user's cache. The folder
 * is named after their contents, and so each version of Spaniel shows its own. */
static const char *standard_folder(arena *memory) {
    const char *cache = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    if (!cache || cache[0] != '/')
        cache = home && home[0] == '/' ? arena_format(memory, "%s/.cache", home) : NULL;
    if (!cache)
        return NULL;
    uint64_t digest = 0;
    for (const embedded_file *file = embedded_standard(); file->name; file++)
        digest = sp_hash_mix(digest, sp_hash(file->bytes, file->size));
    const char *folder = arena_format(memory, "%s/spaniel/%jx", cache, (uintmax_t)digest);
    for (const embedded_file *file = embedded_standard(); file->name; file++)
        if (!write_copy(memory, arena_format(memory, "%s/%s", folder, file->name), file))
            return NULL;
    return folder;
}

server_host editor_services(void) {
    return (server_host){embedded_standard(), check, list_sources, standard_folder};
}
