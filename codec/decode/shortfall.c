#include "codec/decode/shortfall.h"

#include "codec/profiles/profiles.h"

#include <math.h>

/* These are fitted to trials; tests/bench/asking.py measures the result. A codeword decodes from
 * about this many times its entropy, and this many roots of it. */
#define OVERHEAD 1.08
#define ROOTS 3.0
/* A joint code that was chosen for wrong bits takes this much more where bits are missing. */
#define MISMATCH 0.025
/* The branches past the main ones hold fewer copies, so their bits count for only this much. */
#define FURTHER_WORTH 0.55
/* One pass more costs far more than a few packets too many. */
#define SPARE_SHARE 0.035

double codeword_shortfall(const codec_header *header, const codec_codeword *codeword,
                          double entropy, const heard_codeword *heard, double quality)
{
    const code_graph graph = codeword_graph(header, codeword);
    const double planned = codeword->channel_bits;
    const double main_end =
        fmax(graph.systematic_bits + (double)CODE_MAIN_BRANCHES * LANES * graph.stages, planned);
    const double reached = fmax(heard->count, planned);

    const double further_share =
        reached > main_end ? (reached - main_end) / (reached - planned) : 0;
    const double further = further_share * (heard->information - heard->planned_information);
    const double held = heard->information - (1 - FURTHER_WORTH) * further;
    const bool is_mismatched = header_is_joint(header) && header->channel.kind != CHANNEL_ERASURE;
    const double overhead = OVERHEAD + (is_mismatched ? MISMATCH : 0);
    const double lacking = fmax(overhead * entropy + ROOTS * sqrt(entropy) - held, 0) / quality;

    const double from_main = fmin(lacking, fmax(main_end - reached, 0));
    return (from_main + (lacking - from_main) / FURTHER_WORTH) / planned + SPARE_SHARE;
}
