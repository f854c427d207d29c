/* Lays out a message with its source line and a caret. */
#include "runtime/core/message.h"

#include "runtime/core/utf8.h"

/* The most characters of a source line that are shown. */
enum { MESSAGE_WINDOW = 160 };

static bool message_is_control(uint32_t character) {
    return (character < 0x20 && character != '\t') || (character >= 0x7F && character < 0xA0);
}

/* Terminal cells, near enough for a caret: combining accents, and East Asian and emoji blocks. */
static size_t message_width(uint32_t character) {
    static const uint32_t wide[][2] = {{0x1100, 0x115F},  {0x2E80, 0xA4CF}, {0xAC00, 0xD7A3},
                                       {0xF900, 0xFAFF},  {0xFF00, 0xFF60}, {0x1F300, 0x1FAFF},
                                       {0x20000, 0x3FFFD}};
    for (size_t i = 0; i < SP_COUNT(wide); i++)
        if (character >= wide[i][0] && character <= wide[i][1])
            return 2;
    return character < 0x300 || character > 0x36F;
}

static void message_add_excerpt(sp_buffer *out, const sp_message *message) {
    size_t before = message->column - 1;
    size_t hidden = before > MESSAGE_WINDOW * 3 / 4 ? before - MESSAGE_WINDOW / 2 : 0;
    const char *start =
        message->source + sp_utf8_skip(message->source, message->source_size, hidden);
    const char *end = message->source + message->source_size;
    const char *at = start;
    sp_buffer_add_text(out, hidden > 0 ? "..." : "");
    for (int shown = 0; at < end && shown < MESSAGE_WINDOW; shown++) {
        uint32_t character = sp_utf8_next(&at);
        sp_buffer_add_code_point(out, message_is_control(character) ? 0xFFFD : character);
    }
    sp_buffer_add_text(out, at < end ? "...\n" : "\n");
    sp_buffer_add_text(out, hidden > 0 ? "   " : "");
    for (at = start; at < end && hidden < before; hidden++) {
        uint32_t character = sp_utf8_next(&at);
        sp_buffer_add(out, character == '\t' ? "\t" : "  ", message_width(character));
    }
    sp_buffer_add_text(out, message->color ? "\033[1;32m^\033[0m\n" : "^\n");
}

/* File names need not be UTF-8, so this goes by bytes. */
static void message_add_escaped(sp_buffer *out, const char *text) {
    for (; *text; text++) {
        unsigned char byte = (unsigned char)*text;
        if (byte < 0x80 && message_is_control(byte))
            sp_buffer_format(out, "#%02X", byte);
        else
            sp_buffer_add_byte(out, *text);
    }
}

void sp_format_message(sp_buffer *out, const sp_message *message, const char *what) {
    const char *severity = message->is_warning ? "warning" : "error";
    sp_buffer_add_text(out, message->color ? "\033[1m" : "");
    message_add_escaped(out, message->file);
    if (message->line > 0)
        sp_buffer_format(out, ":%u:%u", message->line, message->column);
    if (message->color)
        sp_buffer_format(out, ": \033[%dm%s:\033[0m ", message->is_warning ? 35 : 31, severity);
    else
        sp_buffer_format(out, ": %s: ", severity);
    message_add_escaped(out, what);
    sp_buffer_add_byte(out, '\n');
    if (message->line > 0)
        message_add_excerpt(out, message);
}
