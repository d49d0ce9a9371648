#include "tests/format/support.h"

#include "codec/base/random.h"

void assert_contains(const char *text, const char *part)
{
    if (strstr(text, part) == NULL) {
        fail_msg("'%s' is not in '%s'", part, text);
    }
}

buffer bytes_of(const jscc_file *file)
{
    buffer bytes = {0};
    assert_ok(jscc_file_write(file, &bytes.bytes, &bytes.size, NULL));
    bytes.capacity = bytes.size;
    return bytes;
}

buffer copy_of(const buffer *bytes)
{
    buffer copy = {0};
    buffer_append(&copy, bytes->bytes, bytes->size);
    return copy;
}

jscc_file *file_of(const buffer *bytes)
{
    jscc_file *file;
    jscc_error error;
    if (jscc_file_read(bytes->bytes, bytes->size, NULL, &file, &error) != JSCC_OK) {
        fail_msg("%s", error.message);
    }
    return file;
}

jscc_file *reread(const jscc_file *file)
{
    buffer bytes = bytes_of(file);
    jscc_file *again = file_of(&bytes);
    buffer_release(&bytes);
    if (jscc_file_damage(again, 0) != NULL) {
        fail_msg("%s", jscc_file_damage(again, 0));
    }
    return again;
}

void assert_refused(const buffer *bytes, const char *words, jscc_status status, const char *part)
{
    jscc_settings *settings = sample_settings(words);
    jscc_file *file;
    jscc_error error = {""};
    const jscc_status result = jscc_file_read(bytes->bytes, bytes->size, settings, &file, &error);
    jscc_settings_free(settings);
    assert_contains(error.message, part);
    assert_int_equal(result, status);
    assert_null(file);
    assert_null(strchr(error.message, '\n'));
}

void assert_damage(const jscc_file *file, const char *part)
{
    for (size_t i = 0; jscc_file_damage(file, i) != NULL; i++) {
        if (strstr(jscc_file_damage(file, i), part) != NULL) {
            return;
        }
    }
    for (size_t i = 0; jscc_file_damage(file, i) != NULL; i++) {
        print_error("%s\n", jscc_file_damage(file, i));
    }
    fail_msg("no damage mentions '%s'", part);
}

chunk find_chunk(const buffer *bytes, const char *type, size_t index)
{
    for (chunk next = {.start = SIGNATURE_SIZE}; next.start + CHUNK_FRAMING <= bytes->size;
         next.start = chunk_stop(&next)) {
        const uint8_t *start = bytes->bytes + next.start;
        next.length = (uint32_t)load_number(start, CHUNK_TYPE_AT);
        if ((type == NULL || memcmp(start + CHUNK_TYPE_AT, type, CHUNK_TYPE_SIZE) == 0) &&
            index-- == 0) {
            return next;
        }
    }
    return (chunk){0};
}

void splice(buffer *bytes, size_t at, size_t removed, const void *added, size_t size)
{
    buffer result = {0};
    buffer_append(&result, bytes->bytes, at);
    buffer_append(&result, added, size);
    buffer_append(&result, bytes->bytes + at + removed, bytes->size - at - removed);
    buffer_release(bytes);
    *bytes = result;
}

void insert_chunk(buffer *bytes, size_t at, const char *type, const void *content, size_t size)
{
    buffer added = {0};
    const size_t start = chunk_begin(&added, type);
    buffer_append(&added, content, size);
    chunk_end(&added, start);
    splice(bytes, at, 0, added.bytes, added.size);
    buffer_release(&added);
}

size_t remove_chunks(buffer *bytes, const char *type)
{
    size_t count = 0;
    for (chunk next; (next = find_chunk(bytes, type, 0)).start != 0; count++) {
        splice(bytes, next.start, CHUNK_FRAMING + next.length, NULL, 0);
    }
    return count;
}

void edit_xml(buffer *bytes, const char *old, const char *replacement)
{
    const chunk xml = find_chunk(bytes, "XMLH", 0);
    buffer text = {0};
    buffer_append(&text, bytes->bytes + xml.start + CHUNK_CONTENT_AT, xml.length);
    (void)buffer_extend(&text, 1);
    const char *place = strstr((const char *)text.bytes, old);
    assert_non_null(place);
    splice(&text, (size_t)(place - (const char *)text.bytes), strlen(old), replacement,
           strlen(replacement));
    (void)remove_chunks(bytes, "XMLH");
    insert_chunk(bytes, xml.start, "XMLH", text.bytes, text.size - 1);
    buffer_release(&text);
}

buffer noise_bytes(size_t size, uint64_t seed)
{
    buffer bytes = {0};
    uint8_t *next = buffer_extend(&bytes, size);
    for (size_t i = 0; i < size; i++) {
        next[i] = (uint8_t)random_next(&seed);
    }
    return bytes;
}

outcome outcome_of(const jscc_file *file)
{
    const jscc_picture *shape = jscc_file_info(file)->picture;
    jscc_picture *original = sample_picture(shape->width, shape->height, 3, 8, 1);
    jscc_picture *picture;
    jscc_report *report;
    assert_ok(jscc_decode(file, NULL, &picture, &report, NULL));
    outcome result = {report->complete, report->layers_ok, 0};
    assert_ok(jscc_compare(original, picture, &result.psnr, NULL, NULL));
    jscc_report_free(report);
    jscc_picture_free(picture);
    jscc_picture_free(original);
    return result;
}

static int sign_of_bit(const codec_span *span, uint32_t index)
{
    if (span->soft != NULL) {
        return (span->soft[index] > 0) - (span->soft[index] < 0);
    }
    return (span->hard[index / 8] << (index % 8) & 0x80) != 0 ? 1 : -1;
}

tally tally_bits(const jscc_file *file, const jscc_file *original)
{
    const codec_span *sent = file_original(original)->spans;
    tally result = {0, 0};
    for (size_t number = 0; number < file->reception_count; number++) {
        const reception *heard = file->receptions[number];
        for (const codec_span *span = heard->spans; span < heard->spans + heard->span_count;
             span++) {
            assert_true(span->offset + span->count <= sent[span->codeword].count);
            for (uint32_t i = 0; i < span->count; i++) {
                const int sign = sign_of_bit(span, i);
                result.held += sign != 0;
                result.wrong += sign == -sign_of_bit(&sent[span->codeword], span->offset + i);
            }
        }
    }
    return result;
}
