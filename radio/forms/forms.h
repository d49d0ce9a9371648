/* The air forms: the ways in which a payload is cut into units and framed. spec/air.md defines
 * them. A new one gets a folder here, an entry in forms.c, and its geometry in radio/framing. */
#ifndef RADIO_FORMS_FORMS_H
#define RADIO_FORMS_FORMS_H

#include "format/file/reception.h"
#include "format/jscc.h"
#include "radio/evidence/track.h"

typedef struct air_form {
    /* Sending. */
    uint32_t units_at_once;
    void (*write)(buffer *out, air_format format, const uint8_t *units, size_t size);
    /* Each unit is a frame of its own, which can be sent alone and behind an AX.25 header. */
    bool has_frames;

    /* Receiving. */
    /* Appends a track for each transmission in the row. */
    void (*find)(const symbol_row *row, track_list *tracks);
    /* Adds to a survey, which is much quicker. */
    void (*survey)(const symbol_row *row, row_survey *survey);
    /* A form may take so many units of what follows a transmission for its top-up. They are left
     * out. */
    uint32_t overrun;
    /* Where this is set, it makes the receptions, and the receiver does not weigh the segments. */
    jscc_status (*add_reception)(jscc_file *file, const segment_array *segments, reception model,
                                 jscc_error *error);
} air_form;

const air_form *air_form_of(air_framing framing);

/* The same for all forms together. */
void forms_find(const symbol_row *row, track_list *tracks);
row_survey forms_survey(const frame_list *frames);

#endif
