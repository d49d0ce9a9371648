/* Sound files, the rules for growing the format, and refusals. */
#include "codec/code/hosted.h"
#include "format/container/directory.h"
#include "tests/format/support.h"

static buffer annotated_bytes(const char *words)
{
    jscc_picture *picture = sample_picture(64, 48, 3, 8, 1);
    assert_ok(jscc_picture_set_metadata(picture, "comment", "<&\"\0]]>", 7, NULL));
    jscc_settings *settings = sample_settings(words);
    buffer bytes = {0};
    assert_ok(jscc_encode_bytes(picture, settings, &bytes.bytes, &bytes.size, NULL));
    bytes.capacity = bytes.size;
    jscc_settings_free(settings);
    jscc_picture_free(picture);
    return bytes;
}

static void assert_rewrites_unchanged(const buffer *bytes)
{
    jscc_file *file = file_of(bytes);
    assert_null(jscc_file_damage(file, 0));
    buffer again = bytes_of(file);
    assert_int_equal(again.size, bytes->size);
    assert_memory_equal(again.bytes, bytes->bytes, bytes->size);
    buffer_release(&again);
    jscc_file_free(file);
}

static void a_sound_file_keeps_its_bytes_and_metadata(void **state)
{
    (void)state;
    buffer bytes = annotated_bytes("");
    assert_true(jscc_has_signature(bytes.bytes, bytes.size));
    assert_rewrites_unchanged(&bytes);
    jscc_picture *picture;
    jscc_report *report;
    assert_ok(jscc_decode_bytes(bytes.bytes, bytes.size, NULL, &picture, &report, NULL));
    assert_true(report->complete && report->layer_ok[report->layers_total - 1]);
    assert_memory_equal(jscc_picture_find_metadata(picture, "comment")->bytes, "<&\"\0]]>", 8);
    jscc_report_free(report);
    jscc_picture_free(picture);
    buffer_release(&bytes);
}

static void metadata_goes_in_the_header_only_on_request(void **state)
{
    (void)state;
    for (int on_air = 0; on_air < 2; on_air++) {
        buffer bytes = annotated_bytes(on_air ? "air-metadata" : "");
        assert_int_equal(remove_chunks(&bytes, "meta"), 1);
        jscc_file *file = file_of(&bytes);
        assert_damage(file, "metadata chunks that are lost: 1 of 1");
        assert_int_equal(jscc_picture_find_metadata(file->shape, "comment") != NULL, on_air);
        jscc_file_free(file);
        buffer_release(&bytes);
    }
}

static void a_capture_keeps_its_notes_gaps_and_top_up(void **state)
{
    (void)state;
    static const int8_t values[] = {-128, 0, 5, 127};
    const codec_span spans[] = {
        {1, 4000000000U, 4, NULL, values}, {0, 7, 3, NULL, values}, {0, 7, 3, NULL, values}};
    const reception heard = {.spans = spans,
                             .span_count = COUNT(spans),
                             .scale = 2048,
                             .notes = {"2026-01-01T00:00:00Z", "\xC3\x85land <1>", NULL, "a\nb"}};
    jscc_file *file = sample_file(16, 16, "");
    assert_ok(file_add_reception(file, &heard, NULL));
    jscc_file *again = reread(file);
    const jscc_capture *capture = jscc_file_capture(again, 0);
    assert_string_equal(capture->station, "\xC3\x85land <1>");
    assert_string_equal(capture->frequency, "");
    assert_string_equal(capture->note, "a\nb");
    assert_int_equal(capture->received_bits, 7);
    assert_int_equal(again->receptions[1]->scale, 2048);
    assert_int_equal(again->receptions[1]->spans[2].offset, 4000000000U);
    assert_true(reception_is_intact(again->receptions[1]));
    assert_non_null(file_original(again));
    jscc_file_free(again);
    jscc_file_free(file);
}

static void unknown_chunks_are_kept_or_refused_by_their_case(void **state)
{
    (void)state;
    buffer bytes = annotated_bytes("");
    insert_chunk(&bytes, find_chunk(&bytes, "XMLH", 0).start, "gpsX", "51N 0E", 6);
    assert_rewrites_unchanged(&bytes);
    insert_chunk(&bytes, find_chunk(&bytes, "HARD", 1).start, "GpsX", "", 0);
    assert_refused(&bytes, "", JSCC_ERROR_VERSION, "critical chunk 'GpsX'");
    buffer_release(&bytes);
}

static void each_header_alone_can_name_a_later_version(void **state)
{
    (void)state;
    buffer bytes = annotated_bytes("");
    bytes.bytes[find_chunk(&bytes, "HEAD", 0).start + CHUNK_CONTENT_AT + 1] = 102;
    sample_reseal(bytes.bytes, bytes.size);
    assert_refused(&bytes, "", JSCC_ERROR_VERSION, "format version 102");

    (void)remove_chunks(&bytes, "HEAD");
    edit_xml(&bytes, "<jscc version=\"3\"", "<jscc novelty=\"x\" version=\"103\"");
    assert_refused(&bytes, "", JSCC_ERROR_VERSION, "format version 103");

    (void)remove_chunks(&bytes, "XMLH");
    const uint8_t locator[14] = {104};
    for (size_t copy = 0; copy < 2; copy++) {
        uint8_t *coded = bytes.bytes + find_chunk(&bytes, "CODE", copy).start + CHUNK_CONTENT_AT;
        assert_int_equal(codec_block_encode(locator, sizeof locator, 0, 1536, coded + 32), 0);
    }
    assert_refused(&bytes, "", JSCC_ERROR_VERSION, "format version 104");
    buffer_release(&bytes);
}

static void a_header_has_one_packed_form(void **state)
{
    (void)state;
    jscc_file *file = sample_file(16, 16, "");
    buffer packed = {0};
    buffer_append(&packed, file->packed, file->packed_size);
    buffer_append(&packed, "\0\0\0\0\1", 5);
    jscc_file *padded;
    assert_int_equal(file_from_packed(packed.bytes, (uint32_t)packed.size, NULL, &padded, NULL),
                     JSCC_ERROR_DAMAGED);
    buffer_release(&packed);
    jscc_file_free(file);
}

static void limits_hold_for_both_headers(void **state)
{
    (void)state;
    static const char *const limits[] = {"max-pixels=3071", "max-memory=1k", "max-layers=1",
                                         "max-work=100", "max-metadata=6"};
    buffer bytes = annotated_bytes("");
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < COUNT(limits); i++) {
            assert_refused(&bytes, limits[i], JSCC_ERROR_LIMIT, "limit");
        }
        (void)remove_chunks(&bytes, "XMLH");
    }
    jscc_file *file = file_of(&bytes);
    jscc_settings *settings = sample_settings(limits[0]);
    assert_int_equal(jscc_decode(file, settings, NULL, NULL, NULL), JSCC_ERROR_LIMIT);
    jscc_settings_free(settings);
    jscc_file_free(file);
    buffer_release(&bytes);
}

static void an_oversized_claim_is_refused_by_default(void **state)
{
    (void)state;
    buffer bytes = annotated_bytes("");
    edit_xml(&bytes, "width=\"64\" height=\"48\"", "width=\"65535\" height=\"65535\"");
    assert_refused(&bytes, "", JSCC_ERROR_LIMIT, "limit");
    buffer_release(&bytes);
}

static void other_content_gets_its_cause(void **state)
{
    (void)state;
    buffer bytes = {0};
    assert_refused(&bytes, "", JSCC_ERROR_NOT_JSCC, "empty");
    buffer_append(&bytes, "\x89PNG\r\n\x1A\n", 8);
    insert_chunk(&bytes, 8, "IHDR", "0123456789abc", 13);
    assert_false(jscc_has_signature(bytes.bytes, bytes.size));
    assert_refused(&bytes, "", JSCC_ERROR_NOT_JSCC, "a PNG picture (ImageMagick");
    memset(bytes.bytes, 0, bytes.size);
    assert_refused(&bytes, "", JSCC_ERROR_NOT_JSCC, "every byte is 0x00");
    memset(bytes.bytes, 'a', bytes.size);
    assert_refused(&bytes, "", JSCC_ERROR_NOT_JSCC, "text");
    buffer_release(&bytes);

    bytes = noise_bytes(1 << 20, 1);
    assert_refused(&bytes, "", JSCC_ERROR_NOT_JSCC, "noise");
    memcpy(bytes.bytes, container_signature, SIGNATURE_SIZE);
    assert_refused(&bytes, "", JSCC_ERROR_DAMAGED, "too little is left");
    bytes.size = 5;
    assert_refused(&bytes, "", JSCC_ERROR_DAMAGED, "these 5 bytes");
    buffer_release(&bytes);
}

/* Checking every one of these false chunks would take hours. */
static void overlapping_false_chunks_are_given_up(void **state)
{
    (void)state;
    buffer bytes = {0};
    while (bytes.size < 4 << 20) {
        buffer_append(&bytes, "\0\x20\0\0HARD", 8);
    }
    assert_refused(&bytes, "", JSCC_ERROR_NOT_JSCC, "not a JSCC file");
    buffer_release(&bytes);
}

static void a_small_file_cannot_list_chunks_without_end(void **state)
{
    (void)state;
    jscc_file *file = sample_file(64, 48, "");
    buffer packed = {0};
    for (int i = 0; i < 200000; i++) {
        buffer_append(&packed, "\6\0\2", 3); /* codewords 0 and 1 of reception 0 */
    }
    buffer entries = {0};
    directory_unpack(file, (byte_cursor){packed.bytes, packed.size, false}, 1000, &entries);
    assert_in_range(entries.size / sizeof(entry), 65536, 66000);
    buffer_release(&entries);
    buffer_release(&packed);
    jscc_file_free(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sound_file_keeps_its_bytes_and_metadata),
        cmocka_unit_test(metadata_goes_in_the_header_only_on_request),
        cmocka_unit_test(a_capture_keeps_its_notes_gaps_and_top_up),
        cmocka_unit_test(unknown_chunks_are_kept_or_refused_by_their_case),
        cmocka_unit_test(each_header_alone_can_name_a_later_version),
        cmocka_unit_test(a_header_has_one_packed_form),
        cmocka_unit_test(limits_hold_for_both_headers),
        cmocka_unit_test(an_oversized_claim_is_refused_by_default),
        cmocka_unit_test(other_content_gets_its_cause),
        cmocka_unit_test(overlapping_false_chunks_are_given_up),
        cmocka_unit_test(a_small_file_cannot_list_chunks_without_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
