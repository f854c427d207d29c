/* The phone sample by hand, less its patterns, which the file that includes this one supplies.
 *
 *     pipeline lines|text FILE [check]
 *
 * A document's annotations go into an array for each type, which the next document uses again. */
#ifndef SPANIEL_BENCH_PIPELINE_H
#define SPANIEL_BENCH_PIPELINE_H

#include "tests/bench/peers/c/peer.h"

enum { TOKEN, SENTENCE, PHONE_NUMBER, PHONE_CALL, TYPES };
enum { WORD, NUMBER, PUNCTUATION };

typedef struct span {
    uint32_t begin, end;
    uint32_t detail; /* A token's kind; the index of a call's first number. */
} span;

typedef struct span_list {
    span *items;
    size_t count, capacity;
} span_list;

static void prepare_patterns(void);
static void find_tokens(text document, span_list *tokens);
/* `subject` starts `origin` bytes into the document. */
static void find_numbers(text subject, uint32_t origin, span_list *numbers);
static bool says_from(text subject);
static bool says_to(text subject);

static inline void add(span_list *list, size_t begin, size_t end, size_t detail) {
    if (list->count == list->capacity) {
        list->capacity = 2 * list->capacity + 1024;
        span *items = realloc(list->items, list->capacity * sizeof *items);
        require(items != NULL, "out of memory");
        list->items = items;
    }
    list->items[list->count++] = (span){(uint32_t)begin, (uint32_t)end, (uint32_t)detail};
}

static text part(text document, uint32_t begin, uint32_t end) {
    return (text){document.bytes + begin, end - begin};
}

static void add_sentence(text document, uint32_t begin, uint32_t end, span_list *found) {
    span_list *numbers = &found[PHONE_NUMBER];
    size_t first = numbers->count;
    add(&found[SENTENCE], begin, end, 0);
    find_numbers(part(document, begin, end), begin, numbers);
    for (size_t i = first; i + 1 < numbers->count; i++) {
        const span *pair = &numbers->items[i];
        if (says_from(part(document, begin, pair[0].begin)) &&
            says_to(part(document, pair[0].end, pair[1].begin)))
            add(&found[PHONE_CALL], pair[0].begin, pair[1].end, i);
        begin = pair[0].end;
    }
}

static void annotate(text document, span_list *found) {
    for (int type = 0; type < TYPES; type++)
        found[type].count = 0;
    find_tokens(document, &found[TOKEN]);
    const span *tokens = found[TOKEN].items;
    for (size_t i = 0, opening = 0, count = found[TOKEN].count; i < count; i++) {
        unsigned char first = document.bytes[tokens[i].begin];
        if (first == '.' || first == '!' || first == '?' || i + 1 == count) {
            add_sentence(document, tokens[opening].begin, tokens[i].end, found);
            opening = i + 1;
        }
    }
}

static void sum_up(text document, const span_list *found, tally *sums) {
    static const char *const kinds[] = {"word", "number", "punctuation"};
    uint32_t *offsets = code_point_offsets(document);
    for (int type = 0; type < TYPES; type++)
        for (size_t i = 0; i < found[type].count; i++) {
            span item = found[type].items[i];
            sums[type].count++;
            sums[type].begins += offsets[item.begin];
            sums[type].ends += offsets[item.end];
            sums[type].characters += type == TOKEN ? (uint32_t)strlen(kinds[item.detail]) : 0;
            for (uint32_t side = 0; type == PHONE_CALL && side < 2; side++) {
                span number = found[PHONE_NUMBER].items[item.detail + side];
                sums[type].characters += offsets[number.end] - offsets[number.begin];
            }
        }
    free(offsets);
}

int main(int count, char **arguments) {
    static const char *const names[TYPES] = {"Token", "Sentence", "PhoneNumber", "PhoneCall"};
    static span_list found[TYPES];
    tally sums[TYPES] = {{0}};
    require(count > 2, "usage: pipeline lines|text FILE [check]");
    bool by_line = strcmp(arguments[1], "lines") == 0;
    text file = map_file(arguments[2]);
    prepare_patterns();
    for (const unsigned char *at = file.bytes, *end = at + file.size; at < end;) {
        const unsigned char *newline = by_line ? memchr(at, '\n', (size_t)(end - at)) : end - 1;
        text document = {at, (size_t)(newline - at)};
        annotate(document, found);
        if (count > 3)
            sum_up(document, found, sums);
        at = newline + 1;
    }
    for (int type = 0; count > 3 && type < TYPES; type++)
        print_tally(names[type], sums[type]);
    return 0;
}

#endif
