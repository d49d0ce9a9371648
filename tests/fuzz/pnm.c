/* A file of the Netpbm family. */
#include "imageio/pnm/pnm.h"
#include "tests/fuzz/pictures.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_picture_file(&(cli_picture_module){pnm_read, NULL}, data, size);
    return 0;
}
