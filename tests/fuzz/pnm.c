/* A file of the Netpbm family. */
#include "tests/fuzz/pictures.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_picture_file(&(imageio_format){imageio_pnm.read, NULL}, data, size);
    return 0;
}
