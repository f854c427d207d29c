/* Checks that docs/library.md has a row for each built-in, in the words of the table, and no other.
 * Runs in the project's root folder. */
#include "frontend/builtins.h"
#include "runtime/core/text/decode.h"
#include "tests/unit/check.h"

/* Counts the rows that start with a call. */
static size_t count_rows(const char *page) {
    size_t count = 0;
    for (const char *row = page; (row = strstr(row, "\n| `")) != NULL;) {
        row += strlen("\n| `");
        count += row[strcspn(row, "(`")] == '(';
    }
    return count;
}

int main(void) {
    sp_buffer page = {0};
    sp_buffer text = {0};
    bool read = sp_read_text_file("docs/library.md", INT32_MAX, &page, &text);
    CHECK_THAT(read, "docs/library.md: %s", sp_buffer_text(&text));
    size_t count = 0;
    for (const builtin *entry = builtin_table(); entry->name; entry++, count++) {
        sp_buffer_clear(&text);
        sp_buffer_format(&text, "\n| `%s(%s)`%s | %s |\n", entry->name, entry->usage,
                         entry->flags & BUILTIN_RESERVED ? " †" : "", entry->help);
        CHECK_THAT(strstr(sp_buffer_text(&page), sp_buffer_text(&text)) != NULL,
                   "docs/library.md lacks the row%s", sp_buffer_text(&text));
    }
    CHECK_INTEGER(count_rows(sp_buffer_text(&page)), count);
    sp_buffer_free(&page);
    sp_buffer_free(&text);
    return check_finish();
}
