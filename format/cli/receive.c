#include "format/cli/base/message.h"
#include "format/cli/base/output.h"
#include "format/cli/commands.h"
#include "format/cli/picture/picture.h"
#include "format/cli/receive/feed.h"
#include "format/cli/receive/folder.h"
#include "format/cli/receive/gallery/gallery.h"
#include "format/cli/receive/port.h"
#include "format/cli/report.h"

#include <inttypes.h>
#include <stdlib.h>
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
     "look only for bits, unpacked, int8, int16, float32, float64, packets, kiss, hex or base64",
     CLI_AIR, 0},
    {"packet-size", "BYTES", "take only packets of this size", CLI_AIR, 0},
    {"time", "TEXT", "record when it was received", CLI_AIR, 0},
    {"station", "TEXT", "record who received it", CLI_AIR, 0},
    {"frequency", "TEXT", "record the frequency", CLI_AIR, 0},
    {"note", "TEXT", "record anything else", CLI_AIR, 0},
    {0}};

enum { DEFAULT_INTERVAL = 2, MAX_INTERVAL = 24 * 60 * 60 }; /* seconds */

typedef struct unshown {
    char *path;
    jscc_file *file;
    jscc_picture *picture; /* NULL until it is decoded */
} unshown;

typedef struct session {
    const cli_call *call;
    cli_folder folder;
    cli_gallery gallery;
    double interval;
    uint64_t baud;         /* 0 where it was not given */
    const char **captures; /* those that could be opened */
    size_t capture_count, picture_count;
    unshown latest;
    cli_exit result;
} session;

static void print_json(const char *path, const jscc_info *info, const jscc_arrival *arrival,
                       const jscc_report *report)
{
    cli_json_begin();
    cli_json_text("file", path);
    cli_json_text("identity", info->identity);
    cli_json_text("sender", info->sender[0] != '\0' ? info->sender : NULL);
    cli_json_integer("id", arrival->id);
    cli_json_integer("width", info->picture->width);
    cli_json_integer("height", info->picture->height);
    cli_json_text("format", arrival->format);
    cli_json_integer("packet_size", arrival->packet_size);
    cli_json_integer("captures", info->capture_count);
    cli_json_number("share", arrival->share);
    cli_json_integer("packets", arrival->packets);
    cli_json_integer("damaged_packets", arrival->damaged_packets);
    cli_json_integer("gaps", arrival->gaps);
    cli_json_integer("slips", arrival->slips);
    cli_json_integer("flips", arrival->flips);
    cli_json_report(report);
    cli_json_end();
}

static void print_text(const char *path, const jscc_info *info, const jscc_arrival *arrival,
                       const jscc_report *report)
{
    cli_print(stdout, "%s: id %" PRIu32 ", %" PRIu32 "x%" PRIu32 ", %.0f%% received from %s", path,
              arrival->id, info->picture->width, info->picture->height, 100 * arrival->share,
              arrival->format);
    if (arrival->packet_size != 0) {
        cli_print(stdout, " (packets: %" PRIu64 " of %" PRIu32 " bytes, damaged: %" PRIu64 ")",
                  arrival->packets, arrival->packet_size, arrival->damaged_packets);
    } else {
        cli_print(stdout, " (gaps: %" PRIu64 ", slips: %" PRIu64 ", flips: %" PRIu64 ")",
                  arrival->gaps, arrival->slips, arrival->flips);
    }
    if (info->sender[0] != '\0') {
        cli_print(stdout, ", sent by %s", info->sender);
    }
    cli_print(stdout, "; %s\n", cli_describe_decode(report).text);
    (void)fflush(stdout);
}

static void tell(const cli_call *call, const char *path, const jscc_file *file,
                 const jscc_arrival *arrival, const jscc_report *report)
{
    if (cli_flag(call, "json")) {
        print_json(path, jscc_file_info(file), arrival, report);
    } else if (!cli_flag(call, "quiet")) {
        print_text(path, jscc_file_info(file), arrival, report);
    }
    if (!report->complete) {
        cli_warn(path, "the picture is degraded: %s", cli_describe_decode(report).text);
    }
}

static bool decode_latest(session *job, jscc_picture **picture, jscc_report **report)
{
    jscc_error error;
    if (jscc_decode(job->latest.file, job->call->settings, picture, report, &error) != JSCC_OK) {
        job->result =
            cli_fail(job->latest.path, "it was written, but cannot be decoded: %s", error.message);
        return false;
    }
    return true;
}

static void forget_latest(session *job)
{
    free(job->latest.path);
    jscc_file_free(job->latest.file);
    jscc_picture_free(job->latest.picture);
    job->latest = (unshown){0};
}

/* Of many pictures that come at once, only the last is worth a preview. */
static void write_preview(session *job)
{
    const char *preview = cli_value(job->call, "preview");
    unshown *latest = &job->latest;
    jscc_error error;
    if (preview != NULL && latest->file != NULL &&
        (latest->picture != NULL || decode_latest(job, &latest->picture, NULL)) &&
        !cli_write_picture(preview, NULL, latest->picture, &error)) {
        job->result = cli_fail(preview, "%s", error.message);
    }
    forget_latest(job);
}

static void show(void *user, const cli_turn *turn)
{
    session *job = user;
    write_preview(job);
    if (cli_flag(job->call, "gallery") && !cli_gallery_update(&job->gallery, turn)) {
        job->result = CLI_FAILED;
    }
}

static void tell_of_latest(session *job, const jscc_arrival *arrival)
{
    unshown *latest = &job->latest;
    jscc_report *report;
    if (decode_latest(job, cli_flag(job->call, "preview") ? &latest->picture : NULL, &report)) {
        tell(job->call, latest->path, latest->file, arrival, report);
        jscc_report_free(report);
    } else {
        forget_latest(job);
    }
}

/* A picture that cannot be written does not stop the others. */
static bool take_picture(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    session *job = user;
    char *path;
    jscc_error error;
    job->picture_count++;
    if (!cli_folder_store(&job->folder, &file, arrival->is_final, &path, &error)) {
        job->result = cli_fail(path != NULL ? path : job->folder.path, "%s", error.message);
        free(path);
        jscc_file_free(file);
        return true;
    }
    forget_latest(job);
    job->latest = (unshown){path, file, NULL};
    if (arrival->is_final && (cli_flag(job->call, "json") || !cli_flag(job->call, "quiet"))) {
        tell_of_latest(job, arrival);
    }
    return true;
}

static cli_feed_result read_capture(session *job, const char *path, jscc_receiver *receiver)
{
    jscc_error error;
    cli_feed_result result = CLI_FEED_UNREADABLE;
    const cli_watcher watcher = {job->interval, show, job};
    cli_port port;
    if (cli_port_open(path, job->baud, &port, &error)) {
        job->captures[job->capture_count++] = path;
        result = jscc_receiver_begin(receiver, job->call->air, &error) == JSCC_OK
                     ? cli_feed(port.descriptor, &watcher, receiver, &error)
                     : CLI_FEED_FAILED;
        cli_port_close(&port);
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
    if (cli_flag(job->call, "gallery") && !cli_gallery_open(&job->gallery, &job->folder)) {
        job->result = CLI_FAILED;
        return;
    }
    read_captures(job, receiver);
    show(job, NULL);
}

static cli_exit receive(session *job)
{
    const cli_call *call = job->call;
    jscc_receiver *receiver = NULL;
    jscc_error error = {"out of memory"};
    job->captures = calloc(call->operand_count, sizeof *job->captures);
    /* A folder that cannot be made has to show before a pass, and not after it. */
    if (job->captures != NULL && cli_make_folder(job->folder.path, &error) &&
        cli_folder_open(&job->folder, &error) &&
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
                   .interval = DEFAULT_INTERVAL};
    const char *preview = cli_value(call, "preview");
    if (job.folder.path == NULL || strcmp(job.folder.path, "-") == 0) {
        return cli_usage_error("-o has to name a folder for the pictures");
    }
    if (preview != NULL && strcmp(preview, "-") == 0) {
        return cli_usage_error("--preview has to name a file");
    }
    if (!cli_number(call, "interval", 0, MAX_INTERVAL, &job.interval) ||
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
    .forms = {"[options] -o DIR CAPTURE..."},
    .tables = {own_options, capture_options},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
