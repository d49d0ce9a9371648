/* Scales a picture down. */
#ifndef IMAGEIO_FIT_H
#define IMAGEIO_FIT_H

#include "imageio/source/losses.h"

typedef struct imageio_box {
    uint32_t width, height;
} imageio_box;

/* From text such as "320x240". */
bool imageio_parse_box(const char *text, imageio_box *box);

/* Replaces a picture that is larger than the box by the largest of its shape that fits. That keeps
 * the depth, the components and whatever metadata still holds. */
bool imageio_fit(jscc_picture **picture, imageio_box box, const jscc_settings *settings,
                 source_losses *losses, jscc_error *error);

#endif
