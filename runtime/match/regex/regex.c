/* Opens literal regexes, and takes each request for a match to the regex's engine. */
#include "runtime/match/regex/regex.h"

#include "runtime/core/memory/memory.h"
#include "runtime/core/vm.h"
#include "runtime/match/regex/regex_object.h"

sp_regex *sp_regex_allocate(const char *source, size_t size) {
    sp_regex *regex = sp_allocate(1, sizeof *regex + size + 1);
    if (!regex)
        return NULL;
    regex->source = (sp_slice){(const char *)(regex + 1), size};
    if (size > 0)
        memcpy(regex + 1, source, size);
    return regex;
}

void sp_regex_free(sp_regex *regex) {
    if (!regex)
        return;
    if (regex->backtracker)
        regex->backtracker->release(regex->pcre2);
    sp_dfa_free(regex->dfa);
    sp_free(regex->groups);
    sp_free(regex);
}

static void regex_release(void *regex) {
    sp_regex_free(regex);
}

/* Gives the regex, or frees it and gives NULL if there is no memory. */
static sp_regex *regex_attach_image(sp_regex *regex, const sp_automaton *image) {
    if (!regex || !image)
        return regex;
    regex->image = image;
    regex->find_needle = sp_needle_best_finder();
    regex->group_count = image->group_count;
    regex->group_names = (sp_slice){sp_automaton_part(image, image->names_at), image->names_size};
    if (image->node_count == 0)
        return regex;
    regex->dfa = sp_dfa_new(image);
    if (regex->dfa)
        return regex;
    sp_regex_free(regex);
    return NULL;
}

sp_regex *sp_regex_from_image(const void *image) {
    sp_regex *regex = regex_attach_image(sp_regex_allocate(NULL, 0), image);
    if (regex && regex->dfa)
        regex->dfa->may_thrash = regex->dfa->may_run = true;
    return regex;
}

static SP_NOINLINE sp_regex *regex_open_literal(sp_vm *vm, const sp_literal *literal) {
    size_t source_size = 0;
    if (literal->backtracker)
        source_size = literal->source->size;
    sp_regex *regex =
        regex_attach_image(sp_regex_allocate(literal->source->bytes, source_size), literal->image);
    if (!regex)
        sp_fail_memory(vm);
    regex->handle = SP_INTEGER(literal->slot);
    *sp_literal_slot(vm, literal) = (sp_slot){regex, regex_release};
    if (literal->backtracker) {
        regex->backtracker = literal->backtracker();
        if (!literal->image) /* Nothing else can tell what groups it has. */
            regex->backtracker->compile(vm, regex);
        return regex;
    }
    regex->dfa->may_thrash = literal->may_thrash;
    regex->dfa->may_run = literal->may_run;
    return regex;
}

sp_regex *sp_regex_literal(sp_vm *vm, const sp_literal *literal) {
    sp_regex *regex = sp_literal_slot(vm, literal)->state;
    return SP_LIKELY(regex != NULL) ? regex : regex_open_literal(vm, literal);
}

sp_regex *sp_regex_by_handle(sp_vm *vm, sp_value handle) {
    if (vm->find_computed_regex && SP_TAG(handle) == SP_TAG_STRING)
        return vm->find_computed_regex(vm, SP_AS_STRING(handle));
    return vm->slots[SP_FIRST_LITERAL_SLOT + SP_AS_INTEGER(handle)].state;
}

uint32_t sp_regex_find(sp_vm *vm, sp_regex *regex, const sp_slice *subject, sp_regex_cursor *cursor,
                       sp_regex_match *found, uint32_t room) {
    if (cursor->position > subject->size)
        return 0;
    if (regex->backtracker)
        return regex->backtracker->find(vm, regex, subject, cursor, found, room);
    return sp_dfa_find(vm, regex, SP_DFA_SEARCH, subject, cursor, found, room);
}

bool sp_regex_search(sp_vm *vm, sp_regex *regex, const char *subject, size_t size, size_t from,
                     sp_regex_match *match) {
    sp_slice whole = {subject, size};
    if (regex->dfa)
        return sp_memo_search(vm, regex, &whole, (uint32_t)from, match);
    sp_regex_cursor cursor = {.position = (uint32_t)from};
    return sp_regex_find(vm, regex, &whole, &cursor, match, 1) > 0;
}

bool sp_regex_occurs(sp_vm *vm, sp_regex *regex, const char *subject, size_t size) {
    if (regex->dfa && (size < SP_NEEDLE_LEAST_TEXT || regex->image->anchored))
        return sp_dfa_occurs(vm, regex->dfa, &(sp_slice){subject, size});
    sp_regex_match match;
    return sp_regex_search(vm, regex, subject, size, 0, &match);
}

bool sp_regex_match_at(sp_vm *vm, sp_regex *regex, const char *subject, size_t size, size_t at,
                       sp_regex_match *match) {
    sp_slice whole = {subject, size};
    return regex->dfa ? sp_memo_match_at(vm, regex, &whole, (uint32_t)at, match)
                      : regex->backtracker->match_at(vm, regex, &whole, (uint32_t)at, match);
}

bool sp_regex_match_whole(sp_vm *vm, sp_regex *regex, const char *subject, size_t size) {
    sp_slice whole = {subject, size};
    return regex->dfa ? sp_dfa_match_whole(vm, regex->dfa, &whole)
                      : regex->backtracker->match_whole(vm, regex, &whole);
}

/* Comes before anything is written to `groups`. */
static inline void regex_claim_groups(sp_vm *vm, sp_regex *regex) {
    sp_regex_forget_groups(regex);
    if (SP_LIKELY(regex->groups != NULL))
        return;
    if (regex->backtracker)
        regex->backtracker->compile(vm, regex);
    regex->groups = sp_allocate(2 * ((size_t)regex->group_count + 1), sizeof *regex->groups);
    if (!regex->groups)
        sp_fail_memory(vm);
}

/* Fills in `groups` after a match by PCRE2, or by an automaton that has none but group 0. */
static void regex_copy_groups(sp_regex *regex, const sp_regex_match *match) {
    if (regex->backtracker)
        regex->backtracker->read_groups(regex);
    regex->groups[0] = match->begin;
    regex->groups[1] = match->end;
}

static bool regex_has_tags(const sp_regex *regex) {
    return regex->dfa && regex->group_count > 0;
}

bool sp_regex_find_groups(sp_vm *vm, sp_regex *regex, const sp_slice *subject,
                          sp_regex_cursor *cursor, sp_regex_match *match) {
    regex_claim_groups(vm, regex);
    if (regex_has_tags(regex) && cursor->position <= subject->size)
        return sp_dfa_find(vm, regex, SP_DFA_TAGGED_SEARCH, subject, cursor, match, 1) > 0;
    if (sp_regex_find(vm, regex, subject, cursor, match, 1) == 0)
        return false;
    regex_copy_groups(regex, match);
    return true;
}

const uint32_t *sp_regex_groups_at(sp_vm *vm, sp_regex *regex, const char *subject, size_t size,
                                   size_t at) {
    regex_claim_groups(vm, regex);
    sp_slice whole = {subject, size};
    if (regex_has_tags(regex)) {
        bool matched = sp_dfa_groups_at(vm, regex->dfa, &whole, (uint32_t)at, regex->groups);
        return matched ? regex->groups : NULL;
    }
    sp_regex_match match;
    uint32_t reached = 0;
    bool matched = regex->dfa
                       ? sp_dfa_match_at(vm, regex->dfa, &whole, (uint32_t)at, &match, &reached)
                       : regex->backtracker->match_at(vm, regex, &whole, (uint32_t)at, &match);
    if (!matched)
        return NULL;
    regex_copy_groups(regex, &match);
    return regex->groups;
}

/* PCRE2 searches again, since an anchored match would need a second copy of its machine code. */
void sp_regex_recover_groups(sp_vm *vm, sp_regex *regex, const sp_slice *subject, uint32_t from) {
    regex_claim_groups(vm, regex);
    bool found = false;
    if (regex->backtracker)
        found = sp_regex_find_groups(vm, regex, subject, &(sp_regex_cursor){.position = from},
                                     &(sp_regex_match){0});
    else
        found = sp_dfa_groups_at(vm, regex->dfa, subject, from, regex->groups);
    if (!found)
        sp_fail(vm, "the groups of a match could not be found");
}

bool sp_regex_next_name(const sp_regex *regex, sp_group_name *group) {
    if (group->next == regex->group_names.size)
        return false;
    uint16_t number;
    memcpy(&number, regex->group_names.bytes + group->next, sizeof number);
    const char *name = regex->group_names.bytes + group->next + sizeof number;
    size_t size = strlen(name);
    *group = (sp_group_name){{name, size}, number, group->next + sizeof number + size + 1};
    return true;
}

int32_t sp_regex_group_number(const sp_regex *regex, sp_slice name) {
    int32_t number = -1;
    for (sp_group_name group = {0}; sp_regex_next_name(regex, &group);) {
        if (!sp_group_has_name(&group, name))
            continue;
        number = (int32_t)group.number;
        if (regex->groups && regex->groups[2 * (size_t)number] != SP_NO_POSITION)
            break;
    }
    return number;
}
