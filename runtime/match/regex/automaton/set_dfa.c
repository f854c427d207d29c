/* Works out and keeps the steps of both levels of a set's DFA, which set_dfa.h explains. */
#include "runtime/match/regex/automaton/set_dfa.h"

#include "runtime/core/memory/memory.h"
#include "runtime/core/vm.h"

/* A column's size is no power of two, or the columns would compete for the same lines of the cache.
 */
enum { SET_FIRST_COLUMN_SIZE = 288 };

typedef struct set_builder {
    sp_dfa *dfa;
    uint32_t context, ahead;
    uint32_t count;
} set_builder;

/* Takes the threads of one pattern over the next character. True if one accepts. */
static bool set_follow(set_builder *build, const sp_thread *threads, uint32_t count) {
    sp_dfa *dfa = build->dfa;
    uint32_t depth = 0;
    dfa->stamp++;
    for (uint32_t i = count; i-- > 0;)
        sp_dfa_visit(dfa, threads[i].node, &depth);
    while (depth > 0) {
        const sp_node *node = &dfa->nodes[dfa->stack[--depth].node];
        if (node->kind == SP_NODE_ACCEPT)
            return true;
        if (node->kind == SP_NODE_SPLIT)
            sp_dfa_visit(dfa, node->other, &depth);
        if (node->kind != SP_NODE_CHARACTER) {
            if (sp_dfa_passes(dfa, node, build->context, build->ahead))
                sp_dfa_visit(dfa, node->next, &depth);
        } else if (sp_automaton_set_has(dfa->image, node->number, build->ahead) &&
                   dfa->marks[node->next].listed != dfa->stamp) {
            dfa->marks[node->next].listed = dfa->stamp;
            dfa->new_threads[build->count++] = (sp_thread){.node = node->next};
        }
    }
    return false;
}

/* A lower state lists its live threads by pattern, up to its `leading_end`. After that comes one
 * thread for each pattern that accepted in the step to it. The first step of an attempt follows all
 * the patterns from one thread, but none accepts there, as none matches empty text. */
static sp_step set_lower_step(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead) {
    const sp_state *from = sp_dfa_state(dfa, state);
    const sp_thread *threads = sp_dfa_threads(dfa, from);
    set_builder build = {dfa, from->key.context, ahead, 0};
    uint32_t accepted = 0; /* The places of those patterns in `threads` are kept in `new_trails`. */
    for (uint32_t first = 0, end = 0; first < from->key.leading_end; first = end) {
        uint16_t pattern = dfa->nodes[threads[first].node].pattern;
        while (end < from->key.leading_end && dfa->nodes[threads[end].node].pattern == pattern)
            end++;
        uint32_t listed = build.count;
        if (set_follow(&build, threads + first, end - first)) {
            build.count = listed;
            dfa->new_trails[accepted++] = first;
        }
    }
    if (build.count + accepted == 0)
        return (sp_step){SP_DEAD_STATE, SP_STEP_NEVER};
    for (uint32_t i = 0; i < accepted; i++)
        dfa->new_threads[build.count + i] = threads[dfa->new_trails[i]];
    sp_state_key key = {.leading_end = build.count,
                        .count = build.count + accepted,
                        .kind = SP_DFA_ANCHORED,
                        .context = sp_dfa_class_facts(dfa, ahead)->as_behind};
    unsigned flags = (accepted > 0 ? SP_STEP_MATCH : 0) | (build.count == 0 ? SP_STEP_NEVER : 0);
    return (sp_step){sp_dfa_intern(vm, dfa, key), flags};
}

static sp_dfa *set_new_lower(const sp_automaton *image) {
    sp_dfa *lower = sp_dfa_new(image);
    if (lower)
        lower->work_out = set_lower_step;
    return lower;
}

sp_regex_set *sp_regex_set_new(const void *image) {
    sp_regex_set *set = sp_allocate(1, sizeof *set);
    if (set)
        set->lower = set_new_lower(image);
    if (set && set->lower)
        return set;
    sp_free(set);
    return NULL;
}

static void set_free_states(sp_regex_set *set) {
    sp_dfa_free(set->lower);
    sp_buffer_free(&set->states);
    sp_hash_free(&set->state_index);
    sp_free(set->steps);
}

void sp_regex_set_free(sp_regex_set *set) {
    if (set)
        set_free_states(set);
    sp_free(set);
}

void sp_set_drop_states(sp_vm *vm, sp_regex_set *set) {
    sp_dfa *lower = set_new_lower(set->lower->image);
    if (!lower)
        sp_fail_memory(vm);
    lower->memory_limit = set->lower->memory_limit;
    set_free_states(set);
    *set = (sp_regex_set){.lower = lower};
}

static void set_grow_steps(sp_vm *vm, sp_regex_set *set) {
    const sp_automaton *image = set->lower->image;
    size_t old_size = set->column_size;
    size_t new_size = old_size == 0 ? SET_FIRST_COLUMN_SIZE : 2 * old_size + 32;
    size_t bytes = (image->class_count + 1) * new_size * sizeof *set->steps;
    uint16_t *steps = sp_reallocate(NULL, bytes);
    if (!steps)
        sp_fail_memory(vm);
    memset(steps, 0xFF, bytes);
    for (size_t i = 0; i <= image->class_count && old_size > 0; i++)
        memcpy(steps + i * new_size, sp_set_column(set, i), old_size * sizeof *steps);
    sp_free(set->steps);
    set->steps = steps;
    set->column_size = (uint32_t)new_size;
    for (size_t column = 0; column < SP_COLUMNS; column++)
        set->columns[column] = sp_set_column(set, sp_column_class(image, column));
}

static uint32_t set_intern(sp_vm *vm, sp_regex_set *set, const sp_set_state *state) {
    /* Above the oldest live attempt, only one that has just fired can tell two states apart. */
    uint32_t ages = state->fired ? SP_SET_DEPTH + 1 : state->oldest + 1;
    uint64_t hash = sp_hash(state->attempts, ages * sizeof *state->attempts);
    for (sp_hash_search search = sp_hash_find(&set->state_index, hash); sp_hash_next(&search);)
        if (memcmp(sp_set_state_at(set, search.item), state, sizeof *state) == 0)
            return search.item;

    uint32_t number = set->state_index.count;
    if (number == set->column_size)
        set_grow_steps(vm, set);
    sp_set_state *record = sp_dfa_reserve(vm, &set->states, sizeof *record);
    if (!sp_hash_add(&set->state_index, hash, number))
        sp_fail_memory(vm);
    *record = *state;
    set->states.size += sizeof *record;
    sp_set_column(set, set->lower->image->class_count)[number] = (uint16_t)number;
    set->is_full |= number >= SP_SET_FIRES - SP_SET_SPARE_STATES;
    return number;
}

uint32_t sp_set_idle_state(sp_vm *vm, sp_regex_set *set, uint32_t context) {
    sp_set_state idle = {.attempts = {sp_dfa_start(vm, set->lower, SP_DFA_ANCHORED, context)}};
    return set_intern(vm, set, &idle);
}

uint32_t sp_set_fill_step(sp_vm *vm, sp_regex_set *set, uint32_t state, uint32_t ahead) {
    sp_check_stop(vm);
    const sp_set_state *from = sp_set_state_at(set, state);
    sp_set_state next = {.attempts = {sp_dfa_start(vm, set->lower, SP_DFA_ANCHORED, ahead)}};
    for (uint32_t age = 0; age <= from->oldest; age++) {
        if (from->attempts[age] == SP_DEAD_STATE)
            continue;
        sp_step step = sp_dfa_need_step(vm, set->lower, from->attempts[age], ahead);
        if (step.next == SP_DEAD_STATE)
            continue;
        next.attempts[age + 1] = step.next;
        if (step.info & SP_STEP_MATCH || age + 1 == SP_SET_DEPTH)
            next.fired |= 1U << age;
        if (!(step.info & SP_STEP_NEVER) && age + 1 < SP_SET_DEPTH)
            next.oldest = age + 1;
    }
    uint32_t step = set_intern(vm, set, &next) | (next.fired ? SP_SET_FIRES : 0);
    sp_set_column(set, ahead)[state] = (uint16_t)step;
    set->is_full |= sp_dfa_is_full(set->lower);
    return step;
}
