/* Lowers `while` and `forAll`. A loop over matches, annotations or a range is fused with the
 * built-in that yields them, so that no sequence is made. Each round starts at a safe point. */
#include "codegen/lower/lower.h"
#include "runtime/core/values/builtins.h"
#include "runtime/match/dictionary/lookup.h"
#include "runtime/match/regex/matching.h"

typedef struct open_query {
    const char *name;
    struct open_query *outer;
} open_query;

/* Writes the safe point and the body of a loop that has been opened, and closes it. */
static void finish_loop(walker *w, const statement *node) {
    code_at(w, node->at);
    code_safe_point(w, "SP_POLL");
    w->loop_depth++;
    lower_statement(w, node->loop.body);
    w->loop_depth--;
    code_close(w);
}

void lower_while(walker *w, const statement *node) {
    size_t mark = code_mark(w);
    w->indent++;
    operand condition = lower_condition(w, node->loop.subject);
    w->indent--;
    const char *preparation = code_cut(w, mark);
    code_open(w, "while (%s)", *preparation ? "true" : condition.text);
    if (*preparation) {
        code_paste(w, preparation);
        code_line(w, "if (!%s)", operand_nested(w, condition));
        code_line(w, "    break;");
    }
    finish_loop(w, node);
}

/* The rest of a loop that has been opened. */
static void finish_round(walker *w, const statement *node, operand element) {
    size_t slot = node->loop.element.variable->index;
    slot_write(w, slot, lower_fit(w, element, slot_uses(w, slot)));
    finish_loop(w, node);
}

static const char *describe_subject(const statement *node) {
    return node->loop.is_spread ? "what 'emit ...' goes over" : "what forAll goes over";
}

static void loop_over_sequence(walker *w, const statement *node, operand sequence) {
    code_at(w, node->loop.subject->at);
    sequence = collection_elements(w, sequence, describe_subject(node));
    sequence = operand_protect(w, sequence, EFFECT_ASSIGNS | EFFECT_WRITES | EFFECT_COLLECTS);
    const char *text = operand_cheap(w, sequence, FORM_VALUE).text;
    const char *index = code_name(w, "i", 4), *count = code_name(w, "count", 4);
    code_open(w, "for (uint32_t %s = 0, %s = SP_LENGTH(%s); %s < %s; %s++)", index, count, text,
              index, count, index);
    finish_round(w, node,
                 operand_derive(w, FORM_VALUE, type_element(sequence.type), SYNTAX_CALL, 0,
                                code_text(w, "SP_ELEMENT(%s, %s)", text, index)));
}

static void loop_over_range(walker *w, const statement *node, const builtin_arguments *given) {
    const char *number = code_name(w, "i", 4), *end = code_name(w, "end", 4);
    code_open(w, "for (int32_t %s = %s, %s = %s; %s < %s; %s++)", number, given->parts[0], end,
              given->parts[1], number, end, number);
    finish_round(w, node, operand_derive(w, FORM_INTEGER, KIND_INTEGER, SYNTAX_CHEAP, 0, number));
}

static operand take_match(walker *w, const char *scan, unsigned demand) {
    bool needs_object = !use_within(demand, USE_BOUNDS);
    /* Only the runtime can give a match what `group` will need to know of it. */
    if (needs_object && w->whole->reads_groups)
        return operand_call(w, FORM_SPAN, KIND_SPAN, code_text(w, "sp_scan_take(vm, &%s)", scan));
    const char *match = code_name(w, "match", sizeof(void *));
    code_line(w, "const sp_bounds *%s = &%s.found[%s.next++];", match, scan, scan);
    if (needs_object)
        return operand_call(w, FORM_SPAN, KIND_SPAN,
                            code_text(w, "sp_match_span_inline(vm, %s->begin, %s->end, %s->group)",
                                      match, match, match));
    return (operand){.type = KIND_SPAN,
                     .form = FORM_BOUNDS,
                     .text = code_text(w, "%s->begin", match),
                     .end = code_text(w, "%s->end", match),
                     .group = code_text(w, "%s->group", match)};
}

/* Whether the present statement runs at most once for a document. The result of a rule does not. */
static bool runs_once(const walker *w) {
    const procedure *main = w->whole->instances.program->main;
    return w->instance->procedure == main && w->instance->callers.count == 0 && !main->rules &&
           w->loop_depth == 0;
}

static void loop_over_matches(walker *w, const statement *node, const builtin_arguments *given) {
    const char *scan = code_name(w, "scan", sizeof(sp_scan));
    code_line(w, "sp_scan %s;", scan);
    code_line(w, "%s(vm, &%s, %s, %s, %s);", runs_once(w) ? "sp_scan_start_once" : "sp_scan_start",
              scan, given->parts[0], given->parts[1],
              facts_leaves_early(node->loop.body) ? "false" : "true");
    code_open(w, "while (SP_SCAN_HAS_MORE(%s, %zu))", scan, code_site(w));
    w->site_is_stored = false;
    finish_round(w, node, take_match(w, scan, slot_uses(w, node->loop.element.variable->index)));
}

/* It has one round at most, but `break` and `continue` need a loop. */
static void loop_over_group(walker *w, const statement *node, const builtin_arguments *given) {
    operand took_part;
    operand bounds = group_find_bounds(w, given, &took_part);
    code_open(w, "for (; %s; %s = false)", took_part.text, took_part.text);
    finish_round(w, node, bounds);
}

/* The matches come in batches, and the latest batch is a root. */
static void loop_over_terms(walker *w, const statement *node, const builtin_arguments *given) {
    const char *scan = code_name(w, "scan", sizeof(sp_lookup_scan)), *batch = code_hold(w);
    code_line(w, "sp_lookup_scan %s;", scan);
    code_store_site(w);
    code_line(w, "sp_lookup_start(vm, &%s%s);", scan, given->text);
    code_line(w, "%s = SP_EMPTY;", batch);
    code_open(
        w,
        "while (%s.next < SP_LENGTH(%s) || (SP_AT(%zu), %s = sp_lookup_more(vm, &%s)) != SP_EMPTY)",
        scan, batch, code_site(w), batch, scan);
    w->site_is_stored = false;
    operand match = operand_temporary(w, FORM_VALUE, KIND_SPAN,
                                      code_text(w, "SP_ELEMENT(%s, %s.next)", batch, scan));
    code_line(w, "%s.next++;", scan);
    finish_round(w, node, match);
}

static void loop_over_query(walker *w, const statement *node, const builtin_arguments *given,
                            const char *kind) {
    bool has_type = node->loop.subject->call.arguments.count > 1;
    open_query query = {code_name(w, "query", sizeof(sp_query)), w->open};
    const char *span = code_name(w, "span", sizeof(void *));
    code_line(w, "sp_query %s;", query.name);
    code_store_site(w);
    code_line(w, "sp_query_start(vm, &%s, %s%s%s);", query.name, kind,
              has_type ? "" : ", SP_EVERY_TYPE", given->text);
    code_open(w, "for (sp_span *%s; (%s = sp_query_next(vm, &%s)) != NULL;)", span, span,
              query.name);
    w->open = &query;
    finish_round(w, node, operand_derive(w, FORM_SPAN, KIND_SPAN, SYNTAX_CHEAP, 0, span));
    w->open = query.outer;
    code_line(w, "sp_query_stop(vm, &%s);", query.name);
}

void lower_leave_loops(walker *w) {
    for (const open_query *query = w->open; query; query = query->outer)
        code_line(w, "sp_query_stop(vm, &%s);", query->name);
}

/* Whether the loop is `forAll (x : procedure(...)) emit x;`. */
static bool passes_results_on(const statement *node) {
    const statement *body = node->loop.body;
    while (body->kind == STATEMENT_BLOCK && body->block.count == 1)
        body = body->block.items[0];
    return node->loop.subject->kind == EXPRESSION_CALL && node->loop.subject->call.procedure &&
           body->kind == STATEMENT_EMIT && body->value->kind == EXPRESSION_PLACE &&
           body->value->place.fields.count == 0 &&
           body->value->place.variable == node->loop.element.variable;
}

/* Takes over the callee's result, which nothing else has seen. A recursion would otherwise copy
 * each element once for each level. */
static void pass_results_on(walker *w, const statement *node) {
    operand results = lower_expression(w, node->loop.subject, USE_WHOLE);
    code_at(w, node->at);
    results = collection_elements(w, results, describe_subject(node));
    const char *text = operand_cheap(w, results, FORM_VALUE).text;
    value_type element = type_element(results.type);
    size_t slot = node->loop.element.variable->index;
    code_open(w, "if (%s != SP_EMPTY)", text);
    operand last = operand_temporary(w, FORM_VALUE, element,
                                     code_text(w, "SP_ELEMENT(%s, SP_LENGTH(%s) - 1)", text, text));
    slot_write(w, slot, lower_fit(w, last, slot_uses(w, slot)));
    code_close(w);

    slot = instance_result_slot(w->instance);
    const char *before = operand_as(w, slot_read(w, slot), FORM_VALUE).text;
    slot_write(w, slot,
               operand_call(w, FORM_VALUE, type_sequence(KIND_SEQUENCE, element),
                            code_text(w, "sp_concat(vm, %s, %s)", before, text)));
}

/* A computed pattern is not fused: the body could push it out of the runtime's cache. */
void lower_for_all(walker *w, const statement *node) {
    const expression *subject = node->loop.subject;
    if (walker_optimises(w) && w->instance->demand == USE_WHOLE && passes_results_on(node)) {
        pass_results_on(w, node);
        return;
    }
    const builtin *callee = tree_called_builtin(subject);
    if (!walker_optimises(w) || !callee) {
        loop_over_sequence(w, node, lower_expression(w, subject, USE_WHOLE));
        return;
    }
    builtin_arguments given = lower_builtin_arguments(w, subject, LOWER_ALL);
    if (callee->loop == LOOP_MATCHES && given.is_literal)
        loop_over_matches(w, node, &given);
    else if (group_is_called(w, subject))
        loop_over_group(w, node, &given);
    else if (callee->loop == LOOP_TERMS)
        loop_over_terms(w, node, &given);
    else if (callee->loop == LOOP_RANGE)
        loop_over_range(w, node, &given);
    else if (callee->loop == LOOP_QUERY)
        loop_over_query(w, node, &given, callee->query);
    else
        loop_over_sequence(w, node, lower_builtin_result(w, subject, &given, USE_WHOLE, LOWER_ALL));
}
