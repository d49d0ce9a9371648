/* Decimal numbers as text, the same in every locale. */
#ifndef FORMAT_BASE_NUMBER_H
#define FORMAT_BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NUMBER_SIZE = 24, NUMBER_REAL_SIZE = 32, NUMBER_MILLION = 1000000 };

/* Reads a finite one, with an optional sign, fraction and exponent. Returns what follows it, or
 * NULL where the text starts with none. Two dots in a row are no decimal point. */
const char *number_read(const char *text, double *value);
/* For these two, the whole text has to be the number. */
bool number_parse_real(const char *text, double *value);
bool number_parse_whole(const char *text, uint64_t *value);
/* So many reals with a space after each. Returns what follows them, or NULL. */
const char *number_parse_list(const char *text, double *values, size_t count);
/* A finite one, with at most 17 significant digits. */
void number_print_real(double value, int digits, char text[NUMBER_REAL_SIZE]);
/* Without trailing zeros. */
void number_print_millionths(int64_t millionths, char text[NUMBER_SIZE]);

#endif
