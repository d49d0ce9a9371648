/* The cells in a file, for a picture with a residual. */
#ifndef FORMAT_FILE_CELLS_H
#define FORMAT_FILE_CELLS_H

#include "codec/residual/cells.h"
#include "format/file/file.h"

/* The encoder's own cells; NULL where the file does not hold them. */
const reception *file_sent_cells(const jscc_file *file);
bool file_holds_cells(const jscc_file *file, const reception *heard);
/* The cells of one reception, as cells_gather(). */
bool file_load_cells(const jscc_file *file, const reception *heard, cell_table *table);
/* Adds a reception with the notes of `model`. Cells that carried no residual become soft bits. */
jscc_status file_add_cells(jscc_file *file, const cell_table *table, bool has_residual,
                           reception model, jscc_error *error);

#endif
