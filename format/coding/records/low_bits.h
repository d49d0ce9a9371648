/* Low bits that follow from the high ones, and so need not be coded. */
#ifndef FORMAT_CODING_RECORDS_LOW_BITS_H
#define FORMAT_CODING_RECORDS_LOW_BITS_H

#include "codec/header/picture.h"
#include "format/base/buffer.h"

/* Where the picture has such bits, appends the record and fills `coded`, which has the same format
 * and no samples yet, with the rest. Memory failures show in `record`. */
void low_bits_remove(const codec_picture *picture, codec_picture *coded, buffer *record);
/* Puts them back, if the picture has samples, and returns how many the colour has. A record that is
 * missing or not valid for this depth has none. */
uint32_t low_bits_restore(byte_cursor record, uint32_t depth, const codec_picture *picture);

#endif
