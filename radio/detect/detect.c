/* Every reading gives a row of symbols, and every row is searched alike for streams and packets.
 * The readings go from the most particular to the most general, each on what those before have
 * left. */
#include "radio/detect/detect.h"

#include "radio/detect/regroup.h"
#include "radio/detect/samples.h"
#include "radio/forms/packet/find.h"
#include "radio/forms/stream/find.h"
#include "radio/link/kiss.h"
#include "radio/link/log.h"
#include "radio/symbols/view.h"

#include <assert.h>

enum {
    SHORTEST_ROW = 8 * (AIR_MIN_PACKET - 4),
    LEAST_MARKED = 80 /* bytes: noise has a few faultless marks now and then */
};

/* Each bit of one says that a symbol is XORed with the one so many before it: differential coding,
 * the scrambler of G3RUH, and both. */
static const uint32_t line_codes[] = {0x3, 0x21001, 0x21001 ^ 0x21001 << 1};

static bool search_streams(symbol_row *row, stream_search how, track_store *store)
{
    return row->count >= SHORTEST_ROW && !store->failed && row->window->packet_size == 0 &&
           row->window->format != AIR_PACKETS && streams_read(row, how, store);
}

/* Takes only what proves itself. Returns whether the row may also hold streams without a lead. */
static bool search_firmly(symbol_row *row, track_store *store)
{
    const bool has_orphans = search_streams(row, (stream_search){0}, store);
    if (row->count >= SHORTEST_ROW && !store->failed) {
        packets_read(row, store);
    }
    return has_orphans;
}

static void search_row(symbol_row *row, track_store *store)
{
    if (search_firmly(row, store)) {
        (void)search_streams(row, (stream_search){.keeps_orphans = true}, store);
    }
}

static void search_frames(air_window *window, const frame_list *list, track_store *store)
{
    symbol_row row;
    store->failed |= !row_from_frames(window, list, &row);
    search_row(&row, store);
    row_release(&row);
}

/* Where little lies in one piece, the link may have put bytes of its own in between. */
static bool search_regrouped(air_window *window, const frame_list *list, frame_survey survey,
                             track_store *store)
{
    frame_list bare = {0};
    const bool is_regrouped =
        !store->failed &&
        (8 * survey.whole < 3 * survey.found || survey.found <= list->bytes.size / 8) &&
        regroup_frames(window, list, store, &bare);
    if (is_regrouped) {
        search_frames(window, &bare, store);
    }
    frames_release(&bare);
    return is_regrouped;
}

/* Bytes without KISS's special ones read the same either way, so KISS has to show about as much.
 * Returns whether it does. */
static bool search_kiss(air_window *window, const frame_list *outer, track_store *store)
{
    frame_list kiss = {0};
    if (!frames_failed(outer)) {
        kiss_read_frames(outer, &kiss);
    }
    const frame_survey survey = regroup_survey(window, &kiss, store);
    const frame_survey plain =
        frames_count(&kiss) != 0 ? regroup_survey(window, outer, store) : survey;
    const bool is_kiss = frames_count(&kiss) != 0 &&
                         survey.whole + plain.found / 8 >= plain.whole &&
                         survey.found + plain.found / 4 >= plain.found;
    if (is_kiss && !search_regrouped(window, &kiss, survey, store)) {
        search_frames(window, &kiss, store);
    }
    frames_release(&kiss);
    return is_kiss && survey.found != 0;
}

static void read_text(air_window *window, track_store *store)
{
    frame_list list = {0};
    log_read_frames(&window->dialect, window->bytes, window->size, window->format, &list);
    const frame_survey survey = regroup_survey(window, &list, store);
    const bool had_finds = window->has_finds;
    window->has_finds = false;
    if (frames_count(&list) != 0 && !store->failed && !search_kiss(window, &list, store) &&
        !window->has_finds && !search_regrouped(window, &list, survey, store)) {
        search_frames(window, &list, store);
    }
    window->has_finds |= had_finds;
    frames_release(&list);
}

static void read_raw_frames(air_window *window, track_store *store)
{
    frame_list raw = {0};
    frame_list records = {0};
    frames_read_raw(window->bytes, window->size, &raw);
    store->failed |= frames_failed(&raw);
    if (window_allows(window, AIR_KISS)) {
        (void)search_kiss(window, &raw, store);
    }
    if (!window->has_finds && !store->failed &&
        (window_allows(window, AIR_PACKETS) || window_allows(window, AIR_BITS))) {
        frames_read_records(&raw, &records);
        store->failed |= frames_failed(&records);
        (void)search_regrouped(window, &records, regroup_survey(window, &records, store), store);
    }
    frames_release(&records);
    frames_release(&raw);
}

static void undo_line_code(symbol_row *row, uint32_t code)
{
    for (size_t i = row_size(row); i-- > 0;) {
        const uint64_t signs = row_peek(row, 8 * ((int64_t)i - 3)) >> 32;
        uint64_t sum = 0;
        for (uint32_t left = code; left != 0; left &= left - 1) {
            sum ^= signs >> __builtin_ctz(left);
        }
        row->signs[i] = (uint8_t)sum;
    }
}

static void search_line_code(const symbol_view *view, uint32_t code, track_store *store)
{
    bool is_promising = true;
    for (int is_whole = 0; is_whole < 2 && is_promising && !store->failed; is_whole++) {
        symbol_row row;
        store->failed = !(is_whole ? view_arrange(view, &row) : view_sample(view, &row));
        if (!store->failed) {
            undo_line_code(&row, code);
        }
        if (!store->failed && is_whole) {
            search_row(&row, store);
        } else if (!store->failed) {
            is_promising = streams_survey(&row, store) > LEAST_MARKED ||
                           packets_survey(&row, true, store).found != 0;
        }
        row_release(&row);
    }
}

/* A bit for each way of reading samples, by whether it was the last resort that found them. */
typedef struct orphan_readings {
    uint64_t found[2];
} orphan_readings;

static void read_orphans(air_window *window, orphan_readings orphans, track_store *store)
{
    for (size_t i = 0; i < 2 * samples_reading_count() && !store->failed; i++) {
        const bool is_last_resort = i >= samples_reading_count();
        const size_t reading = i % samples_reading_count();
        if ((orphans.found[is_last_resort] >> reading & 1) != 0 &&
            !(is_last_resort && window->has_finds)) {
            symbol_row row;
            store->failed = !samples_read(window, reading, &row);
            (void)search_streams(&row, (stream_search){is_last_resort, true}, store);
            row_release(&row);
        }
    }
}

/* Streams without a lead wait for all the readings, since one that a wrong reading imagined would
 * take its bytes away from the right one. */
static void read_samples(air_window *window, track_store *store)
{
    const size_t codes = sizeof line_codes / sizeof *line_codes;
    orphan_readings orphans = {{0, 0}};
    assert(samples_reading_count() <= 64);
    for (size_t i = 0; i < samples_reading_count() && !store->failed; i++) {
        symbol_row row;
        store->failed = !samples_read(window, i, &row);
        orphans.found[0] |= (uint64_t)search_firmly(&row, store) << i;
        if (!window->has_finds && row_is_usual(&row)) {
            orphans.found[1] |=
                (uint64_t)search_streams(&row, (stream_search){.is_last_resort = true}, store) << i;
        }
        const size_t orders = row.sample_bits == 1 ? 2 : row_is_usual(&row);
        for (size_t j = 0; j < orders * codes && row.count >= SHORTEST_ROW && !store->failed &&
                           !window->has_finds;
             j++) {
            const symbol_view view = view_of(&row, (uint32_t)(j % orders));
            search_line_code(&view, line_codes[j / orders], store);
        }
        row_release(&row);
    }
    read_orphans(window, orphans, store);
}

void readings_try_all(air_window *window, track_store *store)
{
    window->has_finds = false;
    /* A live link gives mostly noise, and the other readings of it would fall behind. */
    window->is_all_floats = window->format == AIR_ANY && samples_are_all_floats(window);
    if (window_allows(window, AIR_HEX) || window_allows(window, AIR_BASE64)) {
        read_text(window, store);
    }
    if (window_allows(window, AIR_BITS) || window_allows(window, AIR_PACKETS) ||
        window_allows(window, AIR_KISS)) {
        read_raw_frames(window, store);
    }
    read_samples(window, store);
}
