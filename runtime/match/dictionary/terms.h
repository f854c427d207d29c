/* The terms of a dictionary at one position, for `@"file"` in rules.
 *
 * `lookup` keeps only the longest term and its first row. A rule may need any of them: with the
 * terms `New York` and `New York Times`, the pattern `@"places.csv" 'Times'` takes the shorter one.
 *
 * Positions are byte offsets into the document's text. Case is ignored, as `lookup` ignores it. */
#ifndef SPANIEL_MATCH_DICTIONARY_TERMS_H
#define SPANIEL_MATCH_DICTIONARY_TERMS_H

#include "runtime/core/memory/buffer.h"
#include "runtime/match/dictionary/lookup.h"

/* Where a term may end. Each choice includes the ones above it. */
typedef enum sp_term_ends {
    SP_ENDS_AT_WORD_EDGE,
    SP_ENDS_AT_DIGIT_CHANGE, /* Also between a digit and a letter, in either order. */
    SP_ENDS_ANYWHERE         /* For a caller with edges of its own, such as those of tokens. */
} sp_term_ends;

/* One row of a term that the text spells. The row lasts as long as the machine. */
typedef struct sp_dictionary_term {
    sp_slice row;
    uint32_t end;
} sp_dictionary_term;

/* Appends an sp_dictionary_term to `terms` for each row of each term that starts at `begin` and
 * ends no later than `limit`. Longer terms come first, and the rows of one term are in the order of
 * the list. The caller decides where terms may start: `begin` is taken for an edge, even inside a
 * word. */
SP_API void sp_dictionary_terms_at(sp_vm *vm, sp_dictionary *dictionary, uint32_t begin,
                                   uint32_t limit, sp_term_ends ends, sp_buffer *terms);

/* Skips text in which no term starts. Gives the first edge of a word, from `from` on, at which
 * sp_dictionary_terms_at may find something; or `limit`. `from` itself counts as an edge. The time
 * is in proportion to the text skipped. `ends` cannot be SP_ENDS_ANYWHERE. */
SP_API uint32_t sp_dictionary_next_start(sp_vm *vm, sp_dictionary *dictionary, uint32_t from,
                                         uint32_t limit, sp_term_ends ends);

/* The text of a field in a row: `_entry`, or one named after a column. Its `bytes` are NULL if the
 * field would be null. */
SP_API sp_slice sp_dictionary_cell(sp_vm *vm, sp_dictionary *dictionary, sp_slice row,
                                   sp_symbol field);
/* Sets the fields that `lookup` gives a match: `_entry`, and one for each column. */
SP_API void sp_dictionary_set_fields(sp_vm *vm, sp_dictionary *dictionary, sp_slice row,
                                     sp_span *match);

#endif
