/* Decimal numbers as text, the same in every locale. The whole text has to be the number. */
#ifndef FORMAT_NUMBER_H
#define FORMAT_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

enum { NUMBER_SIZE = 24, NUMBER_MILLION = 1000000 };

bool number_parse_whole(const char *text, uint64_t *value);
/* Finite, with an optional sign, fraction and exponent. */
bool number_parse_real(const char *text, double *value);
/* Without trailing zeros. */
void number_print_millionths(int64_t millionths, char text[NUMBER_SIZE]);

#endif
