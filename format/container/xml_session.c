#ifdef HAVE_XML

#include "format/container/xml_session.h"

#include "codec/base/error.h"

#include <libxml/globals.h>
#include <string.h>

#if LIBXML_VERSION >= 21200
typedef const xmlError raised_error;
#else
typedef xmlError raised_error;
#endif

static void keep_first_error(void *user, raised_error *raised)
{
    xml_session *session = user;
    if (session->status != JSCC_OK || raised->level < XML_ERR_ERROR) {
        return;
    }
    if (raised->code == XML_ERR_NO_MEMORY || raised->message == NULL) {
        session->status = JSCC_FAIL_MEMORY(&session->cause);
        return;
    }
    session->status =
        JSCC_FAIL(&session->cause, JSCC_ERROR_DAMAGED, "the XML header is wrong in line %d: %.*s",
                  raised->line, (int)strcspn(raised->message, "\n"), raised->message);
}

static void print_nothing(void *user, const char *format, ...)
{
    (void)user;
    (void)format;
}

void xml_session_begin(xml_session *session)
{
    /* This may be repeated. Its opposite is never called: others may be using the library. */
    xmlInitParser();
    *session = (xml_session){.structured_handler = xmlStructuredError,
                             .structured_context = xmlStructuredErrorContext,
                             .generic_handler = xmlGenericError,
                             .generic_context = xmlGenericErrorContext,
                             .last_error_home = (xmlError *)xmlGetLastError()};
    if (session->last_error_home != NULL) {
        /* Moved, not copied, as the caller may still point at its strings. */
        session->last_error = *session->last_error_home;
        memset(session->last_error_home, 0, sizeof(xmlError));
    }
    xmlSetStructuredErrorFunc(session, keep_first_error);
    xmlSetGenericErrorFunc(NULL, print_nothing);
}

void xml_session_end(xml_session *session)
{
    xmlResetLastError();
    if (session->last_error_home != NULL) {
        *session->last_error_home = session->last_error;
    }
    xmlSetStructuredErrorFunc(session->structured_context, session->structured_handler);
    xmlSetGenericErrorFunc(session->generic_context, session->generic_handler);
}

#endif
