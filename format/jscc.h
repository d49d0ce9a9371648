/* libjscc: pictures that cross noisy links. libjscc(3) has a complete sender and receiver.
 *
 * The library never prints or exits. Functions that can fail return a status and, unless `error` is
 * NULL, a sentence that names the cause. A NULL `settings` means the defaults. The caller may
 * declare a jscc_error, a jscc_picture or a jscc_channel. Other structures come from the library
 * and may gain fields at their end: never copy one or take its size. */
#ifndef JSCC_H
#define JSCC_H

#include "jscc-status.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The release of this header; jscc_version() gives that of the library. */
#define JSCC_VERSION_MAJOR 3
#define JSCC_VERSION_MINOR 0
#define JSCC_VERSION_PATCH 0
/* Rises whenever functions are added: it is the N of the newest symbol version, JSCC_N. */
#define JSCC_API_VERSION 3

const char *jscc_version(void);
/* The instruction set in use: "none", "avx2", "avx512", "neon" or "wasm". */
const char *jscc_simd(void);
/* Fails where JSCC_SIMD names no instruction set, as coding and receiving then do. */
jscc_status jscc_simd_check(jscc_error *error);
const char *jscc_status_text(jscc_status status);
/* For the byte strings that the library returns. */
void jscc_free(void *bytes);

/* A channel as numbers. */

typedef enum jscc_channel_kind {
    JSCC_CHANNEL_CLEAN = 0,
    JSCC_CHANNEL_BSC = 1,
    JSCC_CHANNEL_AWGN = 2,
    JSCC_CHANNEL_ERASURE = 3,
    JSCC_CHANNEL_VOICE = 4 /* a voice radio, by its SNR in 2,500 Hz */
} jscc_channel_kind;

typedef struct jscc_channel {
    jscc_channel_kind kind;
    double value; /* the bit error rate, Es/N0 or SNR in dB, or the share lost; 0 when clean */
} jscc_channel;

/* `spec` is "clean", "bsc:P", "awgn:DB", "erasure:P" or "voice:DB". */
jscc_status jscc_channel_parse(const char *spec, jscc_channel *channel, jscc_error *error);

/* Settings, by the names and values of the utility's long options; a flag takes "true". A value
 * that is refused leaves them as they were. */

typedef struct jscc_settings jscc_settings;
/* `done` runs from 0 to 1. Return false to cancel. */
typedef bool (*jscc_progress)(void *user, double done);

jscc_settings *jscc_settings_new(void);
/* With the progress callback and the context. NULL when memory runs out. */
jscc_settings *jscc_settings_copy(const jscc_settings *settings);
void jscc_settings_free(jscc_settings *settings);
jscc_status jscc_settings_set(jscc_settings *settings, const char *name, const char *value,
                              jscc_error *error);
/* Every name that can be set, then NULL. */
const char *jscc_settings_name(size_t index);
void jscc_settings_set_progress(jscc_settings *settings, jscc_progress progress, void *user);

/* The same settings without text. Each is the index of its name. */
typedef enum jscc_setting {
    JSCC_SETTING_QUALITY = 0,
    JSCC_SETTING_RATE = 1,
    JSCC_SETTING_SIZE = 2,
    JSCC_SETTING_PSNR = 3,
    JSCC_SETTING_STEP = 4,
    JSCC_SETTING_LOSSLESS = 5,
    JSCC_SETTING_PACKET_SIZE = 6,
    JSCC_SETTING_CHANNEL = 7,
    JSCC_SETTING_WORST = 8,
    JSCC_SETTING_PROFILE = 9,
    JSCC_SETTING_OVERHEAD = 10,
    JSCC_SETTING_NO_VERIFY = 11,
    JSCC_SETTING_AIR_METADATA = 12,
    JSCC_SETTING_HARD = 13,
    JSCC_SETTING_REDUCE = 14,
    JSCC_SETTING_THREADS = 15,
    JSCC_SETTING_MAX_PIXELS = 16,
    JSCC_SETTING_MAX_MEMORY = 17,
    JSCC_SETTING_MAX_LAYERS = 18,
    JSCC_SETTING_MAX_METADATA = 19,
    JSCC_SETTING_MAX_ITERATIONS = 20,
    JSCC_SETTING_MAX_WORK = 21,
    JSCC_SETTING_FORMAT_VERSION = 22,
    JSCC_SETTING_EFFORT = 23,
    JSCC_SETTING_SENDER = 24,
    JSCC_SETTING_RESTORE = 25,
    JSCC_SETTING_SECONDS = 26,
    JSCC_SETTING_RESIDUAL = 27,
    JSCC_SETTING_TAKEN = 28,
    JSCC_SETTING_POSITION = 29,
    JSCC_SETTING_FIT = 30
} jscc_setting;

/* A setting of another type is JSCC_ERROR_ARGUMENT. */
jscc_status jscc_settings_set_number(jscc_settings *settings, jscc_setting which, double value,
                                     jscc_error *error);
jscc_status jscc_settings_set_flag(jscc_settings *settings, jscc_setting which, bool value,
                                   jscc_error *error);
jscc_status jscc_settings_set_channel(jscc_settings *settings, jscc_setting which,
                                      jscc_channel value, jscc_error *error);
/* Back to its default. */
jscc_status jscc_settings_unset(jscc_settings *settings, jscc_setting which, jscc_error *error);
/* The value in effect: 0 for a way of setting the size that is not the one in use. */
jscc_status jscc_settings_get_number(const jscc_settings *settings, jscc_setting which,
                                     double *value, jscc_error *error);
jscc_status jscc_settings_get_flag(const jscc_settings *settings, jscc_setting which, bool *value,
                                   jscc_error *error);
jscc_status jscc_settings_get_channel(const jscc_settings *settings, jscc_setting which,
                                      jscc_channel *value, jscc_error *error);
const char *jscc_settings_get_profile(const jscc_settings *settings);
const char *jscc_settings_get_effort(const jscc_settings *settings);

/* A context keeps its threads from one call to the next. It has to outlive the calls and receivers
 * whose settings name it. A call that finds it busy starts threads of its own. */
typedef struct jscc_context jscc_context;

jscc_context *jscc_context_new(void);
void jscc_context_free(jscc_context *context);
void jscc_settings_set_context(jscc_settings *settings, jscc_context *context);

/* Pictures. One that the caller fills in works as well as the library's own, but has no metadata
 * and no padding. The fields will never change. */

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
    /* Rows of interleaved components: uint8_t up to 8 bits, else uint16_t.
     * It may be pointed at the caller's own memory, which the library never frees. */
    void *samples;
} jscc_picture;

/* Zeroed samples; grey for one component, RGB for three, else bands. Change `colour`, `has_alpha`
 * and `is_signed` afterwards as needed. */
jscc_status jscc_picture_new(uint32_t width, uint32_t height, uint32_t components, uint32_t depth,
                             const jscc_settings *settings, jscc_picture **picture,
                             jscc_error *error);
/* A picture of the library's own with the fields of `shape`, whose rows start `stride` bytes apart;
 * 0 is without padding. The samples are not copied, and stay the caller's. While it lives, a
 * structure that describes the same rows, such as a copy of it, has that stride too. */
jscc_status jscc_picture_wrap(const jscc_picture *shape, size_t stride, jscc_picture **picture,
                              jscc_error *error);
/* Does nothing to a structure that is the caller's. */
void jscc_picture_free(jscc_picture *picture);
/* The bytes from the first sample to the end of the last, and from one row to the next. */
size_t jscc_picture_size(const jscc_picture *picture);
size_t jscc_picture_stride(const jscc_picture *picture);

/* Named byte strings that travel with the picture: "icc", "exif", "xmp", "comment", "resolution",
 * "geotiff", "sample-range" or any other. A copy is kept; NULL removes the item. A structure that
 * is the caller's has no room for one: wrap it first. */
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

/* The picture scaled down to the setting "fit", as jscc_encode() does it. NULL where it fits. */
jscc_status jscc_picture_fit(const jscc_picture *picture, const jscc_settings *settings,
                             jscc_picture **small, jscc_error *error);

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

/* One reception of the picture. A file that comes straight from the encoder has no reception.
 * Text that is not known is empty. */
typedef struct jscc_capture {
    const char *time, *station, *frequency, *note;
    uint64_t received_bits;
    bool is_soft;
    double snr, tuning_error; /* of sound, in dB and Hz; else NaN */
    const char *source;       /* the name of the capture's file */
} jscc_capture;

/* An id under which the picture was heard. Equal pictures, such as black ones, share a file. */
typedef struct jscc_heard_id {
    uint32_t id;
    uint32_t packet_size; /* 0 if it came in no packets */
    int64_t instant;      /* when it first came, in milliseconds since 1970 in UTC; 0 if unknown */
    char time[32];        /* the same as text, or empty */
} jscc_heard_id;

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
    const char *sender; /* empty where the picture names none */
    double seconds;     /* that it takes as sound, without a top-up */
    double residual;    /* its share of the power; 0 for a picture without one */
    /* When and where it was taken, as the settings of these names are written; or empty. */
    const char *taken, *position;
    double latitude, longitude, altitude; /* that position in degrees and metres; NaN if unknown */
    size_t id_count;
    bool has_joint_layers; /* each holds magnitudes together with their signs */
} jscc_info;

/* These live as long as the file stays unchanged. An index past the end gives NULL. */
const jscc_info *jscc_file_info(const jscc_file *file);
const jscc_layer *jscc_file_layer(const jscc_file *file, size_t index);
const jscc_capture *jscc_file_capture(const jscc_file *file, size_t index);
/* In rising order. */
const jscc_heard_id *jscc_file_id(const jscc_file *file, size_t index);
/* The earliest time of its receptions and ids, or else the first that is no date, or empty. `time`
 * gets it as the `instant` above, and may be NULL. */
const char *jscc_file_first_heard(const jscc_file *file, int64_t *time);
/* How much of the planned bits a station heard, counting each once. A top-up can take it past 1. */
jscc_status jscc_file_station_share(const jscc_file *file, const char *station, double *share,
                                    jscc_error *error);
/* How many layers went short to fit a budget. With any, no decode is ever complete, and the `psnr`
 * of jscc_info is what to expect over the channel that the file was planned for. */
size_t jscc_file_short_layers(const jscc_file *file);
/* A sentence for each fault that reading found in the container. A sound file has none. */
const char *jscc_file_damage(const jscc_file *file, size_t index);

typedef enum jscc_damage {
    JSCC_DAMAGE_NONE = 0,
    JSCC_DAMAGE_SIGNATURE = 1,
    JSCC_DAMAGE_STRAY_BYTES = 2, /* bytes in no sound chunk */
    JSCC_DAMAGE_HEAD = 3,
    JSCC_DAMAGE_CODED_HEADERS = 4, /* copies that are damaged or missing */
    JSCC_DAMAGE_XML_HEADER = 5,
    JSCC_DAMAGE_TAIL = 6,                /* the file may be cut short */
    JSCC_DAMAGE_TRAILING_BYTES = 7,      /* bytes after the end */
    JSCC_DAMAGE_REPEATED_HEADER = 8,     /* or a repeated metadata chunk */
    JSCC_DAMAGE_METADATA_LOST = 9,       /* chunks */
    JSCC_DAMAGE_METADATA_MALFORMED = 10, /* chunks */
    JSCC_DAMAGE_CODEWORDS_DAMAGED = 11,  /* chunks, which are used as they are */
    JSCC_DAMAGE_CODEWORDS_LOST = 12,     /* chunks */
    JSCC_DAMAGE_CODEWORDS_REPEATED = 13, /* chunks */
    JSCC_DAMAGE_CODEWORDS_FOREIGN = 14,  /* chunks of another picture */
    JSCC_DAMAGE_NOTES_LOST = 15          /* receptions */
} jscc_damage;

/* The same fault as a code, and how many things it hit. `count` may be NULL. */
jscc_damage jscc_file_damage_code(const jscc_file *file, size_t index, uint64_t *count);

/* The XML header as text. */
jscc_status jscc_file_xml(const jscc_file *file, char **xml, jscc_error *error);
/* Checks the XML header as it was read against the schema. */
jscc_status jscc_file_validate_xml(const jscc_file *file, jscc_error *error);
/* Adds the receptions and ids of `other` that `file` does not hold yet. Of two readings of a
 * capture that has grown, only the longer is kept. */
jscc_status jscc_file_merge(jscc_file *file, const jscc_file *other, jscc_error *error);
/* Takes out the receptions that `other` holds too, such as those of an earlier peek. */
void jscc_file_withdraw(jscc_file *file, const jscc_file *other);

/* Coding */

jscc_status jscc_encode(const jscc_picture *picture, const jscc_settings *settings,
                        jscc_file **file, jscc_error *error);

/* Refuses settings that contradict each other, as jscc_encode() would, without a picture. */
jscc_status jscc_settings_check(const jscc_settings *settings, jscc_error *error);
/* The least "size" that the other settings allow for this picture, in bytes on the air. */
jscc_status jscc_smallest_size(const jscc_picture *picture, const jscc_settings *settings,
                               uint64_t *bytes, jscc_error *error);

typedef struct jscc_report {
    bool complete; /* every layer that was wanted checked out */
    size_t layers_total, layers_ok;
    const bool *layer_ok; /* one for each layer */
    const char *channel_estimate;
    double expected_psnr; /* INFINITY if exact */
    bool restored;        /* the picture went through the restoring filter */
    /* How much more should arrive to make it complete, over a link like the one so far: as a share
     * of the plan, in packets, and in seconds of sound. Each is 0 for a complete picture, and NaN
     * for a form that the picture does not have, or where no top-up can complete it. */
    double share_needed, packets_needed, seconds_needed;
    /* `channel_estimate` counts missing bits as noise. These tell the two apart: the share of the
     * planned bits that arrived, each counted once, and the channel that those came through. */
    double share_heard;
    jscc_channel noise;
} jscc_report;

/* A degraded picture is JSCC_OK, with `complete` false. Either result may be NULL. */
jscc_status jscc_decode(const jscc_file *file, const jscc_settings *settings,
                        jscc_picture **picture, jscc_report **report, jscc_error *error);
void jscc_report_free(jscc_report *report);
jscc_channel jscc_report_channel(const jscc_report *report);

/* What a decode with these settings gives, "reduce" included, with NULL for its samples. */
jscc_picture jscc_decoded_shape(const jscc_file *file, const jscc_settings *settings);
/* Into the samples of `target`, which has to have that width, height, components and depth. Nothing
 * else of it changes: the metadata is in jscc_file_info(). */
jscc_status jscc_decode_into(const jscc_file *file, const jscc_settings *settings,
                             const jscc_picture *target, jscc_report **report, jscc_error *error);

/* Pixels to the bytes of a file, and back, in one call each. */
jscc_status jscc_encode_bytes(const jscc_picture *picture, const jscc_settings *settings,
                              uint8_t **bytes, size_t *size, jscc_error *error);
jscc_status jscc_decode_bytes(const void *bytes, size_t size, const jscc_settings *settings,
                              jscc_picture **picture, jscc_report **report, jscc_error *error);

/* Simulated channels, with a `spec` as for jscc_channel_parse(). */

jscc_status jscc_channel_capacity(const char *spec, double *capacity, jscc_error *error);
/* Passes the codewords through the channel, in place. A voice channel takes them as sound, through
 * the modem, and has fading where it ends in ":good", ":moderate" or ":poor". */
jscc_status jscc_channel_apply(jscc_file *file, const char *spec, uint64_t seed, jscc_error *error);
/* Passes any bytes through it, in place, with hard decisions. */
jscc_status jscc_channel_apply_raw(void *bytes, size_t size, const char *spec, uint64_t seed,
                                   jscc_error *error);
/* Passes mono sound through a voice channel, in place. The SNR is by the mean power of all of it,
 * and the result may lie outside -1 to 1. */
jscc_status jscc_channel_apply_sound(float *samples, size_t count, uint32_t rate, const char *spec,
                                     uint64_t seed, jscc_error *error);

/* Over the air: pictures to streams or packets, and captures back to pictures. */

/* The options of one transmission or capture, by the names and values of the utility's: "format"
 * and "packet-size" for both; "id", "order", "extra", "resume", "packets" and "callsign" for
 * sending; "sample-rate", "lead-in" and "morse" for sending sound; "sample-rate", "time",
 * "station", "frequency", "note" and "source" for receiving. NULL `options` means the defaults. */

typedef struct jscc_air_options jscc_air_options;

jscc_air_options *jscc_air_options_new(void);
void jscc_air_options_free(jscc_air_options *options);
jscc_status jscc_air_options_set(jscc_air_options *options, const char *name, const char *value,
                                 jscc_error *error);

/* Sending. A top-up, or a file that was itself received, has to decode completely. */

/* Gets a stream piece by piece, and packets one at a time. Return false to cancel. */
typedef bool (*jscc_sink)(void *user, const uint8_t *bytes, size_t size);

jscc_status jscc_transmit(const jscc_file *file, const jscc_air_options *options,
                          const jscc_settings *settings, jscc_sink sink, void *user,
                          jscc_error *error);
jscc_status jscc_transmit_bytes(const jscc_file *file, const jscc_air_options *options,
                                const jscc_settings *settings, uint8_t **bytes, size_t *size,
                                jscc_error *error);
/* The sound of the format "wav" as samples from -1 to 1, to release with jscc_free(). */
jscc_status jscc_transmit_sound(const jscc_file *file, const jscc_air_options *options,
                                const jscc_settings *settings, float **samples, size_t *count,
                                jscc_error *error);
/* Whether the metadata item of this name goes on the air with the picture. */
bool jscc_transmits_metadata(const jscc_file *file, const char *name);

/* Receiving */

/* How a picture was heard. */
typedef struct jscc_arrival {
    uint32_t id;
    const char *format;   /* of its first capture */
    uint32_t packet_size; /* 0 for a stream */
    bool is_final;        /* false from jscc_receiver_peek() */
    double share;         /* of the bits planned; top-ups and repeats take it past 1 */
    uint64_t packets, damaged_packets;
    uint64_t slips, flips, gaps;
    double snr, tuning_error; /* of its first capture in dB and Hz, if that was sound; else NaN */
} jscc_arrival;

/* Takes over `file`, to release with jscc_file_free(). Return false to cancel. When its memory is
 * full a receiver hands out the pictures that it heard longest ago, so one picture can come in
 * several final parts, which jscc_file_merge() joins. */
typedef bool (*jscc_found)(void *user, jscc_file *file, const jscc_arrival *arrival);

/* After any failure a receiver can only be freed. */
typedef struct jscc_receiver jscc_receiver;

jscc_status jscc_receiver_new(const jscc_settings *settings, jscc_found found, void *user,
                              jscc_receiver **receiver, jscc_error *error);
void jscc_receiver_free(jscc_receiver *receiver);
/* Names a picture from an earlier pass, so that any scrap of it can be placed. */
jscc_status jscc_receiver_expect(jscc_receiver *receiver, const jscc_file *file, jscc_error *error);
/* A scrap is evidence of a transmission whose header is not known yet. With this, the receiver
 * gives `sink` each one whole, where it would otherwise forget it. Equal evidence gives equal
 * bytes. */
void jscc_receiver_keep_scraps(jscc_receiver *receiver, jscc_sink sink, void *user);
/* Adds a scrap from an earlier receiver. It is no capture, and comes out again unless it has gone
 * into a picture. Other bytes are JSCC_ERROR_NOT_JSCC, after which the receiver can go on. */
jscc_status jscc_receiver_add_scrap(jscc_receiver *receiver, const void *bytes, size_t size,
                                    jscc_error *error);
/* Ends any capture and begins the next. A first capture with default options needs no call. */
jscc_status jscc_receiver_begin(jscc_receiver *receiver, const jscc_air_options *options,
                                jscc_error *error);
/* The result does not depend on how the capture is cut into pieces. A WAV file is heard as sound,
 * and so are bare samples where the options have a "sample-rate". */
jscc_status jscc_receiver_push(jscc_receiver *receiver, const void *bytes, size_t size,
                               jscc_error *error);
/* For programs that know what they have. These skip all guessing, and the options "format" and
 * "packet-size" with it. The first takes one frame of a link, which holds packets or a piece of a
 * stream. `time` is in milliseconds since 1970 in UTC, and `station` is UTF-8 of at most 47 bytes;
 * they are 0 and NULL where they are not known. A station that is refused leaves the receiver as it
 * was. */
jscc_status jscc_receiver_push_frame(jscc_receiver *receiver, const void *bytes, size_t size,
                                     int64_t time, const char *station, jscc_error *error);
/* One log-likelihood ratio for each symbol: ln(P(1) / P(0)), and 0 or NaN for an erasure. */
jscc_status jscc_receiver_push_llrs(jscc_receiver *receiver, const float *llrs, size_t count,
                                    jscc_error *error);
/* Mono sound from a voice radio, with a full scale of 1, at a rate from 8000 up. */
jscc_status jscc_receiver_push_sound(jscc_receiver *receiver, const float *samples, size_t count,
                                     uint32_t rate, jscc_error *error);
/* For a live capture that has begun: tells the time, in milliseconds since 1970 in UTC. A
 * transmission without a time of its own gets the one at which a peek first finds it. */
void jscc_receiver_set_time(jscc_receiver *receiver, int64_t time);
/* Hands out, as they stand, the pictures that have grown since the last call. Nothing is used up:
 * whatever comes out later for the same picture takes the place of this. It costs only the new
 * input and those pictures. */
jscc_status jscc_receiver_peek(jscc_receiver *receiver, jscc_error *error);
/* The same, and then gives the sink of jscc_receiver_keep_scraps() a copy of every scrap that the
 * receiver holds. A program that may be ended without warning can store those meanwhile. */
jscc_status jscc_receiver_peek_with_scraps(jscc_receiver *receiver, jscc_error *error);
/* Ends the capture and hands out every picture that is left. */
jscc_status jscc_receiver_finish(jscc_receiver *receiver, jscc_error *error);
/* After finishing: why a capture, counted from 0, gave no picture or not all that it holds. NULL
 * where there is nothing to say. */
const char *jscc_receiver_trouble(const jscc_receiver *receiver, size_t capture);
/* Whether any of it went into a picture. */
bool jscc_receiver_gave_picture(const jscc_receiver *receiver, size_t capture);

/* The one picture of a capture in memory. None is JSCC_ERROR_NOT_JSCC, or JSCC_ERROR_DAMAGED where
 * there is a trace of one; several are JSCC_ERROR_MISMATCH. */
jscc_status jscc_receive_bytes(const void *bytes, size_t size, const jscc_air_options *options,
                               const jscc_settings *settings, jscc_file **file, jscc_error *error);

/* Codewords without framing, for a modem or a channel of the caller's own. Number 0 is the coded
 * header. `lengths` has a count for each, from its start, or is NULL for the planned lengths; what
 * goes past those is top-up. Bits and values stand end to end, one to an element. */

size_t jscc_file_codeword_count(const jscc_file *file);
/* As planned; 0 past the last. */
uint32_t jscc_file_codeword_length(const jscc_file *file, size_t index);
/* A top-up, or a file that was itself received, has to decode completely. */
jscc_status jscc_file_get_bits(const jscc_file *file, const uint32_t *lengths,
                               const jscc_settings *settings, uint8_t *bits, jscc_error *error);
/* A new file with the header and metadata of `sent`, and `values` as its only reception, or none
 * for NULL. They are on any one scale: positive for a 1, and 0 or NaN where nothing was heard. */
jscc_status jscc_file_from_values(const jscc_file *sent, const uint32_t *lengths,
                                  const float *values, const jscc_air_options *options,
                                  jscc_file **file, jscc_error *error);

/* The same as real numbers of mean power 1: each is its bit, positive for a 1, with a symbol of the
 * residual added if the picture has one. Only the encoder's own file holds that residual. */
jscc_status jscc_file_get_symbols(const jscc_file *file, const uint32_t *lengths,
                                  const jscc_settings *settings, float *symbols, jscc_error *error);
/* As jscc_file_from_values(), for symbols on the scale that they were sent on. `variances` has that
 * of the noise in each; INFINITY where nothing was heard. */
jscc_status jscc_file_from_symbols(const jscc_file *sent, const uint32_t *lengths,
                                   const float *symbols, const float *variances,
                                   const jscc_air_options *options, jscc_file **file,
                                   jscc_error *error);

#ifdef __cplusplus
}
#endif

#endif
