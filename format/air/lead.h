/* Reading a stream's lead. */
#ifndef FORMAT_AIR_LEAD_H
#define FORMAT_AIR_LEAD_H

#include "codec/base/error.h"
#include "format/framing/stream.h"

codec_status stream_lead_decode(const float soft[STREAM_LEAD_BITS], stream_lead *lead);

#endif
