#include "tools/system/port.h"

#include "tools/system/files.h"
#include "tools/system/windows/native.h"

#include <errno.h>

enum { WAIT_MILLISECONDS = 100, DRIVER_BUFFER = 1 << 16, SLOWEST = 300, FASTEST = 4000000 };

static DCB line_before = {.DCBlength = sizeof(DCB)};
static COMMTIMEOUTS timeouts_before;
static bool is_changed;

/* Some drivers change the settings only of a port that is also open for writing. */
int port_open(const char *path)
{
    HANDLE handle = native_open(path, GENERIC_READ | GENERIC_WRITE, OPEN_EXISTING, 0);
    return handle != INVALID_HANDLE_VALUE ? native_descriptor(handle) : system_open_to_read(path);
}

bool port_is_serial(int descriptor)
{
    DCB line = {.DCBlength = sizeof line};
    HANDLE handle = native_handle(descriptor);
    return GetFileType(handle) == FILE_TYPE_CHAR && GetCommState(handle, &line);
}

/* Which of these work is up to the driver. */
bool port_has_speed(uint64_t baud)
{
    return baud >= SLOWEST && baud <= FASTEST;
}

port_result port_make_raw(int descriptor, uint64_t baud)
{
    HANDLE port = native_handle(descriptor);
    is_changed = GetCommState(port, &line_before) && GetCommTimeouts(port, &timeouts_before);

    /* Many USB devices send nothing until DTR is on. */
    DCB raw = line_before;
    raw.ByteSize = 8;
    raw.Parity = NOPARITY;
    raw.fBinary = TRUE;
    raw.fParity = raw.fDsrSensitivity = raw.fInX = raw.fOutX = FALSE;
    raw.fErrorChar = raw.fNull = raw.fAbortOnError = FALSE;
    raw.fDtrControl = DTR_CONTROL_ENABLE;
    /* These make a read end with the first bytes, or after the wait. */
    COMMTIMEOUTS timeouts = {.ReadIntervalTimeout = MAXDWORD,
                             .ReadTotalTimeoutMultiplier = MAXDWORD,
                             .ReadTotalTimeoutConstant = WAIT_MILLISECONDS};
    (void)SetupComm(port, DRIVER_BUFFER, DRIVER_BUFFER);
    if (!is_changed || !SetCommState(port, &raw) || !SetCommTimeouts(port, &timeouts)) {
        (void)native_errno();
        return PORT_FAILED;
    }
    raw.BaudRate = (DWORD)baud;
    return baud == 0 || SetCommState(port, &raw) ? PORT_READY : PORT_WRONG_SPEED;
}

void port_close(int descriptor)
{
    if (is_changed) {
        (void)SetCommState(native_handle(descriptor), &line_before);
        (void)SetCommTimeouts(native_handle(descriptor), &timeouts_before);
    }
    is_changed = false;
    system_close(descriptor);
}

ptrdiff_t port_read(int descriptor, void *bytes, size_t size)
{
    const ptrdiff_t count = system_read(descriptor, bytes, size);
    if (count == 0 && port_is_serial(descriptor)) {
        errno = EAGAIN;
        return -1;
    }
    return count;
}

void port_interrupt(int descriptor)
{
    (void)CancelIoEx(native_handle(descriptor), NULL);
}
