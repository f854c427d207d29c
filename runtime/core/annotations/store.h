/* The document's annotations: an ordered index for each type. */
#ifndef SPANIEL_CORE_STORE_H
#define SPANIEL_CORE_STORE_H

#include "runtime/core/annotations/index.h"
#include "runtime/core/values/builtins.h"

/* Each posting to a document takes a serial number, so annotations count even after removal. */
#define SP_MAX_ANNOTATIONS 0xFFFFFFFF

/* The indexes of one type. An annotation whose type was set to null is kept under SP_NO_SYMBOL. */
typedef struct SP_SPARSE sp_type_indexes {
    sp_index by_begin;
    sp_index by_end;     /* Built when `preceding` first asks. */
    uint32_t open_loops; /* Loops that are walking either index. */
    sp_symbol previous;  /* The type that came into use before this one. */
    /* Posting needs nothing but an append to `by_begin`: there is no other index, no open loop and
     * nothing to explain. Whatever ends that clears it, and the next slow posting sets it again. */
    bool can_append;
} sp_type_indexes;

typedef struct SP_SPARSE sp_store {
    sp_type_indexes *by_type; /* Indexed by the symbol of the type. */
    uint32_t capacity;
    uint32_t type_count; /* The types in use, which are chained from `newest`. */
    sp_symbol newest;
    sp_type_indexes every_type; /* Built when `subspans` first asks. */
    sp_query *queries;          /* The innermost loop. */
    uint32_t count, serial;
    bool may_be_invalid; /* Some annotation may be untyped or out of range. */
} sp_store;

/* Posts a span with no check of its range, as a reader does before the text is complete. */
SP_API void sp_post(sp_vm *vm, sp_span *span, sp_symbol type);

/* The same before the program runs, for a span that is typed, not posted and in the text. */
SP_API void sp_post_valid(sp_vm *vm, sp_span *span);

/* Sets both ends of a span that may be posted. */
SP_API void sp_span_move(sp_vm *vm, sp_span *span, int32_t begin, int32_t end);

/* Every annotation, ordered by `<` and then by posting, in scratch memory. */
SP_API sp_span **sp_annotations(sp_vm *vm, size_t *count);
SP_API size_t sp_annotation_count_of(const sp_vm *vm, sp_symbol type);

/* Steps through the types that the document has had, from `*position` = 0. The latest comes first.
 * SP_NO_SYMBOL may be among them, and so may a type whose annotations have all been removed. */
SP_API bool sp_store_next_type(const sp_vm *vm, uint32_t *position, sp_symbol *type);

/* Under `note_lines`: which of the program's lines posted the span. -1 if none did. */
SP_API int32_t sp_posting_line(sp_vm *vm, const sp_span *span);

/* For a search that changes no annotation. NULL if the document has never had the type. */
SP_API sp_index *sp_store_index(sp_vm *vm, sp_symbol type);

/* Changes the type of a span that may be posted. */
SP_API void sp_span_relabel(sp_vm *vm, sp_span *span, sp_symbol type);

/* Tells the open loops that an annotation is about to be added or removed. */
SP_API void sp_query_warn_loops(sp_vm *vm, const sp_span *span);

/* Fails if an annotation is untyped or out of range. It looks at each, so see `may_be_invalid`. */
SP_API void sp_store_check(sp_vm *vm);
SP_API void sp_store_reset(sp_store *store);

#endif
