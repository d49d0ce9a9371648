#include "tests/fuzz/fuzz.h"

#include <string.h>

const char *const fuzz_formats[] = {"bits",    "unpacked", "int8", "int16", "float32",
                                    "float64", "packets",  "kiss", "hex",   "base64"};

const jscc_settings *fuzz_settings(void)
{
    static const jscc_settings *settings;
    if (settings == NULL) {
        settings = sample_settings("threads=1 max-pixels=4096 max-memory=64M max-work=200k "
                                   "max-iterations=4 max-metadata=64k");
    }
    return settings;
}

void fuzz_check_file(const jscc_file *file)
{
    jscc_picture *picture;
    jscc_error error;
    const jscc_status status = jscc_decode(file, fuzz_settings(), &picture, NULL, &error);
    sample_require(status == JSCC_ERROR_LIMIT ? JSCC_OK : status, &error);
    jscc_picture_free(picture);

    uint8_t *bytes;
    size_t size;
    jscc_file *again;
    sample_require(jscc_file_write(file, &bytes, &size, &error), &error);
    sample_require(jscc_file_read(bytes, size, NULL, &again, &error), &error);
    sample_insist(jscc_file_damage(again, 0) == NULL, jscc_file_damage(again, 0));
    sample_insist(strcmp(jscc_file_info(file)->identity, jscc_file_info(again)->identity) == 0,
                  "a rewritten file is the same picture");
    jscc_file_free(again);
    jscc_free(bytes);
}

static bool check_found(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    if (arrival->is_final) {
        *(bool *)user = true;
        fuzz_check_file(file);
    }
    jscc_file_free(file);
    return true;
}

/* A scrap that the library made is one that it takes. */
static bool check_scrap(void *user, const uint8_t *bytes, size_t size)
{
    jscc_receiver *receiver;
    jscc_error error;
    sample_require(jscc_receiver_new(fuzz_settings(), check_found, user, &receiver, &error),
                   &error);
    sample_require(jscc_receiver_add_scrap(receiver, bytes, size, &error), &error);
    jscc_receiver_free(receiver);
    return true;
}

bool fuzz_receive(const char *const *formats, size_t format_count, byte_cursor input)
{
    const size_t format = cursor_number(&input, 1) % (format_count + 1);
    const size_t piece = 1 + 37 * cursor_number(&input, 1);
    input.left = input.left < FUZZ_MOST_BYTES ? input.left : FUZZ_MOST_BYTES;
    bool has_picture = false;
    jscc_air_options *options = jscc_air_options_new();
    jscc_receiver *receiver;
    jscc_error error;
    if (format < format_count) {
        sample_require(jscc_air_options_set(options, "format", formats[format], &error), &error);
    }
    sample_require(jscc_receiver_new(fuzz_settings(), check_found, &has_picture, &receiver, &error),
                   &error);
    jscc_receiver_keep_scraps(receiver, check_scrap, &has_picture);
    jscc_status status = jscc_receiver_begin(receiver, options, &error);
    while (status == JSCC_OK && input.left > 0) {
        const size_t size = input.left < piece ? input.left : piece;
        status = jscc_receiver_push(receiver, cursor_take(&input, size), size, &error);
    }
    /* A peek does all the work again. */
    if (status == JSCC_OK && piece % 8 == 0) {
        status = jscc_receiver_peek(receiver, &error);
    }
    if (status == JSCC_OK) {
        status = jscc_receiver_finish(receiver, &error);
    }
    sample_require(status == JSCC_ERROR_LIMIT ? JSCC_OK : status, &error);
    jscc_receiver_free(receiver);
    jscc_air_options_free(options);
    return has_picture;
}
