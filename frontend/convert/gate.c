/* Reads a GATE gazetteer. Its index has a line for each list:
 *
 *     city.lst:location:city:en:Lookup     file:majorType:minorType:language:annotationType
 *
 * Only the first two parts are required. A list has an entry on each line, which may go on with
 * features, as in `Paris&country=FR`. All the lists become one table with a row for each entry, so
 * a term that is in two lists keeps both readings. */
#include "frontend/convert/quoting.h"
#include "frontend/convert/readers.h"
#include "frontend/source.h"
#include "runtime/core/text/lines.h"
#include "runtime/match/dictionary/word_list.h"
#include "runtime/unicode/unicode.h"

#include <ctype.h>
#include <strings.h>

enum { COLUMN_TERM, COLUMN_TYPE, COLUMN_MAJOR, COLUMN_MINOR, COLUMN_LANGUAGE, FIRST_FEATURE };

/* GATE keeps the separator of features among its settings, and not in the files. These are usual.
 */
static const char separators[] = "\t&:;|@$";

typedef struct gazetteer {
    conversion *job;
    arena *memory;
    text_list columns;
    sp_buffer *rows;
    const char *cells[SP_MAX_DICTIONARY_COLUMNS]; /* Of the current row. */
} gazetteer;

/* Moves past the next line that is not blank, and gives it trimmed. False at the end. */
static bool next_line(sp_slice *rest, sp_slice *line) {
    while (sp_next_line(rest, line)) {
        sp_unicode_trim(&line->bytes, &line->size);
        if (line->size > 0)
            return true;
    }
    return false;
}

static text_list split(arena *memory, sp_slice text, char separator) {
    text_list parts = {0};
    const char *at = text.bytes, *end = text.bytes + text.size;
    while (true) {
        const char *stop = separator ? memchr(at, separator, (size_t)(end - at)) : NULL;
        sp_slice part = {at, (size_t)((stop ? stop : end) - at)};
        sp_unicode_trim(&part.bytes, &part.size);
        LIST_ADD(memory, parts, arena_copy(memory, part.bytes, part.size));
        if (!stop)
            return parts;
        at = stop + 1;
    }
}

static position position_of(const source_file *file, sp_slice line) {
    return (position){file, (uint32_t)(line.bytes - file->text)};
}

/* The first mark in the file that a name and `=` follow, or NUL if the list has no features. */
static char find_separator(gazetteer *lists, const source_file *file) {
    for (const char *at = file->text; (at = strpbrk(at, separators)); at++) {
        const char *end = at + 1;
        while (isalnum((unsigned char)*end) || (*end && strchr("_-.", *end)))
            end++;
        if (*end != '=' || end == at + 1)
            continue;
        if (*at != '\t')
            diagnose_warning(lists->job->report, (position){file, (uint32_t)(at - file->text)},
                             "'%c' is taken to part the features of this list's entries", *at);
        return *at;
    }
    return '\0';
}

/* Gives the cause if the feature cannot be kept. */
static const char *set_feature(gazetteer *lists, const char *feature) {
    const char *equals = strchr(feature, '=');
    if (!equals || equals == feature)
        return "a feature must be written name=value";
    sp_slice trimmed = {feature, (size_t)(equals - feature)};
    sp_unicode_trim(&trimmed.bytes, &trimmed.size);
    const char *name = arena_copy(lists->memory, trimmed.bytes, trimmed.size);
    static const char *const taken[] = {"term", "annotationType", "begin", "end", "type"};
    for (size_t i = 0; i < SP_COUNT(taken); i++)
        if (strcasecmp(name, taken[i]) == 0)
            name = arena_format(lists->memory, "%s_", name);
    size_t column = 0;
    while (column < lists->columns.count && strcmp(lists->columns.items[column], name) != 0)
        column++;
    if (column == SP_MAX_DICTIONARY_COLUMNS)
        return "the lists have more kinds of feature than a word list has columns";
    if (column == lists->columns.count)
        LIST_ADD(lists->memory, lists->columns, name);
    lists->cells[column] = equals + 1;
    return NULL;
}

static const char *add_entry(gazetteer *lists, text_list definition, text_list entry) {
    const char **cells = lists->cells;
    for (size_t i = 0; i < lists->columns.count; i++)
        cells[i] = NULL;
    cells[COLUMN_TERM] = entry.items[0];
    cells[COLUMN_MAJOR] = definition.items[1];
    cells[COLUMN_MINOR] = definition.count > 2 ? definition.items[2] : NULL;
    cells[COLUMN_LANGUAGE] = definition.count > 3 ? definition.items[3] : NULL;
    cells[COLUMN_TYPE] =
        definition.count > 4 && *definition.items[4] ? definition.items[4] : "Lookup";
    if (*entry.items[0] == '\0' || strlen(entry.items[0]) > SP_MAX_TERM_SIZE)
        return arena_format(lists->memory, "a term must have 1 to %d bytes", SP_MAX_TERM_SIZE);
    for (size_t i = 1; i < entry.count; i++) {
        const char *problem = *entry.items[i] ? set_feature(lists, entry.items[i]) : NULL;
        if (problem)
            return problem;
    }
    size_t count = lists->columns.count;
    while (!cells[count - 1])
        count--;
    for (size_t i = 0; i < count; i++) {
        write_cell(lists->rows, cells[i] ? cells[i] : "");
        sp_buffer_add_byte(lists->rows, i + 1 < count ? ',' : '\n');
    }
    return NULL;
}

static void add_list(gazetteer *lists, const source_file *index, sp_slice line) {
    diagnostics *report = lists->job->report;
    text_list definition = split(lists->memory, line, ':');
    position at = position_of(index, line);
    if (definition.count < 2 || definition.count > 5 || !*definition.items[0] ||
        !*definition.items[1]) {
        diagnose_error(
            report, at,
            "expected FILE:MAJOR, and perhaps :MINOR:LANGUAGE:TYPE; the line is left out");
        return;
    }
    const char *path = source_relative_path(lists->memory, index, definition.items[0]);
    const source_file *file = convert_read(lists->job, path, at);
    if (!file)
        return;
    char separator = find_separator(lists, file);
    sp_slice entry;
    for (sp_slice rest = {file->text, file->size}; next_line(&rest, &entry);) {
        const char *problem = "it holds U+0000";
        if (!memchr(entry.bytes, '\0', entry.size))
            problem = add_entry(lists, definition, split(lists->memory, entry, separator));
        if (problem)
            diagnose_error(report, position_of(file, entry), "%s; the entry is left out", problem);
    }
}

static void write_program(conversion *job) {
    convert_write_title(job, "Terms to look up", "a GATE gazetteer");
    sp_buffer_format(
        job->program,
        "proc main(doc) { findLookups(doc); }\n\n"
        "// Posts and yields an annotation for each row of each term that it finds. As in GATE, "
        "case\n"
        "// counts, and only the longest term at each start does.\n"
        "proc findLookups(s) {\n"
        "    forAll (found : lookup(%s, s, \"all rows case\")) {\n"
        "        if (longest != null && found.begin == longest.begin && found.end < longest.end)\n"
        "            continue;\n"
        "        longest = found;\n"
        "        annotate(found, found.annotationType);\n"
        "        found.annotationType = null;\n"
        "        forAll (name : fields(found))\n"
        "            if (get(found, name) == \"\") set(found, name, null);\n"
        "        emit found;\n"
        "    }\n"
        "}\n",
        quote_string(job->report->memory, job->list_name));
}

void convert_gate(conversion *job, const source_file *index) {
    static const char *const first_columns[FIRST_FEATURE] = {[COLUMN_TERM] = "term",
                                                             [COLUMN_TYPE] = "annotationType",
                                                             [COLUMN_MAJOR] = "majorType",
                                                             [COLUMN_MINOR] = "minorType",
                                                             [COLUMN_LANGUAGE] = "language"};
    arena *memory = job->report->memory;
    position whole = {index, POSITION_WHOLE_FILE};
    if (!job->list_name) {
        diagnose_error(
            job->report, whole,
            "a gazetteer becomes a program and a word list beside it, so give -o FILE.spl");
        return;
    }
    gazetteer *lists = ARENA_NEW(memory, gazetteer);
    lists->job = job;
    lists->memory = memory;
    lists->rows = arena_buffer(memory);
    for (size_t i = 0; i < FIRST_FEATURE; i++)
        LIST_ADD(memory, lists->columns, first_columns[i]);
    sp_slice line;
    for (sp_slice rest = {index->text, index->size}; next_line(&rest, &line);)
        if (*line.bytes != '#')
            add_list(lists, index, line);
    if (lists->rows->failed)
        arena_give_up(memory);
    if (lists->rows->size == 0) {
        diagnose_error(job->report, whole, "the gazetteer has no entries");
        return;
    }

    for (size_t i = 0; i < lists->columns.count; i++) {
        write_cell(job->list, lists->columns.items[i]);
        sp_buffer_add_byte(job->list, i + 1 < lists->columns.count ? ',' : '\n');
    }
    sp_buffer_add(job->list, lists->rows->bytes, lists->rows->size);
    write_program(job);
}
