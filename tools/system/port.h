/* Inputs whose bytes come in their own time: serial ports, other devices and pipes. */
#ifndef TOOLS_SYSTEM_PORT_H
#define TOOLS_SYSTEM_PORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Opens a device without waiting for a carrier or making it the process's terminal. -1 with errno
 * set. */
int port_open(const char *path);
/* The user's own terminal is none, so that its keys still end the input or the program. */
bool port_is_serial(int descriptor);
bool port_has_speed(uint64_t baud);

typedef enum port_result { PORT_READY, PORT_FAILED /* see errno */, PORT_WRONG_SPEED } port_result;

/* Sets 8 bits without parity, echo or special bytes, and any `baud` but 0. It remembers the
 * settings of one port at a time. */
port_result port_make_raw(int descriptor, uint64_t baud);
/* For any input. It puts those settings back, whatever the result of changing them was. */
void port_close(int descriptor);

/* What has arrived, 0 at the end, or -1 with errno set. That is EAGAIN where nothing came for a
 * while, or after port_interrupt() on another thread. */
ptrdiff_t port_read(int descriptor, void *bytes, size_t size);
void port_interrupt(int descriptor);

#endif
