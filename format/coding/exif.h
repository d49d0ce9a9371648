/* A caption as EXIF, for the programs that will show a decoded picture. */
#ifndef FORMAT_CODING_EXIF_H
#define FORMAT_CODING_EXIF_H

#include "format/jscc.h"
#include "radio/framing/caption.h"

/* Adds to any EXIF that the picture has. A name alone adds nothing. */
jscc_status exif_add_caption(jscc_picture *picture, const picture_caption *caption,
                             jscc_error *error);

#endif
