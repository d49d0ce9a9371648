#include "tools/display/page.h"

#include "format/base/buffer.h"
#include "format/picture/items.h"
#include "tools/base/report.h"
#include "tools/base/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Whatever is not the program's own words goes through html_text() or html_name(). */

enum { MOST_CHARACTERS = 300 };

/* For an element's content or a quoted attribute. Long text is cut, and what is no printable UTF-8
 * is replaced. */
static void html_text(buffer *html, const char *text)
{
    for (size_t count = 0; *text != '\0' && count < MOST_CHARACTERS; count++) {
        uint32_t code;
        const size_t length = utf8_next(text, &code);
        if (strchr("&<>\"'\t\n\r", *text) != NULL) {
            buffer_print(html, "&#%d;", *text < ' ' ? ' ' : *text);
        } else if (length == 0 || cli_is_control(code)) {
            buffer_print(html, "&#xFFFD;");
        } else {
            buffer_append(html, text, length);
        }
        text += length != 0 ? length : 1;
    }
    if (*text != '\0') {
        buffer_print(html, "&hellip;");
    }
}

/* A file's name, as a part of a URL. */
static void html_name(buffer *html, const char *name)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
    for (; *name != '\0'; name++) {
        if (strchr(plain, *name) != NULL) {
            buffer_append(html, name, 1);
        } else {
            buffer_print(html, "%%%02X", (unsigned char)*name);
        }
    }
}

/* A change to what cards say or how raises the first number, so that kept ones are made again. */
#define CARD_START "<article data-stamp=\""
#define CARD_STAMP "2-%" PRIx64 "-%" PRIx64 "-%" PRIx64
#define CARD_END "</article>\n"
#define COMPLETE "complete"

enum { STAMP_SIZE = 80, TIME_SIZE = 32, STATIONS_IN_SIGHT = 4 };

typedef struct stamp {
    char text[STAMP_SIZE];
} stamp;

/* All that one station heard. */
typedef struct station {
    const jscc_capture *first;
    double share;
} station;

static stamp stamp_of(const system_facts *source)
{
    stamp made;
    (void)snprintf(made.text, sizeof made.text, CARD_STAMP, (uint64_t)source->size,
                   (uint64_t)source->seconds, (uint64_t)source->nanoseconds);
    return made;
}

static bool has_at(const cli_bytes *card, size_t offset, const char *text)
{
    return offset <= card->size && strlen(text) <= card->size - offset &&
           memcmp(card->data + offset, text, strlen(text)) == 0;
}

bool card_is_sound(const cli_bytes *card)
{
    return has_at(card, 0, CARD_START) && has_at(card, card->size - strlen(CARD_END), CARD_END);
}

bool card_is_current(const cli_bytes *card, const system_facts *source)
{
    const stamp wanted = stamp_of(source);
    return card_is_sound(card) && has_at(card, strlen(CARD_START), wanted.text) &&
           has_at(card, strlen(CARD_START) + strlen(wanted.text), "\"");
}

/* What follows the quote that opens an attribute's value. Empty where there is none. */
static const char *attribute(const cli_bytes *card, const char *opening)
{
    const char *found = card_is_sound(card) ? strstr((const char *)card->data, opening) : NULL;
    return found != NULL ? found + strlen(opening) : "";
}

bool card_is_of_complete_picture(const cli_bytes *card)
{
    return strncmp(attribute(card, " class=\""), COMPLETE, strlen(COMPLETE)) == 0;
}

int64_t card_time(const cli_bytes *card)
{
    return strtoll(attribute(card, " data-time=\""), NULL, 10);
}

const char *card_id(const cli_bytes *card)
{
    return attribute(card, " id=\"");
}

static void begin_card(const cli_listed *source, int64_t time, const char *state, buffer *card)
{
    buffer_print(card, CARD_START "%s\" class=\"%s\" data-time=\"%" PRId64 "\" id=\"",
                 stamp_of(&source->facts).text, state, time);
    html_name(card, cli_base_name(source->path));
    buffer_print(card, "\">\n");
}

/* Any text, but a time in the usual form of UTC is made easier to read. */
static void write_note(const char *time, buffer *card)
{
    static const char pattern[] = "0000-00-00T00:00:00Z";
    bool is_usual = strlen(time) == strlen(pattern);
    for (size_t i = 0; is_usual && pattern[i] != '\0'; i++) {
        is_usual = pattern[i] == '0' ? time[i] >= '0' && time[i] <= '9' : time[i] == pattern[i];
    }
    if (is_usual) {
        buffer_print(card, "<time datetime=\"%s\">%.10s %.8s UTC</time>", time, time, time + 11);
    } else {
        html_text(card, time);
    }
}

static void write_picture(const cli_listed *source, const gallery_preview *preview, bool has_alpha,
                          buffer *card)
{
    const stamp version = stamp_of(&source->facts);
    buffer_print(card, "<a class=\"picture%s\" href=\"" GALLERY_FOLDER "/",
                 has_alpha ? " alpha" : "");
    html_name(card, cli_base_name(source->path));
    buffer_print(card, ".png?%s\"><img src=\"" GALLERY_FOLDER "/", version.text);
    html_name(card, cli_base_name(source->path));
    buffer_print(card,
                 ".png?%s\" width=\"%" PRIu32 "\" height=\"%" PRIu32
                 "\" alt=\"The received picture\" loading=\"lazy\"></a>\n",
                 version.text, preview->width, preview->height);
}

/* When it was first heard, or else the time of its place. */
static void write_when(int64_t time, const jscc_file *file, buffer *card)
{
    const char *earliest = jscc_file_first_heard(file, NULL);
    char written[TIME_SIZE] = "";
    const time_t seconds = (time_t)(time / 1000);
    struct tm parts;
    if (gmtime_r(&seconds, &parts) != NULL) {
        (void)strftime(written, sizeof written, "%Y-%m-%dT%H:%M:%SZ", &parts);
    }
    buffer_print(card, "<p class=\"when\">");
    write_note(earliest[0] != '\0' ? earliest : written, card);
    buffer_print(card, "</p>\n");
}

static void write_caption(const jscc_info *info, buffer *card)
{
    buffer_print(card, "<p class=\"facts\">");
    if (info->taken[0] != '\0') {
        buffer_print(card, "<span>Taken ");
        write_note(info->taken, card);
        buffer_print(card, "</span> ");
    }
    if (info->position[0] != '\0') {
        buffer_print(card,
                     "<a class=\"map\" rel=\"noreferrer\" href=\"https://www.openstreetmap.org/"
                     "?mlat=%.5f&amp;mlon=%.5f\">Map: ",
                     info->latitude, info->longitude);
        html_text(card, info->position);
        buffer_print(card, "</a>");
    }
    buffer_print(card, "</p>\n");
}

/* One is named. Several fold out, each with its time. */
static void write_ids(const jscc_file *file, buffer *card)
{
    const size_t count = jscc_file_info(file)->id_count;
    if (count == 0) {
        return;
    }
    buffer_print(card, count > 1 ? "<details class=\"ids\"><summary>" : "<p class=\"facts\">");
    buffer_print(card, "Heard as %s%s", cli_describe_ids(file).text,
                 count > 1 ? "</summary>\n" : "</p>\n");
    for (size_t i = 0; count > 1 && i < count; i++) {
        buffer_print(card, "<p class=\"facts\"><span>id %" PRIu32 "</span> ",
                     jscc_file_id(file, i)->id);
        write_note(jscc_file_id(file, i)->time, card);
        buffer_print(card, i + 1 < count ? "</p>\n" : "</p></details>\n");
    }
}

static void write_heading(const jscc_info *info, const jscc_report *report, buffer *card)
{
    buffer_print(card, info->sender[0] != '\0' ? "<header><h2>" : "<header><h2 class=\"unnamed\">");
    html_text(card, info->sender[0] != '\0' ? info->sender : "Unnamed sender");
    buffer_print(card, "</h2><span class=\"state\">");
    if (report->complete) {
        buffer_print(card, "Complete");
    } else {
        buffer_print(card, "%zu of %zu layers", report->layers_ok, report->layers_total);
    }
    buffer_print(card, "</span></header>\n");
}

static void write_channel(jscc_channel channel, buffer *card)
{
    if (channel.kind == JSCC_CHANNEL_BSC) {
        buffer_print(card, "<span>%.2g%% bit errors</span>", 100 * channel.value);
    } else if (channel.kind == JSCC_CHANNEL_ERASURE) {
        buffer_print(card, "<span>%.3g%% lost</span>", round(1000 * channel.value) / 10);
    } else if (channel.kind == JSCC_CHANNEL_AWGN) {
        buffer_print(card, "<span>Es/N0 %.1f dB</span>", channel.value);
    }
}

static void write_quality(const jscc_info *info, const jscc_report *report, buffer *card)
{
    buffer_print(card,
                 "<div class=\"layers\" role=\"img\" aria-label=\"%zu of %zu layers decoded\">",
                 report->layers_ok, report->layers_total);
    for (size_t i = 0; i < report->layers_total; i++) {
        buffer_print(card, report->layer_ok[i] ? "<i></i>" : "<i class=\"missing\"></i>");
    }
    buffer_print(card, "</div>\n<p class=\"facts\"><span>%" PRIu32 " &times; %" PRIu32 "</span> ",
                 info->picture->width, info->picture->height);
    if (!isfinite(report->expected_psnr)) {
        buffer_print(card, "<span>exact</span> ");
    } else if (report->complete || !isfinite(info->psnr)) {
        buffer_print(card, "<span>about %.1f dB</span> ", report->expected_psnr);
    } else {
        buffer_print(card, "<span>about %.1f of %.1f dB</span> ", report->expected_psnr,
                     info->psnr);
    }
    write_channel(jscc_report_channel(report), card);
    buffer_print(card, "</p>\n");
    if (report->share_needed > 0) {
        buffer_print(card, "<p class=\"need\">It %s.</p>\n", cli_describe_need(report).text);
    }
}

static int most_heard_first(const void *first, const void *second)
{
    const station *a = first;
    const station *b = second;
    return ORDER_THEN(b->share, a->share, strcmp(a->first->station, b->first->station));
}

static buffer list_stations(const jscc_file *file)
{
    buffer list = {0};
    const jscc_capture *capture;
    for (size_t i = 0; !list.failed && (capture = jscc_file_capture(file, i)) != NULL; i++) {
        station *known = BUFFER_ITEMS(&list, station);
        size_t at = 0;
        while (at < BUFFER_COUNT(&list, station) &&
               strcmp(known[at].first->station, capture->station) != 0) {
            at++;
        }
        if (at == BUFFER_COUNT(&list, station)) {
            station added = {.first = capture};
            list.failed =
                jscc_file_station_share(file, capture->station, &added.share, NULL) != JSCC_OK;
            buffer_append(&list, &added, sizeof added);
        }
    }
    BUFFER_SORT(&list, station, most_heard_first);
    return list;
}

static void write_station(const station *heard, buffer *card)
{
    const jscc_capture *first = heard->first;
    const double percent = 100 * heard->share;
    buffer_print(card, first->station[0] != '\0' ? "<li><bdi>" : "<li><bdi class=\"unnamed\">");
    html_text(card, first->station[0] != '\0' ? first->station : "Unnamed station");
    buffer_print(card,
                 "</bdi><meter max=\"100\" value=\"%.0f\" aria-hidden=\"true\"></meter><data "
                 "value=\"%.1f\">%s%.0f%%</data>",
                 fmin(percent, 100), percent, percent < 1 ? "&lt;" : "", fmax(percent, 1));
    const char *const notes[] = {first->time, first->frequency, first->note};
    buffer_print(card, "<small>");
    for (size_t i = 0; i < sizeof notes / sizeof *notes; i++) {
        if (notes[i][0] != '\0') {
            buffer_print(card, "<bdi>");
            write_note(notes[i], card);
            buffer_print(card, "</bdi> ");
        }
    }
    buffer_print(card, "</small></li>\n");
}

static void write_stations(const jscc_file *file, buffer *card)
{
    buffer list = list_stations(file);
    const size_t count = BUFFER_COUNT(&list, station);
    const bool has_more = count > STATIONS_IN_SIGHT + 1;
    card->failed |= list.failed;
    if (count > 0) {
        buffer_print(card, "<h3>Heard by</h3>\n<ul>\n");
        for (size_t i = 0; i < count; i++) {
            if (has_more && i == STATIONS_IN_SIGHT) {
                buffer_print(card, "</ul>\n<details><summary>%zu more stations</summary><ul>\n",
                             count - i);
            }
            write_station(BUFFER_ITEMS(&list, station) + i, card);
        }
        buffer_print(card, has_more ? "</ul></details>\n" : "</ul>\n");
    }
    buffer_release(&list);
}

static void end_card(const cli_listed *source, buffer *card)
{
    buffer_print(card, "<a class=\"file\" download href=\"./");
    html_name(card, cli_base_name(source->path));
    buffer_print(card, "\">Download ");
    html_text(card, cli_base_name(source->path));
    buffer_print(card, "</a>\n</div>" CARD_END);
}

void card_write(const cli_listed *source, int64_t time, const jscc_file *file,
                const jscc_report *report, const gallery_preview *preview, buffer *card)
{
    const jscc_info *info = jscc_file_info(file);
    const jscc_metadata *comment = jscc_picture_find_metadata(info->picture, ITEM_COMMENT);
    begin_card(source, time, report->complete ? COMPLETE : "partial", card);
    write_picture(source, preview, info->picture->has_alpha, card);
    buffer_print(card, "<div class=\"about\">\n");
    write_heading(info, report, card);
    write_when(time, file, card);
    write_ids(file, card);
    write_caption(info, card);
    if (comment != NULL) {
        buffer_print(card, "<p class=\"comment\" dir=\"auto\">");
        html_text(card, (const char *)comment->bytes);
        buffer_print(card, "</p>\n");
    }
    write_quality(info, report, card);
    write_stations(file, card);
    end_card(source, card);
}

void card_write_failure(const cli_listed *source, int64_t time, const char *cause, buffer *card)
{
    begin_card(source, time, "failed", card);
    buffer_print(card,
                 "<div class=\"about\">\n<header><h2>No picture</h2></header>\n<p class=\"when\">");
    html_text(card, cause);
    buffer_print(card, "</p>\n");
    end_card(source, card);
}
