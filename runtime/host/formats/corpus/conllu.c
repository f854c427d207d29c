/* Takes CoNLL-U and gives a document for each `newdoc`, with a Sentence for each block of lines and
 * a Token for each word. The file has no text, so one is built from the surface tokens. The lines
 *
 *     1-2  del   _  ...
 *     1    de    de ...
 *     2    el    el ...
 *     3    mar   mar ...
 *
 * are two surface tokens, which give the text `del mar`, and three words, which give its Tokens.
 * Sentences have a space between them, and paragraphs a blank line. */
#include "runtime/host/formats/corpus/conllu.h"

#include "runtime/core/annotations/store.h"
#include "runtime/core/memory/heap.h"
#include "runtime/core/text/utf8.h"
#include "runtime/host/formats/corpus/conllu_columns.h"
#include "runtime/host/formats/corpus/words.h"

#include <stdlib.h>

typedef struct conllu_word {
    sp_span *token;
    sp_slice form;
    int32_t head; /* The id of another word, or 0. */
    uint64_t line;
} conllu_word;

/* A token of the surface text, which is one word or several. */
typedef struct conllu_surface {
    sp_slice form, misc;
    size_t first, end; /* Indexes of words. */
    int32_t begin;
    uint64_t line;
} conllu_surface;

typedef struct conllu_reader {
    sp_text_builder text;
    sp_document *document;
    sp_vm *vm;
    sp_conllu_columns columns;
    sp_slice *multiword_cells; /* Of the last line such as `3-4`. */
    sp_symbol token_type;
    sp_value document_id;
    bool new_paragraph;

    /* The sentence under way. */
    sp_span *sentence;
    size_t sentence_start; /* In bytes. */
    sp_slice stated_text;  /* From its comment `text`. */
    conllu_surface surface;
    conllu_word *words;
    size_t count, capacity;
} conllu_reader;

/* Text that is copied from a web page has no-break spaces. */
static sp_slice conllu_trim(sp_slice text) {
    const sp_slice no_break = SP_WORD("\xC2\xA0");
    do
        text = sp_word_trim(text);
    while (sp_word_skip(&text, no_break.bytes));
    while (text.size >= no_break.size &&
           memcmp(text.bytes + text.size - no_break.size, no_break.bytes, no_break.size) == 0)
        text = sp_word_trim((sp_slice){text.bytes, text.size - no_break.size});
    return text;
}

/* Takes `# key = value` or `# key` apart. */
static sp_slice conllu_comment_key(sp_slice line, sp_slice *value) {
    sp_word_skip(&line, "#");
    sp_slice key = conllu_trim(sp_word_until(&line, '='));
    *value = conllu_trim(line);
    return key;
}

/* Whether the key is `name`, `name id` or `name_id`. */
static bool conllu_key_marks(sp_slice key, const char *name) {
    if (!sp_word_skip(&key, name))
        return false;
    return key.size == 0 || sp_word_equals(key, SP_WORD("_id")) ||
           sp_word_equals(conllu_trim(key), SP_WORD("id"));
}

static bool conllu_starts_document(sp_slice line) {
    sp_slice id;
    return line.size > 0 && line.bytes[0] == '#' &&
           conllu_key_marks(conllu_comment_key(line, &id), "newdoc");
}

/* What a line `# global.columns = ...` names; empty for any other line. */
static sp_slice conllu_column_names(sp_slice line) {
    sp_slice names;
    return sp_word_equals(conllu_comment_key(line, &names), SP_WORD("global.columns"))
               ? names
               : SP_WORD("");
}

/* The names of the columns go with every document, as its header. */
static void conllu_find_header(sp_input *input) {
    size_t at = 0;
    for (sp_slice line; input->preamble.size == 0 && sp_input_line(input, &at, &line);) {
        line = sp_word_trim(line);
        if (line.size > 0 && line.bytes[0] != '#')
            break;
        sp_slice names = conllu_column_names(line);
        sp_buffer_add(&input->preamble, names.bytes, names.size);
    }
    if (input->preamble.failed)
        sp_input_fail(input, "out of memory");
}

bool sp_conllu_split(sp_input *input, SP_UNUSED const sp_format_options *options) {
    if (input->state++ == 0)
        conllu_find_header(input);
    return sp_split_at_marker(input, conllu_starts_document);
}

static void conllu_note(conllu_reader *reader, const char *name, sp_value value) {
    sp_field_collect(reader->vm, reader->sentence, sp_word_symbol(reader->vm, name), value);
}

/* Files that have been joined declare their columns again. */
static void conllu_check_column_names(const conllu_reader *reader, sp_slice names) {
    if (names.size == 0)
        return;
    sp_conllu_columns again = sp_conllu_columns_named(reader->vm, names);
    const sp_conllu_columns *first = &reader->columns;
    bool same = again.width == first->width;
    for (size_t i = 0; same && i < again.width; i++)
        same = again.fields[again.indexes[i]] == first->fields[first->indexes[i]];
    if (!same)
        sp_fail(reader->vm,
                "these are not the columns that the file starts with; split the file here");
}

static void conllu_comment(conllu_reader *reader, sp_slice line) {
    sp_vm *vm = reader->vm;
    sp_slice value;
    sp_slice key = conllu_comment_key(line, &value);
    conllu_check_column_names(reader, conllu_column_names(line));
    if (conllu_key_marks(key, "newdoc")) {
        reader->document_id = value.size > 0 ? sp_word_value(vm, value) : SP_NULL;
    } else if (conllu_key_marks(key, "newpar")) {
        reader->new_paragraph = true;
        conllu_note(reader, "newpar", value.size > 0 ? sp_word_value(vm, value) : SP_BOOLEAN(true));
    } else if (sp_word_equals(key, SP_WORD("text")) && reader->stated_text.size == 0) {
        reader->stated_text = value;
    } else if (key.size > 0 && sp_word_has(line, '=')) {
        sp_symbol name = sp_field_named(vm, key.bytes, key.size, "");
        sp_field_collect(vm, reader->sentence, name, sp_word_value(vm, value));
    } else {
        sp_word_skip(&line, "#");
        conllu_note(reader, "comments", sp_word_value(vm, sp_word_trim(line)));
    }
}

/* Finds the item of a MISC column that starts with `prefix`, and gives the rest of it. */
static bool conllu_misc(sp_slice misc, const char *prefix, sp_slice *value) {
    while (misc.size > 0) {
        *value = sp_word_until(&misc, '|');
        if (sp_word_skip(value, prefix))
            return true;
    }
    return false;
}

/* Cuts off what follows a backslash in `SpacesAfter`. False if it is no escape. */
static bool conllu_unescape(sp_slice *text, uint32_t *character) {
    static const struct {
        const char *letter;
        char character;
    } escapes[] = {{"s", ' '}, {"t", '\t'}, {"n", '\n'}, {"r", '\r'}, {"p", '|'}, {"\\", '\\'}};
    for (size_t i = 0; i < SP_COUNT(escapes); i++) {
        *character = (uint32_t)escapes[i].character;
        if (sp_word_skip(text, escapes[i].letter))
            return true;
    }
    char digits[sizeof "00A0"] = "";
    if (text->size < sizeof digits || !sp_word_skip(text, "u"))
        return false;
    memcpy(digits, text->bytes, sizeof digits - 1);
    *character = (uint32_t)strtoul(digits, NULL, 16);
    return strspn(digits, "0123456789ABCDEFabcdef") == sizeof digits - 1 &&
           (*character < 0xD800 || *character > 0xDFFF) && sp_word_skip(text, digits);
}

/* Adds the value of `SpacesAfter`. */
static void conllu_add_spaces(conllu_reader *reader, sp_slice spaces) {
    while (spaces.size > 0) {
        sp_text_builder_add(&reader->text, sp_word_until(&spaces, '\\'));
        if (spaces.size == 0)
            return;
        uint32_t character;
        if (!conllu_unescape(&spaces, &character)) {
            sp_document_warn(reader->document, "SpacesAfter of the token above has an unknown "
                                               "escape; read as a space");
            sp_text_builder_add(&reader->text, SP_WORD(" "));
            return;
        }
        char bytes[4];
        sp_text_builder_add(&reader->text, (sp_slice){bytes, sp_utf8_encode(bytes, character)});
    }
}

/* Adds what comes between the last surface token and one with this MISC column. */
static void conllu_add_gap(conllu_reader *reader, sp_slice misc) {
    sp_slice value;
    bool inside = reader->count > 0;
    if (reader->new_paragraph || conllu_misc(misc, "NewPar=Yes", &value))
        sp_text_builder_add(&reader->text, SP_WORD("\n\n"));
    else if (inside && conllu_misc(reader->surface.misc, "SpacesAfter=", &value))
        conllu_add_spaces(reader, value);
    else if (!inside || !conllu_misc(reader->surface.misc, "SpaceAfter=No", &value))
        sp_text_builder_add(&reader->text, SP_WORD(" "));
}

static void conllu_start_surface(conllu_reader *reader, const sp_slice *columns, size_t end) {
    if (reader->text.length > 0)
        conllu_add_gap(reader, columns[SP_CONLLU_MISC]);
    reader->new_paragraph = false;
    if (reader->count == 0)
        reader->sentence_start = reader->document->text.size;
    reader->surface = (conllu_surface){.form = columns[SP_CONLLU_FORM],
                                       .misc = columns[SP_CONLLU_MISC],
                                       .first = reader->count,
                                       .end = end,
                                       .begin = reader->text.length,
                                       .line = reader->document->line};
    sp_text_builder_add(&reader->text, columns[SP_CONLLU_FORM]);
}

static bool conllu_words_spell_surface(const conllu_reader *reader) {
    sp_slice rest = reader->surface.form;
    for (size_t i = reader->surface.first; i < reader->surface.end; i++) {
        sp_slice form = reader->words[i].form;
        if (form.size > rest.size || memcmp(rest.bytes, form.bytes, form.size) != 0)
            return false;
        rest = (sp_slice){rest.bytes + form.size, rest.size - form.size};
    }
    return rest.size == 0;
}

/* The words of `don't` get a part of it each. Those of `del`, `de` and `el`, each get it all. */
static void conllu_end_surface(conllu_reader *reader) {
    bool parts = conllu_words_spell_surface(reader);
    int32_t at = reader->surface.begin;
    for (size_t i = reader->surface.first; i < reader->surface.end; i++) {
        const conllu_word *word = &reader->words[i];
        word->token->begin = at;
        if (parts)
            at += (int32_t)sp_utf8_length(word->form.bytes, word->form.size);
        word->token->end = parts ? at : reader->text.length;
    }
}

static bool conllu_is_unset(sp_slice column) {
    return column.size == 0 || sp_word_equals(column, SP_WORD("_"));
}

/* Sets all but `id` and `head`. An underscore can be a word, and then its own lemma. */
static sp_span *conllu_node(conllu_reader *reader, const sp_slice *columns, sp_value id) {
    sp_vm *vm = reader->vm;
    sp_span *node = sp_span_new(vm, reader->text.length, reader->text.length);
    sp_span_set_input(vm, node, reader->columns.fields[SP_CONLLU_ID], id);
    for (size_t i = SP_CONLLU_FORM; i < reader->columns.count; i++) {
        bool literal =
            i <= SP_CONLLU_LEMMA && columns[i].size > 0 && conllu_is_unset(columns[SP_CONLLU_FORM]);
        if (i != SP_CONLLU_HEAD && (literal || !conllu_is_unset(columns[i])))
            sp_span_set_input(vm, node, reader->columns.fields[i], sp_word_value(vm, columns[i]));
    }
    return node;
}

static void conllu_expect_id(conllu_reader *reader, int32_t id) {
    if ((size_t)id != reader->count + 1)
        sp_fail(reader->vm, "expected the word with id %zu, not %d%s", reader->count + 1, id,
                id == 1 ? "; a blank line must end each sentence" : "");
}

/* Gives the first word of a multiword token that token's columns, as `multiword_misc` and so on. */
static void conllu_keep_multiword_cells(conllu_reader *reader, sp_span *token) {
    sp_vm *vm = reader->vm;
    for (size_t i = SP_CONLLU_LEMMA; i < reader->columns.count; i++) {
        if (conllu_is_unset(reader->multiword_cells[i]))
            continue;
        const sp_string *name = sp_symbol_name(vm, reader->columns.fields[i]);
        sp_buffer_clear(&vm->work);
        sp_buffer_add_text(&vm->work, "multiword_");
        sp_buffer_add(&vm->work, name->bytes, name->size);
        sp_slice field = sp_work_text(vm);
        sp_span_set_input(vm, token, sp_intern(vm, field.bytes, field.size),
                          sp_word_value(vm, reader->multiword_cells[i]));
    }
}

static void conllu_add_word(conllu_reader *reader, const sp_slice *columns, int32_t id) {
    sp_vm *vm = reader->vm;
    conllu_expect_id(reader, id);
    conllu_word word = {.form = columns[SP_CONLLU_FORM], .line = reader->document->line};
    sp_slice head = columns[SP_CONLLU_HEAD];
    if (!conllu_is_unset(head) && !sp_word_number(head, &word.head))
        sp_fail(vm, "the head `%.*s` is not the id of a word", SP_SHOW_WORD(head));
    if (reader->count >= reader->surface.end)
        conllu_start_surface(reader, columns, reader->count + 1);
    word.token = conllu_node(reader, columns, SP_INTEGER(id));
    conllu_surface *surface = &reader->surface;
    if (surface->line != word.line && surface->first == reader->count)
        conllu_keep_multiword_cells(reader, word.token);
    reader->words =
        sp_scratch_grow(vm, reader->words, reader->count, &reader->capacity, sizeof word);
    reader->words[reader->count++] = word;
    if (reader->count == surface->end)
        conllu_end_surface(reader);
}

static void conllu_check_surface_is_whole(conllu_reader *reader) {
    if (reader->count >= reader->surface.end)
        return;
    reader->document->line = reader->surface.line;
    sp_fail(reader->vm, "word %zu of this multiword token is missing", reader->count + 1);
}

/* Whether the id is two numbers with `separator` between them. */
static bool conllu_id_pair(sp_slice id, char separator, int32_t *first, int32_t *second) {
    return sp_word_number(sp_word_until(&id, separator), first) && sp_word_number(id, second);
}

static void conllu_row(conllu_reader *reader, sp_slice line) {
    sp_conllu_cut(reader->vm, &reader->columns, line);
    const sp_slice *columns = reader->columns.cells;
    sp_slice id = columns[SP_CONLLU_ID];
    int32_t first, last;
    if (sp_word_number(id, &first)) {
        conllu_add_word(reader, columns, first);
    } else if (conllu_id_pair(id, '-', &first, &last) && first <= last) {
        conllu_check_surface_is_whole(reader);
        conllu_expect_id(reader, first);
        conllu_start_surface(reader, columns, (size_t)last);
        memcpy(reader->multiword_cells, columns, reader->columns.count * sizeof *columns);
    } else if (conllu_id_pair(id, '.', &first, &last)) {
        sp_span *node = conllu_node(reader, columns, sp_word_value(reader->vm, id));
        conllu_note(reader, "empty_nodes", SP_SPAN(node));
    } else {
        sp_fail(reader->vm, "expected an id such as 3, 3-4 or 3.1, not `%.*s`", SP_SHOW_WORD(id));
    }
}

static void conllu_post_word(conllu_reader *reader, const conllu_word *word) {
    sp_vm *vm = reader->vm;
    if ((size_t)word->head > reader->count) {
        reader->document->line = word->line;
        sp_fail(vm, "the head is word %d, but the sentence has %zu", word->head, reader->count);
    }
    if (word->head > 0)
        sp_span_set_input(vm, word->token, reader->columns.fields[SP_CONLLU_HEAD],
                          SP_SPAN(reader->words[word->head - 1].token));
    sp_post(vm, word->token, reader->token_type);
}

/* Comments that no word has followed yet stay for the next sentence. */
static void conllu_end_sentence(conllu_reader *reader) {
    sp_vm *vm = reader->vm;
    conllu_check_surface_is_whole(reader);
    if (reader->count == 0)
        return;
    sp_buffer *text = &reader->document->text;
    sp_slice surface = {sp_buffer_text(text) + reader->sentence_start,
                        text->size - reader->sentence_start};
    if (reader->stated_text.size > 0 && !sp_word_equals(surface, reader->stated_text))
        conllu_note(reader, "stated_text", sp_word_value(vm, reader->stated_text));
    reader->sentence->begin = reader->words[0].token->begin;
    reader->sentence->end = reader->text.length;
    sp_post(vm, reader->sentence, sp_word_symbol(vm, "Sentence"));
    for (size_t i = 0; i < reader->count; i++)
        conllu_post_word(reader, &reader->words[i]);
    reader->sentence = sp_span_new(vm, 0, 0);
    reader->stated_text.size = 0;
    reader->count = 0;
    reader->surface.end = 0;
}

void sp_conllu_read(sp_document *document) {
    sp_vm *vm = document->vm;
    conllu_reader reader = {.text = {document, 0}, .document = document, .vm = vm};
    reader.columns = sp_conllu_columns_named(vm, document->record->header);
    reader.multiword_cells = sp_scratch(vm, reader.columns.count, sizeof(sp_slice));
    reader.token_type = sp_word_symbol(vm, "Token");
    reader.sentence = sp_span_new(vm, 0, 0);
    sp_slice rest = document->record->content;
    for (sp_slice line; sp_next_line(&rest, &line); document->line++) {
        line = sp_word_trim(line);
        if (line.size == 0)
            conllu_end_sentence(&reader);
        else if (line.bytes[0] == '#')
            conllu_comment(&reader, line);
        else
            conllu_row(&reader, line);
    }
    conllu_end_sentence(&reader);
    sp_document_tally(document, "CoNLL-U documents that end with comments; those left out",
                      sp_span_has_fields(reader.sentence));
    sp_text_builder_finish(&reader.text);
    if (reader.document_id != SP_NULL)
        sp_span_set_input(vm, vm->document, reader.columns.fields[SP_CONLLU_ID],
                          reader.document_id);
}

const sp_format sp_conllu_format = {
    .name = "conllu",
    .extensions = ".conllu .conllup .cupt",
    .split = sp_conllu_split,
    .read = sp_conllu_read,
};
