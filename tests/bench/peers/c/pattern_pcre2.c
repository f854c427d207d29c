/* pattern_pcre2 REGEX FILE [check]: counts the matches, none of which may be empty. */
#include "tests/bench/peers/c/jit.h"

int main(int count, char **arguments) {
    require(count > 2, "usage: pattern_pcre2 REGEX FILE [check]");
    regex pattern = compile(arguments[1]);
    text file = map_file(arguments[2]);
    uint32_t *offsets = count > 3 ? code_point_offsets(file) : NULL;
    tally sums = {0};
    for (size_t at = 0; search(&pattern, file, at); at = pattern.bounds[1]) {
        sums.count++;
        if (offsets) {
            sums.begins += offsets[pattern.bounds[0]];
            sums.ends += offsets[pattern.bounds[1]];
        }
    }
    print_tally("Match", sums);
    free(offsets);
    return 0;
}
