/* Makes the nodes of rules and patterns from tokens. */
#include "frontend/syntax/build_rules.h"

#include <ctype.h>
#include <stdlib.h>

static const struct {
    const char *name;
    unsigned bit;
} options[] = {
    {"longest", SP_WITH_LONGEST},
    {"all", SP_WITH_ALL},
    {"anyCase", SP_WITH_ANY_CASE},
    {"tokens", SP_WITH_TOKENS},
};

static const struct {
    const char *spelling;
    sp_span_relation relation;
    bool negated;
} relations[] = {
    {"=", SP_RELATION_EQUAL, false},          {"==", SP_RELATION_EQUAL, false},
    {"!=", SP_RELATION_EQUAL, true},          {"<", SP_RELATION_LESS, false},
    {"<=", SP_RELATION_LESS_EQUAL, false},    {">", SP_RELATION_GREATER, false},
    {">=", SP_RELATION_GREATER_EQUAL, false}, {"~", SP_RELATION_MATCHES, false},
    {"!~", SP_RELATION_MATCHES, true},
};

/* The text of tokens */

static sp_span_origin place_of(const token *word) {
    return (sp_span_origin){word->at.file, {token_text(word), word->size}};
}

/* Makes `where` reach to the end of `last`. */
static void extend(sp_span_origin *where, sp_span_origin last) {
    const char *end = last.spelling.bytes + last.spelling.size;
    where->spelling.size = (size_t)(end - where->spelling.bytes);
}

/* What stands between a pair of quotes, slashes or backticks, and the flags after them. */
typedef struct quotation {
    sp_slice inside;
    char delimiter;
    bool caseless, extended;
} quotation;

static quotation read_quotation(const token *word) {
    const char *text = token_text(word), *last = text + word->size - 1;
    quotation found = {.delimiter = *text};
    for (; *last != found.delimiter; last--) {
        found.caseless |= *last == 'i';
        found.extended |= *last == 'x';
    }
    found.inside = (sp_slice){text + 1, (size_t)(last - text - 1)};
    return found;
}

/* A backslash escapes the delimiter and itself. Any other stands for itself. */
static sp_slice unescape(builder *tree, quotation quoted) {
    char *bytes = arena_allocate(tree->memory, quoted.inside.size + 1, 1);
    size_t size = 0;
    const char *end = quoted.inside.bytes + quoted.inside.size;
    for (const char *at = quoted.inside.bytes; at < end; at++) {
        if (at[0] == '\\' && (at[1] == '\\' || at[1] == quoted.delimiter))
            at++;
        bytes[size++] = *at;
    }
    return (sp_slice){bytes, size};
}

static bool is_in_backticks(const token *name) {
    return *token_text(name) == '`';
}

static sp_slice copy_text(builder *tree, const char *text, size_t size) {
    return (sp_slice){arena_copy(tree->memory, text, size), size};
}

static sp_slice read_name(builder *tree, const token *name) {
    if (is_in_backticks(name))
        return unescape(tree, read_quotation(name));
    return copy_text(tree, token_text(name), name->size);
}

/* Reads the digits after any blanks. A count that is too large becomes INT32_MAX. */
static int32_t read_count(const char *text, int32_t absent) {
    text += strspn(text, " \t");
    if (!isdigit((unsigned char)*text))
        return absent;
    long long count = strtoll(text, NULL, 10);
    return count > INT32_MAX ? INT32_MAX : (int32_t)count;
}

/* Rules */

procedure *build_rules(builder *tree, const token *keyword, procedure *heading) {
    heading->rules = ARENA_NEW(tree->memory, rule_block);
    heading->body = build_statement(tree, STATEMENT_BLOCK, keyword->at, NULL);
    heading->source.begin = keyword->at;
    return heading;
}

procedure *build_option(builder *tree, procedure *owner, const token *name) {
    enum { RIVALS = SP_WITH_LONGEST | SP_WITH_ALL };
    sp_suggestion suggestion = {.wanted = build_identifier(tree, name).text};
    for (size_t i = 0; i < SP_COUNT(options); i++) {
        if (!token_is(name, options[i].name)) {
            sp_suggest(&suggestion, options[i].name);
            continue;
        }
        if (((owner->rules->options | options[i].bit) & RIVALS) == RIVALS)
            diagnose_error(tree->report, name->at,
                           "'longest' and 'all' are two ways to choose matches; keep one of them");
        else
            owner->rules->options |= options[i].bit;
        return owner;
    }
    hint advice = {.text = "; the options are longest, all, anyCase and tokens"};
    if (suggestion.best)
        advice = diagnostics_suggest(tree->memory, name->at, &suggestion);
    diagnostic *entry = diagnose_error(tree->report, name->at, "there is no option '%s'%s",
                                       suggestion.wanted, advice.text);
    entry->fix = advice.fix;
    return owner;
}

procedure *build_next_rule(builder *tree, procedure *owner, rule *next) {
    next->sets = build_take_sets(tree);
    LIST_ADD(tree->memory, owner->rules->rules, next);
    return owner;
}

void build_rules_end(builder *tree, procedure *owner, const token *brace) {
    owner->source.end = token_end(brace);
    LIST_ADD(tree->memory, tree->unit->procedures, owner);
}

rule *build_rule(builder *tree, const written_pattern *pattern) {
    rule *node = ARENA_NEW(tree->memory, rule);
    node->written = pattern;
    node->source.begin = ast_position_of(pattern->node.place);
    return node;
}

rule *build_guard(rule *node, const token *open, expression *guard, const token *close) {
    node->guard = guard;
    node->guard_source = (extent){open[1].at, token_end(close - 1)};
    return node;
}

rule *build_next_posting(builder *tree, rule *node, const posting *next) {
    LIST_ADD(tree->memory, node->postings, *next);
    return node;
}

rule *build_rule_end(rule *node, position end, statement *block) {
    node->source.end = end;
    node->body = block;
    return node;
}

posting *build_posting(builder *tree, const token *capture, const token *type) {
    posting *node = ARENA_NEW(tree->memory, posting);
    if (capture)
        node->capture = build_identifier(tree, capture);
    sp_slice name = read_name(tree, type);
    if (strlen(name.bytes) != name.size)
        diagnose_error(tree->report, type->at, "the name of a type cannot hold U+0000");
    node->type = (identifier){name.bytes, type->at};
    return node;
}

posting *build_setting(builder *tree, posting *node, const token *field, expression *value) {
    field_setting setting = {build_identifier(tree, field), value};
    LIST_ADD(tree->memory, node->fields, setting);
    return node;
}

/* Patterns */

void build_named_pattern(builder *tree, extent source, const token *name, written_pattern *body) {
    named_pattern *node = ARENA_NEW(tree->memory, named_pattern);
    node->name = build_identifier(tree, name);
    node->source = source;
    node->written = body;
    LIST_ADD(tree->memory, tree->unit->patterns, node);
}

static written_pattern *new_pattern(builder *tree, sp_span_node_kind kind, sp_span_origin where) {
    written_pattern *made = ARENA_NEW(tree->memory, written_pattern);
    made->node.kind = kind;
    made->node.place = where;
    return made;
}

/* `@"file"`, or `@name` for a constant. */
static void read_word_list(builder *tree, const token *word, written_pattern *list) {
    token name = {
        .at = {word->at.file, word->at.offset + 1}, .size = word->size - 1, .kind = TOKEN_STRING};
    list->is_name = *token_text(&name) != '"';
    if (list->is_name) {
        list->node.text = read_name(tree, &name);
    } else {
        const expression *literal = build_literal(tree, &name);
        list->node.text = (sp_slice){literal->string.bytes, literal->string.size};
    }
}

written_pattern *build_element(builder *tree, const token *word) {
    written_pattern *made = new_pattern(tree, SP_NODE_TYPE, place_of(word));
    sp_span_node *node = &made->node;
    switch (word->kind) {
    case TOKEN_NAME:
        node->text = read_name(tree, word);
        made->is_name = !is_in_backticks(word);
        break;
    case TOKEN_WORDS:
    case TOKEN_REGEX: {
        quotation quoted = read_quotation(word);
        node->kind = word->kind == TOKEN_WORDS ? SP_NODE_WORDS : SP_NODE_REGEX;
        node->text = word->kind == TOKEN_WORDS ? unescape(tree, quoted) : quoted.inside;
        node->caseless = quoted.caseless;
        node->extended = quoted.extended;
        break;
    }
    case TOKEN_WORD_LIST:
        node->kind = SP_NODE_LIST;
        read_word_list(tree, word, made);
        break;
    case TOKEN_GAP:
        node->kind = SP_NODE_GAP;
        node->most = read_count(token_text(word) + strlen("..."), 0);
        break;
    default: made->is_invalid = true; break;
    }
    return made;
}

written_pattern *build_child(builder *tree, written_pattern *parent, written_pattern *child) {
    LIST_ADD(tree->memory, parent->children, child);
    extend(&parent->node.place, child->node.place);
    return parent;
}

written_pattern *build_pair(builder *tree, sp_span_node_kind kind, written_pattern *first,
                            written_pattern *second) {
    written_pattern *parent = new_pattern(tree, kind, first->node.place);
    build_child(tree, parent, first);
    return build_child(tree, parent, second);
}

written_pattern *build_capture(builder *tree, const token *name, written_pattern *child) {
    written_pattern *capture = new_pattern(tree, SP_NODE_CAPTURE, place_of(name));
    capture->node.text = copy_text(tree, token_text(name), name->size);
    return build_child(tree, capture, child);
}

written_pattern *build_repeat(builder *tree, written_pattern *child, const token *sign) {
    written_pattern *repeat = new_pattern(tree, SP_NODE_REPEAT, child->node.place);
    build_child(tree, repeat, child);
    sp_span_node *node = &repeat->node;
    extend(&node->place, place_of(sign));
    const char *text = token_text(sign);
    if (*text == '{') {
        const char *comma = memchr(text, ',', sign->size);
        node->least = read_count(text + 1, 0);
        node->most = comma ? read_count(comma + 1, SP_REPEAT_UNBOUNDED) : node->least;
    } else {
        node->least = *text == '+' ? 1 : 0;
        node->most = *text == '?' ? 1 : SP_REPEAT_UNBOUNDED;
    }
    return repeat;
}

/* Parentheses make a sequence of one, which can then take tests of its own. */
written_pattern *build_group(builder *tree, const token *open, written_pattern *child,
                             const token *close) {
    bool looks = open->kind == TOKEN_LOOK;
    written_pattern *group =
        new_pattern(tree, looks ? SP_NODE_LOOK : SP_NODE_SEQUENCE, place_of(open));
    build_child(tree, group, child);
    extend(&group->node.place, place_of(close));
    group->is_group = true;
    group->node.behind = token_is(open, "(?<=") || token_is(open, "(?<!");
    group->node.negated = token_is(open, "(?!") || token_is(open, "(?<!");
    if (token_is(close, ")i"))
        diagnose_error(tree->report, (position){close->at.file, close->at.offset + 1},
                       "the flag i cannot follow a group; put it after each closing quote, as in "
                       "('a'i | 'b'i), or declare the rules with anyCase");
    return group;
}

written_pattern *build_next_test(builder *tree, written_pattern *owner, written_test *test) {
    LIST_ADD(tree->memory, owner->tests, test);
    return owner;
}

written_pattern *build_tests_end(written_pattern *owner, const token *bracket) {
    extend(&owner->node.place, place_of(bracket));
    return owner;
}

/* Tests */

static written_test *new_test(builder *tree, const token *first) {
    written_test *test = ARENA_NEW(tree->memory, written_test);
    test->condition.place = place_of(first);
    return test;
}

written_test *build_within(builder *tree, const token *first, const token *type, bool negated) {
    written_test *test = new_test(tree, first);
    test->condition.relation = SP_RELATION_WITHIN;
    test->condition.negated = negated;
    extend(&test->condition.place, place_of(type));
    LIST_ADD(tree->memory, test->path, read_name(tree, type));
    return test;
}

/* `head.lemma` is one token, since the name of a type may hold dots. */
written_test *build_path(builder *tree, written_test *test, const token *name) {
    if (!test)
        test = new_test(tree, name);
    sp_slice rest = read_name(tree, name);
    const char *dot;
    while (!is_in_backticks(name) && (dot = strchr(rest.bytes, '.'))) {
        size_t size = (size_t)(dot - rest.bytes);
        LIST_ADD(tree->memory, test->path, copy_text(tree, rest.bytes, size));
        rest = (sp_slice){dot + 1, rest.size - size - 1};
    }
    LIST_ADD(tree->memory, test->path, rest);
    return test;
}

written_test *build_relation(written_test *test, const token *sign) {
    for (size_t i = 0; i < SP_COUNT(relations); i++) {
        if (token_is(sign, relations[i].spelling)) {
            test->condition.relation = relations[i].relation;
            test->condition.negated = relations[i].negated;
        }
    }
    return test;
}

written_test *build_membership(written_test *test, bool negated) {
    test->is_membership = true;
    test->condition.relation = SP_RELATION_EQUAL;
    test->condition.negated = negated;
    return test;
}

written_test *build_value(builder *tree, written_test *test, const token *word) {
    written_value made = {.value = {.place = place_of(word)}};
    sp_span_value *value = &made.value;
    value->text = copy_text(tree, token_text(word), word->size);
    if (word->kind == TOKEN_WORDS || word->kind == TOKEN_REGEX) {
        quotation quoted = read_quotation(word);
        bool is_regex =
            word->kind == TOKEN_REGEX || test->condition.relation == SP_RELATION_MATCHES;
        value->kind = is_regex ? SP_VALUE_REGEX : SP_VALUE_TEXT;
        value->text = is_regex ? quoted.inside : unescape(tree, quoted);
        value->caseless = quoted.caseless;
        value->extended = quoted.extended;
    } else if (word->kind == TOKEN_FLOAT) {
        value->kind = SP_VALUE_NUMBER;
    } else if (token_is(word, "true") || token_is(word, "false")) {
        value->kind = SP_VALUE_BOOLEAN;
    } else if (token_is(word, "null")) {
        value->kind = SP_VALUE_NULL;
    } else {
        made.is_name = true;
    }
    LIST_ADD(tree->memory, test->values, made);
    extend(&test->condition.place, value->place);
    return test;
}

written_test *build_members_end(written_test *test, const token *close) {
    for (size_t i = 0; i < test->values.count; i++)
        test->values.items[i].value.caseless |= token_is(close, ")i");
    extend(&test->condition.place, place_of(close));
    return test;
}
