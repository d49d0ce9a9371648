/* Opens a capture. A serial port is a terminal, which alters bytes and echoes them to the radio
 * unless it is set raw. */
#ifndef TOOLS_RECEIVE_PORT_H
#define TOOLS_RECEIVE_PORT_H

#include "tools/system/port.h"

#include <jscc.h>

typedef struct cli_port {
    int descriptor;
    port_settings *before; /* NULL if they are unchanged */
} cli_port;

/* A `baud` of 0 leaves the speed alone. */
bool cli_port_open(const char *path, uint64_t baud, cli_port *port, jscc_error *error);
/* Puts a terminal's settings back. */
void cli_port_close(cli_port *port);

#endif
