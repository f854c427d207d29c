/* Takes the events on the path of a match, and gives the values of its captures and named groups.
 * The path is read backwards, so the first value that a variable gets is the last one captured. */
#include "runtime/match/spans/search/span_search.h"

/* A capture of one term has the columns of the first row that passes the tests. */
static sp_span *span_captures_term(sp_span_subject *subject, const sp_span_element *list,
                                   const sp_span_event *event) {
    sp_span *term = sp_span_new(subject->vm, event->begin, event->end);
    sp_span_found found = {.begin = event->begin, .end = event->end};
    if (sp_span_find_term(subject, list, &found))
        sp_dictionary_set_fields(subject->vm, sp_span_dictionary(subject, list->operand), found.row,
                                 term);
    return term;
}

/* What the capture that closes at event `close` stands for; null if it matched no element. */
static sp_value span_captures_value(sp_span_matcher *matcher, uint32_t close, bool single) {
    const sp_span_program *program = matcher->subject.program;
    const sp_span_event *first = NULL;
    const sp_span_event *last = NULL;
    const sp_span_event *event = &matcher->events[close];
    for (uint32_t depth = 1; depth > 0;) {
        event = &matcher->events[event->previous];
        sp_span_operation operation = program->steps[event->step].operation;
        if (operation == SP_STEP_OPEN) {
            depth--;
        } else if (operation == SP_STEP_CLOSE) {
            depth++;
        } else if (operation != SP_STEP_LOOK) {
            first = event;
            last = last ? last : event;
        }
    }
    if (!first)
        return SP_NULL;
    const sp_span_step *step = &program->steps[first->step];
    if (single && first->annotation)
        return SP_SPAN(first->annotation);
    if (single && step->operation == SP_STEP_LIST)
        return SP_SPAN(
            span_captures_term(&matcher->subject, &program->elements[step->operand], first));
    return SP_SPAN(sp_span_new(matcher->subject.vm, first->begin, last->end));
}

void sp_span_read_groups(sp_span_subject *subject, const sp_span_element *element, int32_t at,
                         sp_value *variables) {
    sp_vm *vm = subject->vm;
    sp_regex *regex = sp_span_regex(vm, subject->pattern, element->operand);
    size_t start = (size_t)(sp_span_bytes(subject, at) - subject->first);
    const uint32_t *bounds = NULL;
    for (uint32_t i = 0; i < element->groups.count; i++) {
        const sp_span_group *group = &subject->program->groups[element->groups.first + i];
        if (variables[group->variable] != SP_NULL)
            continue;
        if (!bounds)
            bounds =
                sp_regex_groups_at(vm, regex, subject->first, sp_span_subject_size(subject), start);
        if (!bounds)
            return;
        int32_t number = sp_regex_group_number(regex, sp_span_text(subject->program, group->name));
        if (number < 0 || bounds[2 * (size_t)number] == SP_NO_POSITION)
            continue;
        const uint32_t *found = &bounds[2 * (size_t)number];
        variables[group->variable] =
            SP_SPAN(sp_span_new(vm, sp_span_position(subject, subject->first + found[0]),
                                sp_span_position(subject, subject->first + found[1])));
    }
}

/* A look-around is asked only for yes or no, so one that captures is matched again, for a path. */
static void span_captures_context(sp_span_matcher *matcher, const sp_span_part *part, int32_t at,
                                  sp_value *variables) {
    sp_check_stack(matcher->subject.vm);
    sp_bounds match;
    if (!part->behind)
        sp_span_find_captures(matcher, part, at, matcher->subject.end, SP_MODE_AFTER_ELEMENT,
                              variables);
    else if (sp_span_look_behind(matcher, part, at, &match))
        sp_span_find_captures(matcher, part, match.begin, match.end, SP_MODE_FRESH, variables);
}

void sp_span_read_captures(sp_span_matcher *matcher, uint32_t trail, sp_value *variables) {
    const sp_span_program *program = matcher->subject.program;
    for (; trail != SP_STRUCTURE_NONE; trail = matcher->events[trail].previous) {
        const sp_span_step *step = &program->steps[matcher->events[trail].step];
        int32_t at = matcher->events[trail].begin;
        if (step->operation == SP_STEP_CLOSE) {
            const sp_span_capture *capture = &program->captures[step->operand];
            if (variables[capture->variable] == SP_NULL)
                variables[capture->variable] = span_captures_value(matcher, trail, capture->single);
        } else if (step->operation == SP_STEP_REGEX) {
            sp_span_read_groups(&matcher->subject, &program->elements[step->operand], at,
                                variables);
        } else if (step->operation == SP_STEP_LOOK) {
            uint32_t part = program->elements[step->operand].operand;
            span_captures_context(matcher, &program->parts[part], at, variables);
        }
    }
}

void sp_span_find_captures(sp_span_matcher *matcher, const sp_span_part *part, int32_t begin,
                           int32_t limit, sp_span_mode mode, sp_value *variables) {
    uint32_t event_count = matcher->event_count;
    sp_span_search search = sp_span_search_for(SP_GOAL_PATH, part, begin, limit);
    search.epoch = ++matcher->epochs;
    sp_span_search_run(matcher, &search, part->entry, mode);
    sp_span_read_captures(matcher, search.trail, variables);
    matcher->event_count = event_count;
}
