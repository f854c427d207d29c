/* Later passes need to know nothing of postings, because each becomes ordinary statements:
 *
 *     n:Dose(unit = "mg")        if (n != null) {
 *                                    posted = [n.begin, n.end];
 *                                    posted.unit = "mg";
 *                                    emit annotate(posted, "Dose");
 *                                } */
#include "frontend/check/results.h"

#include <ctype.h>

/* Makes nodes that are resolved already, and that all have one position. */
typedef struct node_maker {
    arena *memory;
    position at;
} node_maker;

static expression *make_expression(node_maker make, expression_kind kind) {
    expression *node = ARENA_NEW(make.memory, expression);
    node->kind = kind;
    node->at = make.at;
    return node;
}

static statement *make_statement(node_maker make, statement_kind kind) {
    statement *node = ARENA_NEW(make.memory, statement);
    node->kind = kind;
    node->at = make.at;
    return node;
}

/* `field` may be NULL. */
static expression *make_place(node_maker make, variable *holder, const char *field) {
    expression *node = make_expression(make, EXPRESSION_PLACE);
    node->place.name = (identifier){holder->name.text, make.at};
    node->place.variable = holder;
    if (field)
        LIST_ADD(make.memory, node->place.fields, ((identifier){field, make.at}));
    return node;
}

static statement *make_assignment(node_maker make, variable *holder, const char *field,
                                  expression *value) {
    statement *node = make_statement(make, STATEMENT_EXPRESSION);
    node->value = make_expression(make, EXPRESSION_ASSIGN);
    node->value->assign.target = make_place(make, holder, field)->place;
    node->value->assign.value = value;
    return node;
}

static statement *make_emission(node_maker make, variable *posted, const char *type) {
    expression *name = make_expression(make, EXPRESSION_STRING);
    name->string.bytes = type;
    name->string.size = strlen(type);
    expression *call = make_expression(make, EXPRESSION_CALL);
    call->call.builtin = builtin_with(BUILTIN_POSTS);
    call->call.name = (identifier){call->call.builtin->name, make.at};
    LIST_ADD(make.memory, call->call.arguments, make_place(make, posted, NULL));
    LIST_ADD(make.memory, call->call.arguments, name);
    statement *node = make_statement(make, STATEMENT_EMIT);
    node->value = call;
    return node;
}

static statement *make_null_test(node_maker make, variable *capture, statement *body) {
    expression *test = make_expression(make, EXPRESSION_CHAIN);
    test->chain.first = make_place(make, capture, NULL);
    chain_link link = {OPERATOR_NOT_EQUAL, make.at, make_expression(make, EXPRESSION_NULL)};
    LIST_ADD(make.memory, test->chain.links, link);
    statement *node = make_statement(make, STATEMENT_IF);
    LIST_ADD(make.memory, node->choice.branches, ((branch){test, body}));
    return node;
}

/* The statements stand at the start of the rule, so that --explain names the rule's own line. */
static statement *write_posting(node_maker make, const posting *written, variable *posted) {
    statement *block = make_statement(make, STATEMENT_BLOCK);
    expression *bounds = make_expression(make, EXPRESSION_SPAN);
    bounds->span.begin = make_place(make, written->variable, "begin");
    bounds->span.end = make_place(make, written->variable, "end");
    LIST_ADD(make.memory, block->block, make_assignment(make, posted, NULL, bounds));
    for (size_t i = 0; i < written->fields.count; i++) {
        field_setting field = written->fields.items[i];
        node_maker at_field = {make.memory, field.name.at};
        LIST_ADD(make.memory, block->block,
                 make_assignment(at_field, posted, field.name.text, field.value));
    }
    LIST_ADD(make.memory, block->block, make_emission(make, posted, written->type.text));
    return written->capture.text ? make_null_test(make, written->variable, block) : block;
}

static void check_capture(const variable_scope *names, identifier capture) {
    const program_scope *scope = names->shared->scope;
    if (names_find(names->captures, capture.text) || strcmp(capture.text, "match") == 0 ||
        !names->rule->pattern)
        return;
    sp_suggestion suggestion = {.wanted = capture.text};
    for (size_t i = 0; i < names->captures->entries.count; i++)
        sp_suggest(&suggestion, names->captures->entries.items[i].name);
    hint advice = diagnostics_suggest(scope->memory, capture.at, &suggestion);
    diagnostic *entry = diagnose_error(scope->report, capture.at, "this rule has no capture '%s'%s",
                                       capture.text, advice.text);
    entry->fix = advice.fix;
}

/* `-> report();` is well formed, but is seldom meant to name a type. */
static void check_type(const variable_scope *names, identifier type) {
    const program_scope *scope = names->shared->scope;
    if (!islower((unsigned char)type.at.file->text[type.at.offset]))
        return;
    bool has_parentheses = type.at.file->text[type.at.offset + strlen(type.text)] == '(';
    if (has_parentheses && scope_find(scope, NAMES_OF_PROCEDURES, type).declaration)
        diagnose_warning(scope->report, type.at,
                         "this posts the type '%s'; to call the procedure, write a block, and to "
                         "keep the type, put it in backticks",
                         type.text);
}

static void check_fields(const program_scope *scope, const posting *written) {
    name_table seen = {0};
    for (size_t i = 0; i < written->fields.count; i++) {
        identifier field = written->fields.items[i].name;
        if (strcmp(field.text, "type") == 0)
            diagnose_error(scope->report, field.at,
                           "the type of this annotation is '%s'; give the field another name",
                           written->type.text);
        else if (!names_include(scope->memory, &seen, field.text))
            diagnose_error(scope->report, field.at, "the field '%s' is set twice", field.text);
    }
}

void results_write_out(variable_scope *names) {
    rule *subject = names->rule;
    node_maker make = {names->shared->scope->memory, subject->source.begin};
    variable *posted = variables_add_hidden(names, (identifier){"posted", make.at});
    subject->body = make_statement(make, STATEMENT_BLOCK);
    for (size_t i = 0; i < subject->postings.count; i++) {
        posting *written = &subject->postings.items[i];
        identifier covered = {"match", make.at};
        if (written->capture.text) {
            covered = written->capture;
            check_capture(names, covered);
        }
        binding *bound = variables_bind(names, covered);
        /* An unknown capture has had its error, and needs no warning too. */
        if (bound->values.kind == ORIGIN_NONE)
            bound->values.kind = ORIGIN_UNKNOWN;
        written->variable = bound->variable;
        check_type(names, written->type);
        check_fields(names->shared->scope, written);
        LIST_ADD(make.memory, subject->body->block, write_posting(make, written, posted));
    }
}
