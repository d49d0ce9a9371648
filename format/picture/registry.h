/* Which pictures the library made. A caller may fill in a jscc_picture itself, and may point the
 * samples of ours anywhere, so nothing in the structure tells them apart: only its address can. */
#ifndef FORMAT_PICTURE_REGISTRY_H
#define FORMAT_PICTURE_REGISTRY_H

#include <stdbool.h>
#include <stddef.h>

/* Safe from any thread. Adding is false when memory runs out, removing where it was not there. */
bool registry_add(const void *address);
bool registry_remove(const void *address);
bool registry_holds(const void *address);
/* The first answer that is not 0, from each picture in turn. None is added or removed meanwhile. */
size_t registry_ask(size_t (*ask)(const void *address, const void *question), const void *question);

#endif
