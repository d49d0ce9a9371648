#include "tools/system/folder_lock.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/file.h>
#include <unistd.h>

struct folder_lock {
    int descriptor;
};

folder_lock *folder_lock_new(const char *folder)
{
    const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    folder_lock *lock = descriptor >= 0 ? malloc(sizeof *lock) : NULL;
    if (lock != NULL) {
        lock->descriptor = descriptor;
    } else if (descriptor >= 0) {
        close(descriptor);
    }
    return lock;
}

void folder_lock_free(folder_lock *lock)
{
    if (lock != NULL) {
        close(lock->descriptor);
        free(lock);
    }
}

void folder_lock_take(folder_lock *lock)
{
    while (flock(lock->descriptor, LOCK_EX) != 0 && errno == EINTR) {
    }
}

void folder_lock_give(folder_lock *lock)
{
    (void)flock(lock->descriptor, LOCK_UN);
}
