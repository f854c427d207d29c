/* Takes a literal pattern, and gives its first error, if it has one. */
#include "codegen/prepare.h"

#include "runtime/match/regex.h"

bool prepare_regex(preparation *job) {
    sp_regex_error error;
    sp_regex *regex = sp_regex_new(job->source, job->size, &error);
    if (!regex) {
        sp_buffer_add_text(&job->error, error.message);
        job->error_offset = error.offset;
        return false;
    }
    sp_regex_free(regex);
    return true;
}
