/* Feeds a capture to a receiver as the data arrives. */
#ifndef CLI_RECEIVE_FEED_H
#define CLI_RECEIVE_FEED_H

#include <jscc.h>

typedef enum cli_feed_result {
    CLI_FEED_ENDED,
    CLI_FEED_UNREADABLE, /* what came before the error was fed */
    CLI_FEED_STOPPED,    /* by a signal, on a pipe or device */
    CLI_FEED_FAILED      /* the receiver is of no more use */
} cli_feed_result;

/* On a pipe or device, the receiver is asked for its pictures every `interval` seconds. */
cli_feed_result cli_feed(int descriptor, double interval, jscc_receiver *receiver,
                         jscc_error *error);

#endif
