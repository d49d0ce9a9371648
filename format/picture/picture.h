/* Pictures and their metadata, as the rest of the library handles them. */
#ifndef FORMAT_PICTURE_PICTURE_H
#define FORMAT_PICTURE_PICTURE_H

#include "codec/codec.h"
#include "format/base/buffer.h"
#include "format/jscc.h"

enum { METADATA_MAX_ITEMS = 256, METADATA_MAX_NAME = 79, METADATA_MAX_SIZE = 1 << 30 };

/* Takes over `samples`, which may be NULL, also on failure. NULL when memory runs out. */
jscc_picture *picture_adopt(const codec_format *format, void *samples);
/* Any picture from a caller as the codec takes it, once its fields have been checked. */
jscc_status picture_pixels(const jscc_picture *picture, codec_picture *pixels, jscc_error *error);

size_t metadata_count(const jscc_picture *picture);
/* Adds the items of `source` whose names `target` lacks. */
jscc_status metadata_copy(jscc_picture *target, const jscc_picture *source, jscc_error *error);
/* So that a smaller copy prints at the size of the whole, and its EXIF counts its own pixels. */
jscc_status metadata_rescale(jscc_picture *picture, const jscc_picture *whole, jscc_error *error);
/* Refuses metadata that is over the limit of `settings` once `added` more bytes have come. */
jscc_status metadata_check_limit(const jscc_picture *picture, uint64_t added,
                                 const jscc_settings *settings, jscc_error *error);

/* An item as chunks and attachments hold it. */
void metadata_pack(const jscc_metadata *item, buffer *target);
/* Adds the next item. JSCC_ERROR_DAMAGED if it is malformed. */
jscc_status metadata_unpack(byte_cursor *source, const jscc_settings *settings,
                            jscc_picture *picture, jscc_error *error);

#endif
