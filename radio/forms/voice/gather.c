#include "radio/forms/voice/gather.h"

#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "format/file/cells.h"

#include <stdlib.h>

static bool add_run(const air_layout *layout, const uint32_t *lengths, const cell_run *run,
                    cell *cells)
{
    uint32_t *places = voice_places(layout, lengths, run->first, run->count);
    for (uint32_t i = 0; places != NULL && i < run->count; i++) {
        cell_add(&cells[places[i]], cell_load((stored_cell){run->values[i], run->precisions[i]}));
    }
    free(places);
    return places != NULL;
}

static bool fill_table(const air_layout *layout, const cell_run *runs, size_t count,
                       cell_table *table)
{
    uint32_t end = 0;
    for (size_t i = 0; i < count; i++) {
        end = maths_max(end, runs[i].first + runs[i].count);
    }
    uint32_t *lengths = voice_lengths(layout, end);
    bool has_memory =
        lengths != NULL && cell_table_open(table, layout->codeword_count + 1, lengths);
    for (size_t i = 0; has_memory && i < count; i++) {
        has_memory = add_run(layout, lengths, &runs[i], table->cells);
    }
    free(lengths);
    return has_memory;
}

jscc_status voice_add_reception(jscc_file *file, const cell_run *runs, size_t count,
                                bool has_residual, reception model, jscc_error *error)
{
    air_layout layout;
    cell_table table = {0};
    jscc_status status = voice_layout_init(&layout, file, error);
    if (status == JSCC_OK) {
        status =
            fill_table(&layout, runs, count, &table)
                ? file_add_cells(file, &table, has_residual && header_has_residual(&file->header),
                                 model, error)
                : JSCC_FAIL_MEMORY(error);
    }
    cell_table_release(&table);
    layout_release(&layout);
    return status;
}
