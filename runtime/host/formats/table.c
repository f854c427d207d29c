/* The list of all formats. To add one, define its sp_format beside its code and name it here.
 *
 * Nothing else may be defined in this file. A program built with --formats defines sp_formats
 * itself, so that neither this file nor the code of the other formats is linked or emitted. */
#include "runtime/host/formats/format.h"

extern const sp_format sp_text_format;
extern const sp_format sp_lines_format;
extern const sp_format sp_jsonl_format;
extern const sp_format sp_csv_format;
extern const sp_format sp_tsv_format;
extern const sp_format sp_xml_format;
extern const sp_format sp_xcas_format;
extern const sp_format sp_xmi_format;
extern const sp_format sp_brat_format;
extern const sp_format sp_conllu_format;
extern const sp_format sp_iob_format;
extern const sp_format sp_ptb_format;
extern const sp_format sp_labelstudio_format;
extern const sp_format sp_i2b2_format;
extern const sp_format sp_gate_format;
extern const sp_format sp_bioc_format;
extern const sp_format sp_html_format;
extern const sp_format sp_matches_format;
extern const sp_format sp_redact_format;
extern const sp_format sp_gzip_format;

const sp_format *const sp_formats[] = {
    &sp_text_format,        &sp_lines_format,
    &sp_jsonl_format,       &sp_csv_format,
    &sp_tsv_format,         &sp_xml_format,
    &sp_xcas_format,        &sp_xmi_format,
    &sp_brat_format,        &sp_conllu_format,
    &sp_iob_format,         &sp_ptb_format,
    &sp_labelstudio_format, &sp_i2b2_format,
    &sp_gate_format,        &sp_bioc_format,
    &sp_html_format,        &sp_matches_format,
    &sp_redact_format,      &sp_gzip_format,
    &sp_none_format,        NULL,
};
