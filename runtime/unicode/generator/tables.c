/* A build tool: takes the folder of the Unicode Character Database, and prints the tables that
 * unicode.c includes.
 *
 * Characters that behave alike share a record. A trie of three levels finds the record of a
 * character's classes. Few characters have case, so a list of runs does for that. The few mappings
 * to several characters are sorted rows, each one word that starts with its code point. Digits,
 * white space and what a final sigma depends on have small tables of their own, so that a program
 * that only reads numbers or changes case does not hold the large trie of classes. */
#include "runtime/unicode/unicode.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    CODE_POINTS = 0x110000,
    DIRECT_COUNT = 0x600, /* Latin, Greek, Cyrillic and Hebrew have a table of their own. */
    FAN_OUT = 32,
    BLOCK_SIZE = 1024,
    CASES = SP_CASE_KEEP,
    MAX_FIELDS = 16,
    LINE_WIDTH = 100
};

/* Properties that get tables of their own. They follow the SP_UNICODE_ classes. */
enum { CASED = 1 << 16, CASE_IGNORABLE = 1 << 17, CLASS_MASK = 0xFF };

typedef struct class_record {
    uint32_t classes, combining_class;
} class_record;

typedef struct case_record {
    int32_t distance[CASES];
    uint32_t expands; /* A bit for each sp_case that turns it into several characters. */
} case_record;

typedef struct database {
    class_record records[CODE_POINTS];
    case_record cases[CODE_POINTS];
    bool is_zero[CODE_POINTS];            /* The digits from 1 to 9 always follow their zero. */
    uint64_t expansions[0x10000][CASES];  /* Three characters of 16 bits, or 0. */
    uint64_t decompositions[CODE_POINTS]; /* Two characters of 20 bits, or 0. */
} database;

/* A line of the database, which is about the characters from `first` to `last`. */
typedef struct entry {
    uint32_t first, last;
    const char *fields[MAX_FIELDS];
} entry;

typedef void entry_reader(database *data, uint32_t code_point, const char *const *fields);

static uint32_t hexadecimal(const char *text) {
    return (uint32_t)strtoul(text, NULL, 16);
}

/* Packs a list of code points into `count` places of `bits` bits, the first one highest. */
static uint64_t pack(const char *list, int count, int bits) {
    uint64_t packed = 0;
    for (int i = 0; i < count; i++) {
        char *end = NULL;
        packed = packed << bits | strtoul(list, &end, 16);
        list = end;
    }
    return packed;
}

static void set_case(database *data, uint32_t code_point, sp_case which, const char *list) {
    if (strchr(list, ' ')) {
        data->cases[code_point].expands |= 1U << which;
        data->expansions[code_point][which] = pack(list, 3, 16);
    } else if (*list) {
        data->cases[code_point].distance[which] = (int32_t)(hexadecimal(list) - code_point);
    }
}

static void read_character(database *data, uint32_t code_point, const char *const *fields) {
    class_record *character = &data->records[code_point];
    char category = fields[2][0];
    if (category == 'L' || category == 'N' || category == 'M' || code_point == '_')
        character->classes |= SP_UNICODE_WORD;
    if (category == 'M')
        character->classes |= SP_UNICODE_MARK;
    character->combining_class = (uint32_t)strtoul(fields[3], NULL, 10);
    data->is_zero[code_point] = strcmp(fields[6], "0") == 0;
    data->decompositions[code_point] = pack(fields[5], 2, 20); /* 0 for `<compat> ...`. */
    if (data->decompositions[code_point] || strstr(fields[1], "Hangul Syllable"))
        character->classes |= SP_UNICODE_DECOMPOSES;
    set_case(data, code_point, SP_CASE_UPPER, fields[12]);
    set_case(data, code_point, SP_CASE_LOWER, fields[13]);
}

static void read_special_casing(database *data, uint32_t code_point, const char *const *fields) {
    if (*fields[4]) /* A language or a context. */
        return;
    set_case(data, code_point, SP_CASE_LOWER, fields[1]);
    set_case(data, code_point, SP_CASE_UPPER, fields[3]);
}

static void read_folding(database *data, uint32_t code_point, const char *const *fields) {
    if (*fields[1] == 'C' || *fields[1] == 'F') /* Common or full, not simple or Turkic. */
        set_case(data, code_point, SP_CASE_FOLD, fields[2]);
}

static void read_property(database *data, uint32_t code_point, const char *const *fields) {
    static const struct {
        const char *name;
        uint32_t class;
    } properties[] = {{"White_Space", SP_UNICODE_SPACE},
                      {"Cased", CASED},
                      {"Case_Ignorable", CASE_IGNORABLE},
                      {"Han", SP_UNICODE_UNSPACED},
                      {"Hiragana", SP_UNICODE_UNSPACED},
                      {"SA", SP_UNICODE_UNSPACED}}; /* Thai, Lao, Khmer, Myanmar and their kin. */
    for (size_t i = 0; i < SP_COUNT(properties); i++)
        if (strcmp(fields[1], properties[i].name) == 0)
            data->records[code_point].classes |= properties[i].class;
}

/* False for a line with no data. `parsed` holds the previous line, which may have opened a range.
 */
static bool parse_entry(char *line, entry *parsed) {
    line[strcspn(line, "#\n")] = '\0';
    if (!*line)
        return false;
    for (int i = 0; i < MAX_FIELDS; i++) {
        char *field = line + strspn(line, " ");
        char *end = field + strcspn(field, ";");
        line = *end ? end + 1 : end;
        while (end > field && end[-1] == ' ')
            end--;
        *end = '\0';
        parsed->fields[i] = field;
    }
    const char *dots = strstr(parsed->fields[0], "..");
    parsed->last = hexadecimal(dots ? dots + 2 : parsed->fields[0]);
    if (!strstr(parsed->fields[1], ", Last>"))
        parsed->first = hexadecimal(parsed->fields[0]);
    return parsed->last < CODE_POINTS;
}

static bool read_file(database *data, const char *folder, const char *name, entry_reader *reader) {
    char line[4096];
    snprintf(line, sizeof line, "%s/%s", folder, name);
    FILE *file = fopen(line, "r");
    if (!file) {
        perror(line);
        return false;
    }
    entry parsed = {0};
    while (fgets(line, sizeof line, file))
        if (parse_entry(line, &parsed))
            for (uint32_t code_point = parsed.first; code_point <= parsed.last; code_point++)
                reader(data, code_point, parsed.fields);
    return fclose(file) == 0;
}

/* Removes duplicates: moves the distinct ones of `count` blocks to the front, and says how many
 * there are. `numbers` gets each block's new index. */
static size_t deduplicate(void *blocks, size_t count, size_t size, uint32_t *numbers) {
    char *bytes = blocks;
    size_t distinct = 0;
    for (size_t i = 0, found = 0; i < count; i++) {
        if (memcmp(bytes + found * size, bytes + i * size, size) != 0)
            for (found = 0; found < distinct; found++)
                if (memcmp(bytes + found * size, bytes + i * size, size) == 0)
                    break;
        if (found == distinct)
            memmove(bytes + distinct++ * size, bytes + i * size, size);
        numbers[i] = (uint32_t)found;
    }
    return distinct;
}

/* Prints an item of an array, on a new line if it would not fit. `column` starts as LINE_WIDTH. */
SP_PRINTF(2, 3) static void print_item(int *column, const char *format, ...) {
    char text[LINE_WIDTH];
    va_list arguments;
    va_start(arguments, format);
    int size = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (*column + size >= LINE_WIDTH) {
        putchar('\n');
        *column = 0;
    }
    *column += printf("%s,", text);
}

static void print_numbers(const char *property, const char *name, const uint32_t *numbers,
                          size_t count) {
    uint32_t bits = 0;
    for (size_t i = 0; i < count; i++)
        bits |= numbers[i];
    int width = bits > UINT16_MAX ? 32 : bits > UINT8_MAX ? 16 : 8;
    printf("\nstatic const uint%d_t unicode_%s_%s[] = {", width, property, name);
    int column = LINE_WIDTH;
    for (size_t i = 0; i < count; i++)
        print_item(&column, "%" PRIu32, numbers[i]);
    puts("\n};");
}

/* Prints the levels of a trie over a record for each character. It leaves the distinct records at
 * the front, and says how many there are. */
static size_t print_trie(const char *name, void *records, size_t record_size) {
    static uint32_t leaves[CODE_POINTS];
    static uint32_t branches[CODE_POINTS / FAN_OUT];
    static uint32_t root[CODE_POINTS / FAN_OUT / FAN_OUT];
    size_t block = FAN_OUT * sizeof(uint32_t);
    size_t record_count = deduplicate(records, CODE_POINTS, record_size, leaves);
    print_numbers(name, "direct", leaves, DIRECT_COUNT);
    size_t leaf_count = deduplicate(leaves, SP_COUNT(branches), block, branches);
    print_numbers(name, "leaves", leaves, FAN_OUT * leaf_count);
    size_t branch_count = deduplicate(branches, SP_COUNT(root), block, root);
    print_numbers(name, "branches", branches, FAN_OUT * branch_count);
    print_numbers(name, "root", root, SP_COUNT(root));
    return record_count;
}

static void print_classes(database *data) {
    for (size_t code_point = 0; code_point < CODE_POINTS; code_point++)
        data->records[code_point].classes &= CLASS_MASK;
    size_t count = print_trie("class", data->records, sizeof(class_record));
    printf("\ntypedef struct unicode_class_record {\n"
           "    uint8_t classes, combining_class;\n"
           "} unicode_class_record;\n\n"
           "static const unicode_class_record unicode_class_records[] = {");
    int column = LINE_WIDTH;
    for (const class_record *each = data->records; each < data->records + count; each++)
        print_item(&column, "{%" PRIu32 ",%" PRIu32 "}", each->classes, each->combining_class);
    puts("\n};");
}

/* A run is a stretch in which the even characters share one record, and the odd ones another. That
 * suits the many alphabets whose capital and small letters alternate. */
static void print_case_runs(const uint32_t *numbers) {
    static uint32_t starts[CODE_POINTS], records[CODE_POINTS];
    size_t count = 0;
    uint64_t cased_blocks = 0;
    for (uint32_t code_point = DIRECT_COUNT; code_point < CODE_POINTS; code_point++) {
        uint32_t number = numbers[code_point];
        if (number != 0 && code_point / BLOCK_SIZE < 64)
            cased_blocks |= UINT64_C(1) << code_point / BLOCK_SIZE;
        if (count == 0 ||
            (code_point - starts[count - 1] >= 2 && number != numbers[code_point - 2]))
            starts[count++] = code_point;
        records[2 * (count - 1) + code_point % 2] = number;
    }
    printf(
        "\n/* A bit for each of the first 64 blocks that has case beyond unicode_case_direct. */\n"
        "#define UNICODE_CASED_BLOCKS 0x%" PRIX64 "U\n"
        "enum { UNICODE_BLOCK_SIZE = %d };\n",
        cased_blocks, BLOCK_SIZE);
    print_numbers("case", "run_starts", starts, count);
    print_numbers("case", "run_records", records, 2 * count);
}

static void print_cases(database *data) {
    static uint32_t numbers[CODE_POINTS];
    size_t count = deduplicate(data->cases, CODE_POINTS, sizeof(case_record), numbers);
    print_numbers("case", "direct", numbers, DIRECT_COUNT);
    print_case_runs(numbers);
    printf(
        "\ntypedef struct unicode_case_record {\n"
        "    int32_t distance[3]; /* To the same character in each sp_case. */\n"
        "    uint8_t expands;     /* A bit for each sp_case in which it is several characters. */\n"
        "} unicode_case_record;\n\n"
        "static const unicode_case_record unicode_case_records[] = {");
    int column = LINE_WIDTH;
    for (const case_record *each = data->cases; each < data->cases + count; each++)
        print_item(&column, "{{%" PRId32 ",%" PRId32 ",%" PRId32 "},%" PRIu32 "}",
                   each->distance[0], each->distance[1], each->distance[2], each->expands);
    puts("\n};");
}

/* Prints the characters that have a property as an inversion list: the code points at which having
 * it changes, in order. Each is written as its distance from the one before. */
static void print_inversion_list(const database *data, const char *name, uint32_t property) {
    printf("\nstatic const uint32_t unicode_%s[] = {", name);
    int column = LINE_WIDTH;
    uint32_t previous = 0, latest_change = 0;
    for (uint32_t code_point = 0; code_point < CODE_POINTS; code_point++) {
        uint32_t has = data->records[code_point].classes & property;
        if (has != previous) {
            print_item(&column, "%" PRIu32, code_point - latest_change);
            latest_change = code_point;
        }
        previous = has;
    }
    puts("\n};");
}

static void print_zeros(const database *data) {
    printf("\nstatic const uint32_t unicode_zeros[] = {");
    int column = LINE_WIDTH;
    for (uint32_t code_point = 0; code_point < CODE_POINTS; code_point++)
        if (data->is_zero[code_point])
            print_item(&column, "%" PRIu32, code_point);
    puts("\n};");
}

static void print_expansions(const database *data, sp_case which, const char *name) {
    int column = LINE_WIDTH;
    printf("\n/* A character and the two or three that it becomes, in 16 bits each. */\n"
           "static const uint64_t unicode_%s_expansions[] = {",
           name);
    for (uint64_t code_point = 0; code_point < SP_COUNT(data->expansions); code_point++)
        if (data->expansions[code_point][which])
            print_item(&column, "0x%" PRIX64,
                       code_point << 48 | data->expansions[code_point][which]);
    puts("\n};");
}

static void print_decompositions(const database *data) {
    int column = LINE_WIDTH;
    printf("\n/* A character and its one or two parts, in 20 bits each. */\n"
           "static const uint64_t unicode_decompositions[] = {");
    for (uint64_t code_point = 0; code_point < CODE_POINTS; code_point++)
        if (data->decompositions[code_point])
            print_item(&column, "0x%" PRIX64, code_point << 40 | data->decompositions[code_point]);
    puts("\n};");
}

int main(int argc, char **argv) {
    static database data;
    static const struct {
        const char *name;
        entry_reader *reader;
    } files[] = {{"UnicodeData.txt", read_character},
                 {"SpecialCasing.txt", read_special_casing},
                 {"CaseFolding.txt", read_folding},
                 {"PropList.txt", read_property},
                 {"DerivedCoreProperties.txt", read_property},
                 {"Scripts.txt", read_property},
                 {"LineBreak.txt", read_property}};
    for (size_t i = 0; i < SP_COUNT(files); i++) {
        if (argc != 2 || !read_file(&data, argv[1], files[i].name, files[i].reader)) {
            fputs("Install the package unicode-data, or set UNICODE_DATA to a folder that holds "
                  "the Unicode Character Database.\n",
                  stderr);
            return 1;
        }
    }
    puts("/* Generated from the Unicode Character Database, copyright Unicode, Inc., under the\n"
         " * terms at https://www.unicode.org/license.txt. */");
    print_expansions(&data, SP_CASE_LOWER, "lower");
    print_expansions(&data, SP_CASE_UPPER, "upper");
    print_expansions(&data, SP_CASE_FOLD, "fold");
    print_decompositions(&data);
    print_zeros(&data);
    print_inversion_list(&data, "spaces", SP_UNICODE_SPACE);
    print_inversion_list(&data, "cased", CASED);
    print_inversion_list(&data, "case_ignorable", CASE_IGNORABLE);
    /* These two come last, since they reorder the records. */
    printf("\nenum { UNICODE_FAN_OUT = %d };\n", FAN_OUT);
    print_classes(&data);
    print_cases(&data);
    return fflush(stdout) != 0 || ferror(stdout);
}
