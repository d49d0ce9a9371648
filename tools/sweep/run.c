#include "tools/sweep/sweep.h"

#include "codec/base/random.h"
#include "imageio/source/samples.h"
#include "radio/link/wav.h"
#include "tools/sound/recording.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double uniform(uint64_t *state)
{
    return (double)(random_next(state) >> 11) * 0x1p-53;
}

static double gaussian(uint64_t *state)
{
    const double radius = sqrt(-2 * log(1 - uniform(state)));
    return radius * cos(2 * M_PI * uniform(state));
}

/* Loses exactly that share of the packets, so that trials differ only in which. */
static void lose_packets(buffer *air, size_t packet_size, double share, uint64_t state)
{
    const size_t count = air->size / packet_size;
    double to_lose = round(share * (double)count);
    air->size = 0;
    for (size_t i = 0; i < count; i++) {
        if (uniform(&state) * (double)(count - i) < to_lose) {
            to_lose--;
        } else {
            memmove(air->bytes + air->size, air->bytes + i * packet_size, packet_size);
            air->size += packet_size;
        }
    }
}

static void disturb_symbols(float *symbols, size_t count, jscc_channel channel, uint64_t state)
{
    const double deviation = sqrt(0.5 / pow(10, channel.value / 10));
    for (float *symbol = symbols; symbol < symbols + count; symbol++) {
        if (channel.kind == JSCC_CHANNEL_ERASURE) {
            *symbol = uniform(&state) < channel.value ? 0 : *symbol;
        } else {
            *symbol = copysignf(1, *symbol) + (float)(deviation * gaussian(&state));
        }
    }
}

static const char *air_format(const sweep_place *place, uint32_t packet_size)
{
    const jscc_channel_kind kind = sweep_channel_of(place->point.channel.text).kind;
    if (packet_size) {
        return "packets";
    }
    return kind == JSCC_CHANNEL_AWGN || kind == JSCC_CHANNEL_ERASURE ? "float32" : "bits";
}

static jscc_status disturb_air(buffer *air, uint32_t packet_size, const sweep_place *place,
                               jscc_error *error)
{
    const char *spec = place->point.channel.text;
    const jscc_channel channel = sweep_channel_of(spec);
    if (packet_size && channel.kind == JSCC_CHANNEL_ERASURE) {
        lose_packets(air, packet_size, channel.value, place->seed);
    } else if (strcmp(air_format(place, packet_size), "float32") == 0) {
        disturb_symbols((void *)air->bytes, air->size / sizeof(float), channel, place->seed);
    } else {
        return jscc_channel_apply_raw(air->bytes, air->size, spec, place->seed, error);
    }
    return JSCC_OK;
}

static jscc_air_options *options_with(const char *name, const char *value)
{
    jscc_air_options *options = cli_needed(jscc_air_options_new());
    (void)jscc_air_options_set(options, name, value, NULL);
    return options;
}

/* The receiver is told nothing, not even the format. */
static jscc_status cross_air(const jscc_settings *settings, const sweep_place *place,
                             const jscc_file *sent, jscc_file **received, jscc_error *error)
{
    const uint32_t packet_size = jscc_file_info(sent)->packet_size;
    jscc_air_options *options = options_with("format", air_format(place, packet_size));
    SCOPED_BUFFER air = {0};
    jscc_status status = jscc_transmit_bytes(sent, options, settings, &air.bytes, &air.size, error);
    jscc_air_options_free(options);
    if (status == JSCC_OK) {
        status = disturb_air(&air, packet_size, place, error);
    }
    return status == JSCC_OK
               ? jscc_receive_bytes(air.bytes, air.size, NULL, settings, received, error)
               : status;
}

static jscc_status cross_as_sound(const jscc_settings *settings, const char *spec, uint64_t seed,
                                  const jscc_file *sent, jscc_file **received, jscc_error *error)
{
    static const wav_format format = {8000, 1, sizeof(float), .is_float = true};
    jscc_air_options *options = options_with("sample-rate", "8000");
    SCOPED float *samples = NULL;
    size_t count = 0;
    jscc_status status = jscc_transmit_sound(sent, options, settings, &samples, &count, error);
    if (status == JSCC_OK) {
        status = jscc_channel_apply_sound(samples, count, format.rate, spec, seed, error);
    }
    if (status == JSCC_OK) {
        const size_t size = wav_write_samples(format, samples, count, (uint8_t *)samples);
        (void)jscc_air_options_set(options, "format", "float32", NULL);
        status = jscc_receive_bytes(samples, size, options, settings, received, error);
    }
    jscc_air_options_free(options);
    return status;
}

/* What a receiver has of `sent` after it crossed the place's channel by the plan's route. */
static jscc_status cross_link(const sweep_plan *plan, const sweep_place *place,
                              const jscc_file *sent, jscc_file **received, jscc_error *error)
{
    const jscc_settings *settings = plan->call->settings;
    const cli_phrase faded = cli_with_fading(plan->call, place->point.channel.text);
    const char *channel = faded.text;
    if (plan->route == SWEEP_AIR) {
        return sweep_channel_of(place->point.channel.text).kind == JSCC_CHANNEL_VOICE
                   ? cross_as_sound(settings, channel, place->seed, sent, received, error)
                   : cross_air(settings, place, sent, received, error);
    }

    SCOPED_BUFFER file = {0};
    jscc_status status = jscc_file_write(sent, &file.bytes, &file.size, error);
    if (status == JSCC_OK && plan->route == SWEEP_RAW) {
        status = jscc_channel_apply_raw(file.bytes, file.size, channel, place->seed, error);
    }
    if (status == JSCC_OK) {
        status = jscc_file_read(file.bytes, file.size, settings, received, error);
    }
    if (status == JSCC_OK && plan->route == SWEEP_CODEWORDS) {
        status = jscc_channel_apply(*received, channel, place->seed, error);
    }
    return status;
}

/* What adjacent trials share. */
typedef struct bench {
    const sweep_plan *plan;
    sweep_sheet *sheet;
    sweep_place place;
    jscc_picture *original;
    const char *name;
    jscc_file *sent;
    bool has_tried_undamaged;
    jscc_picture *undamaged; /* NULL where that decode is not complete */
    jscc_error error;
} bench;

static void forget_encoding(bench *at)
{
    jscc_file_free(at->sent);
    jscc_picture_free(at->undamaged);
    at->sent = NULL;
    at->undamaged = NULL;
    at->has_tried_undamaged = false;
}

static bool move_to(bench *at, const sweep_place *place, const jscc_settings *settings,
                    sweep_results *results)
{
    bool is_new_picture = at->original == NULL || place->picture != at->place.picture;
    bool is_new_encoding = is_new_picture || place->encoding != at->place.encoding;
    at->place = *place;
    if (is_new_encoding) {
        forget_encoding(at);
    }
    if (is_new_picture) {
        const char *path = at->plan->call->operands[place->picture];
        jscc_picture_free(at->original);
        if (!cli_read_picture(path, &at->plan->request, &at->original, &at->error)) {
            return false;
        }
        at->name = sweep_results_name(results, path);
    }
    return !is_new_encoding ||
           jscc_encode(at->original, settings, &at->sent, &at->error) == JSCC_OK;
}

static bool judge_complete(bench *at, const jscc_settings *settings, const jscc_picture *decoded,
                           sweep_trial *trial)
{
    /* With a residual, no two decodes are the same. */
    if (!at->has_tried_undamaged && jscc_file_info(at->sent)->residual == 0) {
        SCOPED_REPORT *report = NULL;
        if (jscc_decode(at->sent, settings, &at->undamaged, &report, &at->error) != JSCC_OK) {
            return false;
        }
        if (!report->complete) {
            jscc_picture_free(at->undamaged);
            at->undamaged = NULL;
        }
        at->has_tried_undamaged = true;
    }
    bool differs = at->undamaged != NULL && memcmp(at->undamaged->samples, decoded->samples,
                                                   jscc_picture_size(decoded)) != 0;
    trial->outcome = differs ? SWEEP_WRONG : SWEEP_COMPLETE;
    return true;
}

static bool make_flat_grey(bench *at, const jscc_settings *settings, jscc_picture **grey)
{
    const jscc_picture *like = at->original;
    if (!source_new_picture(like->width, like->height, like, settings, grey, &at->error)) {
        return false;
    }
    for (size_t i = 0; i < source_sample_count(like); i++) {
        source_set_sample(*grey, i, source_peak(like) / 2 + 1);
    }
    return true;
}

static double rounded(double value, double unit)
{
    return round(value * unit) / unit;
}

/* Leaves the picture that the receiver would show in `decoded`. */
static bool receive(bench *at, const jscc_settings *settings, jscc_picture **decoded,
                    sweep_trial *trial)
{
    SCOPED_FILE *received = NULL;
    SCOPED_REPORT *report = NULL;
    jscc_status status = cross_link(at->plan, &at->place, at->sent, &received, &at->error);
    if (status == JSCC_OK &&
        strcmp(jscc_file_info(received)->identity, jscc_file_info(at->sent)->identity) != 0) {
        status = JSCC_ERROR_MISMATCH;
    }
    if (status == JSCC_OK) {
        status = jscc_decode(received, settings, decoded, &report, &at->error);
    }
    if (status == JSCC_ERROR_MEMORY || status == JSCC_ERROR_ARGUMENT) {
        return false;
    }
    if (status != JSCC_OK) {
        trial->outcome = SWEEP_FAILED;
        return make_flat_grey(at, settings, decoded);
    }
    trial->outcome = SWEEP_DEGRADED;
    trial->layers_ok = report->layers_ok;
    trial->expected_psnr = rounded(report->expected_psnr, 1e4);
    return !report->complete || judge_complete(at, settings, *decoded, trial);
}

static bool measure(bench *at, const jscc_settings *settings, sweep_trial *trial)
{
    const jscc_info *info = jscc_file_info(at->sent);
    trial->pixels = source_pixel_count(at->original);
    trial->air_bits = info->air_bits;
    trial->source_bits = info->source_bits;
    trial->layers_total = info->layer_count;

    SCOPED_PICTURE *decoded = NULL;
    bool ok = receive(at, settings, &decoded, trial) &&
              jscc_compare(at->original, decoded, &trial->psnr,
                           at->plan->wants_ssim ? &trial->ssim : NULL, &at->error) == JSCC_OK;
    trial->psnr = rounded(trial->psnr, 1e4);
    trial->ssim = rounded(trial->ssim, 1e6);
    if (ok && at->sheet != NULL && at->place.repetition == 0) {
        ok = sweep_sheet_add(at->sheet, at->place.picture, trial, decoded, &at->error);
    }
    return ok;
}

static bool run_trial(bench *at, const sweep_place *place, uint64_t index, sweep_results *results)
{
    SCOPED_SETTINGS *settings = cli_needed(jscc_settings_copy(at->plan->call->settings));
    if (!sweep_point_apply(&place->point, settings, &at->error) ||
        !move_to(at, place, settings, results)) {
        return false;
    }
    sweep_trial *trial = &results->trials[results->count++];
    *trial = (sweep_trial){.index = index,
                           .point_index = place->point_index,
                           .point = place->point,
                           .picture = at->name,
                           .seed = place->seed,
                           .expected_psnr = NAN,
                           .ssim = NAN};
    return measure(at, settings, trial);
}

cli_exit sweep_run(const sweep_plan *plan, sweep_sheet *sheet, sweep_results *results)
{
    const cli_call *call = plan->call;
    const size_t count = (size_t)(plan->end - plan->first);
    *results = (sweep_results){.fingerprint = sweep_plan_fingerprint(plan),
                               .total = plan->total,
                               .trials = cli_needed(calloc(count + 1, sizeof *results->trials))};

    bench at = {.plan = plan, .sheet = sheet};
    cli_exit result = CLI_OK;
    jscc_settings_set_progress(call->settings, NULL, NULL);
    cli_progress_begin("sweep");
    for (uint64_t index = plan->first; index < plan->end && result == CLI_OK; index++) {
        cli_progress_update(NULL, (double)(index - plan->first) / (double)count);
        sweep_place place = sweep_plan_place(plan, index);
        if (!run_trial(&at, &place, index, results)) {
            result = cli_fail(call->operands[place.picture], "%s", at.error.message);
        }
    }
    cli_progress_end();
    forget_encoding(&at);
    jscc_picture_free(at.original);
    return result;
}
