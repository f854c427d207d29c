/* Three things make a large build quick. Its units are compiled at the same time. Those that hold
 * only glue between calls of the runtime get -Og, which takes less than half the time of -O2 and
 * gives such code nearly the same speed. And the assembler copies the images from a file, where the
 * compiler would have had to read and write each byte as text. */
#include "codegen/driver/toolchain/large_build.h"

#include "codegen/driver/amalgam/program_file.h"
#include "codegen/driver/embedded.h"
#include "codegen/driver/files.h"
#include "codegen/driver/toolchain/partition.h"
#include "codegen/driver/toolchain/toolchain.h"

#include <ctype.h>

enum { LARGE_IMAGES_SIZE = 512 << 10, IMAGE_ALIGNMENT = 64 };

typedef struct large_build {
    const workspace *space;
    const translation *made;
    const words *compiler;
    command_list commands;
    words *objects;
} large_build;

bool large_build_is_wanted(const translation *made) {
    size_t size = 0;
    for (size_t i = 0; i < made->images.count; i++)
        size += made->images.items[i].size;
    return size >= LARGE_IMAGES_SIZE || made->glue_end > made->glue_start;
}

/* Writes a source file, and plans the command that compiles it. */
static bool add_unit(large_build *job, const char *text, const char *options) {
    arena *memory = job->space->memory;
    const char *stem = arena_format(memory, "unit%zu", job->commands.count);
    const char *source = workspace_write(job->space, arena_format(memory, "%s.c", stem), text);
    const char *object = workspace_path(job->space, arena_format(memory, "%s.o", stem));
    words command = {0};
    for (size_t i = 0; i < job->compiler->count; i++)
        LIST_ADD(memory, command, job->compiler->items[i]);
    toolchain_add_words(memory, &command, options);
    toolchain_add_words(memory, &command, job->made->is_library ? "-fPIC -c" : "-c");
    LIST_ADD(memory, command, source);
    LIST_ADD(memory, command, "-o");
    LIST_ADD(memory, command, object);
    LIST_ADD(memory, job->commands, command);
    LIST_ADD(memory, *job->objects, object);
    return source != NULL;
}

/* The path is a string within a string, so all but its plainest characters are spelt in octal. */
static void write_incbin(const char *path, sp_buffer *out) {
    sp_buffer_add_text(out, "__asm__(\".pushsection .rodata; .balign 64; spaniel_images: "
                            ".incbin \\\"");
    for (const unsigned char *at = (const unsigned char *)path; *at; at++)
        sp_buffer_format(out, isalnum(*at) ? "%c" : "\\\\%03o", *at);
    sp_buffer_add_text(out, "\\\"; .popsection\");\n"
                            "extern const char spaniel_images[] "
                            "__attribute__((visibility(\"hidden\")));\n");
}

/* Puts all the images into one file, and returns C that names them; or NULL after a message. */
static const char *write_images(const large_build *job) {
    static const char padding[IMAGE_ALIGNMENT] = {0};
    arena *memory = job->space->memory;
    const char *path = workspace_path(job->space, "images");
    sp_buffer *bytes = arena_buffer(memory), *code = arena_buffer(memory);
    write_incbin(path, code);
    for (size_t i = 0; i < job->made->images.count; i++) {
        const data_object *image = &job->made->images.items[i];
        sp_buffer_format(code, "#define %s spaniel_images[%zu]\n", image->name, bytes->size);
        sp_buffer_add(bytes, image->bytes, image->size);
        sp_buffer_add(bytes, padding, IMAGE_ALIGNMENT - image->size % IMAGE_ALIGNMENT);
    }
    bool written = file_write(path, arena_text(memory, bytes), bytes->size);
    return written ? arena_text(memory, code) : NULL;
}

static const char *join(arena *memory, const char *first, const char *second, const char *third) {
    sp_buffer *text = arena_buffer(memory);
    sp_buffer_add_text(text, first);
    sp_buffer_add_text(text, second);
    sp_buffer_add_text(text, third);
    return arena_text(memory, text);
}

run_outcome large_build_compile(const workspace *space, const translation *made,
                                const words *compiler, words *objects) {
    large_build job = {.space = space, .made = made, .compiler = compiler, .objects = objects};
    partition parts = partition_make(made);
    for (size_t i = 0; i < parts.glue.count; i++) {
        const char *text = join(made->memory, embedded_template("prologue.c.in"),
                                embedded_template("spaniel.h"), parts.glue.items[i]);
        if (!add_unit(&job, text, toolchain_level_was_chosen(compiler) ? "" : "-Og"))
            return RUN_ABANDONED;
    }
    const char *images = write_images(&job);
    if (!images)
        return RUN_ABANDONED;
    translation rest = *made;
    rest.code = join(made->memory, images, "\n", parts.main);
    rest.images = (object_list){0};
    if (!add_unit(&job, program_file_without_runtime(&rest), ""))
        return RUN_ABANDONED;
    return workspace_run_all(space, &job.commands);
}
