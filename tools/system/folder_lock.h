/* Lets processes take turns in a folder. The lock ends with its holder, however that ends. Where
 * the file system has no locks, taking one does nothing, so that one process still works. */
#ifndef TOOLS_SYSTEM_FOLDER_LOCK_H
#define TOOLS_SYSTEM_FOLDER_LOCK_H

typedef struct folder_lock folder_lock;

/* NULL with errno set. */
folder_lock *folder_lock_new(const char *folder);
void folder_lock_free(folder_lock *lock);
void folder_lock_take(folder_lock *lock);
void folder_lock_give(folder_lock *lock);

#endif
