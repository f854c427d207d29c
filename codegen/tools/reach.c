/* Shows why `spaniel emit` writes what it does. It reads a program's C from standard input:
 *
 *     make build/tools/reach
 *     build/spaniel emit --no-runtime rules.spl | build/tools/reach 100
 *
 * The result is a tree in which each name stands below the one that first needed it. Beside it is
 * the number of lines in its subtree. Subtrees with fewer lines than the argument are hidden. */
#include "codegen/driver/amalgam/amalgam.h"
#include "codegen/driver/embedded.h"
#include "codegen/tools/tool.h"

static size_t count_lines(const part *kept) {
    size_t lines = kept->item->follows_blank_line;
    for (size_t i = 0; i < kept->text.size; i++)
        lines += kept->text.bytes[i] == '\n';
    return lines;
}

/* A part is always kept later than the one that it is kept for, so one backward pass adds up. */
static size_t *weigh_subtrees(const selection *chosen) {
    size_t *lines = arena_allocate(chosen->memory, chosen->kept.count, sizeof *lines);
    for (size_t i = chosen->kept.count; i-- > 0;) {
        const part *kept = chosen->kept.items[i];
        lines[i] += count_lines(kept);
        for (size_t parent = 0; parent < i; parent++)
            if (chosen->kept.items[parent] == kept->kept_for)
                lines[parent] += lines[i];
    }
    return lines;
}

static void show(const selection *chosen, const size_t *lines, size_t least, const part *parent,
                 int indent) {
    for (size_t i = 0; i < chosen->kept.count; i++) {
        const part *kept = chosen->kept.items[i];
        if (kept->kept_for != parent || lines[i] < least)
            continue;
        sp_slice name = kept->item->names.count ? kept->item->names.items[0] : kept->item->header;
        printf("%6zu %*s%.*s  %s\n", lines[i], indent, "", (int)name.size,
               name.size ? name.bytes : "", kept->file->name ? kept->file->name : "(input)");
        show(chosen, lines, least, kept, indent + 2);
    }
}

int main(int argc, char **argv) {
    jmp_buf exhausted;
    if (setjmp(exhausted))
        tool_fail("reach", "out of memory");
    arena memory = {.on_exhaustion = &exhausted};
    sp_buffer *input = arena_buffer(&memory);
    for (int byte; (byte = getchar()) != EOF;)
        sp_buffer_add_byte(input, (char)byte);

    selection chosen = {.memory = &memory, .runtime = embedded_runtime(), .is_closed = true};
    selection_add_template(&chosen, sp_buffer_text(input));
    amalgam_read_sources(&chosen, NULL);
    selection_complete(&chosen);
    show(&chosen, weigh_subtrees(&chosen), argc > 1 ? strtoul(argv[1], NULL, 10) : 1, NULL, 0);
    arena_free(&memory);
    return tool_finish();
}
