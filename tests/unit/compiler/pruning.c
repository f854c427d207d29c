/* Checks which statements and members `emit` cuts from the runtime, and which it must keep. */
#include "codegen/driver/amalgam/prune/prune.h"
#include "tests/unit/check.h"

#define HOOKS "struct SP_SPARSE hooks {\n    int used;\n    int idle;\n    sp_buffer notes;\n};\n"
#define KINDS "enum SP_SPARSE kind {\n    KIND_ZERO,\n    KIND_MADE,\n    KIND_IDLE\n};\n"
/* The rest of the program. It sets and reads `used`, and makes KIND_MADE. */
#define OTHERS "{ h->used = f(KIND_MADE); return h->used; }\n"

static const struct example {
    const char *before;
    const char *after; /* NULL if nothing may be cut. */
} examples[] = {
    /* Conditions. */
    {"{\n    /* Why. */\n    if (h->idle != NULL && f())\n        g();\n    end();\n}\n",
     "{\n    end();\n}\n"},
    {"{\n    if (h->notes.size > 0) {\n        g();\n    }\n}\n", "{\n}\n"},
    {"{\n    if ((h->used & KIND_IDLE) != 0)\n        g();\n}\n", "{\n}\n"},
    {"{\n    if (h->idle)\n        f();\n    else\n        g();\n}\n", "{\n    g();\n}\n"},
    {"{\n    if (a)\n        f();\n    else if (h->idle)\n        g();\n}\n",
     "{\n    if (a)\n        f();\n}\n"},
    {"{\n    if (h->used != 0)\n        g();\n}\n", NULL},
    {"{\n    if (h->idle == 0)\n        g();\n}\n", NULL},
    {"{\n    if (!h->idle)\n        g();\n}\n", NULL},
    {"{\n    if (f() && h->idle)\n        g();\n}\n", NULL},
    {"{\n    if (h->idle && a || b)\n        g();\n}\n", NULL},
    {"{\n    if (next()->idle)\n        g();\n}\n", NULL},
    {"{\n    if (kind != KIND_IDLE)\n        g();\n}\n", NULL},
    {"{\n    if (kind == KIND_ZERO)\n        g();\n}\n", NULL},
    {"{\n    while (a)\n        if (h->idle)\n            g();\n    end();\n}\n", NULL},
    {"{\n    if (h->idle) {\n#ifdef A\n        g();\n#endif\n    }\n}\n", NULL},

    /* Cases. */
    {"{\n    switch (k) {\n    case KIND_IDLE: f(); break;\n    case KIND_MADE: g();\n    }\n}\n",
     "{\n    switch (k) {\n    case KIND_MADE: g();\n    }\n}\n"},
    {"{\n    switch (k) {\n    case KIND_IDLE:\n    case KIND_MADE: g();\n    }\n}\n",
     "{\n    switch (k) {\n    case KIND_MADE: g();\n    }\n}\n"},
    {"{\n    switch (k) {\n    case KIND_MADE:\n    case KIND_IDLE: g();\n    }\n}\n", NULL},

    /* Effects. */
    {"{\n    sp_buffer_free(&h->notes);\n    h->idle = a + 1;\n    end();\n}\n",
     "{\n    end();\n}\n"},
    {"{\n    h->idle = f();\n}\n", NULL},
    {"{\n    h->idle = a++;\n}\n", NULL},
    {"{\n    h->used = 0;\n}\n", NULL},
    {"{\n    sp_buffer_add_byte(&h->notes, 0);\n}\n", NULL},

    /* Types. */
    {HOOKS, "struct hooks {\n    int used;\n};\n"},
    {KINDS, "enum kind {\n    KIND_ZERO,\n    KIND_MADE,\n};\n"},
};

/* Each of these may set `idle`, so a test of it must stay. */
static const char *const setters[] = {
    "{ h->idle = 1; }",         "{ h->idle++; }",        "{ h->idle |= 2; }",
    "{ fill(&h->idle); }",      "{ p = &h->idle; }",     "{ x = (struct hooks){.idle = 1}; }",
    "{ h->idle = 0 + count; }", "{ offsetof(t, idle); }"};

static void check_example(const char *others, const char *before, const char *after) {
    arena memory = {0};
    sparse_names names = {.memory = &memory};
    sparse_declare(&names, sp_slice_of(HOOKS));
    sparse_declare(&names, sp_slice_of(KINDS));
    sparse_note_uses(&names, sp_slice_of(others));
    CHECK_STRING(prune(&names, sp_slice_of(before)).bytes, after != NULL ? after : before);
    arena_free(&memory);
}

int main(void) {
    for (size_t i = 0; i < SP_COUNT(examples); i++)
        check_example(OTHERS, examples[i].before, examples[i].after);
    for (size_t i = 0; i < SP_COUNT(setters); i++)
        check_example(setters[i], "{\n    if (h->idle)\n        g();\n}\n", NULL);
    return check_finish();
}
