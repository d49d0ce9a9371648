/* Opens a capture. A serial port is a terminal, which alters bytes and echoes them to the radio
 * unless it is set raw. */
#ifndef CLI_RECEIVE_PORT_H
#define CLI_RECEIVE_PORT_H

#include <jscc.h>
#include <termios.h>

typedef struct cli_port {
    int descriptor;
    bool is_changed;
    struct termios before;
} cli_port;

bool cli_port_has_speed(uint64_t baud);
/* A `baud` of 0 leaves the speed alone. */
bool cli_port_open(const char *path, uint64_t baud, cli_port *port, jscc_error *error);
/* Puts a terminal's settings back. */
void cli_port_close(cli_port *port);

#endif
