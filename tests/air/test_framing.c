/* The budget, the label, the layout and the framing of streams and packets. */
#include "radio/file_layout.h"
#include "radio/framing/packet.h"
#include "radio/framing/staging.h"
#include "radio/framing/stream.h"
#include "tests/format/support.h"

static const codec_channel worst_channels[] = {
    {CHANNEL_CLEAN, 0}, {CHANNEL_BSC, 135000}, {CHANNEL_AWGN, -11 * CHANNEL_UNIT}};

static void the_budget_rises_and_has_an_inverse(void **state)
{
    (void)state;
    static const uint32_t packet_sizes[] = {0, 32, 255, 4096};
    for (size_t i = 0; i < COUNT(packet_sizes) * COUNT(worst_channels); i++) {
        const uint32_t size = packet_sizes[i % COUNT(packet_sizes)];
        const codec_channel worst = worst_channels[i / COUNT(packet_sizes)];
        uint64_t before = 0;
        for (uint64_t payload = 1; payload < 1000000; payload += 1 + payload / 50) {
            const uint64_t bits = air_bits(payload, size, worst);
            const uint64_t most = air_payload(bits, size, worst);
            assert_true(bits >= before && most >= payload);
            assert_int_equal(bits % (size != 0 ? 8 * size : 8), 0);
            assert_int_equal(air_bits(most, size, worst), bits);
            assert_true(air_bits(most + 1, size, worst) > bits);
            assert_true(air_payload(bits - 1, size, worst) < payload);
            before = bits;
        }
    }
}

static void framing_costs_what_the_specification_says(void **state)
{
    (void)state;
    assert_int_equal(air_payload(400000, 0, worst_channels[1]), 3125 * 126);
    assert_int_equal(air_payload(76800, 0, worst_channels[1]), 800 * 94);
    assert_int_equal(air_payload(10 * 2048 + 2047, 256, worst_channels[1]), 10 * 8 * 246);
    assert_int_equal(air_payload(2303, 0, worst_channels[1]), 0);
}

static void labels_survive_packing(void **state)
{
    (void)state;
    static const uint32_t sizes[] = {1, 127, 128, 1023, 1024, 8191, 8192, CODEC_MAX_HEADER_BYTES};
    uint64_t random = 1;
    for (size_t i = 0; i < 100 * COUNT(sizes); i++) {
        const uint32_t size = sizes[i % COUNT(sizes)];
        const bool is_staged = size < STAGED_MAX_SIZE && i % 3 == 0;
        air_label label = {
            .id = random_below(&random, 256), .header_size = size, .is_staged = is_staged};
        label.is_ordered = is_staged || random_below(&random, 2) != 0;
        label.share = random_below(&random, is_staged ? 2 * LABEL_SHARES : LABEL_SHARES);
        label.tag = label_tag(random_next(&random), size) & label_tag_mask(&label);
        const air_label again = label_unpack(label_pack(&label));
        assert_true(label_pack(&label) <= LABEL_MASK);
        assert_true(again.id == label.id && again.is_ordered == label.is_ordered &&
                    again.share == label.share && again.header_size == size &&
                    again.tag == label.tag && again.is_staged == is_staged);
    }
}

static void marks_resemble_no_shift_of_any_marks(void **state)
{
    (void)state;
    for (uint32_t pair = 0; pair < AIR_CELL_KINDS * AIR_CELL_KINDS; pair++) {
        uint8_t a[STREAM_FRAME_CELLS];
        uint8_t b[STREAM_FRAME_CELLS];
        stream_marks(pair / AIR_CELL_KINDS, a);
        stream_marks(pair % AIR_CELL_KINDS, b);
        const bool is_same = pair / AIR_CELL_KINDS == pair % AIR_CELL_KINDS;
        for (size_t shift = is_same; shift < STREAM_FRAME_CELLS; shift++) {
            int equal = 0;
            for (size_t i = 0; i < STREAM_FRAME_CELLS; i++) {
                equal += a[i] == b[(i + shift) % STREAM_FRAME_CELLS];
            }
            assert_in_range(equal, STREAM_FRAME_CELLS - 72, 72);
        }
    }
}

static void a_packets_check_finds_every_single_error(void **state)
{
    (void)state;
    buffer packet = noise_bytes(64, 1);
    const uint64_t key = packet_key(64, 0x123456789AB);
    packet_write_framing(packet.bytes, key, 70000);
    assert_int_equal(load_number(packet.bytes, 3) >> PACKET_CHECK_BITS,
                     70000 ^ PACKET_NUMBER_WHITENING);
    assert_int_equal(load_number(packet.bytes + 3, 7), key ^ packet_key_whitening(70000));
    assert_true(packet_check_holds(packet.bytes, 64));
    for (size_t bit = 8 * AIR_PACKET_FRAMING; bit < 8 * packet.size; bit++) {
        packet.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
        assert_false(packet_check_holds(packet.bytes, 64));
        packet.bytes[bit / 8] ^= (uint8_t)(1 << bit % 8);
    }
    buffer_release(&packet);
}

typedef struct census {
    uint32_t next[CODEC_MAX_LAYERS + 1]; /* the offset, by codeword */
    bool is_taken[LAYOUT_MAX_WALK];
    uint64_t placed;
} census;

static void count_bits(void *user, uint32_t codeword, uint32_t offset, const uint32_t *places,
                       uint32_t count)
{
    census *seen = user;
    assert_int_equal(offset, seen->next[codeword]);
    for (uint32_t i = 0; i < count; i++) {
        assert_false(seen->is_taken[places[i]]);
        seen->is_taken[places[i]] = true;
    }
    seen->next[codeword] += count;
    seen->placed += count;
}

static void walk(const air_layout *layout, uint64_t first, uint64_t end, census *seen)
{
    for (uint64_t at = first; at < end; at += 777) {
        memset(seen->is_taken, 0, sizeof seen->is_taken);
        layout_walk(layout, at, end - at < 777 ? (uint32_t)(end - at) : 777, count_bits, seen);
    }
}

/* Every codeword has had `halves` halves of its length, give or take a few bits. */
static void assert_in_proportion(const jscc_file *file, const air_layout *layout,
                                 const census *seen, uint32_t halves)
{
    for (uint32_t word = 1; word <= layout->codeword_count; word++) {
        const double due = file_codeword_bits(file, word) * halves / 2.0;
        const double filler = (double)(layout->filler + layout->header.front) /
                              (double)layout->sums[layout->codeword_count];
        assert_float_equal(seen->next[word], due, 4 + due * filler);
    }
}

static void check_layout(const jscc_file *file, uint32_t packet_size, bool is_ordered,
                         bool is_staged)
{
    static census seen;
    air_layout layout;
    seen = (census){0};
    assert_ok(layout_init(&layout, file, layout_framing(file_on_air(file), packet_size), is_ordered,
                          NULL));
    if (is_staged) {
        staging_choose(&layout, file_on_air(file));
    }
    assert_int_equal(layout.label.is_staged, is_staged);
    const uint64_t length = layout_length(&layout);
    walk(&layout, 0, length / 2, &seen);
    if (is_ordered) {
        assert_int_equal(seen.next[1], file_codeword_bits(file, 1));
        assert_int_equal(seen.next[layout.codeword_count], 0);
    } else {
        assert_in_proportion(file, &layout, &seen, 1);
    }
    walk(&layout, length / 2, length, &seen);
    for (uint32_t word = 1; word <= layout.codeword_count; word++) {
        assert_int_equal(seen.next[word], file_codeword_bits(file, word));
    }
    assert_true(seen.next[0] >= (is_staged ? 0.9 : 0.96) * file_codeword_bits(file, 0));
    assert_int_equal(seen.placed + layout.filler, length);
    walk(&layout, length, 2 * length, &seen);
    assert_in_proportion(file, &layout, &seen, 4);
    assert_int_equal(seen.placed + layout.filler, 2 * length);
    layout_release(&layout);
}

static void the_layout_gives_each_bit_one_place_and_goes_on(void **state)
{
    (void)state;
    jscc_file *file = sample_file(96, 96, "rate=3");
    for (int order = 0; order < 3; order++) {
        check_layout(file, 0, order > 0, order == 2);
        check_layout(file, 32, order > 0, order == 2);
        check_layout(file, 250, order > 0, order == 2);
    }
    jscc_file_free(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_budget_rises_and_has_an_inverse),
        cmocka_unit_test(framing_costs_what_the_specification_says),
        cmocka_unit_test(labels_survive_packing),
        cmocka_unit_test(marks_resemble_no_shift_of_any_marks),
        cmocka_unit_test(a_packets_check_finds_every_single_error),
        cmocka_unit_test(the_layout_gives_each_bit_one_place_and_goes_on),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
