#include "format/picture/roles.h"

#include "codec/base/error.h"
#include "format/base/text.h"
#include "format/picture/items.h"

#include <stdio.h>
#include <string.h>

enum { PNG_NAME = 4, PNG_HEAD = 8 };

const role_item role_items[] = {[ROLES_FITS] = {ITEM_FITS_CARDS, ITEM_FITS_MEANING},
                                [ROLES_PNG] = {ITEM_PNG_CHUNKS, ITEM_PNG_MEANING},
                                [ROLES_GEOTIFF] = {ITEM_GEOTIFF, NULL}};

typedef struct entry {
    const char *text;
    size_t size;
    entry_role role;
} entry;

static entry_role role_among(const char *key, size_t length, const char *meaning, const char *place,
                             const char *summary)
{
    char word[FITS_KEY + 1];
    (void)snprintf(word, sizeof word, "%.*s", (int)length, key);
    return (word_is_among(word, meaning) ? ROLE_MEANING : ROLE_OTHER) |
           (word_is_among(word, place) ? ROLE_PLACE : ROLE_OTHER) |
           (word_is_among(word, summary) ? ROLE_SUMMARY : ROLE_OTHER);
}

/* The keywords of world coordinates, of SIP, IRAF and plate solutions end in numbers, which are
 * left out here. A camera's pixel size and colour mosaic are lost by scaling too. */
entry_role role_of_fits_card(const char *card)
{
    static const char place[] = "WCSAXES CRPIX CRVAL CDELT CTYPE CUNIT CROTA CRDER CSYER CD PC PV "
                                "PS A B AP BP LTV LTM WAT DATASEC TRIMSEC BIASSEC CCDSEC DETSEC "
                                "CNPIX AMDX AMDY PIXSCALE SECPIX XPIXSZ YPIXSZ BAYERPAT";
    const size_t letters = strspn(card, "ABCDEFGHIJKLMNOPQRSTUVWXYZ");
    return role_among(card, letters < FITS_KEY ? letters : FITS_KEY, "BSCALE BZERO BUNIT", place,
                      "DATAMIN DATAMAX DATAMEAN");
}

/* An entry is a line, which starts with its tag. GDAL's line spells XML in hexadecimal, and each
 * element from `<Item name="STATISTICS` to `</Item>` in it is an entry of its own. */
static entry geotiff_entry(const char *text)
{
    enum { TAG_DIGITS = 5 };
    static const char open[] = "3c4974656d206e616d653d2253544154495354494353";
    static const char close[] = "3c2f4974656d3e";
    const bool is_statistic = strncmp(text, open, strlen(open)) == 0;
    const char *stop = is_statistic ? close : open;
    size_t size = 0;
    for (; text[size] != '\n' && text[size] != '\0'; size++) {
        if (strncmp(text + size, stop, strlen(stop)) == 0) {
            break;
        }
    }
    if (is_statistic && text[size] == *close) {
        return (entry){text, size + strlen(close), ROLE_SUMMARY};
    }
    const entry_role role =
        role_among(text, TAG_DIGITS, "42112", "33550 33922 34264 34735 34736 34737 50844", "");
    return (entry){text, size + (text[size] == '\n'), role};
}

/* What is left of a malformed item is one entry without a role. */
static entry take_entry(const role_item *item, byte_cursor *rest)
{
    entry found = {(const char *)rest->bytes, rest->left, ROLE_OTHER};
    if (item == &role_items[ROLES_FITS] && rest->left >= FITS_CARD) {
        found.size = FITS_CARD;
        found.role = role_of_fits_card(found.text);
    } else if (item == &role_items[ROLES_PNG] && rest->left >= PNG_HEAD &&
               load_number(rest->bytes + PNG_NAME, 4) <= rest->left - PNG_HEAD) {
        found.size = PNG_HEAD + (size_t)load_number(rest->bytes + PNG_NAME, 4);
        found.role =
            role_among(found.text, PNG_NAME, "cICP mDCV cLLI pCAL", "oFFs sCAL sTER", "hIST sBIT");
    } else if (item == &role_items[ROLES_GEOTIFF] && *found.text != '\0') {
        found = geotiff_entry(found.text);
    }
    cursor_take(rest, found.size);
    return found;
}

static byte_cursor entries_of(const jscc_picture *picture, const char *name)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, name);
    return item != NULL ? (byte_cursor){item->bytes, item->size, false}
                        : (byte_cursor){.failed = true};
}

unsigned roles_in(const jscc_picture *picture, const role_item *item)
{
    unsigned roles = 0;
    for (byte_cursor rest = entries_of(picture, item->name); rest.left > 0;) {
        roles |= take_entry(item, &rest).role;
    }
    const bool has_arrived =
        item->meaning_name != NULL && !entries_of(picture, item->meaning_name).failed;
    return roles | (has_arrived ? ROLE_MEANING : ROLE_OTHER);
}

unsigned roles_of_picture(const jscc_picture *picture)
{
    return roles_in(picture, &role_items[ROLES_FITS]) | roles_in(picture, &role_items[ROLES_PNG]) |
           roles_in(picture, &role_items[ROLES_GEOTIFF]);
}

/* Every byte costs air time, so the card goes without its padding and its comment. */
static void append_short_card(const char *card, buffer *lines)
{
    buffer_print(lines, "%.*s", FITS_VALUE_AT, card);
    bool is_quoted = false;
    for (const char *at = card + FITS_VALUE_AT; at < card + FITS_CARD && (is_quoted || *at != '/');
         at++) {
        is_quoted ^= *at == '\'';
        buffer_append(lines, at, is_quoted || *at != ' ');
    }
    buffer_print(lines, "\n");
}

void roles_append_meaning(const jscc_picture *picture, const role_item *item, buffer *value)
{
    byte_cursor rest = entries_of(picture, item->name);
    if (rest.failed) {
        const byte_cursor arrived = entries_of(picture, item->meaning_name);
        buffer_append(value, arrived.bytes, arrived.left);
    }
    while (rest.left > 0) {
        const entry next = take_entry(item, &rest);
        if (next.role == ROLE_MEANING && item == &role_items[ROLES_FITS]) {
            append_short_card(next.text, value);
        } else if (next.role == ROLE_MEANING) {
            buffer_append(value, next.text, next.size);
        }
    }
}

jscc_status roles_remove(jscc_picture *picture, unsigned roles, jscc_error *error)
{
    jscc_status status = JSCC_OK;
    for (const role_item *item = role_items;
         status == JSCC_OK && item < role_items + ROLE_ITEM_COUNT; item++) {
        if ((roles_in(picture, item) & roles) == 0) {
            continue;
        }
        buffer kept = {0};
        for (byte_cursor rest = entries_of(picture, item->name); rest.left > 0;) {
            const entry next = take_entry(item, &rest);
            buffer_append(&kept, next.text, next.role & roles ? 0 : next.size);
        }
        status = kept.failed ? JSCC_FAIL_MEMORY(error)
                             : jscc_picture_set_metadata(picture, item->name,
                                                         kept.size > 0 ? kept.bytes : NULL,
                                                         kept.size, error);
        buffer_release(&kept);
    }
    return status;
}
