/* Collects type or field names without repeats, and writes them as an sp_vocabulary. */
#include "codegen/emit/vocabulary.h"

void vocabulary_add(vocabulary *names, constant_pool *pool, const char *bytes, size_t size) {
    const char *symbol = constant_symbol(pool, constant_intern(pool, bytes, size));
    if (names_find(&names->seen, symbol))
        return;
    names_add(pool->memory, &names->seen, symbol, names);
    LIST_ADD(pool->memory, names->symbols, symbol);
}

void vocabulary_add_all(vocabulary *names, constant_pool *pool, const string_set *given) {
    for (size_t i = 0; i < given->strings.count; i++)
        vocabulary_add(names, pool, given->strings.items[i].bytes, given->strings.items[i].size);
    names->has_computed |= given->is_incomplete;
}

void vocabulary_write_array(const vocabulary *names, const char *name, sp_buffer *out) {
    if (names->symbols.count == 0)
        return;
    sp_buffer_format(out, "static const sp_symbol spaniel_%s[] = {\n", name);
    for (size_t i = 0; i < names->symbols.count; i++)
        sp_buffer_format(out, "    %s,\n", names->symbols.items[i]);
    sp_buffer_add_text(out, "};\n\n");
}

void vocabulary_write_member(const vocabulary *names, const char *name, sp_buffer *out) {
    if (names->symbols.count > 0)
        sp_buffer_format(out, "    .%s = {spaniel_%s, %zu, %s},\n", name, name,
                         names->symbols.count, names->has_computed ? "true" : "false");
    else if (names->has_computed)
        sp_buffer_format(out, "    .%s = {.has_computed = true},\n", name);
}
