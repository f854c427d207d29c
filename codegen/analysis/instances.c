/* The work list behind specialisation, and the bounds that keep it and the generated code small. */
#include "codegen/analysis/instances.h"

#include "codegen/analysis/facts.h"

enum {
    /* Of one procedure; further calls share the most general instance. A procedure that is given
     * literal patterns gets more, since each of them then becomes an automaton. */
    MAX_INSTANCES = 12,
    MAX_PATTERN_INSTANCES = 100,
    /* Of one instance; after them its variables may hold anything. */
    MAX_WALKS = 40,
    /* A new instance is walked at once, so that its caller can go on with the result. Below this
     * many callers it waits in the queue instead, to spare the stack. */
    MAX_DEPTH = 12
};

void instance_widen(instance *subject, size_t slot, shape found) {
    subject->changed |= shape_widen(&subject->slots[slot], found);
}

static void enqueue(instance_set *set, instance *subject) {
    if (!subject->is_queued)
        LIST_ADD(set->memory, set->queue, subject);
    subject->is_queued = true;
}

static void settle(instance_set *set, instance *subject) {
    size_t result_slot = instance_result_slot(subject);
    shape result = subject->slots[result_slot];
    set->depth++;
    do {
        if (++subject->walks == MAX_WALKS)
            for (size_t slot = 0; slot <= result_slot; slot++)
                instance_widen(subject, slot, (shape){TYPE_ANY, NULL});
        subject->changed = false;
        set->walk(set->context, subject);
    } while (subject->changed);
    set->depth--;
    if (shape_widen(&result, subject->slots[result_slot]))
        for (size_t i = 0; i < subject->callers.count; i++)
            enqueue(set, subject->callers.items[i]);
}

void instances_settle(instance_set *set) {
    for (size_t next = 0; next < set->queue.count; next++) {
        instance *subject = set->queue.items[next];
        subject->is_queued = false;
        settle(set, subject);
    }
    set->queue.count = 0;
}

static shape argument_at(const shape *arguments, size_t index) {
    return arguments ? arguments[index] : (shape){TYPE_ANY, NULL};
}

static bool serves(const instance *candidate, const shape *arguments, unsigned demand) {
    for (size_t i = 0; i < candidate->procedure->parameter_count; i++) {
        shape wanted = argument_at(arguments, i), held = candidate->arguments[i];
        if (wanted.type != held.type || wanted.string != held.string)
            return false;
    }
    return candidate->demand == demand;
}

static size_t most_instances(const procedure *callee, const shape *arguments) {
    for (size_t i = 0; i < callee->parameter_count; i++)
        if (arguments[i].string)
            return MAX_PATTERN_INSTANCES;
    return MAX_INSTANCES;
}

static instance *create(instance_set *set, const procedure *callee, const shape *arguments,
                        unsigned demand) {
    instance *made = ARENA_NEW(set->memory, instance);
    made->procedure = callee;
    made->demand = demand;
    made->arguments = arena_allocate(set->memory, callee->parameter_count, sizeof(shape));
    made->slots = arena_allocate(set->memory, callee->variables.count + 1, sizeof(shape));
    for (size_t i = 0; i < callee->parameter_count; i++)
        made->arguments[i] = argument_at(arguments, i);
    LIST_ADD(set->memory, set->by_procedure[callee->index], made);
    if (set->depth < MAX_DEPTH)
        settle(set, made);
    else
        enqueue(set, made);
    return made;
}

static instance *find(instance_set *set, const procedure *callee, const shape *arguments,
                      unsigned demand) {
    const instance_list *known = &set->by_procedure[callee->index];
    for (size_t i = 0; i < known->count; i++)
        if (serves(known->items[i], arguments, demand))
            return known->items[i];
    if (arguments && known->count >= most_instances(callee, arguments))
        return find(set, callee, NULL, USE_WHOLE);
    return create(set, callee, arguments, demand);
}

instance *instance_require(instance_set *set, instance *caller, const procedure *callee,
                           const shape *arguments, unsigned demand) {
    if (!set->by_procedure)
        set->by_procedure =
            arena_allocate(set->memory, set->program->procedures.count, sizeof(instance_list));
    instance *found = find(set, callee, arguments, demand);
    size_t count = found->callers.count;
    if (caller && (count == 0 || found->callers.items[count - 1] != caller))
        LIST_ADD(set->memory, found->callers, caller);
    return found;
}
