/* Takes a graph's sets and gives its classes, by partition refinement.
 *
 * Unicode is first cut into ranges, wherever a piece of some set starts. The characters that lie in
 * one range and have one category are a cell, and no set can tell them apart. All cells begin in
 * one class. Each set in turn then splits every class into the cells that it holds and the rest. */
#include "codegen/automaton/alphabet.h"

#include "runtime/core/memory/memory.h"

#include <stdlib.h>

static int compare_starts(const void *left, const void *right) {
    uint32_t first = *(const uint32_t *)left, second = *(const uint32_t *)right;
    return (first > second) - (first < second);
}

static bool make_ranges(alphabet *letters, const nfa *graph) {
    sp_buffer array = {0};
    sp_buffer_add(&array, &(uint32_t){ALPHABET_ASCII}, sizeof(uint32_t));
    for (size_t number = 0; number < graph->set_count; number++) {
        const charset *set = &graph->sets[number];
        for (size_t i = 0; i < charset_count(set); i++)
            if (charset_pieces(set)[i].start > ALPHABET_ASCII)
                sp_buffer_add(&array, &charset_pieces(set)[i].start, sizeof(uint32_t));
    }
    uint32_t *starts = (uint32_t *)(void *)array.bytes;
    size_t count = array.size / sizeof *starts;
    if (!array.failed)
        letters->ranges = sp_allocate(ALPHABET_ASCII + count, sizeof *letters->ranges);
    if (letters->ranges) {
        qsort(starts, count, sizeof *starts, compare_starts);
        for (uint32_t code_point = 0; code_point < ALPHABET_ASCII; code_point++)
            letters->ranges[letters->range_count++].start = code_point;
        for (size_t i = 0; i < count; i++)
            if (i == 0 || starts[i] != starts[i - 1])
                letters->ranges[letters->range_count++].start = starts[i];
    }
    sp_buffer_free(&array);
    return letters->ranges != NULL;
}

bool alphabet_next_stretch(const alphabet *letters, alphabet_stretch *stretch) {
    size_t run_count = 0;
    const uint32_t *runs = sp_category_runs(&run_count);
    uint32_t start = stretch->start = stretch->end;
    if (start == CHARSET_END)
        return false;
    if (stretch->run + 1 < run_count && runs[stretch->run + 1] / SP_CATEGORY_COUNT == start)
        stretch->run++;
    const sp_class_range *ranges = letters->ranges;
    if (stretch->range + 1 < letters->range_count && ranges[stretch->range + 1].start == start)
        stretch->range++;
    stretch->category = runs[stretch->run] % SP_CATEGORY_COUNT;
    stretch->end = CHARSET_END;
    if (stretch->run + 1 < run_count)
        stretch->end = runs[stretch->run + 1] / SP_CATEGORY_COUNT;
    if (stretch->range + 1 < letters->range_count &&
        ranges[stretch->range + 1].start < stretch->end)
        stretch->end = ranges[stretch->range + 1].start;
    return true;
}

typedef struct cell {
    uint32_t start, category;
    uint8_t *class_number;
} cell;

static void list_cells(alphabet *letters, sp_buffer *cells) {
    for (alphabet_stretch stretch = {0}; alphabet_next_stretch(letters, &stretch);) {
        sp_class_range *range = &letters->ranges[stretch.range];
        cell next = {range->start, stretch.category, &range->classes[stretch.category]};
        if (*next.class_number == 0)
            sp_buffer_add(cells, &next, sizeof next);
        *next.class_number = SP_FIRST_PLAIN_CLASS;
    }
}

/* The cells must be asked about in order, with `*piece` at 0 for the first. */
static bool holds_cell(const charset *set, const cell *asked, size_t *piece) {
    const charset_piece *pieces = charset_pieces(set);
    while (*piece + 1 < charset_count(set) && pieces[*piece + 1].start <= asked->start)
        ++*piece;
    return pieces[*piece].categories >> asked->category & 1;
}

/* False if there would be too many classes. */
static bool split_classes(alphabet *letters, const charset *set, const cell *cells, size_t count) {
    uint8_t renumbered[SP_MAX_AUTOMATON_CLASSES][2] = {{0}};
    letters->class_count = SP_FIRST_PLAIN_CLASS;
    for (size_t i = 0, piece = 0; i < count; i++) {
        uint8_t *number = &renumbered[*cells[i].class_number][holds_cell(set, &cells[i], &piece)];
        if (*number == 0 && letters->class_count == SP_MAX_AUTOMATON_CLASSES)
            return false;
        if (*number == 0)
            *number = (uint8_t)letters->class_count++;
        *cells[i].class_number = *number;
    }
    return true;
}

static void add_class(class_set *set, uint32_t class_number, bool is_member) {
    set->bits[class_number / 8] |= (uint8_t)(is_member << class_number % 8);
}

static void note_members(alphabet *letters, const nfa *graph, const cell *cells, size_t count) {
    for (size_t i = 0; i < count && cells[i].start < ALPHABET_ASCII; i++)
        letters->ascii_classes[cells[i].start] = *cells[i].class_number;
    for (uint32_t set = 0; set < graph->set_count; set++) {
        class_set *members = &letters->sets[set];
        for (size_t i = 0, piece = 0; i < count; i++)
            add_class(members, *cells[i].class_number,
                      holds_cell(&graph->sets[set], &cells[i], &piece));
        const uint8_t *ascii = letters->ascii_classes;
        add_class(members, SP_CLASS_FINAL_LF, alphabet_has(letters, set, ascii['\n']));
        add_class(members, SP_CLASS_FINAL_CR, alphabet_has(letters, set, ascii['\r']));
    }
}

bool alphabet_build(alphabet *letters, nfa *graph) {
    sp_buffer array = {0};
    letters->sets = sp_allocate(graph->set_count + 1, sizeof *letters->sets);
    bool built = letters->sets && make_ranges(letters, graph);
    if (built)
        list_cells(letters, &array);
    built = built && !array.failed;
    graph->out_of_memory = !built;

    const cell *cells = (const cell *)(const void *)array.bytes;
    size_t count = array.size / sizeof *cells;
    letters->class_count = SP_FIRST_PLAIN_CLASS + 1;
    for (uint32_t set = 0; built && set < graph->set_count; set++)
        built = split_classes(letters, &graph->sets[set], cells, count);
    if (built)
        note_members(letters, graph, cells, count);
    else
        graph->obstacle = NFA_TOO_LARGE;
    sp_buffer_free(&array);
    return built;
}

void alphabet_free(alphabet *letters) {
    sp_free(letters->ranges);
    sp_free(letters->sets);
}
