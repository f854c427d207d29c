/* Takes a pattern's tree and gives its graph, by Thompson's construction.
 *
 * Each term is built in front of the node that follows it, so the graph grows from the end of the
 * pattern to its start. For `ab*` the nodes are made in this order:
 *
 *     0  accept
 *     1  split to 2, or else to 0
 *     2  read `b`, and go to 1
 *     3  read `a`, and go to 1       (the start)
 *
 * What a graph cannot say, such as a back-reference, is replaced by something that matches more. */
#include "codegen/automaton/nfa.h"

#include "codegen/automaton/automaton.h"
#include "runtime/core/memory/memory.h"

enum { MAX_LEAD = UINT8_MAX };

static const sp_term any_character = {.kind = SP_TERM_SET, .negated = true};
static const sp_term carriage_return = {.kind = SP_TERM_RANGE, .low = '\r', .high = '\r'};
static const sp_term line_feed = {
    .kind = SP_TERM_RANGE, .low = '\n', .high = '\n', .next = (sp_term *)&carriage_return};
static const sp_term line_end = {.kind = SP_TERM_CHOICE, .child = (sp_term *)&line_feed};

/* Remembers the set of a term, which a repeat may ask for thousands of times. */
typedef struct term_set {
    const sp_term *term;
    uint32_t set;
} term_set;

static uint16_t build_term(nfa *graph, const sp_term *term, uint16_t next);

static bool has_failed(const nfa *graph) {
    return graph->out_of_memory || graph->obstacle == NFA_TOO_LARGE;
}

static void note_obstacle(nfa *graph, nfa_obstacle obstacle) {
    if (graph->obstacle == NFA_EXACT)
        graph->obstacle = obstacle;
}

uint16_t nfa_add_node(nfa *graph, sp_node node) {
    if (graph->node_count == SP_MAX_AUTOMATON_NODES)
        graph->obstacle = NFA_TOO_LARGE;
    if (has_failed(graph))
        return 0;
    node.pattern = graph->pattern;
    sp_buffer_add(&graph->node_array, &node, sizeof node);
    graph->out_of_memory = graph->node_array.failed;
    graph->nodes = (sp_node *)(void *)graph->node_array.bytes;
    return graph->out_of_memory ? 0 : (uint16_t)graph->node_count++;
}

static uint16_t add_split(nfa *graph, uint16_t first, uint16_t second) {
    return nfa_add_node(graph, (sp_node){.kind = SP_NODE_SPLIT, .next = first, .other = second});
}

uint32_t nfa_intern_set(nfa *graph, charset set) {
    uint64_t hash = sp_hash(set.bytes, set.size);
    for (sp_hash_search search = sp_hash_find(&graph->set_index, hash); sp_hash_next(&search);) {
        const charset *old = &graph->sets[search.item];
        if (!set.failed && old->size == set.size && memcmp(old->bytes, set.bytes, set.size) == 0) {
            sp_buffer_free(&set);
            return search.item;
        }
    }
    bool has_room = !set.failed && sp_buffer_reserve(&graph->set_array, sizeof set);
    graph->sets = (charset *)(void *)graph->set_array.bytes;
    if (!has_room || !sp_hash_add(&graph->set_index, hash, graph->set_count)) {
        sp_buffer_free(&set);
        graph->out_of_memory = true;
        return 0;
    }
    sp_buffer_add(&graph->set_array, &set, sizeof set);
    return graph->set_count++;
}

static uint32_t set_number(nfa *graph, const sp_term *term) {
    const term_set *known = (const term_set *)(const void *)graph->term_array.bytes;
    uint64_t hash = sp_hash_mix(0, (uintptr_t)term);
    for (sp_hash_search search = sp_hash_find(&graph->term_index, hash); sp_hash_next(&search);)
        if (known[search.item].term == term)
            return known[search.item].set;
    term_set entry = {term, nfa_intern_set(graph, charset_of_term(term, graph->memo))};
    sp_buffer_add(&graph->term_array, &entry, sizeof entry);
    if (graph->term_array.failed || !sp_hash_add(&graph->term_index, hash, graph->term_index.count))
        graph->out_of_memory = true;
    return entry.set;
}

static uint16_t add_set_node(nfa *graph, sp_node_kind kind, const sp_term *set, bool negated,
                             uint16_t next) {
    if (has_failed(graph))
        return 0;
    uint16_t number = (uint16_t)set_number(graph, set);
    return nfa_add_node(
        graph, (sp_node){.kind = kind, .negated = negated, .number = number, .next = next});
}

bool term_is_character(const sp_term *term) {
    return term->kind <= SP_TERM_INTERSECTION;
}

/* Whether the term is decided by the two characters around one place. Inside a look-around, where
 * it `may_read`, each branch is one character or else a row of such tests. */
static bool is_test(const sp_term *term, bool may_read) {
    if (term_is_character(term))
        return may_read;
    switch (term->kind) {
    case SP_TERM_ANCHOR: return true;
    case SP_TERM_LOOK: may_read = true; break;
    case SP_TERM_SEQUENCE: may_read &= term->child && !term->child->next; break;
    case SP_TERM_GROUP:
    case SP_TERM_CHOICE: break;
    default: return false;
    }
    const sp_term *child = term->child;
    while (child && is_test(child, may_read))
        child = child->next;
    return !child && term->number == 0 && term->child;
}

/* Negation is pushed down to the characters, by De Morgan's laws. Tests that must all hold go in a
 * row, and those of which one must hold go side by side. */
static uint16_t build_test(nfa *graph, const sp_term *term, sp_node_kind side, bool negated,
                           uint16_t next) {
    if (term_is_character(term))
        return add_set_node(graph, side, term, negated, next);
    if (term->kind == SP_TERM_ANCHOR && term->number == SP_ANCHOR_LAST_LINE_END)
        return nfa_add_node(graph,
                            (sp_node){.kind = SP_NODE_FINAL, .negated = negated, .next = next});
    if (term->kind == SP_TERM_LOOK) {
        side = term->behind ? SP_NODE_BEHIND : SP_NODE_AHEAD;
        negated ^= term->negated;
    }
    bool needs_all = (term->kind == SP_TERM_CHOICE) == negated;
    uint16_t entry = build_test(graph, term->child, side, negated, next);
    for (const sp_term *child = term->child->next; child; child = child->next)
        entry = needs_all ? build_test(graph, child, side, negated, entry)
                          : add_split(graph, entry, build_test(graph, child, side, negated, next));
    return entry;
}

bool term_may_be_empty(const sp_term *term) {
    if (term_is_character(term))
        return false;
    if (term->kind > SP_TERM_GROUP || (term->kind == SP_TERM_REPEAT && term->low == 0))
        return true;
    bool choice = term->kind == SP_TERM_CHOICE;
    for (const sp_term *child = term->child; child; child = child->next)
        if (term_may_be_empty(child) == choice)
            return choice;
    return !choice;
}

static sp_node repeat_split(const nfa *graph, const sp_term *repeat, uint16_t body, uint16_t out) {
    return (sp_node){.kind = SP_NODE_SPLIT,
                     .next = repeat->lazy ? out : body,
                     .other = repeat->lazy ? body : out,
                     .pattern = graph->pattern};
}

/* The nodes after a loop's `split`, up to `end`, are its body. */
typedef struct loop_body {
    uint16_t split, end, out;
} loop_body;

/* Where an edge of the body leads in the body's copy. */
static uint16_t edge_in_copy(const nfa *graph, loop_body body, uint16_t target) {
    if (target == body.split)
        return body.out;
    if (target < body.split || graph->nodes[target].kind == SP_NODE_CHARACTER)
        return target;
    return (uint16_t)(target + (body.end - body.split - 1));
}

/* In PCRE2, a round that reads nothing ends its loop. So each round of such a body begins in a copy
 * of it, which leads out of the loop. Reading a character moves from the copy to the original. */
static uint16_t copy_body(nfa *graph, loop_body body, uint16_t entry) {
    for (uint32_t i = body.split + 1U; i < body.end && !has_failed(graph); i++) {
        sp_node copy = graph->nodes[i];
        copy.next = edge_in_copy(graph, body, copy.next);
        if (copy.kind == SP_NODE_SPLIT)
            copy.other = edge_in_copy(graph, body, copy.other);
        nfa_add_node(graph, copy);
    }
    return has_failed(graph) ? 0 : edge_in_copy(graph, body, entry);
}

/* The first round of `x+` is the loop's own body, so a later attempt merges with an earlier one. */
static uint16_t build_loop(nfa *graph, const sp_term *repeat, uint16_t out) {
    uint16_t split = add_split(graph, out, out);
    uint16_t entry = build_term(graph, repeat->child, split);
    if (term_may_be_empty(repeat->child))
        entry = copy_body(graph, (loop_body){split, (uint16_t)graph->node_count, out}, entry);
    if (!has_failed(graph))
        graph->nodes[split] = repeat_split(graph, repeat, entry, out);
    return repeat->low > 0 ? entry : split;
}

static uint16_t build_repeat(nfa *graph, const sp_term *repeat, uint16_t next) {
    /* A possessive repeat of a character may stop early only where no further one follows. */
    uint16_t out = next;
    if (repeat->possessive && term_is_character(repeat->child))
        out = add_set_node(graph, SP_NODE_AHEAD, repeat->child, true, next);
    else if (repeat->possessive)
        note_obstacle(graph, NFA_ATOMIC_GROUP);

    bool loops = repeat->high == SP_UNBOUNDED;
    uint16_t entry = loops ? build_loop(graph, repeat, out) : next;
    for (uint32_t i = repeat->low; !loops && i < repeat->high && !has_failed(graph); i++) {
        uint16_t round = build_term(graph, repeat->child, entry);
        entry = nfa_add_node(graph, repeat_split(graph, repeat, round, out));
    }
    for (uint32_t i = loops; i < repeat->low && !has_failed(graph); i++) {
        uint16_t after = entry;
        entry = build_term(graph, repeat->child, after);
        if (entry == after) /* It is empty, however often it is repeated. */
            break;
    }
    return entry;
}

/* Builds the children from the last to the first, in a row or as alternatives. */
static uint16_t build_children(nfa *graph, const sp_term *term, uint16_t next) {
    sp_buffer stack = {0};
    for (const sp_term *child = term->child; child; child = child->next)
        sp_buffer_add(&stack, &child, sizeof(const sp_term *));
    const sp_term *const *children = (const void *)stack.bytes;
    graph->out_of_memory |= stack.failed;
    uint16_t entry = next;
    for (size_t i = stack.size / sizeof(const sp_term *); i-- > 0 && !has_failed(graph);) {
        bool alternative = term->kind == SP_TERM_CHOICE && children[i]->next;
        uint16_t first = build_term(graph, children[i], alternative ? next : entry);
        entry = alternative ? add_split(graph, first, entry) : first;
    }
    sp_buffer_free(&stack);
    return entry;
}

static uint16_t build_group(nfa *graph, const sp_term *group, uint16_t next) {
    if (group->number == 0)
        return build_term(graph, group->child, next);
    sp_node edge = {.kind = SP_NODE_CLOSE, .number = (uint16_t)group->number, .next = next};
    edge.next = build_term(graph, group->child, nfa_add_node(graph, edge));
    edge.kind = SP_NODE_OPEN;
    return nfa_add_node(graph, edge);
}

static bool is_reference(const sp_term *term) {
    return term->text[0] == '\\' ? strchr("gk123456789", term->text[1]) != NULL
                                 : strncmp(term->text, "(?P=", 4) == 0;
}

/* Stands in for a term that is not regular. */
static uint16_t build_stand_in(nfa *graph, const sp_term *term, uint16_t next) {
    if (term->kind == SP_TERM_LOOK) {
        note_obstacle(graph, NFA_LOOK_AROUND);
        /* What must follow the match is as good for a prefilter as a part of it. */
        bool follows_match = !has_failed(graph) && graph->nodes[next].kind == SP_NODE_ACCEPT &&
                             !term->behind && !term->negated;
        return follows_match ? build_term(graph, term->child, next) : next;
    }
    if (strcmp(term->text, "(?>") == 0) {
        note_obstacle(graph, NFA_ATOMIC_GROUP);
        return build_term(graph, term->child, next);
    }
    note_obstacle(graph, is_reference(term) ? NFA_REFERENCE : NFA_OTHER_CONSTRUCT);
    return build_loop(graph, &(sp_term){.child = (sp_term *)&any_character}, next);
}

static uint16_t build_term(nfa *graph, const sp_term *term, uint16_t next) {
    if (term_is_character(term))
        return add_set_node(graph, SP_NODE_CHARACTER, term, false, next);
    switch (term->kind) {
    case SP_TERM_SEQUENCE:
    case SP_TERM_CHOICE: return build_children(graph, term, next);
    case SP_TERM_REPEAT: return build_repeat(graph, term, next);
    case SP_TERM_GROUP: return build_group(graph, term, next);
    default:
        return is_test(term, false) ? build_test(graph, term, SP_NODE_AHEAD, false, next)
                                    : build_stand_in(graph, term, next);
    }
}

/* The most bytes that a term can read, or more than MAX_LEAD. */
static uint32_t longest_reading(const sp_term *term) {
    if (term_is_character(term))
        return term->kind == SP_TERM_RANGE && term->low < 0x80 && !term->caseless ? 1 : 4;
    if (term->kind == SP_TERM_ANCHOR || term->kind == SP_TERM_LOOK)
        return 0;
    if (term->kind > SP_TERM_GROUP)
        return MAX_LEAD + 1;
    uint64_t size = 0;
    for (const sp_term *child = term->child; child; child = child->next) {
        uint32_t part = longest_reading(child);
        if (term->kind != SP_TERM_CHOICE)
            size += part;
        else if (part > size)
            size = part;
    }
    size *= term->kind == SP_TERM_REPEAT ? term->high : 1;
    return size > MAX_LEAD ? MAX_LEAD + 1 : (uint32_t)size;
}

/* What must precede every match is as good for a prefilter as a part of it: the title in
 * `(?<=Mr\. )\w+`, or the line end before `(?m)^`. */
static const sp_term *leading_term(const sp_term *branch) {
    const sp_term *term = branch->next ? NULL : branch->child;
    for (; term && term->kind == SP_TERM_ANCHOR; term = term->next)
        if (term->number == SP_ANCHOR_LINE_START)
            return &line_end;
    bool leads = term && term->kind == SP_TERM_LOOK && term->behind && !term->negated &&
                 longest_reading(term->child) <= MAX_LEAD;
    /* One character of a class is too common to be worth its place in a needle. */
    if (leads && is_test(term, false))
        leads = term->child->child->child->kind == SP_TERM_RANGE;
    return leads ? term->child : NULL;
}

static uint16_t build_pattern(nfa *graph, const sp_pattern *pattern, uint16_t number) {
    graph->pattern = number + 1;
    uint16_t accept = nfa_add_node(graph, (sp_node){.kind = SP_NODE_ACCEPT, .number = number});
    return build_term(graph, pattern->root, accept);
}

bool nfa_build(nfa *graph, const sp_pattern *pattern) {
    graph->start = graph->lead_start = build_pattern(graph, pattern, 0);
    graph->own_count = graph->node_count;
    const sp_term *lead = leading_term(pattern->root->child);
    graph->lead = lead ? (uint8_t)longest_reading(lead) : 0;
    if (graph->lead > 0)
        graph->lead_start = build_term(graph, lead, (uint16_t)graph->start);
    return !has_failed(graph);
}

bool nfa_build_union(nfa *graph, const sp_pattern *patterns, size_t count) {
    for (size_t i = count; i-- > 0 && !has_failed(graph);) {
        uint16_t entry = build_pattern(graph, &patterns[i], (uint16_t)i);
        graph->pattern = 0;
        graph->start = i + 1 < count ? add_split(graph, entry, (uint16_t)graph->start) : entry;
    }
    graph->lead_start = graph->start;
    graph->own_count = graph->node_count;
    return count > 0 && !has_failed(graph);
}

void nfa_free(nfa *graph) {
    for (uint32_t i = 0; i < graph->set_count; i++)
        sp_buffer_free(&graph->sets[i]);
    sp_buffer_free(&graph->node_array);
    sp_buffer_free(&graph->set_array);
    sp_buffer_free(&graph->term_array);
    sp_hash_free(&graph->set_index);
    sp_hash_free(&graph->term_index);
}

static bool tests_for_start(const nfa *graph, const sp_node *node) {
    if (node->kind != SP_NODE_BEHIND || !node->negated)
        return false;
    const charset *set = &graph->sets[node->number];
    return charset_count(set) == 1 && charset_pieces(set)->categories == CHARSET_ALL;
}

bool nfa_is_anchored(const nfa *graph) {
    bool anchored[SP_MAX_AUTOMATON_NODES];
    for (uint32_t i = 0; i <= graph->start; i++) {
        const sp_node *node = &graph->nodes[i];
        bool reads = node->kind == SP_NODE_ACCEPT || node->kind == SP_NODE_CHARACTER;
        if (reads || node->next >= i || node->other >= i)
            anchored[i] = false;
        else if (node->kind == SP_NODE_SPLIT)
            anchored[i] = anchored[node->next] && anchored[node->other];
        else
            anchored[i] = tests_for_start(graph, node) || anchored[node->next];
    }
    return anchored[graph->start];
}
