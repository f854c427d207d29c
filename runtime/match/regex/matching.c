/* Takes a regex and a range of the document, and gives matches as spans, and their groups.
 *
 * Most programs never ask for a group, so a search does not usually note where they lie. A match
 * that `group` may be called on keeps a receipt instead, from which the match can be repeated. The
 * receipt is a hidden span: its `begin` and `end` are the subject's, in bytes, its `serial` is
 * where to match from, and its field names the regex.
 *
 * A regex keeps the groups of one match, the one whose receipt it holds. Once a
 * program has asked for groups, its loops find them along with each match, until several matches in
 * a row have gone by without a call of `group`. */
#include "runtime/match/regex/matching.h"

#include "runtime/core/values/operators.h"
#include "runtime/core/values/span.h"
#include "runtime/core/vm.h"
#include "runtime/match/regex/regex_object.h"

/* Both count bytes. */
enum { MATCHING_FAR_APART = 24, MATCHING_SHORT_SUBJECT = 1024 };

enum { MATCHING_UNASKED, MATCHING_NO, MATCHING_YES };

static sp_slice matching_subject(const sp_vm *vm, uint32_t begin, uint32_t end) {
    return (sp_slice){vm->text.bytes + begin, end - begin};
}

static inline sp_slice matching_range(sp_vm *vm, int32_t begin, int32_t end) {
    sp_check_range(vm, begin, end, "match over");
    const sp_document_text *text = &vm->text;
    uint32_t first = sp_text_byte(text, begin);
    uint32_t length = (uint32_t)(end - begin);
    if (text->size == (uint32_t)text->length || length <= sp_text_ascii_ahead(text, first))
        return matching_subject(vm, first, first + length);
    return matching_subject(vm, first, sp_text_byte(text, end));
}

/* Finds the bytes of a range. False if its regex is known to have no match there. */
static inline bool matching_open(sp_vm *vm, sp_regex *regex, int32_t begin, int32_t end,
                                 sp_slice *subject) {
    const sp_regex_barren *barren = &regex->barren;
    if (barren->begin <= begin && begin < end && end <= barren->end &&
        barren->text_serial == vm->text_serial)
        return false;
    *subject = matching_range(vm, begin, end);
    bool looks_ahead = subject->size > 1 && subject->size < MATCHING_SHORT_SUBJECT &&
                       end < vm->text.length && regex->image &&
                       regex->image->prefilter.needle.width > 0;
    return !(looks_ahead && sp_barren_look_ahead(vm, regex, subject, begin));
}

static inline void matching_start(const sp_vm *vm, sp_scan *scan, sp_regex *regex, sp_slice subject,
                                  bool eager) {
    scan->next = scan->count = 0;
    scan->is_over = false;
    scan->is_repeated = false;
    scan->cursor = (sp_regex_cursor){0};
    scan->regex = regex;
    scan->begin = (uint32_t)(subject.bytes - vm->text.bytes);
    scan->end = scan->begin + (uint32_t)subject.size;
    scan->eager = eager;
}

void sp_scan_start_once(sp_vm *vm, sp_scan *scan, sp_regex *regex, int32_t begin, int32_t end,
                        bool eager) {
    matching_start(vm, scan, regex, matching_range(vm, begin, end), eager);
}

void sp_scan_start(sp_vm *vm, sp_scan *scan, sp_regex *regex, int32_t begin, int32_t end,
                   bool eager) {
    sp_slice subject;
    if (!matching_open(vm, regex, begin, end, &subject)) {
        scan->next = scan->count = 0;
        scan->is_over = true;
        return;
    }
    matching_start(vm, scan, regex, subject, eager);
    scan->is_repeated = true;
    if (SP_UNLIKELY(regex->memo.cursor.doomed != SP_DEAD_STATE))
        sp_memo_resume(vm, regex, &subject, &scan->cursor);
}

/* Where the stretch of ASCII from `byte` on ends, or some place before that. */
static inline uint32_t matching_ascii_end(const sp_document_text *text, uint32_t byte) {
    uint32_t ahead = 63;
    for (int i = 0; i < 4 && ahead == 63 && byte < text->size; i++) {
        ahead = sp_text_ascii_ahead(text, byte);
        byte += ahead;
    }
    return byte;
}

/* Within a stretch of ASCII, a code-point offset is a byte offset plus a constant. */
static void matching_convert(const sp_document_text *text, sp_scan *scan,
                             const sp_regex_match *found) {
    uint32_t base = scan->begin;
    uint32_t shift = base;
    uint32_t ascii_end = text->size == (uint32_t)text->length ? UINT32_MAX : 0;
    for (uint32_t i = 0, count = scan->count; i < count; i++) {
        sp_regex_match match = found[i];
        uint32_t begin = match.begin + shift;
        if (base + match.end > ascii_end) {
            begin = (uint32_t)sp_text_offset(text, base + match.begin);
            shift = (uint32_t)sp_text_offset(text, base + match.end) - match.end;
            if (i + 1 < count && shift == begin - match.begin)
                ascii_end = matching_ascii_end(text, base + match.end);
        }
        scan->found[i] =
            (sp_bounds){(int32_t)begin, (int32_t)(match.end + shift), (int32_t)match.group};
    }
}

/* Between matches that lie far apart, a stretch of ASCII is not worth the test. */
static void matching_convert_each(const sp_document_text *text, sp_scan *scan,
                                  const sp_regex_match *found) {
    for (uint32_t i = 0; i < scan->count; i++)
        scan->found[i] =
            (sp_bounds){sp_text_offset(text, scan->begin + found[i].begin),
                        sp_text_offset(text, scan->begin + found[i].end), (int32_t)found[i].group};
}

/* False unless the matches all lie in one stretch of ASCII, as most batches do. */
static inline bool matching_convert_ascii(const sp_document_text *text, sp_scan *scan,
                                          const sp_regex_match *found) {
    uint32_t count = scan->count;
    uint32_t first = found[0].begin, last = found[count - 1].end;
    uint32_t shift = (uint32_t)sp_text_offset(text, scan->begin + first) - first;
    if ((uint32_t)sp_text_offset(text, scan->begin + last) != last + shift)
        return false;
    for (uint32_t i = 0; i < count; i++)
        scan->found[i] = (sp_bounds){(int32_t)(found[i].begin + shift),
                                     (int32_t)(found[i].end + shift), (int32_t)found[i].group};
    return true;
}

static inline bool matching_refill(sp_vm *vm, sp_scan *scan, bool with_groups) {
    sp_slice subject = matching_subject(vm, scan->begin, scan->end);
    sp_regex_match found[SP_SCAN_BATCH];
    sp_regex_cursor *cursor = &scan->cursor;
    uint32_t from = cursor->position;
    scan->next = 0;
    scan->has_groups = with_groups;
    if (with_groups)
        scan->count = sp_regex_find_groups(vm, scan->regex, &subject, cursor, found);
    else
        scan->count = sp_regex_find(vm, scan->regex, &subject, cursor, found,
                                    scan->eager ? SP_SCAN_BATCH : 1);
    if (scan->is_repeated && SP_UNLIKELY(cursor->doomed != SP_DEAD_STATE) && !scan->eager)
        sp_memo_keep_cursor(vm, scan->regex, &subject, cursor);
    scan->is_over = cursor->position > subject.size;
    if (scan->count == 0)
        return false;
    if (scan->count == 1 || cursor->position - from > MATCHING_FAR_APART * scan->count)
        matching_convert_each(&vm->text, scan, found);
    else if (!matching_convert_ascii(&vm->text, scan, found))
        matching_convert(&vm->text, scan, found);
    return true;
}

bool sp_scan_refill(sp_vm *vm, sp_scan *scan) {
    if (scan->is_over)
        return false;
    bool with_groups = scan->regex->held.demand > 0;
    bool found = matching_refill(vm, scan, with_groups);
    if (with_groups && found)
        scan->regex->held.demand--;
    return found;
}

/* Says whose groups the regex holds. In a match of ASCII alone, their code-point offsets are their
 * byte offsets plus a constant. */
static void matching_keep_groups(sp_regex *regex, const sp_span *receipt, int32_t begin,
                                 int32_t end) {
    const uint32_t *whole = regex->groups;
    regex->held.receipt = receipt;
    regex->held.bytes = whole;
    regex->held.shift = begin - (int32_t)whole[0];
    /* PCRE2 can find a group outside the match, in a look-around. */
    bool is_ascii = regex->dfa && (uint32_t)(end - begin) == whole[1] - whole[0];
    regex->held.ascii_count = is_ascii ? regex->group_count : 0;
}

static SP_NOINLINE void matching_add_receipt(sp_vm *vm, const sp_scan *scan, sp_span *match) {
    sp_regex *regex = scan->regex;
    sp_span *receipt = sp_span_new(vm, (int32_t)scan->begin, (int32_t)scan->end);
    if (regex->needs_origin)
        receipt->serial = scan->cursor.origin;
    else if (scan->has_groups)
        receipt->serial = regex->groups[0];
    else
        receipt->serial = sp_text_byte(&vm->text, match->begin) - scan->begin;
    /* Both spans are new, so each has room for one field. */
    receipt->key = match->key = SP_SYMBOL_MATCH;
    receipt->field = regex->handle;
    match->field = SP_SPAN(receipt);
    if (scan->has_groups)
        matching_keep_groups(regex, receipt, match->begin, match->end);
    else if (regex->held.receipt == receipt) /* The heap has used an old receipt's cell again. */
        sp_regex_forget_groups(regex);
}

sp_span *sp_scan_take(sp_vm *vm, sp_scan *scan) {
    const sp_bounds *bounds = &scan->found[scan->next++];
    sp_span *match = sp_heap_cell(vm, &vm->heap, SP_OBJECT_SPAN);
    *match = (sp_span){.object = {SP_OBJECT_SPAN, SP_SPAN_HAS_GROUP, (uint16_t)bounds->group},
                       .begin = bounds->begin,
                       .end = bounds->end};
    if (vm->program->uses & SP_USES_GROUP && scan->regex->group_count > 0)
        matching_add_receipt(vm, scan, match);
    return match;
}

sp_value sp_matching(sp_vm *vm, sp_regex *regex, int32_t begin, int32_t end, uint32_t limit) {
    sp_scan scan;
    sp_value matches = SP_EMPTY;
    sp_scan_start(vm, &scan, regex, begin, end, limit >= SP_SCAN_BATCH);
    for (; limit > 0; limit--) {
        if (scan.next == scan.count && (scan.is_over || !matching_refill(vm, &scan, false)))
            break;
        matches = sp_push(vm, matches, SP_SPAN(sp_scan_take(vm, &scan)));
    }
    return matches;
}

sp_value sp_re_match(sp_vm *vm, sp_regex *regex, int32_t begin, int32_t end) {
    sp_scan scan;
    sp_scan_start(vm, &scan, regex, begin, end, false);
    return sp_scan_refill(vm, &scan) ? SP_ONE(SP_SPAN(sp_scan_take(vm, &scan))) : SP_EMPTY;
}

static SP_NOINLINE bool matching_occurs(sp_vm *vm, sp_regex *regex, int32_t begin, int32_t end) {
    sp_slice subject;
    if (!matching_open(vm, regex, begin, end, &subject))
        return false;
    bool found = sp_regex_occurs(vm, regex, subject.bytes, subject.size);
    if (subject.size == 1)
        regex->character_answers[(uint8_t)subject.bytes[0]] = found ? MATCHING_YES : MATCHING_NO;
    return found;
}

/* Programs often test a punctuation mark. A pattern sees nothing outside its subject, so its answer
 * for one ASCII character never changes, and the regex remembers it. */
bool sp_has_match(sp_vm *vm, sp_regex *regex, int32_t begin, int32_t end) {
    if ((uint32_t)begin < (uint32_t)vm->text.length && end == begin + 1) {
        uint8_t byte = (uint8_t)vm->text.bytes[sp_text_byte(&vm->text, begin)];
        if (byte < SP_COUNT(regex->character_answers) &&
            regex->character_answers[byte] != MATCHING_UNASKED)
            return regex->character_answers[byte] == MATCHING_YES;
    }
    return matching_occurs(vm, regex, begin, end);
}

/* The regex's `recent_names` are a direct-mapped cache. A name that several groups share is left
 * out of it, since its number depends on the match. */
static int32_t matching_named_group(sp_regex *regex, sp_slice name) {
    size_t place = sp_hash(name.bytes, name.size) % SP_COUNT(regex->recent_names);
    sp_group_name *recent = &regex->recent_names[place];
    if (recent->number > 0 && sp_group_has_name(recent, name))
        return (int32_t)recent->number;
    uint32_t count = 0;
    for (sp_group_name group = {0}; sp_regex_next_name(regex, &group);)
        if (sp_group_has_name(&group, name))
            *recent = count++ == 0 ? group : (sp_group_name){0};
    return sp_regex_group_number(regex, name);
}

static SP_NOINLINE void matching_repeat_match(sp_vm *vm, sp_regex *regex, const sp_span *receipt) {
    uint32_t base = (uint32_t)receipt->begin;
    sp_slice subject = matching_subject(vm, base, (uint32_t)receipt->end);
    sp_regex_recover_groups(vm, regex, &subject, receipt->serial);
    matching_keep_groups(regex, receipt, sp_text_offset(&vm->text, base + regex->groups[0]),
                         sp_text_offset(&vm->text, base + regex->groups[1]));
}

/* Has the match's regex hold its groups, and gives that regex. NULL if it has no groups. */
static inline sp_regex *matching_hold_groups(sp_vm *vm, sp_span *match) {
    const sp_span *receipt = SP_AS_SPAN(SP_GET(match, SP_SYMBOL_MATCH));
    if (!receipt && sp_span_get(vm, match, SP_SYMBOL_GROUP) == SP_NULL)
        sp_fail(vm, "group needs a span that reMatch or matching has yielded");
    if (!receipt)
        return NULL;
    sp_regex *regex = sp_regex_by_handle(vm, receipt->field);
    regex->held.demand = SP_GROUP_DEMAND;
    if (regex->held.receipt != receipt)
        matching_repeat_match(vm, regex, receipt);
    return regex;
}

static inline bool matching_read_group(sp_vm *vm, const sp_span *match, const sp_regex *regex,
                                       int32_t number, sp_bounds *group) {
    uint32_t count = regex ? regex->group_count : 0;
    if ((uint32_t)number > count)
        sp_fail(vm, "there is no group %d: the pattern has %u", number, count);
    *group = (sp_bounds){match->begin, match->end, -1};
    if (number == 0 || !regex)
        return true;
    const uint32_t *bytes = &regex->groups[2 * (size_t)number];
    if (bytes[0] == SP_NO_POSITION)
        return false;
    if (regex->held.ascii_count > 0) {
        group->begin = (int32_t)bytes[0] + regex->held.shift;
        group->end = (int32_t)bytes[1] + regex->held.shift;
    } else {
        uint32_t base = (uint32_t)regex->held.receipt->begin;
        group->begin = sp_text_offset(&vm->text, base + bytes[0]);
        group->end = sp_text_offset(&vm->text, base + bytes[1]);
    }
    return true;
}

bool sp_find_numbered_group(sp_vm *vm, sp_span *match, int32_t number, sp_held_groups **held,
                            sp_bounds *group) {
    sp_regex *regex = matching_hold_groups(vm, match);
    if (regex && SP_TAG(regex->handle) == SP_TAG_INTEGER)
        *held = &regex->held;
    return matching_read_group(vm, match, regex, number, group);
}

bool sp_find_group(sp_vm *vm, sp_span *match, sp_value which, sp_bounds *group) {
    sp_regex *regex = matching_hold_groups(vm, match);
    if (SP_TAG(which) == SP_TAG_INTEGER)
        return matching_read_group(vm, match, regex, SP_AS_INTEGER(which), group);
    if (SP_TAG(which) != SP_TAG_STRING)
        sp_fail_type(vm, which, "a group", "an Integer or a String");
    const sp_string *name = SP_AS_STRING(which);
    int32_t number = regex ? matching_named_group(regex, (sp_slice){name->bytes, name->size}) : -1;
    if (number < 0)
        sp_fail(vm, "the pattern has no group named \"%.*s\"", (int)name->size, name->bytes);
    return matching_read_group(vm, match, regex, number, group);
}

sp_value sp_group(sp_vm *vm, sp_span *match, sp_value which) {
    sp_bounds group;
    if (!sp_find_group(vm, match, which, &group))
        return SP_EMPTY;
    return SP_ONE(SP_SPAN(sp_span_new(vm, group.begin, group.end)));
}
