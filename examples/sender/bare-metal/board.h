/* What stands in for a camera, a radio and a console under qemu: files of the host's. */
#ifndef BOARD_H
#define BOARD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The program, with the words of qemu's -append. */
bool run(char *const *words, size_t count);

/* Negative on failure. */
int32_t board_open(const char *path, bool writes);
/* Gives how many bytes there were. */
size_t board_read(int32_t file, void *bytes, size_t size);
void board_write(int32_t file, const void *bytes, size_t size);
void board_print(const char *text);
void board_report(const char *name, uint32_t value);

/* Since the last call. */
uint32_t board_instructions(void);
/* The most that has been used so far. */
uint32_t board_stack_bytes(void);

#endif
