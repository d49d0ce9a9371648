/* Who took a picture, when and where. It goes on the air as records in the header's attachment,
 * which spec/samples.md defines. */
#ifndef RADIO_FRAMING_CAPTION_H
#define RADIO_FRAMING_CAPTION_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* From this format version on, records may follow the items of a header's attachment. */
enum { RECORDS_VERSION = 2 };
typedef enum record_kind {
    RECORD_LOW_BITS = 1,
    RECORD_GAPS,
    RECORD_SENDER,
    RECORD_TAKEN,
    RECORD_POSITION
} record_kind;

/* The item that says how the coded rows are turned, by EXIF's digit for that. */
#define ITEM_TURN "exif-turn"

enum {
    CAPTION_MAX_NAME = 31,
    CAPTION_MAX_BYTES = 2 + CAPTION_MAX_NAME + 6 + 13,
    CAPTION_DEGREE = 1000000,
    CAPTION_MAX_METRES = 8000000
};

typedef struct caption_position {
    bool is_known, has_altitude;
    int32_t latitude, longitude; /* in CAPTION_DEGREE */
    int32_t metres;
} caption_position;

typedef struct picture_caption {
    char sender[CAPTION_MAX_NAME + 1]; /* empty for none */
    uint32_t taken;                    /* seconds since 1970 in UTC; 0 if unknown */
    caption_position position;
} picture_caption;

bool caption_is_name(const char *letters, size_t length);
bool caption_is_position(caption_position position);
/* Writes a record for each part that is known, and gives their size. */
uint32_t caption_pack(const picture_caption *caption, uint8_t bytes[CAPTION_MAX_BYTES]);

#endif
