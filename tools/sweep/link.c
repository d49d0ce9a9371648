#include "tools/sweep/link.h"

#include "tools/base/input.h"
#include "tools/base/message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The generator of POSIX's erand48(), which not every system has. */
typedef struct noise {
    uint64_t state;
} noise;

static noise noise_of(uint64_t seed)
{
    return (noise){(seed + 1) * UINT64_C(0x9E3779B97F4A7C15) >> 16};
}

static double uniform(noise *source)
{
    source->state = (source->state * UINT64_C(0x5DEECE66D) + 11) % (UINT64_C(1) << 48);
    return (double)source->state * 0x1p-48;
}

static double gaussian(noise *source)
{
    double radius = sqrt(-2 * log(1 - uniform(source)));
    return radius * cos(2 * M_PI * uniform(source));
}

/* Loses exactly the channel's share of the packets, so that trials differ only in which. */
static void lose_packets(cli_bytes *air, size_t packet_size, const sweep_place *place)
{
    noise source = noise_of(place->seed);
    size_t count = air->size / packet_size;
    double to_lose = round(sweep_channel_value(place->point.channel.text) * (double)count);
    air->size = 0;
    for (size_t i = 0; i < count; i++) {
        if (uniform(&source) * (double)(count - i) < to_lose) {
            to_lose--;
        } else {
            memmove(air->data + air->size, air->data + i * packet_size, packet_size);
            air->size += packet_size;
        }
    }
}

static void disturb_symbols(cli_bytes *air, const sweep_place *place)
{
    noise source = noise_of(place->seed);
    double value = sweep_channel_value(place->point.channel.text);
    bool is_erasure = sweep_channel_is(place->point.channel.text, "erasure");
    double deviation = sqrt(0.5 / pow(10, value / 10));
    for (size_t at = 0; at + sizeof(float) <= air->size; at += sizeof(float)) {
        float symbol;
        memcpy(&symbol, air->data + at, sizeof symbol);
        if (is_erasure) {
            symbol = uniform(&source) < value ? 0 : symbol;
        } else {
            symbol = copysignf(1, symbol) + (float)(deviation * gaussian(&source));
        }
        memcpy(air->data + at, &symbol, sizeof symbol);
    }
}

static const char *air_format(const char *channel, uint32_t packet_size)
{
    if (packet_size) {
        return "packets";
    }
    return sweep_channel_is(channel, "awgn") || sweep_channel_is(channel, "erasure") ? "float32"
                                                                                     : "bits";
}

static jscc_status disturb_air(cli_bytes *air, uint32_t packet_size, const sweep_place *place,
                               jscc_error *error)
{
    const char *channel = place->point.channel.text;
    if (packet_size && sweep_channel_is(channel, "erasure")) {
        lose_packets(air, packet_size, place);
    } else if (strcmp(air_format(channel, packet_size), "float32") == 0) {
        disturb_symbols(air, place);
    } else {
        return jscc_channel_apply_raw(air->data, air->size, channel, place->seed, error);
    }
    return JSCC_OK;
}

/* The receiver is told nothing, not even the format. */
static jscc_status cross_air(const jscc_settings *settings, const sweep_place *place,
                             const jscc_file *sent, jscc_file **received, jscc_error *error)
{
    jscc_air_options *options = jscc_air_options_new();
    if (options == NULL) {
        cli_explain(error, "out of memory");
        return JSCC_ERROR_MEMORY;
    }
    uint32_t packet_size = jscc_file_info(sent)->packet_size;
    cli_bytes air = {0};
    jscc_status status = jscc_air_options_set(
        options, "format", air_format(place->point.channel.text, packet_size), error);
    if (status == JSCC_OK) {
        status = jscc_transmit_bytes(sent, options, settings, &air.data, &air.size, error);
    }
    if (status == JSCC_OK) {
        status = disturb_air(&air, packet_size, place, error);
    }
    if (status == JSCC_OK) {
        status = jscc_receive_bytes(air.data, air.size, NULL, settings, received, error);
    }
    jscc_free(air.data);
    jscc_air_options_free(options);
    return status;
}

jscc_status sweep_link_cross(const sweep_plan *plan, const sweep_place *place,
                             const jscc_file *sent, jscc_file **received, jscc_error *error)
{
    const jscc_settings *settings = plan->call->settings;
    if (plan->route == SWEEP_AIR) {
        return cross_air(settings, place, sent, received, error);
    }

    const char *channel = place->point.channel.text;
    cli_bytes file = {0};
    jscc_status status = jscc_file_write(sent, &file.data, &file.size, error);
    if (status == JSCC_OK && plan->route == SWEEP_RAW) {
        status = jscc_channel_apply_raw(file.data, file.size, channel, place->seed, error);
    }
    if (status == JSCC_OK) {
        status = jscc_file_read(file.data, file.size, settings, received, error);
    }
    if (status == JSCC_OK && plan->route == SWEEP_CODEWORDS) {
        status = jscc_channel_apply(*received, channel, place->seed, error);
    }
    jscc_free(file.data);
    return status;
}
