#include "radio/link/wav.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum {
    TAG_SIZE = 4,
    CHUNK_HEAD_SIZE = 8,
    PLAIN_FORMAT_SIZE = 16,
    /* An extensible format names its coding at this place. */
    SUBFORMAT_AT = 24,
    CODING_INTEGER = 1,
    CODING_FLOAT = 3,
    CODING_EXTENSIBLE = 0xFFFE,
    MAX_CHANNELS = 64,
    FRAMES_AT_ONCE = 1024,
    BYTES_AT_ONCE = 1 << 16
};

/* Floats are sometimes on the scale of 32-bit integers. Larger ones are no sound. */
#define LOUDEST 0x1p32

static uint64_t load_little_endian(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value |= (uint64_t)bytes[i] << 8 * i;
    }
    return value;
}

static bool has_tag(const uint8_t *bytes, const char *tags)
{
    for (; *tags != '\0'; tags += TAG_SIZE) {
        if (memcmp(bytes, tags, TAG_SIZE) == 0) {
            return true;
        }
    }
    return false;
}

bool wav_has_signature(const uint8_t *bytes, size_t size)
{
    return size >= WAV_SIGNATURE_SIZE && has_tag(bytes, "RIFFRF64") &&
           has_tag(bytes + CHUNK_HEAD_SIZE, "WAVE");
}

wav_reader wav_reader_of_samples(wav_format format)
{
    return (wav_reader){.format = format, .place = WAV_IN_SOUND, .sound_left = UINT64_MAX};
}

/* False for one that cannot be read. */
static bool read_format(const uint8_t *bytes, size_t size, wav_format *format)
{
    if (size < PLAIN_FORMAT_SIZE) {
        return false;
    }
    uint64_t coding = load_little_endian(bytes, 2);
    if (coding == CODING_EXTENSIBLE && size >= SUBFORMAT_AT + 2) {
        coding = load_little_endian(bytes + SUBFORMAT_AT, 2);
    }
    const uint32_t channels = (uint32_t)load_little_endian(bytes + 2, 2);
    if (channels == 0 || channels > MAX_CHANNELS) {
        return false;
    }
    /* Samples of 24 bits may fill four bytes, so the frame's size counts and not their depth. */
    const uint32_t width = (uint32_t)load_little_endian(bytes + 12, 2) / channels;
    *format = (wav_format){.rate = (uint32_t)load_little_endian(bytes + 4, 4),
                           .channels = channels,
                           .sample_size = width,
                           .is_float = coding == CODING_FLOAT};
    return format->is_float ? width == sizeof(float) || width == sizeof(double)
                            : coding == CODING_INTEGER && width >= 1 && width <= 4;
}

/* Each of the steps returns how many bytes it has used, or 0 if it needs more. */
static size_t read_chunk_head(wav_reader *reader, const uint8_t *bytes, size_t size)
{
    if (size < CHUNK_HEAD_SIZE) {
        return 0;
    }
    const uint64_t length = load_little_endian(bytes + TAG_SIZE, 4);
    if (has_tag(bytes, "data")) {
        reader->is_unreadable = reader->format.channels == 0;
        reader->place = WAV_IN_SOUND;
        reader->sound_left = length;
        return CHUNK_HEAD_SIZE;
    }
    if (has_tag(bytes, "fmt ")) {
        const size_t needed = length < SUBFORMAT_AT + 2 ? (size_t)length : SUBFORMAT_AT + 2;
        if (size < CHUNK_HEAD_SIZE + needed) {
            return 0;
        }
        reader->is_unreadable = !read_format(bytes + CHUNK_HEAD_SIZE, needed, &reader->format);
    }
    /* The chunks of a file lie within its first one. */
    reader->to_skip = has_tag(bytes, "RIFFRF64") ? TAG_SIZE : length + length % 2;
    return CHUNK_HEAD_SIZE;
}

static float load_sample(const uint8_t *bytes, const wav_format *format)
{
    const uint64_t word = load_little_endian(bytes, format->sample_size);
    if (!format->is_float) {
        /* Samples of one byte are unsigned, and the others in two's complement. */
        const int64_t half = INT64_C(1) << (8 * format->sample_size - 1);
        const int64_t level = format->sample_size == 1 ? (int64_t)word : (int64_t)word ^ half;
        return (float)(level - half) / (float)half;
    }
    const uint32_t short_word = (uint32_t)word;
    float narrow;
    double wide;
    memcpy(&narrow, &short_word, sizeof narrow);
    memcpy(&wide, &word, sizeof wide);
    const double value = format->sample_size == sizeof narrow ? narrow : wide;
    return fabs(value) <= LOUDEST ? (float)value : 0;
}

static size_t read_frames(wav_reader *reader, const uint8_t *bytes, size_t size, wav_sink sink,
                          void *user)
{
    const wav_format *format = &reader->format;
    const size_t frame_size = (size_t)format->channels * format->sample_size;
    assert(frame_size != 0);
    const size_t frames =
        (size < reader->sound_left ? size : (size_t)reader->sound_left) / frame_size;
    const size_t count = frames < FRAMES_AT_ONCE ? frames : FRAMES_AT_ONCE;
    float sides[2][FRAMES_AT_ONCE] = {0};
    for (size_t i = 0; i < count; i++) {
        for (uint32_t channel = 0; channel < format->channels; channel++) {
            sides[channel % 2][i] += load_sample(bytes, format);
            bytes += format->sample_size;
        }
    }
    sink(user, &(wav_sound){sides[0], format->channels > 1 ? sides[1] : NULL, count, format->rate});
    reader->sound_left -= count * frame_size;
    return count * frame_size;
}

static size_t read_sound(wav_reader *reader, const uint8_t *bytes, size_t size, wav_sink sink,
                         void *user)
{
    static const char followers[] = "RIFFRF64LISTid3 ID3 cue smplbextiXMLJUNKPAD _PMXacidcart";
    if (reader->sound_left < (uint64_t)reader->format.channels * reader->format.sample_size) {
        /* A byte of padding follows sound of an odd size. */
        if (size < 1 + TAG_SIZE) {
            return 0;
        }
        const size_t padding = bytes[0] == 0;
        if (has_tag(bytes + padding, followers)) {
            reader->place = WAV_AT_CHUNK;
            return padding != 0 ? padding : read_chunk_head(reader, bytes, size);
        }
        reader->sound_left = UINT64_MAX;
    }
    return read_frames(reader, bytes, size, sink, user);
}

static size_t read_step(wav_reader *reader, const uint8_t *bytes, size_t size, wav_sink sink,
                        void *user)
{
    if (reader->is_unreadable) {
        return size;
    }
    if (reader->to_skip != 0) {
        const size_t skipped = size < reader->to_skip ? size : (size_t)reader->to_skip;
        reader->to_skip -= skipped;
        return skipped;
    }
    return reader->place == WAV_AT_CHUNK ? read_chunk_head(reader, bytes, size)
                                         : read_sound(reader, bytes, size, sink, user);
}

bool wav_read(wav_reader *reader, const uint8_t *bytes, size_t size, wav_sink sink, void *user)
{
    buffer *pending = &reader->pending;
    for (size_t at = 0; at < size; at += BYTES_AT_ONCE) {
        buffer_append(pending, bytes + at, size - at < BYTES_AT_ONCE ? size - at : BYTES_AT_ONCE);
        if (pending->failed) {
            return false;
        }
        size_t done = 0;
        for (size_t used = 1; used != 0; done += used) {
            used = read_step(reader, pending->bytes + done, pending->size - done, sink, user);
        }
        pending->size -= done;
        memmove(pending->bytes, pending->bytes + done, pending->size);
    }
    return true;
}

static uint8_t *put_little_endian(uint8_t *bytes, uint32_t value, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        bytes[i] = (uint8_t)(value >> 8 * i);
    }
    return bytes + size;
}

static uint8_t *put_tag(uint8_t *bytes, const char *tag, uint32_t size)
{
    memcpy(bytes, tag, strlen(tag)); /* NOLINT(bugprone-not-null-terminated-result) */
    return put_little_endian(bytes + strlen(tag), size, 4);
}

void wav_write_header(wav_format format, uint32_t sound_size, uint8_t header[WAV_HEADER_SIZE])
{
    const uint32_t frame_size = format.channels * format.sample_size;
    const uint32_t file_size = sound_size == WAV_UNKNOWN_SIZE
                                   ? WAV_UNKNOWN_SIZE
                                   : WAV_HEADER_SIZE - CHUNK_HEAD_SIZE + sound_size;
    header = put_tag(header, "RIFF", file_size);
    header = put_tag(header, "WAVEfmt ", PLAIN_FORMAT_SIZE);
    header = put_little_endian(header, format.is_float ? CODING_FLOAT : CODING_INTEGER, 2);
    header = put_little_endian(header, format.channels, 2);
    header = put_little_endian(header, format.rate, 4);
    header = put_little_endian(header, frame_size * format.rate, 4);
    header = put_little_endian(header, frame_size, 2);
    header = put_little_endian(header, 8 * format.sample_size, 2);
    (void)put_tag(header, "data", sound_size);
}

size_t wav_write_samples(wav_format format, const float *samples, size_t count, uint8_t *bytes)
{
    for (size_t i = 0; i < count; i++) {
        uint32_t word;
        if (format.is_float) {
            memcpy(&word, &samples[i], sizeof word);
        } else {
            word = (uint32_t)lrintf(INT16_MAX * samples[i]);
        }
        bytes = put_little_endian(bytes, word, format.sample_size);
    }
    return count * format.sample_size;
}
