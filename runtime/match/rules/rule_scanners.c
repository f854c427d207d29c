/* Merges the scanners of a block, each of which passes over the subject once, into one series of
 * starts. Each start comes with the rules that are worth trying there. */
#include "runtime/core/memory/memory.h"
#include "runtime/match/regex/set.h"
#include "runtime/match/rules/rule_call.h"

static void rule_scanners_add_hit(sp_rule_call *call, sp_rule_scan *scan, uint32_t rule,
                                  int32_t end) {
    sp_rule_matches_add(call, &scan->hits, (sp_rule_match){scan->start, end, rule, 0});
}

/* The paths of a rule are neighbours, and once one of them fits the others need not be tried. */
static bool rule_scanners_has_hit(const sp_rule_scan *scan, uint32_t rule) {
    return scan->hits.count > 0 && scan->hits.items[scan->hits.count - 1].rule == rule;
}

/* Each of these moves one kind of scan to its first start from `from` on that has hits. */

static void rule_scanners_advance_rule(sp_rule_call *call, sp_rule_scan *scan, int32_t from) {
    sp_span_subject *subject = &call->matcher.subject;
    uint32_t rule = scan->scanner->operand;
    if (!scan->starts)
        scan->starts =
            sp_span_starts_new(subject, &subject->program->parts[call->engine->rules[rule].part]);
    scan->start = sp_span_next_start(subject, scan->starts, from);
    rule_scanners_add_hit(call, scan, rule, -1);
}

static void rule_scanners_advance_index(sp_rule_call *call, sp_rule_scan *scan, int32_t from) {
    sp_rule_findings *found = &call->findings;
    while (found->next < found->count && found->hits[found->next].start < from)
        found->next++;
    scan->start = found->next < found->count ? found->hits[found->next].start : SP_SPAN_NOWHERE;
    for (; found->next < found->count && found->hits[found->next].start == scan->start;
         found->next++)
        rule_scanners_add_hit(call, scan, found->hits[found->next].rule, -1);
}

/* The end of the subject is an edge, so there is always one. */
static int32_t rule_scanners_next_token_edge(const sp_span_subject *subject, int32_t from) {
    while (!sp_span_is_token_edge(subject, from))
        from++;
    return from;
}

/* Adds the hits of a regular expression's scanner, given its match from `scan->start` to `end`.
 * Gives false if that does not lie between edges of tokens as it should. */
static bool rule_scanners_follow_regex(sp_rule_call *call, sp_rule_scan *scan,
                                       const sp_rule_scanner *scanner, int32_t end) {
    const sp_span_subject *subject = &call->matcher.subject;
    if (!sp_span_regex_has_edges(subject, scan->start, end))
        return false;
    const sp_rule_posting *postings = &call->engine->postings[scanner->rows.first];
    for (uint32_t i = 0; i < scanner->rows.count; i++) {
        if (call->engine->rules[postings[i].rule].only_regex != SP_STRUCTURE_NONE)
            rule_scanners_add_hit(call, scan, postings[i].rule, end);
        else if (!rule_scanners_has_hit(scan, postings[i].rule) &&
                 sp_rule_path_continues(call, &postings[i], 1, end))
            rule_scanners_add_hit(call, scan, postings[i].rule, -1);
    }
    return true;
}

static void rule_scanners_advance_regex(sp_rule_call *call, sp_rule_scan *scan, int32_t from) {
    sp_span_subject *subject = &call->matcher.subject;
    const sp_rule_stream *stream = &call->engine->streams[scan->scanner->operand];
    while (scan->hits.count == 0) {
        sp_check_stop(subject->vm);
        if (subject->token_edges)
            from = rule_scanners_next_token_edge(subject, from);
        int32_t end;
        scan->start = sp_span_next_regex(subject, stream->operand, from, &end);
        if (scan->start >= subject->end)
            return;
        bool has_edges = rule_scanners_follow_regex(call, scan, scan->scanner, end);
        from = has_edges && subject->pattern->is_run[stream->operand] ? end : scan->start + 1;
    }
}

/* Under `all`: where the search goes on for the one rule that a scanner serves. Otherwise 0. */
static int32_t rule_scanners_resumes_at(sp_rule_call *call, const sp_rule_scanner *scanner) {
    if (scanner->only_rule == SP_STRUCTURE_NONE || !(call->engine->header->options & SP_WITH_ALL))
        return 0;
    return sp_rule_state_of(call, scanner->only_rule)->resumes_at;
}

typedef struct sp_rule_set_scan {
    sp_set_scan scan;
    sp_set_hit next; /* It has been taken from the scan, to see where the last start ended. */
    bool has_next;
} sp_rule_set_scan;

static void rule_scanners_open_set(sp_rule_call *call, sp_rule_scan *scan) {
    sp_rule_engine *engine = call->engine;
    sp_span_subject *subject = &call->matcher.subject;
    if (!engine->sets)
        engine->sets = sp_allocate(engine->scanner_count, sizeof(sp_regex_set *));
    if (!engine->sets)
        sp_fail_memory(subject->vm);
    sp_regex_set **set = &engine->sets[scan->scanner - engine->scanners];
    if (!*set)
        *set = sp_regex_set_new(engine->automata + scan->scanner->operand);
    if (!*set)
        sp_fail_memory(subject->vm);
    scan->set = sp_span_allocate(&subject->arena, 1, sizeof *scan->set);
    sp_regex_set_start(&scan->set->scan, *set, subject->first, sp_span_subject_size(subject));
    scan->set->has_next = sp_regex_set_next(subject->vm, &scan->set->scan, &scan->set->next);
}

static void rule_scanners_advance_set(sp_rule_call *call, sp_rule_scan *scan, int32_t from) {
    const sp_rule_engine *engine = call->engine;
    sp_span_subject *subject = &call->matcher.subject;
    if (!scan->set)
        rule_scanners_open_set(call, scan);
    sp_rule_set_scan *set = scan->set;
    for (; set->has_next; set->has_next = sp_regex_set_next(subject->vm, &set->scan, &set->next)) {
        int32_t start = sp_span_position(subject, subject->first + set->next.start);
        if (start < from) {
            sp_regex_set_skip(&set->scan, (size_t)(sp_span_bytes(subject, from) - subject->first));
            continue;
        }
        if (scan->hits.count > 0 && start > scan->start)
            return;
        const sp_rule_scanner *covered =
            &engine->covered[scan->scanner->rows.first + set->next.pattern];
        if (start < rule_scanners_resumes_at(call, covered) ||
            (subject->token_edges && !sp_span_is_token_edge(subject, start)))
            continue;
        sp_check_stop(subject->vm);
        scan->start = start;
        int32_t end = sp_span_regex_end(subject, engine->streams[covered->operand].operand, start);
        if (end != SP_SPAN_NOWHERE)
            (void)rule_scanners_follow_regex(call, scan, covered, end);
    }
    if (scan->hits.count == 0)
        scan->start = SP_SPAN_NOWHERE;
}

static void rule_scanners_advance_list(sp_rule_call *call, sp_rule_scan *scan, int32_t from) {
    sp_span_subject *subject = &call->matcher.subject;
    uint32_t list = call->engine->streams[scan->scanner->operand].operand;
    const sp_rule_posting *postings = &call->engine->postings[scan->scanner->rows.first];
    for (; scan->hits.count == 0; from = scan->start + 1) {
        sp_check_stop(subject->vm);
        scan->start = sp_span_next_term(subject, list, from);
        if (scan->start >= subject->end)
            return;
        if (sp_span_space_end(subject, scan->start) > scan->start ||
            !sp_rule_stream_has_item(call, scan->scanner->operand, scan->start))
            continue;
        for (uint32_t i = 0; i < scan->scanner->rows.count; i++)
            if (!rule_scanners_has_hit(scan, postings[i].rule) &&
                sp_rule_path_continues(call, &postings[i], 0, scan->start))
                rule_scanners_add_hit(call, scan, postings[i].rule, -1);
    }
}

static void rule_scanners_advance(sp_rule_call *call, sp_rule_scan *scan) {
    const sp_rule_scanner *scanner = scan->scanner;
    int32_t from = call->from;
    int32_t resumes_at = scan->start < 0 ? 0 : rule_scanners_resumes_at(call, scanner);
    from = resumes_at > from ? resumes_at : from;
    scan->hits.count = 0;
    sp_check_stop(call->matcher.subject.vm);
    if (from >= call->matcher.subject.end) {
        scan->start = SP_SPAN_NOWHERE;
        return;
    }
    switch (scanner->kind) {
    case SP_SCANNER_RULE: rule_scanners_advance_rule(call, scan, from); break;
    case SP_SCANNER_REGEX: rule_scanners_advance_regex(call, scan, from); break;
    case SP_SCANNER_LIST: rule_scanners_advance_list(call, scan, from); break;
    case SP_SCANNER_SET: rule_scanners_advance_set(call, scan, from); break;
    case SP_SCANNER_UNION: sp_rule_union_advance(call, scan, from); break;
    default: rule_scanners_advance_index(call, scan, from);
    }
}

/* The heap. */

void sp_rule_scanners_open(sp_rule_call *call) {
    const sp_rule_engine *engine = call->engine;
    call->findings = (sp_rule_findings){0};
    if (engine->pass_count > 0)
        sp_rule_index_search(call);
    sp_span_arena *arena = &call->matcher.subject.arena;
    call->scan_count = engine->scanner_count + call->findings.fallback_count;
    sp_rule_scan *scans = sp_span_allocate(arena, call->scan_count, sizeof *scans);
    call->scans = sp_span_allocate(arena, call->scan_count, sizeof(sp_rule_scan *));
    for (uint32_t i = 0; i < call->scan_count; i++) {
        const sp_rule_scanner *scanner = i < engine->scanner_count
                                             ? &engine->scanners[i]
                                             : &call->findings.fallbacks[i - engine->scanner_count];
        scans[i] = (sp_rule_scan){.scanner = scanner, .start = -1};
        call->scans[i] = &scans[i];
    }
}

/* Restores the heap after the start of its first scan has grown, and drops one that is finished. */
static void rule_scanners_sift_down(sp_rule_call *call) {
    sp_rule_scan **scans = call->scans;
    sp_rule_scan *scan = scans[0];
    if (scan->start >= call->matcher.subject.end)
        scan = scans[--call->scan_count];
    uint32_t place = 0;
    for (uint32_t child = 1; child < call->scan_count; child = 2 * place + 1) {
        if (child + 1 < call->scan_count && scans[child + 1]->start < scans[child]->start)
            child++;
        if (scans[child]->start >= scan->start)
            break;
        scans[place] = scans[child];
        place = child;
    }
    scans[place] = scan;
}

/* Takes the hits of the scans at the start, which form the top of the heap. The scans stay where
 * they are for now, since the choice at this start may let them skip a long way. */
static void rule_scanners_take_hits(sp_rule_call *call, uint32_t place, int32_t start) {
    if (place >= call->scan_count || call->scans[place]->start != start)
        return;
    const sp_rule_matches *hits = &call->scans[place]->hits;
    for (uint32_t i = 0; i < hits->count; i++)
        sp_rule_matches_add(call, &call->candidates, hits->items[i]);
    rule_scanners_take_hits(call, 2 * place + 1, start);
    rule_scanners_take_hits(call, 2 * place + 2, start);
}

/* Where the first scan but one is. */
static int32_t rule_scanners_second_start(const sp_rule_call *call) {
    int32_t start = SP_SPAN_NOWHERE;
    for (uint32_t i = 1; i <= 2 && i < call->scan_count; i++)
        if (call->scans[i]->start < start)
            start = call->scans[i]->start;
    return start;
}

bool sp_rule_scanners_next(sp_rule_call *call) {
    for (;;) {
        if (call->scan_count == 0)
            return false;
        sp_rule_scan *first = call->scans[0];
        if (first->start >= call->from && first->scanner->kind == SP_SCANNER_UNION)
            sp_rule_union_choose(call, first, rule_scanners_second_start(call));
        if (first->start >= call->from)
            break;
        rule_scanners_advance(call, first);
        rule_scanners_sift_down(call);
    }
    int32_t start = call->scans[0]->start;
    rule_scanners_take_hits(call, 0, start);
    call->from = start + 1;
    return true;
}
