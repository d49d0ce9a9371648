#include "codec/profiles/paper/profile.h"

const codec_profile_info paper_profile = {
    .name = "fresia-caire",
    .first_version = 1,
    .levels = 2,
    .protects_equally = true,
    .codes = {.trellis = TRELLIS_23_35, .runs_in_lanes = true},
    .grammar = &stripe_grammar,
    .validate = stripe_validate,
    .model = &stripe_functions,
    .analyse = stripe_analyse,
    .designer = &stripe_designer};
