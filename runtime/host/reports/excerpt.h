/* Pieces of a document as reports show them: on one line, and of a bounded length. */
#ifndef SPANIEL_HOST_EXCERPT_H
#define SPANIEL_HOST_EXCERPT_H

#include "runtime/host/formats/format.h"

/* Adds a range in brackets, with some context on each side: `...raised to [2.5 mg] daily`. The
 * middle of a long range becomes " ... ". */
SP_API void sp_add_excerpt(sp_buffer *out, const sp_document_text *text, int32_t begin,
                           int32_t end);
/* The same, with only whole words of the range's own lines as context. */
SP_API void sp_add_line_excerpt(sp_buffer *out, const sp_document_text *text, int32_t begin,
                                int32_t end);
/* Adds the document's file, and its line if the file has several documents. */
SP_API void sp_add_document_place(sp_buffer *out, const sp_document *document);
/* Adds any text in quotation marks, cut short if it is long. */
SP_API void sp_add_quoted(sp_buffer *out, sp_slice text);
/* Adds a piece of the program, with each run of white space as one space, cut short if it is long.
 */
SP_API void sp_add_source(sp_buffer *out, sp_slice source);
/* Adds `file:line: ` and then that line. */
SP_API void sp_add_source_line(sp_buffer *out, const sp_line *line);
/* The same for the first line of a rule, numbered within the program. */
SP_API void sp_add_rule_source(sp_buffer *out, const sp_program *program, uint32_t rule);
/* Adds a field's value as tests see it: a span's text, or else what `print` shows. */
SP_API void sp_add_field_text(sp_vm *vm, sp_buffer *out, sp_value value);

static inline const sp_line *sp_site_line(const sp_program *program, uint32_t site) {
    return &program->lines[program->sites[site].line];
}

#endif
