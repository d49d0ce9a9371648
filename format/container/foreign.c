#include "format/container/foreign.h"

#include "codec/base/error.h"
#include "format/base/foreign.h"
#include "format/container/chunk.h"
#include "format/container/pattern.h"

/* Of 96 bits: nearly all signatures pass at a bit error rate of 0.13, and one in 10^8 of noise. */
enum { SIGNATURE_ERRORS = 20, TEXT_SAMPLE = 512 };

bool jscc_has_signature(const void *bytes, size_t size)
{
    return size >= SIGNATURE_SIZE &&
           pattern_distance(bytes, container_signature, SIGNATURE_SIZE) <= SIGNATURE_ERRORS;
}

static bool is_text(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size && i < TEXT_SAMPLE; i++) {
        if ((bytes[i] < ' ' && (bytes[i] < '\t' || bytes[i] > '\r')) || bytes[i] > '~') {
            return false;
        }
    }
    return true;
}

jscc_status foreign_explain(const uint8_t *bytes, size_t size, jscc_error *error)
{
    if (size == 0) {
        return JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC, "the file is empty");
    }
    const foreign_format *known = foreign_identify(bytes, size);
    if (known != NULL) {
        static const char *const advice[] = {
            [FOREIGN_PICTURE] = (" picture (ImageMagick writes the input's format under a .jscc "
                                 "name when it does not find the JSCC module)"),
            [FOREIGN_SOUND] = ", which 'jscc decode' and 'jscc receive' take",
            [FOREIGN_ARCHIVE] = "",
            [FOREIGN_DOCUMENT] = ""};
        return JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC, "not a JSCC file but %s%s", known->name,
                         advice[known->kind]);
    }
    size_t blank_end;
    if (pattern_find_blank(bytes, 0, size, size, &blank_end) == 0) {
        return JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC, "not a JSCC file: every byte is 0x%02X",
                         bytes[0]);
    }
    return JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC, "not a JSCC file%s",
                     is_text(bytes, size)
                         ? " but text"
                         : ": no signature, chunk or coded header was found (noise, or another "
                           "format)");
}
