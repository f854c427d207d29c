/* Turns files into C.
 *
 *     embed array NAME FILE               static const char NAME[], with a final NUL
 *     embed table FUNCTION NAME=FILE...   const embedded_file *FUNCTION(void)
 */
#include "codegen/tools/tool.h"

/* Question marks are escaped so that no two of them start a trigraph. */
static void write_byte(int byte) {
    if (byte == '\n')
        fputs("\\n\"\n    \"", stdout);
    else if (byte == '"' || byte == '\\' || byte == '?')
        printf("\\%c", byte);
    else if (byte < ' ' || byte > '~')
        printf("\\%03o", (unsigned)byte);
    else
        putchar(byte);
}

/* A compiler reads a string literal many times faster than a list of numbers. */
static void write_array(const char *name, const char *path) {
    FILE *file = tool_open(path);
    printf("static const char %s[] =\n    \"", name);
    for (int byte; (byte = getc(file)) != EOF;)
        write_byte(byte);
    puts("\";");
    tool_close(file, path);
}

static void write_table(const char *function, int count, char **entries) {
    puts("#include \"codegen/driver/embedded.h\"\n");
    for (int i = 0; i < count; i++) {
        char name[32];
        char *equals = strchr(entries[i], '=');
        if (!equals)
            tool_fail(entries[i], "expected NAME=FILE");
        *equals = '\0';
        snprintf(name, sizeof name, "file_%d", i);
        write_array(name, equals + 1);
    }
    printf("\nconst embedded_file *%s(void) {\n", function);
    puts("    static const embedded_file files[] = {");
    for (int i = 0; i < count; i++)
        printf("        {\"%s\", file_%d, sizeof file_%d - 1},\n", entries[i], i, i);
    puts("        {NULL, NULL, 0}};\n    return files;\n}");
}

int main(int argc, char **argv) {
    if (argc == 4 && strcmp(argv[1], "array") == 0)
        write_array(argv[2], argv[3]);
    else if (argc >= 3 && strcmp(argv[1], "table") == 0)
        write_table(argv[2], argc - 3, argv + 3);
    else
        tool_fail("embed", "expected `array NAME FILE` or `table FUNCTION NAME=FILE...`");
    return tool_finish();
}
