/* The requests about the name under the cursor: hover, definition, references and rename. */
#include "frontend/server/exchange.h"
#include "frontend/source.h"

#include <unistd.h>

/* A file, as the first of a program. */
typedef struct loaded_file {
    const program *whole;
    file_mentions names;
} loaded_file;

typedef LIST(const mention *) mention_list;

static loaded_file load(exchange *call, const char *path) {
    loaded_file loaded = {.whole = document_load(call, path)};
    if (loaded.whole)
        loaded.names = mentions_find(call->memory, loaded.whole, loaded.whole->files.items[0]);
    return loaded;
}

static const mention *name_under_cursor(exchange *call, loaded_file *loaded) {
    *loaded = load(call, sp_buffer_text(&call->document->path));
    return mentions_at(&loaded->names, call->offset);
}

/* Hover */

static bool is_declared(const mention *name) {
    return name->definition.file && !mention_is_local(name);
}

static void add_hover(exchange *call, const mention *name, const char *code, const char *prose) {
    bool has_markdown = call->server->has_markdown;
    const char *text = arena_format(call->memory, "%s%s%s%s%s", has_markdown ? "```spaniel\n" : "",
                                    code, has_markdown ? "\n```" : "", *prose ? "\n\n" : "", prose);
    sp_buffer_format(call->result, "{\"contents\":{\"kind\":\"%s\",\"value\":",
                     has_markdown ? "markdown" : "plaintext");
    json_add_text(call->result, text);
    sp_buffer_add_text(call->result, "},\"range\":");
    add_range(call, call->result, name->at, name->size);
    sp_buffer_add_byte(call->result, '}');
}

void answer_hover(exchange *call) {
    arena *memory = call->memory;
    loaded_file loaded;
    const mention *name = name_under_cursor(call, &loaded);
    if (name && name->kind == MENTION_BUILTIN) {
        const builtin *row = builtin_find(name->name);
        add_hover(call, name, arena_format(memory, "%s(%s)", row->name, row->usage),
                  arena_format(memory, "Yields %s.", row->help));
    } else if (name && is_declared(name)) {
        add_hover(call, name, declaration_heading(memory, name->definition),
                  declaration_comment(memory, name->definition));
    }
}

/* Definition */

static void add_location(exchange *call, const char *path, position at, size_t size) {
    json_separate(call->result);
    sp_buffer_add_text(call->result, "{\"uri\":");
    add_uri(call, call->result, path);
    sp_buffer_add_text(call->result, ",\"range\":");
    add_range(call, call->result, at, size);
    sp_buffer_add_byte(call->result, '}');
}

/* Where an editor can open a standard file, or NULL. The name may lack its `.spl`. */
static const char *standard_path(exchange *call, const char *name) {
    const server_host *host = &call->server->host;
    const embedded_file *file = embedded_file_named(host->standard_files, name);
    if (!file)
        file = embedded_file_named(host->standard_files,
                                   arena_format(call->memory, "%s" MODULE_EXTENSION, name));
    const char *folder = file ? host->standard_folder(call->memory) : NULL;
    return folder ? arena_format(call->memory, "%s/%s", folder, file->name) : NULL;
}

/* The name of a file, as `file` spells it, leads to that file's start. */
static void add_named_file(exchange *call, const source_file *file, const char *name) {
    const char *path = source_relative_path(call->memory, file, name);
    if (!file->path)
        path = standard_path(call, path);
    else if (!*name || access(path, R_OK) != 0)
        path = standard_path(call, name);
    if (path)
        add_location(call, path, (position){file, 0}, 0);
}

void answer_definition(exchange *call) {
    loaded_file loaded;
    const mention *name = name_under_cursor(call, &loaded);
    if (!name)
        return;
    if (name->kind == MENTION_IMPORT || name->kind == MENTION_WORD_LIST) {
        add_named_file(call, name->at.file, name->name);
    } else if (name->definition.file) {
        const source_file *file = name->definition.file;
        const char *path = file->path ? file->path : standard_path(call, file->name);
        /* A capture from a named pattern leads to that pattern, whose name is another. */
        bool is_spelt = strncmp(file->text + name->definition.offset, name->name, name->size) == 0;
        if (path)
            add_location(call, path, name->definition, is_spelt ? name->size : 0);
    }
}

/* References */

static const char *identity_of(arena *memory, const source_file *file) {
    return file->path ? real_path(memory, file->path) : file->name;
}

/* The mentions may come from two loadings, so their files are compared by name. Types, fields and
 * built-ins have no definition, and are the same wherever they are spelt the same. */
static bool means_the_same(arena *memory, const mention *one, const mention *other) {
    if (one->kind != other->kind || strcmp(one->name, other->name) != 0)
        return false;
    const source_file *file = one->definition.file, *other_file = other->definition.file;
    if (!file || !other_file)
        return file == other_file && (!mention_is_local(one) || one->scope == other->scope);
    return one->definition.offset == other->definition.offset &&
           (file == other_file ||
            strcmp(identity_of(memory, file), identity_of(memory, other_file)) == 0);
}

/* The files that may use a declaration: those of this program, of the workspace, and open ones. */
static path_list list_candidates(exchange *call, const program *whole) {
    language_server *server = call->server;
    path_list paths = {0};
    for (size_t i = 0; i < whole->files.count; i++)
        if (whole->files.items[i]->path)
            LIST_ADD(call->memory, paths, whole->files.items[i]->path);
    for (open_document *open = server->documents; open; open = open->next)
        LIST_ADD(call->memory, paths, sp_buffer_text(&open->path));
    const char *folders = sp_buffer_text(&server->folders);
    for (size_t at = 0; at < server->folders.size; at += strlen(folders + at) + 1)
        server->host.list_sources(call->memory, folders + at, &paths);
    return paths;
}

/* Called for each file that has uses of the name. */
typedef void uses_visitor(exchange *call, const loaded_file *loaded, mention_list uses);

static void visit_file(exchange *call, const loaded_file *loaded, const mention *name,
                       uses_visitor *visit) {
    mention_list uses = {0};
    for (size_t i = 0; i < loaded->names.all.count; i++)
        if (means_the_same(call->memory, name, loaded->names.all.items[i]))
            LIST_ADD(call->memory, uses, loaded->names.all.items[i]);
    if (uses.count > 0)
        visit(call, loaded, uses);
}

/* Each file has an arena of its own, so a workspace takes no more memory than its largest program.
 */
static void visit_path(exchange *call, const char *path, const mention *name, uses_visitor *visit) {
    jmp_buf exhausted;
    exchange *inner = ARENA_NEW(call->memory, exchange);
    *inner = *call;
    inner->memory = ARENA_NEW(call->memory, arena);
    inner->memory->on_exhaustion = &exhausted;
    if (setjmp(exhausted) == 0) {
        loaded_file other = load(inner, path);
        visit_file(inner, &other, name, visit);
    } else {
        call->result->failed = true;
    }
    if (inner->error)
        exchange_fail(call, inner->error_code, "%s", inner->error);
    arena_free(inner->memory);
}

static void visit_uses(exchange *call, const loaded_file *own, const mention *name,
                       uses_visitor *visit) {
    visit_file(call, own, name, visit);
    if (mention_is_local(name))
        return;
    name_table seen = {0};
    names_include(call->memory, &seen, identity_of(call->memory, name->at.file));
    path_list paths = list_candidates(call, own->whole);
    for (size_t i = 0; i < paths.count && !call->error; i++)
        if (names_include(call->memory, &seen, real_path(call->memory, paths.items[i])))
            visit_path(call, paths.items[i], name, visit);
}

static void add_references(exchange *call, const loaded_file *loaded, mention_list uses) {
    (void)loaded;
    bool with_declaration =
        sp_slice_is(json_get(call->params, "context.includeDeclaration"), "true");
    for (size_t i = 0; i < uses.count; i++) {
        const mention *use = uses.items[i];
        if (with_declaration || !mention_is_definition(use))
            add_location(call, use->at.file->path, use->at, use->size);
    }
}

void answer_references(exchange *call) {
    loaded_file loaded;
    const mention *name = name_under_cursor(call, &loaded);
    if (!name || name->kind == MENTION_KEYWORD)
        return;
    sp_buffer_add_byte(call->result, '[');
    visit_uses(call, &loaded, name, add_references);
    sp_buffer_add_byte(call->result, ']');
}

/* Rename */

static const char *why_name_stays(const mention *name) {
    if (!name || name->kind == MENTION_KEYWORD)
        return "there is no name here";
    if (name->kind == MENTION_TYPE || name->kind == MENTION_FIELD)
        return "types and fields are also named in documents and strings, so they are not renamed";
    if (!name->definition.file)
        return "this name is not declared in the program";
    if (!name->definition.file->path)
        return "this name belongs to a standard module";
    if (name->is_shared)
        return "a capture of a named pattern or of a regular expression is not renamed";
    if (name->kind == MENTION_PROCEDURE && strcmp(name->name, "main") == 0)
        return "a program starts at 'main', so that name must stay";
    return NULL;
}

static const mention *name_to_change(exchange *call, loaded_file *loaded) {
    const mention *name = name_under_cursor(call, loaded);
    const char *refusal = why_name_stays(name);
    if (refusal)
        exchange_fail(call, RPC_REQUEST_FAILED, "%s", refusal);
    return refusal ? NULL : name;
}

void answer_prepare_rename(exchange *call) {
    loaded_file loaded;
    const mention *name = name_to_change(call, &loaded);
    if (name)
        add_range(call, call->result, name->at, name->size);
}

static const char *new_name(exchange *call) {
    return json_text(call->memory, json_get(call->params, "newName")).bytes;
}

/* The lexer decides, by reading the name in a statement. */
static bool is_free_word(arena *memory, const char *name) {
    static const char *const special[] = {"import", "return", "continue", "match", "main"};
    for (size_t i = 0; i < SP_COUNT(special); i++)
        if (strcmp(name, special[i]) == 0)
            return false;
    const char *text = arena_format(memory, "{%s", name);
    const token *word =
        lexer_scan(memory, source_create(memory, "", text, strlen(text))).tokens.items;
    return word[1].kind == TOKEN_NAME && !word[1].problem && token_is(word + 1, name);
}

/* Whether the one name would hide the other, or be taken for it, if both were spelt alike. */
static bool would_clash(const mention *one, const mention *other) {
    if (mention_is_local(one) && mention_is_local(other))
        return one->scope == other->scope || one->scope == other->scope->outer ||
               one->scope->outer == other->scope;
    switch (one->kind) {
    case MENTION_PROCEDURE:
        return other->kind == MENTION_PROCEDURE || other->kind == MENTION_BUILTIN;
    case MENTION_PATTERN: return other->kind == MENTION_PATTERN || other->kind == MENTION_TYPE;
    default: return other->kind == MENTION_CONSTANT || mention_is_local(other);
    }
}

/* Whether giving this name to a file's uses might change what the file means. */
static bool is_taken(const loaded_file *loaded, mention_list uses, const char *wanted) {
    /* A capture of a named pattern is a variable of a rule that may never spell it. */
    bool is_value = mention_is_local(uses.items[0]) || uses.items[0]->kind == MENTION_CONSTANT;
    for (size_t i = 0; is_value && i < uses.count; i++)
        if (names_find(&uses.items[i]->scope->bound, wanted))
            return true;
    for (size_t i = 0; i < loaded->names.all.count; i++) {
        const mention *other = loaded->names.all.items[i];
        if (strcmp(other->name, wanted) != 0)
            continue;
        for (size_t k = 0; k < uses.count; k++)
            if (would_clash(uses.items[k], other))
                return true;
    }
    return false;
}

static void add_renamings(exchange *call, const loaded_file *loaded, mention_list uses) {
    const char *wanted = new_name(call);
    const mention *first = uses.items[0];
    const char *path = first->at.file->path;
    if (strcmp(wanted, first->name) != 0 && is_taken(loaded, uses, wanted))
        exchange_fail(call, RPC_REQUEST_FAILED, "'%s' already has a meaning in %s", wanted, path);
    if (wanted[0] == '_' && first->definition.file != first->at.file)
        exchange_fail(call, RPC_REQUEST_FAILED, "'%s' would be private, but %s uses it", wanted,
                      path);
    json_separate(call->result);
    add_uri(call, call->result, path);
    sp_buffer_add_text(call->result, ":[");
    for (size_t i = 0; i < uses.count; i++)
        add_edit(call, call->result, uses.items[i]->at, uses.items[i]->size, wanted);
    sp_buffer_add_byte(call->result, ']');
}

void answer_rename(exchange *call) {
    const char *wanted = new_name(call);
    if (!wanted || !is_free_word(call->memory, wanted)) {
        exchange_fail(call, RPC_INVALID_PARAMS,
                      "a name holds ASCII letters, digits and '_', and is no keyword");
        return;
    }
    loaded_file loaded;
    const mention *name = name_to_change(call, &loaded);
    if (!name)
        return;
    const builtin *namesake = name->kind == MENTION_PROCEDURE ? builtin_find(wanted) : NULL;
    if (namesake && namesake->flags & BUILTIN_RESERVED) {
        exchange_fail(call, RPC_REQUEST_FAILED, "'%s' is a built-in procedure", wanted);
        return;
    }
    sp_buffer_add_text(call->result, "{\"changes\":{");
    visit_uses(call, &loaded, name, add_renamings);
    sp_buffer_add_text(call->result, "}}");
}
