/* The sender's calls, against what libjscc makes of the same picture. */
#include "codec/base/random.h"
#include "radio/sender/jscc-sender.h"
#include "tests/codec/unit.h"

#include <jscc.h>
#include <string.h>

enum { GUARD = 64, GUARD_BYTE = 0xA5, PACKET = 64 };

static const jscc_sender_config usual = {.width = 96,
                                         .height = 72,
                                         .input = JSCC_SENDER_RGB888,
                                         .size = 30 * PACKET,
                                         .packet_size = PACKET,
                                         .channel = {JSCC_SENDER_ERASURE, 200000}};

/* A sender in exactly its workspace, at an odd address between guards. */
typedef struct flight {
    jscc_sender *sender;
    uint8_t *memory;
    size_t size;
} flight;

static flight start(const jscc_sender_config *config, const uint8_t *rows, size_t stride)
{
    flight own = {.size = jscc_sender_workspace(config)};
    own.memory =
        memset(test_malloc(own.size + 2 * GUARD + 1), GUARD_BYTE, own.size + 2 * GUARD + 1);
    assert_int_equal(jscc_sender_start(&own.sender, config, own.memory + GUARD + 1, own.size),
                     JSCC_SENDER_OK);
    for (uint32_t y = 0, count; y < config->height; y += count) {
        count = config->height - y < 5 ? config->height - y : 5;
        assert_int_equal(jscc_sender_push_rows(own.sender, rows + y * stride, count, stride),
                         JSCC_SENDER_OK);
    }
    jscc_sender_status status;
    while ((status = jscc_sender_step(own.sender)) == JSCC_SENDER_BUSY) {
    }
    assert_int_equal(status, JSCC_SENDER_OK);
    return own;
}

static void land(flight own)
{
    for (size_t i = 0; i < GUARD; i++) {
        assert_int_equal(own.memory[i + 1], GUARD_BYTE);
        assert_int_equal(own.memory[GUARD + 1 + own.size + i], GUARD_BYTE);
    }
    test_free(own.memory);
}

static void get_packet(flight own, uint32_t number, uint8_t *packet)
{
    jscc_sender_status status;
    while ((status = jscc_sender_packet(own.sender, number, packet)) == JSCC_SENDER_BUSY) {
    }
    assert_int_equal(status, JSCC_SENDER_OK);
}

static jscc_picture *scene(const jscc_sender_config *config)
{
    const uint32_t components = config->input == JSCC_SENDER_GREY ? 1 : 3;
    jscc_picture *picture;
    assert_int_equal(
        jscc_picture_new(config->width, config->height, components, 8, NULL, &picture, NULL),
        JSCC_OK);
    uint8_t *sample = picture->samples;
    uint64_t random = config->width;
    for (uint32_t i = 0; i < config->width * config->height * components; i++) {
        const uint32_t x = i / components % config->width;
        const uint32_t y = i / components / config->width;
        *sample++ = (uint8_t)((x / 13 + y / 9) % 2 * 90 + (x + y * (i % components)) % 300 / 2 +
                              random_below(&random, 6));
    }
    return picture;
}

static flight start_on(const jscc_sender_config *config, const jscc_picture *picture)
{
    return start(config, picture->samples, (size_t)picture->width * picture->components);
}

static jscc_settings *settings_of(const jscc_sender_config *config)
{
    jscc_settings *settings = jscc_settings_new();
    if (config->format_version != 0) {
        assert_int_equal(jscc_settings_set_number(settings, JSCC_SETTING_FORMAT_VERSION,
                                                  config->format_version, NULL),
                         JSCC_OK);
    }
    return settings;
}

static jscc_file *encode_light(const jscc_picture *picture, const jscc_sender_config *config,
                               const char *channel)
{
    jscc_settings *settings = settings_of(config);
    jscc_file *file;
    assert_int_equal(jscc_settings_set(settings, "effort", "light", NULL), JSCC_OK);
    assert_int_equal(jscc_settings_set(settings, "channel", channel, NULL), JSCC_OK);
    assert_int_equal(jscc_settings_set_number(settings, JSCC_SETTING_SIZE, config->size, NULL),
                     JSCC_OK);
    if (config->packet_size != 0) {
        assert_int_equal(
            jscc_settings_set_number(settings, JSCC_SETTING_PACKET_SIZE, config->packet_size, NULL),
            JSCC_OK);
    }
    assert_int_equal(jscc_encode(picture, settings, &file, NULL), JSCC_OK);
    jscc_settings_free(settings);
    return file;
}

/* Three times the plan, which also shows that the file decodes completely. */
static uint8_t *host_bytes(const jscc_picture *picture, const jscc_sender_config *config,
                           const char *channel, size_t *size)
{
    jscc_file *file = encode_light(picture, config, channel);
    jscc_air_options *options = jscc_air_options_new();
    assert_int_equal(jscc_air_options_set(options, "extra", "2", NULL), JSCC_OK);
    assert_int_equal(jscc_air_options_set(options, "order",
                                          config->is_progressive ? "progressive" : "spread", NULL),
                     JSCC_OK);
    if (config->has_id) {
        assert_int_equal(jscc_air_options_set(options, "id", "7", NULL), JSCC_OK);
    }
    uint8_t *bytes;
    jscc_settings *settings = settings_of(config);
    assert_int_equal(jscc_transmit_bytes(file, options, settings, &bytes, size, NULL), JSCC_OK);
    jscc_settings_free(settings);
    jscc_air_options_free(options);
    jscc_file_free(file);
    return bytes;
}

static void assert_packets_as_the_hosts(const jscc_sender_config *config)
{
    jscc_picture *picture = scene(config);
    size_t size;
    uint8_t *expected = host_bytes(picture, config, "erasure:0.2", &size);
    const flight own = start_on(config, picture);
    const uint32_t count = jscc_sender_packet_count(own.sender);
    assert_int_equal(3 * count * PACKET, size);
    assert_true(jscc_sender_byte_count(own.sender) <= config->size);
    uint64_t random = 1;
    for (uint32_t turn = 0; turn < count + 8; turn++) {
        const uint32_t number = turn < count ? count - 1 - turn : random_below(&random, 3 * count);
        uint8_t packet[PACKET];
        get_packet(own, number, packet);
        assert_memory_equal(packet, expected + number * PACKET, PACKET);
    }
    land(own);
    jscc_free(expected);
    jscc_picture_free(picture);
}

static void packets_come_in_any_order_and_past_the_plan(void **state)
{
    (void)state;
    for (uint8_t version = 0; version <= 3; version++) {
        jscc_sender_config config = usual;
        config.format_version = version;
        assert_packets_as_the_hosts(&config);
        config.is_progressive = config.has_id = true;
        config.id = 7;
        assert_packets_as_the_hosts(&config);
    }
}

static void any_size_and_budget_fits_its_workspace(void **state)
{
    (void)state;
    static const uint32_t cases[][3] = {{1, 1, 256},     {1, 70, 512},     {70, 1, 512},
                                        {2, 2, 256},     {3, 5, 9000},     {17, 33, 700},
                                        {33, 18, 30000}, {1000, 3, 2000},  {2, 999, 2000},
                                        {131, 77, 300},  {131, 77, 40000}, {700, 500, 20000}};
    for (size_t i = 0; i < 2 * sizeof cases / sizeof *cases; i++) {
        jscc_sender_config config = usual;
        config.width = cases[i / 2][0];
        config.height = cases[i / 2][1];
        config.size = cases[i / 2][2];
        config.input = i % 2 == 0 ? JSCC_SENDER_GREY : JSCC_SENDER_RGB888;
        config.is_progressive = i % 3 == 0;
        for (config.format_version = 2; config.format_version <= 3; config.format_version++) {
            assert_packets_as_the_hosts(&config);
        }
    }
}

static void a_stream_comes_in_pieces_of_any_size(void **state)
{
    (void)state;
    static const jscc_sender_channel channels[] = {
        {JSCC_SENDER_DEFAULT, 0}, {JSCC_SENDER_CLEAN, 0}, {JSCC_SENDER_AWGN, -6000000}};
    static const char *const names[] = {"bsc:0.05", "clean", "awgn:-6"};
    for (size_t i = 0; i < 3; i++) {
        jscc_sender_config config = usual;
        config.packet_size = 0;
        config.channel = channels[i];
        config.is_progressive = i == 0;
        jscc_picture *picture = scene(&config);
        size_t size;
        uint8_t *expected = host_bytes(picture, &config, names[i], &size);
        const flight own = start_on(&config, picture);
        assert_int_equal(3 * jscc_sender_byte_count(own.sender), size);
        uint64_t random = i;
        for (size_t offset = 0, written; offset < size; offset += written) {
            uint8_t piece[400];
            const size_t room =
                1 + random_below(&random, size - offset < sizeof piece ? (uint32_t)(size - offset)
                                                                       : sizeof piece);
            const jscc_sender_status status =
                jscc_sender_stream(own.sender, (uint32_t)offset, piece, room, &written);
            assert_int_equal(status, written > 0 ? JSCC_SENDER_OK : JSCC_SENDER_BUSY);
            assert_true(written <= room);
            assert_memory_equal(piece, expected + offset, written);
        }
        land(own);
        jscc_free(expected);
        jscc_picture_free(picture);
    }
}

/* Each row has two colours, whose bytes are worked out by hand. */
static void each_layout_of_pixels_means_its_colours(void **state)
{
    (void)state;
    static const struct {
        jscc_sender_input input;
        uint8_t pairs[2][4], rgb[2][3];
    } cases[] = {{JSCC_SENDER_RGB565,
                  {{0xF8, 0x10, 0xF8, 0x10}, {0x04, 0x1F, 0x04, 0x1F}},
                  {{255, 0, 132}, {0, 130, 255}}},
                 {JSCC_SENDER_RGB565_LE,
                  {{0x10, 0xF8, 0x10, 0xF8}, {0x1F, 0x04, 0x1F, 0x04}},
                  {{255, 0, 132}, {0, 130, 255}}},
                 {JSCC_SENDER_YUYV,
                  {{100, 128, 100, 228}, {200, 28, 200, 128}},
                  {{240, 29, 100}, {200, 234, 23}}}};
    enum { WIDTH = 9, HEIGHT = 30, STRIDE = 23 };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        uint8_t rows[HEIGHT][STRIDE];
        uint8_t rgb[HEIGHT][3 * WIDTH];
        for (size_t y = 0; y < HEIGHT; y++) {
            for (size_t x = 0; x < 3 * WIDTH; x++) {
                rows[y][x % STRIDE] = cases[i].pairs[y / 7 % 2][x % STRIDE % 4];
                rgb[y][x] = cases[i].rgb[y / 7 % 2][x % 3];
            }
        }
        jscc_sender_config config = usual;
        config.width = WIDTH;
        config.height = HEIGHT;
        const flight plain = start(&config, rgb[0], sizeof *rgb);
        config.input = cases[i].input;
        const flight packed = start(&config, rows[0], STRIDE);
        uint8_t packets[2][PACKET];
        get_packet(plain, 3, packets[0]);
        get_packet(packed, 3, packets[1]);
        assert_memory_equal(packets[0], packets[1], PACKET);
        land(plain);
        land(packed);
    }
}

static void what_cannot_be_sent_gets_its_own_status(void **state)
{
    (void)state;
    static uint8_t workspace[1 << 17];
    static const uint8_t rows[96 * 73 * 3];
    jscc_sender *sender;
    jscc_sender_config bad[] = {usual, usual, usual, usual, usual, usual, usual, usual};
    bad[0].width = 0;
    bad[1].height = 65536;
    bad[2].packet_size = 31;
    bad[3].channel.millionths = 990000;
    bad[4].worst = (jscc_sender_channel){JSCC_SENDER_ERASURE, 100000};
    bad[5].size = UINT32_MAX;
    bad[6].channel.kind = JSCC_SENDER_DEFAULT;
    bad[7].format_version = 4;
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        assert_int_equal(jscc_sender_workspace(&bad[i]), 0);
        assert_int_equal(jscc_sender_start(&sender, &bad[i], workspace, sizeof workspace),
                         JSCC_SENDER_ERROR_ARGUMENT);
        assert_null(sender);
    }
    assert_int_equal(
        jscc_sender_start(&sender, &usual, workspace, jscc_sender_workspace(&usual) - 1),
        JSCC_SENDER_ERROR_WORKSPACE);
    assert_memory_equal(workspace, rows, sizeof rows);
    jscc_sender_config tiny = usual;
    tiny.size = PACKET;
    assert_int_equal(jscc_sender_start(&sender, &tiny, workspace, sizeof workspace),
                     JSCC_SENDER_ERROR_BUDGET);
    assert_int_equal(jscc_sender_start_jpeg(&sender, &usual, rows, 99, workspace, sizeof workspace),
                     JSCC_SENDER_ERROR_NOT_JPEG);

    uint8_t packet[PACKET];
    size_t written;
    assert_int_equal(jscc_sender_start(&sender, &usual, workspace, sizeof workspace),
                     JSCC_SENDER_OK);
    assert_int_equal(jscc_sender_push_rows(sender, rows, 73, 0), JSCC_SENDER_ERROR_ROWS);
    assert_int_equal(jscc_sender_push_rows(sender, rows, 2, 96), JSCC_SENDER_ERROR_ARGUMENT);
    assert_int_equal(jscc_sender_push_rows(sender, rows, 71, 0), JSCC_SENDER_OK);
    assert_int_equal(jscc_sender_step(sender), JSCC_SENDER_ERROR_ROWS);
    assert_int_equal(jscc_sender_packet(sender, 0, packet), JSCC_SENDER_ERROR_ROWS);
    assert_int_equal(jscc_sender_packet_count(sender), 0);
    assert_int_equal(jscc_sender_push_rows(sender, rows, 1, 0), JSCC_SENDER_OK);
    get_packet((flight){.sender = sender}, (1 << 18) - 1, packet);
    assert_int_equal(jscc_sender_packet(sender, 1 << 18, packet), JSCC_SENDER_ERROR_ARGUMENT);
    assert_int_equal(jscc_sender_stream(sender, 0, packet, 1, &written),
                     JSCC_SENDER_ERROR_ARGUMENT);
}

static void a_caption_is_checked_and_counts_in_the_budget(void **state)
{
    (void)state;
    static uint8_t workspace[1 << 16];
    static const uint8_t rows[96 * 72 * 3];
    const char *const too_long = "0123456789 0123456789 0123456789";
    jscc_sender_config config = usual;
    jscc_sender *sender;
    for (config.size = PACKET;
         jscc_sender_start(&sender, &config, workspace, sizeof workspace) != JSCC_SENDER_OK;) {
        config.size += PACKET;
    }
    assert_int_equal(jscc_sender_set_name(sender, too_long + 1), JSCC_SENDER_ERROR_BUDGET);
    assert_int_equal(jscc_sender_set_name(sender, too_long), JSCC_SENDER_ERROR_ARGUMENT);
    assert_int_equal(jscc_sender_set_name(sender, "A\nB"), JSCC_SENDER_ERROR_ARGUMENT);
    assert_int_equal(jscc_sender_set_name(sender, NULL), JSCC_SENDER_ERROR_ARGUMENT);
    assert_int_equal(jscc_sender_set_position(sender, 90000001, 0, 0), JSCC_SENDER_ERROR_ARGUMENT);
    assert_int_equal(jscc_sender_push_rows(sender, rows, 72, 0), JSCC_SENDER_OK);
    uint8_t packet[PACKET];
    get_packet((flight){.sender = sender}, 0, packet);
    assert_true(jscc_sender_byte_count(sender) <= config.size);
    assert_int_equal(jscc_sender_set_time(sender, 1), JSCC_SENDER_ERROR_ARGUMENT);

    config = usual;
    config.format_version = 1;
    assert_int_equal(jscc_sender_start(&sender, &config, workspace, sizeof workspace),
                     JSCC_SENDER_OK);
    assert_int_equal(jscc_sender_set_name(sender, "N0CALL"), JSCC_SENDER_ERROR_ARGUMENT);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(packets_come_in_any_order_and_past_the_plan),
        cmocka_unit_test(any_size_and_budget_fits_its_workspace),
        cmocka_unit_test(a_stream_comes_in_pieces_of_any_size),
        cmocka_unit_test(each_layout_of_pixels_means_its_colours),
        cmocka_unit_test(a_caption_is_checked_and_counts_in_the_budget),
        cmocka_unit_test(what_cannot_be_sent_gets_its_own_status)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
