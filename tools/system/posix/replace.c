#include "tools/system/replace.h"
#include "format/base/scoped.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

enum { MOST_LINKS = 40, MOST_NAMES = 100, ATTRIBUTE_BYTES = 1 << 16 };

static int folder_length(const char *path)
{
    return (int)system_folder_length(path);
}

/* Unlike realpath(), it also finds the name of a file that a link promises. */
static int follow_links(const char *path, char target[SYSTEM_PATH_SIZE])
{
    if (snprintf(target, SYSTEM_PATH_SIZE, "%s", path) >= SYSTEM_PATH_SIZE) {
        return ENAMETOOLONG;
    }
    for (int count = 0; count < MOST_LINKS; count++) {
        char link[SYSTEM_PATH_SIZE];
        const ssize_t length = readlink(target, link, sizeof link);
        if (length <= 0) {
            return 0;
        }
        const int start = link[0] == '/' ? 0 : folder_length(target);
        if (length >= SYSTEM_PATH_SIZE - start) {
            return ENAMETOOLONG;
        }
        memcpy(target + start, link, (size_t)length);
        target[start + length] = '\0';
    }
    return ELOOP;
}

/* mkstemp() would fix the mode, where a new file should get that of the umask or the folder. */
static int create_in(replacement *job, const char *folder, int length, mode_t mode)
{
    const bool needs_slash = length > 0 && folder[length - 1] != '/';
    for (int count = 0; count < MOST_NAMES; count++) {
        struct timespec now;
        clock_gettime(CLOCK_REALTIME, &now);
        if (snprintf(job->temporary, SYSTEM_PATH_SIZE, "%.*s%s" REPLACE_PREFIX "%lx-%lx", length,
                     folder, needs_slash ? "/" : "", (unsigned long)getpid(),
                     (unsigned long)(now.tv_nsec + count)) >= SYSTEM_PATH_SIZE) {
            return ENAMETOOLONG;
        }
        job->has_temporary = true;
        job->descriptor = open(job->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        job->has_temporary = job->descriptor >= 0;
        if (job->has_temporary) {
            (void)flock(job->descriptor, LOCK_EX | LOCK_NB);
            return 0;
        }
        if (errno != EEXIST) {
            return errno;
        }
    }
    return EEXIST;
}

/* Access control lists are among them. */
static bool copy_attributes(const replacement *job)
{
    bool ok = true;
#ifdef __linux__
    char *names = malloc(2 * (size_t)ATTRIBUTE_BYTES);
    ok = names != NULL;
    const ssize_t end = ok ? listxattr(job->target, names, ATTRIBUTE_BYTES) : 0;
    for (ssize_t at = 0; ok && at < end; at += (ssize_t)strlen(names + at) + 1) {
        char *value = names + ATTRIBUTE_BYTES;
        const ssize_t size = getxattr(job->target, names + at, value, ATTRIBUTE_BYTES);
        ok = size >= 0 && fsetxattr(job->descriptor, names + at, value, (size_t)size, 0) == 0;
    }
    free(names);
#else
    (void)job;
#endif
    return ok;
}

static bool make_alike(const replacement *job, const struct stat *old)
{
    struct stat made;
    const bool has_owner = fstat(job->descriptor, &made) == 0 &&
                           ((made.st_uid == old->st_uid && made.st_gid == old->st_gid) ||
                            fchown(job->descriptor, old->st_uid, old->st_gid) == 0);
    (void)fchmod(job->descriptor, old->st_mode & 0777); /* some file systems have no modes */
    return has_owner && copy_attributes(job);
}

int replace_begin(replacement *job, const char *path)
{
    job->is_copied = false;
    int cause = follow_links(path, job->target);
    struct stat old;
    if (cause != 0) {
        return cause;
    }
    if (stat(job->target, &old) != 0) {
        return errno != ENOENT ? errno
                               : create_in(job, job->target, folder_length(job->target), 0666);
    }
    if (access(job->target, W_OK) != 0) {
        return errno;
    }
    cause = create_in(job, job->target, folder_length(job->target), 0600);
    /* A folder may allow writing to a file, and no new one. */
    if (cause == EACCES || cause == EPERM || cause == EROFS) {
        const char *folder = getenv("TMPDIR");
        folder = folder != NULL ? folder : "/tmp";
        job->is_copied = true;
        return create_in(job, folder, (int)strnlen(folder, SYSTEM_PATH_SIZE), 0600) == 0 ? 0
                                                                                         : cause;
    }
    job->is_copied = cause == 0 && (old.st_nlink > 1 || !make_alike(job, &old));
    return cause;
}

/* Counts what was written. */
static int write_all(int descriptor, const uint8_t *bytes, size_t size, off_t from, size_t *done)
{
    for (*done = 0; *done < size;) {
        const ssize_t count = pwrite(descriptor, bytes + *done, size - *done, from + (off_t)*done);
        if (count <= 0 && (count == 0 || errno != EINTR)) {
            return count == 0 ? EIO : errno;
        }
        *done += count > 0 ? (size_t)count : 0;
    }
    return 0;
}

static int read_all(int descriptor, buffer *bytes)
{
    uint8_t part[1 << 16];
    ssize_t count = 0;
    while (!bytes->failed &&
           (count = pread(descriptor, part, sizeof part, (off_t)bytes->size)) > 0) {
        buffer_append(bytes, part, (size_t)count);
    }
    if (count < 0) {
        return errno;
    }
    return buffer_extend(bytes, 0) != NULL ? 0 : ENOMEM;
}

static int synchronise(int descriptor)
{
    return fsync(descriptor) == 0 || errno == EINVAL ? 0 : errno;
}

/* The file grows first, so that a full disk shows before any old byte has changed. */
static int overwrite(int target, const uint8_t *old, size_t old_size, const uint8_t *bytes,
                     size_t size)
{
    const size_t shared = size < old_size ? size : old_size;
    size_t grown;
    size_t changed = 0;
    int cause = write_all(target, bytes + shared, size - shared, (off_t)shared, &grown);
    cause = cause != 0 ? cause : synchronise(target);
    cause = cause != 0 ? cause : write_all(target, bytes, shared, 0, &changed);
    cause = cause != 0 ? cause : synchronise(target);
    if (cause != 0) {
        (void)write_all(target, old, changed, 0, &changed);
    }
    if (ftruncate(target, (off_t)(cause != 0 ? old_size : size)) != 0 && cause == 0) {
        return errno;
    }
    return cause;
}

static int copy_into_target(const replacement *job)
{
    const int target = open(job->target, O_RDWR | O_CLOEXEC);
    if (target < 0) {
        return errno;
    }
    SCOPED_BUFFER old = {0};
    SCOPED_BUFFER wanted = {0};
    int cause = read_all(target, &old);
    cause = cause != 0 ? cause : read_all(job->descriptor, &wanted);
    if (cause == 0) {
        sigset_t all;
        sigset_t before;
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, &before);
        cause = overwrite(target, old.bytes, old.size, wanted.bytes, wanted.size);
        pthread_sigmask(SIG_SETMASK, &before, NULL);
    }
    close(target);
    return cause;
}

int replace_commit(replacement *job, bool is_durable)
{
    int cause = 0;
    if (!job->is_copied) {
        cause = is_durable ? synchronise(job->descriptor) : 0;
        /* A network's file system may report a failed write only when a descriptor closes. */
        const int other = cause == 0 ? dup(job->descriptor) : -1;
        cause = other >= 0 && close(other) != 0 ? errno : cause;
        cause = cause == 0 && rename(job->temporary, job->target) != 0 ? errno : cause;
        job->has_temporary = cause != 0;
    }
    /* A file that is mounted by itself cannot be renamed over. */
    if (job->is_copied || cause == EBUSY) {
        cause = copy_into_target(job);
    }
    replace_discard(job);
    return cause;
}

void replace_discard(replacement *job)
{
    close(job->descriptor);
    if (job->has_temporary) {
        unlink(job->temporary);
        job->has_temporary = false;
    }
}

/* A writer on another machine or in a container shows only by its lock. */
void replace_remove_abandoned(const char *path, unsigned long writer)
{
    const bool is_gone = kill((pid_t)writer, 0) != 0 && errno == ESRCH;
    const int descriptor = is_gone ? open(path, O_RDWR | O_NOFOLLOW | O_CLOEXEC) : -1;
    if (descriptor >= 0) {
        if (flock(descriptor, LOCK_EX | LOCK_NB) == 0) {
            unlink(path);
        }
        close(descriptor);
    }
}
