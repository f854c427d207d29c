/* Writes the sp_program. A table that would be empty is left out, since C has no empty arrays. */
#include "codegen/emit/description.h"

#include "codegen/analysis/tree.h"
#include "codegen/emit/text.h"
#include "frontend/ast_rules.h"
#include "frontend/source.h"

/* The file's name, without folder or extension. */
static void write_name(arena *memory, const char *path, sp_buffer *code) {
    const char *slash = strrchr(path, '/');
    const char *name = text_repair(memory, slash ? slash + 1 : path);
    const char *dot = strrchr(name, '.');
    text_add_string(code, name, dot && dot > name ? (size_t)(dot - name) : strlen(name));
}

/* What ships inside the compiler has no path, and is left out. */
static void write_path(const char *path, sp_buffer *code) {
    if (!path)
        return;
    text_add_string(code, path, strlen(path));
    sp_buffer_add_text(code, ", ");
}

static void write_paths(const unit *out, const program *source, sp_buffer *code) {
    sp_buffer_add_text(code, "static const char *const spaniel_files[] = {");
    for (size_t i = 0; i < source->files.count; i++)
        write_path(source->files.items[i]->path, code);
    for (size_t i = 0; i < out->literals.used.count; i++)
        write_path(out->literals.used.items[i]->path, code);
    sp_buffer_add_text(code, "NULL};\n\n");
}

static void write_pattern_names(const unit *out, sp_buffer *code) {
    sp_buffer_add_text(code, "static const sp_pattern_name spaniel_pattern_names[] = {\n");
    for (size_t i = 0; i < out->pattern_names.count; i++) {
        const pattern_name *name = &out->pattern_names.items[i];
        sp_buffer_format(code, "    {%s, %s, %zu},\n", name->text->symbol,
                         name->is_type ? "true" : "false", name->site);
    }
    sp_buffer_add_text(code, "};\n\n");
}

/* Lists the types that one rule's result posts by name. */
typedef struct type_lister {
    constant_pool *pool;
    sp_buffer *code;
    size_t count;
} type_lister;

static void list_posted_type(void *context, const expression *node) {
    type_lister *lister = context;
    const builtin *callee = tree_called_builtin(node);
    if (!callee || !(callee->flags & BUILTIN_POSTS))
        return;
    const expression *type = node->call.arguments.items[1];
    if (type->kind != EXPRESSION_STRING)
        return;
    constant *name = constant_intern(lister->pool, type->string.bytes, type->string.size);
    sp_buffer_format(lister->code, "%s, ", constant_symbol(lister->pool, name));
    lister->count++;
}

static void write_rule(placed_rule placed, size_t first_type, sp_buffer *code) {
    const rule *source = placed.source;
    sp_buffer_format(code, "    {%zu, %u, ", placed.site, source_locate(source->source.end).line);
    position guard = source->guard_source.begin;
    if (source->guard)
        text_add_string(code, guard.file->text + guard.offset,
                        source->guard_source.end.offset - guard.offset);
    else
        sp_buffer_add_text(code, "NULL");
    sp_buffer_format(code, ", &spaniel_rule_types[%zu], %s, ", first_type,
                     source->source.begin.file->path ? "false" : "true");
    location first = source_locate(source->source.begin);
    location last = source_locate(source->source.end);
    if (last.line > first.line)
        text_add_string(code, first.text, (size_t)(last.text - first.text) + last.size);
    else
        sp_buffer_add_text(code, "NULL");
    sp_buffer_add_text(code, "},\n");
}

/* The types have their symbols already, since the vocabulary holds them. */
static void write_rules(unit *out, sp_buffer *code) {
    size_t *first_types = arena_allocate(out->memory, out->rules.count, sizeof *first_types);
    type_lister lister = {&out->constants, code, 0};
    sp_buffer_add_text(code, "static const sp_symbol spaniel_rule_types[] = {\n");
    for (size_t i = 0; i < out->rules.count; i++) {
        first_types[i] = lister.count;
        sp_buffer_add_text(code, "    ");
        tree_visit_statement(&(tree_visitor){list_posted_type, NULL, &lister},
                             out->rules.items[i].source->body);
        sp_buffer_add_text(code, "SP_NO_SYMBOL,\n");
        lister.count++;
    }
    sp_buffer_add_text(code, "};\n\nstatic const sp_rule_source spaniel_rules[] = {\n");
    for (size_t i = 0; i < out->rules.count; i++)
        write_rule(out->rules.items[i], first_types[i], code);
    sp_buffer_add_text(code, "};\n\n");
}

/* Defines `test_parts_N`, and gives its length. */
static size_t write_test_parts(unit *out, const program *source, size_t number, sp_buffer *code) {
    const expression *text = source->tests.items[number].text;
    const expression *const *parts = text->string.parts ? text->string.parts : &text;
    sp_buffer_format(code, "static const sp_test_part test_parts_%zu[] = {", number);
    size_t count = 0, offset = 0;
    do {
        size_t site = sites_add(&out->sites, parts[count]->at, source->main);
        sp_buffer_format(code, "{%zu, %zu}, ", site, offset);
        offset += parts[count++]->string.size;
    } while (offset < text->string.size);
    sp_buffer_add_text(code, "};\n");
    return count;
}

static void write_tests(unit *out, const program *source, sp_buffer *code) {
    size_t *part_counts = arena_allocate(out->memory, source->tests.count, sizeof *part_counts);
    for (size_t i = 0; i < source->tests.count; i++)
        part_counts[i] = write_test_parts(out, source, i, code);
    sp_buffer_add_text(code, "static const sp_test spaniel_tests[] = {\n");
    for (size_t i = 0; i < source->tests.count; i++) {
        const test_declaration *test = &source->tests.items[i];
        sp_buffer_format(code, "    {%zu, ",
                         sites_add(&out->sites, test->source.begin, source->main));
        text_add_string(code, test->text->string.bytes, test->text->string.size);
        sp_buffer_format(code, ", %zu, test_parts_%zu, %zu},\n", test->text->string.size, i,
                         part_counts[i]);
    }
    sp_buffer_add_text(code, "};\n\n");
}

/* The members `.things` and `.thing_count`, for the table `spaniel_things`. */
static void write_table_members(const char *thing, size_t count, sp_buffer *code) {
    if (count > 0)
        sp_buffer_format(code, "    .%ss = spaniel_%ss,\n    .%s_count = %zu,\n", thing, thing,
                         thing, count);
}

static void write_count(const char *member, size_t count, sp_buffer *code) {
    if (count > 0)
        sp_buffer_format(code, "    .%s = %zu,\n", member, count);
}

static void write_uses(const unit *out, sp_buffer *code) {
    const struct {
        bool applies;
        const char *name;
    } flags[] = {
        {out->uses_group, "SP_USES_GROUP"},
        {out->uses_links, "SP_USES_CHILDREN"},
        {out->uses_calls, "SP_USES_CALLS"},
        {out->has_safe_points, "SP_USES_SAFE_POINTS"},
        {out->classes.names.count > 0 || out->functions.names.count > 0, "SP_USES_FOREIGN"},
    };
    bool has_any = false;
    for (size_t i = 0; i < SP_COUNT(flags); i++) {
        if (flags[i].applies)
            sp_buffer_format(code, "%s%s", has_any ? " | " : "    .uses = ", flags[i].name);
        has_any |= flags[i].applies;
    }
    sp_buffer_add_text(code, has_any ? ",\n" : "");
}

/* A member that would be zero is left out, so that `emit` can leave out the code that reads it. */
static void write_program(const unit *out, const procedure *main, size_t test_count,
                          sp_buffer *code) {
    sp_buffer_add_text(code, "static const sp_program spaniel_program = {\n    .name = ");
    write_name(out->memory, main->name.at.file->name, code);
    sp_buffer_add_text(code, ",\n"
                             "    .main = spaniel_start,\n"
                             "    .symbols = spaniel_symbols,\n"
                             "    .lines = spaniel_lines,\n"
                             "    .files = spaniel_files,\n");
    if (out->classes.names.count > 0)
        sp_buffer_add_text(code, "    .prepare = spaniel_prepare,\n");
    write_uses(out, code);
    write_count("parameter_count", main->parameter_count - 1, code);
    write_count("symbol_count", out->constants.symbols.count, code);
    write_count("literal_count", out->literals.slot_count, code);
    write_count("frame_size", out->frame_size, code);
    write_table_members("site", out->sites.sites.count, code);
    write_table_members("pattern_name", out->pattern_names.count, code);
    write_table_members("rule", out->rules.count, code);
    write_table_members("test", test_count, code);
    vocabulary_write_member(&out->posted_types, "posted_types", code);
    vocabulary_write_member(&out->set_fields, "set_fields", code);
    sp_buffer_add_text(code, "};\n");
}

void description_write(unit *out, const program *source, sp_buffer *code) {
    size_t test_count = out->with_tests ? source->tests.count : 0;
    if (test_count > 0)
        write_tests(out, source, code);
    if (out->pattern_names.count > 0)
        write_pattern_names(out, code);
    if (out->rules.count > 0)
        write_rules(out, code);
    if (out->ready_tables)
        sites_hand_over(&out->sites, out->ready_tables, code);
    else
        sites_write(&out->sites, code);
    vocabulary_write_array(&out->posted_types, "posted_types", code);
    vocabulary_write_array(&out->set_fields, "set_fields", code);
    write_paths(out, source, code);
    write_program(out, source->main, test_count, code);
}
