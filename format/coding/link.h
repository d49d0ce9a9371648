/* What the settings ask of the link, in the codec's terms. */
#ifndef FORMAT_CODING_LINK_H
#define FORMAT_CODING_LINK_H

#include "format/settings/settings.h"

/* Fills in the plan's channels, packet size and residual, or refuses settings that contradict each
 * other. */
jscc_status link_plan(const jscc_settings *settings, codec_plan *plan, jscc_error *error);
/* Between the bits of all codewords and the bits on the air, as in radio/framing/budget.h. */
uint64_t link_air_bits(const jscc_settings *settings, const codec_plan *plan, uint64_t payload);
uint64_t link_payload(const jscc_settings *settings, const codec_plan *plan, uint64_t air_bits);

#endif
