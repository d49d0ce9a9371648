/* A picture in another form, to be compared or shown. */
#ifndef IMAGEIO_RESHAPE_H
#define IMAGEIO_RESHAPE_H

#include <jscc.h>

/* Files hold the same picture in different ways: as grey or RGB, with or without an opaque alpha,
 * at several depths, or as floating point scaled to its own range. This replaces either picture as
 * needed to give both one form. Pictures that differ in more than their form are left as they are.
 */
bool imageio_widen_alike(jscc_picture *pictures[2], const jscc_settings *settings,
                         jscc_error *error);

/* Grey or RGB of 8 bits, with any alpha and without metadata. Both sides are divided by `factor`.
 */
bool imageio_shrink(const jscc_picture *picture, uint32_t factor, jscc_picture **small,
                    jscc_error *error);

#endif
