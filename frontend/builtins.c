/* The table of built-in procedures. Adding one takes an entry here and a C function. */
#include "frontend/builtins.h"

#include <string.h>

enum {
    NOTHING = KIND_EMPTY,
    ONE = KIND_ONE,
    MAYBE = KIND_EMPTY | KIND_ONE,
    SOME = KIND_SEQUENCE,
    FOREIGN = BUILTIN_VARIADIC | BUILTIN_WRITES
};

// clang-format off
static const builtin builtins[] = {
    {"first", "v", MAYBE, KIND_ANY, BUILTIN_RESERVED | BUILTIN_SELECTS, "sp_first",
     "q", "the first element of a sequence, if it has one"},
    {"rest", "q", SOME, KIND_ANY, BUILTIN_RESERVED | BUILTIN_SELECTS, "sp_rest",
     "q", "all elements but the first"},
    {"print", "p", NOTHING, 0, BUILTIN_RESERVED, "sp_print",
     "v", "nothing; prints the value"},
    {"println", "p", NOTHING, 0, BUILTIN_RESERVED, "sp_println",
     "v", "nothing; prints the value and a line feed"},
    {"annotate", "ot", ONE, KIND_SPAN, BUILTIN_RESERVED | BUILTIN_WRITES, "sp_annotate",
     "s, type", "the span, after labelling it and posting it to the document"},
    {"reMatch", "Rr", MAYBE, KIND_SPAN, BUILTIN_RESERVED, "sp_re_match",
     "regex, s", "the first match in the span, if there is one"},
    {"matching", "Rr", SOME, KIND_SPAN, BUILTIN_RESERVED | BUILTIN_LIMITED, "sp_matching",
     "regex, s", "the successive matches in the span"},
    {"subspans", "r", SOME, KIND_SPAN, BUILTIN_RESERVED | BUILTIN_LIMITED, "sp_subspans",
     "s", "the annotations within the span"},
    {"instancesOf", "tr", SOME, KIND_SPAN,
     BUILTIN_RESERVED | BUILTIN_LIMITED | BUILTIN_EITHER_ORDER, "sp_instances_of",
     "type, s", "the annotations of that type within the span"},
    {"javacall", "J", SOME, KIND_ANY, BUILTIN_RESERVED | FOREIGN, "sp_javacall",
     "class, ...", "what a Java class yields"},
    {"ccall", "C", SOME, KIND_ANY, FOREIGN, "sp_ccall",
     "name, ...", "what a C function yields"},

    {"text", "r", ONE, KIND_STRING, 0, "sp_text",
     "s", "the text that the span covers"},
    {"group", "op", MAYBE, KIND_SPAN, 0, "sp_group",
     "m, which", "the span of a match's group, by number or name, if it took part"},
    {"unannotate", "o", NOTHING, 0, BUILTIN_WRITES, "sp_unannotate",
     "s", "nothing; removes the annotation from the document"},
    {"covering", "tr", SOME, KIND_SPAN, BUILTIN_LIMITED, "sp_covering",
     "type, s", "the annotations of that type that contain the span"},
    {"overlapping", "tr", SOME, KIND_SPAN, BUILTIN_LIMITED, "sp_overlapping",
     "type, s", "the annotations of that type that share a character with the span"},
    {"following", "tr", SOME, KIND_SPAN, BUILTIN_LIMITED, "sp_following",
     "type, s", "the annotations of that type wholly after the span, nearest first"},
    {"preceding", "tr", SOME, KIND_SPAN, BUILTIN_LIMITED, "sp_preceding",
     "type, s", "the annotations of that type wholly before the span, nearest first"},
    {"longest", "q", SOME, KIND_SPAN, 0, "sp_longest",
     "q", "the spans without overlaps, longer and then earlier ones winning, in document order"},
    {"lookup", "Drs", SOME, KIND_SPAN, BUILTIN_LIMITED | BUILTIN_LAST_OPTIONAL, "sp_lookup",
     "file, s, options", "the matches of a word list in the span"},
    {"matchingSpans", "Sr", SOME, KIND_SPAN, BUILTIN_LIMITED, "sp_matching_spans",
     "pattern, s", "the matches of a pattern over annotations"},
    {"matchingTrees", "Tr", SOME, KIND_SPAN, BUILTIN_LIMITED, "sp_matching_trees",
     "pattern, s", "a new span over each tree node that matches"},

    {"get", "ox", SOME, KIND_ANY, 0, "sp_get",
     "s, name", "the field of that name, or null; the elements of a field that holds a sequence"},
    {"set", "oxv", NOTHING, 0, BUILTIN_WRITES, "sp_set",
     "s, name, v", "nothing; sets the field of that name"},
    {"fields", "o", SOME, KIND_STRING, 0, "sp_fields",
     "s", "the names of the span's fields that are not null, oldest first"},

    {"count", "q", ONE, KIND_INTEGER, 0, "sp_count",
     "q", "the number of elements"},
    {"last", "q", MAYBE, KIND_ANY, BUILTIN_SELECTS, "sp_last",
     "q", "the last element, if there is one"},
    {"reverse", "q", SOME, KIND_ANY, BUILTIN_SELECTS, "sp_reverse",
     "q", "the elements, last first"},
    {"sort", "q", SOME, KIND_ANY, BUILTIN_SELECTS, "sp_sort",
     "q", "the numbers, strings or spans in ascending order"},
    {"nth", "qi", MAYBE, KIND_ANY, BUILTIN_SELECTS, "sp_nth",
     "q, i", "the element at that position, from 0, if there is one"},
    {"concat", "vv", SOME, KIND_ANY, 0, "sp_concat",
     "a, b", "the elements of both; a plain value counts as one element"},
    {"contains", "qv", ONE, KIND_BOOLEAN, 0, "sp_contains",
     "q, v", "whether an element equals the value"},
    {"join", "qx", ONE, KIND_STRING, 0, "sp_join",
     "q, separator", "the elements as one string"},
    {"range", "ii", SOME, KIND_INTEGER, 0, "sp_range",
     "from, to", "the integers from the first up to, and without, the second"},

    {"length", "x", ONE, KIND_INTEGER, 0, "sp_length",
     "x", "the number of code points"},
    {"lower", "x", ONE, KIND_STRING, 0, "sp_lower",
     "x", "the text in lower case"},
    {"upper", "x", ONE, KIND_STRING, 0, "sp_upper",
     "x", "the text in upper case"},
    {"trim", "p", ONE, KIND_STRING | KIND_SPAN, BUILTIN_SAME_KIND, "sp_trim",
     "x", "the string or span without white space at its ends"},
    {"toInt", "p", MAYBE, KIND_INTEGER, 0, "sp_to_int",
     "x", "the Integer that the text spells, or the whole part of the number, if there is one"},
    {"toFloat", "p", MAYBE, KIND_FLOAT, 0, "sp_to_float",
     "x", "the Float that the text spells or the number equals, if there is one"},
    {"substring", "xii", ONE, KIND_STRING, 0, "sp_substring",
     "x, from, to", "the text between two positions"},
    {"indexOf", "xx", ONE, KIND_INTEGER, 0, "sp_index_of",
     "x, part", "the position where the part first occurs, or -1"},
    {"matches", "xR", ONE, KIND_BOOLEAN, 0, "sp_matches",
     "x, regex", "whether the whole text matches"},
    {"split", "xR", SOME, KIND_STRING, 0, "sp_split",
     "x, regex", "the pieces between matches"},
    {"replace", "xRx", ONE, KIND_STRING, 0, "sp_replace",
     "x, regex, with", "the text with every match replaced"},

    {"abs", "p", ONE, KIND_NUMBER, BUILTIN_SAME_KIND, "sp_abs",
     "x", "the number without its sign"},
    {"floor", "n", ONE, KIND_INTEGER, 0, "sp_floor",
     "x", "the greatest Integer that is not above the number"},
    {"ceil", "n", ONE, KIND_INTEGER, 0, "sp_ceil",
     "x", "the least Integer that is not below the number"},
    {"round", "n", ONE, KIND_INTEGER, 0, "sp_round",
     "x", "the nearest Integer, a half going up"},
    {"sqrt", "n", ONE, KIND_FLOAT, 0, "sp_sqrt",
     "x", "the square root"},
    {"log", "n", ONE, KIND_FLOAT, 0, "sp_log",
     "x", "the natural logarithm"},
    {"exp", "n", ONE, KIND_FLOAT, 0, "sp_exp",
     "x", "e to that power"},
    {"min", "pp", ONE, KIND_NUMBER, BUILTIN_SAME_KIND, "sp_min",
     "a, b", "the lesser number"},
    {"max", "pp", ONE, KIND_NUMBER, BUILTIN_SAME_KIND, "sp_max",
     "a, b", "the greater number"},
    {"pow", "nn", ONE, KIND_FLOAT, 0, "sp_pow",
     "a, b", "the first number to the power of the second"},

    {"toString", "p", ONE, KIND_STRING, 0, "sp_to_string",
     "v", "the printed form"},
    {"typeOf", "p", ONE, KIND_STRING, 0, "sp_type_of",
     "v", "the name of the value's type"},
    {"error", "p", NOTHING, 0, 0, "sp_error",
     "message", "nothing; fails the document with the message"},
    {NULL, NULL, 0, 0, 0, NULL, NULL, NULL},
};
// clang-format on

const builtin *builtin_table(void) {
    return builtins;
}

const builtin *builtin_find(const char *name) {
    for (const builtin *entry = builtins; entry->name; entry++)
        if (strcmp(entry->name, name) == 0)
            return entry;
    return NULL;
}
