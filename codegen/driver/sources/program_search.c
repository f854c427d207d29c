/* A folder's names are read in full before any is visited, so that only one folder is ever open. */
#include "codegen/driver/sources/program_search.h"

#include "frontend/module.h"
#include "frontend/names.h"

#include <dirent.h>
#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>

typedef struct search {
    arena *memory;
    words *found;
    name_table seen; /* Files, by device and inode. */
    const char *ending;
    bool is_quiet;
    bool failed;
} search;

static void report_unreadable(search *state, const char *path) {
    if (!state->is_quiet)
        report_error("cannot read '%s': %s", path, strerror(errno));
    state->failed = true;
}

static void add_file(search *state, const char *path, const struct stat *status) {
    char *identity = arena_format(state->memory, "%jx:%jx", (uintmax_t)status->st_dev,
                                  (uintmax_t)status->st_ino);
    if (names_include(state->memory, &state->seen, identity))
        LIST_ADD(state->memory, *state->found, path);
}

static int compare_paths(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

/* Messages are shorter without the `./` in front of what is in the current folder. */
static const char *path_within(arena *memory, const char *folder, const char *name) {
    if (strcmp(folder, ".") == 0)
        return arena_copy(memory, name, strlen(name));
    return arena_format(memory, "%s%s%s", folder, path_ends_with(folder, "/") ? "" : "/", name);
}

static words list_folder(search *state, const char *path) {
    words entries = {0};
    DIR *folder = opendir(path);
    if (!folder) {
        report_unreadable(state, path);
        return entries;
    }
    for (const struct dirent *entry; errno = 0, (entry = readdir(folder));)
        if (entry->d_name[0] != '.')
            LIST_ADD(state->memory, entries, path_within(state->memory, path, entry->d_name));
    if (errno != 0)
        report_unreadable(state, path);
    closedir(folder);
    if (entries.count > 0)
        qsort(entries.items, entries.count, sizeof *entries.items, compare_paths);
    return entries;
}

static void visit_folder(search *state, const char *folder) {
    words entries = list_folder(state, folder);
    for (size_t i = 0; i < entries.count; i++) {
        const char *path = entries.items[i];
        struct stat status;
        if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
            visit_folder(state, path);
        else if (!path_ends_with(path, state->ending))
            continue;
        else if (stat(path, &status) != 0)
            report_unreadable(state, path);
        else if (S_ISREG(status.st_mode))
            add_file(state, path, &status);
    }
}

bool program_search(arena *memory, const words *paths, words *found) {
    search state = {.memory = memory, .found = found, .ending = ".spl"};
    for (size_t i = 0; i < paths->count; i++) {
        const char *path = paths->items[i];
        struct stat status;
        bool exists = stat(path, &status) == 0;
        if (!exists && strncmp(path, MODULE_STANDARD_PREFIX, strlen(MODULE_STANDARD_PREFIX)) == 0)
            LIST_ADD(memory, *found, path); /* The compiler knows the standard modules. */
        else if (!exists)
            report_unreadable(&state, path);
        else if (S_ISDIR(status.st_mode))
            visit_folder(&state, path);
        else
            add_file(&state, path, &status);
    }
    return !state.failed;
}

void program_search_quietly(arena *memory, const char *path, const char *ending, words *found) {
    search state = {.memory = memory, .found = found, .ending = ending, .is_quiet = true};
    if (path_is_folder(path))
        visit_folder(&state, path);
    else
        LIST_ADD(memory, *found, path);
}
