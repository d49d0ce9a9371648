#include "tools/base/output.h"

#include "tools/base/input.h"
#include "tools/base/message.h"
#include "tools/system/process.h"
#include "tools/system/replace.h"

#include <errno.h>
#include <search.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

typedef struct protected_file {
    system_identity identity;
    const char *role;
} protected_file;

/* A search tree: one call may name a whole archive. */
static void *protected_files;

static int compare_files(const void *first, const void *second)
{
    const system_identity *a = &((const protected_file *)first)->identity;
    const system_identity *b = &((const protected_file *)second)->identity;
    return ORDER_THEN(a->device, b->device, ORDER(a->number, b->number));
}

static bool protect(const char *path, const char *role, jscc_error *error)
{
    system_facts facts;
    const bool exists = strcmp(path, "-") == 0 ? system_examine_descriptor(SYSTEM_INPUT, &facts)
                                               : system_examine(path, &facts);
    /* A terminal or a socket can serve as both ends. */
    if (!exists || (facts.kind != SYSTEM_REGULAR && facts.kind != SYSTEM_DISK) ||
        !system_knows(facts.identity)) {
        return true;
    }

    protected_file *file = malloc(sizeof *file);
    if (file == NULL) {
        return CLI_REFUSE_MEMORY(error);
    }
    *file = (protected_file){facts.identity, role};
    protected_file **node = tsearch(file, &protected_files, compare_files);
    if (node == NULL || *node != file) {
        free(file);
    }
    return node != NULL ? true : CLI_REFUSE_MEMORY(error);
}

bool cli_protect_inputs(const char *const *paths, size_t count, jscc_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!protect(paths[i], "an input", error)) {
            return false;
        }
    }
    return true;
}

bool cli_protect_result(const char *path, jscc_error *error)
{
    return protect(path, "an earlier result", error);
}

static bool may_replace(system_identity identity, jscc_error *error)
{
    protected_file key = {identity, NULL};
    protected_file **node = tfind(&key, &protected_files, compare_files);
    if (node != NULL) {
        return CLI_REFUSE(error, "refusing to overwrite %s of this command", (*node)->role);
    }
    return true;
}

void cli_protect_release(void)
{
    while (protected_files != NULL) {
        protected_file *file = *(protected_file **)protected_files;
        tdelete(file, &protected_files, compare_files);
        free(file);
    }
}

enum { MAX_TEMPORARIES = 8 };

/* Static, so that a signal handler on any thread finds them valid. */
static replacement temporaries[MAX_TEMPORARIES];

struct cli_output {
    FILE *stream;
    replacement *temporary; /* NULL when written directly */
    int failure;            /* the first errno */
    bool is_durable;
};

static void remove_temporaries(void)
{
    for (size_t i = 0; i < MAX_TEMPORARIES; i++) {
        if (temporaries[i].has_temporary) {
            (void)system_remove(temporaries[i].temporary);
        }
    }
}

void cli_output_setup(void)
{
    system_on_fatal_signal(remove_temporaries);
}

static bool is_standard_output(system_identity file)
{
    system_facts standard;
    return system_knows(file) && system_examine_descriptor(SYSTEM_OUTPUT, &standard) &&
           standard.identity.device == file.device && standard.identity.number == file.number;
}

/* These two return a descriptor, or -1 with errno set. */

static int open_temporary(cli_output *output, const char *path)
{
    replacement *slot = temporaries;
    while (slot < temporaries + MAX_TEMPORARIES && slot->has_temporary) {
        slot++;
    }
    const int cause = slot < temporaries + MAX_TEMPORARIES ? replace_begin(slot, path) : EMFILE;
    if (cause != 0) {
        errno = cause;
        return -1;
    }
    output->temporary = slot;
    return system_duplicate(slot->descriptor);
}

static int open_existing(cli_output *output, const char *path, const system_facts *facts)
{
    if (strcmp(path, "-") == 0 || is_standard_output(facts->identity)) {
        cli_progress_clear();
        (void)fflush(stdout);
        return system_duplicate(SYSTEM_OUTPUT);
    }
    return facts->kind == SYSTEM_REGULAR ? open_temporary(output, path)
                                         : system_open_to_write(path);
}

static bool refuse_to_write(jscc_error *error, int cause)
{
    return CLI_REFUSE(error, "cannot write it: %s", strerror(cause));
}

bool cli_output_open(const char *path, cli_output **output, jscc_error *error)
{
    *output = NULL;
    bool is_standard = strcmp(path, "-") == 0;
    system_facts facts;
    bool exists = is_standard ? system_examine_descriptor(SYSTEM_OUTPUT, &facts)
                              : system_examine(path, &facts);
    if (!exists && (errno != ENOENT || !path[0])) {
        (void)refuse_to_write(error, errno);
        return false;
    }
    if (exists && !may_replace(facts.identity, error)) {
        return false;
    }

    cli_output *opened = calloc(1, sizeof *opened);
    if (opened == NULL) {
        return CLI_REFUSE_MEMORY(error);
    }
    int descriptor = exists ? open_existing(opened, path, &facts) : open_temporary(opened, path);
    opened->stream = descriptor < 0 ? NULL : system_stream_to_write(descriptor);
    if (opened->stream == NULL) {
        (void)refuse_to_write(error, errno);
        if (descriptor >= 0) {
            system_close(descriptor);
        }
        cli_output_discard(opened);
        return false;
    }
    *output = opened;
    return true;
}

bool cli_output_open_binary(const char *path, cli_output **output, jscc_error *error)
{
    if (strcmp(path, "-") == 0 && system_is_terminal(SYSTEM_OUTPUT)) {
        return CLI_REFUSE(error, "refusing to write binary data to a terminal");
    }
    return cli_output_open(path, output, error);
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
    if (output->temporary != NULL && !output->failure) {
        output->failure = replace_commit(output->temporary, output->is_durable);
        output->temporary = NULL;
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
    if (output->temporary != NULL) {
        replace_discard(output->temporary);
    }
    free(output);
}

static bool write_whole(const char *path, const void *bytes, size_t size, bool is_durable,
                        jscc_error *error)
{
    cli_output *output;
    if (!cli_output_open_binary(path, &output, error)) {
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

bool cli_update_bytes(const char *path, const void *bytes, size_t size, bool is_durable,
                      jscc_error *error)
{
    cli_bytes old = {0};
    const bool is_same = system_is_regular(path) && cli_read_bytes(path, &old, error) &&
                         old.size == size && memcmp(old.data, bytes, size) == 0;
    free(old.data);
    return is_same || write_whole(path, bytes, size, is_durable, error);
}

bool cli_write_file(const char *path, const jscc_file *file, jscc_error *error)
{
    uint8_t *bytes;
    size_t size;
    if (jscc_file_write(file, &bytes, &size, error) != JSCC_OK) {
        return false;
    }
    bool ok = write_whole(path, bytes, size, true, error);
    jscc_free(bytes);
    return ok;
}

static void remove_if_abandoned(void *folder, const char *name)
{
    const bool is_temporary = strncmp(name, REPLACE_PREFIX, strlen(REPLACE_PREFIX)) == 0;
    char *path = is_temporary ? cli_format("%s/%s", (const char *)folder, name) : NULL;
    char *end = NULL;
    const unsigned long writer =
        path != NULL ? strtoul(name + strlen(REPLACE_PREFIX), &end, 16) : 0;
    if (writer != 0 && *end == '-' && system_is_regular(path)) {
        replace_remove_abandoned(path, writer);
    }
    free(path);
}

bool cli_make_folder(const char *path, jscc_error *error)
{
    char *parents = strdup(path);
    if (parents == NULL) {
        return CLI_REFUSE_MEMORY(error);
    }
    /* A parent that cannot be made shows when the folder itself cannot. */
    for (char *end = parents; (end = strpbrk(end, SYSTEM_SEPARATORS)) != NULL; end++) {
        const char separator = *end;
        *end = '\0';
        /* What stands before a colon on Windows is a drive. */
        if (separator != ':') {
            (void)system_make_folder(parents);
        }
        *end = separator;
    }
    free(parents);

    int cause = system_make_folder(path) ? 0 : errno;
    system_facts facts;
    if (system_examine(path, &facts) && facts.kind == SYSTEM_FOLDER) {
        (void)system_list_folder(path, remove_if_abandoned, (void *)path);
        return true;
    }
    return CLI_REFUSE(error, "cannot make the folder: %s", strerror(cause));
}
