/* One run of a program over its inputs, and the parts that carry it out.
 *
 *     sources --feed--> batches --workers--> batches --delivery--> sink and console
 *             one thread         all threads            in input order
 *
 * The feed cuts the input into batches of documents. A worker runs the program on each document of
 * a batch, and keeps what it writes and prints in the batch. Delivery passes that on once all
 * earlier batches have gone, so the number of threads never shows in the output. The workers take
 * turns at feeding and delivering, and the calling thread only watches them. */
#ifndef SPANIEL_HOST_RUN_H
#define SPANIEL_HOST_RUN_H

#include "runtime/host/reports/unknown_names.h"
#include "runtime/host/system.h"
#include "runtime/host/workers/batch.h"
#include "runtime/match/rules/rule_observer.h"

typedef struct sp_run sp_run;
typedef struct sp_worker sp_worker;

/* What sets `eval`, `why` or `test` apart from a plain run. The run names no command's code, so
 * an annotator that is emitted holds none of it. */
typedef struct SP_SPARSE sp_command {
    sp_command_kind kind;
    const char *synopsis; /* For --help: the operands, and then what the command does. */
    /* Runs the documents and reports on them. Gives an exit code. */
    int (*carry_out)(sp_run *run);
    bool is_repeated; /* More runs follow in this process, so this one must not end it. */

    /* The rest may be NULL. */
    const sp_option *own_options; /* Ended by one with no name. */
    const sp_format *format;      /* The output's, if neither --to nor -o names one. */
    /* Called by a worker once a document is read. False leaves the document out. */
    bool (*before_program)(sp_worker *worker);
    /* Called by a worker between the program and the writer. */
    void (*after_program)(sp_worker *worker);
    /* Receives each piece of the kind SP_PIECE_FINDING, in input order. */
    void (*take_finding)(sp_run *run, sp_slice finding);
    /* Adds a worker's `findings` to the run's and frees them, once its thread has ended. */
    void (*collect)(sp_worker *worker);
} sp_command;

/* An output file while it is written under a temporary name. A device or a pipe has none. */
typedef struct SP_SPARSE sp_draft {
    int descriptor; /* -1 while it is closed. */
    sp_buffer path;
    sp_buffer temporary; /* Empty unless such a file exists. */
    bool needs_sync;
    const sp_compression *compression; /* NULL for a plain file. */
    void *deflater;
} sp_draft;

/* Where the documents are written: standard output, one file, or the files of a folder. */
typedef struct SP_SPARSE sp_sink {
    const sp_format *format;
    bool is_folder;
    sp_table targets; /* In a folder: the path of each source's file, with the source. */
    sp_table notes;
    sp_buffer path;

    /* Held while a draft appears or disappears, so that a signal finds all of them. */
    pthread_mutex_t lock;
    sp_draft draft, companion;

    /* The file that is being written. */
    sp_buffer pending;
    const sp_source *source; /* Of its latest bytes. */
    sp_buffer shared_header;
    bool several;       /* As in sp_stream. */
    bool has_open_line; /* Its last line is unfinished. */
    bool begun, has_documents, has_failures;
} sp_sink;

/* How far the input has been read. */
typedef struct SP_SPARSE sp_feed {
    size_t next; /* The source that is open, or is to be. */
    bool is_open;
    sp_input input;
    uint64_t record_count;
    uint64_t
        bytes; /* The size of the documents so far. A whole file counts only if it is regular. */
    bool several;
} sp_feed;

typedef enum sp_stage { SP_STAGE_IDLE, SP_STAGE_READ, SP_STAGE_RUN, SP_STAGE_WRITE } sp_stage;

struct SP_SPARSE sp_worker {
    sp_rule_observer observer; /* For --stats. It comes first, so that it leads to the worker. */
    sp_run *run;
    pthread_t thread;
    size_t batch_length; /* How many documents it takes at once. */

    sp_batch *batch;
    size_t delivered_size; /* Bytes of its results that have gone ahead. */
    const sp_source *source;
    uint64_t bytes_before; /* As in sp_batch, for the document. */
    sp_input input, companion_input;
    sp_document document;
    bool partly_delivered; /* Some of the document has been written, and cannot be taken back. */
    bool is_left_out;      /* The command has passed over the document. */
    void *findings;        /* The command's own. */

    /* What the watching thread sees. */
    sp_stage stage;
    pthread_mutex_t lock; /* For the next two. */
    sp_vm *vm;
    double deadline; /* By sp_now, or 0. */
};

typedef struct sp_pool {
    pthread_mutex_t feed_lock; /* For the feed and `filled`. Taken before `lock`. */
    uint64_t filled;           /* The number of batches that have been filled. */

    pthread_mutex_t lock;
    pthread_cond_t advanced, emptied;
    sp_batch *ring; /* Batch number n is at n % ring_size. */
    size_t ring_size;
    uint64_t delivered;
    size_t waiting_size; /* Bytes in batches that are done, and not delivered. */
    sp_worker **workers;
    size_t worker_count, worker_limit, active_count;
} sp_pool;

struct SP_SPARSE sp_run {
    const sp_command *command;
    const sp_program *program;
    const sp_options *options;
    sp_console *console;
    void *findings; /* The command's own. */
    int print_descriptor;
    char timeout_reason[96];

    sp_sources sources;
    sp_feed feed;
    sp_pool pool;
    sp_sink sink;

    /* Any thread may use these through SP_SHARED_LOAD and SP_SHARED_STORE. */
    bool stopping; /* No more is delivered, and the output is not complete. */
    sp_counts counts;
    bool awaits_types; /* --types has a name that neither the program nor a document has had. */
    bool *has_matched; /* For each rule, under --stats and `why`. Otherwise NULL. */

    bool pipe_closed;
    bool insists_on_types; /* See sp_types_insist. */
    bool stops_at_types;   /* A survey that ends once it has seen all of --types. */
    const sp_run *survey;  /* A first reading that must have seen every document, or NULL. */
    void (*end_process)(int code); /* As in sp_vm, where at most one machine has it. */
    sp_table tallies;
    sp_names seen; /* In the documents so far, as far as anything asks. */
    sp_unknown_names unknown;
    double started;
    /* For --profile: how often a worker was seen in each stage, and at each site. */
    uint64_t stage_samples[SP_STAGE_WRITE + 1];
    uint64_t *site_samples;
};

/* main.c */

/* Parses a command line and carries out the command. Gives the exit code. */
SP_API int sp_command_main(const sp_command *command, const sp_program *program, int argc,
                           char **argv, void *findings);
/* Carries out a command that has no report of its own. */
SP_API int sp_run_plainly(sp_run *run);

/* run.c. A command calls these in the order in which they stand. */

/* Finds the inputs, unless the command has put them into `sources`, and plans the output. Gives an
 * exit code. The run needs closing in any case. */
SP_API int sp_run_open(sp_run *run);
/* Runs the program over all the inputs, and ends with the warnings, --stats and --profile. Gives an
 * exit code. */
SP_API int sp_run_documents(sp_run *run);
SP_API void sp_run_close(sp_run *run);

/* Reads the inputs once beforehand and in silence, to learn which types they have. `survey` comes
 * in zeroed but for `stops_at_types`, and needs closing. Gives false if an input can be read only
 * once. The program runs only if `with_program`. */
SP_API bool sp_run_survey(const sp_run *run, bool with_program, sp_run *survey);
/* Writes a report to a standard stream, and frees it. */
SP_API void sp_run_show(sp_run *run, int descriptor, sp_buffer *text);
/* Says why the run cannot go on, and stops it. Gives false. */
SP_API bool sp_run_abandon(sp_run *run, const char *format, ...) SP_PRINTF(2, 3);

static inline bool sp_run_writes_stdout(const sp_run *run) {
    return run->options->output == NULL && run->sink.format->write != NULL;
}

/* feed.c */

/* Fills an empty batch with up to `most` documents. False at the end of the input. */
SP_API bool sp_feed_fill(sp_run *run, sp_batch *batch, size_t most);
SP_API void sp_feed_close(sp_run *run);
/* Makes the whole of the source, or of the file `path` beside it, the window of `input`, which
 * keeps its memory from file to file. A failure is in the input's `error`. */
SP_API void sp_feed_read_file(sp_run *run, const sp_source *source, const char *path,
                              sp_input *input);
/* Adds the reason why a document that is too large is left out. */
SP_API void sp_feed_explain_size(const sp_run *run, sp_buffer *out);
/* Adds the line, if any, that says how the text of the file `name` was altered. */
SP_API void sp_feed_explain_decoding(const sp_run *run, const char *name, const sp_input *input,
                                     sp_buffer *out);

/* worker.c */

/* Makes the worker's machine. Otherwise it gives false, and if `must` it abandons the run. */
SP_API bool sp_worker_open(sp_worker *worker, bool must);
SP_API void sp_worker_run(sp_worker *worker, sp_batch *batch);
SP_API void sp_worker_close(sp_worker *worker);
/* Reads a whole file, or else reports it as left out and gives false. */
SP_API bool sp_worker_read_file(sp_worker *worker, const char *path, const char *name,
                                sp_input *input);
/* Reports a document or a file that is left out, for the reason in `what`. */
SP_API void sp_worker_reject(sp_worker *worker, const char *name, uint64_t line, sp_buffer *what);
/* Sends what the batch's `out` has just gained to the command's `take_finding`. */
SP_API void sp_worker_mark_finding(sp_worker *worker);

/* pool.c */

/* Runs all the input through the program, and waits for that. */
SP_API void sp_pool_run(sp_run *run);
/* Whether all earlier batches have been delivered, so that its worker may deliver this one. */
SP_API bool sp_pool_has_turn(sp_run *run, const sp_batch *batch, bool wait);

/* watch.c */

/* Enforces --timeout, shows progress and takes samples, until no worker is active. The caller holds
 * the pool's lock. */
SP_API void sp_watch_workers(sp_run *run);

/* delivery.c */

/* Sends on the batch's results so far, and clears them. */
SP_API void sp_deliver(sp_run *run, sp_batch *batch);
/* Stops the run if writing `name` gave an error number: quietly if it is a closed pipe. */
SP_API bool sp_check_written(sp_run *run, const char *name, int error);

/* targets.c */

/* Chooses the format and the files to write, and checks them. Gives an exit code. */
SP_API int sp_targets_plan(sp_run *run);
/* Puts into the sink's `path` the file for a source; with a number, for that record of it. */
SP_API const char *sp_target_path(sp_run *run, const sp_source *source, uint64_t number);
/* Says that the format's files cannot hold all the documents. */
SP_API void sp_targets_refuse_several(sp_run *run);

/* sink.c */

SP_API void sp_sink_open(sp_run *run);
SP_API void sp_sink_take(sp_run *run, const sp_piece *piece, const char *bytes, bool several);
SP_API void sp_sink_flush(sp_run *run);
/* Finishes the output; or, if the run was stopped, leaves no part of a file. */
SP_API void sp_sink_close(sp_run *run);

/* draft.c. Each abandons the run if it gives false. */

SP_API bool sp_draft_open(sp_run *run, sp_draft *draft, const char *path);
SP_API bool sp_draft_write(sp_run *run, sp_draft *draft, const char *bytes, size_t size);
/* Puts the file in its place. */
SP_API bool sp_draft_commit(sp_run *run, sp_draft *draft);
SP_API void sp_draft_discard(sp_run *run, sp_draft *draft);
/* Makes each folder of the path up to its last slash. */
SP_API bool sp_make_folders(sp_run *run, const char *path);

/* side_files.c */

/* Reads the record's companion, or else reports the record as left out and gives false. */
SP_API bool sp_side_read_companion(sp_worker *worker, sp_record *record);
SP_API void sp_side_write_companion(sp_run *run, const char *bytes, size_t size);
/* Keeps the distinct lines, from which the format's summary is written at the end. */
SP_API void sp_side_take_notes(sp_run *run, sp_slice lines);
SP_API void sp_side_write_summary(sp_run *run);

/* signals.c */

/* Calls `work`. If the process is told to end meanwhile, it first removes the sink's drafts. */
SP_API void sp_guard_drafts(sp_run *run, void (*work)(sp_run *run));

/* types_option.c */

/* From now on, a misspelt name in --types abandons the run. Call it before the documents. */
SP_API void sp_types_insist(sp_run *run);
/* Checks --types against the types that have been seen. Call it when there is a new one. */
SP_API void sp_types_update(sp_run *run);
/* Warns of the names of --types that never came. */
SP_API void sp_types_warn(sp_run *run);

/* stats.c and profile.c add the text of --stats and of --profile. */

SP_API void sp_report_stats(sp_run *run, sp_buffer *out);
SP_API void sp_report_profile(const sp_run *run, sp_buffer *out);

/* rule_reports.c */

/* Makes the worker's rules note their matches in the run's `has_matched`. */
SP_API void sp_observe_matches(sp_worker *worker);
/* Adds the rules that never matched, for --stats. */
SP_API void sp_report_unmatched_rules(const sp_run *run, sp_buffer *out);
/* Whether the rule is the user's. Those of a standard module are, if it is the program itself. */
SP_API bool sp_is_own_rule(const sp_program *program, uint32_t rule);

static inline const char *sp_plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

#endif
