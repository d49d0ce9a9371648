/* Writes the first inputs of each fuzz target into a folder of its name, in the current folder. */
#include "codec/base/random.h"
#include "format/file/file.h"
#include "radio/link/wav.h"
#include "tests/format/round_trip.h"
#include "tests/fuzz/fuzz.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static void save(const char *target, const void *lead, size_t lead_size, const void *bytes,
                 size_t size)
{
    static int number;
    char path[64];
    (void)mkdir(target, 0777);
    (void)snprintf(path, sizeof path, "%s/seed-%d", target, number++);
    FILE *output = fopen(path, "wb");
    sample_insist(output != NULL && fwrite(lead, 1, lead_size, output) == lead_size &&
                      fwrite(bytes, 1, size, output) == size && fclose(output) == 0,
                  path);
}

static void save_container(const jscc_file *file)
{
    uint8_t *bytes;
    size_t size;
    jscc_error error;
    sample_require(jscc_file_write(file, &bytes, &size, &error), &error);
    save("container", "\1", 1, bytes, size);
    save("container", "\0", 1, bytes, size * 2 / 3);
    sample_require(jscc_channel_apply_raw(bytes, size, "bsc:0.03", 1, &error), &error);
    save("container", "\0", 1, bytes, size);
    jscc_free(bytes);
}

static void save_xml(const jscc_file *file)
{
    char *xml;
    jscc_error error;
    sample_require(jscc_file_xml(file, &xml, &error), &error);
    save("xml", "", 0, xml, strlen(xml));
    jscc_free(xml);
}

static void save_decoder(const jscc_file *file)
{
    const reception *heard = file->receptions[0];
    buffer input = {0};
    buffer_append_number(&input, heard->spans[0].soft != NULL, 1);
    buffer_append_number(&input, file->packed_size, 2);
    buffer_append(&input, file->packed, file->packed_size);
    for (size_t i = 0; i < heard->span_count; i++) {
        buffer_append(&input, span_bytes(&heard->spans[i]), span_size(&heard->spans[i]));
    }
    save("decoder", "", 0, input.bytes, input.size);
    buffer_release(&input);
}

/* Only if the target takes all of it. It has to reach the decoder. */
static void save_capture(const char *target, uint8_t format, const uint8_t *bytes, size_t size)
{
    const bool is_stream = strcmp(target, "stream") == 0;
    const size_t count = is_stream ? FUZZ_STREAM_FORMATS : FUZZ_PACKET_FORMATS;
    if (size > FUZZ_MOST_BYTES) {
        return;
    }
    buffer input = {0};
    buffer_append(&input, (const uint8_t[]){format, format < count ? 200 : 3}, 2);
    buffer_append(&input, bytes, size);
    sample_insist(fuzz_receive(fuzz_formats + (is_stream ? 0 : FUZZ_STREAM_FORMATS), count,
                               (byte_cursor){input.bytes, input.size, false}),
                  "a seed gives a picture");
    save(target, "", 0, input.bytes, input.size);
    buffer_release(&input);
}

/* Lines of hexadecimal as CSV, as JSON and as a dump, each also in UTF-16. */
static void save_logs(const char *target, uint8_t format, const uint8_t *lines, size_t size)
{
    static const struct {
        const char *before, *between, *after;
    } styles[] = {{"2026-03-04 10:00:00.5+01:00;\"", "", "\";7,5;\"Col \"\"\xC9t\xE9\"\r\n"},
                  {"{\"station\": \"\\u00e9\xC3\xA9\\ud83d\\ude00\", \"frame\": \"", "", "\"},"},
                  {"0000: ", " ", " |\33[1m..\33[0m|\n"}};
    for (size_t style = 0; style < sizeof styles / sizeof *styles; style++) {
        buffer text = {0};
        buffer wide = {0};
        for (size_t at = 0; at < size; at += lines[at] == '\n' ? 1 : 2) {
            const char *before = at == 0 || lines[at - 1] == '\n' ? styles[style].before : "";
            const char *after = lines[at] == '\n' ? styles[style].after : styles[style].between;
            buffer_append(&text, before, strlen(before));
            buffer_append(&text, lines + at, lines[at] == '\n' ? 0 : 2);
            buffer_append(&text, after, strlen(after));
        }
        for (size_t at = 0; at < text.size; at++) {
            buffer_append_number(&wide, text.bytes[at], 2);
        }
        save_capture(target, format, text.bytes, text.size);
        save_capture(target, format, wide.bytes, wide.size);
        buffer_release(&text);
        buffer_release(&wide);
    }
}

static void save_captures(const jscc_file *file, const char *target, const char *const *formats,
                          uint8_t count)
{
    jscc_air_options *options = jscc_air_options_new();
    for (uint8_t format = 0; format < count; format++) {
        uint8_t *bytes;
        size_t size;
        jscc_error error;
        const char *order = format % 2 == 0 ? "spread" : "progressive";
        sample_require(jscc_air_options_set(options, "order", order, &error), &error);
        sample_require(jscc_air_options_set(options, "format", formats[format], &error), &error);
        sample_require(jscc_transmit_bytes(file, options, NULL, &bytes, &size, &error), &error);
        save_capture(target, format, bytes, size);
        save_capture(target, count, bytes, size);
        if (strcmp(formats[format], "hex") == 0) {
            save_logs(target, format, bytes, size);
        } else if (format == 0) {
            /* A byte is lost, and some bits are wrong. */
            memmove(bytes + size / 2, bytes + size / 2 + 1, size - size / 2 - 1);
            sample_require(jscc_channel_apply_raw(bytes, size, "bsc:0.002", 1, &error), &error);
            save_capture(target, format, bytes, size - 1);
        }
        jscc_free(bytes);
    }
    jscc_air_options_free(options);
}

static bool save_scrap(void *user, const uint8_t *bytes, size_t size)
{
    *(bool *)user = true;
    save("scrap", "", 0, bytes, size - FUZZ_SCRAP_CRC_SIZE);
    return true;
}

static bool refuse_picture(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    (void)user;
    (void)arrival;
    jscc_file_free(file);
    return false;
}

/* A receiver that may not take the picture keeps all of it as a scrap. */
static void save_scraps(const jscc_file *file)
{
    enum { RATE = 48000 };
    jscc_settings *settings = sample_settings("max-pixels=1");
    jscc_receiver *receiver;
    jscc_error error;
    bool is_saved = false;
    float *samples = NULL;
    uint8_t *bytes = NULL;
    size_t size;
    sample_require(jscc_receiver_new(settings, refuse_picture, NULL, &receiver, &error), &error);
    jscc_receiver_keep_scraps(receiver, save_scrap, &is_saved);
    if (header_has_residual(&file->header)) {
        sample_require(jscc_transmit_sound(file, NULL, NULL, &samples, &size, &error), &error);
        sample_require(jscc_receiver_push_sound(receiver, samples, size, RATE, &error), &error);
    } else {
        sample_require(jscc_transmit_bytes(file, NULL, NULL, &bytes, &size, &error), &error);
        sample_require(jscc_receiver_push(receiver, bytes, size, &error), &error);
    }
    sample_require(jscc_receiver_finish(receiver, &error), &error);
    sample_insist(is_saved, "a refused picture gives a scrap");
    jscc_free(samples);
    jscc_free(bytes);
    jscc_receiver_free(receiver);
    jscc_settings_free(settings);
}

static void save_picture(uint32_t side, uint32_t components, uint32_t depth, const char *words)
{
    jscc_picture *picture = sample_picture(side + 1, side, components, depth, side);
    jscc_settings *settings = sample_settings(words);
    jscc_file *file;
    jscc_error error;
    sample_require(jscc_picture_set_metadata(picture, "comment", "seed", 4, &error), &error);
    sample_require(jscc_encode(picture, settings, &file, &error), &error);
    save_xml(file);
    save_scraps(file);
    if (file->header.packet_size != 0) {
        save_captures(file, "packets", fuzz_formats + FUZZ_STREAM_FORMATS, FUZZ_PACKET_FORMATS);
    } else if (side < 10) {
        save_captures(file, "stream", fuzz_formats, FUZZ_STREAM_FORMATS);
    }
    for (int noisy = 0; noisy < 2; noisy++) {
        save_container(file);
        save_decoder(file);
        sample_require(jscc_channel_apply(file, "awgn:3", 1, &error), &error);
    }
    jscc_file_free(file);
    jscc_settings_free(settings);
    jscc_picture_free(picture);
}

/* Two files in a row, with a chunk between them. */
static void save_wav(wav_format format)
{
    enum { SOUND_SIZE = 48 };
    buffer input = {0};
    for (int file = 0; file < 2; file++) {
        uint8_t header[WAV_HEADER_SIZE];
        wav_write_header(format, file == 0 ? SOUND_SIZE : WAV_UNKNOWN_SIZE, header);
        buffer_append(&input, header, sizeof header);
        for (uint64_t i = 0; i < SOUND_SIZE; i++) {
            buffer_append_number(&input, random_mix(i), 1);
        }
        buffer_append(&input, "LIST\4\0\0\0INFO", 12);
    }
    save("wav", "\7", 1, input.bytes, input.size);
    buffer_release(&input);
}

int main(void)
{
    save_wav((wav_format){8000, 1, 1, false});
    save_wav((wav_format){44100, 2, 3, false});
    save_wav((wav_format){48000, 2, 4, true});
    save_picture(8, 1, 8, "quality=60");
    save_picture(9, 1, 8, "size=1000");
    save_picture(32, 3, 8, "quality=50 air-metadata");
    save_picture(12, 3, 8, "quality=70 packet-size=48 channel=erasure:0.2");
    save_picture(3, 4, 16, "lossless channel=clean worst=same");
    save_picture(14, 3, 8, "step=40 channel=voice:6");
    save_picture(11, 2, 16, "step=9000 channel=awgn:0 residual=0.5");
    save_picture(16, 1, 8, "profile=fresia-caire step=16");
    for (uint64_t seed = 0; seed < 24; seed++) {
        uint64_t random = seed;
        const uint64_t choices[] = {random_next(&random), random_next(&random)};
        _Static_assert(sizeof choices == ROUND_TRIP_CHOICES, "no samples follow");
        save("encoder", "", 0, choices, sizeof choices);
    }
    return 0;
}
