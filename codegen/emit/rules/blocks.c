/* Hands a block's patterns to codegen/rules, and writes the tables that go with the image. */
#include "codegen/emit/rules/blocks.h"

#include "codegen/emit/rules/known_blocks.h"
#include "codegen/emit/rules/postings.h"
#include "codegen/rules/rules.h"
#include "frontend/ast_rules.h"

/* One block on its way into the unit. */
typedef struct block_writer {
    unit *out;
    const procedure *owner;
    const rule_facts *facts;
    bool is_used; /* False when only checking. */
    rule_compilation *job;
    sp_slice image;
    bool was_known; /* It came from the table of the standard modules. */
    const literal **literals;
    size_t literal_count;
} block_writer;

static position position_of(sp_span_origin where) {
    const source_file *file = where.file;
    return (position){file, (uint32_t)(where.spelling.bytes - file->text)};
}

static const rule_source *describe_rules(const block_writer *writer) {
    arena *memory = writer->out->memory;
    const rule_block *block = writer->owner->rules;
    rule_source *sources = arena_allocate(memory, block->rules.count, sizeof *sources);
    for (size_t i = 0; i < block->rules.count; i++) {
        const rule_facts *facts = &writer->facts[i];
        const char **names = arena_allocate(memory, facts->values.count, sizeof *names);
        for (size_t k = 0; k < facts->values.count; k++)
            names[k] = facts->values.items[k].name;
        const rule *each = block->rules.items[i];
        sources[i] = (rule_source){each->pattern, each->guard != NULL, names, facts->values.count};
    }
    return sources;
}

static void report_messages(const block_writer *writer) {
    const rule_message *messages = (const void *)writer->job->messages.bytes;
    for (size_t i = 0; i < writer->job->messages.size / sizeof *messages; i++) {
        position at = position_of(messages[i].place);
        if (messages[i].is_error)
            diagnose_error(writer->out->report, at, "%s", messages[i].text);
        else
            diagnose_warning(writer->out->report, at, "%s", messages[i].text);
    }
}

static void prepare_literals(block_writer *writer) {
    unit *out = writer->out;
    const rule_literal *wanted = (const void *)writer->job->literals.bytes;
    writer->literal_count = writer->job->literals.size / sizeof *wanted;
    writer->literals = arena_allocate(out->memory, writer->literal_count, sizeof(literal *));
    for (size_t i = 0; i < writer->literal_count; i++) {
        constant *source =
            constant_intern(&out->constants, wanted[i].text.bytes, wanted[i].text.size);
        parameter_kind kind = wanted[i].is_word_list ? PARAMETER_DICTIONARY : PARAMETER_REGEX;
        writer->literals[i] = literal_in_rule(&out->literals, kind, position_of(wanted[i].place),
                                              source, writer->is_used);
    }
}

static void check_column(const block_writer *writer, const literal *list, const char *name,
                         position at) {
    if (literal_has_column(list, name))
        return;
    arena *memory = writer->out->memory;
    sp_suggestion search = {.wanted = name};
    for (const char *line = sp_buffer_text(list->fields); *line;) {
        size_t size = strcspn(line, "\n");
        sp_suggest(&search, arena_copy(memory, line, size));
        line += size + (line[size] == '\n');
    }
    hint advice = diagnostics_suggest(memory, at, &search);
    diagnostic *entry = diagnose_error(writer->out->report, at,
                                       "the word list has no column '%s'%s", name, advice.text);
    entry->fix = advice.fix;
}

static void note_names(const block_writer *writer) {
    unit *out = writer->out;
    const rule_name *names = (const void *)writer->job->names.bytes;
    for (size_t i = 0; i < writer->job->names.size / sizeof *names; i++) {
        constant *name = constant_intern(&out->constants, names[i].text.bytes, names[i].text.size);
        position at = position_of(names[i].place);
        const literal *list = names[i].word_list >= 0 ? writer->literals[names[i].word_list] : NULL;
        if (list)
            check_column(writer, list, name->bytes, at);
        else if (names[i].word_list < 0 && writer->is_used)
            unit_add_pattern_name(out, name, names[i].is_type, at, writer->owner);
    }
}

/* The job's memory is not the arena's, so it must be freed even if the arena gives up. */
static void use_and_free_job(block_writer *writer) {
    arena *memory = writer->out->memory;
    jmp_buf exhausted, *outer = memory->on_exhaustion;
    if (setjmp(exhausted)) {
        memory->on_exhaustion = outer;
        rules_compilation_free(writer->job);
        arena_give_up(memory);
    }
    memory->on_exhaustion = &exhausted;
    if (!writer->was_known)
        known_block_note(writer->out, writer->owner, writer->job, writer->image);
    report_messages(writer);
    prepare_literals(writer);
    note_names(writer);
    memory->on_exhaustion = outer;
    rules_compilation_free(writer->job);
}

static void compile(block_writer *writer) {
    unit *out = writer->out;
    rule_compilation *job = writer->job = ARENA_NEW(out->memory, rule_compilation);
    *job = (rule_compilation){.rules = describe_rules(writer),
                              .rule_count = writer->owner->rules->rules.count,
                              .options = writer->owner->rules->options,
                              .wants_index = writer->is_used && out->literals.optimises};
    sp_buffer *image = arena_buffer(out->memory);
    writer->was_known = known_block_recall(out, writer->owner, job, &writer->image);
    bool is_sound = writer->was_known || rules_compile(job);
    if (job->image.failed || job->literals.failed || job->names.failed || job->messages.failed ||
        (!is_sound && job->messages.size == 0)) {
        rules_compilation_free(job);
        arena_give_up(out->memory);
    }
    *image = job->image;
    if (!writer->was_known)
        writer->image = (sp_slice){image->bytes, image->size};
    job->image = (sp_buffer){0};
    use_and_free_job(writer);
}

static void write_block(const block_writer *writer, size_t first_rule) {
    unit *out = writer->out;
    sp_buffer *code = out->tables;
    size_t number = writer->owner->index;
    sp_buffer_format(code, "static const sp_literal *const block_literals_%zu[] = {\n", number);
    for (size_t i = 0; i < writer->literal_count; i++)
        if (writer->literals[i])
            sp_buffer_format(code, "    &%s,\n", writer->literals[i]->name);
    sp_buffer_format(code, "    NULL,\n};\n");
    size_t slot = literals_add_image(&out->literals, writer->image);
    sp_buffer_format(
        code,
        "static const sp_rule_block block_%zu = {\n"
        "    {.slot = %zu, .image = &image_%zu, .image_size = %zu}, block_literals_%zu, %zu};\n\n",
        number, slot, slot, writer->image.size, number, first_rule);
}

/* Gives the site of each. */
static size_t *add_rules(unit *out, const procedure *owner) {
    size_t count = owner->rules->rules.count;
    size_t *sites = arena_allocate(out->memory, count, sizeof *sites);
    for (size_t i = 0; i < count; i++) {
        const rule *each = owner->rules->rules.items[i];
        sites[i] = sites_add(&out->sites, each->source.begin, owner);
        LIST_ADD(out->memory, out->rules, ((placed_rule){each, sites[i]}));
    }
    return sites;
}

size_t blocks_use(unit *out, const procedure *owner, const rule_facts *facts) {
    if (out->compiled_blocks[owner->index])
        return owner->index;
    out->compiled_blocks[owner->index] = true;
    block_writer writer = {.out = out, .owner = owner, .facts = facts, .is_used = true};
    compile(&writer);
    write_block(&writer, out->rules.count);
    const size_t *sites = add_rules(out, owner);
    if (out->literals.optimises && postings_are_needed(owner, facts))
        postings_write(out, owner, facts, sites);
    return owner->index;
}

void blocks_check(unit *out, const procedure *owner, const rule_facts *facts) {
    if (!out->compiled_blocks[owner->index])
        compile(&(block_writer){.out = out, .owner = owner, .facts = facts});
    out->compiled_blocks[owner->index] = true;
}
