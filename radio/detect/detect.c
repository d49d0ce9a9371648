/* Each reading turns the bytes into a row of symbols, and is judged by what the air forms find in
 * it. They go from the most particular to the most general, and the first that proves itself wins
 * the bytes of its transmissions. Tracks that prove nothing wait for all the readings, since a
 * wrong one may have imagined them. */
#include "radio/detect/detect.h"

#include "codec/base/memory.h"
#include "radio/detect/framing.h"
#include "radio/detect/line_codes.h"
#include "radio/detect/samples.h"
#include "radio/forms/forms.h"

#include <stdlib.h>
#include <string.h>

enum { GRAIN = 64 }; /* bytes that are won together */

typedef struct detector {
    const capture_window *window;
    decision *result;
    bool *is_won; /* for each grain */
    bool has_winner;
    buffer waiting; /* lists of tracks, one for each reading */
    bool is_out_of_memory;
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

static bool proves_itself(const track *found)
{
    return track_has_label(found) && !found->is_tentative;
}

/* Frees the tracks that are not wanted or lie in bytes that are won. Returns whether any other
 * proves itself. */
static bool sift(const detector *judge, buffer *tracks)
{
    size_t kept = 0;
    bool has_proof = false;
    for (size_t i = 0; i < tracks_count(tracks); i++) {
        track *each = tracks_at(tracks, i);
        if (is_wanted(judge->window, each) && !is_mostly_won(judge, each->span)) {
            BUFFER_ITEMS(tracks, track *)[kept++] = each;
            has_proof |= proves_itself(each);
        } else {
            track_free(each);
        }
    }
    tracks->size = kept * sizeof(track *);
    return has_proof;
}

static void award(detector *judge, buffer *tracks)
{
    for (size_t i = 0; i < tracks_count(tracks); i++) {
        const byte_range span = tracks_at(tracks, i)->span;
        memset(judge->is_won + span.start / GRAIN, true, span.end / GRAIN - span.start / GRAIN + 1);
        judge->has_winner = true;
    }
    judge->is_out_of_memory |= !tracks_move(&judge->result->tracks, tracks);
}

static void judge_row(detector *judge, const symbol_row *row)
{
    buffer tracks = {0};
    judge->is_out_of_memory |= !forms_find(row, &tracks);
    const bool has_proof = sift(judge, &tracks);
    if (!judge->has_winner && row->count != 0) {
        const double bytes =
            (double)(row_address(row, row->count) - row_address(row, 0)) / (double)row->count;
        judge->result->symbol_bytes = has_proof ? bytes : fmax(judge->result->symbol_bytes, bytes);
    }
    if (has_proof) {
        award(judge, &tracks);
        return;
    }
    buffer_append(&judge->waiting, &tracks, sizeof tracks);
    if (judge->waiting.failed) {
        tracks_release(&tracks);
        judge->is_out_of_memory = true;
    }
}

/* The frames of `outer`, or those within them. Bytes as they stand are one of the sample types. */
static void try_frames(detector *judge, const frame_list *outer, bool is_raw)
{
    const air_format format = judge->window->format;
    const framing_choices choices = {.kiss = !is_raw || format == AIR_ANY || format == AIR_KISS,
                                     .plain = !is_raw || format != AIR_KISS,
                                     .records = is_raw};
    frame_list inner = {0};
    symbol_row row = {0};
    judge->is_out_of_memory |= frames_failed(outer) || !framing_choose(outer, choices, &inner);
    if (!judge->is_out_of_memory && (frames_count(&inner) != 0 || !is_raw)) {
        judge->is_out_of_memory =
            !row_from_frames(frames_count(&inner) != 0 ? &inner : outer, judge->window->own, &row);
        row.ambiguity = ROW_ANY_BIT_ORDER;
    }
    if (!judge->is_out_of_memory) {
        judge_row(judge, &row);
    }
    row_release(&row);
    frames_release(&inner);
}

static void try_line_codes(detector *judge, const symbol_row *row)
{
    for (size_t code = 0; code < LINE_CODES && !judge->has_winner && !judge->is_out_of_memory;
         code++) {
        symbol_row decoded;
        judge->is_out_of_memory = !line_code_undo(row, code, &decoded);
        if (!judge->is_out_of_memory) {
            judge_row(judge, &decoded);
        }
        row_release(&decoded);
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
    block_traits *traits = samples_examine(window->bytes, window->size);
    judge->is_out_of_memory |= traits == NULL;
    sample_reading reading = {0};
    while (!judge->is_out_of_memory && samples_next_reading(&reading, window->format)) {
        symbol_row row = {.source = find_stretch(judge, traits, reading), .own = window->own};
        judge->is_out_of_memory = !samples_read(window->bytes, reading, &row);
        if (!judge->is_out_of_memory && row.count != 0) {
            judge_row(judge, &row);
            try_line_codes(judge, &row);
        }
        row_release(&row);
    }
    free(traits);
}

bool detect(const capture_window *window, decision *result)
{
    const air_format format = window->format;
    *result = (decision){0};
    detector judge = {window, result,
                      .is_won = codec_alloc(window->size / GRAIN + 1, sizeof(bool))};
    judge.is_out_of_memory = judge.is_won == NULL;
    frame_list frames = {0};
    if (!judge.is_out_of_memory &&
        (format == AIR_ANY || format == AIR_HEX || format == AIR_BASE64)) {
        log_read_frames(&window->dialect, window->bytes, window->size, format, &frames);
        try_frames(&judge, &frames, false);
        frames_release(&frames);
    }
    const bool may_be_bytes =
        format == AIR_ANY || format == AIR_KISS || format == AIR_PACKETS || format == AIR_BITS;
    if (!judge.is_out_of_memory && may_be_bytes &&
        !is_mostly_won(&judge, (byte_range){0, window->size})) {
        frames_read_raw(window->bytes, window->size, &frames);
        try_frames(&judge, &frames, true);
        frames_release(&frames);
    }
    try_samples(&judge);
    for (size_t i = 0; i < BUFFER_COUNT(&judge.waiting, buffer); i++) {
        buffer *tracks = BUFFER_ITEMS(&judge.waiting, buffer) + i;
        (void)sift(&judge, tracks);
        award(&judge, tracks);
    }
    buffer_release(&judge.waiting);
    free(judge.is_won);
    return !judge.is_out_of_memory;
}
