/* What tools that work on the source rely on: comments can be recovered, and declarations and
 * rules know exactly where they begin and end. */
#include "frontend/lexer/lexer.h"
#include "frontend/module.h"
#include "frontend/source.h"
#include "tests/unit/check.h"

static const char text[] = "// first\n"
                           "const c = \"// no\" ; pattern P = '/* no */' /* second */ /a\\/\\/b/;\n"
                           "rules r(s) { x:( P | 'b' )+ if ( true ) -> A ; // third\n"
                           "  'c' -> { if (a) ; else /* fourth */ if (b) ; } }\n"
                           "proc p() { {} } test \"a\" + \"b\";";

static bool spells(extent source, const char *expected) {
    size_t size = source.end.offset - source.begin.offset;
    return size == strlen(expected) && memcmp(text + source.begin.offset, expected, size) == 0;
}

static void check_comments(arena *memory, const source_file *file) {
    lexed_file lexed = lexer_scan(memory, file);
    const char *const expected[] = {"// first", "/* second */", "// third", "/* fourth */"};
    CHECK(lexed.comments.count == SP_COUNT(expected));
    for (size_t i = 0; i < lexed.comments.count && i < SP_COUNT(expected); i++)
        CHECK(spells(lexed.comments.items[i], expected[i]));
}

static void check_extents(arena *memory, const source_file *file) {
    diagnostics report = {.memory = memory};
    module unit = {.file = file};
    module_parse(&report, &unit);
    CHECK(report.entries.count == 0);
    CHECK(spells(unit.constants.items[0]->source, "const c = \"// no\" ;"));
    CHECK(
        spells(unit.patterns.items[0]->source, "pattern P = '/* no */' /* second */ /a\\/\\/b/;"));
    CHECK(spells(unit.procedures.items[1]->source, "proc p() { {} }"));
    CHECK(spells(unit.tests.items[0].source, "test \"a\" + \"b\";"));

    const procedure *owner = unit.procedures.items[0];
    CHECK(text + owner->source.begin.offset == strstr(text, "rules"));
    CHECK(text + owner->source.end.offset == strstr(text, "\nproc"));
    const rule *first = owner->rules->rules.items[0], *second = owner->rules->rules.items[1];
    CHECK(spells(first->source, "x:( P | 'b' )+ if ( true ) -> A ;"));
    CHECK(spells(first->guard_source, "true"));
    CHECK(first->written->node.place.spelling.size == strlen("x:( P | 'b' )+"));
    CHECK(spells(second->source, "'c' -> { if (a) ; else /* fourth */ if (b) ; }"));
}

int main(void) {
    arena memory = {0};
    const source_file *file = source_create(&memory, "p.spl", text, sizeof text - 1);
    check_comments(&memory, file);
    check_extents(&memory, file);
    arena_free(&memory);
    return check_finish();
}
