/* Makes regexes, and takes each request for a match to the engine that suits it. */
#include "runtime/match/regex.h"

#include "runtime/core/memory.h"
#include "runtime/core/utf8.h"
#include "runtime/core/vm.h"
#include "runtime/match/regex_object.h"

static sp_regex *regex_allocate(const char *source, size_t size) {
    sp_regex *regex = sp_allocate(1, sizeof *regex + size + 1);
    if (regex && size > 0) {
        regex->size = size;
        memcpy(regex->source, source, size);
    }
    return regex;
}

static bool regex_compile(sp_regex *regex, sp_regex_error *error) {
    sp_pattern pattern;
    if (!sp_pattern_parse(&pattern, regex->source, regex->size, error))
        return false;
    regex->engine = sp_engine_new(&pattern, regex->source, regex->size, error);
    regex->needs_origin = pattern.needs_origin;
    regex->group_count = pattern.group_count;
    sp_pattern_free(&pattern);
    return regex->engine != NULL;
}

sp_regex *sp_regex_new(const char *source, size_t size, sp_regex_error *error) {
    sp_regex *regex = regex_allocate(source, size);
    if (regex ? regex_compile(regex, error) : sp_regex_lack_memory(error))
        return regex;
    sp_regex_free(regex);
    return NULL;
}

void sp_regex_free(sp_regex *regex) {
    if (!regex)
        return;
    sp_engine_free(regex->engine);
    sp_free(regex);
}

/* The compiler has checked the pattern, but perhaps with another version of PCRE2. */
sp_engine *sp_regex_engine(sp_vm *vm, sp_regex *regex) {
    sp_regex_error error;
    if (SP_LIKELY(regex->engine != NULL) || regex_compile(regex, &error))
        return regex->engine;
    if (error.out_of_memory)
        sp_fail_memory(vm);
    sp_fail(vm, "bad pattern: %s", error.message);
}

static void regex_release(void *regex) {
    sp_regex_free(regex);
}

static SP_NOINLINE sp_regex *regex_open_literal(sp_vm *vm, const sp_literal *literal) {
    sp_regex *regex = regex_allocate(literal->source->bytes, literal->source->size);
    if (!regex)
        sp_fail_memory(vm);
    regex->handle = SP_INTEGER(literal->slot);
    *sp_literal_slot(vm, literal) = (sp_slot){regex, regex_release};
    return regex;
}

sp_regex *sp_regex_literal(sp_vm *vm, const sp_literal *literal) {
    sp_regex *regex = sp_literal_slot(vm, literal)->state;
    return SP_LIKELY(regex != NULL) ? regex : regex_open_literal(vm, literal);
}

sp_regex *sp_regex_by_handle(sp_vm *vm, sp_value handle) {
    if (SP_TAG(handle) == SP_TAG_STRING)
        return sp_regex_computed(vm, SP_AS_STRING(handle));
    return vm->slots[SP_FIRST_LITERAL_SLOT + SP_AS_INTEGER(handle)].state;
}

/* After an empty match, the next search starts one character on. */
static uint32_t regex_position_after(const sp_subject *subject, const sp_regex_match *match) {
    uint32_t position = match->end;
    if (match->begin == position)
        do
            position++;
        while (position < subject->size && sp_utf8_continues(subject->bytes[position]));
    return position;
}

uint32_t sp_regex_find(sp_vm *vm, sp_regex *regex, const sp_subject *subject, uint32_t *position,
                       sp_regex_match *found, SP_UNUSED uint32_t room) {
    if (*position > subject->size ||
        !sp_engine_search(vm, sp_regex_engine(vm, regex), subject, *position, subject->size, found))
        return 0;
    *position = regex_position_after(subject, found);
    return 1;
}

const sp_engine *sp_regex_capture(sp_vm *vm, sp_regex *regex, const sp_subject *subject,
                                  uint32_t from) {
    sp_engine *engine = sp_regex_engine(vm, regex);
    sp_regex_match match;
    if (!sp_engine_search(vm, engine, subject, from, subject->size, &match))
        sp_fail(vm, "PCRE2 could not find the groups of a match");
    return engine;
}

bool sp_regex_search(sp_vm *vm, sp_regex *regex, const char *subject, size_t size, size_t from,
                     sp_regex_match *match) {
    uint32_t position = (uint32_t)from;
    return sp_regex_find(vm, regex, &(sp_subject){subject, size}, &position, match, 1) > 0;
}

bool sp_regex_match_at(sp_vm *vm, sp_regex *regex, const char *subject, size_t size, size_t at,
                       sp_regex_match *match) {
    return sp_engine_match(vm, sp_regex_engine(vm, regex), SP_ENGINE_ANCHORED,
                           &(sp_subject){subject, size}, at, match);
}

bool sp_regex_match_whole(sp_vm *vm, sp_regex *regex, const char *subject, size_t size) {
    sp_regex_match match;
    return sp_engine_match(vm, sp_regex_engine(vm, regex), SP_ENGINE_WHOLE,
                           &(sp_subject){subject, size}, 0, &match);
}
