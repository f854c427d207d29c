/* Indexes a file's text once, so that a byte offset gives a line and a column in a search. */
#include "frontend/source.h"

#include "runtime/core/text/utf8.h"

#include <ctype.h>
#include <sys/stat.h>

/* The number of code points is recorded at every so many bytes. That keeps columns cheap to find
 * even when a whole program is on one line. */
enum { CHECKPOINT_STEP = 32 };

source_file *source_create(arena *memory, const char *name, const char *text, size_t size) {
    source_file *file = ARENA_NEW(memory, source_file);
    *file = (source_file){.name = name, .text = text, .size = size};
    LIST_ADD(memory, file->line_starts, 0);
    uint32_t code_points = 0;
    for (uint32_t i = 0; i <= size; i++) {
        if (i % CHECKPOINT_STEP == 0)
            LIST_ADD(memory, file->checkpoints, code_points);
        code_points += !sp_utf8_continues(text[i]);
        if (text[i] == '\n' || (text[i] == '\r' && text[i + 1] != '\n'))
            LIST_ADD(memory, file->line_starts, i + 1);
    }
    return file;
}

static uint32_t code_points_before(const source_file *file, uint32_t offset) {
    uint32_t count = file->checkpoints.items[offset / CHECKPOINT_STEP];
    for (uint32_t i = offset - offset % CHECKPOINT_STEP; i < offset; i++)
        count += !sp_utf8_continues(file->text[i]);
    return count;
}

location source_locate(position at) {
    const source_file *file = at.file;
    const uint32_t *starts = file->line_starts.items;
    size_t line = 0;
    for (size_t limit = file->line_starts.count; line + 1 < limit;) {
        size_t middle = line + (limit - line) / 2;
        if (starts[middle] <= at.offset)
            line = middle;
        else
            limit = middle;
    }
    const char *text = file->text + starts[line];
    size_t end = line + 1 < file->line_starts.count ? starts[line + 1] : file->size;
    size_t size = end - starts[line];
    while (size > 0 && (text[size - 1] == '\n' || text[size - 1] == '\r'))
        size--;
    uint32_t column = code_points_before(file, at.offset) - code_points_before(file, starts[line]);
    return (location){(uint32_t)line + 1, column + 1, text, size};
}

size_t source_character_code(const char *text, uint32_t *code_point) {
    size_t size = 1;
    *code_point = 0;
    for (; size < 3 && isxdigit((unsigned char)text[size]); size++) {
        int digit = tolower((unsigned char)text[size]);
        int value = digit <= '9' ? digit - '0' : digit - 'a' + 10;
        *code_point = *code_point * 16 + (uint32_t)value;
    }
    return size;
}

position source_within_string(const expression *literal, size_t offset) {
    /* A part may be a constant, which has parts of its own. */
    while (literal->string.parts) {
        const expression **part = literal->string.parts;
        size_t left = literal->string.size;
        for (; offset >= (*part)->string.size && left > (*part)->string.size; part++) {
            offset -= (*part)->string.size;
            left -= (*part)->string.size;
        }
        literal = *part;
    }
    position at = literal->at;
    const char *text = at.file->text, *value = literal->string.bytes;
    if (offset > literal->string.size)
        offset = literal->string.size;
    if (text[at.offset] == '"' && !literal->string.is_computed) {
        at.offset++;
        for (size_t i = 0; i < offset; i++)
            at.offset += value[i] == '"' ? 2 : 1;
        return at;
    }
    uint32_t code_point;
    for (size_t i = 0; i < offset && text[at.offset] == '#'; i++)
        if (!sp_utf8_continues(value[i]))
            at.offset += (uint32_t)source_character_code(text + at.offset, &code_point);
    return at;
}

const char *source_relative_path(arena *memory, const source_file *file, const char *path) {
    const char *base = file->path ? file->path : file->name;
    const char *slash = strrchr(base, '/');
    /* A standard module is in no folder on disk, so nothing else would resolve its "../". */
    while (!file->path && slash && strncmp(path, "../", 3) == 0) {
        slash = memrchr(base, '/', (size_t)(slash - base));
        path += 3;
    }
    if (path[0] == '/' || !slash)
        return path;
    return arena_format(memory, "%.*s/%s", (int)(slash - base), base, path);
}

#define IRREGULAR(kind) "it is " kind ", and the language server reads only regular files"

const char *source_irregular_cause(const char *path) {
    /* Whatever kind of file this is, the editor's messages arrive through it. */
    if (strcmp(path, "/dev/stdin") == 0)
        return IRREGULAR("standard input");
    struct stat status;
    if (stat(path, &status) != 0 || S_ISREG(status.st_mode))
        return NULL;
    if (S_ISDIR(status.st_mode))
        return IRREGULAR("a folder");
    if (S_ISFIFO(status.st_mode))
        return IRREGULAR("a pipe");
    return S_ISSOCK(status.st_mode) ? IRREGULAR("a socket") : IRREGULAR("a device");
}
