#include "format/air/receive/assemble.h"

#include "format/air/receive/spans.h"
#include "format/error.h"

#include <stdio.h>
#include <stdlib.h>

/* What follows a stream can pass for a few more cells of it. */
enum { OVERRUN_CELLS = 24 };

/* In lengths of the transmission. */
typedef struct interval {
    double start, end;
} interval;

typedef struct assembly {
    const track_store *store;
    const capture_record *captures;
    jscc_file *file;
    jscc_arrival *arrival;
    buffer heard; /* of interval */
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
        buffer_append(&job->heard, &covered, item->weight != 0 ? sizeof covered : 0);
        job->arrival->packets += layout->framing.packet_size != 0;
        job->arrival->damaged_packets += item->is_damaged;
    }
}

static jscc_status add_with_notes(const assembly *job, const track *source,
                                  const air_layout *layout, portion_list list, jscc_error *error)
{
    char sender[sizeof "sent by " + AX25_CALLSIGN_SIZE] = "";
    if (source->origin.sender[0] != '\0') {
        (void)snprintf(sender, sizeof sender, "sent by %s", source->origin.sender);
    }
    reception model = {.notes = {[NOTE_TIME] = source->origin.time,
                                 [NOTE_STATION] = source->origin.station,
                                 [NOTE_TEXT] = sender}};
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
    if (status == JSCC_OK &&
        !(portions_gather(job->store, index, &list) &&
          (is_stream || portions_weigh_packets(list, layout.header, &source->header)))) {
        status = FORMAT_FAIL_MEMORY(error);
    }
    const size_t held = job->file->reception_count;
    if (status == JSCC_OK) {
        if (is_stream) {
            drop_overrun(&list, &layout);
        }
        status = add_with_notes(job, source, &layout, list, error);
    }
    /* A capture that is given twice is reported once. */
    if (status == JSCC_OK && job->file->reception_count > held) {
        tally(job, index, &layout, list);
    }
    free(list.items);
    layout_release(&layout);
    return status;
}

static int compare_intervals(const void *left, const void *right)
{
    const interval *a = left;
    const interval *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

static void measure_coverage(const assembly *job)
{
    interval *all = (interval *)(void *)job->heard.bytes;
    const size_t count = job->heard.size / sizeof *all;
    double reached = 0;
    if (count != 0) {
        qsort(all, count, sizeof *all, compare_intervals);
    }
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

jscc_status assemble_picture(const track_store *store, size_t first, const capture_record *captures,
                             const jscc_settings *settings, jscc_file **file, jscc_arrival *arrival,
                             jscc_error *error)
{
    const track *leader = store->tracks[first];
    assembly job = {.store = store, .captures = captures, .arrival = arrival};
    *arrival = (jscc_arrival){.id = label_unpack(leader->label).id,
                              .format = air_format_name(leader->format),
                              .packet_size = leader->framing.packet_size};
    jscc_status status = file_from_packed(leader->header.bytes, (uint32_t)leader->header.size,
                                          settings, &job.file, error);
    for (size_t i = first; i < store->count && status == JSCC_OK; i++) {
        if (assemble_takes(store->tracks[i], leader->identity) &&
            leads_its_transmission(store, first, i)) {
            status = add_transmission(&job, i, error);
        }
    }
    if (status == JSCC_OK && job.heard.failed) {
        status = FORMAT_FAIL_MEMORY(error);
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
