#include "format/base/foreign.h"

#include <stdbool.h>
#include <string.h>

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
    {"a scrap, which 'jscc receive' adds to later captures", FOREIGN_DOCUMENT,
     MAGIC(0, "\x8BJSCC scrap")},
    {"a PDF document", FOREIGN_DOCUMENT, MAGIC(0, "%PDF-")},
    {"a WAV recording", FOREIGN_SOUND, MAGIC(8, "WAVE")},
    {"an Ogg recording", FOREIGN_SOUND, MAGIC(0, "OggS")},
    {"a FLAC recording", FOREIGN_SOUND, MAGIC(0, "fLaC")},
    {"an MP3 recording", FOREIGN_SOUND, MAGIC(0, "ID3")},
    {"a Sun recording", FOREIGN_SOUND, MAGIC(0, ".snd")},
    {"an AIFF recording", FOREIGN_SOUND, MAGIC(8, "AIFF")},
    {"an AIFF recording", FOREIGN_SOUND, MAGIC(8, "AIFC")},
    {"a CAF recording", FOREIGN_SOUND, MAGIC(0, "caff")},
    {"a Wave64 recording", FOREIGN_SOUND, MAGIC(0, "riff.")},
    {"an M4A recording", FOREIGN_SOUND, MAGIC(4, "ftypM4A")},
    {"an MP4 recording", FOREIGN_SOUND, MAGIC(4, "ftypmp4")},
    {"an MP4 recording", FOREIGN_SOUND, MAGIC(4, "ftypiso")},
    {"an MP4 recording", FOREIGN_SOUND, MAGIC(4, "ftypdash")},
    {"a 3GP recording", FOREIGN_SOUND, MAGIC(4, "ftyp3g")},
    {"a QuickTime recording", FOREIGN_SOUND, MAGIC(4, "ftypqt")},
    {"an AMR recording", FOREIGN_SOUND, MAGIC(0, "#!AMR")},
    {"a WebM or Matroska recording", FOREIGN_SOUND, MAGIC(0, "\x1A\x45\xDF\xA3")},
    {"a WMA recording", FOREIGN_SOUND, MAGIC(0, "\x30\x26\xB2\x75")},
    {"a ZIP archive", FOREIGN_ARCHIVE, MAGIC(0, "PK\x03\x04")},
    {"gzip-compressed data", FOREIGN_ARCHIVE, MAGIC(0, "\x1F\x8B\x08")},
    {"xz-compressed data", FOREIGN_ARCHIVE, MAGIC(0, "\xFD\x37zXZ")},
    {"Zstandard-compressed data", FOREIGN_ARCHIVE, MAGIC(0, "\x28\xB5\x2F\xFD")},
};

/* These have no signature but the start of their first frame, so more frames have to follow. */
static const foreign_format framed_formats[] = {
    {"an MP3 recording", FOREIGN_SOUND, MAGIC(0, "\xFF\xFB")},
    {"an MP3 recording", FOREIGN_SOUND, MAGIC(0, "\xFF\xFA")},
    {"an MP3 recording", FOREIGN_SOUND, MAGIC(0, "\xFF\xF3")},
    {"an MP3 recording", FOREIGN_SOUND, MAGIC(0, "\xFF\xF2")},
    {"an MP3 recording", FOREIGN_SOUND, MAGIC(0, "\xFF\xE3")},
    {"an MP3 recording", FOREIGN_SOUND, MAGIC(0, "\xFF\xE2")},
    {"an AAC recording", FOREIGN_SOUND, MAGIC(0, "\xFF\xF1")},
    {"an AAC recording", FOREIGN_SOUND, MAGIC(0, "\xFF\xF9")},
};

static bool matches(const foreign_format *format, const uint8_t *bytes, size_t size)
{
    return size >= format->offset + format->size &&
           memcmp(bytes + format->offset, format->magic, format->size) == 0;
}

static bool has_frames(const foreign_format *format, const uint8_t *bytes, size_t size)
{
    enum { STRETCH = 8192, LEAST_FRAMES = 5, MOST_FRAMES = STRETCH / 16 };
    size_t frames = 0;
    for (size_t at = 0; at < size && at < STRETCH; at++) {
        frames += matches(format, bytes + at, size - at);
    }
    return frames >= LEAST_FRAMES && frames <= MOST_FRAMES;
}

const foreign_format *foreign_identify(const uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < sizeof formats / sizeof *formats; i++) {
        if (matches(&formats[i], bytes, size)) {
            return &formats[i];
        }
    }
    for (size_t i = 0; i < sizeof framed_formats / sizeof *framed_formats; i++) {
        const foreign_format *format = &framed_formats[i];
        if (matches(format, bytes, size) && has_frames(format, bytes, size)) {
            return format;
        }
    }
    return NULL;
}
