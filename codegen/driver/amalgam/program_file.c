/* A program's file has these parts, in this order:
 *
 *     opening-*.txt       a comment that says how to compile the file
 *     prologue.c.in       settings for the C compiler, followed by the system's headers
 *     private.c.in        makes the runtime's functions static
 *     spaniel.h           the declarations that the program uses
 *     the program
 *     annotator.c.in      `main`; or for a library, library.c.in
 *     the runtime         what all of the above reaches */
#include "codegen/driver/amalgam/program_file.h"

#include "codegen/driver/amalgam/amalgam.h"
#include "codegen/driver/embedded.h"
#include "codegen/emit/text.h"

#define PUBLIC_HEADER "runtime/spaniel.h"

static const char *replace(arena *memory, const char *text, const char *mark, const char *value) {
    const char *found = strstr(text, mark);
    if (!found)
        return text;
    const char *rest = replace(memory, found + strlen(mark), mark, value);
    return arena_format(memory, "%.*s%s%s", (int)(found - text), text, value, rest);
}

/* In a template, `@name@` stands for the program's name. */
static const char *fill_template(const translation *made, const char *name) {
    return replace(made->memory, embedded_template(name), "@name@", made->name);
}

/* C compilers read a long string far faster than a list of numbers. */
static const char *heading_and_images(const translation *made) {
    sp_buffer *out = arena_buffer(made->memory);
    sp_buffer_format(out, "/* ======== The program %s ======== */\n", made->name);
    for (size_t i = 0; i < made->images.count; i++) {
        const data_object *image = &made->images.items[i];
        sp_buffer_format(out, "\nstatic const SP_IMAGE(%zu) %s = {\n    ", image->size,
                         image->name);
        text_add_string(out, image->bytes, image->size);
        sp_buffer_add_text(out, "};\n");
    }
    return arena_text(made->memory, out);
}

static c_file *read_header(selection *chosen, const char *name) {
    return selection_read(chosen, sp_slice_of(name));
}

static selection select_parts(const translation *made, bool with_runtime) {
    selection chosen = {.memory = made->memory, .runtime = embedded_runtime()};
    /* The functions that `ccall` names are compiled separately, and may call anything in spaniel.h.
     * So all of that is kept, and it is declared before the rest is made static. */
    bool exports_runtime = made->c_functions.count > 0;
    read_header(&chosen, PUBLIC_HEADER);
    for (size_t i = 0; i < chosen.files.count; i++)
        chosen.files.items[i]->is_whole = exports_runtime;

    selection_add_template(&chosen, embedded_template("prologue.c.in"));
    if (with_runtime && !exports_runtime)
        selection_add_template(&chosen, embedded_template("private.c.in"));
    selection_add_template(&chosen, "#include \"" PUBLIC_HEADER "\"\n");
    selection_add_code(&chosen, heading_and_images(made));
    selection_add_code(&chosen, made->code);
    if (with_runtime && exports_runtime)
        selection_add_template(&chosen, embedded_template("private.c.in"));
    selection_add_template(
        &chosen, fill_template(made, made->is_library ? "library.c.in" : "annotator.c.in"));
    if (made->format_table)
        selection_add_template(&chosen, made->format_table);
    /* A program may #include a library's C file in place of its header. */
    if (made->is_library)
        read_header(&chosen, "runtime/embed/spaniel_annotator.h")->is_whole = true;
    if (with_runtime)
        amalgam_read_sources(&chosen, made->calls_java ? NULL : "runtime/foreign/javacall.c");
    return chosen;
}

static needed_libraries libraries_of(const selection *chosen) {
    return (needed_libraries){.pcre2 = selection_includes(chosen, "pcre2.h"),
                              .expat = selection_includes(chosen, "expat.h"),
                              .zlib = selection_includes(chosen, "zlib.h")};
}

static const char *opening_comment(const translation *made, needed_libraries needed) {
    arena *memory = made->memory;
    const char *text =
        fill_template(made, made->is_library ? "opening-library.txt" : "opening-annotator.txt");
    text = replace(memory, text, "@and_pcre2@", needed.pcre2 ? ", and PCRE2" : "");
    text = replace(memory, text, "@link_pcre2@", needed.pcre2 ? " -lpcre2-8" : "");
    text =
        replace(memory, text, "@zlib@\n", needed.zlib ? embedded_template("opening-zlib.txt") : "");
    return replace(memory, text, "@expat@\n",
                   needed.expat ? embedded_template("opening-expat.txt") : "");
}

const char *program_file_standalone(const translation *made) {
    selection chosen = select_parts(made, true);
    chosen.is_closed = made->c_functions.count == 0;
    const char *text = amalgam_write(&chosen);
    return arena_format(made->memory, "%s%s", opening_comment(made, libraries_of(&chosen)), text);
}

const char *program_file_without_runtime(const translation *made) {
    selection chosen = select_parts(made, false);
    return arena_format(made->memory, "%s%s", fill_template(made, "opening-no-runtime.txt"),
                        amalgam_write(&chosen));
}

const char *program_file_header(const translation *made) {
    return amalgam_join(made->memory, fill_template(made, "header.h.in"));
}

needed_libraries program_file_libraries(const translation *made) {
    selection chosen = select_parts(made, true);
    selection_complete(&chosen);
    return libraries_of(&chosen);
}
