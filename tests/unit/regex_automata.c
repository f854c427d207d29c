/* Automata and needles must find what PCRE2 does: random patterns, subjects and span edges. */
#include "tests/unit/bare_machine.h"
#include "tests/unit/regex_oracle.h"

#define PICK(array) ((array)[check_random(SP_COUNT(array))])

enum { SUBJECTS_PER_PATTERN = 12 };

static const char *const characters[] = {
    "a",      "b",      "c", "a",  "b",  " ",    "e", "k",      "S",          "A", "1",
    "-",      "@",      "_", "\n", "\r", "\r\n", "é", "É",      "я",          "“", "”",
    "\u0301", "\u212a", "ſ", "中", "😀",  "٣",    "ᚁ", "\u2003", "\U0001D7D8", "Ⓐ",
};

static const char *const sets[] = {
    ".",       "\\w",         "\\W",   "\\d",     "\\s",         "\\S",        "[ab]",
    "[^a]",    "[a-k]",       "[A-Z]", "[^”]",    "[^\\n@]",     "\\p{L}",     "\\p{Lu}",
    "[^\\W_]", "[é-я]",       "[“”]",  "[一-龥]", "\\p{Ogham}",  "(?s:.)",     "\\R",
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

static struct { long with_steps, with_needle_alone; } seen;

static void add_choice(sp_buffer *out, int depth);

static void add_term(sp_buffer *out, int depth) {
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

static void add_choice(sp_buffer *out, int depth) {
    for (;;) {
        for (uint32_t count = check_random(16) ? 1 + check_random(4) : 0; count > 0; count--)
            add_term(out, depth);
        if (check_random(3) > 0)
            return;
        sp_buffer_add_text(out, "|");
    }
}

/* Few kinds of character make for matches, and stretches of filler for skips and runs. */
static void add_subject(sp_buffer *out) {
    uint32_t kinds = 2 + check_random(SP_COUNT(characters) - 1);
    for (uint32_t count = check_random(check_random(2) ? 8 : 70); count > 0; count--) {
        if (check_random(25) == 0)
            sp_buffer_format(out, "%.*s", (int)check_random(45),
                             "the old mill in the hollow, or the new mill too");
        sp_buffer_add_text(out, characters[check_random(check_random(8) ? kinds : 6)]);
    }
}

static size_t random_place(const char *bytes, size_t size) {
    return sp_utf8_skip(bytes, size, check_random(4));
}

typedef struct trial {
    const regex_pair *pair;
    char *bytes; /* A block of its own, so that a sanitizer sees any read beyond its edges. */
    size_t size;
} trial;

static void compare(sp_vm *vm, void *context) {
    const trial *test = context;
    const char *difference = regex_pair_differs(vm, test->pair, test->bytes, test->size,
                                                random_place(test->bytes, test->size));
    CHECK_THAT(!difference, "/%s/ on \"%.*s\": %s", test->pair->job.source, (int)test->size,
               test->bytes, difference);
}

static void try_subjects(sp_vm *vm, const regex_pair *pair) {
    sp_buffer text = {0};
    for (int i = 0; i < SUBJECTS_PER_PATTERN; i++) {
        if (i % 2 == 0) {
            sp_buffer_clear(&text);
            add_subject(&text);
        }
        size_t begin = i % 2 ? random_place(sp_buffer_text(&text), text.size) : 0;
        size_t end = sp_utf8_skip(sp_buffer_text(&text), text.size,
                                  i % 2 ? 4 + check_random(60) : text.size);
        trial test = {pair, malloc(end - begin + (end == begin)), end - begin};
        memcpy(test.bytes, sp_buffer_text(&text) + begin, test.size);
        if (!sp_protect(vm, compare, &test))
            CHECK_THAT(strstr(sp_buffer_text(&vm->error), "match limit"), "%s", vm->error.bytes);
        free(test.bytes);
    }
    sp_buffer_free(&text);
}

static void try_pattern(sp_vm *vm, void *memo) {
    sp_buffer source = {0};
    if (check_random(12) == 0)
        sp_buffer_add_text(&source, check_random(2) ? "(?m)^" : "(?<=“|a)");
    if (check_random(12) == 0) {
        sp_buffer_add_text(&source, check_random(2) ? "(?<=" : "\\b(?<=@");
        add_choice(&source, (int)check_random(2));
        sp_buffer_add_text(&source, ")");
    }
    add_choice(&source, (int)check_random(3));
    regex_pair pair = {.job.memo = memo};
    if (regex_pair_open(vm, &pair, sp_buffer_text(&source), source.size) &&
        pair.prepared->automaton) {
        *(pair.prepared->steps ? &seen.with_steps : &seen.with_needle_alone) += 1;
        if (check_random(4) == 0)
            pair.prepared->find_needle = sp_needle_find_portably;
        try_subjects(vm, &pair);
    }
    regex_pair_close(vm, &pair);
    sp_buffer_free(&source);
}

int main(int count, char **arguments) {
    long rounds = check_rounds(count, arguments, 2000);
    sp_buffer memo = {0};
    bare_machine_repeat(rounds, try_pattern, &memo);
    sp_buffer_free(&memo);
    CHECK_THAT(seen.with_steps > rounds / 2 && seen.with_needle_alone > rounds / 200,
               "only %ld patterns had steps, and %ld a needle alone", seen.with_steps,
               seen.with_needle_alone);
    return check_finish();
}
