/* Finds a stream's marks in a row: a whole frame of them despite noise, or a few without a fault.
 */
#include "radio/forms/stream/lock.h"

#include "codec/base/memory.h"
#include "radio/forms/stream/search.h"

#include <string.h>

enum {
    SLICE = 4096,
    LONG_ROW = 1 << 18, /* bytes; only every other slice of it is searched for flipping marks */
    CONFIRMING_FRAMES = 8,
    /* The square of the standard deviations by which a hit has to stand out from noise. */
    CONFIRMING_POWER = 38,
    MAX_HITS = 1 << 17,
    /* Noise has this many faultless marks in a row three times in a megabyte. */
    CLEAN_CELLS = 32,
    /* It has this many a hundred times in the sample, so such runs count only in a chain. Each of
       its links lies within so many cells of the last, and near where that one's marks lead. */
    FEW_CELLS = 20,
    FEW_SAMPLE = 8192,
    CHAIN_LINKS = 3,
    CHAIN_REACH = 80,
    CHAIN_SLACK = 6,
    RECURRENCE_CELLS = 16
};

_Static_assert(ROW_PADDING >= STREAM_FRAME_CELLS * AIR_MAX_CELL / 8 + 2 * SEARCH_BLOCK,
               "a frame that starts in the row is read to its end");

typedef struct mark_search {
    const symbol_row *row;
    const uint8_t *signs; /* the row's, or else their changes from cell to cell */
    uint32_t cell_kind;
    size_t stride;
    uint64_t marks[STREAM_FRAME_CELLS];
    uint32_t
        marks_from[STREAM_FRAME_CELLS]; /* each cell's and those after it, the first at the top */
    const uint8_t *cell_of; /* by RECURRENCE_CELLS marks: the first's cell, counted from 1 */
    uint32_t clean_cells;
    hit_list *hits;
} mark_search;

static void keep(const mark_search *search, size_t at, int bit, uint32_t first_cell, uint32_t cells)
{
    const mark_hit hit = {8 * (int64_t)at + bit, search->cell_kind, first_cell, cells,
                          search->signs != search->row->signs};
    if (search->hits->count < MAX_HITS) {
        LIST_ADD(search->hits, hit);
    }
}

/* A weak signal shows only over several frames. */
static bool is_confirmed(const mark_search *search, size_t at, int shift)
{
    int sum = 0;
    for (int frames = 1; frames <= CONFIRMING_FRAMES && at < row_size(search->row); frames++) {
        for (size_t i = 0; i < STREAM_FRAME_CELLS; i++, at += search->stride) {
            sum += 1 - 2 * (int)((search->signs[at] ^ search->marks[i]) >> shift & 1);
        }
        if (sum * sum >= CONFIRMING_POWER * STREAM_FRAME_CELLS * frames) {
            return true;
        }
    }
    return false;
}

static void keep_confirmed(const mark_search *search, size_t at, uint8_t flags)
{
    for (int bit = 0; bit < 8; bit++) {
        if ((flags >> (7 - bit) & 1) != 0 && is_confirmed(search, at, 7 - bit)) {
            keep(search, at, bit, 0, STREAM_FRAME_CELLS);
        }
    }
}

/* In one slice of the row for each `period` bytes. */
static void find_frames(const mark_search *search, size_t period)
{
    const size_t end = row_size(search->row);
    search_kernel *kernel = search_kernel_for(kernels_best());
    uint64_t flags[SLICE / 8];
    for (size_t start = 0; start < end; start += period) {
        const size_t left = end - start;
        const size_t count =
            left < SLICE ? (left + SEARCH_BLOCK - 1) / SEARCH_BLOCK * SEARCH_BLOCK : SLICE;
        const uint8_t *bytes = (const uint8_t *)flags;
        kernel(search->signs + start, count, search->stride, search->marks, (uint8_t *)flags);
        for (size_t word = 0; word < count / 8; word++) {
            for (size_t i = 8 * word; flags[word] != 0 && i < 8 * word + 8; i++) {
                keep_confirmed(search, start + i, bytes[i]);
            }
        }
    }
}

static inline uint64_t load_lanes(const uint8_t *bytes)
{
    uint64_t lanes;
    memcpy(&lanes, bytes, sizeof lanes);
    return lanes;
}

/* A flip of polarity spoils only one of the changes from each mark to the next. */
static void find_flipping_frames(mark_search search)
{
    const size_t size = row_size(search.row) + ROW_PADDING - search.stride;
    SCOPED uint8_t *changes = codec_resize(NULL, size, 1);
    if (changes == NULL) {
        search.hits->failed = true;
        return;
    }
    for (size_t i = 0; i + sizeof(uint64_t) <= size; i += sizeof(uint64_t)) {
        const uint64_t lanes =
            load_lanes(search.signs + i) ^ load_lanes(search.signs + i + search.stride);
        memcpy(changes + i, &lanes, sizeof lanes);
    }
    const uint64_t first = search.marks[0];
    for (size_t i = 0; i < STREAM_FRAME_CELLS; i++) {
        search.marks[i] ^= i + 1 < STREAM_FRAME_CELLS ? search.marks[i + 1] : first;
    }
    search.signs = changes;
    find_frames(&search, size < LONG_ROW ? SLICE : 2 * SLICE);
}

/* These marks add up to 0 in every Gold sequence of the family, at any phase and polarity. */
static void find_breaks(const uint8_t *restrict bytes, size_t stride, size_t count,
                        uint8_t *restrict breaks)
{
    for (size_t at = 0; at < count; at += sizeof(uint64_t), bytes += sizeof(uint64_t)) {
        const uint64_t sum = load_lanes(bytes) ^ load_lanes(bytes + stride) ^
                             load_lanes(bytes + 2 * stride) ^ load_lanes(bytes + 7 * stride) ^
                             load_lanes(bytes + 10 * stride) ^ load_lanes(bytes + 11 * stride) ^
                             load_lanes(bytes + 12 * stride) ^ load_lanes(bytes + 13 * stride) ^
                             load_lanes(bytes + 14 * stride) ^ load_lanes(bytes + 15 * stride);
        memcpy(breaks + at, &sum, sizeof sum);
    }
}

static void keep_if_marks(const mark_search *search, size_t at, int bit)
{
    const uint32_t cells = search->clean_cells;
    uint32_t heard = 0;
    for (size_t i = 0; i < cells; i++) {
        heard = heard << 1 | (search->row->signs[at + i * search->stride] >> (7 - bit) & 1U);
    }
    for (int polarity = 0; polarity < 2;
         polarity++, heard = ~heard & UINT32_MAX >> (CLEAN_CELLS - cells)) {
        const uint32_t cell = search->cell_of[heard >> (cells - RECURRENCE_CELLS)];
        if (cell != 0 && search->marks_from[cell - 1] >> (CLEAN_CELLS - cells) == heard) {
            keep(search, at, bit, cell - 1, cells);
        }
    }
}

/* Between frequent slips no frame is whole. Only the start of each faultless run is a hit. */
static void find_clean_runs(const mark_search *search, size_t first, size_t end)
{
    const size_t stride = search->stride;
    const size_t checks = search->clean_cells - RECURRENCE_CELLS + 1;
    uint8_t breaks[SLICE + CLEAN_CELLS * AIR_MAX_CELL / 8];
    for (size_t at = first; at < end; at += sizeof(uint64_t)) {
        const size_t left = end - at;
        if (at % SLICE == 0) {
            find_breaks(search->row->signs + at - stride, stride,
                        (left < SLICE ? left : SLICE) + (checks + 1) * stride + 8, breaks);
        }
        const uint8_t *own = breaks + at % SLICE;
        uint64_t starts = at < stride ? UINT64_MAX : load_lanes(own);
        /* Half of the checks end nearly every run of noise, and no branch is missed on those. */
        for (size_t i = 1; i <= checks && (i <= 10 || starts != 0); i++) {
            starts &= ~load_lanes(own + i * stride);
        }
        uint8_t flags[sizeof starts];
        memcpy(flags, &starts, sizeof starts);
        for (size_t i = 0; starts != 0 && i < 8 * sizeof flags; i++) {
            if ((flags[i / 8] >> (7 - i % 8) & 1) != 0) {
                keep_if_marks(search, at + i / 8, (int)(i % 8));
            }
        }
    }
}

static int compare_hits(const void *left, const void *right)
{
    const mark_hit *a = left;
    const mark_hit *b = right;
    return ORDER_THEN(a->place, b->place,
                      ORDER_THEN(a->cell_kind, b->cell_kind, ORDER(b->cells, a->cells)));
}

static bool continues(const mark_hit *last, const mark_hit *next)
{
    const int64_t cells = (next->place - last->place) / air_cell_bits(last->cell_kind);
    const int64_t off =
        (last->first_cell + cells + CHAIN_SLACK + STREAM_FRAME_CELLS - next->first_cell) %
        STREAM_FRAME_CELLS;
    return cells >= FEW_CELLS / 2 && cells <= CHAIN_REACH && off <= 2 * CHAIN_SLACK;
}

static void find_chains(mark_search search)
{
    const size_t size = row_size(search.row);
    const size_t first = size > FEW_SAMPLE ? (size - FEW_SAMPLE) / 2 / SLICE * SLICE : 0;
    hit_list *hits = search.hits;
    SCOPED hit_list found = {0};
    search.hits = &found;
    search.clean_cells = FEW_CELLS;
    find_clean_runs(&search, first, size > FEW_SAMPLE ? first + FEW_SAMPLE : size);
    const mark_hit *runs = found.items;
    const size_t count = found.count;
    for (size_t i = 0; i < count; i++) {
        size_t links = 1;
        for (size_t last = i, next = i + 1;
             next < count && next < last + CHAIN_REACH && links < CHAIN_LINKS; next++) {
            if (continues(&runs[last], &runs[next])) {
                last = next;
                links++;
            }
        }
        if (links == CHAIN_LINKS) {
            LIST_ADD(hits, runs[i]);
        }
    }
    hits->failed |= found.failed;
}

static void list_marks(mark_search *search, uint8_t *cell_of)
{
    uint8_t marks[STREAM_FRAME_CELLS];
    stream_marks(search->cell_kind, marks);
    search->cell_of = memset(cell_of, 0, 1 << RECURRENCE_CELLS);
    for (size_t cell = 0; cell < STREAM_FRAME_CELLS; cell++) {
        search->marks[cell] = marks[cell] != 0 ? UINT64_MAX : 0;
        for (size_t i = 0; i < CLEAN_CELLS; i++) {
            search->marks_from[cell] =
                search->marks_from[cell] << 1 | marks[(cell + i) % STREAM_FRAME_CELLS];
        }
        cell_of[search->marks_from[cell] >> (CLEAN_CELLS - RECURRENCE_CELLS)] = (uint8_t)(cell + 1);
    }
}

hit_list marks_find(const symbol_row *row, mark_effort effort)
{
    hit_list hits = {0};
    uint8_t cell_of[1 << RECURRENCE_CELLS];
    for (uint32_t kind = 0; kind < AIR_CELL_KINDS; kind++) {
        mark_search search = {.row = row,
                              .signs = row->signs,
                              .cell_kind = kind,
                              .stride = air_cell_bits(kind) / 8,
                              .clean_cells = CLEAN_CELLS,
                              .hits = &hits};
        list_marks(&search, cell_of);
        if (effort == MARKS_UNSTEADY) {
            find_chains(search);
            find_flipping_frames(search);
        } else {
            find_frames(&search, SLICE);
            find_clean_runs(&search, 0, row_size(row));
        }
    }
    LIST_SORT(&hits, compare_hits);
    return hits;
}
