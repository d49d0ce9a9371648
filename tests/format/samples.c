#include "tests/format/samples.h"

#include "codec/base/crc.h"
#include "codec/base/random.h"
#include "format/container/chunk.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void sample_insist(bool condition, const char *text)
{
    if (!condition) {
        (void)fprintf(stderr, "failed: %s\n", text);
        abort();
    }
}

void sample_require(jscc_status status, const jscc_error *error)
{
    sample_insist(status == JSCC_OK, error->message);
}

jscc_settings *sample_settings(const char *words)
{
    jscc_settings *settings = jscc_settings_new();
    char text[512];
    char *rest;
    (void)snprintf(text, sizeof text, "%s", words);
    for (char *word = strtok_r(text, " ", &rest); word != NULL; word = strtok_r(NULL, " ", &rest)) {
        char *value = strchr(word, '=');
        if (value != NULL) {
            *value++ = '\0';
        }
        jscc_error error;
        sample_require(jscc_settings_set(settings, word, value != NULL ? value : "true", &error),
                       &error);
    }
    return settings;
}

void sample_store(jscc_picture *picture, size_t index, uint32_t value)
{
    if (picture->depth > 8) {
        ((uint16_t *)picture->samples)[index] = (uint16_t)value;
    } else {
        ((uint8_t *)picture->samples)[index] = (uint8_t)value;
    }
}

jscc_picture *sample_picture(uint32_t width, uint32_t height, uint32_t components, uint32_t depth,
                             uint64_t seed)
{
    jscc_picture *picture;
    jscc_error error;
    sample_require(jscc_picture_new(width, height, components, depth, NULL, &picture, &error),
                   &error);
    const double phase = random_below(&seed, 100);
    size_t index = 0;
    for (uint32_t y = 0; y < height; y++) {
        for (uint32_t x = 0; x < width; x++) {
            const double edge = (x + 2 * y) / 29 % 3 == 0 ? 0.15 : 0;
            const double texture = 0.08 * sin(x * y / 150.0) + random_below(&seed, 100) / 2500.0;
            for (uint32_t component = 0; component < components; component++) {
                const double shade = 0.25 * sin(x / 17.0 + phase + component) * cos(y / 13.0);
                const double level = 0.4 + shade + edge + texture;
                sample_store(picture, index++, (uint32_t)lround(level * ((1U << depth) - 1)));
            }
        }
    }
    return picture;
}

jscc_file *sample_file(uint32_t width, uint32_t height, const char *words)
{
    jscc_picture *picture = sample_picture(width, height, 3, 8, 1);
    jscc_settings *settings = sample_settings(words);
    jscc_file *file;
    jscc_error error;
    sample_require(jscc_encode(picture, settings, &file, &error), &error);
    jscc_settings_free(settings);
    jscc_picture_free(picture);
    return file;
}

void sample_reseal(uint8_t *bytes, size_t size)
{
    for (size_t at = SIGNATURE_SIZE; at + CHUNK_FRAMING <= size;) {
        const size_t length = (size_t)load_number(bytes + at, CHUNK_TYPE_AT);
        if (length > size - at - CHUNK_FRAMING) {
            return;
        }
        store_number(bytes + at + CHUNK_CONTENT_AT + length,
                     codec_crc32(0, bytes + at + CHUNK_TYPE_AT, CHUNK_TYPE_SIZE + length),
                     CHUNK_CRC_SIZE);
        at += CHUNK_FRAMING + length;
    }
}
