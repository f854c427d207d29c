/* Reads a word list, which is a term on each line or a table with a header, into trimmed and
 * distinct rows. It warns of whatever suggests that the file does not say what its writer meant. */
#include "runtime/match/dictionary/word_list.h"

#include "runtime/core/memory/hash.h"
#include "runtime/core/text/decode.h"
#include "runtime/core/text/delimited.h"
#include "runtime/core/text/lines.h"
#include "runtime/match/dictionary/words.h"

#include <strings.h>

/* A title is looked for in this many rows, and recognised by as many rows after it. */
enum { LIST_TITLE_ROWS = 4, LIST_SAMPLE_ROWS = 16 };

/* More warnings than this are only counted. */
enum { LIST_WARNINGS_SHOWN = 10 };

static SP_PRINTF(3, 4) void list_warn(sp_word_list *list, uint64_t line, const char *format, ...) {
    if (list->warning_count++ >= LIST_WARNINGS_SHOWN)
        return;
    va_list arguments;
    va_start(arguments, format);
    sp_buffer_format(list->warnings, "%s:%u: ", list->path, (unsigned)line);
    sp_buffer_vformat(list->warnings, format, arguments);
    sp_buffer_add_byte(list->warnings, '\n');
    va_end(arguments);
}

/* Gives false. */
static SP_PRINTF(3, 4) bool list_fail(sp_word_list *list, uint64_t line, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    sp_buffer_format(list->error, "%s:%u: ", list->path, (unsigned)line);
    sp_buffer_vformat(list->error, format, arguments);
    va_end(arguments);
    return false;
}

static bool list_fail_memory(sp_word_list *list) {
    list->may_recover = true;
    sp_buffer_format(list->error, "%s: out of memory", list->path);
    return false;
}

static void list_count_further(const sp_word_list *list, sp_buffer *warnings, size_t count) {
    if (count > LIST_WARNINGS_SHOWN)
        sp_buffer_format(warnings, "%s: further warnings: %zu\n", list->path,
                         count - LIST_WARNINGS_SHOWN);
}

static sp_word_entry *list_entries(const sp_word_list *list, size_t *count) {
    *count = list->entries.size / sizeof(sp_word_entry);
    return (sp_word_entry *)(void *)list->entries.bytes;
}

static sp_slice list_term(const sp_word_list *list, const sp_word_entry *entry) {
    return (sp_slice){list->rows.bytes + entry->start, entry->term_size};
}

/* The rest of the row, from the break after the term. */
static sp_slice list_other_cells(const sp_word_list *list, const sp_word_entry *entry) {
    return (sp_slice){list->rows.bytes + entry->start + entry->term_size,
                      entry->size - entry->term_size};
}

static bool list_is_named(sp_slice name, const char *wanted) {
    return name.size == strlen(wanted) && strncasecmp(name.bytes, wanted, name.size) == 0;
}

static void list_add_trimmed(sp_buffer *out, const char *bytes, size_t size) {
    sp_unicode_trim(&bytes, &size);
    sp_buffer_add(out, bytes, size);
}

/* Makes an entry of what `rows` holds from `start` on, unless it has no visible term. */
static bool list_add_entry(sp_word_list *list, size_t start, uint64_t line) {
    size_t size = list->rows.size - start;
    if (size == 0)
        return true;
    const char *term = list->rows.bytes + start;
    size_t term_size = sp_cell_size(term, size);
    if (term_size > SP_MAX_TERM_SIZE)
        return list_fail(list, line, "the term is longer than %d bytes", SP_MAX_TERM_SIZE);
    sp_word_entry entry = {(uint32_t)start, (uint32_t)size, (uint32_t)term_size, (uint32_t)line};
    bool spaced = false;
    if (sp_skip_to_unit(term, term + term_size, &spaced) < term + term_size)
        sp_buffer_add(&list->entries, &entry, sizeof entry);
    return true;
}

static bool list_parse_lines(sp_word_list *list, sp_slice text) {
    sp_slice line;
    for (uint64_t number = 1; sp_next_line(&text, &line); number++) {
        size_t start = list->rows.size;
        list_add_trimmed(&list->rows, line.bytes, line.size);
        if (!list_add_entry(list, start, number))
            return false;
    }
    return true;
}

/* A table being read. */
typedef struct list_table {
    sp_word_list *list;
    sp_delimited scanner;
    sp_buffer cell;
    sp_buffer header; /* Its names as they are written, with a break after each. */
    uint64_t line;    /* Where the latest row starts. */
    sp_slice row;     /* Its text. */
    size_t width;     /* Its cells, up to the last that is not blank. */
    size_t columns;   /* The header's width, once it is read. Cells past it get no break. */
} list_table;

/* Appends the next row with its cells trimmed, if there is one. */
static bool list_next_row(list_table *table, sp_buffer *out) {
    if (!sp_delimited_next_row(&table->scanner))
        return false;
    table->line = table->scanner.line;
    table->row.bytes = table->scanner.at;
    table->width = 0;
    for (size_t count = 1; sp_delimited_next_cell(&table->scanner, &table->cell); count++) {
        if (count > 1 && (table->columns == 0 || count <= table->columns))
            sp_buffer_add_byte(out, SP_CELL_BREAK);
        size_t start = out->size;
        if (!table->cell.failed)
            list_add_trimmed(out, sp_buffer_text(&table->cell), table->cell.size);
        out->failed |= table->cell.failed;
        table->width = out->size > start ? count : table->width;
    }
    table->row.size = (size_t)(table->scanner.at - table->row.bytes);
    return true;
}

static bool list_check_quotes(const list_table *table) {
    return !table->scanner.unclosed ||
           list_fail(table->list, table->line, "a quotation mark opens a cell, and none closes it");
}

/* How many rows of one cell stand above a table that is mostly wider. */
static size_t list_count_title_rows(list_table *table) {
    sp_delimited start = table->scanner;
    size_t title = 0;
    size_t wide = 0;
    size_t narrow = 0;
    while (title <= LIST_TITLE_ROWS && wide + narrow < LIST_SAMPLE_ROWS &&
           list_next_row(table, &table->header)) {
        if (table->width > 1)
            wide++;
        else if (wide > 0)
            narrow++;
        else
            title++;
    }
    table->scanner = start;
    return wide > narrow + 1 ? title : 0;
}

static void list_read_header(list_table *table) {
    for (size_t title = list_count_title_rows(table); title > 0; title--) {
        list_next_row(table, &table->header);
        list_warn(table->list, table->line, "this row is taken for a title above the header");
    }
    table->header.size = 0;
    list_next_row(table, &table->header);
    sp_buffer_add_byte(&table->header, SP_CELL_BREAK);
}

/* The name of the first column. */
static sp_slice list_first_name(const list_table *table) {
    return (sp_slice){table->header.bytes, sp_cell_size(table->header.bytes, table->header.size)};
}

/* Moves `*name` to the next column's name, and gives false after the last. */
static bool list_next_name(const list_table *table, sp_slice *name) {
    const char *end = table->header.bytes + table->header.size;
    name->bytes += name->size + 1;
    name->size = sp_cell_size(name->bytes, (size_t)(end - name->bytes));
    return name->bytes < end;
}

/* Every span has `begin`, `end` and `type`, so such a column's field gains an underscore. So does
 * that of a column `type_`, which keeps any two names apart. */
static bool list_is_reserved(sp_slice name) {
    static const char *const reserved[] = {"begin", "end", "type"};
    while (name.size > 0 && name.bytes[name.size - 1] == '_')
        name.size--;
    for (size_t i = 0; i < SP_COUNT(reserved); i++)
        if (name.size == strlen(reserved[i]) && memcmp(name.bytes, reserved[i], name.size) == 0)
            return true;
    return false;
}

/* Turns the header into the list's `names`. */
static bool list_name_fields(const list_table *table) {
    sp_word_list *list = table->list;
    sp_buffer_add_byte(&list->names, SP_CELL_BREAK);
    sp_slice name = list_first_name(table);
    for (size_t column = 2; list_next_name(table, &name); column++) {
        if (name.size == 0 && column < table->width)
            list_warn(list, table->line, "column %zu has no name, so it is left out", column);
        size_t before = (size_t)(name.bytes - table->header.bytes);
        /* The breaks on both sides are searched for too, so that only a whole name is found. */
        if (name.size > 0 && memmem(table->header.bytes, before, name.bytes - 1, name.size + 2))
            return list_fail(list, table->line, "two columns are named '%.*s'", (int)name.size,
                             name.bytes);
        sp_buffer_add(&list->names, name.bytes, name.size);
        if (list_is_reserved(name))
            sp_buffer_add_byte(&list->names, '_');
        sp_buffer_add_byte(&list->names, SP_CELL_BREAK);
    }
    return !list->names.failed || list_fail_memory(list);
}

static bool list_parse_header(list_table *table) {
    list_read_header(table);
    if (table->header.failed)
        return list_fail_memory(table->list);
    if (table->width > SP_MAX_DICTIONARY_COLUMNS)
        return list_fail(table->list, table->line, "the header has more than %d columns",
                         SP_MAX_DICTIONARY_COLUMNS);
    return list_check_quotes(table) && list_name_fields(table);
}

/* Makes an entry of the latest row, which `rows` holds from `start` on. */
static bool list_add_row(const list_table *table, size_t start) {
    sp_word_list *list = table->list;
    if (table->width > table->columns)
        return list_fail(list, table->line,
                         "the row has %zu cells and the header only %zu; put quotation marks "
                         "around a cell that holds the separator",
                         table->width, table->columns);
    if (table->width > 0 && list->rows.bytes[start] == SP_CELL_BREAK)
        list_warn(list, table->line, "the row has no term, so it is left out");
    return list_add_entry(list, start, table->line);
}

/* Reads each line of the latest row as a row of its own. */
static bool list_split_row(list_table *table) {
    sp_word_list *list = table->list;
    sp_delimited after = table->scanner;
    sp_slice rest = table->row;
    sp_slice line;
    bool added = true;
    for (uint64_t number = table->line; added && sp_next_line(&rest, &line); number++) {
        table->scanner = (sp_delimited){.at = line.bytes,
                                        .end = line.bytes + line.size,
                                        .separator = after.separator,
                                        .line = number,
                                        .lenient = true};
        size_t start = list->rows.size;
        added = !list_next_row(table, &list->rows) || list_add_row(table, start);
    }
    table->scanner = after;
    return added;
}

/* Two stray quotation marks, as in `"Big Al` and `pipe 5"`, make one cell of all the rows between
 * them. In a table of one column no separator gives that away, but no term runs over three lines.
 */
static bool list_has_stray_quotes(const list_table *table) {
    sp_slice row = sp_without_line_end(table->row);
    uint64_t breaks = sp_count_lines(row.bytes, row.size);
    if (table->columns == 1)
        return breaks > 1;
    return breaks > 0 && sp_delimited_looks_merged(row, table->scanner.separator, table->columns);
}

static bool list_parse_rows(list_table *table) {
    sp_word_list *list = table->list;
    table->columns = table->width;
    for (size_t start = 0; list_next_row(table, &list->rows); start = list->rows.size) {
        if (!list_check_quotes(table))
            return false;
        if (list_has_stray_quotes(table)) {
            list_warn(
                list, table->line,
                "a quotation mark would join this row to the next ones, so it is taken as text");
            list->rows.size = start;
            if (!list_split_row(table))
                return false;
            continue;
        }
        if (table->columns == 1 &&
            sp_count_lines(table->row.bytes, sp_without_line_end(table->row).size) > 0)
            list_warn(list, table->line,
                      "quotation marks join this line and the next into one term");
        if (!list_add_row(table, start))
            return false;
    }
    return true;
}

/* How many bytes of some cells are of each kind. Those outside ASCII count as letters. */
typedef struct list_census {
    size_t digits, letters, spaces;
} list_census;

static void list_count_bytes(list_census *census, sp_slice text) {
    for (size_t i = 0; i < text.size; i++) {
        unsigned byte = (unsigned char)text.bytes[i];
        census->digits += byte - '0' < 10;
        census->letters += (byte | 0x20) - 'a' < 26 || (byte >= 0x80 && byte != 0xFF);
        census->spaces += byte == ' ';
    }
}

/* Exports from databases put a key first, as in `C0011849,diabetes`, and then nothing is found. A
 * code has a digit and no space. Names such as `BRCA1` have too, so the column as a whole must also
 * be mostly digits, unless its own name says what it holds. */
static bool list_starts_with_codes(const list_table *table) {
    sp_slice name = list_first_name(table);
    if (list_is_named(name, "term"))
        return false;
    list_census first = {0};
    list_census others = {0};
    size_t count = 0;
    const sp_word_entry *entries = list_entries(table->list, &count);
    for (size_t i = 0; i < count; i++) {
        size_t digits_before = first.digits;
        list_count_bytes(&first, list_term(table->list, &entries[i]));
        if (first.digits == digits_before || first.spaces > 0)
            return false;
        list_count_bytes(&others, list_other_cells(table->list, &entries[i]));
    }
    bool named_so = list_is_named(name, "id") || list_is_named(name, "code");
    return others.letters > 0 && (named_so || first.digits >= first.letters);
}

static list_table list_open_table(sp_word_list *list, const char *bytes, size_t size, char usual) {
    char separator = sp_delimited_guess_separator(bytes, size, usual);
    return (list_table){
        .list = list,
        .scanner = {.at = bytes, .end = bytes + size, .separator = separator, .line = 1}};
}

static void list_close_table(list_table *table) {
    sp_buffer_free(&table->cell);
    sp_buffer_free(&table->header);
}

static bool list_parse_table(sp_word_list *list, const char *bytes, size_t size, char usual) {
    list_table table = list_open_table(list, bytes, size, usual);
    bool parsed = list_parse_header(&table);
    uint64_t header_line = table.line;
    parsed = parsed && list_parse_rows(&table);
    if (parsed && list_starts_with_codes(&table))
        list_warn(list, header_line,
                  "the first column holds only numbers or codes, and they are what is looked for; "
                  "put the terms first, or name this column 'term' if these are the terms");
    list_close_table(&table);
    return parsed;
}

/* Finds the rows that repeat a term. Both tables hold the numbers of the entries that are kept. */
typedef struct list_repeats {
    sp_word_list *list;
    sp_word_entry *entries;
    uint32_t kept;
    sp_hash_table first_rows; /* By term. */
    sp_hash_table later_rows; /* By term and other cells. */
    sp_buffer work;
} list_repeats;

static bool list_same_cells(const sp_word_list *list, const sp_word_entry *left,
                            const sp_word_entry *right) {
    sp_slice first = list_other_cells(list, left);
    sp_slice second = list_other_cells(list, right);
    return sp_slice_equal(first, second);
}

/* Moves the search to the next entry that has the same term, in the same case. */
static const sp_word_entry *list_next_same(list_repeats *repeats, sp_hash_search *search,
                                           const sp_word_entry *entry) {
    while (sp_hash_next(search)) {
        const sp_word_entry *other = &repeats->entries[search->item];
        if (sp_same_term(list_term(repeats->list, entry), list_term(repeats->list, other),
                         SP_FORM_KEEP_CASE, &repeats->work))
            return other;
    }
    return NULL;
}

static bool list_keep(list_repeats *repeats, sp_hash_table *table, uint64_t hash,
                      const sp_word_entry *entry) {
    repeats->entries[repeats->kept] = *entry;
    return sp_hash_add(table, hash, repeats->kept++);
}

/* Keeps the entry unless it says nothing new. Gives false if there is no memory. */
static bool list_keep_if_new(list_repeats *repeats, const sp_word_entry *entry) {
    sp_word_list *list = repeats->list;
    repeats->work.size = 0;
    sp_add_term_form(&repeats->work, list_term(list, entry), SP_FORM_KEEP_CASE);
    uint64_t hash = sp_hash(sp_buffer_text(&repeats->work), repeats->work.size);
    sp_hash_search search = sp_hash_find(&repeats->first_rows, hash);
    const sp_word_entry *first = list_next_same(repeats, &search, entry);
    if (!first)
        return list_keep(repeats, &repeats->first_rows, hash, entry);
    if (list_same_cells(list, entry, first))
        return true;

    sp_slice cells = list_other_cells(list, entry);
    hash = sp_hash_mix(hash, sp_hash(cells.bytes, cells.size));
    search = sp_hash_find(&repeats->later_rows, hash);
    for (const sp_word_entry *other; (other = list_next_same(repeats, &search, entry)) != NULL;)
        if (list_same_cells(list, entry, other))
            return true;
    if (list->repeat_warnings && list->repeat_count++ < LIST_WARNINGS_SHOWN)
        sp_buffer_format(list->repeat_warnings,
                         "%s:%u: line %u has the same term with other cells, and is the one used; "
                         "the option 'rows' gives them all\n",
                         list->path, (unsigned)entry->line, (unsigned)first->line);
    return list_keep(repeats, &repeats->later_rows, hash, entry);
}

static bool list_drop_repeats(sp_word_list *list) {
    size_t count = 0;
    list_repeats repeats = {.list = list, .entries = list_entries(list, &count)};
    bool done = true;
    for (size_t i = 0; done && i < count; i++)
        done = list_keep_if_new(&repeats, &repeats.entries[i]);
    list->entries.size = repeats.kept * sizeof(sp_word_entry);
    done = done && !repeats.work.failed;
    sp_hash_free(&repeats.first_rows);
    sp_hash_free(&repeats.later_rows);
    sp_buffer_free(&repeats.work);
    return done || list_fail_memory(list);
}

/* The usual separator for a table with this name, or 0 if the file is no table. */
static char list_separator(const char *path) {
    const char *extension = strrchr(path, '.');
    if (extension && strcasecmp(extension, ".csv") == 0)
        return ',';
    return extension && strcasecmp(extension, ".tsv") == 0 ? '\t' : '\0';
}

/* Whether the text opens as an object with a quoted key, as `{"label"` does, or as the index of a
 * gazetteer, as `city.lst:location` does. */
static bool list_holds_rules(const char *bytes, size_t size) {
    size_t at = 0;
    while (at < size && bytes[at] != '\0' && strchr("[{ \t\r\n", bytes[at]))
        at++;
    if (at < size && bytes[at] == '"' && memchr(bytes, '{', at))
        return true;
    const char *line_end = memchr(bytes + at, '\n', size - at);
    return memmem(bytes + at, line_end ? (size_t)(line_end - bytes) - at : size - at, ".lst:", 5);
}

bool sp_word_list_parse(sp_word_list *list, const char *bytes, size_t size) {
    if (size > 0 && list_holds_rules(bytes, size))
        list_warn(list, 1, "%s",
                  "this looks like another tool's rules, and not a word list; "
                  "`spaniel convert` turns them into a program");
    char separator = list_separator(list->path);
    bool parsed = separator != '\0' ? list_parse_table(list, bytes, size, separator)
                                    : list_parse_lines(list, (sp_slice){bytes, size});
    if (!parsed)
        return false;
    if (list->rows.failed || list->entries.failed)
        return list_fail_memory(list);
    if (list->entries.size == 0)
        list_warn(list, 1, "the word list has no terms%s",
                  separator != '\0' ? " below its header" : "");
    if (!list_drop_repeats(list))
        return false;
    list_count_further(list, list->warnings, list->warning_count);
    list_count_further(list, list->repeat_warnings, list->repeat_count);
    return true;
}

bool sp_word_list_read(sp_word_list *list) {
    sp_buffer text = {0};
    sp_buffer message = {0};
    bool read = sp_read_text_file(list->path, SP_MAX_DICTIONARY_SIZE, &text, &message);
    list->may_recover = !read;
    if (message.failed)
        read = list_fail_memory(list);
    else if (!read)
        sp_buffer_format(list->error, "cannot read the word list %s: %s", list->path,
                         sp_buffer_text(&message));
    else if (message.size > 0)
        sp_buffer_format(list->warnings, "%s: %s\n", list->path, sp_buffer_text(&message));
    read = read && sp_word_list_parse(list, sp_buffer_text(&text), text.size);
    sp_buffer_free(&text);
    sp_buffer_free(&message);
    return read;
}

void sp_word_list_free(sp_word_list *list) {
    sp_buffer_free(&list->names);
    sp_buffer_free(&list->rows);
    sp_buffer_free(&list->entries);
}

bool sp_word_list_has_column(const char *path, const char *name) {
    char separator = list_separator(path);
    sp_buffer text = {0};
    sp_buffer messages = {0}; /* Whoever reads the whole list reports these. */
    bool found = false;
    if (separator != '\0' && sp_read_text_file(path, SP_MAX_DICTIONARY_SIZE, &text, &messages)) {
        sp_word_list list = {.path = path, .error = &messages, .warnings = &messages};
        list_table table = list_open_table(&list, sp_buffer_text(&text), text.size, separator);
        list_read_header(&table);
        if (!table.header.failed)
            for (sp_slice column = list_first_name(&table); list_next_name(&table, &column);)
                found = found || list_is_named(column, name);
        list_close_table(&table);
    }
    sp_buffer_free(&text);
    sp_buffer_free(&messages);
    return found;
}
