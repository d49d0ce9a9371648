/* The models' parameters in the packed header: the activity map, or the paper's segments. */
#include "codec/header/syntax.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/model/stripes/segments.h"
#include "codec/model/trained/blocks.h"

enum { GUESS_CLASSES = 3, MOVES = 3 };

/* A block's planes go as moves away from a guess, by how far the guess was from a whole number. */
typedef struct map_model {
    adaptive_bit differs[GUESS_CLASSES][4], is_more[GUESS_CLASSES][4], goes_on[2][MOVES];
} map_model;

/* The map of one subband of one component; `planes` is NULL where there is none. */
typedef struct map_part {
    const uint8_t *planes;
    uint32_t across, down;
} map_part;

static int32_t planes_at(map_part part, uint32_t x, uint32_t y)
{
    return part.planes[maths_min(y, part.down - 1) * part.across + maths_min(x, part.across - 1)];
}

/* In quarters of a plane: the related part's block, moved by how the neighbours differed from it.
 */
static int32_t guess_quarters(map_part own, map_part related, uint32_t x, uint32_t y, int32_t last)
{
    if (x == 0 && y == 0) {
        return 4 * (related.planes != NULL ? planes_at(related, 0, 0) : last);
    }
    const uint32_t places[2][2] = {{x - (x > 0), y - (x == 0)}, {x - (y == 0), y - (y > 0)}};
    int32_t quarters = related.planes != NULL ? 2 * planes_at(related, x, y) : 0;
    for (size_t i = 0; i < 2; i++) {
        quarters += 2 * planes_at(own, places[i][0], places[i][1]);
        quarters -= related.planes != NULL ? planes_at(related, places[i][0], places[i][1]) : 0;
    }
    return quarters;
}

static uint8_t code_block(header_syntax *syntax, map_model *model, int32_t quarters, int32_t value)
{
    arithmetic_coder *coder = &syntax->coder;
    const int32_t most = (int32_t)syntax->header.planes;
    quarters = (int32_t)maths_clamp(quarters, 0, 4 * (int64_t)most);
    const int32_t guess = (quarters + 1) / 4;
    const int32_t kind = guess < GUESS_CLASSES ? guess : GUESS_CLASSES - 1;
    if (most == 0 ||
        !arithmetic_adaptive(coder, &model->differs[kind][quarters % 4], value != guess)) {
        return (uint8_t)guess;
    }
    const bool is_more =
        guess == 0 ||
        (guess < most &&
         arithmetic_adaptive(coder, &model->is_more[kind][quarters % 4], value > guess));
    const int32_t move = is_more ? 1 : -1;
    int32_t planes = guess + move;
    for (uint32_t moves = 0; planes > 0 && planes < most; moves++, planes += move) {
        if (!arithmetic_adaptive(coder, &model->goes_on[is_more][maths_min(moves, MOVES - 1)],
                                 value != planes)) {
            break;
        }
    }
    return (uint8_t)planes;
}

static void code_part(header_syntax *syntax, map_model *model, map_part part, map_part related)
{
    const size_t first = (size_t)(part.planes - syntax->header.block_planes);
    uint8_t *planes = syntax->header.block_planes + first;
    const int32_t last = first > 0 ? planes[-1] : (int32_t)syntax->header.planes;
    for (uint32_t i = 0; i < part.across * part.down && syntax_is_sound(syntax); i++) {
        const int32_t guess = guess_quarters(part, related, i % part.across, i / part.across, last);
        const uint8_t value = code_block(syntax, model, guess, planes[i]);
        if (syntax->reads) {
            planes[i] = value;
        }
    }
}

void syntax_activity_map(header_syntax *syntax)
{
    codec_header *header = &syntax->header;
    const subbands bands = subbands_of(header);
    if (syntax->reads) {
        header->block_count = (uint32_t)blocks_count(header, &bands);
        header->block_planes = codec_alloc(header->block_count, 1);
        if (header->block_planes == NULL) {
            syntax->status = CODEC_NO_MEMORY;
            return;
        }
    }
    map_model model = {0};
    map_part before[CODEC_MAX_COMPONENTS] = {0};
    const uint8_t *next = header->block_planes;
    for (uint32_t band = 0; band < bands.count; band++) {
        /* HL is guessed from the component before; LH and HH from the subband before. */
        const bool follows_sibling = bands.band[band].orientation > BAND_HL;
        for (uint32_t component = 0; component < header->format.components; component++) {
            map_part part = {next, blocks_across(bands.band[band].width, header->block_log2),
                             blocks_across(bands.band[band].height, header->block_log2)};
            const map_part none = {0};
            code_part(syntax, &model, part,
                      follows_sibling ? before[component]
                                      : (component > 0 ? before[component - 1] : none));
            next += (size_t)part.across * part.down;
            before[component] = part.across * part.down > 0 ? part : none;
        }
    }
}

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
        if (syntax->reads) {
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
    if (syntax->reads) {
        header->segments[header->segment_count++] = *segment;
    }
    code_groups(syntax, segment, band);
    return true;
}

void syntax_segments(header_syntax *syntax)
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
