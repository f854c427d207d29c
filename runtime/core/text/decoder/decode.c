/* Takes the bytes of a file, a piece at a time, and gives valid UTF-8.
 *
 * The first of these that applies settles the encoding: a byte order mark, the name that the user
 * gave, a declaration in the file, and the look of UTF-16 or UTF-32. With none of them, each piece
 * is taken for UTF-8 if it is valid. If it is not, the file is either UTF-8 with a few stray bytes
 * or Windows-1252, and the valid and invalid sequences so far vote on which.
 *
 * A piece may end inside a character. If `café` in UTF-8 comes as 63 61 66 C3 and then A9, the
 * first call gives `caf` and holds C3 back, and the second puts C3 before A9 and gives `é`. */
#include "runtime/core/text/decoder/decoder.h"
#include "runtime/core/text/lines.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>

/* In the vote on UTF-8, one valid multibyte sequence outweighs this many invalid ones. */
#define DECODE_WEIGHT_OF_VALID 8
/* The longest byte order mark. */
#define DECODE_MARK_SIZE 4
#define DECODE_UTF8_MARK "\xEF\xBB\xBF"
#define DECODE_REPLACEMENT_CHARACTER 0xFFFDU

/* Takes the last `size` bytes off the text, to put them before the next piece. */
static void decode_hold(sp_decoder *decoder, sp_buffer *text, size_t size) {
    text->size -= size;
    memcpy(decoder->held, text->bytes + text->size, size);
    decoder->held_size = (uint8_t)size;
}

static void decode_release(sp_decoder *decoder, sp_buffer *text, size_t start) {
    if (decoder->held_size == 0 || !sp_buffer_reserve(text, decoder->held_size))
        return;
    memmove(text->bytes + start + decoder->held_size, text->bytes + start, text->size - start);
    memcpy(text->bytes + start, decoder->held, decoder->held_size);
    text->size += decoder->held_size;
    decoder->held_size = 0;
}

static void decode_remove(sp_buffer *text, size_t start, size_t size) {
    text->size -= size;
    memmove(text->bytes + start, text->bytes + start + size, text->size - start);
}

/* Windows-1252 is valid UTF-8 by accident where a word ends in an accented letter and punctuation
 * follows, as in `CAFÉ”`. */
static bool decode_is_valid_by_accident(const char *bytes, size_t at, size_t size) {
    uint8_t lead = (uint8_t)bytes[at];
    if (at == 0 || !isalpha(bytes[at - 1] & 0x7F) || (uint8_t)bytes[at - 1] >= 0x80 ||
        lead <= 0xC5 || lead == 0xE2)
        return false;
    for (size_t i = 1; i < size; i++)
        if (strchr("\x85\x92\x93\x94\x96\x97\x99\xA0\xAB\xAE\xBB", bytes[at + i]) == NULL)
            return false;
    return true;
}

/* The encoding of a piece that may not be UTF-8, from all that the file has shown so far. */
static sp_encoding decode_vote(sp_decoder *decoder, const char *bytes, size_t size, bool last) {
    uint64_t valid = 0;
    uint64_t invalid = 0;
    for (size_t at = 0; at < size;) {
        sp_character character = sp_read_character(SP_ENCODING_UTF8, bytes + at, size - at);
        if (character.state == SP_CHARACTER_VALID)
            valid += character.size > 1 && !decode_is_valid_by_accident(bytes, at, character.size);
        else
            invalid += character.state == SP_CHARACTER_INVALID || last;
        at += character.size;
    }
    decoder->valid_utf8 += valid;
    decoder->invalid_utf8 += invalid;
    if (decoder->valid_utf8 * DECODE_WEIGHT_OF_VALID >= decoder->invalid_utf8 ||
        (valid > 0 && invalid == 0))
        return SP_ENCODING_UTF8;
    decoder->guessed = true;
    return SP_ENCODING_WINDOWS_1252;
}

/* As sp_iconv_convert, for a built-in encoding. */
static int decode_convert_built_in(sp_encoding encoding, sp_slice *in, sp_buffer *out) {
    while (in->size > 0 && sp_buffer_reserve(out, 4)) {
        sp_character character = sp_read_character(encoding, in->bytes, in->size);
        if (character.state != SP_CHARACTER_VALID)
            return character.state;
        out->size += sp_utf8_encode(out->bytes + out->size, character.code_point);
        *in = (sp_slice){in->bytes + character.size, in->size - character.size};
    }
    return SP_CHARACTER_VALID;
}

/* The size of the invalid or cut sequence at the start of `in`. iconv does not tell that of an
 * invalid one, so it tries again after one byte. */
static size_t decode_stray_size(sp_encoding encoding, int state, sp_slice in) {
    if (encoding != SP_ENCODING_ICONV)
        return sp_read_character(encoding, in.bytes, in.size).size;
    return state == SP_CHARACTER_CUT || in.size == 0 ? in.size : 1;
}

/* Puts `converted` in the place of the piece, and frees it. */
static void decode_replace_piece(sp_buffer *text, size_t start, sp_buffer *converted) {
    if (start == 0) {
        sp_buffer_free(text);
        *text = *converted;
        return;
    }
    text->size = start;
    sp_buffer_add(text, converted->bytes, converted->size);
    text->failed |= converted->failed;
    sp_buffer_free(converted);
}

static void decode_convert(sp_decoder *decoder, sp_encoding encoding, sp_buffer *text, size_t start,
                           bool last) {
    const char *piece = text->bytes + start;
    sp_slice in = {piece, text->size - start};
    sp_buffer out = {0};
    sp_buffer_reserve(&out, in.size);
    size_t first_stray = SIZE_MAX; /* Its offset in `out`, if this piece has the file's first. */
    for (;;) {
        int state = encoding == SP_ENCODING_ICONV ? sp_iconv_convert(decoder, &in, &out)
                                                  : decode_convert_built_in(encoding, &in, &out);
        if (state == SP_CHARACTER_VALID)
            break;
        if (state == SP_CHARACTER_CUT && !last && in.size <= sizeof decoder->held) {
            decode_hold(decoder, text, in.size);
            break;
        }
        if (decoder->strays++ == 0) {
            first_stray = out.size;
            decoder->first_stray_byte = decoder->offset + (size_t)(in.bytes - piece) + 1;
        }
        sp_buffer_add_code_point(&out, DECODE_REPLACEMENT_CHARACTER);
        size_t size = decode_stray_size(encoding, state, in);
        in = (sp_slice){in.bytes + size, in.size - size};
    }
    /* GB18030 and UTF-7 have byte order marks of their own, which iconv passes on. */
    bool has_mark = encoding == SP_ENCODING_ICONV && decoder->offset == 0 &&
                    out.size >= strlen(DECODE_UTF8_MARK) &&
                    memcmp(out.bytes, DECODE_UTF8_MARK, strlen(DECODE_UTF8_MARK)) == 0;
    decoder->offset += text->size - start;
    decode_replace_piece(text, start, &out);
    if (text->failed)
        return;
    if (first_stray != SIZE_MAX)
        decoder->first_stray_line =
            decoder->lines_before + sp_count_lines(text->bytes, start + first_stray) + 1;
    if (has_mark)
        decode_remove(text, start, strlen(DECODE_UTF8_MARK));
}

/* Whether the piece is valid UTF-8, but perhaps for a last character that is then held back. */
static bool decode_accept(sp_decoder *decoder, sp_buffer *text, size_t start, bool last) {
    uint64_t multibyte_count;
    size_t end = start + sp_utf8_scan(text->bytes + start, text->size - start, &multibyte_count);
    if (end < text->size) {
        sp_character rest =
            sp_read_character(SP_ENCODING_UTF8, text->bytes + end, text->size - end);
        if (last || rest.state != SP_CHARACTER_CUT)
            return false;
        decode_hold(decoder, text, rest.size);
    }
    decoder->valid_utf8 += multibyte_count;
    decoder->offset += end - start;
    return true;
}

bool sp_decoder_lacks_encoding(const sp_decoder *decoder) {
    return decoder->name[0] != '\0' && decoder->encoding == SP_ENCODING_UNKNOWN;
}

static void decode_choose(sp_decoder *decoder, const char *name) {
    decoder->encoding = sp_encoding_named(name, strlen(name));
    if (decoder->encoding != SP_ENCODING_UNKNOWN)
        return;
    snprintf(decoder->name, sizeof decoder->name, "%s", name);
    if (sp_iconv_open(decoder))
        decoder->encoding = SP_ENCODING_ICONV;
}

/* False if it is too early to tell what the file is, or if it is no text. */
static bool decode_start(sp_decoder *decoder, sp_buffer *text, size_t start, bool last) {
    sp_slice piece = {text->bytes + start, text->size - start};
    char declared[SP_ENCODING_NAME_SIZE] = "";
    /* A short line from a terminal or a pipe is not made to wait. */
    bool is_enough = piece.size >= DECODE_MARK_SIZE || piece.bytes[piece.size - 1] == '\n';
    if (decoder->find_declaration != NULL && is_enough && decoder->named == NULL)
        is_enough = decoder->find_declaration(piece, declared);
    if (!is_enough && !last && piece.size <= sizeof decoder->held) {
        decode_hold(decoder, text, piece.size);
        return false;
    }
    decoder->started = true;
    decoder->offset = sp_sniff_signature(decoder, piece.bytes, piece.size);
    if (decoder->offset > 0) {
        decode_remove(text, start, decoder->offset);
    } else if (decoder->refusal == NULL) {
        if (decoder->named != NULL || declared[0] != '\0')
            decode_choose(decoder, decoder->named != NULL ? decoder->named : declared);
        sp_sniff_content(decoder, piece.bytes, piece.size, last);
    }
    return decoder->refusal == NULL;
}

static void decode_piece(sp_decoder *decoder, sp_buffer *text, size_t start, bool last) {
    sp_encoding encoding = decoder->encoding;
    if (sp_decoder_lacks_encoding(decoder)) {
        /* ISO-2022 passes for UTF-8, but for its escapes. */
        if (memchr(text->bytes + start, '\033', text->size - start) != NULL ||
            !decode_accept(decoder, text, start, last))
            decoder->refusal = "in an unknown encoding";
        return;
    }
    bool may_be_utf8 = encoding == SP_ENCODING_UTF8 || encoding == SP_ENCODING_UNKNOWN;
    if (may_be_utf8 && !decoder->guessed && decode_accept(decoder, text, start, last))
        return;
    if (encoding == SP_ENCODING_UNKNOWN)
        encoding = decode_vote(decoder, text->bytes + start, text->size - start, last);
    decode_convert(decoder, encoding, text, start, last);
}

bool sp_decode(sp_decoder *decoder, sp_buffer *text, size_t start, bool last) {
    decode_release(decoder, text, start);
    if (text->size > start && !text->failed &&
        (decoder->started || decode_start(decoder, text, start, last)))
        decode_piece(decoder, text, start, last);
    if (last && decoder->converter != NULL) {
        sp_iconv_flush(decoder, text);
        sp_decoder_close(decoder);
    }
    return decoder->refusal == NULL && !text->failed;
}

bool sp_decode_sample(const char *named, sp_buffer *sample) {
    sp_decoder decoder = {.named = named};
    bool is_text = sp_decode(&decoder, sample, 0, false);
    sp_decoder_close(&decoder);
    return is_text;
}

bool sp_encoding_exists(const char *name) {
    sp_decoder decoder = {0};
    decode_choose(&decoder, name);
    sp_decoder_close(&decoder);
    return decoder.encoding != SP_ENCODING_UNKNOWN;
}

static void decode_explain_strays(const sp_decoder *decoder, sp_buffer *out) {
    bool is_built_in = decoder->encoding != SP_ENCODING_ICONV;
    sp_buffer_format(out, "bytes that are not %s were read as U+FFFD in %" PRIu64 " place%s",
                     is_built_in ? sp_encoding_name(decoder->encoding) : decoder->name,
                     decoder->strays, decoder->strays == 1 ? "," : "s, the first");
    sp_buffer_format(out, " on line %" PRIu64 " (byte %" PRIu64 " of the file)",
                     decoder->first_stray_line, decoder->first_stray_byte);
}

bool sp_decoder_explain(const sp_decoder *decoder, sp_buffer *out) {
    if (sp_decoder_lacks_encoding(decoder) && decoder->refusal != NULL) {
        sp_buffer_format(out, "cannot read the encoding '%s'; it must be ", decoder->name);
        sp_describe_encodings(out);
    } else if (sp_decoder_lacks_encoding(decoder)) {
        sp_buffer_format(out, "the encoding '%s' is not known here, so this was read as UTF-8",
                         decoder->name);
    } else if (decoder->refusal != NULL) {
        sp_buffer_format(out, "this is %s, not text", decoder->refusal);
        return true;
    } else if (!decoder->guessed && decoder->strays == 0) {
        return false;
    }
    if (decoder->guessed)
        sp_buffer_format(out, "this is not UTF-8, so it was read as Windows-1252%s",
                         decoder->strays > 0 ? " in part; " : "");
    if (decoder->strays > 0)
        decode_explain_strays(decoder, out);
    return true;
}
