#include "imageio/source/traits.h"

#include "format/base/text.h"
#include "imageio/source/form.h"
#include "imageio/source/metadata.h"
#include "imageio/source/samples.h"

#include <stdlib.h>
#include <string.h>

/* In the order of their bits. Those of the shape and the form have no item of their own. */
static const struct {
    const char *name, *item;
} traits[] = {{"shades of grey", NULL},
              {"more than 8 bits", NULL},
              {"colour", NULL},
              {"CMYK", NULL},
              {"alpha", NULL},
              {"further bands", NULL},
              {"the sign of the samples", NULL},
              {"floating-point or wide samples", ITEM_RANGE},
              {"the no-data value", NULL},
              {"palette indexes", NULL},
              {"premultiplied samples", ITEM_PREMULTIPLIED},
              {"YCbCr samples", NULL},
              {"L*a*b* samples", ITEM_LAB_D65},
              {"the colour profile", ITEM_ICC},
              {"gamma", ITEM_GAMMA},
              {"chromaticities", ITEM_CHROMATICITIES},
              {"the comment", ITEM_COMMENT},
              {"text", ITEM_TEXT},
              {"the resolution", ITEM_RESOLUTION},
              {"EXIF", ITEM_EXIF},
              {"XMP", ITEM_XMP},
              {"IPTC", ITEM_IPTC},
              {"georeferencing", ITEM_GEOTIFF},
              {"TIFF tags", ITEM_TIFF_TAGS},
              {"PNG chunks", ITEM_PNG_CHUNKS},
              {"FITS cards", ITEM_FITS_CARDS},
              {"the PAM tuple type", ITEM_TUPLE_TYPE},
              {"the colour space or calibration of a PNG", ITEM_PNG_MEANING}};

enum { NAMED_TRAITS = sizeof traits / sizeof *traits };
_Static_assert(1 << NAMED_TRAITS == TRAIT_OTHER_ITEMS, "every trait has a name");

static source_traits trait_of_item(const char *name)
{
    if (word_is_among(name, ITEM_VALID " " ITEM_STORED " " ITEM_EXCEPTIONS " " ITEM_MAXVAL)) {
        return 0;
    }
    name = strcmp(name, ITEM_FITS_MEANING) == 0 ? ITEM_FITS_CARDS : name;
    size_t index = 0;
    while (index < NAMED_TRAITS &&
           (traits[index].item == NULL || strcmp(name, traits[index].item) != 0)) {
        index++;
    }
    return 1U << index;
}

/* Programs stamp these on every file, or they repeat other items: nobody would miss them. */
static bool is_routine(const jscc_picture *picture, const jscc_metadata *item)
{
    /* EXIF with one entry, which names the program; and square pixels of no size. */
    static const char only_software[] = "II*\0\x08\0\0\0\x01\0\x31\x01";
    source_resolution resolution;
    if (strcmp(item->name, ITEM_EXIF) == 0) {
        return item->size >= sizeof only_software &&
               memcmp(item->bytes, only_software, sizeof only_software - 1) == 0;
    }
    if (strcmp(item->name, ITEM_RESOLUTION) == 0) {
        return source_get_resolution(picture, &resolution) && resolution.unit == UNIT_NONE &&
               resolution.pixels[0] == resolution.pixels[1];
    }
    bool is_all_routine = strcmp(item->name, ITEM_TEXT) == 0;
    const char *value = NULL;
    for (const char *key = NULL;
         is_all_routine && (key = source_next_text(picture, key, &value)) != NULL;) {
        is_all_routine = value[0] == '\0' || strncmp(key, "date:", 5) == 0 ||
                         strncmp(key, "icc:", 4) == 0 || strncmp(key, "exif:", 5) == 0;
    }
    if (strcmp(item->name, ITEM_PNG_CHUNKS) != 0) {
        return is_all_routine;
    }
    for (byte_cursor rest = {item->bytes, item->size, false}; rest.left >= 4 && !rest.failed;) {
        char name[5] = "";
        if (strstr("gAMA cHRM sRGB bKGD tIME", memcpy(name, cursor_take(&rest, 4), 4)) == NULL) {
            return false;
        }
        cursor_take(&rest, cursor_number(&rest, 4));
    }
    return true;
}

void source_drop_stamps(jscc_picture *picture)
{
    static const char *const names[] = {ITEM_TEXT, ITEM_PNG_CHUNKS};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        const jscc_metadata *item = jscc_picture_find_metadata(picture, names[i]);
        if (item != NULL && is_routine(picture, item)) {
            source_remove_item(picture, names[i]);
        }
    }
}

static source_traits trait_if(bool condition, source_trait trait)
{
    return condition ? (source_traits)trait : 0;
}

source_traits source_traits_of(const jscc_picture *picture)
{
    source_form form;
    (void)source_form_load(picture, &form);
    free(form.palette);
    source_traits found =
        trait_if(picture->depth > 1, TRAIT_SHADES) | trait_if(picture->depth > 8, TRAIT_DEPTH) |
        trait_if(source_colour_components(picture->colour) > 1, TRAIT_COLOUR) |
        trait_if(picture->colour == JSCC_COLOUR_CMYK, TRAIT_CMYK) |
        trait_if(picture->has_alpha, TRAIT_ALPHA) |
        trait_if(source_further_bands(picture) > 0, TRAIT_BANDS) |
        trait_if(picture->is_signed, TRAIT_SIGN) | trait_if(form.has_no_data, TRAIT_NO_DATA) |
        trait_if(form.model == MODEL_PALETTE, TRAIT_PALETTE) |
        trait_if(form.is_premultiplied, TRAIT_PREMULTIPLIED) |
        trait_if(form.model == MODEL_YCBCR, TRAIT_YCBCR) |
        trait_if(source_form_is_lab(&form), TRAIT_LAB) |
        trait_if(roles_in(picture, &role_items[ROLES_PNG]) & ROLE_MEANING, TRAIT_PNG_MEANING);
    for (size_t i = 0; jscc_picture_metadata(picture, i) != NULL; i++) {
        const jscc_metadata *item = jscc_picture_metadata(picture, i);
        found |= is_routine(picture, item) ? 0 : trait_of_item(item->name);
    }
    return found;
}

void source_name_losses(const jscc_picture *picture, source_traits kept, source_losses *losses)
{
    const source_traits lost = source_traits_of(picture) & ~kept;
    for (size_t i = 0; i < NAMED_TRAITS; i++) {
        if (lost >> i & 1) {
            source_lose(losses, LOSS_OMITTED, "%s", traits[i].name);
        }
    }
    for (size_t i = 0; (lost & TRAIT_OTHER_ITEMS) && jscc_picture_metadata(picture, i) != NULL;
         i++) {
        const char *name = jscc_picture_metadata(picture, i)->name;
        if (trait_of_item(name) == TRAIT_OTHER_ITEMS) {
            source_lose(losses, LOSS_OMITTED, "the item '%s'", name);
        }
    }
}
