/* Checking UTF-8 by vectors must stop where reading it by characters does. */
#include "runtime/core/text/utf8_scan.h"
#include "runtime/core/memory/buffer.h"
#include "runtime/core/text/utf8.h"
#include "tests/unit/check.h"

static const uint32_t code_points[] = {'a',    0x7F,   0x80,   0x7FF,   0x800,   0xFFF,   0x1000,
                                       0xD7FF, 0xE000, 0xFFFF, 0x10000, 0x40000, 0x10FFFF};
static const uint8_t strays[] = {'a',  0x80, 0x8F, 0x90, 0x9F, 0xA0, 0xBF, 0xC0, 0xC1,
                                 0xC2, 0xE0, 0xED, 0xEF, 0xF0, 0xF4, 0xF5, 0xFF};

static void compare(const char *bytes, size_t size) {
    size_t at = 0;
    uint64_t expected = 0;
    while (at < size) {
        sp_character next = sp_utf8_read((const uint8_t *)bytes + at, size - at);
        if (next.state != SP_CHARACTER_VALID)
            break;
        at += next.size;
        expected += next.size > 1;
    }
    uint64_t count = 0;
    CHECK_INTEGER(sp_utf8_scan(bytes, size, &count), at);
    CHECK_INTEGER(count, expected);
}

int main(int count, char **arguments) {
    for (long round = check_rounds(count, arguments, 2000); round > 0; round--) {
        sp_buffer text = {0};
        for (size_t size = 1 + check_random(5000); text.size < size;)
            sp_buffer_add_code_point(&text, code_points[check_random(SP_COUNT(code_points))]);
        /* Half of the strays lie where the first stretch ends. */
        size_t place = check_random(2) ? check_random(5000) : 2046 + check_random(12);
        for (size_t end = place + check_random(3); place < end && place < text.size; place++)
            text.bytes[place] = (char)strays[check_random(SP_COUNT(strays))];
        compare(text.bytes, text.size);
        sp_buffer_free(&text);
    }
    return check_finish();
}
