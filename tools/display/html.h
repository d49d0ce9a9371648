/* Writing HTML. Whatever is not the program's own words goes through html_text() or html_name(). */
#ifndef TOOLS_DISPLAY_HTML_H
#define TOOLS_DISPLAY_HTML_H

#include "format/base/buffer.h"
#include "tools/base/text.h"

void html_markup(buffer *html, const char *format, ...) CLI_PRINTF(2);
/* For an element's content or a quoted attribute. Long text is cut, and what is no printable UTF-8
 * is replaced. */
void html_text(buffer *html, const char *text);
/* A file's name, as a part of a URL. */
void html_name(buffer *html, const char *name);

#endif
