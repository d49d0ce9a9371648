/* A receiver's state. receiver.c reads captures into it, and deliver.c hands pictures out. */
#ifndef FORMAT_AIR_RECEIVE_RECEIVER_H
#define FORMAT_AIR_RECEIVE_RECEIVER_H

#include "format/air/receive/assemble.h"
#include "format/air/receive/window.h"
#include "format/settings.h"

struct jscc_receiver {
    jscc_settings settings;
    jscc_found found;
    void *user;

    track_store store;
    buffer captures; /* of capture_record */

    /* The capture that is being read: its bytes from the start of the next window. */
    bool is_reading;
    buffer pending;
    air_window window;
};

static inline size_t receiver_capture_count(const jscc_receiver *receiver)
{
    return receiver->captures.size / sizeof(capture_record);
}

static inline capture_record *receiver_capture(const jscc_receiver *receiver, size_t index)
{
    return (capture_record *)(void *)receiver->captures.bytes + index;
}

/* Hands out or forgets the oldest tracks, until the store is within its bounds. */
jscc_status deliver_excess(jscc_receiver *receiver, jscc_error *error);
/* The pictures that have grown, which stay in the store. */
jscc_status deliver_grown(jscc_receiver *receiver, jscc_error *error);
/* Every picture, and notes what is wrong with each capture. */
jscc_status deliver_all(jscc_receiver *receiver, jscc_error *error);

#endif
