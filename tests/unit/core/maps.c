/* A Map against a list of its keys in order, under random settings and removals. */
#include "runtime/core/values/map.h"
#include "tests/unit/bare_machine.h"

enum { KEYS = 120 };

/* Each number has a key of one of three kinds, made afresh at each call. */
static sp_value key_for(sp_vm *vm, uint32_t number) {
    char text[16];
    int size = snprintf(text, sizeof text, "%u", number / 3);
    switch (number % 3) {
    case 0: return SP_INTEGER(number / 3);
    case 1: return sp_float_new(vm, (double)(number - 1) / 3);
    default: return SP_STRING(sp_string_new(vm, text, (size_t)size));
    }
}

static void check_entries(sp_vm *vm, const sp_map *map, const uint32_t *order, uint32_t count) {
    CHECK_INTEGER(sp_map_count(map), count);
    sp_map_entry entry;
    uint32_t seen = 0;
    for (uint32_t position = 0; seen < count && sp_map_next(map, &position, &entry); seen++) {
        CHECK(entry.value == SP_INTEGER(order[seen]));
        CHECK(sp_map_get(vm, map, key_for(vm, order[seen])) == entry.value);
    }
    CHECK_INTEGER(seen, count);
}

static void change_at_random(sp_vm *vm, void *context) {
    (void)context;
    sp_map *map = sp_map_new(vm);
    uint32_t order[KEYS];
    uint32_t count = 0;
    uint32_t keys = 1 + check_random(KEYS);
    for (int step = 0; step < 600; step++) {
        uint32_t number = check_random(keys);
        uint32_t place = 0;
        while (place < count && order[place] != number)
            place++;
        CHECK(sp_map_has(vm, map, key_for(vm, number)) == (place < count));
        bool shrinking = step / 150 % 2 == 1;
        bool removes = check_random(5) < (shrinking ? 4 : 1);
        sp_map_set(vm, map, key_for(vm, number), removes ? SP_NULL : SP_INTEGER(number));
        if (!removes && place == count) {
            order[count++] = number;
        } else if (removes && place < count) {
            count--;
            memmove(order + place, order + place + 1, (count - place) * sizeof *order);
        }
        if (step % 20 == 0)
            check_entries(vm, map, order, count);
    }
}

int main(int count, char **arguments) {
    bare_machine_repeat(check_rounds(count, arguments, 100), change_at_random, NULL);
    return check_finish();
}
