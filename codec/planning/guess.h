/* Which quantiser step a search tries next. A draft's excess is how far it lies on the wrong side
 * of the target, in octaves of payload or of error. */
#ifndef CODEC_PLANNING_GUESS_H
#define CODEC_PLANNING_GUESS_H

#include "codec/planning/state.h"

/* Octaves of the step for one of error, where no secant says better. */
#define STEP_PER_ERROR_OCTAVE 0.7

/* The state of a search for the step code at which the excess is just below zero. */
typedef struct bracket {
    /* The codes nearest to that on either side; at first, one past each end of the range. */
    int64_t meets, misses;
    double aim; /* the middle of the excesses that will do */
    uint32_t last_code;
    double last_excess;
    uint32_t drafts;
} bracket;

bracket bracket_whole(const step_search *search);
/* Keeps a guess strictly between the codes already tried. */
uint32_t bracket_confine(const bracket *range, int64_t guess);

/* For a PSNR, from the census. It is near enough to shape the noise for. */
double guess_step_for_excess(const step_search *search, double excess);
int64_t guess_first(const step_search *search, uint64_t budget);
/* From the latest draft, and from the one before it that the bracket holds. */
int64_t guess_next(const step_search *search, const bracket *range, uint32_t step_code,
                   double excess);

/* For a target that needs no search. */
uint32_t step_code_given(const step_search *search);
/* Whether no budget would give this draft a finer step. */
bool step_is_finest(const step_search *search, const codec_header *header);

#endif
