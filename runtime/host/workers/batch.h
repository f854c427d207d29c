/* The unit of work: some documents that follow each other in the input, and all that comes of them.
 * The feed fills a batch, one worker runs it, and it is delivered when those before it have been.
 */
#ifndef SPANIEL_HOST_BATCH_H
#define SPANIEL_HOST_BATCH_H

#include "runtime/host/files/sources.h"
#include "runtime/host/reports/names.h"

/* A record, as places in the batch's `text`. */
typedef struct sp_batch_record {
    uint64_t line, number, state;
    size_t start, size, header_start, header_size;
    bool too_large; /* So its text is not kept. */
} sp_batch_record;

typedef enum SP_SPARSE sp_piece_kind {
    SP_PIECE_PRINTED,
    SP_PIECE_MESSAGE,
    SP_PIECE_FAILURE,      /* The message about a document or file that is left out. */
    SP_PIECE_FINDING,      /* For the command: see sp_command. */
    SP_PIECE_HEADER,       /* Goes before the documents of a source that keeps its form. */
    SP_PIECE_DOCUMENT,     /* Some or all of the bytes of one or more. */
    SP_PIECE_NOTES,        /* For the format's summary. */
    SP_PIECE_FILE_END,     /* Ends a document that is a file of its own, with its companion. */
    SP_PIECE_SOURCE_END,   /* Has no bytes. */
    SP_PIECE_FATAL_FAILURE /* The message about a document that failed when partly delivered. */
} sp_piece_kind;

/* The next `size` bytes of the batch's `out`. */
typedef struct sp_piece {
    sp_piece_kind kind;
    size_t size;
    const sp_source *source;
    uint64_t number; /* The record's. */
} sp_piece;

typedef struct sp_counts {
    uint64_t documents, failures;
    uint64_t bytes; /* Of the input's records. */
} sp_counts;

typedef struct SP_SPARSE sp_batch {
    uint64_t sequence;
    bool done;

    /* Either whole files, which the worker reads, or records of one source. */
    const sp_source *source;
    size_t file_count;
    uint64_t bytes_before; /* The size of all the documents in earlier batches. */
    sp_buffer records, text;
    bool several; /* As in sp_stream. */
    bool starts_source, ends_source;
    sp_buffer header;         /* The source's, in the batch that starts it. */
    sp_buffer warning, error; /* Lines about the source, in the batch that ends it. */

    sp_buffer out, pieces;
    size_t marked; /* How much of `out` the pieces cover. */
    sp_table tallies;
    sp_names names;
    sp_counts counts;
} sp_batch;

/* Makes a piece of what `out` has gained since the last one. */
SP_API void sp_batch_mark(sp_batch *batch, sp_piece_kind kind, const sp_source *source,
                          uint64_t number);
/* Whether any part of it lacked memory. */
SP_API bool sp_batch_failed(const sp_batch *batch);
/* Forgets the results, once they are delivered. */
SP_API void sp_batch_clear_results(sp_batch *batch);
/* Makes it ready to be filled again, and gives back memory beyond what a usual batch needs. */
SP_API void sp_batch_clear(sp_batch *batch);
SP_API void sp_batch_free(sp_batch *batch);

#endif
