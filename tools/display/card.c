#include "tools/display/card.h"

#include "format/picture/items.h"
#include "tools/base/report.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

#define CARD_END "</article>\n"
enum { MOST_CHARACTERS = 300, STATIONS_IN_SIGHT = 4 };

/* Whatever is not the program's own words goes through as_text(), as_note() or as_url(). */

/* For an element's content or a quoted attribute. Long text is cut. */
static cli_phrase as_text(const char *text)
{
    const char *end = text;
    for (size_t count = 0; *end != '\0' && count < MOST_CHARACTERS; count++) {
        const size_t length = utf8_next(end, &(uint32_t){0});
        end += length != 0 ? length : 1;
    }
    SCOPED char *html =
        cli_escape(cli_format("%.*s", (int)(end - text), text).text, &text_as_markup);
    return cli_format("%s%s", html, *end != '\0' ? "&hellip;" : "");
}

/* The same, but a time in the usual form of UTC is made easier to read. */
static cli_phrase as_note(const char *text)
{
    static const char pattern[] = "0000-00-00T00:00:00Z";
    bool is_time = strlen(text) == strlen(pattern);
    for (size_t i = 0; is_time && pattern[i] != '\0'; i++) {
        is_time = pattern[i] == '0' ? text[i] >= '0' && text[i] <= '9' : text[i] == pattern[i];
    }
    return is_time
               ? cli_format("<time datetime=\"%s\">%.10s %.8s UTC</time>", text, text, text + 11)
               : as_text(text);
}

/* The name of the file, as a part of a URL. */
static cli_phrase as_url(const cli_listed *source)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
    cli_phrase url = {""};
    for (const char *at = cli_base_name(source->path); *at != '\0'; at++) {
        cli_append(&url, strchr(plain, *at) != NULL ? "%c" : "%%%02X", (unsigned char)*at);
    }
    return url;
}

/* A change to what cards say or how raises the first number, so that kept ones are made again. */
static cli_phrase stamp_of(const system_facts *source)
{
    return cli_format("2-%" PRIx64 "-%" PRIx64 "-%" PRIx64, (uint64_t)source->size,
                      (uint64_t)source->seconds, (uint64_t)source->nanoseconds);
}

static void begin_card(const cli_listed *source, int64_t time, const char *state, buffer *card)
{
    buffer_print(card,
                 "<article data-stamp=\"%s\" class=\"%s\" data-time=\"%" PRId64 "\" id=\"%s\">\n",
                 stamp_of(&source->facts).text, state, time, as_url(source).text);
}

card_facts card_read(const buffer *card, const system_facts *source)
{
    const char *html = (const char *)card->bytes;
    char stamp[80];
    char state[16];
    char time[24] = "";
    if (card->size < strlen(CARD_END) ||
        strcmp(html + card->size - strlen(CARD_END), CARD_END) != 0 ||
        sscanf(html, "<article data-stamp=\"%79[^\"]\" class=\"%15[^\"]\" data-time=\"%23[^\"]",
               stamp, state, time) < 2) {
        return (card_facts){0};
    }
    return (card_facts){.is_sound = true,
                        .is_current = strcmp(stamp, stamp_of(source).text) == 0,
                        .is_complete = strcmp(state, "complete") == 0,
                        .time = strtoll(time, NULL, 10)};
}

static void write_picture(const cli_listed *source, const jscc_picture *preview, buffer *card)
{
    const cli_phrase url =
        cli_format(GALLERY_FOLDER "/%s.png?%s", as_url(source).text, stamp_of(&source->facts).text);
    buffer_print(card, "<a class=\"picture%s\" href=\"%s\">", preview->has_alpha ? " alpha" : "",
                 url.text);
    buffer_print(card,
                 "<img src=\"%s\" width=\"%u\" height=\"%u\" alt=\"The received picture\" "
                 "loading=\"lazy\"></a>\n",
                 url.text, preview->width, preview->height);
}

/* When it was first heard, or else the time of its place. */
static void write_when(int64_t time, const jscc_file *file, buffer *card)
{
    const char *earliest = jscc_file_first_heard(file, NULL);
    char written[32] = "";
    const time_t seconds = (time_t)(time / 1000);
    struct tm parts;
    if (gmtime_r(&seconds, &parts) != NULL) {
        (void)strftime(written, sizeof written, "%Y-%m-%dT%H:%M:%SZ", &parts);
    }
    buffer_print(card, "<p class=\"when\">%s</p>\n",
                 as_note(earliest[0] != '\0' ? earliest : written).text);
}

static void write_caption(const jscc_info *info, buffer *card)
{
    buffer_print(card, "<p class=\"facts\">");
    if (info->taken[0] != '\0') {
        buffer_print(card, "<span>Taken %s</span> ", as_note(info->taken).text);
    }
    if (info->position[0] != '\0') {
        buffer_print(card,
                     "<a class=\"map\" rel=\"noreferrer\" href=\"https://www.openstreetmap.org/"
                     "?mlat=%.5f&amp;mlon=%.5f\">Map: %s</a>",
                     info->latitude, info->longitude, as_text(info->position).text);
    }
    buffer_print(card, "</p>\n");
}

/* One is named. Several fold out, each with its time. */
static void write_ids(const jscc_file *file, buffer *card)
{
    const size_t count = jscc_file_info(file)->id_count;
    if (count == 1) {
        buffer_print(card, "<p class=\"facts\">Heard as %s</p>\n", cli_describe_ids(file).text);
    } else if (count > 1) {
        buffer_print(card, "<details class=\"ids\"><summary>Heard as %s</summary>\n",
                     cli_describe_ids(file).text);
        for (size_t i = 0; i < count; i++) {
            const jscc_heard_id *heard = jscc_file_id(file, i);
            buffer_print(card, "<p class=\"facts\"><span>id %u</span> %s</p>\n", heard->id,
                         as_note(heard->time).text);
        }
        buffer_print(card, "</details>\n");
    }
}

static void write_heading(const jscc_info *info, const jscc_report *report, buffer *card)
{
    if (info->sender[0] != '\0') {
        buffer_print(card, "<header><h2>%s</h2>", as_text(info->sender).text);
    } else {
        buffer_print(card, "<header><h2 class=\"unnamed\">Unnamed sender</h2>");
    }
    const cli_phrase layers =
        cli_format("%zu of %zu layers", report->layers_ok, report->layers_total);
    buffer_print(card, "<span class=\"state\">%s</span></header>\n",
                 report->complete ? "Complete" : layers.text);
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

/* All that one station heard. */
typedef struct station {
    const jscc_capture *first;
    double share;
} station;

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
    const bool has_name = first->station[0] != '\0';
    buffer_print(card, "<li><bdi%s>%s", has_name ? "" : " class=\"unnamed\"",
                 as_text(has_name ? first->station : "Unnamed station").text);
    buffer_print(card,
                 "</bdi><meter max=\"100\" value=\"%.0f\" aria-hidden=\"true\"></meter><data "
                 "value=\"%.1f\">%s%.0f%%</data>",
                 fmin(percent, 100), percent, percent < 1 ? "&lt;" : "", fmax(percent, 1));
    const char *const notes[] = {first->time, first->frequency, first->note};
    buffer_print(card, "<small>");
    for (size_t i = 0; i < sizeof notes / sizeof *notes; i++) {
        if (notes[i][0] != '\0') {
            buffer_print(card, "<bdi>%s</bdi> ", as_note(notes[i]).text);
        }
    }
    buffer_print(card, "</small></li>\n");
}

static void write_stations(const jscc_file *file, buffer *card)
{
    SCOPED_BUFFER list = list_stations(file);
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
}

static void end_card(const cli_listed *source, buffer *card)
{
    buffer_print(card, "<a class=\"file\" download href=\"./%s\">Download %s</a>\n</div>" CARD_END,
                 as_url(source).text, as_text(cli_base_name(source->path)).text);
}

void card_write(const cli_listed *source, int64_t time, const jscc_file *file,
                const jscc_report *report, const jscc_picture *preview, buffer *card)
{
    const jscc_info *info = jscc_file_info(file);
    const jscc_metadata *comment = jscc_picture_find_metadata(info->picture, ITEM_COMMENT);
    begin_card(source, time, report->complete ? "complete" : "partial", card);
    write_picture(source, preview, card);
    buffer_print(card, "<div class=\"about\">\n");
    write_heading(info, report, card);
    write_when(time, file, card);
    write_ids(file, card);
    write_caption(info, card);
    if (comment != NULL) {
        buffer_print(card, "<p class=\"comment\" dir=\"auto\">%s</p>\n",
                     as_text((const char *)comment->bytes).text);
    }
    write_quality(info, report, card);
    write_stations(file, card);
    end_card(source, card);
}

void card_write_failure(const cli_listed *source, int64_t time, const char *cause, buffer *card)
{
    begin_card(source, time, "failed", card);
    buffer_print(card, "<div class=\"about\">\n<header><h2>No picture</h2></header>\n");
    buffer_print(card, "<p class=\"when\">%s</p>\n", as_text(cause).text);
    end_card(source, card);
}
