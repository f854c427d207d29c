/* The entry point of `spaniel serve-java`, which Java's Interpreter.run starts. */
#ifndef SPANIEL_JAVA_SERVE_H
#define SPANIEL_JAVA_SERVE_H

#include "runtime/core/program.h"

/* Runs a program on one document for the Java process at the other end of standard input and
 * output. Gives the exit code. */
SP_API int sp_main_java(const sp_program *program, int argc, char **argv);

#endif
