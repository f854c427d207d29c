/* Takes a regular expression, and says what the index may assume of its matches. Saying no is
 * always safe. */
#include "codegen/automaton/automaton.h"
#include "codegen/rules/index.h"
#include "runtime/match/regex/syntax/pattern.h"
#include "runtime/unicode/unicode.h"

/* No white space comes after the ideographic space. */
enum { LAST_WHITE_SPACE = 0x3000 };

static bool is_property(const sp_term *term, const char *text) {
    return term->kind == SP_TERM_PROPERTY && strcmp(term->text, text) == 0;
}

/* Letters, marks, numbers, punctuation and symbols, and their subclasses such as `\p{Lu}`. */
static bool is_visible_category(const char *text) {
    size_t size = strlen(text);
    return strncmp(text, "\\p{", 3) == 0 && (size == 5 || size == 6) && strchr("LMNPS", text[3]);
}

static bool can_match_space(const sp_term *term) {
    switch (term->kind) {
    case SP_TERM_RANGE:
        for (uint32_t character = term->low;
             character <= term->high && character <= LAST_WHITE_SPACE; character++)
            if (sp_is_white_space(character))
                return true;
        return false;
    case SP_TERM_PROPERTY:
        return !is_property(term, "\\d") && !is_property(term, "\\p{Xwd}") &&
               !is_property(term, "\\S") && !is_visible_category(term->text);
    case SP_TERM_LOOK:
    case SP_TERM_ANCHOR: return false;
    case SP_TERM_VERBATIM: return true;
    default: break;
    }
    bool is_negated = term->kind == SP_TERM_SET && term->negated;
    for (const sp_term *child = term->child; child; child = child->next)
        if (is_negated ? is_property(child, "\\s") : can_match_space(child))
            return !is_negated;
    return is_negated;
}

static bool is_run(const sp_term *term) {
    while ((term->kind == SP_TERM_CHOICE || term->kind == SP_TERM_SEQUENCE ||
            term->kind == SP_TERM_GROUP) &&
           term->child && !term->child->next)
        term = term->child;
    return term->kind == SP_TERM_REPEAT && term->low == 1 && term->high == SP_UNBOUNDED &&
           !term->lazy && term_is_character(term->child);
}

regex_shape index_regex_shape(rule_index *index, uint32_t literal) {
    const sp_buffer *literals = &index->builder->literals;
    if (!index->shapes)
        index->shapes = arena_allocate(index->memory, literals->size / sizeof(sp_span_literal),
                                       sizeof *index->shapes);
    regex_shape *shape = &index->shapes[literal];
    if (shape->is_known)
        return *shape;
    sp_slice source = ((const sp_span_literal *)(const void *)literals->bytes)[literal].text;
    sp_pattern pattern;
    sp_regex_error error;
    if (!sp_pattern_parse(&pattern, source.bytes, source.size, &error))
        arena_give_up(index->memory); /* It has been parsed before, so it is not at fault. */
    shape->is_known = true;
    shape->is_run = is_run(pattern.root);
    shape->is_solid = !can_match_space(pattern.root) && !term_may_be_empty(pattern.root);
    sp_pattern_free(&pattern);
    return *shape;
}
