#include "format/air/layout.h"

#include "codec/base/memory.h"
#include "format/error.h"

#include <stdlib.h>
#include <string.h>

static uint64_t body_bits(const jscc_file *file)
{
    uint64_t sum = 0;
    for (uint32_t i = 0; i < file->header.codeword_count; i++) {
        sum += file->header.codewords[i].channel_bits;
    }
    return sum;
}

static uint64_t payload_bits(const jscc_file *file)
{
    return file_codeword_bits(file, 0) + body_bits(file);
}

air_framing layout_framing(const jscc_file *file, uint32_t packet_size)
{
    return air_choose_framing(payload_bits(file), packet_size, file->header.worst);
}

bool layout_label(const jscc_file *file, air_framing framing, bool is_ordered, air_label *label)
{
    const uint64_t length = air_units(framing, payload_bits(file)) * air_unit_payload(framing);
    const uint64_t room = length - body_bits(file);
    *label = (air_label){.is_ordered = is_ordered,
                         .share = LABEL_SHARES,
                         .header_size = file->packed_size,
                         .tag = label_tag(file->identity, file->packed_size)};
    while (length <= LAYOUT_MAX_POSITIONS && label->share-- > 0) {
        const air_ratio ratio = label_header_ratio(label, LAYOUT_MAX_POSITIONS);
        if ((is_ordered ? ratio.part : ratio_taken(ratio, length)) <= room) {
            return true;
        }
    }
    return false;
}

jscc_status layout_init(air_layout *layout, const jscc_file *file, air_framing framing,
                        bool is_ordered, jscc_error *error)
{
    *layout = (air_layout){.framing = framing, .codeword_count = file->header.codeword_count};
    if (!layout_label(file, framing, is_ordered, &layout->label)) {
        return FORMAT_FAIL(error, JSCC_ERROR_LIMIT, "the picture is too long for one transmission");
    }
    layout->sums = codec_alloc(layout->codeword_count + 1, sizeof *layout->sums);
    layout->places = codec_alloc(2 * LAYOUT_MAX_WALK, sizeof *layout->places);
    if (layout->sums == NULL || layout->places == NULL) {
        return FORMAT_FAIL_MEMORY(error);
    }
    for (uint32_t i = 0; i < layout->codeword_count; i++) {
        layout->sums[i + 1] = layout->sums[i] + file->header.codewords[i].channel_bits;
    }
    layout->units = air_units(framing, payload_bits(file));
    const uint64_t length = layout_length(layout);
    layout->header = label_header_ratio(&layout->label, length);
    layout->filler = length - ratio_taken(layout->header, length) - body_bits(file);
    return JSCC_OK;
}

void layout_release(air_layout *layout)
{
    free(layout->sums);
    free(layout->places);
    *layout = (air_layout){0};
}

/* Consecutive positions of the row that the codewords `low` to `high - 1` share. */
typedef struct stretch {
    uint32_t low, high;
    uint64_t first;
    uint32_t count;
    uint32_t *places;
} stretch;

/* Moves the places of the ratio's part to the front, keeping the order on both sides. */
static void split(const air_layout *layout, stretch whole, air_ratio ratio, uint32_t middle,
                  stretch *part, stretch *rest)
{
    uint32_t *others = layout->places + LAYOUT_MAX_WALK;
    uint32_t taken = 0;
    uint64_t remainder = whole.first * ratio.part % ratio.whole;
    for (uint32_t i = 0; i < whole.count; i++) {
        remainder += ratio.part;
        const bool is_due = remainder >= ratio.whole;
        remainder -= is_due ? ratio.whole : 0;
        const uint64_t position = whole.first + i;
        const uint32_t place = whole.places[i];
        whole.places[taken] = place;
        others[i - taken] = place;
        taken += ratio.comes_first && position < ratio.whole ? position < ratio.part : is_due;
    }
    memcpy(whole.places + taken, others, (whole.count - taken) * sizeof *others);
    const uint64_t before = ratio_taken(ratio, whole.first);
    *part = (stretch){whole.low, middle, before, taken, whole.places};
    *rest = (stretch){middle, whole.high, whole.first - before, whole.count - taken,
                      whole.places + taken};
}

static void drop_filler(const air_layout *layout, stretch *body)
{
    const uint64_t start = layout->sums[layout->codeword_count];
    const uint64_t end = start == 0 ? UINT64_MAX : start + layout->filler;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < body->count; i++) {
        body->places[kept] = body->places[i];
        kept += body->first + i < start || body->first + i >= end;
    }
    body->count = kept;
    if (body->first > start) {
        body->first = body->first > end ? body->first - layout->filler : start;
    }
}

static void walk_body(const air_layout *layout, stretch whole, layout_visitor visit, void *user)
{
    if (whole.count == 0) {
        return;
    }
    if (whole.high - whole.low == 1) {
        visit(user, whole.low + 1, (uint32_t)whole.first, whole.places, whole.count);
        return;
    }
    const uint32_t middle = (whole.low + whole.high) / 2;
    const air_ratio ratio = {layout->sums[middle] - layout->sums[whole.low],
                             layout->sums[whole.high] - layout->sums[whole.low],
                             layout->label.is_ordered};
    stretch part;
    stretch rest;
    split(layout, whole, ratio, middle, &part, &rest);
    walk_body(layout, part, visit, user);
    walk_body(layout, rest, visit, user);
}

void layout_walk(const air_layout *layout, uint64_t first, uint32_t count, layout_visitor visit,
                 void *user)
{
    const stretch whole = {0, layout->codeword_count, first, count, layout->places};
    for (uint32_t i = 0; i < count; i++) {
        whole.places[i] = i;
    }
    stretch header;
    stretch body;
    split(layout, whole, layout->header, 0, &header, &body);
    if (header.count != 0) {
        visit(user, 0, (uint32_t)header.first, header.places, header.count);
    }
    drop_filler(layout, &body);
    walk_body(layout, body, visit, user);
}
