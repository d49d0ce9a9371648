#include "codec/decode/shortfall.h"

#include "codec/profiles/profiles.h"

#include <math.h>

/* These are fitted to trials; tests/bench/asking.py measures the result. */
typedef struct code_needs {
    /* A codeword decodes from about this many times its entropy, and this many roots of it. */
    double overhead, roots;
    /* The branches past the main ones hold fewer copies, so their bits count for only this much. */
    double further_worth;
} code_needs;

static const code_needs apart = {1.08, 3, 0.55};
static const code_needs joint_for_losses = {1.055, 5, 0.48};
static const code_needs joint_for_errors = {1.085, 5, 0.48};

/* One pass more costs far more than a few packets too many. */
#define SPARE_SHARE 0.035

double codeword_shortfall(const codec_header *header, const codec_codeword *codeword,
                          double entropy, const heard_codeword *heard, double quality)
{
    const code_needs joint =
        header->channel.kind == CHANNEL_ERASURE ? joint_for_losses : joint_for_errors;
    const code_needs needs = header_is_joint(header) ? joint : apart;
    const code_graph graph = codeword_graph(header, codeword);
    const double planned = codeword->channel_bits;
    const double main_end =
        fmax(graph.systematic_bits + (double)CODE_MAIN_BRANCHES * LANES * graph.stages, planned);
    const double reached = fmax(heard->count, planned);

    const double further_share =
        reached > main_end ? (reached - main_end) / (reached - planned) : 0;
    const double further = further_share * (heard->information - heard->planned_information);
    const double held = heard->information - (1 - needs.further_worth) * further;
    const double lacking =
        fmax(needs.overhead * entropy + needs.roots * sqrt(entropy) - held, 0) / quality;

    const double from_main = fmin(lacking, fmax(main_end - reached, 0));
    return (from_main + (lacking - from_main) / needs.further_worth) / planned + SPARE_SHARE;
}
