/* An annotator's command line. Each function gives the exit code, and reads `argv` from index 1. */
#ifndef SPANIEL_HOST_MAIN_H
#define SPANIEL_HOST_MAIN_H

#include "runtime/core/program.h"

/* A built annotator, and `spaniel run`. */
SP_API int sp_main(const sp_program *program, int argc, char **argv);
/* `spaniel eval`: options and gold files. */
SP_API int sp_main_eval(const sp_program *program, int argc, char **argv);
/* The 2004 command line: `-x`, `-u` or neither, and a document. */
SP_API int sp_main_2004(const sp_program *program, int argc, char **argv);
/* `spaniel why`: options and inputs. */
SP_API int sp_main_why(const sp_program *program, int argc, char **argv);

typedef struct sp_test_totals {
    uint64_t passed, failed;
} sp_test_totals;

/* `spaniel test`, for one file: runs its tests, shows those that fail, and adds to the totals. It
 * takes only options. A failed test does not change the exit code. */
SP_API int sp_run_tests(const sp_program *program, int argc, char **argv, sp_test_totals *totals);
/* Shows the totals of all files, and gives the exit code. */
SP_API int sp_finish_tests(const sp_test_totals *totals);

/* Whether the word is an option of these commands, and the word after it its value. */
SP_API bool sp_option_takes_value(const char *word);

#endif
