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

/* Whether the word is an option of these commands, and the word after it its value. */
SP_API bool sp_option_takes_value(const char *word);

#endif
