/* Looks characters up in the generated tables, and changes the case and the composition of text. */
#include "runtime/unicode/unicode.h"

#include "runtime/core/text/utf8.h"
#include "runtime/unicode/tables.h"

enum {
    UNICODE_NO_BREAK_SPACE = 0xA0,
    UNICODE_OGHAM_SPACE = 0x1680,
    UNICODE_LAST_SPACE = 0x3000,
    UNICODE_CAPITAL_SIGMA = 0x3A3,
    UNICODE_FINAL_SIGMA = 0x3C2
};

/* Korean syllables decompose by arithmetic: see section 3.12 of the Unicode Standard. */
enum {
    UNICODE_FIRST_SYLLABLE = 0xAC00,
    UNICODE_FIRST_LEAD = 0x1100,
    UNICODE_FIRST_VOWEL = 0x1161,
    UNICODE_NO_TAIL = 0x11A7,
    UNICODE_LEADS = 19,
    UNICODE_VOWELS = 21,
    UNICODE_TAILS = 28
};

/* Accents are put in order this many at a time, which keeps the time linear. No language puts more
 * than 30 on a letter: see the Stream-Safe Text Format in Unicode's Annex 15. */
enum { UNICODE_MOST_PENDING = 32 };

/* The trie takes a code point apart: its high bits choose a branch, the next five a leaf in that
 * branch, and the lowest five a record in that leaf. */
static inline const unicode_class_record *unicode_find_class(uint32_t code_point) {
    if (code_point < SP_COUNT(unicode_class_direct))
        return &unicode_class_records[unicode_class_direct[code_point]];
    uint32_t high = code_point / UNICODE_FAN_OUT;
    uint32_t branch = unicode_class_root[high / UNICODE_FAN_OUT];
    uint32_t leaf = unicode_class_branches[branch * UNICODE_FAN_OUT + high % UNICODE_FAN_OUT];
    uint32_t record = unicode_class_leaves[leaf * UNICODE_FAN_OUT + code_point % UNICODE_FAN_OUT];
    return &unicode_class_records[record];
}

/* How many entries of a sorted table are not above the code point. */
static size_t unicode_rank(const uint32_t *table, size_t count, uint32_t code_point) {
    size_t low = 0;
    for (; count > 1; count -= count / 2)
        low += table[low + count / 2] <= code_point ? count / 2 : 0;
    return low + (table[low] <= code_point);
}

/* Most scripts have no case, and their blocks need no search. Record 0 changes nothing. */
static inline const unicode_case_record *unicode_find_case(uint32_t code_point) {
    if (code_point < SP_COUNT(unicode_case_direct))
        return &unicode_case_records[unicode_case_direct[code_point]];
    uint32_t block = code_point / UNICODE_BLOCK_SIZE;
    if (block < 64 && (UNICODE_CASED_BLOCKS >> block & 1) == 0)
        return &unicode_case_records[0];
    size_t run =
        unicode_rank(unicode_case_run_starts, SP_COUNT(unicode_case_run_starts), code_point) - 1;
    return &unicode_case_records[unicode_case_run_records[2 * run + code_point % 2]];
}

/* An inversion list holds the distances between the code points at which having a property changes.
 * The common scripts come early in it, so a search from its start is short. */
static bool unicode_is_listed(const uint32_t *distances, size_t count, uint32_t code_point) {
    size_t changes = 0;
    while (changes < count && distances[changes] <= code_point)
        code_point -= distances[changes++];
    return changes % 2 == 1;
}

#define UNICODE_HAS(list, code_point) unicode_is_listed(list, SP_COUNT(list), code_point)

unsigned sp_unicode_classes(uint32_t code_point) {
    return unicode_find_class(code_point)->classes;
}

bool sp_unicode_is_space(uint32_t code_point) {
    /* The letters of most scripts lie in a gap between two spaces, or after the last. */
    bool is_in_gap = code_point > UNICODE_NO_BREAK_SPACE && code_point < UNICODE_OGHAM_SPACE;
    return !is_in_gap && code_point <= UNICODE_LAST_SPACE &&
           UNICODE_HAS(unicode_spaces, code_point);
}

int sp_unicode_digit(uint32_t code_point) {
    size_t rank =
        code_point < 0x80 ? 1 : unicode_rank(unicode_zeros, SP_COUNT(unicode_zeros), code_point);
    uint32_t value = code_point - unicode_zeros[rank - 1];
    return value < 10 ? (int)value : -1;
}

void sp_unicode_trim(const char **bytes, size_t *size) {
    const char *start = *bytes;
    const char *end = start + *size;
    for (const char *at = start; at < end && sp_is_white_space(sp_utf8_next(&at));)
        start = at;
    for (const char *at = end; at > start && sp_is_white_space(sp_utf8_previous(&at));)
        end = at;
    *bytes = start;
    *size = (size_t)(end - start);
}

/* The last row that is not above `key`, in a sorted table. */
static size_t unicode_search(const uint64_t *rows, size_t count, uint64_t key) {
    size_t low = 0;
    for (; count > 1; count -= count / 2)
        if (rows[low + count / 2] <= key)
            low += count / 2;
    return low;
}

static inline void unicode_add(sp_buffer *out, uint32_t code_point) {
    if (code_point < 0x80)
        sp_buffer_add_byte(out, (char)code_point);
    else
        sp_buffer_add_code_point(out, code_point);
}

/* The row of a table of expansions that starts with the code point. */
#define UNICODE_EXPANSION(rows, code_point) \
    (rows)[unicode_search(rows, SP_COUNT(rows), (uint64_t)(code_point) << 48 | 0xFFFFFFFFFFFF)]

static void unicode_add_expansion(sp_buffer *out, uint32_t code_point, sp_case wanted) {
    uint64_t row = 0;
    switch (wanted) {
    case SP_CASE_UPPER: row = UNICODE_EXPANSION(unicode_upper_expansions, code_point); break;
    case SP_CASE_FOLD: row = UNICODE_EXPANSION(unicode_fold_expansions, code_point); break;
    default: row = UNICODE_EXPANSION(unicode_lower_expansions, code_point); break;
    }
    for (row <<= 16; row != 0; row <<= 16)
        unicode_add(out, (uint32_t)(row >> 48));
}

static inline void unicode_add_in_case(sp_buffer *out, uint32_t code_point, sp_case wanted) {
    if (wanted == SP_CASE_KEEP) {
        unicode_add(out, code_point);
        return;
    }
    const unicode_case_record *record = unicode_find_case(code_point);
    if (record->expands >> wanted & 1)
        unicode_add_expansion(out, code_point, wanted);
    else
        unicode_add(out, code_point + (uint32_t)record->distance[wanted]);
}

/* Whether the nearest character from `at` toward `edge` that is not ignorable is a cased one. */
static bool unicode_meets_cased(const char *at, const char *edge) {
    while (at != edge) {
        uint32_t code_point = at < edge ? sp_utf8_next(&at) : sp_utf8_previous(&at);
        if (!UNICODE_HAS(unicode_case_ignorable, code_point))
            return UNICODE_HAS(unicode_cased, code_point);
    }
    return false;
}

void sp_unicode_add_case(sp_buffer *out, const char *bytes, size_t size, sp_case wanted) {
    const char *end = bytes + size;
    for (const char *at = bytes; at < end;) {
        const char *start = at;
        uint32_t code_point = sp_utf8_next(&at);
        if (code_point == UNICODE_CAPITAL_SIGMA && wanted == SP_CASE_LOWER &&
            unicode_meets_cased(start, bytes) && !unicode_meets_cased(at, end))
            code_point = UNICODE_FINAL_SIGMA;
        unicode_add_in_case(out, code_point, wanted);
    }
}

/* Decomposed text on its way out. Accents are held back, in canonical order, until a letter comes.
 */
typedef struct unicode_normalizer {
    sp_buffer *out;
    sp_case wanted;
    size_t count;
    uint32_t pending[UNICODE_MOST_PENDING];
} unicode_normalizer;

static void unicode_flush(unicode_normalizer *normalizer) {
    for (size_t i = 0; i < normalizer->count; i++) {
        uint32_t accent = normalizer->pending[i];
        unicode_add_in_case(normalizer->out, accent, normalizer->wanted);
    }
    normalizer->count = 0;
}

static void unicode_add_pending(unicode_normalizer *normalizer, uint32_t accent, unsigned order) {
    if (normalizer->count == UNICODE_MOST_PENDING)
        unicode_flush(normalizer);
    size_t place = normalizer->count++;
    for (; place > 0 && unicode_find_class(normalizer->pending[place - 1])->combining_class > order;
         place--)
        normalizer->pending[place] = normalizer->pending[place - 1];
    normalizer->pending[place] = accent;
}

static void unicode_decompose(unicode_normalizer *normalizer, uint32_t code_point);

static inline void unicode_normalize(unicode_normalizer *normalizer, uint32_t code_point) {
    const unicode_class_record *record = unicode_find_class(code_point);
    if (record->classes & SP_UNICODE_DECOMPOSES) {
        unicode_decompose(normalizer, code_point);
    } else if (record->combining_class != 0) {
        unicode_add_pending(normalizer, code_point, record->combining_class);
    } else {
        if (normalizer->count > 0)
            unicode_flush(normalizer);
        unicode_add_in_case(normalizer->out, code_point, normalizer->wanted);
    }
}

static void unicode_decompose(unicode_normalizer *normalizer, uint32_t code_point) {
    uint32_t syllable = code_point - UNICODE_FIRST_SYLLABLE;
    if (syllable < UNICODE_LEADS * UNICODE_VOWELS * UNICODE_TAILS) {
        uint32_t head = syllable / UNICODE_TAILS;
        unicode_normalize(normalizer, UNICODE_FIRST_LEAD + head / UNICODE_VOWELS);
        unicode_normalize(normalizer, UNICODE_FIRST_VOWEL + head % UNICODE_VOWELS);
        if (syllable % UNICODE_TAILS != 0)
            unicode_normalize(normalizer, UNICODE_NO_TAIL + syllable % UNICODE_TAILS);
        return;
    }
    uint64_t key = (uint64_t)code_point << 40 | 0xFFFFFFFFFF;
    uint64_t row = unicode_decompositions[unicode_search(unicode_decompositions,
                                                         SP_COUNT(unicode_decompositions), key)];
    unicode_normalize(normalizer, row >> 20 & 0xFFFFF);
    if (row & 0xFFFFF)
        unicode_normalize(normalizer, row & 0xFFFFF);
}

void sp_unicode_add_normal(sp_buffer *out, const char *bytes, size_t size, sp_case wanted) {
    unicode_normalizer normalizer;
    normalizer.out = out;
    normalizer.wanted = wanted;
    normalizer.count = 0;
    for (const char *at = bytes; at < bytes + size;)
        unicode_normalize(&normalizer, sp_utf8_next(&at));
    unicode_flush(&normalizer);
}
