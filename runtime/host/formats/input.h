/* A file or pipe, seen through a window of decoded text that a splitter cuts into records.
 *
 * A splitter looks at `bytes`, asks for more until it sees where a record ends, skips what lies
 * between records, and takes the record. It has no machine and runs one thread at a time, so it
 * should do as little as it can, and leave malformed text for the parser to report. */
#ifndef SPANIEL_FORMATS_INPUT_H
#define SPANIEL_FORMATS_INPUT_H

#include "runtime/core/text/decode.h"
#include "runtime/core/text/lines.h"

/* How many of something were left out. See sp_document_tally. */
typedef struct sp_tally {
    const char *what;
    uint64_t count;
} sp_tally;

typedef struct sp_input sp_input;

/* How the files of a format such as gzip are read and written. */
typedef struct sp_compression {
    const char *absence; /* Why this annotator cannot use it; then the rest is NULL. */
    /* As sp_input_read_raw, but gives the inflated bytes. It keeps its state in `inflater`. */
    size_t (*inflate)(sp_input *input, char *bytes, size_t size);
    /* Writes the next piece of a file. `*state` starts as NULL. Gives 0 or an error number. */
    int (*deflate)(void **state, int descriptor, sp_slice text, bool is_last);
    void (*close)(void *state);
} sp_compression;

struct SP_SPARSE sp_input {
    const char *bytes; /* The window: valid UTF-8, from the first byte not yet skipped or taken. */
    size_t size;
    uint64_t line; /* Of the window's start, from 1. */

    /* For the splitter, and zero at first. */
    uint64_t state;
    sp_buffer preamble; /* Goes with every record taken, as a CSV file's first row must. */
    sp_tally left_out;  /* What was skipped that no record's parser will see. */

    /* For the owner. */
    int descriptor;
    const sp_compression *compression; /* NULL for a plain file. */
    void *inflater;
    size_t max_record;
    sp_decoder decoder;
    sp_buffer buffer;
    uint64_t bytes_read; /* After inflating, so that the limits apply to that size. */
    sp_slice taken;
    uint64_t taken_line;
    bool took_line;    /* The last record was taken as a line. */
    bool after_return; /* The last byte dropped was a CR. */
    bool ended;        /* The window holds all that is left. */
    bool overflowed;   /* A record outgrew `max_record`. */
    sp_buffer error;   /* Why the rest cannot be read. */
    int error_number;  /* Of the call that failed, if the system is the cause. */
    /* Called before each read, if it is set. False ends the input. */
    bool (*before_reading)(void *context, int descriptor);
    void *context;
};

/* Makes the window longer, which may move it. False at the end of the input; also after an error or
 * at --max-document, and then the owner discards whatever is taken next. */
SP_API bool sp_input_more(sp_input *input);

/* Finds the line that starts `*at` bytes into the window, reading more as needed, and moves `*at`
 * past its LF, CRLF or CR. `line` lacks the line end, and lasts until the window moves. */
SP_API bool sp_input_line(sp_input *input, size_t *at, sp_slice *line);

/* Drops the window's first `size` bytes. */
SP_API void sp_input_skip(sp_input *input, size_t size);
/* Makes the window's first `size` bytes the next record. Only sp_input_skip may follow before the
 * splitter returns. */
SP_API void sp_input_take(sp_input *input, size_t size);
/* Makes the window's first line, with its end, the next record. */
SP_API bool sp_input_take_line(sp_input *input);
/* The same, if sp_input_line has already found that the line and its end have `size` bytes. */
SP_API void sp_input_take_line_of(sp_input *input, size_t size);
/* Gives up on the rest of the input, with a message for the window's first line. */
SP_API void sp_input_fail(sp_input *input, const char *format, ...) SP_PRINTF(2, 3);
/* The same for a call that has failed, or with ENOMEM for want of memory. */
SP_API void sp_input_fail_system(sp_input *input, int error_number);

/* For a compression. Reads up to `size` bytes of the file as they are, and gives their number. That
 * is 0 if the input has ended or failed, or if a signal interrupted the call. */
SP_API size_t sp_input_read_raw(sp_input *input, char *bytes, size_t size);

/* For the owner. Makes about the first `size` bytes of a new input the window. */
SP_API void sp_input_sample(sp_input *input, size_t size);
/* Reads and decodes all that is left, as one piece. */
SP_API void sp_input_read_all(sp_input *input);
/* After an overflow, drops the rest of the record if it is a line. False if it is not. */
SP_API bool sp_input_recover(sp_input *input);
/* Whether the input was refused because it is not text. */
SP_API bool sp_input_is_binary(const sp_input *input);
/* Adds why the input was refused, or how decoding altered it. False if there is nothing to say. */
SP_API bool sp_input_explain_decoding(const sp_input *input, sp_buffer *out);
/* Frees the buffers, and leaves the descriptor open. */
SP_API void sp_input_free(sp_input *input);

#endif
