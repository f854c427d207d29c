/* Limits that would take gigabytes to reach, tried by setting the count just short of them. */
#include "runtime/core/values/builtins.h"
#include "runtime/core/values/map_layout.h"
#include "runtime/core/values/span.h"
#include "tests/unit/bare_machine.h"

static void check_refused(sp_vm *vm, void (*work)(sp_vm *, void *), const char *phrase) {
    CHECK_THAT(!sp_protect(vm, work, NULL) && strstr(sp_buffer_text(&vm->error), phrase),
               "expected '%s' in '%s'", phrase, sp_buffer_text(&vm->error));
}

static void post(sp_vm *vm, SP_UNUSED void *context) {
    sp_annotate(vm, sp_span_new(vm, 0, 0), sp_intern(vm, "A", 1));
}

static void name_another(sp_vm *vm, SP_UNUSED void *context) {
    sp_intern(vm, "B", 1);
}

static void set_long_text(sp_vm *vm, SP_UNUSED void *context) {
    sp_vm_set_text(vm, "", (size_t)SP_MAX_TEXT_SIZE + 1);
}

static void add_to_full_map(sp_vm *vm, SP_UNUSED void *context) {
    sp_map *map = sp_map_new(vm);
    sp_map_set(vm, map, SP_INTEGER(1), SP_INTEGER(1));
    map->index.count = SP_MAX_MAP_KEYS;
    sp_map_set(vm, map, SP_INTEGER(2), SP_INTEGER(2));
}

static void try_limits(sp_vm *vm, SP_UNUSED void *context) {
    vm->store.serial = SP_MAX_ANNOTATIONS - 1;
    CHECK(sp_protect(vm, post, NULL));
    check_refused(vm, post, "more than 4294967295 annotations were posted to one document");

    sp_symbol count = vm->symbols.count;
    vm->symbols.count = SP_MAX_SYMBOLS;
    check_refused(vm, name_another, "cannot have more than 536870912 names of types and fields");
    vm->symbols.count = count;

    check_refused(vm, add_to_full_map, "a Map cannot have more than 268435456 keys");
    check_refused(vm, set_long_text, "a document's text cannot have more than 2147483392 bytes");
}

int main(void) {
    bare_machine_repeat(1, try_limits, NULL);
    return check_finish();
}
