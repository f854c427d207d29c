/* Takes any number of shapes, and gives a needle that finds them all and little else. Whenever
 * there is one shape too many for its buckets, the two that are most alike are merged. */
#include "codegen/automaton/shape.h"

/* A needle is made no wider, and so no slower, once it finds less than this share more. */
#define NEGLIGIBLE_SHARE 0.0003F
/* Marks that turn up more often than this cost more than they save. */
#define MOST_SHARE_OF_MARKS 0.0012F

static void price_merges(needle_plan *plan, uint32_t changed) {
    const shape *buckets = plan->buckets;
    for (uint32_t i = 0; i < plan->count; i++) {
        shape merged = buckets[changed];
        shape_merge(&merged, &buckets[i]);
        plan->costs[i][changed] = plan->costs[changed][i] =
            shape_share(&merged, SP_NEEDLE_WIDTH) - shape_share(&buckets[i], SP_NEEDLE_WIDTH) -
            shape_share(&buckets[changed], SP_NEEDLE_WIDTH);
    }
}

static void merge_cheapest(needle_plan *plan) {
    uint32_t kept = 0;
    uint32_t merged = 1;
    for (uint32_t i = 0; i < plan->count; i++) {
        for (uint32_t j = i + 1; j < plan->count; j++) {
            if (plan->costs[i][j] < plan->costs[kept][merged]) {
                kept = i;
                merged = j;
            }
        }
    }
    shape_merge(&plan->buckets[kept], &plan->buckets[merged]);
    uint32_t last = --plan->count;
    plan->buckets[merged] = plan->buckets[last];
    for (uint32_t i = 0; i < last; i++)
        plan->costs[i][merged] = plan->costs[merged][i] = plan->costs[last][i];
    price_merges(plan, kept);
}

void needle_add(needle_plan *plan, const shape *form) {
    plan->buckets[plan->count++] = *form;
    price_merges(plan, plan->count - 1);
    if (plan->count > SP_NEEDLE_BUCKETS)
        merge_cheapest(plan);
}

static bool covers(const shape *outer, const shape *inner, uint32_t width) {
    for (uint32_t i = 0; i < width && i < outer->size; i++)
        if (i >= inner->size || inner->bytes[i].low & ~outer->bytes[i].low ||
            inner->bytes[i].high & ~outer->bytes[i].high)
            return false;
    return true;
}

static float plan_share(const needle_plan *plan, uint32_t width) {
    float share = 0;
    for (uint32_t i = 0; i < plan->count; i++) {
        uint32_t first = 0;
        while (!covers(&plan->buckets[first], &plan->buckets[i], width))
            first++;
        share += first == i ? shape_share(&plan->buckets[i], width) : 0;
    }
    return share;
}

/* Beyond ASCII the shares are poor guesses: a text in the pattern's script is full of such bytes.
 */
static bool starts_in_ascii(const needle_plan *plan) {
    for (uint32_t i = 0; i < plan->count; i++)
        if (plan->buckets[i].bytes[0].high > 0xFF && plan->buckets[i].size > 1)
            return false;
    return true;
}

/* The one byte in the box, or -1. */
static int only_byte(byte_box box) {
    if (__builtin_popcount(box.low) != 1 || __builtin_popcount(box.high) != 1)
        return -1;
    return __builtin_ctz(box.high) << 4 | __builtin_ctz(box.low);
}

/* A byte that leads a longer character is no mark, as it starts a whole alphabet. */
static void choose_marks(const needle_plan *plan, sp_needle *needle) {
    shape all = plan->buckets[0];
    for (uint32_t i = 1; i < plan->count; i++)
        shape_merge(&all, &plan->buckets[i]);
    float shares[2] = {1, 1};
    for (uint8_t i = 0; i < all.size && i < needle->width; i++) {
        int byte = only_byte(all.bytes[i]);
        int commoner = shares[1] > shares[0];
        if (byte < 0 || byte >= 0xC0 || all.shares[i] >= shares[commoner])
            continue;
        shares[commoner] = all.shares[i];
        needle->marks[commoner] = (uint8_t)byte;
        needle->mark_offsets[commoner] = i;
    }
    if (shares[1] == 1) {
        needle->marks[1] = needle->marks[0];
        needle->mark_offsets[1] = needle->mark_offsets[0];
    }
    needle->has_marks = shares[0] * shares[1] < MOST_SHARE_OF_MARKS;
}

float needle_finish(const needle_plan *plan, sp_needle *needle) {
    float enough =
        plan_share(plan, SP_NEEDLE_WIDTH) + (starts_in_ascii(plan) ? NEGLIGIBLE_SHARE : 0);
    *needle = (sp_needle){.width = SP_NEEDLE_WIDTH};
    while (needle->width > 1 && plan_share(plan, needle->width - 1U) <= enough)
        needle->width--;
    for (uint32_t bucket = 0; bucket < plan->count; bucket++) {
        const shape *form = &plan->buckets[bucket];
        for (uint32_t i = 0; i < needle->width; i++) {
            byte_box box = i < form->size ? form->bytes[i] : (byte_box){0xFFFF, 0xFFFF};
            for (uint32_t half = 0; half < 16; half++) {
                needle->low[i][half] |= (box.low >> half & 1U) << bucket;
                needle->high[i][half] |= (box.high >> half & 1U) << bucket;
            }
        }
    }
    if (plan->count > 0)
        choose_marks(plan, needle);
    return plan_share(plan, needle->width);
}
