/* Takes the options and the sources, and settles the output's format and files before any document
 * is run: none may be an input, and no two may be the same. */
#include "runtime/host/run.h"

#include <inttypes.h>
#include <strings.h>
#include <unistd.h>

static bool targets_all_rows(const sp_sources *sources) {
    for (size_t i = 0; i < sources->count; i++)
        if ((sources->items[i].format->flags & SP_FORMAT_ROWS) == 0)
            return false;
    return true;
}

/* If the usual format was left out of the build, the first that writes documents serves. */
static const sp_format *targets_default_format(const sp_sources *sources) {
    const sp_format *format = sp_format_named(targets_all_rows(sources) ? "jsonl" : "xml");
    for (size_t i = 0; format != NULL && format->write == NULL; i++)
        format = sp_format_at(i);
    return format != NULL ? format : sp_format_named("none");
}

/* `.txt` says nothing about what a file is to hold. */
static const sp_format *targets_choose_format(const sp_run *run) {
    const sp_options *options = run->options;
    const sp_format *named = options->output != NULL ? sp_format_of_path(options->output) : NULL;
    if (options->to != NULL)
        return options->to;
    if (named != NULL && named != sp_format_named("text"))
        return named;
    if (run->command->format != NULL)
        return run->command->format;
    if (options->command != SP_COMMAND_RUN && options->output == NULL)
        return sp_format_named("none");
    return targets_default_format(&run->sources);
}

/* A new path without an extension is a folder if a single file would be a surprise. */
static bool targets_is_folder(const sp_run *run) {
    const char *path = run->options->output;
    struct stat status;
    if (stat(path, &status) == 0)
        return S_ISDIR(status.st_mode);
    return path[strlen(path) - 1] == '/' || (*sp_path_extension(path) == '\0' &&
                                             (run->sources.has_folder || run->sources.count > 1 ||
                                              run->sink.format->companion_extension != NULL));
}

const char *sp_target_path(sp_run *run, const sp_source *source, uint64_t number) {
    sp_buffer *path = &run->sink.path;
    const char *folder = run->options->output;
    const char *name = source->path != NULL ? source->path + source->relative : "stdin";
    const char *own = sp_path_extension(name);
    const char *extensions = run->sink.format->extensions;
    path->size = 0;
    sp_buffer_format(path, "%s%s%.*s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/",
                     (int)(own - name), name);
    if (number > 0)
        sp_buffer_format(path, "-%06" PRIu64, number);
    if (extensions != NULL)
        sp_buffer_add(path, extensions, strcspn(extensions, " "));
    else
        sp_buffer_add_text(path, own);
    return sp_buffer_text(path);
}

void sp_targets_refuse_several(sp_run *run) {
    sp_run_abandon(run, "a file of %s holds one document, and there are several; use -o FOLDER/",
                   run->sink.format->name);
}

static bool targets_check_file(sp_run *run, const char *path) {
    struct stat status;
    if (stat(path, &status) == 0 && sp_sources_include(&run->sources, &status))
        return sp_run_abandon(run, "the output %s is also an input; choose another with -o", path);
    return true;
}

static bool targets_check_folder(sp_run *run) {
    for (size_t i = 0; i < run->sources.count; i++) {
        const sp_source *source = &run->sources.items[i];
        const char *path = sp_target_path(run, source, 0);
        const sp_source **owner =
            sp_table_add(&run->sink.targets, path, strlen(path), sizeof *owner);
        if (owner == NULL || run->sink.path.failed)
            return sp_run_abandon(run, "out of memory");
        if (*owner != NULL)
            return sp_run_abandon(run, "%s and %s would both be written to %s", (*owner)->name,
                                  source->name, path);
        *owner = source;
        if (!targets_check_file(run, path))
            return false;
    }
    return true;
}

static bool targets_check_wrapper(sp_run *run, const char *verb, const char *name,
                                  const sp_format *format, const sp_format *wrapper) {
    if (wrapper == &sp_none_format)
        return true;
    const char *problem = format->companion_extension != NULL
                              ? "its format is a pair of plain files"
                              : sp_compression_absence(wrapper);
    return problem == NULL ||
           sp_run_abandon(run, "cannot %s %s as %s: %s", verb, name, wrapper->name, problem);
}

static bool targets_check_built_in(sp_run *run) {
    for (size_t i = 0; i < run->sources.count; i++) {
        const sp_source *source = &run->sources.items[i];
        if (sp_format_is_left_out(source->format))
            return sp_run_abandon(run,
                                  "cannot read %s as %s: this annotator was built without that "
                                  "format; add it to --formats, or choose another with --from",
                                  source->name, source->format->name);
        if (!targets_check_wrapper(run, "read", source->name, source->format, source->wrapper))
            return false;
    }
    if (sp_format_is_left_out(run->sink.format))
        return sp_run_abandon(run,
                              "cannot write %s: this annotator was built without that format; add "
                              "it to --formats, or choose another with --to",
                              run->sink.format->name);
    const char *output = run->options->output;
    return run->sink.is_folder || targets_check_wrapper(run, "write", output, run->sink.format,
                                                        sp_wrapper_of_path(output));
}

static bool targets_check_accepted(sp_run *run) {
    for (size_t i = 0; i < run->sources.count; i++) {
        const sp_source *source = &run->sources.items[i];
        if (!run->sink.format->accepts(source->format))
            return sp_run_abandon(
                run, "cannot redact %s: it is %s, not text, lines, jsonl, labelstudio, csv or tsv",
                source->name, source->format->name);
    }
    return true;
}

static bool targets_check_format(sp_run *run) {
    const sp_format *format = run->sink.format;
    if (format->write == NULL && format->read != NULL)
        return sp_run_abandon(run, "%s can be read but not written; name a format with --to",
                              format->name);
    if (format->write == NULL && run->options->output != NULL)
        return sp_run_abandon(run, "--to %s writes nothing, so there is nothing for -o to hold",
                              format->name);
    if (format->accepts != NULL && !targets_check_accepted(run))
        return false;
    if ((format->flags & SP_FORMAT_SINGLE) != 0 && !run->sink.is_folder && run->sources.count > 1) {
        sp_targets_refuse_several(run);
        return false;
    }
    return true;
}

static bool targets_check_paths(sp_run *run) {
    struct stat status;
    if (run->options->output == NULL) {
        if (fstat(STDOUT_FILENO, &status) == 0 && sp_sources_include(&run->sources, &status))
            return sp_run_abandon(run, "standard output is also an input");
        return true;
    }
    for (const char *const *file = run->program->files; *file != NULL; file++)
        if (stat(*file, &status) == 0)
            sp_sources_protect(&run->sources, &status);
    if (run->sources.inputs.failed)
        return sp_run_abandon(run, "out of memory");
    return run->sink.is_folder ? targets_check_folder(run)
                               : targets_check_file(run, run->options->output);
}

/* Spaniel writes none of these, so such a name would mislead whoever opens the file. */
static void targets_warn_of_extension(const sp_run *run) {
    static const char *const foreign[] = {".bz2", ".doc",  ".docx", ".parquet", ".pdf",
                                          ".xls", ".xlsx", ".xz",   ".zip",     ".zst"};
    const char *output = run->options->output;
    for (size_t i = 0; output != NULL && !run->sink.is_folder && i < SP_COUNT(foreign); i++)
        if (strcasecmp(sp_path_extension(output), foreign[i]) == 0)
            sp_console_say(run->console, SP_SEVERITY_WARNING,
                           "%s will hold plain %s, whatever its extension says", output,
                           run->sink.format->name);
}

int sp_targets_plan(sp_run *run) {
    run->sink.format = targets_choose_format(run);
    run->sink.is_folder = run->options->output != NULL && targets_is_folder(run);
    if (targets_check_built_in(run) && targets_check_format(run) && targets_check_paths(run)) {
        targets_warn_of_extension(run);
        return SP_EXIT_DONE;
    }
    bool lacks_memory =
        run->sources.inputs.failed || run->sink.path.failed || run->sink.targets.failed;
    return lacks_memory ? SP_EXIT_ERROR : SP_EXIT_USAGE;
}
