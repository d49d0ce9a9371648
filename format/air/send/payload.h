/* The bits that a transmission carries between its framing. */
#ifndef FORMAT_AIR_SEND_PAYLOAD_H
#define FORMAT_AIR_SEND_PAYLOAD_H

#include "format/air/layout.h"

/* The part of one codeword that is sent. */
typedef struct payload_word {
    uint32_t offset, count;
    uint8_t *bits;
} payload_word;

typedef struct air_payload_source {
    const air_layout *layout;
    payload_word *words; /* by codeword */
} air_payload_source;

/* Works out positions `first` to `end - 1`. Release it on failure too. */
jscc_status payload_prepare(air_payload_source *source, const jscc_file *file,
                            const air_layout *layout, uint64_t first, uint64_t end,
                            const jscc_settings *settings, jscc_error *error);
void payload_release(air_payload_source *source);

/* At most LAYOUT_MAX_WALK of them, whitened, as +1 and -1. */
void payload_read(const air_payload_source *source, uint64_t first, uint32_t count, int8_t *values);

#endif
