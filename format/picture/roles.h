/* FITS cards, PNG chunks and GeoTIFF tags are each kept as one item of many entries. What an entry
 * says about the samples decides whether it must travel with them, and when it becomes false. */
#ifndef FORMAT_PICTURE_ROLES_H
#define FORMAT_PICTURE_ROLES_H

#include "format/base/buffer.h"

#include <jscc.h>

typedef enum entry_role {
    ROLE_OTHER = 0,
    ROLE_MEANING = 1, /* what the values stand for: it holds for any copy of the picture */
    ROLE_PLACE = 2,   /* where the pixels lie: it holds until they are moved */
    ROLE_SUMMARY = 4  /* it holds only for the exact samples */
} entry_role;

enum { FITS_CARD = 80, FITS_KEY = 8, FITS_VALUE_AT = 10 };
enum { ROLES_FITS, ROLES_PNG, ROLES_GEOTIFF, ROLE_ITEM_COUNT };

typedef struct role_item {
    const char *name;
    const char *meaning_name; /* of the item that takes its meaning on the air, or NULL */
} role_item;

extern const role_item role_items[ROLE_ITEM_COUNT];

entry_role role_of_fits_card(const char *card);
/* All that the entries of the picture's item have. */
unsigned roles_in(const jscc_picture *picture, const role_item *item);
unsigned roles_of_picture(const jscc_picture *picture);
/* Appends the value for the item's `meaning_name`. */
void roles_append_meaning(const jscc_picture *picture, const role_item *item, buffer *value);
/* Removes the entries that have any of these roles. */
jscc_status roles_remove(jscc_picture *picture, unsigned roles, jscc_error *error);

#endif
