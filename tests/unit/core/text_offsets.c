/* A text's tables must take each character from its offset to its byte, and back. */
#include "runtime/core/text/text.h"
#include "runtime/core/text/utf8.h"
#include "tests/unit/check.h"

static const char *const wide[] = {"é", "“", "😀"};

static void check_text(sp_document_text *text, const sp_buffer *bytes) {
    CHECK(sp_text_index(text, bytes->bytes, bytes->size));
    int32_t offset = 0;
    for (uint32_t byte = 0; byte <= bytes->size; byte++) {
        if (byte < bytes->size && sp_utf8_continues(bytes->bytes[byte]))
            continue;
        CHECK(sp_text_offset(text, byte) == offset && sp_text_byte(text, offset) == byte);
        offset++;
    }
    CHECK_INTEGER(text->length, offset - 1);
}

/* The same for a text that is long enough to start with no index. Preparing it again before each
 * conversion keeps it so. The conversions are those around the edges of pages, and at the end. */
static void check_long_text(sp_document_text *text, const sp_buffer *bytes) {
    int32_t offset = 0;
    for (uint32_t byte = 0; byte <= bytes->size; byte++) {
        if (byte < bytes->size && sp_utf8_continues(bytes->bytes[byte]))
            continue;
        if ((byte + 4) % 4096 < 8 || byte == bytes->size) {
            CHECK(sp_text_index(text, bytes->bytes, bytes->size) && !text->blocks);
            CHECK(sp_text_offset(text, byte) == offset && sp_text_byte(text, offset) == byte);
        }
        offset++;
    }
}

int main(int count, char **arguments) {
    sp_document_text text = {0};
    for (long round = check_rounds(count, arguments, 300); round > 0; round--) {
        sp_buffer bytes = {0};
        uint32_t rarity = 1U << check_random(9);
        for (uint32_t left = check_random(check_random(4) ? 300 : 40000); left > 0; left--)
            sp_buffer_add_text(&bytes, check_random(rarity) ? "a" : wide[check_random(3)]);
        if (round % 20 == 0) {
            for (size_t size = 20 * 4096 - check_random(4); bytes.size < size;)
                sp_buffer_add_text(&bytes, check_random(rarity) ? "a" : wide[check_random(3)]);
            check_long_text(&text, &bytes);
        }
        check_text(&text, &bytes);
        sp_buffer_free(&bytes);
    }
    sp_buffer_free(&text.tables);
    return check_finish();
}
