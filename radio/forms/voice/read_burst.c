/* From the bursts that the modem has heard to tracks, and from those to a reception. */
#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "format/file/cells.h"
#include "radio/evidence/track.h"
#include "radio/forms/voice/bursts.h"

/* Undoes the interleaving. */
static void add_segments(const stored_cell *slots, uint32_t count, uint32_t first, track *target)
{
    const uint32_t stride = voice_stride(count);
    int8_t bytes[SEGMENT_MAX_COUNT * sizeof(stored_cell)];
    for (uint32_t done = 0, slot = 0; done < count; done += SEGMENT_MAX_COUNT) {
        const segment part = {.first = first + done,
                              .count = maths_min(count - done, SEGMENT_MAX_COUNT),
                              .kind = SEGMENT_CELLS,
                              .llrs = bytes};
        for (uint32_t i = 0; i < part.count; i++, slot = (slot + stride) % count) {
            bytes[i] = slots[slot].value;
            bytes[part.count + i] = slots[slot].precision;
        }
        track_append(target, part, true);
    }
}

void voice_add_track(void *tracks, const modem_reception *burst)
{
    track_list *list = tracks;
    const voice_message message = voice_message_unpack(burst->beacon.message);
    const uint32_t count = burst->beacon.symbols * AIR_VOICE_UNIT;
    SCOPED stored_cell *slots = codec_alloc(count, sizeof *slots);
    list->failed |= slots == NULL;
    track *added = track_add(list, NULL, 0,
                             (air_framing){.is_voice = true, .has_residual = message.has_residual});
    if (slots == NULL || added == NULL) {
        return;
    }
    added->label = message.label;
    added->format = AIR_WAV;
    added->snr = burst->snr;
    added->tuning_error = burst->tuning_error;
    added->span.start = added->span.end = list->count; /* to keep their order */
    for (uint32_t number = 0; number < burst->symbols_heard; number++) {
        const modem_symbol *symbol = &burst->symbols[number];
        for (uint32_t i = 0; i < AIR_VOICE_UNIT; i++) {
            slots[symbol->index * AIR_VOICE_UNIT + i] =
                cell_store((cell){symbol->cells[i] / VOICE_SLOT_GAIN, symbol->precision[i / 2]});
        }
    }
    add_segments(slots, count, message.first_unit * AIR_VOICE_UNIT, added);
    list->failed |= added->segments.failed;
}

static bool fill_table(const air_layout *layout, const segment_array *segments, cell_table *table)
{
    uint32_t end = 0;
    for (size_t i = 0; i < segments->count; i++) {
        end = maths_max(end, (uint32_t)segment_end(&segments->items[i]));
    }
    SCOPED uint32_t *lengths = voice_lengths(layout, end);
    if (lengths == NULL || !cell_table_open(table, layout->codeword_count + 1, lengths)) {
        return false;
    }
    for (size_t number = 0; number < segments->count; number++) {
        const segment *item = &segments->items[number];
        SCOPED uint32_t *places = voice_places(layout, lengths, item->first, item->count);
        if (places == NULL) {
            return false;
        }
        for (uint32_t i = 0; i < item->count; i++) {
            const stored_cell stored = {item->llrs[i], item->llrs[item->count + i]};
            cell_add(&table->cells[places[i]], cell_load(stored));
        }
    }
    return true;
}

jscc_status voice_add_reception(jscc_file *file, const segment_array *segments, reception model,
                                jscc_error *error)
{
    const track *heard = segments->items[0].track;
    const bool has_residual = heard->framing.has_residual && header_has_residual(&file->header);
    model.is_sound = true;
    model.snr = heard->snr;
    model.tuning_error = heard->tuning_error;
    SCOPED_LAYOUT layout = {0};
    RELEASED_BY(cell_table_release) cell_table table = {0};
    const jscc_status status = voice_layout_init(&layout, file, error);
    if (status != JSCC_OK) {
        return status;
    }
    return fill_table(&layout, segments, &table)
               ? file_add_cells(file, &table, has_residual, model, error)
               : JSCC_FAIL_MEMORY(error);
}
