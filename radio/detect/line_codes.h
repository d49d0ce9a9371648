/* Codes that a modem puts between the bits and its symbols: differential coding, the scrambler of
 * G3RUH, both of them, and the start and stop bits of a serial line. */
#ifndef RADIO_DETECT_LINE_CODES_H
#define RADIO_DETECT_LINE_CODES_H

#include "radio/symbols/row.h"

enum { LINE_CODES = 7 }; /* the first three count once for each bit order */

/* Gives an empty row unless the middle of the row shows that code. False if memory runs out.
 * Release the row in any case. */
bool line_code_undo(const symbol_row *row, size_t code, symbol_row *decoded);

#endif
