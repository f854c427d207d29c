/* The files that a command line names, directly or through folders, in the order of reading. */
#ifndef SPANIEL_HOST_SOURCES_H
#define SPANIEL_HOST_SOURCES_H

#include "runtime/core/memory/table.h"
#include "runtime/host/options.h"

#include <sys/stat.h>

/* What a file is, by whatever path it is reached. */
typedef struct sp_identity {
    uint64_t device, inode;
} sp_identity;

typedef struct SP_SPARSE sp_source {
    char *path;      /* NULL for standard input. */
    char *name;      /* The path, made fit to show and to write. */
    size_t relative; /* Where in `path` the part below the named folder starts, or the last part. */
    bool is_in_memory; /* It is no file, but the text in `content`. */
    sp_slice content;
    const sp_format *format;
    const sp_format *wrapper; /* See sp_wrapper_of_path. */
    sp_identity identity;
    uint64_t size;
    bool is_regular; /* Has a size, and never keeps a reader waiting. */
    int error;       /* Why a folder, or the start of a file, could not be read, or 0. */
} sp_source;

typedef struct sp_sources {
    sp_source *items;
    size_t count;
    uint64_t size;   /* Of all of them; 0 if one is compressed, or not regular. */
    bool has_folder; /* The command line named one. */
    sp_table inputs; /* The identities of all files that are read. */
} sp_sources;

/* False if there is no memory. In both cases the sources need freeing. */
SP_API bool sp_sources_gather(sp_sources *sources, const sp_options *options, sp_console *console);
SP_API void sp_sources_free(sp_sources *sources);

/* Marks a file as one that must not be replaced. */
SP_API void sp_sources_protect(sp_sources *sources, const struct stat *status);
SP_API bool sp_sources_include(const sp_sources *sources, const struct stat *status);

/* Replaces `out` by `path` with the first of `extensions` for its own. */
SP_API void sp_path_with_extension(sp_buffer *out, const char *path, const char *extensions);
/* The same, with the extension in upper case if only that file exists. */
SP_API const char *sp_path_beside(sp_buffer *out, const char *path, const char *extensions);

#endif
