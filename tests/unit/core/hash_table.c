/* The hash table against an array of flags, with hashes that collide often. */
#include "runtime/core/memory/hash.h"
#include "tests/unit/check.h"

enum { ITEMS = 300 };

static uint32_t times_found(const sp_hash_table *table, uint64_t hash, uint32_t item) {
    uint32_t times = 0;
    sp_hash_search search = sp_hash_find(table, hash);
    while (sp_hash_next(&search))
        times += search.item == item;
    return times;
}

/* The hashes cluster around the last bucket, so that runs of items wrap to the first. */
static void add_and_remove_at_random(uint32_t spread) {
    sp_hash_table table = {0};
    uint64_t hashes[ITEMS];
    bool present[ITEMS] = {false};
    uint32_t count = 0;
    for (uint32_t i = 0; i < ITEMS; i++)
        hashes[i] = (uint64_t)check_random(spread) - spread / 2;
    for (int step = 0; step < 4 * ITEMS; step++) {
        uint32_t item = check_random(ITEMS);
        if (present[item])
            sp_hash_remove(&table, hashes[item], item);
        else
            CHECK(sp_hash_add(&table, hashes[item], item));
        present[item] = !present[item];
        count += present[item] ? 1 : -1;
    }
    CHECK_INTEGER(table.count, count);
    for (uint32_t item = 0; item < ITEMS; item++)
        CHECK_INTEGER(times_found(&table, hashes[item], item), present[item]);
    sp_hash_clear(&table);
    CHECK_INTEGER(times_found(&table, hashes[0], 0), 0);
    sp_hash_free(&table);
}

int main(int count, char **arguments) {
    for (long round = check_rounds(count, arguments, 100); round > 0; round--)
        add_and_remove_at_random(1 + check_random(2000));
    return check_finish();
}
