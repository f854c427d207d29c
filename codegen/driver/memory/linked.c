/* A shared library is opened as it is. Sources, objects and archives are made into one by the
 * system's compiler, so that they mean what they would mean to `spaniel build`. On a machine with
 * no compiler libtcc takes them, and then the only header is spaniel.h. */
#include "codegen/driver/memory/linked.h"

#include "codegen/driver/embedded.h"
#include "codegen/driver/toolchain/toolchain.h"
#include "codegen/driver/toolchain/workspace.h"

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>

typedef struct loading {
    linked_code *loaded;
    const request *asked;
    const translation *made;
    words paths;
} loading;

static bool open_library(const loading *job, const char *path, int scope) {
    void *library = dlopen(path, RTLD_NOW | scope);
    if (!library)
        return report_error("cannot load the code given to --link: %s", dlerror());
    LIST_ADD(job->asked->memory, job->loaded->libraries, library);
    return true;
}

/* An archive gives only the members that are asked for by name. */
static bool has_archive(const loading *job) {
    for (size_t i = 0; i < job->paths.count; i++)
        if (path_ends_with(job->paths.items[i], ".a"))
            return true;
    return false;
}

static bool load_with_compiler(const loading *job, const workspace *space, words command) {
    arena *memory = space->memory;
    const char *output = workspace_path(space, "linked.so"), *log;
    toolchain_add_words(memory, &command, "-shared -fPIC -Wl,-Bsymbolic -o");
    LIST_ADD(memory, command, output);
    LIST_ADD(memory, command, arena_format(memory, "-I%s", space->folder));
    if (has_archive(job))
        for (size_t i = 0; i < job->made->c_functions.count; i++)
            LIST_ADD(memory, command,
                     arena_format(memory, "-Wl,-u,%s", job->made->c_functions.items[i].symbol));
    for (size_t i = 0; i < job->paths.count; i++)
        toolchain_add_link(memory, &command, job->paths.items[i]);
    toolchain_add_words(memory, &command, getenv("LDFLAGS"));
    LIST_ADD(memory, command, "-lm");
    bool compiled = workspace_run(space, command, &log);
    if (!log)
        return false;
    fputs(log, stderr);
    if (!compiled)
        return report_error("the C compiler '%s' failed", command.items[0]);
    return open_library(job, output, RTLD_LOCAL);
}

static bool load_with_libtcc(const loading *job, const workspace *space) {
    TCCState *compiler = job->loaded->in_memory = jit_new(space->memory);
    tcc_add_include_path(compiler, space->folder);
    bool compiled = true;
    for (size_t i = 0; i < job->paths.count && compiled; i++)
        if (!toolchain_is_shared_library(job->paths.items[i]))
            compiled = tcc_add_file(compiler, job->paths.items[i]) == 0;
    if (compiled && jit_finish(compiler))
        return true;
    toolchain_report_absence(job->asked);
    return false;
}

static bool load_in(workspace *space, void *context) {
    const loading *job = context;
    words command;
    if (toolchain_find(job->asked, &command))
        return workspace_write(space, "spaniel.h", embedded_template("spaniel.h")) &&
               load_with_compiler(job, space, command);
    const char *header = arena_text(space->memory, jit_header(space->memory));
    return workspace_write(space, "spaniel.h", header) && load_with_libtcc(job, space);
}

static bool load(loading *job) {
    bool needs_compiling = false;
    if (!toolchain_link_paths(job->asked, &job->paths))
        return false;
    /* Last first, as a library comes before those that it needs on a link line. */
    for (size_t i = job->paths.count; i-- > 0;) {
        if (!toolchain_is_shared_library(job->paths.items[i]))
            needs_compiling = true;
        else if (!open_library(job, job->paths.items[i], RTLD_GLOBAL))
            return false;
    }
    return !needs_compiling || workspace_use(job->asked->memory, load_in, job);
}

static const void *find(const linked_code *loaded, const char *symbol) {
    const void *address = loaded->in_memory ? tcc_get_symbol(loaded->in_memory, symbol) : NULL;
    for (size_t i = loaded->libraries.count; i-- > 0 && !address;)
        address = dlsym(loaded->libraries.items[i], symbol);
    return address;
}

bool linked_supply(linked_code *loaded, const request *asked, const translation *made,
                   TCCState *target) {
    loading job = {.loaded = loaded, .asked = asked, .made = made};
    if (!load(&job))
        return false;
    bool complete = true;
    for (size_t i = 0; i < made->c_functions.count; i++) {
        const c_function *function = &made->c_functions.items[i];
        const void *address = find(loaded, function->symbol);
        if (address)
            tcc_add_symbol(target, function->symbol, address);
        else
            translation_report_missing(function);
        complete = complete && address;
    }
    return complete;
}

void linked_free(linked_code *loaded) {
    if (loaded->in_memory)
        tcc_delete(loaded->in_memory);
}
