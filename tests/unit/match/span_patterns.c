/* Compares matchingSpans with a naive matcher, on random patterns, texts and annotations. The naive
 * one works on the pattern's tree, and takes a set of places to the set that can follow. */
#include "runtime/core/values/builtins.h"
#include "runtime/match/structure.h"
#include "tests/unit/bare_machine.h"

enum { MAX_LENGTH = 30, MAX_MARGIN = 70, MAX_SPANS = 150, MAX_DEPTH = 4, UNBOUNDED = -1 };

/* Two bits for each position: the odd one means that nothing has been matched yet. */
typedef uint64_t places;

typedef enum kind { TYPE, WORDS, REGEX, SEQUENCE, CHOICE, REPEAT, CAPTURE, AHEAD, BEHIND } kind;

typedef struct node {
    kind kind;
    const struct node *left, *right;
    uint32_t variant; /* Which type, words or regex; which capture; whether context is negated. */
    int least, most;  /* Of a repeat; for a type, `least` is the smallest field `n` that passes. */
    char letter;      /* For a type: its whole text, or 0 for any. */
} node;

/* In the model's text, `e` stands for a letter of two bytes. */
static const struct {
    const char *source, *text;
} words[] = {{"'a'", "a"}, {"'B'i", "b"},     {"'ab'", "ab"},
             {"','", ","}, {"'a  b'", "a b"}, {"'É'i", "e"}};

static const struct {
    const char *source;
    int least;
    char letter;
} tests[] = {{"", 0, 0},
             {"[n>=1]", 1, 0},
             {"[spelled='one']", 1, 0},
             {"[text='a']", 0, 'a'},
             {"[text~'^b$']", 0, 'b'},
             {"[spelled!~'r']", 1, 0},
             {"[text=' ']", 0, ' '},
             {"[text='É'i]", 0, 'e'},
             {"[spelled='one', text='B'i]", 1, 'b'}};

static const struct {
    const char *source;
    char repeated;
    int least, most;
} regexes[] = {
    {"/a+/", 'a', 1, MAX_LENGTH}, {"/ /", ' ', 1, 1}, {"/b?/", 'b', 0, 1}, {"/é/", 'e', 1, 1}};

typedef struct model {
    sp_vm *vm;
    char text[MAX_LENGTH + 1]; /* The subject, which starts `margin` into the document. */
    int length, margin;
    struct {
        int begin, end, n;
        uint32_t type;
    } spans[MAX_SPANS];
    int span_count;
    node nodes[2 << MAX_DEPTH];
    const node *captures[2 << MAX_DEPTH];
    uint32_t node_count, capture_count;
    sp_buffer source, document;
} model;

static places place(int at, bool fresh) {
    return (places)1 << (2 * at + fresh);
}

static int skip_space(const model *test, int at) {
    return at + (int)strspn(test->text + at, " ");
}

static bool is_edge(const model *test, int at) {
    return at == 0 || test->text[at - 1] < 'a' || test->text[at] < 'a';
}

static places after_type(const model *test, const node *term, int at, int reach) {
    places ends = 0;
    for (int i = 0; i < test->span_count; i++)
        if (test->spans[i].type == term->variant && test->spans[i].n >= term->least &&
            test->spans[i].begin >= at && test->spans[i].begin <= reach &&
            test->spans[i].end <= test->length &&
            (!term->letter || (test->spans[i].end == test->spans[i].begin + 1 &&
                               test->text[test->spans[i].begin] == term->letter)))
            ends |= place(test->spans[i].end, false);
    return ends;
}

static places after_words(const model *test, const char *wanted, int begin) {
    int end = begin;
    for (; *wanted; wanted++) {
        if (test->text[end] != *wanted)
            return 0;
        end = *wanted == ' ' ? skip_space(test, end) : end + 1;
    }
    return is_edge(test, begin) && is_edge(test, end) ? place(end, false) : 0;
}

static places after_regex(const model *test, uint32_t variant, int at, bool fresh, int reach) {
    places ends = 0;
    for (int begin = at; begin <= reach; begin++) {
        int size = 0;
        while (size < regexes[variant].most &&
               test->text[begin + size] == regexes[variant].repeated)
            size++;
        if (size >= regexes[variant].least)
            ends |= size > 0 ? place(begin + size, false) : place(at, fresh);
    }
    return ends;
}

static places after(const model *test, const node *term, places from);

static bool is_behind(const model *test, const node *term, int at) {
    places ends = after(test, term, 0xAAAAAAAAAAAAAAAAU & (place(test->length + 1, false) - 1));
    for (int end = 0; end <= at; end++)
        if (ends & (place(end, false) | place(end, true)) && skip_space(test, end) >= at)
            return true;
    return false;
}

static places after_place(const model *test, const node *term, int at, bool fresh) {
    int reach = fresh ? at : skip_space(test, at);
    switch (term->kind) {
    case TYPE: return after_type(test, term, at, reach);
    case WORDS: return after_words(test, words[term->variant].text, reach);
    case REGEX: return after_regex(test, term->variant, at, fresh, reach);
    default: break;
    }
    bool found = term->kind == AHEAD ? after(test, term->left, place(at, false)) != 0
                                     : is_behind(test, term->left, at);
    return found != term->variant ? place(at, fresh) : 0;
}

static places after_repeat(const model *test, const node *term, places from) {
    for (int done = 0; done < term->least; done++)
        from = after(test, term->left, from);
    places ends = from;
    for (int done = term->least; from && done != term->most; done++) {
        from = after(test, term->left, from) & ~ends;
        ends |= from;
    }
    return ends;
}

static places after(const model *test, const node *term, places from) {
    switch (term->kind) {
    case SEQUENCE: return after(test, term->right, after(test, term->left, from));
    case CHOICE: return after(test, term->left, from) | after(test, term->right, from);
    case REPEAT: return after_repeat(test, term, from);
    case CAPTURE: return after(test, term->left, from);
    default: break;
    }
    places ends = 0;
    for (int bit = 0; from >> bit; bit++)
        if (from >> bit & 1)
            ends |= after_place(test, term, bit / 2, bit % 2);
    return ends;
}

static void write_element(model *test, node *term) {
    if (term->kind == TYPE) {
        term->variant = check_random(2);
        uint32_t chosen = check_random(2) ? check_random(SP_COUNT(tests)) : 0;
        term->least = tests[chosen].least;
        term->letter = tests[chosen].letter;
        sp_buffer_add_text(&test->source, term->variant ? "B" : "A");
        sp_buffer_add_text(&test->source, tests[chosen].source);
    } else if (term->kind == WORDS) {
        term->variant = check_random(SP_COUNT(words));
        sp_buffer_add_text(&test->source, words[term->variant].source);
    } else {
        term->variant = check_random(SP_COUNT(regexes));
        sp_buffer_add_text(&test->source, regexes[term->variant].source);
    }
}

static void write_repeat(model *test, node *term) {
    static const struct {
        const char *source;
        int least, most;
    } repeats[] = {{"?", 0, 1},      {"*", 0, UNBOUNDED}, {"+", 1, UNBOUNDED},    {"{2}", 2, 2},
                   {"{0}", 0, 0},    {"{1,3}", 1, 3},     {"{2,}", 2, UNBOUNDED}, {"{,2}", 0, 2},
                   {"{1,33}", 1, 33}};
    /* The last is long enough to have checks on its way. Two of them would be too many steps. */
    bool may_be_long = !strstr(sp_buffer_text(&test->source), "33");
    uint32_t chosen = check_random(check_random(2) ? 3 : SP_COUNT(repeats) - !may_be_long);
    term->least = repeats[chosen].least;
    term->most = repeats[chosen].most;
    sp_buffer_add_text(&test->source, repeats[chosen].source);
}

/* Makes a random term, and writes it as an atom. */
static const node *write_term(model *test, int depth, bool may_capture) {
    static const kind kinds[] = {TYPE,   TYPE,   WORDS,  REGEX,   SEQUENCE, SEQUENCE, SEQUENCE,
                                 CHOICE, REPEAT, REPEAT, CAPTURE, AHEAD,    BEHIND};
    node *term = &test->nodes[test->node_count++];
    *term = (node){.kind = kinds[check_random(depth < MAX_DEPTH ? SP_COUNT(kinds) : 4)]};
    if (term->kind <= REGEX) {
        write_element(test, term);
        return term;
    }
    sp_buffer_add_text(&test->source, "(");
    if (term->kind == CAPTURE && may_capture) {
        sp_buffer_format(&test->source, "c%u:", test->capture_count);
        test->captures[test->capture_count++] = term;
    } else if (term->kind >= AHEAD) {
        term->variant = check_random(2);
        may_capture &= !term->variant;
        sp_buffer_format(&test->source, "?%s%c", term->kind == BEHIND ? "<" : "",
                         "=!"[term->variant]);
    }
    term->left = write_term(test, depth + 1, may_capture);
    if (term->kind == REPEAT) {
        write_repeat(test, term);
    } else if (term->kind <= CHOICE) {
        sp_buffer_add_text(&test->source, term->kind == CHOICE ? " | " : " ");
        term->right = write_term(test, depth + 1, may_capture);
    }
    sp_buffer_add_text(&test->source, ")");
    return term;
}

static void write_document(model *test) {
    test->length = (int)check_random(MAX_LENGTH + 1);
    test->margin = (int)check_random(MAX_MARGIN);
    sp_buffer_clear(&test->document);
    sp_buffer_format(&test->document, "%*s", test->margin, test->margin > 0 ? "a" : "");
    for (int i = 0; i < test->length; i++) {
        test->text[i] = "aabbe,    "[check_random(10)];
        bool is_wide = test->text[i] == 'e';
        sp_buffer_add(&test->document, is_wide ? "é" : &test->text[i], is_wide ? 2 : 1);
    }
    test->text[test->length] = 0;
    sp_buffer_add_text(&test->document, "ab a");
    sp_vm_set_text(test->vm, test->document.bytes, test->document.size);
}

/* They overlap, some are empty or run past the subject, and at times they fill several leaves. */
static void post_spans(model *test) {
    test->span_count = (int)check_random(check_random(4) ? 25 : MAX_SPANS + 1);
    for (int i = 0; i < test->span_count; i++) {
        int begin = test->spans[i].begin = (int)check_random((uint32_t)test->length + 1);
        int end = test->spans[i].end = begin + (int)check_random(4);
        test->spans[i].n = (int)check_random(2);
        test->spans[i].type = check_random(2);
        sp_span *span = sp_span_new(test->vm, test->margin + begin, test->margin + end);
        sp_span_set(test->vm, span, sp_intern(test->vm, "n", 1), SP_INTEGER(test->spans[i].n));
        const char *spelled = test->spans[i].n ? "one" : &"zero"[check_random(2)];
        sp_span_set(test->vm, span, sp_intern(test->vm, "spelled", strlen("spelled")),
                    SP_STRING(sp_string_new(test->vm, spelled, strlen(spelled))));
        sp_annotate(test->vm, span, sp_intern(test->vm, &"AB"[test->spans[i].type], 1));
    }
}

/* Which path wins is left to the language tests; here a capture must be a match of its term. */
static bool captures_hold(const model *test, const sp_span *match) {
    for (uint32_t i = 0; i < test->capture_count; i++) {
        char name[16];
        size_t size = (size_t)snprintf(name, sizeof name, "c%u", i);
        sp_value value = sp_span_get(test->vm, match, sp_intern(test->vm, name, size));
        if (value == SP_NULL)
            continue;
        int begin = SP_AS_SPAN(value)->begin - test->margin;
        places starts = place(begin, false);
        while (begin > 0 && test->text[--begin] == ' ')
            starts |= place(begin, false);
        if (!(after(test, test->captures[i], starts) &
              place(SP_AS_SPAN(value)->end - test->margin, false)))
            return false;
    }
    return true;
}

static bool agrees(const model *test, const node *root, sp_value matches) {
    uint32_t count = 0;
    for (int begin = 0; begin < test->length; begin++) {
        places ends = after(test, root, place(begin, true));
        int end = test->length;
        while (end > begin && !(ends & place(end, false)))
            end--;
        if (end == begin)
            continue;
        if (count == SP_LENGTH(matches))
            return false;
        const sp_span *match = SP_AS_SPAN(SP_ELEMENT(matches, count));
        if (match->begin != test->margin + begin || match->end != test->margin + end ||
            !captures_hold(test, match))
            return false;
        count++;
        begin = end - 1;
    }
    return count == SP_LENGTH(matches);
}

static void try_one_document(sp_vm *vm, void *context) {
    model *test = context;
    test->vm = vm;
    write_document(test);
    post_spans(test);
    /* More patterns than a machine remembers. */
    for (int i = 0; i < 100; i++) {
        test->node_count = test->capture_count = 0;
        sp_buffer_clear(&test->source);
        const node *root = write_term(test, 0, true);
        sp_span_pattern *pattern =
            sp_span_pattern_computed(vm, sp_string_new(vm, test->source.bytes, test->source.size));
        sp_value matches =
            sp_matching_spans(vm, pattern, test->margin, test->margin + test->length, SP_ALL);
        CHECK_THAT(agrees(test, root, matches), "%s over \"%s\"", sp_buffer_text(&test->source),
                   test->text);
    }
}

int main(int count, char **arguments) {
    static model test;
    bare_machine_repeat(check_rounds(count, arguments, 150), try_one_document, &test);
    sp_buffer_free(&test.source);
    sp_buffer_free(&test.document);
    return check_finish();
}
