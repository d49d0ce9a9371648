/* Files hold the same picture in different ways: as grey or RGB, with or without an opaque alpha,
 * at several depths, or as floating point scaled to its own range. */
#ifndef IMAGEIO_WIDEN_H
#define IMAGEIO_WIDEN_H

#include <jscc.h>

/* Replaces either picture as needed to give both one form. Pictures that differ in more than their
 * form are left as they are. */
bool cli_widen_alike(jscc_picture *pictures[2], const jscc_settings *settings, jscc_error *error);

#endif
