#include "tools/system/port.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <termios.h>
#include <unistd.h>

enum { POLL_MILLISECONDS = 100 };

static struct termios before;
static bool is_changed;

#define SPEED(baud)                                                                                \
    {                                                                                              \
        baud, B##baud                                                                              \
    }

static const struct {
    uint64_t baud;
    speed_t code;
} speeds[] = {SPEED(300),     SPEED(600),     SPEED(1200),    SPEED(1800),    SPEED(2400),
              SPEED(4800),    SPEED(9600),    SPEED(19200),   SPEED(38400),   SPEED(57600),
              SPEED(115200),  SPEED(230400),
#ifdef B4000000
              SPEED(460800),  SPEED(500000),  SPEED(576000),  SPEED(921600),  SPEED(1000000),
              SPEED(1152000), SPEED(1500000), SPEED(2000000), SPEED(2500000), SPEED(3000000),
              SPEED(3500000), SPEED(4000000)
#endif
};

static speed_t speed_code(uint64_t baud)
{
    for (size_t i = 0; i < sizeof speeds / sizeof *speeds; i++) {
        if (speeds[i].baud == baud) {
            return speeds[i].code;
        }
    }
    return B0;
}

int port_open(const char *path)
{
    return open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
}

bool port_is_serial(int descriptor)
{
    return isatty(descriptor) != 0 && tcgetsid(descriptor) != getsid(0);
}

bool port_has_speed(uint64_t baud)
{
    return speed_code(baud) != B0;
}

port_result port_make_raw(int descriptor, uint64_t baud)
{
    is_changed = tcgetattr(descriptor, &before) == 0;
    if (!is_changed) {
        return PORT_FAILED;
    }
    struct termios raw = before;
    cfmakeraw(&raw);
    raw.c_iflag &= ~(tcflag_t)(IXOFF | IXANY | INPCK);
    raw.c_cflag |= CLOCAL | CREAD;
    if ((baud != 0 && cfsetspeed(&raw, speed_code(baud)) != 0) ||
        tcsetattr(descriptor, TCSANOW, &raw) != 0 || tcgetattr(descriptor, &raw) != 0) {
        return PORT_FAILED;
    }
    return baud == 0 || cfgetispeed(&raw) == speed_code(baud) ? PORT_READY : PORT_WRONG_SPEED;
}

void port_close(int descriptor)
{
    if (is_changed) {
        (void)tcsetattr(descriptor, TCSANOW, &before);
    }
    is_changed = false;
    close(descriptor);
}

static bool was_terminal(int descriptor)
{
    const bool was = isatty(descriptor) || errno != ENOTTY;
    errno = EIO;
    return was;
}

ptrdiff_t port_read(int descriptor, void *bytes, size_t size)
{
    struct pollfd input = {.fd = descriptor, .events = POLLIN};
    if (poll(&input, 1, POLL_MILLISECONDS) <= 0) {
        errno = EAGAIN;
        return -1;
    }
    const ssize_t count = read(descriptor, bytes, size);
    if (count < 0 && errno == EINTR) {
        errno = EAGAIN;
    }
    /* A terminal whose other end has gone says so with an error. */
    return count < 0 && errno == EIO && was_terminal(descriptor) ? 0 : count;
}

/* No read waits for long. */
void port_interrupt(int descriptor)
{
    (void)descriptor;
}
