#include "tools/base/json.h"
#include "tools/commands/commands.h"
#include "tools/display/display.h"
#include "tools/receive/feed.h"
#include "tools/receive/folder.h"

#include <string.h>

static const cli_option own_options[] = {
    {"output-dir", "DIR", "the folder for the pictures, which is made if need be", CLI_OWN, 'o'},
    {"json", NULL, "print a line of JSON for each picture", CLI_OWN, 0},
    {"preview", "PICTURE", "keep the latest picture in this file", CLI_OWN, 0},
    {"gallery", NULL, "keep index.html and previews in the folder", CLI_OWN, 0},
    {"interval", "SECONDS", "how often to bring the files up to date from a pipe", CLI_OWN, 0},
    {"baud", "N", "the speed of a serial port (default: as it is)", CLI_OWN, 0},
    {0}};

static const cli_option capture_options[] = {
    {"format", "F",
     "look only for bits, unpacked, int8, int16, float32, float64, packets, kiss, hex, base64 or "
     "wav",
     CLI_AIR, 0},
    {"sample-rate", "N", "it is sound without a header, as from rtl_fm: mono, of 16 bits", CLI_AIR,
     0},
    {"packet-size", "BYTES", "take only packets of this size", CLI_AIR, 0},
    {"time", "TEXT", "record when it was received", CLI_AIR, 0},
    {"station", "TEXT", "record who received it", CLI_AIR, 0},
    {"frequency", "TEXT", "record the frequency", CLI_AIR, 0},
    {"note", "TEXT", "record anything else", CLI_AIR, 0},
    {0}};

enum { DEFAULT_INTERVAL = 2, MAX_INTERVAL = 24 * 60 * 60 }; /* seconds */

typedef struct session {
    const cli_call *call;
    cli_folder folder;
    cli_display display;
    cli_watcher watcher;
    uint64_t baud;         /* 0 where it was not given */
    const char **captures; /* those that could be opened */
    size_t capture_count, picture_count;
    cli_exit result;
} session;

/* A picture that cannot be written does not stop the others. */
static bool take_picture(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    session *job = user;
    cli_phrase path;
    cli_listed stored = {.path = path.text};
    jscc_error error;
    job->picture_count++;
    if (cli_folder_store(&job->folder, &file, arrival->is_final, &path, &stored.facts, &error)) {
        cli_display_note(&job->display, &stored, file, arrival, job->watcher.is_behind);
    } else {
        job->result = cli_fail(path.text, "%s", error.message);
    }
    jscc_file_free(file);
    return true;
}

static void show(void *user, const cli_turn *turn)
{
    session *job = user;
    cli_display_update(&job->display, turn);
    cli_display_status(&job->display, &job->watcher);
}

static void announce(void *user)
{
    const session *job = user;
    const char *path = job->captures[job->capture_count - 1];
    cli_note(NULL, "listening to %s until it ends or Ctrl+C; pictures go to %s",
             strcmp(path, "-") == 0 ? "standard input" : path, job->folder.path);
}

static void tell_fruitless(const session *job, const char *capture, const char *cause)
{
    if (cli_flag(job->call, "json")) {
        cli_json_failure(capture, cause);
    }
}

static bool begin_capture(session *job, const char *path, jscc_receiver *receiver,
                          jscc_error *error)
{
    const char *source = strcmp(path, "-") == 0 ? "" : cli_base_name(path);
    job->captures[job->capture_count++] = path;
    return jscc_air_options_set(job->call->air, "source", source, error) == JSCC_OK &&
           jscc_receiver_begin(receiver, job->call->air, error) == JSCC_OK;
}

static cli_feed_result read_capture(session *job, const char *path, jscc_receiver *receiver)
{
    jscc_error error;
    cli_feed_result result = CLI_FEED_UNREADABLE;
    const int descriptor = cli_open_capture(path, job->baud, &error);
    if (descriptor >= 0) {
        result = begin_capture(job, path, receiver, &error)
                     ? cli_feed(descriptor, &job->watcher, receiver, &error)
                     : CLI_FEED_FAILED;
        port_close(descriptor);
    } else {
        tell_fruitless(job, path, error.message);
    }
    if (result == CLI_FEED_STOPPED) {
        job->result = cli_fail(path, "stopped by a signal; what has arrived is kept");
    } else if (result != CLI_FEED_ENDED) {
        job->result = cli_fail(path, "%s", error.message);
    }
    return result;
}

static void tell_troubles(session *job, const jscc_receiver *receiver)
{
    for (size_t i = 0; i < job->capture_count; i++) {
        const char *trouble = jscc_receiver_trouble(receiver, i);
        if (trouble != NULL && job->picture_count == 0) {
            job->result = cli_fail(job->captures[i], "%s", trouble);
        } else if (trouble != NULL) {
            cli_warn(job->captures[i], "%s", trouble);
        }
        if (trouble != NULL && !jscc_receiver_gave_picture(receiver, i)) {
            tell_fruitless(job, job->captures[i], trouble);
        }
    }
}

static void read_captures(session *job, jscc_receiver *receiver)
{
    cli_feed_result last = CLI_FEED_ENDED;
    for (size_t i = 0; i < job->call->operand_count && last != CLI_FEED_STOPPED; i++) {
        last = read_capture(job, job->call->operands[i], receiver);
        if (last == CLI_FEED_FAILED) {
            return;
        }
    }
    jscc_error error;
    if (cli_folder_finish(&job->folder, receiver, &error)) {
        tell_troubles(job, receiver);
    } else {
        job->result = cli_fail(NULL, "%s", error.message);
    }
}

static void read_and_show(session *job, jscc_receiver *receiver)
{
    if (cli_display_open(&job->display, job->call, &job->folder)) {
        if (job->call->operand_count > 0) {
            read_captures(job, receiver);
        }
        cli_display_update(&job->display, NULL);
    }
    job->result = job->display.has_failed ? CLI_FAILED : job->result;
}

static cli_exit receive(session *job)
{
    const cli_call *call = job->call;
    jscc_receiver *receiver = NULL;
    jscc_error error;
    job->captures = cli_needed(calloc(call->operand_count + 1, sizeof *job->captures));
    /* A folder that cannot be written has to show before a pass, and not after it. */
    if (cli_folder_open(&job->folder, &error) &&
        jscc_receiver_new(call->settings, take_picture, job, &receiver, &error) == JSCC_OK &&
        cli_folder_recall(&job->folder, receiver, &error)) {
        read_and_show(job, receiver);
    } else {
        job->result = cli_fail(job->folder.path, "%s", error.message);
    }
    jscc_receiver_free(receiver);
    cli_folder_release(&job->folder);
    free((void *)job->captures);
    return job->result;
}

static cli_exit run(const cli_call *call)
{
    session job = {.call = call,
                   .folder = {.path = cli_value(call, "output-dir"), .settings = call->settings},
                   .watcher = {DEFAULT_INTERVAL, show, announce, &job}};
    const char *preview = cli_value(call, "preview");
    if (call->operand_count == 0 && !cli_flag(call, "gallery")) {
        return cli_usage_error("too few files; usage: jscc receive [options] -o DIR CAPTURE...");
    }
    if (job.folder.path == NULL || strcmp(job.folder.path, "-") == 0) {
        return cli_usage_error("-o has to name a folder for the pictures");
    }
    if (preview != NULL && strcmp(preview, "-") == 0) {
        return cli_usage_error("--preview has to name a file");
    }
    if (!cli_number(call, "interval", 0, MAX_INTERVAL, &job.watcher.interval) ||
        !cli_integer(call, "baud", 1, UINT32_MAX, &job.baud)) {
        return CLI_USAGE;
    }
    if (job.baud != 0 && !port_has_speed(job.baud)) {
        return cli_usage_error(
            "--baud must be a speed of serial ports, such as 9600 or 115200, not '%s'",
            cli_value(call, "baud"));
    }
    return receive(&job);
}

const cli_command cli_receive_command = {
    .name = "receive",
    .summary = "Find every picture in captures, and write a file for each.",
    .forms = {"[options] -o DIR CAPTURE...", "--gallery -o DIR"},
    .tables = {own_options, capture_options},
    .min_operands = 0,
    .max_operands = SIZE_MAX,
    .run = run,
};
