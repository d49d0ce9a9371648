/* A scrap, without its CRC, which is made right so that mutations reach what it holds. */
#include "codec/base/crc.h"
#include "tests/fuzz/fuzz.h"

static bool check_found(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    (void)user;
    (void)arrival;
    fuzz_check_file(file);
    jscc_file_free(file);
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    buffer scrap = {0};
    buffer_append(&scrap, data, size);
    buffer_append_number(&scrap, codec_crc32(0, data, size), FUZZ_SCRAP_CRC_SIZE);
    jscc_receiver *receiver;
    jscc_error error;
    sample_require(jscc_receiver_new(fuzz_settings(), check_found, NULL, &receiver, &error),
                   &error);
    jscc_status status = jscc_receiver_add_scrap(receiver, scrap.bytes, scrap.size, &error);
    if (status == JSCC_OK) {
        status = jscc_receiver_finish(receiver, &error);
    }
    sample_require(status == JSCC_ERROR_LIMIT || status == JSCC_ERROR_NOT_JSCC ? JSCC_OK : status,
                   &error);
    jscc_receiver_free(receiver);
    buffer_release(&scrap);
    return 0;
}
