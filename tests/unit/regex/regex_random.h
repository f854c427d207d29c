/* Random patterns, and subjects that they are likely to match. */
#ifndef SPANIEL_TESTS_REGEX_RANDOM_H
#define SPANIEL_TESTS_REGEX_RANDOM_H

#include "runtime/core/memory/buffer.h"
#include "runtime/core/text/utf8.h"
#include "tests/unit/check.h"

#define PICK(array) ((array)[check_random(SP_COUNT(array))])

static const char *const characters[] = {
    "a",      "b",      "c", "a",  "b",  " ",    "e",   "k",      "S",          "A", "1",
    "-",      "@",      "_", "\n", "\r", "\r\n", "é",   "É",      "я",          "“", "”",
    "\u0301", "\u212a", "ſ", "中", "😀",  "٣",    "ᲂ", "\u2003", "\U0001D7D8", "Ⓐ",
};

static const char *const sets[] = {
    ".",       "\\w",         "\\W",   "\\d",     "\\s",         "\\S",        "[ab]",
    "[^a]",    "[a-k]",       "[A-Z]", "[^”]",    "[^\\n@]",     "\\p{L}",     "\\p{Lu}",
    "[^\\W_]", "[é-я]",       "[“”]",  "[一-龥]", "\\p{Han}",    "(?s:.)",     "\\R",
    "[\\d@-]", "[[:punct:]]", "\\h",   "[^k\\d]", "[\\w&&[^b]]", "[^\\x00-~]",
};

static const char *const tests[] = {
    "\\b",    "\\B",     "^",          "$",         "\\A",       "\\z",       "(?m:^)",
    "(?m:$)", "(?=a)",   "(?!\\w)",    "(?<=\\s)",  "(?<![ab])", "(?=\\s|$)", "(?!$)",
    "(?<!^)", "(?!\\b)", "(?<=é|\\b)", "(?!a|\\d)", "(?=)",      "(?!)",
};

static const char *const repeats[] = {"*",  "+",  "?",  "{2}",    "{0,2}", "{1,3}", "{2,}", "+",
                                      "*?", "+?", "??", "{1,3}?", "++",    "?+",    "{2,7}"};

static const char *const openers[] = {"(", "(", "(?:", "(?:", "(?i:", "(?|", "(?i)("};
static const char *const openers_for_pcre2[] = {"(?>", "(?=", "(?!", "(?<=a", "(a)\\1(", "(?:\\K"};

static inline void add_choice(sp_buffer *out, int depth);

static inline void add_term(sp_buffer *out, int depth) {
    uint32_t kind = check_random(depth > 0 ? 20 : 16);
    if (kind < 2) {
        sp_buffer_add_text(out, PICK(tests));
        return;
    }
    if (kind < 16) {
        sp_buffer_add_text(out, kind < 7    ? PICK(sets)
                                : kind < 13 ? characters[check_random(6)]
                                            : PICK(characters));
    } else {
        sp_buffer_add_text(out, check_random(10) ? PICK(openers) : PICK(openers_for_pcre2));
        add_choice(out, depth - 1);
        sp_buffer_add_text(out, ")");
    }
    if (check_random(3) == 0)
        sp_buffer_add_text(out, PICK(repeats));
}

static inline void add_choice(sp_buffer *out, int depth) {
    for (;;) {
        for (uint32_t count = check_random(16) ? 1 + check_random(4) : 0; count > 0; count--)
            add_term(out, depth);
        if (check_random(3) > 0)
            return;
        sp_buffer_add_text(out, "|");
    }
}

/* Few kinds of character make for matches, and stretches of filler for skips and runs. */
static inline void add_subject(sp_buffer *out) {
    uint32_t kinds = 2 + check_random(SP_COUNT(characters) - 1);
    uint32_t longest = check_random(2) ? 8 : check_random(12) ? 70 : 3000;
    for (uint32_t count = check_random(longest); count > 0; count--) {
        /* A long stretch of one or two characters makes an attempt read far before it fails. */
        for (uint32_t run = check_random(60) ? 0 : 30 + check_random(40); run > 0; run--)
            sp_buffer_add_text(out, characters[check_random(2)]);
        if (check_random(25) == 0)
            sp_buffer_format(out, "%.*s", (int)check_random(45),
                             "the old mill in the hollow, or the new mill too");
        sp_buffer_add_text(out, characters[check_random(check_random(8) ? kinds : 6)]);
    }
}

static inline size_t random_place(const char *bytes, size_t size) {
    return sp_utf8_skip(bytes, size, check_random(4));
}

#endif
