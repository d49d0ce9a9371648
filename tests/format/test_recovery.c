/* Damage to the container, each kind on hard and on soft chunks. */
#include "format/container/piece.h"
#include "tests/format/support.h"

#include <stdio.h>
#include <stdlib.h>

typedef struct subject {
    jscc_file *original;
    const char *type; /* of its codeword chunks */
    size_t bits_per_byte;
    buffer sound, bytes; /* a test damages the second */
    tally whole;
} subject;

static int prepare(void **state, const char *spec)
{
    static subject it;
    it.original = sample_file(192, 160, "rate=2");
    jscc_file *stored = reread(it.original);
    assert_ok(jscc_channel_apply(stored, spec, 1, NULL));
    const bool is_soft = stored->receptions[0]->spans[0].soft != NULL;
    it.type = is_soft ? "SOFT" : "HARD";
    it.bits_per_byte = is_soft ? 1 : 8;
    it.sound = bytes_of(stored);
    it.bytes = copy_of(&it.sound);
    it.whole = tally_bits(stored, it.original);
    jscc_file_free(stored);
    *state = &it;
    return 0;
}

static int prepare_hard(void **state)
{
    return prepare(state, "clean");
}

static int prepare_soft(void **state)
{
    return prepare(state, "awgn:8");
}

static int release(void **state)
{
    subject *it = *state;
    jscc_file_free(it->original);
    buffer_release(&it->sound);
    buffer_release(&it->bytes);
    return 0;
}

/* Reads the damaged bytes, restores them, and checks that a rewrite keeps all the evidence. */
static jscc_file *recover(subject *it, const char *damage)
{
    jscc_file *file = file_of(&it->bytes);
    buffer_release(&it->bytes);
    it->bytes = copy_of(&it->sound);
    assert_damage(file, damage);
    jscc_file *repaired = reread(file);
    assert_int_equal(tally_bits(repaired, it->original).held, tally_bits(file, it->original).held);
    jscc_file_free(file);
    return repaired;
}

/* No bit may be misplaced, and no more may be lost than the damaged bytes held. */
static void assert_recovers(subject *it, const char *damage, size_t lost_bytes)
{
    jscc_file *file = recover(it, damage);
    const tally found = tally_bits(file, it->original);
    assert_in_range(found.wrong, 0, it->whole.wrong);
    assert_in_range(found.held, it->whole.held - lost_bytes * it->bits_per_byte, it->whole.held);
    jscc_file_free(file);
}

static chunk last_piece(const subject *it)
{
    return find_chunk(&it->sound, it->type, it->original->header.codeword_count);
}

static void spoil_chunks(subject *it, const char *type, size_t at)
{
    chunk next;
    for (size_t i = 0; (next = find_chunk(&it->sound, type, i)).start != 0; i++) {
        it->bytes.bytes[next.start + (at != SIZE_MAX ? at : CHUNK_CONTENT_AT + next.length)] ^=
            0x5A;
    }
}

static void bad_signature_lengths_types_and_crcs_lose_nothing(void **state)
{
    subject *it = *state;
    memset(it->bytes.bytes, 'x', SIGNATURE_SIZE);
    assert_recovers(it, "signature", 0);
    static const size_t places[] = {0, 3, CHUNK_TYPE_AT, SIZE_MAX};
    for (size_t i = 0; i < COUNT(places); i++) {
        spoil_chunks(it, NULL, places[i]);
        assert_recovers(it, "used as they are", 0);
    }
}

static void overwrite_chunk(subject *it, const char *type, size_t index)
{
    const chunk target = find_chunk(&it->sound, type, index);
    buffer junk = noise_bytes(CHUNK_FRAMING + target.length, index);
    memcpy(it->bytes.bytes + target.start, junk.bytes, junk.size);
    buffer_release(&junk);
}

static void any_one_header_is_enough(void **state)
{
    subject *it = *state;
    for (size_t copy = 0; copy < 2; copy++) {
        overwrite_chunk(it, "XMLH", 0);
        overwrite_chunk(it, "CODE", copy);
        assert_recovers(it, "a coded header stood in", 0);
    }
    overwrite_chunk(it, "CODE", 0);
    overwrite_chunk(it, "CODE", 1);
    spoil_chunks(it, it->type, SIZE_MAX);
    assert_recovers(it, "coded headers that are damaged or missing: 2 of 2", 0);
}

static void blank_sectors_become_erasures(void **state)
{
    subject *it = *state;
    const size_t step = it->sound.size / 23 / 512 * 512 + 512;
    for (size_t at = 0; at + 512 <= it->sound.size; at += step) {
        memset(it->bytes.bytes + at, at / step % 3 == 2 ? 0xFF : 0, 512);
        jscc_file *file = recover(it, "no sound chunk");
        const tally found = tally_bits(file, it->original);
        /* A run that is cut short by the end of its chunk may be too short to tell. */
        assert_in_range(found.wrong, 0, it->whole.wrong + 255);
        assert_true(found.held + 520 * it->bits_per_byte >= it->whole.held);
        jscc_file_free(file);
    }
    const chunk last = last_piece(it);
    memset(it->bytes.bytes + last.start - 100, 0, 400);
    assert_recovers(it, "used as they are", 400);
}

static void missing_and_repeated_chunks_disturb_no_others(void **state)
{
    subject *it = *state;
    const chunk second = find_chunk(&it->sound, it->type, 1);
    const size_t size = CHUNK_FRAMING + second.length;
    splice(&it->bytes, second.start, size, NULL, 0);
    assert_recovers(it, "chunks that are lost: 1 of", second.length);
    splice(&it->bytes, last_piece(it).start, 0, it->sound.bytes + second.start, size);
    assert_recovers(it, "repeats, and ignored: 1", 0);
    spoil_chunks(it, NULL, SIZE_MAX);
    splice(&it->bytes, second.start, size, NULL, 0);
    assert_recovers(it, "chunks that are lost: 1 of", second.length);
    assert_int_equal(remove_chunks(&it->bytes, "RECV"), 1);
    assert_recovers(it, "whose notes are lost", 0);
}

static void junk_before_between_and_after_is_passed_over(void **state)
{
    subject *it = *state;
    buffer junk = noise_bytes(3001, 5);
    insert_chunk(&junk, 100, "IHDR", "another format", 14);
    splice(&it->bytes, it->bytes.size, 0, junk.bytes, junk.size);
    assert_recovers(it, "follow the end", 0);
    for (int spoilt = 0; spoilt < 2; spoilt++) {
        spoil_chunks(it, spoilt ? NULL : "none", SIZE_MAX);
        splice(&it->bytes, last_piece(it).start, 0, junk.bytes, junk.size);
        splice(&it->bytes, 0, 0, junk.bytes, junk.size);
        assert_recovers(it, "signature", 0);
    }
    splice(&it->bytes, last_piece(it).start, it->bytes.size - last_piece(it).start, junk.bytes,
           junk.size);
    assert_recovers(it, "chunks that are lost: 1 of", last_piece(it).length);
    buffer_release(&junk);
}

static void parts_of_another_file_do_not_mix_in(void **state)
{
    subject *it = *state;
    jscc_file *other = sample_file(32, 32, "");
    buffer bytes = bytes_of(other);
    splice(&it->bytes, it->bytes.size, 0, bytes.bytes, bytes.size);
    assert_recovers(it, "follow the end", 0);
    splice(&it->bytes, 0, 0, bytes.bytes + 100, bytes.size - 100);
    assert_recovers(it, "signature", 0);
    const chunk stranger = find_chunk(&bytes, "HARD", 0);
    splice(&it->bytes, last_piece(it).start, 0, bytes.bytes + stranger.start,
           CHUNK_FRAMING + stranger.length);
    assert_recovers(it, "not this picture's", 0);
    buffer_release(&bytes);
    jscc_file_free(other);
}

static void a_cut_keeps_all_that_came_before_it(void **state)
{
    subject *it = *state;
    const size_t first = find_chunk(&it->sound, it->type, 0).start;
    double best = 0;
    for (size_t step = 0; step <= 16; step++) {
        const size_t size = first + (it->sound.size - 1 - first) * step / 16;
        it->bytes.size = size;
        jscc_file *file = recover(it, "cut short");
        const outcome result = outcome_of(file);
        assert_true(result.psnr > best - 0.05);
        assert_int_equal(result.complete && size < last_piece(it).start, false);
        best = result.psnr > best ? result.psnr : best;
        jscc_file_free(file);
    }
    assert_float_equal(best, outcome_of(it->original).psnr, 0);
    const chunk last = last_piece(it);
    it->bytes.size = chunk_stop(&last) - CHUNK_CRC_SIZE - 50;
    assert_recovers(it, "used as they are: 1 of", 50);
}

static void a_lost_start_keeps_all_that_follows(void **state)
{
    subject *it = *state;
    const size_t first = find_chunk(&it->sound, it->type, 0).start;
    splice(&it->bytes, 0, first + PIECE_FRAME + 20, NULL, 0);
    assert_recovers(it, "signature", 20);
}

static void noise_on_every_byte_misplaces_no_bit(void **state)
{
    subject *it = *state;
    static const double rates[] = {0.0005, 0.005, 0.05, 0.1, 0.13, 0.17};
    for (size_t i = 0; i < 2 * COUNT(rates); i++) {
        char spec[CHANNEL_SPEC_SIZE];
        (void)snprintf(spec, sizeof spec, "bsc:%g", rates[i / 2]);
        assert_ok(jscc_channel_apply_raw(it->bytes.bytes, it->bytes.size, spec, i, NULL));
        jscc_file *file = recover(it, "used as they are");
        const tally found = tally_bits(file, it->original);
        assert_float_equal((double)found.held / (double)it->whole.held, 1, 0.01);
        assert_float_equal((double)found.wrong / (double)found.held, rates[i / 2], 0.008);
        assert_true(rates[i / 2] > 0.005 || outcome_of(file).complete);
        jscc_file_free(file);
    }
}

static void two_damaged_copies_merge_to_the_whole(void **state)
{
    subject *it = *state;
    const chunk last = last_piece(it);
    const size_t third = last.length / 3;
    memset(it->bytes.bytes + last.start + PIECE_FRAME, 0, third);
    jscc_file *first = recover(it, "used as they are");
    it->bytes.size = chunk_stop(&last) - third;
    jscc_file *second = recover(it, "cut short");
    assert_ok(jscc_file_merge(first, second, NULL));
    assert_true(outcome_of(first).complete);
    if (it->bits_per_byte == 1) {
        assert_int_equal(tally_bits(first, it->original).held, it->whole.held);
        jscc_file *sound = file_of(&it->sound);
        assert_ok(jscc_file_merge(second, sound, NULL));
        assert_int_equal(tally_bits(second, it->original).held, it->whole.held);
        jscc_file_free(sound);
    }
    jscc_file_free(first);
    jscc_file_free(second);
}

/* As they are read, one erasure in ten would be a full-sized value. */
static void assert_erasures_stay_unsure(uint64_t seed)
{
    jscc_file *file = sample_file(96, 64, "rate=2");
    assert_ok(jscc_channel_apply(file, "erasure:0.5", 1, NULL));
    buffer bytes = bytes_of(file);
    assert_ok(jscc_channel_apply_raw(bytes.bytes, bytes.size, "bsc:0.05", seed, NULL));
    jscc_file *noisy = file_of(&bytes);
    assert_int_equal(noisy->span_count, file->span_count);
    int erased = 0;
    int sure = 0;
    for (size_t index = 0; index < file->span_count; index++) {
        const codec_span *written = &file->receptions[0]->spans[index];
        for (uint32_t i = 0; i < written->count; i++) {
            erased += written->soft[i] == 0;
            sure += written->soft[i] == 0 && abs(noisy->receptions[0]->spans[index].soft[i]) > 48;
        }
    }
    assert_in_range(sure, 0, erased * 7 / 100);
    jscc_file_free(noisy);
    jscc_file_free(file);
    buffer_release(&bytes);
}

static void bit_errors_do_not_make_erasures_sure(void **state)
{
    (void)state;
    for (uint64_t seed = 1; seed <= 10; seed++) {
        assert_erasures_stay_unsure(seed);
    }
}

/* Nothing marks its bits as wrong, and all others have shown no error at all. */
static void junk_over_a_fifth_of_a_codeword_is_found(void **state)
{
    (void)state;
    jscc_file *file = sample_file(192, 160, "rate=2 channel=bsc:0.06");
    buffer sound = bytes_of(file);
    const chunk last = find_chunk(&sound, "HARD", file->header.codeword_count - 1);
    buffer junk = noise_bytes(last.length / 5, 1);
    for (size_t fifth = 0; fifth < 4; fifth++) {
        buffer bytes = copy_of(&sound);
        memcpy(bytes.bytes + last.start + PIECE_FRAME + fifth * junk.size, junk.bytes, junk.size);
        jscc_file *damaged = file_of(&bytes);
        assert_true(outcome_of(damaged).complete);
        jscc_file_free(damaged);
        buffer_release(&bytes);
    }
    buffer_release(&junk);
    buffer_release(&sound);
    jscc_file_free(file);
}

/* Wherever they lie, within a chunk or across frames, they cost what blank ones would. */
static void bytes_that_are_cut_or_added_cost_only_themselves(void **state)
{
    enum { SIZE = 48, PLACES = 12 };
    subject *it = *state;
    buffer junk = noise_bytes(SIZE, 7);
    const chunk last = last_piece(it);
    const chunk header = find_chunk(&it->sound, it->type, 0);
    const chunk large = find_chunk(&it->sound, it->type, it->original->header.codeword_count - 1);
    for (size_t i = 0; i < PLACES; i++) {
        const size_t places[] = {header.start + header.length / 2, last.start - SIZE / 3,
                                 large.start + PIECE_FRAME + large.length * i / (PLACES + 2)};
        const bool is_cut = i % 2 == 0;
        splice(&it->bytes, places[i < 4 ? i / 2 : 2], is_cut ? SIZE : 0, junk.bytes,
               is_cut ? 0 : SIZE);
        jscc_file *file = recover(it, "used as they are");
        const tally found = tally_bits(file, it->original);
        assert_true(outcome_of(file).complete);
        assert_in_range(found.wrong, 0, it->whole.wrong + 24);
        assert_true(found.held + (is_cut ? SIZE + 24U : 0) * it->bits_per_byte >= it->whole.held);
        jscc_file_free(file);
    }
    buffer_release(&junk);
}

static bool count_and_cancel(void *user, double done)
{
    assert_true(done > 0 && done <= 1);
    return --*(int *)user > 0;
}

static void a_long_search_shows_its_progress_and_can_be_cancelled(void **state)
{
    (void)state;
    const size_t size = SEARCH_STRETCH + 1000;
    uint8_t *zeros = calloc(size, 1);
    assert_non_null(zeros);
    jscc_settings *settings = sample_settings("");
    for (int calls = 1; calls <= 3; calls++) {
        int left = calls;
        jscc_file *file;
        jscc_settings_set_progress(settings, count_and_cancel, &left);
        assert_int_equal(jscc_file_read(zeros, size, settings, &file, NULL),
                         calls < 3 ? JSCC_ERROR_CANCELLED : JSCC_ERROR_NOT_JSCC);
    }
    jscc_settings_free(settings);
    free(zeros);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_signature_lengths_types_and_crcs_lose_nothing),
        cmocka_unit_test(any_one_header_is_enough),
        cmocka_unit_test(blank_sectors_become_erasures),
        cmocka_unit_test(missing_and_repeated_chunks_disturb_no_others),
        cmocka_unit_test(junk_before_between_and_after_is_passed_over),
        cmocka_unit_test(parts_of_another_file_do_not_mix_in),
        cmocka_unit_test(a_cut_keeps_all_that_came_before_it),
        cmocka_unit_test(a_lost_start_keeps_all_that_follows),
        cmocka_unit_test(noise_on_every_byte_misplaces_no_bit),
        cmocka_unit_test(bytes_that_are_cut_or_added_cost_only_themselves),
        cmocka_unit_test(two_damaged_copies_merge_to_the_whole),
    };
    const struct CMUnitTest others[] = {
        cmocka_unit_test(bit_errors_do_not_make_erasures_sure),
        cmocka_unit_test(junk_over_a_fifth_of_a_codeword_is_found),
        cmocka_unit_test(a_long_search_shows_its_progress_and_can_be_cancelled)};
    return cmocka_run_group_tests(others, NULL, NULL) +
           cmocka_run_group_tests_name("hard", tests, prepare_hard, release) +
           cmocka_run_group_tests_name("soft", tests, prepare_soft, release);
}
