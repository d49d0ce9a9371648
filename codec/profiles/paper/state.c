#include "codec/profiles/paper/state.h"

static size_t map_start(const stripe_model *model, uint32_t component, uint32_t band)
{
    return component * model->maps_size + model->map_origins[band];
}

significance_map stripe_map(const stripe_model *model, uint32_t component, uint32_t band)
{
    return (significance_map){model->significances + map_start(model, component, band),
                              (ptrdiff_t)model->bands.band[band].width + 1,
                              &model->bands.band[band]};
}

doubt_site stripe_doubt_site(const stripe_model *model, const stripe_run *run, uint32_t place)
{
    const codec_segment *segment = run->segment;
    const size_t stride = (size_t)model->bands.band[segment->band].width + 1;
    const uint32_t x = place / STRIPE_ROWS;
    const uint32_t y = run->stripe * STRIPE_ROWS + place % STRIPE_ROWS;
    return (doubt_site){model->doubts + map_start(model, segment->component, segment->band) +
                            y * stride + x,
                        (ptrdiff_t)stride, contexts_reach(x, y)};
}

static uint16_t chance_of_one(const stripe_model *model, int32_t llr)
{
    return stripe_bounded_chance(llr_one(&model->tables, llr) * 65536);
}

void stripe_chances(const stripe_model *model, const stripe_run *run,
                    uint16_t chances[CONTEXT_COUNT])
{
    const codec_segment *segment = run->segment;
    const uint32_t level_bits =
        segment_level_bits(&model->bands.band[segment->band], segment->stripes_per_group);
    for (uint32_t context = 0; context < CONTEXT_COUNT; context++) {
        chances[context] = STRIPE_LEAST_CHANCE;
    }
    for (uint32_t context = 0; context < segment_contexts(segment->plane); context++) {
        const int32_t llr = segment_level_llr(run->group->levels[context], level_bits);
        chances[context] = chance_of_one(model, llr);
        if (segment->plane == SIGN_PLANE) {
            chances[CODEC_SIGN_CONTEXTS + context] = chance_of_one(model, -llr);
        }
    }
}
