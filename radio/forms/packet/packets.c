/* candidates: places that read as a likely number > sync: flows of packets with one key, by way of
 * pairs and follow > read_packets: their LLRs. */
#include "radio/forms/packet/form.h"

#include "radio/forms/packet/flow.h"

/* A wrong lock of QPSK has every other symbol right, which passes for a poor link: half of each
 * number is wrong. So a lock counts only if its packets have about as few errors as the best's. */
#define ERRORS_OF_WRONG_LOCK 4.5

/* In symbols: see is_in_sample(). The other locks of QPSK get less, since there are five of them.
 */
enum { NOISY_SAMPLE = 1 << 18 };

typedef struct arrangement {
    symbol_row signs;
    packet_search search;
} arrangement;

static double errors_per_packet(const packet_search *search)
{
    double errors = 0;
    double count = 0;
    for (uint32_t i = 0; i < search->flows.count; i++) {
        const packet_flow *flow = &search->flows.items[i];
        errors += flow->is_tentative ? 0 : flow->errors;
        count += flow->is_tentative ? 0 : flow->count;
    }
    return count != 0 ? errors / count : FRAMING_BITS;
}

void packet_find(const symbol_row *row, track_list *tracks)
{
    arrangement all[VIEW_MAX_ARRANGEMENTS] = {0};
    const uint32_t count = view_arrangements(row);
    const bool is_bytes = row->frames != NULL || row->ambiguity == ROW_ANY_BIT_ORDER;
    double fewest = FRAMING_BITS;
    for (uint32_t i = 0; i < count; i++) {
        const symbol_view view = view_of(row, i);
        if (!view_arrange(&view, &all[i].signs)) {
            tracks->failed = true;
            break;
        }
        const int64_t sample = i == 0 || is_bytes ? NOISY_SAMPLE : NOISY_SAMPLE / 8;
        all[i].search = search_open(&all[i].signs, 1, row->is_trial ? 0 : sample);
        sync_packets(&all[i].search, is_bytes && i == 0);
        tracks->failed |= all[i].search.flows.failed;
        fewest = fmin(fewest, errors_per_packet(&all[i].search));
    }
    for (uint32_t i = 0; i < count; i++) {
        const double errors = errors_per_packet(&all[i].search);
        const bool is_wrong_lock =
            row->ambiguity == ROW_ANY_QPSK_LOCK && errors > fewest + ERRORS_OF_WRONG_LOCK;
        if (!is_wrong_lock && all[i].search.packets.count != 0) {
            packets_keep(&all[i].search, view_of(row, i), tracks);
        }
        search_release(&all[i].search);
        row_release(&all[i].signs);
    }
}

/* Whether none of the link's own bytes lie within a packet: it ends with its frame, or else the
 * next one lies on its grid. */
static bool is_unbroken(const packet_search *search, size_t index)
{
    const located_packet *packet = &search->packets.items[index];
    const int64_t length = flow_length(&search->flows.items[packet->flow]);
    const bool fits_frame = search->row->frames->frames.count > 1 &&
                            length <= room_in_frame(search->row, packet->start) + 8 * MAX_STRIPPED;
    return fits_frame ||
           (index + 1 < search->packets.count && (packet[1].start - packet->start) % length == 0);
}

/* A packet counts half for passing its check, and half for being unbroken. */
void packet_survey(const symbol_row *row, row_survey *survey)
{
    RELEASED_BY(search_release) packet_search search = search_open(row, 8, NOISY_SAMPLE / 8);
    search.tries_left = row->count / 4; /* enough where the packets are unbroken */
    sync_packets(&search, false);
    for (size_t i = 0; i < search.packets.count; i++) {
        const located_packet *packet = &search.packets.items[i];
        const packet_flow *flow = &search.flows.items[packet->flow];
        /* One packet in 64 passes its check by chance. */
        const bool is_checked = packet->check_holds && flow->checked > 1 + flow->count / 8;
        const size_t halves = flow->is_tentative ? 0 : (size_t)is_checked + is_unbroken(&search, i);
        survey->unbroken += halves * packet_key_size(flow->key) / 2;
        if (survey->framing == 0 && !flow->is_tentative && flow->count > 2) {
            survey->framing = (size_t)(packet->start + FRAMING_BITS) / 8;
        }
    }
    survey->failed |= search.flows.failed;
}
