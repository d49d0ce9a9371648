/* What jscc_settings_set() fills in. */
#ifndef FORMAT_SETTINGS_SETTINGS_H
#define FORMAT_SETTINGS_SETTINGS_H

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

enum { SETTINGS_MAX_SENDER = 31 };

struct jscc_settings {
    size_option size_option;   /* never SIZE_RATE or SIZE_BYTES */
    double size_value;         /* with SIZE_UNSET, the default quality */
    size_option budget_option; /* one of those two, or SIZE_UNSET */
    double budget_value;
    codec_profile profile;
    codec_channel channel, worst;
    worst_option worst_option;
    /* The channel was chosen for a range, whose bad end this is. */
    bool has_range;
    codec_channel range_worst;
    uint32_t packet_size;
    double overhead;
    bool no_verify, air_metadata, is_light;
    char sender[SETTINGS_MAX_SENDER + 1]; /* empty for none */
    uint32_t format_version;              /* the latest that may be written */

    bool hard;
    bool restore, is_restore_given;
    uint32_t reduce;

    codec_runtime runtime; /* threads, limits and progress */
    jscc_context *context; /* may be NULL */
    uint64_t max_metadata; /* bytes; 0 for no limit */
};

static inline const char *settings_size_name(size_option size)
{
    return jscc_settings_name(size - SIZE_QUALITY);
}

/* `settings`, or the defaults for NULL. */
const jscc_settings *settings_or_defaults(const jscc_settings *settings);
/* The worst channel that was given, or the default for the channel and the profile. */
codec_channel settings_worst(const jscc_settings *settings);
/* Refuses `what`, which needs this format version, unless the settings allow that. */
jscc_status settings_allow_version(const jscc_settings *settings, uint32_t version,
                                   const char *what, jscc_error *error);
/* Whether these letters can be a sender's name. */
bool settings_is_sender(const char *letters, size_t length);

#endif
