/* Chooses an anchor for each path, and writes the index: the slots, the postings, and the passes
 * and scanners that find the anchors.
 *
 * The anchor should be the slot that the fewest items of a text will fill. The compiler has no
 * text, so it guesses. Short words are commoner than long ones, and a word that many rules use is
 * probably common too. Avoiding those also keeps the lists of postings short. */
#include "codegen/rules/index.h"

#include <stdlib.h>

/* Guesses at the share of a text's words that fill a slot. */
#define SHARE_OF_SHORT_WORD 2e-3
#define SHARE_OF_FIELD_VALUE 1e-2
#define SHARE_OF_TYPE 1e-2

enum { KEY_FILTER_BITS_PER_KEY = 16 };

/* A posting, before the postings are put in order. */
typedef struct listing {
    sp_rule_stream stream;
    uint32_t stream_number;
    bool has_key;
    uint32_t key;
    sp_rule_posting posting;
} listing;

typedef struct first_posting {
    uint64_t hash;
    uint32_t number;
} first_posting;

typedef struct index_writer {
    rule_index *index;
    sp_buffer *const *tables;
    size_t word_uses, value_uses; /* The keys in all the slots: of texts, and of fields. */
    uint32_t stream_count, slot_count, verdict_count;
    uint32_t token_type; /* The name `Token`, if a path with a word as its anchor has one. */
    LIST(listing) listings;
    LIST(first_posting) firsts;
} index_writer;

/* A number for a stream, or for one of its keys. It is 0 at first. */
static uint32_t *counter_of(rule_index *index, sp_rule_stream stream, const uint32_t *key) {
    const uint32_t name[] = {stream.kind, stream.operand, stream.field, key ? *key : 0};
    size_t size = key ? sizeof name : sizeof name - sizeof *key;
    uint32_t *counter = sp_table_add(&index->counts, name, size, sizeof *counter);
    if (!counter)
        arena_give_up(index->memory);
    return counter;
}

static uint32_t stream_number(index_writer *writer, sp_rule_stream stream) {
    uint32_t *ordinal = counter_of(writer->index, stream, NULL);
    if (*ordinal == 0) {
        *ordinal = ++writer->stream_count;
        sp_buffer_add(writer->tables[SP_TABLE_STREAMS], &stream, sizeof stream);
    }
    return *ordinal - 1;
}

/* Anchors. */

static void count_keys(index_writer *writer) {
    rule_index *index = writer->index;
    for (size_t i = 0; i < index->paths.count; i++) {
        const index_path *path = &index->paths.items[i];
        for (const index_slot *slot = path->slots; slot < path->slots + path->length; slot++) {
            for (size_t j = 0; j < slot->key_count; j++)
                ++*counter_of(index, slot->stream, &slot->keys[j].key);
            if (slot->stream.kind == SP_STREAM_FIELDS)
                writer->value_uses += slot->key_count;
            else
                writer->word_uses += slot->key_count;
        }
    }
}

static bool is_annotation(sp_rule_stream stream) {
    return stream.kind == SP_STREAM_TEXTS || stream.kind == SP_STREAM_FIELDS;
}

static bool is_token(const index_writer *writer, const index_slot *slot) {
    if (!is_annotation(slot->stream))
        return false;
    const sp_span_program *program = &writer->index->program;
    sp_slice type = sp_span_text(program, program->names[slot->stream.operand]);
    return sp_slice_is(type, "Token");
}

static double share_of_keys(const index_writer *writer, const index_slot *slot) {
    bool is_field = slot->stream.kind == SP_STREAM_FIELDS;
    /* In a small block, that two rules have a word in common says little about the word. */
    double all_uses = is_field ? (double)writer->value_uses + 1
                               : (double)writer->word_uses + 1 / SHARE_OF_SHORT_WORD;
    double total = 0;
    for (size_t i = 0; i < slot->key_count; i++) {
        double share = is_field ? SHARE_OF_FIELD_VALUE : SHARE_OF_SHORT_WORD;
        for (uint32_t size = 3; !is_field && size < slot->keys[i].size && size < 7; size++)
            share /= 3;
        uint32_t other_uses = *counter_of(writer->index, slot->stream, &slot->keys[i].key) - 1;
        total += share + other_uses / all_uses;
    }
    return total;
}

/* A first slot with no keys can be the anchor too. Finding it takes a search of its own, or a test
 * of every token, unless it is an annotation of a rarer type. */
static double share_of_first(const index_writer *writer, const index_slot *slot) {
    if (slot->key_count > 0)
        return share_of_keys(writer, slot);
    if (!is_annotation(slot->stream))
        return 1;
    return is_token(writer, slot) ? 1 : SHARE_OF_TYPE;
}

static bool can_go_back_over(rule_index *index, const index_slot *slot) {
    if (slot->stream.kind == SP_STREAM_REGEX)
        return index_regex_shape(index, slot->stream.operand).is_solid;
    return slot->stream.kind != SP_STREAM_LIST;
}

static size_t choose_anchor(const index_writer *writer, const index_path *path) {
    size_t anchor = 0;
    double least = share_of_first(writer, &path->slots[0]);
    for (size_t i = 1; i < path->length && can_go_back_over(writer->index, &path->slots[i - 1]);
         i++) {
        if (path->slots[i].key_count == 0)
            continue;
        double share = share_of_keys(writer, &path->slots[i]);
        if (share < least) {
            anchor = i;
            least = share;
        }
    }
    return anchor;
}

/* Postings. */

static uint64_t filter_of(const index_slot *slot) {
    uint64_t filter = slot->key_count > 0 ? 0 : SP_RULE_ANY_KEY;
    for (size_t i = 0; i < slot->key_count; i++)
        filter |= sp_rule_filter_bits(slot->keys[i].key);
    return filter;
}

/* Whether two streams have the same items, perhaps with other keys. */
static bool has_same_items(sp_rule_stream left, sp_rule_stream right) {
    if (is_annotation(left))
        return is_annotation(right) && left.operand == right.operand;
    return left.kind == SP_STREAM_WORDS && right.kind == SP_STREAM_WORDS;
}

/* Gives the posting the filters of the two rarest slots that a pass can see from the anchor. */
static void add_neighbours(const index_writer *writer, const index_path *path,
                           sp_rule_posting *posting) {
    sp_rule_stream stream = path->slots[posting->anchor].stream;
    size_t first = posting->anchor;
    while (first > 0 && has_same_items(stream, path->slots[first - 1].stream))
        first--;

    double shares[2] = {0, 0};
    for (size_t i = first; i < path->length && has_same_items(stream, path->slots[i].stream); i++) {
        const index_slot *slot = &path->slots[i];
        if (i == posting->anchor || slot->key_count == 0 ||
            memcmp(&slot->stream, &stream, sizeof stream) != 0)
            continue;
        double share = share_of_keys(writer, slot);
        int worse = shares[0] != 0 && (shares[1] == 0 || shares[1] > shares[0]);
        if (shares[worse] == 0 || share < shares[worse]) {
            shares[worse] = share;
            posting->filters[worse] = filter_of(slot);
            posting->distances[worse] = (int8_t)((int)i - posting->anchor);
        }
    }
}

/* Elements that have the same description have the same tests. */
static void describe_tests(const sp_span_program *program, const sp_span_element *element,
                           sp_buffer *description) {
    for (uint32_t i = 0; i < element->tests.count; i++) {
        const sp_span_test *test = &program->tests[element->tests.first + i];
        const uint32_t traits[] = {test->relation, test->negated,    test->of_text,
                                   test->name,     test->path.count, test->constants.count};
        sp_buffer_add(description, traits, sizeof traits);
        for (uint32_t j = 0; j < test->constants.count; j++) {
            const sp_span_constant *constant = &program->constants[test->constants.first + j];
            const uint32_t more[] = {constant->kind, constant->caseless, constant->regex,
                                     constant->text.size};
            sp_buffer_add(description, more, sizeof more);
            sp_buffer_add(description, program->pool + constant->text.start, constant->text.size);
        }
    }
}

/* A description is longer than the name of any counter, so the two can share a table. */
static uint32_t verdict_bit_of(index_writer *writer, const index_slot *slot) {
    rule_index *index = writer->index;
    if (slot->element == SP_STRUCTURE_NONE)
        return 0;
    sp_buffer_clear(index->work);
    describe_tests(&index->program, &index->program.elements[slot->element], index->work);
    uint32_t *bit =
        sp_table_add(&index->counts, index->work->bytes, index->work->size, sizeof *bit);
    if (!bit || index->work->failed)
        arena_give_up(index->memory);
    if (*bit == 0 && writer->verdict_count < 32)
        *bit = 1U << writer->verdict_count++;
    return *bit;
}

static void list_path(index_writer *writer, const index_path *path) {
    sp_rule_posting posting = {.filters = {SP_RULE_ANY_KEY, SP_RULE_ANY_KEY},
                               .anchor = (uint8_t)choose_anchor(writer, path),
                               .slot_count = (uint8_t)path->length,
                               .first_slot = writer->slot_count,
                               .rule = path->rule};
    add_neighbours(writer, path, &posting);
    const index_slot *anchor = &path->slots[posting.anchor];
    for (const index_slot *slot = path->slots; slot < path->slots + path->length; slot++) {
        sp_rule_slot row = {filter_of(slot), stream_number(writer, slot->stream), slot->element,
                            is_annotation(slot->stream) ? slot->stream.operand : SP_STRUCTURE_NONE,
                            verdict_bit_of(writer, slot)};
        if (anchor->stream.kind == SP_STREAM_WORDS && is_token(writer, slot))
            writer->token_type = row.type;
        sp_buffer_add(writer->tables[SP_TABLE_SLOTS], &row, sizeof row);
        writer->slot_count++;
    }
    listing entry = {anchor->stream, stream_number(writer, anchor->stream), anchor->key_count > 0,
                     0, posting};
    if (!entry.has_key)
        LIST_ADD(writer->index->memory, writer->listings, entry);
    for (size_t i = 0; i < anchor->key_count; i++) {
        entry.key = anchor->keys[i].key;
        LIST_ADD(writer->index->memory, writer->listings, entry);
    }
}

/* The engine expects the words first, and the streams of one type together. */
static int compare_listings(const void *left, const void *right) {
    const listing *a = left, *b = right;
    const uint32_t of_a[] = {a->stream.kind != SP_STREAM_WORDS,
                             !is_annotation(a->stream),
                             a->stream.operand,
                             a->stream_number,
                             a->has_key,
                             a->key,
                             a->posting.first_slot};
    const uint32_t of_b[] = {b->stream.kind != SP_STREAM_WORDS,
                             !is_annotation(b->stream),
                             b->stream.operand,
                             b->stream_number,
                             b->has_key,
                             b->key,
                             b->posting.first_slot};
    for (size_t i = 0; i < SP_COUNT(of_a); i++)
        if (of_a[i] != of_b[i])
            return of_a[i] < of_b[i] ? -1 : 1;
    return 0;
}

/* Writes the postings of one stream, and the pass or the scanner that reads it. */
static void write_stream(index_writer *writer, sp_span_rows rows) {
    const listing *listings = &writer->listings.items[rows.first];
    sp_rule_pass pass = {listings->stream_number, .unkeyed.first = rows.first};
    pass.type = is_annotation(listings->stream) ? listings->stream.operand : writer->token_type;
    uint32_t only_rule = listings->posting.rule;
    bool starts_key = true;
    for (uint32_t i = 0; i < rows.count; i++) {
        sp_rule_posting posting = listings[i].posting;
        if (posting.rule != only_rule)
            only_rule = SP_STRUCTURE_NONE;
        if (listings[i].has_key) {
            first_posting first = {sp_rule_posting_hash(pass.stream, listings[i].key),
                                   rows.first + i};
            if (starts_key)
                LIST_ADD(writer->index->memory, writer->firsts, first);
            posting.is_last = i + 1 == rows.count || listings[i + 1].key != listings[i].key;
            starts_key = posting.is_last;
        } else {
            pass.unkeyed.count++;
        }
        sp_buffer_add(writer->tables[SP_TABLE_POSTINGS], &posting, sizeof posting);
    }
    pass.keyed = (sp_span_rows){rows.first + pass.unkeyed.count, rows.count - pass.unkeyed.count};

    sp_rule_stream_kind kind = listings->stream.kind;
    sp_rule_scanner scanner = {kind == SP_STREAM_REGEX ? SP_SCANNER_REGEX : SP_SCANNER_LIST,
                               pass.stream, rows, only_rule};
    if (kind == SP_STREAM_REGEX || kind == SP_STREAM_LIST)
        sp_buffer_add(writer->tables[SP_TABLE_SCANNERS], &scanner, sizeof scanner);
    else
        sp_buffer_add(writer->tables[SP_TABLE_PASSES], &pass, sizeof pass);
}

static void write_keys(const index_writer *writer) {
    arena *memory = writer->index->memory;
    sp_hash_table table = {0};
    size_t capacity = sp_hash_capacity_for(writer->firsts.count + 1);
    sp_hash_move(&table, arena_allocate(memory, capacity, sizeof *table.buckets), capacity);
    size_t bit_count = capacity * KEY_FILTER_BITS_PER_KEY / 2;
    uint8_t *filter = arena_allocate(memory, bit_count / 8, 1);
    for (size_t i = 0; i < writer->firsts.count; i++) {
        first_posting first = writer->firsts.items[i];
        (void)sp_hash_add(&table, first.hash, first.number); /* It has room, so it cannot fail. */
        size_t bit = (first.hash >> 32) % bit_count;
        filter[bit / 8] |= (uint8_t)(1U << bit % 8);
    }
    sp_buffer_add(writer->tables[SP_TABLE_BUCKETS], table.buckets,
                  capacity * sizeof *table.buckets);
    sp_buffer_add(writer->tables[SP_TABLE_KEY_FILTER], filter, bit_count / 8);
}

void index_write(rule_index *index, sp_buffer *const tables[SP_RULE_TABLES]) {
    if (index->paths.count == 0)
        return;
    index_writer writer = {.index = index, .tables = tables, .token_type = SP_STRUCTURE_NONE};
    count_keys(&writer);
    for (size_t i = 0; i < index->paths.count; i++)
        list_path(&writer, &index->paths.items[i]);
    listing *listings = writer.listings.items;
    qsort(listings, writer.listings.count, sizeof *listings, compare_listings);
    for (uint32_t first = 0, last = 0; first < writer.listings.count; first = last) {
        while (last < writer.listings.count &&
               listings[last].stream_number == listings[first].stream_number)
            last++;
        write_stream(&writer, (sp_span_rows){first, last - first});
    }
    write_keys(&writer);
    sp_rule_scanner findings = {.kind = SP_SCANNER_INDEX, .only_rule = SP_STRUCTURE_NONE};
    if (tables[SP_TABLE_PASSES]->size > 0)
        sp_buffer_add(tables[SP_TABLE_SCANNERS], &findings, sizeof findings);
}
