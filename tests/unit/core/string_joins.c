/* Joining strings at either end, against plain copies. Strings share blocks and grow in place, so
 * the test is that no join changes a string that was made before it. */
#include "runtime/core/values/operators.h"
#include "runtime/core/values/strings.h"
#include "tests/unit/bare_machine.h"

enum { STRINGS = 200, LONGEST = 400 };

static void join_at_random(sp_vm *vm, void *context) {
    (void)context;
    static char copies[STRINGS][2 * LONGEST + 1];
    const sp_string *strings[STRINGS];
    for (uint32_t i = 0; i < STRINGS; i++) {
        uint32_t recent = i - 1 - check_random(i < 3 ? 1 : 3);
        uint32_t other = check_random(i + 1);
        if (i < 8 || other == i || strings[recent]->size + strings[other]->size > LONGEST) {
            snprintf(copies[i], sizeof copies[i], "%.*s", (int)check_random(4), &"xyz"[i % 3]);
            strings[i] = sp_string_new(vm, copies[i], strlen(copies[i]));
        } else if (check_random(8) == 0) {
            size_t start = check_random(strings[recent]->size + 1);
            size_t size = check_random(strings[recent]->size - (uint32_t)start + 1);
            strings[i] = sp_string_slice(vm, strings[recent], start, size);
            memmove(copies[i], copies[recent] + start, size);
            copies[i][size] = '\0';
        } else {
            uint32_t left = check_random(2) ? recent : other;
            uint32_t right = recent + other - left;
            strings[i] = sp_string_join(vm, strings[left], strings[right]);
            memmove(copies[i], copies[left], strings[left]->size);
            memmove(copies[i] + strings[left]->size, copies[right], strings[right]->size + 1);
        }
    }
    for (uint32_t i = 0; i < STRINGS; i++)
        if (CHECK_INTEGER(strings[i]->size, strlen(copies[i])))
            CHECK(memcmp(strings[i]->bytes, copies[i], strings[i]->size) == 0);
}

/* A copy at each step would take 20 GB of the heap here, since nothing is collected. */
static void grow_at_both_ends(sp_vm *vm, void *context) {
    (void)context;
    enum { STEPS = 100000 };
    vm->settings.max_memory = 16 << 20;
    const sp_string *letter = sp_string_new(vm, "é", 2);
    const sp_string *text = letter;
    for (int i = 0; i < STEPS; i++)
        text = sp_string_join(vm, sp_string_join(vm, letter, text), letter);
    CHECK_INTEGER(text->length, 2 * STEPS + 1);
}

int main(int count, char **arguments) {
    bare_machine_repeat(check_rounds(count, arguments, 200), join_at_random, NULL);
    bare_machine_repeat(1, grow_at_both_ends, NULL);
    return check_finish();
}
