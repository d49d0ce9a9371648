/* Reading a stream's lead. */
#ifndef RADIO_FORMS_STREAM_LEAD_H
#define RADIO_FORMS_STREAM_LEAD_H

#include "codec/base/error.h"
#include "radio/framing/stream.h"

jscc_status stream_lead_decode(const float soft[STREAM_LEAD_BITS], stream_lead *lead);

#endif
