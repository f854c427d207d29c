/* The functions behind spaniel_annotator.h, which templates/c/library.c.in puts in a table. */
#ifndef SPANIEL_EMBED_SESSION_H
#define SPANIEL_EMBED_SESSION_H

#include "runtime/core/program.h"
#include "runtime/embed/spaniel_annotator.h"

SP_API spaniel_session *sp_session_open(const spaniel_annotator *annotator,
                                        const sp_program *program, int version,
                                        const spaniel_options *options);
/* The first document warns of names in patterns that neither it nor the program has. */
SP_API const spaniel_result *sp_session_annotate(spaniel_session *handle,
                                                 const spaniel_document *input);
SP_API void sp_session_interrupt(spaniel_session *handle);
SP_API void sp_session_close(spaniel_session *handle);

#endif
