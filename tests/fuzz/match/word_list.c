/* Reads any bytes as a word list in each format, and looks the list up in its own text. A list of
 * lines must find each of its terms there. */
#include "runtime/core/text/decode.h"
#include "runtime/core/values/builtins.h"
#include "runtime/core/vm.h"
#include "runtime/match/dictionary/image.h"
#include "runtime/match/dictionary/lookup.h"

#include <stdlib.h>

typedef struct trial {
    const sp_buffer *image;
    sp_buffer *text;
    size_t least_matches;
} trial;

static void search(sp_vm *vm, void *context) {
    const trial *test = context;
    sp_literal literal = {.image = test->image->bytes, .image_size = test->image->size};
    sp_vm_set_text(vm, sp_buffer_text(test->text), test->text->size);
    sp_dictionary *dictionary = sp_dictionary_literal(vm, &literal);
    sp_value apart = sp_lookup(vm, dictionary, 0, vm->text.length, NULL, SP_ALL);
    sp_value all =
        sp_lookup(vm, dictionary, 0, vm->text.length, sp_string_new(vm, "all", 3), SP_ALL);
    if (SP_LENGTH(all) < test->least_matches || SP_LENGTH(all) < SP_LENGTH(apart))
        abort();
    /* A fuzzy search finds all that an exact one does. It is slow for long, similar terms. */
    if (test->text->size > 1000)
        return;
    const sp_string *fuzzy = sp_string_new(vm, "fuzzy", 5);
    if (SP_LENGTH(sp_lookup(vm, dictionary, 0, vm->text.length, fuzzy, SP_ALL)) < SP_LENGTH(apart))
        abort();
    const sp_string *loosest = sp_string_new(vm, "all rows plain fuzzy", 20);
    sp_lookup(vm, dictionary, 0, vm->text.length, loosest, SP_ALL);
}

static void try_format(const char *path, sp_buffer *text, bool finds_itself) {
    static const sp_program program = {.name = "fuzz", .literal_count = 1};
    sp_buffer messages = {0};
    sp_buffer image = {0};
    sp_word_list list = {.path = path, .warnings = &messages, .error = &messages};
    if (sp_word_list_parse(&list, sp_buffer_text(text), text->size) &&
        sp_word_list_build(&list, &image)) {
        trial test = {&image, text, finds_itself ? list.entries.size / sizeof(sp_word_entry) : 0};
        sp_vm *vm = sp_vm_new(&program);
        sp_vm_reset(vm);
        if (!sp_protect(vm, search, &test))
            abort();
        sp_vm_free(vm);
    } else if (messages.size == 0) {
        abort();
    }
    sp_word_list_free(&list);
    sp_buffer_free(&messages);
    sp_buffer_free(&image);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    sp_buffer text = {0};
    sp_decoder decoder = {0};
    sp_buffer_add(&text, data, size);
    if (sp_decode(&decoder, &text, 0, true)) {
        try_format("list.txt", &text, true);
        try_format("list.csv", &text, false);
        try_format("list.tsv", &text, false);
    }
    sp_buffer_free(&text);
    return 0;
}
