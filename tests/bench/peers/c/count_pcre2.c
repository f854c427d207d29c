/* count_pcre2 PATTERNS FILE: counts the matches of each pattern in turn, and the groups that take
 * part in them. No match may be empty. */
#include "tests/bench/peers/c/jit.h"

int main(int count, char **arguments) {
    require(count == 3, "usage: count_pcre2 PATTERNS FILE");
    pattern_list sources = read_patterns(arguments[1]);
    text file = map_file(arguments[2]);
    unsigned matches = 0, groups = 0;
    for (unsigned i = 0; i < sources.count; i++) {
        regex pattern = compile(sources.items[i]);
        int highest = 0;
        for (size_t at = 0; (highest = search(&pattern, file, at)); at = pattern.bounds[1]) {
            matches++;
            for (int group = 1; group < highest; group++)
                groups += pattern.bounds[2 * group] != PCRE2_UNSET;
        }
    }
    printf("Match %u\nGroup %u\n", matches, groups);
    return 0;
}
