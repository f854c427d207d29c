/* Lowers a `rules` procedure to the two loops that drive the engine of runtime/match/rules.
 *
 *     rules main(doc) {
 *         n:/\d+/ 'mg' if (toInt(n) > 0) -> Dose(milligrams = toInt(n));
 *         'aspirin' -> Drug;
 *     }
 *
 * The first loop answers the engine's questions, with a `case` for each rule that has a guard. The
 * second goes over the chosen matches, with a `case` for each result that computes something. Here
 * both have a case for rule 0. The result of rule 1 is a row in a table, which the `default` runs,
 * so a thousand such rules add no code. Cases that are alike are shared: see emit/rules/cases.c. */
#include "runtime/match/rules/rules.h"
#include "codegen/emit/rules/blocks.h"
#include "codegen/emit/rules/cases.h"
#include "codegen/emit/rules/postings.h"
#include "codegen/lower/lower.h"
#include "frontend/ast_rules.h"

static const char *value_text(walker *w, int32_t index) {
    return code_text(w, "SP_RULE_VALUE(run, match, %d)", index);
}

static void assign(walker *w, const variable *target, operand value) {
    slot_write(w, target->index, lower_fit(w, value, slot_uses(w, target->index)));
}

static void load_value(walker *w, const rule_facts *facts, int32_t index) {
    const match_value *stored = &facts->values.items[index];
    size_t slot = stored->variable->index;
    value_type type = stored->is_capture ? KIND_SPAN | KIND_NULL : TYPE_NONE;
    if (stored->is_set_by_guard)
        type |= w->instance->slots[slot].type;
    slot_write(w, slot, (operand){.type = type, .text = value_text(w, index)});
}

/* Gives a rule's variables the values with which its guard, or its result, starts. */
static void start_variables(walker *w, const rule *source, const rule_facts *facts, bool is_guard) {
    code_at(w, source->source.begin);
    for (size_t i = 0; i < facts->values.count; i++)
        if (facts->values.items[i].is_capture || !is_guard)
            load_value(w, facts, (int32_t)i);
    if (source->match && (is_guard || facts_find_match_value(facts, source->match) < 0))
        assign(w, source->match,
               (operand){.type = KIND_SPAN,
                         .form = FORM_BOUNDS,
                         .text = "match->begin",
                         .end = "match->end"});
    for (size_t i = 0; i < source->locals.count; i++) {
        const variable *local = source->locals.items[i];
        bool is_loaded = !is_guard && facts_find_match_value(facts, local) >= 0;
        if (!is_loaded && w->facts->variables[local->index].may_be_unset)
            assign(w, local, operand_null());
    }
}

static void store_guard_variables(walker *w, const rule_facts *facts) {
    for (size_t i = 0; i < facts->values.count; i++) {
        size_t slot = facts->values.items[i].variable->index;
        if (!facts->values.items[i].is_set_by_guard || slot_uses(w, slot) == USE_NONE)
            continue;
        operand value = operand_as(w, slot_read(w, slot), FORM_VALUE);
        code_line(w, "%s = %s;", value_text(w, (int32_t)i), value.text);
    }
}

typedef void case_lowering(walker *w, const rule *source, const rule_facts *facts);

/* Every case numbers its temporaries from the same start, so that like rules give like text. */
static void add_case(walker *w, case_list *cases, size_t number, case_lowering *lower) {
    const rule *source = w->instance->procedure->rules->rules.items[number];
    unsigned names = w->names;
    size_t mark = code_mark(w), statements = w->statements;
    w->indent++;
    w->quoted = NULL;
    code_quote(w, source->source.begin);
    rule_case added = {.rule = number, .comment = code_cut(w, mark)};
    w->indent++;
    lower(w, source, &w->facts->rules[number]);
    code_line(w, "break;");
    w->indent -= 2;
    w->names = names;
    if (w->purpose != WALK_TO_WRITE)
        return;
    added.code = code_cut(w, mark);
    added.statements = w->statements - statements;
    LIST_ADD(w->memory, *cases, added);
}

static void open_switch(walker *w, case_list cases) {
    if (w->purpose == WALK_TO_WRITE)
        w->statements -= cases_write(w->memory, cases, w->indent, w->whole->body);
    w->indent++;
}

static void lower_guard(walker *w, const rule *source, const rule_facts *facts) {
    size_t held = w->held;
    start_variables(w, source, facts, true);
    code_line(w, "holds = %s;", lower_condition(w, source->guard).text);
    store_guard_variables(w, facts);
    w->held = held;
}

static void answer_questions(walker *w, const procedure *owner) {
    code_open(w, "while (run.question)");
    code_line(w, "const sp_rule_match *match = run.question;");
    code_line(w, "bool holds = false;");
    case_list cases = {0};
    for (size_t i = 0; i < owner->rules->rules.count; i++)
        if (owner->rules->rules.items[i]->guard)
            add_case(w, &cases, i, lower_guard);
    open_switch(w, cases);
    code_close(w);
    code_at(w, owner->name.at);
    code_safe_point(w, "SP_POLL");
    code_store_site(w);
    code_line(w, "sp_rules_answer(vm, &run, holds);");
    code_close(w);
}

static void run_table_row(walker *w, size_t block) {
    code_open(w, "for (const sp_posting *row = &postings_%zu[match->rule]; row; row = row->next)",
              block);
    code_line(w, "SP_AT(row->site);");
    code_line(w, "sp_span *posted = sp_rules_post(vm, &run, match, row);");
    w->site_is_stored = true;
    if (slot_emit_demand(w) != USE_NONE) {
        code_open(w, "if (posted)");
        operand posted = {.type = KIND_SPAN, .form = FORM_SPAN, .text = "posted"};
        lower_emit_value(w, lower_fit(w, operand_wrap(w, posted), slot_emit_demand(w)));
        code_close(w);
    }
    code_close(w);
}

static void lower_result(walker *w, const rule *source, const rule_facts *facts) {
    start_variables(w, source, facts, false);
    lower_statement(w, source->body);
}

static bool needs_code(const walker *w, size_t number) {
    return !walker_optimises(w) || !w->facts->rules[number].has_constant_result;
}

static void run_results(walker *w, const procedure *owner, size_t block) {
    code_open(w, "for (uint32_t i = 0; i < run.count; i++)");
    code_line(w, "const sp_rule_match *match = &run.matches[i];");
    code_at(w, owner->name.at);
    code_safe_point(w, "SP_POLL");
    case_list cases = {0};
    for (size_t i = 0; i < owner->rules->rules.count; i++)
        if (needs_code(w, i))
            add_case(w, &cases, i, lower_result);
    open_switch(w, cases);
    if (walker_optimises(w) && postings_are_needed(owner, w->facts->rules)) {
        code_at(w, owner->name.at);
        code_open(w, "default:");
        run_table_row(w, block);
        code_close(w);
    }
    code_close(w);
    code_close(w);
}

static bool has_guard(const rule_block *block) {
    for (size_t i = 0; i < block->rules.count; i++)
        if (block->rules.items[i]->guard)
            return true;
    return false;
}

void lower_rules(walker *w) {
    const procedure *owner = w->instance->procedure;
    size_t block = 0;
    if (w->purpose == WALK_TO_WRITE)
        block = blocks_use(w->whole->unit, owner, w->facts->rules);
    else if (w->purpose == WALK_TO_WARN)
        blocks_check(w->whole->unit, owner, w->facts->rules);
    if (owner->parameter_count == 0)
        return; /* The front end has reported this. */

    if (w->facts->calls)
        lower_enter(w);
    code_at(w, owner->variables.items[0]->name.at);
    operand subject = operand_unwrap(w, slot_read(w, 0));
    subject = coerce_to(w, subject, FORM_BOUNDS, "what rules search");
    code_at(w, owner->name.at);
    w->frame_size += sizeof(sp_rule_run);
    code_line(w, "sp_rule_run run;");
    code_store_site(w);
    code_line(w, "sp_rules_start(vm, &run, &block_%zu, %s, %s, &%s);", block, subject.text,
              subject.end, code_hold(w));
    if (has_guard(owner->rules))
        answer_questions(w, owner);
    run_results(w, owner, block);
}
