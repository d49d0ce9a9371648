/* A PNG file, through the reader and the writer. */
#include "tests/fuzz/pictures.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_picture_file(&cli_png_module, data, size);
    return 0;
}
