/* The header's attachment: the metadata that goes on the air, and then the records of what was done
 * to the samples before the codec got them. */
#ifndef FORMAT_CODING_ATTACHMENT_H
#define FORMAT_CODING_ATTACHMENT_H

#include "format/file/file.h"

typedef struct attachment {
    buffer bytes;
    uint32_t least_version; /* of the format */
    void *turned;           /* the samples as the camera had them */
    void *samples;          /* those for the codec, where they are not the picture's own */
} attachment;

/* `pixels` are the picture's, and become those for the codec. Release `made` in any case. */
jscc_status attachment_make(const jscc_picture *picture, const jscc_settings *settings,
                            codec_picture *pixels, attachment *made, jscc_error *error);
void attachment_release(attachment *made);

/* Turns what the codec decoded, halved so many times, into the picture's samples. */
jscc_status attachment_restore(const jscc_file *file, uint32_t halvings, codec_decoded *decoded,
                               jscc_error *error);

#endif
