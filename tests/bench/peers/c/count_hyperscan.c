/* count_hyperscan PATTERNS FILE scan|read: counts the matches of all the patterns in one pass, with
 * the start of each. It reports the seconds of the scan alone, or with the mapping and the check of
 * the file, but never those of compiling. */
#include "tests/bench/peers/c/peer.h"

#include <hs/hs.h>
#include <time.h>

/* Hyperscan reports every end of a match. One counts if it starts after the pattern's last match,
 * and a further end for the same start makes that match longer. */
typedef struct counter {
    unsigned matches;
    unsigned long long starts[MOST_PATTERNS], ends[MOST_PATTERNS];
} counter;

static int on_match(unsigned pattern, unsigned long long start, unsigned long long end,
                    unsigned flags, void *context) {
    (void)flags;
    counter *seen = context;
    if (start >= seen->ends[pattern]) {
        seen->matches++;
        seen->starts[pattern] = start;
    }
    if (start == seen->starts[pattern])
        seen->ends[pattern] = end;
    return 0;
}

/* Unicode's classes if Hyperscan allows them, which it does not beside \b. */
static hs_database_t *compile_all(const pattern_list *sources) {
    static const unsigned modes[] = {HS_FLAG_UTF8 | HS_FLAG_UCP, HS_FLAG_UTF8};
    static unsigned flags[MOST_PATTERNS], numbers[MOST_PATTERNS];
    hs_database_t *database = NULL;
    for (size_t mode = 0; !database && mode < sizeof modes / sizeof *modes; mode++) {
        for (unsigned i = 0; i < sources->count; i++) {
            flags[i] = modes[mode] | HS_FLAG_SOM_LEFTMOST;
            numbers[i] = i;
        }
        hs_compile_error_t *error = NULL;
        if (hs_compile_multi(sources->items, flags, numbers, sources->count, HS_MODE_BLOCK, NULL,
                             &database, &error) != HS_SUCCESS)
            hs_free_compile_error(error);
    }
    require(database != NULL, "Hyperscan cannot compile the patterns");
    return database;
}

static double now(void) {
    struct timespec time = {0};
    (void)timespec_get(&time, TIME_UTC);
    return (double)time.tv_sec + (double)time.tv_nsec / 1e9;
}

int main(int count, char **arguments) {
    static counter seen;
    require(count == 4, "usage: count_hyperscan PATTERNS FILE scan|read");
    pattern_list sources = read_patterns(arguments[1]);
    hs_database_t *database = compile_all(&sources);
    hs_scratch_t *scratch = NULL;
    require(hs_alloc_scratch(database, &scratch) == HS_SUCCESS, "out of memory");
    double start = now();
    text file = map_file(arguments[2]);
    if (strcmp(arguments[3], "scan") == 0)
        start = now();
    require(hs_scan(database, (const char *)file.bytes, (unsigned)file.size, 0, scratch, on_match,
                    &seen) == HS_SUCCESS,
            "the scan failed");
    (void)fprintf(stderr, "%f\n", now() - start);
    printf("Match %u\n", seen.matches);
    return 0;
}
