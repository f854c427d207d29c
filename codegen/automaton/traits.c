/* Reads an NFA, and rules out what its DFA can never do. Both methods only make a search faster, so
 * no answer here changes a match. A "no" lets `spaniel emit` leave the method out. */
#include "codegen/automaton/traits.h"

/* A state is in essence a set of the nodes that read, so ten of them give about a thousand. */
enum { FEW_READING_NODES = 10 };

/* How many nodes are visited before the answer is taken to be "yes". */
enum { MOST_VISITS = 256 };

static const sp_node *nodes_of(const sp_automaton *image) {
    return sp_automaton_part(image, image->nodes_at);
}

bool automaton_may_thrash(const sp_automaton *image) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < image->node_count; i++)
        count += nodes_of(image)[i].kind == SP_NODE_CHARACTER;
    return count > FEW_READING_NODES;
}

static bool reads(const sp_automaton *image, const sp_node *node, char character) {
    return node->kind == SP_NODE_CHARACTER &&
           sp_automaton_set_has(image, node->number, image->ascii_classes[(uint8_t)character]);
}

/* Whether an attempt that is at this node is sure to read some character of ordinary text. */
static bool starts_on_ordinary_text(const sp_automaton *image, uint32_t number, int *visits) {
    const sp_node *node = &nodes_of(image)[number];
    if (++*visits > MOST_VISITS)
        return false;
    for (const char *character = SP_RUN_CHARACTERS; *character; character++)
        if (reads(image, node, *character))
            return true;
    if (node->kind == SP_NODE_SPLIT && starts_on_ordinary_text(image, node->other, visits))
        return true;
    bool passes =
        node->kind == SP_NODE_SPLIT || node->kind == SP_NODE_OPEN || node->kind == SP_NODE_CLOSE;
    return passes && starts_on_ordinary_text(image, node->next, visits);
}

/* The state with no threads lasts unless ordinary text starts an attempt, as it does for `\w+`. Any
 * other lasts only if a space and a letter lead to the same node, as they do in `"[^"]*"`. */
bool automaton_may_run(const sp_automaton *image) {
    int visits = 0;
    if (image->node_count == 0)
        return false;
    if (image->node_count > MOST_VISITS || !starts_on_ordinary_text(image, image->start, &visits))
        return true;
    const sp_node *nodes = nodes_of(image), *end = nodes + image->node_count;
    for (const sp_node *space = nodes; space < end; space++)
        for (const sp_node *letter = nodes; letter < end && reads(image, space, ' '); letter++)
            if (letter->next == space->next && reads(image, letter, 'e'))
                return true;
    return false;
}
