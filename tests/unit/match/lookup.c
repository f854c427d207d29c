/* Compares `lookup` under every option, its batches, and the terms that rules ask for with a plain
 * search that tries every term at every place, on random word lists and texts.
 *
 * Texts are strings of glyphs from a table that says outright which of them are equal, so the plain
 * search shares nothing with the runtime, not even its knowledge of Unicode. */
#include "runtime/core/text/utf8.h"
#include "runtime/core/values/builtins.h"
#include "runtime/match/dictionary/dictionary.h"
#include "tests/unit/bare_machine.h"

typedef enum glyph_kind { LETTER, DIGIT, JOINER, KATAKANA, SYMBOL, SPACE, INVISIBLE } glyph_kind;

typedef struct glyph {
    const char *text;
    glyph_kind kind;
    /* Stand-ins, a byte for each character, in the order of the bits SP_FORM_KEEP_CASE and
     * SP_FORM_NO_ACCENTS. Glyphs match if their stand-ins are equal. */
    const char *forms[SP_FORM_COUNT];
} glyph;

#define ALWAYS(form) \
    { form, form, form, form }

static const glyph glyphs[] = {
    {"a", LETTER, ALWAYS("a")},
    {" ", SPACE, ALWAYS(" ")},
    {"s", LETTER, ALWAYS("s")},
    {"e", LETTER, ALWAYS("e")},
    {"A", LETTER, {"a", "A", "a", "A"}},
    {"-", SYMBOL, ALWAYS("-")},
    {"7", DIGIT, ALWAYS("7")},
    {"\n", SPACE, ALWAYS(" ")},
    {"aaaaaaa", LETTER, ALWAYS("aaaaaaa")},
    {"\u00AD", INVISIBLE, ALWAYS("")},
    {"\u2011", SYMBOL, ALWAYS("-")},
    {"\u00DF", LETTER, {"ss", "B", "ss", "B"}},
    {"\u00E9", LETTER, {"f", "f", "e", "e"}},
    {"e\u0301", LETTER, {"f", "f", "e", "e"}},
    {"\u00C9", LETTER, {"f", "F", "e", "E"}},
    {"\u30AB", KATAKANA, ALWAYS("k")},
    {"\u30AC", KATAKANA, ALWAYS("g")},
    {"\u30AB\u3099", KATAKANA, ALWAYS("g")},
    {"S", LETTER, {"s", "S", "s", "S"}},
    {"\u017F", LETTER, {"s", "z", "s", "z"}}, /* The long s folds to an ASCII letter. */
    {"\u00A0", SPACE, ALWAYS(" ")},
    {"\u201C", SYMBOL, ALWAYS("<")},
    {"\u0416", LETTER, {"j", "J", "j", "J"}},
    {"\u0436", LETTER, ALWAYS("j")},
    {"[", SYMBOL, ALWAYS("[")},
    {"{", SYMBOL, ALWAYS("{")},
    {"_", JOINER, ALWAYS("_")},
    {"\u2260", SYMBOL, ALWAYS("#")},
    {"=\u0338", SYMBOL, ALWAYS("#")},
    {"\u4EAC", SYMBOL, ALWAYS("%")}, /* An ideograph is a word of its own. */
    {"\u1EC7", LETTER, {"v", "v", "e", "e"}},
    {"e\u0302\u0323", LETTER, {"v", "v", "e", "e"}},
    {"l", LETTER, ALWAYS("l")},
    {"\u0141", LETTER, {"w", "W", "l", "L"}},
    {"\uD55C", LETTER, ALWAYS("h")},
    {"\u1112\u1161\u11AB", LETTER, ALWAYS("h")},
    {"\U00010400", LETTER, {"d", "D", "d", "D"}},
    {"\U00010428", LETTER, ALWAYS("d")},
};

enum { MAX_TERMS = 40, MAX_TERM_GLYPHS = 12, MAX_TEXT_GLYPHS = 900, FORM_SIZE = 96 };

typedef struct term {
    size_t glyph_count;
    const glyph *glyphs[MAX_TERM_GLYPHS];
    char form[FORM_SIZE];
} term;

/* Places are numbers of glyphs. */
typedef struct match {
    size_t begin, end, term, edits;
    bool dropped;
} match;

typedef struct trial {
    unsigned options;
    uint32_t alphabet; /* How many of the glyphs are in use. */
    size_t opening;    /* Every term starts with this many letters, so that text is skipped. */
    size_t term_count, glyph_count;
    term terms[MAX_TERMS];
    const glyph *text[MAX_TEXT_GLYPHS];
    int32_t offsets[MAX_TEXT_GLYPHS + 1];
    uint32_t bytes[MAX_TEXT_GLYPHS + 1];
    size_t from, to; /* The part of the text that is searched. */
    sp_buffer list, image, document, messages, candidates, actual, expected;
    sp_dictionary *dictionary;
} trial;

/* Random trials. */

static bool is_blank(const glyph *next) {
    return next->kind == SPACE || next->kind == INVISIBLE;
}

/* False if the form is too long to be near a term's. */
static bool make_form(const trial *test, const glyph *const *run, size_t count, char *form) {
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        const char *more = run[i]->forms[sp_lookup_form(test->options)];
        if (run[i]->kind == SPACE && size > 0 && form[size - 1] == ' ')
            continue;
        if (size + strlen(more) >= FORM_SIZE)
            return false;
        while (*more)
            form[size++] = *more++;
    }
    form[size] = '\0';
    return true;
}

/* Each row has its own number in a second column, so a term that repeats has several rows. */
static void make_term(trial *test, size_t number, size_t least_glyphs, size_t most_glyphs) {
    term *made = &test->terms[number];
    made->glyph_count = least_glyphs + check_random((uint32_t)(most_glyphs - least_glyphs + 1));
    for (size_t i = 0; i < made->glyph_count; i++) {
        const glyph *next = &glyphs[check_random(test->alphabet)];
        bool at_end = i == 0 || i == made->glyph_count - 1;
        made->glyphs[i] = is_blank(next) && at_end ? &glyphs[0] : next;
        while (i < test->opening && made->glyphs[i]->kind != LETTER)
            made->glyphs[i] = &glyphs[check_random(test->alphabet)];
    }
    if (number > 0 && check_random(8) == 0)
        *made = test->terms[check_random((uint32_t)number)];
    make_form(test, made->glyphs, made->glyph_count, made->form);
    for (size_t i = 0; i < made->glyph_count; i++)
        sp_buffer_add_text(&test->list,
                           made->glyphs[i]->kind == SPACE ? " " : made->glyphs[i]->text);
    sp_buffer_format(&test->list, ",%zu\n", number);
}

static void add_glyph(trial *test, const glyph *next) {
    size_t i = test->glyph_count;
    if (i == MAX_TEXT_GLYPHS)
        return;
    test->text[test->glyph_count++] = next;
    sp_buffer_add_text(&test->document, next->text);
    test->offsets[i + 1] =
        test->offsets[i] + (int32_t)sp_utf8_length(next->text, strlen(next->text));
    test->bytes[i + 1] = (uint32_t)test->document.size;
}

/* Random glyphs would seldom come near a long term. */
static void add_misspelt_term(trial *test) {
    term copy = test->terms[check_random((uint32_t)test->term_count)];
    for (size_t i = 0; i < copy.glyph_count; i++) {
        uint32_t mistake = check_random(32);
        if (mistake == 0 && i + 1 < copy.glyph_count) {
            add_glyph(test, copy.glyphs[i + 1]);
            add_glyph(test, copy.glyphs[i++]);
            continue;
        }
        if (mistake == 1 || mistake == 2)
            add_glyph(test, &glyphs[check_random(test->alphabet)]);
        if (mistake != 2 && mistake != 3)
            add_glyph(test, copy.glyphs[i]);
    }
}

static void make_trial(trial *test) {
    test->options = check_random(32);
    test->options &= check_random(32); /* So that each option is on a quarter of the time. */
    test->options |= check_random(3) == 0 ? SP_LOOKUP_FUZZY : 0;
    test->alphabet = 2 + check_random(SP_COUNT(glyphs) - 1);
    test->term_count = 1 + check_random(MAX_TERMS);
    sp_buffer_clear(&test->list);
    sp_buffer_add_text(&test->list, "term,number\n");
    test->opening = check_random(2) ? 0 : check_random(MAX_TERM_GLYPHS);
    size_t most_glyphs = 1 + check_random(MAX_TERM_GLYPHS);
    size_t least_glyphs = check_random(2) ? 1 : 1 + check_random((uint32_t)most_glyphs);
    for (size_t i = 0; i < test->term_count; i++)
        make_term(test, i, least_glyphs, most_glyphs);

    sp_buffer_clear(&test->document);
    test->glyph_count = 0;
    size_t long_text = test->options & SP_LOOKUP_FUZZY ? 120 : MAX_TEXT_GLYPHS;
    for (size_t count = check_random(check_random(4) ? 40 : long_text);
         test->glyph_count < count;) {
        if (check_random(8) == 0)
            add_misspelt_term(test);
        else
            add_glyph(test, &glyphs[check_random(4) ? check_random(test->alphabet) : 1]);
    }
}

/* The plain search. */

static glyph_kind word_kind(const glyph *next) {
    return next->kind == DIGIT || next->kind == JOINER ? LETTER : next->kind;
}

static bool inside_word(const trial *test, size_t place) {
    size_t left = place;
    size_t right = place;
    while (left > test->from && test->text[left - 1]->kind == INVISIBLE)
        left--;
    while (right < test->to && test->text[right]->kind == INVISIBLE)
        right++;
    if (left == test->from || right == test->to)
        return false;
    glyph_kind kind = word_kind(test->text[right]);
    return (kind == LETTER || kind == KATAKANA) && kind == word_kind(test->text[left - 1]);
}

static size_t least(size_t left, size_t right) {
    return left < right ? left : right;
}

/* Optimal string alignment, by the textbook's whole matrix. */
static size_t distance(const char *left, const char *right) {
    static size_t cells[FORM_SIZE][FORM_SIZE];
    size_t rows = strlen(left);
    size_t columns = strlen(right);
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            size_t best = i + j;
            if (i > 0 && j > 0)
                best = least(cells[i - 1][j - 1] + (left[i - 1] != right[j - 1]),
                             1 + least(cells[i - 1][j], cells[i][j - 1]));
            if (i > 1 && j > 1 && left[i - 1] == right[j - 2] && left[i - 2] == right[j - 1])
                best = least(best, cells[i - 2][j - 2] + 1);
            cells[i][j] = best;
        }
    }
    return cells[rows][columns];
}

static void try_every_term(trial *test, size_t begin, size_t end) {
    char form[FORM_SIZE];
    if (is_blank(test->text[begin]) || is_blank(test->text[end - 1]) ||
        !make_form(test, test->text + begin, end - begin, form))
        return;
    for (size_t i = 0; i < test->term_count; i++) {
        size_t length = strlen(test->terms[i].form);
        size_t allowed = test->options & SP_LOOKUP_FUZZY ? (length >= 5) + (length >= 9) : 0;
        if (strlen(form) > length + allowed || strlen(form) + allowed < length)
            continue;
        size_t edits =
            allowed ? distance(test->terms[i].form, form) : strcmp(test->terms[i].form, form) != 0;
        match found = {begin, end, i, edits, false};
        if (edits <= allowed)
            sp_buffer_add(&test->candidates, &found, sizeof found);
    }
}

static bool same_term(const trial *test, const match *left, const match *right) {
    return strcmp(test->terms[left->term].form, test->terms[right->term].form) == 0;
}

static bool same_place(const match *left, const match *right) {
    return left->begin == right->begin && left->end == right->end;
}

static bool contains(const match *outer, const match *inner) {
    return outer->begin <= inner->begin && inner->end <= outer->end && !same_place(outer, inner);
}

/* Whether a match that has been chosen rules out a candidate. */
static bool excludes(const trial *test, const match *chosen, const match *candidate) {
    if (same_place(chosen, candidate))
        return !(test->options & SP_LOOKUP_ROWS && same_term(test, chosen, candidate));
    return !(test->options & SP_LOOKUP_ALL) && chosen->begin < candidate->end &&
           candidate->begin < chosen->end;
}

/* The candidates come leftmost first, then longest first, then as listed. */
static void choose(const trial *test, match *found, size_t count) {
    for (size_t i = 0; i < count && test->options & SP_LOOKUP_FUZZY; i++)
        for (size_t j = 0; j < count; j++)
            if (contains(&found[i], &found[j]) && same_term(test, &found[i], &found[j]))
                found[found[j].edits <= found[i].edits ? i : j].dropped = true;
    for (size_t edits = 0; edits <= 2; edits++)
        for (size_t i = 0; i < count; i++)
            for (size_t j = 0; j < count && !found[i].dropped && found[i].edits == edits; j++)
                if (j != i && excludes(test, &found[i], &found[j]))
                    found[j].dropped = true;
}

static void search_plainly(trial *test, uint32_t limit) {
    sp_buffer_clear(&test->candidates);
    for (size_t begin = test->from; begin < test->to; begin++)
        for (size_t end = least(test->to, begin + 4 * MAX_TERM_GLYPHS + FORM_SIZE); end > begin;
             end--)
            if (!inside_word(test, begin) && !inside_word(test, end))
                try_every_term(test, begin, end);
    match *found = (match *)(void *)test->candidates.bytes;
    size_t count = test->candidates.size / sizeof *found;
    choose(test, found, count);
    sp_buffer_clear(&test->expected);
    for (size_t i = 0; i < count && limit > 0; i++) {
        if (found[i].dropped)
            continue;
        sp_buffer_format(&test->expected, "[%d,%d row %zu edits %zu]",
                         test->offsets[found[i].begin], test->offsets[found[i].end], found[i].term,
                         found[i].edits);
        limit--;
    }
}

/* The comparisons. */

static void check_agreement(trial *test) {
    if (!CHECK_STRING(sp_buffer_text(&test->actual), sp_buffer_text(&test->expected)))
        CHECK_THAT(false, "options %u, text '%s', list:\n%s", test->options,
                   sp_buffer_text(&test->document), sp_buffer_text(&test->list));
    sp_buffer_clear(&test->actual);
}

static void describe_matches(sp_vm *vm, trial *test, sp_value matches) {
    for (uint32_t i = 0; i < SP_LENGTH(matches); i++) {
        const sp_span *span = SP_AS_SPAN(SP_ELEMENT(matches, i));
        const sp_string *row = SP_AS_STRING(sp_span_get(vm, span, sp_intern(vm, "number", 6)));
        sp_value edits = sp_span_get(vm, span, sp_intern(vm, "_edits", 6));
        sp_buffer_format(&test->actual, "[%d,%d row %.*s edits %d]", span->begin, span->end,
                         (int)row->size, row->bytes, edits == SP_NULL ? 0 : SP_AS_INTEGER(edits));
    }
}

static const sp_string *spell_options(sp_vm *vm, unsigned options) {
    char words[64];
    int size = snprintf(
        words, sizeof words, "%s %s,%s %s %s", options & SP_LOOKUP_CASE ? "case" : "",
        options & SP_LOOKUP_ALL ? "all" : "", options & SP_LOOKUP_ROWS ? "rows" : "",
        options & SP_LOOKUP_PLAIN ? "plain" : "", options & SP_LOOKUP_FUZZY ? "fuzzy" : "");
    return sp_string_new(vm, words, (size_t)size);
}

static void compare_lookup(sp_vm *vm, trial *test, uint32_t limit) {
    int32_t begin = test->offsets[test->from];
    int32_t end = test->offsets[test->to];
    const sp_string *options = spell_options(vm, test->options);
    search_plainly(test, limit);
    describe_matches(vm, test, sp_lookup(vm, test->dictionary, begin, end, options, limit));
    check_agreement(test);
    if (limit != SP_ALL)
        return;
    sp_lookup_scan scan;
    sp_lookup_start(vm, &scan, test->dictionary, begin, end, options);
    for (sp_value batch; (batch = sp_lookup_more(vm, &scan)) != SP_EMPTY;) {
        describe_matches(vm, test, batch);
        /* A loop's body may search the same dictionary. */
        sp_lookup(vm, test->dictionary, 0, vm->text.length, options, 1);
    }
    check_agreement(test);
}

static bool is_digit_change(const trial *test, size_t place) {
    glyph_kind left = test->text[place - 1]->kind;
    glyph_kind right = test->text[place]->kind;
    return (left == DIGIT && right == LETTER) || (left == LETTER && right == DIGIT);
}

/* Gives whether there are any terms. */
static bool compare_terms_at(sp_vm *vm, trial *test, size_t begin, sp_term_ends ends) {
    sp_buffer_clear(&test->candidates);
    sp_buffer_clear(&test->expected);
    for (size_t end = test->to; end > begin; end--)
        if (ends == SP_ENDS_ANYWHERE || !inside_word(test, end) ||
            (ends == SP_ENDS_AT_DIGIT_CHANGE && is_digit_change(test, end)))
            try_every_term(test, begin, end);
    const match *found = (match *)(void *)test->candidates.bytes;
    for (size_t i = 0; i < test->candidates.size / sizeof *found; i++)
        sp_buffer_format(&test->expected, "[%u row %zu]", test->bytes[found[i].end], found[i].term);

    sp_buffer answer = {0};
    sp_dictionary_terms_at(vm, test->dictionary, test->bytes[begin], test->bytes[test->to], ends,
                           &answer);
    const sp_dictionary_term *terms = (sp_dictionary_term *)(void *)answer.bytes;
    for (size_t i = 0; i < answer.size / sizeof *terms; i++) {
        sp_slice cell =
            sp_dictionary_cell(vm, test->dictionary, terms[i].row, sp_intern(vm, "number", 6));
        bool between_glyphs = false;
        for (size_t end = begin; end <= test->to; end++)
            between_glyphs |= test->bytes[end] == terms[i].end;
        if (between_glyphs || ends != SP_ENDS_ANYWHERE)
            sp_buffer_format(&test->actual, "[%u row %.*s]", terms[i].end, (int)cell.size,
                             cell.bytes);
    }
    sp_buffer_free(&answer);
    check_agreement(test);
    return test->candidates.size > 0;
}

static void compare_terms(sp_vm *vm, trial *test) {
    test->options = 0;
    for (size_t i = 0; i < test->term_count; i++)
        make_form(test, test->terms[i].glyphs, test->terms[i].glyph_count, test->terms[i].form);
    test->to = least(test->to, test->from + 80);
    sp_term_ends ends = check_random(3);
    const char *text = vm->text.bytes;
    uint32_t limit = test->bytes[test->to];
    uint32_t skipped_to = test->bytes[test->from];
    for (size_t begin = test->from; begin < test->to; begin++) {
        bool has_terms = compare_terms_at(vm, test, begin, ends);
        bool is_edge = !inside_word(test, begin);
        uint32_t at = test->bytes[begin];
        CHECK(sp_is_word_edge(text + test->bytes[test->from], text + at, text + limit) == is_edge);
        if (ends == SP_ENDS_ANYWHERE || !is_edge)
            continue;
        if (skipped_to < at || begin == test->from)
            skipped_to = sp_dictionary_next_start(vm, test->dictionary, at, limit, ends);
        CHECK(!has_terms || skipped_to == at);
    }
}

static void try_one_list(sp_vm *vm, void *context) {
    trial *test = context;
    make_trial(test);
    sp_word_list list = {.path = "t.csv", .warnings = &test->messages, .error = &test->messages};
    sp_buffer_clear(&test->image);
    bool built = sp_word_list_parse(&list, test->list.bytes, test->list.size) &&
                 sp_word_list_build(&list, &test->image);
    sp_word_list_free(&list);
    if (!CHECK_STRING(sp_buffer_text(&test->messages), "") || !CHECK(built))
        return;
    sp_literal literal = {.image = test->image.bytes, .image_size = test->image.size};
    test->dictionary = sp_dictionary_literal(vm, &literal);
    sp_vm_set_text(vm, sp_buffer_text(&test->document), test->document.size);
    test->from = 0;
    test->to = test->glyph_count;
    compare_lookup(vm, test, SP_ALL);
    test->to = check_random((uint32_t)test->glyph_count + 1);
    test->from = check_random((uint32_t)test->to + 1);
    compare_lookup(vm, test, check_random(2) ? 1 + check_random(4) : SP_ALL);
    compare_terms(vm, test);
}

int main(int count, char **arguments) {
    static trial test;
    bare_machine_repeat(check_rounds(count, arguments, 600), try_one_list, &test);
    sp_buffer *buffers[] = {&test.list,       &test.image,  &test.document, &test.messages,
                            &test.candidates, &test.actual, &test.expected};
    for (size_t i = 0; i < SP_COUNT(buffers); i++)
        sp_buffer_free(buffers[i]);
    return check_finish();
}
