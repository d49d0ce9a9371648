/* libjscc over the air: pictures to streams or packets, and captures back to pictures. jscc.h
 * includes this file; libjscc(3) has a complete sender and receiver. */
#include "jscc.h"

#ifndef JSCC_AIR_H
#define JSCC_AIR_H

#ifdef __cplusplus
extern "C" {
#endif

/* The options of one transmission or capture, by the names and values of the utility's: "format"
 * and "packet-size" for both; "id", "order", "extra", "resume" and "callsign" for sending; "time",
 * "station", "frequency" and "note" for receiving. NULL `options` means the defaults. */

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
/* Ends any capture and begins the next. A first capture with default options needs no call. */
jscc_status jscc_receiver_begin(jscc_receiver *receiver, const jscc_air_options *options,
                                jscc_error *error);
/* The result does not depend on how the capture is cut into pieces. */
jscc_status jscc_receiver_push(jscc_receiver *receiver, const void *bytes, size_t size,
                               jscc_error *error);
/* Hands out, as they stand, the pictures that have grown since the last call. Nothing is used up:
 * whatever comes out later for the same picture takes the place of this. */
jscc_status jscc_receiver_peek(jscc_receiver *receiver, jscc_error *error);
/* Ends the capture and hands out every picture that is left. */
jscc_status jscc_receiver_finish(jscc_receiver *receiver, jscc_error *error);
/* After finishing: why a capture, counted from 0, gave no picture or not all that it holds. NULL
 * where there is nothing to say. */
const char *jscc_receiver_trouble(const jscc_receiver *receiver, size_t capture);

/* The one picture of a capture in memory. None is JSCC_ERROR_NOT_JSCC, or JSCC_ERROR_DAMAGED where
 * there is a trace of one; several are JSCC_ERROR_MISMATCH. */
jscc_status jscc_receive_bytes(const void *bytes, size_t size, const jscc_air_options *options,
                               const jscc_settings *settings, jscc_file **file, jscc_error *error);

#ifdef __cplusplus
}
#endif

#endif
