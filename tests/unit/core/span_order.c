/* Compares `longest` and `sort` with naive versions, on random spans. */
#include "runtime/core/values/span.h"
#include "runtime/library/library.h"
#include "tests/unit/bare_machine.h"

enum { MAX_SPANS = 60 };

static bool share_a_character(const sp_span *left, const sp_span *right) {
    int32_t begin = left->begin > right->begin ? left->begin : right->begin;
    return begin < left->end && begin < right->end;
}

static bool comes_first(const sp_span *left, const sp_span *right) {
    return sp_span_compare(left, right) < 0;
}

static bool is_longer(const sp_span *left, const sp_span *right) {
    return left->end - left->begin > right->end - right->begin;
}

/* The field that `longest` is given, if any, is kept in `_group`. */
static bool has_priority(const sp_span *left, const sp_span *right) {
    return SP_GROUP_NUMBER(left) > SP_GROUP_NUMBER(right);
}

static void insertion_sort(sp_span **spans, size_t count,
                           bool (*precedes)(const sp_span *, const sp_span *)) {
    for (size_t i = 1; i < count; i++) {
        sp_span *span = spans[i];
        size_t place = i;
        for (; place > 0 && precedes(span, spans[place - 1]); place--)
            spans[place] = spans[place - 1];
        spans[place] = span;
    }
}

/* Takes spans in document order, and leaves the winners so. */
static size_t keep_longest(sp_span **spans, size_t count, bool by_field) {
    insertion_sort(spans, count, is_longer);
    if (by_field)
        insertion_sort(spans, count, has_priority);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        size_t rival = 0;
        while (rival < kept && !share_a_character(spans[rival], spans[i]))
            rival++;
        if (rival == kept)
            spans[kept++] = spans[i];
    }
    insertion_sort(spans, kept, comes_first);
    return kept;
}

static bool holds(sp_value sequence, sp_span *const *spans, size_t count) {
    bool same = SP_LENGTH(sequence) == count;
    for (size_t i = 0; same && i < count; i++)
        same = SP_AS_SPAN(SP_ELEMENT(sequence, i)) == spans[i];
    return same;
}

static void try_one_sequence(sp_vm *vm, void *context) {
    (void)context;
    sp_span *spans[MAX_SPANS] = {0};
    size_t count = check_random(MAX_SPANS);
    uint32_t spread = 1 + check_random(100);
    uint32_t length = 1 + check_random(20);
    sp_value sequence = SP_EMPTY;
    for (size_t i = 0; i < count; i++) {
        int32_t begin = (int32_t)check_random(spread) - 5;
        spans[i] = sp_span_new(vm, begin, begin + (int32_t)check_random(length + 1));
        if (spans[i]->end > begin && check_random(4))
            sp_span_set_group(spans[i], check_random(3));
        sp_value element = SP_SPAN(spans[i]);
        sequence = sp_push(vm, sequence, check_random(4) ? element : SP_ONE(element));
    }
    insertion_sort(spans, count, comes_first);
    CHECK(holds(sp_sort(vm, sequence), spans, count));
    const sp_string *field = check_random(2) ? sp_symbol_name(vm, SP_SYMBOL_GROUP) : NULL;
    count = keep_longest(spans, count, field != NULL);
    CHECK(holds(sp_longest_by(vm, sequence, field), spans, count));
}

int main(int count, char **arguments) {
    bare_machine_repeat(check_rounds(count, arguments, 2000), try_one_sequence, NULL);
    return check_finish();
}
