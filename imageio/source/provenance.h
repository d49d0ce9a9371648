/* Where a decoded picture came from, for those who meet it without its .jscc file. */
#ifndef IMAGEIO_SOURCE_PROVENANCE_H
#define IMAGEIO_SOURCE_PROVENANCE_H

#include "format/base/buffer.h"

#include <jscc.h>

/* Appends the names of the stations, each once and with commas between, and a zero byte. */
void provenance_list_stations(const jscc_file *file, buffer *names);

/* Adds the keys jscc:sender, jscc:station, jscc:time, jscc:identity and jscc:complete, as text for
 * the type "png" and as XMP for "tif" or "tiff". They replace those of an earlier decode. A
 * complete picture that names no sender and was never received gets none, so that it comes back as
 * it was encoded. */
bool provenance_add(const jscc_file *file, const jscc_report *report, const char *type,
                    jscc_picture *picture, jscc_error *error);
/* Takes them out of the XMP again. */
bool provenance_remove(jscc_picture *picture, jscc_error *error);

#endif
