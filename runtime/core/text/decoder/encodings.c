/* The encodings that are built in: their names, and how one character of each is read. iconv knows
 * them too, but a static binary cannot load iconv's modules, and a small system may lack them. */
#include "runtime/core/text/decoder/decoder.h"

#include <ctype.h>

/* The characters of the bytes from 0x80 on. Past the end of its table, an encoding agrees with
 * Latin-1. */
static const uint16_t encoding_windows_1252[] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};
static const uint16_t encoding_latin9[] = {
    0x0080, 0x0081, 0x0082, 0x0083, 0x0084, 0x0085, 0x0086, 0x0087, 0x0088, 0x0089, 0x008A,
    0x008B, 0x008C, 0x008D, 0x008E, 0x008F, 0x0090, 0x0091, 0x0092, 0x0093, 0x0094, 0x0095,
    0x0096, 0x0097, 0x0098, 0x0099, 0x009A, 0x009B, 0x009C, 0x009D, 0x009E, 0x009F, 0x00A0,
    0x00A1, 0x00A2, 0x00A3, 0x20AC, 0x00A5, 0x0160, 0x00A7, 0x0161, 0x00A9, 0x00AA, 0x00AB,
    0x00AC, 0x00AD, 0x00AE, 0x00AF, 0x00B0, 0x00B1, 0x00B2, 0x00B3, 0x017D, 0x00B5, 0x00B6,
    0x00B7, 0x017E, 0x00B9, 0x00BA, 0x00BB, 0x0152, 0x0153, 0x0178};
static const uint16_t encoding_windows_1251[] = {
    0x0402, 0x0403, 0x201A, 0x0453, 0x201E, 0x2026, 0x2020, 0x2021, 0x20AC, 0x2030, 0x0409, 0x2039,
    0x040A, 0x040C, 0x040B, 0x040F, 0x0452, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
    0x0098, 0x2122, 0x0459, 0x203A, 0x045A, 0x045C, 0x045B, 0x045F, 0x00A0, 0x040E, 0x045E, 0x0408,
    0x00A4, 0x0490, 0x00A6, 0x00A7, 0x0401, 0x00A9, 0x0404, 0x00AB, 0x00AC, 0x00AD, 0x00AE, 0x0407,
    0x00B0, 0x00B1, 0x0406, 0x0456, 0x0491, 0x00B5, 0x00B6, 0x00B7, 0x0451, 0x2116, 0x0454, 0x00BB,
    0x0458, 0x0405, 0x0455, 0x0457, 0x0410, 0x0411, 0x0412, 0x0413, 0x0414, 0x0415, 0x0416, 0x0417,
    0x0418, 0x0419, 0x041A, 0x041B, 0x041C, 0x041D, 0x041E, 0x041F, 0x0420, 0x0421, 0x0422, 0x0423,
    0x0424, 0x0425, 0x0426, 0x0427, 0x0428, 0x0429, 0x042A, 0x042B, 0x042C, 0x042D, 0x042E, 0x042F,
    0x0430, 0x0431, 0x0432, 0x0433, 0x0434, 0x0435, 0x0436, 0x0437, 0x0438, 0x0439, 0x043A, 0x043B,
    0x043C, 0x043D, 0x043E, 0x043F, 0x0440, 0x0441, 0x0442, 0x0443, 0x0444, 0x0445, 0x0446, 0x0447,
    0x0448, 0x0449, 0x044A, 0x044B, 0x044C, 0x044D, 0x044E, 0x044F};
static const uint16_t encoding_mac_roman[] = {
    0x00C4, 0x00C5, 0x00C7, 0x00C9, 0x00D1, 0x00D6, 0x00DC, 0x00E1, 0x00E0, 0x00E2, 0x00E4, 0x00E3,
    0x00E5, 0x00E7, 0x00E9, 0x00E8, 0x00EA, 0x00EB, 0x00ED, 0x00EC, 0x00EE, 0x00EF, 0x00F1, 0x00F3,
    0x00F2, 0x00F4, 0x00F6, 0x00F5, 0x00FA, 0x00F9, 0x00FB, 0x00FC, 0x2020, 0x00B0, 0x00A2, 0x00A3,
    0x00A7, 0x2022, 0x00B6, 0x00DF, 0x00AE, 0x00A9, 0x2122, 0x00B4, 0x00A8, 0x2260, 0x00C6, 0x00D8,
    0x221E, 0x00B1, 0x2264, 0x2265, 0x00A5, 0x00B5, 0x2202, 0x2211, 0x220F, 0x03C0, 0x222B, 0x00AA,
    0x00BA, 0x03A9, 0x00E6, 0x00F8, 0x00BF, 0x00A1, 0x00AC, 0x221A, 0x0192, 0x2248, 0x2206, 0x00AB,
    0x00BB, 0x2026, 0x00A0, 0x00C0, 0x00C3, 0x00D5, 0x0152, 0x0153, 0x2013, 0x2014, 0x201C, 0x201D,
    0x2018, 0x2019, 0x00F7, 0x25CA, 0x00FF, 0x0178, 0x2044, 0x20AC, 0x2039, 0x203A, 0xFB01, 0xFB02,
    0x2021, 0x00B7, 0x201A, 0x201E, 0x2030, 0x00C2, 0x00CA, 0x00C1, 0x00CB, 0x00C8, 0x00CD, 0x00CE,
    0x00CF, 0x00CC, 0x00D3, 0x00D4, 0xF8FF, 0x00D2, 0x00DA, 0x00DB, 0x00D9, 0x0131, 0x02C6, 0x02DC,
    0x00AF, 0x02D8, 0x02D9, 0x02DA, 0x00B8, 0x02DD, 0x02DB, 0x02C7};

#define ENCODING_TABLE(array) array, SP_COUNT(array)

static const struct encoding_row {
    const char *names[4]; /* The first is the one to show. */
    const uint16_t *table;
    size_t table_size;
} encoding_rows[] = {
    [SP_ENCODING_UTF8] = {.names = {"UTF-8", "UTF-8-sig", "ASCII", "US-ASCII"}},
    [SP_ENCODING_UTF16] = {.names = {"UTF-16", "UCS-2"}},
    [SP_ENCODING_UTF16_LE] = {.names = {"UTF-16LE", "UCS-2LE"}},
    [SP_ENCODING_UTF16_BE] = {.names = {"UTF-16BE", "UCS-2BE"}},
    [SP_ENCODING_UTF32] = {.names = {"UTF-32", "UCS-4"}},
    [SP_ENCODING_UTF32_LE] = {.names = {"UTF-32LE", "UCS-4LE"}},
    [SP_ENCODING_UTF32_BE] = {.names = {"UTF-32BE", "UCS-4BE"}},
    [SP_ENCODING_WINDOWS_1252] = {.names = {"Windows-1252", "cp1252"},
                                  ENCODING_TABLE(encoding_windows_1252)},
    [SP_ENCODING_LATIN1] = {.names = {"Latin-1", "ISO-8859-1"}},
    [SP_ENCODING_LATIN9] = {.names = {"Latin-9", "ISO-8859-15"}, ENCODING_TABLE(encoding_latin9)},
    [SP_ENCODING_WINDOWS_1251] = {.names = {"Windows-1251", "cp1251"},
                                  ENCODING_TABLE(encoding_windows_1251)},
    [SP_ENCODING_MAC_ROMAN] = {.names = {"Mac-Roman", "Macintosh"},
                               ENCODING_TABLE(encoding_mac_roman)},
};

static bool encoding_name_matches(const char *known, const char *name, size_t size) {
    for (size_t i = 0; i < size; i++) {
        if (name[i] == '-' || name[i] == '_')
            continue;
        if (*known == '-')
            known++;
        if (*known == '\0' || tolower((unsigned char)*known) != tolower((unsigned char)name[i]))
            return false;
        known++;
    }
    return *known == '\0';
}

sp_encoding sp_encoding_named(const char *name, size_t size) {
    for (size_t encoding = 0; encoding < SP_COUNT(encoding_rows); encoding++) {
        const struct encoding_row *row = &encoding_rows[encoding];
        for (size_t i = 0; i < SP_COUNT(row->names) && row->names[i] != NULL; i++)
            if (encoding_name_matches(row->names[i], name, size))
                return (sp_encoding)encoding;
    }
    return SP_ENCODING_UNKNOWN;
}

const char *sp_encoding_name(sp_encoding encoding) {
    return encoding_rows[encoding != SP_ENCODING_UNKNOWN ? encoding : SP_ENCODING_UTF8].names[0];
}

void sp_list_encodings(sp_buffer *out) {
    for (size_t i = 0, listed = 0; i < SP_COUNT(encoding_rows); i++)
        if (encoding_rows[i].names[0] != NULL)
            sp_buffer_format(out, "%s%s", listed++ > 0 ? ", " : "", encoding_rows[i].names[0]);
}

static sp_character encoding_read_byte(uint8_t byte, const struct encoding_row *row) {
    bool listed = byte >= 0x80 && byte - 0x80U < row->table_size;
    return (sp_character){listed ? row->table[byte - 0x80] : byte, 1, SP_CHARACTER_VALID};
}

static uint32_t encoding_unit(const uint8_t *bytes, int size, bool big_endian) {
    uint32_t unit = 0;
    for (int i = 0; i < size; i++)
        unit = unit << 8 | bytes[big_endian ? i : size - 1 - i];
    return unit;
}

static sp_character encoding_read_utf16(const uint8_t *bytes, size_t size, bool big_endian) {
    if (size < 2)
        return (sp_character){0, 1, SP_CHARACTER_CUT};
    uint32_t first = encoding_unit(bytes, 2, big_endian);
    if (first < 0xD800 || first > 0xDFFF)
        return (sp_character){first, 2, SP_CHARACTER_VALID};
    if (first < 0xDC00 && size < 4)
        return (sp_character){0, (uint8_t)size, SP_CHARACTER_CUT};
    uint32_t second = first < 0xDC00 ? encoding_unit(bytes + 2, 2, big_endian) : 0;
    if (second < 0xDC00 || second > 0xDFFF)
        return (sp_character){0, 2, SP_CHARACTER_INVALID};
    uint32_t code_point = 0x10000 + ((first - 0xD800) << 10) + (second - 0xDC00);
    return (sp_character){code_point, 4, SP_CHARACTER_VALID};
}

static sp_character encoding_read_utf32(const uint8_t *bytes, size_t size, bool big_endian) {
    if (size < 4)
        return (sp_character){0, (uint8_t)size, SP_CHARACTER_CUT};
    uint32_t unit = encoding_unit(bytes, 4, big_endian);
    bool valid = unit <= 0x10FFFF && (unit < 0xD800 || unit > 0xDFFF);
    return (sp_character){unit, 4, valid ? SP_CHARACTER_VALID : SP_CHARACTER_INVALID};
}

sp_character sp_read_character(sp_encoding encoding, const char *text, size_t size) {
    const uint8_t *bytes = (const uint8_t *)text;
    switch (encoding) {
    case SP_ENCODING_UTF16_LE: return encoding_read_utf16(bytes, size, false);
    case SP_ENCODING_UTF16_BE: return encoding_read_utf16(bytes, size, true);
    case SP_ENCODING_UTF32_LE: return encoding_read_utf32(bytes, size, false);
    case SP_ENCODING_UTF32_BE: return encoding_read_utf32(bytes, size, true);
    case SP_ENCODING_WINDOWS_1252:
    case SP_ENCODING_LATIN1:
    case SP_ENCODING_LATIN9:
    case SP_ENCODING_WINDOWS_1251:
    case SP_ENCODING_MAC_ROMAN: return encoding_read_byte(*bytes, &encoding_rows[encoding]);
    default: return sp_utf8_read(bytes, size);
    }
}
