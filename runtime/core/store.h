/* The document's annotations: an ordered index for each type. */
#ifndef SPANIEL_CORE_STORE_H
#define SPANIEL_CORE_STORE_H

#include "runtime/core/value.h"

/* Posts a span with no check of its range, as a reader does before the text is complete. */
SP_API void sp_post(sp_vm *vm, sp_span *span, sp_symbol type);

/* Sets both ends of a span that may be posted. */
SP_API void sp_span_move(sp_vm *vm, sp_span *span, int32_t begin, int32_t end);

/* Every annotation, ordered by `<` and then by posting, in scratch memory. */
SP_API sp_span **sp_annotations(sp_vm *vm, size_t *count);
SP_API size_t sp_annotation_count(const sp_vm *vm);
SP_API size_t sp_annotation_count_of(const sp_vm *vm, sp_symbol type);

#endif
