/* Reads any bytes as a pattern on the first line, and a subject after it. The pattern must be
 * refused with a reason, or match as an automaton just what it does on PCRE2 alone. */
#include "runtime/core/text/decode.h"
#include "tests/unit/regex/regex_oracle.h"

#include <stdio.h>
#include <stdlib.h>

/* A pattern may backtrack for long, so it gets this much processor time. */
enum { MICROSECONDS_TO_MATCH = 200000 };

typedef struct trial {
    sp_slice source, subject;
    regex_pair pair;
} trial;

static void require(bool held, const char *otherwise) {
    if (!held) {
        fprintf(stderr, "%s\n", otherwise);
        abort();
    }
}

static void compare(sp_vm *vm, void *context) {
    trial *test = context;
    const preparation *job = &test->pair.job;
    if (!regex_pair_open(vm, &test->pair, test->source.bytes, test->source.size)) {
        require(job->error.size > 0 && job->error_offset <= job->size, "no reason, or no place");
        return;
    }
    regex_set_timer(vm, MICROSECONDS_TO_MATCH);
    const sp_slice *subject = &test->subject;
    const char *difference = regex_pair_differs(vm, &test->pair, subject->bytes, subject->size,
                                                sp_utf8_skip(subject->bytes, subject->size, 1));
    require(!difference, difference);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const sp_line lines[] = {{"fuzz", 1, ""}};
    static const sp_site sites[] = {{.column = 1, .procedure = "main"}};
    static const sp_program program = {
        .name = "fuzz", .literal_count = 1, .lines = lines, .sites = sites, .site_count = 1};
    const char *bytes = (const char *)data;
    size = sp_utf8_valid_size(bytes, size);
    const char *line_end = memchr(bytes, '\n', size);
    size_t source_size = line_end ? (size_t)(line_end - bytes) : size;
    size_t skipped = line_end ? source_size + 1 : 0;
    trial test = {.source = {bytes, source_size}, .subject = {bytes + skipped, size - skipped}};
    sp_vm *vm = sp_vm_new(&program);
    sp_vm_reset(vm);
    if (!sp_protect(vm, compare, &test))
        require(vm->stop_reason || strstr(sp_buffer_text(&vm->error), "the pattern "),
                sp_buffer_text(&vm->error));
    regex_set_timer(vm, 0);
    regex_pair_close(vm, &test.pair);
    sp_vm_free(vm);
    return 0;
}
