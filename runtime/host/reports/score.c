/* Takes a document's gold annotations and the program's, and pairs those with the same type and
 * offsets, one to one. Under --overlap it then pairs those of the rest that overlap. */
#include "runtime/host/reports/score.h"

#include "runtime/host/formats/fields.h"
#include "runtime/host/reports/excerpt.h"

#include <stdlib.h>

typedef struct score_mark {
    sp_symbol type;
    int32_t begin, end;
    sp_span *span; /* NULL in the gold, whose spans the collector may free. */
    bool is_paired;
} score_mark;

/* The start of a finding. The type's name follows, and then a line that shows the mistake. */
typedef struct score_example {
    sp_verdict verdict;
    uint32_t name_size;
} score_example;

static int score_order(const score_mark *left, const score_mark *right) {
    if (left->type != right->type)
        return left->type < right->type ? -1 : 1;
    if (left->begin != right->begin)
        return left->begin < right->begin ? -1 : 1;
    return (left->end < right->end) - (left->end > right->end);
}

/* Of equal annotations, the first posted is the hit. */
static int score_compare_marks(const void *left_mark, const void *right_mark) {
    const score_mark *left = left_mark;
    const score_mark *right = right_mark;
    int order = score_order(left, right);
    if (order != 0 || left->span == NULL)
        return order;
    return left->span->serial < right->span->serial ? -1 : 1;
}

/* Prodigy records its annotator's decision in the field `answer`, of a document or of a span. */
static bool score_has_answer(const sp_vm *vm, const sp_span *span, const char *wanted) {
    sp_symbol field = sp_symbol_find(vm, "answer", strlen("answer"));
    sp_value value = field != SP_NO_SYMBOL ? sp_span_get(vm, span, field) : SP_NULL;
    if (SP_IS_SEQUENCE(value) || SP_TAG(value) != SP_TAG_STRING)
        return false;
    const sp_string *answer = SP_AS_STRING(value);
    return answer->size == strlen(wanted) && memcmp(answer->bytes, wanted, answer->size) == 0;
}

bool sp_score_hide_gold(sp_document *document, sp_scorer *scorer) {
    sp_vm *vm = document->vm;
    if (document->lacks_gold) {
        sp_document_tally(document, "tasks that nobody has annotated are no gold; left out", 1);
        return false;
    }
    if (score_has_answer(vm, vm->document, "reject")) {
        sp_document_tally(document, "documents with the answer 'reject' are no gold; left out", 1);
        return false;
    }
    if (score_has_answer(vm, vm->document, "ignore")) {
        sp_document_tally(document, "documents with the answer 'ignore' are no gold; left out", 1);
        return false;
    }
    sp_selection selection;
    sp_select_annotations(document, &selection);
    sp_buffer_clear(&scorer->gold);
    for (size_t i = selection.count; i-- > 0;) {
        sp_span *span = selection.spans[i];
        score_mark mark = {span->type, span->begin, span->end, NULL, false};
        if (score_has_answer(vm, span, "reject") || score_has_answer(vm, span, "ignore"))
            sp_document_tally(
                document, "spans with the answer 'reject' or 'ignore' are no gold; left out", 1);
        else
            sp_buffer_add(&scorer->gold, &mark, sizeof mark);
        sp_unannotate(vm, span);
    }
    if (scorer->gold.failed)
        sp_fail_memory(vm);
    return true;
}

void sp_score_seek_reasons(sp_worker *worker, sp_scorer *scorer) {
    const score_mark *gold = (const score_mark *)(void *)scorer->gold.bytes;
    scorer->explains = true;
    sp_reasons_clear(&scorer->reasons);
    for (size_t i = 0; i < scorer->gold.size / sizeof *gold; i++)
        sp_reasons_add_gold(worker->vm, &scorer->reasons, gold[i].type, gold[i].begin, gold[i].end);
    sp_reasons_observe(&scorer->reasons, worker);
}

static void score_send_example(sp_worker *worker, const score_mark *mark, sp_verdict verdict) {
    sp_buffer *out = &worker->batch->out;
    const sp_string *name = sp_symbol_name(worker->vm, mark->type);
    sp_buffer_add(out, &(score_example){verdict, name->size}, sizeof(score_example));
    sp_buffer_add(out, name->bytes, name->size);
    sp_buffer_add_text(out, "  ");
    sp_add_document_place(out, &worker->document);
    sp_buffer_format(out, " %d-%d: ", mark->begin, mark->end);
    sp_add_excerpt(out, &worker->vm->text, mark->begin, mark->end);
    sp_buffer_add_byte(out, '\n');
    sp_worker_mark_finding(worker);
}

static void score_judge(sp_worker *worker, sp_scorer *scorer, const score_mark *mark,
                        sp_verdict verdict) {
    sp_vm *vm = worker->vm;
    sp_score *score = sp_table_add_symbol(vm, &scorer->scores, mark->type, sizeof *score);
    sp_span *span = mark->span != NULL ? mark->span : sp_span_new(vm, mark->begin, mark->end);
    sp_span_set_verdict(vm, span, verdict);
    if (verdict == SP_HIT) {
        score->hits++;
        return;
    }
    /* The first mistakes of the whole run are among the first of each worker. */
    sp_mistakes *mistakes = verdict == SP_MISS ? &score->misses : &score->false_alarms;
    mistakes->count++;
    if (mistakes->count <= SP_MAX_EXAMPLES)
        score_send_example(worker, mark, verdict);
    if (verdict == SP_MISS)
        sp_post(vm, span, mark->type);
    if (verdict == SP_MISS && scorer->explains)
        sp_reasons_attach(&scorer->reasons, span);
}

/* The program's annotations of the scored types, in scratch memory. */
static score_mark *score_found(sp_document *document, const sp_table *gold_types, size_t *count) {
    sp_selection selection;
    sp_select_annotations(document, &selection);
    score_mark *marks = sp_scratch(document->vm, selection.count, sizeof *marks);
    *count = 0;
    for (size_t i = 0; i < selection.count; i++) {
        sp_span *span = selection.spans[i];
        const sp_string *name = sp_symbol_name(document->vm, span->type);
        if (gold_types == NULL || sp_table_find(gold_types, name->bytes, name->size) != NULL)
            marks[(*count)++] = (score_mark){span->type, span->begin, span->end, span, false};
    }
    return marks;
}

static bool score_overlap(const score_mark *left, const score_mark *right) {
    return left->type == right->type && left->begin < right->end && right->begin < left->end;
}

/* Walks two sorted lists side by side, as in a merge, and pairs marks that have no partner yet. */
static void score_pair(score_mark *found, size_t found_count, score_mark *gold, size_t gold_count,
                       bool by_overlap) {
    for (size_t i = 0, j = 0; i < found_count && j < gold_count;) {
        int order = score_order(&found[i], &gold[j]);
        if (found[i].is_paired)
            i++;
        else if (gold[j].is_paired)
            j++;
        else if (by_overlap ? score_overlap(&found[i], &gold[j]) : order == 0)
            found[i].is_paired = gold[j].is_paired = true;
        else if (order < 0)
            i++;
        else
            j++;
    }
}

void sp_score_compare(sp_worker *worker, sp_scorer *scorer, const sp_table *gold_types) {
    size_t found_count;
    score_mark *found = score_found(&worker->document, gold_types, &found_count);
    size_t gold_count = scorer->gold.size / sizeof(score_mark);
    score_mark *gold = (score_mark *)(void *)scorer->gold.bytes;
    if (found_count > 1)
        qsort(found, found_count, sizeof *found, score_compare_marks);
    if (gold_count > 1)
        qsort(gold, gold_count, sizeof *gold, score_compare_marks);
    score_pair(found, found_count, gold, gold_count, false);
    if (worker->run->options->overlap)
        score_pair(found, found_count, gold, gold_count, true);
    for (size_t i = 0; i < found_count; i++)
        score_judge(worker, scorer, &found[i], found[i].is_paired ? SP_HIT : SP_FALSE_ALARM);
    for (size_t i = 0; i < gold_count; i++)
        if (!gold[i].is_paired)
            score_judge(worker, scorer, &gold[i], SP_MISS);
}

void sp_scores_take_example(sp_table *scores, sp_slice finding) {
    score_example example;
    memcpy(&example, finding.bytes, sizeof example);
    const char *name = finding.bytes + sizeof example;
    sp_score *score = sp_table_add(scores, name, example.name_size, sizeof *score);
    if (score == NULL)
        return;
    sp_mistakes *mistakes = example.verdict == SP_MISS ? &score->misses : &score->false_alarms;
    if (mistakes->example_count == SP_MAX_EXAMPLES)
        return;
    mistakes->example_count++;
    sp_buffer_add(&mistakes->examples, name + example.name_size,
                  finding.size - sizeof example - example.name_size);
    scores->failed |= mistakes->examples.failed;
}

void sp_scores_merge(sp_table *into, const sp_table *from) {
    for (size_t i = 0; i < from->count; i++) {
        sp_slice name = from->entries[i]->name;
        const sp_score *part = (const void *)from->entries[i]->value;
        sp_score *sum = sp_table_add(into, name.bytes, name.size, sizeof *sum);
        if (sum == NULL)
            return;
        sum->hits += part->hits;
        sum->misses.count += part->misses.count;
        sum->false_alarms.count += part->false_alarms.count;
    }
}

void sp_scores_free(sp_table *scores) {
    for (size_t i = 0; i < scores->count; i++) {
        sp_score *score = (void *)scores->entries[i]->value;
        sp_buffer_free(&score->misses.examples);
        sp_buffer_free(&score->false_alarms.examples);
    }
    sp_table_free(scores);
}
