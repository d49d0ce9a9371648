#include "tools/receive/feed.h"

#include "tools/base/message.h"
#include "tools/receive/intake.h"
#include "tools/system/files.h"
#include "tools/system/process.h"

#include <errno.h>
#include <math.h>
#include <string.h>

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

static cli_feed_result feed_file(int descriptor, jscc_receiver *receiver, jscc_error *error)
{
    uint8_t piece[PIECE_SIZE];
    ptrdiff_t size;
    while ((size = system_read(descriptor, piece, sizeof piece)) > 0) {
        if (jscc_receiver_push(receiver, piece, (size_t)size, error) != JSCC_OK) {
            return CLI_FEED_FAILED;
        }
    }
    return end_of_input(size < 0 ? errno : 0, error);
}

bool cli_turn_is_behind(const cli_turn *turn)
{
    return turn != NULL && cli_intake_is_behind(turn->intake);
}

bool cli_turn_lasts(const cli_turn *turn)
{
    return turn == NULL || (!cli_turn_is_behind(turn) && system_seconds() < turn->end);
}

static void show(const cli_watcher *watcher, const cli_intake *intake)
{
    const cli_turn turn = {intake, system_seconds() + MOST_SECONDS_OF_SHOWING};
    if (!cli_intake_is_behind(intake)) {
        watcher->show(watcher->user, &turn);
    }
}

static cli_feed_result feed_live(cli_intake *intake, cli_watcher *watcher, jscc_receiver *receiver,
                                 jscc_error *error)
{
    double due = system_seconds() + watcher->interval;
    bool has_news = false;
    int failure;
    while (!cli_intake_has_ended(intake, &failure)) {
        if (system_was_stopped()) {
            cli_intake_stop(intake);
        }
        const uint8_t *bytes;
        const size_t size = cli_intake_next(intake, &bytes);
        const double now = system_seconds();
        watcher->is_behind = cli_intake_is_behind(intake);
        if (size > 0) {
            if (jscc_receiver_push(receiver, bytes, size, error) != JSCC_OK) {
                return CLI_FEED_FAILED;
            }
            cli_intake_drop(intake, size);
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
    return system_was_stopped() ? CLI_FEED_STOPPED : end_of_input(failure, error);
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
    cli_intake *intake = cli_intake_start(descriptor);
    cli_feed_result result = CLI_FEED_UNREADABLE;
    if (intake != NULL) {
        result = feed_live(intake, watcher, receiver, error);
        cli_intake_free(intake);
        watcher->is_behind = false;
    } else {
        cli_explain(error, "cannot read it: there is no memory or no thread left for that");
    }
    system_release_stops();
    return result;
}
