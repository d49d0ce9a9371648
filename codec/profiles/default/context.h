/* What is known of every coefficient so far, as the network sees it: the middle of its interval,
 * in halves of the present plane's bit, or 0 while it is insignificant. */
#ifndef CODEC_PROFILES_DEFAULT_CONTEXT_H
#define CODEC_PROFILES_DEFAULT_CONTEXT_H

#include "codec/kernels/network.h"
#include "codec/profiles/default/passes.h"

enum { SITE_CLASSES = 6, NETWORK_ESTIMATOR = CODEC_PASSES, NETWORK_COUNT };

/* A network for each number of passes already known, then the one that reconstructs. */
extern const network_weights trained_networks[NETWORK_COUNT];

/* Subbands with a border of zeros; those of one level have one size. */
typedef struct context_planes {
    const codec_header *header;
    subbands bands;
    int16_t *values;
    size_t component_size;
    size_t origins[MAX_BANDS];
    ptrdiff_t strides[MAX_BANDS];
} context_planes;

/* False when memory runs out. free() the values. */
bool context_init(context_planes *context, const codec_header *header);

static inline int16_t *context_at(const context_planes *context, uint32_t component, uint32_t band,
                                  uint32_t x, uint32_t y)
{
    return context->values + component * context->component_size + context->origins[band] +
           (ptrdiff_t)y * context->strides[band] + x;
}

/* For the batch that starts at column `x` of row `y` of the block's subband. */
network_view context_view(const context_planes *context, const coefficient_block *block, uint32_t x,
                          uint32_t y);
/* To the next row of the same pass. */
static inline void context_move_down(network_view *view)
{
    view->own.at += 2 * view->own.stride;
    view->parent.at += view->parent.stride;
    for (size_t i = 0; i < 2; i++) {
        view->siblings[i].at += 2 * view->siblings[i].stride;
        view->components[i].at += 2 * view->components[i].stride;
    }
}

/* A block's rows lie too far apart for a processor to foresee. The addresses are made as numbers,
 * since they may lie past the end. */
static inline __attribute__((always_inline)) void context_fetch(const void *at, ptrdiff_t bytes)
{
    __builtin_prefetch((const void *)((uintptr_t)at + (uintptr_t)bytes)); /* NOLINT(*-int-to-ptr) */
}

static inline __attribute__((always_inline)) void context_fetch_row(context_cursor cursor,
                                                                    ptrdiff_t row)
{
    context_fetch(cursor.at, 2 * (row * cursor.stride - 2));
    context_fetch(cursor.at, 2 * (row * cursor.stride + 2 * (ptrdiff_t)NETWORK_BATCH));
}

/* What the view will be the first to need, a few moves down. */
static inline __attribute__((always_inline)) void context_fetch_ahead(const network_view *view)
{
    context_fetch_row(view->parent, 3);
    for (ptrdiff_t row = 4; row < 6; row++) {
        context_fetch_row(view->own, NETWORK_REACH + row - 1);
        for (size_t i = 0; i < 2; i++) {
            context_fetch_row(view->siblings[i], row);
            context_fetch_row(view->components[i], row);
        }
    }
}

/* `stage` is the pass, or for the estimator how much of the plane is known. */
void context_classes(const context_planes *context, const coefficient_block *block,
                     uint32_t block_planes, uint32_t plane, uint32_t stage,
                     uint8_t classes[SITE_CLASSES]);
/* The estimator's stage for a coefficient of this pass. */
uint32_t context_estimate_stage(uint32_t pass, uint32_t passes_known);
/* Rescales a block for the next plane down. */
void context_descend(const context_planes *context, const coefficient_block *block);

#endif
