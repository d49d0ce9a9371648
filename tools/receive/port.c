#include "tools/receive/port.h"

#include "tools/base/input.h"
#include "tools/base/message.h"
#include "tools/system/files.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

static bool make_raw(cli_port *port, uint64_t baud, jscc_error *error)
{
    const port_result result = port_make_raw(port->descriptor, baud, &port->before);
    if (result == PORT_WRONG_SPEED) {
        return CLI_REFUSE(error, "the port cannot run at %" PRIu64 " baud", baud);
    }
    return result == PORT_READY || CLI_REFUSE(error, "cannot set the port up: %s", strerror(errno));
}

bool cli_port_open(const char *path, uint64_t baud, cli_port *port, jscc_error *error)
{
    system_facts facts;
    const bool exists = strcmp(path, "-") != 0 && system_examine(path, &facts);
    if (exists && facts.kind == SYSTEM_FOLDER) {
        return CLI_REFUSE(error, "it is a folder; name the captures in it, as with '%s/*'", path);
    }
    const bool is_device = exists && facts.kind == SYSTEM_DEVICE;
    *port = (cli_port){.descriptor = is_device ? port_open(path) : cli_open_input(path, error)};
    if (port->descriptor < 0) {
        return CLI_REFUSE(error, "cannot open it: %s%s", strerror(errno),
                          is_device && errno == EACCES ? " (or another program is using it)" : "");
    }
    if (!port_is_serial(port->descriptor)) {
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
    port_restore(port->descriptor, port->before);
    system_close(port->descriptor);
}
