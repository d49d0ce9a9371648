#include "imageio/magick/stored.h"

#include "imageio/source/metadata.h"
#include "tools/system/files.h"

#include <stdlib.h>
#include <string.h>

enum {
    SAMPLES_PER_PIXEL = 277,
    SAMPLE_FORMAT = 339,
    SIGNED = 2,
    BIGTIFF = 43,
    MOST_ENTRIES = 4096
};
enum { MOST_WORDS = 64, WORD_SIZE = 16 };

typedef struct binary_file {
    FILE *stream;
    bool is_big_endian;
    size_t word;
} binary_file;

static uint64_t number_at(const binary_file *file, uint64_t offset, size_t size)
{
    uint8_t bytes[8];
    if (offset > INT64_MAX || fseeko(file->stream, (off_t)offset, SEEK_SET) != 0 ||
        fread(bytes, 1, size, file->stream) != size) {
        return 0;
    }
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value = value << 8 | bytes[file->is_big_endian ? i : size - 1 - i];
    }
    return value;
}

static magick_stored look_at_tiff(FILE *stream, bool is_big_endian, size_t page)
{
    binary_file file = {stream, is_big_endian, 4};
    file.word = number_at(&file, 2, 2) == BIGTIFF ? 8 : 4;
    const size_t head = file.word == 8 ? 8 : 2;
    const size_t stride = 4 + 2 * file.word;
    uint64_t start = number_at(&file, file.word, file.word);
    for (; page > 0 && start != 0; page--) {
        start = number_at(&file, start + head + number_at(&file, start, head) * stride, file.word);
    }
    magick_stored stored = {0};
    const uint64_t count = start != 0 ? number_at(&file, start, head) : 0;
    for (uint64_t i = 0; i < count && i < MOST_ENTRIES; i++) {
        const uint64_t entry = start + head + i * stride;
        const uint64_t tag = number_at(&file, entry, 2);
        uint64_t values = entry + 4 + file.word;
        if (number_at(&file, entry + 4, file.word) > file.word / 2) {
            values = number_at(&file, values, file.word);
        }
        stored.samples = tag == SAMPLES_PER_PIXEL ? number_at(&file, values, 2) : stored.samples;
        stored.is_signed |= tag == SAMPLE_FORMAT && number_at(&file, values, 2) == SIGNED;
    }
    return stored;
}

static magick_stored look_at_webp(FILE *stream)
{
    enum { FIRST_CHUNK = 12, EXIF = 'E' | 'X' << 8 | 'I' << 16 | 'F' << 24, EXIF_START = 1 << 14 };
    const binary_file file = {stream, false, 4};
    uint64_t name;
    for (uint64_t at = FIRST_CHUNK; (name = number_at(&file, at, 4)) != 0;) {
        const uint64_t size = number_at(&file, at + 4, 4);
        if (name == EXIF) {
            uint8_t exif[EXIF_START];
            const size_t got =
                fread(exif, 1, size < sizeof exif ? (size_t)size : sizeof exif, stream);
            return (magick_stored){.orientation = source_exif_orientation(exif, got)};
        }
        at += 8 + size + size % 2;
    }
    return (magick_stored){0};
}

static bool take_word(FILE *stream, char word[WORD_SIZE])
{
    while (fscanf(stream, "%15s", word) == 1) {
        if (word[0] != '#') {
            return true;
        }
        (void)!fscanf(stream, "%*[^\n]");
    }
    return false;
}

static magick_stored look_at_pnm(FILE *stream, bool is_pam)
{
    magick_stored stored = {0};
    char before[WORD_SIZE] = "";
    char word[WORD_SIZE];
    for (int i = 0; i < (is_pam ? MOST_WORDS : 3) && take_word(stream, word); i++) {
        if (strcmp(word, "ENDHDR") == 0) {
            break;
        }
        const uint64_t number = strtoull(word, NULL, 10);
        stored.samples = strcmp(before, "DEPTH") == 0 ? number : stored.samples;
        stored.maxval = !is_pam || strcmp(before, "MAXVAL") == 0 ? number : stored.maxval;
        memcpy(before, word, sizeof word);
    }
    return stored;
}

/* The name as it was given may have a type before it and a page after it. */
static FILE *open_origin(const Image *image)
{
    char given[MagickPathExtent];
    CopyMagickString(given, image->magick_filename, sizeof given);
    if (!system_is_regular(given) && strrchr(given, '[') != NULL) {
        *strrchr(given, '[') = '\0';
    }
    const char *name =
        !system_is_regular(given) && strchr(given, ':') != NULL ? strchr(given, ':') + 1 : given;
    return system_is_regular(name) && IsRightsAuthorized(PathPolicyDomain, ReadPolicyRights, name)
               ? fopen(name, "rb")
               : NULL;
}

magick_stored magick_stored_samples(const Image *image)
{
    magick_stored stored = {0};
    FILE *stream = open_origin(image);
    if (stream == NULL) {
        return stored;
    }
    const int first = getc(stream);
    const int second = getc(stream);
    if (first == second && (first == 'I' || first == 'M') && strstr(image->magick, "TIF") != NULL) {
        stored = look_at_tiff(stream, first == 'M', image->scene);
    } else if (first == 'R' && strcmp(image->magick, "WEBP") == 0) {
        stored = look_at_webp(stream);
    } else if (first == 'P' && second > '1' && second <= '7' && second != '4' &&
               image->scene == 0) {
        stored = look_at_pnm(stream, second == '7');
    }
    (void)fclose(stream);
    return stored;
}
