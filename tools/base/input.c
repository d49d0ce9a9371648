#include "tools/base/input.h"

#include "codec/base/system/pages.h"
#include "tools/system/files.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_GUESS = 1 << 16, STRETCH = 1 << 26 };

int cli_open_input(const char *path, jscc_error *error)
{
    int descriptor =
        strcmp(path, "-") == 0 ? system_duplicate(SYSTEM_INPUT) : system_open_to_read(path);
    if (descriptor < 0) {
        cli_explain(error, "cannot open it: %s", strerror(errno));
    }
    return descriptor;
}

/* A regular file gets one byte more than it holds, so that a single pass also finds its end. */
static bool make_room(buffer *bytes, const system_facts *facts)
{
    const bool is_first = bytes->capacity == 0;
    const uint64_t capacity = is_first && facts->kind == SYSTEM_REGULAR && facts->size > 0
                                  ? (uint64_t)facts->size + 1
                                  : (uint64_t)bytes->capacity * 3 / 2 + FIRST_GUESS;
    uint8_t *grown = capacity < PTRDIFF_MAX ? realloc(bytes->bytes, (size_t)capacity) : NULL;
    if (grown == NULL) {
        return false;
    }
    /* Advice would split a mapping that has to grow again. */
    if (is_first) {
        (void)pages_prefer_huge(grown, (size_t)capacity);
    }
    *bytes = (buffer){grown, bytes->size, (size_t)capacity, false};
    return true;
}

static bool read_to_end(int descriptor, buffer *bytes, jscc_error *error)
{
    system_facts facts = {.kind = SYSTEM_OTHER};
    (void)system_examine_descriptor(descriptor, &facts);
    while (system_may_read(facts.kind, bytes->size, error)) {
        if (bytes->size == bytes->capacity && !make_room(bytes, &facts)) {
            return CLI_REFUSE(error, "it is too large for the memory that is available");
        }
        const size_t room = bytes->capacity - bytes->size;
        const ptrdiff_t count =
            system_read(descriptor, bytes->bytes + bytes->size, room < STRETCH ? room : STRETCH);
        if (count <= 0) {
            bytes->bytes[bytes->size] = '\0';
            return count == 0 || CLI_REFUSE(error, "cannot read it: %s", strerror(errno));
        }
        bytes->size += (size_t)count;
        if (bytes->capacity > STRETCH) {
            cli_progress_update(NULL, (double)bytes->size / (double)bytes->capacity);
        }
    }
    return false;
}

bool cli_read_bytes(const char *path, buffer *bytes, jscc_error *error)
{
    *bytes = (buffer){0};
    int descriptor = cli_open_input(path, error);
    if (descriptor < 0) {
        return false;
    }
    bool ok = read_to_end(descriptor, bytes, error);
    system_close(descriptor);
    if (!ok) {
        buffer_release(bytes);
    }
    return ok;
}

bool cli_read_file(const char *path, const jscc_settings *settings, jscc_file **file,
                   jscc_error *error)
{
    SCOPED_BUFFER bytes = {0};
    return cli_read_bytes(path, &bytes, error) &&
           jscc_file_read(bytes.bytes, bytes.size, settings, file, error) == JSCC_OK;
}
