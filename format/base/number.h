/* Decimal numbers as text, the same in every locale. The whole text has to be the number. */
#ifndef FORMAT_BASE_NUMBER_H
#define FORMAT_BASE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { NUMBER_SIZE = 24, NUMBER_REAL_SIZE = 32, NUMBER_MILLION = 1000000 };

bool number_parse_whole(const char *text, uint64_t *value);
/* Finite, with an optional sign, fraction and exponent. */
bool number_parse_real(const char *text, double *value);
/* So many reals with a space after each. Returns what follows them, or NULL. */
const char *number_parse_list(const char *text, double *values, size_t count);
/* A finite one, with at most 17 significant digits. */
void number_print_real(double value, int digits, char text[NUMBER_REAL_SIZE]);
/* Without trailing zeros. */
void number_print_millionths(int64_t millionths, char text[NUMBER_SIZE]);

#endif
