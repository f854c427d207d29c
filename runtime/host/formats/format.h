/* What a format is, and what its reader and its writer are given.
 *
 *     input --split--> record --read--> machine --program--> machine --write--> bytes
 *            in turn           in a worker, under sp_protect: any step may call sp_fail
 *
 * The bytes of all documents then go out in input order, between the file's opening and closing. */
#ifndef SPANIEL_FORMATS_FORMAT_H
#define SPANIEL_FORMATS_FORMAT_H

#include "runtime/core/memory/table.h"
#include "runtime/core/vm.h"
#include "runtime/host/formats/input.h"

typedef struct sp_format sp_format;

/* What the command line says to readers and writers. */
typedef struct SP_SPARSE sp_format_options {
    const char *text_field;   /* --text-field, or NULL. */
    const char *const *types; /* --types; every type if there are none. */
    size_t type_count;
    bool no_fields;
    bool scoring; /* `eval`: annotations have verdicts. */
    bool color;   /* The documents may hold terminal colours. */
    const char *program_name;
} sp_format_options;

/* One document's part of an input. All its text is valid UTF-8, has no final NUL, and lasts until
 * the document is written, so a machine may borrow it. */
typedef struct SP_SPARSE sp_record {
    const sp_format *format;
    const char *file; /* As the user named it, or "<stdin>". */
    const char *path; /* To find files beside it by; NULL for standard input. */
    uint64_t line;    /* Where `content` starts, from 1. */
    uint64_t number;  /* Its place among the file's records, from 1. */
    uint64_t state;   /* The splitter's state just after it took the record. */
    sp_slice content;
    sp_slice header;    /* The input's preamble. */
    sp_slice companion; /* The whole companion file, if the format has one. */
} sp_record;

/* A document on its way through a worker. Its buffers start empty, and the host checks them for
 * want of memory. */
typedef struct SP_SPARSE sp_document {
    sp_vm *vm;
    const sp_format_options *options;
    const sp_record *record;

    /* For the reader. */
    uint64_t line;   /* Where it has got to: a failure or a warning is reported at this line. */
    uint64_t column; /* Where in that line the XML is malformed, from 1; 0 if it is not known. */
    /* The record is a string in a program. It has no prolog or root element, and the caller shows
     * the place of an error, so the message names no line, column or option. */
    bool is_quoted;
    bool lacks_gold; /* The file says that nobody has annotated it, so `eval` leaves it out. */
    sp_buffer text;  /* To build the text in, if it is no slice of the record. */

    /* For the writer. */
    sp_buffer *out;
    sp_buffer companion_text; /* What the companion file is to hold. */
    sp_buffer notes;          /* Lines for `summarize`, each ending in a newline. */
    bool several;             /* As in sp_stream. */

    /* For the host. */
    sp_table *tallies;
    size_t drain_size;
    void (*drain)(struct sp_document *document);
    void *context;
} sp_document;

/* An output file as a whole. */
typedef struct sp_stream {
    const sp_format_options *options;
    sp_buffer *out;
    bool several; /* With SP_FORMAT_WRAPS_SEVERAL: the input is not exactly one document. */
} sp_stream;

enum SP_SPARSE {
    /* A file holds one document, so several need `-o FOLDER`, and get a file each. */
    SP_FORMAT_SINGLE = 1,
    /* The writer needs `several`, for which the host reads one record ahead. */
    SP_FORMAT_WRAPS_SEVERAL = 2,
    /* A document a line or row: the default output is jsonl, and messages name the line. */
    SP_FORMAT_ROWS = 4,
    /* The writer shows the line that posted each annotation, so the host sets `note_lines`. */
    SP_FORMAT_SHOWS_SOURCE = 8,
    /* The writer gives the input's own form, so the host puts the input's header before it. */
    SP_FORMAT_KEEPS_FORM = 16,
    /* The annotator was built without this format, and knows only its name and extensions. */
    SP_FORMAT_LEFT_OUT = 32,
    /* The writer starts each document with a comma, which the host drops from a file's first. */
    SP_FORMAT_SEPARATED = 64,
    /* Its output would look right with a type misspelt in --types, so that is an error. */
    SP_FORMAT_INSISTS_ON_TYPES = 128
};

/* Every member but `name` may be left out. */
struct SP_SPARSE sp_format {
    const char *name;
    /* In lower case, with spaces between them, as ".xml .tml". Written files get the first. */
    const char *extensions;
    uint32_t flags;

    /* Such a format holds no documents of its own, but a file of another: `notes.jsonl.gz`. */
    const sp_compression *compression;

    /* The extension of a second file with the same stem, which the host reads and writes along with
     * the first, and which a walk through a folder does not take for a document. */
    const char *companion_extension;
    /* Finds the encoding that a file declares. The reader gets UTF-8 whatever that is. */
    sp_declaration_finder *find_encoding;
    /* Given the start of an `.xml` or `.json` file: whether it is really in this format. */
    bool (*claims)(sp_slice start);
    /* Given the name and start of any file met in a folder: whether it is one that comes with this
     * format's documents but is none itself, such as a type system. */
    bool (*is_auxiliary)(const char *name, sp_slice start);

    /* Takes the next record, or gives false at the end. Without it, a file is one record. */
    bool (*split)(sp_input *input, const sp_format_options *options);
    /* Calls sp_vm_set_text once, before or after it posts the record's annotations with sp_post,
     * and only then sets the fields of `vm->document`. The host checks the annotations' ranges. */
    void (*read)(sp_document *document);

    void (*write_opening)(sp_stream *stream);
    void (*write)(sp_document *document);
    void (*write_closing)(sp_stream *stream);
    /* Whether the writer can take documents that were read in that format. Without it, any will do.
     */
    bool (*accepts)(const sp_format *input);

    /* A file beside the output that describes all its documents, and the function that writes it
     * from the distinct lines of their `notes`, sorted by their bytes. */
    const char *summary_name;
    const char *summary_start; /* A file that starts otherwise is the user's, and is kept. */
    void (*summarize)(const sp_slice *notes, size_t count, sp_buffer *out);
};

/* Every format, in the order of --help, and then NULL. The first with an extension owns it.
 * The format NAME is the object sp_NAME_format. With --formats, the compiler writes a list of its
 * own, in which each format that is not named has the flag SP_FORMAT_LEFT_OUT. */
extern const sp_format *const sp_formats[];
extern const sp_format sp_none_format;

static inline bool sp_format_is_left_out(const sp_format *format) {
    return (format->flags & SP_FORMAT_LEFT_OUT) != 0;
}

/* Why the annotator cannot use a format such as gzip, or NULL if it can. */
static inline const char *sp_compression_absence(const sp_format *format) {
    if (sp_format_is_left_out(format))
        return "this annotator was built without that format; add it to --formats";
    if (format->compression != NULL)
        return format->compression->absence;
    return NULL;
}

/* The formats that are not left out, from index 0 until NULL. */
SP_API const sp_format *sp_format_at(size_t index);
/* NULL if there is none. The format may be one that is left out. */
SP_API const sp_format *sp_format_named(const char *name);
/* The same by extension, in any letter case. `notes.jsonl.gz` is jsonl. */
SP_API const sp_format *sp_format_of_path(const char *path);
/* The format gzip, which may be left out, if there is a path and it ends in `.gz`. Otherwise
 * it is `none`. */
SP_API const sp_format *sp_wrapper_of_path(const char *path);
/* Where the extension starts, as `.jsonl` or `.jsonl.gz` does; or the path's end. */
SP_API const char *sp_path_extension(const char *path);

/* Warns at the record's file and `document->line`. */
SP_API void sp_document_warn(sp_document *document, const char *format, ...) SP_PRINTF(2, 3);

/* Counts what a format cannot hold. The run ends with one warning for each `what`, as in
 * "warning: iob cannot hold overlapping annotations; left out: 12". A count of 0 does nothing. */
SP_API void sp_document_tally(sp_document *document, const char *what, uint64_t count);

/* Adds what identifies a document that has no `id`: its file, and for one of several its number. */
SP_API void sp_document_name(const sp_document *document, sp_buffer *out);

/* What `vm->work` holds, until it is next used. Fails if it lacked memory. */
SP_API sp_slice sp_work_text(sp_vm *vm);
/* A copy in scratch memory. */
SP_API sp_slice sp_scratch_text(sp_vm *vm, sp_slice text);

/* The key or column that holds the text. */
static inline const char *sp_text_field(const sp_format_options *options) {
    return options->text_field != NULL ? options->text_field : "text";
}

/* Lets the host send on and empty `out` if it has grown long. A writer calls this between
 * annotations, and only once nothing but want of memory can make it fail. */
static inline void sp_document_drain(sp_document *document) {
    if (SP_UNLIKELY(document->out->size >= document->drain_size))
        document->drain(document);
}

/* Under `eval`, a writer sees the program's annotations and the gold ones that it missed. */
typedef enum sp_verdict { SP_UNSCORED, SP_HIT, SP_MISS, SP_FALSE_ALARM } sp_verdict;
SP_API sp_verdict sp_span_verdict(sp_vm *vm, const sp_span *span);
SP_API void sp_span_set_verdict(sp_vm *vm, sp_span *span, sp_verdict verdict);
/* Why the program missed the span, in whole lines; or no bytes. */
SP_API sp_slice sp_span_reason(sp_vm *vm, const sp_span *span);
SP_API void sp_span_set_reason(sp_vm *vm, sp_span *span, sp_slice reason);

#endif
