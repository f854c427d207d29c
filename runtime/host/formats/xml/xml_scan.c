/* Cuts XML into tokens, and a <Corpus> into its documents. Of
 *
 *     <?xml version="1.0"?><Corpus lang="en"><Document>a</Document><Document>b</Document></Corpus>
 *
 * everything up to the end of the <Corpus> tag becomes the header, and each <Document> a record.
 * The parser later reads the header, one record and </Corpus> as if they were a file. */
#include "runtime/host/formats/xml/xml_scan.h"

#include "runtime/host/formats/xml/xml.h"

/* The size of `text` up to the end of the first `mark` from byte `start` on, or 0. */
static size_t xml_size_through(sp_slice text, size_t start, const char *mark) {
    for (size_t at = start; at < text.size; at++) {
        const char *found = memchr(text.bytes + at, mark[0], text.size - at);
        if (!found)
            break;
        at = (size_t)(found - text.bytes);
        if (sp_xml_starts(sp_xml_after(text, at), mark))
            return at + strlen(mark);
    }
    return 0;
}

/* The size of the comment or instruction that `text` starts with: 0 if it is cut short, and 1 if
 * there is none. */
static size_t xml_comment_or_instruction_size(sp_slice text) {
    if (sp_xml_starts(text, "<!--"))
        return xml_size_through(text, strlen("<!--"), "-->");
    return sp_xml_starts(text, "<?") ? xml_size_through(text, strlen("<?"), "?>") : 1;
}

static size_t xml_doctype_size(sp_slice text) {
    bool in_subset = false;
    for (size_t at = 1, size = 1; size > 0 && at < text.size; at += size) {
        char byte = text.bytes[at];
        if (byte == '>' && !in_subset)
            return at + 1;
        in_subset = byte == '[' || (in_subset && byte != ']');
        sp_slice rest = sp_xml_after(text, at);
        size = byte == '"' || byte == '\'' ? xml_size_through(rest, 1, byte == '"' ? "\"" : "'")
                                           : xml_comment_or_instruction_size(rest);
    }
    return 0;
}

/* No tag holds a second `<`. Stopping at one keeps a tag with a missing quote or `>` from taking in
 * the documents after it. */
static sp_xml_token xml_tag_token(sp_slice text) {
    char quote = 0;
    for (size_t at = 1; at < text.size; at++) {
        char byte = text.bytes[at];
        if (byte == '<')
            return (sp_xml_token){SP_XML_TEXT, {text.bytes, at}};
        if (quote) {
            if (byte == quote)
                quote = 0;
        } else if (byte == '"' || byte == '\'') {
            quote = byte;
        } else if (byte == '>') {
            sp_xml_token_kind kind =
                text.bytes[at - 1] == '/' ? SP_XML_EMPTY_TAG : SP_XML_START_TAG;
            return (sp_xml_token){text.bytes[1] == '/' ? SP_XML_END_TAG : kind,
                                  {text.bytes, at + 1}};
        }
    }
    return (sp_xml_token){SP_XML_CUT_SHORT, text};
}

static sp_xml_token xml_token(sp_xml_token_kind kind, sp_slice text, size_t size) {
    return size > 0 ? (sp_xml_token){kind, {text.bytes, size}}
                    : (sp_xml_token){SP_XML_CUT_SHORT, text};
}

sp_xml_token sp_xml_first_token(sp_slice text) {
    size_t size = 0;
    while (size < text.size && sp_xml_is_space(text.bytes[size]))
        size++;
    if (size > 0 || text.size == 0)
        return xml_token(SP_XML_SPACE, text, size);
    if (text.bytes[0] != '<') {
        const char *tag = memchr(text.bytes, '<', text.size);
        return xml_token(SP_XML_TEXT, text, tag ? (size_t)(tag - text.bytes) : text.size);
    }
    if (sp_xml_starts(text, "<![CDATA["))
        return xml_token(SP_XML_TEXT, text, xml_size_through(text, 0, "]]>"));
    size = sp_xml_starts(text, "<!DOCTYPE") ? xml_doctype_size(text)
                                            : xml_comment_or_instruction_size(text);
    return size == 1 ? xml_tag_token(text) : xml_token(SP_XML_MISC, text, size);
}

/* What follows a token of `text`. */
static sp_slice xml_past(sp_slice text, sp_xml_token token) {
    return sp_xml_after(text, (size_t)(token.text.bytes - text.bytes) + token.text.size);
}

static bool xml_is_skipped(sp_xml_token token) {
    return token.kind == SP_XML_SPACE || token.kind == SP_XML_MISC;
}

sp_xml_token sp_xml_first_content(sp_slice text) {
    sp_xml_token token = sp_xml_first_token(text);
    while (xml_is_skipped(token))
        token = sp_xml_first_token(xml_past(text, token));
    return token;
}

sp_xml_token sp_xml_content_after(sp_slice text, sp_xml_token token) {
    return sp_xml_first_content(xml_past(text, token));
}

sp_slice sp_xml_tag_name(sp_xml_token token) {
    if (token.kind < SP_XML_START_TAG)
        return sp_slice_of("");
    sp_slice name = {token.text.bytes + 1 + (token.kind == SP_XML_END_TAG), 0};
    while (!sp_xml_is_space(name.bytes[name.size]) && name.bytes[name.size] != '/' &&
           name.bytes[name.size] != '>')
        name.size++;
    return name;
}

size_t sp_xml_declaration_size(sp_slice text) {
    sp_xml_token token = sp_xml_first_token(text);
    if (token.kind == SP_XML_SPACE)
        token = sp_xml_first_token(xml_past(text, token));
    bool found = token.kind == SP_XML_MISC && sp_xml_starts(token.text, "<?xml") &&
                 sp_xml_is_space(token.text.bytes[strlen("<?xml")]);
    return found ? text.size - xml_past(text, token).size : 0;
}

size_t sp_xml_prolog_size(sp_slice text) {
    size_t size = 0;
    for (sp_xml_token token = sp_xml_first_token(text); xml_is_skipped(token);
         token = sp_xml_first_token(xml_past(text, token)))
        if (token.kind == SP_XML_MISC)
            size = text.size - xml_past(text, token).size;
    bool ends_line = size > 0 && sp_find_line_end(text.bytes, size, text.size) == size;
    return ends_line ? sp_past_line_end(text.bytes, size, text.size) : size;
}

bool sp_xml_has_root(sp_slice text) {
    sp_xml_token token = sp_xml_first_content(text);
    if (token.kind != SP_XML_START_TAG && token.kind != SP_XML_EMPTY_TAG)
        return false;
    for (size_t depth = token.kind == SP_XML_START_TAG; depth > 0;) {
        token = sp_xml_first_token(xml_past(text, token));
        if (token.kind == SP_XML_CUT_SHORT)
            return true;
        depth += token.kind == SP_XML_START_TAG;
        depth -= token.kind == SP_XML_END_TAG;
    }
    return sp_xml_content_after(text, token).text.size == 0;
}

/* The token `*at` bytes into the window, which it moves past, reading more as needed. */
static sp_xml_token xml_read_token(sp_input *input, size_t *at) {
    sp_xml_token token;
    bool more = true;
    do {
        sp_slice window = input->size > 0 ? (sp_slice){input->bytes, input->size} : sp_slice_of("");
        token = sp_xml_first_token(sp_xml_after(window, *at));
        if (!more)
            break;
        more = token.kind == SP_XML_CUT_SHORT && sp_input_more(input);
    } while (token.kind == SP_XML_CUT_SHORT);
    *at += token.text.size;
    return token;
}

static sp_xml_token xml_read_content(sp_input *input, size_t *at) {
    sp_xml_token token = xml_read_token(input, at);
    while (xml_is_skipped(token))
        token = xml_read_token(input, at);
    return token;
}

static bool xml_opens(sp_xml_token token, const char *name) {
    return token.kind != SP_XML_END_TAG && sp_slice_is(sp_xml_tag_name(token), name);
}

static bool xml_closes(sp_xml_token token, const char *name) {
    return token.kind == SP_XML_END_TAG && sp_slice_is(sp_xml_tag_name(token), name);
}

/* Makes all before the first document the header, if the root holds documents or nothing. */
static bool xml_enter_corpus(sp_input *input, const sp_xml_collection *names) {
    size_t size = 0;
    sp_xml_token token = xml_read_content(input, &size);
    if (token.kind != SP_XML_START_TAG || !xml_opens(token, names->root))
        return false;
    for (size_t at = size;; size = at) {
        token = xml_read_content(input, &at);
        if (xml_opens(token, names->member) || xml_closes(token, names->root))
            break;
        if (!names->has_preamble || token.kind == SP_XML_CUT_SHORT)
            return false;
    }
    sp_buffer_add(&input->preamble, input->bytes, size);
    if (input->preamble.failed)
        sp_input_fail(input, "out of memory");
    sp_input_skip(input, size);
    return true;
}

/* Tallies the comments and instructions that start the text. */
static void xml_tally_misc(sp_input *input, sp_slice text) {
    input->left_out.what = SP_XML_MISC_LEFT_OUT;
    for (sp_xml_token token = sp_xml_first_token(text); xml_is_skipped(token);
         token = sp_xml_first_token(xml_past(text, token)))
        input->left_out.count += token.kind == SP_XML_MISC;
}

static void xml_leave_corpus(sp_input *input, const char *root, sp_xml_token last, size_t size) {
    if (last.kind == SP_XML_CUT_SHORT) {
        sp_input_skip(input, size);
        sp_input_fail(input, "the input ends before </%s>", root);
        return;
    }
    sp_slice header = {input->preamble.bytes, input->preamble.size};
    bool had_documents = input->state > 1;
    if (!had_documents)
        xml_tally_misc(input, sp_xml_after(header, sp_xml_declaration_size(header)));
    xml_tally_misc(input, (sp_slice){input->bytes, size});
    sp_input_skip(input, size);
    size = 0;
    if (xml_read_content(input, &size).text.size > 0)
        sp_input_fail(input, "nothing may follow </%s>", root);
    else
        xml_tally_misc(input, (sp_slice){input->bytes, size});
}

/* A document with no end tag ends where the next begins, so that the next can still be read. */
static bool xml_split_corpus(sp_input *input, const sp_xml_collection *names) {
    size_t size = 0;
    for (; xml_read_token(input, &size).kind == SP_XML_SPACE; size = 0)
        sp_input_skip(input, size);
    size = 0;
    sp_xml_token token = xml_read_content(input, &size);
    if (token.text.size == 0 || xml_closes(token, names->root)) {
        xml_leave_corpus(input, names->root, token, size);
        return false;
    }
    bool ended = token.kind == SP_XML_EMPTY_TAG;
    for (size_t at = size; !ended;) {
        token = xml_read_token(input, &at);
        if (xml_opens(token, names->member) || xml_closes(token, names->root))
            break;
        /* Instructions before the next document belong to it. */
        size = xml_is_skipped(token) ? size : at;
        ended = token.kind == SP_XML_CUT_SHORT || xml_closes(token, names->member);
    }
    sp_input_take(input, size);
    return true;
}

bool sp_xml_split_collection(sp_input *input, const sp_xml_collection *collection) {
    bool is_first = input->state++ == 0;
    if (is_first ? xml_enter_corpus(input, collection) : input->preamble.size > 0)
        return xml_split_corpus(input, collection);
    if (is_first) {
        sp_input_read_all(input);
        sp_input_take(input, input->size);
    }
    return is_first;
}

bool sp_xml_split(sp_input *input, SP_UNUSED const sp_format_options *options) {
    static const sp_xml_collection corpus = {.root = SP_XML_CORPUS, .member = SP_XML_DOCUMENT};
    return sp_xml_split_collection(input, &corpus);
}
