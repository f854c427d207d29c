/* Cuts text into words and marks, and tells how nearly it resembles a rule's quoted words. */
#ifndef SPANIEL_HOST_LIKENESS_H
#define SPANIEL_HOST_LIKENESS_H

#include "runtime/host/why/explain.h"

/* A run of letters, a run of digits, or any other character but white space. */
typedef struct sp_lexeme {
    int32_t begin, end; /* Equal if no text is left. */
    bool is_word;
} sp_lexeme;

/* The first lexeme between two offsets of the document. */
SP_API sp_lexeme sp_lexeme_after(const sp_document_text *text, int32_t at, int32_t end);
SP_API bool sp_is_digit_at(const sp_document_text *text, int32_t at);

/* What a test saw: the text of the field, until `vm->work` is next used. It has no bytes if there
 * is no such field. */
SP_API sp_slice sp_tested_value(sp_vm *vm, const sp_rule_test *test, const sp_rule_trial *trial);
/* The quoted value of a test for equality that differs from what it saw only by case or by a few
 * edits. It is empty if there is none. */
SP_API sp_slice sp_test_value_like(sp_vm *vm, const sp_rule_test *test, const sp_rule_trial *trial);
/* Whether two texts differ at most in case, accents, punctuation and spacing. */
SP_API bool sp_have_same_letters(sp_slice left, sp_slice right);

/* Where a regular expression's match from `at` would end if case were ignored; `at` if nowhere. */
SP_API int32_t sp_caseless_match_end(const sp_rule_search *search, sp_slice source, int32_t at);

typedef struct sp_likeness {
    sp_cause cause; /* SP_CAUSE_VARIANT, SP_CAUSE_SPELLING or SP_CAUSE_OTHER_WORD. */
    int32_t end;    /* Where the text that stands for the phrase ends. */
    sp_bounds culprit;
    sp_slice wanted_word;
    size_t equal_size; /* Bytes in the words that agree. */
} sp_likeness;

/* Whether the text from `at` on resembles the phrase. */
SP_API bool sp_resembles(const sp_document_text *text, int32_t at, int32_t end, sp_slice phrase,
                         sp_likeness *likeness);

#endif
