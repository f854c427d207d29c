/* The machine: all the state of one thread that runs one program, a document at a time.
 *
 *     vm = sp_vm_new(program);
 *     sp_protect(vm, prepare, ...)         calls sp_vm_prepare, if the program has a `prepare`
 *     for each document:
 *         sp_vm_reset(vm);
 *         sp_protect(vm, work, ...)        sets the text, posts the input's annotations, calls
 *                                          sp_vm_run, and writes the result
 *     sp_vm_free(vm);
 *
 * Any function that takes a mutable machine may fail, and so must run under sp_protect. */
#ifndef SPANIEL_CORE_VM_H
#define SPANIEL_CORE_VM_H

#include "runtime/core/annotations/store.h"
#include "runtime/core/memory/buffer.h"
#include "runtime/core/memory/heap.h"
#include "runtime/core/memory/stack.h"
#include "runtime/core/program.h"
#include "runtime/core/text/text.h"
#include "runtime/core/values/symbol.h"

#include <setjmp.h>

/* What the owner of a machine may set between documents. All zero means no limit and no extras. */
typedef struct SP_SPARSE sp_settings {
    size_t max_memory;   /* Bytes of heap and of printed text, for one document. */
    bool explain;        /* Each annotation posted by the program gets the field `postedBy`. */
    bool note_lines;     /* The same unseen by the program: see sp_posting_line. */
    bool color;          /* Messages use terminal colours. */
    bool collect_always; /* For tests: collect at the first safe point after every allocation. */
    bool prints_at_once; /* Any printed text counts as long, for someone is watching. */
    /* Called when `printed` has grown long, to drain it if the order of output allows. */
    void (*drain_printed)(sp_vm *vm, void *context);
    void *context;
} sp_settings;

/* State that a module keeps for the life of a machine, such as a compiled pattern. */
typedef struct sp_slot {
    void *state;
    void (*release)(void *state); /* Called when the machine is freed, if both are set. */
} sp_slot;

/* One slot for each module of the runtime that has state; the program's literals follow. */
enum SP_SPARSE {
    SP_SLOT_REGEX,
    SP_SLOT_DICTIONARY,
    SP_SLOT_SPAN_PATTERN,
    SP_SLOT_TREE_PATTERN,
    SP_SLOT_LIBRARY,
    SP_FIRST_LITERAL_SLOT
};

/* The slot of a module outside the runtime, which the runtime knows only by the name it gives. */
typedef struct sp_extension {
    const char *name;
    sp_slot slot;
} sp_extension;

enum { SP_EXTENSION_SLOTS = 8 };

/* A known place in the string that starts at `bytes`. It lasts until a collection or a reset. */
typedef struct sp_bookmark {
    const char *bytes;
    uint32_t position, byte;
} sp_bookmark;

struct SP_SPARSE sp_vm {
    sp_registers registers;
    sp_heap heap;
    sp_document_text text;
    sp_span *document;     /* The first argument of `main`. */
    sp_span document_span; /* It lives here, so that a reset allocates nothing. */
    sp_store store;
    sp_symbols symbols;
    const sp_program *program;
    sp_settings settings;
    sp_slot *slots;
    sp_extension extension_slots[SP_EXTENSION_SLOTS];
    bool has_extensions;
    /* Set once a regex has been computed. Through it, `group` finds that regex again without
     * naming PCRE2, with which a program that computes none need not be linked. */
    struct sp_regex *(*find_computed_regex)(sp_vm *vm, const sp_string *source);
    uint64_t text_serial; /* Counts the texts that it has had, for what is cached about one. */
    sp_bookmark bookmark; /* Where `substring` last cut a long string. */

    sp_buffer printed;  /* What the program has printed. Its owner drains it. */
    sp_buffer warnings; /* Lines from sp_warn, each ending in a newline. */
    /* After a failure: whole lines. While a program runs they read `file:line:column: error: ...`,
     * the source line, a caret and the chain of calls; otherwise there is only the message. */
    sp_buffer error;
    bool error_in_program;
    sp_buffer work; /* For a function to build text in; not kept across calls to others. */

    /* What a module must do once `main` has returned, for this document only; or NULL. */
    void (*after_main)(sp_vm *vm);
    /* Set by a module that has started something which must see the process end. Only a `main`
     * may call it, and it returns only if it cannot end the process. */
    void (*end_process)(int code);
    bool running; /* Inside the program's `main` or `prepare`. */
    jmp_buf *on_error;
    uintptr_t stack_limit;
    sp_stack stack;
    const char *volatile stop_reason;
};

/* NULL if there is no memory. */
SP_API sp_vm *sp_vm_new(const sp_program *program);
SP_API void sp_vm_free(sp_vm *vm);

/* Calls `work`; false if it failed, and then `error` says why. May nest. */
SP_API bool sp_protect(sp_vm *vm, void (*work)(sp_vm *vm, void *context), void *context);
/* Passes on the failure that a nested sp_protect has just caught. */
SP_API SP_NORETURN void sp_fail_again(sp_vm *vm);
SP_API SP_NORETURN void sp_fail_memory(sp_vm *vm);
/* Adds a line to `warnings`. */
SP_API void sp_warn(sp_vm *vm, const char *format, ...) SP_PRINTF(2, 3);

/* Checks that the foreign code which the program calls is there. */
SP_API void sp_vm_prepare(sp_vm *vm);

/* Forgets the last document, its values, printed text and messages, and starts an empty one. */
SP_API void sp_vm_reset(sp_vm *vm);
/* Borrows valid UTF-8 until the next reset. It must not be scratch memory, and the span
 * `document` must not have been posted. */
SP_API void sp_vm_set_text(sp_vm *vm, const char *bytes, size_t size);
/* Runs `main` with the document and `arguments` (UTF-8), then checks the annotations it left. The
 * stack is the calling thread's, however small: running out of it is an error. */
SP_API void sp_vm_run(sp_vm *vm, const char *const *arguments, size_t argument_count);

/* From any thread: makes the document fail soon with `reason`, which must outlast it. With NULL it
 * only makes the program note where it is, for a profiler. sp_vm_reset clears the request. */
SP_API void sp_vm_interrupt(sp_vm *vm, const char *reason);
/* From any thread: the site of the latest operation. */
SP_API const sp_site *sp_vm_site(const sp_vm *vm);

/* Fails if the document has been told to stop. For long loops in the runtime; never collects. */
static inline void sp_check_stop(sp_vm *vm) {
    const char *reason = SP_SHARED_LOAD(vm->stop_reason);
    if (SP_UNLIKELY(reason != NULL))
        sp_fail(vm, "%s", reason);
}

/* Fails if less than a safe margin of the thread's stack is left. For recursion in the runtime. */
SP_API void sp_check_stack(sp_vm *vm);

/* Fails unless the range lies in the document. `action` completes "cannot ...", as "match over". */
SP_API SP_NORETURN void sp_fail_range(sp_vm *vm, int32_t begin, int32_t end, const char *action);
static inline void sp_check_range(sp_vm *vm, int32_t begin, int32_t end, const char *action) {
    if (SP_UNLIKELY(begin < 0 || begin > end || end > vm->text.length))
        sp_fail_range(vm, begin, end, action);
}

/* Half of the machine's memory, or 0 if that is not known. */
SP_API size_t sp_default_memory_limit(void);
/* Fails if `more` bytes would take the document past its memory limit. */
SP_API void sp_check_memory(sp_vm *vm, size_t more);

/* The slot of the extension with this name, which is empty at first. The name must outlast it. */
SP_API sp_slot *sp_extension_slot(sp_vm *vm, const char *name);

static inline sp_slot *sp_literal_slot(sp_vm *vm, const sp_literal *literal) {
    return &vm->slots[SP_FIRST_LITERAL_SLOT + literal->slot];
}

#endif
