/* What a file remembers of how it was heard: under which ids, since when, and how much by whom. */
#include "codec/base/error.h"
#include "format/base/scoped.h"
#include "format/file/file.h"

#include <string.h>

void file_note_id(jscc_file *file, uint8_t id, uint32_t packet_size, instant time)
{
    size_t at = 0;
    while (at < file->info.id_count && file->ids[at].id < id) {
        at++;
    }
    jscc_heard_id *entry = &file->ids[at];
    if (at == file->info.id_count || entry->id != id) {
        memmove(entry + 1, entry, (file->info.id_count++ - at) * sizeof *entry);
        *entry = (jscc_heard_id){.id = id};
    }
    entry->packet_size = entry->packet_size != 0 ? entry->packet_size : packet_size;
    entry->instant = instant_earlier(entry->instant, time);
    instant_print(entry->instant, entry->time);
}

const jscc_heard_id *jscc_file_id(const jscc_file *file, size_t index)
{
    return index < file->info.id_count ? &file->ids[index] : NULL;
}

const char *jscc_file_first_heard(const jscc_file *file, int64_t *time)
{
    const char *text = "";
    instant earliest = INSTANT_UNKNOWN;
    const size_t captures = file->info.capture_count;
    for (size_t i = 0; i < captures + file->info.id_count; i++) {
        const char *own = i < captures ? file->captures[i].time : file->ids[i - captures].time;
        const instant earlier = instant_earlier(earliest, instant_parse(own));
        text = earlier != earliest || text[0] == '\0' ? own : text;
        earliest = earlier;
    }
    if (time != NULL) {
        *time = earliest;
    }
    return text;
}

typedef struct bit_run {
    uint64_t start, end;
} bit_run;

static int compare_runs(const void *first, const void *second)
{
    return ORDER(((const bit_run *)first)->start, ((const bit_run *)second)->start);
}

/* The parts of a span that lie between its erasures. */
static void list_runs(const codec_span *span, buffer *runs)
{
    for (uint32_t from = 0, to = 0; from < span->count; from = to + 1) {
        const int8_t *erasure =
            span->soft != NULL ? memchr(span->soft + from, 0, span->count - from) : NULL;
        to = erasure != NULL ? (uint32_t)(erasure - span->soft) : span->count;
        const bit_run run = {span_start(span) + from, span_start(span) + to};
        buffer_append(runs, &run, from < to ? sizeof run : 0);
    }
}

jscc_status jscc_file_station_share(const jscc_file *file, const char *station, double *share,
                                    jscc_error *error)
{
    SCOPED_BUFFER runs = {0};
    for (size_t i = 0; i < file->reception_count; i++) {
        const reception *heard = file->receptions[i];
        const bool counts = !heard->is_original && strcmp(heard->notes[NOTE_STATION], station) == 0;
        for (size_t j = 0; counts && j < heard->span_count; j++) {
            if (heard->spans[j].codeword <= file->header.codeword_count) {
                list_runs(&heard->spans[j], &runs);
            }
        }
    }
    BUFFER_SORT(&runs, bit_run, compare_runs);
    uint64_t bits = 0;
    uint64_t reached = 0;
    for (size_t i = 0; i < BUFFER_COUNT(&runs, bit_run); i++) {
        const bit_run run = BUFFER_ITEMS(&runs, bit_run)[i];
        if (run.end > reached) {
            bits += run.end - (run.start > reached ? run.start : reached);
            reached = run.end;
        }
    }
    *share = (double)bits / (double)file->payload_bits;
    return runs.failed ? JSCC_FAIL_MEMORY(error) : JSCC_OK;
}
