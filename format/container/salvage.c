/* Each entry of the directory gets a position: from a sound chunk or a located coded header, from a
 * frame that resembles the expected one, or from its neighbours. */
#include "format/container/salvage.h"

#include "codec/base/memory.h"
#include "format/container/pattern.h"
#include "format/container/splice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define NOWHERE INT64_MIN

enum {
    /* Wrong bits allowed in a mark: where a frame is expected, and anywhere else. */
    EXPECTED_MARK_ERRORS = 20,
    SOUGHT_MARK_ERRORS = 14,
    FRAME_ERRORS = 80,
    LABEL_BITS = 8 * (PIECE_FRAME - CHUNK_CONTENT_AT),
    /* Searches share a budget of positions: this many times the file. */
    SEARCH_PASSES = 8,
    SEARCH_AT_LEAST = 1 << 24,
    /* Soft zeros are erasures as they stand, so only a long run is worth a break. */
    BLANK_SOFT_BYTES = 256
};

typedef struct placement {
    int64_t start;
    const entry *entry;
    bool is_sound;
} placement;

typedef struct placer {
    const salvage_input *input;
    placement *places;
    uint64_t search_budget;
    size_t label_errors[LABEL_BITS + 1]; /* a histogram over the frames that were recognised */
} placer;

static int64_t entry_size(const placer *work, const entry *which)
{
    if (which->kind == ENTRY_PIECE) {
        return (int64_t)(PIECE_FRAME + piece_size(&which->piece) + CHUNK_CRC_SIZE);
    }
    return which->kind == ENTRY_OTHER ? (int64_t)which->other_size
                                      : (int64_t)coded_header_size(work->input->located->copies);
}

static int64_t find_copy(const locators *located, uint32_t copy)
{
    for (size_t i = 0; i < located->count; i++) {
        if (located->copies[i].copy == copy) {
            return (int64_t)located->copies[i].sync_at - CHUNK_CONTENT_AT;
        }
    }
    return NOWHERE;
}

static void place_certainties(placer *work)
{
    const salvage_input *input = work->input;
    size_t sound = 0;
    uint32_t copy = 0;
    for (size_t i = 0; i < input->entry_count; i++) {
        const entry *next = &input->entries[i];
        placement *place = &work->places[i];
        *place = (placement){NOWHERE, next, false};
        if (next->kind == ENTRY_CODED_HEADER) {
            place->start = find_copy(input->located, copy++);
        } else if (next->kind == ENTRY_PIECE && sound < input->piece_count &&
                   input->pieces[sound].serial == next->piece.serial) {
            place->start = input->pieces[sound++].bytes - input->found->bytes - PIECE_FRAME;
            place->is_sound = true;
        }
    }
}

static bool frame_is_inside(const chunk_index *found, int64_t start)
{
    return start >= 0 && (uint64_t)start + PIECE_FRAME <= found->size;
}

static bool resembles(const chunk_index *found, int64_t start, const uint8_t *frame)
{
    return frame_is_inside(found, start) &&
           pattern_distance(found->bytes + start + PIECE_MARK_AT, frame + PIECE_MARK_AT,
                            PIECE_MARK_SIZE) <= EXPECTED_MARK_ERRORS &&
           pattern_distance(found->bytes + start, frame, PIECE_FRAME) <= FRAME_ERRORS;
}

/* The bytes before sound chunk number `index`, or after the last. */
static size_t gap_before(const chunk_index *found, size_t index, size_t *end)
{
    *end = index < found->count ? found->chunks[index].start : found->size;
    return index > 0 ? chunk_stop(&found->chunks[index - 1]) : 0;
}

static int64_t search(placer *work, const uint8_t *frame)
{
    const chunk_index *found = work->input->found;
    for (size_t gap = 0; gap <= found->count; gap++) {
        size_t end;
        size_t at = gap_before(found, gap, &end);
        if (work->search_budget <= end - at) {
            work->search_budget = 0;
            break;
        }
        work->search_budget -= end - at + 1;
        for (at += PIECE_MARK_AT; at < end; at++) {
            at =
                pattern_find_word(found->bytes, at, end, frame + PIECE_MARK_AT, SOUGHT_MARK_ERRORS);
            if (at < end && resembles(found, (int64_t)at - PIECE_MARK_AT, frame)) {
                return (int64_t)at - PIECE_MARK_AT;
            }
        }
    }
    return NOWHERE;
}

static void place_by_frames(placer *work)
{
    const chunk_index *found = work->input->found;
    int64_t expected = NOWHERE;
    for (placement *place = work->places; place < work->places + work->input->entry_count;
         place++) {
        if (place->start == NOWHERE && place->entry->kind == ENTRY_PIECE) {
            uint8_t frame[PIECE_FRAME];
            piece_frame(&place->entry->piece, work->input->identity, frame);
            place->start = resembles(found, expected, frame) ? expected : search(work, frame);
            if (place->start != NOWHERE) {
                work->label_errors[pattern_distance(found->bytes + place->start + CHUNK_CONTENT_AT,
                                                    frame + CHUNK_CONTENT_AT, LABEL_BITS / 8)]++;
            }
        }
        expected = place->start != NOWHERE ? place->start : expected;
        expected += expected != NOWHERE ? entry_size(work, place->entry) : 0;
    }
}

/* A frame that is lost with a sector, or with the start of the file, may still have its bits. */
static bool frame_is_blank(const chunk_index *found, int64_t start)
{
    size_t end;
    return start < 0 || (frame_is_inside(found, start) &&
                         pattern_find_blank(found->bytes + start, 0, PIECE_FRAME, PIECE_FRAME / 2,
                                            &end) < PIECE_FRAME);
}

static bool starts_sound_chunk(const chunk_index *found, int64_t position)
{
    if (position < 0 || (uint64_t)position > found->size) {
        return false;
    }
    const chunk *next = chunk_index_reaching(found, (size_t)position);
    return next != NULL && next->start == (size_t)position;
}

/* Entries `first` to `end - 1` have no position, and those next to them have. Where only one side
 * vouches for a position, junk is kept out by asking that the frame be blank. */
static void place_between(placer *work, size_t first, size_t end)
{
    const chunk_index *found = work->input->found;
    placement *places = work->places;
    int64_t size = 0;
    for (size_t i = first; i < end; i++) {
        size += entry_size(work, places[i].entry);
    }
    int64_t start;
    bool is_certain = false;
    if (first > 0) {
        start = places[first - 1].start + entry_size(work, places[first - 1].entry);
        is_certain = end < work->input->entry_count ? start + size == places[end].start
                                                    : starts_sound_chunk(found, start + size);
    } else if (end < work->input->entry_count) {
        start = places[end].start - size;
    } else {
        return;
    }
    for (size_t i = first; i < end; i++) {
        places[i].start = is_certain || frame_is_blank(found, start) ? start : NOWHERE;
        start += entry_size(work, places[i].entry);
    }
}

static void place_by_neighbours(placer *work)
{
    const size_t count = work->input->entry_count;
    for (size_t first = 0, end = 0; first < count; first = ++end) {
        while (end < count && work->places[end].start == NOWHERE) {
            end++;
        }
        if (end > first) {
            place_between(work, first, end);
        }
    }
}

/* Its bits lie somewhere from `from` to `to`. */
static void add_splice(const placer *work, const placement *place, int64_t from, int64_t to,
                       bool has_end, salvage *result)
{
    if (place->entry->kind != ENTRY_PIECE || place->is_sound || from < 0 || to <= from) {
        return;
    }
    const uint8_t *bytes = work->input->found->bytes;
    const size_t whole = piece_size(&place->entry->piece);
    splice cut = {place->entry->piece, place->start != NOWHERE ? bytes + from : NULL,
                  has_end ? bytes + to : NULL,
                  (uint64_t)(to - from) < whole ? (size_t)(to - from) : whole};
    cut.whole.bytes = bytes + from;
    buffer_append(&result->splices, &cut, sizeof cut);
}

/* Where entries do not fill the room up to the next one that was found, the first and the last of
 * them may each have kept an end. */
static void find_splices(const placer *work, salvage *result)
{
    const chunk_index *found = work->input->found;
    const placement *end = work->places + work->input->entry_count;
    for (const placement *first = work->places, *next; first < end; first = next) {
        int64_t size = entry_size(work, first->entry);
        for (next = first + 1; next < end && next->start == NOWHERE; next++) {
            size += entry_size(work, next->entry);
        }
        if (first->start < 0 || (uint64_t)first->start >= found->size) {
            continue;
        }
        const int64_t from =
            first->start + (first->is_sound ? entry_size(work, first->entry) : PIECE_FRAME);
        const chunk *after = chunk_index_reaching(found, (size_t)from);
        const int64_t stop =
            next < end ? next->start : (after != NULL ? (int64_t)after->start : -1);
        if (stop < 0 || (uint64_t)stop > found->size || stop == first->start + size) {
            continue;
        }
        const bool is_alone = next == first + 1;
        add_splice(work, first, from, stop - (is_alone ? CHUNK_CRC_SIZE : 0), is_alone, result);
        if (!is_alone) {
            add_splice(work, next - 1, from, stop - CHUNK_CRC_SIZE, true, result);
        }
    }
}

/* Keeps `size` bytes, which follow `skipped` lost ones of the piece, without their blank runs. */
static void keep_bytes(const piece *whole, const uint8_t *bytes, size_t skipped, size_t size,
                       salvage *result)
{
    const size_t least = whole->is_soft ? BLANK_SOFT_BYTES : BLANK_HARD_BYTES;
    for (size_t from = 0, resume; from < size; from = resume) {
        const size_t to = pattern_find_blank(bytes, from, size, least, &resume);
        if (to > from) {
            const piece part = piece_part(whole, skipped + from, to - from, bytes + from);
            buffer_append(&result->parts, &part, sizeof part);
        }
    }
}

/* Keeps the bits of a piece whose frame is at `start`, up to `limit` or the next sound chunk. */
static void keep_piece(const chunk_index *found, const piece *whole, int64_t start, int64_t limit,
                       salvage *result)
{
    const int64_t bits_at = start + PIECE_FRAME;
    const int64_t from = bits_at > 0 ? bits_at : 0;
    int64_t to = bits_at + (int64_t)piece_size(whole);
    to = to < limit ? to : limit;
    to = to < (int64_t)found->size ? to : (int64_t)found->size;
    if (from >= to) {
        return;
    }
    const chunk *next = chunk_index_reaching(found, (size_t)from);
    to = next != NULL && (int64_t)next->start < to ? (int64_t)next->start : to;
    if (from < to) {
        keep_bytes(whole, found->bytes + from, (size_t)(from - bits_at), (size_t)(to - from),
                   result);
    }
}

static int compare_places(const void *first, const void *second)
{
    const placement *a = first;
    const placement *b = second;
    return ORDER_THEN(a->start, b->start, ORDER(a->entry, b->entry));
}

static void keep_placed(const placer *work, salvage *result)
{
    const size_t count = work->input->entry_count;
    qsort(work->places, count, sizeof *work->places, compare_places);
    for (size_t i = 0; i < count; i++) {
        const placement *place = &work->places[i];
        if (place->start != NOWHERE && place->entry->kind == ENTRY_PIECE && !place->is_sound) {
            keep_piece(work->input->found, &place->entry->piece, place->start,
                       i + 1 < count ? place[1].start : INT64_MAX, result);
        }
    }
}

/* The median, so that a few frames that were half overwritten do not pass for noise. */
static double bit_error_rate(const placer *work)
{
    size_t frames = 0;
    for (int errors = 0; errors <= LABEL_BITS; errors++) {
        frames += work->label_errors[errors];
    }
    int median = 0;
    for (size_t below = work->label_errors[0]; 2 * below < frames;) {
        below += work->label_errors[++median];
    }
    /* The median is too coarse by itself, but it tells noise from labels that are not there. */
    double sum = 0;
    double count = 0;
    for (int errors = 0; median > 0 && errors <= 2 * median + 2 && errors <= LABEL_BITS; errors++) {
        sum += (double)work->label_errors[errors] * errors;
        count += (double)work->label_errors[errors];
    }
    /* A standard deviation more, since too low a rate lets errors pass for sure values. */
    sum += sqrt(sum);
    return frames > work->input->piece_count && count > 0 ? sum / count / LABEL_BITS : 0;
}

static int compare_serials(const void *first, const void *second)
{
    const piece *a = first;
    const piece *b = second;
    return ORDER(a->serial, b->serial);
}

static size_t find_exact_frame(const salvage_input *input, size_t from, size_t end, piece *which)
{
    for (; from + PIECE_FRAME <= end; from++) {
        const uint8_t *frame = input->found->bytes + from;
        if ((memcmp(frame + CHUNK_TYPE_AT, chunk_types[CHUNK_HARD], CHUNK_TYPE_SIZE) == 0 ||
             memcmp(frame + CHUNK_TYPE_AT, chunk_types[CHUNK_SOFT], CHUNK_TYPE_SIZE) == 0) &&
            piece_from_frame(frame, input->identity, which)) {
            return from;
        }
    }
    return end;
}

/* Without a directory, only a frame that is whole says where its bits belong. */
static void keep_by_exact_frames(const salvage_input *input, salvage *result)
{
    for (size_t gap = 0; gap <= input->found->count; gap++) {
        size_t end;
        piece next;
        const size_t from = gap_before(input->found, gap, &end);
        for (size_t start = find_exact_frame(input, from, end, &next); start < end;) {
            const piece which = next;
            const size_t following = find_exact_frame(input, start + PIECE_FRAME, end, &next);
            if (input->piece_count == 0 || bsearch(&which, input->pieces, input->piece_count,
                                                   sizeof which, compare_serials) == NULL) {
                keep_piece(input->found, &which, (int64_t)start, (int64_t)following, result);
            }
            start = following;
        }
    }
}

bool salvage_pieces(const salvage_input *input, salvage *result)
{
    *result = (salvage){0};
    if (input->entry_count == 0) {
        keep_by_exact_frames(input, result);
        return !result->parts.failed;
    }
    placer work = {.input = input,
                   .places = codec_alloc(input->entry_count, sizeof *work.places),
                   .search_budget = (uint64_t)input->found->size * SEARCH_PASSES + SEARCH_AT_LEAST};
    if (work.places == NULL) {
        return false;
    }
    place_certainties(&work);
    place_by_frames(&work);
    place_by_neighbours(&work);
    find_splices(&work, result);
    keep_placed(&work, result);
    result->bit_error_rate = bit_error_rate(&work);
    free(work.places);
    return !result->parts.failed && !result->splices.failed;
}
