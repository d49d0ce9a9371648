/* Labels repeat, and a tag is only a few bits. So a segment goes to the picture whose header it
 * agrees with, and not to any whose label it has. */

#include "codec/base/memory.h"
#include "codec/code/hosted.h"
#include "radio/receive/stages.h"

#include <stdlib.h>

enum { MAX_RIVALS = 32, MAX_CHECKED_EXPANSION = 64 };

/* In nats: the handicap of a picture that is not known, the bonus for the one that a segment goes
 * on from, and what it takes for a whole track to be another picture's. */
#define COST_OF_UNKNOWN 3.0
#define BONUS_OF_SUCCESSOR 4.0
#define FOREIGN_TRACK 10.0

/* One of the pictures that fit the label. The last stands for all that are not known. */
typedef struct rival {
    known_picture *picture;
    uint8_t *codeword;             /* of its header */
    uint64_t last_unit, last_time; /* of its latest segment; the second counts from 1 */
} rival;

typedef struct assignment {
    rival rivals[MAX_RIVALS + 1];
    size_t known;
    uint32_t checked_bits;
} assignment;

static void find_rivals(evidence_store *store, segment_list list, assignment *job)
{
    const track *heard = list.items[0]->track;
    const air_label label = label_unpack(heard->label);
    for (size_t i = 0; i < list.count; i++) {
        const uint64_t end = header_bits_in(list.items[i]).end;
        if (end > job->checked_bits &&
            end <= (uint64_t)MAX_CHECKED_EXPANSION * 8 * label.header_size) {
            job->checked_bits = (uint32_t)end;
        }
    }
    for (size_t i = store->pictures.count; i-- > 0 && job->known < MAX_RIVALS;) {
        known_picture *picture = store->pictures.items[i];
        if (picture->header_size == label.header_size && label_has_tag(&label, picture->identity) &&
            header_fits(store, picture, heard)) {
            uint8_t *codeword = codec_alloc(bits_bytes(job->checked_bits), 1);
            job->rivals[job->known++] = (rival){.picture = picture, .codeword = codeword};
            store->is_out_of_memory |=
                codeword == NULL || codec_block_encode(picture->header, label.header_size, 0,
                                                       job->checked_bits, codeword) != JSCC_OK;
        }
    }
}

/* In nats: how much likelier the segment is for this header than for a random one. No bit is taken
 * as certain, since a check can pass by chance and a gain can be wrong. */
static double agreement(const assignment *job, const rival *each, const segment *item)
{
    const header_bits bits = header_bits_in(item);
    const float trust = item->kind == SEGMENT_CHECKED ? 0.99F : 0.8F;
    double sum = 0;
    for (uint64_t number = bits.first; number < bits.end && number < job->checked_bits; number++) {
        const float sign = trust * llr_mean_sign(header_llr(item, &bits, number));
        sum += log1pf(bits_get(each->codeword, (size_t)number) != 0 ? sign : -sign);
    }
    return sum;
}

/* Some packets hold no bit of the header. Each goes on from the nearest unit before it, and from
 * the one that has waited longest among equals. */
static const rival *predecessor(const assignment *job, uint64_t unit, bool is_same_packet)
{
    const rival *best = NULL;
    for (const rival *each = job->rivals; each <= job->rivals + job->known; each++) {
        if (each->last_time == 0 || each->last_unit + !is_same_packet > unit) {
            continue;
        }
        if (best == NULL || each->last_unit > best->last_unit ||
            (each->last_unit == best->last_unit &&
             (each->last_time < best->last_time) != is_same_packet)) {
            best = each;
        }
    }
    return best;
}

/* What a segment says of the known picture that suits it best. */
typedef struct verdict {
    known_picture *picture;
    double agreement;
} verdict;

static verdict judge_segment(assignment *job, segment *item, uint64_t time)
{
    const uint64_t unit = item->first / air_unit_payload(item->track->framing);
    const rival *before = predecessor(job, unit, item->kind > SEGMENT_HEAD);
    rival *chosen = &job->rivals[job->known];
    const double of_unknown = (chosen == before ? BONUS_OF_SUCCESSOR : 0) - COST_OF_UNKNOWN;
    verdict best = {NULL, 0};
    double best_score = -INFINITY;
    for (rival *each = job->rivals; each < job->rivals + job->known; each++) {
        const double own = agreement(job, each, item);
        const double score = own + (each == before ? BONUS_OF_SUCCESSOR : 0);
        if (score > best_score) {
            best = (verdict){each->picture, own};
            best_score = score;
            chosen = score > of_unknown ? each : chosen;
        }
    }
    chosen->last_unit = unit;
    chosen->last_time = time;
    item->picture = chosen->picture;
    return best;
}

/* A burst or a ruined packet disagrees too, and is better weighed with the rest of its picture. So
 * a segment stays out only if its whole track disagrees, or if it is one of several checked packets
 * that do. */
static void forgive_damage(segment_list list, const verdict *verdicts)
{
    size_t checked_misfits = 0;
    for (size_t i = 0; i < list.count; i++) {
        checked_misfits +=
            list.items[i]->kind == SEGMENT_CHECKED && verdicts[i].agreement < -COST_OF_UNKNOWN;
    }
    for (size_t first = 0, end = 0; first < list.count; first = end) {
        double total = 0;
        double for_it = 0;
        end = first + segments_like(list, first, have_same_track).count;
        for (size_t i = first; i < end; i++) {
            total += verdicts[i].agreement;
            for_it += fmax(verdicts[i].agreement, 0);
        }
        const bool is_foreign = total < -FOREIGN_TRACK && 8 * for_it < -total;
        for (size_t i = first; i < end; i++) {
            const bool is_misfit = list.items[i]->picture == NULL &&
                                   list.items[i]->kind == SEGMENT_CHECKED && checked_misfits >= 2;
            list.items[i]->picture = is_foreign || is_misfit ? NULL : verdicts[i].picture;
        }
    }
}

void assign_segments(evidence_store *store, segment_list list, assign_rule rule)
{
    assignment job = {0};
    find_rivals(store, list, &job);
    SCOPED verdict *verdicts = codec_alloc(list.count, sizeof *verdicts);
    store->is_out_of_memory |= verdicts == NULL;
    for (size_t i = 0; i < list.count && !store->is_out_of_memory; i++) {
        verdicts[i] = judge_segment(&job, list.items[i], i + 1);
    }
    if (rule == ASSIGN_FINALLY && !store->is_out_of_memory) {
        forgive_damage(list, verdicts);
    }
    for (size_t i = 0; i < job.known; i++) {
        job.rivals[i].picture->may_have_grown = true;
        free(job.rivals[i].codeword);
    }
}
