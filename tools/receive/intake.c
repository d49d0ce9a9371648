#include "tools/receive/intake.h"

#include "codec/base/system/threads.h"
#include "tools/system/port.h"
#include "tools/system/process.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>

/* The ring holds four seconds of a million floats a second. Its size is a power of two, so that the
 * counts may wrap. */
enum { RING_SIZE = 1 << 24, BEHIND_FROM = RING_SIZE / 4, MOST_AT_ONCE = 1 << 16 };
enum { PAUSE_MILLISECONDS = 5, MOST_INTERRUPTIONS = 400 };

struct cli_intake {
    int descriptor;
    system_thread *reader;
    atomic_size_t filled, dropped;
    atomic_bool must_stop, has_stopped;
    atomic_int failure;
    uint8_t ring[RING_SIZE];
};

/* As much of `size` as lies in one piece from `position` on. */
static size_t stretch(size_t position, size_t size)
{
    const size_t to_end = RING_SIZE - position % RING_SIZE;
    size = size < to_end ? size : to_end;
    return size < MOST_AT_ONCE ? size : MOST_AT_ONCE;
}

static size_t waiting(const cli_intake *intake)
{
    return intake->filled - intake->dropped;
}

static void read_ahead(void *argument)
{
    cli_intake *intake = argument;
    while (!intake->must_stop) {
        const size_t room = stretch(intake->filled, RING_SIZE - waiting(intake));
        if (room == 0) {
            system_sleep(PAUSE_MILLISECONDS);
            continue;
        }
        const ptrdiff_t count =
            port_read(intake->descriptor, intake->ring + intake->filled % RING_SIZE, room);
        if (count > 0) {
            intake->filled += (size_t)count;
        } else if (count == 0 || errno != EAGAIN) {
            intake->failure = count == 0 ? 0 : errno;
            break;
        }
    }
    intake->has_stopped = true;
}

cli_intake *cli_intake_start(int descriptor)
{
    cli_intake *intake = calloc(1, sizeof *intake);
    if (intake == NULL) {
        return NULL;
    }
    intake->descriptor = descriptor;
    intake->reader = system_thread_start(read_ahead, intake);
    if (intake->reader == NULL) {
        free(intake);
        return NULL;
    }
    return intake;
}

void cli_intake_stop(cli_intake *intake)
{
    if (atomic_exchange(&intake->must_stop, true)) {
        return;
    }
    for (int i = 0; i < MOST_INTERRUPTIONS && !intake->has_stopped; i++) {
        port_interrupt(intake->descriptor);
        system_sleep(PAUSE_MILLISECONDS);
    }
}

void cli_intake_free(cli_intake *intake)
{
    cli_intake_stop(intake);
    /* A read that a driver will not give up keeps its memory, and ends with the process. */
    if (intake->has_stopped) {
        system_thread_join(intake->reader);
        free(intake);
    }
}

size_t cli_intake_next(const cli_intake *intake, const uint8_t **bytes)
{
    *bytes = intake->ring + intake->dropped % RING_SIZE;
    return stretch(intake->dropped, waiting(intake));
}

void cli_intake_drop(cli_intake *intake, size_t size)
{
    intake->dropped += size;
}

bool cli_intake_is_behind(const cli_intake *intake)
{
    return waiting(intake) >= BEHIND_FROM;
}

bool cli_intake_has_ended(const cli_intake *intake, int *failure)
{
    const bool is_closed = intake->has_stopped || intake->must_stop;
    *failure = intake->failure;
    return is_closed && waiting(intake) == 0;
}
