/* libjscc: pictures that cross noisy links. libjscc(3) has a complete sender and receiver.
 *
 * The library never prints or exits and keeps no global state. Functions that can fail return a
 * status and, unless `error` is NULL, a sentence that names the cause. A NULL `settings` means the
 * defaults. Structures that the library hands out may gain fields at their end: never copy one or
 * take its size. */
#ifndef JSCC_H
#define JSCC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum jscc_status {
    JSCC_OK = 0,
    JSCC_ERROR_ARGUMENT = 1, /* a bad setting or picture */
    JSCC_ERROR_MEMORY = 2,
    JSCC_ERROR_NOT_JSCC = 3,   /* the input is something else */
    JSCC_ERROR_VERSION = 4,    /* it needs a later release */
    JSCC_ERROR_DAMAGED = 5,    /* too little is left for any picture */
    JSCC_ERROR_LIMIT = 6,      /* it claims more than the settings allow */
    JSCC_ERROR_BUDGET = 7,     /* no picture fits the rate or size */
    JSCC_ERROR_CANCELLED = 8,  /* a callback asked to stop */
    JSCC_ERROR_INCOMPLETE = 9, /* the job needs a file that decodes completely */
    JSCC_ERROR_MISMATCH = 10   /* the inputs are not the same picture */
} jscc_status;

typedef struct jscc_error {
    char message[256];
} jscc_error;

const char *jscc_version(void);
/* The instruction set in use: "none", "avx2", "avx512" or "neon". */
const char *jscc_simd(void);
const char *jscc_status_text(jscc_status status);
/* For the byte strings that the library returns. */
void jscc_free(void *bytes);

/* Settings, by the names and values of the utility's long options; a flag takes "true". A value
 * that is refused leaves them as they were. */

typedef struct jscc_settings jscc_settings;
/* `done` runs from 0 to 1. Return false to cancel. */
typedef bool (*jscc_progress)(void *user, double done);

jscc_settings *jscc_settings_new(void);
void jscc_settings_free(jscc_settings *settings);
jscc_status jscc_settings_set(jscc_settings *settings, const char *name, const char *value,
                              jscc_error *error);
/* Every name that can be set, then NULL. */
const char *jscc_settings_name(size_t index);
void jscc_settings_set_progress(jscc_settings *settings, jscc_progress progress, void *user);

/* Pictures. They come from the library alone, which keeps their metadata behind the fields. */

typedef enum jscc_colour {
    JSCC_COLOUR_GREY = 0,
    JSCC_COLOUR_RGB = 1,
    JSCC_COLOUR_CMYK = 2,
    JSCC_COLOUR_BANDS = 3
} jscc_colour;

typedef struct jscc_picture {
    uint32_t width, height;
    uint32_t components; /* the colour's own, then any further bands, then alpha */
    uint32_t depth;      /* 1 to 16 bits */
    jscc_colour colour;
    bool has_alpha; /* not premultiplied */
    bool is_signed; /* the samples are then offset by half their range */
    /* Rows of interleaved components without padding: uint8_t up to 8 bits, else uint16_t.
     * It may be pointed at the caller's own memory, which the library never frees. */
    void *samples;
} jscc_picture;

/* Zeroed samples; grey for one component, RGB for three, else bands. Change `colour`, `has_alpha`
 * and `is_signed` afterwards as needed. */
jscc_status jscc_picture_new(uint32_t width, uint32_t height, uint32_t components, uint32_t depth,
                             const jscc_settings *settings, jscc_picture **picture,
                             jscc_error *error);
void jscc_picture_free(jscc_picture *picture);
/* The size of `samples` in bytes. */
size_t jscc_picture_size(const jscc_picture *picture);

/* Named byte strings that travel with the picture: "icc", "exif", "xmp", "comment", "resolution",
 * "geotiff", "sample-range" or any other. A copy is kept; NULL removes the item. */
jscc_status jscc_picture_set_metadata(jscc_picture *picture, const char *name, const void *bytes,
                                      size_t size, jscc_error *error);

typedef struct jscc_metadata {
    const char *name;
    const uint8_t *bytes; /* followed by a zero byte, so that text can be used as it is */
    size_t size;
} jscc_metadata;

/* Each returns NULL where there is no such item. */
const jscc_metadata *jscc_picture_metadata(const jscc_picture *picture, size_t index);
const jscc_metadata *jscc_picture_find_metadata(const jscc_picture *picture, const char *name);

/* `psnr` is INFINITY for identical pictures. Either result may be NULL. */
jscc_status jscc_compare(const jscc_picture *a, const jscc_picture *b, double *psnr, double *ssim,
                         jscc_error *error);

/* Files: a header, metadata, and all that is known about the codewords */

typedef struct jscc_file jscc_file;

/* Whether these first bytes look like a .jscc file, allowing for a few flipped bits. */
bool jscc_has_signature(const void *bytes, size_t size);
/* Recovers what it can from a damaged file; jscc_file_damage() then says what was lost. */
jscc_status jscc_file_read(const void *bytes, size_t size, const jscc_settings *settings,
                           jscc_file **file, jscc_error *error);
/* Always with sound framing. */
jscc_status jscc_file_write(const jscc_file *file, uint8_t **bytes, size_t *size,
                            jscc_error *error);
void jscc_file_free(jscc_file *file);

typedef struct jscc_layer {
    bool is_sign;
    uint32_t plane;
    uint32_t codewords;
    uint64_t source_length, entropy_bits, channel_bits;
} jscc_layer;

/* One reception of the picture; the encoder's own bits are none. Text that is not known is empty.
 */
typedef struct jscc_capture {
    const char *time, *station, *frequency, *note;
    uint64_t received_bits;
    bool is_soft;
} jscc_capture;

typedef struct jscc_info {
    const jscc_picture *picture; /* its shape and metadata, without samples */
    const char *profile;
    const char *channel, *worst; /* what it was planned for */
    const char *identity;        /* 16 hexadecimal digits, equal in all receptions of it */
    uint32_t format_version;
    bool is_lossless;
    double step;
    double psnr;          /* expected of a complete decode; INFINITY if exact */
    uint32_t packet_size; /* 0 for a stream */
    uint64_t air_bits, source_bits, header_bits;
    size_t layer_count, capture_count;
} jscc_info;

/* These live as long as the file stays unchanged. An index past the end gives NULL. */
const jscc_info *jscc_file_info(const jscc_file *file);
const jscc_layer *jscc_file_layer(const jscc_file *file, size_t index);
const jscc_capture *jscc_file_capture(const jscc_file *file, size_t index);
/* A sentence for each fault that reading found in the container. A sound file has none. */
const char *jscc_file_damage(const jscc_file *file, size_t index);

/* The XML header as text. */
jscc_status jscc_file_xml(const jscc_file *file, char **xml, jscc_error *error);
/* Checks the XML header as it was read against the schema. */
jscc_status jscc_file_validate_xml(const jscc_file *file, jscc_error *error);
/* Adds the receptions of `other` that `file` does not hold yet. */
jscc_status jscc_file_merge(jscc_file *file, const jscc_file *other, jscc_error *error);

/* Coding */

jscc_status jscc_encode(const jscc_picture *picture, const jscc_settings *settings,
                        jscc_file **file, jscc_error *error);

typedef struct jscc_report {
    bool complete; /* every layer that was wanted checked out */
    size_t layers_total, layers_ok;
    const bool *layer_ok; /* one for each layer */
    const char *channel_estimate;
    double expected_psnr; /* INFINITY if exact */
} jscc_report;

/* A degraded picture is JSCC_OK, with `complete` false. Either result may be NULL. */
jscc_status jscc_decode(const jscc_file *file, const jscc_settings *settings,
                        jscc_picture **picture, jscc_report **report, jscc_error *error);
void jscc_report_free(jscc_report *report);

/* Pixels to the bytes of a file, and back, in one call each. */
jscc_status jscc_encode_bytes(const jscc_picture *picture, const jscc_settings *settings,
                              uint8_t **bytes, size_t *size, jscc_error *error);
jscc_status jscc_decode_bytes(const void *bytes, size_t size, const jscc_settings *settings,
                              jscc_picture **picture, jscc_report **report, jscc_error *error);

/* Simulated channels. `spec` is "clean", "bsc:P", "awgn:DB" or "erasure:P". */

jscc_status jscc_channel_capacity(const char *spec, double *capacity, jscc_error *error);
/* Passes the codewords through the channel, in place. */
jscc_status jscc_channel_apply(jscc_file *file, const char *spec, uint64_t seed, jscc_error *error);
/* Passes any bytes through it, in place, with hard decisions. */
jscc_status jscc_channel_apply_raw(void *bytes, size_t size, const char *spec, uint64_t seed,
                                   jscc_error *error);

#ifdef __cplusplus
}
#endif

#include "jscc-air.h"

#endif
