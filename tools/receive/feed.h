/* Feeds a capture to a receiver as the data arrives. */
#ifndef TOOLS_RECEIVE_FEED_H
#define TOOLS_RECEIVE_FEED_H

#include "tools/system/port.h"

#include <jscc.h>

typedef enum cli_feed_result {
    CLI_FEED_ENDED,
    CLI_FEED_UNREADABLE, /* what came before the error was fed */
    CLI_FEED_STOPPED,    /* by a signal, on a pipe or device */
    CLI_FEED_FAILED      /* the receiver is of no more use */
} cli_feed_result;

/* The time that showing may take. It is over early if the input piles up, and NULL never is. */
typedef struct cli_turn cli_turn;
bool cli_turn_lasts(const cli_turn *turn);
bool cli_turn_is_behind(const cli_turn *turn);

/* On a pipe or device, the receiver is asked for its pictures every `interval` seconds, and they
 * are then shown. Both are skipped while input waits. */
typedef struct cli_watcher {
    double interval;
    void (*show)(void *user, const cli_turn *turn);
    void (*begin)(void *user); /* once it is listening */
    void *user;
    /* The feed fills in the rest. */
    bool is_behind; /* for a receiver that hands out pictures unasked */
    uint64_t bytes_heard;
    double last_heard; /* in system_seconds() */
} cli_watcher;

cli_feed_result cli_feed(int descriptor, cli_watcher *watcher, jscc_receiver *receiver,
                         jscc_error *error);

/* A descriptor for port_close(), or -1. A serial port is set raw, since it would alter bytes and
 * echo them to the radio. A `baud` of 0 leaves its speed alone. */
int cli_open_capture(const char *path, uint64_t baud, jscc_error *error);

#endif
