/* Takes the notes of all the documents of a run, and gives the type system that UIMA needs to read
 * them. A note is `TYPE FEATURE RANGE` or `TYPE - SUPERTYPE`, and they come sorted, so those about
 * one type and one feature stand together. */
#include "runtime/host/formats/uima/uima.h"

typedef struct uima_note {
    sp_slice type, feature, range;
} uima_note;

static uima_note uima_parse_note(sp_slice line) {
    uima_note note = {0};
    sp_xml_next_word(&line, &note.type);
    sp_xml_next_word(&line, &note.feature);
    sp_xml_next_word(&line, &note.range);
    return note;
}

/* Where documents disagree, any attribute can still be read as a String, and any elements as an
 * array of Strings. */
static sp_uima_range uima_merge_ranges(sp_uima_range left, sp_uima_range right) {
    sp_uima_kind kind = sp_uima_common_kind(left.kind, right.kind);
    /* Bytes are in hexadecimal, which no other range of numbers would read aright. */
    bool mixes_bytes =
        kind != SP_UIMA_BYTE && (left.kind == SP_UIMA_BYTE || right.kind == SP_UIMA_BYTE);
    if (kind != SP_UIMA_JSON && !mixes_bytes)
        return (sp_uima_range){kind, left.shape || right.shape ? SP_UIMA_ARRAY : SP_UIMA_SINGLE};
    bool has_elements = (left.kind == SP_UIMA_STRING && left.shape != SP_UIMA_SINGLE) ||
                        (right.kind == SP_UIMA_STRING && right.shape != SP_UIMA_SINGLE);
    return (sp_uima_range){SP_UIMA_STRING, has_elements ? SP_UIMA_ARRAY : SP_UIMA_SINGLE};
}

static void uima_declare_feature(sp_buffer *out, sp_slice name, sp_uima_range range) {
    sp_buffer_format(out,
                     "        <featureDescription>\n"
                     "          <name>%.*s</name>\n"
                     "          <description/>\n"
                     "          <rangeTypeName>uima.cas.",
                     SP_XML_ARGUMENT(name));
    sp_uima_add_range_name(out, range);
    sp_buffer_add_text(out, "</rangeTypeName>\n        </featureDescription>\n");
}

void sp_uima_write_type_system(const sp_slice *notes, size_t count, sp_buffer *out) {
    sp_buffer_add_text(out,
                       SP_UIMA_TYPE_SYSTEM_START "<typeSystemDescription xmlns="
                                                 "\"http://uima.apache.org/resourceSpecifier\">\n"
                                                 "  <types>\n");
    sp_uima_range range = {0};
    for (size_t i = 0; i < count; i++) {
        uima_note note = uima_parse_note(notes[i]);
        uima_note next = uima_parse_note(i + 1 < count ? notes[i + 1] : sp_slice_of(""));
        bool ends_type = !sp_slice_equal(note.type, next.type);
        range = uima_merge_ranges(range, sp_uima_range_named(note.range));
        if (!ends_type && sp_slice_equal(note.feature, next.feature))
            continue;
        /* A supertype sorts before the features, and Annotation after TOP. */
        if (sp_slice_is(note.feature, "-"))
            sp_buffer_format(out,
                             "    <typeDescription>\n"
                             "      <name>%.*s</name>\n"
                             "      <description/>\n"
                             "      <supertypeName>%.*s</supertypeName>\n"
                             "      <features>\n",
                             SP_XML_ARGUMENT(note.type), SP_XML_ARGUMENT(note.range));
        else
            uima_declare_feature(out, note.feature, range);
        if (ends_type)
            sp_buffer_add_text(out, "      </features>\n    </typeDescription>\n");
        range = (sp_uima_range){0};
    }
    sp_buffer_add_text(out, "  </types>\n</typeSystemDescription>\n");
}
