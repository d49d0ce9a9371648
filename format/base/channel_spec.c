#include "format/base/channel_spec.h"

#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "format/base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

_Static_assert((int)CHANNEL_UNIT == (int)NUMBER_MILLION, "channel values print as millionths");

static const struct {
    const char *prefix, *range;
} kinds[] = {
    [CHANNEL_BSC] = {"bsc:", "a bit error rate from 0 to 0.5"},
    [CHANNEL_AWGN] = {"awgn:", "Es/N0 from -40 to 40 dB"},
    [CHANNEL_ERASURE] = {"erasure:", "a lost share from 0 to 1"},
    [CHANNEL_VOICE] = {"voice:", "an SNR from -40 to 40 dB"},
};

_Static_assert((int)JSCC_CHANNEL_BSC == (int)CHANNEL_BSC &&
                   (int)JSCC_CHANNEL_AWGN == (int)CHANNEL_AWGN &&
                   (int)JSCC_CHANNEL_ERASURE == (int)CHANNEL_ERASURE &&
                   (int)JSCC_CHANNEL_VOICE == (int)CHANNEL_VOICE,
               "the kinds convert by a cast");

bool channel_from_public(jscc_channel given, codec_channel *channel)
{
    if ((unsigned)given.kind > JSCC_CHANNEL_VOICE ||
        !(fabs(given.value) <= INT32_MAX / CHANNEL_UNIT)) {
        return false;
    }
    *channel = (codec_channel){(codec_channel_kind)given.kind,
                               (int32_t)lround(given.value * CHANNEL_UNIT)};
    return codec_channel_is_valid(*channel);
}

jscc_channel channel_to_public(codec_channel channel)
{
    return (jscc_channel){(jscc_channel_kind)channel.kind, (double)channel.value / CHANNEL_UNIT};
}

jscc_status channel_spec_parse(const char *spec, codec_channel *channel, jscc_error *error)
{
    if (spec == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "no channel was given");
    }
    if (strcmp(spec, "clean") == 0) {
        *channel = (codec_channel){CHANNEL_CLEAN, 0};
        return JSCC_OK;
    }
    for (codec_channel_kind kind = CHANNEL_BSC; kind <= CHANNEL_VOICE; kind++) {
        const size_t length = strlen(kinds[kind].prefix);
        if (strncmp(spec, kinds[kind].prefix, length) != 0) {
            continue;
        }
        if (channel_spec_is_range(spec)) {
            return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                             "'%.40s' is a range, and only the channel to plan for can be one",
                             spec);
        }
        jscc_channel given = {.kind = (jscc_channel_kind)kind};
        if (!number_parse_real(spec + length, &given.value) ||
            !channel_from_public(given, channel)) {
            return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "the channel '%.40s' needs %s", spec,
                             kinds[kind].range);
        }
        return JSCC_OK;
    }
    return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                     "the channel '%.40s' is none of clean, bsc:P, awgn:DB, erasure:P and voice:DB",
                     spec);
}

bool channel_spec_is_range(const char *spec)
{
    return strstr(spec, "..") != NULL;
}

jscc_status channel_spec_parse_range(const char *spec, codec_channel *best, codec_channel *worst,
                                     jscc_error *error)
{
    enum { END_SIZE = 80 };
    const char *dots = strstr(spec, "..");
    const int prefix = (int)strcspn(spec, ":") + 1;
    char texts[2][END_SIZE];
    if (strlen(spec) >= END_SIZE || spec + prefix > dots || dots[2] == '.') {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "the range '%.40s' is not of the form KIND:A..B", spec);
    }
    (void)snprintf(texts[0], END_SIZE, "%.*s", (int)(dots - spec), spec);
    (void)snprintf(texts[1], END_SIZE, "%.*s%s", prefix, spec, dots + 2);
    codec_channel ends[2];
    for (size_t i = 0; i < 2; i++) {
        const jscc_status status = channel_spec_parse(texts[i], &ends[i], error);
        if (status != JSCC_OK) {
            return status;
        }
    }
    if (ends[0].kind == CHANNEL_VOICE) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "'%.40s' is a range, and a voice plan needs none: give its weak end",
                         spec);
    }
    const bool falls = codec_channel_capacity(ends[0]) >= codec_channel_capacity(ends[1]);
    *best = ends[!falls];
    *worst = ends[falls];
    return JSCC_OK;
}

void channel_spec_print(codec_channel channel, char text[CHANNEL_SPEC_SIZE])
{
    if (channel.kind == CHANNEL_CLEAN) {
        (void)snprintf(text, CHANNEL_SPEC_SIZE, "clean");
        return;
    }
    char value[NUMBER_SIZE];
    number_print_millionths(channel.value, value);
    (void)snprintf(text, CHANNEL_SPEC_SIZE, "%.8s%.15s", kinds[channel.kind].prefix, value);
}

/* For each real number that is sent, which has about the SNR of the sound. */
static double voice_capacity(codec_channel channel)
{
    const double decibels = (double)channel.value / CHANNEL_UNIT;
    return maths_log2(1 + maths_exp2(decibels / MATHS_DB_PER_OCTAVE)) / 2;
}

jscc_status jscc_channel_capacity(const char *spec, double *capacity, jscc_error *error)
{
    codec_channel channel;
    const jscc_status status = channel_spec_parse(spec, &channel, error);
    if (status == JSCC_OK) {
        *capacity = channel.kind == CHANNEL_VOICE ? voice_capacity(channel)
                                                  : codec_channel_capacity(channel);
    }
    return status;
}

jscc_status jscc_channel_parse(const char *spec, jscc_channel *channel, jscc_error *error)
{
    codec_channel parsed;
    const jscc_status status = channel_spec_parse(spec, &parsed, error);
    if (status == JSCC_OK) {
        *channel = channel_to_public(parsed);
    }
    return status;
}
