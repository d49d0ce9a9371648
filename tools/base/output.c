#include "tools/base/output.h"

#include "tools/base/input.h"
#include "tools/system/process.h"
#include "tools/system/replace.h"

#include <errno.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

typedef struct protected_file {
    system_identity identity;
    const char *role;
} protected_file;

static buffer protected_files;

static bool examine(const char *path, int standard, system_facts *facts)
{
    return strcmp(path, "-") == 0 ? system_examine_descriptor(standard, facts)
                                  : system_examine(path, facts);
}

void cli_protect(const char *path, const char *role)
{
    system_facts facts;
    /* A terminal or a socket can serve as both ends. */
    if (examine(path, SYSTEM_INPUT, &facts) &&
        (facts.kind == SYSTEM_REGULAR || facts.kind == SYSTEM_DISK)) {
        *CLI_NEW_ITEM(&protected_files, protected_file) = (protected_file){facts.identity, role};
    }
}

static bool may_replace(system_identity identity, jscc_error *error)
{
    const protected_file *files = BUFFER_ITEMS(&protected_files, protected_file);
    for (size_t i = 0; i < BUFFER_COUNT(&protected_files, protected_file); i++) {
        if (system_is_same(files[i].identity, identity)) {
            return CLI_REFUSE(error, "refusing to overwrite %s of this command", files[i].role);
        }
    }
    return true;
}

struct cli_output {
    FILE *stream;     /* NULL while it is not in use */
    replacement file; /* it has no temporary where the output is written directly */
    int failure;      /* the first errno */
    bool is_durable;
};

/* More than any command has open at once. They are static, so that a signal handler on any thread
 * finds them valid. */
static cli_output outputs[8];

static void remove_temporaries(void)
{
    for (size_t i = 0; i < sizeof outputs / sizeof *outputs; i++) {
        if (outputs[i].file.has_temporary) {
            (void)system_remove(outputs[i].file.temporary);
        }
    }
}

void cli_output_setup(void)
{
    system_on_fatal_signal(remove_temporaries);
    (void)atexit(remove_temporaries);
}

/* `old` is NULL where there is no such file yet. Returns -1 with errno set on failure. */
static int open_descriptor(const char *path, const system_facts *old, replacement *file)
{
    system_facts standard;
    if (strcmp(path, "-") == 0 || (old != NULL && examine("-", SYSTEM_OUTPUT, &standard) &&
                                   system_is_same(standard.identity, old->identity))) {
        cli_progress_clear();
        (void)fflush(stdout);
        return system_duplicate(SYSTEM_OUTPUT);
    }
    if (old != NULL && old->kind != SYSTEM_REGULAR) {
        return system_open_to_write(path);
    }
    errno = replace_begin(file, path);
    return errno == 0 ? system_duplicate(file->descriptor) : -1;
}

static bool refuse_to_write(jscc_error *error, int cause)
{
    return CLI_REFUSE(error, "cannot write it: %s", strerror(cause));
}

static bool open_output(cli_output *output, const char *path, bool is_binary, jscc_error *error)
{
    if (is_binary && strcmp(path, "-") == 0 && system_is_terminal(SYSTEM_OUTPUT)) {
        return CLI_REFUSE(error, "refusing to write binary data to a terminal");
    }
    system_facts old;
    const bool exists = examine(path, SYSTEM_OUTPUT, &old);
    if (!exists && (errno != ENOENT || !path[0])) {
        return refuse_to_write(error, errno);
    }
    if (exists && !may_replace(old.identity, error)) {
        return false;
    }
    const int descriptor = open_descriptor(path, exists ? &old : NULL, &output->file);
    output->stream = descriptor >= 0 ? system_stream_to_write(descriptor) : NULL;
    return output->stream != NULL || refuse_to_write(error, errno);
}

cli_output *cli_output_open(const char *path, bool is_binary, jscc_error *error)
{
    cli_output *output = outputs;
    while (output->stream != NULL) {
        output++;
    }
    if (!open_output(output, path, is_binary, error)) {
        cli_output_discard(output);
        return NULL;
    }
    return output;
}

static void note_failure(cli_output *output, bool failed)
{
    if (failed && !output->failure) {
        output->failure = errno ? errno : EIO;
    }
}

bool cli_output_write(cli_output *output, const void *bytes, size_t size)
{
    if (!output->failure && size) {
        note_failure(output, fwrite(bytes, 1, size, output->stream) != size);
    }
    return !output->failure;
}

void cli_output_print(cli_output *output, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    note_failure(output, vfprintf(output->stream, format, arguments) < 0);
    va_end(arguments);
}

bool cli_output_commit(cli_output *output, jscc_error *error)
{
    note_failure(output, fflush(output->stream) != 0);
    note_failure(output, fclose(output->stream) != 0);
    output->stream = NULL;
    if (output->file.has_temporary && !output->failure) {
        output->failure = replace_commit(&output->file, output->is_durable);
    }
    int failure = output->failure;
    cli_output_discard(output);
    return failure ? refuse_to_write(error, failure) : true;
}

void cli_output_discard(cli_output *output)
{
    if (output == NULL) {
        return;
    }
    if (output->stream != NULL) {
        (void)fclose(output->stream);
    }
    if (output->file.has_temporary) {
        replace_discard(&output->file);
    }
    *output = (cli_output){0};
}

static bool write_whole(const char *path, const void *bytes, size_t size, bool is_durable,
                        jscc_error *error)
{
    cli_output *output = cli_output_open(path, true, error);
    if (output == NULL) {
        return false;
    }
    output->is_durable = is_durable;
    cli_output_write(output, bytes, size);
    return cli_output_commit(output, error);
}

bool cli_write_bytes(const char *path, const void *bytes, size_t size, jscc_error *error)
{
    return write_whole(path, bytes, size, false, error);
}

/* False if the file's folder is there, or cannot be made. */
static bool make_missing_folder(const char *path, jscc_error *error)
{
    const cli_phrase folder = cli_format("%.*s", (int)system_folder_length(path), path);
    return system_kind_of(folder.text) != SYSTEM_FOLDER && cli_make_folder(folder.text, error);
}

bool cli_update_bytes(const char *path, const void *bytes, size_t size, bool is_durable,
                      jscc_error *error)
{
    SCOPED_BUFFER old = {0};
    const bool is_same = system_is_regular(path) && cli_read_bytes(path, &old, error) &&
                         old.size == size && memcmp(old.bytes, bytes, size) == 0;
    return is_same || write_whole(path, bytes, size, is_durable, error) ||
           (make_missing_folder(path, error) && write_whole(path, bytes, size, is_durable, error));
}

bool cli_write_file(const char *path, const jscc_file *file, jscc_error *error)
{
    SCOPED_BUFFER bytes = {0};
    return jscc_file_write(file, &bytes.bytes, &bytes.size, error) == JSCC_OK &&
           write_whole(path, bytes.bytes, bytes.size, true, error);
}

static void remove_if_abandoned(void *folder, const char *name)
{
    if (strncmp(name, REPLACE_PREFIX, strlen(REPLACE_PREFIX)) != 0) {
        return;
    }
    const cli_phrase path = cli_path_in(folder, name);
    char *end;
    const unsigned long writer = strtoul(name + strlen(REPLACE_PREFIX), &end, 16);
    if (writer != 0 && *end == '-' && system_is_regular(path.text)) {
        replace_remove_abandoned(path.text, writer);
    }
}

bool cli_make_folder(const char *path, jscc_error *error)
{
    /* A parent that cannot be made shows when the folder itself cannot. What stands before a colon
     * on Windows is a drive. */
    for (const char *end = path; (end = strpbrk(end, SYSTEM_SEPARATORS)) != NULL; end++) {
        if (*end != ':') {
            (void)system_make_folder(cli_format("%.*s", (int)(end - path), path).text);
        }
    }

    int cause = system_make_folder(path) ? 0 : errno;
    if (system_kind_of(path) == SYSTEM_FOLDER) {
        (void)system_list_folder(path, remove_if_abandoned, (void *)path);
        return true;
    }
    return CLI_REFUSE(error, "cannot make the folder: %s", strerror(cause));
}
