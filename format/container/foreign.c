#include "format/container/foreign.h"

#include "codec/base/error.h"
#include "format/container/chunk.h"
#include "format/container/pattern.h"

#include <string.h>

/* Of 96 bits: nearly all signatures pass at a bit error rate of 0.13, and one in 10^8 of noise. */
enum { SIGNATURE_ERRORS = 20, TEXT_SAMPLE = 512 };

#define MAGIC(offset, text) (offset), (text), sizeof(text) - 1

static const foreign_format formats[] = {
    {"a PNG", FOREIGN_PICTURE, MAGIC(0, "\x89PNG\r\n")},
    {"a JPEG", FOREIGN_PICTURE, MAGIC(0, "\xFF\xD8\xFF")},
    {"a GIF", FOREIGN_PICTURE, MAGIC(0, "GIF8")},
    {"a TIFF", FOREIGN_PICTURE, MAGIC(0, "II*\0")},
    {"a TIFF", FOREIGN_PICTURE, MAGIC(0, "MM\0*")},
    {"a BigTIFF", FOREIGN_PICTURE, MAGIC(0, "II+\0")},
    {"a BigTIFF", FOREIGN_PICTURE, MAGIC(0, "MM\0+")},
    {"a WebP", FOREIGN_PICTURE, MAGIC(8, "WEBP")},
    {"a JPEG 2000", FOREIGN_PICTURE, MAGIC(4, "jP  \r\n")},
    {"a JPEG 2000", FOREIGN_PICTURE, MAGIC(0, "\xFF\x4F\xFF\x51")},
    {"an AVIF", FOREIGN_PICTURE, MAGIC(4, "ftypavif")},
    {"a HEIF", FOREIGN_PICTURE, MAGIC(4, "ftyphei")},
    {"a PBM", FOREIGN_PICTURE, MAGIC(0, "P4\n")},
    {"a PGM", FOREIGN_PICTURE, MAGIC(0, "P5\n")},
    {"a PPM", FOREIGN_PICTURE, MAGIC(0, "P6\n")},
    {"a PAM", FOREIGN_PICTURE, MAGIC(0, "P7\n")},
    {"a BMP", FOREIGN_PICTURE, MAGIC(0, "BM")},
    {"a MIFF", FOREIGN_PICTURE, MAGIC(0, "id=ImageMagick")},
    {"a FITS", FOREIGN_PICTURE, MAGIC(0, "SIMPLE  =")},
    {"a PDF document", FOREIGN_DOCUMENT, MAGIC(0, "%PDF-")},
    {"a WAV recording", FOREIGN_SOUND, MAGIC(8, "WAVE")},
    {"an Ogg recording", FOREIGN_SOUND, MAGIC(0, "OggS")},
    {"a FLAC recording", FOREIGN_SOUND, MAGIC(0, "fLaC")},
    {"an MP3 recording", FOREIGN_SOUND, MAGIC(0, "ID3")},
    {"a Sun recording", FOREIGN_SOUND, MAGIC(0, ".snd")},
    {"a ZIP archive", FOREIGN_ARCHIVE, MAGIC(0, "PK\x03\x04")},
    {"gzip-compressed data", FOREIGN_ARCHIVE, MAGIC(0, "\x1F\x8B\x08")},
    {"xz-compressed data", FOREIGN_ARCHIVE, MAGIC(0, "\xFD\x37zXZ")},
    {"Zstandard-compressed data", FOREIGN_ARCHIVE, MAGIC(0, "\x28\xB5\x2F\xFD")},
};

bool jscc_has_signature(const void *bytes, size_t size)
{
    return size >= SIGNATURE_SIZE &&
           pattern_distance(bytes, container_signature, SIGNATURE_SIZE) <= SIGNATURE_ERRORS;
}

const foreign_format *foreign_identify(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        if (size >= formats[i].offset + formats[i].size &&
            memcmp(bytes + formats[i].offset, formats[i].magic, formats[i].size) == 0) {
            return &formats[i];
        }
    }
    return NULL;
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
        return JSCC_FAIL(error, JSCC_ERROR_NOT_JSCC, "not a JSCC file but %s%s", known->name,
                         known->kind == FOREIGN_PICTURE
                             ? " picture (ImageMagick writes the input's format under a .jscc "
                               "name when it does not find the JSCC module)"
                             : "");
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
