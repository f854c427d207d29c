/* Turns any type or field name into one that XML or UIMA allows, and back.
 *
 * A character that does not fit becomes `_xHHHH_`, or `_xHHHHHHHH_` beyond U+FFFF, as in SQL/XML.
 * So does an underscore that would look like the start of that. The empty name is `_x_`. A UIMA
 * name must start with a letter, so there an escape at the start has an `x` before it. */
#include "runtime/host/formats/xml/xml_text.h"

#include "runtime/core/text/utf8.h"

#include <stdio.h>

#define XML_EMPTY_NAME "_x_"

/* Letters that every parser allows in a name. Expat and Java keep to the fourth edition of XML 1.0,
 * whose list is long and irregular; these are its parts for the most used scripts. */
static const struct {
    uint16_t first, last;
} xml_letters[] = {
    {'A', 'Z'},       {'a', 'z'},       {0x00C0, 0x00D6}, {0x00D8, 0x00F6}, {0x00F8, 0x0131},
    {0x0134, 0x013E}, {0x0141, 0x0148}, {0x014A, 0x017E}, {0x0386, 0x0386}, {0x0388, 0x038A},
    {0x038C, 0x038C}, {0x038E, 0x03A1}, {0x03A3, 0x03CE}, {0x0401, 0x040C}, {0x040E, 0x044F},
    {0x0451, 0x045C}, {0x045E, 0x0481}, {0x0490, 0x04C4}, {0x05D0, 0x05EA}, {0x0621, 0x063A},
    {0x0641, 0x064A}, {0x0905, 0x0939}, {0x0E01, 0x0E2E}, {0x1E00, 0x1E9B}, {0x1EA0, 0x1EF9},
    {0x3041, 0x3094}, {0x30A1, 0x30FA}, {0x4E00, 0x9FA5}, {0xAC00, 0xD7A3},
};

bool sp_xml_is_letter(uint32_t character) {
    for (size_t i = 0; i < SP_COUNT(xml_letters) && character >= xml_letters[i].first; i++)
        if (character <= xml_letters[i].last)
            return true;
    return false;
}

static bool xml_is_uima(sp_xml_naming naming) {
    return naming == SP_XML_UIMA_NAME || naming == SP_XML_UIMA_PATH;
}

static bool xml_fits_name(uint32_t character, bool first, sp_xml_naming naming) {
    if (sp_xml_is_letter(character))
        return true;
    if (first)
        return character == '_' && !xml_is_uima(naming);
    if (character == '.')
        return naming != SP_XML_UIMA_NAME;
    if (character == '-')
        return !xml_is_uima(naming);
    return character == '_' || (character >= '0' && character <= '9');
}

/* Reads up to eight upper-case hexadecimal digits after `_x`, and says how many there were. */
static size_t xml_escape_digits(sp_slice text, uint32_t *character) {
    size_t count = 0;
    *character = 0;
    for (; sp_xml_starts(text, "_x") && count < 8 && count + 2 < text.size; count++) {
        char digit = text.bytes[count + 2];
        if ((digit < '0' || digit > '9') && (digit < 'A' || digit > 'F'))
            break;
        *character = *character << 4 | (uint32_t)(digit <= '9' ? digit - '0' : digit - 'A' + 10);
    }
    return count;
}

/* The size of the escape that `text` starts with, or 0. */
static size_t xml_escape_size(sp_slice text, uint32_t *character) {
    size_t digits = xml_escape_digits(text, character);
    if ((digits != 4 && digits != 8) || digits + 2 == text.size || text.bytes[digits + 2] != '_')
        return 0;
    bool is_surrogate = *character >= 0xD800 && *character <= 0xDFFF;
    return is_surrogate || *character > 0x10FFFF ? 0 : digits + 3;
}

/* Whether the name starts as an escape or one of our own attributes does, so that its first
 * character must be escaped although it fits. */
static bool xml_start_is_ambiguous(sp_slice name, sp_xml_naming naming) {
    if (!xml_is_uima(naming))
        return sp_xml_starts(name, "_ref") || sp_xml_starts(name, "_json") ||
               sp_xml_starts(name, XML_EMPTY_NAME);
    if (name.size < 2 || name.bytes[0] != 'x')
        return false;
    const char *second = name.bytes + 1;
    return sp_xml_starts(name, "x_x") || !xml_fits_name(sp_utf8_next(&second), false, naming);
}

sp_slice sp_xml_escape_name(sp_vm *vm, sp_slice name, sp_xml_naming naming) {
    if (name.size == 0)
        return sp_slice_of(xml_is_uima(naming) ? "x" XML_EMPTY_NAME : XML_EMPTY_NAME);
    enum { LONGEST_ESCAPE = sizeof "x_x0010FFFF_" };
    char *spelling = sp_scratch(vm, name.size, LONGEST_ESCAPE), *out = spelling;
    bool first = true;
    for (const char *at = name.bytes, *end = at + name.size; at < end;) {
        sp_slice rest = {at, (size_t)(end - at)};
        uint32_t character = sp_utf8_next(&at), ignored;
        bool ends_prefix = character == ':' && naming == SP_XML_QUALIFIED_NAME && at < end;
        bool looks_like_escape = xml_escape_digits(rest, &ignored) >= 4;
        bool fits = xml_fits_name(character, first, naming) && !looks_like_escape &&
                    !(first && xml_start_is_ambiguous(rest, naming));
        const char *letter = first && xml_is_uima(naming) ? "x" : "";
        if (ends_prefix || fits)
            out += sp_utf8_encode(out, character);
        else
            out += snprintf(out, LONGEST_ESCAPE, "%s_x%0*X_", letter, character > 0xFFFF ? 8 : 4,
                            (unsigned)character);
        first = ends_prefix;
        naming = ends_prefix ? SP_XML_LOCAL_NAME : naming;
    }
    return (sp_slice){spelling, (size_t)(out - spelling)};
}

sp_slice sp_xml_unescape_name(sp_vm *vm, sp_slice spelling, sp_xml_naming naming) {
    if (!memchr(spelling.bytes, '_', spelling.size))
        return spelling;
    uint32_t character;
    sp_slice tail = {spelling.bytes + 1, spelling.size - 1};
    if (xml_is_uima(naming) && spelling.bytes[0] == 'x' &&
        (xml_escape_size(tail, &character) || sp_slice_is(tail, XML_EMPTY_NAME)))
        spelling = tail;
    if (sp_slice_is(spelling, XML_EMPTY_NAME))
        return sp_slice_of("");
    char *name = sp_scratch(vm, spelling.size, 1), *out = name;
    for (size_t at = 0; at < spelling.size;) {
        size_t size =
            xml_escape_size((sp_slice){spelling.bytes + at, spelling.size - at}, &character);
        if (size > 0)
            out += sp_utf8_encode(out, character);
        else
            *out++ = spelling.bytes[at];
        at += size > 0 ? size : 1;
    }
    return (sp_slice){name, (size_t)(out - name)};
}

sp_slice sp_xml_type_spelling(sp_vm *vm, sp_symbol type, const char *reserved) {
    sp_slice name = sp_xml_name(vm, type);
    return sp_name_is_reserved(name, reserved) ? sp_xml_join(vm, "", name, "_") : name;
}

sp_symbol sp_xml_type_named(sp_vm *vm, sp_slice name, const char *reserved) {
    bool marked = name.size > 0 && name.bytes[name.size - 1] == '_';
    return sp_intern(vm, name.bytes, name.size - (marked && sp_name_is_reserved(name, reserved)));
}
