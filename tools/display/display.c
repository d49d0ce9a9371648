#include "tools/display/display.h"

#include "tools/base/input.h"
#include "tools/base/pictures.h"
#include "tools/base/report.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FORMAT_NAME_SIZE = 32 };

struct cli_untold {
    cli_untold *next;
    jscc_arrival arrival;
    char format[FORMAT_NAME_SIZE];
    char path[];
};

static void print_json(const char *path, const jscc_info *info, const jscc_arrival *arrival,
                       const jscc_report *report)
{
    cli_json_begin();
    cli_json_text("file", path);
    cli_json_text("identity", info->identity);
    cli_json_caption(info);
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
    cli_json_sound(arrival->snr, arrival->tuning_error);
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

static bool fail(cli_display *display, const char *path, const char *lead, const char *cause)
{
    (void)cli_fail(path, "%s%s", lead, cause);
    display->has_failed = true;
    return false;
}

static bool fail_to_decode(cli_display *display, const char *path, const jscc_error *error)
{
    return fail(display, path, "it was written, but cannot be decoded: ", error->message);
}

static void forget_latest(cli_display *display)
{
    free(display->latest_path);
    jscc_picture_free(display->latest);
    display->latest_path = NULL;
    display->latest = NULL;
}

/* The decode that the line takes also serves the gallery and the preview. */
static void decode_and_tell(cli_display *display, const cli_listed *stored, const jscc_file *file,
                            const jscc_arrival *arrival)
{
    const cli_call *call = display->call;
    const bool is_latest =
        display->latest_path != NULL && strcmp(display->latest_path, stored->path) == 0;
    const bool has_gallery = cli_flag(call, "gallery");
    jscc_picture *picture = NULL;
    jscc_report *report;
    jscc_error error;
    if (jscc_decode(file, call->settings, is_latest || has_gallery ? &picture : NULL, &report,
                    &error) != JSCC_OK) {
        (void)fail_to_decode(display, stored->path, &error);
        if (is_latest) {
            forget_latest(display);
        }
        return;
    }
    tell(call, stored->path, file, arrival, report);
    if (has_gallery && !cli_gallery_add(&display->gallery, stored, file, picture, report)) {
        display->has_failed = true;
    }
    jscc_picture_free(is_latest ? display->latest : picture);
    display->latest = is_latest ? picture : display->latest;
    jscc_report_free(report);
}

static bool put_off(cli_display *display, const char *path, const jscc_arrival *arrival)
{
    cli_untold *added = calloc(1, sizeof *added + strlen(path) + 1);
    if (added == NULL) {
        return false;
    }
    added->arrival = *arrival;
    (void)snprintf(added->format, sizeof added->format, "%s", arrival->format);
    added->arrival.format = added->format;
    memcpy(added->path, path, strlen(path) + 1);
    cli_untold **end = &display->untold;
    while (*end != NULL) {
        end = &(*end)->next;
    }
    *end = added;
    return true;
}

static void tell_oldest(cli_display *display)
{
    cli_untold *oldest = display->untold;
    display->untold = oldest->next;
    cli_listed stored = {.path = oldest->path};
    (void)system_examine(stored.path, &stored.facts);
    jscc_file *file;
    jscc_error error;
    if (cli_read_file(stored.path, display->call->settings, &file, &error)) {
        decode_and_tell(display, &stored, file, &oldest->arrival);
        jscc_file_free(file);
    } else {
        (void)fail_to_decode(display, stored.path, &error);
    }
    free(oldest);
}

static bool decode_latest(cli_display *display)
{
    const jscc_settings *settings = display->call->settings;
    jscc_file *file = NULL;
    jscc_error error;
    const bool is_decoded = cli_read_file(display->latest_path, settings, &file, &error) &&
                            jscc_decode(file, settings, &display->latest, NULL, &error) == JSCC_OK;
    jscc_file_free(file);
    return is_decoded || fail_to_decode(display, display->latest_path, &error);
}

/* Of many pictures that come at once, only the last is worth a preview. */
static void write_preview(cli_display *display)
{
    const char *preview = cli_value(display->call, "preview");
    jscc_error error;
    if (display->latest_path != NULL && (display->latest != NULL || decode_latest(display)) &&
        !cli_write_picture(preview, NULL, display->latest, &error)) {
        (void)fail(display, preview, "", error.message);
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
        display->latest_path = strdup(stored->path);
        if (display->latest_path == NULL) {
            (void)fail(display, cli_value(call, "preview"), "", "out of memory");
        }
    }
    if (!arrival->is_final || (cli_flag(call, "quiet") && !cli_flag(call, "json"))) {
        return;
    }
    const bool has_to_wait = is_behind || display->untold != NULL;
    if (!has_to_wait || !put_off(display, stored->path, arrival)) {
        decode_and_tell(display, stored, file, arrival);
    }
}

void cli_display_update(cli_display *display, const cli_turn *turn)
{
    /* Each of the three gets a part of every turn, unless the input is piling up. */
    write_preview(display);
    for (bool goes_on = !cli_turn_is_behind(turn); goes_on && display->untold != NULL;
         goes_on = cli_turn_lasts(turn)) {
        tell_oldest(display);
    }
    if (cli_flag(display->call, "gallery") && !cli_turn_is_behind(turn) &&
        !cli_gallery_update(&display->gallery, turn)) {
        display->has_failed = true;
    }
}
