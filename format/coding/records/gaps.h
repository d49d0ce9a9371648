/* Samples that are no measurements, such as no-data values and outliers. They are carried exactly,
 * and the codec gets a smooth surface in their place. */
#ifndef FORMAT_CODING_RECORDS_GAPS_H
#define FORMAT_CODING_RECORDS_GAPS_H

#include "codec/header/picture.h"
#include "format/base/buffer.h"

/* `valid` is the text of the "valid-samples" item. Where that sets any sample apart, or a decoded
 * one could pass for such, appends the record and fills `coded`, which has the same format and no
 * samples yet. False where the record needs more than `room`. Memory failures show in `record`. */
bool gaps_remove(const codec_picture *picture, const char *valid, size_t room, codec_picture *coded,
                 buffer *record);
/* `picture` is that of `format`, halved so many times. A record that is missing or not valid
 * changes nothing. False when memory runs out. */
bool gaps_restore(byte_cursor record, const codec_format *format, uint32_t halvings,
                  const codec_picture *picture);

#endif
