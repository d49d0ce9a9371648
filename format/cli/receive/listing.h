/* The newest files of one type in a folder. */
#ifndef CLI_RECEIVE_LISTING_H
#define CLI_RECEIVE_LISTING_H

#include <stddef.h>
#include <sys/types.h>

typedef struct cli_listed {
    char *path; /* the caller frees it */
    time_t time;
    off_t size;
} cli_listed;

/* Returns how many there are, up to `room`. The newest comes first, and equals go by name. */
size_t cli_list_newest(const char *folder, const char *extension, cli_listed *newest, size_t room);

#endif
