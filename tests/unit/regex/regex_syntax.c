/* What patterns mean: Unicode, line ends, Java's spellings, and the errors that name a construct.
 */
#include "runtime/match/cache.h"
#include "runtime/match/regex/regex_object.h"
#include "runtime/match/regex/syntax/pattern.h"
#include "tests/unit/bare_machine.h"
#include "tests/unit/regex/regex_oracle.h"

/* `marked` is the subject with each match between ‹ and ›. */
static const struct {
    const char *pattern, *marked;
} meanings[] = {
    {"\\w+", "‹cafe\u0301› ‹привет›, ‹हिन्दी› ‹a_1›"},
    {"\\bcafe\\b", "‹cafe› cafe\u0301 écafe"},
    {"e\\B", "‹e›\u0301 e"},
    {"[^\\W\\d]+", "‹é›1‹e\u0301›"},
    {"[\\W_]+", "a‹_ ›e\u0301"},
    {"\\d+", "‹١٢› ‹34›"},
    {"\\s", "a‹\u00a0›‹\u2003›"},
    {"(?i)привет", "‹ПРИВЕТ›"},
    {"[[:alpha:]]+", "‹ab›:1"},
    {".+", "‹a›\r‹b›\r\n‹c\u2028d›\n"},
    {"(?s).+", "‹a\r\nb›"},
    {"(?m)^", "‹›a\r\n‹›b\r‹›c\n"},
    {"(?m)$", "a‹›\r\nb‹›\rc‹›"},
    {"$", "a\nb‹›\r\n‹›"},
    {"\\s\\w", "\r‹\na›"},
    {"\\R", "‹\r\n›‹\n›‹\r›"},
    {"a*", "‹›é‹aa›‹›b‹›"},
    {"(\\w)\\1", "a‹bb›c"},
    {"a\\Kb", "a‹b›a‹b›"},
    {"\\d\\K(?=\\d)", "1‹›2‹›3"},
    {"(?>a*|ab)c", "aab‹c›"},
    {"(?:a*|ab){1}+c", "aab‹c›"},
    {",\\K", "a,‹›,‹›b"},
    {"a*\\K", "aa‹›b‹›"},
    {"(*NOTEMPTY)a*", "b‹aa›b"},
    {"(*NOTEMPTY_ATSTART)a*", "b‹aa›b‹›"},
    {"\\X", "‹😊›‹😊\u0301›‹👩🏽\u200d🚀›"},
    {"\\X", "‹🇫🇷›‹🇩🇪›"},
    {"\\X", "‹e\u0301›‹\r\n"
            "›"},
    {"(?:a|)+b|(?:|c)*", "‹aab›‹›c‹›"},
    {"\\Ga", "‹a›‹a›ba"},
    {"(?x) a b # c", "‹ab›"},
    {"\\Qa.\\E+", "‹a..›ab"},
    {"(*NO_JIT)a+", "b‹aa›"},
    {"[a-z&&[^aeiou]]+", "a‹bc›e&"},
    {"[a-c[x-z]]+", "‹ax›]["},
    {"[^a[b]]", "ab‹c›"},
    {"[[]", "‹[›"},
    {"(?U)a+", "‹aa›"},
    {"(?U)\\p{Alpha}+", "‹aé›"},
    {"\\p{Alpha}+", "‹a›é"},
    {"\\0101", "‹A›"},
    {"\\u00e9\\uD83D\\uDE00", "‹é😀›"},
    {"[\\w-.]+", "‹a-b.c›"},
    {"(?iu)é", "‹É›"},
    {"(?d).+", "‹a\rb›\n"},
    {"\\p{Punct}+", "a‹$+!›“"},
    {"\\p{IsLatin}+", "‹aé›я"},
    {"\\p{IsAlphabetic}+", "‹aя›1"},
    {"\\p{InGreek}+", "a‹αβ›"},
    {"\\p{javaUpperCase}", "a‹É›"},
    {"(?<=a{1,3})b", "baa‹b›"},
    {"(?<!Mrs?)\\.", "Mr. Mrs. M‹.›"},
    {"(?<=(a)|(b)c?)(?(2)x|y)", "a‹y› ax bc‹x›"},
    {"\\cI\\a\\e\\f[\\b]", "‹\t\a\x1B\f\b›"},
    {"\\o{101}\\N{U+42}\\103", "‹ABC›"},
    {"(?<n>a)\\k<n>\\k'n'\\g{1}\\g-1(?P=n)", "‹aaaaaa›a"},
    {"(a|b)(?1)(?-1)", "‹abb›c"},
    {"(*atomic:a|ab)c", "abc ‹ac›"},
    {"(?i)a(?^)b(?i)c(?-i)d", "‹AbCd› ABCd AbCD"},
    {"(?xx)[a b]+(?#note)", "‹ab› ‹a›"},
    {"(?x)a[ ]b", "‹a b›"},
    {"[[:word:]]+[[:^word:]]", "‹e\u0301 ›a"},
    {"[\\Q]-\\E]+", "a‹]-›"},
    {"[[:<:]]a|b[[:>:]]", "‹a›a b‹b›"},
    {"\\p{blk=Greek}\\p{gc=Lu}", "‹αA› αa"},
    {"(*LF)a$", "a\r\n‹a›\n"},
    {"(?d)a$", "a\r\n‹a›\n"},
};

static const struct {
    const char *pattern, *message;
    size_t offset;
} errors[] = {
    {"a(b", "missing closing parenthesis", 1},
    {"ab)", "unmatched closing parenthesis", 2},
    {"[a", "missing terminating ]", 0},
    {"a|*", "nothing to repeat", 2},
    {"a{3,2}", "out of order", 1},
    {"a{65536}", "over 65535", 2},
    {"[z-a]", "out of order", 1},
    {"é\\y", "\\y", 2},
    {"a\\p{Nope}", "\\p{Nope}", 1},
    {"a\\2", "non-existent", 1},
    {"\\uD83D", "surrogate", 0},
    {"\\C", "\\C", 0},
    {"\\b{g}", "\\b{g}", 0},
    {"\\N{DASH}", "\\N{name}", 0},
    {"(a)\\11", "\\11", 3},
    {"(?x)[a b]", "white space", 6},
    {"[:alpha:]", "[[:alpha:]]", 0},
    {"x(?<=a+)", "look-behind", 1},
    {"(?<=a{1,1025})", "too many", 0},
    {"(?i", "missing closing parenthesis", 0},
    {"(?z)", "unknown option", 2},
    {"\\cé", "printable", 0},
    {"\\x{110000}", "beyond the last", 0},
    {"[a-\\d]", "must end with a character", 1},
};

static void strip_marks(const char *marked, sp_buffer *out) {
    for (const char *at = marked; *at != '\0'; at++) {
        if (strncmp(at, "‹", 3) == 0 || strncmp(at, "›", 3) == 0)
            at += 2;
        else
            sp_buffer_add_byte(out, *at);
    }
}

static sp_regex *compile(sp_vm *vm, const char *pattern) {
    return sp_regex_computed(vm, sp_string_new(vm, pattern, strlen(pattern)));
}

static void check_meaning(sp_vm *vm, sp_regex *regex, const char *pattern, const char *marked) {
    sp_buffer text = {0};
    sp_buffer out = {0};
    strip_marks(marked, &text);
    sp_slice subject = {sp_buffer_text(&text), text.size};
    uint32_t copied = 0;
    sp_regex_match match;
    for (sp_regex_cursor cursor = {0}; sp_regex_find(vm, regex, &subject, &cursor, &match, 1);) {
        sp_buffer_format(&out, "%.*s‹%.*s›", (int)(match.begin - copied), text.bytes + copied,
                         (int)(match.end - match.begin), text.bytes + match.begin);
        copied = match.end;
    }
    sp_buffer_add_text(&out, text.bytes + copied);
    CHECK_THAT(strcmp(sp_buffer_text(&out), marked) == 0, "%s gives %s", pattern, out.bytes);
    sp_buffer_free(&text);
    sp_buffer_free(&out);
}

/* Each holds for the pattern as a literal, and as computed. */
static void check_meanings(sp_vm *vm, SP_UNUSED void *context) {
    for (size_t i = 0; i < SP_COUNT(meanings); i++) {
        const char *pattern = meanings[i].pattern;
        regex_pair pair = {0};
        if (CHECK(regex_pair_open(vm, &pair, pattern, strlen(pattern)))) {
            check_meaning(vm, pair.prepared, pattern, meanings[i].marked);
            check_meaning(vm, pair.oracle, pattern, meanings[i].marked);
        }
        regex_pair_close(vm, &pair);
    }
}

static void check_errors(void) {
    for (size_t i = 0; i < SP_COUNT(errors); i++) {
        sp_regex_error error = {0};
        sp_regex *regex = sp_regex_new(errors[i].pattern, strlen(errors[i].pattern), &error);
        CHECK_THAT(!regex && strstr(error.message, errors[i].message) &&
                       error.offset == errors[i].offset,
                   "%s gives \"%s\" at %zu", errors[i].pattern, error.message, error.offset);
        sp_regex_free(regex);
    }
}

/* Whether `opener` that many times, `middle`, and `closer` as often, make a pattern. */
static bool compiles(const char *opener, const char *middle, const char *closer, size_t count) {
    sp_buffer source = {0};
    for (size_t i = 0; i <= 2 * count; i++)
        sp_buffer_add_text(&source, i < count ? opener : i == count ? middle : closer);
    sp_regex_error error;
    sp_regex *regex = sp_regex_new(source.bytes, source.size, &error);
    bool compiled = regex != NULL;
    sp_regex_free(regex);
    sp_buffer_free(&source);
    return compiled;
}

static void check_limits(void) {
    CHECK(compiles("(", "\\b", ")", SP_MAX_PATTERN_DEPTH));
    CHECK(!compiles("(", "a", ")", SP_MAX_PATTERN_DEPTH + 1));
    CHECK(compiles("", "(?x)", " ", SP_MAX_PATTERN_SIZE - 4));
    CHECK(!compiles("", "(?x)", " ", SP_MAX_PATTERN_SIZE - 3));
    CHECK(compiles("", "a{65535}", "", 0));
    CHECK(compiles("", "(?<=a{1,1024})", "", 0));
}

static void check_cache(sp_vm *vm, SP_UNUSED void *context) {
    const sp_regex *kept = compile(vm, "kept");
    for (int i = 0; i < 2 * SP_MAX_CACHED_PATTERNS; i++) {
        char pattern[16];
        snprintf(pattern, sizeof pattern, "%d", i);
        CHECK(sp_regex_match_whole(vm, compile(vm, pattern), pattern, strlen(pattern)));
        if (i % (SP_MAX_CACHED_PATTERNS - 1) == 0)
            CHECK(compile(vm, "kept") == kept);
    }
}

/* A few large patterns fill the cache too. It then holds the latest, and has dropped the first. */
static void check_cache_source(sp_vm *vm, SP_UNUSED void *context) {
    enum { SIZE = SP_MAX_PATTERN_SIZE, FITTING = SP_MAX_CACHED_SOURCE / SIZE };
    static char pattern[SIZE + 1] = "(?x)";
    memset(pattern + 4, ' ', SIZE - 4);
    for (int i = 0; i <= FITTING; i++) {
        pattern[4] = (char)('a' + i);
        compile(vm, pattern)->held.demand = 1; /* A mark that compiling again loses. */
    }
    CHECK(compile(vm, pattern)->held.demand == 1);
    pattern[4] = 'b';
    CHECK(compile(vm, pattern)->held.demand == 1);
    pattern[4] = 'a';
    CHECK(compile(vm, pattern)->held.demand == 0);
}

int main(void) {
    bare_machine_repeat(1, check_cache_source, NULL);
    bare_machine_repeat(1, check_meanings, NULL);
    bare_machine_repeat(1, check_cache, NULL);
    check_errors();
    check_limits();
    return check_finish();
}
