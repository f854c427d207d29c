/* Reads the joined public header, and writes the table of its functions that libtcc links
 * generated code against: `symbols spaniel.h`. */
#include "codegen/tools/tool.h"

#include <ctype.h>

/* The function's name is the word before the declaration's first parenthesis. */
static void write_entry(const char *declaration) {
    const char *end = strchr(declaration, '('), *name = end;
    if (!end)
        tool_fail(declaration, "expected a function's name on the line of its SP_API");
    while (isalnum((unsigned char)name[-1]) || name[-1] == '_')
        name--;
    int size = (int)(end - name);
    printf("        {\"%.*s\", (void (*)(void))%.*s},\n", size, name, size, name);
}

int main(int argc, char **argv) {
    if (argc != 2)
        tool_fail("symbols", "expected a header");
    puts("#include \"codegen/driver/embedded.h\"\n#include \"runtime/spaniel.h\"\n\n"
         "const runtime_symbol *runtime_symbols(void) {\n"
         "    static const runtime_symbol symbols[] = {");
    FILE *header = tool_open(argv[1]);
    for (char line[1024]; fgets(line, sizeof line, header);)
        if (strncmp(line, "SP_API ", strlen("SP_API ")) == 0)
            write_entry(line);
    tool_close(header, argv[1]);
    puts("        {NULL, NULL}};\n    return symbols;\n}");
    return tool_finish();
}
