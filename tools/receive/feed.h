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

/* Opens a capture. A serial port is a terminal, which alters bytes and echoes them to the radio
 * unless it is set raw. */

typedef struct cli_port {
    int descriptor;
    port_settings *before; /* NULL if they are unchanged */
} cli_port;

/* A `baud` of 0 leaves the speed alone. */
bool cli_port_open(const char *path, uint64_t baud, cli_port *port, jscc_error *error);
/* Puts a terminal's settings back. */
void cli_port_close(cli_port *port);

#endif
