/* Span and tree patterns at their limits, on subjects that would hang a plain backtracker, and when
 * the document is told to stop. */
#include "runtime/core/values/builtins.h"
#include "runtime/match/spans/compile/span_builder.h"
#include "runtime/match/spans/span_pattern.h"
#include "runtime/match/trees/tree_pattern.h"
#include "tests/unit/bare_machine.h"

enum { WORDS = 100000 };

/* `refusal` is a phrase of the error, or NULL if the pattern is good. */
static void check_parse(bool is_tree, const char *source, const char *refusal) {
    sp_structure_error error;
    sp_tree_pattern *tree = is_tree ? sp_tree_pattern_new(source, strlen(source), &error) : NULL;
    sp_span_pattern *span = is_tree ? NULL : sp_span_pattern_new(source, strlen(source), &error);
    if (tree || span)
        CHECK_THAT(!refusal, "%.40s is accepted", source);
    else
        CHECK_THAT(refusal && strstr(error.message, refusal), "%.40s: %s", source, error.message);
    sp_tree_pattern_free(tree);
    sp_span_pattern_free(span);
}

static void check_limits(bool is_tree, int excess) {
    sp_buffer source = {0};
    for (int i = 0; i < 2 * (SP_MAX_STRUCTURE_DEPTH + excess); i++)
        sp_buffer_add_text(&source, i < SP_MAX_STRUCTURE_DEPTH + excess ? "(A " : ")");
    check_parse(is_tree, sp_buffer_text(&source), excess ? "nest more than" : NULL);
    sp_buffer_clear(&source);
    sp_buffer_format(&source, "%*s", SP_MAX_STRUCTURE_SIZE + excess, "(A)");
    check_parse(is_tree, sp_buffer_text(&source), excess ? "longer than" : NULL);
    sp_buffer_clear(&source);
    sp_buffer_format(&source, "A{%d}", SP_MAX_SPAN_PATTERN_STEPS + excess);
    check_parse(false, sp_buffer_text(&source), excess ? "steps" : NULL);
    sp_buffer_free(&source);
}

/* "a a a ...", with an A on each word and on each pair of them, and an S above the first kind. */
static void post_words(sp_vm *vm) {
    static char text[2 * WORDS];
    for (size_t i = 0; i < sizeof text; i++)
        text[i] = "a "[i % 2];
    sp_vm_set_text(vm, text, sizeof text);
    sp_symbol type = sp_intern(vm, "A", 1);
    sp_span *root = sp_annotate(vm, sp_span_new(vm, 0, 2 * WORDS), sp_intern(vm, "S", 1));
    for (int32_t at = 0; at < 2 * WORDS; at += 2) {
        if (at + 3 < 2 * WORDS)
            sp_annotate(vm, sp_span_new(vm, at, at + 3), type);
        sp_span *word = sp_annotate(vm, sp_span_new(vm, at, at + 1), type);
        sp_span_set(vm, word, sp_intern(vm, "parent", strlen("parent")), SP_SPAN(root));
    }
}

typedef struct trial {
    const char *source;
    uint32_t matches;
    bool is_tree;
} trial;

static void match(sp_vm *vm, void *context) {
    const trial *test = context;
    const sp_string *source = sp_string_new(vm, test->source, strlen(test->source));
    sp_value found =
        test->is_tree
            ? sp_matching_trees(vm, sp_tree_pattern_computed(vm, source), 0, 2 * WORDS, SP_ALL)
            : sp_matching_spans(vm, sp_span_pattern_computed(vm, source), 0, 2 * WORDS, SP_ALL);
    CHECK_THAT(SP_LENGTH(found) == test->matches, "%s has %u matches", test->source,
               SP_LENGTH(found));
}

/* Each call must stop at its first match, though the rest has no `b` and no A with a field. */
static void match_remaining_text(sp_vm *vm) {
    const char *source = "'b' | A[n=1] | (?<= 'a')? 'a'";
    sp_span_pattern *pattern =
        sp_span_pattern_computed(vm, sp_string_new(vm, source, strlen(source)));
    int32_t count = 0;
    for (int32_t at = 0; at < 2 * WORDS; at += 20)
        count += (int32_t)SP_LENGTH(sp_matching_spans(vm, pattern, at, 2 * WORDS, 1));
    CHECK(count == WORDS / 10);
}

static void try_hard_patterns(sp_vm *vm, void *context) {
    (void)context;
    trial trials[] = {
        {"(A+)+ 'b'", 0, false},
        {"(A | A A | 'a')* 'b'", 0, false},
        {"((A?)*)* x:A", 1, false},
        {"A{1,5000} 'b'", 0, false},
        {"'a' ...100000 'b'", 0, false},
        {"'a' | A+ 'b'", WORDS, false},
        {"'a' (?= A* (?! A))", WORDS, false},
        {"'a' (?! A* 'b')", WORDS, false},
        {"(?<= A+) 'a'", WORDS - 1, false},
        {"(?<= left:A) 'a'", WORDS - 1, false},
        {"(S ... a ... a ... a ... a ... b)", 0, true},
        {"(S ... (A a) ... (A a) ... (A a))", 1, true},
    };
    post_words(vm);
    for (size_t i = 0; i < SP_COUNT(trials); i++)
        match(vm, &trials[i]);
    match_remaining_text(vm);
    sp_vm_interrupt(vm, "told to stop");
    for (size_t i = 0; i < SP_COUNT(trials); i++)
        CHECK(!sp_protect(vm, match, &trials[i]) &&
              strstr(sp_buffer_text(&vm->error), "told to stop"));
}

/* A search looks ahead by stretches, which may end anywhere in or near a match. */
static void try_distant_matches(sp_vm *vm, void *context) {
    static const char *const sources[] = {"'b' '€'", "A[text='b'] A", "A '€'", "(?<= x:'b') A"};
    sp_buffer *text = context;
    int32_t at = 1000 + (int32_t)check_random(1100);
    sp_buffer_clear(text);
    for (int32_t i = 1; i < at; i++)
        sp_buffer_add_text(text, check_random(at % 2 ? 3 : 900) ? "." : "…");
    sp_buffer_add_text(text, " b €");
    sp_vm_set_text(vm, text->bytes, text->size);
    for (int32_t i = 0; i <= at + 2; i++)
        if (i != at - 1 && i != at + 1)
            sp_annotate(vm, sp_span_new(vm, i, i + 1), sp_intern(vm, "A", 1));
    for (size_t i = 0; i < SP_COUNT(sources); i++) {
        const sp_string *source = sp_string_new(vm, sources[i], strlen(sources[i]));
        sp_value found =
            sp_matching_spans(vm, sp_span_pattern_computed(vm, source), 0, at + 3, SP_ALL);
        CHECK_THAT(SP_LENGTH(found) == 1 && SP_AS_SPAN(found)->end == at + 3, "%s at %d",
                   sources[i], at);
    }
}

int main(void) {
    sp_buffer text = {0};
    bare_machine_repeat(500, try_distant_matches, &text);
    sp_buffer_free(&text);
    for (int i = 0; i < 4; i++)
        check_limits(i / 2, i % 2);
    bare_machine_repeat(1, try_hard_patterns, NULL);
    return check_finish();
}
