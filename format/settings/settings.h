/* What jscc_settings_set() fills in. */
#ifndef FORMAT_SETTINGS_SETTINGS_H
#define FORMAT_SETTINGS_SETTINGS_H

#include "codec/codec.h"
#include "format/jscc.h"
#include "radio/framing/caption.h"

typedef enum size_option {
    SIZE_UNSET,
    SIZE_QUALITY,
    SIZE_RATE,
    SIZE_BYTES,
    SIZE_PSNR,
    SIZE_STEP,
    SIZE_LOSSLESS,
    SIZE_SECONDS,
    SIZE_OPTIONS
} size_option;

typedef enum worst_option { WORST_UNSET, WORST_SAME, WORST_GIVEN } worst_option;

typedef struct picture_box {
    uint32_t width, height;
} picture_box;

struct jscc_settings {
    double sizes[SIZE_OPTIONS]; /* 0 for each that was not given */
    codec_profile profile;
    codec_channel channel, worst;
    bool is_channel_given;
    worst_option worst_option;
    /* The channel was chosen for a range, whose bad end this is. */
    bool has_range;
    codec_channel range_worst;
    uint32_t packet_size;
    double overhead;
    double residual; /* its share of the power */
    bool is_residual_given;
    bool no_verify, air_metadata, is_light;
    picture_box fit; /* zeros where it was not given */
    picture_caption caption;
    uint32_t format_version; /* the latest that may be written */
    bool is_format_version_given;

    bool hard;
    bool restore, is_restore_given;
    uint32_t reduce;

    codec_runtime runtime; /* threads, limits and progress */
    jscc_context *context; /* may be NULL */
    uint64_t max_metadata; /* bytes; 0 for no limit */
};

static inline bool size_is_budget(size_option size)
{
    return size == SIZE_RATE || size == SIZE_BYTES || size == SIZE_SECONDS;
}

const char *settings_size_name(size_option size);
/* The size option that was given as a budget, and the one that is no budget; or SIZE_UNSET. */
size_option settings_budget(const jscc_settings *settings);
size_option settings_target(const jscc_settings *settings);

/* `settings`, or the defaults for NULL. */
const jscc_settings *settings_or_defaults(const jscc_settings *settings);
/* A copy that has the default size for its channel, where none was given. */
jscc_settings settings_with_size(const jscc_settings *settings);
/* The channel that was given, or the default for the way in which the size is set. */
codec_channel settings_channel(const jscc_settings *settings);
/* The worst channel that was given, or the default for the channel and the profile. */
codec_channel settings_worst(const jscc_settings *settings);
/* Refuses `what`, which needs this format version, unless the settings allow that. */
jscc_status settings_allow_version(const jscc_settings *settings, uint32_t version,
                                   const char *what, jscc_error *error);

/* Threads that are kept between calls into the codec. */

/* The settings' runtime, with the threads of their context where it is free. Hand it back. */
codec_runtime context_borrow(const jscc_settings *settings);
void context_return(const jscc_settings *settings, const codec_runtime *runtime);

#endif
