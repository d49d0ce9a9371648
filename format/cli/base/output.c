#include "format/cli/base/output.h"

#include "format/cli/base/message.h"
#include "format/cli/base/progress.h"
#include "format/cli/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_TEMPORARIES = 8 };

/* Static, so that a signal handler on any thread finds them valid. */
typedef struct temporary {
    volatile sig_atomic_t in_use;
    char path[PATH_MAX];
} temporary;

static temporary temporaries[MAX_TEMPORARIES];

struct cli_output {
    FILE *stream;
    temporary *temporary; /* NULL when written directly */
    char *target;
    int failure; /* the first errno */
    bool is_durable;
};

static void remove_temporaries_and_die(int signal_number)
{
    for (size_t i = 0; i < MAX_TEMPORARIES; i++)
        if (temporaries[i].in_use)
            unlink(temporaries[i].path);
    (void)signal(signal_number, SIG_DFL);
    (void)raise(signal_number);
}

void cli_output_setup(void)
{
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGTERM,
                                SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU};
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++) {
        struct sigaction action;
        /* What nohup ignores stays ignored. */
        if (sigaction(fatal[i], NULL, &action) != 0 || action.sa_handler != SIG_DFL)
            continue;
        action.sa_handler = remove_temporaries_and_die;
        sigfillset(&action.sa_mask);
        sigaction(fatal[i], &action, NULL);
    }
    (void)signal(SIGPIPE, SIG_IGN);
    (void)signal(SIGXFSZ, SIG_IGN);
}

static mode_t mode_of_new_files(void)
{
    mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* These three return a descriptor, or -1 with errno set. */

static int open_temporary(cli_output *output, mode_t mode)
{
    temporary *slot = temporaries;
    while (slot < temporaries + MAX_TEMPORARIES && slot->in_use)
        slot++;
    if (slot == temporaries + MAX_TEMPORARIES) {
        errno = EMFILE;
        return -1;
    }
    int folder_length = (int)(cli_base_name(output->target) - output->target);
    if (snprintf(slot->path, PATH_MAX, "%.*s.jscc-XXXXXX", folder_length, output->target) >=
        PATH_MAX) {
        errno = ENAMETOOLONG;
        return -1;
    }
    slot->in_use = true;
    int descriptor = mkostemp(slot->path, O_CLOEXEC);
    if (descriptor < 0) {
        slot->in_use = false;
        return -1;
    }
    output->temporary = slot;
    fchmod(descriptor, mode); /* some file systems have no modes */
    return descriptor;
}

static int open_new(cli_output *output, const char *path)
{
    output->target = strdup(path);
    return output->target ? open_temporary(output, mode_of_new_files()) : -1;
}

static int open_existing(cli_output *output, const char *path, const struct stat *status)
{
    struct stat standard;
    if (fstat(STDOUT_FILENO, &standard) == 0 && standard.st_dev == status->st_dev &&
        standard.st_ino == status->st_ino) {
        cli_progress_clear();
        (void)fflush(stdout);
        return fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    }
    if (!S_ISREG(status->st_mode))
        return open(path, O_WRONLY | O_CLOEXEC);
    if (access(path, W_OK) != 0)
        return -1;
    /* A symbolic link stays, and the file that it points to is replaced. */
    output->target = realpath(path, NULL);
    return output->target ? open_temporary(output, status->st_mode & 0777) : -1;
}

static bool refuse_to_write(jscc_error *error, int cause)
{
    return CLI_REFUSE(error, "cannot write it: %s", strerror(cause));
}

bool cli_output_open(const char *path, cli_output **output, jscc_error *error)
{
    *output = NULL;
    bool is_standard = strcmp(path, "-") == 0;
    struct stat status;
    bool exists = (is_standard ? fstat(STDOUT_FILENO, &status) : stat(path, &status)) == 0;
    if (!exists && (errno != ENOENT || !path[0])) {
        (void)refuse_to_write(error, errno);
        return false;
    }
    if (exists && !cli_may_replace(&status, error))
        return false;

    cli_output *opened = calloc(1, sizeof *opened);
    if (!opened)
        return CLI_REFUSE_MEMORY(error);
    int descriptor = exists ? open_existing(opened, path, &status) : open_new(opened, path);
    opened->stream = descriptor < 0 ? NULL : fdopen(descriptor, "wb");
    if (!opened->stream) {
        (void)refuse_to_write(error, errno);
        if (descriptor >= 0)
            close(descriptor);
        cli_output_discard(opened);
        return false;
    }
    *output = opened;
    return true;
}

bool cli_output_open_binary(const char *path, cli_output **output, jscc_error *error)
{
    if (strcmp(path, "-") == 0 && isatty(STDOUT_FILENO))
        return CLI_REFUSE(error, "refusing to write binary data to a terminal");
    return cli_output_open(path, output, error);
}

static void note_failure(cli_output *output, bool failed)
{
    if (failed && !output->failure)
        output->failure = errno ? errno : EIO;
}

bool cli_output_write(cli_output *output, const void *bytes, size_t size)
{
    if (!output->failure && size)
        note_failure(output, fwrite(bytes, 1, size, output->stream) != size);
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
    if (output->temporary && output->is_durable)
        note_failure(output, fsync(fileno(output->stream)) != 0 && errno != EINVAL);
    note_failure(output, fclose(output->stream) != 0);
    output->stream = NULL;
    if (output->temporary && !output->failure) {
        note_failure(output, rename(output->temporary->path, output->target) != 0);
        output->temporary->in_use = output->failure != 0;
    }
    int failure = output->failure;
    cli_output_discard(output);
    return failure ? refuse_to_write(error, failure) : true;
}

void cli_output_discard(cli_output *output)
{
    if (!output)
        return;
    if (output->stream)
        (void)fclose(output->stream);
    if (output->temporary && output->temporary->in_use) {
        unlink(output->temporary->path);
        output->temporary->in_use = false;
    }
    free(output->target);
    free(output);
}

static bool write_whole(const char *path, const void *bytes, size_t size, bool is_durable,
                        jscc_error *error)
{
    cli_output *output;
    if (!cli_output_open_binary(path, &output, error))
        return false;
    output->is_durable = is_durable;
    cli_output_write(output, bytes, size);
    return cli_output_commit(output, error);
}

bool cli_write_bytes(const char *path, const void *bytes, size_t size, jscc_error *error)
{
    return write_whole(path, bytes, size, false, error);
}

bool cli_write_file(const char *path, const jscc_file *file, jscc_error *error)
{
    uint8_t *bytes;
    size_t size;
    if (jscc_file_write(file, &bytes, &size, error) != JSCC_OK)
        return false;
    bool ok = write_whole(path, bytes, size, true, error);
    jscc_free(bytes);
    return ok;
}

bool cli_make_folder(const char *path, jscc_error *error)
{
    char *parents = strdup(path);
    if (!parents)
        return CLI_REFUSE_MEMORY(error);
    /* A parent that cannot be made shows when the folder itself cannot. */
    for (char *slash = strchr(parents, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(parents, 0777);
        *slash = '/';
    }
    free(parents);

    int cause = mkdir(path, 0777) == 0 ? 0 : errno;
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return true;
    return CLI_REFUSE(error, "cannot make the folder: %s", strerror(cause));
}
