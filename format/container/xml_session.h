/* libxml2 keeps its error handlers and its last error in globals of each thread, which the rest of
 * the process uses too. A session borrows them, and puts them back. */
#ifndef FORMAT_CONTAINER_XML_SESSION_H
#define FORMAT_CONTAINER_XML_SESSION_H

#include "format/jscc.h"

#include <libxml/parser.h>

typedef struct xml_session {
    /* The first error that libxml2 raised, with JSCC_ERROR_DAMAGED or JSCC_ERROR_MEMORY. */
    jscc_status status;
    jscc_error cause;

    xmlStructuredErrorFunc structured_handler;
    xmlGenericErrorFunc generic_handler;
    void *structured_context, *generic_context;
    xmlError *last_error_home, last_error;
} xml_session;

void xml_session_begin(xml_session *session);
void xml_session_end(xml_session *session);

#endif
