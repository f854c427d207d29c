/* Converts the encodings that are not built in, with the system's iconv. A platform that has no
 * iconv compiles this file with -DSPANIEL_NO_ICONV. */
#include "runtime/core/text/decoder/decoder.h"

#include <ctype.h>
#include <errno.h>

#ifdef SPANIEL_NO_ICONV
/* Stand-ins that are never called, since iconv_is_usable is false. */
#define iconv_t void *
#define iconv_open(to, from) ((void)(from), NULL)
#define iconv_close(converter) (void)0
static size_t iconv(SP_UNUSED iconv_t converter, ...) {
    return 0;
}
#else
#include <iconv.h>
#endif
#ifdef __GLIBC__
#include <elf.h>
#include <sys/auxv.h>
#endif

/* iconv gives UTF-32, since only then does it refuse numbers that are no characters. glibc converts
 * about 8,000 characters at a time, and repeats that work if the output has less room. */
#define ICONV_TARGET "UTF-32LE"
#define ICONV_CHUNK_SIZE 32768
#define ICONV_YEN_SIGN 0xA5
#define ICONV_OVERLINE 0x203E

/* glibc loads each encoding as a shared module. A static binary would load modules that were built
 * for another glibc than its own, which can crash, so it does without. It is known by having no
 * dynamic loader in its program headers. */
static bool iconv_is_usable(void) {
#if defined(SPANIEL_NO_ICONV)
    return false;
#elif defined(__GLIBC__)
    const Elf64_Phdr *headers = (const void *)getauxval(AT_PHDR);
    for (size_t i = 0; i < getauxval(AT_PHNUM); i++)
        if (headers[i].p_type == PT_INTERP)
            return true;
    return false;
#else
    return true;
#endif
}

/* iconv takes an empty name for the locale's encoding, and `//IGNORE` for leave to drop text. */
static bool iconv_is_plain_name(const char *name) {
    for (const char *at = name; *at != '\0'; at++)
        if (!isalnum((unsigned char)*at) && strchr("-_.:", *at) == NULL)
            return false;
    return isalnum((unsigned char)name[0]) != 0;
}

/* Python writes `euc_kr` where iconv has `EUC-KR`, so hyphens are tried for underscores. */
static void *iconv_open_named(const char *name) {
    iconv_t converter = iconv_open(ICONV_TARGET, name);
    if ((intptr_t)converter == -1) {
        char respelt[SP_ENCODING_NAME_SIZE] = "";
        for (size_t i = 0; name[i] != '\0'; i++)
            respelt[i] = name[i] == '_' ? '-' : name[i];
        converter = iconv_open(ICONV_TARGET, respelt);
    }
    return (intptr_t)converter != -1 ? converter : NULL;
}

/* Whether the converter reads Shift_JIS by the letter of its standard, where the bytes of `\` and
 * `~` are a yen sign and an overline. Windows, Java, Python and web browsers read them as ASCII,
 * and so must we, or no escape in the file would work. */
static bool iconv_is_strict_shift_jis(iconv_t converter) {
    /* The last two bytes are a hiragana A, U+3042. */
    char probe[] = "\\~\x82\xA0";
    static const char strict[12] = "\xA5\0\0\0\x3E\x20\0\0\x42\x30\0";
    char result[sizeof strict] = "";
    char *in = probe;
    char *out = result;
    size_t in_size = strlen(probe);
    size_t room = sizeof result;
    iconv(converter, &in, &in_size, &out, &room);
    iconv(converter, NULL, NULL, NULL, NULL);
    return memcmp(result, strict, sizeof strict) == 0;
}

bool sp_iconv_open(sp_decoder *decoder) {
    if (iconv_is_usable() && iconv_is_plain_name(decoder->name))
        decoder->converter = iconv_open_named(decoder->name);
    if (decoder->converter == NULL)
        return false;
    decoder->restores_ascii = iconv_is_strict_shift_jis(decoder->converter);
    return true;
}

/* Converts until a chunk is full, and gives an error number or 0. With no input, it flushes. */
static int iconv_step(sp_decoder *decoder, char **in, size_t *in_size, sp_buffer *out) {
    char chunk[ICONV_CHUNK_SIZE];
    char *end = chunk;
    size_t room = sizeof chunk;
    int error = iconv(decoder->converter, in, in_size, &end, &room) == (size_t)-1 ? errno : 0;
    for (const char *at = chunk; at < end && sp_buffer_reserve(out, 4); at += 4) {
        uint32_t character = sp_read_character(SP_ENCODING_UTF32_LE, at, 4).code_point;
        if (decoder->restores_ascii && character == ICONV_YEN_SIGN)
            character = '\\';
        else if (decoder->restores_ascii && character == ICONV_OVERLINE)
            character = '~';
        out->size += sp_utf8_encode(out->bytes + out->size, character);
    }
    return error;
}

int sp_iconv_convert(sp_decoder *decoder, sp_slice *in, sp_buffer *out) {
    char *at = (char *)in->bytes;
    int error = E2BIG;
    while (error == E2BIG)
        error = iconv_step(decoder, &at, &in->size, out);
    in->bytes = at;
    if (error == 0)
        return SP_CHARACTER_VALID;
    return error == EINVAL ? SP_CHARACTER_CUT : SP_CHARACTER_INVALID;
}

void sp_iconv_flush(sp_decoder *decoder, sp_buffer *out) {
    iconv_step(decoder, NULL, NULL, out);
}

void sp_decoder_close(sp_decoder *decoder) {
    if (decoder->converter != NULL)
        iconv_close(decoder->converter);
    decoder->converter = NULL;
}

void sp_describe_encodings(sp_buffer *out) {
    if (iconv_is_usable()) {
        sp_buffer_add_text(out, "any name that `iconv -l` lists");
        return;
    }
    sp_buffer_add_text(out, "one of ");
    sp_list_encodings(out);
    sp_buffer_add_text(out, " (this binary is static or was built without iconv, so convert any "
                            "other with iconv -t UTF-8)");
}
