/* Takes text for the two standard streams, and writes it in order and in few pieces. */
#include "runtime/host/console.h"

#include "runtime/core/message.h"
#include "runtime/core/text/decode.h"
#include "runtime/core/text/utf8.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#define CONSOLE_QUEUE_SIZE 65536
#define CONSOLE_ERASE_LINE "\r\033[K"

int sp_write_all(int descriptor, const char *bytes, size_t size) {
    while (size > 0) {
        ssize_t count = write(descriptor, bytes, size);
        if (count >= 0) {
            bytes += count;
            size -= (size_t)count;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = descriptor, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return errno;
        }
    }
    return 0;
}

void sp_add_printable(sp_buffer *out, const char *bytes, size_t size) {
    for (size_t at = 0; at < size;) {
        sp_character next = sp_utf8_read((const uint8_t *)bytes + at, size - at);
        bool is_valid = next.state == SP_CHARACTER_VALID;
        uint32_t character = is_valid ? next.code_point : 0xFFFD;
        if (character < ' ' || (character >= 0x7F && character < 0xA0))
            character = character >= '\t' && character <= '\r' ? ' ' : 0xFFFD;
        sp_buffer_add_code_point(out, character);
        at += is_valid ? next.size : 1;
    }
}

/* A file would take the number of a closed stream, and then receive its text. What takes the number
 * here fails as the closed stream did. */
static void console_occupy_closed_streams(void) {
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

bool sp_is_terminal(int descriptor) {
    const char *terminal = getenv("TERM");
    return isatty(descriptor) && (terminal == NULL || strcmp(terminal, "dumb") != 0);
}

bool sp_wants_color(sp_color_choice choice, int descriptor) {
    if (choice != SP_COLOR_AUTO)
        return choice == SP_COLOR_ALWAYS;
    const char *no_color = getenv("NO_COLOR");
    return sp_is_terminal(descriptor) && (no_color == NULL || *no_color == '\0');
}

void sp_console_open(sp_console *console, const char *name) {
    console_occupy_closed_streams();
    *console = (sp_console){.name = name,
                            .is_terminal = sp_is_terminal(STDERR_FILENO),
                            .color = sp_wants_color(SP_COLOR_AUTO, STDERR_FILENO)};
    pthread_mutex_init(&console->lock, NULL);
}

static void console_erase_progress(sp_console *console) {
    if (console->shows_progress)
        sp_write_all(STDERR_FILENO, CONSOLE_ERASE_LINE, strlen(CONSOLE_ERASE_LINE));
    console->shows_progress = false;
}

static void console_send(sp_console *console, int descriptor, const char *bytes, size_t size) {
    if (size == 0 || console->muted)
        return;
    if (console->is_terminal && isatty(descriptor)) {
        console_erase_progress(console);
        console->in_line = bytes[size - 1] != '\n';
    }
    int error = sp_write_all(descriptor, bytes, size);
    if (console->error == 0 && (descriptor == STDOUT_FILENO || error == EPIPE))
        console->error = error;
}

static void console_send_pending(sp_console *console) {
    console_send(console, console->descriptor, console->pending.bytes, console->pending.size);
    sp_buffer_clear(&console->pending);
}

void sp_console_add(sp_console *console, int descriptor, const char *bytes, size_t size) {
    pthread_mutex_lock(&console->lock);
    if (descriptor != console->descriptor || console->pending.size + size > CONSOLE_QUEUE_SIZE)
        console_send_pending(console);
    console->descriptor = descriptor;
    if (size <= CONSOLE_QUEUE_SIZE && sp_buffer_reserve(&console->pending, size)) {
        sp_buffer_add(&console->pending, bytes, size);
    } else {
        console_send_pending(console);
        console_send(console, descriptor, bytes, size);
    }
    pthread_mutex_unlock(&console->lock);
}

int sp_console_write(sp_console *console, const char *bytes, size_t size) {
    pthread_mutex_lock(&console->lock);
    console_send_pending(console);
    console_send(console, STDOUT_FILENO, bytes, size);
    int error = console->error;
    pthread_mutex_unlock(&console->lock);
    return error;
}

int sp_console_flush(sp_console *console) {
    return sp_console_write(console, "", 0);
}

void sp_console_close(sp_console *console) {
    sp_console_flush(console);
    sp_buffer_free(&console->pending);
    pthread_mutex_destroy(&console->lock);
}

void sp_console_format(const sp_console *console, sp_buffer *out, sp_severity severity,
                       const char *place, uint64_t line, const char *what) {
    sp_message message = {.file = place,
                          .line = line,
                          .is_warning = severity == SP_SEVERITY_WARNING,
                          .color = console->color};
    sp_format_message(out, &message, what);
}

void sp_console_say(sp_console *console, sp_severity severity, const char *format, ...) {
    if (severity == SP_SEVERITY_WARNING && console->quiet)
        return;
    sp_buffer what = {0};
    sp_buffer line = {0};
    va_list arguments;
    va_start(arguments, format);
    sp_buffer_vformat(&what, format, arguments);
    va_end(arguments);
    sp_console_format(console, &line, severity, console->name, 0, sp_buffer_text(&what));
    const char *text = sp_buffer_text(&line);
    if (what.failed || line.failed) {
        text = "error: out of memory\n";
        SP_SHARED_STORE(console->lacked_memory, true);
    }
    sp_console_add(console, STDERR_FILENO, text, strlen(text));
    sp_console_flush(console);
    sp_buffer_free(&what);
    sp_buffer_free(&line);
}

void sp_console_progress(sp_console *console, const char *text) {
    if (pthread_mutex_trylock(&console->lock) != 0)
        return;
    console_erase_progress(console);
    if (*text != '\0' && !console->in_line && !console->muted && !console->quiet) {
        sp_write_all(STDERR_FILENO, text, strlen(text));
        console->shows_progress = true;
    }
    pthread_mutex_unlock(&console->lock);
}
