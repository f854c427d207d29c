/* Takes a pattern that is known only while the program runs, and gives its regex. */
#include "runtime/match/cache.h"
#include "runtime/match/regex/regex_object.h"

/* Code points of a bad pattern that its error shows. */
enum { COMPUTED_QUOTED_LENGTH = 60 };

static void *computed_compile(sp_vm *vm, const sp_string *source) {
    sp_regex_check_stack(vm, source->bytes, source->size);
    sp_regex_error error;
    sp_regex *regex = sp_regex_new(source->bytes, source->size, &error);
    if (regex)
        return regex;
    if (error.out_of_memory)
        sp_fail_memory(vm);
    size_t shown = 0;
    size_t most = sp_utf8_skip(source->bytes, source->size, COMPUTED_QUOTED_LENGTH);
    while (shown < most && (unsigned char)source->bytes[shown] >= ' ')
        shown++;
    sp_fail(vm, "bad pattern \"%.*s%s\", at character %zu: %s", (int)shown, source->bytes,
            shown < source->size ? "..." : "", sp_utf8_length(source->bytes, error.offset) + 1,
            error.message);
}

static void computed_release(void *regex) {
    sp_regex_free(regex);
}

static sp_regex *computed_find(sp_vm *vm, const sp_string *source) {
    static const sp_cache_kind kind = {computed_compile, computed_release};
    return sp_cache_get(vm, &vm->slots[SP_SLOT_REGEX], &kind, source);
}

sp_regex *sp_regex_computed(sp_vm *vm, const sp_string *source) {
    sp_regex *regex = computed_find(vm, source);
    vm->find_computed_regex = computed_find;
    regex->handle = SP_STRING(source);
    return regex;
}
