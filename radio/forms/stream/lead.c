#include "radio/forms/stream/lead.h"

#include "codec/code/hosted.h"

jscc_status stream_lead_decode(const float soft[STREAM_LEAD_BITS], stream_lead *lead)
{
    uint8_t bytes[STREAM_LEAD_BYTES];
    const jscc_status status = codec_block_decode(soft, STREAM_LEAD_BITS, STREAM_LEAD_BYTES, bytes);
    if (status != JSCC_OK) {
        return status;
    }
    const uint64_t bits = load_number(bytes, STREAM_LEAD_BYTES);
    *lead = (stream_lead){bits & LABEL_MASK, (uint32_t)(bits >> LABEL_BITS)};
    return lead->grade < AIR_GRADES ? JSCC_OK : JSCC_ERROR_DAMAGED;
}
