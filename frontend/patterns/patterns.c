/* Copies a pattern's tree, resolves the names in it, and collects its captures. After
 *
 *     pattern Unit = 'mg' | 'mcg';
 *
 * the element `Unit` becomes a sequence whose one child is the tree of that choice. All uses share
 * that tree, so each named pattern is checked once, however often it is used. */
#include "frontend/patterns/patterns.h"

#include "frontend/constants/constants.h"
#include "frontend/constants/fold.h"
#include "frontend/patterns/regexes.h"

#include <ctype.h>
#include <math.h>

typedef struct pattern_checker {
    program_scope *scope;
    checked_pattern *out;
    bool failed;
} pattern_checker;

static identifier name_at(sp_slice text, sp_span_origin where) {
    return (identifier){text.bytes, ast_position_of(where)};
}

static void refuse(pattern_checker *walk, position at, const char *message) {
    diagnose_error(walk->scope->report, at, "%s", message);
    walk->failed = true;
}

/* Captures */

static void add_capture(pattern_checker *walk, const char *name, pattern_capture capture) {
    pattern_capture *known = names_find(&walk->out->captures, name);
    if (known) {
        known->is_repeated |= capture.is_repeated || capture.node != known->node;
        return;
    }
    known = ARENA_NEW(walk->scope->memory, pattern_capture);
    *known = capture;
    names_add(walk->scope->memory, &walk->out->captures, name, known);
}

static bool can_name_variable(const char *name) {
    while (isalnum((unsigned char)*name) || *name == '_')
        name++;
    return *name == 0;
}

static void check_capture(pattern_checker *walk, const sp_span_node *node) {
    if (!can_name_variable(node->text.bytes))
        refuse(walk, ast_position_of(node->place),
               "a capture is a variable, so its name holds only ASCII letters, digits and '_'");
    add_capture(walk, node->text.bytes, (pattern_capture){.node = node->children[0]});
}

/* Constants */

/* The value of the constant of that name, or NULL after an error. */
static expression *find_constant(pattern_checker *walk, identifier name, const char *advice) {
    program_scope *scope = walk->scope;
    named_constant *constant = scope_find(scope, NAMES_OF_CONSTANTS, name).declaration;
    expression *value = constant ? constants_value(scope, constant, name.at) : NULL;
    if (!constant)
        scope_report_unknown(scope, NAMES_OF_CONSTANTS, name, (sp_suggestion){.wanted = name.text},
                             advice);
    if (value && value->kind != EXPRESSION_INVALID)
        return fold_open(value);
    walk->failed = true;
    return NULL;
}

/* A path is relative to the file that spells it, so the node moves to the constant's own name.
 * False after an error. */
static bool resolve_list_constant(pattern_checker *walk, sp_span_node *node) {
    identifier name = name_at(node->text, node->place);
    const expression *value =
        find_constant(walk, name, "; the name of a file goes in double quotes");
    if (!value)
        return false;
    if (value->kind != EXPRESSION_STRING) {
        refuse(walk, name.at,
               "a constant after '@' must be a String that names a file; to match one of a "
               "sequence's words, write a test such as Token[text in name]");
        return false;
    }
    node->text = (sp_slice){value->string.bytes, value->string.size};
    const named_constant *constant = scope_find(walk->scope, NAMES_OF_CONSTANTS, name).declaration;
    position at = constant->name.at;
    if (at.file != name.at.file)
        node->place = (sp_span_origin){at.file, {at.file->text + at.offset, strlen(name.text)}};
    return true;
}

static void check_list(pattern_checker *walk, sp_span_node *node, bool is_constant) {
    if (is_constant && !resolve_list_constant(walk, node))
        return;
    walk->failed |=
        !scope_admit_word_list(walk->scope, ast_position_of(node->place), node->text.bytes);
}

typedef LIST(sp_span_value) value_list;

static void add_constant_value(pattern_checker *walk, value_list *values, sp_span_value made,
                               expression *value) {
    if (value->kind == EXPRESSION_STRING) {
        made.kind = SP_VALUE_TEXT;
        made.text = (sp_slice){value->string.bytes, value->string.size};
    } else if (value->kind == EXPRESSION_INTEGER ||
               (value->kind == EXPRESSION_FLOAT && isfinite(value->real))) {
        made.kind = SP_VALUE_NUMBER;
        made.text = fold_print_number(walk->scope, value);
    } else if (value->kind == EXPRESSION_BOOLEAN) {
        made.kind = SP_VALUE_BOOLEAN;
        made.text.bytes = value->boolean ? "true" : "false";
        made.text.size = strlen(made.text.bytes);
    } else if (value->kind == EXPRESSION_NULL) {
        made.kind = SP_VALUE_NULL;
    } else {
        refuse(walk, ast_position_of(made.place),
               "a field is compared with a String, a finite number, a Boolean or null; for one of "
               "several, write 'in'");
    }
    walk->failed |= !scope_expand(walk->scope, ast_position_of(made.place), sizeof made);
    LIST_ADD(walk->scope->memory, *values, made);
}

/* After `in`, a sequence stands for its elements and a Map for its keys. */
static void add_constant_values(pattern_checker *walk, value_list *values, sp_span_value made,
                                bool is_membership) {
    identifier name = name_at(made.text, made.place);
    expression *value = find_constant(
        walk, name, arena_format(walk->scope->memory, "; text goes in quotes: '%s'", name.text));
    if (!value)
        return;
    if (is_membership && value->kind == EXPRESSION_LIST) {
        for (size_t i = 0; i < value->list.count && !walk->failed; i++)
            add_constant_value(walk, values, made, value->list.items[i]);
    } else if (is_membership && value->kind == EXPRESSION_MAP) {
        for (size_t i = 0; i < value->map.count && !walk->failed; i++)
            add_constant_value(walk, values, made, value->map.items[i].key);
    } else {
        add_constant_value(walk, values, made, fold_unwrap(value));
    }
}

/* Tests */

/* A regular expression goes with `~`, and with nothing else. */
static void check_value(pattern_checker *walk, sp_span_value *value, sp_span_relation relation) {
    position at = ast_position_of(value->place);
    if (relation != SP_RELATION_MATCHES) {
        if (value->kind == SP_VALUE_REGEX)
            refuse(walk, at, "to test a field with a regular expression, write '~'");
    } else if (value->kind == SP_VALUE_TEXT) {
        value->kind = SP_VALUE_REGEX; /* It is a constant, which the pattern compiler checks. */
    } else if (value->kind == SP_VALUE_REGEX) {
        regex_literal literal = {value->place, value->text, value->caseless, value->extended};
        walk->failed |= !regexes_check(walk->scope, literal, &value->text, NULL);
    } else {
        refuse(walk, at, "'~' needs a regular expression, in quotes or slashes");
    }
}

static sp_span_condition check_test(pattern_checker *walk, const written_test *written) {
    sp_span_condition test = written->condition;
    value_list values = {0};
    for (size_t i = 0; i < written->values.count; i++) {
        written_value next = written->values.items[i];
        if (next.is_name)
            add_constant_values(walk, &values, next.value, written->is_membership);
        else
            LIST_ADD(walk->scope->memory, values, next.value);
    }
    for (size_t i = 0; i < values.count; i++)
        check_value(walk, &values.items[i], test.relation);
    if (written->is_membership && values.count == 0 && !walk->failed)
        refuse(walk, ast_position_of(test.place), "this test has no values to compare with");
    if (test.relation == SP_RELATION_WITHIN) {
        identifier type = name_at(written->path.items[0], test.place);
        sp_slice spelling = test.place.spelling;
        bool in_backticks = spelling.bytes[spelling.size - 1] == '`';
        type.at.offset += (uint32_t)(spelling.size - strlen(type.text));
        if (!in_backticks && scope_find(walk->scope, NAMES_OF_PATTERNS, type).declaration)
            LIST_ADD(walk->scope->memory, walk->scope->types_after_within, type);
    }
    test.path = written->path.items;
    test.path_length = written->path.count;
    test.values = values.items;
    test.value_count = values.count;
    return test;
}

/* Elements */

/* Gives the array, for the caller to fill. */
static const sp_span_node **make_children(arena *memory, sp_span_node *node, size_t count) {
    const sp_span_node **children = arena_allocate(memory, count, sizeof(const sp_span_node *));
    node->children = children;
    node->child_count = count;
    return children;
}

static void check_name(pattern_checker *walk, sp_span_node *node) {
    program_scope *scope = walk->scope;
    identifier name = name_at(node->text, node->place);
    named_pattern *named = scope_find(scope, NAMES_OF_PATTERNS, name).declaration;
    if (!named) {
        LIST_ADD(scope->memory, scope->types_in_patterns, name);
        return;
    }
    const checked_pattern *inner = patterns_check_named(scope, named, name.at);
    walk->failed |= !inner->tree;
    for (size_t i = 0; i < inner->captures.entries.count; i++) {
        name_entry entry = inner->captures.entries.items[i];
        add_capture(walk, entry.name, *(const pattern_capture *)entry.value);
    }
    *node = (sp_span_node){.kind = SP_NODE_SEQUENCE, .place = node->place};
    make_children(scope->memory, node, 1)[0] = inner->tree;
}

static void check_regex(pattern_checker *walk, sp_span_node *node) {
    regex_literal literal = {node->place, node->text, node->caseless, node->extended};
    group_names groups = {0};
    walk->failed |= !regexes_check(walk->scope, literal, &node->text, &groups);
    for (size_t i = 0; i < groups.count; i++)
        add_capture(walk, groups.items[i], (pattern_capture){0});
}

/* Gives NULL for what nests too deep. Only parentheses and names count as levels, because between
 * two of those there are at most a choice, a sequence, a capture and a repeat. */
static const sp_span_node *check_node(pattern_checker *walk, const written_pattern *written) {
    program_scope *scope = walk->scope;
    if (written->is_invalid ||
        (written->is_group && !scope_descend(scope, ast_position_of(written->node.place)))) {
        walk->failed = true;
        return NULL;
    }
    sp_span_node *node = ARENA_NEW(scope->memory, sp_span_node);
    *node = written->node;
    if (written->children.count > 0) {
        const sp_span_node **children = make_children(scope->memory, node, written->children.count);
        for (size_t i = 0; i < written->children.count; i++)
            children[i] = check_node(walk, written->children.items[i]);
    }
    scope->depth -= written->is_group;

    if (node->kind == SP_NODE_CAPTURE)
        check_capture(walk, node);
    else if (node->kind == SP_NODE_REGEX)
        check_regex(walk, node);
    else if (node->kind == SP_NODE_TYPE && written->is_name)
        check_name(walk, node);
    else if (node->kind == SP_NODE_LIST)
        check_list(walk, node, written->is_name);

    sp_span_condition *tests = arena_allocate(scope->memory, written->tests.count, sizeof *tests);
    for (size_t i = 0; i < written->tests.count; i++)
        tests[i] = check_test(walk, written->tests.items[i]);
    node->tests = written->tests.count > 0 ? tests : NULL;
    node->test_count = written->tests.count;
    return node;
}

const checked_pattern *patterns_check(program_scope *scope, const written_pattern *written) {
    pattern_checker walk = {.scope = scope, .out = ARENA_NEW(scope->memory, checked_pattern)};
    const sp_span_node *tree = check_node(&walk, written);
    walk.out->tree = walk.failed ? NULL : tree;
    return walk.out;
}

const checked_pattern *patterns_check_named(program_scope *scope, named_pattern *pattern,
                                            position use) {
    static const checked_pattern refused = {0};
    if (pattern->state == PROGRESS_FINISHED)
        return pattern->checked;
    if (pattern->state == PROGRESS_BEGUN) {
        diagnose_error(scope->report, use,
                       "the pattern '%s' contains itself; for a type of that name, write `%s`",
                       pattern->name.text, pattern->name.text);
        return &refused;
    }
    if (!scope_descend(scope, use))
        return &refused;
    pattern->state = PROGRESS_BEGUN;
    pattern->checked = patterns_check(scope, pattern->written);
    pattern->state = PROGRESS_FINISHED;
    scope->depth--;
    return pattern->checked;
}
