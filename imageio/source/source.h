/* The one description of a picture in another type of file. A reader fills in a raster with the
 * samples as they are stored, and what they mean. Importing makes the picture that they show, with
 * metadata from which exporting gives the stored samples back. */
#ifndef IMAGEIO_SOURCE_SOURCE_H
#define IMAGEIO_SOURCE_SOURCE_H

#include "imageio/source/raster.h"
#include "imageio/source/traits.h"

/* With `is_exact`, exporting returns every stored sample, or `losses` says why it cannot. Otherwise
 * the form may change to what is kept. After a failure the caller frees `picture` too. */
bool source_import(source_raster *raster, bool is_exact, const jscc_settings *settings,
                   jscc_picture **picture, source_losses *losses, jscc_error *error);
/* For a picture that was imported earlier and now goes to lossy coding, or has been edited. */
void source_forget_exactness(jscc_picture *picture);

/* Whether a type of file can hold this form. It may change what the samples do not depend on. */
typedef bool (*source_filter)(source_form *form, const jscc_picture *picture);

/* In the first form that `holds` accepts of these: as stored, as floating point where the picture
 * was scaled, and else as the picture's own samples. Adds what the form keeps to `kept`. Release
 * the raster in any case. */
bool source_export(const jscc_picture *picture, source_filter holds, source_raster *raster,
                   source_traits *kept, jscc_error *error);

#endif
