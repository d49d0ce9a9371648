#include "tools/receive/feed.h"

#include "tools/base/input.h"
#include "tools/sound/recording.h"
#include "tools/system/files.h"
#include "tools/system/port.h"
#include "tools/system/process.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>
#include <time.h>

static bool make_raw(int descriptor, uint64_t baud, jscc_error *error)
{
    const port_result result = port_make_raw(descriptor, baud);
    if (result == PORT_WRONG_SPEED) {
        return CLI_REFUSE(error, "the port cannot run at %" PRIu64 " baud", baud);
    }
    return result == PORT_READY || CLI_REFUSE(error, "cannot set the port up: %s", strerror(errno));
}

int cli_open_capture(const char *path, uint64_t baud, jscc_error *error)
{
    const system_kind kind = strcmp(path, "-") != 0 ? system_kind_of(path) : SYSTEM_OTHER;
    if (kind == SYSTEM_FOLDER) {
        cli_explain(error, "it is a folder; name the captures in it, as with '%s/*'", path);
        return -1;
    }
    const bool is_device = kind == SYSTEM_DEVICE;
    const int descriptor = is_device ? port_open(path) : cli_open_input(path, error);
    if (descriptor < 0) {
        cli_explain(error, "cannot open it: %s%s", strerror(errno),
                    is_device && errno == EACCES ? " (or another program is using it)" : "");
    } else if (port_is_serial(descriptor) && !make_raw(descriptor, baud, error)) {
        port_close(descriptor);
        return -1;
    } else if (baud != 0 && !port_is_serial(descriptor)) {
        cli_warn(path, "it is no serial port, so --baud does nothing");
    }
    return descriptor;
}

/* The ring holds four seconds of a million floats a second. Its size is a power of two, so that the
 * counts may wrap. */
enum { RING_SIZE = 1 << 24, BEHIND_FROM = RING_SIZE / 4, MOST_AT_ONCE = 1 << 16 };
enum { PAUSE_MILLISECONDS = 5, MOST_INTERRUPTIONS = 400 };

/* Reads a pipe or a port on a thread of its own, so that the radio is not kept waiting, and loses
 * nothing, while pictures are decoded. */
typedef struct cli_intake {
    int descriptor;
    atomic_size_t filled, dropped;
    atomic_bool must_stop, has_stopped;
    atomic_int failure;
    uint8_t ring[RING_SIZE];
} cli_intake;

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

static void *read_ahead(void *argument)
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
    return NULL;
}

/* Reads no more. What has been read can still be taken. */
static void intake_stop(cli_intake *intake)
{
    if (atomic_exchange(&intake->must_stop, true)) {
        return;
    }
    for (int i = 0; i < MOST_INTERRUPTIONS && !intake->has_stopped; i++) {
        port_interrupt(intake->descriptor);
        system_sleep(PAUSE_MILLISECONDS);
    }
}

/* Whether nothing waits and nothing will come. */
static bool intake_has_ended(const cli_intake *intake)
{
    return (intake->has_stopped || intake->must_stop) && waiting(intake) == 0;
}

/* Whether so much waits that all else has to. */
static bool intake_is_behind(const cli_intake *intake)
{
    return waiting(intake) >= BEHIND_FROM;
}

enum { PIECE_SIZE = 1 << 16, IDLE_MILLISECONDS = 20 };
/* Most of the time is left for keeping up with the input. */
enum { READING_PER_SHOWING = 4 };
static const double MOST_SECONDS_OF_SHOWING = 0.5;

struct cli_turn {
    const cli_intake *intake;
    double end;
};

static cli_feed_result end_of_input(int failure, jscc_error *error)
{
    if (failure != 0) {
        cli_explain(error, "cannot read it: %s", strerror(failure));
    }
    return failure != 0 ? CLI_FEED_UNREADABLE : CLI_FEED_ENDED;
}

typedef struct pusher {
    jscc_receiver *receiver;
    jscc_error *error;
    bool has_failed;
} pusher;

static bool push(void *user, const uint8_t *bytes, size_t size)
{
    pusher *to = user;
    to->has_failed = jscc_receiver_push(to->receiver, bytes, size, to->error) != JSCC_OK;
    return !to->has_failed;
}

static cli_feed_result feed_file(int descriptor, jscc_receiver *receiver, jscc_error *error)
{
    uint8_t piece[PIECE_SIZE];
    pusher to = {receiver, error, .has_failed = false};
    ptrdiff_t size = system_read(descriptor, piece, sizeof piece);
    if (size > 0 && cli_is_packed_recording(piece, (size_t)size) && system_rewind(descriptor)) {
        if (cli_unpack_in_pieces(&(sound_source){.descriptor = descriptor}, push, &to)) {
            return to.has_failed ? CLI_FEED_FAILED : CLI_FEED_ENDED;
        }
        size = system_rewind(descriptor) ? system_read(descriptor, piece, sizeof piece) : -1;
    }
    while (size > 0 && push(&to, piece, (size_t)size)) {
        size = system_read(descriptor, piece, sizeof piece);
    }
    return to.has_failed ? CLI_FEED_FAILED : end_of_input(size < 0 ? errno : 0, error);
}

bool cli_turn_is_behind(const cli_turn *turn)
{
    return turn != NULL && intake_is_behind(turn->intake);
}

bool cli_turn_lasts(const cli_turn *turn)
{
    return turn == NULL || (!cli_turn_is_behind(turn) && system_seconds() < turn->end);
}

static void show(const cli_watcher *watcher, const cli_intake *intake)
{
    const cli_turn turn = {intake, system_seconds() + MOST_SECONDS_OF_SHOWING};
    if (!intake_is_behind(intake)) {
        watcher->show(watcher->user, &turn);
    }
}

static cli_feed_result feed_live(cli_intake *intake, cli_watcher *watcher, jscc_receiver *receiver,
                                 jscc_error *error)
{
    double due = system_seconds() + watcher->interval;
    bool has_news = false;
    while (!intake_has_ended(intake)) {
        if (system_was_stopped()) {
            intake_stop(intake);
        }
        const uint8_t *bytes = intake->ring + intake->dropped % RING_SIZE;
        const size_t size = stretch(intake->dropped, waiting(intake));
        const double now = system_seconds();
        watcher->is_behind = intake_is_behind(intake);
        if (size > 0) {
            jscc_receiver_set_time(receiver, 1000 * (int64_t)time(NULL));
            watcher->bytes_heard += size;
            watcher->last_heard = now;
            if (jscc_receiver_push(receiver, bytes, size, error) != JSCC_OK) {
                return CLI_FEED_FAILED;
            }
            intake->dropped += size;
            has_news = true;
        } else if (now < due || system_was_stopped()) {
            system_sleep(IDLE_MILLISECONDS);
        } else {
            if (has_news && jscc_receiver_peek(receiver, error) != JSCC_OK) {
                return CLI_FEED_FAILED;
            }
            has_news = false;
            show(watcher, intake);
            const double pause = fmax(watcher->interval, IDLE_MILLISECONDS / 1000.0);
            due = system_seconds() + fmax(pause, READING_PER_SHOWING * (system_seconds() - now));
        }
    }
    /* The signal that ended the writer of a pipe may have come here too. */
    return system_was_stopped() ? CLI_FEED_STOPPED : end_of_input(intake->failure, error);
}

cli_feed_result cli_feed(int descriptor, cli_watcher *watcher, jscc_receiver *receiver,
                         jscc_error *error)
{
    system_facts facts;
    if (system_examine_descriptor(descriptor, &facts) && facts.kind == SYSTEM_REGULAR) {
        return feed_file(descriptor, receiver, error);
    }
    /* A live capture cannot be made again, so a signal ends it in good order. */
    system_catch_stops();
    watcher->begin(watcher->user);
    cli_intake *intake = cli_needed(calloc(1, sizeof *intake));
    intake->descriptor = descriptor;
    if (!system_run_in_background(read_ahead, intake)) {
        intake->failure = EAGAIN;
        intake->has_stopped = true;
    }
    const cli_feed_result result = feed_live(intake, watcher, receiver, error);
    intake_stop(intake);
    /* A read that a driver will not give up keeps its memory, and ends with the process. */
    if (intake->has_stopped) {
        free(intake);
    }
    watcher->is_behind = false;
    system_release_stops();
    return result;
}
