/* The arithmetic of the paper's segments, stripe groups and model parameters. */
#ifndef CODEC_PROFILES_PAPER_SEGMENTS_H
#define CODEC_PROFILES_PAPER_SEGMENTS_H

#include "codec/profiles/paper/contexts.h"

uint32_t segment_stripes(const subband *band);
uint32_t segment_contexts(uint32_t plane);
/* Rissanen's number of bits for each parameter: half the logarithm of a group's length. */
uint32_t segment_level_bits(const subband *band, uint32_t stripes_per_group);
/* A level's log-likelihood ratio, in LLR_UNIT. Levels lie closer together near zero. */
int32_t segment_level_llr(uint32_t level, uint32_t level_bits);
/* The stripes in one of a segment's groups, which is fewer for the last. */
uint32_t segment_group_stripes(const subband *band, const codec_segment *segment, uint32_t group);
/* Segments stand in the header in the order of this key. */
uint32_t segment_order(const codec_segment *segment);

#endif
