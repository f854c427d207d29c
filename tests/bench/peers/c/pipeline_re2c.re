/* The patterns of the phone sample, each specialised with re2c. A newline follows every document,
 * and no rule reads past one, so the scanners need not check their bounds at each byte. */
#include "tests/bench/peers/c/pipeline.h"

/*!include:re2c "unicode_categories.re" */
/*!re2c
    re2c:yyfill:enable = 0;
    re2c:define:YYCTYPE = "unsigned char";
    re2c:define:YYCURSOR = at;
    re2c:define:YYMARKER = marker;
*/

static void prepare_patterns(void) {}

static void find_tokens(text document, span_list *tokens) {
    for (const unsigned char *at = document.bytes, *marker; at < document.bytes + document.size;) {
        size_t begin = (size_t)(at - document.bytes);
        size_t kind;
        /*!re2c
            L+       { kind = WORD; goto found; }
            Nd+      { kind = NUMBER; goto found; }
            [.,;:!?] { kind = PUNCTUATION; goto found; }
            *        { continue; }
        */
    found:
        add(tokens, begin, (size_t)(at - document.bytes), kind);
    }
}

static bool is_word_character(const unsigned char *at) {
    const unsigned char *marker;
    /*!re2c
        L | N | "_" { return true; }
        *           { return false; }
    */
}

static bool starts_word(text subject, const unsigned char *at) {
    while (at > subject.bytes)
        if (!continues(*--at))
            return !is_word_character(at);
    return true;
}

static bool ends_word(text subject, const unsigned char *at) {
    return at == subject.bytes + subject.size || !is_word_character(at);
}

static void find_numbers(text subject, uint32_t origin, span_list *numbers) {
    const unsigned char *end = subject.bytes + subject.size;
    for (const unsigned char *at = subject.bytes, *marker; at < end;) {
        const unsigned char *start = at;
        /*!re2c
            ("(" Nd{3} ") " | Nd{3} "-") Nd{3} "-" Nd{4} {
                if ((*start == '(' || starts_word(subject, start)) && ends_word(subject, at))
                    add(numbers, origin + (size_t)(start - subject.bytes),
                        origin + (size_t)(at - subject.bytes), 0);
                else
                    at = start + 1;
                continue;
            }
            [ ,a-zA-Z]+ { continue; }
            *           { continue; }
        */
    }
}

static bool says(text subject, const char *word) {
    size_t size = strlen(word);
    for (const unsigned char *at = subject.bytes; at + size <= subject.bytes + subject.size; at++)
        if (*at == *word && memcmp(at, word, size) == 0 && starts_word(subject, at) &&
            ends_word(subject, at + size))
            return true;
    return false;
}

static bool says_from(text subject) {
    return says(subject, "from") || says(subject, "From");
}

static bool says_to(text subject) {
    return says(subject, "to");
}
