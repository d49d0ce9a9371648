#include "format/air/receive/hits.h"

#include "codec/base/memory.h"
#include "codec/codec.h"
#include "format/air/receive/search.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_STRIDE = AIR_MAX_CELL * sizeof(float) / 8,
    PADDING = STREAM_FRAME_CELLS * MAX_STRIDE + 2 * SEARCH_BLOCK,
    SLICE = 4096,
    CONFIRMING_FRAMES = 8,
    /* The square of the standard deviations by which a hit has to stand out from noise. */
    CONFIRMING_POWER = 38,
    MAX_HITS = 1 << 17
};

/* A row of bits that may hold marks: all of the window's, or one from each of its bytes. */
typedef struct bit_plane {
    uint8_t *bytes; /* padded with zeros */
    size_t size;
    int bit; /* from the MSB; -1 for all */
} bit_plane;

typedef struct mark_search {
    const bit_plane *plane;
    mark_hit model;
    size_t stride;
    uint64_t marks[STREAM_FRAME_CELLS];
} mark_search;

static void fill_plane(bit_plane *plane, const air_window *window, int bit)
{
    plane->bit = bit;
    plane->size = bit < 0 ? window->size : window->size / 8;
    memset(plane->bytes + plane->size, 0, PADDING);
    if (bit < 0) {
        memcpy(plane->bytes, window->bytes, window->size);
        return;
    }
    for (size_t i = 0; i < plane->size; i++) {
        const uint64_t chosen =
            load_number(window->bytes + 8 * i, 8) >> (7 - bit) & UINT64_C(0x0101010101010101);
        plane->bytes[i] = (uint8_t)(chosen * UINT64_C(0x0102040810204080) >> 56);
    }
}

/* A weak signal shows only over several frames. */
static bool is_confirmed(const mark_search *search, size_t at, int shift)
{
    int sum = 0;
    for (int frames = 1; frames <= CONFIRMING_FRAMES && at < search->plane->size; frames++) {
        for (size_t i = 0; i < STREAM_FRAME_CELLS; i++, at += search->stride) {
            sum += 1 - 2 * (int)((search->plane->bytes[at] ^ search->marks[i]) >> shift & 1);
        }
        if (sum * sum >= CONFIRMING_POWER * STREAM_FRAME_CELLS * frames) {
            return true;
        }
    }
    return false;
}

static void keep_confirmed(const mark_search *search, size_t at, uint8_t flags, buffer *hits)
{
    for (int bit = 0; bit < 8 && hits->size < MAX_HITS * sizeof(mark_hit); bit++) {
        if ((flags >> (7 - bit) & 1) != 0 && is_confirmed(search, at, 7 - bit)) {
            const size_t index = 8 * at + (size_t)bit;
            mark_hit hit = search->model;
            hit.address = search->plane->bit < 0 ? index : 8 * index + (size_t)search->plane->bit;
            buffer_append(hits, &hit, sizeof hit);
        }
    }
}

static void search_plane(const mark_search *search, search_kernel kernel, buffer *hits)
{
    uint64_t flags[SLICE / 8];
    for (size_t start = 0; start < search->plane->size; start += SLICE) {
        const size_t left = search->plane->size - start;
        const size_t count =
            left < SLICE ? (left + SEARCH_BLOCK - 1) / SEARCH_BLOCK * SEARCH_BLOCK : SLICE;
        const uint8_t *bytes = (const uint8_t *)flags;
        kernel(search->plane->bytes + start, count, search->stride, search->marks,
               (uint8_t *)flags);
        for (size_t word = 0; word < count / 8; word++) {
            for (size_t i = 8 * word; flags[word] != 0 && i < 8 * word + 8; i++) {
                keep_confirmed(search, start + i, bytes[i], hits);
            }
        }
    }
}

static void search_format(const bit_plane *plane, air_format format, buffer *hits)
{
    const search_kernel kernel = search_kernel_for(codec_simd_name());
    for (uint32_t kind = 0; kind < AIR_CELL_KINDS; kind++) {
        const size_t spread = format == AIR_FLOAT32 ? sizeof(float) : 1;
        mark_search search = {.plane = plane,
                              .model = {.format = format, .cell_kind = kind},
                              .stride = air_cell_bits(kind) * spread / 8};
        uint8_t marks[STREAM_FRAME_CELLS];
        stream_marks(kind, marks);
        for (size_t i = 0; i < STREAM_FRAME_CELLS; i++) {
            search.marks[i] = marks[i] != 0 ? UINT64_MAX : 0;
        }
        search_plane(&search, kernel, hits);
    }
}

static int compare_hits(const void *left, const void *right)
{
    const mark_hit *a = left;
    const mark_hit *b = right;
    if (a->address != b->address) {
        return a->address < b->address ? -1 : 1;
    }
    return a->format != b->format ? (int)a->format - (int)b->format
                                  : (int)a->cell_kind - (int)b->cell_kind;
}

bool hits_find(const air_window *window, buffer *hits)
{
    static const struct {
        air_format format;
        int bit;
    } sample_types[] = {{AIR_BITS, -1}, {AIR_UNPACKED, 7}, {AIR_INT8, 0}, {AIR_FLOAT32, 0}};
    bit_plane plane = {codec_alloc_aligned(window->size + PADDING, 1), 0, 8};
    if (plane.bytes == NULL) {
        return false;
    }
    for (size_t i = 0; i < sizeof sample_types / sizeof *sample_types; i++) {
        if (!window_allows(window, sample_types[i].format)) {
            continue;
        }
        if (plane.bit != sample_types[i].bit) {
            fill_plane(&plane, window, sample_types[i].bit);
        }
        search_format(&plane, sample_types[i].format, hits);
    }
    free(plane.bytes);
    if (hits->size != 0 && !hits->failed) {
        qsort(hits->bytes, hits->size / sizeof(mark_hit), sizeof(mark_hit), compare_hits);
    }
    return !hits->failed;
}
