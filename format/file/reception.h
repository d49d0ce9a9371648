/* What one receiver heard of a picture's codewords. */
#ifndef FORMAT_FILE_RECEPTION_H
#define FORMAT_FILE_RECEPTION_H

#include "codec/codec.h"

typedef enum note_kind {
    NOTE_TIME,
    NOTE_STATION,
    NOTE_FREQUENCY,
    NOTE_TEXT,
    NOTE_SOURCE,
    NOTE_KINDS
} note_kind;

enum {
    RECEPTION_MAX_NOTE = 4095, /* bytes; a longer note is cut */
    RECEPTION_MAX_SPAN = 1 << 30,
    RECEPTION_SCALE_UNIT = 256
};

typedef struct reception {
    /* All hard or all soft, in any order; they may overlap. Each costs about 60 bytes in a file,
     * so many short gaps are better held as soft zeros. */
    const codec_span *spans;
    size_t span_count;
    /* The encoder's own bits, or its cells: every codeword whole, in order, and without noise. */
    bool is_original;
    /* Informative: its soft values are weighted hard decisions. */
    bool is_sliced;
    /* Informative: the soft value of one nat of log-likelihood ratio, times RECEPTION_SCALE_UNIT.
     * 0 where it is not known. */
    uint32_t scale;
    /* Informative: it was heard as sound, with this SNR in dB and this tuning error in Hz. */
    bool is_sound;
    double snr, tuning_error;
    /* Of the content. Receptions with equal hashes are the same, unless they name two stations.
     * 0 asks for it to be found. */
    uint64_t hash;
    const char *notes[NOTE_KINDS]; /* NULL is taken as empty */
} reception;

static inline size_t span_size(const codec_span *span)
{
    return span->soft != NULL ? span->count : ((size_t)span->count + 7) / 8;
}

static inline const uint8_t *span_bytes(const codec_span *span)
{
    return span->soft != NULL ? (const uint8_t *)span->soft : span->hard;
}

/* All codewords end to end, so that places in them can be compared: no span ends past 2^33. */
static inline uint64_t span_start(const codec_span *span)
{
    return ((uint64_t)span->codeword << 33) + span->offset;
}

/* A copy that holds its spans, their bits and its notes in one block: release it with free().
 * The spans are sorted by codeword and offset, empty ones are dropped, and the hash is filled in.
 * NULL when memory runs out. */
reception *reception_copy(const reception *source);

/* Whether the spans are all that the hash was taken of. */
bool reception_is_intact(const reception *heard);

/* A copy of all that two damaged copies of one reception hold between them. */
reception *reception_join(const reception *first, const reception *second);

/* Whether `whole` has heard all that `part` has, and says the same of it. Where most of `part` is
 * sure, `whole` may overrule its doubts, such as those of a packet that was cut short. */
bool reception_covers(const reception *whole, const reception *part);

/* Bits `from` to `to - 1` of a span. For hard bits `from` is a multiple of 8. */
codec_span span_part(const codec_span *span, uint32_t from, uint32_t to);

#endif
