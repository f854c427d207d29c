/* Finds a format in the list, by its name or by a file's extension. */
#include "runtime/host/formats/format.h"

#include <strings.h>

const sp_format sp_none_format = {.name = "none"};

const sp_format *sp_format_at(size_t index) {
    for (const sp_format *const *format = sp_formats; *format != NULL; format++)
        if (!sp_format_is_left_out(*format) && index-- == 0)
            return *format;
    return NULL;
}

const sp_format *sp_format_named(const char *name) {
    for (const sp_format *const *format = sp_formats; *format != NULL; format++)
        if (strcasecmp((*format)->name, name) == 0)
            return *format;
    return NULL;
}

const sp_format *sp_wrapper_of_path(const char *path) {
    const char *dot = path != NULL ? strrchr(path, '.') : NULL;
    bool has_stem = dot != NULL && dot != path && dot[-1] != '/';
    return has_stem && strcasecmp(dot, ".gz") == 0 ? sp_format_named("gzip") : &sp_none_format;
}

const char *sp_path_extension(const char *path) {
    const char *slash = strrchr(path, '/');
    const char *name = slash != NULL ? slash + 1 : path;
    const char *end =
        sp_wrapper_of_path(path) != &sp_none_format ? strrchr(name, '.') : strchr(name, '\0');
    for (const char *at = end; at > name + 1; at--)
        if (at[-1] == '.')
            return at - 1;
    return end;
}

static bool format_has_extension(const sp_format *format, const char *extension) {
    for (const char *at = format->extensions; at != NULL && *at != '\0';) {
        size_t size = strcspn(at, " ");
        if (strncasecmp(at, extension, size) == 0 &&
            (extension[size] == '\0' || extension[size] == '.'))
            return true;
        at += at[size] == ' ' ? size + 1 : size;
    }
    return false;
}

const sp_format *sp_format_of_path(const char *path) {
    const char *extension = sp_path_extension(path);
    for (const sp_format *const *format = sp_formats; *format != NULL; format++)
        if (format_has_extension(*format, extension))
            return *format;
    return NULL;
}
