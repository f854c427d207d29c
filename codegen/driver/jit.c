/* Sets libtcc up to need no header and no library. */
#include "codegen/driver/jit.h"

#include "codegen/driver/embedded.h"

#include <stdio.h>

static double unsigned_to_double(unsigned long long number) {
    return (double)number;
}

static unsigned long long double_to_unsigned(double number) {
    return (unsigned long long)number;
}

/* tcc generates calls to these by itself. It would usually find them in libtcc1.a or libc. */
static const runtime_symbol helpers[] = {
    {"memcpy", (void (*)(void))memcpy},
    {"memmove", (void (*)(void))memmove},
    {"memset", (void (*)(void))memset},
    {"__floatundidf", (void (*)(void))unsigned_to_double},
    {"__fixunsdfdi", (void (*)(void))double_to_unsigned},
    {NULL, NULL},
};

static void add_symbols(TCCState *compiler, const runtime_symbol *symbols) {
    for (; symbols->name; symbols++)
        tcc_add_symbol(compiler, symbols->name, (const void *)symbols->address);
}

static void show_message(void *context, const char *message) {
    (void)context;
    fprintf(stderr, "%s\n", message);
}

TCCState *jit_new(arena *memory) {
    TCCState *compiler = tcc_new();
    if (!compiler)
        arena_give_up(memory);
    tcc_set_error_func(compiler, NULL, show_message);
    tcc_set_options(compiler, "-nostdlib -nostdinc -w");
    tcc_set_output_type(compiler, TCC_OUTPUT_MEMORY);
    return compiler;
}

sp_buffer *jit_header(arena *memory) {
    sp_buffer *text = arena_buffer(memory);
    sp_buffer_add_text(text, embedded_template("freestanding.c.in"));
    sp_buffer_add_text(text, embedded_template("spaniel.h"));
    return text;
}

bool jit_finish(TCCState *compiler) {
    add_symbols(compiler, runtime_symbols());
    add_symbols(compiler, helpers);
    /* In February 2024 libtcc dropped the second parameter, and this macro with it. */
#ifdef TCC_RELOCATE_AUTO
    return tcc_relocate(compiler, TCC_RELOCATE_AUTO) == 0;
#else
    return tcc_relocate(compiler) == 0;
#endif
}
