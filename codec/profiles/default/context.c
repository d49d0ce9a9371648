#include "codec/profiles/default/context.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

enum {
    /* The network reads one column further to the right than to the left. */
    ROW_GAP = NETWORK_REACH + 2,
    /* A batch that ends a row is still read whole. */
    OVERRUN = 4 * NETWORK_BATCH,
    FIRST_LEVEL_CLASS = 16,
    FIRST_PLANE_CLASS = 21,
    FIRST_HEADROOM_CLASS = 25,
    FIRST_STAGE_CLASS = 29,
    FIRST_WAVELET_CLASS = 33
};

static const int16_t zeros[OVERRUN];

bool context_init(context_planes *context, const codec_header *header)
{
    *context = (context_planes){.header = header, .bands = subbands_of(header)};
    for (uint32_t band = 0; band < context->bands.count; band++) {
        const uint32_t level = context->bands.band[band].level;
        const size_t stride = subbands_low_side(header->format.width, level) + ROW_GAP;
        const size_t rows = subbands_low_side(header->format.height, level) + 2 * NETWORK_REACH;
        context->strides[band] = (ptrdiff_t)stride;
        context->origins[band] = context->component_size + NETWORK_REACH * stride + ROW_GAP;
        context->component_size += rows * stride + ROW_GAP;
    }
    context->values = codec_alloc(
        (uint64_t)context->component_size * header->format.components + OVERRUN, sizeof(int16_t));
    return context->values != NULL;
}

static context_cursor cursor_at(const context_planes *context, uint32_t component, uint32_t band,
                                uint32_t x, uint32_t y)
{
    if (component >= context->header->format.components || band >= context->bands.count) {
        return (context_cursor){zeros + NETWORK_REACH, 0};
    }
    return (context_cursor){context_at(context, component, band, x, y), context->strides[band]};
}

network_view context_view(const context_planes *context, const coefficient_block *block, uint32_t x,
                          uint32_t y)
{
    static const uint8_t siblings[4][2] = {
        {BAND_HL, BAND_LH}, {BAND_LH, BAND_HH}, {BAND_HL, BAND_HH}, {BAND_HL, BAND_LH}};
    const uint32_t band = block->band;
    const uint32_t component = block->component;
    const orientation own = context->bands.band[band].orientation;
    const uint32_t others[2] = {component < 3 ? component == 0 : component - 1,
                                component < 3 ? 2U - (component == 2) : component - 2};
    network_view view = {
        .own = cursor_at(context, component, band, x, y),
        .parent = cursor_at(context, component, band > 3 ? band - 3 : MAX_BANDS, x / 2, y / 2),
        .transposed = own == BAND_LH};
    for (uint32_t i = 0; i < 2; i++) {
        view.siblings[i] = cursor_at(context, component, band - own + siblings[own][i], x, y);
        view.components[i] = cursor_at(context, others[i], band, x, y);
    }
    return view;
}

void context_classes(const context_planes *context, const coefficient_block *block,
                     uint32_t block_planes, uint32_t plane, uint32_t stage,
                     uint8_t classes[SITE_CLASSES])
{
    const subband *band = &context->bands.band[block->band];
    const uint32_t role =
        context->header->format.components < 3 || block->component > 2 ? 3 : block->component;
    classes[0] = (uint8_t)(4 * role + band->orientation);
    classes[1] =
        (uint8_t)(FIRST_LEVEL_CLASS + (block->band <= 3 ? 4 : maths_min(band->level - 1, 3)));
    classes[2] = (uint8_t)(FIRST_PLANE_CLASS + maths_min(plane - 1 - block->floor, 3));
    classes[3] = (uint8_t)(FIRST_HEADROOM_CLASS + maths_min(block_planes - plane, 3));
    classes[4] = (uint8_t)(FIRST_STAGE_CLASS + stage);
    classes[5] = (uint8_t)(FIRST_WAVELET_CLASS + context->header->reversible);
}

uint32_t context_estimate_stage(uint32_t pass, uint32_t passes_known)
{
    if (pass < passes_known) {
        return passes_known < CODEC_PASSES;
    }
    return passes_known > 0 ? 2 : 3;
}

static inline int16_t doubled(int16_t value)
{
    value = (int16_t)(2 * value);
    value = value < NETWORK_CONTEXT_LIMIT ? value : NETWORK_CONTEXT_LIMIT;
    return value > -NETWORK_CONTEXT_LIMIT ? value : -NETWORK_CONTEXT_LIMIT;
}

void context_descend(const context_planes *context, const coefficient_block *block)
{
    for (uint32_t y = block->y; y < (uint32_t)block->y + block->height; y++) {
        int16_t *row = context_at(context, block->component, block->band, block->x, y);
        size_t x = 0;
        /* Runs of a fixed length are what compilers vectorise. */
        for (; x + 8 <= block->width; x += 8) {
            for (size_t i = 0; i < 8; i++) {
                row[x + i] = doubled(row[x + i]);
            }
        }
        for (; x < block->width; x++) {
            row[x] = doubled(row[x]);
        }
    }
}
