/* Recognises a few shapes of expression. If nothing sets `split` or `notes`, nothing produces
 * SP_FORMAT_SINGLE and nothing reads `several`, these are dead:
 *
 *     conditions     format->split != NULL && anything
 *                    document->notes.size > 0
 *                    (format->flags & SP_FORMAT_SINGLE) != 0
 *
 *     effects        sp_buffer_free(&document->notes)
 *                    format->split = NULL
 *                    copy->split = format->split
 *                    batch->several = count > 1
 *
 * The false test must come first in its condition, so that no side effect is lost. */
#include "codegen/driver/amalgam/prune/dead.h"

static bool contains(c_range range, int kind) {
    return c_range_find(range, kind) != range.end;
}

/* Whether the range is a name and its members, such as `run->sink.format`, or SP_TAG of one. */
static bool is_path(c_range range) {
    if (range.first >= range.end || range.first->kind != C_WORD)
        return false;
    if (c_token_is(*range.first, "SP_TAG"))
        return is_path((c_range){range.first + 2, range.end - 1});
    const c_token *token = range.first + 1;
    while (token < range.end && token->kind == C_MEMBER)
        token++;
    return token == range.end;
}

/* Whether the range is a path to a member that is never set, or to a part of such a member. */
static bool is_unset_place(sparse_names *names, c_range range) {
    if (!is_path(range))
        return false;
    const c_token *member = range.end - 1;
    while (c_token_is_dotted(member) && !sparse_lacks(names, member, SPARSE_SET))
        member--;
    if (member->kind != C_MEMBER || !sparse_lacks(names, member, SPARSE_SET))
        return false;
    for (; member < range.end; member++)
        sparse_note_use(names, member, SPARSE_READ);
    return true;
}

/* ---- Conditions ---- */

/* Takes a condition of the form `left sign right`, where `right` is one token. */
static bool is_false_test(sparse_names *names, c_range left, int sign, const c_token *right) {
    if (!sparse_is_zero(right))
        return (sign == C_EQUAL || sign == '&') && right->kind == C_WORD && is_path(left) &&
               sparse_lacks(names, right, SPARSE_SET);
    bool is_one_operand = !contains(left, '&') && !contains(left, C_EQUAL);
    return (sign == C_NOT_EQUAL || sign == '>') && is_one_operand && dead_condition(names, left);
}

bool dead_condition(sparse_names *names, c_range condition) {
    if (contains(condition, C_OR) || contains(condition, '?') || contains(condition, ','))
        return false;
    const c_token *first = condition.first, *last = c_range_find(condition, C_AND) - 1;
    if (last <= first)
        return false;
    bool is_wrapper = c_token_is(*first, "SP_UNLIKELY") || c_token_is(*first, "SP_SHARED_LOAD");
    const c_token *bracket = is_wrapper ? first + 1 : first;
    if (bracket->kind == '(' && c_token_after(bracket) == last + 1)
        return dead_condition(names, (c_range){bracket + 1, last});
    if (last->kind == C_MEMBER)
        return is_unset_place(names, (c_range){first, last + 1});
    return is_false_test(names, (c_range){first, last - 1}, last[-1].kind, last);
}

/* ---- Effects ---- */

/* Whether the expression has no call, assignment, `++` or `--`. */
static bool is_pure(c_range range) {
    for (const c_token *token = range.first; token < range.end; token++) {
        int kind = token->kind, previous = token[-1].kind;
        bool calls = kind == '(' && (previous == C_WORD || previous == C_MEMBER ||
                                     previous == ')' || previous == ']');
        if (calls || kind == '=' || ((kind == '+' || kind == '-') && previous == kind))
            return false;
    }
    return true;
}

static bool is_dead_store(sparse_names *names, c_range place, c_range value) {
    const c_token *member = place.end - 1;
    bool is_designator = member == place.first && c_token_is_dotted(member);
    if (!is_designator && !is_path(place))
        return false;
    if (member->kind == C_MEMBER && sparse_lacks(names, member, SPARSE_READ) && is_pure(value))
        return true;
    bool is_zero = value.end == value.first + 1 && sparse_is_zero(value.first);
    if (!is_zero && !is_unset_place(names, value))
        return false;
    return is_designator ? sparse_lacks(names, member, SPARSE_SET) : is_unset_place(names, place);
}

static bool has_suffix(const c_token *token, const char *suffix) {
    size_t size = strlen(suffix);
    return token->text.size > size &&
           memcmp(token->text.bytes + token->text.size - size, suffix, size) == 0;
}

/* Every type of the runtime is empty when it is zero, so freeing or clearing it then does nothing.
 */
static bool is_dead_call(sparse_names *names, c_range call) {
    const c_token *name = call.first;
    if (!(has_suffix(name, "_free") || has_suffix(name, "_clear")) || name[1].kind != '(' ||
        c_token_after(name + 1) != call.end)
        return false;
    const c_token *place = name[2].kind == '&' ? name + 3 : name + 2;
    return is_unset_place(names, (c_range){place, call.end - 1});
}

bool dead_effect(sparse_names *names, c_range expression) {
    const c_token *sign = c_range_find(expression, '=');
    if (sign == expression.end)
        return is_dead_call(names, expression);
    const c_token *place_end = sign[-1].kind == '+' ? sign - 1 : sign;
    return is_dead_store(names, (c_range){expression.first, place_end},
                         (c_range){sign + 1, expression.end});
}
