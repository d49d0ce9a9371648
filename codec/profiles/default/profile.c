#include "codec/profiles/default/profile.h"

#include "codec/profiles/default/designs.h"
#include "codec/profiles/default/doubt.h"
#include "codec/profiles/default/syntax.h"

const codec_profile_info default_profile = {.name = "default",
                                            .first_version = 1,
                                            .codes = {.trellis = TRAINED_TRELLIS},
                                            .grammar = &trained_grammar,
                                            .validate = trained_validate,
                                            .model = &trained_functions,
                                            .analyse = trained_analyse,
                                            .designer = &trained_designer,
                                            .joint_designer = &joint_designer,
                                            .doubt = trained_doubt};
