/* The span that a pattern is matched over, and what each kind of element finds in it.
 * Positions are code-point offsets into the document. */
#ifndef SPANIEL_MATCH_SPAN_SUBJECT_H
#define SPANIEL_MATCH_SPAN_SUBJECT_H

#include "runtime/match/span_pattern.h"

/* A position past every other, for what is not found. */
#define SP_SPAN_NOWHERE INT32_MAX

typedef struct sp_span_subject {
    sp_vm *vm;
    sp_span_pattern *pattern;
    int32_t begin, end;
    const char *first, *limit;  /* The same, as bytes. */
    int32_t gap_begin, gap_end; /* The last run of white space that was skipped. */
} sp_span_subject;

/* Starts a search: resets all that the pattern keeps for one. */
SP_API void sp_span_subject_open(sp_span_subject *subject, sp_vm *vm, sp_span_pattern *pattern,
                                 int32_t begin, int32_t end);

/* Where the white space after `at` ends, and where that before it begins. */
SP_API int32_t sp_span_gap_end(sp_span_subject *subject, int32_t at);
SP_API int32_t sp_span_gap_begin(const sp_span_subject *subject, int32_t at);

/* The first annotation of a type that begins at `at` or later, even beyond the subject. */
SP_API sp_cursor sp_span_seek(sp_span_type *type, int32_t at);
/* Whether an annotation passes the tests of an element. */
SP_API bool sp_span_passes(const sp_span_subject *subject, const sp_span_element *element,
                           const sp_span *annotation);

/* The same for any annotation that begins in the subject. Most are turned away at a glance, with
 * one branch that is easy to predict. */
static inline bool sp_span_fits(const sp_span_subject *subject, const sp_span_element *element,
                                const sp_span *annotation) {
    if (annotation->end > subject->end || annotation->end < annotation->begin)
        return false;
    if (element->longest > 0) {
        if (annotation->begin == annotation->end)
            return false;
        const sp_document_text *text = &subject->vm->text;
        unsigned char initial = (unsigned char)text->bytes[sp_text_byte(text, annotation->begin)];
        unsigned alike = (((initial ^ element->initial) & ~0x20) == 0) | initial >> 7;
        if (!(alike & ((uint32_t)(annotation->end - annotation->begin) <= element->longest)))
            return false;
    }
    return element->test_count == 0 || sp_span_passes(subject, element, annotation);
}

/* Where the element ends if it begins exactly at `at`, or SP_SPAN_NOWHERE. */
SP_API int32_t sp_span_words_end(const sp_span_subject *subject, const sp_span_element *element,
                                 int32_t at);
SP_API int32_t sp_span_regex_end(const sp_span_subject *subject, const sp_span_element *element,
                                 int32_t at);

/* The first position from `from` on where a match of the part might start, or SP_SPAN_NOWHERE.
 * For each part, `from` must never go back. */
SP_API int32_t sp_span_next_start(const sp_span_subject *subject, sp_span_part *part, int32_t from);

#endif
