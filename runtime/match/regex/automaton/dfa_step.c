/* Takes a state and the class of the next character, and gives the step: the subset construction,
 * one step at a time, with the order of the threads kept. dfa.h has an example. */
#include "runtime/match/regex/automaton/dfa.h"

typedef struct step_builder {
    sp_dfa *dfa;
    sp_state_key from;
    uint32_t ahead;
    uint32_t count;   /* Of the new threads so far. */
    bool notes_tags;  /* For the threads that are now being followed. */
    bool new_attempt; /* The next thread to be listed is the first of its attempt. */
    bool may_accept;
    /* The first thread to accept makes the match. Each one ends the rest of its own pattern. */
    bool accepted;
    uint32_t accepted_value, accepted_trail;
    uint32_t ended_pattern;
} step_builder;

static void step_list(step_builder *build, uint32_t node, uint32_t value, uint32_t trail) {
    sp_dfa *dfa = build->dfa;
    if (dfa->marks[node].listed == dfa->stamp)
        return;
    dfa->marks[node].listed = dfa->stamp;
    dfa->new_threads[build->count] = (sp_thread){(uint16_t)node, build->new_attempt, value};
    dfa->new_trails[build->count++] = trail;
    build->new_attempt = false;
}

/* The trail of a thread that passes an OPEN or a CLOSE node. Without tags only `_group` matters, so
 * the trail is then just the lowest group that the thread has entered. */
static uint32_t step_pass_group(step_builder *build, sp_new_thread at) {
    const sp_node *node = &build->dfa->nodes[at.node];
    if (!sp_dfa_is_tagged(build->from.kind))
        return at.trail == 0 || node->number < at.trail ? node->number : at.trail;
    if (!build->notes_tags)
        return 0;
    build->dfa->marks[at.node].trail = at.trail;
    return at.node + 1;
}

static void step_accept(step_builder *build, const sp_node *node, uint32_t value, uint32_t trail) {
    build->ended_pattern = node->pattern;
    if (build->accepted)
        return;
    build->accepted = true;
    build->accepted_value = build->dfa->image->is_union ? node->number : value;
    build->accepted_trail = trail;
}

/* Takes a thread through every node that reads nothing, depth first, and then over the next
 * character. */
static void step_follow(step_builder *build, uint32_t first_node, uint32_t value) {
    sp_dfa *dfa = build->dfa;
    bool tagged = sp_dfa_is_tagged(build->from.kind);
    uint32_t depth = 0;
    dfa->stack[depth++] = (sp_new_thread){first_node, tagged ? 0 : value};
    while (depth > 0) {
        sp_new_thread at = dfa->stack[--depth];
        const sp_node *node = &dfa->nodes[at.node];
        if (dfa->marks[at.node].visited == dfa->stamp || node->pattern == build->ended_pattern)
            continue;
        dfa->marks[at.node].visited = dfa->stamp;
        switch (node->kind) {
        case SP_NODE_ACCEPT:
            if (build->may_accept)
                step_accept(build, node, tagged ? value : at.trail, at.trail);
            break;
        case SP_NODE_CHARACTER:
            if (sp_automaton_set_has(dfa->image, node->number, build->ahead))
                step_list(build, node->next, tagged ? value : at.trail, at.trail);
            break;
        case SP_NODE_SPLIT:
            dfa->stack[depth++] = (sp_new_thread){node->other, at.trail};
            dfa->stack[depth++] = (sp_new_thread){node->next, at.trail};
            break;
        case SP_NODE_OPEN:
        case SP_NODE_CLOSE:
            dfa->stack[depth++] = (sp_new_thread){node->next, step_pass_group(build, at)};
            break;
        default:
            if (sp_dfa_passes(dfa, node, build->from.context, build->ahead))
                dfa->stack[depth++] = (sp_new_thread){node->next, at.trail};
        }
    }
}

/* Doomed threads go first, so that any other thread which reaches the same node is dropped. */
static void step_follow_doomed(step_builder *build, const sp_thread *threads) {
    for (uint32_t i = 0; i < build->from.doomed_end; i++) {
        if (build->from.doomed_are_ahead)
            step_list(build, threads[i].node, 0, 0);
        else
            step_follow(build, threads[i].node, 0);
    }
    for (uint32_t i = 0; i < build->count; i++)
        build->dfa->new_threads[i].value = 0;
}

static void step_follow_each(step_builder *build, const sp_thread *threads, uint32_t begin,
                             uint32_t end) {
    for (uint32_t i = begin; i < end; i++) {
        if (threads[i].starts_attempt && build->accepted)
            return;
        build->new_attempt |= threads[i].starts_attempt;
        step_follow(build, threads[i].node, threads[i].value);
    }
}

/* Adds an attempt that begins here, behind older ones. In a large pattern that is much work, which
 * has already been done for the `idle` step, that of a search with no threads. */
static void step_add_younger(step_builder *build, sp_step idle) {
    sp_dfa *dfa = build->dfa;
    build->new_attempt = dfa->image->is_union;
    if (idle.info & SP_STEP_MATCH) {
        step_follow(build, dfa->image->start, 0);
        return;
    }
    const sp_state *opened = sp_dfa_state(dfa, idle.next);
    const sp_thread *threads = sp_dfa_threads(dfa, opened);
    bool tagged = sp_dfa_is_tagged(build->from.kind);
    for (uint32_t i = 0; i < opened->key.count; i++)
        step_list(build, threads[i].node, tagged ? 0 : threads[i].value, 0);
}

/* Lists the threads of the next state, fills in its key, and gives the flag FRESH or nothing. */
static unsigned step_advance(step_builder *build, const sp_thread *threads, sp_step idle,
                             bool searches, sp_state_key *key) {
    const sp_state_key *from = &build->from;
    step_follow_doomed(build, threads);
    key->doomed_end = build->count;

    build->may_accept = from->kind != SP_DFA_WHOLE || build->ahead == SP_CLASS_EDGE;
    build->notes_tags = true;
    step_follow_each(build, threads, from->doomed_end, from->leading_end);
    key->leading_end = build->count;
    bool leader_accepted = build->accepted;

    build->notes_tags = false;
    step_follow_each(build, threads, from->leading_end, from->count);
    bool begins_attempt = searches && !from->matched && !build->accepted;
    bool fresh = begins_attempt && build->count == key->doomed_end;
    if (fresh && from->count > 0 && key->doomed_end == 0)
        return SP_STEP_FRESH; /* The caller takes the idle step. */
    if (fresh) {
        build->notes_tags = true;
        build->new_attempt = false;
        step_follow(build, build->dfa->image->start, 0);
        key->leading_end = build->count;
        leader_accepted = build->accepted;
    } else if (begins_attempt) {
        step_add_younger(build, idle);
    }
    key->count = build->count;
    if (build->accepted) {
        key->matched = leader_accepted ? SP_MATCHED_BY_LEADER : SP_MATCHED_LOST;
        key->outcome = build->accepted_value;
    }
    return fresh ? SP_STEP_FRESH : 0;
}

/* The latest match holds on to its tags as a thread does, so it is treated as one more. */
static uint32_t step_note_tags(sp_vm *vm, const step_builder *build, sp_state_key *key) {
    sp_dfa *dfa = build->dfa;
    dfa->new_threads[key->count].value = key->outcome;
    dfa->new_trails[key->count] = build->accepted ? build->accepted_trail : 0;
    uint32_t written = sp_dfa_apply_trails(vm, dfa, key->count + 1);
    key->outcome = dfa->new_threads[key->count].value;
    return written;
}

sp_step sp_dfa_step_forward(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead) {
    sp_state_key from = sp_dfa_state(dfa, state)->key;
    bool searches = sp_dfa_searches(from.kind);
    sp_step idle = {0};
    if (searches && (from.count > 0 || from.matched))
        idle = sp_dfa_need_step(vm, dfa, sp_dfa_start(vm, dfa, from.kind, from.context), ahead);
    /* A scanner never goes on after DONE, but a trace does, with the guess that a search starts. */
    if (from.matched && from.count == from.doomed_end)
        return idle;

    dfa->stamp++;
    step_builder build = {.dfa = dfa, .from = from, .ahead = ahead, .ended_pattern = UINT32_MAX};
    sp_state_key key = {.kind = from.kind,
                        .matched = from.matched,
                        .outcome = from.outcome,
                        .context = sp_dfa_class_facts(dfa, ahead)->as_behind};
    const sp_thread *threads = sp_dfa_threads(dfa, sp_dfa_state(dfa, state));
    unsigned flags = step_advance(&build, threads, idle, searches, &key);
    if (flags & SP_STEP_FRESH && from.count > 0 && key.doomed_end == 0)
        return idle;

    bool ended = key.count == key.doomed_end;
    uint32_t value = 0;
    if (sp_dfa_is_tagged(from.kind))
        value = step_note_tags(vm, &build, &key);
    else if (ended)
        value = key.outcome;
    if (sp_dfa_is_tagged(from.kind) && value != 0)
        flags |= SP_STEP_STORE;
    value <<= SP_STEP_VALUE_SHIFT;

    /* A match that is final as soon as it is found goes straight on to the next search, so that a
     * loop over dense matches has no branch that depends on the text. */
    bool emits = from.kind == SP_DFA_SEARCH && build.accepted && key.count == 0 &&
                 key.matched == SP_MATCHED_BY_LEADER && !(flags & SP_STEP_FRESH) &&
                 !(idle.info & SP_STEP_DONE);
    if (emits)
        return (sp_step){idle.next, idle.info | SP_STEP_EMIT | value};

    if (build.accepted)
        flags |= SP_STEP_MATCH;
    if (ended && key.matched)
        flags |= SP_STEP_DONE | (key.matched == SP_MATCHED_LOST ? SP_STEP_LOST : 0);
    else if (ended && (!searches || dfa->image->anchored || ahead == SP_CLASS_EDGE))
        flags |= SP_STEP_NEVER;
    return (sp_step){sp_dfa_intern(vm, dfa, key), flags | value};
}
