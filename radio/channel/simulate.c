/* Simulated channels. The noise follows from the seed and the input together, so that a second
 * pass with the same seed adds to the first and does not undo it. */
#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/base/random.h"
#include "format/base/scoped.h"
#include "format/file/cells.h"
#include "radio/channel/channels.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SOFT_PEAK = 127, SOFT_OF_HARD = 64 };
/* Soft values clip this many deviations past a noiseless symbol. */
#define CLIP_DEVIATIONS 3.5

typedef struct noise {
    codec_channel channel;
    uint64_t random;
    double deviation;    /* AWGN, on symbols of +-1 */
    double input_level;  /* the mean size of the soft values that come in */
    double output_level; /* the size of a noiseless symbol as it goes out */
    packet_loss loss;    /* empty unless whole packets are lost */
} noise;

static noise new_noise(codec_channel channel, uint64_t seed, uint64_t input_hash)
{
    noise result = {.channel = channel, .random = random_mix(random_mix(seed) + input_hash)};
    const double decibels = (double)channel.value / CHANNEL_UNIT;
    result.deviation = sqrt(maths_exp2(-decibels / MATHS_DB_PER_OCTAVE) / 2);
    result.output_level = SOFT_PEAK / (1 + CLIP_DEVIATIONS * result.deviation);
    return result;
}

static bool strikes(noise *source)
{
    return random_below(&source->random, CHANNEL_UNIT) < (uint32_t)source->channel.value;
}

/* Marsaglia's polar method, which needs no trigonometry from libm. */
static double gaussian(noise *source)
{
    for (;;) {
        const uint64_t bits = random_next(&source->random);
        const double x = (double)(bits >> 32) * 0x1p-31 - 1;
        const double y = (double)(bits & UINT32_MAX) * 0x1p-31 - 1;
        const double square = x * x + y * y;
        if (square > 0 && square < 1) {
            return source->deviation * x * sqrt(-2 * MATHS_LN2 * maths_log2(square) / square);
        }
    }
}

static bool flips_hard_decision(noise *source)
{
    if (source->channel.kind == CHANNEL_AWGN) {
        return gaussian(source) > 1;
    }
    const bool struck = strikes(source);
    if (source->channel.kind == CHANNEL_ERASURE) {
        return (random_next(&source->random) & 1) != 0 && struck;
    }
    return struck;
}

static void pass_hard(noise *source, uint8_t *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        for (unsigned bit = 0x80; bit != 0; bit >>= 1) {
            bytes[i] ^= (uint8_t)(flips_hard_decision(source) ? bit : 0);
        }
    }
}

static int pass_soft_value(noise *source, int value, uint32_t codeword, uint32_t offset)
{
    if (source->channel.kind == CHANNEL_AWGN) {
        const double heard = value / source->input_level + gaussian(source);
        return value != 0 ? (int)lround(heard * source->output_level) : 0;
    }
    if (source->channel.kind == CHANNEL_BSC) {
        return strikes(source) ? -value : value;
    }
    const bool lost = packet_loss_covers(&source->loss, codeword, offset)
                          ? packet_loss_has_lost(&source->loss, codeword, offset)
                          : strikes(source);
    return lost ? 0 : value;
}

static int soft_value(const codec_span *span, uint32_t index)
{
    if (span->hard == NULL) {
        return span->soft[index];
    }
    return (span->hard[index / 8] << (index % 8) & 0x80) != 0 ? SOFT_OF_HARD : -SOFT_OF_HARD;
}

static double mean_level(const reception *heard)
{
    uint64_t sum = 0;
    uint64_t count = 0;
    for (const codec_span *span = heard->spans; span < heard->spans + heard->span_count; span++) {
        for (uint32_t i = 0; span->hard == NULL && i < span->count; i++) {
            sum += (uint64_t)abs(span->soft[i]);
            count += span->soft[i] != 0;
        }
    }
    return count > 0 ? (double)sum / (double)count : SOFT_OF_HARD;
}

static codec_span pass_span(noise *source, const codec_span *span, bool stays_hard, uint8_t *bytes)
{
    codec_span passed = {span->codeword, span->offset, span->count, NULL, NULL};
    if (stays_hard) {
        pass_hard(source, bytes, span_size(span));
        for (size_t i = 0; i < span_size(span); i++) {
            bytes[i] ^= span->hard[i];
        }
        passed.hard = bytes;
        return passed;
    }
    int8_t *values = (int8_t *)bytes;
    for (uint32_t i = 0; i < span->count; i++) {
        const int value =
            pass_soft_value(source, soft_value(span, i), span->codeword, span->offset + i);
        values[i] = (int8_t)maths_clamp(value, -SOFT_PEAK, SOFT_PEAK);
    }
    passed.soft = values;
    return passed;
}

/* It is known only where the noise is all Gaussian. */
static uint32_t scale_after(const noise *source, const reception *heard)
{
    if (source->channel.kind != CHANNEL_AWGN || !heard->is_original) {
        return source->channel.kind == CHANNEL_ERASURE ? heard->scale : 0;
    }
    const double soft_per_nat = source->output_level * source->deviation * source->deviation / 2;
    return (uint32_t)lround(soft_per_nat * RECEPTION_SCALE_UNIT);
}

/* `model` has the notes of what comes out. */
static jscc_status pass_bits(noise *source, const reception *heard, reception model,
                             jscc_file *passed, jscc_error *error)
{
    const bool stays_hard = heard->spans[0].hard != NULL && source->channel.kind == CHANNEL_BSC;
    uint64_t size = (uint64_t)heard->span_count * sizeof(codec_span);
    for (size_t i = 0; i < heard->span_count; i++) {
        size += stays_hard ? span_size(&heard->spans[i]) : heard->spans[i].count;
    }
    SCOPED codec_span *spans = codec_alloc(size, 1);
    if (spans == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    source->input_level = mean_level(heard);
    uint8_t *next = (uint8_t *)(spans + heard->span_count);
    for (size_t i = 0; i < heard->span_count; i++) {
        spans[i] = pass_span(source, &heard->spans[i], stays_hard, next);
        next += span_size(&spans[i]);
    }
    model.spans = spans;
    model.scale = scale_after(source, heard);
    return file_add_reception(passed, &model, error);
}

static cell pass_cell(noise *source, cell heard)
{
    if (source->channel.kind == CHANNEL_AWGN) {
        const double variance = source->deviation * source->deviation;
        return (cell){(float)(heard.value + gaussian(source)),
                      (float)(heard.precision / (1 + variance * heard.precision))};
    }
    if (!strikes(source)) {
        return heard;
    }
    return source->channel.kind == CHANNEL_BSC ? (cell){-heard.value, heard.precision}
                                               : (cell){0, 0};
}

static jscc_status pass_cells(noise *source, const reception *heard, reception model,
                              jscc_file *passed, jscc_error *error)
{
    RELEASED_BY(cell_table_release) cell_table table = {0};
    if (!file_load_cells(passed, heard, &table)) {
        return JSCC_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < table.starts[table.words]; i++) {
        table.cells[i] = pass_cell(source, table.cells[i]);
    }
    return file_add_cells(passed, &table, true, model, error);
}

static jscc_status pass_reception(const reception *heard, codec_channel channel, uint64_t seed,
                                  jscc_file *passed, jscc_error *error)
{
    char spec[CHANNEL_SPEC_SIZE];
    char note[RECEPTION_MAX_NOTE + 100];
    channel_spec_print(channel, spec);
    (void)snprintf(note, sizeof note, "%s%ssimulated %s with seed %" PRIu64,
                   heard->notes[NOTE_TEXT], heard->notes[NOTE_TEXT][0] != '\0' ? "; " : "", spec,
                   seed);
    reception model = *heard;
    model.is_original = false;
    model.hash = 0;
    model.notes[NOTE_TEXT] = note;

    noise source = new_noise(channel, seed, heard->hash);
    jscc_status status = JSCC_OK;
    if (channel.kind == CHANNEL_ERASURE && passed->header.packet_size != 0) {
        const double share = (double)channel.value / CHANNEL_UNIT;
        status = packet_loss_draw(&source.loss, passed, share, &source.random, error);
    }
    if (status == JSCC_OK) {
        status = (file_holds_cells(passed, heard) ? pass_cells : pass_bits)(&source, heard, model,
                                                                            passed, error);
    }
    packet_loss_release(&source.loss);
    return status;
}

static jscc_status pass_file(const jscc_file *file, const char *spec, uint64_t seed,
                             jscc_file *passed, jscc_error *error)
{
    codec_channel channel;
    jscc_status status = channel_spec_parse(spec, &channel, error);
    /* The encoder's cells hold its bits, which must not cross the channel twice. */
    const reception *skipped = file_sent_cells(file) != NULL ? file_original(file) : NULL;
    for (size_t i = 0; status == JSCC_OK && i < file->reception_count; i++) {
        const reception *heard = file->receptions[i];
        if (channel.kind == CHANNEL_CLEAN) {
            status = file_add_reception(passed, heard, error);
        } else if (heard != skipped) {
            status = pass_reception(heard, channel, seed, passed, error);
        }
    }
    return status;
}

jscc_status jscc_channel_apply(jscc_file *file, const char *spec, uint64_t seed, jscc_error *error)
{
    SCOPED_FILE *passed = NULL;
    jscc_status status = jscc_file_from_values(file, NULL, NULL, NULL, &passed, error);
    if (status == JSCC_OK) {
        status =
            (sound_is_channel(spec) ? sound_simulate : pass_file)(file, spec, seed, passed, error);
    }
    if (status == JSCC_OK) {
        file_swap_receptions(file, passed);
    }

    return status;
}

jscc_status jscc_channel_apply_raw(void *bytes, size_t size, const char *spec, uint64_t seed,
                                   jscc_error *error)
{
    codec_channel channel;
    const jscc_status status = channel_spec_parse(spec, &channel, error);
    if (status == JSCC_OK && channel.kind == CHANNEL_VOICE) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "a voice channel takes a picture, not bytes");
    }
    if (status == JSCC_OK && channel.kind != CHANNEL_CLEAN) {
        noise source = new_noise(channel, seed, random_hash(0, bytes, size));
        pass_hard(&source, bytes, size);
    }
    return status;
}
