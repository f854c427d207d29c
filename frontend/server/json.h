/* Picks values out of a JSON message that has been checked, and writes strings. A value is the
 * slice of text that spells it, and a missing value is an empty slice. */
#ifndef SPANIEL_SERVER_JSON_H
#define SPANIEL_SERVER_JSON_H

#include "frontend/arena.h"

typedef LIST(sp_slice) json_slices;

/* What keeps the text from being one JSON value, or NULL. */
const char *json_problem(sp_slice text);

/* Follows keys that are joined with dots, as in "range.start.line". */
sp_slice json_get(sp_slice object, const char *path);
/* The list is empty if the value is no array. */
json_slices json_elements(arena *memory, sp_slice array);
/* The text of a string, with a final NUL. Its `bytes` are NULL if the value is no string. */
sp_slice json_text(arena *memory, sp_slice string);
/* False unless the value is an integer from 0 up. A very large one is taken as UINT32_MAX. */
bool json_unsigned(sp_slice value, uint32_t *count);

/* Each adds a string. Bytes that are not UTF-8 become U+FFFD. */
void json_add_bytes(sp_buffer *out, const char *bytes, size_t size);
void json_add_text(sp_buffer *out, const char *text);
/* Adds the comma before an element, unless the element is the first of its array or object. */
void json_separate(sp_buffer *out);

#endif
