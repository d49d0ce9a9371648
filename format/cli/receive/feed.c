#include "format/cli/receive/feed.h"

#include "format/cli/base/clock.h"
#include "format/cli/base/message.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { PIECE_SIZE = 1 << 16, POLL_MILLISECONDS = 100, STOP_SIGNALS = 4 };
/* Most of the time is left for keeping up with the input. */
enum { READING_PER_PEEKING = 4 };

static const int stop_signals[STOP_SIGNALS] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
static volatile sig_atomic_t was_stopped;

static void note_stop(int signal_number)
{
    (void)signal_number;
    was_stopped = 1;
}

/* A live capture cannot be made again, so a signal ends it in good order. */
static void catch_stops(struct sigaction *before)
{
    const struct sigaction action = {.sa_handler = note_stop, .sa_flags = SA_RESTART};
    for (size_t i = 0; i < STOP_SIGNALS; i++) {
        if (sigaction(stop_signals[i], NULL, &before[i]) == 0 && before[i].sa_handler != SIG_IGN) {
            sigaction(stop_signals[i], &action, NULL);
        }
    }
}

typedef struct feeder {
    int descriptor;
    jscc_receiver *receiver;
    jscc_error *error;
    cli_feed_result result;
    bool is_terminal;
} feeder;

static bool end_with(feeder *feed, cli_feed_result result)
{
    feed->result = result;
    return false;
}

static bool feed_piece(feeder *feed)
{
    uint8_t piece[PIECE_SIZE];
    const ssize_t size = read(feed->descriptor, piece, sizeof piece);
    if (size < 0 && (errno == EINTR || errno == EAGAIN)) {
        return true;
    }
    /* A terminal whose other end has gone says so with an error. */
    if (size < 0 && !(errno == EIO && feed->is_terminal)) {
        cli_explain(feed->error, "cannot read it: %s", strerror(errno));
        return end_with(feed, CLI_FEED_UNREADABLE);
    }
    if (size <= 0) {
        return end_with(feed, CLI_FEED_ENDED);
    }
    return jscc_receiver_push(feed->receiver, piece, (size_t)size, feed->error) == JSCC_OK ||
           end_with(feed, CLI_FEED_FAILED);
}

static void feed_live(feeder *feed, double interval)
{
    double due = cli_seconds() + interval;
    bool has_news = false;
    feed->result = CLI_FEED_STOPPED;
    while (!was_stopped) {
        struct pollfd input = {.fd = feed->descriptor, .events = POLLIN};
        if (poll(&input, 1, POLL_MILLISECONDS) > 0) {
            has_news = true;
            if (!feed_piece(feed)) {
                return;
            }
        }
        const double start = cli_seconds();
        if (has_news && start >= due) {
            if (jscc_receiver_peek(feed->receiver, feed->error) != JSCC_OK) {
                feed->result = CLI_FEED_FAILED;
                return;
            }
            due = cli_seconds() + fmax(interval, READING_PER_PEEKING * (cli_seconds() - start));
            has_news = false;
        }
    }
}

cli_feed_result cli_feed(int descriptor, double interval, jscc_receiver *receiver,
                         jscc_error *error)
{
    feeder feed = {descriptor, receiver, error, CLI_FEED_ENDED, isatty(descriptor) != 0};
    struct stat facts;
    if (fstat(descriptor, &facts) == 0 && S_ISREG(facts.st_mode)) {
        while (feed_piece(&feed)) {
        }
        return feed.result;
    }
    struct sigaction before[STOP_SIGNALS] = {0};
    catch_stops(before);
    feed_live(&feed, interval);
    for (size_t i = 0; i < STOP_SIGNALS; i++) {
        sigaction(stop_signals[i], &before[i], NULL);
    }
    /* The signal that ended the writer of a pipe may have come here too. */
    return was_stopped && feed.result == CLI_FEED_ENDED ? CLI_FEED_STOPPED : feed.result;
}
