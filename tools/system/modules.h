/* Parts of the utility that are loaded when first needed. On Windows they are linked in instead. */
#ifndef TOOLS_SYSTEM_MODULES_H
#define TOOLS_SYSTEM_MODULES_H

/* Looks beside the library that holds the address `neighbour` first, so that a build tree and a
 * moved installation use their own, and then in `folder`. NULL, with a `cause`, on failure. */
const void *module_load(const char *name, const char *symbol, const void *neighbour,
                        const char *folder, const char **cause);

#endif
