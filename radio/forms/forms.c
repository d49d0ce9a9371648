#include "radio/forms/forms.h"

#include "radio/forms/packet/form.h"
#include "radio/forms/stream/form.h"
#include "radio/forms/voice/bursts.h"
#include "radio/link/frames.h"

/* Sound is no row of symbols: its bursts go straight to the modem. */
enum { FORM_STREAM, FORM_PACKET, FORMS_IN_ROWS, FORM_VOICE = FORMS_IN_ROWS, FORMS };

/* In symbols: the shortest packet, without the bytes that a link may strip off it. */
enum { SHORTEST_ROW = 8 * (AIR_MIN_PACKET - 4) };

static const air_form forms[FORMS] = {
    [FORM_STREAM] = {.units_at_once = 8 * AIR_MAX_PACKET / AIR_MAX_CELL,
                     .write = write_symbols,
                     .find = stream_find,
                     .survey = stream_survey,
                     .overrun = 24},
    [FORM_PACKET] = {.units_at_once = 1,
                     .write = write_packet,
                     .has_frames = true,
                     .find = packet_find,
                     .survey = packet_survey},
    [FORM_VOICE] = {.add_reception = voice_add_reception}};

const air_form *air_form_of(air_framing framing)
{
    if (framing.is_voice) {
        return &forms[FORM_VOICE];
    }
    return &forms[framing.packet_size != 0 ? FORM_PACKET : FORM_STREAM];
}

/* Whether the last track leaves no room in the row for a unit of another form. */
static bool is_filled(const symbol_row *row, const track_list *tracks)
{
    const track *last = tracks->count != 0 ? tracks->items[tracks->count - 1] : NULL;
    return last != NULL && track_has_label(last) &&
           last->span.start < row_address(row, SHORTEST_ROW) &&
           last->span.end > row_address(row, row->count - SHORTEST_ROW);
}

void forms_find(const symbol_row *row, track_list *tracks)
{
    for (size_t i = 0; i < FORMS_IN_ROWS && row->count >= SHORTEST_ROW && !is_filled(row, tracks);
         i++) {
        forms[i].find(row, tracks);
    }
}

row_survey forms_survey(const frame_list *frames)
{
    SCOPED_ROW row = {0};
    row_survey survey = {.failed = !row_from_frames(frames, (byte_range){0, 0}, &row)};
    for (size_t i = 0; i < FORMS_IN_ROWS && !survey.failed && row.count >= SHORTEST_ROW; i++) {
        forms[i].survey(&row, &survey);
    }
    return survey;
}
