/* The layout of a file's transmission, on the heap. */
#ifndef RADIO_FILE_LAYOUT_H
#define RADIO_FILE_LAYOUT_H

#include "format/base/scoped.h"
#include "format/file/file.h"
#include "radio/framing/layout.h"

enum { LAYOUT_MAX_WALK = 1 << 16 };

static inline air_picture file_on_air(const jscc_file *file)
{
    return (air_picture){&file->header, file->packed_size, file->identity};
}

#define SCOPED_LAYOUT RELEASED_BY(layout_release) air_layout

/* Release it on failure too. */
jscc_status layout_init(air_layout *layout, const jscc_file *file, air_framing framing,
                        bool is_ordered, jscc_error *error);
void layout_release(air_layout *layout);

#endif
