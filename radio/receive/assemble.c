/* Makes the file of one picture from all its segments. */
#include "radio/receive/stages.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/code/hosted.h"
#include "radio/forms/forms.h"
#include "radio/framing/staging.h"
#include "radio/options.h"
#include "radio/receive/store.h"

#include <stdio.h>
#include <stdlib.h>

/* Codewords are made again up to this many times their length, in at most so many rounds. */
enum { KNOWN_LENGTHS = 4, MAX_ROUNDS = 12 };
/* A file holds only so many receptions. Past the first figure the stations of a transmission are no
 * longer told apart, and past the second its captures are not either. */
enum { MAX_STATIONS = 256, MAX_CAPTURES = FILE_MAX_RECEPTIONS / 4 };

/* In lengths of the transmission. */
typedef struct interval {
    double start, end;
} interval;

typedef struct assembly {
    const evidence_store *store;
    segment_list segments;
    jscc_file *file;
    jscc_arrival *arrival;
    LIST_OF(interval) heard;
    codec_words known; /* channel bits */
    uint32_t known_count;
    bool is_uneven;
} assembly;

static int compare_firsts(const void *left, const void *right)
{
    const segment *a = left;
    const segment *b = right;
    return ORDER_THEN(a->first, b->first, ORDER(a->kind, b->kind));
}

/* Copies of the segments that go into the file, by position. */
static segment_array usable_segments(segment_list list, const air_layout *layout)
{
    const uint64_t length = layout_length(layout);
    const uint64_t overrun =
        (uint64_t)air_form_of(layout->framing)->overrun * air_unit_payload(layout->framing);
    uint64_t limit = length;
    for (size_t i = 0; i < list.count; i++) {
        limit = segment_end(list.items[i]) > length + overrun ? UINT64_MAX : limit;
    }
    segment_array copies = {0};
    for (size_t i = 0; i < list.count; i++) {
        segment item = *list.items[i];
        if (item.first < limit && item.kind != SEGMENT_AVERAGE && !is_repeat(list, i)) {
            item.count = segment_end(&item) > limit ? (uint32_t)(limit - item.first) : item.count;
            LIST_ADD(&copies, item);
        }
    }
    LIST_SORT(&copies, compare_firsts);
    return copies;
}

static void tally(assembly *job, const track *summary, const air_layout *layout,
                  const segment_array *segments)
{
    const double length = (double)layout_length(layout);
    job->arrival->slips += summary->slips;
    job->arrival->flips += summary->flips;
    for (size_t i = 0; i < segments->count; i++) {
        const segment *item = &segments->items[i];
        if (item->kind == SEGMENT_CELLS) {
            job->arrival->share += segment_heard(item) / length;
            continue;
        }
        const interval covered = {item->first / length, (double)segment_end(item) / length};
        const bool is_damaged = item->kind == SEGMENT_DAMAGED || item->kind == SEGMENT_HEAD;
        if (item->kind != SEGMENT_MIDDLE) {
            LIST_ADD(&job->heard, covered);
        }
        job->arrival->packets += is_damaged || item->kind == SEGMENT_CHECKED;
        job->arrival->damaged_packets += is_damaged;
    }
}

/* The notes that the caller gave go before those that the capture held. */
static jscc_status add_with_notes(const assembly *job, const track *summary,
                                  const air_layout *layout, const segment_array *segments,
                                  jscc_error *error)
{
    char time[INSTANT_TEXT_SIZE];
    char sender[sizeof "sent by " + AX25_CALLSIGN_SIZE] = "";
    instant_print(summary->origin.time, time);
    if (summary->origin.sender[0] != '\0') {
        (void)snprintf(sender, sizeof sender, "sent by %s", summary->origin.sender);
    }
    reception model = {
        .is_sliced = summary->is_sliced,
        .notes = {
            [NOTE_TIME] = time, [NOTE_STATION] = summary->origin.station, [NOTE_TEXT] = sender}};
    for (note_kind kind = 0; kind < NOTE_KINDS; kind++) {
        const char *given = job->store->captures.items[summary->capture].notes[kind];
        model.notes[kind] = given[0] != '\0' ? given : model.notes[kind];
    }
    /* A lone unit may owe its id to an error. */
    if (!summary->is_tentative || job->file->info.id_count == 0) {
        file_note_id(job->file, (uint8_t)label_unpack(summary->label).id,
                     layout->framing.packet_size, instant_parse(model.notes[NOTE_TIME]));
    }
    const air_form *form = air_form_of(layout->framing);
    return form->add_reception != NULL
               ? form->add_reception(job->file, segments, model, error)
               : spans_add_reception(job->file, layout, segments, model, error);
}

static jscc_status add_reception(assembly *job, segment_list list, jscc_error *error)
{
    const track summary = tracks_summary(list);
    const air_label label = label_unpack(summary.label);
    SCOPED_LAYOUT layout = {0};
    jscc_status status = layout_init(&layout, job->file, summary.framing, label.is_ordered, error);
    if (status != JSCC_OK) {
        return status;
    }
    (void)staging_adopt(&layout, file_on_air(job->file), label);
    SCOPED segment_array segments = usable_segments(list, &layout);
    weighing weighed = {0};
    const size_t held = job->file->reception_count;
    const bool is_weighed = air_form_of(layout.framing)->add_reception == NULL;
    status = !segments.failed &&
                     (!is_weighed || weigh_segments(&segments, &layout, &job->known, &weighed))
                 ? add_with_notes(job, &summary, &layout, &segments, error)
                 : JSCC_FAIL_MEMORY(error);
    job->is_uneven |= weighed.is_uneven;
    /* A capture that is given twice is reported once. */
    if (status == JSCC_OK && job->file->reception_count > held) {
        tally(job, &summary, &layout, &segments);
    }
    free(weighed.llrs);
    return status;
}

static int compare_intervals(const void *left, const void *right)
{
    const interval *a = left;
    const interval *b = right;
    return ORDER(a->start, b->start);
}

static void measure_coverage(assembly *job)
{
    interval *all = job->heard.items;
    const size_t count = job->heard.count;
    double reached = 0;
    LIST_SORT(&job->heard, compare_intervals);
    double stretch_start = count != 0 ? all[0].start : 0;
    for (size_t i = 0; i < count; i++) {
        if (i != 0 && all[i].start > reached) {
            job->arrival->share += reached - stretch_start;
            job->arrival->gaps++;
            stretch_start = all[i].start;
        }
        reached = all[i].end > reached ? all[i].end : reached;
    }
    job->arrival->share += reached - stretch_start;
}

/* From the header, or else from the source bits that a decode kept. */
static jscc_status learn_codeword(assembly *job, uint32_t number, const codec_words *source,
                                  jscc_error *error)
{
    const jscc_file *file = job->file;
    const uint32_t count =
        KNOWN_LENGTHS * maths_min(file_codeword_bits(file, number), CODEC_MAX_CHANNEL_BITS);
    codec_bits *bits = &job->known.words[number];
    bits->bytes = codec_alloc(bits_bytes(count), 1);
    if (bits->bytes == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    bits->count = count;
    job->known_count++;
    if (number != 0) {
        return codec_parity(&file->header, source, number, 0, count, bits->bytes, error);
    }
    return codec_block_encode(file->packed, file->packed_size, 0, count, bits->bytes) == JSCC_OK
               ? JSCC_OK
               : JSCC_FAIL_MEMORY(error);
}

/* Learns the codewords that check out, unless all do. */
static jscc_status learn_by_decoding(assembly *job, const jscc_settings *settings,
                                     jscc_error *error)
{
    const codec_request request = {.skip_picture = true, .keep_source = true};
    codec_decoded decoded;
    jscc_status status = file_decode(job->file, request, settings, &decoded, error);
    if (status != JSCC_OK) {
        return status;
    }
    for (uint32_t i = 1;
         i < job->known.count && decoded.layers_ok != decoded.layers_tried && status == JSCC_OK;
         i++) {
        if (decoded.source.words[i].count != 0 && job->known.words[i].count == 0) {
            status = learn_codeword(job, i, &decoded.source, error);
        }
    }
    codec_words_release(&decoded.source);
    return status;
}

static bool have_same_capture(const segment *a, const segment *b)
{
    return a->track->capture == b->track->capture && have_same_transmission(a, b);
}

static segment_list next_reception(const assembly *job, size_t first)
{
    const size_t held = job->file->reception_count;
    if (held < MAX_STATIONS) {
        return segments_like(job->segments, first, have_same_reception);
    }
    return segments_like(job->segments, first,
                         held < MAX_CAPTURES ? have_same_capture : have_same_transmission);
}

static jscc_status fill_file(assembly *job, jscc_error *error)
{
    const track first_heard = tracks_summary(job->segments);
    const known_picture *picture = job->segments.items[0]->picture;
    *job->arrival = (jscc_arrival){
        .id = label_unpack(first_heard.label).id,
        .format = air_format_name(first_heard.format),
        .packet_size = first_heard.framing.packet_size,
        .snr = first_heard.framing.is_voice ? first_heard.snr : NAN,
        .tuning_error = first_heard.framing.is_voice ? first_heard.tuning_error : NAN};
    job->heard.count = 0;
    jscc_file_free(job->file);
    job->file = NULL;
    jscc_status status = file_from_packed(picture->header, picture->header_size,
                                          &job->store->settings, &job->file, error);
    if (status == JSCC_OK && job->known.words == NULL) {
        const uint32_t count = job->file->header.codeword_count + 1;
        job->known.words = codec_alloc(count, sizeof *job->known.words);
        job->known.count = job->known.words != NULL ? count : 0;
        status = job->known.words != NULL ? learn_codeword(job, 0, NULL, error)
                                          : JSCC_FAIL_MEMORY(error);
    }
    for (size_t first = 0; first < job->segments.count && status == JSCC_OK;) {
        const segment_list part = next_reception(job, first);
        status = add_reception(job, part, error);
        first += part.count;
    }
    return status;
}

/* Where the link came and went, each layer that decodes shows better where, which helps the next.
 */
jscc_status assemble_picture(const evidence_store *store, segment_list segments, jscc_file **file,
                             jscc_arrival *arrival, jscc_error *error)
{
    assembly job = {.store = store, .segments = segments, .arrival = arrival};
    jscc_status status = fill_file(&job, error);
    for (int round = 0; round < MAX_ROUNDS && status == JSCC_OK && job.is_uneven; round++) {
        const uint32_t before = job.known_count;
        status = learn_by_decoding(&job, &store->settings, error);
        if (status != JSCC_OK || job.known_count == before) {
            break;
        }
        status = fill_file(&job, error);
    }
    codec_words_release(&job.known);
    if (status == JSCC_OK && job.heard.failed) {
        status = JSCC_FAIL_MEMORY(error);
    }
    if (status == JSCC_OK) {
        measure_coverage(&job);
        *file = job.file;
    } else {
        jscc_file_free(job.file);
    }
    free(job.heard.items);
    return status;
}
