/* Writes indented lines of C, and keeps track of the place in the source that they stand for. */
#include "codegen/lower/walker.h"

#include "codegen/emit/text.h"
#include "frontend/source.h"

static bool is_silent(const walker *w) {
    return w->purpose != WALK_TO_WRITE;
}

const char *code_text(walker *w, const char *format, ...) {
    if (is_silent(w))
        return "";
    va_list arguments;
    va_start(arguments, format);
    const char *text = arena_vformat(w->memory, format, arguments);
    va_end(arguments);
    return text;
}

const char *code_list(walker *w, const char *const *texts, size_t count) {
    size_t mark = code_mark(w);
    for (size_t i = 0; i < count && !is_silent(w); i++)
        sp_buffer_format(w->whole->body, ", %s", texts[i]);
    return code_cut(w, mark);
}

static sp_buffer *start_line(walker *w) {
    for (int i = 0; i < w->indent; i++)
        sp_buffer_add_text(w->whole->body, "    ");
    return w->whole->body;
}

void code_line(walker *w, const char *format, ...) {
    w->weight += (size_t)w->indent;
    w->statements += *format != '}';
    if (is_silent(w))
        return;
    va_list arguments;
    va_start(arguments, format);
    sp_buffer_add_text(start_line(w), arena_vformat(w->memory, format, arguments));
    va_end(arguments);
    sp_buffer_add_byte(w->whole->body, '\n');
}

void code_open(walker *w, const char *format, ...) {
    if (!is_silent(w)) {
        va_list arguments;
        va_start(arguments, format);
        sp_buffer_add_text(start_line(w), arena_vformat(w->memory, format, arguments));
        va_end(arguments);
        sp_buffer_add_text(w->whole->body, " {\n");
    }
    w->weight += (size_t)w->indent++;
}

void code_close(walker *w) {
    w->indent--;
    code_line(w, "}");
}

void code_quote(walker *w, position at) {
    if (is_silent(w))
        return;
    location found = source_locate(at);
    if (found.text == w->quoted)
        return;
    w->quoted = found.text;
    sp_buffer_format(start_line(w), "/* %u: ", found.line);
    text_add_comment(w->whole->body, found.text, found.size);
    sp_buffer_add_text(w->whole->body, " */\n");
}

size_t code_mark(const walker *w) {
    return w->whole->body->size;
}

const char *code_cut(walker *w, size_t mark) {
    sp_buffer *body = w->whole->body;
    if (body->size == mark)
        return "";
    const char *lines = arena_copy(w->memory, body->bytes + mark, body->size - mark);
    body->size = mark;
    return lines;
}

void code_paste(walker *w, const char *lines) {
    sp_buffer_add_text(w->whole->body, lines);
}

const char *code_name(walker *w, const char *prefix, size_t size) {
    w->frame_size += size;
    return code_text(w, "%s%u", prefix, ++w->names);
}

const char *code_hold(walker *w) {
    size_t index = w->held++;
    if (w->held > w->most_held)
        w->most_held = w->held;
    return code_text(w, "roots.held[%zu]", index);
}

void code_at(walker *w, position at) {
    w->at = at;
    w->site = SIZE_MAX;
    w->site_is_stored = false;
}

size_t code_site(walker *w) {
    if (is_silent(w))
        return 0;
    if (w->site == SIZE_MAX)
        w->site = sites_add(&w->whole->unit->sites, w->at, w->instance->procedure);
    return w->site;
}

void code_store_site(walker *w) {
    w->runtime_calls++;
    if (!w->site_is_stored) {
        code_line(w, "SP_AT(%zu);", code_site(w));
        w->statements--; /* It counts as part of the call. */
    }
    w->site_is_stored = true;
}

void code_safe_point(walker *w, const char *macro) {
    code_line(w, "%s(%zu);", macro, code_site(w));
    w->whole->unit->has_safe_points |= w->purpose == WALK_TO_WRITE;
}

void walker_warn(walker *w, const char *format, ...) {
    if (w->purpose != WALK_TO_WARN)
        return;
    va_list arguments;
    va_start(arguments, format);
    const char *message = arena_vformat(w->memory, format, arguments);
    va_end(arguments);
    diagnose_warning(w->whole->unit->report, w->at, "%s", message);
}
