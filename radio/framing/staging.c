#include "radio/framing/staging.h"

#include "codec/header/capacity.h"

enum {
    /* The front is to last for this many packets, or bits of a stream, so that no fade takes it. */
    FRONT_PACKETS = 8,
    FRONT_BITS = 1 << 14,
    LEAST_PACKETS = 4,
    /* In hundredths. The front gets this share of what the header needs on the design channel, by
     * the measure of its length for the worst; the rest comes from the even part. */
    FRONT_SHARE = 85,
    /* A header with nothing to spare has to come first and whole. */
    MOST_CAPACITY_SHARE = 85
};

/* The positions that the body leaves. */
static uint64_t header_room(const air_layout *layout)
{
    return ratio_taken(layout->header, layout_length(layout)) + layout->filler;
}

static bool fits(const air_layout *layout, air_label label)
{
    const air_ratio ratio = label_header_ratio(&label, 0);
    return ratio_is_possible(ratio) &&
           ratio_taken(ratio, layout_length(layout)) <= header_room(layout);
}

static void set_label(air_layout *layout, air_label label)
{
    const uint64_t room = header_room(layout);
    layout->label = label;
    layout->header = label_header_ratio(&label, 0);
    layout->filler = room - ratio_taken(layout->header, layout_length(layout));
}

bool staging_adopt(air_layout *layout, air_picture picture, air_label label)
{
    if (!label_has_tag(&label, picture.identity)) {
        return false;
    }
    if (!label.is_staged) {
        return label.share == layout->label.share;
    }
    air_label longer = label;
    longer.share++;
    if (!fits(layout, label) || (longer.share % STAGED_FRONTS != 0 && fits(layout, longer))) {
        return false;
    }
    set_label(layout, label);
    return true;
}

/* Gives the label the longest front that fits. False unless that uses the room well. */
static bool fit_front(const air_layout *layout, air_label *label)
{
    const uint32_t least = label->share;
    for (label->share += STAGED_FRONTS - 1; label->share > least && !fits(layout, *label);) {
        label->share--;
    }
    const uint64_t used = ratio_taken(label_header_ratio(label, 0), layout_length(layout));
    return fits(layout, *label) && 10 * used >= 9 * header_room(layout);
}

void staging_choose(air_layout *layout, air_picture picture)
{
    const bool is_stream = layout->framing.packet_size == 0;
    const uint64_t best = channel_moments_of(picture.header->channel).capacity;
    const uint64_t worst = channel_moments_of(picture.header->worst).capacity;
    if (picture.packed_size >= STAGED_MAX_SIZE || 100 * worst >= MOST_CAPACITY_SHARE * best ||
        (!is_stream && layout->units < LEAST_PACKETS)) {
        return;
    }
    const uint64_t length = layout_length(layout);
    const uint64_t even =
        header_room(layout) - header_room(layout) * worst / best * FRONT_SHARE / 100;
    const uint64_t lasting =
        is_stream ? FRONT_BITS : FRONT_PACKETS * air_unit_payload(layout->framing);
    air_label label = layout->label;
    label.is_staged = true;
    label.tag &= label_tag_mask(&label);
    uint32_t slope = STAGED_SLOPES - 1;
    for (label.share = slope * STAGED_FRONTS; slope > 0; label.share = --slope * STAGED_FRONTS) {
        const air_ratio ratio = label_header_ratio(&label, 0);
        if (length * ratio.part / ratio.whole <= even && ratio_is_possible(ratio)) {
            break;
        }
    }
    /* Where the longest front leaves room, the even part takes more. */
    for (; slope < STAGED_SLOPES; slope++) {
        for (int is_steep = 1; is_steep >= 0; is_steep--) {
            label.share = (uint32_t)is_steep * LABEL_SHARES + slope * STAGED_FRONTS;
            const bool is_usable = fit_front(layout, &label);
            const air_ratio ratio = label_header_ratio(&label, 0);
            if (is_usable &&
                (!is_steep || ratio.front * ratio.whole >= lasting * ratio.part * ratio.boost)) {
                set_label(layout, label);
                return;
            }
        }
    }
}
