/* Takes a pattern's tree through each stage, chooses its engine, and lays out its image. */
#include "codegen/automaton/automaton.h"

#include "codegen/automaton/positions.h"
#include "codegen/automaton/prefilter.h"
#include "codegen/automaton/set.h"
#include "runtime/core/memory/memory.h"

/* Fewer patterns are found sooner by a pass for each, which can skip with its prefilter. */
enum { FEWEST_IN_A_SET = 8 };

typedef struct stages {
    nfa graph;
    alphabet letters;
    shape_table shapes;
    uint64_t positions[SP_MAX_AUTOMATON_CLASSES];
    sp_buffer own_memo;
    sp_automaton header;
} stages;

/* The header's padding is zeroed too, since it goes into generated code. */
static void stages_open(stages *work, sp_buffer *memo) {
    memset(work, 0, sizeof *work);
    work->graph.memo = memo ? memo : &work->own_memo;
}

static void stages_close(stages *work) {
    nfa_free(&work->graph);
    alphabet_free(&work->letters);
    shapes_free(&work->shapes);
    sp_buffer_free(&work->own_memo);
}

/* These two run the stages that come after the graph, without the prefilter and with it. They give
 * false if the graph is too large, or memory runs out. */
static bool find_classes(stages *work) {
    if (!alphabet_build(&work->letters, &work->graph))
        return false;
    work->graph.out_of_memory = !shapes_build(&work->shapes, &work->graph, &work->letters);
    return !work->graph.out_of_memory;
}

static bool analyse(stages *work) {
    if (!find_classes(work))
        return false;
    work->header.anchored = nfa_is_anchored(&work->graph);
    work->header.least_length = positions_find(&work->graph, &work->letters, work->positions);
    if (!work->header.anchored)
        work->graph.out_of_memory |=
            !cut_choose(&work->header.prefilter, &work->graph, &work->letters, &work->shapes);
    return !work->graph.out_of_memory;
}

/* Gives the place of the next part. */
static uint32_t start_part(sp_buffer *image) {
    while (image->size % 8 != 0 && !image->failed)
        sp_buffer_add_byte(image, 0);
    return (uint32_t)image->size;
}

static uint32_t add_part(sp_buffer *image, const void *bytes, size_t size) {
    uint32_t at = start_part(image);
    sp_buffer_add(image, bytes, size);
    return at;
}

/* Gives each class the lowest class that no test of this kind can tell from it. It refines a
 * partition, as alphabet.c does. */
static void group_contexts(const stages *work, sp_node_kind kind, uint8_t *lowest) {
    uint32_t count = work->letters.class_count;
    for (uint32_t i = 0; i < count; i++) {
        bool is_final = i < SP_FIRST_PLAIN_CLASS;
        lowest[i] = kind == SP_NODE_AHEAD && !is_final ? SP_FIRST_PLAIN_CLASS : 0;
    }
    for (uint32_t index = 0; index < work->graph.own_count; index++) {
        const sp_node *node = &work->graph.nodes[index];
        if (node->kind != kind)
            continue;
        uint16_t firsts[SP_MAX_AUTOMATON_CLASSES][2] = {{0}}; /* A class plus one, or 0. */
        for (uint32_t i = 0; i < count; i++) {
            uint16_t *first = &firsts[lowest[i]][alphabet_has(&work->letters, node->number, i)];
            if (*first == 0)
                *first = (uint16_t)(i + 1);
            lowest[i] = (uint8_t)(*first - 1);
        }
    }
}

static void add_classes(sp_buffer *image, stages *work) {
    uint8_t as_behind[SP_MAX_AUTOMATON_CLASSES], as_ahead[SP_MAX_AUTOMATON_CLASSES];
    group_contexts(work, SP_NODE_BEHIND, as_behind);
    group_contexts(work, SP_NODE_AHEAD, as_ahead);
    work->header.class_count = work->letters.class_count;
    work->header.classes_at = start_part(image);
    for (uint32_t i = 0; i < work->letters.class_count; i++) {
        sp_class_facts facts = {
            .positions = work->positions[i], .as_behind = as_behind[i], .as_ahead = as_ahead[i]};
        for (size_t form = 0; form < WIDE_FORMS; form++)
            facts.leads = box_union(facts.leads, work->shapes.classes[i][form].bytes[0]);
        sp_buffer_add(image, &facts, sizeof facts);
    }
}

/* Two ranges can be one if no category that both have is in different classes. */
static bool join_ranges(sp_class_range *into, const sp_class_range *next) {
    for (size_t i = 0; i < SP_CATEGORY_COUNT; i++)
        if (into->classes[i] && next->classes[i] && into->classes[i] != next->classes[i])
            return false;
    for (size_t i = 0; i < SP_CATEGORY_COUNT; i++)
        into->classes[i] |= next->classes[i];
    return true;
}

static void add_ranges(sp_buffer *image, stages *work) {
    const alphabet *letters = &work->letters;
    memcpy(work->header.ascii_classes, letters->ascii_classes, sizeof letters->ascii_classes);
    work->header.ranges_at = start_part(image);
    for (uint32_t i = ALPHABET_ASCII; i < letters->range_count;) {
        sp_class_range range = letters->ranges[i++];
        while (i < letters->range_count && join_ranges(&range, &letters->ranges[i]))
            i++;
        sp_buffer_add(image, &range, sizeof range);
        work->header.range_count++;
    }
}

static void add_automaton(sp_buffer *image, stages *work) {
    const nfa *graph = &work->graph;
    sp_automaton *header = &work->header;
    header->start = graph->start;
    header->node_count = graph->own_count;
    header->nodes_at = add_part(image, graph->nodes, graph->own_count * sizeof *graph->nodes);
    for (uint32_t i = 0; i < graph->own_count; i++)
        header->final_newline |= graph->nodes[i].kind == SP_NODE_FINAL;
    add_classes(image, work);
    add_ranges(image, work);
    header->set_size = (header->class_count + 7) / 8;
    header->sets_at = start_part(image);
    for (uint32_t set = 0; set < graph->set_count; set++)
        sp_buffer_add(image, work->letters.sets[set].bits, header->set_size);
}

static void lay_out(sp_buffer *image, stages *work, const sp_buffer *names) {
    add_part(image, &work->header, sizeof work->header);
    work->header.names_at = add_part(image, names->bytes, names->size);
    work->header.names_size = (uint32_t)names->size;
    if (work->graph.obstacle == NFA_EXACT)
        add_automaton(image, work);
    if (!image->failed)
        memcpy(image->bytes, &work->header, sizeof work->header);
}

/* The one place where a literal pattern's engine is chosen. */
static engine_choice choose_engine(const sp_pattern *pattern, stages *work) {
    static const char *const reasons[NFA_OBSTACLES] = {
        [NFA_LOOK_AROUND] = "PCRE2, for a look-around of more than one character",
        [NFA_ATOMIC_GROUP] = "PCRE2, for an atomic or possessive group",
        [NFA_REFERENCE] = "PCRE2, for a reference to a group",
        [NFA_OTHER_CONSTRUCT] = "PCRE2, for a condition, a call, \\K or \\X",
        [NFA_TOO_LARGE] = "PCRE2, as it is too large for an automaton"};
    if (pattern->needs_origin)
        return (engine_choice){true, "PCRE2, for \\G or a verb"};
    if (!nfa_build(&work->graph, pattern) || !analyse(work))
        return (engine_choice){true, reasons[NFA_TOO_LARGE]};
    if (work->graph.obstacle != NFA_EXACT)
        return (engine_choice){true, reasons[work->graph.obstacle]};
    bool skips = work->header.prefilter.needle.width > 0;
    return (engine_choice){false, skips ? "automaton with a prefilter" : "automaton"};
}

engine_choice automaton_compile(const sp_pattern *pattern, sp_buffer *memo, sp_buffer *image) {
    stages work;
    stages_open(&work, memo);
    work.header.group_count = pattern->group_count;
    engine_choice choice = choose_engine(pattern, &work);
    if (work.graph.out_of_memory)
        image->failed = true;
    else if (!choice.needs_pcre2 || work.header.prefilter.needle.width > 0)
        lay_out(image, &work, &pattern->names);
    stages_close(&work);
    return choice;
}

bool regex_is_regular(sp_slice source) {
    sp_regex_error error;
    sp_pattern pattern;
    if (!sp_pattern_parse(&pattern, source.bytes, source.size, &error))
        return false;
    stages work;
    stages_open(&work, NULL);
    bool is_regular = !choose_engine(&pattern, &work).needs_pcre2;
    stages_close(&work);
    sp_pattern_free(&pattern);
    return is_regular;
}

bool prepare_regex_union(const sp_slice *sources, size_t count, sp_buffer *image) {
    sp_pattern *patterns = sp_allocate(count + 1, sizeof *patterns);
    sp_regex_error error;
    size_t parsed = 0;
    while (patterns && parsed < count &&
           sp_pattern_parse(&patterns[parsed], sources[parsed].bytes, sources[parsed].size, &error))
        parsed++;
    stages work;
    stages_open(&work, NULL);
    work.header.is_union = true;
    bool built = parsed == count && nfa_build_union(&work.graph, patterns, count) &&
                 work.graph.obstacle == NFA_EXACT && analyse(&work);
    if (built)
        lay_out(image, &work, &(sp_buffer){0});
    stages_close(&work);
    while (parsed > 0)
        sp_pattern_free(&patterns[--parsed]);
    sp_free(patterns);
    return built && !image->failed;
}

static bool cover_pattern(nfa *set, sp_slice source, size_t number) {
    sp_regex_error error;
    sp_pattern pattern;
    if (!sp_pattern_parse(&pattern, source.bytes, source.size, &error)) {
        set->out_of_memory |= error.out_of_memory;
        return false;
    }
    stages work;
    stages_open(&work, set->memo);
    bool is_covered = nfa_build(&work.graph, &pattern) && work.graph.obstacle == NFA_EXACT &&
                      find_classes(&work) && set_can_cover(&work.graph, &work.shapes) &&
                      set_add_pattern(set, &work.graph, number);
    set->out_of_memory |= work.graph.out_of_memory;
    stages_close(&work);
    sp_pattern_free(&pattern);
    return is_covered;
}

bool prepare_regex_set(const sp_slice *sources, size_t count, sp_buffer *image, bool *covered) {
    stages work;
    stages_open(&work, NULL);
    size_t covered_count = 0;
    for (size_t i = 0; i < count && count >= FEWEST_IN_A_SET; i++) {
        covered[i] = cover_pattern(&work.graph, sources[i], i);
        covered_count += covered[i];
    }
    bool built =
        covered_count >= FEWEST_IN_A_SET && !work.graph.out_of_memory && find_classes(&work);
    if (built)
        lay_out(image, &work, &(sp_buffer){0});
    image->failed |= work.graph.out_of_memory;
    stages_close(&work);
    for (size_t i = 0; i < count && !built; i++)
        covered[i] = false;
    return built && !image->failed;
}
