/* The samples of a codec's picture, whatever their width and stride. */
#ifndef FORMAT_PICTURE_ROWS_H
#define FORMAT_PICTURE_ROWS_H

#include "codec/base/memory.h"
#include "codec/header/picture.h"

static inline size_t rows_length(const codec_picture *picture)
{
    return (size_t)picture->format.width * picture->format.components;
}

static inline uint32_t rows_get(const codec_picture *picture, size_t y, size_t index)
{
    const codec_picture row = picture_from(picture, 0, y);
    return picture_sample(&row, index);
}

static inline void rows_set(const codec_picture *picture, size_t y, size_t index, uint32_t value)
{
    void *row = picture_from(picture, 0, y).samples;
    if (picture->format.depth > 8) {
        ((uint16_t *)row)[index] = (uint16_t)value;
    } else {
        ((uint8_t *)row)[index] = (uint8_t)value;
    }
}

/* Zeroed samples without padding, to release with free(). NULL when memory runs out. */
static inline void *rows_allocate(const codec_format *format)
{
    return codec_alloc(picture_sample_count(format), format->depth > 8 ? 2 : 1);
}

static inline bool rows_is_alpha(const codec_picture *picture, size_t index)
{
    return picture->format.has_alpha && (index + 1) % picture->format.components == 0;
}

#endif
