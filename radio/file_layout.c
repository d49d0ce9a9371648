#include "radio/file_layout.h"

#include "codec/base/error.h"
#include "codec/base/memory.h"

#include <stdlib.h>

jscc_status layout_init(air_layout *layout, const jscc_file *file, air_framing framing,
                        bool is_ordered, jscc_error *error)
{
    *layout =
        (air_layout){.sums = codec_alloc(file->header.codeword_count + 1, sizeof *layout->sums),
                     .places = codec_resize(NULL, 2 * LAYOUT_MAX_WALK, sizeof *layout->places),
                     .longest_walk = LAYOUT_MAX_WALK};
    if (layout->sums == NULL || layout->places == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    if (!layout_plan(layout, file_on_air(file), framing, is_ordered)) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT, "the picture is too long for one transmission");
    }
    return JSCC_OK;
}

void layout_release(air_layout *layout)
{
    free(layout->sums);
    free(layout->places);
    *layout = (air_layout){0};
}
