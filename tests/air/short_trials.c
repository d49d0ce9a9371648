/* Counts the short transmissions that give no picture. Its arguments are the number of trials of
 * each kind, and PNM pictures, which take turns. */
#include "format/jscc.h"
#include "tests/support/must.h"
#include "tests/support/pnm.h"
#include "tests/support/uniform.h"

#include <math.h>
#include <string.h>

enum { PACKET_SIZE = 200, KINDS = 4 };

static const struct {
    const char *name, *order;
    double loss;
    size_t missed;
} kinds[KINDS] = {{"spread, 45% lost", "spread", 0.45, 0},
                  {"progressive, 25% lost", "progressive", 0.25, 0},
                  {"progressive, the first four missed", "progressive", 0, 4},
                  {"progressive, 45% lost", "progressive", 0.45, 0}};

static const char *const plan[][2] = {{"size", "8000"},
                                      {"packet-size", "200"},
                                      {"channel", "erasure:0.1"},
                                      {"worst", "erasure:0.45"}};

static jscc_error error;

typedef struct capture {
    uint8_t *bytes;
    size_t size;
} capture;

static void require(jscc_status status)
{
    must(status == JSCC_OK, "failed:", error.message);
}

static capture send(const jscc_file *file, const char *order)
{
    jscc_air_options *options = jscc_air_options_new();
    capture sent = {0};
    require(jscc_air_options_set(options, "order", order, &error));
    require(jscc_transmit_bytes(file, options, NULL, &sent.bytes, &sent.size, &error));
    jscc_air_options_free(options);
    return sent;
}

/* NULL for no picture. */
static jscc_file *receive(const uint8_t *bytes, size_t size)
{
    jscc_file *file;
    (void)jscc_receive_bytes(bytes, size, NULL, NULL, &file, &error);
    return file;
}

static bool is_lost(const capture *sent, size_t kind, uint64_t *random)
{
    capture heard = {must_allocate(sent->size, 1), 0};
    for (size_t at = kinds[kind].missed * PACKET_SIZE; at < sent->size; at += PACKET_SIZE) {
        memcpy(heard.bytes + heard.size, sent->bytes + at, PACKET_SIZE);
        heard.size += uniform(random) >= kinds[kind].loss ? PACKET_SIZE : 0;
    }
    jscc_file *file = receive(heard.bytes, heard.size);
    const bool has_none = file == NULL;
    jscc_file_free(file);
    free(heard.bytes);
    return has_none;
}

/* 0 for no picture. */
static double psnr_of(const uint8_t *bytes, size_t size, const jscc_picture *original)
{
    jscc_file *file = receive(bytes, size);
    jscc_picture *picture = NULL;
    double psnr = 0;
    if (file != NULL) {
        require(jscc_decode(file, NULL, &picture, NULL, &error));
        require(jscc_compare(original, picture, &psnr, NULL, &error));
    }
    jscc_picture_free(picture);
    jscc_file_free(file);
    return psnr;
}

int main(int count, char **arguments)
{
    const long trials = count > 2 ? strtol(arguments[1], NULL, 10) : 0;
    must(trials > 0, "usage:", "short_trials TRIALS PICTURE...");
    jscc_settings *settings = jscc_settings_new();
    for (size_t i = 0; i < sizeof plan / sizeof *plan; i++) {
        require(jscc_settings_set(settings, plan[i][0], plan[i][1], &error));
    }
    const int pictures = count - 2;
    uint64_t random = (uint64_t)trials;
    int lost[KINDS] = {0};
    double mean_fall = 0;
    double worst_fall = 0;
    for (int index = 0; index < pictures; index++) {
        const codec_picture pixels = pnm_read(arguments[2 + index]);
        const jscc_picture picture = {pixels.format.width,
                                      pixels.format.height,
                                      pixels.format.components,
                                      8,
                                      (jscc_colour)pixels.format.colour,
                                      false,
                                      false,
                                      pixels.samples};
        jscc_file *file;
        require(jscc_encode(&picture, settings, &file, &error));
        for (size_t kind = 0; kind < KINDS; kind++) {
            capture sent = send(file, kinds[kind].order);
            for (long trial = index; trial < trials; trial += pictures) {
                lost[kind] += is_lost(&sent, kind, &random);
            }
            if (kind == KINDS - 1) {
                const double fall = psnr_of(sent.bytes, sent.size, &picture) -
                                    psnr_of(sent.bytes, sent.size / 4, &picture);
                printf("%s: the first quarter is %.2f dB below the whole\n", arguments[2 + index],
                       fall);
                mean_fall += fall / pictures;
                worst_fall = fmax(worst_fall, fall);
            }
            jscc_free(sent.bytes);
        }
        jscc_file_free(file);
        free(pixels.samples);
    }
    for (size_t kind = 0; kind < KINDS; kind++) {
        printf("%s: no picture in %d of %ld\n", kinds[kind].name, lost[kind], trials);
    }
    printf("the first quarter is %.2f dB below the whole on average, and at most %.2f\n", mean_fall,
           worst_fall);
    jscc_settings_free(settings);
    return 0;
}
