/* What jscc_settings_set() fills in. */
#ifndef FORMAT_SETTINGS_H
#define FORMAT_SETTINGS_H

#include "codec/codec.h"
#include "format/jscc.h"

typedef enum size_option {
    SIZE_UNSET,
    SIZE_QUALITY,
    SIZE_RATE,
    SIZE_BYTES,
    SIZE_PSNR,
    SIZE_STEP,
    SIZE_LOSSLESS
} size_option;

typedef enum worst_option { WORST_UNSET, WORST_SAME, WORST_GIVEN } worst_option;

struct jscc_settings {
    size_option size_option;
    double size_value;
    codec_profile profile;
    codec_channel channel, worst;
    worst_option worst_option;
    uint32_t packet_size;
    double overhead;
    bool no_verify, air_metadata;

    bool hard;
    uint32_t reduce;

    codec_runtime runtime; /* threads, limits and progress */
    uint64_t max_metadata; /* bytes; 0 for no limit */
};

/* By codec_profile, then NULL. */
extern const char *const profile_names[];

/* `settings`, or the defaults for NULL. */
const jscc_settings *settings_or_defaults(const jscc_settings *settings);

#endif
