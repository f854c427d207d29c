/* A quick look at XML that needs no parser: where its tags, comments and prolog end. It checks
 * nothing, and leaves malformed XML for the parser to report. */
#ifndef SPANIEL_FORMATS_XML_SCAN_H
#define SPANIEL_FORMATS_XML_SCAN_H

#include "runtime/host/formats/xml/xml_text.h"

typedef enum sp_xml_token_kind {
    SP_XML_CUT_SHORT, /* Nothing is left, or the markup goes on past the end. */
    SP_XML_SPACE,
    SP_XML_MISC, /* As XML's grammar calls a comment or an instruction; here a DOCTYPE too. */
    SP_XML_TEXT,
    SP_XML_START_TAG,
    SP_XML_END_TAG,
    SP_XML_EMPTY_TAG
} sp_xml_token_kind;

typedef struct sp_xml_token {
    sp_xml_token_kind kind;
    sp_slice text;
} sp_xml_token;

/* The token that `text` starts with. */
SP_API sp_xml_token sp_xml_first_token(sp_slice text);
/* The same, after any white space and SP_XML_MISC. */
SP_API sp_xml_token sp_xml_first_content(sp_slice text);
/* The same, after a token of `text`. */
SP_API sp_xml_token sp_xml_content_after(sp_slice text, sp_xml_token token);
/* The name in a tag; empty for any other token. */
SP_API sp_slice sp_xml_tag_name(sp_xml_token token);

/* The size of the XML declaration with the white space before it; 0 if there is none. */
SP_API size_t sp_xml_declaration_size(sp_slice text);
/* The size of the prolog, which is all the SP_XML_MISC at the start, with the line end after it. */
SP_API size_t sp_xml_prolog_size(sp_slice text);
/* Whether the text is one element, or the start of one, with no content outside it. */
SP_API bool sp_xml_has_root(sp_slice text);

/* Whether the text starts with a declaration of that version. */
SP_API bool sp_xml_is_version_1_1(sp_slice text);
/* A copy in scratch memory, with references to control characters replaced as in the output. */
SP_API sp_slice sp_xml_without_controls(sp_document *document, sp_slice text);

#endif
