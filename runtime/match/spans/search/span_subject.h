/* The span that a pattern is matched over, and what each kind of element finds in it.
 * Positions are code-point offsets into the document. */
#ifndef SPANIEL_MATCH_SPAN_SUBJECT_H
#define SPANIEL_MATCH_SPAN_SUBJECT_H

#include "runtime/match/dictionary/terms.h"
#include "runtime/match/spans/search/span_memory.h"
#include "runtime/match/spans/span_pattern.h"

/* A position past every other, for what is not found. */
#define SP_SPAN_NOWHERE INT32_MAX

/* The positions from `begin` to `begin + length`, between which each character is one byte. */
typedef struct sp_span_ascii_run {
    const char *bytes;
    int32_t begin;
    uint32_t length;
} sp_span_ascii_run;

/* The latest match of a repeated class. */
typedef struct sp_span_run {
    uint32_t literal;
    int32_t begin, end;
} sp_span_run;

enum { SP_SPAN_RUNS = 4 };

typedef struct sp_span_subject {
    sp_vm *vm;
    sp_span_pattern *pattern;
    const sp_span_program *program;
    int32_t begin, end;
    const char *first, *limit; /* The same, as bytes. */
    uint32_t newest_serial;    /* Annotations that were posted later are not seen. */
    uint64_t stamp;            /* Marks what the pattern's caches hold for this search. */
    /* Under `with tokens`: a bit for each position from `begin` on where a token begins or ends. */
    const uint64_t *token_edges;
    int32_t space_begin, space_end; /* The last run of white space that was skipped. */
    sp_span_ascii_run ascii;        /* Where the last position was looked up. */
    sp_span_run runs[SP_SPAN_RUNS]; /* A direct-mapped cache. */
    sp_span_arena arena;
} sp_span_subject;

SP_API void sp_span_subject_open(sp_span_subject *subject, sp_span_arena arena,
                                 sp_span_pattern *pattern, int32_t begin, int32_t end);

/* Must be called once the program has run again, since it may have changed the annotations. */
static inline void sp_span_subject_resume(sp_span_subject *subject) {
    subject->stamp = ++subject->pattern->stamps;
}

/* Each inline function below settles the usual case, and leaves the others to one of these. */
SP_API const char *sp_span_find_bytes(sp_span_subject *subject, int32_t at);
SP_API int32_t sp_span_find_space_end(sp_span_subject *subject, int32_t at);
SP_API void sp_span_find_meaning(sp_span_subject *subject, uint32_t name);
SP_API sp_cursor sp_span_find_cursor(sp_span_meaning *type, int32_t at);

/* Text. */

/* The text from a position on. */
static inline const char *sp_span_bytes(sp_span_subject *subject, int32_t at) {
    uint32_t distance = (uint32_t)(at - subject->ascii.begin);
    return SP_LIKELY(distance <= subject->ascii.length) ? subject->ascii.bytes + distance
                                                        : sp_span_find_bytes(subject, at);
}

static inline int32_t sp_span_position(const sp_span_subject *subject, const char *at) {
    size_t distance = (size_t)(at - subject->ascii.bytes);
    if (SP_LIKELY(distance <= subject->ascii.length))
        return subject->ascii.begin + (int32_t)distance;
    return sp_text_offset(&subject->vm->text, (uint32_t)(at - subject->vm->text.bytes));
}

static inline size_t sp_span_subject_size(const sp_span_subject *subject) {
    return (size_t)(subject->limit - subject->first);
}

/* Where the white space after `at` ends. */
static inline int32_t sp_span_space_end(sp_span_subject *subject, int32_t at) {
    const char *next = sp_span_bytes(subject, at);
    if (SP_LIKELY(subject->limit - next > 1)) {
        int spaces = next[0] == ' ';
        if (SP_LIKELY((signed char)next[spaces] > ' '))
            return at + spaces;
    }
    return sp_span_find_space_end(subject, at);
}

/* Where the white space before `at` begins. */
SP_API int32_t sp_span_space_begin(sp_span_subject *subject, int32_t at);

/* Whether quoted words and terms may start or end at a place. */
typedef enum sp_span_edge {
    SP_EDGE_NONE,
    SP_EDGE_DIGIT, /* Only if another element is on the other side. */
    SP_EDGE_FULL
} sp_span_edge;

static inline bool sp_span_is_token_edge(const sp_span_subject *subject, int32_t at) {
    uint32_t bit = (uint32_t)(at - subject->begin);
    return subject->token_edges[bit / 64] >> bit % 64 & 1;
}

/* Whether a regex's match lies between edges of tokens, if it must. An empty one need not. */
static inline bool sp_span_regex_has_edges(const sp_span_subject *subject, int32_t begin,
                                           int32_t end) {
    return !subject->token_edges || end <= begin ||
           (sp_span_is_token_edge(subject, begin) && sp_span_is_token_edge(subject, end));
}

SP_API sp_span_edge sp_span_edge_at(const sp_span_subject *subject, const char *at);

/* Annotations. */

static inline sp_span_meaning *sp_span_meaning_of(sp_span_subject *subject, uint32_t name) {
    sp_span_meaning *meaning = &subject->pattern->meanings[name];
    if (SP_UNLIKELY(meaning->stamp != subject->stamp))
        sp_span_find_meaning(subject, name);
    return meaning;
}

/* The first annotation of a type that begins at `at` or later, even beyond the subject. */
static inline sp_cursor sp_span_seek(sp_span_meaning *type, int32_t at) {
    sp_cursor recent = type->recent;
    if (SP_LIKELY(recent.leaf && recent.at > 0 && recent.leaf->spans[recent.at]->begin >= at &&
                  recent.leaf->spans[recent.at - 1]->begin < at))
        return recent;
    return sp_span_find_cursor(type, at);
}

/* Whether an annotation that begins in the subject also ends there, and existed at the start. */
static inline bool sp_span_is_visible(const sp_span_subject *subject, const sp_span *annotation) {
    return annotation->end <= subject->end && annotation->end >= annotation->begin &&
           annotation->serial <= subject->newest_serial;
}

static inline sp_value sp_span_field(sp_span_subject *subject, const sp_span *span, uint32_t name) {
    sp_vm *vm = subject->vm;
    sp_symbol symbol = sp_span_meaning_of(subject, name)->symbol;
    return symbol == SP_NO_SYMBOL ? SP_NULL : SP_GET(span, symbol);
}

/* What an element has matched, for its tests. */
typedef struct sp_span_found {
    int32_t begin, end;
    const sp_span *annotation; /* Or NULL. */
    sp_slice row;              /* Of a word list's term. */
} sp_span_found;

/* The number of the element's first test that fails, or -1 if they all pass. */
SP_API int32_t sp_span_failed_test(sp_span_subject *subject, const sp_span_element *element,
                                   const sp_span_found *found);

/* False for most annotations that lack the element's fixed text, by one branch that is easy to
 * predict. */
static inline bool sp_span_looks_alike(sp_span_subject *subject, const sp_span_element *element,
                                       const sp_span *annotation) {
    if (annotation->begin == annotation->end)
        return false;
    unsigned initial = (unsigned char)*sp_span_bytes(subject, annotation->begin);
    unsigned is_same_letter = ((initial ^ element->initial) & ~0x20U) == 0;
    unsigned is_short_enough = (uint32_t)(annotation->end - annotation->begin) <= element->longest;
    return (is_same_letter | initial >> 7) & is_short_enough;
}

/* Whether an annotation that begins in the subject matches an element of its type. */
static inline bool sp_span_fits(sp_span_subject *subject, const sp_span_element *element,
                                const sp_span *annotation) {
    if (!sp_span_is_visible(subject, annotation))
        return false;
    if (element->longest > 0 && !sp_span_looks_alike(subject, element, annotation))
        return false;
    if (element->tests.count == 0)
        return true;
    const sp_span_program *program = subject->program;
    const sp_span_test *test = &program->tests[element->tests.first];
    sp_value value =
        test->form == SP_TEST_EXACT ? sp_span_field(subject, annotation, test->name) : SP_NULL;
    if (SP_TAG(value) == SP_TAG_STRING) {
        const sp_string *string = SP_AS_STRING(value);
        sp_slice wanted = sp_span_text(program, program->constants[test->constants.first].text);
        if (string->size != wanted.size)
            return false;
        for (size_t i = 0; i < wanted.size; i++) /* Tags are too short to be worth a call. */
            if (string->bytes[i] != wanted.bytes[i])
                return false;
        if (element->tests.count == 1)
            return true;
    }
    sp_span_found found = {annotation->begin, annotation->end, annotation, {0}};
    return sp_span_failed_test(subject, element, &found) < 0;
}

/* The other elements. These functions look at neither edges nor tests. */

/* Where words in normal form end if they begin exactly at `at`, or NULL. */
SP_API const char *sp_span_words_end(sp_span_subject *subject, sp_slice words, bool caseless,
                                     const char *at);
/* Where a regular expression ends if it begins exactly at `at`, or SP_SPAN_NOWHERE. */
SP_API int32_t sp_span_regex_end(sp_span_subject *subject, uint32_t literal, int32_t at);

/* Where its first match from `from` on begins, or SP_SPAN_NOWHERE. */
SP_API int32_t sp_span_next_regex(sp_span_subject *subject, uint32_t literal, int32_t from,
                                  int32_t *end);

static inline sp_dictionary *sp_span_dictionary(const sp_span_subject *subject, uint32_t literal) {
    return sp_dictionary_literal(subject->vm, subject->pattern->literals[literal]);
}

/* The terms of a word list that begin at `at`, the longest first. They last until the next call. */
SP_API const sp_dictionary_term *sp_span_terms_at(sp_span_subject *subject, uint32_t literal,
                                                  int32_t at, size_t *count);
/* Finds the longest term at `found->begin` that ends at an edge no later than `found->end`, and its
 * first row that passes the element's tests. */
SP_API bool sp_span_find_term(sp_span_subject *subject, const sp_span_element *element,
                              sp_span_found *found);

/* Where matches might start: see span_starts.c. */

typedef struct sp_span_starts sp_span_starts;

SP_API sp_span_starts *sp_span_starts_new(sp_span_subject *subject, const sp_span_part *part);
/* The first position from `from` on where a match of the part might start, or SP_SPAN_NOWHERE.
 * `from` must never go back. */
SP_API int32_t sp_span_next_start(sp_span_subject *subject, sp_span_starts *starts, int32_t from);
/* The same for one word list, whose term starts at the edge of a word. */
SP_API int32_t sp_span_next_term(sp_span_subject *subject, uint32_t literal, int32_t from);

#endif
