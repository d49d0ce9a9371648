/* Reading a stream's lead, which holds its label. */
#ifndef RADIO_FORMS_STREAM_LEAD_H
#define RADIO_FORMS_STREAM_LEAD_H

#include "codec/base/error.h"
#include "radio/evidence/track.h"

/* From its bits in nats. */
jscc_status lead_decode(const float llrs[STREAM_LEAD_BITS], stream_lead *lead);

/* Gives the latest tracks without a label one that fits them: that of another stream in the list,
 * or one that decodes from several of them together. False if memory runs out. */
bool leads_share(track *const *tracks, size_t count);

#endif
