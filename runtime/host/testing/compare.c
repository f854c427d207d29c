/* Takes a test's tags and the annotations that the program has left, and gives the differences. */
#include "runtime/host/reports/excerpt.h"
#include "runtime/host/testing/expectation.h"
#include "runtime/host/why/explain.h"

/* How many of a test's missing annotations are explained. Each takes a run of the program. */
#define COMPARE_MOST_EXPLAINED 5
#define COMPARE_UNPAIRED SIZE_MAX

typedef struct compare_state {
    sp_vm *vm;
    const sp_expectation *expected;
    const sp_test_tag *tags;
    size_t tag_count;
    sp_span **spans; /* The annotations of the types that are tested. */
    size_t span_count;
    size_t *tag_of;  /* By span: the tag that it is paired with, or COMPARE_UNPAIRED. */
    size_t *visitor; /* By span: the last tag whose search for a partner has tried it. */
} compare_state;

static bool compare_places(const compare_state *state, const sp_test_tag *tag,
                           const sp_span *span) {
    const sp_string *type = sp_symbol_name(state->vm, span->type);
    return tag->begin == span->begin && tag->end == span->end && type->size == strlen(tag->type) &&
           memcmp(type->bytes, tag->type, type->size) == 0;
}

/* Whether the span has the tag's attributes. Unless `out` is NULL, it gains a line for each that
 * differs. */
static bool compare_attributes(const compare_state *state, const sp_test_tag *tag,
                               const sp_span *span, sp_buffer *out) {
    sp_vm *vm = state->vm;
    bool agrees = true;
    for (size_t at = 0; at < tag->attributes_size;) {
        const char *name = state->expected->attributes.bytes + tag->attributes_start + at;
        const char *wanted = name + strlen(name) + 1;
        at += strlen(name) + strlen(wanted) + 2;
        sp_value value = sp_span_get(vm, span, sp_intern(vm, name, strlen(name)));
        sp_buffer_clear(&vm->work);
        sp_add_field_text(vm, &vm->work, value);
        sp_slice text = sp_work_text(vm);
        if (text.size == strlen(wanted) && memcmp(text.bytes, wanted, text.size) == 0)
            continue;
        agrees = false;
        if (out == NULL)
            break;
        sp_buffer_format(out, "    wanted %s=", name);
        sp_add_quoted(out, sp_slice_of(wanted));
        if (value == SP_NULL) {
            sp_buffer_add_text(out, ", but it has no such field\n");
        } else {
            sp_buffer_add_text(out, ", but found ");
            sp_add_quoted(out, text);
            sp_buffer_add_byte(out, '\n');
        }
    }
    return agrees;
}

/* Finds a span for a tag. Several tags may lie on the same text, so a span that is taken can be had
 * if its tag finds another: this is the augmenting path of bipartite matching. */
static bool compare_pair(compare_state *state, size_t tag, size_t searcher) {
    sp_check_stack(state->vm);
    for (size_t i = 0; i < state->span_count; i++) {
        if (state->visitor[i] == searcher ||
            !compare_places(state, &state->tags[tag], state->spans[i]) ||
            !compare_attributes(state, &state->tags[tag], state->spans[i], NULL))
            continue;
        state->visitor[i] = searcher;
        if (state->tag_of[i] == COMPARE_UNPAIRED ||
            compare_pair(state, state->tag_of[i], searcher)) {
            state->tag_of[i] = tag;
            return true;
        }
    }
    return false;
}

static void compare_gather_spans(compare_state *state, const sp_suite *suite) {
    size_t count;
    state->spans = sp_annotations(state->vm, &count);
    state->tag_of = sp_scratch(state->vm, count, sizeof(size_t));
    state->visitor = sp_scratch(state->vm, count, sizeof(size_t));
    for (size_t i = 0; i < count; i++) {
        const sp_string *type = sp_symbol_name(state->vm, state->spans[i]->type);
        state->tag_of[i] = state->visitor[i] = COMPARE_UNPAIRED;
        if (sp_table_find(&suite->types, type->bytes, type->size) != NULL)
            state->spans[state->span_count++] = state->spans[i];
    }
}

static void compare_add_span(const compare_state *state, sp_buffer *out, const char *verdict,
                             const sp_span *span) {
    const sp_string *type = sp_symbol_name(state->vm, span->type);
    sp_buffer_format(out, "  %s %.*s: ", verdict, (int)type->size, type->bytes);
    sp_add_line_excerpt(out, &state->vm->text, span->begin, span->end);
    sp_buffer_add_byte(out, '\n');
}

static void compare_add_poster(const compare_state *state, sp_buffer *out, const sp_span *span) {
    int32_t line = sp_posting_line(state->vm, span);
    if (line < 0)
        return;
    sp_buffer_add_text(out, "    posted by ");
    sp_add_source_line(out, &state->vm->program->lines[line]);
    sp_buffer_add_byte(out, '\n');
}

/* Pairs the tag with a span that differs only in its fields, if there is one, and shows them. */
static bool compare_add_wrong_fields(compare_state *state, sp_buffer *out, size_t tag) {
    for (size_t i = 0; i < state->span_count; i++) {
        if (state->tag_of[i] != COMPARE_UNPAIRED ||
            !compare_places(state, &state->tags[tag], state->spans[i]))
            continue;
        state->tag_of[i] = tag;
        compare_add_span(state, out, "wrong", state->spans[i]);
        compare_attributes(state, &state->tags[tag], state->spans[i], out);
        compare_add_poster(state, out, state->spans[i]);
        return true;
    }
    return false;
}

void sp_expectation_check(sp_worker *worker, const sp_suite *suite, const sp_expectation *expected,
                          sp_buffer *out) {
    sp_vm *vm = worker->vm;
    compare_state state = {.vm = vm,
                           .expected = expected,
                           .tags = (const sp_test_tag *)(void *)expected->tags.bytes,
                           .tag_count = expected->tags.size / sizeof(sp_test_tag)};
    compare_gather_spans(&state, suite);
    bool *is_missing = sp_scratch(vm, state.tag_count, sizeof *is_missing);
    for (size_t i = 0; i < state.tag_count; i++)
        is_missing[i] = !compare_pair(&state, i, i);
    for (size_t i = 0; i < state.tag_count; i++)
        is_missing[i] = is_missing[i] && !compare_add_wrong_fields(&state, out, i);
    for (size_t i = 0; i < state.span_count; i++) {
        if (state.tag_of[i] == COMPARE_UNPAIRED) {
            compare_add_span(&state, out, "unwanted", state.spans[i]);
            compare_add_poster(&state, out, state.spans[i]);
        }
    }

    /* Running the program again frees scratch memory, so the explanations come last. */
    const sp_test_tag *explained[COMPARE_MOST_EXPLAINED];
    size_t missing_count = 0;
    for (size_t i = 0; i < state.tag_count; i++) {
        if (is_missing[i] && missing_count < COMPARE_MOST_EXPLAINED)
            explained[missing_count] = &state.tags[i];
        missing_count += is_missing[i];
    }
    const sp_buffer *arguments = &worker->run->options->arguments;
    sp_slice text = worker->source->content;
    for (size_t i = 0; i < missing_count && i < COMPARE_MOST_EXPLAINED; i++) {
        const sp_test_tag *tag = explained[i];
        sp_buffer_format(out, "  missing %s: ", tag->type);
        sp_add_line_excerpt(out, &vm->text, tag->begin, tag->end);
        sp_buffer_add_byte(out, '\n');
        sp_vm_reset(vm);
        sp_vm_set_text(vm, text.bytes, text.size);
        sp_explain_missing(vm, SP_WORDS(*arguments), SP_WORD_COUNT(*arguments),
                           &(sp_wanted){tag->type, tag->begin, tag->end}, "    ", out);
    }
    if (missing_count > COMPARE_MOST_EXPLAINED)
        sp_buffer_format(out, "  and %zu more missing\n", missing_count - COMPARE_MOST_EXPLAINED);
}
