/* Cuts UTF-8 into hashed units, and compares terms.
 *
 * An ASCII word is measured and hashed eight bytes at a time. Any
 * other unit is put into its loosest normal form first, and then hashed in the same way, so that
 * `STRASSE` and `straße` get one hash. */
#include "runtime/match/dictionary/units.h"

#include "runtime/core/text/utf8.h"

/* In the cache: the character is not a letter with a form of one or two bytes. */
enum { UNITS_NO_FORM = 0xFFFF };

/* The longest form that is made from the cache, in bytes. */
enum { UNITS_CACHED_SIZE = 64 };

static uint64_t units_hash_form(const char *at, const char *end) {
    uint64_t hash = 0;
    for (; end - at >= 8; at += 8)
        hash = sp_chunk_hash(hash, sp_load_64(at), UINT64_MAX);
    return sp_chunk_hash(hash, sp_chunk_load(at, end), ((uint64_t)1 << 8 * (end - at)) - 1);
}

/* Whether the character at `at` lies from U+2000 to U+203F, as dashes and curly quotes do. None of
 * those goes on a word. */
static inline bool units_is_punctuation(const char *at) {
    return at[0] == '\xE2' && at[1] == '\x80';
}

static SP_NOINLINE uint16_t units_find_letter_form(const sp_cutter *cutter, uint32_t character) {
    if ((sp_unicode_classes(character) & (SP_UNICODE_WORD | SP_UNICODE_MARK)) != SP_UNICODE_WORD)
        return UNITS_NO_FORM;
    char bytes[4];
    sp_buffer *form = cutter->work;
    form->size = 0;
    sp_add_unit_form(form, (sp_slice){bytes, sp_utf8_encode(bytes, character)});
    if (form->failed || form->size > 2)
        return UNITS_NO_FORM;
    return (uint16_t)sp_chunk_load(form->bytes, form->bytes + form->size);
}

/* Gives the end of the word at `start`, and its hash, if the cache has all its letters; or NULL. */
static const char *units_cut_cached(const sp_cutter *cutter, const char *start, uint64_t *hash) {
    char form[UNITS_CACHED_SIZE];
    size_t size = 0;
    const char *at = start;
    while (at < cutter->end && !units_is_punctuation(at)) {
        const char *next = at;
        uint32_t character = sp_utf8_next(&next);
        if (character >= SP_COUNT(cutter->letters->of) || size + 2 > sizeof form)
            return NULL;
        uint16_t *letter = &cutter->letters->of[character];
        if (*letter == 0)
            *letter = units_find_letter_form(cutter, character);
        if (*letter == UNITS_NO_FORM && character >= 0x80)
            return NULL;
        if (*letter == UNITS_NO_FORM)
            break;
        form[size] = (char)*letter;
        form[size + 1] = (char)(*letter >> 8);
        size += *letter > 0xFF ? 2 : 1;
        at = next;
    }
    if (size == 0)
        return NULL;
    *hash = units_hash_form(form, form + size);
    return at;
}

/* Cuts the next unit from `at` on, in any script. If there is none, it begins at the text's end. */
static SP_NOINLINE sp_unit units_cut_any(const sp_cutter *cutter, const char *at, bool spaced) {
    const char *start = at;
    uint64_t hash = 0;
    const char *end = cutter->letters ? units_cut_cached(cutter, start, &hash) : NULL;
    if (!end) {
        start = sp_skip_to_unit(at, cutter->end, &spaced);
        end = start < cutter->end ? sp_find_unit_end(start, cutter->end) : start;
        sp_buffer *form = cutter->work;
        form->size = 0;
        sp_add_unit_form(form, (sp_slice){start, (size_t)(end - start)});
        if (form->size > 0)
            hash = units_hash_form(form->bytes, form->bytes + form->size);
    }
    return (sp_unit){(hash & ~(uint64_t)SP_UNIT_SPACED) | spaced, (uint32_t)(start - cutter->text),
                     (uint32_t)(end - cutter->text)};
}

size_t sp_cut_units(sp_cutter *cutter, sp_unit *units, size_t room) {
    const char *text = cutter->text;
    const char *at = cutter->at;
    const char *end = cutter->end;
    const char *previous_end = at;
    size_t count = 0;
    while (count < room && at < end) {
        at += *at == ' '; /* The usual gap costs no branch. */
        if (at == end)
            break;
        uint64_t hash = 0;
        const char *unit_end = sp_cut_ascii_word(at, end, &hash);
        unsigned char first = (unsigned char)*at;
        if (unit_end == at && first < 0x80) {
            if (sp_is_white_space(first)) {
                at++;
                continue;
            }
            hash = sp_chunk_hash(0, first, 0xFF);
            unit_end++;
        }
        bool spaced = at != previous_end;
        if (SP_LIKELY(unit_end == end || (unsigned char)*unit_end < 0x80) ||
            (unit_end > at && units_is_punctuation(unit_end))) {
            hash = (hash & ~(uint64_t)SP_UNIT_SPACED) | spaced;
            units[count++] = (sp_unit){hash, (uint32_t)(at - text), (uint32_t)(unit_end - text)};
        } else {
            sp_unit unit = units_cut_any(cutter, at, spaced);
            unit_end = text + unit.end;
            if (unit.begin < unit.end)
                units[count++] = unit;
        }
        at = unit_end;
        previous_end = unit_end;
    }
    cutter->at = at;
    return count;
}

static inline uint64_t units_lower_ascii(uint64_t chunk) {
    uint64_t capitals = sp_chunk_in_range(chunk & SP_IN_EACH_BYTE(0x7F), 'A', 'Z') & ~chunk;
    return chunk | (capitals & SP_IN_EACH_BYTE(0x80)) >> 2;
}

/* Whether the bytes are equal, but perhaps for the case of ASCII letters. */
static bool units_same_but_for_case(const char *left, const char *right, size_t size) {
    for (size_t i = 0; i < size; i += 8)
        if (units_lower_ascii(sp_chunk_load(left + i, left + size)) !=
            units_lower_ascii(sp_chunk_load(right + i, right + size)))
            return false;
    return true;
}

bool sp_same_term(sp_slice left, sp_slice right, unsigned form, sp_buffer *work) {
    if (left.size == right.size) {
        if (memcmp(left.bytes, right.bytes, left.size) == 0)
            return true;
        if (units_same_but_for_case(left.bytes, right.bytes, left.size))
            return !(form & SP_FORM_KEEP_CASE);
    }
    work->size = 0;
    sp_add_term_form(work, left, form);
    size_t half = work->size;
    sp_add_term_form(work, right, form);
    return half > 0 && work->size == 2 * half && memcmp(work->bytes, work->bytes + half, half) == 0;
}
