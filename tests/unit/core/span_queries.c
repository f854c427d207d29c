/* Compares the queries on annotations with a search of a plain list, while annotations are posted
 * in any order, moved, retyped and removed. Some rounds post enough for an index three levels deep.
 */
#include "runtime/core/annotations/index.h"
#include "runtime/core/values/builtins.h"
#include "runtime/core/values/span.h"
#include "tests/unit/bare_machine.h"

enum { MAX_SPANS = 4 * SP_LEAF_SPANS * SP_BRANCH_CHILDREN, TYPES = 3, MAX_LENGTH = 20000 };

typedef enum query_kind {
    SUBSPANS,
    INSTANCES,
    COVERING,
    OVERLAPPING,
    FOLLOWING,
    PRECEDING,
    KINDS
} query_kind;

/* What the test believes about a span. */
typedef struct note {
    sp_span *span;
    sp_span bounds; /* Only `begin`, `end`, `type` and `serial`, which is 0 unless it is posted. */
} note;

typedef struct model {
    sp_vm *vm;
    sp_symbol types[TYPES];
    int32_t length;
    uint32_t serial;
    size_t count;
    note notes[MAX_SPANS];
    note found[MAX_SPANS];
} model;

/* Mostly the first type, so that its index grows deep. */
static sp_symbol random_type(const model *test) {
    return test->types[check_random(4) ? 0 : check_random(TYPES)];
}

/* Mostly short, now and then as long as the text. */
static int32_t random_end(const model *test, int32_t begin) {
    uint32_t room = (uint32_t)(test->length - begin) + 1;
    return begin + (int32_t)check_random(check_random(30) && room > 6 ? 6 : room);
}

static int32_t random_begin(const model *test) {
    return (int32_t)check_random((uint32_t)test->length + 1);
}

static void annotate(model *test, note *subject) {
    subject->bounds.type = random_type(test);
    if (subject->bounds.serial == 0)
        subject->bounds.serial = ++test->serial;
    sp_annotate(test->vm, subject->span, subject->bounds.type);
}

static void post(model *test, int32_t begin) {
    int32_t end = random_end(test, begin);
    note *subject = &test->notes[test->count++];
    *subject = (note){sp_span_new(test->vm, begin, end), {.begin = begin, .end = end}};
    annotate(test, subject);
}

static void unannotate(model *test, note *subject) {
    subject->bounds.serial = 0;
    sp_unannotate(test->vm, subject->span);
}

/* One end at a time, as a program does it, so the span may be inverted in between. */
static void move(model *test, note *subject) {
    subject->bounds.begin = check_random(2) ? random_begin(test) : subject->bounds.begin;
    subject->bounds.end = random_end(test, subject->bounds.begin);
    sp_span_set(test->vm, subject->span, SP_SYMBOL_BEGIN, SP_INTEGER(subject->bounds.begin));
    sp_span_set(test->vm, subject->span, SP_SYMBOL_END, SP_INTEGER(subject->bounds.end));
}

static void retype(model *test, note *subject) {
    subject->bounds.type = random_type(test);
    sp_span_set(test->vm, subject->span, SP_SYMBOL_TYPE,
                SP_STRING(sp_symbol_name(test->vm, subject->bounds.type)));
}

static bool answers(query_kind kind, const sp_span *span, const sp_span *asked) {
    if (span->serial == 0 || (kind != SUBSPANS && span->type != asked->type))
        return false;
    int32_t later_begin = span->begin > asked->begin ? span->begin : asked->begin;
    switch (kind) {
    case COVERING: return span->begin <= asked->begin && span->end >= asked->end;
    case OVERLAPPING: return later_begin < span->end && later_begin < asked->end;
    case FOLLOWING: return span->begin >= asked->end;
    case PRECEDING: return span->end <= asked->begin;
    default: return span->begin >= asked->begin && span->end <= asked->end;
    }
}

static int in_document_order(const void *left_note, const void *right_note) {
    const sp_span *left = &((const note *)left_note)->bounds;
    const sp_span *right = &((const note *)right_note)->bounds;
    int order = sp_span_compare(left, right);
    return order != 0 ? order : (int)left->serial - (int)right->serial;
}

static int latest_end_first(const void *left_note, const void *right_note) {
    int order = ((const note *)right_note)->bounds.end - ((const note *)left_note)->bounds.end;
    return order != 0 ? order : in_document_order(right_note, left_note);
}

static sp_value ask(sp_vm *vm, query_kind kind, const sp_span *asked, uint32_t limit) {
    static sp_value (*const typed[KINDS])(sp_vm *, sp_symbol, int32_t, int32_t, uint32_t) = {
        NULL, sp_instances_of, sp_covering, sp_overlapping, sp_following, sp_preceding};
    return kind == SUBSPANS ? sp_subspans(vm, asked->begin, asked->end, limit)
                            : typed[kind](vm, asked->type, asked->begin, asked->end, limit);
}

static void compare(model *test, query_kind kind) {
    sp_span asked = {.begin = random_begin(test), .type = random_type(test)};
    asked.end = random_end(test, asked.begin);
    size_t count = 0;
    for (size_t i = 0; i < test->count; i++)
        if (answers(kind, &test->notes[i].bounds, &asked))
            test->found[count++] = test->notes[i];
    qsort(test->found, count, sizeof(note),
          kind == PRECEDING ? latest_end_first : in_document_order);

    uint32_t limit = check_random(2) ? SP_ALL : 1 + check_random(3);
    sp_value actual = ask(test->vm, kind, &asked, limit);
    bool same = SP_LENGTH(actual) == (count < limit ? count : limit);
    for (uint32_t i = 0; same && i < SP_LENGTH(actual); i++)
        same = SP_AS_SPAN(SP_ELEMENT(actual, i)) == test->found[i].span;
    CHECK_THAT(same, "query %d of [%d, %d] among %zu spans", kind, asked.begin, asked.end,
               test->count);
}

/* About a hundred times in `steps` calls. */
static void compare_now_and_then(model *test, size_t steps) {
    if (check_random((uint32_t)steps) < 100)
        compare(test, (query_kind)check_random(KINDS));
}

static void try_one_document(sp_vm *vm, void *context) {
    static char text[MAX_LENGTH];
    static void (*const changes[])(model *, note *) = {annotate, unannotate, move, retype};
    model *test = context;
    size_t total = check_random(8) ? 1 + check_random(300) : MAX_SPANS;
    test->vm = vm;
    test->count = 0;
    test->length = (int32_t)check_random(check_random(3) ? (uint32_t)total + 1 : MAX_LENGTH);
    sp_vm_set_text(vm, memset(text, 'x', sizeof text), (size_t)test->length);
    for (size_t i = 0; i < TYPES; i++)
        test->types[i] = sp_intern(vm, &"ABC"[i], 1);

    uint32_t order = check_random(3);
    bool quiet = check_random(2); /* Some indexes are only made once a query needs them. */
    for (size_t i = 0; i < total; i++) {
        int32_t rising = (int32_t)(i * (size_t)test->length / total);
        int32_t begins[] = {rising, test->length - rising, random_begin(test)};
        post(test, begins[order]);
        if (!quiet)
            compare_now_and_then(test, total);
    }
    for (size_t i = 0; i < total; i++) {
        changes[check_random(SP_COUNT(changes))](test, &test->notes[check_random((uint32_t)total)]);
        compare_now_and_then(test, total);
    }
    for (size_t i = 0; i < total; i++) {
        if (check_random(200))
            unannotate(test, &test->notes[i]);
        else
            move(test, &test->notes[i]);
        compare_now_and_then(test, total);
    }
}

int main(int count, char **arguments) {
    static model test;
    bare_machine_repeat(check_rounds(count, arguments, 60), try_one_document, &test);
    return check_finish();
}
