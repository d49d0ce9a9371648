/* What the fuzz targets for picture files share. */
#ifndef TESTS_FUZZ_PICTURES_H
#define TESTS_FUZZ_PICTURES_H

#include "imageio/format.h"
#include "tests/fuzz/fuzz.h"

/* It is read for lossy and for lossless coding. Its size picks the page, so that any
 * picture serves as a seed. Where the module has a writer, what it writes has to be read again, and
 * after an exact reading with the same stored samples. */
void fuzz_picture_file(const imageio_format *module, const uint8_t *data, size_t size);

#endif
