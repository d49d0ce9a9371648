#include "format/base/tiff_directory.h"
#include "imageio/source/metadata.h"
#include "tools/base/input.h"
#include "tools/base/output.h"
#include "tools/base/pictures.h"
#include "tools/commands/commands.h"

#include <math.h>
#include <string.h>
#include <strings.h>

static const cli_option options[] = {
    {"format", "F",
     "bits, unpacked, int8, int16, float32, float64, packets, kiss, hex or base64; or wav: "
     "sound for a voice radio, as for any output that ends in .wav",
     CLI_AIR, 0},
    {"packet-size", "BYTES", "32 to 4096, of which 10 are framing", CLI_AIR, 0},
    {"id", "N", "the picture's number, 0 to 255", CLI_AIR, 0},
    {"order", "ORDER", "spread (the default), or progressive: most important first", CLI_AIR, 0},
    {"extra", "X", "append a top-up of X times the planned length, such as 0.5", CLI_AIR, 0},
    {"resume", "X", "send only the top-up, and skip the X of it that was sent before", CLI_AIR, 0},
    {"packets", "N..M", "only these packets, from 0; those past the plan are top-up", CLI_AIR, 0},
    {"callsign", "CALL", "put an AX.25 header from this station before each packet", CLI_AIR, 0},
    {"sample-rate", "N", "of sound, from 8000 up (default: 48000)", CLI_AIR, 0},
    {"lead-in", "SECONDS", "begin with a sound that opens a voice-operated switch", CLI_AIR, 0},
    {"morse", NULL, "end the sound with the sender's name in Morse code", CLI_AIR, 0},
    {"format-version", "N", "send nothing that needs a later format than this", CLI_SETTING, 0},
    {0}};

/* The output is opened for the first bytes, so that a refusal leaves a pipe or device untouched. */
typedef struct destination {
    const char *path;
    bool is_binary, is_refused;
    cli_output *output;
    jscc_error error;
} destination;

static bool write_piece(void *user, const uint8_t *bytes, size_t size)
{
    destination *to = user;
    if (to->output == NULL) {
        to->output = cli_output_open(to->path, to->is_binary, &to->error);
        to->is_refused = to->output == NULL;
    }
    return !to->is_refused && cli_output_write(to->output, bytes, size);
}

static bool contains(const jscc_metadata *item, const char *text, size_t length)
{
    for (size_t at = 0; at + length <= item->size; at++) {
        if (memcmp(item->bytes + at, text, length) == 0) {
            return true;
        }
    }
    return false;
}

/* NULL if the picture has no such item, or if it goes on the air. */
static const jscc_metadata *find_unsent(const jscc_file *file, const char *name)
{
    return jscc_transmits_metadata(file, name)
               ? NULL
               : jscc_picture_find_metadata(jscc_file_info(file)->picture, name);
}

/* A TIFF has that in a tag, or in the description that ImageJ writes. */
static bool has_unsent_calibration(const jscc_file *file)
{
    enum { GREY_RESPONSE = 291, TRANSFER_FUNCTION = 301, GEL_SCALE = 33446, NITS = 37439 };
    static const uint16_t calibrations[] = {GREY_RESPONSE, TRANSFER_FUNCTION, GEL_SCALE, NITS};
    const jscc_metadata *tags = find_unsent(file, ITEM_TIFF_TAGS);
    tiff_bytes bytes;
    tiff_directory directory = {.count = 0};
    if (tags != NULL) {
        tiff_read_first_directory(tags->bytes, tags->size, &bytes, &directory);
    }
    for (size_t i = 0; i < sizeof calibrations / sizeof *calibrations; i++) {
        if (tiff_directory_find(&directory, calibrations[i]) != NULL) {
            return true;
        }
    }
    const jscc_metadata *comment = find_unsent(file, ITEM_COMMENT);
    return comment != NULL && contains(comment, "ImageJ=", 7) && contains(comment, "\ncf=", 4);
}

/* A receiver shows untagged samples as sRGB. A profile names itself in ASCII or in UTF-16. */
static void warn_of_lost_meaning(const char *path, const jscc_file *file)
{
    const jscc_picture *picture = jscc_file_info(file)->picture;
    source_losses lost = {0};
    const jscc_metadata *icc = find_unsent(file, ITEM_ICC);
    if (icc != NULL && !contains(icc, "sRGB", 4) && !contains(icc, "s\0R\0G\0B", 7)) {
        source_lose(&lost, LOSS_OMITTED, "its colour profile");
    }
    if (has_unsent_calibration(file)) {
        source_lose(&lost, LOSS_OMITTED, "the calibration of its values");
    }
    source_resolution resolution;
    if (source_get_resolution(picture, &resolution) &&
        fabs(resolution.pixels[0] / resolution.pixels[1] - 1) > 0.01 &&
        !jscc_transmits_metadata(file, ITEM_RESOLUTION)) {
        source_lose(&lost, LOSS_OMITTED, "the shape of its pixels");
    }
    for (const role_item *item = role_items; item < role_items + ROLE_ITEM_COUNT; item++) {
        const unsigned roles =
            jscc_transmits_metadata(file, item->name) ? 0 : roles_in(picture, item);
        if ((roles & ROLE_MEANING) &&
            (item->meaning_name == NULL || !jscc_transmits_metadata(file, item->meaning_name))) {
            source_lose(&lost, LOSS_OMITTED, "what '%s' says of its values", item->name);
        }
        if (roles & ROLE_PLACE) {
            source_lose(&lost, LOSS_OMITTED, SOURCE_PLACE);
        }
    }
    if (lost.lists[LOSS_OMITTED][0] != '\0') {
        cli_warn(path, "this stays off the air unless it is encoded with --air-metadata: %s",
                 lost.lists[LOSS_OMITTED]);
    }
}

/* A failure to write shows in `to`. */
static cli_exit send_file(const cli_call *call, const char *input, const jscc_file *file,
                          destination *to)
{
    jscc_error error;
    const jscc_status status =
        jscc_transmit(file, call->air, call->settings, write_piece, to, &error);
    if (status != JSCC_OK && status != JSCC_ERROR_CANCELLED) {
        return status == JSCC_ERROR_ARGUMENT ? cli_usage_error("--%s", error.message)
                                             : cli_fail(input, "%s", error.message);
    }
    if (status == JSCC_OK) {
        warn_of_lost_meaning(input, file);
    }
    return to->is_refused ? cli_fail(to->path, "%s", to->error.message) : CLI_OK;
}

static bool has_any(const cli_call *call, const char *names)
{
    for (size_t i = 0; i < call->given_count; i++) {
        if (word_is_among(call->given[i].option->name, names)) {
            return true;
        }
    }
    return false;
}

/* Adds what sound implies to the settings, and says how large a picture may stay. */
static bool plan_for_sound(const cli_call *call, cli_picture_request *request, jscc_error *error)
{
    /* 640x480 in 64 seconds, but never less than analog SSTV has. */
    enum { PIXELS_A_SECOND = 4800, LEAST_PIXELS = 320 * 240 };
    double seconds = 0;
    const bool ok =
        (has_any(call, "quality rate size seconds psnr step lossless") ||
         jscc_settings_set(call->settings, "seconds", "36", error) == JSCC_OK) &&
        (has_any(call, "channel") ||
         jscc_settings_set(call->settings, "channel", "voice:0", error) == JSCC_OK) &&
        jscc_settings_check(call->settings, error) == JSCC_OK &&
        jscc_settings_get_number(call->settings, JSCC_SETTING_SECONDS, &seconds, error) == JSCC_OK;
    if (seconds > 0 && !cli_flag(call, "fit")) {
        request->most_pixels = fmax(PIXELS_A_SECOND * seconds, LEAST_PIXELS);
    }
    return ok;
}

static cli_exit encode_for_sound(const cli_call *call, const buffer *bytes, jscc_file **file)
{
    const char *input = call->operands[0];
    cli_picture_request request;
    SCOPED_PICTURE *picture = NULL;
    jscc_error error;
    if (!cli_request_pictures(call, &request)) {
        return CLI_USAGE;
    }
    if (!plan_for_sound(call, &request, &error)) {
        return cli_usage_error("%s", error.message);
    }
    if (!cli_take_picture(input, bytes, &request, &picture, &error)) {
        return cli_fail(input, "%s", error.message);
    }
    cli_progress_begin(input);
    const jscc_status status = jscc_encode(picture, call->settings, file, &error);
    cli_progress_end();
    if (status == JSCC_ERROR_ARGUMENT) {
        return cli_usage_error("%s", error.message);
    }
    return status == JSCC_OK ? CLI_OK : cli_fail(input, "%s", error.message);
}

static cli_exit read_or_encode(const cli_call *call, const char *input, bool is_sound,
                               jscc_file **file)
{
    SCOPED_BUFFER bytes = {0};
    jscc_error error;
    if (!cli_read_bytes(input, &bytes, &error)) {
        return cli_fail(input, "%s", error.message);
    }
    const jscc_status status =
        jscc_file_read(bytes.bytes, bytes.size, call->settings, file, &error);
    if (status == JSCC_ERROR_NOT_JSCC && is_sound) {
        return encode_for_sound(call, &bytes, file);
    }
    if (status == JSCC_ERROR_NOT_JSCC && cli_is_named_as_picture(input)) {
        return cli_fail(input, "a picture goes straight only to a .wav file; encode it first");
    }
    if (status != JSCC_OK) {
        return cli_fail(input, "%s", error.message);
    }
    const char *unused = cli_first_given(call, cli_encoder_options);
    return unused != NULL ? cli_usage_error("--%s is for a picture, and '%s' is encoded already",
                                            unused, input)
                          : CLI_OK;
}

/* Each file after the first gets the next id, if the first was given one. */
static cli_exit send_all(const cli_call *call, bool is_sound, destination *to)
{
    uint64_t id = 0;
    cli_exit result = cli_integer(call, "id", 0, UINT8_MAX, &id) ? CLI_OK : CLI_USAGE;
    for (size_t i = 0; result == CLI_OK && i + 1 < call->operand_count; i++) {
        if (cli_flag(call, "id")) {
            (void)jscc_air_options_set(call->air, "id", cli_format("%u", (uint8_t)(id + i)).text,
                                       NULL);
        }
        SCOPED_FILE *file = NULL;
        result = read_or_encode(call, call->operands[i], is_sound, &file);
        if (result == CLI_OK) {
            result = send_file(call, call->operands[i], file, to);
        }
    }
    return result;
}

static bool holds_picture(const char *path)
{
    SCOPED_BUFFER bytes = {0};
    return system_is_regular(path) && cli_read_bytes(path, &bytes, &(jscc_error){""}) &&
           jscc_has_signature(bytes.bytes, bytes.size);
}

static cli_exit run(const cli_call *call)
{
    const char *format = cli_value(call, "format");
    destination to = {.path = call->operands[call->operand_count - 1],
                      .is_binary = format == NULL || !word_is_among(format, "hex base64")};
    const char *extension = cli_extension(to.path);
    const bool is_sound = format != NULL ? strcmp(format, "wav") == 0
                                         : extension != NULL && strcasecmp(extension, "wav") == 0;
    jscc_error error;
    if (is_sound && jscc_air_options_set(call->air, "format", "wav", &error) != JSCC_OK) {
        return cli_usage_error("--%s", error.message);
    }
    if (call->operand_count > 2 && is_sound) {
        return cli_usage_error("a WAV file takes one picture; send each to a file of its own");
    }
    /* As after 'jscc transmit *.jscc'. */
    if (extension != NULL && strcasecmp(extension, "jscc") == 0 && holds_picture(to.path)) {
        return cli_fail(to.path, "the last name is the output, and must not be a .jscc file");
    }
    const cli_exit result = send_all(call, is_sound, &to);
    if (result != CLI_OK) {
        cli_output_discard(to.output);
        return result;
    }
    return cli_output_commit(to.output, &error) ? CLI_OK : cli_fail(to.path, "%s", error.message);
}

const cli_command cli_transmit_command = {
    .name = "transmit",
    .summary = "Write the air form of a file: a stream, packets or sound.",
    .forms = {"[options] IN.jscc... OUT", "[options] PICTURE OUT.wav"},
    .tables = {options, cli_encoder_options},
    .min_operands = 2,
    .max_operands = SIZE_MAX,
    .ends_in_output = true,
    .run = run,
};
