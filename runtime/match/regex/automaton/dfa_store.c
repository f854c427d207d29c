/* Keeps a lazy DFA's states and steps, within a bound on memory. */
#include "runtime/core/memory/memory.h"
#include "runtime/core/vm.h"
#include "runtime/match/regex/automaton/dfa.h"

static sp_step dfa_work_out(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead) {
    return sp_dfa_is_reverse(sp_dfa_state(dfa, state)->key.kind)
               ? sp_dfa_step_backward(vm, dfa, state, ahead)
               : sp_dfa_step_forward(vm, dfa, state, ahead);
}

static void dfa_store_free(sp_dfa_store *store) {
    sp_buffer_free(&store->steps);
    sp_buffer_free(&store->states);
    sp_buffer_free(&store->threads);
    sp_buffer_free(&store->runs);
    sp_buffer_free(&store->tags);
    sp_hash_free(&store->state_index);
    sp_hash_free(&store->tags_index);
}

void sp_dfa_free(sp_dfa *dfa) {
    if (!dfa)
        return;
    dfa_store_free(&dfa->store);
    dfa_store_free(&dfa->old_store);
    sp_buffer_free(&dfa->registers);
    sp_buffer_free(&dfa->new_tags);
    for (size_t i = 0; i < SP_CLASS_PAGES; i++)
        sp_free(dfa->class_pages[i]);
    sp_free(dfa->starts);
    sp_free(dfa->marks);
    sp_free(dfa->stack);
    sp_free(dfa->new_threads);
    sp_free(dfa->new_trails);
    sp_free(dfa->predecessors);
    sp_free(dfa->trace);
    sp_free(dfa);
}

sp_dfa *sp_dfa_new(const sp_automaton *image) {
    sp_dfa *dfa = sp_allocate(1, sizeof *dfa);
    if (!dfa)
        return NULL;
    dfa->image = image;
    dfa->work_out = dfa_work_out;
    dfa->nodes = sp_automaton_part(image, image->nodes_at);
    dfa->row_size = (image->class_count + 1) * (uint32_t)sizeof(sp_step);
    dfa->memory_limit = SP_MAX_AUTOMATON_MEMORY;
    size_t room = image->node_count + 1; /* A match counts as one more thread. */
    dfa->starts = sp_allocate((size_t)SP_DFA_KINDS * image->class_count, sizeof *dfa->starts);
    dfa->marks = sp_allocate(room, sizeof *dfa->marks);
    dfa->stack = sp_allocate(room, sizeof *dfa->stack);
    dfa->new_threads = sp_allocate(room, sizeof *dfa->new_threads);
    dfa->new_trails = sp_allocate(room, sizeof *dfa->new_trails);
    if (dfa->starts && dfa->marks && dfa->stack && dfa->new_threads && dfa->new_trails)
        return dfa;
    sp_dfa_free(dfa);
    return NULL;
}

void *sp_dfa_reserve(sp_vm *vm, sp_buffer *buffer, size_t size) {
    if (!sp_buffer_reserve(buffer, size)) {
        buffer->failed = false; /* Nothing is lost, so the next document can try again. */
        sp_fail_memory(vm);
    }
    return buffer->bytes + buffer->size;
}

static bool dfa_state_is(const sp_dfa *dfa, uint32_t state, const sp_state_key *key) {
    const sp_state *old = sp_dfa_state(dfa, state);
    return memcmp(&old->key, key, sizeof *key) == 0 &&
           memcmp(sp_dfa_threads(dfa, old), dfa->new_threads, key->count * sizeof(sp_thread)) == 0;
}

/* All the memory is found before anything changes, so that a failure leaves the store sound. */
static uint32_t dfa_add_state(sp_vm *vm, sp_dfa *dfa, sp_state_key key, uint64_t hash) {
    sp_dfa_store *store = &dfa->store;
    size_t threads_size = key.count * sizeof(sp_thread);
    sp_state *record = sp_dfa_reserve(vm, &store->states, sizeof *record);
    sp_thread *threads = sp_dfa_reserve(vm, &store->threads, threads_size);
    size_t capacity = store->steps.capacity;
    sp_step *row = sp_dfa_reserve(vm, &store->steps, dfa->row_size);
    for (size_t i = 0; i < SP_COLUMNS && store->steps.capacity != capacity; i++)
        dfa->columns[i] = store->steps.bytes + sp_column_class(dfa->image, i) * sizeof(sp_step);
    uint32_t state = (uint32_t)store->steps.size;
    if (!sp_hash_add(&store->state_index, hash, state))
        sp_fail_memory(vm);

    for (uint32_t i = 0; i < dfa->image->class_count; i++)
        row[i] = (sp_step){state, SP_STEP_UNKNOWN};
    uint32_t number = (uint32_t)(store->states.size / sizeof *record);
    row[dfa->image->class_count] = (sp_step){state, number << SP_STEP_VALUE_SHIFT};
    *record = (sp_state){key, (uint32_t)(store->threads.size / sizeof *threads), 0};
    memcpy(threads, dfa->new_threads, threads_size);
    store->steps.size += dfa->row_size;
    store->states.size += sizeof *record;
    store->threads.size += threads_size;
    return state;
}

uint32_t sp_dfa_intern(sp_vm *vm, sp_dfa *dfa, sp_state_key key) {
    if (dfa->store.steps.size == 0) /* The first row is SP_DEAD_STATE. */
        dfa_add_state(vm, dfa, (sp_state_key){.kind = SP_DFA_KINDS}, 0);
    uint64_t hash = sp_hash_mix(sp_hash(dfa->new_threads, key.count * sizeof(sp_thread)),
                                sp_hash(&key, sizeof key));
    for (sp_hash_search search = sp_hash_find(&dfa->store.state_index, hash);
         sp_hash_next(&search);)
        if (dfa_state_is(dfa, search.item, &key))
            return search.item;
    return dfa_add_state(vm, dfa, key, hash);
}

/* A search starts with no threads, because each of its steps begins a new attempt. */
static bool dfa_starts_at(const sp_dfa *dfa, sp_dfa_kind kind, uint32_t node) {
    switch (kind) {
    case SP_DFA_SEARCH:
    case SP_DFA_TAGGED_SEARCH: return false;
    case SP_DFA_REVERSE: return dfa->nodes[node].kind == SP_NODE_ACCEPT;
    case SP_DFA_REVERSE_FROM_CUT: return dfa->nodes[node].before_cut;
    default: return node == dfa->image->start;
    }
}

uint32_t sp_dfa_make_start(sp_vm *vm, sp_dfa *dfa, sp_dfa_kind kind, uint32_t context) {
    const sp_class_facts *facts = sp_dfa_class_facts(dfa, context);
    sp_state_key key = {.kind = (uint8_t)kind,
                        .context = sp_dfa_is_reverse(kind) ? facts->as_ahead : facts->as_behind};
    for (uint32_t node = 0; node < dfa->image->node_count; node++)
        if (dfa_starts_at(dfa, kind, node))
            dfa->new_threads[key.count++] = (sp_thread){.node = (uint16_t)node};
    key.leading_end = key.count;
    if (sp_dfa_is_tagged(kind)) /* Steps that note nothing write to register 0. */
        sp_dfa_reserve(vm, &dfa->registers, sizeof(uint32_t));
    uint32_t state = sp_dfa_intern(vm, dfa, key);
    dfa->starts[kind * dfa->image->class_count + context] = state;
    return state;
}

sp_step sp_dfa_need_step(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead) {
    sp_step step = sp_dfa_row(dfa, state)[ahead];
    if (step.info & SP_STEP_UNKNOWN) {
        step = dfa->work_out(vm, dfa, state, ahead);
        sp_dfa_row(dfa, state)[ahead] = step;
    }
    return step;
}

static uint32_t dfa_copy_tags(sp_vm *vm, sp_dfa *dfa, uint32_t number) {
    return number == 0 ? 0 : sp_dfa_intern_tags(vm, dfa, sp_dfa_tags(dfa, &dfa->old_store, number));
}

/* Drops every state but one, and gives that one's new place. */
static uint32_t dfa_start_afresh(sp_vm *vm, sp_dfa *dfa, uint32_t state) {
    const sp_state *kept = sp_dfa_state(dfa, state);
    sp_state_key key = kept->key;
    memcpy(dfa->new_threads, sp_dfa_threads(dfa, kept), key.count * sizeof(sp_thread));
    dfa_store_free(&dfa->old_store);
    dfa->old_store = dfa->store;
    dfa->store = (sp_dfa_store){0};
    memset(dfa->starts, 0, (size_t)SP_DFA_KINDS * dfa->image->class_count * sizeof *dfa->starts);
    memset(dfa->marks, 0, dfa->image->node_count * sizeof *dfa->marks);
    dfa->stamp = 0;
    dfa->generation++;
    if (sp_dfa_is_tagged(key.kind)) {
        key.outcome = dfa_copy_tags(vm, dfa, key.outcome);
        for (uint32_t i = 0; i < key.count; i++)
            dfa->new_threads[i].value = dfa_copy_tags(vm, dfa, dfa->new_threads[i].value);
    }
    dfa_store_free(&dfa->old_store);
    return sp_dfa_intern(vm, dfa, key);
}

bool sp_dfa_is_full(const sp_dfa *dfa) {
    const sp_dfa_store *store = &dfa->store;
    size_t size = store->steps.size + store->states.size + store->threads.size + store->runs.size +
                  store->tags.size;
    return size > dfa->memory_limit;
}

static bool dfa_same_step(sp_step left, sp_step right) {
    return left.next == right.next && left.info == right.info;
}

/* Makes the needle that ends a run. It has a bucket for each sixteen bytes of ASCII. The lead bytes
 * of other characters share the bucket of 0x10 to 0x1F, which texts hardly use. */
static sp_needle dfa_run_needle(const sp_dfa *dfa, const sp_step *row, sp_step loop) {
    sp_needle needle = {.width = 1};
    for (unsigned byte = 0; byte < 0x80; byte++) {
        uint8_t bucket = (uint8_t)(1 << (byte >> 4));
        needle.high[0][byte >> 4] = bucket;
        if (!dfa_same_step(row[dfa->image->ascii_classes[byte]], loop))
            needle.low[0][byte & 15] |= bucket;
    }
    for (uint32_t i = SP_FIRST_PLAIN_CLASS; i < dfa->image->class_count; i++)
        if (!dfa_same_step(row[i], loop))
            sp_needle_add_box(&needle, 0, 1, sp_dfa_class_facts(dfa, i)->leads);
    return needle;
}

/* A state runs if the characters of ordinary text all take the same step back to it. */
static void dfa_try_run(sp_vm *vm, sp_dfa *dfa, uint32_t state, sp_step loop) {
    const sp_state *record = sp_dfa_state(dfa, state);
    bool emits = record->key.kind == SP_DFA_SEARCH && loop.info & SP_STEP_EMIT;
    bool only_loops = loop.next == state && !emits && !(loop.info & SP_STEP_NEVER);
    if (!sp_dfa_searches(record->key.kind) || !only_loops || record->run != 0)
        return;
    for (const char *common = SP_RUN_CHARACTERS; *common; common++) {
        uint8_t ahead = dfa->image->ascii_classes[(uint8_t)*common];
        if (!dfa_same_step(sp_dfa_need_step(vm, dfa, state, ahead), loop))
            return;
    }
    for (uint32_t ahead = SP_FIRST_PLAIN_CLASS; ahead < dfa->image->class_count; ahead++)
        sp_dfa_need_step(vm, dfa, state, ahead);
    sp_step *row = sp_dfa_row(dfa, state);
    sp_dfa_run *run = sp_dfa_reserve(vm, &dfa->store.runs, sizeof *run);
    *run = (sp_dfa_run){dfa_run_needle(dfa, row, loop), loop};
    dfa->store.runs.size += sizeof *run;
    sp_dfa_state(dfa, state)->run = (uint32_t)(dfa->store.runs.size / sizeof *run);
    for (uint32_t ahead = SP_FIRST_PLAIN_CLASS; ahead < dfa->image->class_count; ahead++)
        if (dfa_same_step(row[ahead], loop))
            row[ahead].info |= SP_STEP_RUN;
}

sp_step sp_dfa_fill_step(sp_vm *vm, sp_dfa *dfa, uint32_t state, uint32_t ahead) {
    sp_check_stop(vm);
    if (sp_dfa_is_full(dfa))
        state = dfa_start_afresh(vm, dfa, state);
    sp_step step = sp_dfa_need_step(vm, dfa, state, ahead);
    if (dfa->may_run)
        dfa_try_run(vm, dfa, state, step);
    return step;
}
