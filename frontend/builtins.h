/* The one table of built-in procedures: what the checker, the code generator and the reference page
 * know about each. */
#ifndef SPANIEL_FRONTEND_BUILTINS_H
#define SPANIEL_FRONTEND_BUILTINS_H

#include "runtime/core/base.h"

/* What a value can be, as a set of bits. A sequence has no element, one or more. */
enum {
    KIND_NULL = 1,
    KIND_BOOLEAN = 2,
    KIND_INTEGER = 4,
    KIND_FLOAT = 8,
    KIND_STRING = 16,
    KIND_SPAN = 32,
    KIND_EMPTY = 64,
    KIND_ONE = 128,
    KIND_MANY = 256,
    KIND_NUMBER = KIND_INTEGER | KIND_FLOAT,
    KIND_SEQUENCE = KIND_EMPTY | KIND_ONE | KIND_MANY,
    KIND_ANY = 511
};

/* What a parameter accepts, and what the C function gets for it after `sp_vm *vm`. */
typedef enum parameter_kind {
    PARAMETER_ANY = 'v',          /* sp_value, as it is */
    PARAMETER_PLAIN = 'p',        /* sp_value, unwrapped */
    PARAMETER_SEQUENCE = 'q',     /* sp_value */
    PARAMETER_INTEGER = 'i',      /* int32_t */
    PARAMETER_NUMBER = 'n',       /* double, from an Integer or a Float */
    PARAMETER_STRING = 's',       /* const sp_string * */
    PARAMETER_TEXT = 'x',         /* const sp_string *, from a String or a Span */
    PARAMETER_TYPE = 't',         /* sp_symbol, from a String */
    PARAMETER_SPAN = 'o',         /* sp_span *, the object */
    PARAMETER_RANGE = 'r',        /* int32_t begin, int32_t end, from a Span */
    PARAMETER_REGEX = 'R',        /* sp_regex * */
    PARAMETER_DICTIONARY = 'D',   /* sp_dictionary * */
    PARAMETER_SPAN_PATTERN = 'S', /* sp_span_pattern * */
    PARAMETER_TREE_PATTERN = 'T', /* sp_tree_pattern * */
    PARAMETER_C_FUNCTION = 'C',   /* sp_c_function *, from a String literal */
    PARAMETER_JAVA_CLASS = 'J'    /* const sp_string *, from a String literal */
} parameter_kind;

enum {
    BUILTIN_RESERVED = 1,      /* No program may define this name. */
    BUILTIN_LAST_OPTIONAL = 2, /* The C function gets NULL for a missing last argument. */
    BUILTIN_VARIADIC = 4,      /* Further arguments arrive as a count and an array. */
    BUILTIN_LIMITED = 8,       /* A last C parameter says how many results are wanted. */
    BUILTIN_EITHER_ORDER = 16, /* The two arguments may be swapped. */
    BUILTIN_WRITES = 32,       /* Changes spans or annotations. */
    BUILTIN_SELECTS = 64,      /* Yields elements of its first argument. */
    BUILTIN_SAME_KIND = 128    /* Yields a value of the kind of one of its arguments. */
};

typedef struct builtin {
    const char *name;
    const char *parameters; /* A parameter_kind each. */
    /* How many values it yields. With KIND_EMPTY alone the C function is void. With KIND_ONE alone
     * it returns the element: as bool, int32_t, double, const sp_string * or sp_span * if `element`
     * is that one kind, else as sp_value. Otherwise it returns the sequence. */
    unsigned count;
    unsigned element;
    unsigned flags;
    const char *function;
    const char *usage; /* The parameters, as the reference page names them. */
    const char *help;
} builtin;

/* Ends with an entry whose name is NULL. */
const builtin *builtin_table(void);
const builtin *builtin_find(const char *name);

#endif
