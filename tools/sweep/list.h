/* The lists of values that a sweep runs through: "0.5,1,2", "1..1.4/0.05", "bsc:0..0.1/0.02,0.15".
 * A bare number takes the kind of the channel before it. */
#ifndef TOOLS_SWEEP_LIST_H
#define TOOLS_SWEEP_LIST_H

#include <jscc.h>

enum { SWEEP_MAX_ITEMS = 256 };

typedef struct sweep_item {
    char text[32];
} sweep_item;

typedef struct sweep_list {
    sweep_item items[SWEEP_MAX_ITEMS];
    size_t count;
} sweep_list;

bool sweep_list_parse(const char *text, sweep_list *list, jscc_error *error);
/* Channels of one kind, from better than the valid `planned` to far worse. */
void sweep_list_around(const char *planned, sweep_list *list);

/* The number in a valid channel's SPEC; 0 for "clean". */
double sweep_channel_value(const char *spec);
double sweep_channel_capacity(const char *spec);
bool sweep_channel_is(const char *spec, const char *kind);
/* Evenly spaced channels from one end of a valid KIND:A..B to the other. */
void sweep_list_across(const char *range, sweep_list *list);

#endif
