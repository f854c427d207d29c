/* Compares matchingTrees with a matcher that tries every length of each `...`, on random trees and
 * patterns. Both are made of the same nodes. */
#include "runtime/core/values/builtins.h"
#include "runtime/match/structure.h"
#include "tests/unit/bare_machine.h"

enum { MAX_DEPTH = 3, MAX_CHILDREN = 4, MAX_NODES = 400 };

/* A label is A, B or, in a pattern, `*`. Only a pattern has the other signs. */
typedef struct node {
    char sign; /* `(` for a node with a label, `*`, `.` for a run, or else a word of one letter. */
    char label;
    struct node *child, *sister;
    int32_t begin, end;
} node;

typedef struct grove {
    node nodes[MAX_NODES];
    size_t count;
    sp_buffer text;
} grove;

static node *grow_tree(sp_vm *vm, grove *tree, sp_span *parent, int depth) {
    node *made = &tree->nodes[tree->count++];
    *made = (node){'(', "AB"[check_random(2)], .begin = (int32_t)tree->text.size};
    sp_span *span = sp_span_new(vm, made->begin, made->begin);
    sp_span_set(vm, span, sp_intern(vm, "parent", strlen("parent")),
                parent ? SP_SPAN(parent) : SP_NULL);
    sp_post(vm, span, sp_intern(vm, &made->label, 1));
    uint32_t children = depth == MAX_DEPTH ? 0 : check_random(MAX_CHILDREN) + (depth == 0);
    if (children == 0)
        sp_buffer_format(&tree->text, "%c ", "xy"[check_random(2)]);
    for (node **link = &made->child; children-- > 0; link = &(*link)->sister)
        *link = grow_tree(vm, tree, span, depth + 1);
    made->end = (int32_t)tree->text.size - 1;
    sp_span_move(vm, span, made->begin, made->end);
    return made;
}

static node *grow_pattern(grove *pattern, int depth) {
    node *made = &pattern->nodes[pattern->count++];
    *made = (node){.sign = "xy*...((("[depth == 0 ? 8 : check_random(depth < MAX_DEPTH ? 9 : 6)]};
    if (made->sign != '(') {
        sp_buffer_format(&pattern->text, " %.*s", made->sign == '.' ? 3 : 1,
                         made->sign == '.' ? "..." : &made->sign);
        return made;
    }
    made->label = "AB*"[check_random(3)];
    sp_buffer_format(&pattern->text, " (%c", made->label);
    node **link = &made->child;
    for (uint32_t children = 1 + check_random(MAX_CHILDREN); children-- > 0;
         link = &(*link)->sister)
        *link = grow_pattern(pattern, depth + 1);
    sp_buffer_add_text(&pattern->text, ")");
    return made;
}

static bool fits(const char *text, const node *term, const node *subject);

static bool all_fit(const char *text, const node *terms, const node *subjects) {
    if (terms && terms->sign == '.')
        return all_fit(text, terms->sister, subjects) ||
               (subjects && all_fit(text, terms, subjects->sister));
    if (!terms || !subjects)
        return !terms && !subjects;
    return fits(text, terms, subjects) && all_fit(text, terms->sister, subjects->sister);
}

static bool fits(const char *text, const node *term, const node *subject) {
    if (term->sign != '(')
        return term->sign == '*' || (!subject->child && term->sign == text[subject->begin]);
    node word = {.begin = subject->begin};
    return subject->label && (term->label == '*' || term->label == subject->label) &&
           all_fit(text, term->child, subject->child ? subject->child : &word);
}

/* The nodes were made in document order. */
static bool agrees(const grove *tree, const node *term, sp_value matches) {
    uint32_t count = 0;
    for (const node *subject = tree->nodes; subject < tree->nodes + tree->count; subject++) {
        if (!fits(tree->text.bytes, term, subject))
            continue;
        if (count == SP_LENGTH(matches))
            return false;
        const sp_span *match = SP_AS_SPAN(SP_ELEMENT(matches, count));
        if (match->begin != subject->begin || match->end != subject->end)
            return false;
        count++;
    }
    return count == SP_LENGTH(matches);
}

static void try_one_tree(sp_vm *vm, void *context) {
    grove *tree = context;
    grove *pattern = tree + 1;
    tree->count = 0;
    sp_buffer_clear(&tree->text);
    grow_tree(vm, tree, NULL, 0);
    sp_vm_set_text(vm, tree->text.bytes, tree->text.size);
    for (int i = 0; i < 50; i++) {
        pattern->count = 0;
        sp_buffer_clear(&pattern->text);
        const node *term = grow_pattern(pattern, 0);
        const sp_string *source = sp_string_new(vm, pattern->text.bytes, pattern->text.size);
        sp_value matches =
            sp_matching_trees(vm, sp_tree_pattern_computed(vm, source), 0, vm->text.length, SP_ALL);
        CHECK_THAT(agrees(tree, term, matches), "%s", sp_buffer_text(&pattern->text));
    }
}

int main(int count, char **arguments) {
    static grove groves[2];
    bare_machine_repeat(check_rounds(count, arguments, 200), try_one_tree, groves);
    sp_buffer_free(&groves[0].text);
    sp_buffer_free(&groves[1].text);
    return check_finish();
}
