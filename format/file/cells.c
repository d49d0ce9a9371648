#include "format/file/cells.h"

#include "codec/base/error.h"
#include "format/base/scoped.h"

const reception *file_sent_cells(const jscc_file *file)
{
    for (size_t i = 0; i < file->reception_count; i++) {
        if (file->receptions[i]->is_original && file->receptions[i]->spans[0].soft != NULL) {
            return file->receptions[i];
        }
    }
    return NULL;
}

bool file_holds_cells(const jscc_file *file, const reception *heard)
{
    const codec_reception only = {.spans = heard->spans, .span_count = heard->span_count};
    return header_has_residual(&file->header) && cells_are_in(&only);
}

bool file_load_cells(const jscc_file *file, const reception *heard, cell_table *table)
{
    const codec_reception only = {.spans = heard->spans, .span_count = heard->span_count};
    return cells_gather(table, &file->header, &only, 1);
}

jscc_status file_add_cells(jscc_file *file, const cell_table *table, bool has_residual,
                           reception model, jscc_error *error)
{
    SCOPED codec_span *spans = has_residual ? cells_as_spans(table) : cells_as_soft_bits(table, 0);
    if (spans == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    model.spans = spans;
    model.span_count = (has_residual ? 2 : 1) * (size_t)table->words;
    return file_add_reception(file, &model, error);
}
