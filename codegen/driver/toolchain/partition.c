/* The generated code is written as one file, in which everything is static. To divide it, each
 * table and function is given a home unit. One that another unit mentions loses its `static`, and
 * is declared wherever it is mentioned:
 *
 *     static const sp_string str_mg = ...;    main:  SP_SHARED const sp_string str_mg = ...;
 *                                             glue:  extern SP_SHARED const sp_string str_mg;
 *
 * A macro also puts `spaniel_` before such a name, so that it cannot clash with one in a file given
 * to --link. Types and enums go into every unit. */
#include "codegen/driver/toolchain/partition.h"

#include "codegen/driver/amalgam/c_lexer.h"
#include "codegen/driver/amalgam/outline.h"
#include "frontend/names.h"

/* A compiler takes about as long to start as to compile a tenth of a unit. */
enum { UNIT_SIZE = 160 << 10, MOST_UNITS = 32, MAIN_UNIT = 0 };

#define STATIC "static "
#define UNIT_OPENING \
    "#define SP_SHARED __attribute__((visibility(\"hidden\")))\nSP_BEGIN_GENERATED\n"

typedef enum piece_kind { PIECE_COMMON, PIECE_PROTOTYPE, PIECE_FUNCTION, PIECE_DATA } piece_kind;

/* One top-level item of the generated code. */
typedef struct piece {
    piece_kind kind;
    const char *name;
    sp_slice code;       /* For all but PIECE_COMMON, this starts after `static`. */
    size_t heading_size; /* Of the code up to a function's `{`, or up to the `=` of data. */
    unsigned home;
    uint32_t users; /* A bit for each unit that has or mentions it. */
} piece;

typedef struct divider {
    arena *memory;
    LIST(piece *) pieces;
    name_table definitions;
    unsigned unit_count;
} divider;

static bool skip_prefix(sp_slice *text, const char *prefix) {
    size_t size = strlen(prefix);
    if (text->size < size || memcmp(text->bytes, prefix, size) != 0)
        return false;
    *text = (sp_slice){text->bytes + size, text->size - size};
    return true;
}

/* Finds the kind of a static item by the first `=`, `{` or `;` after its name. */
static void classify(piece *subject, sp_slice name) {
    const char *end = name.bytes + strcspn(name.bytes, "={;");
    subject->kind = *end == '=' ? PIECE_DATA : *end == '{' ? PIECE_FUNCTION : PIECE_PROTOTYPE;
    subject->heading_size = (size_t)(end - subject->code.bytes);
}

static piece *add_piece(divider *job, const c_item *item) {
    piece *made = ARENA_NEW(job->memory, piece);
    made->code =
        (sp_slice){item->text.bytes + item->comment_size, item->text.size - item->comment_size};
    /* Each unit has these two marks of its own. */
    skip_prefix(&made->code, "SP_BEGIN_GENERATED\n\n");
    skip_prefix(&made->code, "SP_END_GENERATED\n\n");
    if (item->names.count > 0 && skip_prefix(&made->code, STATIC)) {
        sp_slice name = item->names.items[item->names.count - 1];
        made->name = arena_copy(job->memory, name.bytes, name.size);
        classify(made, name);
    }
    if (made->kind == PIECE_FUNCTION || made->kind == PIECE_DATA)
        names_add(job->memory, &job->definitions, made->name, made);
    LIST_ADD(job->memory, job->pieces, made);
    return made;
}

/* Neighbours stay together, since a function tends to stand near those that it calls. */
static void assign_homes(divider *job, const translation *made) {
    size_t glue_size = made->glue_end - made->glue_start;
    size_t glue_units = (glue_size + UNIT_SIZE - 1) / UNIT_SIZE;
    if (glue_units >= MOST_UNITS)
        glue_units = MOST_UNITS - 1;
    job->unit_count = 1 + (unsigned)glue_units;
    c_outline outline = c_outline_read(job->memory, made->code);
    for (size_t i = 0; i < outline.items.count; i++) {
        piece *added = add_piece(job, &outline.items.items[i]);
        size_t offset = (size_t)(added->code.bytes - made->code);
        if (offset >= made->glue_start && offset < made->glue_end)
            added->home = 1 + (unsigned)((offset - made->glue_start) * glue_units / glue_size);
        added->users = (uint32_t)1 << added->home;
    }
}

static void note_uses(divider *job, const piece *user) {
    const char *cursor = user->code.bytes;
    while (cursor < user->code.bytes + user->code.size) {
        c_token token = c_lexer_next(&cursor);
        if (token.kind != C_WORD)
            continue;
        piece *used = names_find_slice(&job->definitions, token.text);
        if (used)
            used->users |= (uint32_t)1 << user->home;
    }
}

static bool is_shared(const piece *subject) {
    return subject->users != (uint32_t)1 << subject->home;
}

/* `inline` is only a hint here, and on a function that is not static it would mean more. */
static void write_code(const piece *subject, size_t size, sp_buffer *out) {
    sp_slice code = {subject->code.bytes, size};
    if (is_shared(subject))
        skip_prefix(&code, "inline ");
    sp_buffer_add_text(out, is_shared(subject) ? "SP_SHARED " : STATIC);
    sp_buffer_add(out, code.bytes, code.size);
}

static void write_declaration(const piece *subject, sp_buffer *out) {
    if (is_shared(subject))
        sp_buffer_add_text(out, "extern ");
    write_code(subject, subject->heading_size, out);
    sp_buffer_add_text(out, ";\n");
}

static void write_piece(const divider *job, const piece *subject, unsigned unit, sp_buffer *out) {
    if (subject->kind == PIECE_COMMON) {
        sp_buffer_add(out, subject->code.bytes, subject->code.size);
    } else if (subject->kind == PIECE_PROTOTYPE) {
        const piece *definition = names_find(&job->definitions, subject->name);
        if (definition && definition->users >> unit & 1)
            write_declaration(definition, out);
    } else if (subject->home == unit) {
        write_code(subject, subject->code.size, out);
    } else if (subject->kind == PIECE_DATA && subject->users >> unit & 1) {
        write_declaration(subject, out);
    }
}

static const char *write_unit(const divider *job, unsigned unit) {
    sp_buffer *out = arena_buffer(job->memory);
    sp_buffer_add_text(out, UNIT_OPENING);
    for (size_t i = 0; i < job->pieces.count; i++) {
        const piece *each = job->pieces.items[i];
        if (is_shared(each) && each->users >> unit & 1)
            sp_buffer_format(out, "#define %s spaniel_%s\n", each->name, each->name);
    }
    for (size_t i = 0; i < job->pieces.count; i++)
        write_piece(job, job->pieces.items[i], unit, out);
    sp_buffer_add_text(out, "SP_END_GENERATED\n");
    return arena_text(job->memory, out);
}

partition partition_make(const translation *made) {
    divider job = {.memory = made->memory};
    assign_homes(&job, made);
    for (size_t i = 0; i < job.pieces.count; i++)
        if (job.pieces.items[i]->kind != PIECE_PROTOTYPE)
            note_uses(&job, job.pieces.items[i]);
    partition parts = {.main = write_unit(&job, MAIN_UNIT)};
    for (unsigned unit = MAIN_UNIT + 1; unit < job.unit_count; unit++)
        LIST_ADD(job.memory, parts.glue, write_unit(&job, unit));
    return parts;
}
