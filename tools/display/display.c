#include "tools/display/display.h"

#include "tools/base/input.h"
#include "tools/base/pictures.h"
#include "tools/base/report.h"
#include "tools/system/process.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

enum { FORMAT_NAME_SIZE = 32 };
/* A picture that has not grown for so long is taken to have ended. */
enum { QUIET_SECONDS = 10 };

/* A picture's line is told once it is complete or has ended. It is told again if the picture then
 * comes under a new id, or grows while it is not complete. */
struct cli_line {
    cli_line *next;
    jscc_arrival arrival;
    size_t id_count;
    double last_growth; /* in system_seconds() */
    bool is_complete;
    bool is_decoded, is_told; /* since that growth */
    char format[FORMAT_NAME_SIZE];
    char path[];
};

static void print_json(const char *path, const jscc_file *file, const jscc_arrival *arrival,
                       const jscc_report *report)
{
    const jscc_info *info = jscc_file_info(file);
    cli_json_begin(path);
    cli_json_text("identity", info->identity);
    cli_json_caption(info);
    cli_json_integer("id", arrival->id);
    cli_json_ids(file);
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
    cli_json_sound(arrival->snr, arrival->tuning_error);
    cli_json_report(report);
    cli_json_end();
}

static void print_text(const char *path, const jscc_file *file, const jscc_arrival *arrival,
                       const jscc_report *report)
{
    const jscc_info *info = jscc_file_info(file);
    cli_progress_clear();
    cli_print(stdout, "%s: %s, %" PRIu32 "x%" PRIu32 ", %.0f%% received from %s in this run", path,
              cli_describe_ids(file).text, info->picture->width, info->picture->height,
              100 * arrival->share, arrival->format);
    if (arrival->packet_size != 0) {
        cli_print(stdout, " (packets: %" PRIu64 " of %" PRIu32 " bytes, damaged: %" PRIu64 ")",
                  arrival->packets, arrival->packet_size, arrival->damaged_packets);
    } else if (!isnan(arrival->snr)) {
        cli_print(stdout, " (%s)", cli_describe_sound(arrival->snr, arrival->tuning_error).text);
    } else {
        cli_print(stdout, " (gaps: %" PRIu64 ", slips: %" PRIu64 ", flips: %" PRIu64 ")",
                  arrival->gaps, arrival->slips, arrival->flips);
    }
    if (info->sender[0] != '\0') {
        cli_print(stdout, ", sent by %s", info->sender);
    }
    if (info->taken[0] != '\0') {
        cli_print(stdout, ", taken %s", info->taken);
    }
    if (info->position[0] != '\0') {
        cli_print(stdout, ", position %s", info->position);
    }
    cli_print(stdout, "; the whole file: %s\n", cli_describe_outlook(report).text);
    (void)fflush(stdout);
}

static void tell(const cli_call *call, const char *path, const jscc_file *file,
                 const jscc_arrival *arrival, const jscc_report *report)
{
    if (cli_flag(call, "json")) {
        print_json(path, file, arrival, report);
    } else if (!cli_flag(call, "quiet")) {
        print_text(path, file, arrival, report);
    }
    if (!report->complete) {
        cli_warn(path, "the picture is degraded: %s", cli_describe_decode(report).text);
    }
}

static bool fail_to_decode(cli_display *display, const char *path, const jscc_error *error)
{
    (void)cli_fail(path, "it was written, but cannot be decoded: %s", error->message);
    display->has_failed = true;
    return false;
}

static void forget_latest(cli_display *display)
{
    jscc_picture_free(display->latest);
    display->latest_path.text[0] = '\0';
    display->latest = NULL;
}

static bool has_ended(const cli_line *line)
{
    return line->arrival.is_final || system_seconds() - line->last_growth >= QUIET_SECONDS;
}

/* The decode that the line takes also serves the gallery and the preview. */
static void decode_and_tell(cli_display *display, const cli_listed *stored, const jscc_file *file,
                            cli_line *line)
{
    const cli_call *call = display->call;
    const bool is_latest = strcmp(display->latest_path.text, stored->path) == 0;
    const bool has_gallery = cli_flag(call, "gallery");
    jscc_picture *picture = NULL;
    SCOPED_REPORT *report = NULL;
    jscc_error error;
    line->is_decoded = line->is_told = true;
    if (jscc_decode(file, call->settings, is_latest || has_gallery ? &picture : NULL, &report,
                    &error) != JSCC_OK) {
        (void)fail_to_decode(display, stored->path, &error);
        if (is_latest) {
            forget_latest(display);
        }
        return;
    }
    line->is_complete = report->complete;
    line->is_told = report->complete || has_ended(line);
    if (line->is_told) {
        tell(call, stored->path, file, &line->arrival, report);
    }
    if (has_gallery && !cli_gallery_add(&display->gallery, stored, file, picture, report)) {
        display->has_failed = true;
    }
    jscc_picture_free(is_latest ? display->latest : picture);
    display->latest = is_latest ? picture : display->latest;
}

static cli_line *line_of(cli_display *display, const char *path)
{
    cli_line **link = &display->lines;
    while (*link != NULL && ((*link)->arrival.is_final || strcmp((*link)->path, path) != 0)) {
        link = &(*link)->next;
    }
    if (*link == NULL) {
        *link = cli_needed(calloc(1, sizeof **link + strlen(path) + 1));
        memcpy((*link)->path, path, strlen(path) + 1);
    }
    return *link;
}

static void note_growth(cli_line *line, const jscc_arrival *arrival, size_t id_count)
{
    const bool has_grown =
        arrival->share != line->arrival.share || arrival->packets != line->arrival.packets;
    if (id_count != line->id_count || (has_grown && !line->is_complete)) {
        line->is_decoded = line->is_told = false;
    }
    line->last_growth = system_seconds();
    line->id_count = id_count;
    line->arrival = *arrival;
    (void)snprintf(line->format, sizeof line->format, "%s", arrival->format);
    line->arrival.format = line->format;
}

static void drop_finished(cli_display *display)
{
    for (cli_line **link = &display->lines; *link != NULL;) {
        cli_line *line = *link;
        if (line->arrival.is_final && line->is_told) {
            *link = line->next;
            free(line);
        } else {
            link = &line->next;
        }
    }
}

/* A file that has been taken away has no line. */
static void read_and_tell(cli_display *display, cli_line *line)
{
    cli_listed stored = {.path = line->path};
    SCOPED_FILE *file = NULL;
    jscc_error error;
    line->is_told = true;
    if (!system_examine(stored.path, &stored.facts)) {
        return;
    }
    if (cli_read_file(stored.path, display->call->settings, &file, &error)) {
        decode_and_tell(display, &stored, file, line);
    } else {
        (void)fail_to_decode(display, stored.path, &error);
    }
}

static void tell_due(cli_display *display, const cli_turn *turn)
{
    bool goes_on = !cli_turn_is_behind(turn);
    for (cli_line *line = display->lines; goes_on && line != NULL; line = line->next) {
        line->arrival.is_final |= turn == NULL;
        if (!line->is_told && (!line->is_decoded || has_ended(line))) {
            read_and_tell(display, line);
            goes_on = cli_turn_lasts(turn);
        }
    }
    drop_finished(display);
}

static bool decode_latest(cli_display *display)
{
    const jscc_settings *settings = display->call->settings;
    SCOPED_FILE *file = NULL;
    jscc_error error;
    return (cli_read_file(display->latest_path.text, settings, &file, &error) &&
            jscc_decode(file, settings, &display->latest, NULL, &error) == JSCC_OK) ||
           fail_to_decode(display, display->latest_path.text, &error);
}

/* Of many pictures that come at once, only the last is worth a preview. */
static void write_preview(cli_display *display)
{
    const char *preview = cli_value(display->call, "preview");
    jscc_error error;
    if (display->latest_path.text[0] != '\0' && system_is_regular(display->latest_path.text) &&
        (display->latest != NULL || decode_latest(display)) &&
        !cli_write_picture(preview, NULL, display->latest, &error)) {
        (void)cli_fail(preview, "%s", error.message);
        display->has_failed = true;
    }
    forget_latest(display);
}

bool cli_display_open(cli_display *display, const cli_call *call, cli_folder *folder)
{
    *display = (cli_display){.call = call};
    display->has_failed = cli_flag(call, "gallery") && !cli_gallery_open(&display->gallery, folder);
    return !display->has_failed;
}

void cli_display_note(cli_display *display, const cli_listed *stored, const jscc_file *file,
                      const jscc_arrival *arrival, bool is_behind)
{
    const cli_call *call = display->call;
    if (cli_flag(call, "preview")) {
        forget_latest(display);
        display->latest_path = cli_format("%s", stored->path);
    }
    if (cli_flag(call, "quiet") && !cli_flag(call, "json")) {
        return;
    }
    cli_line *line = line_of(display, stored->path);
    note_growth(line, arrival, jscc_file_info(file)->id_count);
    if (arrival->is_final && !line->is_told && line == display->lines && !is_behind) {
        decode_and_tell(display, stored, file, line);
    }
    drop_finished(display);
}

void cli_display_update(cli_display *display, const cli_turn *turn)
{
    /* Each of the three gets a part of every turn, unless the input is piling up. */
    tell_due(display, turn);
    write_preview(display);
    if (cli_flag(display->call, "gallery") && !cli_turn_is_behind(turn) &&
        !cli_gallery_update(&display->gallery, turn)) {
        display->has_failed = true;
    }
}

void cli_display_status(const cli_display *display, const cli_watcher *watcher)
{
    const cli_line *newest = display->lines;
    for (const cli_line *line = newest; line != NULL; line = line->next) {
        newest = line->last_growth > newest->last_growth ? line : newest;
    }
    const double kilobytes = (double)watcher->bytes_heard / 1000;
    const double silence = system_seconds() - watcher->last_heard;
    cli_phrase status = cli_format("%.1f kB heard", kilobytes);
    if (newest == NULL || has_ended(newest)) {
        cli_append(&status, ", the last %.0f s ago; no picture is arriving", silence);
    } else {
        cli_append(&status, "; id %" PRIu32 " is arriving as %s: %.0f%%%s", newest->arrival.id,
                   newest->format, 100 * newest->arrival.share,
                   newest->is_complete ? ", complete" : "");
    }
    cli_status(watcher->bytes_heard > 0 ? status.text : "nothing heard yet");
}
