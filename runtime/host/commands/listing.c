/* The command line of 2004. It is a plain run whose default output lists the spans. */
#include "runtime/host/formats/text/text.h"
#include "runtime/host/main.h"
#include "runtime/host/run.h"

int sp_main_2004(const sp_program *program, int argc, char **argv) {
    static const sp_format listing = {.name = "spans", .write = sp_listing_write};
    static const sp_command command = {.kind = SP_COMMAND_RUN,
                                       .synopsis = "[INPUT...]\n\nAnnotates documents.",
                                       .carry_out = sp_run_plainly,
                                       .format = &listing};
    return sp_command_main(&command, program, argc, argv, NULL);
}
