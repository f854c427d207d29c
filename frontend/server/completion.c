/* Completion. A letter is put in at the cursor, so that there is a name there even if nothing has
 * been typed yet. What that name is taken for decides what is offered: in `dose.` it is a field.
 * The editor narrows the list down by what has been typed. */
#include "frontend/server/exchange.h"
#include "frontend/source.h"
#include "runtime/match/dictionary/image.h"

#include <ctype.h>

/* The protocol's numbers for kinds of items. */
enum {
    ITEM_FUNCTION = 3,
    ITEM_FIELD = 5,
    ITEM_VARIABLE = 6,
    ITEM_CLASS = 7,
    ITEM_MODULE = 9,
    ITEM_KEYWORD = 14,
    ITEM_CONSTANT = 21,
    ITEM_STRUCT = 22
};

typedef struct completer {
    exchange *call;
    const program *whole;
    const mention *typed;
    name_table offered;
} completer;

/* `detail` and `documentation` may be NULL. */
static void offer(completer *job, int kind, const char *label, const char *detail,
                  const char *documentation) {
    arena *memory = job->call->memory;
    sp_buffer *out = job->call->result;
    if (!*label ||
        !names_include(memory, &job->offered, arena_format(memory, "%d %s", kind, label)))
        return;
    json_separate(out);
    sp_buffer_format(out, "{\"kind\":%d,\"label\":", kind);
    json_add_text(out, label);
    if (detail) {
        sp_buffer_add_text(out, ",\"detail\":");
        json_add_text(out, detail);
    }
    if (documentation && *documentation) {
        sp_buffer_add_text(out, ",\"documentation\":");
        json_add_text(out, documentation);
    }
    /* Editors differ on where a word starts, as in `std/to`, so the item says what it replaces. */
    position start = job->typed->at;
    sp_buffer_add_text(out, ",\"textEdit\":{\"range\":");
    add_range(job->call, out, start, job->call->offset - start.offset);
    sp_buffer_add_text(out, ",\"newText\":");
    json_add_text(out, label);
    sp_buffer_add_text(out, "}}");
}

/* `words` has a space after each. */
static void offer_words(completer *job, int kind, const char *words) {
    for (const char *end; (end = strchr(words, ' ')); words = end + 1)
        offer(job, kind, arena_copy(job->call->memory, words, (size_t)(end - words)), NULL, NULL);
}

/* Offers those of a module's declarations that the checker would find from the cursor. */
static void offer_module(completer *job, const module *unit, name_space space, int kind) {
    arena *memory = job->call->memory;
    for (size_t i = 0; i < unit->definitions[space].entries.count; i++) {
        const identifier *name = unit->definitions[space].entries.items[i].value;
        identifier use = {name->text, job->typed->at};
        if (scope_find(job->whole->scope, space, use).declaration == name)
            offer(job, kind, name->text, declaration_heading(memory, name->at),
                  declaration_comment(memory, name->at));
    }
}

static void offer_declarations(completer *job, name_space space, int kind) {
    const module *own = scope_module(job->whole->scope, job->typed->at);
    offer_module(job, own, space, kind);
    for (size_t i = 0; i < own->imports.count; i++)
        offer_module(job, own->imports.items[i], space, kind);
}

static bool needs_backticks(const char *name) {
    for (const char *at = name; *at; at++)
        if (!isalnum((unsigned char)*at) && !(*at & 0x80) && !strchr("_$.-", *at))
            return true;
    return false;
}

/* The columns of a word list become fields of its matches. */
static void offer_columns(completer *job, const mention *name) {
    arena *memory = job->call->memory;
    sp_buffer *ignored = arena_buffer(memory), *names = arena_buffer(memory);
    sp_word_list list = {.path = source_relative_path(memory, name->at.file, name->name),
                         .error = ignored,
                         .warnings = ignored,
                         .repeat_warnings = ignored};
    if (!source_irregular_cause(list.path) && sp_word_list_read(&list))
        sp_buffer_add(names, list.names.bytes, list.names.size);
    sp_word_list_free(&list);
    for (size_t at = 1, size = 0; at < names->size; at += size + 1) {
        size = sp_cell_size(names->bytes + at, names->size - at);
        offer(job, ITEM_FIELD, arena_copy(memory, names->bytes + at, size), name->name, NULL);
    }
}

/* Types and fields are not declared, so those that any file of the program names are offered. */
static void offer_mentioned(completer *job, mention_kind wanted, int kind) {
    arena *memory = job->call->memory;
    name_table lists = {0};
    bool in_string = job->typed->word->kind == TOKEN_STRING;
    for (size_t i = 0; i < job->whole->files.count; i++) {
        file_mentions found = mentions_find(memory, job->whole, job->whole->files.items[i]);
        for (size_t k = 0; k < found.all.count; k++) {
            const mention *name = found.all.items[k];
            if (wanted == MENTION_FIELD && name->kind == MENTION_WORD_LIST && name->at.file->path &&
                names_include(memory, &lists, name->name))
                offer_columns(job, name);
            bool is_typed = i == 0 && name->at.offset == job->typed->at.offset;
            if (name->kind != wanted || is_typed || (i > 0 && name->name[0] == '_'))
                continue;
            const char *label = name->name;
            if (label[0] == '`')
                label = arena_copy(memory, label + 1, name->size - 2);
            if (!in_string && needs_backticks(label))
                label = arena_format(memory, "`%s`", label);
            offer(job, kind, label, NULL, NULL);
        }
    }
}

static void offer_variables(completer *job) {
    if (job->typed->scope->is_rule)
        offer(job, ITEM_VARIABLE, "match", NULL, "The span that the rule matched.");
    for (const local_scope *scope = job->typed->scope; scope; scope = scope->outer)
        for (size_t i = 0; i < scope->bound.entries.count; i++)
            if (scope->bound.entries.items[i].value != job->typed)
                offer(job, ITEM_VARIABLE, scope->bound.entries.items[i].name, NULL, NULL);
}

static void offer_for_code(completer *job) {
    arena *memory = job->call->memory;
    offer_variables(job);
    offer_declarations(job, NAMES_OF_CONSTANTS, ITEM_CONSTANT);
    offer_declarations(job, NAMES_OF_PROCEDURES, ITEM_FUNCTION);
    for (const builtin *row = builtin_table(); row->name; row++)
        offer(job, ITEM_FUNCTION, row->name, arena_format(memory, "%s(%s)", row->name, row->usage),
              arena_format(memory, "Yields %s.", row->help));
    offer_words(job, ITEM_KEYWORD,
                "break continue else emit false forAll if null return true while "
                "const import pattern proc rules test ");
}

static void offer_standard_modules(completer *job) {
    const embedded_file *file = job->call->server->host.standard_files;
    for (; file && file->name; file++) {
        const char *name = module_standard_name(job->call->memory, file);
        if (name && strchr(name, '/') == strrchr(name, '/'))
            offer(job, ITEM_MODULE, name, NULL, NULL);
    }
}

static void offer_all(completer *job) {
    const mention *typed = job->typed;
    lexer_mode mode = typed->word->mode;
    bool in_pattern = mode == MODE_PATTERN || mode == MODE_DEFINITION;
    if (typed->kind == MENTION_FIELD) {
        if (in_pattern)
            offer_words(job, ITEM_FIELD, "text ");
        else if (typed->word[-1].kind == TOKEN_DOT)
            offer_words(job, ITEM_FIELD, "begin end type ");
        offer_mentioned(job, MENTION_FIELD, ITEM_FIELD);
    } else if (typed->kind == MENTION_IMPORT) {
        offer_standard_modules(job);
    } else if (mode == MODE_HEADING) {
        if (typed->kind == MENTION_KEYWORD)
            offer_words(job, ITEM_KEYWORD, "with all anyCase longest tokens ");
    } else if (typed->kind == MENTION_TYPE || typed->kind == MENTION_PATTERN) {
        if (in_pattern)
            offer_declarations(job, NAMES_OF_PATTERNS, ITEM_STRUCT);
        if (mode == MODE_RESULT)
            offer_variables(job);
        if (typed->word->kind != TOKEN_REGEX)
            offer_mentioned(job, MENTION_TYPE, ITEM_CLASS);
    } else if (in_pattern) {
        if (typed->kind == MENTION_CONSTANT)
            offer_declarations(job, NAMES_OF_CONSTANTS, ITEM_CONSTANT);
    } else if (typed->kind != MENTION_WORD_LIST) {
        offer_for_code(job);
    }
}

static const program *load_with_letter(exchange *call) {
    arena *memory = call->memory;
    sp_buffer *text = &call->document->text, *patched = arena_buffer(memory);
    sp_buffer_add(patched, sp_buffer_text(text), call->offset);
    sp_buffer_add_byte(patched, 'Q');
    sp_buffer_add(patched, sp_buffer_text(text) + call->offset, text->size - call->offset);
    program_root root = server_root(call->server, memory, sp_buffer_text(&call->document->path));
    root.text = sp_buffer_text(patched);
    diagnostics *report = ARENA_NEW(memory, diagnostics);
    report->memory = memory;
    return frontend_load_root(report, root, call->server->host.standard_files);
}

void answer_completion(exchange *call) {
    completer job = {.call = call, .whole = load_with_letter(call)};
    file_mentions found = mentions_find(call->memory, job.whole, job.whole->files.items[0]);
    job.typed = mentions_at(&found, call->offset);
    sp_buffer_add_byte(call->result, '[');
    if (job.typed && call->offset < job.typed->at.offset + job.typed->size)
        offer_all(&job);
    sp_buffer_add_byte(call->result, ']');
}
