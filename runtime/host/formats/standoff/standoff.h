/* What the readers of standoff XML share. Such a file holds a text, and apart from it a list of
 * annotations that point into the text. Each reader walks the tree of its record. */
#ifndef SPANIEL_FORMATS_STANDOFF_H
#define SPANIEL_FORMATS_STANDOFF_H

#include "runtime/host/formats/corpus/words.h"
#include "runtime/host/formats/shared/offsets.h"
#include "runtime/host/formats/xml/xml.h"
#include "runtime/host/formats/xml/xml_parse.h"

/* `element` itself if it has the name, or else the next sibling that has; NULL if none has. */
SP_API const sp_xml_element *sp_element_named(const sp_vm *vm, const sp_xml_element *element,
                                              const char *name);

/* Steps through the children with the name, from `*child` = NULL. */
SP_API bool sp_next_child(const sp_vm *vm, const sp_xml_element *parent, const char *name,
                          const sp_xml_element **child);

/* The first child with the name, and the value of an attribute. Each fails if there is none. */
SP_API const sp_xml_element *sp_element_need_child(sp_document *document,
                                                   const sp_xml_element *parent, const char *name);
SP_API const char *sp_element_need_attribute(sp_document *document, const sp_xml_element *element,
                                             const char *name);
/* Fails unless the root has the name. */
SP_API void sp_element_need_root(sp_document *document, const sp_xml_element *root,
                                 const char *name);
/* Counts the children whose names are not among `known`, which has spaces between them. */
SP_API void sp_element_tally_unknown(sp_document *document, const sp_xml_element *parent,
                                     const char *known);

/* Sets a field from the input. One that is set several times becomes a sequence. */
SP_API void sp_element_set_field(sp_vm *vm, sp_span *span, sp_slice name, sp_value value);
SP_API sp_value sp_element_string(sp_vm *vm, sp_slice text);

#endif
