/* What the planes and passes that were decoded leave open. */
#ifndef CODEC_PROFILES_DEFAULT_DOUBT_H
#define CODEC_PROFILES_DEFAULT_DOUBT_H

#include "codec/header/header.h"
#include "codec/model/doubt.h"

/* With so many passes still missing, counted from the end of the last plane. */
coefficient_doubt doubt_without_passes(const codec_header *header, uint32_t missing);
/* With the first `sound_layers` decoded. */
coefficient_doubt trained_doubt(const codec_header *header, uint32_t sound_layers);

#endif
