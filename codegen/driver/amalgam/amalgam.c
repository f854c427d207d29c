/* The kept parts are written file by file, in their own order and with their comments. A header
 * comes before the first file that includes it, and a source file after those that it calls, as far
 * as cycles allow.
 *
 * In one file most prototypes are then needless, because the definition comes before every call.
 * Such a prototype is left out, and its comment moves to the definition, where a reader wants it.
 */
#include "codegen/driver/amalgam/amalgam.h"

#include "codegen/driver/embedded.h"

#include <stdlib.h>

#define API_PREFIX "SP_API "

typedef struct writer {
    selection *chosen;
    bool gathers_system_headers;
    LIST(part *) order;
    sp_buffer *out;
    const c_file *latest;            /* The file of the last part that was written. */
    LIST(const c_file *) introduced; /* The files whose opening comments have been written. */
} writer;

static const char *code_of(const part *subject) {
    return subject->text.bytes + subject->item->comment_size;
}

static bool declare_the_same(const part *one, const part *other) {
    if (one->item->names.count != 1 || other->item->names.count != 1)
        return false;
    return sp_slice_equal(one->item->names.items[0], other->item->names.items[0]);
}

/* Whether it says no more than its definition does: it has no attribute, and no #if around it. */
static bool is_plain_prototype(const part *subject) {
    const char *code = code_of(subject);
    if (subject->file->is_whole || subject->item->conditional ||
        strncmp(code, API_PREFIX, strlen(API_PREFIX)) != 0)
        return false;
    code += strlen(API_PREFIX);
    size_t size = subject->item->text.size - subject->item->comment_size - strlen(API_PREFIX);
    return !memmem(code, size, "SP_", 3) && !memmem(code, size, "/*", 2);
}

/* ---- The order ---- */

static void place_file(writer *output, c_file *file) {
    file->is_placed = true;
    for (size_t i = 0; i < file->outline.items.count; i++) {
        part *current = &file->parts[i];
        if (!current->is_kept)
            continue;
        c_file *header = selection_header(output->chosen, current->item);
        if (!header) {
            LIST_ADD(output->chosen->memory, output->order, current);
            current->position = output->order.count;
        } else if (!header->is_placed) {
            place_file(output, header);
        }
    }
}

/* Whether a name that the part uses is declared before any source file, whatever their order. */
static bool is_declared_anyway(const part *user, const part *definition) {
    for (size_t i = 0; i < user->named.count; i++) {
        const part *other = user->named.items[i];
        if (other != definition && declare_the_same(other, definition) &&
            !is_plain_prototype(other))
            return true;
    }
    return false;
}

/* A depth-first search, which places a source file after those whose definitions it names. */
static void place_after_callees(writer *output, c_file *file) {
    file->is_placed = true;
    for (size_t i = 0; i < file->outline.items.count; i++) {
        const part *user = &file->parts[i];
        for (size_t j = 0; j < user->named.count; j++) {
            c_file *callee = user->named.items[j]->file;
            if (!callee->is_header && !callee->is_placed &&
                !is_declared_anyway(user, user->named.items[j]))
                place_after_callees(output, callee);
        }
    }
    place_file(output, file);
}

static void place_all(writer *output) {
    const selection *chosen = output->chosen;
    for (size_t i = 0; i < chosen->roots.count; i++)
        place_file(output, chosen->roots.items[i]);
    for (size_t i = 0; i < chosen->files.count; i++) {
        c_file *file = chosen->files.items[i];
        if (file->is_used && !file->is_header && !file->is_placed)
            place_after_callees(output, file);
    }
}

/* ---- Needless prototypes ---- */

static void find_first_uses(const writer *output) {
    for (size_t i = output->order.count; i-- > 0;) {
        const part *user = output->order.items[i];
        for (size_t j = 0; j < user->named.count; j++)
            if (!declare_the_same(user, user->named.items[j]))
                user->named.items[j]->first_use = user->position;
    }
}

/* Given a prototype, gives its definition, and the reverse; but only if the prototype is needless.
 */
static const part *merged_with(const part *subject) {
    for (size_t i = 0; i < subject->named.count; i++) {
        const part *other = subject->named.items[i];
        const part *prototype = subject->item->is_external ? other : subject;
        const part *definition = subject->item->is_external ? subject : other;
        if (declare_the_same(prototype, definition) && is_plain_prototype(prototype) &&
            definition->item->is_external && !definition->item->conditional &&
            definition->position < prototype->first_use)
            return other;
    }
    return NULL;
}

/* ---- The text ---- */

/* An #include <...> can move to the top unless it depends on a condition or on a macro. */
static bool is_gathered(const writer *output, const part *include) {
    const c_item *item = include->item;
    const c_outline *outline = &include->file->outline;
    bool follows_macro =
        item > outline->items.items && !item->follows_blank_line && item[-1].kind == C_ITEM_MACRO;
    return output->gathers_system_headers && item->kind == C_ITEM_SYSTEM_INCLUDE &&
           !item->conditional && !follows_macro && !outline->is_indivisible;
}

static int compare_texts(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

static void write_system_headers(writer *output) {
    arena *memory = output->chosen->memory;
    LIST(const char *) names = {0};
    for (size_t i = 0; i < output->order.count; i++) {
        sp_slice name = output->order.items[i]->item->header;
        if (is_gathered(output, output->order.items[i]))
            LIST_ADD(memory, names, arena_copy(memory, name.bytes, name.size));
    }
    if (names.count == 0)
        return;
    qsort(names.items, names.count, sizeof *names.items, compare_texts);
    sp_buffer_add_byte(output->out, '\n');
    for (size_t i = 0; i < names.count; i++)
        if (i == 0 || strcmp(names.items[i], names.items[i - 1]) != 0)
            sp_buffer_format(output->out, "#include <%s>\n", names.items[i]);
}

static void write_heading(writer *output, const c_file *file) {
    bool is_first = true;
    for (size_t i = 0; i < output->introduced.count; i++)
        is_first &= output->introduced.items[i] != file;
    if (output->out->size > 0)
        sp_buffer_add_byte(output->out, '\n');
    if (file->name)
        sp_buffer_format(output->out, "/* ======== %s%s ======== */\n", file->name,
                         is_first ? "" : ", continued");
    if (is_first) {
        sp_buffer_add(output->out, file->outline.opening.bytes, file->outline.opening.size);
        LIST_ADD(output->chosen->memory, output->introduced, file);
    }
    output->latest = file;
}

/* A comment with a blank line after it is about its neighbours, which may not have been kept. */
static void write_comment(const part *subject, sp_buffer *out) {
    const char *start = subject->text.bytes, *end = code_of(subject), *gap;
    while (!subject->file->is_whole && (gap = memmem(start, (size_t)(end - start), "*/\n\n", 4)))
        start = gap + 4;
    sp_buffer_add(out, start, (size_t)(end - start));
}

static void write_rest(const part *subject, const char *from, sp_buffer *out) {
    sp_buffer_add(out, from, (size_t)(subject->text.bytes + subject->text.size - from));
}

/* Writes a definition with the comment and the linkage of its prototype. */
static void write_merged(const part *definition, const part *prototype, sp_buffer *out) {
    write_comment(prototype, out);
    write_comment(definition, out);
    sp_buffer_add_text(out, API_PREFIX);
    /* The lines that continue the parameters move right with the first. */
    const char *code = code_of(definition);
    for (; *code && *code != '{' && *code != ';'; code++) {
        sp_buffer_add_byte(out, *code);
        if (*code == '\n')
            sp_buffer_format(out, "%*s", (int)strlen(API_PREFIX), "");
    }
    write_rest(definition, code, out);
}

/* Whether a blank line stood anywhere between two parts of one file. */
static bool are_apart(const part *earlier, const part *later) {
    for (const c_item *item = later->item; item > earlier->item; item--)
        if (item->follows_blank_line)
            return true;
    return false;
}

static void write_parts(writer *output) {
    const c_file *first_root = output->chosen->roots.items[0];
    const part *previous = NULL;
    /* The comment that opens the first root comes before anything that the root includes. */
    write_heading(output, first_root);
    for (size_t i = 0; i < output->order.count; i++) {
        const part *current = output->order.items[i], *partner = merged_with(current);
        if (is_gathered(output, current) || (partner && !current->item->is_external))
            continue;
        if (output->latest == first_root && current->file != first_root)
            write_system_headers(output);
        if (output->latest != current->file)
            write_heading(output, current->file);
        else if (previous && are_apart(previous, current))
            sp_buffer_add_byte(output->out, '\n');
        if (partner) {
            write_merged(current, partner, output->out);
        } else {
            write_comment(current, output->out);
            write_rest(current, code_of(current), output->out);
        }
        previous = current;
    }
}

static const char *write_selection(selection *chosen, bool gathers_system_headers) {
    writer output = {.chosen = chosen,
                     .gathers_system_headers = gathers_system_headers,
                     .out = arena_buffer(chosen->memory)};
    selection_complete(chosen);
    place_all(&output);
    find_first_uses(&output);
    write_parts(&output);
    const char *text = sp_buffer_text(output.out);
    if (output.out->failed)
        arena_give_up(chosen->memory);
    return text;
}

const char *amalgam_write(selection *chosen) {
    return write_selection(chosen, true);
}

const char *amalgam_join(arena *memory, const char *text) {
    selection chosen = {.memory = memory, .runtime = embedded_runtime()};
    selection_add_template(&chosen, text);
    for (size_t i = 0; i < chosen.files.count; i++)
        chosen.files.items[i]->is_whole = true;
    return write_selection(&chosen, false);
}

void amalgam_read_sources(selection *chosen, const char *except) {
    for (const embedded_file *file = chosen->runtime; file->name; file++) {
        size_t size = strlen(file->name);
        if (file->name[size - 1] == 'c' && !(except && strcmp(file->name, except) == 0))
            selection_read(chosen, (sp_slice){file->name, size});
    }
}
