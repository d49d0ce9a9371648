/* PNG's chunks to and from a picture's metadata. */
#include "imageio/source/metadata.h"
#include "format/base/text.h"
#include "imageio/png/png.h"

#include <ctype.h>
#include <math.h>
#include <string.h>
#include <strings.h>

enum { NAME_SIZE = 4, LONG_TEXT = 1024, MOST_KEY = 79 };
static const double FIXED_POINT = 100000;
static const char XMP_KEY[] = "XML:com.adobe.xmp";
/* ImageMagick and ExifTool keep blocks in text: a name, a length, and hexadecimal lines. */
static const char PROFILE_KEY[] = "Raw profile type ";

/* Returns the profile's name, or NULL for other text. */
static const char *unpack_profile(const png_text *text, buffer *profile)
{
    if (strncmp(text->key, PROFILE_KEY, strlen(PROFILE_KEY)) != 0) {
        return NULL;
    }
    const char *at = text->text;
    for (int line = 0; line < 3 && at != NULL; line++) {
        at = strchr(at, '\n') != NULL ? strchr(at, '\n') + 1 : NULL;
    }
    while (at != NULL && hex_value(at[0]) >= 0 && hex_value(at[1]) >= 0) {
        at = hex_read(at, profile);
        at += strspn(at, " \n");
    }
    return profile->size > 0 ? text->key + strlen(PROFILE_KEY) : NULL;
}

static bool is_exif(const char *name, const buffer *profile)
{
    return name != NULL &&
           (strcasecmp(name, "exif") == 0 || (strcmp(name, "APP1") == 0 && profile->size > 4 &&
                                              memcmp(profile->bytes, "Exif", 4) == 0));
}

uint32_t imageio_png_orientation(png_structp png, png_infop info)
{
    png_textp texts;
    uint32_t of_exif = 0;
    uint32_t of_xmp = 0;
    for (int i = png_get_text(png, info, &texts, NULL); i-- > 0;) {
        SCOPED_BUFFER profile = {0};
        const char *name = unpack_profile(&texts[i], &profile);
        if (is_exif(name, &profile)) {
            of_exif = source_exif_orientation(profile.bytes, profile.size);
        } else if (strcmp(texts[i].key, XMP_KEY) == 0) {
            of_xmp = source_xmp_orientation(texts[i].text);
        } else if (name != NULL && strcmp(name, "xmp") == 0) {
            buffer_append(&profile, "", 1);
            of_xmp = profile.failed ? 0 : source_xmp_orientation((const char *)profile.bytes);
        }
    }
    png_uint_32 size;
    png_bytep exif;
    if (png_get_eXIf_1(png, info, &size, &exif)) {
        of_exif = source_exif_orientation(exif, size);
    }
    return of_exif != 0 ? of_exif : of_xmp;
}

/* Only iTXt is meant to be UTF-8, but many writers put that into the Latin-1 chunks too. */
static void append_as_utf8(buffer *target, const char *text)
{
    const bool converts = !utf8_is_valid(text);
    for (const unsigned char *at = (const unsigned char *)text; *at; at++) {
        const bool is_wide = converts && *at >= 0x80;
        buffer_append_number(target, is_wide ? 0xC080U | (*at & 0xC0U) << 2 | (*at & 0x3FU) : *at,
                             1U + is_wide);
    }
}

static bool read_text(const png_text *text, uint32_t orientation, jscc_picture *picture,
                      buffer *others, jscc_error *error)
{
    SCOPED_BUFFER value = {0};
    const char *name = unpack_profile(text, &value);
    bool ok = true;
    if (strcmp(text->key, XMP_KEY) == 0) {
        ok = source_set_xmp(picture, text->text, strlen(text->text), error);
    } else if (is_exif(name, &value)) {
        ok = source_set_exif(picture, value.bytes, value.size, orientation, error);
    } else if (name != NULL && strcmp(name, "xmp") == 0) {
        ok = source_set_xmp(picture, value.bytes, value.size, error);
    } else if (name != NULL && strcmp(name, "iptc") == 0) {
        ok = source_take_item(picture, ITEM_IPTC, &value, error);
    } else if (name != NULL && word_is_among(name, "icc icm") &&
               jscc_picture_find_metadata(picture, ITEM_ICC) == NULL) {
        ok = source_take_item(picture, ITEM_ICC, &value, error);
    } else if (name == NULL && strcasecmp(text->key, "comment") == 0 &&
               jscc_picture_find_metadata(picture, ITEM_COMMENT) == NULL) {
        append_as_utf8(&value, text->text);
        ok = source_take_item(picture, ITEM_COMMENT, &value, error);
        /* The key's own spelling, with no value of its own. */
        if (strcmp(text->key, "comment") != 0) {
            source_add_text(others, text->key, "");
        }
    } else {
        buffer_append(others, text->key, strlen(text->key) + 1);
        append_as_utf8(others, text->text);
        buffer_append_number(others, 0, 1);
    }
    return ok;
}

static bool is_chunk(const png_unknown_chunk *chunk, const char *name)
{
    return memcmp(chunk->name, name, NAME_SIZE) == 0;
}

/* The item holds each chunk as its name, a 32-bit size and its content. */
static bool read_chunk(const png_unknown_chunk *chunk, imageio_reading *reading, buffer *kept,
                       jscc_error *error)
{
    double numbers[SOURCE_CHROMATICITIES] = {0};
    for (size_t i = 0; i < SOURCE_CHROMATICITIES && 4 * i + 4 <= chunk->size; i++) {
        numbers[i] = (double)load_number(chunk->data + 4 * i, 4) / FIXED_POINT;
    }
    if (is_chunk(chunk, "acTL")) {
        source_lose(&reading->losses, LOSS_OMITTED, "the frames of its animation");
    } else if (!is_chunk(chunk, "fcTL") && !is_chunk(chunk, "fdAT") && !is_chunk(chunk, "iDOT")) {
        buffer_append(kept, chunk->name, NAME_SIZE);
        buffer_append_number(kept, chunk->size, 4);
        buffer_append(kept, chunk->data, chunk->size);
    }
    return (!is_chunk(chunk, "gAMA") || source_set_gamma(reading->picture, numbers[0], error)) &&
           (!is_chunk(chunk, "cHRM") ||
            source_set_chromaticities(reading->picture, numbers, error));
}

static bool read_chunks(png_structp png, png_infop info, imageio_reading *reading,
                        jscc_error *error)
{
    png_unknown_chunkp chunks;
    const int count = png_get_unknown_chunks(png, info, &chunks);
    SCOPED_BUFFER kept = {0};
    bool ok = true;
    bool is_srgb = false;
    for (int i = 0; ok && i < count; i++) {
        ok = read_chunk(&chunks[i], reading, &kept, error);
        is_srgb |= is_chunk(&chunks[i], "sRGB");
    }
    if (is_srgb) {
        source_remove_item(reading->picture, ITEM_GAMMA);
        source_remove_item(reading->picture, ITEM_CHROMATICITIES);
    }
    return ok && source_take_item(reading->picture, ITEM_PNG_CHUNKS, &kept, error);
}

bool imageio_png_read_metadata(png_structp png, png_infop info, uint32_t orientation,
                               imageio_reading *reading, jscc_error *error)
{
    jscc_picture *picture = reading->picture;
    png_uint_32 pixels[2] = {0, 0};
    int unit = PNG_RESOLUTION_UNKNOWN;
    png_get_pHYs(png, info, &pixels[0], &pixels[1], &unit);
    const double scale = unit == PNG_RESOLUTION_METER ? 100 : 1;
    const source_resolution resolution = {{pixels[0] / scale, pixels[1] / scale},
                                          scale > 1 ? UNIT_CENTIMETRE : UNIT_NONE};
    png_charp name;
    png_bytep bytes;
    png_uint_32 size;
    int compression;
    bool ok = source_set_resolution(picture, resolution, 10, orientation, error) &&
              (!png_get_iCCP(png, info, &name, &compression, &bytes, &size) ||
               source_set_item(picture, ITEM_ICC, bytes, size, error));
    png_textp texts;
    SCOPED_BUFFER others = {0};
    const int count = png_get_text(png, info, &texts, NULL);
    for (int i = 0; ok && i < count; i++) {
        ok = read_text(&texts[i], orientation, picture, &others, error);
    }
    ok = ok && source_take_item(picture, ITEM_TEXT, &others, error) &&
         (!png_get_eXIf_1(png, info, &size, &bytes) ||
          source_set_exif(picture, bytes, size, orientation, error));
    return ok && read_chunks(png, info, reading, error) &&
           (orientation == 1 || source_lose_place(picture, &reading->losses, error));
}

static bool write_text(png_structp png, png_infop info, const char *key, const char *value)
{
    bool is_ascii = strcmp(key, XMP_KEY) != 0;
    for (const char *at = value; *at; at++) {
        is_ascii &= (*at & 0x80) == 0;
    }
    const bool is_long = strlen(value) > LONG_TEXT && strcmp(key, XMP_KEY) != 0;
    png_text text = {.compression = is_long ? PNG_TEXT_COMPRESSION_zTXt : PNG_TEXT_COMPRESSION_NONE,
                     .key = (png_charp)key,
                     .text = (png_charp)value};
    if (!is_ascii && utf8_is_valid(value)) {
        text.compression = is_long ? PNG_ITXT_COMPRESSION_zTXt : PNG_ITXT_COMPRESSION_NONE;
    }
    const bool is_key = isgraph((unsigned char)key[0]) && strlen(key) <= MOST_KEY;
    if (is_key) {
        png_set_text(png, info, &text, 1);
    }
    return is_key;
}

static void write_iptc(png_structp png, png_infop info, const jscc_metadata *item, buffer *text)
{
    enum { BYTES_PER_LINE = 36 };
    buffer_print(text, "\niptc\n%8zu", item->size);
    for (size_t i = 0; i < item->size; i++) {
        buffer_append(text, "\n", i % BYTES_PER_LINE == 0);
        hex_write(item->bytes + i, 1, text);
    }
    buffer_print(text, "\n");
    if (!text->failed) {
        write_text(png, info, "Raw profile type iptc", (const char *)text->bytes);
    }
}

static source_traits write_texts(png_structp png, png_infop info, const jscc_picture *picture,
                                 buffer *scratch)
{
    const char *comment_key = "comment";
    bool are_all_kept = true;
    const char *value = NULL;
    for (const char *key = NULL; (key = source_next_text(picture, key, &value)) != NULL;) {
        if (strcasecmp(key, "comment") == 0 && value[0] == '\0') {
            comment_key = key;
        } else {
            are_all_kept &= write_text(png, info, key, value);
        }
    }
    const jscc_metadata *comment = jscc_picture_find_metadata(picture, ITEM_COMMENT);
    const jscc_metadata *xmp = jscc_picture_find_metadata(picture, ITEM_XMP);
    const jscc_metadata *iptc = jscc_picture_find_metadata(picture, ITEM_IPTC);
    if (comment != NULL) {
        write_text(png, info, comment_key, (const char *)comment->bytes);
    }
    if (xmp != NULL) {
        write_text(png, info, XMP_KEY, (const char *)xmp->bytes);
    }
    if (iptc != NULL) {
        write_iptc(png, info, iptc, scratch);
    }
    return TRAIT_COMMENT | TRAIT_XMP | TRAIT_IPTC | (are_all_kept ? TRAIT_TEXT : 0U);
}

static void write_chunk(png_structp png, png_infop info, const void *name, const uint8_t *bytes,
                        size_t size)
{
    png_unknown_chunk chunk = {.data = (png_bytep)bytes, .size = size};
    memcpy(chunk.name, name, NAME_SIZE);
    chunk.location =
        is_chunk(&chunk, "bKGD") || is_chunk(&chunk, "hIST") ? PNG_HAVE_PLTE : PNG_HAVE_IHDR;
    png_set_unknown_chunks(png, info, &chunk, 1);
}

/* Three chunks have a value for each channel or palette entry, and hold only for the same form. */
static bool suits_form(png_structp png, png_infop info, const uint8_t *name, size_t size)
{
    const png_byte type = png_get_color_type(png, info);
    const bool has_palette = type == PNG_COLOR_TYPE_PALETTE;
    if (memcmp(name, "bKGD", NAME_SIZE) == 0) {
        return size == (has_palette ? 1U : 2U + 2U * (type & PNG_COLOR_MASK_COLOR));
    }
    if (memcmp(name, "sBIT", NAME_SIZE) == 0) {
        return size == (has_palette ? 3 : png_get_channels(png, info));
    }
    return has_palette || memcmp(name, "hIST", NAME_SIZE) != 0;
}

/* The image data is new, so PNG forbids an unknown chunk whose last letter is a capital. */
static bool may_be_copied(const uint8_t *name)
{
    char word[NAME_SIZE + 1] = "";
    memcpy(word, name, NAME_SIZE);
    const bool is_ancillary =
        islower(name[0]) && isalpha(name[1]) && isupper(name[2]) && isalpha(name[3]);
    return is_ancillary && (islower(name[3]) || strstr(IMAGEIO_PNG_COPIED, word) != NULL);
}

static source_traits write_chunks(png_structp png, png_infop info, const jscc_picture *picture)
{
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_ALWAYS, NULL, 0);
    double numbers[1 + SOURCE_CHROMATICITIES] = {0};
    const bool has_gamma = source_get_gamma(picture, numbers);
    const bool has_xy = source_get_chromaticities(picture, numbers + 1);
    uint8_t fixed[4 * (1 + SOURCE_CHROMATICITIES)];
    for (size_t i = 0; i < 1 + SOURCE_CHROMATICITIES; i++) {
        store_number(fixed + 4 * i, (uint64_t)lround(fmax(numbers[i], 0) * FIXED_POINT), 4);
    }
    if (has_gamma) {
        write_chunk(png, info, "gAMA", fixed, 4);
    }
    if (has_xy) {
        write_chunk(png, info, "cHRM", fixed + 4, sizeof fixed - 4);
    }
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_PNG_CHUNKS);
    item = item != NULL ? item : jscc_picture_find_metadata(picture, ITEM_PNG_MEANING);
    byte_cursor rest = {item != NULL ? item->bytes : NULL, item != NULL ? item->size : 0, false};
    bool are_all_kept = true;
    while (rest.left > 0 && !rest.failed) {
        const uint8_t *name = cursor_take(&rest, NAME_SIZE);
        const size_t size = (size_t)cursor_number(&rest, 4);
        const uint8_t *content = cursor_take(&rest, size);
        if (rest.failed || !may_be_copied(name) || !suits_form(png, info, name, size)) {
            are_all_kept = false;
        } else if (!(has_gamma && memcmp(name, "gAMA", NAME_SIZE) == 0) &&
                   !(has_xy && memcmp(name, "cHRM", NAME_SIZE) == 0)) {
            write_chunk(png, info, name, content, size);
        }
    }
    return TRAIT_GAMMA | TRAIT_CHROMATICITIES | TRAIT_PNG_MEANING |
           (are_all_kept ? TRAIT_PNG_CHUNKS : 0U);
}

source_traits imageio_png_write_metadata(png_structp png, png_infop info,
                                         const jscc_picture *picture, buffer *scratch)
{
    static const double per_metre[UNIT_COUNT] = {1, 1 / 0.0254, 100};
    source_resolution resolution;
    if (source_get_resolution(picture, &resolution)) {
        const double scale = per_metre[resolution.unit];
        png_set_pHYs(png, info, (png_uint_32)fmin(resolution.pixels[0] * scale + 0.5, INT32_MAX),
                     (png_uint_32)fmin(resolution.pixels[1] * scale + 0.5, INT32_MAX),
                     resolution.unit == UNIT_NONE ? PNG_RESOLUTION_UNKNOWN : PNG_RESOLUTION_METER);
    }
    const jscc_metadata *icc = jscc_picture_find_metadata(picture, ITEM_ICC);
    if (icc != NULL) {
        png_set_iCCP(png, info, "icc", PNG_COMPRESSION_TYPE_BASE, icc->bytes,
                     (png_uint_32)icc->size);
    }
    const jscc_metadata *exif = jscc_picture_find_metadata(picture, ITEM_EXIF);
    if (exif != NULL) {
        write_chunk(png, info, "eXIf", exif->bytes, exif->size);
    }
    return TRAIT_RESOLUTION | TRAIT_EXIF |
           (png_get_valid(png, info, PNG_INFO_iCCP) ? TRAIT_ICC : 0U) |
           write_texts(png, info, picture, scratch) | write_chunks(png, info, picture);
}
