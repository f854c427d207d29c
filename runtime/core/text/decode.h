/* Turns the bytes of a file, as people save them, into valid UTF-8 with no byte order mark. Line
 * ends are kept. This needs no machine, so programs and word lists pass through it too. */
#ifndef SPANIEL_CORE_DECODE_H
#define SPANIEL_CORE_DECODE_H

#include "runtime/core/memory/buffer.h"
#include "runtime/core/text/utf8_scan.h"

typedef enum sp_encoding {
    SP_ENCODING_UNKNOWN, /* To be found out from the bytes. */
    SP_ENCODING_UTF8,
    SP_ENCODING_UTF16, /* In the byte order that the bytes suggest. */
    SP_ENCODING_UTF16_LE,
    SP_ENCODING_UTF16_BE,
    SP_ENCODING_UTF32,
    SP_ENCODING_UTF32_LE,
    SP_ENCODING_UTF32_BE,
    SP_ENCODING_WINDOWS_1252,
    SP_ENCODING_LATIN1,
    SP_ENCODING_LATIN9,
    SP_ENCODING_WINDOWS_1251,
    SP_ENCODING_MAC_ROMAN,
    SP_ENCODING_ICONV /* Any other, which the system's iconv converts. */
} sp_encoding;

/* A built-in encoding by its name, ignoring case, `-` and `_`; else SP_ENCODING_UNKNOWN. */
SP_API sp_encoding sp_encoding_named(const char *name, size_t size);

/* Whether the encoding is built in, or iconv knows it. */
SP_API bool sp_encoding_exists(const char *name);
/* Adds a phrase that says which encodings exist here, such as "any name that `iconv -l` lists". */
SP_API void sp_describe_encodings(sp_buffer *out);

enum {
    SP_ENCODING_NAME_SIZE = 64,
    /* How many bytes a decoder can hold back from one piece for the next. */
    SP_DECODER_HELD_SIZE = 128
};

/* Looks at the start of a file for a declaration of its encoding, and copies the name if there is
 * one. False if it needs to see more of the file. */
typedef bool sp_declaration_finder(sp_slice start, char name[SP_ENCODING_NAME_SIZE]);

/* The decoding of one file. It starts as zero, but for the first three members. */
typedef struct SP_SPARSE sp_decoder {
    const char *named; /* The encoding that the user named, or NULL. */
    sp_declaration_finder *find_declaration;
    uint64_t lines_before; /* Line ends in the text that the caller has taken out of its buffer. */

    sp_encoding encoding;
    const char *refusal; /* What the file is if it cannot be read, as "a PDF file"; else NULL. */
    bool guessed;        /* The text was not UTF-8, so it is being read as Windows-1252. */
    uint64_t strays;     /* Invalid sequences, each read as U+FFFD. */
    uint64_t first_stray_line, first_stray_byte; /* Both count from 1. */

    /* The rest is private. */
    bool started;
    uint64_t offset;                   /* Of the current piece in the file. */
    uint64_t valid_utf8, invalid_utf8; /* The multibyte sequences of each kind so far. */
    char name[SP_ENCODING_NAME_SIZE];  /* The named or declared encoding, if it is not built in. */
    void *converter;                   /* Its iconv_t, or NULL. */
    bool restores_ascii;               /* See decoder/iconv.c. */
    char held[SP_DECODER_HELD_SIZE];   /* The end of the last piece, such as half a character. */
    uint8_t held_size;
} sp_decoder;

/* Decodes in place what `text` holds from byte `start` on, which is the next piece of a file; for a
 * whole file, `start` is 0 and `last` is true. Valid UTF-8 is not copied. False if the file is
 * refused, or if `text` has failed for want of memory. */
SP_API bool sp_decode(sp_decoder *decoder, sp_buffer *text, size_t start, bool last);
/* Frees a decoder that will not get its last piece. For any other it does nothing. */
SP_API void sp_decoder_close(sp_decoder *decoder);
/* Decodes the first bytes of a file in place, for a look at them. `named` may be NULL. */
SP_API bool sp_decode_sample(const char *named, sp_buffer *sample);

/* Whether the file was said to be in an encoding that does not exist here. */
SP_API bool sp_decoder_lacks_encoding(const sp_decoder *decoder);
/* Adds a phrase with no newline: why the file was refused, or else how its text was altered. False
 * if there is nothing to say. */
SP_API bool sp_decoder_explain(const sp_decoder *decoder, sp_buffer *out);

/* Reads and decodes a whole file into the empty buffer `text`. Adds a phrase to `message` that does
 * not name the file: on failure the cause, and on success any warning. */
SP_API bool sp_read_text_file(const char *path, size_t max_size, sp_buffer *text,
                              sp_buffer *message);
/* The same with a decoder that the caller has set up. */
SP_API bool sp_decode_file(sp_decoder *decoder, const char *path, size_t max_size, sp_buffer *text,
                           sp_buffer *message);

#endif
