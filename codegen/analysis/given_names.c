/* Lists the expressions that name a type or a field to be set, and has their strings traced. */
#include "codegen/analysis/given_names.h"

#include "codegen/analysis/tree.h"

typedef struct name_uses {
    arena *memory;
    const procedure *current;
    source_list types, fields;
    LIST(const char *) written_fields; /* Those that stand after a dot. */
} name_uses;

static void add_use(name_uses *uses, source_list *list, const expression *node) {
    LIST_ADD(uses->memory, *list, ((string_source){uses->current, node, false}));
}

static void see_builtin_call(name_uses *uses, const expression *call) {
    unsigned flags = call->call.builtin->flags;
    if (flags & BUILTIN_POSTS)
        add_use(uses, &uses->types, call->call.arguments.items[1]);
    if (flags & BUILTIN_SETS_FIELD)
        add_use(uses, &uses->fields, call->call.arguments.items[1]);
    if (flags & BUILTIN_FOREIGN) {
        add_use(uses, &uses->types, NULL);
        add_use(uses, &uses->fields, NULL);
    }
}

/* The field that an assignment sets, or NULL. */
static const char *assigned_field(const expression *node) {
    const expression *target = node->kind == EXPRESSION_UPDATE ? node->update.target : NULL;
    if (target && target->kind != EXPRESSION_PLACE)
        return target->kind == EXPRESSION_FIELD ? target->field.name.text : NULL;
    const place *where = target ? &target->place : &node->assign.target;
    return where->fields.count > 0 ? where->fields.items[where->fields.count - 1].text : NULL;
}

static void see_assignment(name_uses *uses, const expression *node) {
    const char *field = assigned_field(node);
    bool is_compound = node->kind == EXPRESSION_UPDATE && node->update.is_compound;
    if (field && strcmp(field, "type") == 0)
        add_use(uses, &uses->types, is_compound ? NULL : tree_operand(node, 0));
    else if (field)
        LIST_ADD(uses->memory, uses->written_fields, field);
}

static void see_expression(void *context, const expression *node) {
    if (tree_called_builtin(node))
        see_builtin_call(context, node);
    else if (node->kind == EXPRESSION_ASSIGN || node->kind == EXPRESSION_UPDATE)
        see_assignment(context, node);
}

void given_names_find(string_flow *flow, string_set *types, string_set *fields) {
    name_uses uses = {.memory = flow->memory};
    for (size_t i = 0; i < flow->reached.count; i++) {
        uses.current = flow->reached.items[i];
        tree_visit_procedure(&(tree_visitor){see_expression, NULL, &uses}, uses.current);
    }
    *types = string_flow_trace(flow, uses.types);
    *fields = string_flow_trace(flow, uses.fields);
    for (size_t i = 0; i < uses.written_fields.count; i++) {
        const char *name = uses.written_fields.items[i];
        LIST_ADD(flow->memory, fields->strings, (sp_slice_of(name)));
    }
}
