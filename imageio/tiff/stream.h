/* A TIFF file in memory, and libtiff on top of it. */
#ifndef IMAGEIO_TIFF_STREAM_H
#define IMAGEIO_TIFF_STREAM_H

#include <jscc.h>
#include <tiffio.h>

typedef struct tiff_stream {
    uint8_t *data; /* from malloc() where it is written */
    size_t size, capacity;
    uint64_t position;
    bool ran_out_of_memory;
    bool is_decoding;     /* whatever libtiff then says is about damage */
    jscc_error complaint; /* libtiff's latest error */
    jscc_error damage;    /* its first word of damage */
} tiff_stream;

/* Grows the stream as needed, with zeros in any gap. */
bool tiff_stream_put(tiff_stream *stream, uint64_t position, const void *bytes, size_t size);
/* `mode` is TIFFOpen()'s. */
TIFF *tiff_stream_open(tiff_stream *stream, const char *mode);
/* Fills in why libtiff failed. */
void tiff_stream_explain(const tiff_stream *stream, jscc_error *error);
#define TIFF_REFUSE(stream, error) (tiff_stream_explain((stream), (error)), false)

#endif
