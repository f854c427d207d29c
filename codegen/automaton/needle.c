/* Takes any number of shapes, and gives a needle that finds them all and little else. Whenever
 * there is one shape too many for its buckets, the two that are most alike are merged. */
#include "codegen/automaton/shape.h"

/* A needle is made no wider, and so no slower, once it finds less than this share more. */
#define NEGLIGIBLE_SHARE 0.0003F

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

static float plan_share(const needle_plan *plan, uint32_t width) {
    float share = 0;
    for (uint32_t i = 0; i < plan->count; i++)
        share += shape_share(&plan->buckets[i], width);
    return share;
}

/* Beyond ASCII the shares are poor guesses, so there a needle keeps its whole width. */
static bool starts_in_ascii(const needle_plan *plan) {
    for (uint32_t i = 0; i < plan->count; i++)
        if (plan->buckets[i].bytes[0].high > 0xFF && plan->buckets[i].size > 1)
            return false;
    return true;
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
    return plan_share(plan, needle->width);
}
