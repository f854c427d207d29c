/* Walks whole procedures: what a C function does before and after the body, and the order of the
 * walks over a program. */
#include "codegen/lower/procedure.h"

#include "codegen/lower/lower.h"
#include "runtime/core/values/value.h"

/* Room for saved registers and the like, and how much larger an instrumented frame can be. */
enum { FRAME_OVERHEAD = 256, FRAME_INFLATION = 4 };

static walker start_walk(lowering *whole, instance *subject, walk_purpose purpose) {
    walker w = {.whole = whole,
                .memory = whole->unit->memory,
                .purpose = purpose,
                .instance = subject,
                .facts = &whole->facts[subject->procedure->index],
                .indent = 1};
    code_at(&w, subject->procedure->name.at);
    return w;
}

static const char *parameter_name(walker *w, size_t index) {
    return code_text(w, "p_%s", w->instance->procedure->variables.items[index]->name.text);
}

static operand parameter(walker *w, size_t index) {
    shape given = w->instance->arguments[index];
    return (operand){.type = given.type,
                     .string = given.string,
                     .form = form_of(given.type),
                     .text = parameter_name(w, index)};
}

static value_type initial_type(const walker *w, const variable_facts *facts) {
    /* The front end has warned of a variable that is never set, and its uses need no more. */
    bool is_reported = !facts->is_assigned && w->whole->strategy == STRATEGY_GENERAL;
    if (is_reported || !walker_optimises(w))
        return TYPE_ANY;
    return facts->may_be_unset ? KIND_NULL : TYPE_NONE;
}

static void set_initial_values(walker *w) {
    const procedure *source = w->instance->procedure;
    for (size_t slot = 0; slot < source->variables.count; slot++) {
        const variable_facts *facts = &w->facts->variables[slot];
        if (slot < source->parameter_count)
            slot_write(w, slot, lower_fit(w, parameter(w, slot), slot_uses(w, slot)));
        else
            instance_widen(w->instance, slot, (shape){initial_type(w, facts), NULL});
    }
    if (w->facts->emits != KIND_ONE || !walker_optimises(w))
        slot_write(w, instance_result_slot(w->instance), operand_empty());
}

static void walk_body(walker *w) {
    set_initial_values(w);
    if (w->instance->procedure->rules)
        lower_rules(w);
    else
        lower_statement(w, w->instance->procedure->body);
}

static void infer(void *context, instance *subject) {
    walker w = start_walk(context, subject, WALK_TO_INFER);
    walk_body(&w);
    subject->weight = w.weight;
}

static const char *signature(walker *w) {
    const instance *subject = w->instance;
    size_t count = subject->procedure->parameter_count;
    const char **parameters = arena_allocate(w->memory, count, sizeof *parameters);
    for (size_t i = 0; i < count; i++)
        parameters[i] = form_declare(w, form_of(subject->arguments[i].type), parameter_name(w, i));
    form result = form_of(subject->slots[instance_result_slot(subject)].type);
    return code_text(w, "%s(sp_vm *vm, uint32_t depth%s)",
                     subject->demand == USE_NONE ? code_text(w, "void %s", subject->name)
                                                 : form_declare(w, result, subject->name),
                     code_list(w, parameters, count));
}

/* Every variable starts as zero, which is null. True if the function has a frame of roots. */
static bool declare_slots(walker *w) {
    size_t last = instance_result_slot(w->instance), roots = w->most_held;
    for (size_t slot = 0; slot <= last; slot++) {
        form layout = slot_form(w, slot);
        if (slot_is_root(w, slot))
            roots++;
        else if (slot_uses(w, slot) != USE_NONE)
            code_line(w, "%s = %s;", form_declare(w, layout, slot_name(w, slot)),
                      layout == FORM_BOUNDS ? "{0}" : "0");
    }
    if (w->holds_groups)
        code_line(w, "sp_held_groups *groups = NULL;");
    w->frame_size += (last + w->most_held) * sizeof(sp_value) * 2;
    if (roots == 0)
        return false;
    code_open(w, "struct");
    code_line(w, "sp_frame frame;");
    for (size_t slot = 0; slot <= last; slot++)
        if (slot_is_root(w, slot))
            code_line(w, "sp_value %s;", slot_name(w, slot));
    if (w->most_held > 0)
        code_line(w, "sp_value held[%zu];", w->most_held);
    w->indent--;
    code_line(w, "} roots = {0};");
    code_line(w, "SP_PUSH_FRAME(roots);");
    return true;
}

/* A recursion that builds its result on the way back has no other safe point there. */
static void write_return(walker *w, bool has_frame) {
    size_t slot = instance_result_slot(w->instance);
    code_at(w, w->instance->procedure->name.at);
    if (w->returns_early)
        code_line(w, "done:;");
    if (w->facts->calls && slot_is_root(w, slot))
        code_safe_point(w, "SP_POLL");
    if (has_frame)
        code_line(w, "SP_POP_FRAME(roots);");
    if (w->instance->demand == USE_NONE)
        return;
    operand result = slot_read(w, slot);
    code_line(w, "return %s;", operand_as(w, result, form_of(result.type)).text);
}

static const char *describe_demand(unsigned demand) {
    switch (demand) {
    case USE_NONE: return "dropped";
    case USE_TEST: return "tested";
    case USE_PLAIN: return "unwrapped";
    case USE_FIRST: return "cut to its first element";
    default: return "kept";
    }
}

static void write_function(lowering *whole, instance *subject) {
    walker w = start_walk(whole, subject, WALK_TO_WRITE);
    walk_body(&w);
    c_function made = {.statements = w.statements,
                       .runtime_calls = w.runtime_calls,
                       .repeats = w.facts->loops || w.calls_itself,
                       .is_huge = walker_is_huge(&w)};
    const char *statements = code_cut(&w, 0);
    made.signature = signature(&w);

    /* Only now is it known which variables and roots the function needs. */
    bool has_frame = declare_slots(&w);
    code_paste(&w, statements);
    write_return(&w, has_frame);
    made.body = code_cut(&w, 0);
    made.frame_size = FRAME_OVERHEAD + FRAME_INFLATION * w.frame_size;

    w.indent = 0;
    w.quoted = NULL;
    code_quote(&w, subject->procedure->name.at);
    code_line(&w, "/* Its result is %s. */", describe_demand(subject->demand));
    made.comment = code_cut(&w, 0);
    unit_add_function(whole->unit, made);
}

static void start_lowering(lowering *whole, unit *out, const program *source,
                           const procedure_facts *facts, strategy chosen) {
    *whole = (lowering){
        .unit = out,
        .facts = facts,
        .strategy = chosen,
        .instances = {.memory = out->memory, .program = source, .walk = infer, .context = whole},
        .body = arena_buffer(out->memory)};
}

/* `main` as the runtime calls it: with the document, and then strings or nulls. */
static instance *require_main(lowering *whole, const procedure *main, unsigned demand) {
    if (whole->strategy == STRATEGY_PLAIN)
        return instance_require(&whole->instances, NULL, main, NULL, USE_WHOLE);
    shape *arguments = arena_allocate(whole->unit->memory, main->parameter_count, sizeof(shape));
    for (size_t i = 0; i < main->parameter_count; i++)
        arguments[i].type = i == 0 ? KIND_SPAN : KIND_STRING | KIND_NULL;
    return instance_require(&whole->instances, NULL, main, arguments, demand);
}

static void write_entry(lowering *whole, instance *main) {
    walker w = start_walk(whole, main, WALK_TO_WRITE);
    size_t count = main->procedure->parameter_count;
    operand *arguments = arena_allocate(w.memory, count, sizeof *arguments);
    for (size_t i = 0; i < count; i++)
        arguments[i] =
            operand_constant(FORM_VALUE, main->arguments[i].type,
                             i == 0 ? "document" : code_text(&w, "arguments[%zu]", i - 1));
    code_site(&w); /* The start of `main` is site 0. */
    whole->unit->entry = lower_invocation(&w, main, "0", arguments);
}

void lower_program(unit *out, const program *source, const procedure_facts *facts, bool plain) {
    lowering whole;
    start_lowering(&whole, out, source, facts, plain ? STRATEGY_PLAIN : STRATEGY_SPECIALISE);
    for (size_t i = 0; i < out->strings->reached.count; i++)
        whole.reads_groups |= facts[out->strings->reached.items[i]->index].reads_groups;
    instance *main = require_main(&whole, source->main, USE_NONE);
    instances_settle(&whole.instances);
    write_entry(&whole, main);
    for (size_t i = 0; i < whole.called.count; i++)
        write_function(&whole, whole.called.items[i]);
    if (whole.body->failed)
        arena_give_up(out->memory);
}

void lower_for_warnings(unit *out, const program *source, const procedure_facts *facts) {
    lowering whole;
    start_lowering(&whole, out, source, facts, STRATEGY_GENERAL);
    instance_list subjects = {0};
    for (size_t i = 0; i < source->procedures.count; i++) {
        const procedure *each = source->procedures.items[i];
        if (each == source->main)
            LIST_ADD(out->memory, subjects, require_main(&whole, each, USE_WHOLE));
        else if (each->name.at.file->path)
            LIST_ADD(out->memory, subjects,
                     instance_require(&whole.instances, NULL, each, NULL, USE_WHOLE));
    }
    instances_settle(&whole.instances);
    for (size_t i = 0; i < subjects.count; i++) {
        walker w = start_walk(&whole, subjects.items[i], WALK_TO_WARN);
        walk_body(&w);
    }
}
