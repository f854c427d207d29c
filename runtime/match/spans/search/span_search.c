/* Takes a part of a span pattern and a position, and follows every path from there, depth first.
 *
 * Take `Name+ 'Ltd'`, over the text `Acme Rail Ltd` with a Name on each of its three words:
 *
 *     0  ANNOTATION Name      A thread takes `Acme`. At the LOOP it puts off step 2, and goes
 *     1  LOOP to 0            round again. It takes `Rail` and `Ltd` likewise, and then fails.
 *     2  WORDS Ltd            The threads that were put off resume, the latest first. The one
 *     3  ACCEPT               after `Ltd` fails, and the one after `Rail` accepts.
 *
 * Plain backtracking can take exponential time, so the search keeps notes wherever two paths can
 * meet. A place is a step and a position, and there are two kinds of note:
 *
 * - A mark says that the search has been at a place, and a path that finds one stops. Marks stay
 *   true from one start to the next: if a marked place at or after the new start led to a later
 *   end, the search that marked it would have ended there. So all the matches together take time in
 *   proportion to the steps times the positions. A mark is one bit.
 * - A look-ahead, or a rule that can lose after it has matched, needs the true answer at every
 *   start. For these the search memoizes the best outcome of the paths from each place.
 *
 * `T{1,5000} 'x'` has ten thousand steps, so even that bound is too high. On the way through such a
 * repeat, a thread asks how many more rounds it needs before the rest of the pattern can match. The
 * answer comes from a copy of the repeat that is a plain loop, where it is memoized once for each
 * position. A thread that has too few rounds left stops at once. */
#include "runtime/match/spans/search/span_search.h"

/* Outcomes are ends, or for other goals this, less the rounds that were needed. Failure is -1. */
#define SPAN_SEARCH_SUCCESS INT32_MAX

/* What waits on the stack. Besides threads there are frames, each of which collects the best
 * outcome of the paths above it, and does something with it once they are all finished. */
typedef enum span_search_task {
    SPAN_SEARCH_RESUME,  /* A thread. */
    SPAN_SEARCH_MEMOIZE, /* Stores the outcome in the memo's entry `operand`. */
    SPAN_SEARCH_COUNT,   /* Adds a round to it. */
    SPAN_SEARCH_LIMIT    /* Turns it into plain success, if it has at most `operand` rounds. */
} span_search_task;

typedef struct span_search_frame {
    uint32_t operand;
    int32_t best; /* These two are what the frame below had collected. */
    uint32_t cycle;
} span_search_frame;

typedef struct span_search_pending {
    span_search_task task;
    union {
        sp_span_thread thread;
        span_search_frame frame;
    };
} span_search_pending;

typedef struct span_search_walk {
    sp_span_matcher *matcher;
    sp_span_search *search;
    sp_span_thread thread;
    uint32_t base; /* The height of the stack at the start. */
    /* The earliest open entry of the memo that the paths of the top frame have led back to, or
     * SP_STRUCTURE_NONE. A loop whose round matches no text does that. */
    uint32_t cycle;
} span_search_walk;

void *sp_span_state(sp_span_matcher *matcher, sp_span_owner owner, uint32_t number, size_t size) {
    sp_span_arena *arena = &matcher->subject.arena;
    uint64_t key = sp_span_memo_key(SP_MEMO_STATE, number, SP_SPAN_NOWHERE);
    uint32_t found = sp_span_memo_find(&matcher->memo, arena, key, owner);
    sp_span_memo_entry *entry = &matcher->memo.entries[found];
    if (entry->status == SP_MEMO_NEW) {
        entry->state = memset(sp_span_allocate(arena, 1, size), 0, size);
        entry->status = SP_MEMO_CLOSED;
    }
    return entry->state;
}

/* The stack, and the events. */

static inline span_search_pending *span_search_push(sp_span_matcher *matcher,
                                                    span_search_task task) {
    if (SP_UNLIKELY(matcher->pending_count == matcher->pending_capacity))
        matcher->pending = sp_span_grow(&matcher->subject.arena, matcher->pending,
                                        &matcher->pending_capacity, sizeof *matcher->pending);
    span_search_pending *pending = &matcher->pending[matcher->pending_count++];
    pending->task = task;
    return pending;
}

/* Keeps another way on from where the thread is, for when this one is exhausted. */
static inline void span_search_put_off(span_search_walk *walk, uint32_t step, uint32_t choice,
                                       const sp_leaf *leaf) {
    const sp_span_thread *thread = &walk->thread;
    span_search_push(walk->matcher, SPAN_SEARCH_RESUME)->thread =
        (sp_span_thread){step, thread->at, choice, thread->trail, thread->mode, leaf};
}

static void span_search_open_frame(span_search_walk *walk, span_search_task task,
                                   uint32_t operand) {
    span_search_push(walk->matcher, task)->frame =
        (span_search_frame){operand, walk->search->best, walk->cycle};
    walk->search->best = -1;
    walk->cycle = SP_STRUCTURE_NONE;
}

/* A place that leads back to an open one is on a cycle with it, so the two have the same outcome,
 * which is not known yet. This is Tarjan's way of finding strongly connected components. */
static void span_search_memoize(span_search_walk *walk, uint32_t number) {
    sp_span_memo_entry *entry = &walk->matcher->memo.entries[number];
    if (walk->cycle < number) {
        entry->status = SP_MEMO_ALIAS;
        entry->alias = walk->cycle;
    } else {
        entry->status = SP_MEMO_CLOSED;
        entry->best = walk->search->best;
        walk->cycle = SP_STRUCTURE_NONE;
    }
}

static void span_search_close_frame(span_search_walk *walk, span_search_task task,
                                    span_search_frame frame) {
    int32_t best = walk->search->best;
    if (task == SPAN_SEARCH_MEMOIZE)
        span_search_memoize(walk, frame.operand);
    else if (task == SPAN_SEARCH_COUNT && best > 0)
        best--;
    else if (task == SPAN_SEARCH_LIMIT)
        best = best >= SPAN_SEARCH_SUCCESS - (int32_t)frame.operand ? SPAN_SEARCH_SUCCESS : -1;
    walk->search->best = best > frame.best ? best : frame.best;
    if (frame.cycle < walk->cycle)
        walk->cycle = frame.cycle;
}

/* Takes up the next thread that could do better; false if there is none. */
static inline bool span_search_backtrack(span_search_walk *walk) {
    sp_span_matcher *matcher = walk->matcher;
    while (matcher->pending_count > walk->base) {
        const span_search_pending *pending = &matcher->pending[--matcher->pending_count];
        if (pending->task != SPAN_SEARCH_RESUME) {
            span_search_close_frame(walk, pending->task, pending->frame);
        } else if (walk->search->best < walk->search->limit) {
            walk->thread = pending->thread;
            return true;
        }
    }
    return false;
}

static inline void span_search_log(span_search_walk *walk, int32_t begin, int32_t end,
                                   sp_span *annotation) {
    sp_span_matcher *matcher = walk->matcher;
    if (walk->search->goal != SP_GOAL_PATH)
        return;
    if (matcher->event_count == matcher->event_capacity)
        matcher->events = sp_span_grow(&matcher->subject.arena, matcher->events,
                                       &matcher->event_capacity, sizeof *matcher->events);
    matcher->events[matcher->event_count] =
        (sp_span_event){walk->thread.step, walk->thread.trail, begin, end, annotation};
    walk->thread.trail = matcher->event_count++;
}

/* Elements. Each function moves the thread past one, or gives false. */

static inline bool span_search_take(span_search_walk *walk, const sp_span_step *step, int32_t begin,
                                    int32_t end, sp_span *annotation) {
    sp_span_thread *thread = &walk->thread;
    if (step->captured)
        span_search_log(walk, begin, end, annotation);
    thread->trail += walk->search->goal == SP_GOAL_TRACE;
    thread->step++;
    thread->at = end;
    thread->choice = 0;
    thread->mode = SP_MODE_AFTER_ELEMENT;
    return true;
}

/* The last position where the thread's next element may begin. */
static inline int32_t span_search_reach(span_search_walk *walk) {
    if (walk->thread.mode < SP_MODE_AFTER_ELEMENT)
        return walk->thread.at;
    return sp_span_space_end(&walk->matcher->subject, walk->thread.at);
}

static inline bool span_search_reaches(sp_cursor cursor, int32_t reach) {
    return cursor.leaf && cursor.leaf->spans[cursor.at]->begin <= reach;
}

static inline bool span_search_annotation(span_search_walk *walk, const sp_span_step *step,
                                          const sp_span_element *element) {
    sp_span_subject *subject = &walk->matcher->subject;
    const sp_span_thread *thread = &walk->thread;
    sp_span_meaning *type = sp_span_meaning_of(subject, element->operand);
    sp_cursor cursor = thread->choice > 0 ? (sp_cursor){thread->leaf, thread->choice - 1}
                                          : sp_span_seek(type, thread->at);
    int32_t reach = span_search_reach(walk);
    while (span_search_reaches(cursor, reach)) {
        sp_span *annotation = cursor.leaf->spans[cursor.at];
        sp_cursor_advance(&cursor);
        if (!sp_span_fits(subject, element, annotation))
            continue;
        type->recent = cursor;
        if (span_search_reaches(cursor, reach))
            span_search_put_off(walk, thread->step, cursor.at + 1, cursor.leaf);
        return span_search_take(walk, step, annotation->begin, annotation->end, annotation);
    }
    return false;
}

static bool span_search_may_start_words(const span_search_walk *walk, const char *at) {
    sp_span_edge least = walk->thread.mode == SP_MODE_FRESH ? SP_EDGE_FULL : SP_EDGE_DIGIT;
    return sp_span_edge_at(&walk->matcher->subject, at) >= least;
}

static bool span_search_is_last(const span_search_walk *walk, const sp_span_step *step) {
    do
        step += step->operation == SP_STEP_JUMP ? step->distance : 1;
    while (step->operation == SP_STEP_JUMP || step->operation == SP_STEP_CLOSE);
    return step->operation == SP_STEP_ACCEPT && !walk->search->part->is_followed;
}

/* Takes quoted words or a term, if they end at an edge. */
static bool span_search_take_words(span_search_walk *walk, const sp_span_step *step,
                                   const sp_span_found *found) {
    sp_span_subject *subject = &walk->matcher->subject;
    sp_span_edge edge = sp_span_edge_at(subject, sp_span_bytes(subject, found->end));
    if (edge == SP_EDGE_NONE || (edge == SP_EDGE_DIGIT && span_search_is_last(walk, step)))
        return false;
    span_search_take(walk, step, found->begin, found->end, NULL);
    if (edge == SP_EDGE_DIGIT)
        walk->thread.mode = SP_MODE_INSIDE_WORD;
    return true;
}

/* False for most text that the words do not match. */
static inline bool span_search_may_spell(const sp_span_subject *subject,
                                         const sp_span_element *words, const char *at) {
    if (at == subject->limit)
        return false;
    unsigned initial = (unsigned char)*at;
    return ((initial ^ words->initial) & ~0x20U) == 0 || initial >= 0x80;
}

static inline bool span_search_words(span_search_walk *walk, const sp_span_step *step,
                                     const sp_span_element *element) {
    sp_span_subject *subject = &walk->matcher->subject;
    sp_span_found found = {.begin = span_search_reach(walk)};
    const char *start = sp_span_bytes(subject, found.begin);
    if (!span_search_may_spell(subject, element, start))
        return false;
    const char *end = sp_span_words_end(subject, sp_span_text(subject->program, element->text),
                                        element->caseless, start);
    if (!end || !span_search_may_start_words(walk, start))
        return false;
    found.end = sp_span_position(subject, end);
    return (element->tests.count == 0 || sp_span_failed_test(subject, element, &found) < 0) &&
           span_search_take_words(walk, step, &found);
}

/* Here `choice` is the end of the last term that was tried, and the next one must be shorter. */
static bool span_search_term(span_search_walk *walk, const sp_span_step *step,
                             const sp_span_element *element) {
    sp_span_subject *subject = &walk->matcher->subject;
    uint32_t last_end = walk->thread.choice;
    sp_span_found found = {.begin = span_search_reach(walk)};
    found.end = last_end > 0 ? (int32_t)last_end - 1 : subject->end;
    if (!span_search_may_start_words(walk, sp_span_bytes(subject, found.begin)) ||
        !sp_span_find_term(subject, element, &found))
        return false;
    if (subject->pattern->terms.size > sizeof(sp_dictionary_term))
        span_search_put_off(walk, walk->thread.step, (uint32_t)found.end, NULL);
    return span_search_take_words(walk, step, &found);
}

/* A regular expression may begin anywhere in the white space, and `choice` is one more than where.
 * One that matches no text leaves the thread where it is, so that a match of `/-?/ Number` does not
 * start with a space. */
static bool span_search_regex(span_search_walk *walk, const sp_span_step *step,
                              const sp_span_element *element) {
    sp_span_subject *subject = &walk->matcher->subject;
    sp_span_thread *thread = &walk->thread;
    sp_span_found found = {.begin = thread->choice > 0 ? (int32_t)thread->choice - 1 : thread->at};
    for (int32_t reach = span_search_reach(walk); found.begin <= reach; found.begin++) {
        sp_check_stop(subject->vm);
        found.end = sp_span_regex_end(subject, element->operand, found.begin);
        if (found.end == SP_SPAN_NOWHERE)
            continue;
        if (!sp_span_regex_has_edges(subject, found.begin, found.end))
            continue;
        if (element->tests.count > 0 && sp_span_failed_test(subject, element, &found) >= 0)
            continue;
        if (found.begin < reach)
            span_search_put_off(walk, thread->step, (uint32_t)found.begin + 2, NULL);
        if (found.end > found.begin)
            return span_search_take(walk, step, found.begin, found.end, NULL);
        thread->step++;
        thread->choice = 0;
        return true;
    }
    return false;
}

/* Context and gaps. */

static bool span_search_look(span_search_walk *walk, const sp_span_step *step,
                             const sp_span_element *element) {
    sp_span_matcher *matcher = walk->matcher;
    sp_span_thread *thread = &walk->thread;
    const sp_span_part *part = &matcher->subject.program->parts[element->operand];
    sp_bounds match;
    bool found = part->behind
                     ? sp_span_look_behind(matcher, part, thread->at, &match)
                     : sp_span_look_ahead(matcher, part, thread->at, SP_MODE_AFTER_ELEMENT);
    if (found == part->negated)
        return false;
    if (part->captures)
        span_search_log(walk, thread->at, thread->at, NULL);
    /* Context that is there counts as the element on the other side of a digit's edge. */
    if (found && part->behind && thread->mode == SP_MODE_FRESH &&
        matcher->subject.pattern->joins_at_digits)
        thread->mode = SP_MODE_AFTER_CONTEXT;
    if (found && !part->behind && thread->mode == SP_MODE_INSIDE_WORD)
        thread->mode = SP_MODE_AFTER_ELEMENT;
    thread->step += (uint32_t)step->distance;
    return true;
}

/* A capture of a gap leaves out the white space at its ends. */
static void span_search_take_gap(span_search_walk *walk, const sp_span_step *step, int32_t end) {
    sp_span_subject *subject = &walk->matcher->subject;
    sp_span_thread *thread = &walk->thread;
    if (step->captured && sp_span_space_end(subject, thread->at) < end)
        span_search_log(walk, sp_span_space_end(subject, thread->at),
                        sp_span_space_begin(subject, end), NULL);
    thread->step += (uint32_t)step->distance;
    thread->at = end;
    thread->mode = SP_MODE_AFTER_GAP;
}

/* A gap at the end of a look-behind has no probe, so it may end at any place within its reach. */
static void span_search_open_gap(span_search_walk *walk, const sp_span_step *step,
                                 const sp_span_element *element) {
    sp_span_matcher *matcher = walk->matcher;
    sp_span_thread before = walk->thread;
    sp_span_gap unshared = {0};
    sp_span_gap *gap = &unshared;
    if (walk->search->goal == SP_GOAL_ALL_ENDS)
        gap = sp_span_state(matcher, SP_OWNER_GAP, step->operand, sizeof *gap);
    sp_span_gap_start(&matcher->subject, gap, before.at);
    while (gap->words <= element->most_words) {
        span_search_take_gap(walk, step, gap->until);
        span_search_put_off(walk, walk->thread.step, 0, NULL);
        walk->thread = before;
        if (!sp_span_gap_advance(&matcher->subject, gap))
            break;
    }
}

static bool span_search_gap(span_search_walk *walk, const sp_span_step *step,
                            const sp_span_element *element) {
    sp_span_thread *thread = &walk->thread;
    if (thread->mode < SP_MODE_AFTER_GAP) { /* A match never starts with a gap. */
        thread->step += (uint32_t)step->distance;
        return true;
    }
    if (element->operand == SP_STRUCTURE_NONE) {
        span_search_open_gap(walk, step, element);
        return false;
    }
    int32_t end = sp_span_gap_end(walk->matcher, step->operand, thread->at);
    if (end != SP_SPAN_NOWHERE)
        span_search_take_gap(walk, step, end);
    return end != SP_SPAN_NOWHERE;
}

/* The search itself. */

static bool span_search_check_rounds(span_search_walk *walk, const sp_span_step *step) {
    sp_span_thread *thread = &walk->thread;
    uint32_t loop = thread->step + (uint32_t)step->distance;
    if (walk->search->goal == SP_GOAL_ROUNDS) {
        span_search_open_frame(walk, SPAN_SEARCH_LIMIT, step->operand);
        thread->step = loop;
        return true;
    }
    thread->step++;
    if (walk->search->goal == SP_GOAL_TRACE)
        return true;
    sp_span_search rounds =
        sp_span_search_for(SP_GOAL_ROUNDS, walk->search->part, thread->at, SPAN_SEARCH_SUCCESS);
    sp_span_search_run(walk->matcher, &rounds, loop, thread->mode);
    return rounds.best >= SPAN_SEARCH_SUCCESS - (int32_t)step->operand;
}

static inline void span_search_accept(span_search_walk *walk) {
    sp_span_search *search = walk->search;
    const sp_span_thread *thread = &walk->thread;
    if (search->goal == SP_GOAL_ANY || search->goal == SP_GOAL_ROUNDS) {
        search->best = SPAN_SEARCH_SUCCESS;
    } else if (search->goal == SP_GOAL_ALL_ENDS) {
        sp_span_note_end(walk->matcher, search, thread);
    } else if (search->goal == SP_GOAL_TRACE) {
        search->trace(search, thread);
    } else if (thread->at > search->best && thread->at <= search->limit) {
        search->best = thread->at;
        search->trail = thread->trail;
    }
}

static bool span_search_mark(span_search_walk *walk, uint32_t state) {
    sp_span_matcher *matcher = walk->matcher;
    int32_t at = walk->thread.at;
    uint32_t number =
        sp_span_memo_find(&matcher->memo, &matcher->subject.arena,
                          sp_span_memo_key(SP_MEMO_MARKS, state, at | 63), walk->search->epoch);
    uint64_t *marks = &matcher->memo.entries[number].marks;
    uint64_t bit = (uint64_t)1 << (uint32_t)at % 64;
    bool is_new = !(*marks & bit);
    *marks |= bit;
    return is_new;
}

static bool span_search_recall(span_search_walk *walk, uint32_t state) {
    sp_span_matcher *matcher = walk->matcher;
    sp_span_search *search = walk->search;
    bool counts_rounds = search->goal == SP_GOAL_ROUNDS;
    uint64_t key =
        sp_span_memo_key(counts_rounds ? SP_MEMO_ROUNDS : SP_MEMO_BEST, state, walk->thread.at);
    uint32_t number = sp_span_memo_find(&matcher->memo, &matcher->subject.arena, key, 0);
    sp_span_memo_entry *entries = matcher->memo.entries;
    if (entries[number].status == SP_MEMO_NEW) {
        entries[number].status = SP_MEMO_OPEN;
        span_search_open_frame(walk, SPAN_SEARCH_MEMOIZE, number);
        return true;
    }
    while (entries[number].status == SP_MEMO_ALIAS)
        number = entries[number].alias;
    if (entries[number].status == SP_MEMO_CLOSED) {
        if (entries[number].best > search->best)
            search->best = entries[number].best;
    } else if (counts_rounds) {
        /* Places on a cycle need different numbers of rounds. Too low a count only saves less. */
        search->best = SPAN_SEARCH_SUCCESS;
    } else if (number < walk->cycle) {
        walk->cycle = number;
    }
    return false;
}

/* Whether the thread is to go on from a join, as only the first to reach it need. */
static inline bool span_search_arrive(span_search_walk *walk, const sp_span_step *step) {
    /* With no other path in store and no loop around it, this one passes each step once. */
    if (walk->matcher->pending_count == walk->base && !step->in_loop)
        return true;
    if (walk->thread.at > walk->search->limit)
        return false;
    uint32_t state = walk->thread.step * SP_SPAN_MODES + walk->thread.mode;
    return walk->search->goal < SP_GOAL_EXACT_END ? span_search_mark(walk, state)
                                                  : span_search_recall(walk, state);
}

/* Takes a step that has an element. */
static inline bool span_search_match(span_search_walk *walk, const sp_span_step *step) {
    const sp_span_element *element = &walk->matcher->subject.program->elements[step->operand];
    switch (step->operation) {
    case SP_STEP_ANNOTATION: return span_search_annotation(walk, step, element);
    case SP_STEP_WORDS: return span_search_words(walk, step, element);
    case SP_STEP_REGEX: return span_search_regex(walk, step, element);
    case SP_STEP_LIST: return span_search_term(walk, step, element);
    case SP_STEP_LOOK: return span_search_look(walk, step, element);
    default: return span_search_gap(walk, step, element);
    }
}

/* In a choice of words, passes over those that cannot match here, without putting anything off. */
static inline const sp_span_step *span_search_skip_words(span_search_walk *walk,
                                                         const sp_span_step *step) {
    sp_span_subject *subject = &walk->matcher->subject;
    const char *at = sp_span_bytes(subject, span_search_reach(walk));
    while (step->operation == SP_STEP_SPLIT && step[1].operation == SP_STEP_WORDS &&
           !span_search_may_spell(subject, &subject->program->elements[step[1].operand], at)) {
        step += step->distance;
        if (step->joins)
            break;
    }
    return step;
}

static inline void span_search_split(span_search_walk *walk, const sp_span_step *step) {
    sp_span_thread *thread = &walk->thread;
    if (step[1].operation == SP_STEP_WORDS && walk->search->goal != SP_GOAL_TRACE) {
        const sp_span_step *next = span_search_skip_words(walk, step);
        thread->step += (uint32_t)(next - step);
        if (next != step)
            return;
    }
    span_search_put_off(walk, thread->step + (uint32_t)step->distance, 0, NULL);
    thread->step++;
}

/* Takes one step; false where the path ends. */
static inline bool span_search_step(span_search_walk *walk) {
    sp_span_thread *thread = &walk->thread;
    const sp_span_step *step = &walk->matcher->subject.program->steps[thread->step];
    uint32_t target = thread->step + (uint32_t)step->distance;
    if (step->joins && thread->choice == 0 && !span_search_arrive(walk, step))
        return false;
    switch (step->operation) {
    case SP_STEP_SPLIT: span_search_split(walk, step); return true;
    case SP_STEP_LOOP:
        span_search_put_off(walk, thread->step + 1, 0, NULL);
        thread->step = target;
        return true;
    case SP_STEP_JUMP: thread->step = target; return true;
    case SP_STEP_OPEN:
    case SP_STEP_CLOSE:
        span_search_log(walk, thread->at, thread->at, NULL);
        thread->step++;
        return true;
    case SP_STEP_ACCEPT:
        if (thread->mode != SP_MODE_INSIDE_WORD || walk->search->part->is_followed)
            span_search_accept(walk);
        return false;
    case SP_STEP_ACCEPT_IF_MOVED:
        thread->step++;
        if (thread->mode < SP_MODE_AFTER_ELEMENT)
            return true;
        span_search_accept(walk);
        return false;
    case SP_STEP_CHECK_ROUNDS: return span_search_check_rounds(walk, step);
    case SP_STEP_COUNT_ROUND:
        span_search_open_frame(walk, SPAN_SEARCH_COUNT, 0);
        thread->step++;
        return true;
    case SP_STEP_LEAVE_ROUNDS:
        span_search_open_frame(walk, SPAN_SEARCH_LIMIT, INT32_MAX);
        thread->step = target;
        return true;
    default:
        if (span_search_match(walk, step))
            return true;
        if (SP_UNLIKELY(walk->search->trace != NULL) && thread->choice == 0)
            walk->search->trace(walk->search, thread);
        return false;
    }
}

void sp_span_search_run(sp_span_matcher *matcher, sp_span_search *search, uint32_t step,
                        sp_span_mode mode) {
    uint32_t trail = search->goal == SP_GOAL_TRACE ? 0 : SP_STRUCTURE_NONE;
    span_search_walk walk = {matcher,
                             search,
                             {step, search->start, 0, trail, mode, NULL},
                             matcher->pending_count,
                             SP_STRUCTURE_NONE};
    do {
        sp_check_stop(matcher->subject.vm);
        while (span_search_step(&walk))
            sp_check_stop(matcher->subject.vm);
    } while (span_search_backtrack(&walk));
}
