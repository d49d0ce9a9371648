#include "format/channel_spec.h"

#include "format/error.h"
#include "format/number.h"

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
};

static bool parse_value(const char *text, codec_channel *channel)
{
    double value;
    if (!number_parse_real(text, &value) || fabs(value) > INT32_MAX / CHANNEL_UNIT) {
        return false;
    }
    channel->value = (int32_t)lround(value * CHANNEL_UNIT);
    return codec_channel_is_valid(*channel);
}

jscc_status channel_spec_parse(const char *spec, codec_channel *channel, jscc_error *error)
{
    if (spec == NULL) {
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT, "no channel was given");
    }
    if (strcmp(spec, "clean") == 0) {
        *channel = (codec_channel){CHANNEL_CLEAN, 0};
        return JSCC_OK;
    }
    for (codec_channel_kind kind = CHANNEL_BSC; kind <= CHANNEL_ERASURE; kind++) {
        const size_t length = strlen(kinds[kind].prefix);
        if (strncmp(spec, kinds[kind].prefix, length) != 0) {
            continue;
        }
        codec_channel parsed = {kind, 0};
        if (!parse_value(spec + length, &parsed)) {
            return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT, "the channel '%.40s' needs %s", spec,
                               kinds[kind].range);
        }
        *channel = parsed;
        return JSCC_OK;
    }
    return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT,
                       "the channel '%.40s' is none of clean, bsc:P, awgn:DB and erasure:P", spec);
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

jscc_status jscc_channel_capacity(const char *spec, double *capacity, jscc_error *error)
{
    codec_channel channel;
    const jscc_status status = channel_spec_parse(spec, &channel, error);
    if (status == JSCC_OK) {
        *capacity = codec_channel_capacity(channel);
    }
    return status;
}
