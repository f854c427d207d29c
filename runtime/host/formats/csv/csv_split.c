/* Takes a table, finds its header and separator, and cuts it into rows.
 *
 * The header is the first row that names the text's column. Each separator is tried on each line
 * in turn, so in
 *
 *     Night shift, March
 *     ID;Text;Ward
 *
 * the first line is a title, since no separator gives it a cell `text`. The semicolon gives the
 * second line one, so that is the header, and the text is in the second cell of each row. */
#include "runtime/host/formats/csv/csv_table.h"
#include "runtime/unicode/unicode.h"

/* Lines that are not blank, and may come before the header. */
#define SP_MAX_TITLE_LINES 20

/* The size of the row that starts `start` bytes into the window, with its line end. It scans again
 * with a longer window until the row's end is certain. */
static size_t csv_measure_row(sp_input *input, size_t start, char separator) {
    for (bool is_last_try = false;; is_last_try = !sp_input_more(input)) {
        sp_delimited scanner =
            sp_csv_scan((sp_slice){input->bytes + start, input->size - start}, separator);
        /* Where tabs separate, most writers do not quote. */
        scanner.lenient = is_last_try && separator == '\t';
        while (sp_delimited_next_cell(&scanner, NULL))
            continue;
        if (is_last_try || scanner.at < scanner.end ||
            (!scanner.unclosed && scanner.at[-1] == '\n'))
            return (size_t)(scanner.at - input->bytes) - start;
    }
}

void sp_csv_column_name(sp_buffer *name, sp_slice cell) {
    name->size = 0;
    sp_unicode_trim(&cell.bytes, &cell.size);
    sp_unicode_add_case(name, cell.bytes, cell.size, SP_CASE_LOWER);
}

/* The number of cells in the row if one of them has the name `wanted`; otherwise 0. */
static size_t csv_try_header(sp_delimited scanner, const sp_buffer *wanted, sp_csv_layout *layout,
                             bool *failed) {
    sp_buffer cell = {0};
    sp_buffer name = {0};
    size_t count = 0;
    bool found = false;
    for (; sp_delimited_next_cell(&scanner, &cell); count++) {
        sp_csv_column_name(&name, (sp_slice){sp_buffer_text(&cell), cell.size});
        if (!found && count < 1 << 24 && name.size == wanted->size &&
            (name.size == 0 || memcmp(name.bytes, wanted->bytes, name.size) == 0)) {
            found = true;
            layout->is.text_column = (uint32_t)count;
        }
    }
    layout->is.separator = (uint8_t)(count > 1 ? scanner.separator : SP_CSV_NO_SEPARATOR);
    *failed |= cell.failed || name.failed;
    sp_buffer_free(&cell);
    sp_buffer_free(&name);
    return found ? count : 0;
}

/* Gives the size of the header if it starts at `start`, and otherwise 0. The separator is the one
 * that gives the most columns. */
static size_t csv_find_header_at(sp_input *input, size_t start, sp_buffer *wanted) {
    size_t most = 0;
    size_t header_size = 0;
    for (const char *separator = ",\t;|"; *separator != '\0'; separator++) {
        size_t size = csv_measure_row(input, start, *separator);
        sp_csv_layout layout = {.is.header_start = (uint32_t)start};
        size_t count =
            csv_try_header(sp_csv_scan((sp_slice){input->bytes + start, size}, *separator), wanted,
                           &layout, &wanted->failed);
        if (count > most) {
            most = count;
            header_size = size;
            input->state = layout.state;
        }
    }
    return header_size;
}

bool sp_csv_is_blank(sp_slice line, const char *separators) {
    for (size_t i = 0; i < line.size; i++) {
        char byte = line.bytes[i];
        if (byte != ' ' && byte != '\t' && (byte == '\0' || strchr(separators, byte) == NULL))
            return false;
    }
    return true;
}

/* Moves past a row, and gives its number of cells; 0 if its last is empty or starts with a space.
 */
static size_t csv_width_unless_prose(sp_delimited *scanner) {
    size_t width = 0;
    const char *last = scanner->at;
    for (scanner->in_row = true; scanner->in_row; width++) {
        last = scanner->at;
        sp_delimited_next_cell(scanner, NULL);
    }
    bool is_prose = last == scanner->end || *last == ' ' || *last == '\r' || *last == '\n';
    return is_prose ? 0 : width;
}

size_t sp_csv_count_header_candidates(sp_slice title_and_header, char separator) {
    sp_delimited scanner = sp_csv_scan(title_and_header, separator);
    size_t count = 0;
    size_t previous = 0;
    while (scanner.at < scanner.end) {
        size_t width = csv_width_unless_prose(&scanner);
        count = width > 1 && width == previous ? count + 1 : 0;
        previous = width;
    }
    return count;
}

/* Rows that have run into the header would be lost, and redaction would copy them as they are. */
static bool csv_header_looks_merged(sp_input *input, size_t start, size_t size) {
    sp_slice header = {input->bytes + start, size};
    char separator = (char)(sp_csv_layout){input->state}.is.separator;
    if (!sp_delimited_looks_merged(header, separator, SIZE_MAX))
        return false;
    sp_input_skip(input, start);
    sp_input_fail(input, "a quoted cell of the header runs over lines that look like rows; remove "
                         "the stray quote, or the cell's line ends");
    return true;
}

static bool csv_take_header(sp_input *input, const char *column) {
    sp_buffer wanted = {0};
    sp_csv_column_name(&wanted, sp_slice_of(column));
    size_t start = 0;
    size_t size = 0;
    int tried = 0;
    sp_slice line;
    for (size_t next = 0; tried <= SP_MAX_TITLE_LINES && next <= UINT32_MAX && size == 0;) {
        start = next;
        if (!sp_input_line(input, &next, &line))
            break;
        if (!sp_csv_is_blank(line, ",;|")) {
            size = csv_find_header_at(input, start, &wanted);
            tried++;
        }
    }
    char separator = (char)(sp_csv_layout){input->state}.is.separator;
    sp_slice title_and_header = {input->bytes, start + size};
    if (size > 0 && sp_csv_count_header_candidates(title_and_header, separator) > 1)
        size = 0;
    if (wanted.failed)
        sp_input_fail(input, "out of memory");
    else if (size == 0 && tried > 0)
        sp_input_fail(input,
                      "no header has a column \"%s\"; name the column of the text with "
                      "--text-field, or read a file without a header with --from lines",
                      column);
    sp_buffer_free(&wanted);
    if (size == 0 || input->overflowed || csv_header_looks_merged(input, start, size))
        return false;
    sp_buffer_add(&input->preamble, title_and_header.bytes, title_and_header.size);
    sp_input_skip(input, title_and_header.size);
    return true;
}

bool sp_csv_split(sp_input *input, const sp_format_options *options) {
    if (input->state == 0 && !csv_take_header(input, sp_text_field(options)))
        return false;
    const char separator[] = {(char)(sp_csv_layout){input->state}.is.separator, '\0'};
    size_t size = 0;
    sp_slice line;
    for (; sp_input_line(input, &size, &line); size = 0) {
        if (sp_csv_is_blank(line, separator)) {
            sp_input_skip(input, size);
            continue;
        }
        if (memchr(line.bytes, '"', line.size) == NULL)
            sp_input_take_line_of(input, size);
        else
            sp_input_take(input, csv_measure_row(input, 0, *separator));
        return true;
    }
    return false;
}
