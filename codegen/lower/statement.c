/* Lowers all statements other than loops. */
#include "codegen/lower/lower.h"

/* C compilers recurse on `else if`, so a longer ladder is written with `goto`. */
enum { LONGEST_ELSE_IF = 32 };

/* The three parts of a branch, in C. */
typedef struct written_branch {
    const char *preparation, *condition, *body;
} written_branch;

/* A tested result needs only its first element, and to know whether there is a second. */
static operand keep_one(walker *w, operand result, operand value, const char *if_not_first) {
    value = operand_as(w, operand_wrap(w, value), FORM_VALUE);
    return operand_derive(
        w, FORM_VALUE, value.type, SYNTAX_INFIX, 0,
        code_text(w, "%s == SP_EMPTY ? %s : %s", result.text, value.text, if_not_first));
}

static operand append(walker *w, operand result, operand value) {
    result = operand_as(w, result, FORM_VALUE);
    if (w->instance->demand == USE_FIRST)
        return keep_one(w, result, value, result.text);
    if (w->instance->demand == USE_TEST) {
        value = keep_one(w, result, value, "SP_ONE(SP_BOOLEAN(true))");
        value.type |= type_sequence(KIND_ONE, KIND_BOOLEAN);
        return value;
    }
    value = operand_as(w, value, FORM_VALUE);
    code_store_site(w);
    return (operand){.type = type_sequence(KIND_ONE | KIND_MANY, value.type),
                     .text = code_text(w, "%s(vm, %s, %s)",
                                       w->loop_depth > 0 ? "sp_push_inline" : "sp_push",
                                       result.text, value.text)};
}

void lower_emit_value(walker *w, operand value) {
    size_t slot = instance_result_slot(w->instance);
    unsigned demand = slot_emit_demand(w);
    if (w->facts->emits & KIND_MANY || !walker_optimises(w))
        value = append(w, slot_read(w, slot), value);
    else if (demand != USE_PLAIN)
        value = lower_fit(w, operand_wrap(w, value), demand);
    slot_write(w, slot, value);
}

static void lower_emit(walker *w, const statement *node) {
    operand value = lower_expression(w, node->value, slot_emit_demand(w));
    code_at(w, node->at);
    if (slot_emit_demand(w) != USE_NONE)
        lower_emit_value(w, value);
}

static const char *write_body(walker *w, const statement *body) {
    size_t mark = code_mark(w);
    bool had_entered = w->has_entered;
    w->indent++;
    lower_statement(w, body);
    w->indent--;
    w->has_entered = had_entered;
    return code_cut(w, mark);
}

static void write_else_ifs(walker *w, const written_branch *branches, size_t count,
                           const char *otherwise) {
    code_paste(w, branches[0].preparation);
    for (size_t i = 0; i < count; i++) {
        code_line(w, "%sif (%s) {", i > 0 ? "} else " : "", branches[i].condition);
        code_paste(w, branches[i].body);
    }
    if (*otherwise)
        code_line(w, "} else {");
    code_paste(w, otherwise);
    code_line(w, "}");
}

static void write_ladder(walker *w, const written_branch *branches, size_t count,
                         const char *otherwise) {
    const char *label = code_text(w, "chosen%u", ++w->labels);
    for (size_t i = 0; i + 1 < count; i++) {
        code_paste(w, branches[i].preparation);
        code_open(w, "if (%s)", branches[i].condition);
        code_paste(w, branches[i].body);
        code_line(w, "goto %s;", label);
        code_close(w);
    }
    write_else_ifs(w, &branches[count - 1], 1, otherwise);
    code_line(w, "%s:;", label);
}

static void lower_choice(walker *w, const statement *node) {
    size_t count = node->choice.branches.count, held = w->held;
    written_branch *branches = arena_allocate(w->memory, count, sizeof *branches);
    bool is_ladder = count > LONGEST_ELSE_IF;
    for (size_t i = 0; i < count; i++) {
        const branch *source = &node->choice.branches.items[i];
        size_t mark = code_mark(w);
        branches[i].condition = lower_condition(w, source->condition).text;
        branches[i].preparation = code_cut(w, mark);
        w->held = held;
        branches[i].body = write_body(w, source->body);
        is_ladder |= i > 0 && *branches[i].preparation;
    }
    const char *otherwise = node->choice.otherwise ? write_body(w, node->choice.otherwise) : "";
    (is_ladder ? write_ladder : write_else_ifs)(w, branches, count, otherwise);
}

static void lower_return(walker *w) {
    lower_leave_loops(w);
    code_line(w, "goto done;");
    w->returns_early = true;
}

static bool calls(const expression *node) {
    return facts_effects(node) & EFFECT_COLLECTS;
}

/* The statements inside a block or a choice answer for themselves. */
static bool may_call(const statement *node) {
    switch (node->kind) {
    case STATEMENT_EXPRESSION:
    case STATEMENT_EMIT: return calls(node->value);
    case STATEMENT_IF:
        for (size_t i = 0; i < node->choice.branches.count; i++)
            if (calls(node->choice.branches.items[i].condition))
                return true;
        return false;
    default: return node->kind == STATEMENT_WHILE || node->kind == STATEMENT_FOR_ALL;
    }
}

void lower_enter(walker *w) {
    code_at(w, w->instance->procedure->name.at);
    code_safe_point(w, "SP_ENTER");
    w->has_entered = true;
}

void lower_statement(walker *w, const statement *node) {
    size_t held = w->held;
    /* The check waits for the first call, so that the leaves of a recursion go without it. */
    if (!w->has_entered && w->facts->calls && may_call(node))
        lower_enter(w);
    if (node->kind != STATEMENT_BLOCK)
        code_quote(w, node->at);
    code_at(w, node->at);
    switch (node->kind) {
    case STATEMENT_BLOCK:
        for (size_t i = 0; i < node->block.count; i++)
            lower_statement(w, node->block.items[i]);
        break;
    case STATEMENT_EXPRESSION: lower_expression(w, node->value, USE_NONE); break;
    case STATEMENT_EMIT: lower_emit(w, node); break;
    case STATEMENT_IF: lower_choice(w, node); break;
    case STATEMENT_WHILE: lower_while(w, node); break;
    case STATEMENT_FOR_ALL: lower_for_all(w, node); break;
    case STATEMENT_BREAK: code_line(w, "break;"); break;
    case STATEMENT_CONTINUE: code_line(w, "continue;"); break;
    case STATEMENT_RETURN: lower_return(w); break;
    }
    w->held = held;
}
