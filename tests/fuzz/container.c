/* Whole files. An odd first byte has the CRCs made right, so that mutations reach the chunks. */
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size < 2) {
        return 0;
    }
    uint8_t *bytes = memcpy(malloc(size - 1), data + 1, size - 1);
    if (data[0] % 2 == 1) {
        sample_reseal(bytes, size - 1);
    }
    jscc_file *file;
    jscc_error error = {""};
    const jscc_status status = jscc_file_read(bytes, size - 1, fuzz_settings(), &file, &error);
    free(bytes);
    sample_insist(status == JSCC_OK || error.message[0] != '\0', "a refusal has a cause");
    if (status == JSCC_OK) {
        fuzz_check_file(file);
    }
    jscc_file_free(file);
    return 0;
}
