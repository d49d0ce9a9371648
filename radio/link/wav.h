/* Sound as bytes: WAV, as it arrives, and bare samples. */
#ifndef RADIO_LINK_WAV_H
#define RADIO_LINK_WAV_H

#include "format/base/buffer.h"

enum { WAV_SIGNATURE_SIZE = 12, WAV_HEADER_SIZE = 44 };
#define WAV_UNKNOWN_SIZE UINT32_MAX

typedef struct wav_format {
    uint32_t rate, channels;
    uint32_t sample_size; /* in bytes */
    bool is_float;
} wav_format;

/* A stretch of sound, with a full scale of 1. Further channels are added to these two by turns. */
typedef struct wav_sound {
    const float *left, *right; /* `right` is NULL for mono */
    size_t count;
    uint32_t rate;
} wav_sound;

typedef void (*wav_sink)(void *user, const wav_sound *sound);

/* It starts as zeros, or from wav_reader_of_samples(). */
typedef struct wav_reader {
    buffer pending; /* for the caller to release */
    wav_format format;
    enum { WAV_AT_CHUNK, WAV_IN_SOUND } place;
    uint64_t to_skip;
    uint64_t sound_left; /* in bytes, as its chunk says */
    bool is_unreadable;  /* its samples are compressed, or the format chunk is wrong or missing */
} wav_reader;

bool wav_has_signature(const uint8_t *bytes, size_t size);
/* For little-endian samples without a header. */
wav_reader wav_reader_of_samples(wav_format format);
/* Takes pieces of any size. A writer on a pipe cannot know the length, so sound goes on past its
 * stated end unless another chunk or file begins there. False if memory runs out. */
bool wav_read(wav_reader *reader, const uint8_t *bytes, size_t size, wav_sink sink, void *user);

void wav_write_header(wav_format format, uint32_t sound_size, uint8_t header[WAV_HEADER_SIZE]);
/* As floats of 32 bits, or as integers of 16 from samples within -1 to 1. Returns the size. */
size_t wav_write_samples(wav_format format, const float *samples, size_t count, uint8_t *bytes);

#endif
