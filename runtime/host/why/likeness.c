/* Takes a rule's quoted words and a place where they did not match, and says how the text differs.
 *
 *     'follow up'            "Follow-up"       has the same letters, so it is a variant
 *     'allergic to'          "alergic to"      has one word that is spelt nearly alike
 *     'history of asthma'    "history of gout" has one other word, and the rest agree */
#include "runtime/host/why/likeness.h"

#include "runtime/core/memory/memory.h"
#include "runtime/core/memory/table.h"
#include "runtime/core/text/spelling.h"
#include "runtime/core/text/utf8.h"
#include "runtime/host/reports/excerpt.h"
#include "runtime/match/regex/regex.h"
#include "runtime/unicode/unicode.h"

/* How many characters of punctuation and white space may lie between two letters of a variant. */
#define LIKENESS_MOST_SKIPPED 4
/* Bytes in the longest word that is compared by its spelling. */
#define LIKENESS_LONGEST_WORD 63

static bool likeness_continues_lexeme(uint32_t first, uint32_t next) {
    unsigned classes = sp_unicode_classes(next);
    if ((classes & SP_UNICODE_MARK) != 0)
        return true;
    return (classes & SP_UNICODE_WORD) != 0 &&
           ((classes | sp_unicode_classes(first)) & SP_UNICODE_UNSPACED) == 0 &&
           (sp_unicode_digit(first) < 0) == (sp_unicode_digit(next) < 0);
}

/* Cuts the first lexeme off `rest`, along with the white space before it. */
static sp_slice likeness_take_lexeme(sp_slice *rest, bool *is_word) {
    const char *end = rest->bytes + rest->size;
    const char *start = rest->bytes;
    const char *at = start;
    uint32_t first = ' ';
    while (at < end && sp_is_white_space(first)) {
        start = at;
        first = sp_utf8_next(&at);
    }
    if (sp_is_white_space(first))
        start = at;
    *is_word = sp_is_word_character(first);
    for (const char *next = at; *is_word && next < end; at = next)
        if (!likeness_continues_lexeme(first, sp_utf8_next(&next)))
            break;
    *rest = (sp_slice){at, (size_t)(end - at)};
    return (sp_slice){start, (size_t)(at - start)};
}

/* The same for the first word, if it comes soon. Otherwise the result is empty. */
static sp_slice likeness_take_word(sp_slice *rest) {
    for (int skipped = 0; skipped < LIKENESS_MOST_SKIPPED; skipped++) {
        bool is_word;
        sp_slice lexeme = likeness_take_lexeme(rest, &is_word);
        if (is_word)
            return lexeme;
    }
    return (sp_slice){rest->bytes, 0};
}

static int32_t likeness_offset(const sp_document_text *text, const char *at) {
    return sp_text_offset(text, (uint32_t)(at - text->bytes));
}

sp_lexeme sp_lexeme_after(const sp_document_text *text, int32_t at, int32_t end) {
    sp_slice rest = sp_text_between(text, at, end);
    bool is_word;
    sp_slice lexeme = likeness_take_lexeme(&rest, &is_word);
    return (sp_lexeme){likeness_offset(text, lexeme.bytes), likeness_offset(text, rest.bytes),
                       is_word};
}

bool sp_is_digit_at(const sp_document_text *text, int32_t at) {
    const char *bytes = text->bytes + sp_text_byte(text, at);
    return sp_unicode_digit(sp_utf8_next(&bytes)) >= 0;
}

/* The letter without its accents, in one case. */
static uint32_t likeness_plain(uint32_t character) {
    if (character < 0x80)
        return character >= 'A' && character <= 'Z' ? character - 'A' + 'a' : character;
    sp_buffer letter = {0};
    sp_buffer normal = {0};
    sp_buffer_add_code_point(&letter, character);
    sp_unicode_add_normal(&normal, letter.bytes, letter.size, SP_CASE_FOLD);
    const char *first = normal.bytes;
    if (normal.size > 0)
        character = sp_utf8_next(&first);
    sp_buffer_free(&letter);
    sp_buffer_free(&normal);
    return character;
}

/* Cuts the first letter or digit off `rest`, if it comes soon, and gives its plain form or else 0.
 */
static uint32_t likeness_take_letter(sp_slice *rest) {
    const char *end = rest->bytes + rest->size;
    for (int skipped = 0; rest->size > 0 && skipped <= LIKENESS_MOST_SKIPPED; skipped++) {
        uint32_t character = sp_utf8_next(&rest->bytes);
        rest->size = (size_t)(end - rest->bytes);
        if (sp_is_word_character(character) &&
            (sp_unicode_classes(character) & SP_UNICODE_MARK) == 0)
            return likeness_plain(character);
    }
    return 0;
}

/* Cuts the phrase's letters off `rest`. False if it does not start with them. */
static bool likeness_take_letters(sp_slice *rest, sp_slice phrase) {
    uint32_t letter;
    while ((letter = likeness_take_letter(&phrase)) != 0)
        if (likeness_take_letter(rest) != letter)
            return false;
    return phrase.size == 0;
}

bool sp_have_same_letters(sp_slice left, sp_slice right) {
    return likeness_take_letters(&left, right) && likeness_take_letter(&left) == 0;
}

static bool likeness_is_spelt_alike(sp_slice left, sp_slice right) {
    if (left.size == 0 || left.size > LIKENESS_LONGEST_WORD || right.size > LIKENESS_LONGEST_WORD)
        return false;
    char wanted[LIKENESS_LONGEST_WORD + 1] = "";
    char found[LIKENESS_LONGEST_WORD + 1] = "";
    sp_suggestion suggestion = {.wanted = memcpy(wanted, left.bytes, left.size)};
    sp_suggest(&suggestion, memcpy(found, right.bytes, right.size));
    return suggestion.best != NULL;
}

static bool likeness_is_variant(const sp_document_text *text, int32_t at, int32_t end,
                                sp_slice phrase, sp_likeness *likeness) {
    sp_slice rest = sp_text_between(text, at, end);
    if (!likeness_take_letters(&rest, phrase))
        return false;
    int32_t after = likeness_offset(text, rest.bytes);
    if (after == at || sp_lexeme_after(text, after - 1, end).end != after)
        return false;
    *likeness = (sp_likeness){SP_CAUSE_VARIANT, after, {at, after, -1}, phrase, phrase.size};
    return true;
}

/* Words that are spelt alike nearly always start alike, and that is much quicker to test. */
static bool likeness_is_misspelling(sp_slice wanted, sp_slice found) {
    return (wanted.bytes[0] | ' ') == (found.bytes[0] | ' ') &&
           likeness_is_spelt_alike(wanted, found);
}

bool sp_resembles(const sp_document_text *text, int32_t at, int32_t end, sp_slice phrase,
                  sp_likeness *likeness) {
    if (likeness_is_variant(text, at, end, phrase, likeness))
        return true;
    sp_slice rest = sp_text_between(text, at, end);
    sp_slice differing = {0};
    *likeness = (sp_likeness){0};
    for (sp_slice wanted; (wanted = likeness_take_word(&phrase)).size > 0;) {
        sp_slice found = likeness_take_word(&rest);
        if (found.size > 0 && sp_have_same_letters(found, wanted)) {
            likeness->equal_size += wanted.size;
            continue;
        }
        if (found.size == 0 || differing.size > 0)
            return false;
        differing = found;
        likeness->wanted_word = wanted;
    }
    if (differing.size == 0)
        return false;
    bool is_misspelt = likeness_is_misspelling(likeness->wanted_word, differing);
    likeness->cause = is_misspelt ? SP_CAUSE_SPELLING : SP_CAUSE_OTHER_WORD;
    likeness->end = likeness_offset(text, rest.bytes);
    likeness->culprit = (sp_bounds){likeness_offset(text, differing.bytes),
                                    likeness_offset(text, differing.bytes + differing.size), -1};
    return is_misspelt || likeness->equal_size > 0;
}

/* Follows a path such as `head.lemma` from the annotation that was tried. */
sp_slice sp_tested_value(sp_vm *vm, const sp_rule_test *test, const sp_rule_trial *trial) {
    sp_slice found = {NULL, 0};
    const sp_span *span = trial->annotation;
    const char *end = test->name.bytes + test->name.size;
    for (const char *name = test->name.bytes;;) {
        const char *dot = memchr(name, '.', (size_t)(end - name));
        size_t size = (size_t)((dot != NULL ? dot : end) - name);
        if (size == strlen("text") && memcmp(name, "text", size) == 0)
            return name == test->name.bytes ? sp_text_between(&vm->text, trial->begin, trial->end)
                                            : sp_text_between(&vm->text, span->begin, span->end);
        sp_symbol field = sp_symbol_find(vm, name, size);
        if (span == NULL || field == SP_NO_SYMBOL)
            return found;
        sp_value value = sp_unwrap(sp_span_get(vm, span, field));
        if (value == SP_NULL)
            return found;
        if (dot == NULL) {
            sp_buffer_clear(&vm->work);
            sp_add_field_text(vm, &vm->work, value);
            return sp_work_text(vm);
        }
        if (SP_IS_SEQUENCE(value) || SP_TAG(value) != SP_TAG_SPAN)
            return found;
        span = SP_AS_SPAN(value);
        sp_check_range(vm, span->begin, span->end, "test");
        name = dot + 1;
    }
}

sp_slice sp_test_value_like(sp_vm *vm, const sp_rule_test *test, const sp_rule_trial *trial) {
    sp_slice found = sp_tested_value(vm, test, trial);
    const char *at = test->spelling.bytes;
    const char *end = at + test->spelling.size;
    while (test->relation == SP_RELATION_EQUAL && !test->negated && found.size > 0) {
        const char *open = memchr(at, '\'', (size_t)(end - at));
        const char *close = open != NULL ? memchr(open + 1, '\'', (size_t)(end - open - 1)) : NULL;
        if (close == NULL)
            break;
        sp_slice wanted = {open + 1, (size_t)(close - open - 1)};
        if (wanted.size > 0 && likeness_is_misspelling(wanted, found))
            return wanted;
        at = close + 1;
    }
    return (sp_slice){"", 0};
}

static void likeness_free_regexes(void *state) {
    sp_table *regexes = state;
    for (size_t i = 0; i < regexes->count; i++) {
        sp_regex **regex = (void *)regexes->entries[i]->value;
        sp_regex_free(*regex);
    }
    sp_table_free(regexes);
    sp_free(regexes);
}

/* The machine keeps each of these once it is compiled. NULL if it does not compile. */
static sp_regex *likeness_caseless_regex(sp_vm *vm, sp_slice source) {
    sp_slot *slot = sp_extension_slot(vm, "caseless regexes");
    if (slot->state == NULL)
        *slot = (sp_slot){sp_allocate(1, sizeof(sp_table)), likeness_free_regexes};
    if (slot->state == NULL)
        sp_fail_memory(vm);
    sp_regex **regex = sp_table_find(slot->state, source.bytes, source.size);
    if (regex != NULL)
        return *regex;
    sp_buffer_clear(&vm->work);
    sp_buffer_add_text(&vm->work, "(?i)");
    sp_buffer_add(&vm->work, source.bytes, source.size);
    sp_slice caseless = sp_work_text(vm);
    sp_regex_check_stack(vm, caseless.bytes, caseless.size);
    regex = sp_table_add(slot->state, source.bytes, source.size, sizeof(sp_regex *));
    sp_regex_error error = {.out_of_memory = true};
    if (regex != NULL)
        *regex = sp_regex_new(caseless.bytes, caseless.size, &error);
    if (regex == NULL || (*regex == NULL && error.out_of_memory))
        sp_fail_memory(vm);
    return *regex;
}

int32_t sp_caseless_match_end(const sp_rule_search *search, sp_slice source, int32_t at) {
    const sp_document_text *text = &search->vm->text;
    sp_regex *regex = likeness_caseless_regex(search->vm, source);
    sp_slice subject = sp_text_between(text, search->begin, search->end);
    size_t start = sp_text_between(text, search->begin, at).size;
    sp_regex_match match;
    if (regex == NULL ||
        !sp_regex_match_at(search->vm, regex, subject.bytes, subject.size, start, &match))
        return at;
    return likeness_offset(text, subject.bytes + match.end);
}
