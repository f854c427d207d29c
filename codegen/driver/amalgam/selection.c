/* Removes dead code from C source, as a linker does from object files. It is a breadth-first search
 * in which an item leads to every item that declares a name which it mentions.
 *
 * Suppose that the program says `SP_POLL(3)`. That keeps the macro SP_POLL in program.h. Its body
 * mentions `sp_safe_point`, which keeps both the prototype in program.h and the definition in vm.c.
 * The definition mentions the static function `vm_store_guard`, and the search goes on from there.
 * The other functions of vm.c stay out unless something else names them.
 *
 * Only what is left of an item after pruning is searched: see prune/prune.c. Newly kept text may
 * set a member for which an earlier item was waiting, so pruned items are visited again until that
 * stops.
 *
 * Every branch of an #if is followed, because the C may be compiled for any machine. A local
 * variable that has the name of a function keeps that function, which is harmless. */
#include "codegen/driver/amalgam/selection.h"

#include "codegen/driver/amalgam/c_lexer.h"
#include "codegen/driver/amalgam/prune/prune.h"
#include "codegen/driver/embedded.h"

#define PCRE2_HEADER "pcre2.h"

typedef LIST(part *) part_list;

/* ---- Reading files ---- */

static void index_name(selection *chosen, sp_slice name, part *declarer) {
    part_list *declarers = names_find_slice(&chosen->declarers, name);
    if (!declarers) {
        declarers = ARENA_NEW(chosen->memory, part_list);
        names_add(chosen->memory, &chosen->declarers,
                  arena_copy(chosen->memory, name.bytes, name.size), declarers);
    }
    LIST_ADD(chosen->memory, *declarers, declarer);
}

static part_list find_declarers(const selection *chosen, sp_slice name) {
    const part_list *declarers = names_find_slice(&chosen->declarers, name);
    return declarers ? *declarers : (part_list){0};
}

c_file *selection_header(selection *chosen, const c_item *item) {
    return item->kind == C_ITEM_INCLUDE ? selection_read(chosen, item->header) : NULL;
}

static void make_parts(selection *chosen, c_file *file) {
    file->parts = arena_allocate(chosen->memory, file->outline.items.count, sizeof(part));
    for (size_t i = 0; i < file->outline.items.count; i++) {
        const c_item *item = &file->outline.items.items[i];
        file->parts[i] = (part){.file = file, .item = item};
        selection_header(chosen, item);
        for (size_t j = 0; j < item->names.count && file->name; j++)
            index_name(chosen, item->names.items[j], &file->parts[i]);
    }
}

c_file *selection_read(selection *chosen, sp_slice name) {
    for (size_t i = 0; i < chosen->files.count; i++)
        if (sp_slice_equal(sp_slice_of(chosen->files.items[i]->name), name))
            return chosen->files.items[i];
    const embedded_file *source = embedded_find(chosen->runtime, name.bytes, name.size);
    if (!source)
        return NULL;
    c_file *file = ARENA_NEW(chosen->memory, c_file);
    file->name = source->name;
    file->is_header = name.bytes[name.size - 1] != 'c';
    file->outline = c_outline_read(chosen->memory, source->bytes);
    LIST_ADD(chosen->memory, chosen->files, file);
    make_parts(chosen, file);
    return file;
}

static c_file *add_root(selection *chosen, c_outline outline) {
    c_file *file = ARENA_NEW(chosen->memory, c_file);
    *file = (c_file){.outline = outline, .is_whole = true};
    LIST_ADD(chosen->memory, chosen->roots, file);
    make_parts(chosen, file);
    return file;
}

c_file *selection_add_template(selection *chosen, const char *text) {
    return add_root(chosen, c_outline_read(chosen->memory, text));
}

c_file *selection_add_code(selection *chosen, const char *text) {
    c_outline outline = {0};
    c_item all = {.kind = C_ITEM_DECLARATION, .text = sp_slice_of(text)};
    LIST_ADD(chosen->memory, outline.items, all);
    return add_root(chosen, outline);
}

/* ---- The search ---- */

static void keep(selection *chosen, part *wanted, const part *reason) {
    if (wanted->is_kept || wanted->is_replaced)
        return;
    wanted->is_kept = true;
    wanted->kept_for = reason;
    LIST_ADD(chosen->memory, chosen->kept, wanted);
}

/* Keeps an item that is in the same file as `reason`. It may be NULL. */
static void keep_neighbor(selection *chosen, const c_item *item, const part *reason) {
    if (item)
        keep(chosen, &reason->file->parts[item - reason->file->outline.items.items], reason);
}

static bool includes(const c_item *item, const char *header) {
    return item->kind == C_ITEM_SYSTEM_INCLUDE && sp_slice_equal(item->header, sp_slice_of(header));
}

/* Keeps what a file needs as soon as any part of it is kept. PCRE2's header waits until the search
 * has shown whether it is needed, since the receiver of the C may not have it. */
static void use_file(selection *chosen, c_file *file, const part *reason) {
    if (file->is_used)
        return;
    file->is_used = true;
    for (size_t i = 0; i < file->outline.items.count; i++) {
        const c_item *item = &file->outline.items.items[i];
        bool is_include = item->kind == C_ITEM_INCLUDE || item->kind == C_ITEM_SYSTEM_INCLUDE;
        bool is_divisible = !file->outline.is_indivisible;
        if (file->is_whole || (!is_divisible && item->kind != C_ITEM_GUARD) || item->is_implicit ||
            file->parts[i].is_awaited || (is_include && !includes(item, PCRE2_HEADER)))
            keep(chosen, &file->parts[i], reason);
    }
}

/* What a source file does not export is invisible from other files. */
static bool is_visible(const part *declarer, const part *user) {
    return declarer->file == user->file || declarer->file->is_header || declarer->item->is_external;
}

/* A declaration in a header matters only if something includes that header. An opaque struct's
 * definition is treated alike, since the code of its own file may look inside without naming it. */
static void keep_named(selection *chosen, part *declarer, part *user) {
    bool is_wanted = is_visible(declarer, user) || declarer->item->defines_struct;
    if (!is_wanted || declarer->is_replaced || declarer->latest_user == user)
        return;
    declarer->latest_user = user;
    if (is_visible(declarer, user))
        LIST_ADD(chosen->memory, user->named, declarer);
    if (declarer->item->is_external || declarer->file->is_used)
        keep(chosen, declarer, user);
    else
        declarer->is_awaited = true;
}

static void keep_all_that_is_named(selection *chosen, part *user) {
    const char *cursor = user->text.bytes, *end = cursor + user->text.size;
    while (cursor < end) {
        c_token token = c_lexer_next(&cursor);
        if (token.kind != C_WORD || cursor > end)
            continue;
        if (strncmp(token.text.bytes, "pcre2_", 6) == 0)
            chosen->calls_pcre2 = true;
        part_list declarers = find_declarers(chosen, token.text);
        for (size_t i = 0; i < declarers.count; i++)
            keep_named(chosen, declarers.items[i], user);
    }
}

/* Prunes a declaration by what is known now, and searches it if that has changed what is left. */
static void search_text(selection *chosen, part *user) {
    const c_item *item = user->item;
    bool may_prune = chosen->is_closed && user->file->name && item->kind == C_ITEM_DECLARATION;
    sp_slice text = may_prune ? prune(&chosen->sparse, item->text) : item->text;
    if (user->text.bytes && sp_slice_equal(text, user->text))
        return;
    user->text = text;
    if (chosen->is_closed && !sparse_is_marked(item->text))
        sparse_note_uses(&chosen->sparse, text);
    keep_all_that_is_named(chosen, user);
}

static void follow(selection *chosen, part *user) {
    const c_item *item = user->item;
    use_file(chosen, user->file, user);
    keep_neighbor(chosen, item->conditional, user);
    keep_neighbor(chosen, item->next_branch, user);
    c_file *header = selection_header(chosen, item);
    if (header || item->kind == C_ITEM_SYSTEM_INCLUDE)
        user->text = item->text;
    if (header) {
        use_file(chosen, header, user);
    } else if (item->kind == C_ITEM_SYSTEM_INCLUDE) {
        /* The macros directly above a system header configure it. */
        const c_item *first = user->file->outline.items.items;
        for (; item > first && !item->follows_blank_line && item[-1].kind == C_ITEM_MACRO; item--)
            keep_neighbor(chosen, item - 1, user);
    } else {
        search_text(chosen, user);
    }
}

/* In a closed selection the templates come first, so a macro of theirs needs no default. */
static void mark_replaced(selection *chosen, const c_item *replacement) {
    bool is_macro = chosen->is_closed && replacement->kind == C_ITEM_MACRO;
    for (size_t i = 0; i < replacement->names.count; i++) {
        part_list declarers = find_declarers(chosen, replacement->names.items[i]);
        for (size_t j = 0; j < declarers.count; j++) {
            const c_item *own = declarers.items[j]->item;
            declarers.items[j]->is_replaced |=
                is_macro ? own->kind == C_ITEM_MACRO : replacement->is_external && own->is_external;
        }
    }
}

static void keep_pcre2_header(selection *chosen) {
    for (size_t i = 0; i < chosen->files.count; i++) {
        c_file *file = chosen->files.items[i];
        for (size_t j = 0; j < file->outline.items.count && file->is_used; j++)
            if (includes(file->parts[j].item, PCRE2_HEADER))
                keep(chosen, &file->parts[j], NULL);
    }
}

static void declare_sparse_names(selection *chosen) {
    chosen->sparse.memory = chosen->memory;
    for (size_t i = 0; i < chosen->files.count; i++) {
        const c_outline *outline = &chosen->files.items[i]->outline;
        for (size_t j = 0; j < outline->items.count; j++)
            sparse_declare(&chosen->sparse, outline->items.items[j].text);
    }
}

/* Visits the first `count` kept parts again. Gives whether any name gained a use meanwhile. */
static bool revisit_pruned(selection *chosen, size_t count) {
    size_t changes = chosen->sparse.changes;
    for (size_t i = 0; i < count; i++) {
        part *user = chosen->kept.items[i];
        if (user->text.size < user->item->text.size)
            search_text(chosen, user);
    }
    return chosen->sparse.changes != changes;
}

void selection_complete(selection *chosen) {
    if (chosen->is_closed)
        declare_sparse_names(chosen);
    for (size_t i = 0; i < chosen->roots.count; i++) {
        c_file *root = chosen->roots.items[i];
        for (size_t j = 0; j < root->outline.items.count; j++)
            mark_replaced(chosen, &root->outline.items.items[j]);
    }
    for (size_t i = 0; i < chosen->roots.count; i++)
        use_file(chosen, chosen->roots.items[i], NULL);
    for (size_t i = 0; i < chosen->files.count; i++)
        if (chosen->files.items[i]->is_whole)
            use_file(chosen, chosen->files.items[i], NULL);

    /* The list of kept parts is the queue of the search. */
    size_t next = 0;
    do {
        while (next < chosen->kept.count)
            follow(chosen, chosen->kept.items[next++]);
        if (chosen->calls_pcre2)
            keep_pcre2_header(chosen);
    } while (revisit_pruned(chosen, next) || next < chosen->kept.count);
}

bool selection_includes(const selection *chosen, const char *header) {
    for (size_t i = 0; i < chosen->kept.count; i++)
        if (includes(chosen->kept.items[i]->item, header))
            return true;
    return false;
}
