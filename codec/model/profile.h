/* All that sets one profile apart from another. The engine asks nothing else about a profile. */
#ifndef CODEC_MODEL_PROFILE_H
#define CODEC_MODEL_PROFILE_H

#include "codec/header/syntax.h"
#include "codec/model/designs.h"
#include "codec/model/doubt.h"
#include "codec/model/draft.h"
#include "codec/model/model.h"

/* Which code suits a stretch of source. The figures come from simulation; they are the encoder's
 * own business, and no part of the format. */
typedef struct code_designer {
    /* A row for each class of source, and a column for each kind of channel. */
    const code_design (*designs)[DESIGN_COLUMNS];
    uint32_t classes;
    uint32_t (*classify)(bool is_sign, source_measure source);
    /* The bits that have to arrive before decoding can start, which may exceed the entropy. */
    double (*starting_load)(source_measure source);
    /* Corrects the table's load, and perhaps its code, for sources unlike the table's own. May be
     * NULL. */
    double (*adjust)(source_measure source, double load, codec_code *code);
    /* The share of the picture's bits that has to be decoded for this layer to be of use. */
    double (*share_through)(const codec_header *header, uint32_t layer);
    uint32_t overhead_per_octave; /* see margin_beyond_table() */
    /* What a source of nearly sure bits adds to the spread of the load, in thousandths. */
    uint32_t source_dispersion;
    uint32_t least_header_expansion;
    /* Its codes decode quickly enough for the encoder to try them through noise. */
    bool is_tried_in_noise;
} code_designer;

typedef struct codec_profile_info {
    const char *name;
    uint32_t first_version;
    uint32_t levels;       /* of the wavelet; 0 to choose them by the picture's size */
    bool protects_equally; /* unless a worst channel is given */
    code_family codes;
    const header_grammar *grammar;
    /* The model's parameters and the order of the layers, in a header whose outline is valid. */
    jscc_status (*validate)(const codec_header *header, jscc_error *error);
    const model_functions *model;
    /* The draft's header starts as the outline with a step. The caller releases the draft, also
     * after a failure. `rebuilds` asks for draft->coefficients. */
    jscc_status (*analyse)(const draft_input *input, bool rebuilds, picture_draft *draft);
    const code_designer *designer;
    const code_designer *joint_designer; /* NULL where no layer is joint */
    /* What is left open once the first layers are decoded. NULL where no restoring filter was
     * trained on the profile's errors. */
    coefficient_doubt (*doubt)(const codec_header *header, uint32_t sound_layers);
} codec_profile_info;

#endif
