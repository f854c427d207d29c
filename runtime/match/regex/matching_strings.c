/* The built-ins that take a string and a regex: matches, split and replace. */
#include "runtime/core/values/strings.h"
#include "runtime/core/vm.h"
#include "runtime/match/regex/regex_object.h"

bool sp_matches(sp_vm *vm, const sp_string *text, sp_regex *regex) {
    return sp_regex_match_whole(vm, regex, text->bytes, text->size);
}

sp_value sp_split(sp_vm *vm, const sp_string *text, sp_regex *regex) {
    sp_slice subject = {text->bytes, text->size};
    sp_value pieces = SP_EMPTY;
    uint32_t start = 0;
    sp_regex_match match;
    for (sp_regex_cursor cursor = {0}; sp_regex_find(vm, regex, &subject, &cursor, &match, 1);) {
        if (match.begin == match.end && (match.end == start || match.end == text->size))
            continue;
        pieces =
            sp_push(vm, pieces, SP_STRING(sp_string_slice(vm, text, start, match.begin - start)));
        start = match.end;
    }
    return sp_push(vm, pieces, SP_STRING(sp_string_slice(vm, text, start, text->size - start)));
}

static void replacement_add(sp_vm *vm, const char *bytes, size_t size) {
    if (vm->work.size + size > SP_MAX_STRING_SIZE)
        sp_fail(vm, "a string cannot have more than %d bytes", SP_MAX_STRING_SIZE);
    sp_check_memory(vm, vm->work.size + size);
    sp_buffer_add(&vm->work, bytes, size);
}

/* The group that `$1`, `${12}` or `${name}` at `*at` stands for, or -1 if it is none of those.
 * Moves past it. */
static int32_t replacement_group(sp_vm *vm, const sp_regex *regex, const char **at,
                                 const char *end) {
    const char *start = *at;
    bool braced = start[1] == '{';
    const char *name = start + 1 + braced;
    const char *name_end = braced ? memchr(name, '}', (size_t)(end - name)) : name + 1;
    if (!braced && (*name < '0' || *name > '9'))
        return -1;
    if (!name_end)
        sp_fail(vm, "${ in a replacement has no closing brace; write $$ for a dollar sign");
    *at = name_end + braced;
    int32_t number = 0;
    const char *digit = name;
    for (; digit < name_end && *digit >= '0' && *digit <= '9' && number <= UINT16_MAX; digit++)
        number = 10 * number + (*digit - '0');
    if (digit < name_end || name == name_end)
        number = sp_regex_group_number(regex, (sp_slice){name, (size_t)(name_end - name)});
    if ((uint32_t)number > regex->group_count)
        sp_fail(vm, "the pattern has no group for %.*s; write $$ for a dollar sign",
                (int)(*at - start), start);
    return number;
}

static void replacement_expand(sp_vm *vm, const sp_regex *regex, const char *subject,
                               const sp_string *with) {
    const char *end = with->bytes + with->size;
    for (const char *at = with->bytes; at < end;) {
        bool marked = *at == '$' && at + 1 < end;
        int32_t number = marked ? replacement_group(vm, regex, &at, end) : -1;
        if (number < 0) {
            replacement_add(vm, at, 1);
            at += marked && at[1] == '$' ? 2 : 1;
            continue;
        }
        const uint32_t *group = &regex->groups[2 * (size_t)number];
        if (group[0] != SP_NO_POSITION)
            replacement_add(vm, subject + group[0], group[1] - group[0]);
    }
}

const sp_string *sp_replace(sp_vm *vm, const sp_string *text, sp_regex *regex,
                            const sp_string *with) {
    sp_slice subject = {text->bytes, text->size};
    bool has_dollar = with->size > 0 && memchr(with->bytes, '$', with->size);
    uint32_t copied = 0;
    sp_regex_cursor cursor = {0};
    sp_regex_match match;
    sp_buffer_clear(&vm->work);
    while (has_dollar ? sp_regex_find_groups(vm, regex, &subject, &cursor, &match)
                      : sp_regex_find(vm, regex, &subject, &cursor, &match, 1) > 0) {
        replacement_add(vm, text->bytes + copied, match.begin - copied);
        copied = match.end;
        if (has_dollar && regex->group_count > 0)
            replacement_expand(vm, regex, text->bytes, with);
        else
            replacement_add(vm, with->bytes, with->size);
    }
    if (copied == 0 && vm->work.size == 0 && !vm->work.failed)
        return text;
    replacement_add(vm, text->bytes + copied, text->size - copied);
    return sp_string_from_buffer(vm, &vm->work);
}
