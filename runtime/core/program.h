/* What a compiled program is, and how its procedures keep the runtime informed: where they are,
 * which values they hold, and when they may be interrupted. */
#ifndef SPANIEL_CORE_PROGRAM_H
#define SPANIEL_CORE_PROGRAM_H

#include "runtime/core/values/value.h"

/* How deep calls may nest. */
#define SP_MAX_CALL_DEPTH 120000

/* A line of source that has a site on it. */
typedef struct sp_line {
    const char *file;
    uint32_t number;
    const char *text;
} sp_line;

/* An operation that can fail or call. Site 0 is the start of `main`. */
typedef struct sp_site {
    uint32_t line;   /* An index into the program's lines. */
    uint32_t column; /* Code points, from 1. */
    const char *procedure;
    const char *pattern; /* The literal pattern or word list that it runs, or NULL. */
    const char *engine;  /* How that pattern is matched, in a few words, or NULL. */
} sp_site;

/* A pattern or word list that the compiler has checked, and perhaps turned into tables. */
typedef struct SP_SPARSE sp_literal {
    uint32_t slot; /* Where each machine keeps what it makes of this: see sp_slot. */
    const sp_string *source;
    const void *image; /* Aligned to 8 bytes, or NULL. */
    size_t image_size;
    /* For a regular expression: its DFA may have too many states to keep; or one that lasts. */
    bool may_thrash, may_run;
    /* For a regular expression that no automaton can match: sp_pcre2_backtracker. Otherwise NULL,
     * so that a program whose patterns are all regular names nothing of PCRE2. */
    const struct sp_backtracker *(*backtracker)(void);
} sp_literal;

/* The type of an image that is written as a string literal. */
#define SP_IMAGE(size)          \
    union {                     \
        char bytes[(size) + 1]; \
        uint64_t alignment;     \
    }

enum SP_SPARSE {
    SP_USES_GROUP = 1,       /* Calls `group`, so a match must remember where it came from. */
    SP_USES_FOREIGN = 2,     /* Calls C or Java. */
    SP_USES_CHILDREN = 4,    /* Calls `children`, so the links between spans must be tracked. */
    SP_USES_CALLS = 8,       /* Calls a procedure, so an error may have a chain of calls. */
    SP_USES_SAFE_POINTS = 16 /* Has a loop or a call, at which garbage can be collected. */
};

/* The types that a program can post, or the fields that it can set. */
typedef struct sp_vocabulary {
    const sp_symbol *names;
    uint32_t count;
    bool has_computed; /* It may use other names too, which it computes or foreign code chooses. */
} sp_vocabulary;

/* A type or a field that a pattern names. */
typedef struct sp_pattern_name {
    sp_symbol name;
    bool is_type;
    uint32_t site;
} sp_pattern_name;

/* A rule as it was written. */
typedef struct sp_rule_source {
    uint32_t site;
    uint32_t last_line;
    const char *guard;      /* Its source text, or NULL. */
    const sp_symbol *types; /* Those that its result posts, and then SP_NO_SYMBOL. */
    bool is_standard;       /* It belongs to a standard module. */
    const char *text;       /* All its lines, if it has several. Otherwise NULL. */
} sp_rule_source;

/* One of the strings that a test joins. */
typedef struct sp_test_part {
    uint32_t site;   /* Of its opening quotation mark. */
    uint32_t offset; /* Where it starts in the test's `tagged_text`, in bytes. */
} sp_test_part;

typedef struct sp_test {
    uint32_t site;
    const char *tagged_text;
    uint32_t size;
    const sp_test_part *parts;
    uint32_t part_count;
} sp_test;

typedef struct SP_SPARSE sp_program {
    const char *name; /* The source file's, without folder or extension. */
    uint32_t uses;
    uint32_t parameter_count; /* Those of `main` after the document. */
    void (*main)(sp_vm *vm, sp_value document, const sp_value *arguments);
    void (*prepare)(sp_vm *vm);      /* Fails if foreign code is missing. May be NULL. */
    const sp_string *const *symbols; /* From SP_FIRST_PROGRAM_SYMBOL on. */
    uint32_t symbol_count;
    uint32_t literal_count;
    const sp_line *lines;
    const sp_site *sites;
    uint32_t site_count;
    sp_vocabulary posted_types, set_fields;
    const sp_pattern_name *pattern_names;
    uint32_t pattern_name_count;
    const sp_rule_source *rules; /* Those of every block that `main` reaches, block by block. */
    uint32_t rule_count;
    const sp_test *tests; /* Only in a program that is compiled to be tested. */
    uint32_t test_count;
    const char *const *files; /* The program's, its imports and its word lists, and then NULL. */
    size_t frame_size;        /* More stack than any one call takes, in bytes. */
} sp_program;

/* The collector's roots in one call: this header, and then `count` values. */
typedef struct sp_frame {
    struct sp_frame *caller;
    uint64_t count;
} sp_frame;

/* The first member of a machine, which generated code uses directly. */
typedef struct sp_registers {
    uint64_t at; /* The depth of calls in the upper half, the site in the lower. */
    /* The lowest address that the stack may reach. Raising it to the top of memory makes the next
     * safe point ask what is wanted: a collection, or a stop. */
    volatile uintptr_t guard;
    sp_frame *frame;
    uint32_t *calls; /* The site of the call under way at each depth. */
} sp_registers;

#define SP_INTERRUPTED (~(uintptr_t)0)

/* Collects garbage, or fails for want of time or stack. */
SP_API void sp_safe_point(sp_vm *vm);

/* These expect the variables `vm` and `depth`, which every generated procedure has. */
#define SP_REGISTERS ((sp_registers *)vm)
#define SP_AT(site) SP_SHARED_STORE(SP_REGISTERS->at, (uint64_t)depth << 32 | (site))
#define SP_CALL(site) (SP_REGISTERS->calls[depth] = (site))
#define SP_POLL(site)                                                       \
    if (SP_UNLIKELY(SP_SHARED_LOAD(SP_REGISTERS->guard) == SP_INTERRUPTED)) \
    SP_AT(site), sp_safe_point(vm)
#define SP_ENTER(site)                                                                            \
    if (SP_UNLIKELY(depth > SP_MAX_CALL_DEPTH ||                                                  \
                    (uintptr_t)__builtin_frame_address(0) < SP_SHARED_LOAD(SP_REGISTERS->guard))) \
    SP_AT(site), sp_safe_point(vm)
#define SP_EXPECT(plain, tag, site, what, wanted) \
    if (SP_UNLIKELY(SP_TAG(plain) != (tag)))      \
    SP_AT(site), sp_fail_type(vm, plain, what, wanted)
#define SP_EXPECT_INTEGER(plain, site, what) \
    SP_EXPECT(plain, SP_TAG_INTEGER, site, what, "an Integer")
#define SP_EXPECT_STRING(plain, site, what) SP_EXPECT(plain, SP_TAG_STRING, site, what, "a String")
#define SP_EXPECT_SPAN(plain, site, what) SP_EXPECT(plain, SP_TAG_SPAN, site, what, "a Span")
#define SP_EXPECT_DIVISOR(integer, site) \
    if (SP_UNLIKELY((integer) == 0))     \
    SP_AT(site), sp_fail_division(vm)
#define SP_EXPECT_NEGATABLE(integer, site)           \
    if (SP_UNLIKELY((integer) == SP_LOWEST_INTEGER)) \
    SP_AT(site), sp_fail_negation(vm)
#define SP_PUSH_FRAME(roots)                                                      \
    ((roots).frame.caller = SP_REGISTERS->frame,                                  \
     (roots).frame.count = (sizeof(roots) - sizeof(sp_frame)) / sizeof(sp_value), \
     SP_REGISTERS->frame = &(roots).frame)
#define SP_POP_FRAME(roots) (SP_REGISTERS->frame = (roots).frame.caller)

#endif
