/* A call names a procedure that its file can see, or else a built-in. */
#include "frontend/check/calls.h"

#include <strings.h>

#define NAME_START "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_"

static const char c_keywords[] =
    " alignas alignof asm auto bool break case char const constexpr continue default do double else"
    " enum extern false float for goto if inline int long nullptr register restrict return short"
    " signed sizeof static static_assert struct switch thread_local true typedef typeof"
    " typeof_unqual union unsigned void volatile while _Alignas _Alignof _Atomic _BitInt _Bool"
    " _Complex _Generic _Imaginary _Noreturn _Pragma _Static_assert _Thread_local ";

/* Names from other languages, and ours for the same thing. */
static const struct {
    const char *theirs, *ours;
} translations[] = {
    {"len", "length"},        {"size", "count"},
    {"str", "toString"},      {"int", "toInt"},
    {"float", "toFloat"},     {"parseInt", "toInt"},
    {"strip", "trim"},        {"toLowerCase", "lower"},
    {"toUpperCase", "upper"}, {"printf", "print"},
    {"puts", "println"},      {"findall", "matching"},
    {"yield", "emit"},        {"not", "!"},
    {"sorted", "sort"},       {"substr", "substring"},
    {"type", "typeOf"},       {"search", "reMatch"},
    {"finditer", "matching"}, {"append", "concat"},
    {"reversed", "reverse"},
};

static void report_unknown(const program_scope *scope, identifier name) {
    sp_suggestion suggestion = {.wanted = name.text};
    for (size_t i = 0; i < SP_COUNT(translations); i++)
        if (strcasecmp(name.text, translations[i].theirs) == 0)
            suggestion.best = translations[i].ours;
    /* The program's own procedures are offered first, so that they win a tie. */
    if (diagnostics_may_suggest(scope->report)) {
        scope_suggest(scope, NAMES_OF_PROCEDURES, name.at, &suggestion);
        for (const builtin *entry = builtin_table(); entry->name; entry++)
            sp_suggest(&suggestion, entry->name);
    }
    bool is_return = strcmp(name.text, "return") == 0;
    scope_report_unknown(scope, NAMES_OF_PROCEDURES, name, suggestion,
                         is_return ? "; 'return' takes one value, or none and no parentheses" : "");
}

/* `most` is SIZE_MAX if there is no bound. */
static void report_arity(diagnostics *report, const expression *call, size_t least, size_t most,
                         const char *usage) {
    const char *count = arena_format(report->memory, "%zu", least);
    if (most == SIZE_MAX)
        count = arena_format(report->memory, "at least %zu", least);
    else if (most > least)
        count = arena_format(report->memory, "%zu %s %zu", least, most == least + 1 ? "or" : "to",
                             most);
    bool singular = least == 1 && (most == 1 || most == SIZE_MAX);
    diagnose_error(report, call->at, "%s(%s) takes %s argument%s, but is given %zu",
                   call->call.name.text, usage, count, singular ? "" : "s",
                   call->call.arguments.count);
}

static void bind_procedure(diagnostics *report, expression *call, procedure *callee) {
    enum { MOST_LISTED = 8 };
    size_t count = callee->parameter_count;
    size_t least = count - callee->optional_count, given = call->call.arguments.count;
    if (callee->doubtful)
        return;
    if (given >= least && given <= count) {
        /* Later passes see a whole call, with null for each argument that was left out. */
        for (size_t i = given; i < count; i++) {
            expression *missing = ARENA_NEW(report->memory, expression);
            *missing = (expression){.kind = EXPRESSION_NULL, .at = call->at};
            LIST_ADD(report->memory, call->call.arguments, missing);
        }
        call->call.procedure = callee;
        return;
    }
    const char *usage = "";
    for (size_t i = 0; i < count && i <= MOST_LISTED; i++)
        usage = arena_format(report->memory, "%s%s%s", usage, i > 0 ? ", " : "",
                             i < MOST_LISTED ? callee->variables.items[i]->name.text : "...");
    report_arity(report, call, least, count, usage);
}

/* The name goes into generated C as it is, so it must be a name and nothing else. */
static bool check_c_name(diagnostics *report, const expression *literal) {
    const char *name = literal->string.bytes;
    if (strspn(name, NAME_START) == 0 ||
        strspn(name, NAME_START "0123456789") != literal->string.size) {
        diagnose_error(report, literal->at, "this is not the name of a C function");
        return false;
    }
    if (strstr(c_keywords, arena_format(report->memory, " %s ", name))) {
        diagnose_error(report, literal->at, "'%s' is a keyword of C, not a function", name);
        return false;
    }
    return true;
}

static bool check_foreign_name(diagnostics *report, const expression *call, const builtin *callee) {
    const expression *name = call->call.arguments.items[0];
    if (name->kind == EXPRESSION_STRING)
        return callee->parameters[0] != PARAMETER_C_FUNCTION || check_c_name(report, name);
    if (name->kind != EXPRESSION_INVALID)
        diagnose_error(report, name->at, "the first argument of %s must be a String literal",
                       callee->name);
    return false;
}

static void check_word_list(const program_scope *scope, expression *name) {
    /* A path is relative to the file that spells it, which for a constant is the constant's. */
    if (name->written_as && name->written_as->name.at.file != name->at.file)
        name->at = name->written_as->name.at;
    if (name->kind == EXPRESSION_STRING &&
        !scope_admit_word_list(scope, name->at, name->string.bytes))
        name->kind = EXPRESSION_INVALID;
}

static void bind_builtin(const program_scope *scope, expression *call, const builtin *callee) {
    diagnostics *report = scope->report;
    size_t listed = strlen(callee->parameters), given = call->call.arguments.count;
    size_t least = callee->flags & BUILTIN_LAST_OPTIONAL ? listed - 1 : listed;
    size_t most = callee->flags & BUILTIN_VARIADIC ? SIZE_MAX : listed;
    bool foreign = callee->parameters[0] == PARAMETER_C_FUNCTION ||
                   callee->parameters[0] == PARAMETER_JAVA_CLASS;
    if (given < least || given > most) {
        report_arity(report, call, least, most, callee->usage);
        return;
    }
    if (foreign && !check_foreign_name(report, call, callee))
        return;
    call->call.builtin = callee;
    if (given > 0 && callee->parameters[0] == PARAMETER_DICTIONARY)
        check_word_list(scope, call->call.arguments.items[0]);
}

void calls_resolve(const program_scope *scope, expression *call) {
    scope_result found = scope_find(scope, NAMES_OF_PROCEDURES, call->call.name);
    const builtin *callee = found.declaration ? NULL : builtin_find(call->call.name.text);
    if (callee)
        bind_builtin(scope, call, callee);
    else if (!found.declaration)
        report_unknown(scope, call->call.name);
    else if (!found.is_ambiguous)
        bind_procedure(scope->report, call, found.declaration);
}
