#include "tests/format/round_trip.h"

#include "tests/format/samples.h"

#include <stdio.h>
#include <string.h>

#define PICK(choices, list) (list)[pick((choices), sizeof(list) / sizeof *(list))]

typedef struct trip {
    jscc_picture *picture;
    char words[200];
    bool is_exact;
    uint32_t least_psnr, most_bytes;
} trip;

static uint32_t pick(byte_cursor *choices, size_t count)
{
    return (uint32_t)(cursor_number(choices, 1) % count);
}

/* Half of the sides are very short, where the edge cases are. */
static uint32_t pick_side(byte_cursor *choices, uint32_t longest)
{
    const uint32_t choice = pick(choices, 256);
    return 1 + choice / 2 % (choice % 2 == 0 ? 5 : longest);
}

static jscc_picture *pick_picture(byte_cursor *choices, uint32_t longest_side)
{
    static const struct {
        jscc_colour colour;
        uint32_t components;
    } kinds[] = {{JSCC_COLOUR_GREY, 1}, {JSCC_COLOUR_RGB, 3},   {JSCC_COLOUR_RGB, 4},
                 {JSCC_COLOUR_CMYK, 4}, {JSCC_COLOUR_BANDS, 2}, {JSCC_COLOUR_BANDS, 6}};
    const uint32_t width = pick_side(choices, longest_side);
    const uint32_t height = pick_side(choices, longest_side);
    const uint32_t kind = pick(choices, sizeof kinds / sizeof *kinds);
    const uint32_t depth = 1 + pick(choices, 16);
    const bool has_alpha = pick(choices, 4) == 1;
    jscc_picture *picture =
        sample_picture(width, height, kinds[kind].components + has_alpha, depth, width);
    picture->colour = kinds[kind].colour;
    picture->has_alpha = has_alpha;
    picture->is_signed = pick(choices, 8) == 1;
    return picture;
}

static void pick_options(byte_cursor *choices, trip *test)
{
    static const char *const links[] = {"",
                                        "channel=clean worst=same",
                                        "channel=awgn:-4",
                                        "channel=voice:3",
                                        "channel=bsc:0.001 worst=awgn:-1",
                                        "channel=erasure:0.2 packet-size=64",
                                        "channel=erasure:0.6 worst=same packet-size=32"};
    const bool is_papers = pick(choices, 4) == 1;
    const uint32_t amount = pick(choices, 256);
    char size[40];
    switch (pick(choices, is_papers ? 4 : 6)) {
    case 0:
        (void)snprintf(size, sizeof size, "quality=%u", 1 + amount % 100);
        break;
    case 1:
        test->most_bytes = 200 + 20 * amount;
        (void)snprintf(size, sizeof size, "size=%u", test->most_bytes);
        break;
    case 2:
        test->least_psnr = 15 + amount % 45;
        (void)snprintf(size, sizeof size, "psnr=%u", test->least_psnr);
        break;
    case 3:
        (void)snprintf(size, sizeof size, "step=%u.5", amount);
        break;
    default:
        test->is_exact = true;
        (void)snprintf(size, sizeof size, "lossless");
    }
    const char *link = PICK(choices, links);
    if (is_papers && strstr(link, "worst=awgn") != NULL) {
        link = "";
    }
    (void)snprintf(test->words, sizeof test->words, "%s %s profile=%s threads=%u", size, link,
                   is_papers ? "fresia-caire" : "default", 1 + pick(choices, 2));
}

static void check(const trip *test, const jscc_file *file, const jscc_settings *settings)
{
    jscc_picture *picture;
    jscc_report *report;
    jscc_error error;
    double psnr;
    sample_insist(jscc_file_damage(file, 0) == NULL, jscc_file_damage(file, 0));
    sample_require(jscc_file_validate_xml(file, &error), &error);
    sample_require(jscc_decode(file, settings, &picture, &report, &error), &error);
    sample_require(jscc_compare(test->picture, picture, &psnr, NULL, &error), &error);
    sample_insist(report->complete, test->words);
    sample_insist(picture->depth == test->picture->depth &&
                      picture->colour == test->picture->colour &&
                      picture->has_alpha == test->picture->has_alpha &&
                      picture->is_signed == test->picture->is_signed,
                  test->words);
    sample_insist(psnr >= test->least_psnr, test->words);
    sample_insist(!test->is_exact || memcmp(picture->samples, test->picture->samples,
                                            jscc_picture_size(picture)) == 0,
                  test->words);
    sample_insist(test->most_bytes == 0 || jscc_file_info(file)->air_bits <= 8 * test->most_bytes,
                  test->words);
    jscc_report_free(report);
    jscc_picture_free(picture);
}

void round_trip(byte_cursor choices, uint32_t longest_side)
{
    byte_cursor samples = choices;
    (void)cursor_take(&samples, ROUND_TRIP_CHOICES);
    trip test = {.picture = pick_picture(&choices, longest_side)};
    pick_options(&choices, &test);
    const jscc_picture *shape = test.picture;
    const size_t count = (size_t)shape->width * shape->height * shape->components;
    for (size_t i = 0; !samples.failed && samples.left > 0 && i < count; i++) {
        sample_store(test.picture, i,
                     samples.bytes[i % samples.left] * 257U >> (16 - shape->depth));
    }

    jscc_settings *settings = sample_settings(test.words);
    uint8_t *bytes;
    size_t size;
    jscc_error error;
    const jscc_status status = jscc_encode_bytes(test.picture, settings, &bytes, &size, &error);
    if (status != JSCC_ERROR_BUDGET || test.most_bytes == 0) {
        jscc_file *file;
        sample_require(status, &error);
        sample_require(jscc_file_read(bytes, size, settings, &file, &error), &error);
        check(&test, file, settings);
        jscc_file_free(file);
    }
    jscc_free(bytes);
    jscc_settings_free(settings);
    jscc_picture_free(test.picture);
}
