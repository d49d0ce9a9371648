/* A FITS file, through the reader and the writer. */
#include "tests/fuzz/pictures.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (fits_has_signature(data, size)) {
        fuzz_picture_file(&imageio_fits, data, size);
    }
    return 0;
}
