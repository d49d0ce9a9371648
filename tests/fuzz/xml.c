/* The text of an XML header. */
#include "format/container/xml.h"
#include "tests/fuzz/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    jscc_file *file;
    jscc_error error;
    if (xml_read(data, size, fuzz_settings(), &file, &error) != JSCC_OK) {
        return 0;
    }
    sample_require(jscc_file_validate_xml(file, &error), &error);
    buffer_append(&file->xml, data, size);
    const jscc_status status = jscc_file_validate_xml(file, &error);
    sample_require(status == JSCC_ERROR_DAMAGED ? JSCC_OK : status, &error);
    fuzz_check_file(file);
    jscc_file_free(file);
    return 0;
}
