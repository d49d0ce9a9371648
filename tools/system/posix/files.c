#include "tools/system/files.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef __APPLE__
#define st_mtim st_mtimespec
#endif

static bool translate(const struct stat *status, system_facts *facts)
{
    *facts = (system_facts){.kind = S_ISREG(status->st_mode)   ? SYSTEM_REGULAR
                                    : S_ISDIR(status->st_mode) ? SYSTEM_FOLDER
                                    : S_ISBLK(status->st_mode) ? SYSTEM_DISK
                                    : S_ISCHR(status->st_mode) ? SYSTEM_DEVICE
                                                               : SYSTEM_OTHER,
                            .identity = {(uint64_t)status->st_dev, status->st_ino},
                            .size = status->st_size,
                            .seconds = status->st_mtim.tv_sec,
                            .nanoseconds = status->st_mtim.tv_nsec};
    return true;
}

bool system_examine(const char *path, system_facts *facts)
{
    struct stat status;
    return stat(path, &status) == 0 && translate(&status, facts);
}

bool system_examine_unfollowed(const char *path, system_facts *facts)
{
    struct stat status;
    return lstat(path, &status) == 0 && translate(&status, facts);
}

bool system_examine_descriptor(int descriptor, system_facts *facts)
{
    struct stat status;
    return fstat(descriptor, &status) == 0 && translate(&status, facts);
}

int system_open_to_read(const char *path)
{
    return open(path, O_RDONLY | O_CLOEXEC);
}

int system_open_to_write(const char *path)
{
    return open(path, O_WRONLY | O_CLOEXEC);
}

int system_duplicate(int descriptor)
{
    return fcntl(descriptor, F_DUPFD_CLOEXEC, 0);
}

bool system_rewind(int descriptor)
{
    return lseek(descriptor, 0, SEEK_SET) == 0;
}

ptrdiff_t system_read(int descriptor, void *bytes, size_t size)
{
    ssize_t count;
    do {
        count = read(descriptor, bytes, size);
    } while (count < 0 && errno == EINTR);
    return count;
}

FILE *system_stream_to_write(int descriptor)
{
    return fdopen(descriptor, "wb");
}

void system_close(int descriptor)
{
    close(descriptor);
}

bool system_is_terminal(int descriptor)
{
    return isatty(descriptor) != 0;
}

bool system_remove(const char *path)
{
    return unlink(path) == 0;
}

bool system_make_folder(const char *path)
{
    return mkdir(path, 0777) == 0;
}

bool system_list_folder(const char *path, void (*take)(void *user, const char *name), void *user)
{
    DIR *listing = opendir(path);
    if (listing == NULL) {
        return false;
    }
    for (const struct dirent *entry; (entry = readdir(listing)) != NULL;) {
        take(user, entry->d_name);
    }
    closedir(listing);
    return true;
}

int system_lock_folder(const char *folder)
{
    const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    while (descriptor >= 0 && flock(descriptor, LOCK_EX) != 0 && errno == EINTR) {
    }
    return descriptor;
}
