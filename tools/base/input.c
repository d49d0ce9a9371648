#include "tools/base/input.h"

#include "codec/base/system/pages.h"
#include "tools/base/message.h"
#include "tools/system/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_GUESS = 1 << 16, STRETCH = 1 << 26 };
/* Input that may never end is read up to so many MiB. */
enum { MOST_FROM_PIPE = 1024, MOST_FROM_DEVICE = 64 };

int cli_open_input(const char *path, jscc_error *error)
{
    int descriptor =
        strcmp(path, "-") == 0 ? system_duplicate(SYSTEM_INPUT) : system_open_to_read(path);
    if (descriptor < 0) {
        cli_explain(error, "cannot open it: %s", strerror(errno));
    }
    return descriptor;
}

/* One byte more than a regular file holds, so that a single pass also finds its end. */
static size_t expected_size(const system_facts *facts)
{
    if (facts->kind != SYSTEM_REGULAR || facts->size <= 0) {
        return FIRST_GUESS;
    }
    return (uint64_t)facts->size < SIZE_MAX ? (size_t)facts->size + 1 : SIZE_MAX;
}

static bool is_within_limit(system_kind kind, size_t size, jscc_error *error)
{
    const size_t most = kind == SYSTEM_DEVICE ? MOST_FROM_DEVICE : MOST_FROM_PIPE;
    return kind == SYSTEM_REGULAR || kind == SYSTEM_DISK || size <= most << 20 ||
           CLI_REFUSE(error, "it goes on past %zu MiB, the limit for a %s", most,
                      kind == SYSTEM_DEVICE ? "device" : "pipe");
}

static bool read_to_end(int descriptor, cli_bytes *bytes, jscc_error *error)
{
    system_facts facts = {.kind = SYSTEM_OTHER};
    (void)system_examine_descriptor(descriptor, &facts);
    for (size_t capacity = 0; is_within_limit(facts.kind, bytes->size, error);) {
        if (bytes->size == capacity) {
            const size_t more = capacity == 0 ? expected_size(&facts) : capacity / 2 + FIRST_GUESS;
            uint8_t *grown =
                more <= SIZE_MAX - capacity ? realloc(bytes->data, capacity + more) : NULL;
            if (grown == NULL) {
                return CLI_REFUSE(error, "it is too large for the memory that is available");
            }
            /* Advice would split a mapping that has to grow again. */
            if (capacity == 0) {
                (void)pages_prefer_huge(grown, more);
            }
            bytes->data = grown;
            capacity += more;
        }
        const size_t room = capacity - bytes->size;
        const ptrdiff_t count =
            system_read(descriptor, bytes->data + bytes->size, room < STRETCH ? room : STRETCH);
        if (count <= 0) {
            bytes->data[bytes->size] = '\0';
            return count == 0 || CLI_REFUSE(error, "cannot read it: %s", strerror(errno));
        }
        bytes->size += (size_t)count;
        if (capacity > STRETCH) {
            cli_progress_update(NULL, (double)bytes->size / (double)capacity);
        }
    }
    return false;
}

bool cli_read_bytes(const char *path, cli_bytes *bytes, jscc_error *error)
{
    *bytes = (cli_bytes){0};
    int descriptor = cli_open_input(path, error);
    if (descriptor < 0) {
        return false;
    }
    bool ok = read_to_end(descriptor, bytes, error);
    system_close(descriptor);
    if (!ok) {
        free(bytes->data);
        *bytes = (cli_bytes){0};
    }
    return ok;
}

bool cli_read_file(const char *path, const jscc_settings *settings, jscc_file **file,
                   jscc_error *error)
{
    cli_bytes bytes;
    if (!cli_read_bytes(path, &bytes, error)) {
        return false;
    }
    jscc_status status = jscc_file_read(bytes.data, bytes.size, settings, file, error);
    free(bytes.data);
    return status == JSCC_OK;
}
