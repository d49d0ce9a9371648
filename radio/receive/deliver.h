/* Hands out the pictures that a receiver holds, and notes why a capture gave none. */
#ifndef RADIO_RECEIVE_DELIVER_H
#define RADIO_RECEIVE_DELIVER_H

#include "format/settings/settings.h"
#include "radio/receive/assemble.h"

/* What has been heard, and who gets the pictures. */
typedef struct delivery {
    jscc_settings settings;
    jscc_found found;
    void *user;
    jscc_sink keep_scrap; /* may be NULL */
    void *scrap_user;
    track_store store;
    buffer captures; /* of capture_record */
} delivery;

static inline capture_record *delivery_capture(const delivery *heard, size_t index)
{
    return BUFFER_ITEMS(&heard->captures, capture_record) + index;
}

/* Hands out or forgets the oldest tracks, until the store is within its bounds. */
jscc_status deliver_excess(delivery *heard, jscc_error *error);
/* The pictures that have grown, which stay in the store. */
jscc_status deliver_grown(delivery *heard, jscc_error *error);
/* Every picture, and notes what is wrong with each capture. */
jscc_status deliver_all(delivery *heard, jscc_error *error);

#endif
