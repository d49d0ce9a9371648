/* What a .jscc file holds and an image has no place for. It travels with the image as an artifact,
 * which no writer copies, so that writing a .jscc file again loses none of it. */
#include <string.h>

#include "imageio/source/metadata.h"
#include "imageio/source/source.h"
#include "magick-coder/coder.h"

#define LUGGAGE "jscc-luggage"

enum { COLOUR, IS_SIGNED, COMPONENTS, DEPTH, HIDDEN_BANDS, IS_REDUCED, SHAPE_BYTES };

bool coder_pack_luggage(coder_job *job, const jscc_picture *picture)
{
    const uint8_t shape[SHAPE_BYTES] = {(uint8_t)picture->colour,
                                        picture->is_signed,
                                        (uint8_t)picture->components,
                                        (uint8_t)picture->depth,
                                        (uint8_t)magick_hidden_bands(picture),
                                        picture->width != job->image->magick_columns ||
                                            picture->height != job->image->magick_rows};
    SCOPED_BUFFER packed = {0};
    buffer_append(&packed, shape, sizeof shape);
    const jscc_metadata *item;
    for (size_t i = 0; (item = jscc_picture_metadata(picture, i)) != NULL; i++) {
        if (!magick_holds_item(item->name)) {
            buffer_append(&packed, item->name, strlen(item->name) + 1);
            buffer_append_varint(&packed, item->size);
            buffer_append(&packed, item->bytes, item->size);
        }
    }
    bool ok = !packed.failed;
    if (ok && (packed.size > sizeof shape || picture->is_signed || shape[HIDDEN_BANDS] > 0 ||
               picture->colour == JSCC_COLOUR_BANDS)) {
        size_t length;
        char *text = Base64Encode(packed.bytes, packed.size, &length);
        ok = text != NULL && SetImageArtifact(job->image, LUGGAGE, text);
        RelinquishMagickMemory(text);
    }
    return ok || coder_check_limit(job, SOURCE_REFUSE_MEMORY(&job->error));
}

static bool describes_samples(const char *name)
{
    return word_is_among(name, ITEM_RANGE " " ITEM_STORED " " ITEM_EXCEPTIONS " " ITEM_VALID
                                          " " ITEM_MAXVAL " " ITEM_PREMULTIPLIED " " ITEM_LAB_D65
                                          " " ITEM_FITS_MEANING " " ITEM_PNG_MEANING);
}

/* An edit may move the pixels or mix their values. */
static const char *lost_by_editing(const char *name)
{
    if (strcmp(name, ITEM_STORED) == 0 || strcmp(name, ITEM_EXCEPTIONS) == 0) {
        return "the form in which its source stored the samples";
    }
    return strcmp(name, ITEM_VALID) == 0 ? "which samples are no data" : NULL;
}

static bool unpack_items(coder_job *job, byte_cursor rest, bool has_same_shape,
                         jscc_picture *picture)
{
    const bool is_edited = job->image->taint || !has_same_shape;
    while (rest.left > 0 && !rest.failed) {
        const char *name = (const char *)rest.bytes;
        cursor_take(&rest, strnlen(name, rest.left) + 1);
        const uint32_t size = cursor_varint(&rest);
        const uint8_t *bytes = cursor_take(&rest, size);
        if (rest.failed || (magick_is_stripped(job->image) && !describes_samples(name))) {
            continue;
        }
        if (is_edited && lost_by_editing(name) != NULL) {
            source_lose(&job->losses, LOSS_OMITTED, "%s", lost_by_editing(name));
        } else if (!source_set_item(picture, name, bytes, size, &job->error)) {
            return coder_check(job, JSCC_ERROR_LIMIT);
        }
    }
    return !is_edited ||
           coder_check_limit(job, source_lose_place(picture, &job->losses, &job->error) &&
                                      roles_remove(picture, ROLE_SUMMARY, &job->error) == JSCC_OK);
}

bool coder_unpack_luggage(coder_job *job, jscc_picture *picture)
{
    const char *text = GetImageArtifact(job->image, LUGGAGE);
    size_t size = 0;
    uint8_t *packed = text != NULL ? Base64Decode(text, &size) : NULL;
    bool ok = true;
    if (packed != NULL && size >= SHAPE_BYTES) {
        const bool has_same_shape = picture->components == packed[COMPONENTS] &&
                                    picture->depth == packed[DEPTH] && !packed[IS_REDUCED];
        if (packed[HIDDEN_BANDS] > 0) {
            source_lose(&job->losses, LOSS_SAMPLES, "further bands");
        }
        if (has_same_shape && packed[COLOUR] == JSCC_COLOUR_BANDS) {
            picture->colour = JSCC_COLOUR_BANDS;
        }
        picture->is_signed = packed[IS_SIGNED] != 0;
        ok = unpack_items(job, (byte_cursor){packed + SHAPE_BYTES, size - SHAPE_BYTES, false},
                          has_same_shape, picture);
    }
    RelinquishMagickMemory(packed);
    if (!job->is_lossless) {
        source_forget_exactness(picture);
    }
    return ok;
}
