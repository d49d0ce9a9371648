/* The types of picture file. Each reads bytes into a picture and writes a picture into bytes, and
 * names what it could not carry. None prints, or writes to a file. */
#ifndef IMAGEIO_FORMAT_H
#define IMAGEIO_FORMAT_H

#include "format/base/buffer.h"
#include "imageio/source/source.h"
#include "radio/sender/jscc-sender.h"

/* One picture on its way in. After a failure the caller frees `picture` too. */
typedef struct imageio_reading {
    const uint8_t *bytes;
    size_t size;
    const char *extension; /* for a type without a signature; may be NULL */
    const jscc_settings *settings;
    uint32_t page; /* from 1 */
    bool is_page_chosen, is_exact;

    jscc_picture *picture;
    uint32_t page_count; /* set even where `page` does not exist */
    source_losses losses;
} imageio_reading;

static inline bool imageio_import(imageio_reading *reading, source_raster *raster,
                                  jscc_error *error)
{
    return source_import(raster, reading->is_exact, reading->settings, &reading->picture,
                         &reading->losses, error);
}

/* One picture on its way out. After a failure the caller releases `file` too. */
typedef struct imageio_writing {
    const jscc_picture *picture;
    const char *type;

    buffer file;
    /* The file goes on with so many bytes of the picture's samples, which saves copying them. */
    size_t own_sample_bytes;
    source_traits kept;
    bool is_unreadable; /* so `kept` is not known */
} imageio_writing;

/* A page past the end is no failure: it leaves `picture` NULL. */
typedef struct imageio_format {
    bool (*read)(imageio_reading *reading, jscc_error *error);
    bool (*write)(imageio_writing *writing, jscc_error *error);
} imageio_format;

#define IMAGEIO_PNM_TYPES "pbm pgm ppm pam pnm"

/* The Netpbm family, and FITS. */
extern const imageio_format imageio_pnm, imageio_fits;
/* Through libtiff, libpng and MagickCore, in a build that has them. */
extern const imageio_format imageio_tiff, imageio_png, imageio_magick;
/* For a build with only zlib. It writes no metadata, and reads nothing. */
extern const imageio_format imageio_plain_png;

bool pnm_has_signature(const uint8_t *bytes, size_t size);
bool fits_has_signature(const uint8_t *bytes, size_t size);

/* A camera's JPEG as the sender reads it, so that --effort light gives a board's very bytes. */
jscc_sender_status camera_check(const uint8_t *bytes, size_t size);
bool camera_read(imageio_reading *reading, jscc_error *error);

#endif
