/* The jscc sender for microcontrollers: a camera's rows or JPEG in, packets or a stream out.
 * jscc-sender(3) has complete examples.
 *
 * It uses no heap, floating point, threads, files or global variables. All its state lies in one
 * workspace that the caller gives, and no call does more than a bounded part of the work. */
#ifndef JSCC_SENDER_H
#define JSCC_SENDER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum jscc_sender_status {
    JSCC_SENDER_OK = 0,
    JSCC_SENDER_BUSY = 1, /* no error: feed the watchdog, and make the same call again */
    JSCC_SENDER_ERROR_ARGUMENT = 2,
    JSCC_SENDER_ERROR_WORKSPACE = 3, /* it is smaller than jscc_sender_workspace() says */
    JSCC_SENDER_ERROR_BUDGET = 4,    /* no picture fits the size */
    JSCC_SENDER_ERROR_ROWS = 5,      /* more rows than the picture has, or too few so far */
    JSCC_SENDER_ERROR_NOT_JPEG = 6,  /* or it ends before its first pixel */
    JSCC_SENDER_ERROR_JPEG_KIND = 7, /* progressive, or otherwise not what cameras write */
    JSCC_SENDER_ERROR_JPEG_CUT = 8   /* cut or damaged; what it had can still be sent */
} jscc_sender_status;

typedef enum jscc_sender_input {
    JSCC_SENDER_GREY = 0,      /* a byte for each pixel */
    JSCC_SENDER_RGB888 = 1,    /* red, green, blue */
    JSCC_SENDER_RGB565 = 2,    /* the byte with red first, as camera modules send it */
    JSCC_SENDER_RGB565_LE = 3, /* the byte with blue first, as uint16_t lies in memory */
    JSCC_SENDER_YUYV = 4,      /* Y, Cb, Y, Cr for each two pixels, in the full range of JPEG */
    JSCC_SENDER_JPEG = 5
} jscc_sender_input;

typedef enum jscc_sender_channel_kind {
    JSCC_SENDER_DEFAULT = 0,
    JSCC_SENDER_CLEAN = 1,
    JSCC_SENDER_BSC = 2,    /* the share of bits that are flipped */
    JSCC_SENDER_AWGN = 3,   /* Es/N0 in decibels */
    JSCC_SENDER_ERASURE = 4 /* the share of packets or bits that are lost */
} jscc_sender_channel_kind;

typedef struct jscc_sender_channel {
    jscc_sender_channel_kind kind;
    int32_t millionths; /* erasure:0.25 is {JSCC_SENDER_ERASURE, 250000} */
} jscc_sender_channel;

/* Start from all zeros. The fields are the options of `jscc encode` and `jscc transmit`. */
typedef struct jscc_sender_config {
    uint32_t width, height;
    jscc_sender_input input;
    uint32_t size;        /* bytes on the air, all framing included */
    uint32_t packet_size; /* 32 to 4096, or 0 for a stream */
    jscc_sender_channel channel, worst;
    bool is_progressive; /* the most important packets first */
    bool has_id;
    uint8_t id;
    uint8_t format_version; /* the oldest release that has to receive it: 1 to 3, or 0 for 2 */
} jscc_sender_config;

typedef struct jscc_sender jscc_sender;

/* The bytes of workspace that any picture takes with this configuration; 0 if that is not valid. */
size_t jscc_sender_workspace(const jscc_sender_config *config);

/* Each begins a picture. The sender lives in the workspace, which needs no alignment and no
 * releasing. On failure `*sender` is NULL. */
jscc_sender_status jscc_sender_start(jscc_sender **sender, const jscc_sender_config *config,
                                     void *workspace, size_t workspace_size);
/* The JPEG's own width, height and input stand in for the configuration's. Its bytes are read
 * until jscc_sender_step() is no longer busy. */
jscc_sender_status jscc_sender_start_jpeg(jscc_sender **sender, const jscc_sender_config *config,
                                          const void *jpeg, size_t jpeg_size, void *workspace,
                                          size_t workspace_size);

/* Who, when and where, for the picture that was just begun: call these before the first
 * jscc_sender_step(). They need format 2, and one that fails leaves the picture as it was. */
/* A call sign, or any 1 to 31 printable characters of ASCII. */
jscc_sender_status jscc_sender_set_name(jscc_sender *sender, const char *name);
/* Since the start of 1970 in UTC. 0 is for a clock that is not set, and sends nothing. */
jscc_sender_status jscc_sender_set_time(jscc_sender *sender, uint32_t seconds);
/* In millionths of a degree to the north and the east, and metres above sea level. */
#define JSCC_SENDER_NO_ALTITUDE INT32_MIN
jscc_sender_status jscc_sender_set_position(jscc_sender *sender, int32_t latitude,
                                            int32_t longitude, int32_t metres);

/* The next `count` rows from the top, `stride` bytes apart; 0 is for rows without padding. */
jscc_sender_status jscc_sender_push_rows(jscc_sender *sender, const void *rows, uint32_t count,
                                         size_t stride);
/* After the last row, or for a JPEG: call it until it is no longer busy. */
jscc_sender_status jscc_sender_step(jscc_sender *sender);

/* What the plan sends, once the work is done; before that, 0. */
uint32_t jscc_sender_packet_count(const jscc_sender *sender);
uint32_t jscc_sender_byte_count(const jscc_sender *sender);

/* Any packet, in any order. Numbers past the plan are top-up. It is busy for a while whenever
 * the number lies in another multiple of the plan than the one before. */
jscc_sender_status jscc_sender_packet(jscc_sender *sender, uint32_t number, uint8_t *packet);
/* Up to `capacity` bytes of a stream from `offset` on, the first bit in the MSB. It goes on past
 * the plan, and is busy, as above. With JSCC_SENDER_OK, `*written` is at least 1. */
jscc_sender_status jscc_sender_stream(jscc_sender *sender, uint32_t offset, uint8_t *bytes,
                                      size_t capacity, size_t *written);

const char *jscc_sender_status_text(jscc_sender_status status);

#ifdef __cplusplus
}
#endif

#endif
