/* Values, and the objects that they point to.
 *
 * A value is one word:      63        48 47                        4 3   0
 *                          |   wraps    |         payload           | tag |
 *
 * `wraps` counts the one-element sequences around the payload, so the result of most calls costs an
 * addition and no allocation. The empty sequence is a tag of its own. Only longer sequences live on
 * the heap, and the rare one-element sequence whose count of wraps would overflow.
 *
 * Objects never move, and are collected only at the safe points of generated code. Runtime code
 * therefore needs no roots, but must not keep an object once it has returned to the program. */
#ifndef SPANIEL_CORE_VALUE_H
#define SPANIEL_CORE_VALUE_H

#include "runtime/core/base.h"

typedef uint64_t sp_value;

typedef enum SP_SPARSE sp_tag {
    SP_TAG_NULL,
    SP_TAG_BOOLEAN = 1,
    SP_TAG_INTEGER = 2,
    SP_TAG_EMPTY = 3,
    SP_TAG_FLOAT = 4, /* This tag and those after it point to an object. */
    SP_TAG_STRING = 5,
    SP_TAG_SPAN = 6,
    SP_TAG_SEQUENCE = 7,
    SP_TAG_MAP = 8
} sp_tag;

/* An interned type or field name. Those in the program's text are constants; others last for one
 * document. */
typedef uint32_t sp_symbol;

enum {
    SP_NO_SYMBOL, /* The type of an untyped span. */
    SP_SYMBOL_BEGIN,
    SP_SYMBOL_END,
    SP_SYMBOL_TYPE,
    SP_SYMBOL_GROUP,
    SP_SYMBOL_DOCUMENT,
    SP_SYMBOL_POSTED_BY,
    SP_SYMBOL_MATCH, /* Hidden: what `group` needs to know about a match. */
    SP_FIRST_PROGRAM_SYMBOL
};

/* The start of every object. */
typedef struct sp_object {
    uint8_t kind; /* Known to the heap alone. 0 marks a constant, which is never written to. */
    uint8_t flags;
    uint16_t group; /* Spans with SP_SPAN_HAS_GROUP: the field `_group`. */
} sp_object;

enum SP_SPARSE {
    SP_MARKED = 1,
    SP_SPAN_HAS_GROUP = 2,
    SP_SPAN_VISITING = 4, /* A span or a Map on the path of a walk that must cut cycles. */
    /* Structured input, such as an object, that is kept as its text. */
    SP_STRING_IS_STRUCTURED = 8
};

/* Immutable, valid UTF-8, with no final NUL. */
typedef struct sp_string {
    SP_OBJECT_ALIGNED sp_object object;
    uint32_t size;    /* Bytes. */
    uint32_t length;  /* Code points. */
    sp_symbol symbol; /* The same text as a symbol, if known. */
    const char *bytes;
    struct sp_block *owner; /* Holds the bytes; NULL if they outlast the document. */
} sp_string;

/* The initialiser of a static string. */
#define SP_CONSTANT(size, length, symbol, bytes) \
    { {0, 0, 0}, size, length, symbol, bytes, NULL }

typedef struct sp_float {
    SP_OBJECT_ALIGNED sp_object object;
    double number;
    const sp_string *spelling; /* How the input wrote it (`0.10`), or NULL. */
} sp_float;

/* Immutable once a program can see it. Sequences share their items, so that `rest` takes constant
 * time. */
typedef struct sp_sequence {
    SP_OBJECT_ALIGNED sp_object object;
    uint32_t count;
    sp_value *items;
    struct sp_block *owner;
} sp_sequence;

typedef struct sp_span {
    SP_OBJECT_ALIGNED sp_object object;
    int32_t begin, end; /* Code points. Once posted, change these and `type` through functions. */
    sp_symbol type;
    uint32_t serial; /* Its place in posting order, from 1; 0 while it is not posted. */
    uint32_t key;    /* Most spans have one field at most, which lives here: see span.c. */
    sp_value field;
} sp_span;

/* See map.h. */
typedef struct sp_map sp_map;

/* A span that no program can tell from an object, so that it needs no place on the heap. */
typedef struct sp_bounds {
    int32_t begin, end;
    int32_t group; /* -1 if it is not a match. */
} sp_bounds;

#define SP_WRAP ((sp_value)1 << 48)
#define SP_NULL ((sp_value)SP_TAG_NULL)
#define SP_EMPTY ((sp_value)SP_TAG_EMPTY)

/* From C to a plain value. */
#define SP_BOOLEAN(truth) ((sp_value)((truth) != 0) << 16 | SP_TAG_BOOLEAN)
#define SP_INTEGER(number) ((sp_value)(uint32_t)(number) << 16 | SP_TAG_INTEGER)
#define SP_STRING(string) ((sp_value)(uintptr_t)(string) + SP_TAG_STRING)
#define SP_SPAN(span) ((sp_value)(uintptr_t)(span) + SP_TAG_SPAN)
#define SP_MAP(map) ((sp_value)(uintptr_t)(map) + SP_TAG_MAP)
SP_API sp_value sp_float_new(sp_vm *vm, double number);

/* The sequence of one element, which must not be a sequence itself; otherwise see sp_wrap. */
#define SP_ONE(plain) ((plain) + SP_WRAP)

/* What the payload is, however often it is wrapped. */
#define SP_TAG(value) ((sp_tag)((value)&15))
#define SP_IS_WRAPPED(value) ((value) >= SP_WRAP)
#define SP_IS_SEQUENCE(value) (SP_IS_WRAPPED(value) || ((value)&3) == 3)

/* From a value to C, unchecked, looking through wraps. */
#define SP_AS_BOOLEAN(value) ((bool)((value) >> 16 & 1))
#define SP_AS_INTEGER(value) ((int32_t)(uint32_t)((value) >> 16))
#define SP_AS_OBJECT(value) ((void *)(uintptr_t)((value) & (SP_WRAP - 16)))
#define SP_AS_FLOAT(value) (((const sp_float *)SP_AS_OBJECT(value))->number)
#define SP_AS_STRING(value) ((const sp_string *)SP_AS_OBJECT(value))
#define SP_AS_SPAN(value) ((sp_span *)SP_AS_OBJECT(value))
#define SP_AS_SEQUENCE(value) ((sp_sequence *)SP_AS_OBJECT(value))
#define SP_AS_MAP(value) ((sp_map *)SP_AS_OBJECT(value))

/* The sequence whose one element is `value`. */
SP_API sp_value sp_wrap(sp_vm *vm, sp_value value);
/* `value` without the one-element sequences around it, at any depth. */
SP_API sp_value sp_unwrap(sp_value value);
/* The same with no call in the usual case; and with no test, where the count cannot have
 * overflowed. */
#define SP_UNWRAP(value) \
    (SP_UNLIKELY(SP_TAG(value) == SP_TAG_SEQUENCE) ? sp_unwrap(value) : SP_PAYLOAD(value))
#define SP_PAYLOAD(value) ((value) & (SP_WRAP - 1))

/* The length of a sequence in any of its three forms, and an element of it. */
#define SP_LENGTH(sequence) \
    (SP_IS_WRAPPED(sequence) ? 1 : (sequence) == SP_EMPTY ? 0 : SP_AS_SEQUENCE(sequence)->count)
#define SP_ELEMENT(sequence, index) \
    (SP_IS_WRAPPED(sequence) ? (sequence)-SP_WRAP : SP_AS_SEQUENCE(sequence)->items[index])

/* Builds a sequence: start from SP_EMPTY and keep each result. Amortised constant time. The
 * sequence may change in place, so it must be one that only the caller has seen. */
SP_API sp_value sp_push(sp_vm *vm, sp_value sequence, sp_value element);
/* Fails if no sequence can be that long. */
SP_API void sp_check_length(sp_vm *vm, size_t length);

/* A copy of `size` bytes of valid UTF-8. */
SP_API const sp_string *sp_string_new(sp_vm *vm, const char *bytes, size_t size);
SP_API bool sp_string_equal(const sp_string *left, const sp_string *right);
/* The same with no call in the usual cases; and for a plain value that may be of any kind. */
#define SP_SAME_STRING(left, right) \
    ((left) == (right) || ((left)->size == (right)->size && sp_string_equal(left, right)))
#define SP_IS_STRING(plain, string) \
    (SP_TAG(plain) == SP_TAG_STRING && SP_SAME_STRING(SP_AS_STRING(plain), string))

SP_API sp_symbol sp_intern(sp_vm *vm, const char *bytes, size_t size);
SP_API sp_symbol sp_intern_string(sp_vm *vm, const sp_string *name);
/* Unlike other strings, a name has a NUL after its bytes. */
SP_API const sp_string *sp_symbol_name(const sp_vm *vm, sp_symbol symbol);

/* An untyped span with no fields. */
SP_API sp_span *sp_span_new(sp_vm *vm, int32_t begin, int32_t end);
/* The object for the members of an sp_bounds. */
SP_API sp_span *sp_span_from_bounds(sp_vm *vm, int32_t begin, int32_t end, int32_t group);
/* Any field, `begin`, `end` and `type` included; null if there is none. */
SP_API sp_value sp_span_get(const sp_vm *vm, const sp_span *span, sp_symbol name);
/* Sets any field as an assignment does: checks `begin`, `end` and `type`, and keeps the store in
 * order. */
SP_API void sp_span_set(sp_vm *vm, sp_span *span, sp_symbol name, sp_value value);
/* Sets a field other than `begin`, `end` and `type`. */
SP_API void sp_span_set_field(sp_vm *vm, sp_span *span, sp_symbol name, sp_value value);

/* The same for a name other than `begin`, `end`, `type` and `_group`, with no call if it is the
 * span's only field. */
#define SP_GET(span, name) ((span)->key == (name) ? (span)->field : sp_span_get(vm, span, name))
/* A value that may be a span takes the call, which keeps track of links for `children`. */
#define SP_SET(span, name, value)                                                           \
    (((span)->key == SP_NO_SYMBOL || (span)->key == (name)) && SP_TAG(value) != SP_TAG_SPAN \
         ? (void)((span)->key = (name), (span)->field = (value))                            \
         : sp_span_set_field(vm, span, name, value))

/* `_group` and `type` as values. */
#define SP_GROUP(span)                                                           \
    ((span)->object.flags & SP_SPAN_HAS_GROUP ? SP_INTEGER((span)->object.group) \
                                              : sp_span_get(vm, span, SP_SYMBOL_GROUP))
#define SP_GROUP_VALUE(group) ((group) < 0 ? SP_NULL : SP_INTEGER(group))
#define SP_TYPE_VALUE(type) ((type) == SP_NO_SYMBOL ? SP_NULL : SP_STRING(sp_symbol_name(vm, type)))
/* For an sp_bounds, from a span that nothing has changed yet. */
#define SP_GROUP_NUMBER(span) ((span)->object.flags & SP_SPAN_HAS_GROUP ? (span)->object.group : -1)

/* "Null", "Boolean", "Integer", "Float", "String", "Span", "Sequence" or "Map". */
SP_API const char *sp_type_name(sp_value value);

/* Ends the document with a run-time error at the operation under way. It leaves by longjmp, so a
 * caller must hold nothing that needs freeing: see sp_scratch and sp_slot in core/vm.h. */
SP_API SP_NORETURN void sp_fail(sp_vm *vm, const char *format, ...) SP_PRINTF(2, 3);

#endif
