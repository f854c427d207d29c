/* Evaluates the arguments of any call, and calls the instance of a procedure that suits them. */
#include "codegen/lower/lower.h"

static const procedure_facts *facts_of(const walker *w, const procedure *callee) {
    return &w->whole->facts[callee->index];
}

static unsigned argument_demand(const walker *w, const expression *call, size_t index,
                                unsigned result_demand) {
    if (call->call.builtin)
        return use_of_builtin_argument(call->call.builtin, index);
    if (!call->call.procedure || !walker_optimises(w))
        return USE_WHOLE;
    return use_resolve(facts_of(w, call->call.procedure)->variables[index].uses, result_demand);
}

static operand lower_argument(walker *w, const expression *call, size_t index,
                              unsigned result_demand) {
    const expression *node = call->call.arguments.items[index];
    const builtin *callee = call->call.builtin;
    /* With other arguments, the check for a span would come before theirs. */
    bool is_only_range =
        callee && call->call.arguments.count == 1 && callee->parameters[0] == PARAMETER_RANGE;
    if (is_only_range && group_is_called(w, node))
        return group_expect_bounds(w, node, call->at, lower_describe_parameter(w, callee, index));
    return lower_expression(w, node, argument_demand(w, call, index, result_demand));
}

/* `limit` is how much of the first argument is wanted. */
operand *lower_arguments(walker *w, const expression *call, unsigned result_demand,
                         uint32_t limit) {
    size_t count = call->call.arguments.count;
    operand *values = arena_allocate(w->memory, count, sizeof *values);
    unsigned *later_effects = arena_allocate(w->memory, count, sizeof *later_effects);
    for (size_t i = count; i-- > 1;)
        later_effects[i - 1] = later_effects[i] | facts_effects(call->call.arguments.items[i]);
    for (size_t i = 0; i < count; i++) {
        const expression *node = call->call.arguments.items[i];
        operand value = i == 0 && limit != LOWER_ALL ? lower_prefix(w, node, limit)
                                                     : lower_argument(w, call, i, result_demand);
        values[i] = operand_protect(w, value, later_effects[i]);
    }
    code_at(w, call->at);
    return values;
}

const char *lower_reference(lowering *whole, instance *callee) {
    if (callee->name)
        return callee->name;
    arena *memory = whole->unit->memory;
    const char *name = callee->procedure->name.text;
    unsigned *count = names_find(&whole->name_counts, name);
    if (!count) {
        count = ARENA_NEW(memory, unsigned);
        names_add(memory, &whole->name_counts, name, count);
    }
    callee->name = ++*count == 1 ? arena_format(memory, "proc_%s", name)
                                 : arena_format(memory, "proc%u_%s", *count, name);
    LIST_ADD(memory, whole->called, callee);
    return callee->name;
}

const char *lower_invocation(walker *w, instance *callee, const char *depth,
                             const operand *arguments) {
    if (w->purpose != WALK_TO_WRITE)
        return "";
    size_t count = callee->procedure->parameter_count;
    const char **texts = arena_allocate(w->memory, count, sizeof *texts);
    for (size_t i = 0; i < count; i++)
        texts[i] = operand_as(w, arguments[i], form_of(callee->arguments[i].type)).text;
    return code_text(w, "%s(vm, %s%s)", lower_reference(w->whole, callee), depth,
                     code_list(w, texts, count));
}

/* NULL if some argument never arrives. */
static instance *choose_instance(walker *w, const procedure *callee, const operand *arguments,
                                 unsigned variant) {
    instance *caller = w->purpose == WALK_TO_INFER ? w->instance : NULL;
    if (w->whole->strategy != STRATEGY_SPECIALISE)
        return instance_require(&w->whole->instances, caller, callee, NULL, USE_WHOLE);
    shape *shapes = arena_allocate(w->memory, callee->parameter_count, sizeof *shapes);
    for (size_t i = 0; i < callee->parameter_count; i++) {
        if (arguments[i].type == TYPE_NONE)
            return NULL;
        bool is_pattern = facts_of(w, callee)->variables[i].uses & USE_PATTERN;
        shapes[i] = (shape){arguments[i].type, is_pattern ? arguments[i].string : NULL};
    }
    return instance_require(&w->whole->instances, caller, callee, shapes, variant);
}

operand lower_procedure_call(walker *w, const expression *call, unsigned demand, uint32_t limit) {
    const procedure_facts *facts = facts_of(w, call->call.procedure);
    unsigned variant = use_of_result(facts, demand);
    const operand *arguments = lower_arguments(w, call, variant, LOWER_ALL);
    if (limit == 1 && facts->emits & KIND_MANY)
        variant = USE_FIRST;
    instance *callee = choose_instance(w, call->call.procedure, arguments, variant);
    if (!callee)
        return operand_nothing();

    const char *text = lower_invocation(w, callee, "depth + 1", arguments);
    w->calls_itself |= callee->procedure == w->instance->procedure;
    code_line(w, "SP_CALL(%zu);", code_site(w));
    w->whole->unit->uses_calls |= w->purpose == WALK_TO_WRITE;
    w->site_is_stored = false;
    if (variant == USE_NONE) {
        code_line(w, "%s;", text);
        return operand_empty();
    }
    shape result = callee->slots[instance_result_slot(callee)];
    operand value = operand_temporary(w, form_of(result.type), result.type, text);
    value.string = result.string;
    return value;
}
