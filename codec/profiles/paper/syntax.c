/* The paper's side information: the Markov model's parameters, as they go in the packed header. */
#include "codec/profiles/paper/profile.h"

#include "codec/base/maths.h"
#include "codec/header/layers.h"
#include "codec/profiles/paper/segments.h"

#include <string.h>

static void code_groups(header_syntax *syntax, const codec_segment *segment, const subband *band)
{
    codec_header *header = &syntax->header;
    const uint32_t level_bits = segment_level_bits(band, segment->stripes_per_group);
    for (uint32_t index = segment->first_group;
         index < segment->first_group + segment->group_count &&
         syntax_grow(syntax, &header->groups, index, sizeof *header->groups);
         index++) {
        codec_stripe_group group = header->groups[index];
        group.active = syntax_fixed(syntax, 1, group.active);
        for (uint32_t context = 0; group.active && context < segment_contexts(segment->plane);
             context++) {
            group.levels[context] =
                (uint16_t)syntax_fixed(syntax, level_bits, group.levels[context]);
        }
        if (syntax_reads(syntax)) {
            header->groups[header->group_count++] = group;
        }
    }
}

/* `segment` comes with its place set. Returns whether the header has it. */
static bool code_segment(header_syntax *syntax, uint32_t index, codec_segment *segment,
                         const subband *band)
{
    codec_header *header = &syntax->header;
    const uint32_t stripes = segment_stripes(band);
    const bool is_next = index < header->segment_count &&
                         segment_order(&header->segments[index]) == segment_order(segment);
    if (stripes == 0 || !syntax_fixed(syntax, 1, is_next) ||
        !syntax_grow(syntax, &header->segments, index, sizeof *segment)) {
        return false;
    }
    segment->stripes_per_group = 1 + syntax_fixed(syntax, maths_bit_length(stripes - 1),
                                                  header->segments[index].stripes_per_group - 1);
    segment->group_count = maths_divide_up(stripes, segment->stripes_per_group);
    if (syntax_reads(syntax)) {
        header->segments[header->segment_count++] = *segment;
    }
    code_groups(syntax, segment, band);
    return true;
}

static void code_segments(header_syntax *syntax)
{
    const codec_header *header = &syntax->header;
    const subbands bands = subbands_of(header);
    const uint32_t per_plane = header->format.components * bands.count;
    uint32_t index = 0;
    uint32_t groups = 0;
    for (uint32_t i = 0; i < (header->planes + 1) * per_plane && syntax_is_sound(syntax); i++) {
        codec_segment segment = {.plane = header->planes - i / per_plane,
                                 .component = i % per_plane / bands.count,
                                 .band = i % bands.count,
                                 .first_group = groups};
        if (code_segment(syntax, index, &segment, &bands.band[segment.band])) {
            index++;
            groups += segment.group_count;
        }
    }
}

static void count_positions(const codec_header *header, position_table positions)
{
    const subbands bands = subbands_of(header);
    memset(positions, 0, sizeof(position_table));
    for (uint32_t index = 0; index < header->segment_count; index++) {
        const codec_segment *segment = &header->segments[index];
        const subband *band = &bands.band[segment->band];
        for (uint32_t group = 0; group < segment->group_count; group++) {
            positions[segment->plane][0] +=
                (uint64_t)header->groups[segment->first_group + group].active * STRIPE_ROWS *
                band->width * segment_group_stripes(band, segment, group);
        }
    }
}

static void code_layers(header_syntax *syntax)
{
    layer_syntax table = {.syntax = syntax, .last_psnr = syntax->header.base_psnr};
    count_positions(&syntax->header, table.positions);
    for (uint32_t plane = syntax->header.planes + 1; plane-- > 0;) {
        codec_layer layer = {.kind = plane == SIGN_PLANE ? LAYER_SIGN : LAYER_MAGNITUDE,
                             .plane = plane,
                             .pass_count = CODEC_PASSES};
        if (layers_begin(&table, &layer)) {
            layers_end(&table, &layer);
        }
    }
}

const header_grammar stripe_grammar = {
    .code_model = code_segments, .code_layers = code_layers, .count_positions = count_positions};
