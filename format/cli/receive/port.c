#include "format/cli/receive/port.h"

#include "format/cli/base/input.h"
#include "format/cli/base/message.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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

bool cli_port_has_speed(uint64_t baud)
{
    return speed_code(baud) != B0;
}

/* The user's own terminal is left as it is, so that its keys still end the input or the program. */
static bool is_port(int descriptor)
{
    return isatty(descriptor) != 0 && tcgetsid(descriptor) != getsid(0);
}

static bool make_raw(cli_port *port, uint64_t baud, jscc_error *error)
{
    if (tcgetattr(port->descriptor, &port->before) != 0) {
        return CLI_REFUSE(error, "cannot read the port's settings: %s", strerror(errno));
    }
    struct termios raw = port->before;
    cfmakeraw(&raw);
    raw.c_iflag &= ~(tcflag_t)(IXOFF | IXANY | INPCK);
    raw.c_cflag |= CLOCAL | CREAD;
    port->is_changed = true;
    if ((baud != 0 && cfsetspeed(&raw, speed_code(baud)) != 0) ||
        tcsetattr(port->descriptor, TCSANOW, &raw) != 0 || tcgetattr(port->descriptor, &raw) != 0) {
        return CLI_REFUSE(error, "cannot set the port up: %s", strerror(errno));
    }
    return baud == 0 || cfgetispeed(&raw) == speed_code(baud) ||
           CLI_REFUSE(error, "the port cannot run at %" PRIu64 " baud", baud);
}

/* A port is opened without waiting for a carrier, and never becomes the controlling terminal. */
bool cli_port_open(const char *path, uint64_t baud, cli_port *port, jscc_error *error)
{
    struct stat facts = {0};
    const bool exists = strcmp(path, "-") != 0 && stat(path, &facts) == 0;
    if (exists && S_ISDIR(facts.st_mode)) {
        return CLI_REFUSE(error, "it is a folder; name the captures in it, as with '%s/*'", path);
    }
    *port = (cli_port){.descriptor = exists && S_ISCHR(facts.st_mode)
                                         ? open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK)
                                         : cli_open_input(path, error)};
    if (port->descriptor < 0) {
        return CLI_REFUSE(error, "cannot open it: %s", strerror(errno));
    }
    if (!is_port(port->descriptor)) {
        if (baud != 0) {
            cli_warn(path, "it is no serial port, so --baud does nothing");
        }
    } else if (!make_raw(port, baud, error)) {
        cli_port_close(port);
        return false;
    }
    return true;
}

void cli_port_close(cli_port *port)
{
    if (port->is_changed) {
        (void)tcsetattr(port->descriptor, TCSANOW, &port->before);
    }
    close(port->descriptor);
}
