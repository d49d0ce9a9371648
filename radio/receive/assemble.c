#include "radio/receive/assemble.h"

#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/code/hosted.h"
#include "radio/framing/staging.h"
#include "radio/receive/spans.h"
#include "radio/receive/weigh.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

/* What follows a stream can pass for a few more cells of it. */
enum { OVERRUN_CELLS = 24 };
/* Codewords are made again up to this many times their length, in at most so many rounds. */
enum { KNOWN_LENGTHS = 4, MAX_ROUNDS = 12 };

/* In lengths of the transmission. */
typedef struct interval {
    double start, end;
} interval;

typedef struct assembly {
    const track_store *store;
    const capture_record *captures;
    jscc_file *file;
    jscc_arrival *arrival;
    buffer heard;      /* of interval */
    codec_words known; /* channel bits */
    uint32_t known_count;
    bool is_uneven;
} assembly;

bool assemble_takes(const track *candidate, uint64_t identity)
{
    return candidate->identity == identity && candidate->header.size != 0 &&
           candidate->soft.size != 0;
}

static void drop_overrun(portion_list *list, const air_layout *layout)
{
    const uint64_t length = layout_length(layout);
    uint64_t beyond = 0;
    for (size_t i = 0; i < list->count; i++) {
        const portion *item = &list->items[i];
        const uint64_t end = (uint64_t)item->first + item->count;
        if (end > length + beyond) {
            beyond = end - length;
        }
    }
    if (beyond > (uint64_t)OVERRUN_CELLS * air_unit_payload(layout->framing)) {
        return;
    }
    while (list->count != 0 && list->items[list->count - 1].first >= length) {
        list->count--;
    }
    for (size_t i = 0; i < list->count; i++) {
        portion *item = &list->items[i];
        if ((uint64_t)item->first + item->count > length) {
            item->count = (uint32_t)(length - item->first);
        }
    }
}

static void tally(assembly *job, size_t index, const air_layout *layout, portion_list list)
{
    for (size_t i = index; i < job->store->count; i++) {
        const track *each = job->store->tracks[i];
        if (track_is_twin(each, job->store->tracks[index])) {
            job->arrival->slips += each->slips;
            job->arrival->flips += each->flips;
        }
    }
    const double length = (double)layout_length(layout);
    for (size_t i = 0; i < list.count; i++) {
        const portion *item = &list.items[i];
        const interval covered = {item->first / length,
                                  ((double)item->first + item->count) / length};
        buffer_append(&job->heard, &covered, item->kind != PIECE_MIDDLE ? sizeof covered : 0);
        job->arrival->packets += item->kind >= PIECE_CLEAN && item->kind <= PIECE_HEAD;
        job->arrival->damaged_packets += item->kind == PIECE_DAMAGED || item->kind == PIECE_HEAD;
    }
}

static jscc_status add_with_notes(const assembly *job, const track *source,
                                  const air_layout *layout, portion_list list, jscc_error *error)
{
    char sender[sizeof "sent by " + AX25_CALLSIGN_SIZE] = "";
    if (source->origin.sender[0] != '\0') {
        (void)snprintf(sender, sizeof sender, "sent by %s", source->origin.sender);
    }
    char time[INSTANT_TEXT_SIZE];
    instant_print(source->origin.time, time);
    reception model = {
        .is_sliced = source->is_sliced,
        .notes = {
            [NOTE_TIME] = time, [NOTE_STATION] = source->origin.station, [NOTE_TEXT] = sender}};
    for (size_t kind = 0; kind < NOTE_KINDS; kind++) {
        const buffer *given = &job->captures[source->capture].notes[kind];
        if (given->size != 0) {
            model.notes[kind] = (const char *)given->bytes;
        }
    }
    return spans_add_reception(job->file, layout, list, model, error);
}

static jscc_status add_transmission(assembly *job, size_t index, jscc_error *error)
{
    const track *source = job->store->tracks[index];
    const bool is_stream = source->framing.packet_size == 0;
    air_layout layout;
    portion_list list = {0};
    jscc_status status = layout_init(&layout, job->file, source->framing,
                                     label_unpack(source->label).is_ordered, error);
    if (status == JSCC_OK) {
        (void)staging_adopt(&layout, file_on_air(job->file), label_unpack(source->label));
    }
    weighing weighed = {0};
    if (status == JSCC_OK && !portions_gather(job->store, index, &list)) {
        status = JSCC_FAIL_MEMORY(error);
    }
    if (status == JSCC_OK && is_stream) {
        drop_overrun(&list, &layout);
    }
    if (status == JSCC_OK && !weigh_portions(list, &layout, &job->known, &weighed)) {
        status = JSCC_FAIL_MEMORY(error);
    }
    job->is_uneven |= weighed.is_uneven;
    const size_t held = job->file->reception_count;
    if (status == JSCC_OK) {
        status = add_with_notes(job, source, &layout, list, error);
    }
    /* A capture that is given twice is reported once. */
    if (status == JSCC_OK && job->file->reception_count > held) {
        tally(job, index, &layout, list);
    }
    free(weighed.values);
    free(list.items);
    layout_release(&layout);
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
    interval *all = BUFFER_ITEMS(&job->heard, interval);
    const size_t count = BUFFER_COUNT(&job->heard, interval);
    double reached = 0;
    BUFFER_SORT(&job->heard, interval, compare_intervals);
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

static bool leads_its_transmission(const track_store *store, size_t first, size_t index)
{
    for (size_t i = first; i < index; i++) {
        if (store->tracks[i]->soft.size != 0 &&
            track_is_twin(store->tracks[i], store->tracks[index])) {
            return false;
        }
    }
    return true;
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

static jscc_status fill_file(assembly *job, size_t first, const jscc_settings *settings,
                             jscc_error *error)
{
    const track_store *store = job->store;
    const track *leader = store->tracks[first];
    *job->arrival = (jscc_arrival){.id = label_unpack(leader->label).id,
                                   .format = air_format_name(leader->format),
                                   .packet_size = leader->framing.packet_size};
    job->heard.size = 0;
    jscc_file_free(job->file);
    job->file = NULL;
    jscc_status status = file_from_packed(leader->header.bytes, (uint32_t)leader->header.size,
                                          settings, &job->file, error);
    if (status == JSCC_OK && job->known.words == NULL) {
        const uint32_t count = job->file->header.codeword_count + 1;
        job->known.words = codec_alloc(count, sizeof *job->known.words);
        job->known.count = job->known.words != NULL ? count : 0;
        status = job->known.words != NULL ? learn_codeword(job, 0, NULL, error)
                                          : JSCC_FAIL_MEMORY(error);
    }
    for (size_t i = first; i < store->count && status == JSCC_OK; i++) {
        if (assemble_takes(store->tracks[i], leader->identity) &&
            leads_its_transmission(store, first, i)) {
            status = add_transmission(job, i, error);
        }
    }
    return status;
}

/* Where the link came and went, each layer that decodes shows better where, which helps the next.
 */
jscc_status assemble_picture(const track_store *store, size_t first, const capture_record *captures,
                             const jscc_settings *settings, jscc_file **file, jscc_arrival *arrival,
                             jscc_error *error)
{
    assert(assemble_takes(store->tracks[first], store->tracks[first]->identity));
    assembly job = {.store = store, .captures = captures, .arrival = arrival};
    jscc_status status = fill_file(&job, first, settings, error);
    for (int round = 0; round < MAX_ROUNDS && status == JSCC_OK && job.is_uneven; round++) {
        const uint32_t before = job.known_count;
        status = learn_by_decoding(&job, settings, error);
        if (status != JSCC_OK || job.known_count == before) {
            break;
        }
        status = fill_file(&job, first, settings, error);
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
    buffer_release(&job.heard);
    return status;
}
