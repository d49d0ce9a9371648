/* Each reading turns the bytes into a row of symbols, and is judged by what the air forms find in
 * it. They go from the most particular to the most general, and the first that proves itself wins
 * the bytes of its transmissions. Tracks that prove nothing wait for all the readings, since a
 * wrong one may have imagined them. */
#include "radio/detect/detect.h"

#include "codec/base/memory.h"
#include "radio/detect/readings.h"
#include "radio/forms/forms.h"

#include <stdlib.h>
#include <string.h>

enum { GRAIN = 64 }; /* bytes that are won together */

typedef struct detector {
    const capture_window *window;
    decision result;
    bool *is_won; /* for each grain */
    bool has_winner;
    LIST_OF(track_list) waiting; /* one for each reading */
} detector;

static bool is_mostly_won(const detector *judge, byte_range bytes)
{
    size_t won = 0;
    for (size_t grain = bytes.start / GRAIN; grain <= bytes.end / GRAIN && judge->has_winner;
         grain++) {
        won += judge->is_won[grain];
    }
    return 2 * won > bytes.end / GRAIN - bytes.start / GRAIN + 1;
}

static bool is_wanted(const capture_window *window, const track *found)
{
    return window->packet_size != 0
               ? found->framing.packet_size == window->packet_size
               : window->format != AIR_PACKETS || air_form_of(found->framing)->has_frames;
}

/* Frees the tracks that are not wanted or lie in bytes that are won. Returns whether any other
 * proves itself. */
static bool sift(const detector *judge, track_list *tracks)
{
    size_t kept = 0;
    bool has_proof = false;
    for (size_t i = 0; i < tracks->count; i++) {
        track *each = tracks->items[i];
        if (is_wanted(judge->window, each) && !is_mostly_won(judge, each->span)) {
            tracks->items[kept++] = each;
            has_proof |= track_proves_itself(each);
        } else {
            track_free(each);
        }
    }
    tracks->count = kept;
    return has_proof;
}

static void award(detector *judge, track_list *tracks)
{
    for (size_t i = 0; i < tracks->count; i++) {
        const byte_range span = tracks->items[i]->span;
        memset(judge->is_won + span.start / GRAIN, true, span.end / GRAIN - span.start / GRAIN + 1);
        judge->has_winner = true;
    }
    tracks_move(&judge->result.tracks, tracks);
    tracks_release(tracks);
}

/* A row is not made where memory has run out. */
static void judge_row(detector *judge, const symbol_row *row, bool is_made)
{
    judge->result.tracks.failed |= !is_made;
    if (judge->result.tracks.failed || row->count == 0) {
        return;
    }
    track_list tracks = {0};
    forms_find(row, &tracks);
    const bool has_proof = sift(judge, &tracks);
    if (!judge->has_winner) {
        const double bytes =
            (double)(row_address(row, row->count) - row_address(row, 0)) / (double)row->count;
        judge->result.symbol_bytes = has_proof ? bytes : fmax(judge->result.symbol_bytes, bytes);
    }
    if (has_proof) {
        award(judge, &tracks);
        return;
    }
    LIST_ADD(&judge->waiting, tracks);
    if (judge->waiting.failed) {
        tracks_release(&tracks);
        judge->result.tracks.failed = true;
    }
}

/* The frames of `outer`, or those within them. Bytes as they stand are one of the sample types. */
static void try_frames(detector *judge, const frame_list *outer, bool is_raw)
{
    const air_format format = judge->window->format;
    const framing_choices choices = {.kiss = !is_raw || format == AIR_ANY || format == AIR_KISS,
                                     .plain = !is_raw || format != AIR_KISS,
                                     .records = is_raw};
    SCOPED_FRAMES inner = {0};
    judge->result.tracks.failed |= outer->bytes.failed || !framing_choose(outer, choices, &inner);
    if (inner.frames.count == 0 && is_raw) {
        return;
    }
    SCOPED_ROW row = {0};
    const bool is_made =
        row_from_frames(inner.frames.count != 0 ? &inner : outer, judge->window->own, &row);
    row.ambiguity = ROW_ANY_BIT_ORDER;
    judge_row(judge, &row, is_made);
}

static void try_line_codes(detector *judge, const symbol_row *row)
{
    for (size_t code = 0; code < LINE_CODES && !judge->has_winner; code++) {
        SCOPED_ROW decoded = {0};
        judge_row(judge, &decoded, line_code_undo(row, code, &decoded));
    }
}

/* From the block before the first that could be such samples, to the block after the last. */
static byte_range find_stretch(const detector *judge, const block_traits *traits,
                               sample_reading reading)
{
    const size_t size = judge->window->size;
    byte_range stretch = {0, 0};
    for (size_t at = 0; at < size; at += SAMPLE_BLOCK) {
        const byte_range block = {at, size - at < SAMPLE_BLOCK ? size : at + SAMPLE_BLOCK};
        if (samples_could_be(traits[at / SAMPLE_BLOCK], reading) && !is_mostly_won(judge, block)) {
            stretch.start = stretch.end != 0 || at == 0 ? stretch.start : at - SAMPLE_BLOCK;
            stretch.end = size - block.end < SAMPLE_BLOCK ? size : block.end + SAMPLE_BLOCK;
        }
    }
    return stretch;
}

static void try_samples(detector *judge)
{
    const capture_window *window = judge->window;
    SCOPED block_traits *traits = samples_examine(window->bytes, window->size);
    judge->result.tracks.failed |= traits == NULL;
    sample_reading reading = {0};
    while (traits != NULL && samples_next_reading(&reading, window->format)) {
        SCOPED_ROW row = {.source = find_stretch(judge, traits, reading), .own = window->own};
        judge_row(judge, &row, samples_read(window->bytes, reading, &row));
        if (!judge->result.tracks.failed && row.count != 0) {
            try_line_codes(judge, &row);
        }
    }
}

decision detect(const capture_window *window)
{
    const air_format format = window->format;
    SCOPED bool *is_won = codec_alloc(window->size / GRAIN + 1, sizeof *is_won);
    if (is_won == NULL) {
        return (decision){.tracks.failed = true};
    }
    detector judge = {window, .is_won = is_won};
    if (format == AIR_ANY || format == AIR_HEX || format == AIR_BASE64) {
        SCOPED_FRAMES log = {0};
        log_read_frames(&window->dialect, window->bytes, window->size, format, &log);
        try_frames(&judge, &log, false);
    }
    const bool may_be_bytes =
        format == AIR_ANY || format == AIR_KISS || format == AIR_PACKETS || format == AIR_BITS;
    if (may_be_bytes && !is_mostly_won(&judge, (byte_range){0, window->size})) {
        SCOPED_FRAMES raw = {0};
        frames_read_raw(window->bytes, window->size, &raw);
        try_frames(&judge, &raw, true);
    }
    try_samples(&judge);
    for (size_t i = 0; i < judge.waiting.count; i++) {
        (void)sift(&judge, &judge.waiting.items[i]);
        award(&judge, &judge.waiting.items[i]);
    }
    free(judge.waiting.items);
    return judge.result;
}
