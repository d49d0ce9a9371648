#include "radio/forms/voice/gather.h"

#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "format/file/cells.h"
#include "radio/evidence/track.h"
#include "radio/forms/voice/bursts.h"

#include <stdlib.h>

static bool add_segment(const air_layout *layout, const uint32_t *lengths, const segment *item,
                        cell *cells)
{
    uint32_t *places = voice_places(layout, lengths, item->first, item->count);
    for (uint32_t i = 0; places != NULL && i < item->count; i++) {
        const stored_cell stored = {item->llrs[i], item->llrs[item->count + i]};
        cell_add(&cells[places[i]], cell_load(stored));
    }
    free(places);
    return places != NULL;
}

static bool fill_table(const air_layout *layout, const buffer *segments, cell_table *table)
{
    const segment *items = BUFFER_ITEMS(segments, const segment);
    uint32_t end = 0;
    for (size_t i = 0; i < BUFFER_COUNT(segments, segment); i++) {
        end = maths_max(end, (uint32_t)segment_end(&items[i]));
    }
    uint32_t *lengths = voice_lengths(layout, end);
    bool has_memory =
        lengths != NULL && cell_table_open(table, layout->codeword_count + 1, lengths);
    for (size_t i = 0; has_memory && i < BUFFER_COUNT(segments, segment); i++) {
        has_memory = add_segment(layout, lengths, &items[i], table->cells);
    }
    free(lengths);
    return has_memory;
}

jscc_status voice_add_reception(jscc_file *file, const buffer *segments, reception model,
                                jscc_error *error)
{
    const track *heard = BUFFER_ITEMS(segments, const segment)->track;
    const bool has_residual = heard->framing.has_residual && header_has_residual(&file->header);
    model.is_sound = true;
    model.snr = heard->snr;
    model.tuning_error = heard->tuning_error;
    air_layout layout;
    cell_table table = {0};
    jscc_status status = voice_layout_init(&layout, file, error);
    if (status == JSCC_OK) {
        status = fill_table(&layout, segments, &table)
                     ? file_add_cells(file, &table, has_residual, model, error)
                     : JSCC_FAIL_MEMORY(error);
    }
    cell_table_release(&table);
    layout_release(&layout);
    return status;
}
