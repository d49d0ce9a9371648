#include "tests/codec/pictures.h"

#include "codec/base/bits.h"
#include "codec/base/random.h"
#include "codec/transform/colour.h"
#include "tests/codec/unit.h"
#include "tests/support/must.h"
#include "tests/support/uniform.h"

#include <math.h>

/* A triangle wave from 0 to 1, which unlike a sine is the same on every machine. */
static double wave(double phase)
{
    return fabs(phase - 2 * floor(phase / 2) - 1);
}

codec_picture test_picture(uint32_t width, uint32_t height, uint32_t components, uint32_t depth)
{
    const codec_format format = {
        width, height, components, depth, components == 3 ? COLOUR_RGB : COLOUR_BANDS,
        false, false};
    const codec_picture picture = {format, must_allocate(picture_sample_count(&format), 2), 0};
    uint64_t random = width;
    for (size_t i = 0; i < picture_sample_count(&format); i++) {
        const size_t row = i / components / width;
        const double x = (double)(i / components % width);
        const double y = (double)row;
        const double tint = wave(x / 70 + y / 45 + (double)(i % components) / 3);
        const double level = 0.35 * tint + 0.3 * (wave((x * x + 2 * y * y) / 2300) > 0.5) +
                             0.2 * wave(x / 3.3 + y / 5) * wave(y / 40) + 0.05 * uniform(&random);
        const uint32_t sample = (uint32_t)(level * (1U << depth));
        if (depth <= 8) {
            ((uint8_t *)picture.samples)[i] = (uint8_t)sample;
        } else {
            ((uint16_t *)picture.samples)[i] = (uint16_t)sample;
        }
    }
    return picture;
}

codec_plan test_plan(codec_profile profile, codec_target target, double value)
{
    const codec_channel channel = {CHANNEL_BSC, CHANNEL_UNIT / 20};
    return (codec_plan){.profile = profile,
                        .target = target,
                        .target_value = value,
                        .channel = channel,
                        .worst = channel,
                        .verify = true};
}

codec_encoded test_encode(const codec_picture *picture, const codec_plan *plan, uint32_t threads)
{
    codec_encoded encoded;
    jscc_error error = {""};
    const jscc_status status =
        codec_encode(picture, plan, &(codec_runtime){.threads = threads}, &encoded, &error);
    must(status == JSCC_OK, "encoding failed:", error.message);
    return encoded;
}

void test_release(codec_encoded *encoded)
{
    codec_header_release(&encoded->header);
    codec_words_release(&encoded->codewords);
}

uint64_t test_payload(const codec_encoded *encoded)
{
    uint64_t bits = 0;
    for (uint32_t number = 0; number < encoded->codewords.count; number++) {
        bits += encoded->codewords.words[number].count;
    }
    return bits;
}

static int8_t received(uint32_t bit, const test_link *link, uint64_t *random)
{
    const double value = (double)link->channel.value / CHANNEL_UNIT;
    double symbol = bit != link->is_inverted ? 1 : -1;
    if (link->channel.kind == CHANNEL_AWGN) {
        const double size = sqrt(-log(uniform(random)) / pow(10, value / 10));
        symbol += size * cos(6.283185307 * uniform(random));
    } else if (uniform(random) < value) {
        symbol = link->channel.kind == CHANNEL_BSC ? -symbol : 0;
    }
    return (int8_t)lround(fmin(fmax(24 * symbol, -127), 127));
}

codec_decoded test_decode(const codec_encoded *encoded, test_link link)
{
    const codec_words *words = &encoded->codewords;
    codec_span *spans = must_allocate(words->count, sizeof *spans);
    int8_t *soft = must_allocate(test_payload(encoded), 1);
    uint64_t random = random_mix(link.seed);
    for (size_t number = 0, next = 0; number < words->count; number++) {
        spans[number] =
            (codec_span){(uint32_t)number, 0, words->words[number].count, NULL, soft + next};
        for (uint32_t i = 0; i < words->words[number].count; i++) {
            soft[next++] = received(bits_get(words->words[number].bytes, i), &link, &random);
        }
    }
    const codec_reception reception = {.spans = spans, .span_count = words->count};
    const codec_request request = {.header = &encoded->header,
                                   .receptions = &reception,
                                   .reception_count = 1,
                                   .hard_reconstruction = link.is_hard_reconstruction,
                                   .reduce = link.reduce};
    codec_decoded decoded;
    assert_int_equal(
        codec_decode(&request, &(codec_runtime){.threads = link.threads}, &decoded, NULL), JSCC_OK);
    free(soft);
    free(spans);
    return decoded;
}

double test_psnr(const codec_picture *a, const codec_picture *b)
{
    double sum = 0;
    for (size_t i = 0; i < picture_sample_count(&a->format); i++) {
        const double difference = (double)picture_sample(a, i) - picture_sample(b, i);
        sum += difference * difference;
    }
    const double peak = (1U << a->format.depth) - 1;
    return sum > 0 ? 10 * log10(peak * peak * (double)picture_sample_count(&a->format) / sum)
                   : INFINITY;
}
