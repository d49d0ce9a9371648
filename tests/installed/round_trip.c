/* A caller of the installed library, in the part of C that is also C++. */
#include <jscc.h>
#include <stdio.h>
#include <string.h>

int main(void)
{
    jscc_error error = {"the samples differ"};
    jscc_settings *settings = jscc_settings_new();
    jscc_picture *sent = NULL, *received = NULL;
    uint8_t *bytes = NULL;
    size_t size = 0;

    bool ok = settings && jscc_settings_set(settings, "lossless", "true", &error) == JSCC_OK &&
              jscc_picture_new(24, 16, 1, 8, settings, &sent, &error) == JSCC_OK;
    for (size_t i = 0; ok && i < jscc_picture_size(sent); i++) {
        ((uint8_t *)sent->samples)[i] = (uint8_t)(i * 7);
    }
    ok = ok && jscc_encode_bytes(sent, settings, &bytes, &size, &error) == JSCC_OK &&
         jscc_decode_bytes(bytes, size, settings, &received, NULL, &error) == JSCC_OK &&
         memcmp(sent->samples, received->samples, jscc_picture_size(sent)) == 0;
    if (!ok) {
        fprintf(stderr, "%s\n", error.message);
    }

    jscc_free(bytes);
    jscc_picture_free(received);
    jscc_picture_free(sent);
    jscc_settings_free(settings);
    return ok ? 0 : 1;
}
