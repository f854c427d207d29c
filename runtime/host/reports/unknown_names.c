/* Takes a program and the names of its documents, and gives warnings about its patterns. */
#include "runtime/host/reports/unknown_names.h"

#include "runtime/core/memory/memory.h"
#include "runtime/core/message.h"
#include "runtime/core/text/spelling.h"

/* Input with more different fields than this is no longer watched, since memory would grow. */
#define UNKNOWN_MOST_FIELDS 10000

const char *sp_advice_for_type(const char *type) {
    if (strcmp(type, "Token") == 0)
        return "import \"std/tokens\" and call tokenize(doc) first";
    if (strcmp(type, "Sentence") == 0)
        return "import \"std/sentences\" and call splitSentences(doc) first";
    return NULL;
}

void sp_unknown_names_update(sp_unknown_names *unknown) {
    size_t kept = 0;
    size_t type_count = 0;
    for (size_t i = 0; i < unknown->count; i++) {
        sp_pattern_name item = unknown->items[i];
        const char *name = sp_program_name(unknown->program, item.name);
        const sp_table *seen = item.is_type ? &unknown->seen->types : &unknown->seen->fields;
        if (sp_table_find(seen, name, strlen(name)) == NULL &&
            (item.is_type || seen->count <= UNKNOWN_MOST_FIELDS)) {
            unknown->items[kept++] = item;
            type_count += item.is_type;
        }
    }
    unknown->count = kept;
    SP_SHARED_STORE(unknown->has_types, type_count > 0);
    SP_SHARED_STORE(unknown->has_fields, kept > type_count);
}

bool sp_unknown_names_open(sp_unknown_names *unknown, const sp_program *program, sp_names *seen) {
    enum { AS_TYPE = 1, AS_FIELD = 2 };
    *unknown = (sp_unknown_names){.program = program, .seen = seen};
    unknown->items = sp_allocate(program->pattern_name_count, sizeof *unknown->items);
    uint8_t *known = sp_allocate(SP_FIRST_PROGRAM_SYMBOL + program->symbol_count, 1);
    bool has_memory = known != NULL && unknown->items != NULL;
    if (has_memory) {
        memset(known, AS_FIELD, SP_FIRST_PROGRAM_SYMBOL);
        for (uint32_t i = 0; i < program->posted_types.count; i++)
            known[program->posted_types.names[i]] |= AS_TYPE;
        for (uint32_t i = 0; i < program->set_fields.count; i++)
            known[program->set_fields.names[i]] |= AS_FIELD;
        for (uint32_t i = 0; i < program->pattern_name_count; i++) {
            sp_pattern_name used = program->pattern_names[i];
            uint8_t use = used.is_type ? AS_TYPE : AS_FIELD;
            if ((known[used.name] & use) == 0)
                unknown->items[unknown->count++] = used;
            known[used.name] |= use;
        }
        sp_unknown_names_update(unknown);
    }
    sp_free(known);
    return has_memory;
}

void sp_unknown_names_note(sp_unknown_names *unknown, sp_vm *vm) {
    if (unknown->has_types)
        sp_names_note_types(unknown->seen, vm);
    if (unknown->has_fields)
        sp_names_note_fields(unknown->seen, vm);
    sp_unknown_names_update(unknown);
}

/* A program that computes names may give this one to another text, so it is warned only if there is
 * something to suggest. */
static void unknown_warn(const sp_unknown_names *unknown, sp_pattern_name item, bool color,
                         sp_buffer *out) {
    const sp_program *program = unknown->program;
    const sp_vocabulary *own = item.is_type ? &program->posted_types : &program->set_fields;
    const sp_table *seen = item.is_type ? &unknown->seen->types : &unknown->seen->fields;
    sp_suggestion meant = {.wanted = sp_program_name(program, item.name)};
    for (uint32_t i = 0; i < own->count; i++)
        sp_suggest(&meant, sp_program_name(program, own->names[i]));
    for (size_t i = 0; i < seen->count; i++)
        sp_suggest(&meant, seen->entries[i]->name.bytes);
    const char *advice = item.is_type ? sp_advice_for_type(meant.wanted) : NULL;
    if (own->has_computed && meant.best == NULL && advice == NULL)
        return;
    sp_buffer what = {0};
    sp_buffer_format(&what, "the program never %s '%s', and no input had it",
                     item.is_type ? "posts the type" : "sets the field", meant.wanted);
    if (meant.best != NULL)
        sp_buffer_format(&what, "; did you mean '%s'?", meant.best);
    else if (advice != NULL)
        sp_buffer_format(&what, "; %s", advice);
    const sp_site *site = &program->sites[item.site];
    sp_message message = sp_message_at(&program->lines[site->line], site->column);
    message.is_warning = true;
    message.color = color;
    sp_format_message(out, &message, sp_buffer_text(&what));
    out->failed |= what.failed;
    sp_buffer_free(&what);
}

void sp_unknown_names_warn(const sp_unknown_names *unknown, bool color, sp_buffer *out) {
    for (size_t i = 0; i < unknown->count; i++)
        unknown_warn(unknown, unknown->items[i], color, out);
}

void sp_unknown_names_free(sp_unknown_names *unknown) {
    sp_free(unknown->items);
}
