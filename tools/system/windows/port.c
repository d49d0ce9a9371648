#include "tools/system/port.h"

#include "tools/system/files.h"
#include "tools/system/windows/native.h"

#include <errno.h>
#include <stdlib.h>

enum { WAIT_MILLISECONDS = 100, DRIVER_BUFFER = 1 << 16, SLOWEST = 300, FASTEST = 4000000 };

struct port_settings {
    DCB line;
    COMMTIMEOUTS timeouts;
};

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

port_result port_make_raw(int descriptor, uint64_t baud, port_settings **before)
{
    HANDLE port = native_handle(descriptor);
    port_settings found = {.line.DCBlength = sizeof found.line};
    *before = NULL;
    if (!GetCommState(port, &found.line) || !GetCommTimeouts(port, &found.timeouts)) {
        (void)native_errno();
        return PORT_FAILED;
    }
    *before = malloc(sizeof **before);
    if (*before == NULL) {
        return PORT_FAILED;
    }
    **before = found;

    /* Many USB devices send nothing until DTR is on. */
    DCB raw = found.line;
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
    if (!SetCommState(port, &raw) || !SetCommTimeouts(port, &timeouts)) {
        (void)native_errno();
        return PORT_FAILED;
    }
    raw.BaudRate = (DWORD)baud;
    return baud == 0 || SetCommState(port, &raw) ? PORT_READY : PORT_WRONG_SPEED;
}

void port_restore(int descriptor, port_settings *before)
{
    if (before != NULL) {
        (void)SetCommState(native_handle(descriptor), &before->line);
        (void)SetCommTimeouts(native_handle(descriptor), &before->timeouts);
        free(before);
    }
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
