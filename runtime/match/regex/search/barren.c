/* Lets a pattern that is sought in one sentence after another pass over most of them at a glance.
 *
 * Setting up a search costs more than a needle takes to cross a sentence. So the needle runs on
 * into the text after the subject, and the regex keeps the barren stretch in which it found
 * nothing. A needle tests only bytes that a match would read, so no subject within that stretch has
 * a match.
 *
 *     document   He left. She stayed. It rained. Write to ann@example.
 *     subject    |------|
 *     barren     |------------------------------------------|            for `\w+@\w+` */
#include "runtime/core/vm.h"
#include "runtime/match/regex/regex_object.h"

enum {
    BARREN_REACH = 32, /* The needle goes this many times the subject's size at most. */
    BARREN_COST = 32   /* A look ahead pays if it clears this many bytes after the subject. */
};

bool sp_barren_look_ahead(sp_vm *vm, sp_regex *regex, const sp_slice *subject, int32_t begin) {
    const sp_document_text *text = &vm->text;
    sp_regex_barren *barren = &regex->barren;
    size_t first = (size_t)(subject->bytes - text->bytes), last = first + subject->size;
    if (barren->backoff.pause > subject->size) {
        barren->backoff.pause -= (uint32_t)subject->size;
        return false;
    }
    size_t stop = last + BARREN_REACH * subject->size + SP_NEEDLE_WINDOW;
    stop = stop < text->size ? stop : text->size;
    size_t end = regex->find_needle(&regex->image->prefilter.needle, (const uint8_t *)text->bytes,
                                    first, stop);
    if (stop < text->size && end > stop - SP_NEEDLE_WINDOW) /* There it could not see its bytes. */
        end = stop - SP_NEEDLE_WINDOW;
    barren->backoff.pause =
        sp_backoff_note(&barren->backoff, end > last ? (uint32_t)(end - last) : 0, BARREN_COST);
    if (end < last)
        return false;
    while (end < text->size && sp_utf8_continues(text->bytes[end]))
        end--;
    barren->text_serial = vm->text_serial;
    barren->begin = begin;
    barren->end = sp_text_offset(text, (uint32_t)end);
    return true;
}
