/* Hands out the pictures that a receiver holds, and notes why a capture gave none. */
#ifndef RADIO_RECEIVE_DELIVER_H
#define RADIO_RECEIVE_DELIVER_H

#include "radio/receive/store.h"

/* What has been heard, and who gets the pictures. */
typedef struct delivery {
    evidence_store store;
    jscc_found found;
    void *user;
    jscc_sink keep_scrap; /* may be NULL */
    void *scrap_user;
} delivery;

/* The pictures that have grown, which stay in the store. */
jscc_status deliver_grown(delivery *heard, jscc_error *error);
/* Hands out or forgets what is oldest, until the store is within its bounds. */
jscc_status deliver_excess(delivery *heard, jscc_error *error);
/* Every picture and every scrap, and notes what is wrong with each capture. */
jscc_status deliver_all(delivery *heard, jscc_error *error);

#endif
