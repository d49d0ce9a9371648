/* A PNG file, through the reader and the writer. */
#include "tests/fuzz/pictures.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_picture_file(&imageio_png, data, size);
    return 0;
}
