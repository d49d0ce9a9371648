/* Encodes generated pictures, decodes them through noise, and prints checksums of the codewords and
 * the pixels. Every architecture and instruction set has to print the same lines. It needs only the
 * codec, so that it can be cross-compiled. */
#include "codec/base/crc.h"
#include "codec/base/random.h"
#include "codec/codec.h"

#include <stdio.h>
#include <stdlib.h>

enum { WIDTH = 83, HEIGHT = 61, MOST_COMPONENTS = 3, ERRORS_IN_1000 = 25 };

typedef struct example {
    const char *name;
    uint32_t components, depth;
    codec_profile profile;
    codec_target target;
    double target_value;
} example;

static const example examples[] = {
    {"colour at a quality", 3, 8, PROFILE_DEFAULT, TARGET_QUALITY, 75},
    {"colour in a budget", 3, 8, PROFILE_DEFAULT, TARGET_PAYLOAD, 16000},
    {"lossless 16-bit grey", 1, 16, PROFILE_DEFAULT, TARGET_LOSSLESS, 0},
    {"the paper's profile", 1, 8, PROFILE_FRESIA_CAIRE, TARGET_PSNR, 40},
};

static const codec_runtime runtime = {.threads = 2};

/* Ramps, the edge of a disc, and a little noise. */
static void paint(const codec_picture *picture)
{
    const codec_format *format = &picture->format;
    uint64_t state = 1;
    for (uint32_t i = 0; i < WIDTH * HEIGHT * format->components; i++) {
        uint32_t x = i / format->components % WIDTH, y = i / format->components / WIDTH;
        uint32_t ramp = 200 * x + 100 * y * (i % format->components);
        uint32_t value = ramp + (x * x + y * y < 2500 ? 25000 : 0) + random_below(&state, 3000);
        if (format->depth > 8)
            ((uint16_t *)picture->samples)[i] = (uint16_t)value;
        else
            ((uint8_t *)picture->samples)[i] = (uint8_t)(value >> 8);
    }
}

static uint32_t checksum(const codec_words *codewords)
{
    uint32_t crc = 0;
    for (uint32_t i = 0; i < codewords->count; i++)
        crc = codec_crc32(crc, codewords->words[i].bytes, (codewords->words[i].count + 7) / 8);
    return crc;
}

static void cross_channel(const codec_words *codewords, codec_span *spans)
{
    uint64_t state = 2;
    for (uint32_t i = 0; i < codewords->count; i++) {
        const codec_bits *word = &codewords->words[i];
        for (uint32_t bit = 0; bit < word->count; bit++)
            if (random_below(&state, 1000) < ERRORS_IN_1000)
                word->bytes[bit / 8] ^= (uint8_t)(0x80 >> bit % 8);
        spans[i] = (codec_span){.codeword = i, .count = word->count, .hard = word->bytes};
    }
}

static bool print_decoded(const codec_encoded *encoded, size_t size, codec_error *error)
{
    codec_span *spans = calloc(encoded->codewords.count, sizeof *spans);
    if (!spans)
        return false;
    cross_channel(&encoded->codewords, spans);
    codec_reception reception = {spans, encoded->codewords.count};
    codec_request request = {&encoded->header, &reception, .reception_count = 1};
    codec_decoded decoded = {0};
    bool complete = codec_decode(&request, &runtime, &decoded, error) == CODEC_OK &&
                    decoded.layers_ok == decoded.layers_tried;
    if (complete)
        printf("pixels %08x\n", codec_crc32(0, decoded.picture.samples, size));
    free(decoded.picture.samples);
    free(spans);
    return complete;
}

static bool print_digest(const example *which, codec_error *error)
{
    uint16_t samples[WIDTH * HEIGHT * MOST_COMPONENTS];
    codec_colour colour = which->components == 1 ? COLOUR_GREY : COLOUR_RGB;
    codec_picture picture = {{WIDTH, HEIGHT, which->components, which->depth, .colour = colour},
                             samples};
    paint(&picture);
    codec_plan plan = {.profile = which->profile,
                       .target = which->target,
                       .target_value = which->target_value,
                       .channel = {CHANNEL_BSC, CHANNEL_UNIT / 20},
                       .worst = {CHANNEL_BSC, CHANNEL_UNIT / 10},
                       .verify = true};
    codec_encoded encoded;
    if (codec_encode(&picture, &plan, &runtime, &encoded, error) != CODEC_OK)
        return false;
    printf("%s: codewords %08x, ", which->name, checksum(&encoded.codewords));
    bool ok = print_decoded(&encoded, WIDTH * HEIGHT * which->components * which->depth / 8, error);
    codec_words_release(&encoded.codewords);
    codec_header_release(&encoded.header);
    return ok;
}

int main(void)
{
    for (size_t i = 0; i < sizeof examples / sizeof *examples; i++) {
        codec_error error = {"it did not decode completely"};
        if (!print_digest(&examples[i], &error)) {
            fprintf(stderr, "%s: %s\n", examples[i].name, error.message);
            return EXIT_FAILURE;
        }
    }
    return EXIT_SUCCESS;
}
